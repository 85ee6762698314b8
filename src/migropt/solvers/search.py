"""The search for the best single rate of a window, for one run or for thousands at once.

1. Look at a grid of rates, and bracket each of its peaks.
2. Refine a bracket. Formulas are smooth in the rate, so a few simulations at Chebyshev points give
   them on all of it. Kinks and conditions are applied after interpolating, and so stay sharp.
3. Certify the best on the model itself: it must beat the rates just below and above it. If it does
   not, refine a narrower bracket around it.

Many runs at once skip the grid, where they can: nearly every optimum lies in one wide bracket.
The search also tells Ipopt where to start, since more immigration does not always help.
"""

from dataclasses import dataclass, field
from functools import cache

import numpy as np

from migropt.budget import Budget
from migropt.control.problem import Problem
from migropt.data.inputs import Array
from migropt.models.window import Window
from migropt.solvers.decision import Decision
from migropt.solvers.ranking import Ranking, beats, best, is_feasible, peaks
from migropt.tolerances import CERTIFIED, MET, NARROWED, NARROWED_TO_A_LEVEL

# Points above the least rate that is allowed.
_GRID = np.r_[np.linspace(0, 3, 61), np.geomspace(3, 100, 40)[1:], np.geomspace(100, 1e4, 20)[1:]]
_WIDE, _BEYOND = 2.0, np.array([7.0, 25, 100])  # the wide bracket, and probes past it
_NODES = -np.cos(np.linspace(0, np.pi, 8))
_TO_POWERS = np.linalg.inv(np.vander(_NODES, increasing=True))
_ACROSS = np.linspace(-1, 1, 13)  # positions at which a bracket is looked at for peaks
_POWERS_ACROSS = np.vander(_ACROSS, len(_NODES), increasing=True)
_RIVALS = 5  # peaks that are refined
_FEW = 8  # runs, up to which NumPy's overhead counts for more than the number of trials


@dataclass(frozen=True)
class Search:
    budget: Budget = field(default_factory=Budget)
    nearest: bool = True  # it always comes as near as it can
    name = "batch"

    def decide(self, problem: Problem, window: Window) -> Decision:
        self.budget.spend(2 + window.periods.years / 25)
        return search(problem, window)[0]


@dataclass
class _Found:
    """Arrays have a last axis of runs."""

    rate: Array
    rank: Array
    bracket: Array  # [low and high]: it holds the rate, and no other peak of the grid
    certain: Array

    def take(self, runs: Array, other: "_Found", where: Array) -> None:
        """Those of another's results, for these runs, that are `where`."""
        for name, values in vars(other).items():
            getattr(self, name)[..., runs[where]] = values[..., where]


def search(problem: Problem, window: Window, approximate: bool = False) -> tuple[Decision, Array]:
    """The best steady rates, and their brackets. For one run, `approximate` gives a rate nearby."""
    ranking, bounds = Ranking(problem, window), problem.bounds(window)
    if window.runs <= _FEW:
        found = _on_the_grid(ranking, *bounds, approximate)
    else:
        found = _in_the_wide_bracket(ranking, *bounds)
        if len(runs := np.flatnonzero(~found.certain)):
            some = ranking.for_runs(runs)
            again = _on_the_grid(some, *some.problem.bounds(some.window))
            found.take(runs, again, np.ones(len(runs), bool))
    rates = problem.snap(window, ranking.steady(found.rate[None])[:, :, 0])
    return Decision(rates, is_feasible(found.rank), found.certain), found.bracket


def _on_the_grid(ranking: Ranking, low: Array, high: Array, approximate: bool = False) -> _Found:
    runs, ceiling = np.arange(ranking.window.runs), ranking.problem.system.control.ceiling
    points = _GRID[ceiling * 1.001 >= _GRID][:: 1 if len(runs) <= _FEW else -3]
    grid = np.minimum(low + np.unique([0, *points])[:, None], high)
    rank = ranking.rank(ranking.read(ranking.steady(grid)))
    grid, rivals = np.broadcast_to(grid, rank.shape[1:]), peaks(rank)
    found = None
    for _ in range(_RIVALS):
        which = np.flatnonzero(rivals.any(axis=0))
        top = best(rank, rivals)[which]
        rivals[top, which] = False
        bracket = grid[np.clip([top - 1, top + 1], 0, len(grid) - 1), which]
        if approximate and not found and not rivals.any() and is_feasible(rank[:, top, runs]).all():
            rate = _between(grid[:, 0], rank[..., 0], top[0])
            return _Found(np.array([rate]), rank[:, top, runs], bracket, np.zeros(1, bool))
        rival = _refined(ranking.for_runs(which), bracket)
        if found:
            found.take(which, rival, beats(rival.rank, found.rank[:, which]))
        found = found or rival
        if not rivals.any():
            break
    assert found
    found.certain &= ~rivals.any(axis=0)
    return found


def _between(grid: Array, rank: Array, top: int) -> float:
    """A peak of the grid or, without conditions, the top of a parabola through its neighbours."""
    if len(rank) > 1 or not 0 < top < len(grid) - 1:
        return float(grid[top])
    points = grid[top - 1 : top + 2]
    rising, falling = np.diff(rank[0, top - 1 : top + 2]) / np.diff(points)
    left, right = (points[:-1] + points[1:]) / 2  # where the parabola has those slopes
    return float(left + (right - left) * rising / (rising - falling))


