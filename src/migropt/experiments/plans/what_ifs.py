"""The same question under other assumptions, one at a time, with the targets at the same levels."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from migropt.activity import busy
from migropt.control.problem import Problem
from migropt.data.inputs import Inputs
from migropt.errors import InputError
from migropt.experiments.answers.tips import table_tip
from migropt.experiments.answers.what_ifs import depends_on
from migropt.experiments.plans import assumed
from migropt.experiments.plans.assumed import WhatIf
from migropt.models.indicators import INDICATORS
from migropt.planning import door
from migropt.planning.plans import Plan
from migropt.results.findings import View
from migropt.scenarios.build import build_planner, build_problem
from migropt.scenarios.checks import make_request
from migropt.scenarios.request import Request
from migropt.scenarios.spelling import as_words
from migropt.shell import shell_line

ARRIVING, NET = "mean_immigrants_per_year", "mean_net_migrants_per_year"
TIP = table_tip("For the command that repeats each what-if", "what_if")


class WhatIfs(NamedTuple):
    table: pd.DataFrame
    view: View
    sentences: list[str]


class _Asked(NamedTuple):
    """One what-if, for one place."""

    options: dict[str, Any]
    problem: Problem | None  # unless the options do not fit the place


def is_wanted(request: Request, problem: Problem) -> bool:
    s = request.scenario
    quick = problem.one_dimensional and not (s.draws or s.confidence)
    return request.for_a_reader and quick if s.what_if is None else s.what_if


def of_plans(request: Request, places: list[Inputs], plans: list[Plan]) -> WhatIfs:
    """Largest effect first. Several countries' migrants are added up."""
    cases = list(assumed.for_a_plan(request.scenario, places, plans[0].problem))
    asked = [
        [_asked(request, case, *pair) for pair in zip(places, plans, strict=True)] for case in cases
    ]
    with busy("Planning under other assumptions"):
        problems = [one.problem for some in asked for one in some if one.problem]
        outcomes = iter(door.plan(problems, "auto"))
    rows = []
    for case, some in zip(cases, asked, strict=True):
        found = [next(outcomes) for one in some if one.problem]
        failures = [outcome.errors[0].status for outcome in found if outcome.errors]
        status = InputError.status if len(found) < len(some) else next(iter(failures), "ok")
        means = _means([outcome.only() for outcome in found]) if status == "ok" else (np.nan,) * 2
        options, command = _spelled(request, places, [one.options for one in some], status)
        rows.append(
            (case.assumption, options, status, means[0], np.nan, case.topic, means[1], command)
        )
    names = ["assumption", "options", "status", ARRIVING, "change_pct", "topic", NET, "command"]
    table, (arriving, net) = pd.DataFrame(rows, columns=names), _means(plans)
    change = table[NET] - net
    table["change_pct"] = 100 * change / abs(net) if net else change.where(change == 0)
    table = table.loc[change.abs().sort_values(ascending=False, kind="stable").index]
    table = table.reset_index(drop=True)
    return WhatIfs(table, _view(table), depends_on(request, table, arriving, net))


def _asked(request: Request, case: WhatIf, place: Inputs, plan: Plan) -> _Asked:
    s, own, options = request.scenario, plan.problem, case.options
    if "children" in options:
        options = assumed.fertility(s, own.system.tfr[: s.years + 1], options["children"])
    if own.planner.name != build_planner(request).name:
        options = options | {"planner": own.planner.name}
    try:
        problem = build_problem(_with(request, options), place)
        levels = [[float(target.level) for target in p.targets] for p in (own, problem)]
        if not np.allclose(
            levels[0], levels[1], rtol=1e-9, atol=0
        ):  # a starting growth rate is the model's
            held = zip(request.targets, levels[0], strict=True)
            options = options | {"hold": tuple(target.written(level) for target, level in held)}
            problem = build_problem(_with(request, options), place)
    except InputError:  # such as ages at which the immigrants' pattern has nobody
        return _Asked(options, None)
    return _Asked(options, problem)


def _with(request: Request, options: dict[str, Any]) -> Request:
    return make_request(request.job, request.options | {"what_if": None} | options)


def _spelled(
    request: Request, places: list[Inputs], options: list[dict[str, Any]], status: str
) -> tuple[str, str]:
    """A row's own flags, and its whole command: one for each place, if their options differ."""
    if all(own == options[0] for own in options):
        words = [w for name, v in options[0].items() if v is not None for w in as_words(name, v)]
        command = "" if status == InputError.status else _with(request, options[0]).command()
        return shell_line(words) or "", command
    if status == InputError.status or request.beyond_a_command():
        return "", ""
    each = zip(places, options, strict=True)
    return "", " && ".join(_with(request, own | {"country": p.name}).command() for p, own in each)


def _means(plans: list[Plan]) -> tuple[float, float]:
    """Arrivals and net migration a year."""
    arriving = net = 0.0
    for plan in plans:
        periods = plan.path.periods
        arriving += float(plan.path.immigrants().sum()) / periods.years
        yearly = INDICATORS["net_migrants_per_year"].formula(plan.path)[:, 0]
        net += float(yearly @ periods.lengths) / periods.years
    return arriving, net


def _view(table: pd.DataFrame) -> View:
    status = ("status",) if (table["status"] != "ok").any() else ()
    gross = (ARRIVING,) if ((table[ARRIVING] - table[NET]).abs() >= 0.5).any() else ()
    return View(
        "what_if",
        ("assumption", NET, "change_pct", *gross, *status),
        "Each row asks the same question with one assumption changed. The change is in net "
        "migration, which is arrivals less departures."
        + (" Where more leave, it can fall although more must arrive." if gross else ""),
    )
