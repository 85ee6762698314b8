"""The smallest change of a target or limit with which a run could be planned."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from migropt.control.problem import RATE_CEILING, Problem
from migropt.criteria.conditions import Condition
from migropt.errors import MigroptError
from migropt.models.condensed import Window
from migropt.planning.rolling import make_plan
from migropt.solvers.bound import first_impossible
from migropt.solvers.budget import Spent
from migropt.solvers.nonlinear import can_be_met, closest, decide_or_refuse, starting_rates
from migropt.solvers.scan import decide_by_scan

_DOUBLINGS = 14


def can_be_planned(problem: Problem, future: Window) -> bool:
    try:
        if problem.planner.name == "foresight":
            return can_be_met(problem, future.next(problem.periods))
        if not problem.one_dimensional and first_impossible(problem, future.next(problem.periods)):
            return False
        return make_plan(
            problem, decide_by_scan if problem.one_dimensional else decide_or_refuse, future
        ).found
    except MigroptError:  # a change under which planning fails in another way is no remedy
        return False


def least_relaxation(problem: Problem, future: Window, condition: Condition) -> float | None:
    """The nearest level, to three digits, at which the run can be planned; None if none can.

    If the allowance of work runs out, it is the nearest so far.
    """
    found: list[float] = []

    def works(level: float) -> bool:
        does = can_be_planned(problem.replacing(condition, replace(condition, level=level)), future)
        if does:
            found.append(level)
        return does

    try:
        if can_be_planned(problem.replacing(condition), future):
            return _nearest(problem, future, condition, works)
    except Spent:
        return found[-1] if found else None
    return None


def _nearest(
    problem: Problem, future: Window, condition: Condition, works: Callable[[float], bool]
) -> float | None:
    if (reach := _within_reach_of_foresight(problem, future, condition)) is not None:
        level = _rounded(reach, condition)
        if condition.sense * (level - reach) > 0:
            level = _rounded(
                level - condition.sense * 10.0 ** -_decimals(reach, condition), condition
            )
        if works(level):
            return level
    return _search(problem, condition, works)


def _within_reach_of_foresight(
    problem: Problem, future: Window, condition: Condition
) -> float | None:
    """Foresight has one window, so a single program gives the level, unless it is phased in."""
    if problem.planner.name != "foresight" or np.nanmin(condition.share) < 1:
        return None
    problem, window = problem.for_least_immigration(), future.next(problem.periods)
    position = next(i for i, c in enumerate(problem.conditions) if c is condition)
    try:
        rates = closest(problem, window, starting_rates(problem, window), [position])
    except MigroptError:
        return None
    gap = condition.shortfall(window.run(rates)).max() * condition.scale
    return float(condition.level - condition.sense * gap)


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
            does = max(does, 0) if condition.unit == "people" else min(max(does, 0), RATE_CEILING)
        if works(does):
            break
        fails, gap = does, 2 * gap
    else:
        return None
    while min(fails, does) < (middle := _rounded((fails + does) / 2, condition)) < max(fails, does):
        fails, does = (fails, middle) if works(middle) else (middle, does)
    return does
