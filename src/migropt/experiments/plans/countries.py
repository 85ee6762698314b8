"""The same question for many countries."""

from functools import partial

import pandas as pd

from migropt.data.inputs import Inputs
from migropt.errors import InputError, MigroptError
from migropt.experiments.parallel import map_tasks, progress
from migropt.experiments.plans import sentences
from migropt.experiments.plans.runs import failure_rows, perform, period_rows, uses_batch
from migropt.experiments.provenance import assumptions, make_result, resolved_settings
from migropt.results.findings import View
from migropt.results.result import Result
from migropt.results.summaries import OUTCOMES, failure_note, summarise_runs
from migropt.scenarios.build import build_problem
from migropt.scenarios.request import Request
from migropt.solvers.backend import solver_name
from migropt.units import people


def _country_rows(request: Request, inputs: Inputs) -> tuple[pd.DataFrame, str]:
    try:
        run = perform(request, inputs, remedies=False)
        return pd.DataFrame(period_rows(request, run.system, run.simulation.path)), ""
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
    good = summary[summary["status"] == "ok"]
    answer = f"None of the {len(summary)} countries has a plan."
    if len(good):
        low, high = (good.loc[i] for i in good["mean_rate_pct"].agg(["idxmin", "idxmax"]))
        answer = (
            f"Across the {len(good)} with a plan, the mean rate runs from "
            f"{low['mean_rate_pct']:.2f} % a year ({low['country']}) to "
            f"{high['mean_rate_pct']:.2f} % ({high['country']}), or "
            f"{people(good['mean_immigrants_per_year'].sum())} people a year in all."
        )
    return make_result(
        request,
        sentences.title(request, f"{len(inputs)} countries"),
        assumptions(request, inputs[0]),
        kind="countries",
        resolved=resolved_settings(request, inputs[0]),
        answer=answer,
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
