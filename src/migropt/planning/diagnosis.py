"""Why no plan meets the targets and limits."""

from dataclasses import replace

import numpy as np

from migropt.activity import doing
from migropt.control.problem import Problem
from migropt.criteria.conditions import CONFIRMED, Condition
from migropt.errors import InfeasibleError
from migropt.models.condensed import Window
from migropt.planning.rolling import Decide, Plan, ceiling_words
from migropt.solvers.bound import first_impossible
from migropt.solvers.nonlinear import can_be_met, decide_by_ipopt
from migropt.solvers.scan import decide_by_scan
from migropt.units import listing, quantity


def explain(plan: Plan) -> InfeasibleError:
    """The error for a plan that was not found."""
    doing("Finding why there is no plan")
    window = _first_failing(plan.problem, plan.steps[-1].window)
    period = window.first_period + window.periods - 1
    return InfeasibleError(_describe(plan.problem, window, period), period)


def _decider(problem: Problem) -> Decide:
    return decide_by_scan if problem.one_dimensional else decide_by_ipopt


def _first_failing(problem: Problem, window: Window) -> Window:
    """The shortest beginning of a window in which the conditions already cannot be met."""
    low, high = 0, first_impossible(problem, window) or window.periods
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if can_be_met(problem, window.next(middle)) else (low, middle)
    return window.next(high)


def _describe(problem: Problem, window: Window, period: int) -> str:
    path = window.run(_decider(problem)(problem, window).rates)
    limits = [c for c in problem.conditions if not c.is_target]
    worst_gap = max(c.shortfall(path).max() for c in problem.conditions)
    broken = [c for c in limits if c.shortfall(path).max() > max(CONFIRMED, 1e-3 * worst_gap)]
    failing = max(broken or problem.conditions, key=lambda c: c.shortfall(path).max())
    at = int(np.flatnonzero((gaps := failing.shortfall(path)) >= gaps.max() - CONFIRMED)[-1])
    levels, values = (part[:, at, 0] for part in failing.readings(path))
    worst = np.nanargmax(failing.sense * (levels - values))
    wanted, reached = _distinct(levels[worst], values[worst], failing.unit)
    others = [c for c in problem.conditions if c is not failing and _blocks(problem, window, c)]
    others = others or [
        c for c in limits if c is not failing and c.shortfall(path).max() > -CONFIRMED
    ]
    span, rate = problem.system.span(period), quantity(path.rate[at].item(), "% a year")

    text = f"Cannot {'hold' if failing.is_target else 'keep'} {failing.name} at {wanted} in {span}"
    if [c.name for c in others] == ["max-rate"] and path.rate[at] > others[0].level - 1e-6:
        text += f": at the cap of {rate} it reaches {reached}."
    else:
        conflicts = [f"{c.name} at {quantity(float(c.level), c.unit)}" for c in others]
        text += f" together with {listing(conflicts)}" if conflicts else ""
        text += f": the closest it gets is {reached}, at {rate}."
    if failing.is_target:
        alone = replace(problem, conditions=(failing,))
        if not can_be_met(alone, window):
            text += f" No rate from 0 to {ceiling_words(problem)} would do."
    return text


def _distinct(wanted: float, reached: float, unit: str) -> tuple[str, str]:
    """Both values, with enough digits to tell them apart."""
    pairs = [(quantity(wanted, unit, more), quantity(reached, unit, more)) for more in range(7)]
    return next((pair for pair in pairs if pair[0] != pair[1]), pairs[-1])


def _blocks(problem: Problem, window: Window, condition: Condition) -> bool:
    return can_be_met(problem.replacing(condition), window)
