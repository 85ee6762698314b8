"""The course of a run, read period by period."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from migropt.data.inputs import Array
from migropt.models.economy import Economy, Quantity, next_capital, of_runs, produce, with_runs

BY_AGE = "by age"  # the name of a series [year, age, *runs] of everyone


class Period(Protocol):
    """What an indicator can read about a period.

    `name` is a measure (in persons), "capital" or "output". In a simulation the values are arrays
    over periods and runs; in the Pyomo program they are variables of one period.
    """

    @property
    def years(self) -> int:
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

    def immigrants_in(self, year: int) -> Quantity:
        """Those who arrive in one year of the period, counted from 0."""

    def in_year(self, year: int, formula: Callable[["Period"], Quantity]) -> Quantity:
        """A formula's value on one year of the period, counted from 0."""


@dataclass(frozen=True)
class Start:
    """What a path takes over from the years before it. Values may be arrays over runs."""

    elapsed: int  # years since the start of the run
    capital: Quantity
    rate: Quantity
    immigrants: Quantity
    base: Callable[[str], Quantity]
    economy: Economy
    # If so, a decision is a steady number of people, in per cent of the starting population.
    by_people: bool = False

    def productivity(self, years: Quantity) -> Quantity:
        """alpha, so many years on. It starts at the level that gives the base year's output."""
        base, economy = self.base, self.economy
        level = base("output") / produce(1, base("capital"), base("employment"), economy)
        return level * (1 + economy.tech_growth) ** (self.elapsed + years)

    def for_runs(self, runs: Quantity) -> "Start":
        economy = with_runs(self.economy, runs)
        return with_runs(
            self, runs, base=lambda name: of_runs(self.base(name), runs), economy=economy
        )


@dataclass(frozen=True)
class Trajectory:
    """A simulated `Period` for all periods at once: arrays are [period or year, *runs]."""

    years: int
    start: Start
    steady_rates: Array | None  # [period, band, *runs], if each holds for a whole period
    count_arrivals: Callable[[], Array]
    measure: Callable[[str, int], Array]  # a measure in year 0 and every so many years after
    _known: dict[Any, Array] = field(default_factory=dict, repr=False)

    @cached_property
    def arrivals(self) -> Array:
        """[year, band, *runs]."""
        return self.count_arrivals()

    @cached_property
    def band_rates(self) -> Array:
        """[period, band, *runs]."""
        if self.steady_rates is not None:
            return self.steady_rates
        return (
            self._by_period(100 * self.arrivals / self.series("population")[:-1, None]) / self.years
        )

    @cached_property
    def yearly(self) -> "Trajectory":
        """The same course, with each year as a period."""
        if self.years == 1:
            return self
        rates = None if self.steady_rates is None else self.steady_rates.repeat(self.years, axis=0)
        return Trajectory(1, self.start, rates, self.count_arrivals, self.measure)

    def _by_period(self, yearly: Array) -> Array:
        return yearly.reshape(-1, self.years, *yearly.shape[1:]).sum(axis=1)

    def series(self, name: str, every: int = 1) -> Array:
        if (name, every) not in self._known:
            if name in ("capital", "output"):
                self._known["capital", every], self._known["output", every] = self._economy(every)
            else:
                self._known[name, every] = self.measure(name, every)
        return self._known[name, every]

    def _economy(self, every: int) -> tuple[Array, Array]:
        employment, economy = self.series("employment"), self.start.economy
        years = np.arange(len(employment)).reshape(-1, *[1] * (employment.ndim - 1))
        productivity = self.start.productivity(years)
        capital, output = np.empty((2, *employment[::every].shape))
        stock = self.start.capital
        if employment[0].size == 1:  # arithmetic on numbers is five times as fast as on arrays
            employment, productivity = employment.ravel(), productivity.ravel()
            stock = np.ravel(stock)[0]
        for year, workers in enumerate(employment):
            made = produce(productivity[year], stock, workers, economy)
            if year % every == 0:
                capital[year // every], output[year // every] = stock, made
            stock = next_capital(stock, made, economy)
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
        return self.series(name, self.years)[1:]

    def begin(self, name: str) -> Array:
        return self.series(name, self.years)[:-1]

    def base(self, name: str) -> Quantity:
        return self.start.base(name)

    def immigrants(self, band: int | None = None) -> Array:
        yearly = _over_bands(self.arrivals) if band is None else self.arrivals[:, band]
        return self._by_period(yearly)

    def immigrants_in(self, year: int) -> Array:
        return _over_bands(self.arrivals[year :: self.years])

    def during(self, name: str) -> Array:
        return self._by_period(self.series(name)[: len(self.arrivals)])

    def in_year(self, year: int, formula: Callable[[Period], Quantity]) -> Array:
        if formula not in self._known:
            self._known[formula] = formula(self.yearly)
        return self._known[formula][year :: self.years]

    def after(self) -> Start:
        """The start of whatever follows this path."""
        return replace(
            self.start,
            elapsed=self.start.elapsed + len(self.arrivals),
            capital=self.end("capital")[-1],
            rate=self.rate[-1],
            immigrants=self.start.immigrants + self.arrivals.sum(axis=(0, 1)),
        )


def _over_bands(values: Array) -> Array:
    return values[:, 0] if values.shape[1] == 1 else values.sum(axis=1)  # without a copy, if it can
