"""Planning under random fertility and mortality."""

import json
from functools import partial

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, agrees, find, line, problem, rates

import migropt
from migropt.models.simulation import simulate
from migropt.planning.confidence import Cautious
from migropt.planning.door import plan as plan_each
from migropt.planning.worlds import Drawn


@pytest.mark.parametrize(
    ("job", "options"),
    [
        ("optimize", {}),
        ("target", {"hold": "population"}),
        ("optimize", {"planner": "foresight", "lookahead": 1, "budget": "15m"}),
    ],
)
def test_zero_spread_is_the_plain_plan(job, options):
    plan = getattr(migropt, job)
    drawn = plan("japan", years=40, draws=2, fertility_spread=0, mortality_spread=0, **options)
    plain = rates(plan("japan", years=40, **options))
    assert rates(drawn) == pytest.approx(plain, abs=1e-6)
    assert drawn.table["immigration_rate_pct_p95"][1:].tolist() == pytest.approx(plain, abs=1e-6)
    assert not drawn.tables["misses"]["missed_pct"].any()


@pytest.mark.parametrize("solver", ["batch", "ipopt"])
@pytest.mark.parametrize("more", [{}, {"hold": "population=110%", "confidence": 90, "horizon": 2}])
def test_the_planner_cannot_see_future_shocks(solver, more):
    case = problem(country="japan", years=50, draws=1, **more)
    cautions = plan_each([case], solver)[0].only().cautions
    one = case.process.draw(range(1), 50)
    other = np.concatenate([one[:21], one[21:] + 0.5])  # the same up to the start of period 3
    first, second = (
        plan_each([case], solver, world=Cautious(x, cautions) if more else Drawn(x))[0]
        .only()
        .rates.ravel()
        for x in (one, other)
    )
    assert first[:3].tolist() == second[:3].tolist()
    assert abs(first[3] - second[3]) > 0.01


def test_batch_and_ipopt_agree_on_draws():
    quick, exact = (
        migropt.optimize("italy", years=30, draws=3, solver=solver).tables["draws"]
        for solver in ("batch", "ipopt")
    )
    assert quick["immigration_rate_pct"].tolist() == pytest.approx(
        exact["immigration_rate_pct"].tolist(), abs=1e-5
    )


@pytest.mark.parametrize("confidence", [None, 90])
def test_a_seed_gives_the_same_result_with_any_jobs(confidence):
    def table(**options):
        return migropt.target(
            "japan", hold="population", years=20, draws=140, confidence=confidence, **options
        ).tables["draws"]

    pd.testing.assert_frame_equal(table(seed=3, jobs=1), table(seed=3, jobs=2), check_exact=True)
    assert not table(seed=3).equals(table(seed=4))


def test_the_process_has_the_stated_spread_and_persistence():
    x = problem(
        country="chad", draws=1, fertility_spread=10, mortality_spread=5, persistence=0.6
    ).process.draw(range(4000), 20)
    assert x[10].std(axis=-1) == pytest.approx([0.1, 0.05], rel=0.04)
    assert np.polyfit(x[10, 0], x[20, 0], 1)[0] == pytest.approx(0.6, abs=0.05)


def test_planning_again_misses_by_less_than_keeping_the_first_plan():
    result = migropt.target("japan", hold="population", years=60, draws=200)
    last, draws = result.tables["misses"].iloc[-1], result.tables["draws"]
    short = draws["population"][0] - draws.query("period == 6")["population"]
    assert last["missed_pct"] == pytest.approx(100 * (short > 13).mean())
    assert last["mean_miss"] == pytest.approx(short.clip(lower=0).mean(), rel=1e-3)
    assert last["mean_miss"] < last["mean_miss_if_kept"] / 4
    assert any("set to match the UN's 80 % ranges" in note for note in result.notes)


def test_a_limit_is_kept_even_where_the_target_is_lost():
    draws = migropt.target(
        "japan", hold="population", years=30, max_rate=0.66, draws=60, fertility_spread=25
    ).tables["draws"]
    assert draws["immigration_rate_pct"].max() == 0.66


CHECKS = ROOT.parent / "shared" / "data" / "checks" / "un-2024.csv"


@pytest.mark.skipif(not CHECKS.is_file(), reason="the UN's intervals are not here")
def test_the_ranges_are_as_wide_as_the_uns_that_they_were_fitted_to():
    un = pd.read_csv(CHECKS).pivot_table("value", "iso3", ["variable", "year"])[::15]
    gaps = []
    for code, row in un.iterrows():
        table = migropt.project(
            code, draws=1000, until=2100, period=25, rate=0, jobs=1
        ).table.set_index("year")
        gaps.append(
            [
                (table[f"{name}_p90"] - table[f"{name}_p10"])[year]
                / (row[f"{name}_p90"] - row[f"{name}_p10"])[year]
                - 1
                for name in ("tfr", "life_expectancy")
                for year in (2050, 2100)
            ]
        )
    assert np.median(np.abs(gaps), axis=0).max() < 0.15
    assert np.quantile(np.abs(gaps), 0.9, axis=0).max() < 0.35


@pytest.mark.parametrize(
    "options",
    [
        {"country": "poland"},
        {"country": "kuwait", "people": "-20k"},
        {"country": "chile", "rate": -0.3, "assumptions": "generic"},
    ],
)
def test_a_projection_without_spread_is_the_plain_one(options):
    plain = migropt.project(years=100, **options).table
    drawn = migropt.project(years=100, draws=3, fertility_spread=0, mortality_spread=0, **options)
    for name in ("population", "births_per_year", "median_age", "tfr", "life_expectancy"):
        assert drawn.table[f"{name}_p90"].tolist() == pytest.approx(plain[name].tolist(), rel=1e-9)


