"""Planners in a world with shocks, between two yardsticks: never planning again, and knowing."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from migropt.control.problem import Problem
from migropt.errors import InputError, MigroptError
from migropt.experiments.comparisons.entries import Entry, Pairs
from migropt.experiments.runs import Run, solve
from migropt.models.simulation import System, simulate
from migropt.planning import door
from migropt.planning.worlds import Shocked
from migropt.scenarios.dynamics import build_system
from migropt.scenarios.request import Request
from migropt.scenarios.shocks import read_shocks
from migropt.tolerances import CONFIRMED
from migropt.units import periods_in

KEEPING, KNOWING = "keeping the first plan", "knowing from the start"


def planned(
    request: Request, entries: list[Entry], knowing: Entry, problem_of: Callable[[Entry], Problem]
) -> tuple[Pairs, Run | None]:
    """Each planner's run and then the two yardsticks'; and the `reference` plan with no shock.

    `knowing` has foresight.
    """
    problems = [problem_of(entry) for entry in (*entries, knowing)]
    systems = _systems(request, knowing, max(problem.planner.reach for problem in problems))
    real = systems[max(systems)]
    outcomes = door.plan(problems[:-1], world=Shocked(systems))
    outcomes += door.plan(problems[-1:], world=Shocked({0: real}))
    *runs, best = (found.errors.get(0) or Run.of(found.only()) for found in outcomes)
    pairs: Pairs = list(zip(entries, runs, strict=True))
    first = reference(pairs)
    calm: Run | None = None
    kept: Run | MigroptError
    try:
        calm = solve(problems[entries.index(first)])
        assert calm.plan
        plan = replace(calm.plan, simulation=simulate(real, calm.plan.rates), steps=())
        kept = Run(real, plan.simulation, plan)
    except MigroptError as error:
        kept = error
    keeping = Entry(KEEPING, "Never revised", request.changed(planner="myopic"), first.inputs)
    knowing = replace(knowing, label=KNOWING, description="Surprise foreseen")
    return [*pairs, (keeping, kept), (knowing, best)], calm


def reference(pairs: Pairs) -> Entry:
    """The planner whose first plan is kept: of those with a plan, the one that looks furthest."""
    reach = {
        entry.label: (run.plan.problem.planner.end(0), not run.plan.problem.planner.one_rate)
        for entry, run in pairs
        if isinstance(run, Run) and run.plan
    }
    return max((entry for entry, _ in pairs), key=lambda entry: reach.get(entry.label, (0, False)))


def _systems(request: Request, entry: Entry, years: int) -> dict[int, System]:
    """What is known from each shock on, by the year of the run."""
    s, shocks = request.scenario, read_shocks(request.scenario.shock)
    first = entry.inputs.year + bool(s.preset)
    for shock in shocks:
        if not first < shock.year < first + s.years:
            raise InputError(
                f"--shock {shock.year} is outside the run. Give a year from {first + 1} to "
                f"{first + s.years - 1}, or for the whole run set the option itself."
            )
    return {
        year - first: build_system(
            s, entry.inputs, periods_in(years, s.period), [k for k in shocks if k.year <= year]
        )
        for year in {shock.year for shock in shocks}
    }


def misses(pairs: Pairs, periods: int) -> pd.DataFrame:
    """By plan: its largest miss of a target in the run, in that target's unit, and when."""
    rows = {}
    for entry, run in pairs:
        if not isinstance(run, Run) or not run.plan or not run.plan.problem.targets:
            continue
        targets = run.plan.problem.targets
        gaps = np.array([target.shortfall(run.path)[:periods, 0] for target in targets])
        index, period = np.unravel_index(gaps.argmax(), gaps.shape)
        rows[entry.label] = (0.0, "", "", pd.NA)
        if gaps.max() > CONFIRMED:
            target, year = targets[index], run.system.year + run.path.periods.ends[period]
            rows[entry.label] = (gaps.max() * float(target.scale), target.name, target.unit, year)
    names = ["largest_miss", "missed_target", "miss_unit", "missed_in"]
    return pd.DataFrame.from_dict(rows, "index", columns=names).astype({"missed_in": "Int64"})
