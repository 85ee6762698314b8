"""One projection or plan for one place."""

from typing import Any

import numpy as np
import pandas as pd

from migropt.data.inputs import Inputs
from migropt.experiments.assumptions import assumptions
from migropt.experiments.plans import outlooks, sentences
from migropt.experiments.plans.answers import answer
from migropt.experiments.plans.prices import prices_table
from migropt.experiments.plans.remedies import offering_remedies
from migropt.experiments.plans.runs import Run, perform, period_rows
from migropt.experiments.plans.tables import (
    ages_table,
    contributions_table,
    intentions_table,
    targets_table,
)
from migropt.experiments.provenance import make_result, resolved_settings
from migropt.models.system import simulate
from migropt.results.findings import View
from migropt.results.result import Result
from migropt.scenarios.request import Request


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
    return {"solver": solver | ({"iterations": iterations} if run.solver != "batch" else {})}


def run(request: Request, inputs: Inputs) -> Result:
    if request.scenario.shadow_prices:  # only Ipopt has multipliers
        request = request.changed(solver="ipopt")
    with offering_remedies(request, inputs):
        run = perform(request, inputs)
    system, path, plan = run.system, run.simulation.path, run.plan
    table = pd.DataFrame(period_rows(request, system, path))
    closed = simulate(system, np.zeros_like(path.band_rates)).path
    tables = {
        "table": table,
        "no_immigration": pd.DataFrame(period_rows(request, system, closed)),
        "ages": ages_table(system, run.simulation),
        **outlooks.outlook_tables(request, [outlooks.outlook_run(request, inputs, system)]),
    }
    views = [
        View(
            "table",
            shown_columns(request),
            "A row's immigration is that of the period that ends in its year; the first row's is "
            f"{outlooks.first_row(request, inputs)}.",
        )
    ]
    facts = {
        "total_immigrants": float(path.immigrants().sum()),
        "most_immigrants_in_a_year": float(path.arrivals.sum(axis=1).max()),
        **solver_facts(run),
    }
    notes = outlooks.past_the_outlook(request, inputs)
    if plan:
        tables |= {
            "targets": targets_table(run),
            "intentions": intentions_table(plan),
        }
        notes += sentences.planning_notes(request, plan)
    if plan and request.has_criterion:
        facts["criterion"] = float(plan.problem.criterion.scores(path).sum())
        tables["contributions"] = terms = contributions_table(plan.problem, path, closed)
        caption = "What each term of the criterion contributes, discounted and summed over the run."
        views.append(View("contributions", tuple(terms.columns), caption))
    if request.scenario.shadow_prices:
        tables["prices"] = prices_table(run)
        views.append(View("prices", ("meaning",), "Shadow prices hold for small changes only."))
        if tables["prices"].empty:
            notes.append("No target or limit binds, so none has a price.")
    sentence = answer(request, run, table, closed)
    if plan or request.scenario.rate:
        sentence += " " + outlooks.expectation([inputs], request.scenario.years)
    return make_result(
        request,
        sentences.title(request, system.name),
        assumptions(request, inputs),
        notes=notes,
        resolved=resolved_settings(request, inputs, system),
        tables=tables,
        views=tuple(views),
        answer=sentence.strip(),
        facts=facts,
    )
