"""A population with its economy, and the full simulation that every reported number comes from."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, cached_property

import numpy as np

from migropt.data.inputs import Array
from migropt.models.admission import Control
from migropt.models.condensed import Condensed
from migropt.models.demography import BACKGROUND, FLOWS, Demography, starting_state
from migropt.models.economy import Economy, produce
from migropt.models.measures import Measures
from migropt.models.periods import Calendar, Periods
from migropt.models.quantities import Quantity
from migropt.models.trajectory import BY_AGE, Start, Trajectory
from migropt.models.window import Window


@dataclass(frozen=True)
class LeadIn:
    """One simulated year at today's immigration, which gives period 0 its growth rates."""

    rate: float
    states: Array  # [2, 1, sex, age]
    flows: dict[str, float]  # each of `FLOWS`


@dataclass(frozen=True)
class System:
    name: str
    calendar: Calendar
    population: Array  # [sex, age]
    demography: Demography
    measures: Measures
    economy: Economy
    lead_in: LeadIn
    tfr: Array  # [year]
    control: Control
    drift: tuple[float, ...] | None = None  # [year]: productivity over what its growth alone gives
    foreign_born: Array | None = None  # fractions of `population`
    drawn: Array | None = None  # factors [year, fertility and mortality, draw] on the outlook
    skipped: int = 0  # the years of the run that lie before the demography's first step
    _base: dict[str, float] = field(default_factory=dict, repr=False)
    _flows: dict[str, Array] = field(default_factory=dict, repr=False)

    @property
    def year(self) -> int:
        return self.calendar.year

    @cached_property
    def state(self) -> Array:
        """At the start."""
        return starting_state(self.population, len(self.demography.groups), self.foreign_born)

    @cached_property
    def condensed(self) -> Condensed:
        return Condensed(self.state[None], self.demography, self.measures)

    def window(self, periods: Periods, runs: int = 1) -> Window:
        """From the start."""
        return Window(self.condensed, np.ones((1, runs)), self.start, periods)

    def base(self, name: str) -> Quantity:
        """A measure, capital or output at the start."""
        if name == "capital":
            return self.economy.capital_output * self.base("output")
        if name == "output":
            return self.base("population")
        if name not in self._base:
            self._base[name] = float((self.weights(name)[0] * self.state).sum())
        return self._base[name]

    def weights(self, name: str) -> Array:
        """Of a measure in each year, or of a flow in each step."""
        if name not in FLOWS:
            return self.measures.weights(name)
        if name not in self._flows:
            self._flows[name] = self.demography.flow_weights(name)
        return self._flows[name]

    def in_draws(self, deviations: Array, first: int = 0) -> "System":
        """With log fertility and mortality that deviate [year, 2, draw] from the year `first`."""
        drawn = np.exp(deviations)
        steps = self.demography.steps(first, first + len(drawn) - 1)
        demography = steps.scaled(*drawn[1:].swapaxes(0, 1))
        at_start = {name: self.base(name) for name in FLOWS}
        return replace(
            self, demography=demography, drawn=drawn, skipped=first, _base=at_start, _flows={}
        )

    @property
    def runs(self) -> int:
        return 1 if self.drawn is None else self.drawn.shape[-1]

    @property
    def start(self) -> Start:
        capital, rate = self.base("capital"), self.lead_in.rate
        return Start(0, capital, rate, 0.0, self.base, self.economy, self.control, self.drift)


@dataclass(frozen=True)
class Simulation:
    path: Trajectory
    states: Array  # [year, *runs, group, sex, age]


def simulate(
    system: System, rates: Array, before: Simulation | None = None, periods: Periods | None = None
) -> Simulation:
    """Run the full population under decisions [period, band, *runs], in per cent a year.

    With `before`, go on from where that simulation ended. The periods are the calendar's, unless
    they are given.
    """
    control, size = system.control, system.base("population")
    now = before.path.periods.last if before else 0
    periods = periods or system.calendar.following(now, len(rates))
    yearly = rates.repeat(periods.lengths, axis=0)

    def migrants(year: int, state: Array) -> Array:
        return control.immigrants(yearly[year], state.sum(axis=(-3, -2, -1)), size)

    steady = rates if control.follows_population else None
    return _run(system, periods, rates.shape[1:], migrants, steady, before)


