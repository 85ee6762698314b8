"""The answers for planners or studies side by side, with or without a shock."""

from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from migropt.criteria.aims import Aim
from migropt.experiments.answers import lines
from migropt.experiments.answers.draft import Draft
from migropt.experiments.answers.flows import Flow, flow_after, flow_words
from migropt.experiments.answers.goals import goal_in_general
from migropt.experiments.answers.names import Place
from migropt.experiments.answers.plans import said_on_top
from migropt.experiments.runs import Run
from migropt.scenarios.request import Request
from migropt.scenarios.shocks import read_shocks
from migropt.units import capital, gap, listing, people, quantity, years_span

_AGREE = 1.05  # the largest total over the smallest


class Compared(NamedTuple):
    """One plan of a comparison."""

    how: str  # as a sentence begins: "looking 30 years ahead"
    name: str  # as a sentence's subject
    request: Request
    place: Place
    summary: pd.Series
    rows: pd.DataFrame
    run: Run | None

    @property
    def flow(self) -> Flow:
        return Flow.of(self.request, self.rows).over(self.request.scenario.years)

    @property
    def last_year(self) -> int:
        return int(self.rows["year"].iloc[-1])


def of_planners(request: Request, plans: list[Compared], has_score: bool, beyond: int) -> Draft:
    """Scores run on for `beyond` years after the last one that is shown."""
    good = sorted((plan for plan in plans if plan.run), key=lambda plan: -plan.flow.net)
    most, fewest, studies = good[0], good[-1], bool(request.scenario.studies)
    agree = not studies and len(good) > 1 and most.flow.arriving <= _AGREE * fewest.flow.arriving
    draft = Draft(_agreeing(request, good) if agree else _differing(request, most, fewest))
    if not studies and most.run and most.run.plan:
        draft.reads = most.run.plan.problem.measures
    said_on_top(draft, request)
    if failed := [plan.how for plan in plans if not plan.run]:
        draft.warn(
            f"{capital(listing(failed, 'or'))}, no plan was found that meets the targets and "
            "limits."
        )
    if grows := lines.more_than_doubles(most.place, most.rows):
        draft.warn(
            grows
            if agree or len(good) == 1
            else (
                f"{capital(most.how)}, its population would grow to "
                f"{people(most.rows['population'].max())}."
            )
        )
    if not agree:
        for plan in good[1:-1]:
            draft.add("Other plans", f"{capital(plan.how)}, {flow_after(most.flow, plan.flow)}.")
    if most is not fewest:
        draft.add("Over time", _first_period(most, fewest))
        draft.add("What follows", _ageing(good))
        draft.add("Score", *_ranking(good, has_score, beyond))
    if has_score and not studies:
        draft.add(
            "Score", f"It comes from {lines.weighing(request)}." if most is not fewest else ""
        )
        lines.the_economy(draft, request)
    draft.add("Method", lines.the_margin(request), _why_further_takes_more(request, good))
    return draft


def _why_further_takes_more(request: Request, plans: list[Compared]) -> str:
    """Which nobody expects of a plan for the least immigration."""
    looking = [
        (plan, planner)
        for plan in plans
        if plan.run and plan.run.plan
        if (planner := plan.run.plan.problem.planner).one_rate or not planner.sees_whole_run
    ]
    if request.aim is not Aim.LEAST or request.scenario.studies or not looking:
        return ""
    most, planner = max(looking, key=lambda one: one[0].flow.arriving)
    nearest, its = min(looking, key=lambda one: one[1].end(0))
    if planner.end(0) == its.end(0) or most.flow.arriving <= 1.002 * nearest.flow.arriving:
        return ""
    why = (
        "it picks one rate that is high enough for all the years that it sees"
        if planner.one_rate
        else "it seeks the fewest for the years that it sees, whatever later years then need"
    )
    return f"{capital(most.how)} takes more immigrants than {nearest.how}, because {why}."


def _verb(request: Request) -> str:
    return request.aim.verb(lines.can_be_forced(request))


