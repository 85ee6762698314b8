"""The condensed model: every measure as its path without immigrants plus a response to them.

    measure(t) = free(t) + sum over years s <= t and bands b of response(t, s, b) M(s, b)

This is exact for numbers of zero or more. It comes from running the full model's own step on one
immigrant for each year and band, so there is no second copy of the demography.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from migropt.data.inputs import Array
from migropt.models.demography import BACKGROUND, FLOWS, Demography
from migropt.models.measures import Measures
from migropt.models.trajectory import BY_AGE

_USUAL_MEASURES = ("population", "employment", "labour_force", "working_age", "old")


@dataclass(frozen=True)
class Condensed:
    """Measures in each year of `demography`, from populations [population, group, sex, age].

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
        groups = max(self.demography.rows, *(weight.shape[-3] for weight in weights.values()))
        steps, runs = len(self.demography.survival), self.demography.survival.shape[1:-2]
        by_run = runs if weights.keys() & FLOWS else ()
        stacked = np.zeros((steps + 1, len(weights), *by_run, groups, *self.states.shape[-2:]))
        for index, weight in enumerate(weights.values()):
            stacked[: len(weight), index] = (
                weight[:, None] if weight.ndim == 4 and by_run else weight
            )
        stacked = stacked.reshape(*stacked.shape[:-3], -1)
        if not by_run:
            stacked = np.ascontiguousarray(stacked.swapaxes(1, 2))  # the product is quicker so
        effects = np.zeros((len(weights), steps + 1, self._sources))
        for year, people in enumerate(self._course(groups)):
            flat = people.reshape(len(people), -1)
            effects[:, year, : len(flat)] = (
                np.vecdot(stacked[year], flat) if by_run else flat.dot(stacked[year]).T
            )
        self._known.update(zip(weights, effects, strict=True))

    def by_age(self, years: tuple[int, ...]) -> Array:
        """[year, age, source], for these years."""
        key = f"{BY_AGE} {years}"
        if key not in self._known:
            effects = np.zeros((len(years), self.states.shape[-1], self._sources))
            for year, people in zip(
                range(years[-1] + 1), self._course(self.demography.rows), strict=False
            ):
                if year in years:
                    effects[years.index(year), :, : len(people)] = people.sum(axis=(1, 2)).T
            self._known[key] = effects
        return self._known[key]

    @property
    def _sources(self) -> int:
        return len(self.states) + len(self.demography.survival) * len(self.demography.patterns)

    def _weights(self, name: str) -> Array:
        if name in FLOWS:
            return self.demography.flow_weights(name)
        return self.measures.weights(name)[self.elapsed :][: len(self.demography.survival) + 1]

    def _course(self, groups: int) -> Iterator[Array]:
        """Year by year, what has become of each source so far: [source, group, sex, age]."""
        demography, states = self.demography, self.states
        if groups == 1:
            states = states.sum(axis=1, keepdims=True)
        bands, count = len(demography.patterns), len(states)
        arrived = demography.arriving(groups)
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

    def for_runs(self, runs: Any) -> "Stacked":
        return Stacked(self.models, self.which[runs])

    def effects(self, name: str) -> Array:
        """[year, source, run]."""
        if name not in self._known:
            by_run = np.stack([self.models[index].effects(name) for index in self.which])
            self._known[name] = np.moveaxis(by_run, 0, -1)
        return self._known[name]
