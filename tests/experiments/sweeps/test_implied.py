"""The weight behind a number."""

import pytest
from helpers import rates

import migropt


def test_the_weight_implied_by_the_un_gives_its_first_decade():
    yearly = migropt.project("germany", years=50).tables["yearly"]["immigrants_per_year"]
    first_decade = yearly[1:11].mean()
    assert abs(yearly[1:].mean() / first_decade - 1) > 0.1  # so the whole run's would show
    options = {"years": 50, "planner": "myopic", "rate_threshold": 0}
    swept = migropt.sweep("germany", vary="w-old=0:6:4", implied_by="un", **options)
    plan = migropt.optimize("germany", w_old=swept.tables["implied"]["w_old"][0], **options)
    assert plan.table["immigrants_per_year"][1] == pytest.approx(first_decade, rel=2e-3)


@pytest.mark.parametrize(
    ("vary", "number"), [("w-old=0:3:7", "800k"), ("w-absorb=0.2:3:5", 750_000)]
)
def test_an_implied_weight_gives_the_number(vary, number):
    result = migropt.sweep("japan", years=20, vary=vary, implied_by=number)
    ((name, weight),) = result.tables["implied"].iloc[0, :1].items()
    first = migropt.optimize("japan", years=20, **{name: weight}).table["immigrants_per_year"][1]
    assert first == pytest.approx(migropt.Scenario(implied_by=number).implied_by, rel=0.005)
    assert "would have to be" in result.answer


def test_the_implied_set_may_be_a_range_or_empty():
    sweep = {"country": "italy", "years": 10, "vary": "w-old=0:3:4"}
    low, high = migropt.sweep(implied_by=0, **sweep).tables["implied"][["low", "high"]].iloc[0]
    assert low == 0 < high
    assert rates(migropt.optimize("italy", years=10, w_old=0.99 * high))[0] == 0
    assert rates(migropt.optimize("italy", years=10, w_old=1.02 * high))[0] > 0
    none = migropt.sweep(implied_by="9m", **sweep)
    assert none.tables["implied"].empty
    assert "the high end of that range" in none.answer
    with pytest.raises(migropt.InputError, match="one varied weight"):
        migropt.sweep("italy", vary="tfr=1,2", implied_by="un")
