"""What a planner sees: the coming periods in the condensed model, given all that has happened."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np

from migropt.data.inputs import Array
from migropt.models.condensed import Condensed, Stacked
from migropt.models.periods import Periods
from migropt.models.trajectory import BY_AGE, Start, Trajectory


@dataclass(frozen=True)
class Window:
    """Arrays carry a last axis of runs, of length one for a single plan."""

    model: Condensed | Stacked
    past: Array  # [source, run]: 1, then the immigrants of each year and band so far
    start: Start
    periods: Periods
    moves: tuple[int, ...] = ()  # [period]: the number of the decision that each period takes
    # People whom `past` does not account for: a measure's forecast [year, run] from a given year.
    others: Callable[[str, int], Array] | None = None
    _free: dict[str, Array] = field(default_factory=dict, repr=False)

    @property
    def bands(self) -> int:
        return len(self.model.demography.patterns)

    @property
    def runs(self) -> int:
        return self.past.shape[1]

    def over(self, periods: Periods, moves: tuple[int, ...] = ()) -> "Window":
        """From the same start, over other periods."""
        return replace(self, periods=periods, moves=moves, _free={})

    def head(self, count: int) -> "Window":
        return self.over(self.periods.head(count), self.moves[:count])

    def for_runs(self, runs: Any) -> "Window":
        others, model = self.others, self.model
        return replace(
            self,
            model=model.for_runs(runs) if isinstance(model, Stacked) else model,
            past=self.past[:, runs],
            start=self.start.for_runs(runs),
            others=None if others is None else lambda name, year: others(name, year)[:, runs],
            _free={},
        )

    def _rows(self, name: str) -> Array:
        return self.model.effects(name)[self.periods.first : self.periods.last + 1]

    def free(self, name: str) -> Array:
        """A measure [year, run] if nobody else were to arrive."""
        if name not in self._free:
            self._free[name] = values = _applied(self._rows(name)[:, : len(self.past)], self.past)
            if self.others:
                values += self.others(name, self.periods.first)[: len(values)]
        return self._free[name]

    def response(self, name: str) -> Array:
        """The effect [year, source] of one immigrant in each coming year and band."""
        return self._rows(name)[:, len(self.past) :][:, : self.periods.years * self.bands]

    def run(self, rates: Array) -> Trajectory:
        """Simulate decisions [period, band, *trials, run], in per cent, from the window's start."""
        periods, control = self.periods.head(len(rates)), self.start.control
        alike = rates.shape[-1] == 1 and self.runs > 2 * len(self.past) and not self.others
        if alike and control.follows_population and isinstance(self.model, Condensed):
            return self._run_alike(rates)
        rates = np.broadcast_to(rates, (*rates.shape[:-1], self.runs))
        shape = rates.shape[2:]
        spread = (slice(None), *[None] * (len(shape) - 1))
        if control.follows_population:
            arrivals = self._admit(rates, periods, self.free("population")[spread])
        else:
            arrivals = control.immigrants(rates, None, self.start.base("population"))
            arrivals = arrivals.repeat(periods.lengths, axis=0)
        sources = arrivals.reshape(periods.years * self.bands, -1)

        def measure(name: str, at: Periods) -> Array:
            if name == BY_AGE:
                assert isinstance(self.model, Condensed)
                everyone = np.concatenate([self.past, sources])
                return self.model.by_age(at.edges)[..., : len(everyone)] @ everyone
            values = _applied(self.response(name)[at.rows, : len(sources)], sources)
            values = values.reshape(-1, *shape)
            values += self.free(name)[at.rows][spread]
            return values

        steady = rates if control.follows_population else None
        return Trajectory(periods, self.start, steady, lambda: arrivals, measure)

    def _admit(self, rates: Array, periods: Periods, free: Array) -> Array:
        """Each year's arrivals [year, band, *trials, run], as shares of last year's population."""
        shape, bands, response = rates.shape[2:], self.bands, self.response("population")
        arrivals = np.empty((periods.years, bands, *shape))
        sources = arrivals.reshape(len(arrivals) * bands, -1)
        spans = pairwise(periods.offsets.tolist())
        for (first, last), fractions in zip(spans, rates / 100, strict=True):
            done = first * bands
            population = _applied(response[first:last, :done], sources[:done]).reshape(-1, *shape)
            population += free[first:last]
            for year, people in enumerate(population, first):
                if year > first:
                    recent = slice(done, year * bands)
                    if response.ndim == 2:
                        people += response[year, recent].dot(sources[recent]).reshape(shape)
                    else:
                        by_run = sources[recent].reshape(-1, *shape)
                        people += np.einsum("sr,s...r->...r", response[year, recent], by_run)
                np.multiply(fractions, people, out=arrivals[year])
        return arrivals

    def _run_alike(self, rates: Array) -> Trajectory:
        """At rates that all runs share, a path is linear in the past: simulate each source once."""
        each = replace(self, past=np.eye(len(self.past)), _free={}).run(rates)

        def combined(by_source: Array) -> Array:
            flat = by_source.reshape(-1, len(self.past)) @ self.past
            return flat.reshape(*by_source.shape[:-1], self.runs)

        return Trajectory(
            each.periods,
            self.start,
            np.broadcast_to(rates, (*rates.shape[:-1], self.runs)),
            lambda: combined(each.arrivals),
            lambda name, at: combined(each.measure(name, at)),
        )

    def after(self, rates: Array) -> "Window":
        """What is left of the window once rates [period, band, run] have been applied."""
        path = self.head(len(rates)).run(rates)
        past = np.concatenate([self.past, path.arrivals.reshape(-1, self.runs)])
        left = self.over(self.periods.after(len(rates)), self.moves[len(rates) :])
        return replace(left, past=past, start=path.after())


def _applied(effects: Array, sources: Array) -> Array:
    """Effects [year, source], or [year, source, run], of sources [source, trials and runs]."""
    if effects.ndim == 2:
        return effects @ sources
    runs = effects.shape[-1]
    by_run = sources.reshape(len(sources), sources.shape[1] // runs, runs).transpose(2, 0, 1)
    values = effects.transpose(2, 0, 1) @ np.ascontiguousarray(by_run)
    return values.transpose(1, 2, 0).reshape(len(effects), -1)
