"""The answers for random futures. A range is the central 80 %, here as in tables and charts."""

import math

import numpy as np
import pandas as pd

from migropt.control.problem import Problem
from migropt.criteria.aims import Aim
from migropt.data.inputs import Array, Inputs
from migropt.experiments.answers import lines
from migropt.experiments.answers.draft import Draft
from migropt.experiments.answers.flows import Flow, flow_words, given_words, net_words, on_average
from migropt.experiments.answers.goals import goal_in_general
from migropt.experiments.answers.names import Place, then
from migropt.experiments.answers.plans import PEOPLE_AND_AGES, said_on_top
from migropt.results.summaries import ENOUGH_DRAWS, summarise_runs
from migropt.scenarios.request import Request
from migropt.units import a_chance, capital, counted, gap, people, per_cent, quantity


def _ends(values: pd.Series) -> tuple[float, float]:
    low, high = values.quantile([0.1, 0.9] if len(values) >= ENOUGH_DRAWS else [0, 1])
    return low, high


def _chance(count: int, low: str, high: str) -> str:
    if count == 1:
        return "in the one random future that was tried"
    if low == high:
        return f"with almost no spread over {count:,} random futures"
    if count < ENOUGH_DRAWS:
        return f"with a range of {low} to {high} over {count} random futures"
    return f"with an 80 % chance of {low} to {high}"


def _digits(low: float, high: float) -> int:
    """Two, unless the range is too narrow to show in them."""
    return 2 if high - low > 10 ** (math.floor(math.log10(max(abs(high), 1)))) / 2 else 3


def _futures(count: int) -> str:
    return f"{counted(count, 'random future')} of fertility and mortality"


def of_projection(
    request: Request, inputs: Inputs, expected: pd.DataFrame, draws: pd.DataFrame
) -> Draft:
    """`expected` is the projection without surprises."""
    first, last = draws.iloc[0], draws[draws["year"] == draws["year"].max()]
    low, high = _ends(last["population"])
    digits = _digits(low, high)
    draft = Draft(
        f"With {given_words(request, expected)}, {Place.of(inputs.name).name} would have about "
        f"{people(last['population'].median(), digits)} people in {last['year'].max()}, "
        f"{_chance(len(last), people(low, digits), people(high, digits))}",
        PEOPLE_AND_AGES,
    )
    said_on_top(draft, request)
    old = last["share_65_plus_pct"]
    draft.add(
        "What follows",
        f"About {quantity(old.median(), '%')} would be 65 or older "
        f"({then(first['year'], quantity(first['share_65_plus_pct'], '%'))}), "
        f"{_chance(len(old), *(quantity(end, '%') for end in _ends(old)))}.",
    )
    draft.add("For scale", f"In {first['year']} it has {people(first['population'])} people.")
    lines.the_un(draft, request, [inputs])
    draft.add("Method", f"This comes from {_futures(len(last))}. Migration is taken as certain.")
    return draft


def of_replanning(
    request: Request,
    inputs: Inputs,
    problem: Problem,
    draws: pd.DataFrame,
    misses: pd.DataFrame,
    gains: Array,
) -> Draft:
    """A plan that is made again in each period, and so `gains` [draw] on the first plan."""
    s, place, word = request.scenario, Place.of(inputs.name), problem.calendar.period_word
    runs = summarise_runs(draws, ["draw"])
    flow = Flow.of_summary(
        request, runs[["mean_immigrants_per_year", "mean_net_migrants_per_year"]].median()
    )
    ends = [net_words(end) for end in _ends(runs["mean_immigrants_per_year"])]
    about = "" if flow.is_none else "about "
    intake = f"{about}{flow_words(flow)} until {problem.system.year + s.years}"
    if not (flow.is_net or flow.is_none) and ends[0] != ends[1]:
        ends[1] += " arrivals"
    chance = _chance(len(runs), *ends)
    if request.aim is Aim.SCORE:
        claim = f"{capital(lines.weighing(request))}, {place.name} would admit {intake}, {chance}"
    elif request.targets:
        goal = goal_in_general(request, place, problem.system.year, dated=False)
        claim = f"Trying to {goal}, {place.name} {request.aim.verb(forced=True)} {intake}, {chance}"
    else:
        claim = f"{place.first} could admit {intake}, {chance}"
    draft = Draft(claim, problem.measures)
    said_on_top(draft, request)
    draft.warn(_worst_miss(problem, misses), lines.more_than_doubles(place, _medians(draws)))
    for target in problem.targets:
        sizes = misses.loc[
            misses["condition"] == target.name, ["mean_miss", "mean_miss_if_kept"]
        ].mean()
        if sizes.any():
            again, kept = (gap(size, target.unit) for size in sizes)
            draft.add(
                "Never revising",
                f"On average over all futures and {word}s, the plan misses {target.title} by "
                f"{again}. Never revising the first plan would miss it by {kept}.",
            )
    if request.aim is Aim.SCORE:
        draft.add("Score", _gain(gains), *lines.the_score(request, []))
        lines.the_economy(draft, request)
    lines.the_un(draft, request, [inputs])
    draft.add(
        "Method",
        f"The plan is made again each {word}, in {_futures(len(runs))}.",
        "The headline's numbers are yearly averages: the middle one of those futures, and their "
        "range.",
    )
    return draft