def _in_the_wide_bracket(ranking: Ranking, low: Array, high: Array) -> _Found:
    """It is certain only where the probes beyond that bracket give no cause to look there."""
    _keep_work_arrays()
    edges = np.minimum(
        low + np.r_[0, _WIDE, _BEYOND][:, None], high
    )  # one column, if they share it
    readings = ranking.read(ranking.steady(np.vstack([_place(_NODES[:, None], edges), edges[2:]])))
    bracket = np.array(np.broadcast_to(edges[:2], (2, ranking.window.runs)))
    found = _refined(ranking, bracket, readings[:, : len(_NODES)])
    ends = ranking.rank(readings[:, len(_NODES) - 2 :])
    rising = beats(ends[:, 1:], ends[:, :-1]).any(axis=0) | ~is_feasible(found.rank)
    found.certain &= ~rising | (edges[1] == edges[-1])
    return found


def _refined(ranking: Ranking, bracket: Array, readings: Array | None = None) -> _Found:
    """`readings` are those at the bracket's nodes, if they are at hand."""
    found = _certified(ranking, bracket, readings)
    for share in (0.05, 0.002):  # a narrower bracket interpolates more exactly
        if len(runs := np.flatnonzero(~found.certain)):
            reach = share * (bracket[1] - bracket[0])[runs]
            narrower = np.clip(found.rate[runs] + [-reach, reach], *bracket[:, runs])
            again = _certified(ranking.for_runs(runs), narrower)
            found.take(runs, again, again.certain | beats(again.rank, found.rank[:, runs]))
    found.bracket = bracket
    return found


def _certified(ranking: Ranking, bracket: Array, readings: Array | None = None) -> _Found:
    if readings is None:
        readings = ranking.read(ranking.steady(_place(_NODES[:, None], bracket)))
    rate = _place(_best_position(ranking, readings, np.ptp(bracket, axis=0).max()), bracket)
    low, high = ranking.problem.bounds(ranking.window)
    trials = np.minimum(np.maximum(rate + np.array([[-CERTIFIED], [0], [CERTIFIED]]), low), high)
    ranks = ranking.rank(ranking.read(ranking.steady(trials)), MET / 10)
    below, at, above = ranks.swapaxes(0, 1)
    certain = (beats(at, below) | (trials[0] <= low)) & (~beats(above, at) | (trials[2] >= high))
    return _Found(rate, at.copy(), bracket.copy(), certain)


def _place(position: Array, bracket: Array) -> Array:
    """From a position between -1 and 1 to a rate in a bracket."""
    return bracket[0] + (position + 1) / 2 * (bracket[1] - bracket[0])


def _best_position(ranking: Ranking, readings: Array, width: float) -> Array:
    """[run], on the polynomials through readings [row, node, run]."""
    # Interpolating the change from the first node keeps a constant exactly constant.
    powers = _TO_POWERS @ (readings - readings[:, :1])
    powers[:, 0] += readings[:, 0]
    across = ranking.rank(_POWERS_ACROSS @ powers)
    runs, rivals = np.arange(across.shape[-1]), peaks(across)
    position, rank = np.zeros(len(runs)), np.full_like(across[:, 0], -np.inf)
    while rivals.any():
        top, exists = rivals.argmax(axis=0), rivals.any(axis=0)
        rivals[top, runs] = False
        its_position, its_rank = _narrowed(
            ranking, powers, _ACROSS[top], across[:, top, runs], width
        )
        better = exists & beats(its_rank, rank)
        position, rank = np.where(better, its_position, position), np.where(better, its_rank, rank)
    return position


def _narrowed(
    ranking: Ranking, powers: Array, position: Array, rank: Array, width: float
) -> tuple[Array, Array]:
    """Probe on both sides of the best position so far, ever nearer to it."""
    runs, reach = np.arange(len(position)), _ACROSS[1] - _ACROSS[0]
    parts = 32 if len(runs) <= _FEW else 2
    sides = np.r_[1 - parts : 0, 1:parts][:, None] / parts
    basis = np.ones((len(sides), len(_NODES), len(runs)))
    while reach * width / 2 > (NARROWED_TO_A_LEVEL if ranking.has_conditions else NARROWED):
        probes = np.clip(position + reach * sides, -1, 1)
        for power in range(1, len(_NODES)):
            np.multiply(basis[:, power - 1], probes, out=basis[:, power])
        ranks = ranking.rank(np.einsum("fkr,tkr->tfr", powers, basis).swapaxes(0, 1))
        ranks = np.insert(ranks, parts - 1, rank, axis=1)  # in order, so that the lowest wins a tie
        top = best(ranks)
        position = np.clip(position + reach * (top + 1 - parts) / parts, -1, 1)
        rank = ranks[:, top, runs]
        reach /= parts
    return position, rank


@cache
def _keep_work_arrays() -> None:
    """Freeing one large block teaches glibc to keep such blocks.

    Without this, it hands every work array back to the system, and page faults take a third of the
    time.
    """
    np.empty(30_000_000, np.uint8)
