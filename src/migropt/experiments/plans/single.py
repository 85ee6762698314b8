"""One projection or plan for one place."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from migropt.criteria.aims import Aim
from migropt.data.inputs import Inputs
from migropt.experiments.answers import plans as answers
from migropt.experiments.answers.draft import Draft
from migropt.experiments.answers.flows import Flow
from migropt.experiments.answers.goals import Held
from migropt.experiments.answers.settings import unused_planning
from migropt.experiments.answers.tips import tip
from migropt.experiments.answers.titles import title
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
from migropt.experiments.rows import period_rows
from migropt.experiments.runs import Run, myopic_total, perform
from migropt.models.simulation import simulate
from migropt.models.trajectory import Trajectory
from migropt.planning.lower_bound import fewest_immigrants
from migropt.results.findings import Tip, View
from migropt.results.result import Result
from migropt.scenarios.dynamics import build_system
from migropt.scenarios.request import Request

_USUAL = ("population", "share_65_plus_pct", "output_per_capita_index", "support_ratio")


def shown_columns(request: Request) -> tuple[str, ...]:
    """The few columns that answer the question."""
    held = [target.indicator.name for target in request.targets]
    own = [indicator.name for indicator in request.indicators]
    asked = asked_about(request)
    s = request.scenario
    if s.emigration or s.immigrant_emigration or (s.background == "un" and not request.is_outlook):
        held.insert(0, "net_migrants_per_year")
    mix = [f"mix_{first}_{last}_pct" for first, last in request.scenario.choose_ages]
    columns = list(
        dict.fromkeys(
            ["year", "immigration_rate_pct", "immigrants_per_year", *mix, *held, *own, *_USUAL]
        )
    )
    kept = max(7 - len(asked[1:]), 3 + len(mix) + len(held))
    return tuple(dict.fromkeys([*columns[:kept], *asked]))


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
    return {"solver": solver | ({"iterations": iterations} if iterations else {})}


@dataclass
class _Parts:
    """Of a result, while they are gathered."""

    draft: Draft
    tables: dict[str, Any]
    views: list[View]
    facts: dict[str, Any]
    notes: list[str]
    tips: list[Tip] = field(default_factory=list)


def run(request: Request, inputs: Inputs) -> Result:
    if request.scenario.shadow_prices:  # only Ipopt has multipliers
        request = request.changed(solver="ipopt")
    with offering_remedies(request, inputs):
        run = perform(request, inputs)
    system, path, plan = run.system, run.path, run.plan
    planned_by = request.changed(planner=plan.problem.planner.name) if plan else request
    table = pd.DataFrame(period_rows(request, system, path))
    without = _without_immigrants(request, inputs, run)
    tables: dict[str, Any] = {  # all but the first are made when they are first read
        "table": table,
        "no_immigration": lambda: pd.DataFrame(period_rows(request, system, without.path)),
        "ages": lambda: ages_table(system, run.simulation),
        "groups": lambda: groups_table(system, run.simulation),
        "lifetime": lambda: lifetime.table(request.scenario, inputs),
        "yearly": lambda: yearly_table(request, run),
        **outlooks.with_its_years(request, inputs, (*shown_columns(request), *_USUAL), without),
        **outlooks.past_table(request, inputs),
    }
    if plan:
        myopic = myopic_total(request, inputs)
        draft = answers.of_plan(request, inputs, run, table, without.path, myopic)
    else:
        draft = answers.of_projection(request, inputs, table, without.path)
    views = [_main_view(request, inputs, table)]
    if "fiscal_discount" in request.given and inputs.budget:
        views.append(lifetime.view(request.scenario))
    flow = Flow.of(request, table)
    facts: dict[str, Any] = {
        "total_immigrants": float(path.immigrants().sum()),
        "mean_immigrants_per_year": float(path.immigrants().sum()) / request.scenario.years,
        "mean_net_migrants_per_year": flow.net,
        "most_immigrants_in_a_year": float(path.arrivals.sum(axis=1).max()),
        **solver_facts(run),
    }
    parts = _Parts(draft, tables, views, facts, outlooks.past_the_outlook(request, inputs))
    if plan:
        _add_the_plan(parts, request, inputs, run, without.path)
    return make_result(
        request,
        title(request, system.name),
        assumptions(planned_by, inputs),
        draft,
        notes=parts.notes,
        tips=parts.tips,
        reads=draft.reads if plan else None,
        resolved=resolved_settings(planned_by, inputs, system),
        tables=tables,
        views=tuple(views),
        facts=facts,
    )


def _main_view(request: Request, inputs: Inputs, table: pd.DataFrame) -> View:
    columns = tuple(name for name in shown_columns(request) if table[name].notna().any())
    more = []
    if "support_ratio" in columns:
        more.append(
            f"The support ratio is the number of people aged {request.working_ages} for each "
            "older one."
        )
    elif "working_age_population" in columns:
        more.append(f"The working ages are {request.working_ages}.")
    more.append("Figures on work, output and growth are estimates, in the first row too.")
    return outlooks.period_view(request, inputs, columns, *more)


def _add_the_plan(
    parts: _Parts, request: Request, inputs: Inputs, run: Run, no_immigration: Trajectory
) -> None:
    """What only a plan has: its targets, its bound, its score, its prices and its what-ifs."""
    assert run.plan
    s, plan, problem, draft = request.scenario, run.plan, run.plan.problem, parts.draft
    parts.tables |= {
        "targets": lambda: targets_table(run),
        "intentions": lambda: intentions_table(plan),
    }
    draft.add("Assumes", *unused_planning(request, problem.planner))
    has_a_floor = request.targets and request.aim is not Aim.MOST
    if has_a_floor and (fewest := fewest_immigrants(problem)) is not None:
        parts.facts["fewest_possible_immigrants"] = fewest
        if request.aim is Aim.LEAST:
            draft.add("Method", answers.the_fewest(request, parts.tables["table"], fewest))
    if request.aim is Aim.SCORE:
        parts.facts["criterion"] = float(problem.criterion.scores(run.path).sum())
        parts.tables["contributions"] = terms = contributions_table(
            problem, run.path, no_immigration
        )
        caption = (
            "Each part of the score is summed over all periods, with later ones counting less."
        )
        parts.views.append(View("contributions", tuple(terms.columns[1:]), caption))
        if s.choose_ages and not problem.planner.one_rate:
            parts.notes.append(
                "Quite different mixes of ages may score almost the same, or a little better."
            )
    if s.shadow_prices:
        _add_prices(parts, run)
    if what_ifs.is_wanted(request, problem):
        found = what_ifs.of_plans(request, [inputs], [plan])
        parts.tables["what_if"] = found.table
        parts.views.append(found.view)
        draft.add("Depends on", *found.sentences)
        parts.tips.append(what_ifs.TIP)
    if any(one.dips for one in Held.all_of(request, problem, run.path)):
        parts.tips.append(tip("To meet the target in every single year", every_year=True))
    if (pointer := pointer_to_most(request, inputs, no_immigration)) and not run.path.rate.any():
        draft.warn("That ceiling would leave room for some.")
    parts.tips += pointer + outlooks.emigration_tips(request, [inputs])


def _add_prices(parts: _Parts, run: Run) -> None:
    assert run.plan
    parts.tables["prices"] = prices = prices_table(run)
    parts.views.append(View("prices", ("meaning",), "These effects hold for small changes only."))
    if prices.empty:
        parts.notes.append("No target or limit affects this plan, so none has a price.")
    parts.tables["worth_by_age"] = worth = worth_table(run.plan)
    parts.draft.add("Worth by age", worth_words(run.plan, worth))
    if run.system.calendar.period > 1 and worth["worth"].any():
        parts.notes.append(SAWTOOTH)
        parts.tips.append(tip("To smooth the worth by age", period=1))
