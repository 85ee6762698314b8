"""The control problem in full, with every age as a variable. docs/problem.md has its symbols.

This model is for reading, and for checking the condensed one, which is the same problem with the
ages summed out. Years t and periods p count from 1; the state of year 0 is given.
"""

from itertools import product

import numpy as np
import pyomo.environ as pyo

from migropt.control.problem import Problem
from migropt.control.program import Program, decisions, distinct, part_names, switch
from migropt.criteria.catalogue import AT_LEAST
from migropt.data.inputs import SEXES, Array
from migropt.models.demography import BACKGROUND
from migropt.models.economy import produce
from migropt.models.quantities import Quantity
from migropt.models.simulation import System, simulate
from migropt.models.window import Window


def full_model(problem: Problem, window: Window, by_group: bool) -> "FullProgram":
    """For a run's first window. Unless `by_group`, everyone is in the one group "all"."""
    system = problem.system
    demography, economy, control = system.demography, system.economy, system.control
    years, bands = range(1, window.periods.years + 1), range(window.bands)
    groups = demography.groups.names if by_group else ["all"]
    cells = list(product(groups, SEXES, range(system.population.shape[-1])))
    model = pyo.ConcreteModel("migropt")

    # State: the population N(t) by group, sex and age, and capital K(t)
    model.population = pyo.Var(years, cells)
    model.capital = pyo.Var(years, bounds=(0, None))

    # Control: the rate m_p of each period, and the immigrants M(t) of each age band that it brings
    model.add_component(control.name, pyo.Var(decisions(window), bounds=(0, control.ceiling)))
    model.immigrants = pyo.Var(years, bands)
    program = FullProgram(model, window, system, cells)
    count = program.value  # a head count, such as P(t) or E(t), or capital or output, in a year

    # Dynamics
    def admission(_: object, t: int, band: int) -> Quantity:
        """M(t) = m_p P(t-1) / 100"""
        sizes = count("population", t - 1), count("population", 0)
        return model.immigrants[t, band] == control.immigrants(program.decision(t, band), *sizes)

    model.admission = pyo.Constraint(years, bands, rule=admission)

    # N(t) = A(t) N(t-1) + g M(t) + G(t), with A(t) taken from the simulation's own step
    model.leslie = pyo.Constraint(years, cells)
    for t in years:
        leslie = demography.leslie(t - 1, len(groups))  # A(t) [cell, cell]
        ages = demography.arrived(t - 1, len(groups)).reshape(len(bands), -1)  # g [band, cell]
        background = demography.fixed_background(t - 1, program.unplanned[t - 1]).ravel()  # G(t)
        before, immigrants = program.people(t - 1), list(model.immigrants[t, :])
        for row, cell in enumerate(cells):
            model.leslie[t, *cell] = model.population[t, *cell] == (
                _dot(leslie[row], before) + _dot(ages[:, row], immigrants) + float(background[row])
            )

    def production(_: object, t: int) -> Quantity:
        """Q(t) = alpha(t) K(t)^beta E(t)^(1 - beta)"""
        alpha = float(window.start.productivity(t))
        return model.output[t] == produce(alpha, model.capital[t], count("employment", t), economy)

    def accumulation(_: object, t: int) -> Quantity:
        """K(t) = (1 - delta) K(t-1) + gamma Q(t-1). An open economy reads this year's figures."""
        last_year = count("capital", t - 1), count("output", t - 1)
        this_year = float(window.start.productivity(t)), count("employment", t)
        return model.capital[t] == economy.next_capital(*last_year, *this_year)

    model.output = pyo.Var(years)
    model.production = pyo.Constraint(years, rule=production)
    model.accumulation = pyo.Constraint(years, rule=accumulation)

    # Objective: the weighted sum of each term's amount in each period. For the least immigration
    # there is one term, the number of immigrants, with a weight of -1.
    model.weight, model.threshold = _parameters(), _parameters()
    model.excess, model.excess_floor = pyo.Var(pyo.Any, dense=False), pyo.Constraint(pyo.Any)
    terms, discounts = problem.criterion.terms, problem.criterion.weights(window.periods)[:, 0]
    score: Quantity = 0
    for name, term in zip(distinct(term.name for term in terms), terms, strict=True):
        for p, period in enumerate(program.periods(), 1):
            amount = term.formula(period)
            if term.above is not None:  # (x - x_0)+ is the least variable above both x - x_0 and 0
                model.threshold[name], excess = float(term.above), model.excess[name, p]
                excess.setlb(None if term.squared else 0)  # a square is least at zero anyway
                model.excess_floor[name, p] = excess - amount >= -model.threshold[name]
                amount = excess**2 if term.squared else excess
            model.weight[name, p] = float(term.weight * discounts[p - 1])
            score += model.weight[name, p] * amount
    model.criterion = pyo.Objective(expr=score, sense=pyo.maximize)

    # Constraints: each target and limit keeps a formula on one side of a level
    model.level, model.condition = _parameters(), pyo.Constraint(pyo.Any)
    for names, condition in zip(part_names(problem.conditions), problem.conditions, strict=True):
        levels, applies = condition.levels(window.periods)[:, 0], condition.applies(window.periods)
        for name, formula in zip(names, condition.formulas, strict=True):
            for p, period in enumerate(program.periods(condition.every_year), 1):
                model.level[name, p] = float(levels[p - 1])
                value, level = formula(period), model.level[name, p]
                low, high = (level, None) if condition.sense == AT_LEAST else (None, level)
                model.condition[name, p] = low, value, high
                switch(model.condition[name, p], applies[p - 1])
    program.set_shares(problem.shares)
    program.add_users_constraints(problem, window)
    return program


