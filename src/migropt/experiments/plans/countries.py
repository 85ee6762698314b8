"""The same question for many countries."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from migropt.data.inputs import Inputs
from migropt.errors import InputError, MigroptError
from migropt.experiments.answers.countries import Facts, of_countries
from migropt.experiments.answers.tips import table_tip
from migropt.experiments.answers.titles import title
from migropt.experiments.assumptions import shared_assumptions
from migropt.experiments.parallel import map_tasks
from migropt.experiments.plans import outlooks, what_ifs
from migropt.experiments.plans.remedies import pointer_to_most
from migropt.experiments.progress import progress
from migropt.experiments.provenance import make_result, resolved_settings, solver_names
from migropt.experiments.rows import failure_rows, period_rows
from migropt.experiments.runs import Run, project
from migropt.models.indicators import INDICATORS
from migropt.planning import door
from migropt.planning.batches import MOST_STACKED
from migropt.results.findings import Tip, View
from migropt.results.result import Result
from migropt.results.summaries import OUTCOMES, failure_note, summarise_runs, totals
from migropt.scenarios.build import build_problem
from migropt.scenarios.request import Request

_TOTALS = (
    *("year", "immigrants_per_year", "population", "working_age_population", "labour_force"),
    *("share_65_plus_pct", "support_ratio"),
)


class _Country(NamedTuple):
    rows: pd.DataFrame
    message: str = ""
    solver: str = ""
    facts: Facts | None = None
    tips: tuple[Tip, ...] = ()
    net_rate: float = np.nan  # per cent of the population a year, on average


def _countries(request: Request, places: list[Inputs]) -> list[_Country]:
    runs: dict[int, Run | MigroptError] = {}
    problems = {}
    for index, inputs in enumerate(places):
        try:
            if request.job == "project":
                runs[index] = project(request, inputs)
            else:
                problems[index] = build_problem(request, inputs)
        except InputError as error:
            runs[index] = error
    outcomes = door.plan(list(problems.values()), request.solver, explain=True)
    for index, found in zip(problems, outcomes, strict=True):
        runs[index] = found.errors.get(0) or Run.of(found.only())
    return [_country(request, inputs, runs[index]) for index, inputs in enumerate(places)]


def _country(request: Request, inputs: Inputs, run: Run | MigroptError) -> _Country:
    if isinstance(run, MigroptError):
        return _Country(pd.DataFrame(failure_rows(request, inputs, run)), str(run))
    rows = pd.DataFrame(period_rows(request, run.system, run.path))
    idle = request.job == "target" and not run.path.rate.any()
    tips = pointer_to_most(request, inputs, run.path) if idle else []
    yearly, solver = run.path.yearly, run.plan.solver if run.plan else ""
    net = 100 * INDICATORS["net_migrants_per_year"].formula(yearly) / yearly.begin("population")
    return _Country(rows, "", solver, Facts.of(request, run), tuple(tips), float(net.mean()))


def _uns_rate(request: Request, inputs: Inputs) -> float:
    years = inputs.year + np.arange(request.scenario.years)
    return float(inputs.net_migration.at(years).mean()) if inputs.migration else np.nan


def run(request: Request, inputs: list[Inputs]) -> Result:
    if request.scenario.shadow_prices:
        raise InputError("--shadow-prices takes one country at a time.")
    size, parts = 1, []
    # What is wrong for every country is refused here, before any is run.
    if request.job != "project" and door.takes_batches(
        build_problem(request, inputs[0]), request.solver
    ):
        size = 1 if request.scenario.confidence else MOST_STACKED
    tasks = [inputs[first : first + size] for first in range(0, len(inputs), size)]
    with progress("Countries", len(inputs)) as advance:
        for some in map_tasks(partial(_countries, request), tasks, len(tasks), request.scenario):
            parts += some
            advance(len(some))
    table = pd.concat([part.rows for part in parts], ignore_index=True)
    summary = summarise_runs(table, ["country"]).assign(
        mean_net_rate_pct=[part.net_rate for part in parts],
        un_mean_rate_pct=[_uns_rate(request, place) for place in inputs],
        message=[part.message for part in parts],
    )
    tables: dict[str, Any] = {
        "table": table,
        "countries": summary,
        "totals": totals(table),
        **outlooks.of_places(request, inputs),
    }
    planned = [place for place, part in zip(inputs, parts, strict=True) if not part.message]
    facts = [part.facts for part in parts if part.facts]
    draft = of_countries(request, planned, facts, summary, tables["totals"])
    failures = failure_note(summary["status"], "countries")
    tips = list(dict.fromkeys(tip for part in parts for tip in part.tips))[:1]
    tips += [table_tip("For the reasons", "countries")] if failures else []
    tips += outlooks.emigration_tips(request, inputs)
    caption = (
        "These are the totals of the countries with a result. Immigration is a yearly average over "
        "each period, and the other figures are for its end. The first row is the start."
    )
    views = [
        View("countries", ("country", *(["status"] if failures else []), *OUTCOMES)),
        View(
            "totals",
            _TOTALS,
            caption,
            first_flow="UN" if request.scenario.start_rate is None else "today",
        ),
    ]
    if request.scenario.what_if and planned:
        problems = [build_problem(request, place) for place in planned]
        plans = [found.only() for found in door.plan(problems, "auto")]
        others = what_ifs.of_plans(request, planned, plans)
        tables["what_if"] = others.table
        views.append(others.view)
        draft.add("Depends on", *others.sentences)
    return make_result(
        request,
        title(request, f"{len(inputs)} countries"),
        shared_assumptions(request, inputs),
        draft,
        kind="countries",
        resolved=resolved_settings(request, inputs[0]),
        notes=failures,
        tips=tips,
        reads=None if request.projects else draft.reads,
        tables=tables,
        views=tuple(views),
        facts={
            "mean_immigrants_per_year": summary["mean_immigrants_per_year"].sum(),
            "mean_net_migrants_per_year": summary["mean_net_migrants_per_year"].sum(),
            "solver": {
                "name": solver_names(part.solver for part in parts),
                "status": summary["status"].value_counts().to_dict(),
            },
        },
    )
