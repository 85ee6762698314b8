"""Every job gets its plans through one door, which confirms them and records their solver."""

from dataclasses import replace

import pytest
from helpers import problem

import migropt
from migropt.planning import door
from migropt.planning.worlds import Drawn
from migropt.solvers.bound import ClosedForm
from migropt.solvers.nonlinear import Nonlinear
from migropt.solvers.search import Search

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


def too_few_from(year, monkeypatch, solver):
    """From this year of the run on, the solver admits a hundredth less than it has found."""
    decide = solver.decide

    def wrong(self, problem, window):
        found = decide(self, problem, window)
        return replace(found, rates=found.rates * (0.99 if window.periods.first >= year else 1))

    monkeypatch.setattr(solver, "decide", wrong)


@pytest.mark.parametrize(
    ("job", "options"),
    [
        ("target", {}),
        ("target", {"solver": "batch"}),
        ("target", {"confidence": 90, "draws": 2}),
        ("compare", {"planner": "myopic", "shock": "2035:tfr=1"}),
        ("compare", {"planner": "myopic", "shock": "2039:tfr=1"}),
    ],
)
def test_a_plan_that_the_simulation_does_not_confirm_is_withheld(job, options, monkeypatch):
    too_few_from(10, monkeypatch, Search)
    too_few_from(10, monkeypatch, Nonlinear)
    with pytest.raises(migropt.SolverError, match="does not confirm population in 2035-45"):
        getattr(migropt, job)("japan", **SHORT, **options)


@pytest.mark.parametrize("draws", [1, 12])
def test_so_is_one_in_draws(draws, monkeypatch):
    case = replace(problem("target", country="japan", draws=draws, **SHORT), runs=draws)
    world = Drawn(case.process.draw(range(draws), 20))
    assert not door.plan([case], "auto", world=world)[0].errors
    too_few_from(10, monkeypatch, Search)
    (outcome,) = door.plan([case], "auto", world=world)
    assert not outcome.plans
    assert all("does not confirm population" in str(outcome.errors[run]) for run in range(draws))


def test_and_one_of_replacement_migration(monkeypatch):
    too_few_from(10, monkeypatch, ClosedForm)
    with pytest.raises(migropt.SolverError, match="does not confirm population in 2035-40"):
        migropt.replacement("japan")
