"""The control problem in full, with every age as a variable. docs/problem.md has the same symbols.

    state     population[t, group, sex, age], capital[t]
    control   rate[p], one for each period
    dynamics  immigrants[t] = rate[p] / 100 * everyone in year t - 1                 `admission`
              population[t] = A(t) population[t-1] + g immigrants[t] + G(t)          `leslie`
              output[t]     = alpha(t) capital[t]^beta employment[t]^(1 - beta)      `production`
              capital[t]    = (1 - delta) capital[t-1] + gamma output[t-1]           `accumulation`
    maximise  the criterion, under the targets and limits, which goals.py adds

This model is for reading, and for checking the condensed one, which is the same problem with the
ages summed out. The Leslie matrix A(t) is taken from the simulation's own step.
"""

from itertools import product

import numpy as np
import pyomo.environ as pyo

from migropt.control.program import Program
from migropt.data.inputs import SEXES, Array
from migropt.models.demography import BACKGROUND
from migropt.models.economy import produce
from migropt.models.quantities import Quantity
from migropt.models.simulation import Simulation, System
from migropt.models.window import Window


class FullProgram(Program):
    """For a run's first window. Its variables start on `first_plan`, a simulation of that window.

    Unless `by_group`, everyone is in the one group "all".
    """

    def __init__(
        self, system: System, window: Window, first_plan: Simulation, by_group: bool
    ) -> None:
        super().__init__(window)
        self.system, self.first_plan = system, first_plan
        self.states = first_plan.states[:, 0]  # [year, group, sex, age]
        groups = system.demography.groups.names
        if not by_group:
            self.states, groups = self.states.sum(axis=1, keepdims=True), ["all"]
        self.cells = list(product(groups, SEXES, range(self.states.shape[-1])))
        self.model.head_count = pyo.Var(pyo.Any, dense=False)
        self.model.counting = pyo.Constraint(pyo.Any)
        self._add_population()
        self._add_economy()

    def _add_population(self) -> None:
        model, demography = self.model, self.system.demography
        model.population = pyo.Var(self.years, self.cells)
        model.admission = pyo.Constraint(
            model.immigrants.index_set(),
            rule=lambda _, t, band: model.immigrants[t, band] == self.admitted(t, band),
        )
        model.leslie = pyo.Constraint(self.years, self.cells)
        groups = self.states.shape[1]
        for t in self.years:
            leslie = demography.leslie(t - 1, groups)  # A(t) [cell, cell]
            ages = demography.arrived(t - 1, groups).reshape(self.bands, -1)  # g [band, cell]
            background = demography.fixed_background(t - 1, self.states[t - 1]).ravel()  # G(t)
            before, now, immigrants = (
                self.people(t - 1),
                self.people(t),
                list(model.immigrants[t, :]),
            )
            for row, cell in enumerate(self.cells):
                model.leslie[t, *cell] = now[row] == (
                    _weighted(leslie[row], before)
                    + _weighted(ages[:, row], immigrants)
                    + float(background[row])
                )
            self._start(now, self.states[t], t, share=0.01)
            self._start(immigrants, self.first_plan.path.arrivals[t - 1], t, share=0.01)

    def _add_economy(self) -> None:
        model, start, path = self.model, self.system.start, self.first_plan.path
        model.capital = pyo.Var(self.years, bounds=(0, None))
        model.output = pyo.Var(self.years)

        def production(_: object, t: int) -> Quantity:
            alpha, employment = float(start.productivity(t)), self.value("employment", t)
            return model.output[t] == produce(alpha, model.capital[t], employment, start.economy)

        def accumulation(_: object, t: int) -> Quantity:
            capital, output = self.value("capital", t - 1), self.value("output", t - 1)
            now = float(start.productivity(t)), self.value("employment", t)  # for an open economy
            return model.capital[t] == start.economy.next_capital(capital, output, *now)

        model.production = pyo.Constraint(self.years, rule=production)
        model.accumulation = pyo.Constraint(self.years, rule=accumulation)
        for name, t in product(("capital", "output"), self.years):
            self._start([self.value(name, t)], path.series(name)[t], t)

    def people(self, t: int) -> list[Quantity]:
        """The state in a year, cell by cell: given in year 0, and variables after it."""
        if t == 0:
            return self.states[0].ravel().tolist()
        return [self.model.population[t, *cell] for cell in self.cells]

    def value(self, name: str, year: int) -> Quantity:
        """A head count is a weighted sum over the state. It is added when a formula asks for it."""
        if name == BACKGROUND:
            return float(self.system.demography.net_background[year])
        if year == 0:
            return self.base(name)
        if name in ("capital", "output"):
            return self.model.component(name)[year]
        if (name, year) not in self.model.head_count:
            weights = np.broadcast_to(self.system.weights(name)[year], self.states.shape[1:])
            count = self.model.head_count[name, year]
            count.setlb(0 if name == "employment" else None)  # it is raised to a fractional power
            self.model.counting[name, year] = count == _weighted(weights.ravel(), self.people(year))
            self._start([count], (weights * self.states[year]).sum(), year)
        return self.model.head_count[name, year]

    def base(self, name: str) -> Quantity:
        return float(self.system.base(name))

    def _start(self, variables: list[Quantity], values: Array, t: int, share: float = 1) -> None:
        """Give Ipopt the first plan's values, and their usual size: a share of the population."""
        scale = 1 / (share * float(self.states[t].sum()))
        for variable, value in zip(variables, np.ravel(values).tolist(), strict=True):
            variable.value, self.model.scaling_factor[variable] = value, scale


def _weighted(weights: Array, items: list[Quantity]) -> Quantity:
    return sum(float(weights[index]) * items[index] for index in np.flatnonzero(weights))
