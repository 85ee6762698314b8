"""The criterion, the targets and the limits, added to the full or the condensed Pyomo model.

    maximise    sum of weight[term, p] * the term's amount in period p           `criterion`
    subject to  excess[term, p] >= formula(p) - threshold[term]                  `excess_floor`
                formula(p) >= level[name, p], or <= for a ceiling                `condition`

An `elastic` model has one more variable, `shortfall`, by which conditions may give way. A solver
minimises it to learn how near a plan can come to conditions that it cannot meet.
"""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.environ as pyo

from migropt.control.problem import Problem
from migropt.control.program import Program, parameter
from migropt.criteria.catalogue import AT_LEAST
from migropt.data.inputs import Array
from migropt.models.trajectory import Trajectory
from migropt.models.window import Window


class Goals:
    def __init__(self, program: Program, problem: Problem, window: Window, elastic: bool) -> None:
        self.program, self.model = program, program.model
        model, self._elastic = program.model, elastic
        self._numbers = range(1, len(window.periods) + 1)
        self._terms = _distinct(term.name for term in problem.criterion.terms)
        names = _distinct(condition.name for condition in problem.conditions)
        self._conditions = [  # for each, the names of its parts
            [f"{name} {part}".strip() for part in condition.parts]
            for name, condition in zip(names, problem.conditions, strict=True)
        ]
        score = self._add_terms(problem)
        if elastic:
            model.shortfall = pyo.Var(bounds=(0, None))
            model.shortfall_cost, model.rate_cost = parameter(), parameter()
            model.shortfall_unit = parameter(range(len(names)))
            score -= model.shortfall_cost * model.shortfall
            score -= model.rate_cost * sum(program.totals.values())
        model.criterion = pyo.Objective(expr=score, sense=pyo.maximize)
        self._add_conditions(problem)
        if window.bands > 1:
            self._add_shares(window.bands)
        self._add_own_constraints(problem, window)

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
            give = model.shortfall_unit[index] * model.shortfall if self._elastic else 0
            for name, formula in zip(self._conditions[index], condition.formulas, strict=True):
                for step, period in enumerate(self.program.periods(condition.every_year), 1):
                    rows[name, step] = condition.sense, formula(period) + condition.sense * give
        model.level = parameter(list(rows))

        def rule(_: Any, *key: Any) -> Any:
            (sense, value), level = rows[key], model.level[key]
            return (level, value, None) if sense == AT_LEAST else (None, value, level)

        model.condition = pyo.Constraint(list(rows), rule=rule)

    def _add_shares(self, bands: int) -> None:
        model, parts, totals = self.model, self.program.parts, self.program.totals
        model.least_share, model.most_share = parameter(range(bands)), parameter(range(bands))
        model.share_floor = pyo.Constraint(
            parts.index_set(), rule=lambda m, p, b: parts[p, b] - m.least_share[b] * totals[p] >= 0
        )
        model.share_ceiling = pyo.Constraint(
            parts.index_set(), rule=lambda m, p, b: m.most_share[b] * totals[p] - parts[p, b] >= 0
        )

    def _add_own_constraints(self, problem: Problem, window: Window) -> None:
        self.model.custom = pyo.ConstraintList()
        years = (problem.calendar.year + window.periods.ends).tolist()
        for constraint in problem.constraints:
            for period, year in zip(self.program.periods(), years, strict=True):
                if (relation := constraint(replace(period, year=year))) is not None:
                    self.model.custom.add(relation)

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
                _switch(model.excess_floor[name, number], bool(weight))
        for names, condition in zip(self._conditions, problem.conditions, strict=True):
            levels, applies = condition.levels(path.periods)[:, 0], condition.applies(path.periods)
            for step, (level, on) in enumerate(zip(levels.tolist(), applies, strict=True), 1):
                for name in names:
                    model.level[name, step] = level
                    _switch(model.condition[name, step], on)
        for move, band in self.program.parts if self.program.bands > 1 else ():
            model.least_share[band], model.most_share[band] = low, high = problem.shares[band]
            _switch(model.share_floor[move, band], low > 0)
            _switch(model.share_ceiling[move, band], high < 1)

    def let_give(self, problem: Problem, yielding: Collection[int]) -> None:
        """The conditions at these positions give way by `shortfall`, in shares of their levels."""
        for index, condition in enumerate(problem.conditions):
            self.model.shortfall_unit[index] = float(condition.scale) * (index in yielding)

    def constraints_of(self, index: int, step: int) -> list[Any]:
        return [self.model.condition[name, step] for name in self._conditions[index]]


def _switch(constraint: Any, on: bool) -> None:
    (constraint.activate if on else constraint.deactivate)()


def _distinct(names: Iterable[str]) -> list[str]:
    found: list[str] = []
    for name in names:
        found.append(f"{name} {len(found) + 1}" if name in found else name)
    return found
