"""The control problem with the ages summed out: a few variables a year in place of two hundred.

    immigrants[t, b] = rate[p] / 100 * population[t - 1]                            `admission`
    measure[t] = free[t] + sum over s <= t and b of response[t, s, b] immigrants[s, b]  `*_balance`
    output and capital, as in full.py                            `production` and `accumulation`

All data are mutable parameters, so one program serves every window of its shape: `load` fills them.
Measures and the economy are added when a formula first asks for them.
"""

from collections.abc import Callable, Iterable
from dataclasses import fields
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from migropt.control.program import Program, decisions, parameter
from migropt.data.inputs import Array
from migropt.models.demography import BACKGROUND, FLOWS
from migropt.models.economy import Economy, produce
from migropt.models.quantities import Quantity
from migropt.models.trajectory import Trajectory
from migropt.models.window import Window

# Other measures matter only at the ends of periods, unless a condition reads single years.
_EVERY_YEAR = ("population", "employment", "capital", *FLOWS, BACKGROUND)


class CondensedProgram(Program):
    """In one `for_a_user`, productivity follows from the parameters, so that changing them counts.

    A solver's own has it as data, which are quicker to read.
    """

    def __init__(self, window: Window, every_year: bool, for_a_user: bool) -> None:
        model, control = pyo.ConcreteModel("migropt"), window.start.control
        model.add_component(control.name, pyo.Var(decisions(window), bounds=(0, None)))
        model.immigrants = pyo.Var(range(1, window.periods.years + 1), range(window.bands))
        super().__init__(model, window)
        self._for_a_user, self._kind_of_economy = for_a_user, type(window.start.economy)
        self._every_year = every_year
        self._data: list[tuple[list[Any], Callable[[Window], Quantity]]] = []
        self._series: dict[str, dict[int, Quantity]] = {}
        self._bases: dict[str, Quantity] = {}
        self._scales: tuple[float, ...] = ()

        def admission(_: pyo.ConcreteModel, t: int, band: int) -> Quantity:
            sizes = self.value("population", t - 1), self.base("population")
            return model.immigrants[t, band] == control.immigrants(self.decision(t, band), *sizes)

        model.admission = pyo.Constraint(model.immigrants.index_set(), rule=admission)

    def value(self, name: str, year: int) -> Quantity:
        if name not in self._series and name in ("capital", "output"):
            self._add_economy()
        elif name not in self._series:
            self._add_measure(name)
        return self._series[name][year]

    def base(self, name: str) -> Quantity:
        if name not in self._bases and name == "capital":  # it follows `capital_output` too
            share = self._datum(
                "base_capital_share", lambda w: w.start.base(name) / w.start.capital
            )
            self._bases[name] = share * self.value(name, 0)
        elif name not in self._bases:
            self._bases[name] = self._datum(f"base_{name}", lambda w: w.start.base(name))
        return self._bases[name]

    @property
    def measures(self) -> list[str]:
        """The head counts and flows that its formulas read."""
        return [name for name in self._series if name not in ("capital", "output", BACKGROUND)]

    def load(self, window: Window) -> None:
        """Fill every parameter from a window of this program's shape."""
        for members, read in self._data:
            for member, value in zip(members, np.ravel(read(window)).tolist(), strict=True):
                member._value = value  # Pyomo's own checks would take five times as long

    def start_on(self, path: Trajectory, finer: int = 1) -> None:
        """Start every variable on a path, and scale it by that year's population.

        Immigrants are told apart so many times `finer`.
        """
        # In powers of two the scales seldom change from window to window, and setting them is slow.
        scales = 2 ** -np.log2(path.series("population").ravel()).round()
        wanted = (finer, *scales.tolist())
        rescaling, self._scales = wanted != self._scales, wanted
        states = [(self.model.immigrants, path.arrivals, finer * scales[1:].repeat(self.bands))]
        for name in self._series:
            years = self._years_of(name)[1:]
            values = path.series(name, yearly=len(years) == len(self.years))
            values = values.take(np.arange(1, len(years) + 1), axis=0, mode="clip")
            states.append((self.model.component(name), values, scales[years]))
        for variable, values, factors in states:
            members = list(variable.values())
            for member, value in zip(members, values.ravel().tolist(), strict=True):
                member.set_value(value, skip_validation=True)
            if rescaling:
                self.model.scaling_factor.update(zip(members, factors.tolist(), strict=True))

    def _years_of(self, name: str) -> list[int]:
        return [0, *self.years] if self._every_year or name in _EVERY_YEAR else self.edges

    def _datum(
        self, name: str, read: Callable[[Window], Quantity], index: Iterable[Any] | None = None
    ) -> Quantity:
        datum = parameter(*([] if index is None else [list(index)]))
        self.model.add_component(name, datum)
        self._data.append((list(datum.values()), read))
        return datum

    def _state(self, name: str, first: Quantity) -> Quantity:
        # Employment and capital are raised to a fractional power, so they must stay positive.
        positive = name in ("population", "employment", "capital")
        variable = pyo.Var(self._years_of(name)[1:], bounds=(0 if positive else None, None))
        self.model.add_component(name, variable)
        self._series[name] = {0: first, **variable}
        return variable

    def _add_measure(self, name: str) -> None:
        years, immigrants = self._years_of(name), self.model.immigrants
        free = self._datum(f"free_{name}", lambda w: w.free(name)[years], years)
        variable = self._state(name, free[0])
        reached = np.arange(len(immigrants)) < np.array(years)[:, None] * self.bands
        arrivals = list(immigrants)
        response = self._datum(
            f"response_{name}",
            lambda w: w.response(name)[years][reached],
            [(t, *arrival) for t in years for arrival in arrivals[: t * self.bands]],
        )
        effects, sources = iter(response.values()), list(immigrants.values())

        def balance(_: pyo.ConcreteModel, t: int) -> Quantity:
            terms = [MonomialTermExpression((next(effects), m)) for m in sources[: t * self.bands]]
            return LinearExpression([free[t], *terms, MonomialTermExpression((-1, variable[t]))]), 0

        self.model.add_component(f"{name}_balance", pyo.Constraint(years[1:], rule=balance))

    def _add_economy(self) -> None:
        def datum(name: str) -> Quantity:
            if name == "capital_output":  # at the window's start
                return self._datum(name, lambda w: w.start.capital / _output_at_start(w))
            return self._datum(name, lambda w: getattr(w.start.economy, name))

        model, years = self.model, [0, *self.years]
        economy = self._kind_of_economy(*(datum(item.name) for item in fields(Economy)))
        employment = [self.value("employment", t) for t in years]
        first_output = self._datum("output_before", _output_at_start)
        stock = economy.capital_output * first_output
        model.capital_before = pyo.Expression(expr=stock)
        if self._for_a_user:
            level = first_output / produce(1, stock, employment[0], economy)
            model.productivity = pyo.Expression(
                years, rule=lambda _, t: level * (1 + economy.tech_growth) ** t
            )
        else:
            self._datum("productivity", lambda w: w.start.productivity(np.array(years)), years)
        self._state("capital", model.capital_before)
        capital = self._series["capital"]
        made = [produce(model.productivity[t], capital[t], employment[t], economy) for t in years]
        output = self._state("output", made[0])
        model.production = pyo.Constraint(list(output), rule=lambda _, t: output[t] == made[t])

        def accumulation(_: pyo.ConcreteModel, t: int) -> Quantity:
            before = capital[t - 1], made[t - 1]
            return capital[t] == economy.next_capital(*before, model.productivity[t], employment[t])

        model.accumulation = pyo.Constraint(self.years, rule=accumulation)


def _output_at_start(window: Window) -> Array:
    start, employment = window.start, window.free("employment")[0]
    return produce(start.productivity(0), start.capital, employment, start.economy)
