"""`--draws` and `--confidence`: a projection, or a plan made again each period, on random paths."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from migropt.control.problem import Problem
from migropt.criteria.aims import Aim
from migropt.data.inputs import Array, Inputs
from migropt.experiments.answers import draws as answers
from migropt.experiments.answers.draft import Draft
from migropt.experiments.answers.flows import Flow
from migropt.experiments.answers.titles import title
from migropt.experiments.assumptions import assumptions
from migropt.experiments.parallel import map_tasks
from migropt.experiments.plans import outlooks, tables, what_ifs
from migropt.experiments.plans.remedies import offering_remedies
from migropt.experiments.progress import progress
from migropt.experiments.provenance import make_result, resolved_settings, solver_names
from migropt.experiments.rows import period_rows
from migropt.experiments.runs import Run, project, simulate_given, solve
from migropt.models.simulation import System, simulate
from migropt.planning import door
from migropt.planning.confidence import Caution, Cautious
from migropt.planning.worlds import Drawn
from migropt.results.findings import View
from migropt.results.result import Result
from migropt.results.summaries import ENOUGH_DRAWS
from migropt.scenarios.build import build_problem, build_process
from migropt.scenarios.request import Request
from migropt.tolerances import CONFIRMED
from migropt.units import counted

PERCENTILES = (5, 25, 75, 95, 10, 90)
USUAL_DRAWS = 1000  # on which a plan at a confidence is tried

_CHUNK = 125  # fixed, so that a draw's arithmetic does not depend on the number of processes
_UNDRAWN = "prospective_support_ratio"  # its ages come from the outlook's life table
_FEW_DRAWS = "So few random futures say little about the range. A hundred or more are needed."
_LABELS = ["country", "period", "year", "status"]


class Chunk(NamedTuple):
    rows: pd.DataFrame
    scores: Array  # [planned again and kept, draw]
    shortfalls: Array  # [planned again and kept, condition, period, draw]
    found: Array  # [period, draw]: where the planner could meet what it aimed at
    solver: str


def run(request: Request, inputs: Inputs) -> Result:
    request = request.changed(draws=request.scenario.draws or USUAL_DRAWS)
    return (_projection if request.job == "project" else _plan)(request, inputs)


def _in_chunks(request: Request, work: Callable[[range], Any], size: int) -> list[Any]:
    s, parts = request.scenario, []
    tasks = [range(first, min(first + size, s.draws)) for first in range(0, s.draws, size)]
    with progress("Draws", s.draws) as advance:
        for task, part in zip(tasks, map_tasks(work, tasks, len(tasks), s), strict=True):
            parts.append(part)
            advance(len(task))
    return parts


def _result(
    request: Request,
    inputs: Inputs,
    system: System,
    draws: pd.DataFrame,
    draft: Draft,
    **parts: Any,
) -> Result:
    s = request.scenario
    notes = parts.pop("notes") + ([_FEW_DRAWS] if s.draws < ENOUGH_DRAWS else [])
    return make_result(
        request,
        f"{title(request, inputs.name)}, in {counted(s.draws, 'random future')}",
        assumptions(request, inputs),
        draft,
        kind="draws",
        resolved=resolved_settings(request, inputs, system) | {"solver": request.solver},
        tables={"table": _quantiles(draws)}
        | parts.pop("tables", {})
        | {"draws": draws}
        | outlooks.of_places(request, [inputs])
        | outlooks.past_table(request, inputs),
        notes=notes,
        **parts,
    )


def _medians(request: Request, inputs: Inputs, names: list[str]) -> View:
    shown = ("year", *(f"{name}{end}" for name in names for end in ("", "_p10", "_p90")))
    caption = (
        "Each named column is the middle of the random futures. In 80 % of them, it lies between "
        "the two columns that follow it."
    )
    if "immigrants_per_year" in names:
        return outlooks.period_view(request, inputs, shown, caption)
    return View("table", shown, caption)


def _rows(request: Request, world: System, path: Any, numbers: range) -> pd.DataFrame:
    rows = {"draw": np.repeat(numbers, len(path.rate) + 1), **period_rows(request, world, path)}
    return pd.DataFrame(rows).drop(columns=_UNDRAWN)


def _projection(request: Request, inputs: Inputs) -> Result:
    expected = project(request, inputs)
    parts = _in_chunks(request, partial(_projected, request, inputs, expected.system), _CHUNK)
    draws = pd.concat(parts, ignore_index=True)
    return _result(
        request,
        inputs,
        expected.system,
        draws,
        answers.of_projection(
            request,
            inputs,
            pd.DataFrame(period_rows(request, expected.system, expected.path)),
            draws,
        ),
        views=(_medians(request, inputs, ["population", "share_65_plus_pct"]),),
        notes=outlooks.past_the_outlook(request, inputs),
        facts={"solver": {"name": "none", "status": "simulated"}},
    )


def _projected(request: Request, inputs: Inputs, system: System, numbers: range) -> pd.DataFrame:
    s = request.scenario
    world = system.in_draws(build_process(request, system).draw(numbers, s.years))
    path = simulate_given(request, inputs, world, request.periods).path
    return _rows(request, world, path, numbers)


def _plan(request: Request, inputs: Inputs) -> Result:
    problem = build_problem(request, inputs)
    with offering_remedies(request, inputs):
        first = solve(problem, request.solver)
    assert first.plan
    problem = first.plan.problem  # without what was let go after the run
    batch = door.takes_batches(problem, request.solver)
    work = partial(_planned, request, problem, first.plan.rates, first.plan.cautions)
    parts: list[Chunk] = _in_chunks(request, work, _CHUNK if batch else 1)
    draws = pd.concat([part.rows for part in parts], ignore_index=True)
    misses = _misses(problem, np.concatenate([part.shortfalls for part in parts], axis=-1))
    scores = np.concatenate([part.scores for part in parts], axis=-1)
    gains, s = scores[0] - scores[1], request.scenario
    plans = {"first_plan": first} | (
        {"plain_plan": Run.of(first.plan.without_margins)} if first.plan.without_margins else {}
    )
    rows = {n: pd.DataFrame(period_rows(request, r.system, r.path)) for n, r in plans.items()}
    flow = Flow.of(request, rows["first_plan"])
    facts: dict[str, Any] = {
        "replanning": _gain_from_replanning(request, gains),
        "mean_immigrants_per_year": flow.arriving,
        "mean_net_migrants_per_year": flow.net,
        "solver": {"name": solver_names(part.solver for part in parts), "status": "optimal"},
    }
    if s.confidence:
        reached = np.concatenate([part.found for part in parts], axis=-1)
        both = rows["first_plan"], rows["plain_plan"]
        draft = answers.of_confidence(request, inputs, problem, both, misses, reached)
        facts["confidence"] = _margins(request, problem, both, misses, reached)
    else:
        draft = answers.of_replanning(request, inputs, problem, draws, misses, gains)
    outcome = next((t.indicator.name for t in request.targets), "share_65_plus_pct")
    caption = "How often each target is missed, and by how much on average over all futures."
    views = [
        _medians(request, inputs, list(dict.fromkeys(["immigrants_per_year", outcome]))),
        View("misses", tuple(misses.columns), caption),
    ]
    if s.what_if:  # on the outlook
        others = what_ifs.of_plans(request, [inputs], [first.plan])
        rows["what_if"] = others.table
        views.append(others.view)
        draft.add("Depends on", *others.sentences)
    return _result(
        request,
        inputs,
        problem.system,
        draws,
        draft,
        tables={"misses": misses, **rows, "targets": tables.targets_table(first)},
        views=tuple(views),
        notes=outlooks.past_the_outlook(request, inputs),
        tips=outlooks.emigration_tips(request, [inputs]),
        reads=draft.reads,
        facts=facts,
    )


def _gain_from_replanning(request: Request, gains: Array) -> dict[str, float]:
    error = {"standard_error": answers.standard_error(gains)}
    if request.aim is Aim.SCORE:
        return {"criterion_gain": gains.mean()} | error
    return {"immigrants_saved": -gains.mean() if request.aim is Aim.MOST else gains.mean()} | error


def _margins(
    request: Request,
    problem: Problem,
    plans: tuple[pd.DataFrame, pd.DataFrame],
    misses: pd.DataFrame,
    reached: Array,
) -> dict[str, Any]:
    """The single figures of a plan at a confidence, against the plan without one."""
    held = misses[misses["condition"].isin([target.name for target in problem.targets])]
    ours, without = plans
    return {
        "level_pct": request.scenario.confidence,
        "margin_first_period_per_year": ours["immigrants_per_year"][1]
        - without["immigrants_per_year"][1],
        "margin_per_year": Flow.of(request, ours).arriving - Flow.of(request, without).arriving,
        "missed_pct": held.groupby("condition")["missed_pct"]
        .mean()
        .max(),  # of the one missed most
        "most_missed_pct": held["missed_pct"].max(),
        "out_of_reach_pct": 100 * (1 - reached.mean()),
    }


def _planned(
    request: Request,
    problem: Problem,
    first_plan: Array,
    cautions: dict[int, Caution] | None,
    numbers: range,
) -> Chunk:
    assert problem.process
    deviations = problem.process.draw(numbers, request.scenario.years)
    world = Cautious(deviations, cautions) if cautions else Drawn(deviations)
    (outcome,) = door.plan([replace(problem, runs=len(numbers))], request.solver, world=world)
    if outcome.errors:
        raise next(iter(outcome.errors.values()))
    rates = first_plan.repeat(len(numbers), axis=-1)
    system, reached = world.real(problem).system, np.zeros((len(rates), len(numbers)), bool)
    kept = simulate(system, rates.copy()).path
    for found in outcome.plans:
        own = found.positions >= 0
        rates[..., found.positions[own]] = found.rates[..., own]
        reached[:, found.positions[own]] = found.reached[:, own]
    again = outcome.plans[0].path if len(outcome.plans) == 1 else simulate(system, rates).path
    shortfalls = np.array([[c.shortfall(p) for c in problem.conditions] for p in (again, kept)])
    return Chunk(
        _rows(request, system, again, numbers),
        np.array([problem.criterion.scores(path).sum(axis=0) for path in (again, kept)]),
        shortfalls.reshape(2, -1, len(problem.periods), len(numbers)),
        reached,
        solver_names(found.solver for found in outcome.plans),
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
                np.where(missed, both, 0).mean(axis=-1) * condition.scale,
            )
            rows += [
                (
                    condition.name,
                    system.year + problem.periods.ends[p],
                    share[0, p],
                    size[0, p],
                    share[1, p],
                    size[1, p],
                )
                for p in np.flatnonzero(
                    np.isfinite(both[0, :, 0])
                )  # the periods in which it applies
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
