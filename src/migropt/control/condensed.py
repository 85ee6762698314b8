"""The condensed model as a Pyomo program whose only degrees of freedom are the periods' rates.

    immigrants[t, b] = band_rate[p, b] / 100 * population[t - 1]
                       or, for steady numbers, band_intake[p, b] / 100 * the starting population
    measure[t]       = free[t] + sum over s <= t and b of response[t, s, b] * immigrants[s, b]
    output, capital  : the equations of `economy`

Periods and years count from 1 within the window. Counts are persons and rates are per cent. All
data are mutable parameters, so one program serves every window of its shape: `load` fills them.
Measures and the economy are added when a formula first asks for them.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from migropt.data.inputs import Array
from migropt.models.condensed import Window
from migropt.models.demography import BACKGROUND, FLOWS
from migropt.models.economy import Economy, Quantity, next_capital, produce
from migropt.models.trajectory import Period, Trajectory

# Other measures matter only at the ends of periods, unless a formula reads single years.
_EVERY_YEAR = ("population", "employment", *FLOWS, BACKGROUND)


class Shape(NamedTuple):
    """What two windows must share for one program to serve both."""

    periods: int
    years: int
    bands: int
    single_rate: bool
    by_people: bool
    every_year: bool


def _output_at_start(window: Window) -> Quantity:
    start = window.start
    return produce(
        start.productivity(0), start.capital, window.free("employment")[0], start.economy
    )


class Program:
    def __init__(self, shape: Shape) -> None:
        periods, years, bands = shape.periods, shape.years, shape.bands
        self.periods, self.years, self.bands = periods, years, bands
        self.by_people, self._between = shape.by_people, 1 if shape.every_year else years
        self.model = model = pyo.ConcreteModel("migropt")
        model.scaling_factor = pyo.Suffix(direction=pyo.Suffix.EXPORT)
        self._data: list[tuple[Quantity, list[int | None], Callable[[Window], Quantity]]] = []
        self._states: list[tuple[Quantity, Callable[[Trajectory], Array], Array]] = []
        self._series: dict[str, dict[int, Quantity]] = {}
        self._scales: tuple[float, ...] = ()
        self._bases: dict[str, Quantity] = {}

        self._decisions = range(1, 2 if shape.single_rate else periods + 1)
        name = "intake" if shape.by_people else "rate"
        self.totals = pyo.Var(self._decisions, bounds=(0, None))
        model.add_component(name, self.totals)
        if bands > 1:
            self.parts = pyo.Var(self._decisions, range(bands), bounds=(0, None))
            model.add_component(f"band_{name}", self.parts)
            model.bands_add_up = pyo.Constraint(
                self._decisions, rule=lambda _, p: sum(self.parts[p, :]) == self.totals[p]
            )
        self._years = np.arange(1, periods * years + 1)
        model.immigrants = pyo.Var(self._years.tolist(), range(bands))
        arrival_years = np.repeat(self._years, bands)
        self._states.append((model.immigrants, lambda path: path.arrivals, arrival_years))
        population = self.series("population")

        def admission(_: pyo.ConcreteModel, year: int, band: int) -> Quantity:
            of = self.base("population") if shape.by_people else population[year - 1]
            decision = self.decision((year - 1) // years + 1, band)
            return model.immigrants[year, band] == decision * of / 100

        model.admission = pyo.Constraint(model.immigrants.index_set(), rule=admission)
        self.rate_before = self._parameter("rate_before", lambda w: w.start.rate)
        self.immigrants_before = self._parameter("immigrants_before", lambda w: w.start.immigrants)

    def period(self, number: int, year: int | None = None) -> "ProgramPeriod":
        return ProgramPeriod(self, number, (number - 1) * self.years, self.years, year)

    def decision(self, period: int, band: int | None = None) -> Quantity:
        """In all, or for one band."""
        period = min(period, len(self._decisions))
        return self.totals[period] if band is None or self.bands == 1 else self.parts[period, band]

    def base(self, name: str) -> Quantity:
        if name == "capital" and name not in self._bases:  # it follows `capital_output` too
            share = self._parameter(
                "base_capital_share", lambda w: w.start.base(name) / w.start.capital
            )
            self._bases[name] = share * self.series(name)[0]
        if name not in self._bases:
            self._bases[name] = self._parameter(f"base_{name}", lambda w: w.start.base(name))
        return self._bases[name]

    def series(self, name: str, yearly: bool = False) -> dict[int, Quantity]:
        """A measure, capital or output by year: given in year 0, and variables after it."""
        if name in ("capital", "output"):
            if name not in self._series:
                self._add_economy()
            return self._series[name]
        every = 1 if yearly or name in _EVERY_YEAR else self.years
        key = f"yearly_{name}" if every < self.years and name not in _EVERY_YEAR else name
        if key not in self._series:
            self._add_measure(name, key, every)
        return self._series[key]

    def load(self, window: Window) -> None:
        """Fill every parameter from a window of this program's shape."""
        for parameter, keys, read in self._data:
            values = np.ravel(read(window)).tolist()
            parameter.store_values(dict(zip(keys, values, strict=True)), check=False)

    def start_from(self, rates: Array, path: Trajectory, finer: int = 1) -> None:
        """Start every variable on the decisions' path, and scale it by that year's population.

        Immigrants are told apart so many times `finer`.
        """
        # In powers of two the scales seldom change from window to window, and setting them is slow.
        scales = 2 ** -np.log2(path.series("population").ravel()).round()
        wanted = (finer, *scales.tolist())
        rescaling, self._scales = wanted != self._scales, wanted
        for variable, read, years in self._states:
            for member, value in zip(variable.values(), np.ravel(read(path)).tolist(), strict=True):
                member.set_value(value, skip_validation=True)
            if rescaling:
                unit = finer if variable is self.model.immigrants else 1
                self.model.scaling_factor.update(
                    zip(variable.values(), (unit * scales[years]).tolist(), strict=True)
                )
        for period in self._decisions:
            self.decision(period).set_value(rates[period - 1].sum().item(), skip_validation=True)
            for band, rate in enumerate(rates[period - 1]):
                self.decision(period, band).set_value(rate.item(), skip_validation=True)

    def rates(self) -> Array:
        """The variables' decisions [period, band]."""
        periods, bands = range(1, self.periods + 1), range(self.bands)
        return np.array([[self.decision(p, b).value for b in bands] for p in periods])

    def _parameter(
        self, name: str, read: Callable[[Window], Quantity], index: Iterable[int] | None = None
    ) -> Quantity:
        sets = [] if index is None else [list(index)]
        parameter = pyo.Param(*sets, mutable=True, initialize=1.0, within=pyo.Any)
        self.model.add_component(name, parameter)
        self._data.append((parameter, list(parameter.keys()), read))
        return parameter

    def _state(self, name: str, key: str, every: int, first: Quantity) -> Quantity:
        years = self._years[every - 1 :: every]
        # Employment and capital are raised to a fractional power, so they must stay positive.
        positive = name in ("population", "employment", "capital")
        variable = pyo.Var(years.tolist(), bounds=(0 if positive else None, None))
        self.model.add_component(key, variable)
        self._states.append((variable, lambda path: path.series(name, every)[1:], years))
        self._series[key] = {0: first, **variable}
        return variable

    def _add_measure(self, name: str, key: str, every: int) -> None:
        years = range(0, len(self._years) + 1, every)
        free = self._parameter(f"free_{key}", lambda w: w.free(name)[::every], years)
        variable = self._state(name, key, every, free[0])
        arrivals = list(self.model.immigrants.values())
        reached = np.arange(len(arrivals)) < np.array(years)[:, None] * self.bands
        response = self._parameter(
            f"response_{key}", lambda w: w.response(name)[::every][reached], range(reached.sum())
        )
        effects = iter(response.values())

        def balance(_: pyo.ConcreteModel, year: int) -> Quantity:
            terms = [
                MonomialTermExpression((next(effects), m)) for m in arrivals[: year * self.bands]
            ]
            total = LinearExpression(
                [free[year], *terms, MonomialTermExpression((-1, variable[year]))]
            )
            return total, 0

        self.model.add_component(f"{key}_balance", pyo.Constraint(list(years[1:]), rule=balance))

    def _add_economy(self) -> None:
        def parameter(name: str) -> Quantity:
            if name == "capital_output":  # at the window's start
                return self._parameter(name, lambda w: w.start.capital / _output_at_start(w))
            return self._parameter(name, lambda w: getattr(w.start.economy, name))

        economy = Economy(*(parameter(item.name) for item in fields(Economy)))
        years, model = np.arange(len(self._years) + 1), self.model
        employment = self.series("employment")
        # Capital and productivity follow from the parameters, so that changing one of them counts.
        output_before = self._parameter("output_before", _output_at_start)
        model.capital_before = stock = pyo.Expression(expr=economy.capital_output * output_before)
        level = output_before / produce(
            1, economy.capital_output * output_before, employment[0], economy
        )
        model.first_productivity = pyo.Expression(expr=level)
        model.productivity = alpha = pyo.Expression(
            years.tolist(), rule=lambda m, t: m.first_productivity * (1 + economy.tech_growth) ** t
        )
        self._state("capital", "capital", 1, stock)
        capital = self._series["capital"]
        made = [produce(alpha[t], capital[t], employment[t], economy) for t in years.tolist()]
        output = self._state("output", "output", self._between, made[0])
        self.model.production = pyo.Constraint(list(output), rule=lambda _, t: output[t] == made[t])
        self.model.accumulation = pyo.Constraint(
            self._years.tolist(),
            rule=lambda _, t: capital[t] == next_capital(capital[t - 1], made[t - 1], economy),
        )


