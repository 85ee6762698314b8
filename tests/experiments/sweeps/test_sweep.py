"""Sweeps."""

import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from baseline import Baseline
from helpers import RATE, rates
from hypothesis import given
from hypothesis import strategies as st

import migropt
from migropt.results.summaries import on_frontier

SMALL = {
    "country": "japan,italy",
    "years": 20,
    "planner": "receding",
    "horizon": 2,
    "vary": {"w_old": "0.5:2:6"},
}


def test_sweep_contains_table_11(cli):
    table = cli(
        "sweep --preset canada-2001 --vary w-old=1,1.5 --vary w-absorb=1,0.5,0.25 --vary "
        "discount=0.2,0.8 --years 60 --format csv"
    ).table
    table["panel"] = [
        f"w2={r.w_old:g} w3={r.w_absorb:g} rho={r.discount:g}" for r in table.itertuples()
    ]
    printed = migropt.reproduce("ds2005", 11).table.query("variable == @RATE").dropna()
    both = printed.merge(table, on=["panel", "period"])
    assert len(both) == 49
    assert both[RATE].tolist() == pytest.approx(both["published"].tolist(), abs=0.03)


def test_each_run_is_the_plan_that_its_options_give():
    result = migropt.sweep(
        "spain,korea",
        years=30,
        vary={"w_old": "0:2:9", "tfr": [1.1, 1.9], "tech_growth": "0:1:9", "horizon": [2, 4]},
    )
    assert result.table["run"].tolist() == np.repeat(range(648), 4).tolist()
    for run in (0, 200, 401, 647):
        rows = result.table[result.table["run"] == run]
        alone = migropt.optimize(
            years=30,
            **rows.iloc[0][["country", "w_old", "tfr", "tech_growth", "horizon"]].to_dict(),
        )
        numbers = alone.table.select_dtypes("number").columns
        assert rows[numbers].to_numpy() == pytest.approx(
            alone.table[numbers].to_numpy(), rel=1e-4, abs=1e-5
        )


def test_the_option_that_moves_the_answer_most():
    result = migropt.sweep(
        "japan", hold="population", years=30, vary={"tech_growth": [0, 2], "tfr": [1.2, 2]}
    )
    effects = result.tables["sensitivity"].set_index("option")["effect_points"]
    assert effects["tech-growth"] < 1e-6 < 0.2 < effects["tfr"]
    assert "fertility moves the rate of immigration most." in result.answer


@given(st.lists(st.tuples(*[st.integers(0, 4)] * 3), min_size=1, max_size=30))
def test_frontier_equals_brute_force(points):
    runs = pd.DataFrame(
        points,
        columns=["total_immigrants", "final_share_65_plus_pct", "final_output_per_capita_index"],
    )
    beaten = [
        any(q != p and q[0] <= p[0] and q[1] <= p[1] and q[2] >= p[2] for q in points)
        for p in points
    ]
    assert on_frontier(runs.assign(country="x", status="ok")).tolist() == [
        not flag for flag in beaten
    ]


def test_processes_give_the_same_result():
    pd.testing.assert_frame_equal(
        migropt.sweep(jobs=2, **SMALL).table, migropt.sweep(jobs=1, **SMALL).table, check_exact=True
    )


def test_a_dask_cluster_gives_the_same_result():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        there = migropt.sweep(scheduler=cluster.scheduler_address, **SMALL)
        assert cluster.scheduler.n_tasks == 2
    pd.testing.assert_frame_equal(
        there.table, migropt.sweep(jobs=1, **SMALL).table, check_exact=True
    )


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT], ids=["kill", "ctrl-c"])
def test_a_killed_sweep_resumes_to_the_same_result(cli, how):
    words = (
        "sweep --country japan --years 20 --solver ipopt --horizon 2 --vary w-old=0:3:80 --jobs 1 "
        "--out saved"
    )
    # A test run in the background would otherwise pass on its deafness to Ctrl-C.
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    child = subprocess.Popen([sys.executable, "-m", "migropt", *words.split()], preexec_fn=listen)
    while child.poll() is None and not list(Path("saved/table").glob("part-*")):
        time.sleep(0.01)
    child.send_signal(how)
    child.wait()
    done = {path: path.stat().st_mtime_ns for path in Path("saved/table").glob("part-*")}
    assert 0 < len(done) < 10
    with pytest.raises(migropt.InputError, match="unfinished"):
        migropt.load("saved")

    changed = cli(f"{words} --w-absorb 2")
    assert changed.code == 2
    assert "--w-absorb changed" in changed.err
    assert f"Resumed: {8 * len(done)} of 80" in cli(words).err
    assert done == {path: path.stat().st_mtime_ns for path in done}
    whole = migropt.sweep("japan", years=20, solver="ipopt", horizon=2, vary="w-old=0:3:80", jobs=1)
    pd.testing.assert_frame_equal(migropt.load("saved").table, whole.table, check_exact=True)


def test_workers_end_with_a_killed_sweep():
    words = (
        "sweep --country japan --years 20 --solver ipopt --vary w-old=0:3:400 --jobs 2 --out saved"
    )
    child = subprocess.Popen(
        [sys.executable, "-m", "migropt", *words.split()], stdout=subprocess.PIPE
    )
    while child.poll() is None and not list(Path("saved/table").glob("part-*")):
        time.sleep(0.01)
    child.kill()
    assert child.communicate(timeout=60)[0] == b""  # a worker left behind would hold the pipe open


