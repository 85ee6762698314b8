"""The answer for a sweep: how far the result moves, and what moves it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from migropt.control.problem import Problem
from migropt.criteria.aims import Aim
from migropt.criteria.catalogue import subject
from migropt.experiments.answers import lines
from migropt.experiments.answers.draft import Draft
from migropt.experiments.answers.flows import Flow, flow_after, flow_words
from migropt.experiments.answers.goals import figure, goal_in_general
from migropt.experiments.answers.names import Place, starting_level
from migropt.experiments.answers.plans import PEOPLE_AND_AGES, names_its_planner, said_on_top
from migropt.experiments.answers.settings import setting, why_idle
from migropt.scenarios.axes import Axis
from migropt.scenarios.build import build_planner
from migropt.scenarios.options import CRITERION_OPTIONS
from migropt.scenarios.request import Request
from migropt.units import capital, listing, people, quantity, rounded_down, rounded_up

_NET = "mean_net_migrants_per_year"
_TIME = {"year", "years", "until"}
_TIMING = {*_TIME, "period", "hold_from", "phase_in"}


@dataclass(frozen=True)
class Swept:
    request: Request
    axes: Sequence[Axis]
    runs: pd.DataFrame
    problem: Problem  # of the first run

    @property
    def good(self) -> pd.DataFrame:
        return self.runs[self.runs["status"] == "ok"]

    @property
    def countries(self) -> list[str]:
        return self.runs["country"].unique().tolist()

    @property
    def place(self) -> Place:
        if len(self.countries) == 1:
            return Place.of(*self.countries)
        each = f"of the {len(self.countries)} countries"
        return Place(f"each {each}", f"Each {each}")

    def last_year(self, word: str) -> str:
        """As in ' until 2075', unless the runs end in different years."""
        s, varied = self.request.scenario, set(self.request.varied)
        if varied & {"years", "until"} or ("year" in varied and not s.until):
            return ""
        return f" {word} {s.until or self.problem.system.year + s.years}"

    def noun(self, axis: Axis) -> str:
        return (
            f"the target for {subject(axis.target.indicator.name)}"
            if axis.target
            else setting(axis.name).noun
        )

    def value(self, axis: Axis, run: pd.Series) -> str:
        """After "with"."""
        value = run[axis.column]
        if axis.target:
            year, indicator = self.problem.system.year, axis.target.indicator
            level = f"{value:g} % of {starting_level(year)}"
            if axis.target.level is not None:
                level = figure(value, indicator.name, indicator.unit, year, exact=True)
            return f"a target of {level}"
        if axis.name in ("planner", "horizon"):
            return f"a planner {build_planner(self.request.changed(**{axis.name: value})).looking}"
        return setting(axis.name).at(value)

    def values(self, run: pd.Series) -> str:
        where = f"in {Place.of(run['country']).name} " if len(self.countries) > 1 else ""
        return f"{where}with {listing([self.value(axis, run) for axis in self.axes])}"

    def flow(self, run: pd.Series) -> Flow:
        return Flow.of_summary(self.request, run)


def of_sweep(swept: Swept, effects: pd.DataFrame) -> Draft:
    request, good = swept.request, swept.good
    if good.empty:
        return Draft(
            f"No plan was found for {swept.place.name} with any of the {len(swept.runs):,} "
            "settings tried"
        )
    outcome = "final_population" if request.projects else _NET
    lowest, highest = good.loc[good[outcome].idxmin()], good.loc[good[outcome].idxmax()]
    claim = _of_projections if request.projects else _of_plans
    draft = Draft(
        claim(swept, lowest, highest),
        PEOPLE_AND_AGES if request.projects else swept.problem.measures,
    )
    said_on_top(draft, request)
    if missing := len(swept.runs) - len(good):
        draft.warn(
            f"For {missing:,} of the {len(swept.runs):,} settings tried, no "
            f"{'result' if request.projects else 'plan'} was found."
        )
    if not request.projects and good["final_population_index"].max() > 200:
        largest = good.loc[good["final_population_index"].idxmax()]
        whose = "Its" if len(swept.countries) == 1 else capital(Place.of(largest["country"]).own)
        draft.warn(
            f"{whose} population would grow to as much as {people(largest['final_population'])}."
        )
    differ = people(lowest[outcome]) != people(highest[outcome])
    ends = _weight_ends(swept)
    if differ and ends and not {lowest.name, highest.name} <= {end.name for end in ends}:
        if (
            good[_NET].min() < min(end[_NET] for end in ends) - 0.5
            or good[_NET].max() > max(end[_NET] for end in ends) + 0.5
        ):
            low, high = (
                flow_words(swept.flow(run), brief=run is highest) for run in (lowest, highest)
            )
            draft.add("Range", f"In between, it ranges from {low} to {high}.")
    elif differ and not ends and (len(swept.axes) > 1 or len(swept.countries) > 1):
        draft.add(
            "Range",
            f"The lowest is {swept.values(lowest)}. The highest is {swept.values(highest)}.",
        )
    if differ:
        draft.add(
            "What follows",
            _ageing(
                swept, *(ends or ((lowest, highest) if request.projects else (highest, lowest)))
            ),
        )
    draft.add("Depends on", _strongest(swept, effects))
    if request.aim is Aim.SCORE:
        draft.add("Score", *lines.the_score(request, good["mean_rate_pct"].tolist()))
    draft.add("Method", lines.the_margin(request) or _method(swept))
    draft.add("Assumes", _own_levels(swept))
    lines.the_economy(draft, request)
    return draft


def _weight_ends(swept: Swept) -> tuple[pd.Series, pd.Series] | None:
    """The runs at the lowest and highest weight, if one weight is all that varies."""
    (axis, *others), good = swept.axes, swept.good
    if others or len(swept.countries) > 1 or len(good) < 2 or not axis.name.startswith("w_"):
        return None
    return good.loc[good[axis.column].idxmin()], good.loc[good[axis.column].idxmax()]


def _of_plans(swept: Swept, lowest: pd.Series, highest: pd.Series) -> str:
    request, place = swept.request, swept.place
    looking = ""
    if names_its_planner(request, swept.problem) and not {"planner", "horizon", "lookahead"} & set(
        request.varied
    ):
        looking = f", {swept.problem.planner.looking}"
    needed = request.aim is Aim.LEAST and not lines.can_be_forced(request)
    goal = _goal(swept, gerund=not needed)
    purpose = (
        f" {'to' if needed else 'while'} {goal}{lines.with_a_margin(request)}"
        if goal
        else swept.last_year("until")
    )
    if ends := _weight_ends(swept):
        (axis,), flows = swept.axes, [swept.flow(end) for end in ends]
        course = f"stay at {flow_words(flows[0])}"
        if people(flows[0].arriving) != people(flows[1].arriving):
            course = (
                "go from "
                f"{flow_words(flows[0], brief=not flows[0].is_none and not flows[1].is_none)} to "
                f"{flow_words(flows[1])}"
            )
        elif people(lowest[_NET]) != people(highest[_NET]):
            course = f"begin and end at {flow_words(flows[0])}"
        return (
            f"As {swept.noun(axis)} rises from {ends[0][axis.column]:g} to "
            f"{ends[1][axis.column]:g}, {place.own} best-scoring plan would {course}, on "
            f"average,{purpose}{looking}"
        )
    verb = request.aim.verb(forced=not needed)
    weighing = f", {lines.weighing(request)}" if request.aim is Aim.SCORE else ""
    low, high = swept.flow(lowest), swept.flow(highest)
    if len(swept.good) == 1:
        return (
            f"{capital(swept.values(lowest))}, {Place.of(lowest['country']).name} {verb} "
            f"{flow_words(low)}{purpose}{weighing}{looking}"
        )
    if swept.good["mean_immigrants_per_year"].abs().max() < 0.5 and low.net != high.net:
        none = "no immigration" + (" beyond the UN's projection" if high.on_top else "")
        return (
            f"{place.first} {verb} {none}{purpose}, with every setting tried of "
            f"{_varied(swept)}{looking}"
        )
    if people(low.net) == people(high.net) and people(low.arriving) == people(high.arriving):
        return (
            f"{place.first} {verb} {flow_words(low)}{purpose}, with every setting tried of "
            f"{_varied(swept)}{looking}"
        )
    if len(swept.axes) == 1 and len(swept.countries) == 1:
        aim = (
            f"{'To' if needed else 'While'} {goal}{lines.with_a_margin(request)}"
            if goal
            else capital(
                lines.weighing(request) if request.aim is Aim.SCORE else "within the limits"
            )
        )
        return (
            f"{aim}{looking}, {place.name} {verb} {flow_words(high)}{'' if goal else purpose} "
            f"{swept.values(highest)}, and {flow_after(high, low)} {swept.values(lowest)}"
        )
    return (
        f"Depending on {_deciding(swept)}, {place.name} {verb} between "
        f"{flow_words(low, brief=True)} and {flow_words(high)}{purpose}{weighing}{looking}"
    )


def _varied(swept: Swept) -> str:
    return listing(list(dict.fromkeys(map(swept.noun, swept.axes))))


def _deciding(swept: Swept) -> str:
    """What a range depends on: not on a setting that is said to have no effect."""
    reads = PEOPLE_AND_AGES if swept.request.projects else swept.problem.measures
    axes = [axis for axis in swept.axes if not why_idle(swept.request, axis.name, reads)]
    nouns = ["the country"] if len(swept.countries) > 1 else []
    return listing([*nouns, *dict.fromkeys(map(swept.noun, axes))]) or _varied(swept)


def _goal(swept: Swept, gerund: bool) -> str:
    request = swept.request
    varied = [axis.target for axis in swept.axes if axis.target]
    if not varied and not _TIMING & set(request.varied):
        if not request.targets:
            return ""
        return goal_in_general(request, swept.place, swept.problem.system.year, gerund=gerund)
    names = list(dict.fromkeys(subject(t.indicator.name) for t in [*request.targets, *varied]))
    if not names:
        return ""
    return (
        f"{'meeting' if gerund else 'meet'} its target for "
        f"{listing(names)}{swept.last_year('until')}"
    )


def _of_projections(swept: Swept, lowest: pd.Series, highest: pd.Series) -> str:
    sizes = [people(run["final_population"]) for run in (lowest, highest)]
    place, when = swept.place, swept.last_year("in") or " in the last year"
    if len(swept.axes) == 1 and len(swept.countries) == 1 and len(swept.good) > 1:
        given = [
            flow_words(swept.flow(run), none="no net immigration") for run in (lowest, highest)
        ]
        return (
            f"{place.first} would have {sizes[0]} people{when} with {given[0]}, and {sizes[1]} "
            f"with {given[1]}"
        )
    size = sizes[0] if sizes[0] == sizes[1] else f"between {sizes[0]} and {sizes[1]}"
    return f"Depending on {_deciding(swept)}, {place.name} would have {size} people{when}"


def _ageing(swept: Swept, one: pd.Series, other: pd.Series) -> str:
    name = "final_share_65_plus_pct"
    if len(swept.axes) > 1 or len(swept.countries) > 1:
        low, high = (quantity(share, "%") for share in swept.good[name].agg(["min", "max"]))
        return (
            f"The share aged 65 or older would end between {low} and {high}." if low != high else ""
        )
    shares = [quantity(run[name], "%") for run in (one, other)]
    if shares[0] == shares[1]:
        return ""
    return (
        f"The share aged 65 or older would end at {shares[0]} {swept.values(one)}, and at "
        f"{shares[1]} {swept.values(other)}."
    )


def option_noun(swept: Swept, option: str) -> str:
    """For a row of the table `sensitivity`."""
    axes = {axis.column.replace("_", "-"): axis for axis in swept.axes}
    return swept.noun(axes[option]) if option in axes else "the country"


def _strongest(swept: Swept, effects: pd.DataFrame) -> str:
    if len(effects) < 2 or effects["effect_points"][0] <= 1e-6:
        return ""
    what = "the final population" if swept.request.projects else "the rate of immigration"
    return f"Over the ranges tried, {option_noun(swept, effects['option'][0])} moves {what} most."


def _method(swept: Swept) -> str:
    request = swept.request
    how_varies = {"planner", "horizon", "lookahead", "period", "control", *_TIME} & set(
        request.varied
    )
    if request.projects or how_varies or lines.can_be_forced(request):
        return ""
    method = lines.method(request, swept.problem)
    if swept.problem.second_planner:
        return f"{method} Where that would leave no room later on, all years are planned at once."
    return method


def _own_levels(swept: Swept) -> str:
    """A starting growth rate is the model's, and so it moves with the assumptions."""
    moving = [
        t
        for t in swept.request.targets
        if t.level is None and ("growth" in t.indicator.name or "per_year" in t.indicator.name)
    ]
    if (
        not moving
        or set(swept.request.varied) <= CRITERION_OPTIONS
        or any(axis.target for axis in swept.axes)
    ):
        return ""
    return (
        f"Each plan keeps its own starting value of {subject(moving[0].indicator.name)}, which "
        "can differ with the settings."
    )


