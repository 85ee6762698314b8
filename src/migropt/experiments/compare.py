"""`compare`: planners, horizons or studies side by side, scored on one yardstick.

A planner that looks ahead gives up a little now for later. Scores therefore run on for the years
that foresight looks past the end, with every planner still planning.
"""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from migropt.control.planners import Planner
from migropt.data.inputs import Inputs
from migropt.errors import InfeasibleError, InputError, MigroptError
from migropt.experiments.answers import sentences
from migropt.experiments.assumptions import assumptions
from migropt.experiments.plans import outlooks
from migropt.experiments.plans.remedies import offering_remedies
from migropt.experiments.plans.tables import intentions_table, yearly_table
from migropt.experiments.provenance import make_result, solver_names
from migropt.experiments.rows import failure_rows, period_rows
from migropt.experiments.runs import Run, project, solve
from migropt.results.findings import View
from migropt.results.result import Result
from migropt.results.summaries import summarise_runs
from migropt.scenarios.build import build_criterion, build_planner, build_problem
from migropt.scenarios.checks import make_request
from migropt.scenarios.names import SINGULAR, flag
from migropt.scenarios.options import CRITERION_OPTIONS
from migropt.scenarios.places import one_place
from migropt.scenarios.request import Request
from migropt.scenarios.study_files import read_study
from migropt.units import counted, listing, people

_ALL = ("myopic", "receding-constant", "receding", "foresight")
_SHOWN = (
    "criterion",
    "regret",
    "total_immigrants",
    "largest_swing_points",
    "final_share_65_plus_pct",
)


Outcome = Run | MigroptError


@dataclass(frozen=True)
class Entry:
    label: str
    request: Request
    inputs: Inputs


def run(request: Request) -> Result:
    entries, yardstick = (
        _studies(request) if request.scenario.studies else (_planners(request), request)
    )
    s = entries[0].request.scenario
    periods = entries[0].request.periods
    further = build_planner(request.changed(planner="foresight", period=s.period)).lookahead
    outcomes, notes = [_attempt(entry, further) for entry in entries], []
    if any(isinstance(o, InfeasibleError) and o.period > periods for o in outcomes):
        further, outcomes = 0, [_attempt(entry, 0) for entry in entries]
        notes.append(
            "Some plans cannot keep their targets and limits after the run, so scores stop with it."
        )
    pairs = list(zip(entries, outcomes, strict=True))
    errors = [(entry, error) for entry, error in pairs if isinstance(error, MigroptError)]
    if len(errors) == len(entries):
        _refuse(request, entries[0])
        raise errors[0][1]
    notes += [f"{entry.label}: {error}" for entry, error in errors]

    scores = _scores(pairs, yardstick, further, own_criterion=not request.scenario.studies)
    table = pd.concat([_rows(*pair) for pair in pairs]).query("period <= @periods")
    table = table.reset_index(drop=True).join(scores["criterion"], on="plan")
    plans = summarise_runs(table, ["plan", "country"]).join(scores, on="plan")
    if (plans["regret"] < 0).any():
        notes.append("A negative regret means that foresight stopped at a local optimum.")
    what = "the discounted sum" if yardstick.has_criterion else "minus total immigrants"
    span = f"the run and {further * s.period} years more" if further else "the run"
    shown = ("plan", "status", *_SHOWN) if errors else ("plan", *_SHOWN)
    caption = f"The criterion is {what} over {span}. Regret is what foresight scores above it."
    names = list(dict.fromkeys(entry.inputs.name for entry in entries))
    sentence, outlook = _answer(plans, yardstick.has_criterion, further * s.period), {}
    if len({(entry.inputs.name, entry.inputs.year) for entry in entries}) == 1:
        first = entries[0]
        outlook = outlooks.outlook_tables(
            first.request, [outlooks.outlook_run(first.request, first.inputs)]
        )
        sentence += " " + outlooks.expectation(first.request, [first.inputs])
    return make_result(
        request,
        f"{listing(names)}: {counted(len(entries), 'plan')} compared",
        list(dict.fromkeys(a for e in entries for a in assumptions(e.request, e.inputs))),
        notes=notes,
        resolved={"lookahead": further, "years": s.years, "period": s.period},
        tables={
            "table": table,
            "plans": plans,
            "yearly": _yearly(pairs, periods),
            **_intentions(pairs, periods),
            **outlook,
        },
        views=(View("plans", shown, caption),),
        answer=sentence.strip(),
        facts={
            "solver": {
                "name": solver_names(
                    o.plan.solver for o in outcomes if isinstance(o, Run) and o.plan
                ),
                "status": plans["status"].value_counts().to_dict(),
            }
        },
    )


