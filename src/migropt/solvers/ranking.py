"""Which candidate is better: by the limits' shortfall, then the targets', then the criterion.

A rank is an array [key, trial, run] of those three, each signed so that more is better. Without
conditions it has the criterion alone.
"""

import numpy as np

from migropt.control.problem import Problem
from migropt.data.inputs import Array
from migropt.models.window import Window
from migropt.tolerances import ON_THE_LEVEL


class Ranking:
    """It works in two steps, so that a search can interpolate between them.

    `read` gives the smooth formulas as readings [row, trial, run], and `rank` adds the kinks.
    """

    def __init__(self, problem: Problem, window: Window) -> None:
        self.problem, self.window = problem, window
        periods, terms = window.periods, problem.criterion.terms
        weights = problem.criterion.weights(periods)
        self._weights = [weights * term.weight for term in terms]
        self._size = len(terms) * len(periods)
        self._conditions = []
        for condition in problem.conditions:
            if (applies := condition.applies(periods)).any():
                levels = np.tile(condition.levels(periods)[applies], (len(condition.formulas), 1))
                rows = slice(self._size, self._size + len(levels))
                self._conditions.append((condition, applies, rows, levels[:, None]))
                self._size = rows.stop

    @property
    def has_conditions(self) -> bool:
        return bool(self._conditions)

    def for_runs(self, runs: Array) -> "Ranking":
        if len(runs) == self.window.runs:
            return self
        return Ranking(self.problem.for_runs(runs), self.window.for_runs(runs))

    def steady(self, rates: Array) -> Array:
        """One rate [trial, run] as rates [period, band, trial, run]."""
        by_band = self.problem.middle_mix[:, None, None] * rates
        return np.broadcast_to(by_band, (len(self.window.periods), *by_band.shape))

    def read(self, rates: Array) -> Array:
        """Readings for rates [period, band, trial, run]."""
        path, count = self.window.run(rates), len(rates)
        readings = np.empty((self._size, rates.shape[2], self.window.runs))
        for index, term in enumerate(self.problem.criterion.terms):
            readings[index * count : (index + 1) * count] = term.formula(path)
        for condition, applies, rows, _ in self._conditions:
            values = condition.values(path)[:, applies]
            readings[rows] = values.reshape(-1, *values.shape[2:])
        return readings

    def score(self, readings: Array) -> Array:
        """The criterion [trial, run]."""
        total, count = np.zeros(readings.shape[1:]), len(self.window.periods)
        for index, term in enumerate(self.problem.criterion.terms):
            amounts = term.amount(readings[index * count : (index + 1) * count])
            total += np.einsum("pr,ptr->tr", self._weights[index], amounts)
        return total

    def shortfalls(self, readings: Array) -> Array:
        """The worst shortfall [limits and targets, trial, run]; zero if there is none."""
        worst = np.zeros((2, *readings.shape[1:]))
        for condition, _, rows, levels in self._conditions:
            gaps = (condition.sense * (levels - readings[rows])).max(axis=0) / condition.scale
            kind = worst[int(condition.is_target)]
            np.maximum(kind, gaps, out=kind)
        return worst

    def rank(self, readings: Array, tolerance: float = ON_THE_LEVEL) -> Array:
        score = self.score(readings)[None]
        if not self._conditions:
            return score
        shortfalls = self.shortfalls(readings)
        return np.concatenate([np.where(shortfalls > tolerance, -shortfalls, 0), score])


def is_feasible(rank: Array) -> Array:
    return np.asarray(~rank[:-1].any(axis=0))


def beats(rank: Array, other: Array) -> Array:
    better = rank[-1] > other[-1]
    for key, its_key in zip(rank[-2::-1], other[-2::-1], strict=True):
        better = np.where(key == its_key, better, key > its_key)
    return better


def best(rank: Array, among: Array | None = None) -> Array:
    """[run]: the position of the best trial, of those `among` [trial, run]; on a tie, the first."""
    for key in rank:
        key = key if among is None else np.where(among, key, -np.inf)
        among = key == key.max(axis=0)
    return np.argmax(among, axis=0)  # type: ignore[arg-type]


def peaks(rank: Array) -> Array:
    """Where successive trials [trial, run] have a local best; on a plateau, its first."""
    rising, edge = beats(rank[:, 1:], rank[:, :-1]), np.ones((1, rank.shape[-1]), bool)
    return np.concatenate([edge, rising]) & np.concatenate([~rising, edge])
