"""The weight at which the best plan has a wanted number of immigrants."""

from dataclasses import replace

import numpy as np
import pandas as pd

from migropt.activity import busy
from migropt.data.inputs import Array
from migropt.errors import InputError
from migropt.experiments.answers.sweeps import Implied
from migropt.experiments.sweeps.grid import Grid
from migropt.planning import door
from migropt.units import rounded_down, rounded_up

_WITHIN = 1e-3  # of the wanted number: near enough to count as giving it
_AS_TYPED = 0.005  # and as near as a weight must come once it is rounded
_WIDE = 0.03  # of a weight: a stretch that is given as a range
_RESOLVED = 1e-5  # of the weight's range


def wanted_number(grid: Grid) -> float:
    """A year, in the first period."""
    s, places = grid.request.scenario, grid.places()
    if len(places) > 1:
        raise InputError("--implied-by takes one country at a time.")
    if not isinstance(s.implied_by, str):
        return float(s.implied_by or 0)
    if places[0].migration is None:
        raise InputError("There is no UN outlook for this place. Give --implied-by a number.")
    years = places[0].year + np.arange(min(s.period, s.years))
    return float(places[0].migration.flows.at(years).sum() / len(years))


def implied_weights(grid: Grid) -> tuple[pd.DataFrame, Implied]:
    """Each stretch of the weight's range on which the first period has the wanted number."""
    (axis,), wanted = (*grid.outer, *grid.inner), wanted_number(grid)
    ends = min(axis.values), max(axis.values)
    quick = door.takes_batches(grid.blocks(0, 1)[0].problem(), grid.request.solver)
    parts = 16 if quick else 2
    weights = np.unique([*np.linspace(*ends, 129 if quick else 9), *axis.values[:500]])
    with busy("Looking for the implied weight"):
        numbers = _first_periods(grid, weights)
        while True:
            gaps = numbers - wanted
            sides = np.sign(gaps) * (np.abs(gaps) > max(_WITHIN * abs(wanted), 0.5))
            changing = np.nan_to_num(np.diff(sides)) != 0
            changing &= np.diff(weights) > _RESOLVED * (ends[1] - ends[0])
            if not changing.any():
                break
            more = np.linspace(weights[:-1], weights[1:], parts + 1)[1:-1, changing].ravel()
            weights, order = np.unique([*weights, *more], return_index=True)
            numbers = np.append(numbers, _first_periods(grid, more))[order]
    inside = np.flatnonzero(sides == 0)
    stretches = np.split(inside, np.flatnonzero(np.diff(inside) > 1) + 1) if len(inside) else []
    rows = [(weights[s[[0, -1]]].mean(), *weights[s[[0, -1]]]) for s in stretches]
    table = pd.DataFrame(rows, columns=[axis.column, "low", "high"], dtype=float)
    typed = [_as_typed(grid, wanted, *row) for row in rows]
    nearest = None if rows else _nearest(wanted, weights, numbers)
    steep = _steep(grid, rows[0][0]) if len(rows) == 1 else []
    return table, Implied(wanted, typed, nearest, steep)


def _steep(grid: Grid, weight: float) -> list[tuple[float, float]]:
    """The sweep's weights around one, with their numbers, if one is twice the other."""
    (axis,) = (*grid.outer, *grid.inner)
    below, above = [v for v in axis.values if v < weight], [v for v in axis.values if v > weight]
    if not (below and above):
        return []
    around = np.array([max(below), min(above)])
    numbers = _first_periods(grid, around)
    return list(zip(around, numbers, strict=True)) if numbers.max() > 2 * numbers.min() else []


def _first_periods(grid: Grid, weights: Array) -> Array:
    """Immigrants a year at each weight; NaN where there is no plan."""
    (axis,), numbers = (*grid.outer, *grid.inner), np.full(len(weights), np.nan)
    runs = np.arange(len(weights))
    block = replace(grid.blocks(0, 1)[0], axes=(axis,), runs=runs, values=weights[None])
    problem = block.problem()
    if not problem.conditions and not problem.planner.sees_whole_run:  # the rest cannot matter
        problem = replace(problem, planner=replace(problem.planner, years=problem.periods.edges[1]))
    for plan in door.plan([problem], grid.request.solver)[0].plans:
        first, kept = plan.path.immigrants()[0] / plan.path.periods.lengths[0], plan.positions >= 0
        numbers[plan.positions[kept]] = first[kept]
    return numbers


def _as_typed(grid: Grid, wanted: float, middle: float, low: float, high: float) -> str:
    """A stretch of weights, in the fewest digits that still give the number."""
    if high - low >= _WIDE * high:
        return f"from {rounded_up(low):g} to {rounded_down(high):g}"
    texts = [f"{middle:.{digits}g}" for digits in range(3, 9)]
    gaps = np.abs(_first_periods(grid, np.array(texts, float)) - wanted)
    return texts[int(np.argmax([*(gaps[:-1] <= max(_AS_TYPED * wanted, 0.5)), True]))]


def _nearest(wanted: float, weights: Array, numbers: Array) -> tuple[str, float] | None:
    if np.isnan(numbers).all():
        return None
    gaps = np.abs(numbers - wanted)
    nearest = np.flatnonzero(gaps <= np.nanmin(gaps) + 0.5)
    if nearest[0] == 0:
        return f"{weights[0]:g}, the low end of that range", numbers[0]
    if nearest[-1] == len(weights) - 1:
        return f"{weights[-1]:g}, the high end of that range", numbers[-1]
    return f"{weights[nearest[0]]:.6g}", numbers[nearest[0]]
