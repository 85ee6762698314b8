"""Deciding one rate for thousands of runs at once, without Ipopt.

Formulas are smooth in the rate, so a few simulations at Chebyshev points give them on a whole
segment of rates. Kinks and conditions are applied after interpolating, and so stay sharp. Every
local peak is narrowed by golden section. The best is then certified on the model itself: it must
meet the conditions, and beat the rates just below and above it. A run that cannot be certified is
marked as not found, for the caller to hand to Ipopt.
"""

import itertools
from functools import cache

import numpy as np

from migropt.control.problem import FAILING, Decision, Judge, Problem, peaks
from migropt.criteria.conditions import MET
from migropt.data.inputs import Array
from migropt.models.condensed import Window

CERTIFIED_WITHIN = 2e-5  # points of the rate

# The first segment holds nearly every optimum. The rest are searched only if their ends give cause.
_EDGES = np.array([0.0, 2, 7, 25, 100])[:, None]
_NODES = -np.cos(np.linspace(0, np.pi, 8))
_TO_POWERS = np.linalg.inv(np.vander(_NODES, increasing=True))
_GRID = np.linspace(-1, 1, 13)
_POWERS_ON_GRID = np.vander(_GRID, len(_NODES), increasing=True)
_GOLDEN = (np.sqrt(5) - 1) / 2
_NARROWINGS, _NARROWINGS_TO_A_LEVEL = 29, 40  # to within 3e-7 and 2e-9 points
_RIVALS = 3


@cache
def _keep_work_arrays() -> None:
    """Freeing one large block teaches glibc to keep such blocks.

    Without this, it hands every work array back to the system, and page faults take a third of the
    time.
    """
    np.empty(30_000_000, np.uint8)


def decide_by_batch(problem: Problem, window: Window, polish: bool = False) -> Decision:
    """With `polish` every run is searched again on a narrow segment, needed or not."""
    _keep_work_arrays()
    judge = Judge(problem, window)
    low, high = (np.broadcast_to(bound, window.runs) for bound in problem.bounds)
    edges = np.minimum(
        problem.bounds[0] + _EDGES, problem.bounds[1]
    )  # one column, if runs share them
    readings = judge.observe(
        judge.spread(np.vstack([_place(_NODES[:, None], *edges[:2]), edges[2:]]))
    )
    rate, merit, sure = _search(judge, readings[:, :, : len(_NODES)], *edges[:2])

    edges = np.broadcast_to(edges, (len(edges), window.runs))

    def narrowed(flags: Array) -> tuple[Array, Judge]:
        runs = np.flatnonzero(flags)
        return runs, Judge(problem.for_runs(runs), window.for_runs(runs))

    ends = judge.merit(readings[:, :, len(_NODES) - 2 :])
    further = (np.diff(ends, axis=0) > 0).any(axis=0) | (merit < FAILING)
    for left, right in itertools.pairwise(edges):
        if (wanted := further & (left < right)).any():
            runs, some = narrowed(wanted)
            other, its_merit, its_sure = _fit_and_search(some, left[runs], right[runs])
            better = its_merit > merit[runs]
            rate[runs[better]], merit[runs[better]] = other[better], its_merit[better]
            sure[runs] &= its_sure

    best, met = _certify(judge, rate, low, high)
    best &= not polish
    for width in (0.15, 0.003):  # a narrower segment interpolates more exactly
        if (again := ~best | (~met & (merit > FAILING))).any():
            runs, some = narrowed(again)
            reach = width * np.maximum(rate[runs], 1)
            around = (
                np.maximum(rate[runs] - reach, low[runs]),
                np.minimum(rate[runs] + reach, high[runs]),
            )
            rate[runs] = _fit_and_search(some, *around)[0]
            best[runs], met[runs] = _certify(some, rate[runs], low[runs], high[runs])
    rates = problem.snap(judge.spread(rate[None])[:, :, 0])
    return Decision(rates, sure & best & met, closest=sure & best & (met | (merit < FAILING)))


def _place(position: Array, left: Array, right: Array) -> Array:
    """From a position between -1 and 1 to a rate in a segment."""
    return left + (position + 1) / 2 * (right - left)


def _fit_and_search(judge: Judge, left: Array, right: Array) -> tuple[Array, Array, Array]:
    readings = judge.observe(judge.spread(_place(_NODES[:, None], left, right)))
    return _search(judge, readings, left, right)


def _search(judge: Judge, readings: Array, left: Array, right: Array) -> tuple[Array, Array, Array]:
    """Each run's best rate in a segment, its merit, and whether every peak was looked at."""
    # Interpolating the change from the first node keeps a constant exactly constant.
    from_first = readings - readings[:, :, :1]
    powers = _TO_POWERS @ from_first
    powers[:, :, 0] += readings[:, :, 0]
    on_grid = judge.merit(_POWERS_ON_GRID @ powers)
    runs = np.arange(on_grid.shape[1])
    rivals = np.where(peaks(on_grid), on_grid, -np.inf)
    position, merit = _GRID[on_grid.argmax(axis=0)], on_grid.max(axis=0)
    for _ in range(_RIVALS):
        top = rivals.argmax(axis=0)
        exists = rivals[top, runs] > -np.inf
        if not exists.any():
            break
        rivals[top, runs] = -np.inf
        found, its_merit = _golden(judge, powers, *_GRID.take([top - 1, top + 1], mode="clip"))
        better = exists & ((its_merit > merit) | ((its_merit == merit) & (found < position)))
        position, merit = np.where(better, found, position), np.where(better, its_merit, merit)
    return _place(position, left, right), merit, rivals.max(axis=0) == -np.inf


def _golden(judge: Judge, powers: Array, low: Array, high: Array) -> tuple[Array, Array]:
    """The best position between `low` and `high`, the lower one on a tie, and its merit."""
    basis = np.ones((len(_NODES), len(low)))

    def merit_at(position: Array) -> Array:
        for power in range(1, len(basis)):
            np.multiply(basis[power - 1], position, out=basis[power])
        return judge.merit(np.einsum("fpkr,kr->fpr", powers, basis)[:, :, None])[0]

    # `best` lies between `near` and `far`, and each probe goes into the longer part.
    near, far = low, high
    best = near + (1 - _GOLDEN) * (far - near)
    merit = merit_at(best)
    for _ in range(_NARROWINGS_TO_A_LEVEL if judge.has_conditions else _NARROWINGS):
        probe = best + (1 - _GOLDEN) * (far - best)
        its_merit = merit_at(probe)
        better = np.where(probe < best, its_merit >= merit, its_merit > merit)
        near, far = np.where(better, best, probe), np.where(better, far, near)
        best, merit = np.where(better, probe, best), np.where(better, its_merit, merit)
    return best, merit


def _certify(judge: Judge, rate: Array, low: Array, high: Array) -> tuple[Array, Array]:
    """Whether each rate is a peak of the model itself, and whether it meets the conditions."""
    trials = np.clip(rate + np.array([[-CERTIFIED_WITHIN], [0], [CERTIFIED_WITHIN]]), low, high)
    readings = judge.observe(judge.spread(trials))
    below, at, above = judge.merit(readings, MET / 10)
    on_floor, on_cap = trials[0] == low, trials[2] == high
    best = ((at > below) | on_floor) & ((at >= above) | on_cap)
    return best, judge.shortfalls(readings)[:, 1].max(axis=0) <= MET / 10
