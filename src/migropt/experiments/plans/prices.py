"""Shadow prices: what each binding target and limit costs, in immigrants or in the criterion."""

from dataclasses import replace

import numpy as np
import pandas as pd

from migropt.control.problem import Problem
from migropt.criteria.aims import Aim
from migropt.criteria.conditions import Condition
from migropt.data.inputs import AGES, SEXES
from migropt.errors import MigroptError
from migropt.experiments.runs import Run, solve
from migropt.planning.plans import Plan
from migropt.planning.worth import worth_by_age
from migropt.units import between, gap, listing, people

COLUMNS = ["condition", "year", "over", "objective", "shadow_price", "method", "meaning"]

_STEPS = {
    "people": (1000, "1,000 people"),
    "%": (1, "one percentage point"),
    "% a year": (0.1, "0.1 percentage points"),
    "points": (0.1, "0.1 percentage points"),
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
    moving = "Lowering" if condition.sense > 0 else "Raising"
    change = f"{moving} {condition.title}{f' in {year}' if year else ''} by {words}"
    if problem.aim is Aim.LEAST:
        objective, price = "immigrants", -gain
        effect = f"would {'save' if looser >= 0 else 'add'} {people(abs(looser))} immigrants"
    elif problem.aim is Aim.MOST:
        objective, price = "immigrants", gain
        effect = (
            f"would allow {people(abs(looser))} {'more' if looser >= 0 else 'fewer'} immigrants"
        )
    else:
        objective, price = "criterion", gain
        effect = f"would {'raise' if looser >= 0 else 'lower'} the score by {abs(looser):.3g}"
    meaning = f"{change} {effect} over {over}."
    return condition.name, year, over, objective, price, method, meaning


def worth_table(plan: Plan) -> pd.DataFrame:
    index = pd.MultiIndex.from_product([SEXES, range(AGES)], names=["sex", "age"])
    worth = worth_by_age(plan).ravel()
    # An immigrant counts for one in a number of immigrants, and for about one over the population
    # in a score. Far below that, a worth is what Ipopt leaves of a multiplier that is zero.
    in_people = plan.problem.aim is not Aim.SCORE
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
    window, year = plan.steps[0].window.periods, plan.problem.calendar.year
    counting = f"Counting the years up to {year + window.last}"
    if not worth.any():
        return f"{counting}, one more immigrant now would make no difference, at any age."
    if worth.max() <= 0 and plan.problem.aim is not Aim.MOST:
        return f"{counting}, one more immigrant now would not help the plan, at any age."
    what = f"add {gap(worth.max(), '')} to the score"
    if plan.problem.aim is Aim.LEAST:
        what = f"replace {worth.max():.2f} of the plan's immigrants"
    elif plan.problem.aim is Aim.MOST:
        what = f"take the place of {abs(worth.max()):.2f} of the plan's immigrants"
        what = f"make room for {worth.max():.2f} more" if worth.max() > 0 else what
    harmful = worth.index[(worth < -_NOISE * worth.abs().max()) & (worth.index > worth.idxmax())]
    effect = "add to the number needed" if plan.problem.aim is Aim.LEAST else "lower the score"
    turn = ""
    if len(harmful) and worth.max() > 0 and plan.problem.aim is not Aim.MOST:
        turn = f" One who came aged {harmful[0]} would {effect}."
    return (
        f"{counting}, one more immigrant now would help the plan most at {_best_ages(worth)}, and "
        f"would then {what}.{turn}"
    )


SAWTOOTH = (
    "Worth by age has a sawtooth, because plans are checked only at the ends of periods. Of two "
    "people a year apart, one may be counted as 65 a whole period sooner."
)
