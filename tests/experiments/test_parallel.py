"""Workers that cannot start, or that end too soon."""

import multiprocessing
import os
import subprocess
import sys
from pathlib import Path

import pytest

import migropt
from migropt.experiments import parallel

SWEEP = {"country": "japan", "years": 10, "vary": "w-old=1,2", "jobs": 2}


def count_runs(_):
    return len(migropt.sweep(**SWEEP).tables["runs"])


def test_a_sweep_inside_the_users_own_pool():
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.map(count_runs, [0]) == [2]


def test_a_worker_that_is_killed():
    with pytest.raises(migropt.SolverError, match="--jobs 1"):
        list(parallel.map_tasks(os._exit, [1], 1, migropt.Scenario(jobs=2)))


def test_a_module_in_the_working_folder_that_hides_the_standard_one():
    Path("signal.py").write_text("raise SystemExit('my own script ran')")
    words = ["sweep", "--country", "japan", "--years", "10", "--vary", "w-old=1,2", "--jobs", "2"]
    said = subprocess.run(
        [sys.executable, "-P", "-m", "migropt", *words], capture_output=True, text=True
    )
    assert (said.returncode, "my own" in said.stderr) == (0, False)


def test_a_scheduler_without_workers(monkeypatch, capsys):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(parallel, "_WORKERS_WITHIN", 1)
    with (
        distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as cluster,
        pytest.raises(migropt.InputError, match="has no workers"),
    ):
        migropt.sweep(**SWEEP | {"jobs": None}, scheduler=cluster.scheduler_address)
    assert "Waiting" in capsys.readouterr().err
