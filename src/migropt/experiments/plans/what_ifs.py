"""The same question under other assumptions, one at a time."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from migropt.activity import busy
from migropt.control.problem import Problem
from migropt.data.inputs import Inputs
from migropt.errors import InputError, MigroptError
from migropt.models.measures import WORK
from migropt.planning import door
from migropt.planning.plans import Plan
from migropt.results.findings import View
from migropt.scenarios.build import build_problem
from migropt.scenarios.checks import make_request
from migropt.scenarios.request import Request
from migropt.scenarios.spelling import as_words
from migropt.units import people

VIEW = View(
    "what_if",
    ("assumption", "mean_immigrants_per_year", "change_pct", "options"),
    "The same question under one other assumption at a time. Add a row's options to repeat it.",
)


class WhatIf(NamedTuple):
    topic: str
    assumption: str
    options: dict[str, Any]
    unless: tuple[str, ...] = ()  # further options with which the user has settled the matter


def is_wanted(request: Request, problem: Problem) -> bool:
    s = request.scenario
    quick = problem.one_dimensional and not (s.draws or s.confidence)
    return request.for_a_reader and quick if s.what_if is None else s.what_if


def _cases(request: Request, inputs: list[Inputs], problem: Problem) -> Iterator[WhatIf]:
    reads, s = problem.measures, request.scenario
    if len(inputs) == 1:  # no one set of options moves each country's fertility alike
        for change, word in ((0.5, "more"), (-0.5, "fewer")):
            if options := _fertility(problem.system.tfr[: s.years + 1] + change):
                settled = ("tfr", "tfr_target")
                yield WhatIf("fertility", f"women have half a child {word}", options, settled)
    yield WhatIf("longevity", "life expectancy ends two years higher", {"life_gain": 2})
    yield WhatIf(
        "immigrants' leaving", "2 % of immigrants leave each year", {"immigrant_emigration": 2}
    )
    ages = {"migrant_ages": (20, 39)}
    yield WhatIf("immigrants' ages", "immigrants are aged 20-39", ages, ("choose_ages", "migrants"))
    if reads & WORK:
        yield WhatIf("retirement", "people retire two years later", {"retirement_shift": 2})
        less = {"immigrant_participation": 0.85}
        yield WhatIf("immigrants' work", "immigrants' participation is 85 % of others'", less)
    flows = [place.migration.flows for place in inputs if place.migration]
    if len(flows) == len(inputs):
        yield WhatIf(
            "turnover", "the UN's turnover of migrants goes on", {"background": "turnover"}
        )
        years = problem.system.year + np.arange(s.years)
        if any((flow.at(years).sum(axis=(1, 2)) < 0).any() for flow in flows):
            yield WhatIf("emigration", "the UN's migration goes on as well", {"background": "un"})
    if "output" in reads:
        other = "closed" if s.economy == "open" else "open"
        how = "capital comes with the workers" if other == "open" else "immigrants bring no capital"
        yield WhatIf("capital", how, {"economy": other})
        yield WhatIf("technical progress", "technical progress is 1 % a year", {"tech_growth": 1})


def _fertility(path: np.ndarray) -> dict[str, Any]:
    """Options for a path with this one's start, end and mean; or else with its mean alone."""
    first, last, mean = (round(float(x), 2) for x in (path[0], path[-1], path.mean()))
    if min(first, last) < 0.1:
        return {}
    years = round(2 * len(path) * (mean - last) / (first - last)) if abs(first - last) > 0.04 else 0
    if 1 <= years <= len(path):
        return {"tfr": first, "tfr_target": last, "tfr_years": years}
    return {"tfr": mean}


def table(request: Request, inputs: list[Inputs], plans: list[Plan]) -> pd.DataFrame:
    """Largest effect first. Several countries' immigrants are added up."""
    cases = [
        case
        for case in _cases(request, inputs, plans[0].problem)
        if "economy" in case.options or not {*case.options, *case.unless} & request.given.keys()
    ]
    problems: dict[int, list[Problem]] = {}
    for index, case in enumerate(cases):
        try:
            changed = make_request(request.job, request.options | case.options)
            problems[index] = [build_problem(changed, place) for place in inputs]
        except InputError:  # such as ages at which the migrants' pattern has nobody
            continue
    with busy("Planning under other assumptions"):
        outcomes = iter(door.plan([p for some in problems.values() for p in some], "auto"))
    rows, years = [], request.scenario.years
    for index in problems:
        case, found = cases[index], [next(outcomes) for _ in inputs]
        errors: list[MigroptError] = [outcome.errors[0] for outcome in found if outcome.errors]
        options = " ".join(w for name, value in case.options.items() for w in as_words(name, value))
        mean = np.nan if errors else _total([outcome.only() for outcome in found]) / years
        rows.append(
            (case.assumption, options, errors[0].status if errors else "ok", mean, case.topic)
        )
    names = ["assumption", "options", "status", "mean_immigrants_per_year", "topic"]
    result, own = pd.DataFrame(rows, columns=names), _total(plans) / years
    change = result["mean_immigrants_per_year"] - own
    result.insert(4, "change_pct", 100 * change / own if own else change.where(change == 0))
    order = change.abs().sort_values(ascending=False, kind="stable").index
    return result.loc[order].reset_index(drop=True)


def _total(plans: list[Plan]) -> float:
    return sum(float(plan.path.immigrants().sum()) for plan in plans)


def view(rows: pd.DataFrame) -> View:
    failing = (rows["status"] != "ok").any()
    return View(
        VIEW.table, (*VIEW.columns[:3], *["status"] * int(failing), "options"), VIEW.caption
    )


def words(rows: pd.DataFrame) -> str:
    """The two topics that matter most, and the assumptions under which there is no plan."""
    moved = rows[(rows["status"] == "ok") & ~(rows["change_pct"].abs() < 0.05)]
    topics = [
        f"{topic} ("
        + "; ".join(
            f"{people(row.mean_immigrants_per_year)} a year if {row.assumption}"
            for row in some.itertuples()
        )
        + ")"
        for topic, some in list(moved.groupby("topic", sort=False))[:2]
    ]
    parts = [f"It depends most on {' and on '.join(topics)}."] if topics else []
    if failing := rows.loc[rows["status"] == "infeasible", "assumption"].tolist():
        parts.append(f"There is no plan if {', or if '.join(failing)}.")
    return " ".join(parts)
