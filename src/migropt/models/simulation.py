"""A population with its economy, and the full simulation that every reported number comes from."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from migropt.data.inputs import Array
from migropt.models.demography import BACKGROUND, FLOWS, Demography, starting_state
from migropt.models.economy import Economy, Quantity, produce
from migropt.models.measures import Measures
from migropt.models.trajectory import BY_AGE, Period, Start, Trajectory


@dataclass(frozen=True)
class LeadIn:
    """One simulated year at today's immigration, which gives period 0 its growth rates."""

    rate: float
    states: Array  # [2, 1, sex, age]
    flows: dict[str, float]  # each of `FLOWS`


@dataclass(frozen=True)
class System:
    name: str
    year: int  # the calendar year of period 0
    period: int  # years
    population: Array  # [sex, age]
    demography: Demography
    measures: Measures
    economy: Economy
    lead_in: LeadIn
    tfr: Array  # [year]
    by_people: bool = False  # whether numbers are steady within a period, and not rates
    shocks: Array | None = None  # factors [year, fertility and mortality, draw] on the outlook
    skipped: int = 0  # the years of the run that lie before the demography's first step
    _base: dict[str, float] = field(default_factory=dict, repr=False)
    _flows: dict[str, Array] = field(default_factory=dict, repr=False)

    def base(self, name: str) -> Quantity:
        """A measure, capital or output at the start."""
        if name == "capital":
            return self.economy.capital_output * self.base("output")
        if name == "output":
            return self.base("population")
        if name not in self._base:
            self._base[name] = float((self.weights(name)[0, 0] * self.population).sum())
        return self._base[name]

    def weights(self, name: str) -> Array:
        """Of a measure in each year, or of a flow in each step."""
        if name not in FLOWS:
            return self.measures.weights(name)
        if name not in self._flows:
            self._flows[name] = self.demography.flow_weights(name)
        return self._flows[name]

    def shocked(self, deviations: Array, first: int = 0) -> "System":
        """The world whose log fertility and mortality deviate [year, 2, draw] from `first` on."""
        shocks = np.exp(deviations)
        steps = self.demography.steps(first, first + len(shocks) - 1)
        demography = steps.scaled(*shocks[1:].swapaxes(0, 1))
        at_start = {name: self.base(name) for name in FLOWS}
        return replace(
            self, demography=demography, shocks=shocks, skipped=first, _base=at_start, _flows={}
        )

    @property
    def runs(self) -> int:
        return 1 if self.shocks is None else self.shocks.shape[-1]

    @property
    def start(self) -> Start:
        capital, rate = self.base("capital"), self.lead_in.rate
        return Start(0, capital, rate, 0.0, self.base, self.economy, self.by_people)

    def span(self, first: int, last: int | None = None) -> str:
        """The calendar years of a period, or of several, as in '2025-2035'."""
        return (
            f"{self.year + (first - 1) * self.period}-{self.year + (last or first) * self.period}"
        )


@dataclass(frozen=True)
class Simulation:
    path: Trajectory
    states: Array  # [year, *runs, origin, sex, age]


def simulate(system: System, rates: Array, before: Simulation | None = None) -> Simulation:
    """Run the full population at rates [period, band, *runs], in per cent a year.

    Where the system goes `by_people`, they are per cent of the starting population. With `before`,
    go on from where that simulation ended.
    """
    if system.by_people:
        return simulate_counts(system, rates / 100 * system.base("population"), before)

    def migrants(year: int, state: Array) -> Array:
        return rates[year // system.period] / 100 * state.sum(axis=(-3, -2, -1))

    return _run(system, rates.shape, migrants, rates, before)


def simulate_counts(system: System, counts: Array, before: Simulation | None = None) -> Simulation:
    """Run it with so many migrants in each year of a period [period, band, *runs]."""
    return _run(system, counts.shape, lambda year, _: counts[year // system.period], None, before)


def simulate_outlook(system: System, periods: int, counts: Array, later_rate: float) -> Simulation:
    """Run it with so many net migrants in each year, and at a rate once the years run out."""

    def migrants(year: int, state: Array) -> Array:
        return (
            counts[year] if year < len(counts) else later_rate / 100 * state.sum(axis=(-3, -2, -1))
        )

    return _run(system, (periods, 1, system.runs), migrants)


def _run(
    system: System,
    shape: tuple[int, ...],
    migrants: Callable[[int, Array], Array],
    rates: Array | None = None,
    before: Simulation | None = None,
) -> Simulation:
    start = before.path.after() if before else system.start
    first = before.states[-1] if before else starting_state(system.population)
    done = start.elapsed - system.skipped
    steps = range(done, done + shape[0] * system.period)
    states, arrivals = step_through(system.demography, first, steps, migrants, shape[1:])
    return as_simulation(system, start, rates, states, arrivals)


def step_through(
    demography: Demography,
    first: Array,
    steps: range,
    migrants: Callable[[int, Array], Array],
    shape: tuple[int, ...],
) -> tuple[Array, Array]:
    """Each year's states and arrivals. `shape` is that of one year's migrants: [band, *runs]."""
    states = np.empty((len(steps) + 1, *shape[1:], *first.shape[-3:]))
    arrivals = np.empty((len(steps), *shape))
    states[0] = first
    for year, step in enumerate(steps):
        arrivals[year] = migrants(year, states[year])
        states[year + 1] = demography.advance(states[year], step, arrivals[year].T)
    return states, arrivals


def as_simulation(
    system: System, start: Start, rates: Array | None, states: Array, arrivals: Array
) -> Simulation:
    def measure(name: str, every: int) -> Array:
        if name == BY_AGE:
            return np.moveaxis(states[::every].sum(axis=(-3, -2)), -1, 1)
        if name == BACKGROUND:
            net = system.demography.net_background[start.elapsed - system.skipped :]
            return np.multiply.outer(net[: len(states) : every], np.ones(states.shape[1:-3]))
        first = start.elapsed - system.skipped if name in FLOWS else start.elapsed
        weights = system.weights(name)[first:][: len(states) : every]
        return np.einsum("t...osa,t...osa->t...", states[::every][: len(weights)], weights)

    return Simulation(Trajectory(system.period, start, rates, lambda: arrivals, measure), states)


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

    def immigrants_in(self, year: int) -> Quantity:
        return self.immigrants()

    def during(self, name: str) -> Quantity:
        return 0.0 if name == BACKGROUND else self.system.lead_in.flows[name]  # today's rate is net

    def in_year(self, year: int, formula: Callable[[Period], Quantity]) -> Quantity:
        return formula(self)

    def _growth_factor(self, name: str) -> Quantity:
        economy = self.system.economy
        if name == "capital":
            return 1 - economy.depreciation + economy.saving_rate / economy.capital_output
        if name == "output":
            capital, employment = map(self._growth_factor, ("capital", "employment"))
            return produce(1 + economy.tech_growth, capital, employment, economy)
        weights = self.system.measures.weights(name)[0, 0]
        before, after = (self.system.lead_in.states * weights).sum(axis=(1, 2, 3))
        return after / before
