"""`project`, `target` and `optimize`, for one country or many."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from migropt.data.inputs import Inputs
from migropt.errors import InputError, MigroptError
from migropt.experiments import details, wording
from migropt.experiments.build import build_planner, build_problem, old_threshold
from migropt.experiments.parallel import map_tasks, progress
from migropt.experiments.places import places
from migropt.experiments.provenance import assumptions, make_result
from migropt.experiments.request import Request
from migropt.experiments.runs import Run, failure_rows, perform, period_rows, uses_batch
from migropt.models.system import System, simulate
from migropt.results.result import Result, View
from migropt.results.summaries import OUTCOMES, failure_note, summarise_runs
from migropt.units import people


def run(request: Request) -> Result:
    inputs = places(request.scenario)
    if request.scenario.draws:
        if len(inputs) > 1:
            raise InputError("--draws takes one country at a time.")
        from migropt.experiments.draws import run_draws

        return run_draws(request, inputs[0])
    return _one(request, inputs[0]) if len(inputs) == 1 else _many(request, inputs)


def title(request: Request, place: str) -> str:
    planner = (
        "" if request.job == "project" else f" ({wording.planner_name(build_planner(request))})"
    )
    return f"{place}: {wording.aim(request)}{planner}"


def resolved_settings(
    request: Request, inputs: Inputs, system: System | None = None
) -> dict[str, Any]:
    planner, s = build_planner(request), request.scenario
    resolved: dict[str, Any] = {"planner": planner.name, "year": None if s.preset else inputs.year}
    if planner.name == "foresight":
        resolved["lookahead"] = planner.horizon
    if system:
        resolved["old_threshold"] = old_threshold(s, system)
    return resolved


def shown_columns(request: Request) -> tuple[str, ...]:
    """The few columns that answer the question."""
    held = [target.indicator.name for target in request.targets]
    own = [indicator.name for indicator in request.indicators]
    mix = [f"mix_{first}_{last}_pct" for first, last in request.scenario.choose_ages]
    rest = ["population", "share_65_plus_pct", "output_per_capita_index", "support_ratio"]
    columns = list(
        dict.fromkeys(
            ["year", "immigration_rate_pct", "immigrants_per_year", *mix, *held, *own, *rest]
        )
    )
    return tuple(columns[: max(7, 3 + len(mix) + len(held))])


def solver_facts(run: Run) -> dict[str, Any]:
    if not run.plan:
        return {"solver": {"name": "none", "status": "simulated"}}
    iterations = sum(step.decision.iterations for step in run.plan.steps)
    solver = {"name": run.solver, "status": "optimal", "windows": len(run.plan.steps)}
    return {"solver": solver | ({"iterations": iterations} if run.solver == "ipopt" else {})}


def _one(request: Request, inputs: Inputs) -> Result:
    if request.scenario.shadow_prices:  # only Ipopt has multipliers
        request = request.changed(solver="ipopt")
    run = perform(request, inputs)
    system, path, plan = run.system, run.simulation.path, run.plan
    table = pd.DataFrame(period_rows(request, system, path))
    closed = simulate(system, np.zeros_like(path.band_rates)).path
    tables = {
        "table": table,
        "no_immigration": pd.DataFrame(period_rows(request, system, closed)),
        "ages": details.ages_table(system, run.simulation),
    }
    views = [
        View(
            "table",
            shown_columns(request),
            "A row's immigration is that of the period that ends in its year; the first row is "
            "today's.",
        )
    ]
    facts = {"total_immigrants": float(path.immigrants().sum()), **solver_facts(run)}
    notes = []
    if plan:
        tables |= {
            "targets": details.targets_table(run),
            "intentions": details.intentions_table(plan),
        }
        notes += [*wording.planning_notes(request, plan.problem.planner), *plan.notes]
        notes = [n for n in notes if not (plan.notes and n.startswith("The plan also"))]
    if plan and request.has_criterion:
        facts["criterion"] = float(plan.problem.criterion.scores(path).sum())
    if request.scenario.shadow_prices:
        from migropt.experiments.prices import prices_table

        tables["prices"] = prices_table(run)
        views.append(View("prices", ("meaning",), "Shadow prices hold for small changes only."))
        notes += ["No target or limit binds, so none has a price."] * tables["prices"].empty
    return make_result(
        request,
        title(request, system.name),
        assumptions(request, inputs),
        notes=notes,
        resolved=resolved_settings(request, inputs, system),
        tables=tables,
        views=tuple(views),
        answer=wording.answer(plan.problem if plan else None, table, request.has_criterion),
        facts=facts,
    )


def _country_rows(request: Request, inputs: Inputs) -> tuple[pd.DataFrame, str]:
    try:
        run = perform(request, inputs, remedies=False)
        return pd.DataFrame(period_rows(request, run.system, run.simulation.path)), ""
    except MigroptError as error:
        return pd.DataFrame(failure_rows(request, inputs, error)), str(error)


def _many(request: Request, inputs: list[Inputs]) -> Result:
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
        title(request, f"{len(inputs)} countries"),
        assumptions(request, inputs[0]),
        kind="countries",
        resolved=resolved_settings(request, inputs[0]),
        answer=answer,
        notes=failure_note(summary["status"], "countries", "--show countries gives the reasons."),
        tables={"table": table, "countries": summary},
        views=(View("countries", ("country", "status", *OUTCOMES)),),
        facts={
            "solver": {
                "name": request.scenario.solver,
                "status": summary["status"].value_counts().to_dict(),
            }
        },
    )
