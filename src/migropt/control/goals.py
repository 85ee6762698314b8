"""A window's whole Pyomo model: the program, with the criterion and the conditions added.

    maximise    sum of weight[term, p] * amount[term, p]
    subject to  excess[term, p] >= formula(p) - threshold[term]        for terms with a threshold
                sense * formula(p) + leeway[condition, p] * give >= sense * level[condition, p]

`give` is fixed, at zero or a rounding error, except in `closest`, which minimises it.
"""

from collections.abc import Collection
from functools import cached_property
from typing import Any

import numpy as np
import pyomo.environ as pyo

from migropt.control.condensed import Program, Shape
from migropt.control.problem import Price, Problem
from migropt.criteria.conditions import CONFIRMED
from migropt.data.inputs import Array
from migropt.models.condensed import Window
from migropt.models.trajectory import Trajectory
from migropt.solvers.ipopt.adapter import Ipopt, Solution

_KEPT = 12
_prepared: dict[Any, "Formulation"] = {}


def formulation_for(problem: Problem, window: Window) -> "Formulation":
    """The model of this shape, built once and then reused. Hold `ipopt.LOCK` while using it."""
    if problem.constraints:  # they may differ from window to window
        return Formulation(problem, window)
    shape = (
        _shape(problem, window),
        tuple((t.formula, t.above is None, t.squared) for t in problem.criterion.terms),
        tuple((c.name, c.formulas, c.sense) for c in problem.conditions),
    )
    _prepared[shape] = _prepared.pop(shape) if shape in _prepared else Formulation(problem, window)
    if len(_prepared) > _KEPT:
        del _prepared[next(iter(_prepared))]
    return _prepared[shape]


def _shape(problem: Problem, window: Window) -> Shape:
    return Shape(
        window.periods,
        window.years,
        window.bands,
        problem.planner.single_rate,
        window.start.by_people,
        any(condition.steps > 1 for condition in problem.conditions),
    )


def _parameter(*index: Any) -> Any:
    return pyo.Param(*index, mutable=True, initialize=0.0, within=pyo.Any)