class FullProgram(Program):
    """Gives formulas their head counts. Each is added when it is first asked for."""

    def __init__(
        self, model: pyo.ConcreteModel, window: Window, system: System, cells: list[Quantity]
    ) -> None:
        super().__init__(model, window)
        self.system, self.cells = system, cells
        nobody = np.zeros((len(window.periods), self.bands, 1))
        self.unplanned = self.in_cells(simulate(system, nobody, periods=window.periods).states)
        model.head_count, model.counting = pyo.Var(pyo.Any, dense=False), pyo.Constraint(pyo.Any)

    def in_cells(self, states: Array) -> Array:
        """A single run's states, as [year, group, sex, age] with this model's groups."""
        by_group = len(self.cells) > self.system.population.size
        return states[:, 0] if by_group else states[:, 0].sum(axis=1, keepdims=True)

    def people(self, t: int) -> list[Quantity]:
        """N(t), cell by cell."""
        if t == 0:
            return self.unplanned[0].ravel().tolist()
        return [self.model.population[t, *cell] for cell in self.cells]

    def value(self, name: str, year: int) -> Quantity:
        """A head count is c(t) . N(t), with a weight for each cell."""
        if name == BACKGROUND:
            return float(self.system.demography.net_background[year])
        if year == 0:
            return self.base(name)
        if name in ("capital", "output"):
            return self.model.component(name)[year]
        if (name, year) not in self.model.head_count:
            weights = np.broadcast_to(self.system.weights(name)[year], self.unplanned.shape[1:])
            count = self.model.head_count[name, year]
            count.setlb(0 if name == "employment" else None)  # it is raised to a fractional power
            self.model.counting[name, year] = count == _dot(weights.ravel(), self.people(year))
        return self.model.head_count[name, year]

    def base(self, name: str) -> Quantity:
        return float(self.system.base(name))


def _parameters() -> Quantity:
    """Numbers that are set one by one, and that a user may change between solves."""
    return pyo.Param(pyo.Any, mutable=True, within=pyo.Any)


def _dot(weights: Array, items: list[Quantity]) -> Quantity:
    return sum(float(weights[index]) * items[index] for index in np.flatnonzero(weights))
