"""Why no plan meets the targets and limits."""

from dataclasses import replace

import numpy as np

from migropt.activity import doing
from migropt.control.problem import Problem
from migropt.criteria.conditions import Condition
from migropt.errors import InfeasibleError
from migropt.models.window import Window
from migropt.solvers.bound import first_impossible
from migropt.solvers.nonlinear import Nonlinear
from migropt.tolerances import CONFIRMED, TIGHT
from migropt.units import listing, quantity


def explain(problem: Problem, window: Window) -> InfeasibleError:
    """The error for a window in which the conditions cannot be met."""
    doing("Finding why there is no plan")
    solver = Nonlinear()
    window = _first_failing(solver, problem, window)
    period = problem.calendar.number(window.periods.last)
    return InfeasibleError(_describe(solver, problem, window, period), period)


def _first_failing(solver: Nonlinear, problem: Problem, window: Window) -> Window:
    """The shortest beginning of a window in which the conditions already cannot be met."""
    low, high = 0, first_impossible(problem, window, solver.budget) or len(window.periods)
    while high - low > 1:
        middle = (low + high) // 2
        met = solver.can_meet(problem, window.head(middle))
        low, high = (middle, high) if met else (low, middle)
    return window.head(high)


def _describe(solver: Nonlinear, problem: Problem, window: Window, period: int) -> str:
    path = window.run(solver.decide(problem, window).rates)
    worst_gap = max(c.shortfall(path).max() for c in problem.conditions)
    broken = [
        c for c in problem.limits if c.shortfall(path).max() > max(CONFIRMED, 1e-3 * worst_gap)
    ]
    failing = max(broken or problem.conditions, key=lambda c: c.shortfall(path).max())
    gaps = failing.gaps(path)[..., 0]
    step = np.flatnonzero(gaps.max(axis=0) >= gaps.max() - CONFIRMED)[-1]
    level, value = failing.levels(path.periods)[step, 0], failing.values(path)[:, step, 0]
    wanted, reached = _distinct(level, value[gaps[:, step].argmax()], failing.unit)
    others = [c for c in problem.conditions if c is not failing]
    blocking = [c for c in others if solver.can_meet(problem.replacing(c), window)] or [
        c for c in others if not c.is_target and c.shortfall(path).max() > -CONFIRMED
    ]
    rate = (path.yearly if failing.every_year else path).rate[step].item()
    span, at = problem.calendar.span_of(period), quantity(rate, "% of the population a year")

    text = f"Cannot hold {failing.subject} at {wanted} in {span}"
    if not failing.is_target:
        text = f"Cannot keep to {failing.title} in {span}"
    by_the_cap_alone = len(blocking) == 1 and blocking[0].caps_the_rate
    if by_the_cap_alone and rate > blocking[0].level - TIGHT:
        text += f". With immigration at {blocking[0].title}, it reaches {reached}."
    else:
        conflicts = [_named(c) for c in blocking]
        text += f", together with {listing(conflicts)}" if conflicts else ""
        text += f". The closest it gets is {reached}, with immigration of {at}."
    if failing.is_target and not solver.can_meet(replace(problem, conditions=(failing,)), window):
        text += f" No amount of immigration would do, up to {problem.system.control.ceiling_words}."
    return text


def _named(condition: Condition) -> str:
    if condition.is_target:
        return f"{condition.subject} at {quantity(float(condition.level), condition.unit)}"
    return condition.title


def _distinct(wanted: float, reached: float, unit: str) -> tuple[str, str]:
    """Both values, with enough digits to tell them apart."""
    pairs = [(quantity(wanted, unit, more), quantity(reached, unit, more)) for more in range(7)]
    return next((pair for pair in pairs if pair[0] != pair[1]), pairs[-1])
