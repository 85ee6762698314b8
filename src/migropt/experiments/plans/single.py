"""One projection or plan for one place."""

from typing import Any

import numpy as np
import pandas as pd

from migropt.data.inputs import Inputs
from migropt.experiments.answers import sentences
from migropt.experiments.answers.plans import answer, claims
from migropt.experiments.assumptions import asked_about, assumptions
from migropt.experiments.plans import lifetime, outlooks, what_ifs
from migropt.experiments.plans.prices import SAWTOOTH, prices_table, worth_table, worth_words
from migropt.experiments.plans.remedies import offering_remedies, pointer_to_most
from migropt.experiments.plans.tables import (
    ages_table,
    contributions_table,
    groups_table,
    intentions_table,
    targets_table,
    yearly_table,
)
from migropt.experiments.provenance import make_result, resolved_settings
from migropt.experiments.rows import indicator_values, period_rows
from migropt.experiments.runs import Run, myopic_total, perform
from migropt.models.simulation import simulate
from migropt.planning.evidence import fewest_immigrants
from migropt.results.findings import View
from migropt.results.result import Result
from migropt.scenarios.dynamics import build_system
from migropt.scenarios.request import Request

_USUAL = ("population", "share_65_plus_pct", "output_per_capita_index", "support_ratio")


def shown_columns(request: Request) -> tuple[str, ...]:
    """The few columns that answer the question."""
    held = [target.indicator.name for target in request.targets]
    own = [indicator.name for indicator in request.indicators]
    asked = asked_about(request)
    mix = [f"mix_{first}_{last}_pct" for first, last in request.scenario.choose_ages]
    columns = list(
        dict.fromkeys(
            ["year", "immigration_rate_pct", "immigrants_per_year", *mix, *held, *own, *_USUAL]
        )
    )
    kept = max(7 - len(asked[1:]), 3 + len(mix) + len(held))
    return tuple(dict.fromkeys([*columns[:kept], *asked]))


def _yearly_beside(request: Request, runs: dict[str, Run | None]) -> pd.DataFrame:
    """The shown columns in every year of the paths that a chart sets beside the plan."""
    indicators = [
        i
        for name, i in request.all_indicators.items()
        if name in (*shown_columns(request), *_USUAL)
    ]
    parts = []
    for name, run in runs.items():
        if run:
            values = indicator_values(run.system, run.path.yearly, indicators)
            years = run.system.year + np.arange(request.scenario.years + 1)
            parts.append(
                pd.DataFrame(
                    {"path": name, "year": years} | {k: v.ravel() for k, v in values.items()}
                )
            )
    return pd.concat(parts, ignore_index=True)


def _without_immigrants(request: Request, inputs: Inputs, run: Run) -> Run:
    system, nobody = run.system, np.zeros_like(run.path.band_rates)
    if request.is_outlook:  # its own system has the UN's turnover
        system = build_system(request.scenario, inputs, len(nobody))
    return Run(system, simulate(system, nobody))


def solver_facts(run: Run) -> dict[str, Any]:
    if not run.plan:
        return {"solver": {"name": "none", "status": "simulated"}}
    iterations = sum(step.decision.iterations for step in run.plan.steps)
    solver = {"name": run.plan.solver, "status": "optimal", "windows": len(run.plan.steps)}
    return {"solver": solver | ({"iterations": iterations} if run.plan.solver != "batch" else {})}


def run(request: Request, inputs: Inputs) -> Result:
    if request.scenario.shadow_prices:  # only Ipopt has multipliers
        request = request.changed(solver="ipopt")
    with offering_remedies(request, inputs):
        run = perform(request, inputs)
    system, path, plan = run.system, run.path, run.plan
    planned_by = request.changed(planner=plan.problem.planner.name) if plan else request
    table = pd.DataFrame(period_rows(request, system, path))
    without = _without_immigrants(request, inputs, run)
    closed, outlook = without.path, outlooks.outlook_run(request, inputs)
    tables: dict[str, Any] = {
        "table": table,
        "no_immigration": pd.DataFrame(period_rows(request, system, closed)),
        "ages": ages_table(system, run.simulation),
        "groups": lambda: groups_table(system, run.simulation),
        "lifetime": lambda: lifetime.table(request.scenario, inputs),
        **outlooks.outlook_tables(request, [outlook]),
        "yearly": yearly_table(request, run),
        "yearly_beside": _yearly_beside(request, {"no_immigration": without, "outlook": outlook}),
    }
    views = [
        View(
            "table",
            tuple(name for name in shown_columns(request) if table[name].notna().any()),
            "A row's immigration is that of the period that ends in its year; the first row's is "
            f"{outlooks.first_row(request, inputs)}. The working ages are "
            f"{request.working_ages}. Work, output and growth are the model's, in the first "
            "row too.",
        )
    ]
    if "fiscal_discount" in request.given and inputs.budget:
        views.append(lifetime.view(request.scenario))
    facts: dict[str, Any] = {
        "total_immigrants": float(path.immigrants().sum()),
        "mean_immigrants_per_year": float(path.immigrants().sum()) / request.scenario.years,
        "most_immigrants_in_a_year": float(path.arrivals.sum(axis=1).max()),
        **solver_facts(run),
    }
    further: list[str] = []
    notes = outlooks.past_the_outlook(request, inputs)
    if plan:
        tables |= {
            "targets": targets_table(run),
            "intentions": intentions_table(plan),
        }
        notes += sentences.planning_notes(request, plan)
    if plan and request.targets and not request.scenario.most:
        fewest = fewest_immigrants(plan.problem)
        if fewest is not None:
            facts["fewest_possible_immigrants"] = fewest
            notes += sentences.proof(
                request, fewest, facts["total_immigrants"], table["year"].iloc[-1]
            )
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
    if request.scenario.shadow_prices and plan:
        tables["worth_by_age"] = worth = worth_table(plan)
        further.append(worth_words(plan, worth))
        notes += [SAWTOOTH] * (request.scenario.period > 1)
    if plan and what_ifs.is_wanted(request, plan.problem):
        tables["what_if"] = cases = what_ifs.table(request, [inputs], [plan])
        views.append(what_ifs.view(cases))
        further.insert(0, what_ifs.words(cases))
    parts = [answer(request, run, table, closed), *further, outlooks.expectation(request, [inputs])]
    if request.job == "target":
        parts[1:1] = [
            sentences.overshoot(facts["total_immigrants"], myopic_total(request, inputs)),
            pointer_to_most(request, inputs, closed),
        ]
    return make_result(
        request,
        sentences.title(request, system.name),
        assumptions(planned_by, inputs),
        notes=notes,
        claims=claims(request, run, table),
        reads=plan.problem.measures if plan else None,
        resolved=resolved_settings(planned_by, inputs, system),
        tables=tables,
        views=tuple(views),
        answer=" ".join(filter(None, parts)),
        facts=facts,
    )
