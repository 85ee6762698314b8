"""The answer for several countries, each of which is planned alone."""

from typing import NamedTuple

import pandas as pd

from migropt.criteria.aims import Aim
from migropt.data.inputs import Inputs
from migropt.experiments.answers import lines
from migropt.experiments.answers.draft import Draft
from migropt.experiments.answers.flows import Flow, flow_words, given_words, net_words, on_average
from migropt.experiments.answers.goals import goal_in_general, never_turns
from migropt.experiments.answers.names import Place
from migropt.experiments.answers.plans import (
    PEOPLE_AND_AGES,
    method,
    names_its_planner,
    said_on_top,
)
from migropt.experiments.runs import Run
from migropt.scenarios.request import Request
from migropt.units import capital, counted, listing, people, per_cent, quantity

_MOST_NAMED = 3


class Facts(NamedTuple):
    """What the answer needs of one country's plan."""

    reads: set[str]
    steadily: bool  # its targets' figures never turn towards their levels
    looking: str  # its planner's words, unless it is the usual one
    method: str

    @classmethod
    def of(cls, request: Request, run: Run) -> "Facts":
        if not run.plan:
            return cls(PEOPLE_AND_AGES, False, "", "")
        problem = run.plan.problem
        return cls(
            problem.measures,
            all(never_turns(target, run.path) for target in problem.targets),
            problem.planner.looking if names_its_planner(request, problem) else "",
            method(request, run)[0],
        )


def of_countries(
    request: Request,
    planned: list[Inputs],
    facts: list[Facts],
    summary: pd.DataFrame,
    totals: pd.DataFrame,
) -> Draft:
    """`planned` are those with a plan, whose `totals` are given."""
    good, failed = summary[summary["status"] == "ok"], summary[summary["status"] != "ok"]
    if good.empty:
        return Draft(
            f"No plan was found for {'either' if len(summary) == 2 else 'any'} of the "
            f"{len(summary)} countries"
        )
    place = Place.of_list(request.scenario.country or "", list(good["country"]), len(summary))
    draft = Draft(_claim(request, place, facts, totals), facts[0].reads)
    said_on_top(draft, request)
    if len(failed):
        names = [Place.of(name).name for name in failed["country"]]
        who = listing(names) if len(names) <= 2 * _MOST_NAMED else f"{len(names)} countries"
        why = f"for which no {'result' if request.projects else 'plan'} was found"
        if request.targets and (failed["status"] == "infeasible").all():
            why = "for which the target is out of reach"
        draft.warn(f"That leaves out {who}, {why}.")
    if not request.projects:
        draft.warn(lines.more_than_doubles(place, totals))
        draft.add(
            "What follows",
            lines.what_follows(
                Place("they", "They") if place.several else place,
                totals,
                planned,
                request.aim is Aim.SCORE,
            ),
        )
    if place.several:
        draft.add("By country", *_by_country(good))
    draft.add("Over time", lines.over_time(request, totals))
    lines.the_un(draft, request, planned, totals)
    if request.aim is Aim.SCORE:
        draft.add("Score", *lines.the_score(request, good["mean_rate_pct"].tolist()))
    if "output" in facts[0].reads:
        lines.the_economy(draft, request)
    if request.scenario.confidence:
        draft.add("Method", lines.the_margin(request))
    elif len({fact.method for fact in facts}) == 1 and not lines.can_be_forced(request):
        draft.add("Method", facts[0].method)
    if not request.is_outlook:
        draft.add(
            "Method",
            "Each country is worked out alone, and its immigrants are taken from no other.",
        )
    return draft


def _claim(request: Request, place: Place, facts: list[Facts], totals: pd.DataFrame) -> str:
    s, flow, last = request.scenario, Flow.of(request, totals), totals.iloc[-1]
    between_them = " between them" if place.several else ""
    if request.projects:
        size = f"{people(last['population'])} people{between_them} in {last['year']:.0f}"
        given = f"{flow_words(flow, none='no net immigration')}{'' if flow.is_none else ' in all'}"
        if request.is_outlook or s.rate:
            given = given_words(request, totals)
        aged = f"{per_cent(last['share_65_plus_pct'])} of them aged 65 or older"
        return f"With {given}, {place.name} would have {size}, {aged}"
    intake = (
        flow_words(flow)
        if flow.is_none
        else on_average(flow, f"{flow_words(flow)}{between_them}", s.years)
    )
    how = [lines.weighing(request)] if request.aim is Aim.SCORE else []
    how += filter(
        None, {fact.looking for fact in facts} if s.planner or request.aim is Aim.SCORE else []
    )
    who = f"{capital(', and '.join(how))}, {place.name}" if how else place.first
    admit = request.aim.verb(forced=True)
    if not request.targets:
        return f"{who} {admit} {intake} until {last['year']:.0f}"
    needed = request.aim is Aim.LEAST and not lines.can_be_forced(request)
    goal = goal_in_general(
        request,
        place,
        int(totals["year"].iloc[0]),
        gerund=not needed,
        steadily=all(fact.steadily for fact in facts),
    )
    doing = f"would need {intake} to" if needed else f"{admit} {intake} while"
    return f"{who} {doing} {goal}{lines.with_a_margin(request)}"


def _by_country(good: pd.DataFrame) -> list[str]:
    net = good.set_index("country")["mean_net_migrants_per_year"].sort_values(ascending=False)
    rates = good.set_index("country")["mean_rate_pct"]
    if net_words(net.iloc[0]) == net_words(net.iloc[-1]):
        return []
    shown = net if len(net) <= _MOST_NAMED else net.head(_MOST_NAMED)
    each = [f"{Place.of(str(name)).name} {net_words(count)}" for name, count in shown.items()]
    which = "Net" if len(shown) == len(net) else "The most net"
    found = [f"{which} immigrants a year: {listing(each)}."]
    if len(net) > _MOST_NAMED:
        if quantity(rates.max(), "") != quantity(rates.min(), ""):
            highest = Place.of(str(rates.idxmax())).name
            found.append(
                f"For its size, {highest} has the most, at {quantity(rates.max(), '')} % of its "
                "population a year."
            )
        if none := int((good["mean_immigrants_per_year"].abs() < 0.5).sum()):
            found.append(f"{counted(none, 'country has', 'countries have')} no immigration.")
    return found
