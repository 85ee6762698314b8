"""The headline: short, with its number and the user's changes, and first on every surface."""

import openpyxl
import pytest
from helpers import line
from hypothesis import given, settings
from hypothesis import strategies as st

import migropt
from migropt.units import people

LONGEST = 40  # words. It aims for 35, but is never cut to fit.
CHANGES = {
    "tfr": (1.6, "1.6 children"),
    "life_gain": (2, "lives 2 years longer"),
    "retirement_shift": (3, "retirement 3 years later"),
    "emigration": (0.2, "0.2 % of residents leaving"),
    "migrant_ages": ("20-39", "aged 20-39"),
}


@settings(max_examples=20, deadline=None)
@given(
    st.sampled_from(["japan", "italy", "bosnia"]),
    st.sampled_from(["population", "working-age", "labour-force"]),
    st.sets(st.sampled_from(list(CHANGES))),
)
def test_it_has_the_number_and_names_or_points_to_the_changes(country, hold, names):
    options = {name: CHANGES[name][0] for name in names}
    result = migropt.target(country, hold=hold, years=30, solver="batch", **options)
    headline = result.headline
    assert len(headline.split()) <= LONGEST and result.answer.startswith(headline)
    mean = result.table["cumulative_immigrants"].iloc[-1] / 30
    assert (people(mean) if mean else "no immigration") in headline
    idle = names & {"retirement_shift"} if hold != "labour-force" else set()
    moved = names - idle if "under changed assumptions" in headline else set()
    for name in names:
        assert (CHANGES[name][1] in headline) == (name not in idle | moved)
        assert (CHANGES[name][1] in line(result, "Assumes")) == (name in idle | moved)


@pytest.mark.parametrize(
    ("job", "options"),
    [
        ("project", {"draws": 20}),
        ("target", {"country": "japan,italy"}),
        ("target", {"confidence": 90, "draws": 20}),
        ("optimize", {}),
        ("sweep", {"vary": "w-old=1,2"}),
        ("compare", {}),
    ],
)
def test_every_kind_of_plan_has_one(job, options):
    result = getattr(migropt, job)(**{"country": "japan", "years": 20, "tfr": 1.6} | options)
    assert len(result.headline.split()) <= LONGEST and "1.6 children" in result.headline
    assert "," in result.headline.partition("assuming")[0][:-2] or "million" in result.headline


def test_every_surface_leads_with_it(cli, monkeypatch):
    result = migropt.target("japan", years=20)
    assert " ".join(str(result).split()).startswith(result.headline)
    result.to_excel("plan.xlsx")
    assert openpyxl.load_workbook("plan.xlsx").active["A1"].value == result.headline
    page = result._repr_html_()
    assert page.index(result.headline) < page.index("<img") < page.index("<table")
    result.save("plan")
    assert migropt.load("plan").headline == result.headline
    assert len(result.plot(show="population").concat) == 1
    monkeypatch.setenv("COLUMNS", "60")
    assert max(map(len, cli("target japan --years 20").out.splitlines())) <= 60