@dataclass(frozen=True)
class ProgramPeriod:
    """One period of a program, or one of its years, as a `Period`."""

    program: Program
    number: int  # of the period, within the window
    first: int  # the years of the window that lie before it
    years: int
    year: int | None = None  # the calendar year of its end, which users' constraints are told

    @property
    def rate(self) -> Quantity:
        return self.band_rate(None)

    @property
    def previous_rate(self) -> Quantity:
        if not self.first:
            return self.program.rate_before
        number = (self.first - 1) // self.program.years + 1
        return replace(self, number=number, first=self.first - self.years).rate

    @cached_property
    def earlier_immigrants(self) -> Quantity:
        earlier = replace(self, first=0, years=self.first)
        return self.program.immigrants_before + earlier.immigrants()

    def end(self, name: str) -> Quantity:
        return self.program.series(name, self.years == 1)[self.first + self.years]

    def begin(self, name: str) -> Quantity:
        return self.program.series(name, self.years == 1)[self.first]

    def base(self, name: str) -> Quantity:
        return self.program.base(name)

    def during(self, name: str) -> Quantity:
        return sum(self.program.series(name)[self.first + year] for year in range(self.years))

    def band_rate(self, band: int | None) -> Quantity:
        if not self.program.by_people:
            return self.program.decision(self.number, band)
        people = self.program.series("population")
        shares = (self.immigrants_in(y, band) / people[self.first + y] for y in range(self.years))
        return sum(100 / self.years * share for share in shares)

    def immigrants(self, band: int | None = None) -> Quantity:
        return sum(self.immigrants_in(year, band) for year in range(self.years))

    def immigrants_in(self, year: int, band: int | None = None) -> Quantity:
        bands = range(self.program.bands) if band is None else [band]
        return sum(self.program.model.immigrants[self.first + year + 1, b] for b in bands)

    def in_year(self, year: int, formula: Callable[[Period], Quantity]) -> Quantity:
        return formula(replace(self, first=self.first + year, years=1))
