"""Where the conditions are linear in the numbers of immigrants.

A linear program with a free number in each year and band gives what no plan of any shape can beat.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import linprog

from migropt.budget import Budget
from migropt.control.problem import Problem
from migropt.criteria.conditions import Condition
from migropt.data.inputs import Array
from migropt.errors import InputError
from migropt.models.linear import Linear, LinearPeriod, NotLinear
from migropt.models.window import Window
from migropt.solvers.catalogue import CLOSED_FORM
from migropt.solvers.decision import Decision
from migropt.tolerances import LINEAR_PROGRAM, MET

_OPTIMAL, _INFEASIBLE = 0, 2
_EXACT = {f"{side}_feasibility_tolerance": LINEAR_PROGRAM for side in ("primal", "dual")}


def fewest_immigrants(problem: Problem, window: Window) -> float | None:
    """Over a window. Infinite if no plan exists, and None if the problem is not linear."""
    rows = [_surpluses(condition, window) for condition in problem.conditions]
    if problem.constraints or any(row is None for row in rows):
        return None
    forms = np.vstack([*rows, _band_shares(problem.shares, window.periods.years)])  # type: ignore[list-item]
    unit = window.start.base("population") / 100
    forms[:, 0] /= unit
    forms /= np.maximum(np.abs(forms[:, 1:]).max(axis=1, keepdims=True), 1e-9)
    found = linprog(np.ones(forms.shape[1] - 1), -forms[:, 1:], forms[:, 0], options=_EXACT)
    if found.status == _OPTIMAL:
        return float(found.fun * unit)
    # SciPy gives that status for an error in the model too, which proves nothing.
    proven = found.status == _INFEASIBLE and found.message.startswith("The problem is infeasible")
    return np.inf if proven else None


def first_impossible(problem: Problem, window: Window, budget: Budget) -> int | None:
    """A number of periods, a power of two or all, within which no plan of any shape exists.

    Conditions that are not linear are left out, which only makes that harder to prove.
    """
    linear = tuple(c for c in problem.conditions if _surpluses(c, window.head(1)) is not None)
    problem, count = replace(problem, conditions=linear, constraints=()), 1
    while linear:
        head = window.head(count)
        budget.spend(3 + len(linear) * window.bands * head.periods.years**2 / 4000)
        if fewest_immigrants(problem, head) == np.inf:
            return len(head.periods)
        if count >= len(window.periods):
            break
        count *= 2
    return None


@dataclass(frozen=True)
class ClosedForm:
    """The least steady number of immigrants that keeps one period above linear floors."""

    budget: Budget
    nearest: bool
    name = CLOSED_FORM

    def decide(self, problem: Problem, window: Window) -> Decision:
        forms = np.vstack([_surpluses(c, window, within=0) for c in problem.conditions])  # type: ignore[misc]
        short = forms[forms[:, 0] < 0]
        lacking, each = -short[:, 0], short[:, 1:].sum(axis=1)
        count = (lacking / each).max(initial=0) if (each > 0).all() else 0
        decision = np.full((1, 1, 1), 100 * count / window.start.base("population"))
        return Decision(decision, feasible=(each > 0).all())


def _surpluses(condition: Condition, window: Window, within: float = MET) -> Array | None:
    """Forms that the condition keeps from being negative, `within` a tolerance.

    None if it is not linear.
    """
    if condition.bounds("rate") and window.start.control.follows_population:
        condition = replace(condition, every_year=True)  # as it is under a steady rate
    steps, applies = condition.steps(window.periods), condition.applies(window.periods)
    levels = condition.levels(window.periods)[:, 0] - condition.sense * within * condition.scale
    found = []
    for length in set(steps.lengths.tolist()):
        alike = steps.lengths == length
        for formula in condition.formulas:
            try:
                value = formula(LinearPeriod(window, steps.offsets[:-1][alike], length))
            except (NotLinear, InputError):  # the second is a user's formula that needs numbers
                return None
            if not isinstance(value, Linear):
                return None
            found.append(value.surplus(levels[alike], condition.sense)[applies[alike]])
    return np.vstack(found)


def _band_shares(shares: Array, years: int) -> Array:
    each = np.eye(len(shares))
    low, high = shares.T
    in_a_year = np.vstack([(each - low[:, None])[low > 0], (high[:, None] - each)[high < 1]])
    forms = np.kron(np.eye(years), in_a_year)
    return np.hstack([np.zeros((len(forms), 1)), forms])
