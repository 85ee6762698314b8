"""The answer for one place. Each claim is read off the simulated path."""

from dataclasses import replace

import numpy as np
import pandas as pd

from migropt.control.problem import Problem
from migropt.criteria.aims import Aim
from migropt.criteria.catalogue import AT_MOST
from migropt.criteria.conditions import Condition
from migropt.data.inputs import Inputs
from migropt.experiments.answers import lines
from migropt.experiments.answers.draft import Draft
from migropt.experiments.answers.flows import Flow, flow_words, given_words, on_average
from migropt.experiments.answers.goals import Held, between_the_ends, goal_of_plan, room_under
from migropt.experiments.answers.names import Place, then
from migropt.experiments.runs import Run
from migropt.models.trajectory import Trajectory
from migropt.scenarios.build import build_planner
from migropt.scenarios.request import Request
from migropt.tolerances import CONFIRMED
from migropt.units import capital, listing, people, per_cent, rounded_down

PEOPLE_AND_AGES = {"population", "old"}  # what a projection's headline reads

_CLOSE = 0.03  # of a limit's level
_WASTEFUL = 1.05  # times the immigrants of the plan that goes one period at a time


def of_projection(
    request: Request, inputs: Inputs, table: pd.DataFrame, no_immigration: Trajectory
) -> Draft:
    place, first, last = Place.of(inputs.name), table.iloc[0], table.iloc[-1]
    draft = Draft(
        f"With {given_words(request, table)}, {place.name} would have {people(last['population'])} "
        f"people in {last['year']}, {per_cent(last['share_65_plus_pct'])} of them aged 65 or older",
        PEOPLE_AND_AGES,
    )
    said_on_top(draft, request)
    draft.add("Over time", lines.over_time(request, table))
    force = [people(row["labour_force"]) for row in (last, first)]
    draft.add(
        "What follows", f"The labour force would be {force[0]} ({then(first['year'], force[1])})."
    )
    if pd.notna(first["share_foreign_born_pct"]):
        share = lines.born_abroad(table, [inputs], " of the population would have been")
        draft.add("What follows", f"By then {share}.")
    draft.add(
        "For scale",
        f"In {first['year']} it has {people(first['population'])} people, "
        f"{per_cent(first['share_65_plus_pct'])} of them aged 65 or older.",
    )
    if not Flow.of(request, table).is_none:
        size, old = (no_immigration.end(name)[-1, 0] for name in ("population", "old"))
        draft.add(
            "For scale",
            f"{_without(request)} it would end with {people(size)}, "
            f"{per_cent(100 * old / size)} of them that old.",
        )
    lines.the_un(draft, request, [inputs])
    if request.is_outlook and request.on_the_outlook(inputs).scenario.background == "turnover":
        draft.add(
            "Assumes",
            "Beyond that net number, the UN has people arriving at some ages and as many leaving "
            "at others, which changes the population's ages.",
        )
    return draft


def said_on_top(draft: Draft, request: Request) -> None:
    """A flow's own words say that the UN's migration goes on too."""
    if request.scenario.background == "un":
        draft.said.add("background")


def _without(request: Request) -> str:
    s = request.scenario
    if s.background == "un" and not request.is_outlook:
        return "With the UN's migration alone,"
    return (
        "Without immigration," if s.emigration or s.background != "none" else "Without migration,"
    )


