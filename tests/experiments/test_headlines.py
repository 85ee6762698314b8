"""The headline: short, with its number and the user's changes, and first on every surface."""

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import migropt
from migropt.units import people

CHANGES = {
    "tfr": (1.6, "1.6 children"),
    "life_gain": (2, "2 more years of life"),
    "retirement_shift": (3, "retirement 3 years later"),
    "emigration": (0.2, "0.2 % yearly emigration"),
    "migrant_ages": ("20-39", "aged 20-39"),
}


@settings(max_examples=20, deadline=None)
@given(
    st.sampled_from(["japan", "italy", "bosnia"]),
    st.sampled_from(["population", "working-age", "labour-force"]),
    st.sets(st.sampled_from(list(CHANGES))),
)
def test_it_has_the_number_and_names_or_counts_the_changes(country, hold, names):
    options = {name: CHANGES[name][0] for name in names}
    result = migropt.target(country, hold=hold, years=30, solver="batch", **options)
    headline = result.headline
    assert len(headline.split()) <= 35 and result.answer.startswith(headline)
    mean = result.table["cumulative_immigrants"].iloc[-1] / 30
    assert (people(mean) if mean else "no net immigration") in headline
    if len(names) > 3:
        assert f"{len(names)} assumptions changed" in headline
    else:
        assert all(CHANGES[name][1] in headline for name in names)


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
    assert len(result.headline.split()) <= 35 and "1.6 children" in result.headline
    assert "," in result.headline.partition("assuming")[0][:-2] or "million" in result.headline


def test_every_surface_leads_with_it(cli, monkeypatch):
    result = migropt.target("japan", years=20)
    assert " ".join(str(result).split()).startswith(result.headline)
    result.to_excel("plan.xlsx")
    assert result.headline.startswith(openpyxl.load_workbook("plan.xlsx").active["A1"].value)
    page = result._repr_html_()
    assert page.index(result.headline) < page.index("<img") < page.index("<table")
    result.save("plan")
    assert migropt.load("plan").headline == result.headline
    assert len(result.plot(show="population").concat) == 1
    monkeypatch.setenv("COLUMNS", "60")
    assert max(map(len, cli("target japan --years 20").out.splitlines())) <= 60
