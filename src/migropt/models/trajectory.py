"""The course of a run, read period by period."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from migropt.data.inputs import Array
from migropt.models.admission import Control
from migropt.models.economy import Economy, produce
from migropt.models.periods import Periods
from migropt.models.quantities import Quantity, of_runs, with_runs

BY_AGE = "by age"  # the name of a series [year, age, *runs] of everyone


class Period(Protocol):
    """What an indicator can read about a period.

    `name` is a measure (in persons), "capital" or "output". In a simulation the values are arrays
    over periods and runs; in the Pyomo program they are variables of one period.
    """

    @property
    def years(self) -> Quantity:
        """The period's length."""

    @property
    def rate(self) -> Quantity:
        """Immigration, in per cent of last year's population; the mean, if it varies."""

    @property
    def previous_rate(self) -> Quantity: ...

    @property
    def earlier_immigrants(self) -> Quantity:
        """All who arrived between the start of the run and the start of the period."""

    def end(self, name: str) -> Quantity: ...

    def begin(self, name: str) -> Quantity: ...

    def base(self, name: str) -> Quantity:
        """The value at the start of the run."""

    def during(self, name: str) -> Quantity:
        """All of the period's "births", "deaths" or "emigrants"."""

    def immigrants(self, band: int | None = None) -> Quantity:
        """All who arrive in the period, or those of one age band."""


@dataclass(frozen=True)
class Start:
    """What a path takes over from the years before it. Values may be arrays over runs."""

    elapsed: int  # years since the start of the run
    capital: Quantity
    rate: Quantity
    immigrants: Quantity
    base: Callable[[str], Quantity]
    economy: Economy
    control: Control
    drift: tuple[float, ...] | None = None  # as a `System` has it

    def productivity(self, years: Quantity) -> Quantity:
        """alpha, so many years on. It starts at the level that gives the base year's output."""
        base, economy = self.base, self.economy
        level = base("output") / produce(1, base("capital"), base("employment"), economy)
        if self.drift:
            level = level * np.take(self.drift, self.elapsed + years)
        return level * (1 + economy.tech_growth) ** (self.elapsed + years)

    def for_runs(self, runs: Quantity) -> "Start":
        economy = with_runs(self.economy, runs)
        return with_runs(
            self, runs, base=lambda name: of_runs(self.base(name), runs), economy=economy
        )


@dataclass(frozen=True)
class Trajectory:
    """A simulated `Period` for all periods at once: arrays are [period or year, *runs]."""

    periods: Periods
    start: Start
    steady_rates: Array | None  # [period, band, *runs], if each holds for a whole period
    count_arrivals: Callable[[], Array]
    measure: Callable[[str, Periods], Array]  # a measure at the edges of periods
    known: dict[tuple[str, bool], Array] = field(default_factory=dict, repr=False)

    @cached_property
    def arrivals(self) -> Array:
        """[year, band, *runs]."""
        return self.count_arrivals()

    @property
    def years(self) -> Quantity:
        lengths = self.periods.lengths
        return self.periods.common_length or lengths.reshape(-1, *[1] * (self.arrivals.ndim - 2))

    @cached_property
    def band_rates(self) -> Array:
        """[period, band, *runs]."""
        if self.steady_rates is not None:
            return self.steady_rates
        sums = self.periods.add_up(100 * self.arrivals / self.series("population")[:-1, None])
        return sums / self.periods.lengths.reshape(-1, *[1] * (sums.ndim - 1))

    @cached_property
    def yearly(self) -> "Trajectory":
        """The same course, with each year as a period."""
        steady = self.steady_rates
        rates = None if steady is None else steady.repeat(self.periods.lengths, axis=0)
        return Trajectory(self.periods.yearly, self.start, rates, self.count_arrivals, self.measure)

    def series(self, name: str, yearly: bool = True) -> Array:
        """From the start: in every year, or else at the periods' ends."""
        if (name, yearly) not in self.known:
            periods = self.periods.yearly if yearly else self.periods
            if name in ("capital", "output"):
                self.known["capital", yearly], self.known["output", yearly] = self._economy(periods)
            else:
                self.known[name, yearly] = self.measure(name, periods)
        return self.known[name, yearly]

    def _economy(self, periods: Periods) -> tuple[Array, Array]:
        employment, economy = self.series("employment"), self.start.economy
        years = np.arange(len(employment)).reshape(-1, *[1] * (employment.ndim - 1))
        productivity = self.start.productivity(years)
        capital, output = np.empty((2, len(periods) + 1, *employment.shape[1:]))
        stock, rows = self.start.capital, {y: i for i, y in enumerate(periods.offsets.tolist())}
        if employment[0].size == 1:  # arithmetic on numbers is five times as fast as on arrays
            employment, productivity = employment.ravel(), productivity.ravel()
            stock = np.ravel(stock)[0]
        made = None
        for year, workers in enumerate(employment):
            if year:
                stock = economy.next_capital(stock, made, productivity[year], workers)
            made = produce(productivity[year], stock, workers, economy)
            if year in rows:
                capital[rows[year]], output[rows[year]] = stock, made
        return capital, output

    @cached_property
    def rate(self) -> Array:
        return _over_bands(self.band_rates)

    @property
    def previous_rate(self) -> Array:
        return np.concatenate([np.full_like(self.rate[:1], self.start.rate), self.rate[:-1]])

    @property
    def earlier_immigrants(self) -> Array:
        arrived = self.immigrants()
        return self.start.immigrants + np.cumsum(arrived, axis=0) - arrived

    def end(self, name: str) -> Array:
        return self.series(name, yearly=False)[1:]

    def begin(self, name: str) -> Array:
        return self.series(name, yearly=False)[:-1]

    def base(self, name: str) -> Quantity:
        return self.start.base(name)

    def immigrants(self, band: int | None = None) -> Array:
        yearly = _over_bands(self.arrivals) if band is None else self.arrivals[:, band]
        return self.periods.add_up(yearly)

    def during(self, name: str) -> Array:
        return self.periods.add_up(self.series(name)[: self.periods.years])

    def after(self) -> Start:
        """The start of whatever follows."""
        return replace(
            self.start,
            elapsed=self.periods.last,
            capital=self.end("capital")[-1],
            rate=self.rate[-1],
            immigrants=self.start.immigrants + self.arrivals.sum(axis=(0, 1)),
        )


def _over_bands(values: Array) -> Array:
    return values[:, 0] if values.shape[1] == 1 else values.sum(axis=1)  # without a copy, if it can