def simulate_counts(system: System, counts: Array) -> Simulation:
    """Run it with so many migrants in each year of a period [period, band, *runs]."""
    periods = system.calendar.following(0, len(counts))
    yearly = counts.repeat(periods.lengths, axis=0)
    return _run(system, periods, counts.shape[1:], lambda year, _: yearly[year])


def simulate_outlook(system: System, periods: int, counts: Array, later_rate: float) -> Simulation:
    """Run it with so many net migrants in each year, and at a rate once the years run out."""

    def migrants(year: int, state: Array) -> Array:
        if year < len(counts):
            return counts[year]
        return later_rate / 100 * state.sum(axis=(-3, -2, -1))

    return _run(system, system.calendar.following(0, periods), (1, system.runs), migrants)


def _run(
    system: System,
    periods: Periods,
    shape: tuple[int, ...],
    migrants: Callable[[int, Array], Array],
    rates: Array | None = None,
    before: Simulation | None = None,
) -> Simulation:
    """`shape` is that of one year's migrants: [band, *runs]."""
    first, done = before.states[-1] if before else system.state, periods.first - system.skipped
    states = np.empty((periods.years + 1, *shape[1:], *first.shape[-3:]))
    arrivals = np.empty((periods.years, *shape))
    states[0] = first
    for year in range(periods.years):
        arrivals[year] = migrants(year, states[year])
        states[year + 1] = system.demography.advance(states[year], done + year, arrivals[year].T)

    @cache
    def people(at: Periods, by_group: bool) -> Array:
        return states[at.rows] if by_group else states[at.rows].sum(axis=-3, keepdims=True)

    def measure(name: str, at: Periods) -> Array:
        if name == BY_AGE:
            return np.moveaxis(people(at, False).sum(axis=(-3, -2)), -1, 1)
        if name == BACKGROUND:
            net = system.demography.net_background[done:]
            return np.multiply.outer(net[at.rows], np.ones(shape[1:]))
        weights = system.weights(name)[done if name in FLOWS else periods.first :][at.rows]
        counted = people(at, weights.shape[-3] > 1)[: len(weights)]
        return np.einsum("t...gsa,t...gsa->t...", counted, weights)

    start = before.path.after() if before else system.start
    return Simulation(Trajectory(periods, start, rates, lambda: arrivals, measure), states)


@dataclass(frozen=True)
class PeriodZero:
    """The start of a run as a `Period`: its own levels, and the lead-in year's flows and growth."""

    system: System
    years = 1

    @property
    def rate(self) -> float:
        return self.system.lead_in.rate

    @property
    def previous_rate(self) -> float:
        return self.rate

    @property
    def earlier_immigrants(self) -> Quantity:
        return -self.immigrants()  # so that the running total starts at zero

    def base(self, name: str) -> Quantity:
        return self.system.base(name)

    def end(self, name: str) -> Quantity:
        return np.asarray(self.base(name))

    def begin(self, name: str) -> Quantity:
        return self.base(name) / self._growth_factor(name)

    def immigrants(self, band: int | None = None) -> Quantity:
        return self.rate / 100 * self.system.lead_in.states[0].sum()

    def during(self, name: str) -> Quantity:
        return 0.0 if name == BACKGROUND else self.system.lead_in.flows[name]  # today's rate is net

    def _growth_factor(self, name: str) -> Quantity:
        economy = self.system.economy
        if name in ("capital", "output"):
            capital, output = self.base("capital"), self.base("output")
            productivity = self.system.start.productivity(0) * (1 + economy.tech_growth)
            employment = self.base("employment") * self._growth_factor("employment")
            stock = economy.next_capital(capital, output, productivity, employment)
            made = produce(productivity, stock, employment, economy)
            return stock / capital if name == "capital" else made / output
        weights = self.system.measures.weights(name)[0, 0]
        before, after = (self.system.lead_in.states * weights).sum(axis=(1, 2, 3))
        return after / before
