"""The criterion, the targets and the limits, as the condensed model has them.

    maximise    sum of weight[term, p] * the term's amount in period p           `criterion`
    subject to  excess[term, p] >= formula(p) - threshold[term]                  `excess_floor`
                formula(p) >= level[name, p], or <= for a ceiling                `condition`

They are those of full.py, with levels and weights that can be loaded again for each window.
An `elastic` model has one more variable, `shortfall`, by which conditions may give way. A solver
minimises it to learn how near a plan can come to conditions that it cannot meet.
"""

from collections.abc import Collection
from typing import Any

import numpy as np
import pyomo.environ as pyo

from migropt.control.problem import Problem
from migropt.control.program import Program, distinct, parameter, part_names, switch
from migropt.criteria.catalogue import AT_LEAST
from migropt.data.inputs import Array
from migropt.models.trajectory import Trajectory
from migropt.models.window import Window


class Goals:
    def __init__(self, program: Program, problem: Problem, window: Window, elastic: bool) -> None:
        self.program, self.model = program, program.model
        model, self._elastic = program.model, elastic
        self._numbers = range(1, len(window.periods) + 1)
        self._terms = distinct(term.name for term in problem.criterion.terms)
        self._conditions = part_names(problem.conditions)
        score = self._add_terms(problem)
        if elastic:
            model.shortfall = pyo.Var(bounds=(0, None))
            model.shortfall_cost, model.rate_cost = parameter(), parameter()
            model.shortfall_unit = parameter(range(len(problem.conditions)))
            score -= model.shortfall_cost * model.shortfall
            score -= model.rate_cost * sum(program.totals.values())
        model.criterion = pyo.Objective(expr=score, sense=pyo.maximize)
        self._add_conditions(problem)
        program.add_users_constraints(problem, window)

    def _add_terms(self, problem: Problem) -> Any:
        model = self.model
        terms = dict(zip(self._terms, problem.criterion.terms, strict=True))
        values = {
            (name, number): term.formula(period)
            for name, term in terms.items()
            for number, period in zip(self._numbers, self.program.periods(), strict=True)
        }
        kinked = [(name, p) for name, p in values if terms[name].above is not None]
        model.weight = parameter(list(values))
        model.threshold = parameter([name for name in terms if terms[name].above is not None])
        # A square is least at zero anyway, and a bound there would make the optimum degenerate.
        model.excess = pyo.Var(
            kinked, bounds=lambda _, name, p: (None if terms[name].squared else 0, None)
        )
        model.excess_floor = pyo.Constraint(
            kinked,
            rule=lambda m, name, p: m.excess[name, p] - values[name, p] >= -m.threshold[name],
        )
        for name, p in kinked:
            amount = model.excess[name, p]
            values[name, p] = amount**2 if terms[name].squared else amount
        return sum(model.weight[key] * amount for key, amount in values.items())

    def _add_conditions(self, problem: Problem) -> None:
        model, rows = self.model, {}
        for index, condition in enumerate(problem.conditions):
            slack = model.shortfall_unit[index] * model.shortfall if self._elastic else 0
            for name, formula in zip(self._conditions[index], condition.formulas, strict=True):
                for step, period in enumerate(self.program.periods(condition.every_year), 1):
                    rows[name, step] = condition.sense, formula(period) + condition.sense * slack
        model.level = parameter(list(rows))

        def rule(_: Any, *key: Any) -> Any:
            (sense, value), level = rows[key], model.level[key]
            return (level, value, None) if sense == AT_LEAST else (None, value, level)

        model.condition = pyo.Constraint(list(rows), rule=rule)

    def load(self, problem: Problem, path: Trajectory, weights: Array) -> None:
        """The problem's numbers, with `weights` [period] on scores. Excesses start on the path."""
        model = self.model
        for name, term in zip(self._terms, problem.criterion.terms, strict=True):
            by_period = (term.weight * weights).tolist()
            for number, weight in zip(self._numbers, by_period, strict=True):
                model.weight[name, number] = weight
            if term.above is None:
                continue
            model.threshold[name] = float(term.above)
            excesses = np.maximum(term.formula(path) - term.above, 0).ravel().tolist()
            for number, weight, excess in zip(self._numbers, by_period, excesses, strict=True):
                model.excess[name, number].set_value(excess, skip_validation=True)
                model.excess[name, number].fixed = not weight  # or it would drift without end
                switch(model.excess_floor[name, number], bool(weight))
        for names, condition in zip(self._conditions, problem.conditions, strict=True):
            levels, applies = condition.levels(path.periods)[:, 0], condition.applies(path.periods)
            for step, (level, on) in enumerate(zip(levels.tolist(), applies, strict=True), 1):
                for name in names:
                    model.level[name, step] = level
                    switch(model.condition[name, step], on)
        self.program.set_shares(problem.shares)

    def let_fall_short(self, problem: Problem, yielding: Collection[int]) -> None:
        """The conditions at these positions give way by `shortfall`, in shares of their levels."""
        for index, condition in enumerate(problem.conditions):
            self.model.shortfall_unit[index] = float(condition.scale) * (index in yielding)

    def constraints_of(self, index: int, step: int) -> list[Any]:
        return [self.model.condition[name, step] for name in self._conditions[index]]
