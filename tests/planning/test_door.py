"""Every job gets its plans through one door, and records the solver that really ran."""

import pytest

import migropt
from migropt.planning import door

SHORT = {"years": 20, "hold": "population"}


@pytest.mark.parametrize(
    ("job", "options", "solver"),
    [
        ("target", {}, "ipopt"),
        ("target", {"solver": "auto"}, "batch"),
        ("target", {"solver": "auto", "planner": "foresight"}, "ipopt"),
        ("target", {"country": "japan,italy", "solver": "auto"}, "batch"),
        ("target", {"draws": 3}, "batch"),
        ("target", {"draws": 2, "planner": "receding", "horizon": 2}, "ipopt"),
        ("sweep", {"vary": "tfr=1,2"}, "batch"),
        ("sweep", {"vary": "planner=myopic,foresight"}, "batch and ipopt"),
        ("compare", {"lookahead": 0}, "ipopt"),
    ],
)
def test_the_solver_that_ran_is_recorded(job, options, solver, monkeypatch):
    ran, plan = set(), door.plan

    def watched(*arguments, **named):
        outcomes = plan(*arguments, **named)
        if len(arguments[0]) == 1 and "planner" in options and named.get("explain") is False:
            return outcomes  # the myopic plan that an answer is measured against
        ran.update(found.solver for outcome in outcomes for found in outcome.plans)
        return outcomes

    monkeypatch.setattr(door, "plan", watched)
    monkeypatch.setenv("MIGROPT_IPOPT", pytest.importorskip("cyipopt").__name__)
    result = getattr(migropt, job)(**{"country": "japan"} | SHORT | options)
    assert result.facts["solver"]["name"] == " and ".join(sorted(ran)) == solver
