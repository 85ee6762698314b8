"""A window's condensed model as Ipopt gets it: built once for each shape, and then refilled."""

from collections.abc import Collection
from functools import cached_property
from typing import Any

import numpy as np

from migropt.budget import Budget
from migropt.control.condensed import CondensedProgram
from migropt.control.goals import Goals
from migropt.control.problem import Problem
from migropt.data.inputs import Array
from migropt.models.trajectory import Trajectory
from migropt.models.window import Window
from migropt.solvers.decision import Price
from migropt.solvers.ipopt.adapter import Ipopt, Solution
from migropt.tolerances import CONFIRMED

_KEPT = 16
_built: dict[Any, "WindowModel"] = {}


def model_for(problem: Problem, window: Window) -> "WindowModel":
    """Hold the adapter's `LOCK` while using it."""
    if problem.constraints:  # they may differ from window to window
        return WindowModel(problem, window)
    shape = (
        (window.periods.lengths.tobytes(), window.moves, window.bands),
        (window.start.control, type(window.start.economy)),
        tuple((t.name, t.formula, t.above is None, t.squared) for t in problem.criterion.terms),
        tuple((c.name, c.formulas, c.sense, c.every_year) for c in problem.conditions),
    )
    _built[shape] = _built.pop(shape) if shape in _built else WindowModel(problem, window)
    if len(_built) > _KEPT:
        del _built[next(iter(_built))]
    return _built[shape]


class WindowModel:
    def __init__(self, problem: Problem, window: Window, for_a_user: bool = False) -> None:
        every_year = any(target.every_year for target in problem.targets)
        self.program = CondensedProgram(window, every_year, for_a_user)
        self.goals = Goals(self.program, problem, window, elastic=not for_a_user)
        self.model = self.program.model

    @cached_property
    def _solver(self) -> Ipopt:
        # The adapter reads a variable that is fixed when it first sees it as a constant.
        fixed = [v for v in (self.model.shortfall, *self.model.excess.values()) if v.fixed]
        for variable in fixed:
            variable.unfix()
        solver = Ipopt(self.model)
        for variable in fixed:
            variable.fix()
        return solver

    def load(self, problem: Problem, window: Window, rates: Array, scoring: bool) -> Trajectory:
        """The window's data, with the variables on the path that these rates give."""
        path, criterion = window.run(rates), problem.criterion
        caps = [c.level for c in problem.conditions if c.unit == "people"]
        tiny = min(caps, default=np.inf) < window.start.base("population") / 5000
        self.program.load(window)
        self.program.set_decisions(window, rates)
        self.program.start_on(path, finer=128 if tiny else 1)
        self.goals.load(problem, path, scoring * criterion.weights(window.periods)[:, 0])
        for rate in self.program.totals.values():
            rate.bounds = 0, window.start.control.ceiling
        scale = objective_scale(problem, window, rates) if scoring else 100.0
        self.model.scaling_factor[self.model.criterion] = scale
        return path

    def aim(self, problem: Problem, window: Window, rates: Array, bracket: Array | None) -> None:
        """Set it up to find the best plan, starting from rates that meet the conditions."""
        path, model = self.load(problem, window, rates, scoring=True), self.model
        if bracket is not None:
            self.program.totals[1].bounds = tuple(bracket.ravel().tolist())
        worst = max((c.shortfall(path).max() for c in problem.conditions), default=0.0)
        self.goals.let_fall_short(problem, range(len(problem.conditions)))
        model.shortfall.fix(worst if 0 < worst <= CONFIRMED else 0.0)
        model.shortfall_cost = model.rate_cost = 0.0

    def aim_nearest(
        self, problem: Problem, window: Window, rates: Array, yielding: Collection[int], cost: float
    ) -> None:
        """Set it up to find the least by which the conditions numbered `yielding` must give.

        A slight `cost` on the rates keeps those that do not matter from wandering.
        """
        path, model = self.load(problem, window, rates, scoring=False), self.model
        self.goals.let_fall_short(problem, yielding)
        model.shortfall.unfix()
        model.shortfall = max(0, *(problem.conditions[i].shortfall(path).max() for i in yielding))
        model.shortfall_cost, model.rate_cost = 1.0, cost

    def solve(self, options: dict[str, float | str], budget: Budget) -> tuple[Array, Solution]:
        solution = self._solver.solve_within(budget.spend, options)
        return self.program.rates(), solution

    def marginal_values(self, solution: Solution) -> dict[str, Array]:
        """By head count or flow [year]: the duals of the constraints that add it up."""
        found = {}
        for name in self.program.measures:
            found[name] = values = np.zeros(len(self.program.years) + 1)
            for year, balance in self.model.component(f"{name}_balance").items():
                values[year] = -solution.dual(balance)
        return found

    def prices(self, problem: Problem, path: Trajectory, solution: Solution) -> tuple[Price, ...]:
        """The shadow price of each condition that binds on the optimal path."""
        faint = 1e-6 / self.model.scaling_factor[self.model.criterion]
        prices = []
        for index, condition in enumerate(problem.conditions):
            steps = range(1, len(condition.steps(path.periods)) + 1)
            duals = np.array(
                [sum(map(solution.dual, self.goals.constraints_of(index, s))) for s in steps]
            )
            duals = path.periods.add_up(duals) if condition.every_year else duals
            duals *= condition.is_tight(path)[:, 0]
            by_year = zip(path.periods.ends.tolist(), duals.tolist(), strict=True)
            found = by_year if condition.is_target else [(None, float(duals.sum()))]
            prices += [Price(condition, y, v) for y, v in found if abs(v) * condition.scale > faint]
        return tuple(prices)


def objective_scale(problem: Problem, window: Window, rates: Array) -> float:
    """A factor that brings the slopes of all terms near one, and the weakest nearest."""
    step = problem.middle_mix[:, None, None] * np.array([[0.0], [0.1]])
    path = window.head(1).run(rates[:1, :, None] + step)
    slopes = [
        abs(term.weight * np.diff(term.formula(path).ravel()).item()) / 0.1
        for term in problem.criterion.terms
    ]
    strongest = max(slopes, default=0.0) or 1.0
    weakest = max(min(slopes, default=1.0), 1e-8 * strongest)
    return 1 / (strongest ** (1 / 3) * weakest ** (2 / 3))
