"""`--draws`: a plan made again each period under random fertility and mortality."""

from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from migropt.criteria.conditions import CONFIRMED
from migropt.data.inputs import Array, Inputs
from migropt.errors import InputError
from migropt.experiments.assumptions import assumptions
from migropt.experiments.parallel import map_tasks
from migropt.experiments.plans import outlooks, sentences, tables
from migropt.experiments.plans.remedies import offering_remedies
from migropt.experiments.plans.runs import period_rows, solve, uses_batch
from migropt.experiments.progress import progress
from migropt.experiments.provenance import make_result, resolved_settings
from migropt.models.system import simulate
from migropt.results.findings import Assumption, View
from migropt.results.result import Result
from migropt.scenarios.build import build_problem
from migropt.scenarios.request import Request
from migropt.solvers.backend import solver_name
from migropt.solvers.problem import Problem
from migropt.solvers.uncertainty import Process, drawn_system, plan_draws
from migropt.units import between, counted, people

PERCENTILES = (5, 25, 75, 95)

_CHUNK = 125  # fixed, so that a draw's arithmetic does not depend on the number of processes
_UNDRAWN = "prospective_support_ratio"  # its ages come from the outlook's life table
_ENOUGH = 20  # draws, for one to lie outside each end of a 90 % range
_FEW_DRAWS = "So few draws say little about percentiles. Use a hundred or more."
_LABELS = ["country", "period", "year", "status"]


class Chunk(NamedTuple):
    rows: pd.DataFrame
    scores: Array  # [planned again and kept, draw]
    shortfalls: Array  # [planned again and kept, condition, period, draw]


def run(request: Request, inputs: Inputs) -> Result:
    s, problem = request.scenario, build_problem(request, inputs)
    if any(condition.column == _UNDRAWN for condition in problem.conditions):
        raise InputError(
            "--draws cannot hold prospective-support-ratio. Hold support-ratio instead."
        )
    solver = request.given.get("solver", "auto")
    batch = uses_batch(problem, solver)
    with offering_remedies(request, inputs):
        first = solve(problem, solver)
    assert first.plan
    problem = first.plan.problem  # without what was let go after the run
    process = Process((s.fertility_spread / 100, s.mortality_spread / 100), s.persistence, s.seed)
    size = _CHUNK if batch else 1
    tasks = [range(i, min(i + size, s.draws)) for i in range(0, s.draws, size)]
    work, parts = partial(_chunk, request, problem, process, first.plan.rates, batch), []
    with progress("Draws", s.draws) as advance:
        for task, part in zip(tasks, map_tasks(work, tasks, len(tasks), s), strict=True):
            parts.append(part)
            advance(len(task))

    draws = pd.concat([part.rows for part in parts], ignore_index=True).drop(columns=_UNDRAWN)
    scores = np.concatenate([part.scores for part in parts], axis=-1)
    shortfalls = np.concatenate([part.shortfalls for part in parts], axis=-1)
    misses = _misses(problem, shortfalls)
    plain = pd.DataFrame(period_rows(request, problem.system, first.simulation.path))
    outcome = next((t.indicator.name for t in request.targets), "share_65_plus_pct")
    shown = [
        f"{name}{end}" for name in ("immigration_rate_pct", outcome) for end in ("", "_p05", "_p95")
    ]
    gain = _gain(request, scores, misses)
    spread = (
        f"log deviations from the outlook, with a standard deviation per decade of "
        f"{s.fertility_spread:g} % in fertility and {s.mortality_spread:g} % in death rates, and "
        f"persistence {s.persistence:g}; seed {s.seed}"
    )
    totals = draws.loc[draws["period"] == problem.periods, "cumulative_immigrants"] / s.years
    sentence = f"{inputs.name}: {_spread(request, totals)}; {gain.pop('words')}."
    expected = outlooks.expectation([inputs], s.years)
    return make_result(
        request,
        f"{sentences.title(request, inputs.name)}, {counted(s.draws, 'draw')}",
        [*assumptions(request, inputs), Assumption("random paths", spread, generic=True)],
        kind="draws",
        resolved=resolved_settings(request, inputs, problem.system) | {"solver": solver},
        tables={
            "table": _quantiles(draws),
            "misses": misses,
            "draws": draws,
            "first_plan": plain,
            "targets": tables.targets_table(first),
            **outlooks.outlook_tables(
                request, [outlooks.outlook_run(request, inputs, first.system)]
            ),
        },
        views=(
            View("table", ("year", *shown), "Each named column is the median over the draws."),
            View(
                "misses",
                tuple(misses.columns),
                "A plan that just meets a target misses it about half the time. Misses are in its "
                "unit.",
            ),
        ),
        notes=[
            *sentences.planning_notes(request, first.plan),
            *([_FEW_DRAWS] if s.draws < _ENOUGH else []),
            "These are what-if spreads under the stated processes, not calibrated forecasts.",
        ],
        answer=f"{sentence} {expected}".strip(),
        facts={
            "replanning": gain,
            "solver": {"name": "batch" if batch else solver_name(), "status": "optimal"},
        },
    )


