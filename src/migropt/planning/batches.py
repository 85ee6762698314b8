"""Many problems as one batch for the search, though each may have its own population."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from migropt.control.problem import Problem
from migropt.models.condensed import Stacked
from migropt.models.economy import Economy
from migropt.models.quantities import Fields
from migropt.models.window import Window

MOST_STACKED = 64  # runs; each holds its own responses
_FEW = 16  # runs of one population from which a batch of its own is quicker


def alike(problems: dict[int, Problem]) -> list[list[int]]:
    """The problems' numbers, in groups that can be stacked."""
    groups: dict[Hashable, list[int]] = defaultdict(list)
    for number, problem in problems.items():
        groups[number if problem.runs >= _FEW else _shape(problem)].append(number)
    return list(groups.values())


def _shape(problem: Problem) -> Hashable:
    return (
        (problem.planner, problem.system.control, len(problem.system.demography.survival)),
        type(problem.system.economy).__name__,
        tuple((t.formula, t.above is None, t.squared) for t in problem.criterion.terms),
        tuple(
            (c.name, c.formulas, c.sense, c.every_year, c.first_year, c.last_year, c.phase_in)
            for c in problem.conditions
        ),
    )


def stacked(problems: list[Problem]) -> tuple[Problem, Window]:
    """One problem with all their runs, and its first window."""
    first, counts = problems[0], [problem.runs for problem in problems]
    if len(problems) == 1:
        return first, first.first_window()

    def joined(values: Sequence[Any]) -> Any:
        if values[0] is None:
            return None
        return np.concatenate([np.broadcast_to(v, n) for v, n in zip(values, counts, strict=True)])

    def merged(items: Sequence[Fields], *names: str, **more: Any) -> Fields:
        changes = {name: joined([getattr(item, name) for item in items]) for name in names}
        return replace(items[0], **changes, **more)  # type: ignore[type-var]

    criteria, starts = [p.criterion for p in problems], [p.system.start for p in problems]
    terms = zip(*(criterion.terms for criterion in criteria), strict=True)
    conditions = zip(*(problem.conditions for problem in problems), strict=True)
    problem = replace(
        first,
        criterion=merged(
            criteria, "discount", terms=tuple(merged(same, "weight", "above") for same in terms)
        ),
        conditions=tuple(merged(same, "level", "start") for same in conditions),
        runs=sum(counts),
    )
    start = merged(
        starts,
        "capital",
        "rate",
        economy=merged([start.economy for start in starts], *Economy.__annotations__),
        base=cache(lambda name: joined([start.base(name) for start in starts])),
    )
    models = tuple(problem.system.condensed for problem in problems)
    model = Stacked(models, np.arange(len(problems)).repeat(counts))
    return problem, replace(problem.first_window(), model=model, start=start)
