"""The smallest change of a target or limit with which a run could be planned."""

import math
from collections.abc import Callable
from dataclasses import replace

from migropt.budget import Budget, Spent
from migropt.control.problem import Problem
from migropt.criteria.aims import Aim
from migropt.criteria.conditions import Condition
from migropt.errors import MigroptError
from migropt.models.admission import Rate
from migropt.models.window import Window
from migropt.planning.door import plan
from migropt.solvers.bound import first_impossible
from migropt.solvers.nonlinear import Nonlinear, starting_rates

_DOUBLINGS = 14


def can_be_planned(problem: Problem, budget: Budget, solver: str = "auto") -> bool:
    """A change under which planning fails in another way is no remedy."""
    try:
        if not problem.one_dimensional:
            whole = _whole_run(problem)
            if _has_one_window(problem):  # what fails only after the run is let go
                return Nonlinear(budget).can_meet(problem, whole)
            if first_impossible(problem, whole, budget):
                return False
        return not plan([problem], solver, budget=budget)[0].errors
    except MigroptError:
        return False


def _has_one_window(problem: Problem) -> bool:
    """And any rates that meet the conditions in it will do for a plan."""
    free = problem.planner.sees_whole_run and not problem.planner.one_rate
    bounded = problem.aim is not Aim.MOST
    return free and bounded and not (problem.confidence or problem.constraints)


def _whole_run(problem: Problem) -> Window:
    periods = problem.periods
    return problem.system.window(periods).over(periods, tuple(range(len(periods))))


def least_relaxation(problem: Problem, condition: Condition, budget: Budget) -> float | None:
    """The nearest level, to three digits, at which the run can be planned; None if none can.

    If the budget runs out, it is the nearest so far.
    """
    found: list[float] = []

    def works(level: float) -> bool:
        does = can_be_planned(problem.replacing(condition, replace(condition, level=level)), budget)
        if does:
            found.append(level)
        return does

    try:
        without = problem.replacing(condition)
        if problem.aim is Aim.MOST:  # which has no bound without its ceiling
            without = without.for_least_immigration()
        if not can_be_planned(without, budget):
            return None
        level = _in_one_program(problem, condition, budget)
        return level if level is not None and works(level) else _search(problem, condition, works)
    except Spent:
        return found[-1] if found else None


def _in_one_program(problem: Problem, condition: Condition, budget: Budget) -> float | None:
    """Where the run is one window, a single program gives the level, unless it is phased in."""
    if not _has_one_window(problem) or condition.progress(problem.periods).min() < 1:
        return None
    problem, window = problem.for_least_immigration(), _whole_run(problem)
    position = next(i for i, c in enumerate(problem.conditions) if c is condition)
    try:
        start = starting_rates(problem, window)
        rates = Nonlinear(budget).come_near(problem, window, start, [position])
    except MigroptError:
        return None
    gap = condition.shortfall(window.run(rates)).max() * condition.scale
    reach = float(condition.level - condition.sense * gap)
    level = _rounded(reach, condition)
    if condition.sense * (level - reach) > 0:
        level = _rounded(level - condition.sense * 10.0 ** -_decimals(reach, condition), condition)
    return level


def _decimals(level: float, condition: Condition) -> int:
    decimals = min(2 - math.floor(math.log10(abs(level) or 1)), 2)
    return decimals if condition.unit == "people" else max(decimals, 1)


def _rounded(level: float, condition: Condition) -> float:
    return round(level, _decimals(level, condition)) + 0.0  # and never minus zero


def _search(problem: Problem, condition: Condition, works: Callable[[float], bool]) -> float | None:
    start = float(condition.level)
    # Whatever the unit, a level of zero must be able to grow to the size of a population.
    unit = problem.system.base("population") / 1000 if condition.unit == "people" else 1.0
    fails, gap = start, max(abs(start), unit) / 16
    for _ in range(_DOUBLINGS):
        does = _rounded(start - condition.sense * gap, condition)
        if not condition.is_target:
            does = max(does, 0) if condition.unit == "people" else min(max(does, 0), Rate.ceiling)
        if works(does):
            break
        fails, gap = does, 2 * gap
    else:
        return None
    while min(fails, does) < (middle := _rounded((fails + does) / 2, condition)) < max(fails, does):
        fails, does = (fails, middle) if works(middle) else (middle, does)
    return does
