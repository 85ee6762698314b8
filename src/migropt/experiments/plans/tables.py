"""The tables that go with one plan: ages, targets, and what each window intended."""

from dataclasses import replace

import numpy as np
import pandas as pd

from migropt.control.problem import Problem
from migropt.criteria.catalogue import side
from migropt.data.inputs import AGES, SEXES
from migropt.experiments.plans.runs import Run, period_rows
from migropt.models.simulation import Simulation, System
from migropt.models.trajectory import Trajectory
from migropt.planning.rolling import Plan
from migropt.scenarios.request import Request

_TERMS = {
    "output": "growth of output per head",
    "old": "the 65+ share above its threshold",
    "absorb": "the rate above its threshold",
}


def ages_table(system: System, simulation: Simulation) -> pd.DataFrame:
    """Persons by origin, for each period's end, sex and age."""
    states = simulation.states[:: system.period].reshape(-1, 3, 2, AGES)
    years = system.year + system.period * np.arange(len(states))
    index = pd.MultiIndex.from_product([years, SEXES, range(AGES)], names=["year", "sex", "age"])
    origins = ["residents", "new_immigrants", "descendants"]
    return pd.DataFrame(np.moveaxis(states, 1, -1).reshape(-1, 3), index, origins).reset_index()


def targets_table(run: Run) -> pd.DataFrame:
    """Each target's level in the years in which it applies."""
    assert run.plan
    problem, system = run.plan.problem, run.system
    rows = [
        (c.name, c.column, system.year + system.period // c.steps * step, level, side(c.sense))
        for c in problem.conditions
        if c.is_target
        for step, level in enumerate(c.part_levels(1, problem.periods)[..., 0].T.ravel(), 1)
    ]
    return pd.DataFrame(rows, columns=["target", "column", "year", "level", "side"]).dropna(
        ignore_index=True
    )


def yearly_table(request: Request, run: Run) -> pd.DataFrame:
    """The main table's columns for every year. `period` is the one that the year lies in."""
    rows = period_rows(request, run.system, run.simulation.path.yearly)
    return pd.DataFrame(rows | {"period": -(-rows["period"] // run.system.period)})


def intentions_table(plan: Plan) -> pd.DataFrame:
    """What each window planned for each of its periods, beside what was done when they came."""
    system = plan.problem.system
    paths = [step.window.run(step.decision.rates) for step in plan.steps]
    done = np.concatenate(
        [p.rate[: len(s.applied), 0] for p, s in zip(paths, plan.steps, strict=True)]
    )
    starts = np.concatenate([np.full(len(path.rate), path.start.elapsed) for path in paths])
    periods = starts // system.period + np.concatenate([np.arange(len(p.rate)) for p in paths]) + 1
    return pd.DataFrame(
        {
            "planned_in": system.year + starts,
            "period": periods,
            "year": system.year + system.period * periods,
            "intended_rate_pct": np.concatenate([path.rate[:, 0] for path in paths]),
            "intended_immigrants": np.concatenate([path.immigrants()[:, 0] for path in paths]),
            "realised_rate_pct": np.append(done, np.nan).take(periods - 1, mode="clip"),
        }
    )


def contributions_table(problem: Problem, path: Trajectory, closed: Trajectory) -> pd.DataFrame:
    """Each term's discounted sum over the run, under the plan and without immigration."""
    rows = []
    for term in problem.criterion.terms:
        alone = replace(problem.criterion, terms=(term,))
        ours, theirs = (float(alone.scores(p).sum()) for p in (path, closed))
        rows.append((term.name, _TERMS.get(term.name, "your own"), ours, theirs, ours - theirs))
    return pd.DataFrame(
        rows, columns=["term", "counts", "score", "score_without_immigration", "gain"]
    )