def _chunk(
    request: Request,
    problem: Problem,
    process: Process,
    first_plan: Array,
    batch: bool,
    numbers: range,
) -> Chunk:
    deviations = process.draw(numbers, request.scenario.years)
    world = drawn_system(problem.system, deviations)
    rates = plan_draws(problem, deviations, process.phi, batch)
    paths = [simulate(world, r).path for r in (rates, first_plan.repeat(len(numbers), axis=-1))]
    rows = {
        "draw": np.repeat(numbers, problem.periods + 1),
        **period_rows(request, world, paths[0]),
    }
    shortfalls = np.array([[c.shortfall(path) for c in problem.conditions] for path in paths])
    scores = np.array([problem.criterion.scores(path).sum(axis=0) for path in paths])
    return Chunk(
        pd.DataFrame(rows), scores, shortfalls.reshape(2, -1, problem.periods, len(numbers))
    )


def _quantiles(draws: pd.DataFrame) -> pd.DataFrame:
    """A row per period: medians under the usual names, then the other percentiles."""
    values = draws.drop(columns=["draw", *_LABELS]).groupby(draws["period"].to_numpy())
    bands = [values.quantile(p / 100).add_suffix(f"_p{p:02d}") for p in PERCENTILES]
    return pd.concat([draws.loc[draws["draw"] == 0, _LABELS], values.median(), *bands], axis=1)


def _misses(problem: Problem, shortfalls: Array) -> pd.DataFrame:
    system, rows = problem.system, []
    for condition, both in zip(problem.conditions, shortfalls.swapaxes(0, 1), strict=True):
        missed = both > CONFIRMED
        if condition.is_target or missed.any():
            share, size = (
                100 * missed.mean(axis=-1),
                (both * missed).mean(axis=-1) * condition.scale,
            )
            rows += [
                (
                    condition.name,
                    system.year + (p + 1) * system.period,
                    share[0, p],
                    size[0, p],
                    share[1, p],
                    size[1, p],
                )
                for p in np.flatnonzero(~np.isnan(condition.shares(1, problem.periods)))
            ]
    names = [
        "condition",
        "year",
        "missed_pct",
        "mean_miss",
        "missed_if_kept_pct",
        "mean_miss_if_kept",
    ]
    return pd.DataFrame(rows, columns=names)


def _gain(request: Request, scores: Array, misses: pd.DataFrame) -> dict[str, object]:
    """What planning again gains over keeping the plan that was made at the start."""
    gains = scores[0] - scores[1]
    error = float(gains.std(ddof=1) / np.sqrt(len(gains))) if len(gains) > 1 else float("nan")
    if request.has_criterion:
        words = (
            f"planning again changes the criterion by {gains.mean():+z.4f} against keeping the "
            "first plan"
        )
        words += f" (standard error {error:.4f})" if len(gains) > 1 else ""
        return {"criterion_gain": gains.mean(), "standard_error": error, "words": words}
    target = request.targets[0]
    own = misses[misses["condition"] == target.name]
    unit = target.indicator.unit
    again, kept = (_miss(size, unit) for size in own[["mean_miss", "mean_miss_if_kept"]].mean())
    words = (
        f"planning again misses {target.name} by {again} on average, and keeping the first plan "
        f"by {kept}"
    )
    return {"immigrants_saved": gains.mean(), "standard_error": error, "words": words}


def _spread(request: Request, yearly: pd.Series) -> str:
    """Of the draws' mean immigrants a year."""
    what = f"{sentences.immigrants(request)} a year on average"
    if len(yearly) == 1:
        return f"in the one draw the plan has {people(yearly.iloc[0])} {what}"
    among, low, high = f"the {len(yearly)} draws", yearly.min(), yearly.max()
    if len(yearly) >= _ENOUGH:
        among = f"nine in ten of {len(yearly):,} draws"
        low, high = yearly.quantile(0.05, "lower"), yearly.quantile(0.95, "higher")
    return (
        f"in {among} the plan has {between(people(low), people(high))} {what}, with a median of "
        f"{people(yearly.median())}"
    )


def _miss(size: float, unit: str) -> str:
    if unit == "people":
        return f"{people(size)} people"
    return f"{size:.3f} points" if "%" in unit else f"{size:.3f}"
