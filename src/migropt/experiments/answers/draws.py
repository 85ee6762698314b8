"""The answers for random paths, with the single figures behind them."""

from typing import Any

import numpy as np
import pandas as pd

from migropt.control.problem import Problem
from migropt.data.inputs import Array
from migropt.experiments.answers import sentences
from migropt.experiments.answers.plans import Flows, flow_words, held_words
from migropt.experiments.runs import Run
from migropt.scenarios.request import Request
from migropt.units import between, counted, listing, people, quantity

ENOUGH = 20  # draws, for one to lie outside each end of a 90 % range


def of_projection(request: Request, plain: Run, draws: pd.DataFrame) -> str:
    first, last = draws.iloc[0], draws[draws["year"] == draws["year"].max()]
    among, low, high = _among(len(last), 8)

    def span(name: str, unit: str) -> str:
        ends = last[name].quantile(low, "lower"), last[name].quantile(high, "higher")
        return between(*(quantity(end, unit) for end in ends))

    return (
        f"with {flow_words(request, [Flows.of(plain)])}, the population goes from "
        f"{people(first['population'])} in "
        f"{first['year']} to a median of {people(last['population'].median())} in "
        f"{last['year'].max()}. "
        f"In {among} it is then {span('population', 'people')}, and in as many the 65+ share is "
        f"{span('share_65_plus_pct', '%')}."
    )


def _among(count: int, in_ten: int) -> tuple[str, float, float]:
    """The words for a central range of the draws, and its ends as quantiles."""
    if count < ENOUGH:
        return "the one draw" if count == 1 else f"the {count} draws", 0, 1
    tail = (10 - in_ten) / 20
    return f"{'eight' if in_ten == 8 else 'nine'} in ten of {count:,} draws", tail, 1 - tail


def _intakes(request: Request, draws: pd.DataFrame) -> str:
    s = request.scenario
    yearly = draws.loc[draws["period"] == request.periods, "cumulative_immigrants"] / s.years
    among, low, high = _among(len(yearly), 9)
    ends = people(yearly.quantile(low, "lower")), people(yearly.quantile(high, "higher"))
    words = (
        f"{among} the plan has {between(*ends)} {sentences.immigrants(request)} a year on average"
    )
    return words if len(yearly) == 1 else f"{words}, with a median of {people(yearly.median())}"


def of_replanning(
    request: Request, problem: Problem, draws: pd.DataFrame, scores: Array, misses: pd.DataFrame
) -> tuple[dict[str, Any], str]:
    """What planning again gains over keeping the plan that was made at the start."""
    gains = scores[0] - scores[1]
    error = float(gains.std(ddof=1) / np.sqrt(len(gains))) if len(gains) > 1 else float("nan")
    sentence = f"in {_intakes(request, draws)}"
    if request.has_criterion:
        sentence += (
            f"; planning again changes the criterion by {gains.mean():+z.4f} against keeping the "
            "first plan"
        )
        sentence += f" (standard error {error:.4f})." if len(gains) > 1 else "."
        return {"criterion_gain": gains.mean(), "standard_error": error}, sentence
    for target in [c for c in problem.conditions if c.is_target]:
        own = misses[misses["condition"] == target.name]
        sizes = own[["mean_miss", "mean_miss_if_kept"]].mean()
        again, kept = (_miss(size, target.unit) for size in sizes)
        if not sizes.any():
            sentence += f"; no draw misses {target.title}"
            continue
        sentence += (
            f"; planning again misses {target.title} by {again} on average, and keeping the "
            f"first plan by {kept}"
        )
    saved = -gains.mean() if request.scenario.most else gains.mean()
    return {"immigrants_saved": saved, "standard_error": error}, f"{sentence}."


def of_confidence(
    request: Request, run: Run, misses: pd.DataFrame, found: Array
) -> tuple[dict[str, Any], str]:
    """`found` [period, draw] is where the limits let the planner be as sure as was asked."""
    assert run.plan and run.plan.plain
    s, system, period = request.scenario, run.system, sentences.period_word(request.scenario.period)
    lengths = run.path.periods.lengths
    ours, plain = (r.path.immigrants()[:, 0] / lengths for r in (run, run.plan.plain))
    mean, plain_mean = (np.average(yearly, weights=lengths) for yearly in (ours, plain))
    targets = {c.name: c for c in run.plan.problem.conditions if c.is_target}
    held = misses[misses["condition"].isin(list(targets))]
    first = system.calendar.number(
        held["year"].min() - system.year
    )  # the first period with a target
    by_target = held.groupby("condition")["missed_pct"].mean()
    facts = {
        "level_pct": s.confidence,
        "margin_first_period_per_year": ours[0] - plain[0],
        "margin_per_year": mean - plain_mean,
        "missed_pct": by_target.max(),  # of the target that is missed most
        "most_missed_pct": held["missed_pct"].max(),
        "out_of_reach_pct": 100 * (1 - found.mean()),
    }
    aim = "this criterion gives" if request.has_criterion else "the plan has"
    each = "" if len(request.targets) == 1 else " of each target"
    parts = [
        f"to be {s.confidence:g} % sure{each}, one {period} at a time, of keeping "
        f"{held_words(request, run.plan.problem)}, {aim} {people(ours[first - 1])} "
        f"{sentences.immigrants(request)} a year in {system.calendar.span_of(first)}, "
        f"{_more(ours[first - 1] - plain[first - 1])} the plain plan."
    ]
    if len(ours) > 1:
        parts.append(
            f"If the outlook comes true, it has {people(mean)} a year over the run, "
            f"{_more(facts['margin_per_year'])} that plan."
        )
    shares = [
        f"{targets[str(name)].title} in "
        f"{between(*(f'{x:.0f}' for x in rows['missed_pct'].agg(['min', 'max'])))} %"
        for name, rows in held.groupby("condition", sort=False)
    ]
    when = f"each {period}" if first == 1 else f"each {period} from {held['year'].min()}"
    when = when if first < len(ours) else str(held["year"].min())
    parts.append(
        f"Of {counted(found.shape[1], 'draw')} that the planner did not use, it misses "
        f"{listing(shares)} in {when}."
    )
    if facts["out_of_reach_pct"] >= 0.5:
        worst = int(found.mean(axis=1).argmin())
        parts.append(
            f"In {100 * (1 - found[worst].mean()):.0f} % of them that confidence is out of reach "
            f"in {system.calendar.span_of(worst + 1)}, and the plan comes as close as it can."
        )
    return facts, " ".join(parts)


def _more(count: float) -> str:
    if abs(count) < 0.5:
        return "as many as"
    return f"{people(abs(count))} {'more' if count > 0 else 'fewer'} than"


def _miss(size: float, unit: str) -> str:
    if unit == "people":
        return f"{people(size)} people"
    return f"{size:.3f} points" if "%" in unit else f"{size:.3f}"