def of_plan(
    request: Request,
    inputs: Inputs,
    run: Run,
    table: pd.DataFrame,
    no_immigration: Trajectory,
    myopic: float | None,
) -> Draft:
    """`myopic` are a short-sighted plan's immigrants."""
    assert run.plan
    problem, path, place = run.plan.problem, run.path, Place.of(inputs.name)
    held, total = Held.all_of(request, problem, path), float(path.immigrants().sum())
    unneeded = bool(held) and all(
        c.shortfall(no_immigration).max() <= CONFIRMED for c in problem.targets
    )
    forced = any(_forces(limit, path) for limit in problem.limits)
    wasteful = myopic is not None and total > max(_WASTEFUL * myopic, 0.5)
    needed = total < 0.5 or not (unneeded or forced or (wasteful and not _is_steady(run)))
    draft = Draft(_claim(request, run, table, place, held, needed), problem.measures)
    said_on_top(draft, request)
    add_limits(draft, problem, path)
    if unneeded and total >= 0.5 and request.aim is Aim.LEAST:
        draft.warn(f"That target alone would need no immigration{_so_why(problem, forced)}.")
    draft.warn(lines.mostly_at_once(table), lines.more_than_doubles(place, table))

    draft.add("Over time", lines.over_time(request, table))
    draft.add("What follows", lines.what_follows(place, table, [inputs], request.aim is Aim.SCORE))
    lines.the_un(draft, request, [inputs], table)
    if total >= 0.5:
        draft.add("For scale", _if_nobody_came(request, problem, held, no_immigration))
    draft.add("Limits", _targets_that_decide(problem, path))
    if any(c.column == "share_foreign_born_pct" and c.sense == AT_MOST for c in problem.targets):
        draft.add(
            "Limits",
            "The model tends to put this share too low, so there is probably less room than it "
            "finds.",
        )
    if request.aim is Aim.SCORE:
        decided = any(condition.is_tight(path).all() for condition in problem.conditions)
        draft.add("Score", *lines.the_score(request, [] if decided else [path.rate.mean()]))
    if "output" in problem.measures:
        lines.the_economy(draft, request)
    explained = request.aim is Aim.SCORE or (total >= 0.5 and not forced)
    draft.add("Method", *(method(request, run) if explained else ()))
    just_enough = problem.aim is Aim.LEAST and not problem.planner.looks_ahead
    word = problem.calendar.period_word
    draft.add("Method", *between_the_ends(held, word, ends_named=explained and just_enough))
    if wasteful and myopic is not None:
        draft.add(
            "Method",
            f"Planning one {problem.calendar.period_word} at a time would take {people(myopic)} "
            f"immigrants in all, where this plan takes {people(total)}.",
        )
    return draft


def _claim(
    request: Request, run: Run, table: pd.DataFrame, place: Place, held: list[Held], needed: bool
) -> str:
    assert run.plan
    problem = run.plan.problem
    intake, last = _intake(request, run, table), table["year"].iloc[-1]
    goal = goal_of_plan(held, problem.calendar.period_word) if held else ""
    how = [lines.weighing(request)] if request.aim is Aim.SCORE else []
    if names_its_planner(request, problem) and not _is_steady(run):
        how.append(problem.planner.looking)
    who = f"{capital(', and '.join(how))}, {place.name}" if how else place.first
    if request.aim is Aim.MOST:
        if not held:
            return f"{who} could admit {intake} until {last}"
        return f"{who} could admit {intake} {room_under(held) or f'and still {goal}'}"
    if not held:
        return f"{who} would admit {intake} until {last}"
    if needed and request.aim is not Aim.SCORE:
        return f"{who} would need {intake} to {goal}"
    return (
        f"{who} would admit {intake} while {goal_of_plan(held, problem.calendar.period_word, True)}"
    )


def names_its_planner(request: Request, problem: Problem) -> bool:
    """Whether it is not the usual one for the question."""
    if problem.confidence and problem.planner.sees_whole_run:
        return False  # each period gets a margin of its own, so the plan is not what the name says
    usual = build_planner(request.changed(planner=None, horizon=5, lookahead=None))
    return problem.planner.looking != usual.looking


def _is_steady(run: Run) -> bool:
    yearly = run.path.arrivals.sum(axis=1)
    return len(yearly) > 1 and yearly.max() >= 0.5 and bool(np.ptp(yearly) <= 1e-9 * yearly.max())


def _intake(request: Request, run: Run, table: pd.DataFrame) -> str:
    flow = Flow.of(request, table)
    if not _is_steady(run):
        return on_average(flow, flow_words(flow), request.scenario.years)
    count = request.aim.rounded(flow.arriving)
    return f"a steady {flow_words(flow, people(count))}"


