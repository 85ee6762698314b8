"""What no plan of any shape can beat: a linear program with a free number in each year and band."""

from dataclasses import replace

import numpy as np
from scipy.optimize import linprog

from migropt.control.problem import Problem
from migropt.criteria.conditions import MET, Condition
from migropt.data.inputs import Array
from migropt.errors import InputError
from migropt.models.condensed import Window
from migropt.models.linear import Linear, LinearPeriod, NotLinear
from migropt.solvers.budget import spend

_OPTIMAL, _INFEASIBLE = 0, 2
_EXACT = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}


def fewest_immigrants(problem: Problem, window: Window) -> float | None:
    """Over a window. Infinite if no plan exists, and None if the problem is not linear."""
    if problem.constraints:
        return None
    try:
        rows = [row for c in problem.conditions for row in _surpluses(c, window)]
    except (NotLinear, InputError):  # the second is a user's formula that needs more than numbers
        return None
    forms = np.vstack([*rows, _band_shares(problem.shares, window.periods * window.years)])
    spend(3 + forms.size / 2000)
    unit = window.start.base("population") / 100
    forms[:, 0] /= unit
    forms /= np.maximum(np.abs(forms[:, 1:]).max(axis=1, keepdims=True), 1e-9)
    found = linprog(np.ones(forms.shape[1] - 1), -forms[:, 1:], forms[:, 0], options=_EXACT)
    if found.status == _OPTIMAL:
        return float(found.fun * unit)
    # SciPy gives that status for an error in the model too, which proves nothing.
    proven = found.status == _INFEASIBLE and found.message.startswith("The problem is infeasible")
    return np.inf if proven else None


def first_impossible(problem: Problem, window: Window) -> int | None:
    """A number of periods, a power of two or all, within which no plan of any shape exists.

    Conditions that are not linear are left out, which only makes that harder to prove.
    """
    linear = tuple(c for c in problem.conditions if _is_linear(c, window.next(1)))
    problem, periods = replace(problem, conditions=linear, constraints=()), 1
    while linear:
        if fewest_immigrants(problem, window.next(periods)) == np.inf:
            return min(periods, window.periods)
        if periods >= window.periods:
            break
        periods *= 2
    return None


def _is_linear(condition: Condition, window: Window) -> bool:
    try:
        _surpluses(condition, window)
    except (NotLinear, InputError):
        return False
    return True


def _surpluses(condition: Condition, window: Window) -> list[Array]:
    """Forms that the condition keeps from being negative, within the planners' tolerance."""
    if condition.name in ("min-rate", "max-rate") and not window.start.by_people:
        condition = condition.in_every_year(window.years)  # as it is under a steady rate
    levels = condition.part_levels(window.first_period, window.periods)[..., 0]
    levels = levels - condition.sense * MET * condition.scale
    found = []
    for formula, its_levels in zip(condition.formulas, levels, strict=True):
        value = formula(LinearPeriod.of(window))
        if not isinstance(value, Linear):
            raise NotLinear
        found.append(value.surplus(its_levels, condition.sense)[~np.isnan(its_levels)])
    return found


def _band_shares(shares: Array, years: int) -> Array:
    each = np.eye(len(shares))
    low, high = shares.T
    in_a_year = np.vstack([(each - low[:, None])[low > 0], (high[:, None] - each)[high < 1]])
    forms = np.kron(np.eye(years), in_a_year)
    return np.hstack([np.zeros((len(forms), 1)), forms])
