"""Planners, horizons or studies side by side, scored on one yardstick.

A planner that looks ahead gives up a little now for later. Scores therefore run on for the years
that foresight looks past the end, with every planner still planning.
"""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from migropt.control.planners import Foresight
from migropt.control.problem import Problem
from migropt.criteria.aims import Aim
from migropt.errors import InfeasibleError, MigroptError
from migropt.experiments.answers import lines
from migropt.experiments.answers import planners as answers
from migropt.experiments.answers.names import Place
from migropt.experiments.assumptions import assumptions
from migropt.experiments.comparisons import shocks
from migropt.experiments.comparisons.entries import (
    Entry,
    Pairs,
    main_table,
    of_planners,
    of_studies,
    yearly_rows,
)
from migropt.experiments.plans import outlooks
from migropt.experiments.plans.remedies import offering_remedies
from migropt.experiments.plans.tables import intentions_table
from migropt.experiments.provenance import make_result, solver_names
from migropt.experiments.rows import period_rows
from migropt.experiments.runs import Run, project, solve
from migropt.results.findings import View
from migropt.results.result import Result
from migropt.results.summaries import summarise_runs
from migropt.scenarios.build import build_criterion, build_planner, build_problem
from migropt.scenarios.checks import make_request
from migropt.scenarios.names import SINGULAR
from migropt.scenarios.request import Request
from migropt.units import counted, listing


def run(request: Request) -> Result:
    of_own_studies = bool(request.scenario.studies)
    entries, yardstick = of_studies(request) if of_own_studies else (of_planners(request), request)
    s, periods = entries[0].request.scenario, entries[0].request.periods
    periods_after = build_planner(
        request.changed(planner=Foresight.name, period=s.period)
    ).lookahead
    (pairs, calm), notes = _planned(request, entries, periods_after), []
    if periods_after and any(_fails_after(outcome, periods) for _, outcome in pairs):
        periods_after, (pairs, calm) = 0, _planned(request, entries, 0)
        notes.append(
            "Some plans cannot keep to their targets and limits in later years, so only the "
            "years that are shown are scored."
        )
    errors = [(entry, error) for entry, error in pairs if isinstance(error, MigroptError)]
    if all(isinstance(outcome, MigroptError) for _, outcome in pairs[: len(entries)]):
        _refuse(request, entries[0])
        raise errors[0][1]
    notes += [f"{entry.description}: {error}" for entry, error in errors]

    scores = _scores(pairs, yardstick, periods_after, one_world=not of_own_studies)
    table = main_table(pairs, periods).join(scores["criterion"], on="plan")
    plans = summarise_runs(table, ["plan", "country"]).join(scores, on="plan")
    plans["description"] = [entry.description for entry, _ in pairs]
    if request.scenario.shock:
        plans = plans.join(shocks.misses(pairs, periods), on="plan")
    compared = _compared(request, pairs, table, plans)
    more: dict[str, Any] = {}
    if request.scenario.shock:
        reference = shocks.reference(pairs[: len(entries)]).label
        again = next(plan for plan in compared if plan.summary["plan"] == reference)
        if calm:
            rows = pd.DataFrame(period_rows(request, calm.system, calm.path))
            more["without_shock"] = rows[rows["period"] <= periods]
        draft = answers.of_shock(request, compared, again, more.get("without_shock"))
    else:
        draft = answers.of_planners(
            request, compared, yardstick.aim is Aim.SCORE, periods_after * s.period
        )
    if len({(entry.inputs.name, entry.inputs.year) for entry in entries}) == 1:
        first = entries[0]
        drawn = ["population", "share_65_plus_pct", *(t.indicator.name for t in request.targets)]
        more |= outlooks.with_its_years(first.request, first.inputs, drawn)
        more |= outlooks.past_table(first.request, first.inputs)
        lines.the_un(draft, first.request, [first.inputs])
    names = listing(list(dict.fromkeys(entry.inputs.name for entry in entries)))
    solvers = solver_names(o.plan.solver for _, o in pairs if isinstance(o, Run) and o.plan)
    return make_result(
        request,
        f"{names}: {counted(len(pairs), 'plan')} compared",
        list(dict.fromkeys(a for e in entries for a in assumptions(e.request, e.inputs))),
        draft,
        notes=notes,
        reads=draft.reads,
        resolved={"lookahead": periods_after, "years": s.years, "period": s.period},
        tables={
            "table": table,
            "plans": plans,
            "yearly": yearly_rows(pairs, periods),
            **_intentions(pairs, periods),
            **more,
        },
        views=(_view(plans, yardstick, periods_after * s.period),),
        facts={
            "solver": {"name": solvers, "status": plans["status"].value_counts().to_dict()},
            "held": [] if of_own_studies else [target.indicator.name for target in request.targets],
        },
    )


def _compared(
    request: Request, pairs: Pairs, table: pd.DataFrame, plans: pd.DataFrame
) -> list[answers.Compared]:
    found = []
    for (entry, outcome), (_, summary) in zip(pairs, plans.iterrows(), strict=True):
        how = name = build_planner(entry.request).looking
        if request.scenario.studies:
            name = f"\u201c{entry.label}\u201d"
            how = f"under {name}"
        rows, run = (
            table[table["plan"] == entry.label],
            outcome if isinstance(outcome, Run) else None,
        )
        found.append(
            answers.Compared(
                how, name, entry.request, Place.of(entry.inputs.name), summary, rows, run
            )
        )
    return found