def test_the_flows_of_each_draw_add_up():
    draws = migropt.project("niger", years=20, draws=5).tables["draws"]
    flows = 10 * (
        draws["births_per_year"] - draws["deaths_per_year"] + draws["net_migrants_per_year"]
    )
    later = draws["period"] > 0
    assert flows[later].tolist() == pytest.approx(draws["population"].diff()[later].tolist())


@pytest.mark.parametrize(
    ("confidence", "options"),
    [
        (80, {"country": "japan", "hold": "population", "control": "people"}),
        (95, {"country": "italy", "hold": "old-share=27"}),
        (90, {"country": "korea", "hold": "population", "every_year": True}),
    ],
)
def test_plans_miss_as_often_as_they_say(confidence, options):
    result = migropt.target(**options, years=20, confidence=confidence, draws=2000, seed=7, jobs=1)
    missed = result.tables["misses"]["missed_pct"]
    assert missed.tolist() == pytest.approx([100 - confidence] * 2, abs=3)
    assert result.facts["confidence"]["margin_first_period_per_year"] > 0


@pytest.mark.parametrize("hold", ["population", "support-ratio"])
def test_one_period_equals_a_brute_force_quantile(hold):
    case = problem("target", country="japan", hold=hold, years=10, draws=1)
    world, (target,) = case.system.in_draws(case.process.draw(range(6000), 10)), case.conditions
    result = migropt.target("japan", hold=hold, years=10, confidence=90, draws=1)
    found = result.tables["first_plan"]["immigration_rate_pct"][1]
    gaps = [
        target.shortfall(simulate(world, np.full((1, 1, 6000), r)).path)[0]
        for r in (found, found + 0.05)
    ]
    needed = found + 0.05 * gaps[0] / (gaps[0] - gaps[1])  # each draw's own least rate
    assert np.quantile(needed, 0.888) < found < np.quantile(needed, 0.912)  # three standard errors


@pytest.mark.parametrize("confidence", [20, 50, 99])
@pytest.mark.parametrize(
    ("job", "more"),
    [("target", {}), ("optimize", {}), ("target", {"planner": "foresight", "lookahead": 0})],
)
def test_without_spread_any_confidence_is_the_plain_plan(confidence, job, more):
    plan = partial(getattr(migropt, job), "japan", hold="labour-force=105%", years=30, **more)
    sure = plan(confidence=confidence, draws=1, fertility_spread=0, mortality_spread=0)
    assert rates(sure) == pytest.approx(rates(plan()), abs=1e-6)


def test_a_confidence_out_of_reach_says_how_much_can_be_had():
    plan = partial(migropt.target, "japan", hold="population", years=10, max_rate=0.68, draws=1)
    with pytest.raises(
        migropt.InfeasibleError, match="the most that every period allows"
    ) as refusal:
        plan(confidence=99)
    most = refusal.value.would_do["confidence"]
    assert 50 < most < 99
    assert rates(plan(confidence=most))[0] == pytest.approx(0.68, abs=0.005)
    with pytest.raises(migropt.InfeasibleError):
        plan(confidence=most + 1)


def test_being_surer_costs_more():
    runs = migropt.sweep("japan", hold="population", years=20, vary="confidence=50:99:4").tables[
        "runs"
    ]
    assert (runs["total_immigrants"].diff()[1:] > 0).all()


def labels(result, show=None):
    return json.dumps(result.plot(show=show).to_dict(validate=False))


@pytest.mark.parametrize("confidence", [None, 90])
def test_a_ceiling_that_never_binds_changes_no_misses(confidence):
    options = {"country": "germany", "years": 20, "draws": 100, "confidence": confidence}
    alone = migropt.target(hold="population>=84m", **options)
    both = migropt.target(hold=["population>=84m", "population<=95m"], **options)
    misses = dict(list(both.tables["misses"].groupby("condition")["missed_pct"]))
    assert misses["population floor"].tolist() == alone.tables["misses"]["missed_pct"].tolist()
    assert not misses["population ceiling"].any()
    said = alone.answer.split("the target for the population")[1].split(".")[0][:12]
    assert f"the floor for the population{said}" in both.answer
    if confidence:
        assert both.facts["confidence"] == pytest.approx(alone.facts["confidence"])
    assert '"Lower target"' in labels(both)
    assert '"Upper target"' in labels(both)


def test_a_plan_at_a_confidence_is_not_called_steady():
    options = {"years": 30, "confidence": 90, "planner": "constant", "control": "people"}
    result = migropt.target("germany,poland", hold="population", **options)
    assert result.facts["solver"]["name"] == "batch"
    yearly = result.tables["totals"]["immigrants_per_year"][1:]
    high, low = find(r"From # a year in \S+ down to #", line(result, "Over time")).groups()
    assert agrees(high, yearly.max()) and agrees(low, yearly.min())
    assert "steady" not in result.answer


def test_misses_are_claimed_only_for_the_years_that_are_held():
    options = {"years": 30, "confidence": 90, "draws": 100, "hold_from": 2055}
    result = migropt.target("poland", hold="population", **options)
    misses = result.tables["misses"].set_index("year")["missed_pct"]
    assert f"in {misses[2055]:.0f} % of them" in line(result, "Risk")
    assert "in 2055" in result.headline
    assert "in each decade" not in result.answer
