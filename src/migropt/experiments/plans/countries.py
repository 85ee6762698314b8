"""The same question for many countries."""

from functools import partial

import pandas as pd

from migropt.data.inputs import Inputs
from migropt.errors import InputError, MigroptError, WorkerError
from migropt.experiments.parallel import map_tasks
from migropt.experiments.plans import sentences
from migropt.experiments.plans.answers import net_flow, outcome
from migropt.experiments.plans.runs import failure_rows, perform, period_rows, uses_batch
from migropt.experiments.progress import progress
from migropt.experiments.provenance import assumptions, make_result, resolved_settings
from migropt.results.findings import View
from migropt.results.result import Result
from migropt.results.summaries import OUTCOMES, failure_note, summarise_runs
from migropt.scenarios.build import build_planner, build_problem
from migropt.scenarios.request import Request
from migropt.solvers.backend import solver_name
from migropt.units import counted, people, quantity


def _country_rows(request: Request, inputs: Inputs) -> tuple[pd.DataFrame, str]:
    try:
        run = perform(request, inputs)
        return pd.DataFrame(period_rows(request, run.system, run.simulation.path)), ""
    except WorkerError:
        raise
    except MigroptError as error:
        return pd.DataFrame(failure_rows(request, inputs, error)), str(error)


def run(request: Request, inputs: list[Inputs]) -> Result:
    if request.scenario.shadow_prices:
        raise InputError("--shadow-prices takes one country at a time.")
    if request.job != "project":  # what is wrong for every country is refused before any is run
        uses_batch(build_problem(request, inputs[0]), request.scenario.solver)
    parts, messages = [], []
    with progress("Countries", len(inputs)) as advance:
        for part, message in map_tasks(
            partial(_country_rows, request), inputs, len(inputs), request.scenario
        ):
            parts.append(part)
            messages.append(message)
            advance(1)
    table = pd.concat(parts, ignore_index=True)
    summary = summarise_runs(table, ["country"]).assign(message=messages)
    return make_result(
        request,
        sentences.title(request, f"{len(inputs)} countries"),
        assumptions(request, inputs[0]),
        kind="countries",
        resolved=resolved_settings(request, inputs[0]),
        answer=_answer(request, inputs[0], table, summary),
        notes=failure_note(summary["status"], "countries", "--show countries gives the reasons."),
        tables={"table": table, "countries": summary},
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
        parts.append(sentences.sense_of_least(planner, s.period, s.years // s.period, end))
        at_floor = (good["peak_rate_pct"] <= s.min_rate * (1 + 1e-6)).sum()
        if s.min_rate and at_floor:
            parts.append(f"In {at_floor} of them --min-rate {s.min_rate:g} sets every rate.")
    return " ".join(parts)
