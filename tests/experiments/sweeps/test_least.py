"""The least immigration that any plan needs for what a sweep's plans reach."""

import pytest

import migropt

MEAN, PEAK = "mean_immigrants_per_year", "peak_share_65_plus_pct"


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


def test_no_plan_lies_below_the_least_line():
    tables = migropt.sweep("italy", years=50, vary={"w_old": "0:6:13", "w_absorb": [0.1, 1]}).tables
    both = tables["runs"].merge(tables["least"], on=PEAK, validate="m:1")
    assert len(both) == 26
    assert (both["fewest_possible_immigrants"] <= both["total_immigrants"] + 1).all()
    assert "least" not in migropt.sweep("italy", years=10, vary="tfr=1,2").tables


def test_foresight_year_by_year_meets_the_least_line():
    yearly = {"country": "italy", "years": 15, "period": 1}
    for peak, fewest in migropt.sweep(vary="w-old=1,5", **yearly).tables["least"].to_numpy():
        plan = migropt.target(hold={"old-share": peak}, planner="foresight", lookahead=0, **yearly)
        assert plan.facts["total_immigrants"] == pytest.approx(fewest, rel=1e-5)
