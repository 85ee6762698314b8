"""Titles, notes, and the phrases that several answers share. They recommend nothing."""

import pandas as pd

from migropt.control.planners import Foresight, Planner
from migropt.criteria.catalogue import subject
from migropt.models.admission import CONTROLS
from migropt.planning.plans import Plan
from migropt.scenarios.axes import read_axes
from migropt.scenarios.request import Request
from migropt.scenarios.scenario import Scenario
from migropt.units import listing, people, rounded_up


def planner_name(planner: Planner) -> str:
    if planner.has_horizon:
        return f"{planner.name} horizon {planner.horizon}"
    return planner.name


def period_word(years: int) -> str:
    return {1: "year", 10: "decade"}.get(years, f"{years}-year period")


def is_gross(request: Request) -> bool:
    """Whether people leave besides, so that the immigrants are not net migration."""
    names = {"emigration", "immigrant_emigration"}
    return any(name in request.varied or getattr(request.scenario, name) for name in names)


def immigrants(request: Request) -> str:
    return "immigrants (gross)" if is_gross(request) else "immigrants"


def on_top(request: Request) -> str:
    besides = request.scenario.background == "un" and not request.is_outlook
    return " on top of the UN's" if besides else ""


def given_flow(request: Request) -> str:
    if request.scenario.rate or request.scenario.people:
        given = "the given rates" if request.scenario.rate else "the given numbers"
        return f"{given}, before emigration" if is_gross(request) else given
    if is_gross(request):
        return "the outlook's numbers taken as gross, with emigration on top"
    return "the UN's net migration"


def free_allowance(threshold: float) -> str:
    return f"the first {threshold:g} % a year, which has no penalty (--rate-threshold)"


def set_by_allowance(request: Request, mean_rates: pd.Series, what: str) -> list[str]:
    """For how many of several plans the free part of the rate is half of it or more."""
    s = request.scenario
    count = int(mean_rates.between(s.rate_threshold, 2 * s.rate_threshold).sum())
    if not (count and s.rate_threshold and s.w_absorb) or "rate_threshold" in request.varied:
        return []
    allowance = free_allowance(s.rate_threshold)
    among = f"{count:,} of the {len(mean_rates):,} {what}"
    return [f"In {among}, at least half of the mean rate comes from {allowance}."]


def sense_of_least(planner: Planner, s: Scenario, end: int) -> str:
    """In what sense a planner's immigration is the least, or the most. `end` is the last year."""
    period, span = period_word(s.period), (planner.horizon + planner.lookahead) * s.period
    what = CONTROLS[s.control].noun
    lowest, fewest = ("highest", "most") if s.most else ("lowest", "fewest")
    others = f"other plans may {'admit more' if s.most else 'need fewer'} in all"
    if s.confidence:
        return (
            f"Each {period} is planned anew, with a margin for that {period} alone, so the {what} "
            f"changes from one to the next; {others}."
        )
    if isinstance(planner, Foresight):
        size = "largest" if s.most else "smallest"
        sentence = f"It is the plan with the {size} total found, at one {what} for each {period}"
        if not planner.lookahead:
            return f"{sentence}."
        return f"{sentence} up to {end - s.years + planner.reach}; up to {end} alone, fewer may do."
    if planner.sees_whole_run or planner.reach == s.years <= s.period:
        return f"That is the {lowest} steady {what} that does it."
    if span == s.period:
        enough = "as many people as the bounds allow" if s.most else "just enough people"
        return f"The plan goes one {period} at a time, and admits {enough} for it; {others}."
    ahead = f"up to {span}" if s.most else span
    if planner.one_rate:
        return (
            f"Each {period} has the {lowest} {what} that would do if it were kept, looking {ahead} "
            f"years ahead; {others}."
        )
    return f"Each {period} begins the plan with the {fewest} over the next {ahead} years; {others}."


def overshoot(total: float, myopic: float | None) -> str:
    if myopic is None or total <= 1.05 * myopic or total < 0.5:
        return ""
    return (
        f"This takes {people(total)} immigrants in all, where planning one period at a time takes "
        f"{people(myopic)}."
    )


def proof(request: Request, fewest: float, own: float, end: int) -> list[str]:
    if own < 0.5:
        return []
    if fewest < 0.5:
        return [
            f"This plan has {people(own)} immigrants up to {end}; the targets and limits need none."
        ]
    s, rivals = request.scenario, "No plan of any shape"
    if s.control == "rate" and (s.min_rate or s.max_rate is not None):
        rivals = "No plan that keeps the limits on the rate in every single year"
    return [
        f"This plan has {people(own)} immigrants up to {end}. {rivals} meets the targets and "
        f"limits with fewer than {people(-rounded_up(-fewest))} of the same ages."
    ]


def aim(request: Request) -> str:
    if request.projects and request.job != "project":
        return "projections at given migration"
    if request.job == "project":
        return f"projection at {given_flow(request)}"
    varied = [axis.target for axis in read_axes(request)[0] if axis.target]
    names = listing(
        list(dict.fromkeys(subject(t.indicator.name) for t in [*request.targets, *varied]))
    )
    if request.has_criterion:
        return "plan under the criterion" + (f", holding {names}" if names else "")
    if request.scenario.most:
        return (
            f"the most immigration that {f'the bounds on {names}' if names else 'the limits'} allow"
        )
    return f"immigration that holds {names}"


def title(request: Request, place: str) -> str:
    return f"{place}: {aim(request)}"


def planning_notes(request: Request, plan: Plan) -> list[str]:
    notes, planner = [], plan.problem.planner
    if "horizon" in request.given and not planner.has_horizon:
        notes.append(
            f"--horizon has no effect on the {planner.name} planner; see --planner receding."
        )
    if "lookahead" in request.given and not planner.takes_lookahead:
        notes.append("--lookahead has an effect on the foresight and receding planners only.")
    if request.scenario.choose_ages and request.has_criterion and not planner.one_rate:
        notes.append(
            "This is a local optimum, and quite different mixes of ages may score almost the same."
        )
    if plan.let_go:
        end = plan.problem.system.year + request.scenario.years
        names = listing([condition.name for condition in plan.let_go])
        notes.append(
            f"This planner could not go on keeping to {names} after {end}, so it does not try."
        )
    elif isinstance(planner, Foresight) and planner.lookahead:
        years = planner.reach - planner.years
        notes.append(
            f"The plan also provides for {years} years after the run; --lookahead 0 does not."
        )
    return notes