def _purpose(request: Request, plan: Compared) -> str:
    if not request.targets or request.scenario.studies:
        return ""
    needed, first = _verb(request) == "would need", int(plan.rows["year"].iloc[0])
    goal = goal_in_general(request, plan.place, first, dated=False, gerund=not needed)
    return f" {'to' if needed else 'while'} {goal}{lines.with_a_margin(request)}"


def _agreeing(request: Request, good: list[Compared]) -> str:
    plan, most, fewest = good[0], good[0].flow, good[-1].flow
    middle = replace(
        most, arriving=(most.arriving + fewest.arriving) / 2, net=(most.net + fewest.net) / 2
    )
    count = (
        flow_words(middle)
        if middle.is_none
        else f"about {flow_words(middle, people(middle.arriving, 2))}"
    )
    names = {one.run.plan.problem.planner.name for one in good if one.run and one.run.plan}
    whatever = f"in each of the {len(good)} ways of planning compared"
    if {"myopic", "foresight"} <= names:
        whatever = "however far ahead it planned"
    return (
        f"{plan.place.first} {_verb(request)} {count} by "
        f"{plan.last_year}{_purpose(request, plan)}, {whatever}"
    )


def _differing(request: Request, most: Compared, fewest: Compared) -> str:
    verb = "would have" if request.scenario.studies else _verb(request)
    first = (
        f"{capital(most.how)}, {most.place.name} {verb} {flow_words(most.flow)} by "
        f"{most.last_year}{_purpose(request, most)}"
    )
    if most is fewest:
        return first
    if (fewest.place, fewest.last_year) != (most.place, most.last_year):
        return (
            f"{first}; {fewest.how}, {fewest.place.name} {verb} {flow_words(fewest.flow)} by "
            f"{fewest.last_year}"
        )
    return f"{first}; {fewest.how}, {flow_after(most.flow, fewest.flow)}"


def _first_period(one: Compared, other: Compared) -> str:
    flows = [Flow.of(plan.request, plan.rows[:2]) for plan in (one, other)]
    if people(flows[0].arriving) == people(flows[1].arriving) or one.last_year != other.last_year:
        return ""
    span = years_span(*one.rows["year"][:2])
    return (
        f"In {span} there would be {flow_words(flows[0])} {one.how}, and "
        f"{flow_after(flows[0], flows[1])} {other.how}."
    )


def _ageing(good: list[Compared]) -> str:
    by_age = sorted(good, key=lambda plan: plan.summary["final_share_65_plus_pct"])
    youngest, oldest = by_age[0], by_age[-1]
    low, high = (quantity(p.summary["final_share_65_plus_pct"], "%") for p in (youngest, oldest))
    if low == high:
        return f"The share aged 65 or older would end at {low} in every plan."
    return (
        f"The share aged 65 or older would end at {low} {youngest.how}, and at {high} {oldest.how}."
    )


def _ranking(good: list[Compared], has_score: bool, beyond: int) -> list[str]:
    if len({plan.place for plan in good}) > 1:
        return []
    scores = [plan.summary["criterion"] for plan in good]
    least = max(scores) - 1e-7 * max(abs(max(scores)), 1)
    best = [plan.name for plan, score in zip(good, scores, strict=True) if score >= least]
    later = f"the {beyond} years after {good[0].last_year}"
    winner = listing(best, "or")
    if has_score:
        verdict = (
            "All the plans score the same" if len(best) == len(good) else f"{winner} scores best"
        )
        return [f"{capital(verdict)}.", f"The score also counts {later}." if beyond else ""]
    if len(best) == len(good):
        return []
    fewest = f"{winner} needs the fewest immigrants."
    return [f"Counting {later} as well, {fewest}" if beyond else capital(fewest)]


