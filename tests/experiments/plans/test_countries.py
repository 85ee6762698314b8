"""One question for many countries."""

import pytest
from helpers import line

import migropt


@pytest.mark.parametrize(
    ("job", "options"),
    [
        ("target", {"hold": "population", "solver": "auto"}),
        ("target", {"hold": "labour-force", "years": 30}),
        ("optimize", {"years": 20}),
    ],
)
def test_every_country_gets_an_answer(job, options):
    table = getattr(migropt, job)("all", jobs=1, **options).table
    assert table["country"].nunique() == 187
    assert set(table["status"]) == {"ok"}
    assert not table.drop(columns="primary_balance_pct").isna().any(axis=None)
    assert table.loc[table["primary_balance_pct"].isna(), "country"].nunique() <= 4  # not the IMF's


def test_a_country_that_fails_does_not_stop_the_others(cli):
    outcome = cli("target --country japan,niger --hold population --max-rate 0.1 --format csv")
    assert outcome.code == 0
    assert outcome.table.groupby("country")["status"].agg(list).to_dict() == {
        "Japan": ["infeasible"],
        "Niger": ["ok"] * 11,
    }
    assert "no result for 1 of the 2 countries" in outcome.said


def test_the_headline_has_the_countries_sum():
    each = [
        migropt.target(c, years=20).facts["mean_immigrants_per_year"] for c in ("italy", "poland")
    ]
    assert f"{float(f'{sum(each):.3g}'):,.0f} " in migropt.target("italy,poland", years=20).headline


def test_several_countries_get_the_net_figure_too():
    result = migropt.project("mexico,germany", years=20, emigration=0.3)
    net = result.table.query("period > 0").groupby("period")["net_migrants_per_year"].sum().mean()
    assert f"a net loss of {round(-net, -3):,.0f} after departures" in result.headline


def test_a_repeated_country_is_kept(cli):
    for words in ("--country italy --country spain", "italy --country spain", "italy spain"):
        table = cli(f"target {words} --hold population --years 10 --format csv").table
        assert table["country"].unique().tolist() == ["Italy", "Spain"]


def test_a_list_claims_for_each_country_what_its_own_run_does():
    options = {"hold": "population", "years": 20, "planner": "foresight", "max_rate": 0.5}
    alone = line(migropt.target("italy", **options), "Method")
    assert "planning all years to 2045 at once" in alone
    assert "so it does not try" in alone
    method = line(migropt.target("germany,italy", **options), "Method")
    assert "to 2105" not in method or "Italy" in method


def test_a_total_says_that_each_country_is_planned_alone():
    assert "Each country is worked out alone" in migropt.optimize("japan,italy", years=10).answer
    assert "planned" not in migropt.project("japan,italy", years=10).answer