def _view(plans: pd.DataFrame, yardstick: Request, beyond: int) -> View:
    shown = ["description", *(["status"] if (plans["status"] != "ok").any() else [])]
    shown += ["total_immigrants", "final_share_65_plus_pct"]
    shown.append(
        "largest_miss" if "largest_miss" in plans and yardstick.targets else "largest_swing_points"
    )
    best = (
        "the plan that foresees the surprise"
        if "largest_miss" in plans
        else "planning all years at once"
    )
    behind = (
        "how much lower it scores"
        if yardstick.aim is Aim.SCORE
        else "how many more immigrants it takes"
    )
    caption = f"The last column is {behind} than {best}"
    caption += f", counting {beyond} more years than the other columns do." if beyond else "."
    if plans.loc[plans["status"] == "ok", "regret"].isna().any():
        caption += " It is empty for a plan that misses a target or limit in those years."
    return View("plans", (*shown, "regret"), caption)


def _planned(
    request: Request, entries: list[Entry], periods_after: int
) -> tuple[Pairs, Run | None]:
    """And under a shock, the plan that would have been made without it."""
    if not request.scenario.studies:  # foresight is the yardstick, so it plans the years scored
        request = request.changed(lookahead=0)
        entries = [
            replace(e, request=e.request.changed(lookahead=0)) if _is_foresight(e) else e
            for e in entries
        ]
    if request.scenario.shock:
        knowing = replace(entries[0], request=request.changed(planner=Foresight.name))
        return shocks.planned(
            request, entries, knowing, lambda entry: _problem(entry, periods_after)
        )
    return [(entry, _attempt(entry, periods_after)) for entry in entries], None


def _fails_after(outcome: Run | MigroptError, periods: int) -> bool:
    if isinstance(outcome, Run):
        return bool(outcome.plan and not outcome.plan.reached.all())
    return isinstance(outcome, InfeasibleError) and outcome.period > periods


def _problem(entry: Entry, periods_after: int) -> Problem:
    request = entry.request
    if _is_foresight(entry):  # what it looks at past the run is now part of the run
        request = request.changed(
            lookahead=max(build_planner(request).lookahead - periods_after, 0)
        )
    return build_problem(request, entry.inputs, periods_after=periods_after)


def _attempt(entry: Entry, periods_after: int) -> Run | MigroptError:
    if entry.request.job == "project":
        return project(entry.request, entry.inputs, periods_after)
    problem = _problem(entry, periods_after)
    try:
        return solve(problem, entry.request.solver)
    except MigroptError as error:
        return error


def _is_foresight(entry: Entry) -> bool:
    return entry.request.scenario.planner == Foresight.name


def _refuse(request: Request, entry: Entry) -> None:
    """Raise the error of one of the plans, with its remedies."""
    alone = entry.request
    if not request.scenario.studies:
        options = {k: v for k, v in alone.options.items() if k not in (*SINGULAR, "shock")}
        options |= {"planner": alone.scenario.planner, "horizon": alone.scenario.horizon}
        alone = make_request("optimize" if alone.aim is Aim.SCORE else "target", options)
    try:
        with offering_remedies(alone, entry.inputs):
            solve(build_problem(alone, entry.inputs))
    except InfeasibleError as error:
        if request.scenario.studies:
            error.args = (f"No study has a plan. {entry.label}: {error}",)
        raise


def _scores(pairs: Pairs, yardstick: Request, periods_after: int, one_world: bool) -> pd.DataFrame:
    """By plan. A plan that fails its conditions has done another job, and so has no regret.

    The best plan is foresight's, unless that is a local optimum which another plan beats. Where
    all share `one_world`, it may be the last foresight among them.
    """
    runs = [(entry, outcome) for entry, outcome in pairs if isinstance(outcome, Run)]
    scores = {entry.label: _score(yardstick, run) for entry, run in runs}
    totals = {entry.label: scores[entry.label].sum() for entry, run in runs if _keeps_to_it(run)}
    best = next((run for entry, run in runs[::-1] if one_world and _is_foresight(entry)), None)
    rows = {}
    for entry, _ in runs:
        score, regret = scores[entry.label], np.nan
        if entry.label in totals:
            if best is None or not one_world:
                best = _foresight(entry, yardstick, periods_after)
            rivals = list(totals.values()) if one_world else [score.sum()]
            if _keeps_to_it(best):
                rivals.append(_score(yardstick, best).sum())
            regret = max(rivals) - score.sum()
            regret = 0.0 if regret < 1e-8 * max(np.abs(score).sum(), 1) else regret
        rows[entry.label] = score.sum(), score[: entry.request.periods].sum(), regret
    return pd.DataFrame.from_dict(
        rows, "index", columns=["criterion", "criterion_within_run", "regret"]
    )


def _keeps_to_it(run: Run) -> bool:
    return run.plan is None or not run.plan.problem.unmet(run.path).any()


def _foresight(entry: Entry, yardstick: Request, periods_after: int) -> Run:
    """The best plan on the yardstick, in an entry's world and under its conditions."""
    request = entry.request
    request = request.on_the_outlook(entry.inputs) if request.is_outlook else request
    request = request.changed(planner=Foresight.name, lookahead=0)
    problem = build_problem(request, entry.inputs, periods_after=periods_after)
    return solve(replace(problem, criterion=build_criterion(yardstick, problem.system)))


def _score(yardstick: Request, run: Run) -> np.ndarray:
    return build_criterion(yardstick, run.system).scores(run.path)[:, 0]


def _intentions(pairs: Pairs, periods: int) -> dict[str, pd.DataFrame]:
    tables = {
        entry.label: intentions_table(run.plan).query(
            "period <= @periods", local_dict={"periods": periods}
        )
        for entry, run in pairs
        if isinstance(run, Run)
        and run.plan
        and run.plan.steps
        and run.plan.problem.planner.has_horizon
    }
    if not tables:
        return {}
    return {
        "intentions": pd.concat(tables, names=["plan"]).reset_index("plan").reset_index(drop=True)
    }
