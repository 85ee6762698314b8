"""The receding-horizon loop: look at a window, decide, apply the first of it, and look again."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from migropt.activity import doing
from migropt.control.problem import Problem
from migropt.data.inputs import Array
from migropt.models.window import Window
from migropt.planning.worlds import World
from migropt.solvers.decision import Decision, Solver
from migropt.tolerances import CONFIRMED


@dataclass(frozen=True)
class Step:
    problem: Problem  # as the planner saw it then
    window: Window
    decision: Decision
    applied: Array  # [period, band, run]


def roll(problem: Problem, world: World, solver: Solver) -> Iterator[Step]:
    now = 0
    while True:
        periods, moves, count = problem.horizon(now)
        doing(f"Planning {problem.calendar.span(periods)}")
        seen, window = world.look(problem, periods)
        window = window.over(periods, moves)
        decision = solver.decide(seen, window)
        applied = decision.rates[: world.before_looking_again(now, count)]
        yield Step(seen, window, decision, applied)
        passed = problem.calendar.following(now, len(applied))
        if (now := passed.last) >= problem.planner.years:
            return
        world.advance(passed, applied)


@dataclass
class Steadfast:
    """For a planner that has chosen one level for all its years, and then hears of a shock.

    It keeps that level if it can. Choosing again for the years that are left would give another
    level even where nothing has changed.
    """

    solver: Solver
    _chosen: tuple[int, Array] | None = None  # the last year of the level, and the level

    @property
    def name(self) -> str:
        return self.solver.name

    def decide(self, problem: Problem, window: Window) -> Decision:
        if self._chosen and self._chosen[0] == window.periods.last and window.periods.first:
            rates = self._chosen[1].repeat(len(window.periods), axis=0)
            path = window.run(rates)
            if all(c.shortfall(path).max() <= CONFIRMED / 2 for c in problem.conditions):
                return Decision(rates)
        decision = self.solver.decide(problem, window)
        self._chosen = window.periods.last, decision.rates[:1]
        return decision


def applied_rates(steps: list[Step] | tuple[Step, ...]) -> Array:
    """[period, band, run]."""
    return np.concatenate([step.applied for step in steps])
