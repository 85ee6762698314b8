"""Planning under random fertility and mortality."""

import numpy as np
import pandas as pd
import pytest
from helpers import problem, rates

import migropt
from migropt.solvers.uncertainty import Process, plan_draws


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


@pytest.mark.parametrize("batch", [True, False])
def test_the_planner_cannot_see_future_shocks(batch):
    case, process = problem(country="japan", years=50), Process((0.2, 0.1), 0.8, 1)
    one = process.draw(range(1), 50)
    other = np.concatenate([one[:21], one[21:] + 0.5])  # the same up to the start of period 3
    first, second = (plan_draws(case, x, process.phi, batch).ravel() for x in (one, other))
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


def test_a_seed_gives_the_same_result_with_any_jobs():
    def table(**options):
        return migropt.target("japan", hold="population", years=20, draws=140, **options).tables[
            "draws"
        ]

    pd.testing.assert_frame_equal(table(seed=3, jobs=1), table(seed=3, jobs=2), check_exact=True)
    assert not table(seed=3).equals(table(seed=4))


def test_the_process_has_the_stated_spread_and_persistence():
    x = Process((0.1, 0.05), 0.6, 0).draw(range(4000), 20)
    assert x[10].std(axis=-1) == pytest.approx([0.1, 0.05], rel=0.04)
    assert np.polyfit(x[10, 0], x[20, 0], 1)[0] == pytest.approx(0.6, abs=0.05)


def test_planning_again_misses_by_less_than_keeping_the_first_plan():
    result = migropt.target("japan", hold="population", years=60, draws=200)
    last, draws = result.tables["misses"].iloc[-1], result.tables["draws"]
    short = draws["population"][0] - draws.query("period == 6")["population"]
    assert last["missed_pct"] == pytest.approx(100 * (short > 13).mean())
    assert last["mean_miss"] == pytest.approx(short.clip(lower=0).mean(), rel=1e-3)
    assert last["mean_miss"] < last["mean_miss_if_kept"] / 4
    assert any("not calibrated forecasts" in note for note in result.notes)


def test_a_limit_is_kept_even_where_the_target_is_lost():
    draws = migropt.target(
        "japan", hold="population", years=30, max_rate=0.66, draws=60, fertility_spread=25
    ).tables["draws"]
    assert draws["immigration_rate_pct"].max() == 0.66