def of_shock(
    request: Request, plans: list[Compared], again: Compared, calm: pd.DataFrame | None
) -> Draft:
    """The last two plans never revise, and foresee. `calm` is the plan of `again` with no shock."""
    assert again.run and again.run.plan
    s, place, problem = request.scenario, again.place, again.run.plan.problem
    *others, kept, knowing = plans
    given = f"If {_events(request, again)}, {place.name}"
    if len(others) > 1 and not problem.planner.sees_whole_run:  # the others' numbers differ
        given += f", {again.how},"
    usual = (
        "having no plan"
        if calm is None
        else flow_after(again.flow, Flow.of(request, calm).over(s.years))
    )
    numbers = f"{flow_words(again.flow)} by {again.last_year}"
    misses, reached = _miss(again), again.run.plan.reached
    if misses and not reached[: request.periods].all():
        goal = goal_in_general(request, place, problem.system.year)
        at_limit = any(limit.is_tight(again.run.path).any() for limit in problem.limits)
        capped = at_limit and not lines.can_be_forced(request)
        draft = Draft(f"{given} could not {goal}")
        draft.warn(
            f"{'With the most immigration allowed' if capped else 'At best'}, it would {misses}."
        )
        draft.add(
            "Over time", f"It would admit {numbers}, instead of {usual} without the surprise."
        )
    else:
        draft = Draft(
            f"{given} {_verb(request)} {numbers}{_purpose(request, again)}, instead of {usual}"
        )
        draft.warn(f"Before it could react, it would {misses}." if misses else "")
    draft.reads = problem.measures
    said_on_top(draft, request)
    draft.warn(lines.more_than_doubles(place, again.rows))
    for plan in others:
        if plan is not again:
            draft.add("Other plans", f"{capital(plan.how)}, {_outcome(request, plan, again)}")
    draft.add(
        "Never revising",
        "Keeping the rates that were planned before the surprise, "
        f"{_outcome(request, kept, again)}",
    )
    draft.add("If foreseen", f"Knowing of it from the start, {_outcome(request, knowing, again)}")
    draft.add(
        "Method",
        f"The headline's plan is made by {again.how}. Planners learn of a surprise at the start "
        f"of the next {problem.calendar.period_word}, or at once if it comes as one begins.",
        _why_further_takes_more(request, others),
    )
    if request.aim is Aim.SCORE:
        draft.add("Score", f"The score comes from {lines.weighing(request)}.")
        lines.the_economy(draft, request)
    return draft


def _events(request: Request, plan: Compared) -> str:
    """Each shock rises or falls from what held as it came."""
    assert plan.run
    s, system, events = request.scenario, plan.run.system, []
    held = {"emigration": s.emigration, "tech_growth": s.tech_growth}
    for shock in read_shocks(s.shock):
        fertility = system.tfr[shock.year - system.year - 1]
        events.append(shock.words(held.get(shock.option, fertility)))
        held[shock.option] = shock.value
    return listing(events)


def _miss(plan: Compared) -> str:
    """As in 'miss the target by up to 6.19 million, in 2055'."""
    if not (plan.run and plan.run.plan and plan.summary.get("largest_miss", 0) > 0):
        return ""
    targets = plan.run.plan.problem.targets
    target = next(one for one in targets if one.name == plan.summary["missed_target"])
    what = "the target" if len(targets) == 1 else target.title
    return (
        f"miss {what} by up to {gap(plan.summary['largest_miss'], target.unit)}, in "
        f"{plan.summary['missed_in']}"
    )


def _outcome(request: Request, plan: Compared, again: Compared) -> str:
    if not plan.run:
        return "it would find no plan."
    text = f"it would admit {flow_words(plan.flow)}"
    if miss := _miss(plan):
        return f"{text} and {miss}."
    if request.aim is not Aim.SCORE:
        return f"{text} and meet the target{'s' if len(request.targets) > 1 else ''}."
    gain = plan.summary["criterion"] - again.summary["criterion"]
    if abs(gain) < 1e-6:
        return f"{text} and score the same as the headline's plan."
    return (
        f"{text} and score {gap(abs(gain), '')} {'more' if gain > 0 else 'less'} than the "
        "headline's plan."
    )
