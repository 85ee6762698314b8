"""The weight behind a number, the least that any plan needs, and what moves a sweep's outcome."""

import pytest

import migropt


def test_the_weight_implied_by_the_un_gives_its_first_decade():
    yearly = migropt.project("germany", years=50).tables["yearly"]["immigrants_per_year"]
    first_decade = yearly[1:11].mean()
    assert abs(yearly[1:].mean() / first_decade - 1) > 0.1  # so the whole run's would show
    options = {"years": 50, "planner": "myopic", "rate_threshold": 0}
    swept = migropt.sweep("germany", vary="w-old=0:6:4", implied_by="un", **options)
    plan = migropt.optimize("germany", w_old=swept.tables["implied"]["w_old"][0], **options)
    assert plan.table["immigrants_per_year"][1] == pytest.approx(first_decade, rel=2e-3)


def test_the_least_holds_its_cap_at_the_periods_end_alone():
    """With one period there is one constraint, so all come in the year in which they help most."""
    place = {"year": 2045, "years": 20}  # Italy's 65+ share peaks in between
    swept = migropt.sweep("italy", vary="w-old=2,3", period=20, old_threshold=0, **place)
    cap, fewest = swept.tables["least"].iloc[-1]

    def old_above_cap(people):
        last = migropt.project("italy", people=people, period=1, **place).table.iloc[-1]
        return last["population"] * (last["share_65_plus_pct"] - cap) / 100

    peak = migropt.project("italy", people=fewest / 20, **place).tables["yearly"]
    assert peak["share_65_plus_pct"].max() > cap + 1  # so holding it in every year would show
    excess = old_above_cap(0)
    helps = [excess - old_above_cap([0] * t + [1000] + [0] * (19 - t)) for t in range(20)]
    assert fewest == pytest.approx(1000 * excess / max(helps), rel=1e-4)


def test_a_sweep_of_projections_measures_an_outcome():
    result = migropt.sweep("italy", vary=["people=0,100k,300k", "tfr=1.2,1.8"])
    ends = result.tables["runs"].pivot(
        index="people", columns="tfr", values="final_population_index"
    )
    effects = result.tables["sensitivity"].set_index("option")
    assert set(effects["outcome"]) == {"final_population_index"}
    assert effects["effect_points"]["tfr"] == pytest.approx((ends[1.8] - ends[1.2]).mean())
    assert effects["effect_points"]["people"] == pytest.approx((ends.loc[3e5] - ends.loc[0]).mean())