def _forces(condition: Condition, path: Trajectory) -> bool:
    can_force = condition.limit and condition.limit.forces
    return bool(can_force and (condition.is_tight(path) & (path.rate > 0)).any())


def _so_why(problem: Problem, forced: bool) -> str:
    if forced or problem.constraints or problem.planner.reach <= problem.planner.years:
        return ""
    return ", but the plan also provides for later years"


def add_limits(draft: Draft, problem: Problem, path: Trajectory) -> None:
    """A limit that decides the answer is in the headline, and one that is never reached is not."""
    periods = len(path.periods)
    word = problem.calendar.period_word if path.periods.common_length else "period"
    for limit in problem.limits:
        count, name = int(limit.is_tight(path).sum()), limit.name.replace("-", "_")
        in_all = bool(limit.limit and limit.limit.is_total)
        if not count:
            draft.said.add(name)
            room = -limit.shortfall(path).max() * limit.scale
            close = room < _CLOSE * abs(limit.level)
            how = (
                "comes close to {}, but never reaches it" if close else "never comes up against {}"
            )
            draft.add("Limits", f"The plan {how.format(limit.title)}.")
        elif count == periods or in_all:
            draft.said.add(name)
            draft.warn(f"{capital(limit.title)} decides this number.")
        else:
            draft.add(
                "Limits", f"The plan is at {limit.title} in {count} of the {periods} {word}s."
            )


def _targets_that_decide(problem: Problem, path: Trajectory) -> str:
    binding = [target.title for target in problem.targets if target.is_tight(path).any()]
    if 0 < len(binding) < len(problem.targets):
        return f"Only {listing(binding)} {'affects' if len(binding) == 1 else 'affect'} the plan."
    return ""


def _if_nobody_came(
    request: Request, problem: Problem, held: list[Held], no_immigration: Trajectory
) -> str:
    if not held:
        size, old = (no_immigration.end(name)[-1, 0] for name in ("population", "old"))
        return (
            f"{_without(request)} it would end with {people(size)} people, "
            f"{per_cent(100 * old / size)} of them aged 65 or older."
        )
    parts = {}
    for one in held:
        c = one.condition
        end = replace(c, every_year=False).values(no_immigration)[0, -1, 0]
        verb = (
            "be"
            if one.is_mean or one.value(end) == one.value(float(c.start))
            else "fall to"
            if end < c.start
            else "rise to"
        )
        parts[c.column] = f"{c.subject} would {verb} {one.value(end)}"
    return f"{_without(request)} {listing(list(parts.values()))} by {held[0].years[-1]}."


def method(request: Request, run: Run) -> list[str]:
    assert run.plan
    problem, planner = run.plan.problem, run.plan.problem.planner
    if planner.sees_whole_run and run.plan.let_go:
        planner = replace(planner, lookahead=0)  # later years ask for nothing
    found = [lines.method(request, problem, planner)]
    if planner.name != build_planner(request).name:
        word = problem.calendar.period_word
        found.append(f"Admitting the most in each {word} in turn would leave no room later on.")
    elif request.aim is Aim.SCORE and not planner.sees_whole_run:
        found.append("A plan that looked further ahead could score higher.")
    if run.plan.let_go:
        names = listing([condition.title for condition in run.plan.let_go])
        last = problem.system.year + request.scenario.years
        found.append(f"It could not keep to {names} after {last}, so it does not try.")
    return found


def the_fewest(request: Request, table: pd.DataFrame, fewest: float) -> str:
    """What the linear program proves."""
    s, flow = request.scenario, Flow.of(request, table)
    if flow.is_none or fewest < 0.5:
        return ""
    what = (
        "in all"
        if flow.is_net
        else f"arrivals in all, against {people(flow.arriving * s.years)} here"
    )
    if s.control == "rate" and any(limit.bounds == "rate" for limit in request.limits):
        return (
            "Even with the best timing, no plan that keeps to the limits in every year could do "
            f"with fewer than {people(rounded_down(fewest))} {what}."
        )
    return (
        "Even with the best timing, no plan could do with fewer than "
        f"{people(rounded_down(fewest))} {what}."
    )
