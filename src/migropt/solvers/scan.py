"""A look at every constant rate for one window.

Ipopt finds local optima, and more immigration does not always help. The scan tells it where to
start, and shows that no rate will do when that is so.
"""

from dataclasses import dataclass

import numpy as np

from migropt.control.problem import (
    FAILING,
    PEOPLE_CEILING,
    RATE_CEILING,
    Decision,
    Judge,
    Problem,
    peaks,
)
from migropt.criteria.conditions import MET
from migropt.data.inputs import Array
from migropt.models.condensed import Window

_GRID = np.concatenate([np.linspace(0, 3, 61), np.geomspace(3, RATE_CEILING, 40)[1:]])
_PEOPLE_GRID = np.concatenate([_GRID, np.geomspace(RATE_CEILING, PEOPLE_CEILING, 20)[1:]])
_ZOOM = np.linspace(0, 1, 33)
_ROUNDS = 8  # each narrows a bracket sixteenfold
_RIVALS = 5


@dataclass(frozen=True)
class Scan:
    rates: Array  # [period, band, 1]
    found: bool
    bracket: tuple[float, float]  # holds the best rate, and no other peak of the grid


def scan(problem: Problem, window: Window, exact: bool = False) -> Scan:
    """The best constant rate: to ten digits if `exact`, or if it takes that to be sure of it."""
    judge = Judge(problem, window)
    points = _PEOPLE_GRID if problem.system.by_people else _GRID

    def observe(rates: Array) -> Array:
        return judge.observe(judge.spread(rates.reshape(-1, 1)))

    readings = observe(points)
    merit = judge.merit(readings)[:, 0]
    tops = np.flatnonzero(peaks(merit))
    tops = tops[np.argsort(-merit[tops], kind="stable")[:_RIVALS]]
    brackets = points.take([tops - 1, tops + 1], mode="clip")
    best, rates, readings = 0, points[tops], readings[:, :, tops]
    if exact or len(tops) > 1 or judge.shortfalls(readings).max() > 0:
        low, high = brackets
        for _ in range(_ROUNDS):
            grid = low + (high - low) * _ZOOM[:, None]
            top = judge.merit(observe(grid)).reshape(grid.shape).argmax(axis=0)
            around = np.clip([top - 1, top, top + 1], 0, len(grid) - 1)
            low, rates, high = np.take_along_axis(grid, around, axis=0)
        readings = observe(rates)
        best = int(judge.merit(readings, MET).argmax())
    elif 0 < tops[0] < len(points) - 1 and merit[tops[0] - 1 : tops[0] + 2].min() > FAILING:
        near = slice(tops[0] - 1, tops[0] + 2)  # the top of a parabola saves Ipopt an iteration
        rates = np.array([_top_of_parabola(points[near], merit[near])])
    found = judge.shortfalls(readings)[:, best].max() <= MET
    low, high = brackets[:, best]
    return Scan(judge.spread(rates[None, [best]])[:, :, 0], bool(found), (low, high))


def _top_of_parabola(points: Array, merits: Array) -> float:
    """Through three points, of which the first is lower than the second, and the last no higher."""
    rising, falling = np.diff(merits) / np.diff(points)
    left, right = (points[:-1] + points[1:]) / 2  # where the parabola has those slopes
    return left + (right - left) * rising / (rising - falling)


def decide_by_scan(problem: Problem, window: Window) -> Decision:
    result = scan(problem, window, exact=True)
    return Decision(problem.snap(result.rates), result.found)


def period_by_period(problem: Problem, window: Window) -> Array:
    """Roughly the myopic rates [period, band, 1] for a whole window."""
    rates = [scan(problem, window.next(1)).rates]
    while window.periods > 1:
        window = window.after(rates[-1])
        rates.append(scan(problem, window.next(1)).rates)
    return np.concatenate(rates)
