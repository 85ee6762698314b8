"""Planning many problems in one batch, though each may have its own population."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from migropt.control.problem import Problem
from migropt.data.inputs import Array
from migropt.models.condensed import Condensed, Stacked, Window
from migropt.models.economy import Economy, Fields
from migropt.planning.rolling import at_ceiling, roll
from migropt.solvers.search import decide_by_batch

MOST_STACKED = 64  # runs; each holds its own responses
_FEW = 16  # runs of one population from which a batch of its own is quicker


class Batch(NamedTuple):
    """A problem whose numbers may be arrays over `runs` runs."""

    problem: Problem
    model: Condensed
    runs: int = 1


class Planned(NamedTuple):
    rates: Array  # [period, band, run]; zero for a run that is not certified
    certified: Array  # [run]
    infeasible: Array  # for certain


def plan_together(batches: Sequence[Batch]) -> list[Planned]:
    groups: dict[Hashable, list[int]] = defaultdict(list)
    for index, batch in enumerate(batches):
        groups[_shape(batch) or index].append(index)
    found: dict[int, Planned] = {}
    for indices in groups.values():
        group = [batches[index] for index in indices]
        planned = _plan(*_stacked(group))
        ends = np.cumsum([batch.runs for batch in group])[:-1]
        parts = zip(*(np.split(part, ends, axis=-1) for part in planned), strict=True)
        found |= {index: Planned(*part) for index, part in zip(indices, parts, strict=True)}
    return [found[index] for index in range(len(batches))]


def _plan(problem: Problem, future: Window) -> Planned:
    applied, certified, infeasible = [], np.ones(future.runs, bool), np.zeros(future.runs, bool)
    for done, step in enumerate(roll(problem, future, decide_by_batch)):
        if done + step.window.periods <= problem.periods:  # later windows may let a target go
            infeasible |= certified & step.decision.closest & ~step.decision.found
        certified &= step.decision.found
        applied.append(step.applied)
    rates = np.concatenate(applied)
    certified &= ~at_ceiling(problem, rates)
    return Planned(rates * certified, certified, infeasible)  # the others must not overflow


def _shape(batch: Batch) -> Hashable:
    """What problems must share to be stacked; None if this one is planned alone."""
    problem, system = batch.problem, batch.problem.system
    if batch.runs >= _FEW or (
        system.by_people and any(c.name == "max-people" for c in problem.conditions)
    ):
        return None  # that cap is a bound in per cent of one population
    return (
        (problem.periods, system.period, problem.planner, system.by_people),
        tuple((t.formula, t.above is None, t.squared) for t in problem.criterion.terms),
        tuple((c.name, c.formulas, c.sense, repr(c.share)) for c in problem.conditions),
    )


def _stacked(group: list[Batch]) -> tuple[Problem, Window]:
    first, counts = group[0].problem, [batch.runs for batch in group]
    if len(group) == 1:
        return first, Window.opening(
            group[0].model, first.system.start, first.system.period, counts[0]
        )

    def joined(values: Sequence[Any]) -> Any:
        if values[0] is None:
            return None
        return np.concatenate([np.broadcast_to(v, n) for v, n in zip(values, counts, strict=True)])

    def merged(items: Sequence[Fields], *names: str, **more: Any) -> Fields:
        changes = {name: joined([getattr(item, name) for item in items]) for name in names}
        return replace(items[0], **changes, **more)  # type: ignore[type-var]

    problems = [batch.problem for batch in group]
    criteria, starts = [p.criterion for p in problems], [p.system.start for p in problems]
    terms = tuple(
        merged(same, "weight", "above") for same in zip(*(c.terms for c in criteria), strict=True)
    )
    conditions = zip(*(problem.conditions for problem in problems), strict=True)
    problem = replace(
        first,
        criterion=merged(criteria, "discount", terms=terms),
        conditions=tuple(merged(same, "level", "start") for same in conditions),
    )
    start = merged(
        starts,
        "capital",
        "rate",
        economy=merged([start.economy for start in starts], *Economy.__annotations__),
        base=cache(lambda name: joined([start.base(name) for start in starts])),
    )
    model = Stacked(tuple(batch.model for batch in group), np.arange(len(group)).repeat(counts))
    return problem, Window.opening(model, start, first.system.period, sum(counts))