def test_overwrite_starts_a_sweep_again():
    migropt.sweep("japan", years=10, vary="tfr=1:2:20", out="saved")
    migropt.sweep("japan", years=10, vary="tfr=1,2", out="saved", overwrite=True)
    assert len(pd.read_parquet("saved/table")) == len(migropt.load("saved").table) == 4


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        (["w-old=0:1:2000", "w-absorb=0:1:2000"], "limited to 2,000,000"),
        ("w-olf=1,2", "Did you mean w-old"),
        ("w-old=1:2", "LO:HI:COUNT"),
        ("horizon=1:2:3", "whole numbers"),
        ("discount=0.5,2", "at most 1"),
        ("years=20,400", "limited to 300 years"),
    ],
)
def test_bad_grids(vary, message):
    with pytest.raises(migropt.InputError, match=message):
        migropt.sweep("japan", vary=vary)


def test_compare_scores_the_paths_really_taken():
    result, plain = migropt.compare("japan", years=40, lookahead=0), Baseline(country="japan")
    plans = result.tables["plans"].set_index("plan")
    assert list(plans.index) == ["myopic", "receding-constant", "receding", "foresight"]
    for name, rows in result.table.groupby("plan"):
        taken = rates(migropt.optimize("japan", years=40, planner=name, lookahead=0))
        assert rows[RATE][1:].tolist() == pytest.approx(taken, abs=1e-7)
        assert plans["criterion"][name] == pytest.approx(plain.criterion(plain.start, taken))
        assert plans["largest_swing_points"][name] == pytest.approx(
            np.abs(np.diff(taken)).max(), abs=1e-6
        )
    assert plans["regret"].tolist() == pytest.approx(plans["criterion"].max() - plans["criterion"])


def test_compare_horizons_with_what_each_window_intended():
    result = migropt.compare("italy", planner="receding", horizon=[2, 6], years=30)
    short, long = result.tables["plans"]["regret"]
    assert short > long > 0
    intended = result.tables["intentions"]
    now = intended["year"] == intended["planned_in"] + 10
    gaps = (intended["intended_rate_pct"] - intended["realised_rate_pct"]).abs()
    assert gaps[now].max() == 0 < 0.01 < gaps[~now].max()


def test_compare_studies(cli):
    Path("capped.toml").write_text(
        'command = "optimize"\ncountry = "japan"\nyears = 30\nmax_rate = 0.3'
    )
    Path("fixed.toml").write_text('command = "project"\ncountry = "japan"\nyears = 30\nrate = 0.3')
    capped, fixed = cli(
        "compare capped.toml fixed.toml --show plans --format csv"
    ).table.itertuples()
    assert capped.criterion == pytest.approx(fixed.criterion)
    assert capped.regret == 0 < fixed.regret  # only one of them had to keep the cap


def test_compare_reports_a_planner_that_fails():
    result = migropt.compare(
        preset="canada-2001",
        hold="old-share",
        migrant_ages="20-34",
        max_change=0.5,
        planner=["myopic", "foresight"],
    )
    assert result.tables["plans"]["status"].tolist() == ["infeasible", "ok"]


def test_a_sweep_of_projections_measures_an_outcome():
    result = migropt.sweep("italy", vary=["people=0,100k,300k", "tfr=1.2,1.8"])
    ends = result.tables["runs"].pivot(
        index="people", columns="tfr", values="final_population_index"
    )
    effects = result.tables["sensitivity"].set_index("option")
    assert set(effects["outcome"]) == {"final_population_index"}
    assert effects["effect_points"]["tfr"] == pytest.approx((ends[1.8] - ends[1.2]).mean())
    assert effects["effect_points"]["people"] == pytest.approx((ends.loc[3e5] - ends.loc[0]).mean())


SWISS = {"country": "switzerland", "until": 2050}
MOST = {"most": True, "control": "people", "planner": "constant", "max_rate": 2}


def peaks(result):
    return result.table.groupby("run")["population"].max().tolist()


def test_a_swept_ceiling_stays_a_ceiling():
    result = migropt.sweep(hold="population<=10m", vary="population=9.5m,10m", **SWISS, **MOST)
    assert peaks(result) == pytest.approx([9.5e6, 10e6])


def test_a_sweep_keeps_both_a_floor_and_a_ceiling():
    both = {"hold": ["population>=8m", "population<=10m"], **SWISS, **MOST}
    assert peaks(migropt.sweep(vary="population=8m,8.5m", **both)) == pytest.approx([10e6, 10e6])
    runs = migropt.sweep(vary=["population<=9.5m,10m", "population>=8m,20m"], **both)
    assert runs.tables["runs"]["status"].tolist() == ["ok", "infeasible"] * 2
    assert peaks(runs)[::2] == pytest.approx([9.5e6, 10e6])


def test_a_sweep_of_another_problem_is_not_resumed():
    options = {"country": "italy", "hold": "population", "years": 20, "vary": "tfr=1.2,1.8"}
    migropt.sweep(out="s", **options)
    assert "Resumed" in migropt.sweep(out="s", **options).notes[0]
    with pytest.raises(migropt.InputError, match="what is asked"):
        migropt.sweep(out="s", w_old=1, **options)


def test_a_large_sweep_has_the_columns_of_single_plans():
    swept = migropt.sweep("japan", vary={"w_old": "0:3:70"}, control="people", years=30).table
    alone = migropt.optimize("japan", w_old=3, control="people", years=30).table
    last = swept[swept["run"] == 69][alone.columns[4:]].to_numpy()
    assert last == pytest.approx(alone[alone.columns[4:]].to_numpy(), rel=1e-4, abs=1e-5)
