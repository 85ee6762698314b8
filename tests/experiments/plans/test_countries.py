"""One question for many countries."""

import pytest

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
