"""Shadow prices: what each binding target and limit costs, in immigrants or in the criterion."""

from dataclasses import replace

import numpy as np
import pandas as pd

from migropt.control.problem import Problem
from migropt.criteria.conditions import Condition
from migropt.criteria.criterion import LEAST_IMMIGRATION, MOST_IMMIGRATION
from migropt.data.inputs import AGES, SEXES
from migropt.errors import MigroptError
from migropt.experiments.runs import Run, solve
from migropt.planning.evidence import worth_by_age
from migropt.planning.plans import Plan
from migropt.units import between, listing, people

COLUMNS = ["condition", "year", "over", "objective", "shadow_price", "method", "meaning"]

_STEPS = {
    "people": (1000, "1,000 people"),
    "%": (1, "one point"),
    "% a year": (0.1, "0.1 points"),
    "points": (0.1, "0.1 points"),
    "": (0.1, "0.1"),
}
_NUDGE = 1e-5  # of a level
_NOISE, _AS_GOOD = 1e-6, 0.002  # shares of a worth


def prices_table(run: Run) -> pd.DataFrame:
    """`shadow_price` is the change in `objective`, summed `over` some years, per unit of a level.

    Ipopt's multipliers give it for each window. The effect on the whole run, in which every later
    window reacts, is not a multiplier of any one of them, so it comes from planning again.
    """
    assert run.plan
    problem, system = run.plan.problem, run.system
    rows, binding = [], {}
    for step in run.plan.steps:
        over = problem.calendar.span(step.window.periods)
        for price in step.decision.prices:
            year = None if price.year is None else system.year + price.year
            rows.append(_row(problem, price.condition, year, over, price.value, "multiplier"))
            binding[id(price.condition)] = price.condition
    whole = [
        _row(
            problem, condition, None, problem.calendar.span(problem.periods), slope, "planned again"
        )
        for condition in binding.values()
        if (slope := _slope(run, problem, condition)) is not None
    ]
    return pd.DataFrame(whole + rows, columns=COLUMNS).astype({"year": "Int64"})


def _slope(run: Run, problem: Problem, condition: Condition) -> float | None:
    """Towards the looser side, where a plan is likeliest to exist."""
    change = -condition.sense * _NUDGE * float(condition.scale)
    nudged = problem.replacing(condition, replace(condition, level=condition.level + change))
    try:
        other = solve(nudged)
    except MigroptError:
        return None
    before, after = (problem.criterion.scores(r.path).sum() for r in (run, other))
    return (after - before) / change


def _row(
    problem: Problem, condition: Condition, year: int | None, over: str, gain: float, method: str
) -> tuple[object, ...]:
    size, words = _STEPS[condition.unit if condition.unit in _STEPS else ""]
    looser = -condition.sense * size * gain
    name = condition.title.removeprefix("the target for ")
    change = f"{words} {'less' if condition.sense > 0 else 'more'} on {name}"
    change += f" in {year}" if year else " throughout"
    if problem.criterion == LEAST_IMMIGRATION:
        objective, price = "immigrants", -gain
        effect = f"{'saves' if looser >= 0 else 'adds'} {people(abs(looser))} immigrants"
    elif problem.criterion == MOST_IMMIGRATION:
        objective, price = "immigrants", gain
        effect = f"allows {people(abs(looser))} {'more' if looser >= 0 else 'fewer'} immigrants"
    else:
        objective, price = "criterion", gain
        effect = f"{'raises' if looser >= 0 else 'lowers'} the criterion by {abs(looser):.3g}"
    meaning = f"{change[0].upper()}{change[1:]} {effect} over {over}."
    return condition.name, year, over, objective, price, method, meaning


def worth_table(plan: Plan) -> pd.DataFrame:
    index = pd.MultiIndex.from_product([SEXES, range(AGES)], names=["sex", "age"])
    worth = worth_by_age(plan).ravel()
    # An immigrant counts for one in a number of immigrants, and for about one over the population
    # in a score. Far below that, a worth is what Ipopt leaves of a multiplier that is zero.
    in_people = plan.problem.criterion in (LEAST_IMMIGRATION, MOST_IMMIGRATION)
    usual = 1 if in_people else 1 / plan.problem.system.base("population")
    if np.abs(worth).max() < _NOISE * usual:
        worth = np.zeros_like(worth)
    return pd.DataFrame({"worth": worth}, index).reset_index()


def _best_ages(worth: pd.Series) -> str:
    """All the ages whose worth is as good as the highest, to the digits that are printed."""
    ages = worth.index[worth >= worth.max() - _AS_GOOD * worth.abs().max()].to_numpy()
    stretches = np.split(ages, np.flatnonzero(np.diff(ages) > 1) + 1)
    spans = [between(str(some[0]), str(some[-1])) for some in stretches]
    return f"{'age' if len(ages) == 1 else 'ages'} {listing(spans)}"


def worth_words(plan: Plan, table: pd.DataFrame) -> str:
    worth = table.groupby("age")["worth"].mean()
    over = plan.problem.calendar.span(plan.steps[0].window.periods)
    if not worth.any():
        return f"Over {over}, one more immigrant of any age changes nothing in the objective."
    best, noise = worth.idxmax(), 1e-6 * worth.abs().max()
    what = f"adds {worth.max():.3g} to the criterion"
    if plan.problem.criterion == LEAST_IMMIGRATION:
        what = f"replaces {worth.max():.2f} of the plan's immigrants"
    elif plan.problem.criterion == MOST_IMMIGRATION:
        what = f"changes the number allowed by {worth.max():+.2f}"
    negative = worth.index[(worth < -noise) & (worth.index > best)]
    turn = f"The worth first turns negative at age {negative[0]}." if len(negative) else ""
    if not turn:
        turn = "It is negative at no age." if worth.min() > -noise else ""
    return (
        f"Over {over}, the years that the planner first looks at, one more immigrant now is worth "
        f"most at {_best_ages(worth)}, and then {what}. {turn}"
    ).strip()


SAWTOOTH = (
    "Worth by age has a sawtooth because plans are scored at the ends of periods only: of two "
    "people a year apart, one may be counted as 65 a whole period sooner. --period 1 smooths it."
)
