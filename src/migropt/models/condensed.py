"""The condensed model: every measure as its free path plus a response to immigrants.

    measure(t) = free(t) + sum over years s < t and bands b of response(t, s, b) M(s, b)
    M(t, b)    = rate(t, b) population(t), or rate(t, b) population(0) for steady numbers

This is exact for rates of zero or more. It comes from running the full model's own step on one
immigrant for each year and band, so there is no second copy of the demography.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

import numpy as np

from migropt.data.inputs import AGES, Array
from migropt.models.demography import BACKGROUND, FLOWS, Demography, newcomers
from migropt.models.measures import Measures
from migropt.models.trajectory import BY_AGE, Start, Trajectory

_USUAL_MEASURES = ("population", "employment", "labour_force", "working_age", "old")


@dataclass(frozen=True)
class Condensed:
    """Measures in each year of `demography`, from populations [population, origin, sex, age].

    There is one population, unless each has its own vital rates; then there are no bands.
    """

    states: Array
    demography: Demography
    measures: Measures
    elapsed: int = 0  # years of the run that lie before the states
    _known: dict[str, Array] = field(default_factory=dict, repr=False)

    def effects(self, name: str) -> Array:
        """[year, source]: the sources are the populations, then one immigrant by year and band."""
        if name == BACKGROUND:
            is_population = np.arange(self._sources) < len(self.states)
            return np.outer(self.demography.net_background, is_population)
        self.prepare([name] if self._known else [name, *_USUAL_MEASURES])
        return self._known[name]

    def prepare(self, names: Iterable[str]) -> None:
        """Condense these measures in one pass, which costs about the same for one as for many."""
        weights = {name: self._weights(name) for name in names if name not in self._known}
        if not weights:
            return
        origins = max(weight.shape[-3] for weight in weights.values())
        origins = 3 if self.demography.origin_matters else origins
        steps, runs = len(self.demography.survival), self.demography.survival.shape[1:-2]
        by_run = runs if weights.keys() & FLOWS else ()
        stacked = np.zeros((steps + 1, len(weights), *by_run, origins, 2, AGES))
        for index, weight in enumerate(weights.values()):
            stacked[: len(weight), index] = (
                weight[:, None] if weight.ndim == 4 and by_run else weight
            )
        stacked = stacked.reshape(*stacked.shape[:-3], -1)
        if not by_run:
            stacked = np.ascontiguousarray(stacked.swapaxes(1, 2))  # the product is quicker so
        effects = np.zeros((len(weights), steps + 1, self._sources))
        for year, people in enumerate(self._course(origins)):
            flat = people.reshape(len(people), -1)
            effects[:, year, : len(flat)] = (
                np.vecdot(stacked[year], flat) if by_run else flat.dot(stacked[year]).T
            )
        self._known.update(zip(weights, effects, strict=True))

    def by_age(self, every: int) -> Array:
        """[year, age, source], for year 0 and every so many years after."""
        key = f"{BY_AGE} {every}"
        if key not in self._known:
            steps = len(self.demography.survival)
            self._known[key] = effects = np.zeros((steps // every + 1, AGES, self._sources))
            course = self._course(3 if self.demography.origin_matters else 1)
            for effect, people in zip(effects, islice(course, 0, None, every), strict=True):
                effect[:, : len(people)] = people.sum(axis=(1, 2)).T
        return self._known[key]

    @property
    def _sources(self) -> int:
        return len(self.states) + len(self.demography.survival) * len(self.demography.patterns)

    def _weights(self, name: str) -> Array:
        if name in FLOWS:
            return self.demography.flow_weights(name)
        return self.measures.weights(name)[self.elapsed :][: len(self.demography.survival) + 1]

    def _course(self, origins: int) -> Iterator[Array]:
        """Year by year, what has become of each source so far: [source, origin, sex, age]."""
        demography, states = self.demography, self.states
        if origins == 1:
            states = states.sum(axis=1, keepdims=True)
        bands, count = len(demography.patterns), len(states)
        arrived = np.zeros((bands, *states.shape[1:]))
        newcomers(arrived)[...] = demography.patterns
        now, then = np.empty((2, self._sources, *states.shape[1:]))
        now[:count] = states
        for year in range(len(demography.survival)):
            yield now[:count]
            demography.carry(now[:count], year, out=then[:count])
            then[count : count + bands] = arrived
            count += bands
            demography.add_background(then[:count], year, slice(len(states)))
            now, then = then, now
        yield now[:count]


@dataclass(frozen=True)
class Stacked:
    """Condensed models of one shape, side by side: each run of a batch has one of them."""

    models: tuple[Condensed, ...]
    which: Array  # [run]
    _known: dict[str, Array] = field(default_factory=dict, repr=False)

    @property
    def demography(self) -> Demography:
        """The first's, for the numbers of steps and bands that they share."""
        return self.models[0].demography

    def effects(self, name: str) -> Array:
        """[year, source, run]."""
        if name not in self._known:
            by_run = np.stack([self.models[index].effects(name) for index in self.which])
            self._known[name] = np.moveaxis(by_run, 0, -1)
        return self._known[name]


