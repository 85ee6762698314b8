"""The same question for many countries."""

from functools import partial
from typing import NamedTuple

import pandas as pd

from migropt.criteria.catalogue import AT_MOST
from migropt.criteria.conditions import CONFIRMED
from migropt.data.inputs import Inputs
from migropt.errors import InputError, MigroptError, WorkerError
from migropt.experiments.assumptions import shared_assumptions
from migropt.experiments.parallel import map_tasks
from migropt.experiments.plans import outlooks, sentences
from migropt.experiments.plans.answers import net_flow, outcome
from migropt.experiments.plans.runs import Run, failure_rows, perform, period_rows, uses_batch
from migropt.experiments.progress import progress
from migropt.experiments.provenance import make_result, resolved_settings
from migropt.models.stacking import simulate_each
from migropt.results.findings import View
from migropt.results.result import Result
from migropt.results.summaries import OUTCOMES, failure_note, summarise_runs
from migropt.scenarios.build import build_planner, build_problem
from migropt.scenarios.request import Request
from migropt.solvers.backend import solver_name
from migropt.solvers.planning import condense
from migropt.solvers.together import MOST_STACKED, Batch, plan_together
from migropt.units import counted, people, quantity


class _Country(NamedTuple):
    rows: pd.DataFrame
    outlook: dict[str, pd.DataFrame]
    message: str = ""


def _countries(request: Request, places: list[Inputs]) -> list[_Country]:
    runs = _by_batch(request, places) if len(places) > 1 else [None]
    return [_country(request, inputs, run) for inputs, run in zip(places, runs, strict=True)]


def _by_batch(request: Request, places: list[Inputs]) -> list[Run | None]:
    """None for a country that must be planned alone."""
    try:
        problems = [build_problem(request, inputs) for inputs in places]
    except InputError:
        return [None] * len(places)
    runs: list[Run | None] = []
    plans = plan_together([Batch(problem, condense(problem)) for problem in problems])
    simulations = simulate_each([p.system for p in problems], [plan.rates for plan in plans])
    for problem, planned, simulation in zip(problems, plans, simulations, strict=True):
        met = all(c.shortfall(simulation.path).max() <= CONFIRMED for c in problem.conditions)
        runs.append(Run(problem.system, simulation) if met and planned.certified else None)
    return runs


def _country(request: Request, inputs: Inputs, run: Run | None) -> _Country:
    message = ""
    try:
        run = run or perform(request, inputs)
        rows = period_rows(request, run.system, run.simulation.path)
    except WorkerError:
        raise
    except MigroptError as error:
        rows, message = failure_rows(request, inputs, error), str(error)
    outlook = outlooks.outlook_tables(request, [outlooks.outlook_run(request, inputs)])
    return _Country(pd.DataFrame(rows), outlook, message)


def run(request: Request, inputs: list[Inputs]) -> Result:
    if request.scenario.shadow_prices:
        raise InputError("--shadow-prices takes one country at a time.")
    size, parts = 1, []
    # What is wrong for every country is refused here, before any is run.
    if request.job != "project" and uses_batch(build_problem(request, inputs[0]), request.solver):
        size = 1 if request.scenario.confidence else MOST_STACKED
    tasks = [inputs[first : first + size] for first in range(0, len(inputs), size)]
    with progress("Countries", len(inputs)) as advance:
        for some in map_tasks(partial(_countries, request), tasks, len(tasks), request.scenario):
            parts += some
            advance(len(some))
    table = pd.concat([part.rows for part in parts], ignore_index=True)
    summary = summarise_runs(table, ["country"]).assign(message=[part.message for part in parts])
    tables = {"table": table, "countries": summary}
    if theirs := [part.outlook["outlook"] for part in parts if part.outlook]:
        tables["outlook"] = pd.concat(theirs, ignore_index=True)
    sentence = _answer(request, inputs[0], table, summary)
    if not request.is_outlook:
        planned = [place for place, part in zip(inputs, parts, strict=True) if not part.message]
        sentence += " " + outlooks.expectation(request, planned)
    return make_result(
        request,
        sentences.title(request, f"{len(inputs)} countries"),
        shared_assumptions(request, inputs),
        kind="countries",
        resolved=resolved_settings(request, inputs[0]),
        answer=sentence.strip(),
        notes=failure_note(summary["status"], "countries", "--show countries gives the reasons."),
        tables=tables,
        views=(View("countries", ("country", "status", *OUTCOMES)),),
        facts={
            "solver": {
                "name": solver_name(request.scenario.solver),
                "status": summary["status"].value_counts().to_dict(),
            }
        },
    )


def _answer(request: Request, first: Inputs, table: pd.DataFrame, summary: pd.DataFrame) -> str:
    good, s = summary[summary["status"] == "ok"], request.scenario
    if good.empty:
        return f"None of the {len(summary)} countries has a plan."
    who = f"the {len(good)} countries together"
    if len(good) < len(summary):
        who = f"the {counted(len(good), 'country', 'countries')} with a plan, of {len(summary)}"
    rows = table[table["status"] == "ok"]
    totals = rows.assign(old=rows["population"] * rows["share_65_plus_pct"])
    totals = totals.groupby("year", as_index=False)[["population", "old"]].sum()
    totals["share_65_plus_pct"] = totals["old"] / totals["population"]
    mean = good["mean_immigrants_per_year"].sum()
    if request.job == "project" and not sentences.is_gross(request):
        flow = net_flow(mean)
    else:
        flow = f"{people(mean)} {sentences.immigrants(request)} a year on average"
    parts = [f"In {who}, with {flow}, {outcome(totals)}."]

    low, high = (good.loc[i] for i in good["mean_rate_pct"].agg(["idxmin", "idxmax"]))
    lowest, highest = (quantity(row["mean_rate_pct"], "") for row in (low, high))
    if lowest != highest:
        parts.append(
            f"The mean rate runs from {lowest} % a year ({low['country']}) to {highest} % "
            f"({high['country']})."
        )
    if request.has_criterion:
        parts += sentences.set_by_allowance(request, good["mean_rate_pct"], "countries")
    elif request.job == "target" and mean:
        planner, end = build_planner(request), first.year + s.years
        parts.append(sentences.sense_of_least(planner, s, end))
        at_floor = (good["peak_rate_pct"] <= s.min_rate * (1 + 1e-6)).sum()
        if s.min_rate and at_floor:
            parts.append(f"In {at_floor} of them --min-rate {s.min_rate:g} sets every rate.")
    elif (
        request.job == "target"
        and not s.most
        and any(t.sense == AT_MOST and t.indicator.unit == "people" for t in request.targets)
    ):
        parts.append(sentences.CEILING)
    return " ".join(parts)