def with_the_implied_weight(draft: Draft, swept: Swept, implied: "Implied") -> Draft:
    """The weight leads, and the sweep's own headline becomes a line."""
    (axis,), request = swept.axes, swept.request
    noun, whose = swept.noun(axis), "the UN's " if request.scenario.implied_by == "un" else ""
    flow = Flow(implied.wanted, implied.wanted)
    number = f"{whose}{flow_words(flow)}"
    if not all(swept.flow(run).is_net for _, run in swept.good.head(1).iterrows()):
        number = f"{whose}{people(implied.wanted)} arrivals a year"
    number += f" in {swept.problem.calendar.span_of(1)}"
    plan = f"{swept.place.own} best-scoring plan"
    if names_its_planner(request, swept.problem):
        plan += f", {swept.problem.planner.looking}"
    if implied.weights:
        claim = (
            f"For {number} to be {plan}, {noun} would have to be {listing(implied.weights, 'or')}"
        )
    else:
        tried = f"{min(axis.values):g} to {max(axis.values):g}"
        claim = f"No value of {noun} from {tried} would make {number} {plan}"
    found = replace(draft, claim=claim, also=[])
    if not implied.weights and implied.nearest:
        found.warn(f"The nearest is {people(implied.nearest[1])} a year, at {implied.nearest[0]}.")
    if implied.steep:
        (low, fewer), (high, more) = implied.steep
        found.add(
            "Range",
            f"The first period changes quickly near that weight, from {people(fewer)} immigrants a "
            f"year at {low:g} to {people(more)} at {high:g}.",
        )
    found.add("Range", f"{draft.claim}.", *draft.also)
    return found


@dataclass(frozen=True)
class Implied:
    wanted: float  # immigrants a year in the first period
    weights: list[str]  # that give that number, with enough digits to be typed
    nearest: tuple[str, float] | None  # or else the weight that comes nearest, and its number
    steep: list[
        tuple[float, float]
    ]  # the sweep's weights on both sides, if their numbers lie apart


def the_least(swept: Swept, least: pd.DataFrame) -> str:
    peak = "peak_share_65_plus_pct"
    youngest, fewest = (
        swept.good.loc[swept.good[peak].idxmin()],
        least["fewest_possible_immigrants"][0],
    )
    if not youngest["total_immigrants"] or pd.isna(fewest):
        return ""
    word = swept.problem.calendar.period_word
    floor = f"No plan could do that with fewer than {people(rounded_down(fewest))}."
    return (
        f"The plan that ages least takes {people(youngest['total_immigrants'])} immigrants in "
        f"all, and even its oldest {word} ends with at most {rounded_up(youngest[peak]):g} % aged "
        f"65 or older. {floor if fewest >= 0.5 else 'That could be done with none.'}"
    )