def _applied(effects: Array, sources: Array) -> Array:
    """Effects [year, source], or [year, source, run], of sources [source, trials and runs]."""
    if effects.ndim == 2:
        return effects @ sources
    runs = effects.shape[-1]
    by_run = sources.reshape(len(sources), sources.shape[1] // runs, runs).transpose(2, 0, 1)
    values = effects.transpose(2, 0, 1) @ np.ascontiguousarray(by_run)
    return values.transpose(1, 2, 0).reshape(len(effects), -1)


@dataclass(frozen=True)
class Window:
    """What a planner sees: the coming periods, given all that has happened.

    Arrays carry a last axis of runs, of length one for a single plan.
    """

    model: Condensed | Stacked
    past: Array  # [source, run]: 1, then the immigrants of each year and band so far
    start: Start
    years: int  # of a period
    periods: int
    # People whom `past` does not account for: a measure's forecast [year, run] from a given year.
    others: Callable[[str, int], Array] | None = None
    _free: dict[str, Array] = field(default_factory=dict, repr=False)

    @classmethod
    def opening(
        cls, model: Condensed | Stacked, start: Start, years: int, runs: int = 1
    ) -> "Window":
        periods = len(model.demography.survival) // years
        return cls(model, np.ones((1, runs)), start, years, periods)

    @classmethod
    def from_forecast(
        cls, model: Condensed, forecast: Condensed, start: Start, years: int
    ) -> "Window":
        """A run for each population of a forecast. Only immigrants yet to come follow `model`."""
        nobody = np.zeros(
            (1 + start.elapsed * len(model.demography.patterns), len(forecast.states))
        )
        periods = len(forecast.demography.survival) // years
        return cls(
            model,
            nobody,
            start,
            years,
            periods,
            lambda name, year: forecast.effects(name)[year - forecast.elapsed :],
        )

    @property
    def bands(self) -> int:
        return len(self.model.demography.patterns)

    @property
    def runs(self) -> int:
        return self.past.shape[1]

    @property
    def first_period(self) -> int:
        return self.start.elapsed // self.years + 1

    def next(self, periods: int) -> "Window":
        """The first so many periods of this window."""
        return replace(self, periods=min(periods, self.periods), _free={})

    def whole(self, periods: int) -> "Window":
        """From the same start, over so many periods of the model."""
        return replace(self, periods=periods, _free={})

    def for_runs(self, runs: Any) -> "Window":
        others = self.others
        some = None if others is None else lambda name, year: others(name, year)[:, runs]
        model = self.model
        if isinstance(model, Stacked):
            model = Stacked(model.models, model.which[runs])
        return replace(
            self,
            model=model,
            past=self.past[:, runs],
            start=self.start.for_runs(runs),
            others=some,
            _free={},
        )

    def _rows(self, name: str) -> Array:
        return self.model.effects(name)[self.start.elapsed :][: self.periods * self.years + 1]

    def free(self, name: str) -> Array:
        """A measure [year, run] if nobody else were to arrive."""
        if name not in self._free:
            self._free[name] = values = _applied(self._rows(name)[:, : len(self.past)], self.past)
            if self.others:
                values += self.others(name, self.start.elapsed)[: len(values)]
        return self._free[name]

    def response(self, name: str) -> Array:
        """The effect [year, source] of one immigrant in each coming year and band."""
        return self._rows(name)[:, len(self.past) :][:, : self.periods * self.years * self.bands]

    def run(self, rates: Array) -> Trajectory:
        """Simulate decisions [period, band, *trials, run], in per cent, from the window's start."""
        alike = rates.shape[-1] == 1 and self.runs > 2 * len(self.past)
        if (
            alike
            and isinstance(self.model, Condensed)
            and not self.others
            and not self.start.by_people
        ):
            return self._run_alike(rates)
        rates = np.broadcast_to(rates, (*rates.shape[:-1], self.runs))
        years, shape = len(rates) * self.years, rates.shape[2:]
        spread = (slice(None), *[None] * (len(shape) - 1))
        if self.start.by_people:
            arrivals = (rates * (self.start.base("population") / 100)).repeat(self.years, axis=0)
        else:
            arrivals = self._admit(rates, self.free("population")[spread])
        sources = arrivals.reshape(years * self.bands, -1)

        def measure(name: str, every: int) -> Array:
            if name == BY_AGE:
                return self._by_age(sources, every)
            rows = slice(0, years + 1, every)
            values = _applied(self.response(name)[rows, : len(sources)], sources).reshape(
                -1, *shape
            )
            values += self.free(name)[rows][spread]
            return values

        steady = None if self.start.by_people else rates
        return Trajectory(self.years, self.start, steady, lambda: arrivals, measure)

    def _admit(self, rates: Array, free: Array) -> Array:
        """Each year's arrivals [year, band, *trials, run], as shares of last year's population."""
        shape, bands, response = rates.shape[2:], self.bands, self.response("population")
        arrivals = np.empty((len(rates) * self.years, bands, *shape))
        sources = arrivals.reshape(len(arrivals) * bands, -1)
        for period, fractions in enumerate(rates / 100):
            first = period * self.years
            rows, done = slice(first, first + self.years), first * bands
            population = _applied(response[rows, :done], sources[:done]).reshape(-1, *shape)
            population += free[rows]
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

    def _by_age(self, arrivals: Array, every: int) -> Array:
        """[year, age, run], for arrivals [source, run]."""
        assert isinstance(self.model, Condensed)
        sources = np.concatenate([self.past, arrivals])
        first, count = self.start.elapsed // every, len(arrivals) // self.bands // every + 1
        return self.model.by_age(every)[first : first + count, :, : len(sources)] @ sources

    def _run_alike(self, rates: Array) -> Trajectory:
        """At rates that all runs share, a path is linear in the past: simulate each source once."""
        each = replace(self, past=np.eye(len(self.past)), _free={}).run(rates)

        def combined(by_source: Array) -> Array:
            flat = by_source.reshape(-1, len(self.past)) @ self.past
            return flat.reshape(*by_source.shape[:-1], self.runs)

        return Trajectory(
            self.years,
            self.start,
            np.broadcast_to(rates, (*rates.shape[:-1], self.runs)),
            lambda: combined(each.arrivals),
            lambda name, every: combined(each.measure(name, every)),
        )

    def after(self, rates: Array) -> "Window":
        """What is left of the window once rates [period, band, run] have been applied."""
        path = self.next(len(rates)).run(rates)
        past = np.concatenate([self.past, path.arrivals.reshape(-1, self.runs)])
        return replace(
            self, past=past, start=path.after(), periods=self.periods - len(rates), _free={}
        )