def _refuse(request: Request, entry: Entry) -> None:
    """Raise the error of one of the plans, with its remedies."""
    alone = entry.request
    if not request.scenario.studies:
        options = {k: v for k, v in alone.options.items() if k not in SINGULAR}
        options |= {"planner": alone.scenario.planner, "horizon": alone.scenario.horizon}
        alone = make_request("optimize" if alone.has_criterion else "target", options)
    try:
        with offering_remedies(alone, entry.inputs):
            solve(build_problem(alone, entry.inputs))
    except InfeasibleError as error:
        if request.scenario.studies:
            error.args = (f"No study has a plan. {entry.label}: {error}",)
        raise


def _rows(entry: Entry, outcome: Outcome) -> pd.DataFrame:
    if isinstance(outcome, Run):
        rows = period_rows(entry.request, outcome.system, outcome.path)
    else:
        rows = failure_rows(entry.request, entry.inputs, outcome)
    return pd.DataFrame({"plan": entry.label, **rows})


def _yearly(pairs: list[tuple[Entry, Outcome]], periods: int) -> pd.DataFrame:
    tables = {e.label: yearly_table(e.request, run) for e, run in pairs if isinstance(run, Run)}
    table = pd.concat(tables, names=["plan"]).reset_index("plan")
    return table[table["period"] <= periods].reset_index(drop=True)


def _scores(
    pairs: list[tuple[Entry, Outcome]], yardstick: Request, further: int, own_criterion: bool
) -> pd.DataFrame:
    """By plan. With `own_criterion` all share one world, and its foresight may be among them."""
    runs = [(entry, outcome) for entry, outcome in pairs if isinstance(outcome, Run)]
    best = next((run for entry, run in runs if own_criterion and _is_foresight(entry)), None)
    rows = {}
    for entry, outcome in runs:
        if best is None or not own_criterion:
            best = _foresight(entry, yardstick, further)
        score = _score(yardstick, outcome)
        regret = _score(yardstick, best).sum() - score.sum()
        rounding = abs(regret) < 1e-8 * max(np.abs(score).sum(), 1)
        rows[entry.label] = (
            score.sum(),
            score[: len(score) - further].sum(),
            0.0 if rounding else regret,
        )
    return pd.DataFrame.from_dict(
        rows, "index", columns=["criterion", "criterion_within_run", "regret"]
    )


def _intentions(pairs: list[tuple[Entry, Outcome]], periods: int) -> dict[str, pd.DataFrame]:
    tables = {
        entry.label: intentions_table(run.plan).query(
            "period <= @periods", local_dict={"periods": periods}
        )
        for entry, run in pairs
        if isinstance(run, Run) and run.plan and run.plan.problem.planner.has_horizon
    }
    if not tables:
        return {}
    return {
        "intentions": pd.concat(tables, names=["plan"]).reset_index("plan").reset_index(drop=True)
    }


def _planners(request: Request) -> list[Entry]:
    s, inputs = request.scenario, one_place(request.scenario, "compare")
    names = s.planners or (["receding-constant"] if s.horizons else _ALL)
    requests = (
        request.changed(planner=n, horizon=h) for n in names for h in s.horizons or [s.horizon]
    )
    labelled = {_label(build_planner(r), bool(s.horizons)): r for r in requests}
    return [Entry(label, changed, inputs) for label, changed in labelled.items()]