def _medians(draws: pd.DataFrame) -> pd.DataFrame:
    return draws.groupby("period")[["population"]].median()


def standard_error(values: Array) -> float:
    return float(values.std(ddof=1) / np.sqrt(len(values))) if len(values) > 1 else math.nan


def _gain(gains: Array) -> str:
    if not abs(gains.mean()) > 2 * standard_error(gains):
        return "Planning again makes no clear difference to the score, against never revising."
    side = "higher" if gains.mean() > 0 else "lower"
    return (
        f"Planning again scores {gap(abs(gains.mean()), '')} {side} than never revising, on "
        "average."
    )


def _of_targets(problem: Problem, misses: pd.DataFrame) -> pd.DataFrame:
    return misses[misses["condition"].isin([target.name for target in problem.targets])]


def _worst_miss(problem: Problem, misses: pd.DataFrame) -> str:
    held = _of_targets(problem, misses)
    if held.empty or not held["missed_pct"].any():
        return ""
    worst = held.loc[held["missed_pct"].idxmax()]
    target = next(target for target in problem.targets if target.name == worst["condition"])
    what = "its target" if len(problem.targets) == 1 else target.title
    return (
        f"It would miss {what} for {worst['year']} in {per_cent(worst['missed_pct'])} of the "
        "futures tried."
    )


def of_confidence(
    request: Request,
    inputs: Inputs,
    problem: Problem,
    plans: tuple[pd.DataFrame, pd.DataFrame],
    misses: pd.DataFrame,
    reached: Array,
) -> Draft:
    """`plans` are the tables with a margin and without, if the outlook comes true.

    `reached` [period, draw] is where the limits let the planner be as sure as was asked.
    """
    s, place, word = request.scenario, Place.of(inputs.name), problem.calendar.period_word
    assert s.confidence
    table, held = plans[0], _of_targets(problem, misses)
    flow, without_margin = (Flow.of(request, one) for one in plans)
    allowed, count = 1 - s.confidence / 100, reached.shape[1]
    by_chance = 3 * math.sqrt(allowed * (1 - allowed) / count)
    short = (1 - reached.mean(axis=1)).max() >= 0.005 or held["missed_pct"].max() > 100 * (
        allowed + by_chance
    )
    goal = goal_in_general(request, place, problem.system.year, gerund=True)
    each = "" if len(problem.targets) == 1 else ", taking each target alone"
    often = f" in each {word}" if problem.targets[0].applies(problem.periods).sum() > 1 else ""
    chance = f"{a_chance(s.confidence)}{often} of {goal}{each}"
    verb = request.aim.verb(forced=short or lines.can_be_forced(request))
    draft = Draft(
        f"{'Aiming for' if short else 'For'} {chance}, {place.name} {verb} "
        f"{on_average(flow, flow_words(flow), s.years, goes_on=False)}",
        problem.measures,
    )
    said_on_top(draft, request)
    draft.warn(_worst_miss(problem, misses) if short else "", lines.more_than_doubles(place, table))
    draft.add("Over time", lines.over_time(request, table))
    draft.add("What follows", lines.what_follows(place, table, [inputs], request.aim is Aim.SCORE))
    for target in problem.targets:
        shares = held.loc[held["condition"] == target.name, "missed_pct"]
        low, high = (per_cent(share) for share in (shares.min(), shares.max()))
        often = high if low == high else f"{low} to {high}"
        when = f", depending on the {word}" if low != high else ""
        draft.add(
            "Risk",
            f"Tried in {counted(count, 'random future')}, the plan misses {target.title} in "
            f"{often} of them{when}.",
        )
    if (out := 100 * (1 - reached.mean(axis=1))).max() >= 0.5:
        span = problem.calendar.span_of(int(out.argmax()) + 1)
        draft.add(
            "Risk",
            f"In {per_cent(out.max())} of them, the limits leave too little room for that chance "
            f"in {span}.",
        )
    firsts = [one["immigrants_per_year"].iloc[1] for one in plans]
    if abs(firsts[0] - firsts[1]) >= 0.5:
        side = "more" if firsts[0] > firsts[1] else "fewer"
        draft.add(
            "For scale",
            f"The safety margin takes {people(abs(firsts[0] - firsts[1]))} {side} immigrants a "
            f"year in {problem.calendar.span_of(1)}. Without any margin, the average would be "
            f"{flow_words(without_margin, brief=True)}.",
        )
    lines.the_un(draft, request, [inputs], table)
    if request.aim is Aim.SCORE:
        draft.add("Score", f"Within that, the plan is chosen by {lines.weighing(request)}.")
        lines.the_economy(draft, request)
    draft.add(
        "Method",
        f"Each {word} is planned anew, with a margin for that {word} alone. The numbers are what "
        "the plan would admit if fertility and mortality turned out as expected.",
    )
    return draft
