"""The tables that go with one plan: ages, targets, and what each window intended."""

from dataclasses import replace

import numpy as np
import pandas as pd

from migropt.control.problem import Problem
from migropt.criteria.catalogue import side
from migropt.data.inputs import AGES, SEXES, Array
from migropt.experiments.rows import period_rows
from migropt.experiments.runs import Run
from migropt.models.simulation import Simulation, System
from migropt.models.trajectory import Trajectory
from migropt.planning.plans import Plan
from migropt.scenarios.request import Request

_TERMS = {
    "output": "growth of output per head",
    "old": "ageing",
    "absorb": "high immigration",
}


def groups_table(system: System, simulation: Simulation) -> pd.DataFrame:
    """Persons by group, for each period's end, sex and age."""
    groups = system.demography.groups
    table = _by_age(system, simulation, dict(zip(groups.names, np.eye(len(groups)), strict=True)))
    if system.foreign_born is None:  # the group then has only those whom a background brings
        table["native_born"] += table.pop("foreign_born")
        return table.rename(columns={"native_born": "residents"})
    return table


def ages_table(system: System, simulation: Simulation) -> pd.DataFrame:
    """The same by origin: whom no plan brings, the plan's immigrants, and their descendants."""
    origins = ("residents", "new_immigrants", "descendants")
    return _by_age(system, simulation, {o: system.demography.groups.counted_in(o) for o in origins})


def _by_age(system: System, simulation: Simulation, columns: dict[str, Array]) -> pd.DataFrame:
    """Each column adds up groups, with weights [group]."""
    periods, weights = simulation.path.periods, np.array(list(columns.values()))
    states = simulation.states[periods.rows].reshape(-1, weights.shape[1], 2, AGES)
    years = system.year + periods.offsets
    index = pd.MultiIndex.from_product([years, SEXES, range(AGES)], names=["year", "sex", "age"])
    people = np.moveaxis(states, 1, -1).reshape(-1, weights.shape[1]) @ weights.T
    return pd.DataFrame(people, index, list(columns)).reset_index()


def targets_table(run: Run) -> pd.DataFrame:
    """Each target's level in the years in which it applies."""
    assert run.plan
    problem, periods = run.plan.problem, run.path.periods
    rows = [
        (c.name, c.column, run.system.year + year, level, side(c.sense))
        for c in problem.targets
        for year, level, applies in zip(
            c.steps(periods).ends, c.levels(periods)[:, 0], c.applies(periods), strict=True
        )
        if applies
    ]
    return pd.DataFrame(rows, columns=["target", "column", "year", "level", "side"])


def yearly_table(request: Request, run: Run) -> pd.DataFrame:
    """The main table's columns for every year. `period` is the one that the year lies in."""
    rows = period_rows(request, run.system, run.path.yearly)
    return pd.DataFrame(
        rows | {"period": np.searchsorted(run.path.periods.offsets, rows["period"])}
    )


def intentions_table(plan: Plan) -> pd.DataFrame:
    """What each window planned for each of its periods, beside what was done when they came."""
    calendar = plan.problem.calendar
    paths = [step.window.run(step.decision.rates) for step in plan.steps]
    done = np.concatenate(
        [p.rate[: len(s.applied), 0] for p, s in zip(paths, plan.steps, strict=True)]
    )
    starts = np.concatenate([np.full(len(path.rate), path.periods.first) for path in paths])
    ends = np.concatenate([path.periods.ends for path in paths])
    beginnings = ends - np.concatenate([path.periods.lengths for path in paths])
    periods = np.searchsorted(calendar.between(0, ends.max()).ends, beginnings, "right") + 1
    return pd.DataFrame(
        {
            "planned_in": calendar.year + starts,
            "period": periods,
            "year": calendar.year + ends,
            "intended_rate_pct": np.concatenate([path.rate[:, 0] for path in paths]),
            "intended_immigrants": np.concatenate([path.immigrants()[:, 0] for path in paths]),
            "realised_rate_pct": np.append(done, np.nan).take(periods - 1, mode="clip"),
        }
    )


def contributions_table(
    problem: Problem, path: Trajectory, no_immigration: Trajectory
) -> pd.DataFrame:
    """Each term's discounted sum over the run, under the plan and without immigration."""
    rows = []
    for term in problem.criterion.terms:
        alone = replace(problem.criterion, terms=(term,))
        ours, theirs = (float(alone.scores(p).sum()) for p in (path, no_immigration))
        rows.append(
            (
                term.name,
                _TERMS.get(term.name, f"your term {term.name}"),
                ours,
                theirs,
                ours - theirs,
            )
        )
    return pd.DataFrame(
        rows, columns=["term", "counts", "score", "score_without_immigration", "gain"]
    )