def _label(planner: Planner, with_horizon: bool) -> str:
    return sentences.planner_name(planner) if with_horizon else planner.name


def _studies(request: Request) -> tuple[list[Entry], Request]:
    """The studies, and the request whose criterion scores them: this one, or the first study."""
    if stray := request.given.keys() - {"studies", "title", "lookahead", *CRITERION_OPTIONS}:
        raise InputError(
            "Studies bring their own options. Leave out "
            f"{listing([flag(n) for n in sorted(stray)])}."
        )
    files = request.scenario.studies
    studies = [read_study(file)[0] for file in files]
    for file, study in zip(files, studies, strict=True):
        if (
            study.job not in ("project", "target", "optimize")
            or study.scenario.draws
            or study.scenario.confidence
        ):
            raise InputError(
                f"{file} is not a single plan. Compare project, target or optimize studies."
            )
        if study.scenario.most:
            raise InputError(f"{file} asks for --most, which no yardstick scores. Leave it out.")
    if len({(study.scenario.years, study.scenario.period) for study in studies}) > 1:
        raise InputError(
            "One yardstick needs one span. Give the studies the same years and period."
        )
    labels = [
        study.scenario.title or Path(file).stem for file, study in zip(files, studies, strict=True)
    ]
    labels = [
        f"{label} ({i})" if labels.count(label) > 1 else label for i, label in enumerate(labels, 1)
    ]
    yardstick = request.changed(period=studies[0].scenario.period)
    if not request.terms and not CRITERION_OPTIONS & request.given.keys():
        shared = studies[0] if all(study.job == "target" for study in studies) else yardstick
        yardstick = next((study for study in studies if study.has_criterion), shared)
    return [
        Entry(label, study, one_place(study.scenario, "compare"))
        for label, study in zip(labels, studies, strict=True)
    ], yardstick


def _is_foresight(entry: Entry) -> bool:
    return entry.request.scenario.planner == "foresight"


def _attempt(entry: Entry, further: int) -> Outcome:
    request, inputs = entry.request, entry.inputs
    if request.job == "project":
        return project(request, inputs, further)
    if _is_foresight(entry):  # what it looks at past the run is now part of the run
        request = request.changed(lookahead=max(build_planner(request).lookahead - further, 0))
    problem = build_problem(request, inputs, further=further)
    try:
        return solve(problem, request.solver)
    except MigroptError as error:
        return error


def _foresight(entry: Entry, yardstick: Request, further: int) -> Run:
    """The best plan on the yardstick, in an entry's world and under its conditions."""
    problem = build_problem(
        entry.request.changed(planner="foresight", lookahead=0), entry.inputs, further=further
    )
    return solve(replace(problem, criterion=build_criterion(yardstick, problem.system)))


def _score(yardstick: Request, run: Run) -> np.ndarray:
    return build_criterion(yardstick, run.system).scores(run.path)[:, 0]


def _answer(plans: pd.DataFrame, has_criterion: bool, beyond: int) -> str:
    ranked = plans.dropna(subset="criterion").sort_values(
        "criterion", ascending=False, kind="stable"
    )
    first, last = ranked.iloc[0], ranked.iloc[-1]
    gap = first["criterion"] - last["criterion"]
    if len(plans) == 1:
        return f"{first['plan']} has {people(first['total_immigrants'])} immigrants in all."
    if len(ranked) == 1:
        return (
            f"Only {first['plan']} gives a plan; it has {people(first['total_immigrants'])} "
            "immigrants."
        )
    if gap <= 1e-7 * max(abs(first["criterion"]), 1):
        return f"The {len(ranked)} plans score the same."
    margin = f"by {gap:.3g}" if has_criterion else f"by {people(gap)} immigrants"
    if beyond:
        margin += f" over the run and {beyond} years more"
    return (
        f"On this yardstick {first['plan']} scores best and {last['plan']} worst, {margin}; within "
        f"the run they have {people(first['total_immigrants'])} and "
        f"{people(last['total_immigrants'])} immigrants."
    )