class Formulation:
    def __init__(self, problem: Problem, window: Window) -> None:
        self.program = Program(_shape(problem, window))
        self.model = model = self.program.model
        self._numbers = range(1, window.periods + 1)
        model.give = pyo.Var(bounds=(0, None))
        model.give_cost, model.rate_cost = _parameter(), _parameter()
        costs = model.give_cost * model.give + model.rate_cost * sum(self.program.totals.values())
        model.criterion = pyo.Objective(expr=self._add_terms(problem) - costs, sense=pyo.maximize)
        self._add_conditions(problem)
        if window.bands > 1:
            self._add_shares(window.bands)
        model.custom = pyo.ConstraintList()
        for constraint in problem.constraints:
            for number in self._numbers:
                year = problem.system.year + (window.first_period + number - 1) * window.years
                relation = constraint(self.program.period(number, year))
                if relation is not None:
                    model.custom.add(relation)

    def _add_terms(self, problem: Problem) -> Any:
        model, terms = self.model, problem.criterion.terms
        kinked = [(i, p) for i, t in enumerate(terms) if t.above is not None for p in self._numbers]
        model.weight = _parameter(range(len(terms)), self._numbers)
        model.threshold = _parameter(range(len(terms)))
        # A square is least at zero anyway, and a bound there would make the optimum degenerate.
        model.excess = pyo.Var(
            kinked, bounds=lambda _, i, p: (None if terms[i].squared else 0, None)
        )

        def value(index: int, number: int) -> Any:
            return terms[index].formula(self.program.period(number))

        def amount(index: int, number: int) -> Any:
            if terms[index].above is None:
                return value(index, number)
            return model.excess[index, number] ** (2 if terms[index].squared else 1)

        values = {key: value(*key) for key in kinked}
        model.excess_floor = pyo.Constraint(
            kinked, rule=lambda m, i, p: m.excess[i, p] - values[i, p] >= -m.threshold[i]
        )
        return sum(model.weight[key] * amount(*key) for key in model.weight)

    def _add_conditions(self, problem: Problem) -> None:
        model, conditions = self.model, problem.conditions
        model.leeway = _parameter(range(len(conditions)), self._numbers)
        values = {
            (index, part, number): condition.sense * formula(self.program.period(number))
            for index, condition in enumerate(conditions)
            for part, formula in enumerate(condition.formulas)
            for number in self._numbers
        }
        model.level = _parameter(list(values))
        model.condition = pyo.Constraint(
            list(values),
            rule=lambda m, i, k, p: (
                m.level[i, k, p],
                values[i, k, p] + m.leeway[i, p] * m.give,
                None,
            ),
        )

    def _add_shares(self, bands: int) -> None:
        model, parts, totals = self.model, self.program.parts, self.program.totals
        model.share = _parameter(range(bands), range(2))
        model.share_bound = pyo.Constraint(
            parts.index_set(),
            range(2),
            rule=lambda m, p, b, upper: (
                (1 - 2 * upper) * (parts[p, b] - m.share[b, upper] * totals[p]) >= 0
            ),
        )

    @cached_property
    def _solver(self) -> Ipopt:
        # The adapter reads a variable that is fixed when it first sees it as a constant.
        fixed = [v for v in (self.model.give, *self.model.excess.values()) if v.fixed]
        for variable in fixed:
            variable.unfix()
        solver = Ipopt(self.model)
        for variable in fixed:
            variable.fix()
        return solver

    def aim(
        self,
        problem: Problem,
        window: Window,
        rates: Array,
        bracket: tuple[float, float] | None = None,
    ) -> None:
        """Set the model up to find the best plan, starting from rates that meet the conditions."""
        path = self._load(problem, window, rates, range(len(problem.conditions)))
        for rate in self.program.totals.values():
            rate.bounds = bracket or (0, problem.ceiling)
        worst = max((c.shortfall(path).max() for c in problem.conditions), default=0.0)
        self.model.give.fix(worst if 0 < worst <= CONFIRMED else 0.0)
        self.model.give_cost = self.model.rate_cost = 0.0
        self._weigh(problem, path, problem.criterion.discounts(window.periods)[:, 0])
        self.model.scaling_factor[self.model.criterion] = _objective_scale(problem, window, rates)

    def aim_closest(
        self,
        problem: Problem,
        window: Window,
        rates: Array,
        yielding: Collection[int],
        thrift: float,
    ) -> None:
        """Set it up to find the least by which the conditions numbered `yielding` must give.

        A slight cost on the rates, `thrift`, keeps those that do not matter from wandering.
        """
        path = self._load(problem, window, rates, yielding)
        for rate in self.program.totals.values():
            rate.bounds = (0, problem.ceiling)
        self.model.give.unfix()
        self.model.give = max(0, *(problem.conditions[i].shortfall(path).max() for i in yielding))
        self.model.give_cost, self.model.rate_cost = 1.0, thrift
        self._weigh(problem, path, np.zeros(window.periods))
        self.model.scaling_factor[self.model.criterion] = 100.0

    def _load(
        self, problem: Problem, window: Window, rates: Array, yielding: Collection[int]
    ) -> Trajectory:
        model, path = self.model, window.run(rates)
        self.program.load(window)
        caps = [c.level for c in problem.conditions if c.unit == "people"]
        tiny = min(caps, default=np.inf) < window.start.base("population") / 5000
        self.program.start_from(rates, path, finer=128 if tiny else 1)
        for index, condition in enumerate(problem.conditions):
            levels = condition.part_levels(window.first_period, window.periods)[..., 0]
            for number in self._numbers:
                model.leeway[index, number] = float(condition.scale) * (index in yielding)
            for (part, period), level in np.ndenumerate(condition.sense * levels):
                key, applies = (index, part, period + 1), not np.isnan(level)
                model.level[key] = float(level) if applies else 0.0
                _switch(model.condition[key], applies)
        if window.bands > 1:
            model.share.store_values(dict(np.ndenumerate(problem.shares)))
            for (_, band, upper), row in model.share_bound.items():
                _switch(row, problem.shares[band, upper] != upper)  # 0 and 1 bound nothing
        return path

    def _weigh(self, problem: Problem, path: Trajectory, discounts: Array) -> None:
        model = self.model
        for index, term in enumerate(problem.criterion.terms):
            weights = (term.weight * discounts).tolist()
            for number, weight in zip(self._numbers, weights, strict=True):
                model.weight[index, number] = weight
            if term.above is None:
                continue
            model.threshold[index] = float(term.above)
            excesses = np.maximum(term.formula(path) - term.above, 0).ravel().tolist()
            for number, weight, excess in zip(self._numbers, weights, excesses, strict=True):
                model.excess[index, number].set_value(excess, skip_validation=True)
                model.excess[index, number].fixed = not weight  # or it would drift without end
                _switch(model.excess_floor[index, number], bool(weight))

    def solve(self, **options: float | str) -> tuple[Array, Solution]:
        solution = self._solver.solve(**options)
        return self.program.rates()[..., None], solution

    def prices(self, problem: Problem, path: Trajectory, solution: Solution) -> tuple[Price, ...]:
        """The shadow price of each condition that binds on the optimal path."""
        first = path.start.elapsed // path.years
        faint = 1e-6 / self.model.scaling_factor[self.model.criterion]
        prices = []
        for index, condition in enumerate(problem.conditions):
            parts = range(len(condition.formulas))
            tight = np.flatnonzero(condition.is_tight(path)) + 1
            duals = {
                first + number: condition.sense
                * sum(solution.dual(self.model.condition[index, k, number]) for k in parts)
                for number in tight.tolist()
            }
            found = duals.items() if condition.is_target else [(None, sum(duals.values()))]
            prices += [Price(condition, p, v) for p, v in found if abs(v) * condition.scale > faint]
        return tuple(prices)


def _switch(constraint: Any, on: bool) -> None:
    (constraint.activate if on else constraint.deactivate)()


def _objective_scale(problem: Problem, window: Window, rates: Array) -> float:
    """A factor that brings the slopes of all terms near one, and the weakest nearest."""
    step = problem.middle_mix[:, None, None] * np.array([[0.0], [0.1]])
    path = window.next(1).run(rates[:1, :, None] + step)
    slopes = [
        abs(term.weight * np.diff(term.formula(path).ravel()).item()) / 0.1
        for term in problem.criterion.terms
    ]
    strongest = max(slopes, default=0.0) or 1.0
    weakest = max(min(slopes, default=1.0), 1e-8 * strongest)
    return 1 / (strongest ** (1 / 3) * weakest ** (2 / 3))
