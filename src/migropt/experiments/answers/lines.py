"""Sentences that the answers of several jobs share."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from migropt.control.planners import Planner
from migropt.control.problem import Problem
from migropt.data import national
from migropt.data.inputs import Inputs
from migropt.data.years import FIRST_PROJECTED
from migropt.experiments.answers.draft import Draft
from migropt.experiments.answers.flows import Flow, comes_on_top, flow_words, net_words
from migropt.experiments.answers.names import Place, then
from migropt.scenarios.places import LENT
from migropt.scenarios.request import Request
from migropt.units import a_chance, capital, listing, people, per_cent, years_span

_TURNS_BACK = 0.1  # of the later extreme: a last period that differs by more is named too


def over_time(request: Request, table: pd.DataFrame) -> str:
    """The first, the highest, the lowest and the last period of one run, and the total."""
    flow, years = Flow.of(request, table), table["year"].tolist()
    if flow.is_none or years[-1] - years[0] == 1:
        return ""
    net = table["net_migrants_per_year"].to_numpy()[1:]
    total = net_words(flow.net * (years[-1] - years[0]))
    first, second = sorted((int(net.argmin()), int(net.argmax())))
    if net_words(net[first]) == net_words(net[second]):
        if flow.is_net and flow.net > 0:
            return f"In all, {flow_words(flow.over(years[-1] - years[0]))}."
        return f"In all, {total}." if flow.is_net else f"Net migration comes to {total} in all."
    start = "From" if flow.is_net else "Net migration goes from"
    # The first period is always named, so that nobody takes an extreme for the start.
    shown = [first, second] if net_words(net[0]) == net_words(net[first]) else [0, first, second]
    if abs(net[-1] - net[second]) > max(_TURNS_BACK * abs(net[second]), 1):  # nor for the end
        shown.append(len(net) - 1)
    points, has_unit = [], False
    for period in shown:
        unit = " a year" if abs(net[period]) >= 0.5 and not has_unit else ""
        has_unit = has_unit or bool(unit)
        points.append(
            f"{net_words(net[period])}{unit} in {years_span(*years[period : period + 2])}"
        )
    moves = [
        f"{'down' if net[now] < net[before] else 'up'} to {point}"
        for (before, now), point in zip(pairwise(shown), points[1:], strict=True)
    ]
    *earlier, latest = moves
    course = f"{', then '.join(earlier)}, and then {latest}" if earlier else latest
    return f"{start} {points[0]} {course}. In all, {total}."


def mostly_at_once(table: pd.DataFrame) -> str:
    """Where an average would hide that one of several periods has most of the immigrants."""
    years = table["year"].tolist()
    arrivals = table["immigrants_per_year"].to_numpy()[1:] * np.diff(years)
    peak = int(arrivals.argmax())
    of_the_time = (years[peak + 1] - years[peak]) / (years[-1] - years[0])
    most = np.clip(2 * of_the_time, 2 / 3, 0.9)
    if of_the_time > 0.5 or arrivals[peak] <= max(most * arrivals.sum(), 0.5):
        return ""
    share = "All" if arrivals.sum() - arrivals[peak] < 0.5 else "Most"
    return f"{share} of them would come in {years_span(*years[peak : peak + 2])}."


def what_follows(
    place: Place, table: pd.DataFrame, inputs: Sequence[Inputs], aged: bool = False
) -> str:
    """The last year's people, with their foreign-born if known, and if `aged` their ages."""
    first, last = (table.iloc[row] for row in (0, -1))
    year = int(first["year"])
    size = f"{people(last['population'])} people ({then(year, people(first['population']))})"
    parts = []
    if aged or pd.isna(first["share_foreign_born_pct"]):
        old = [per_cent(row["share_65_plus_pct"]) for row in (last, first)]
        parts.append(f"{old[0]} of them aged 65 or older ({then(year, old[1])})")
    if pd.notna(first["share_foreign_born_pct"]):
        parts.append(born_abroad(table, inputs, "" if parts else " of them"))
    return f"In {last['year']:.0f} {place.name} would have {size}, {listing(parts)}."


def born_abroad(table: pd.DataFrame, inputs: Sequence[Inputs], of_whom: str) -> str:
    first, last = (per_cent(table["share_foreign_born_pct"].iloc[row]) for row in (0, -1))
    citizens = len(inputs) == 1 and national.CITIZENS in inputs[0].sources["foreign_born"].text
    start = then(int(table["year"].iloc[0]), first)
    if any(LENT in one.sources and not one.sources["foreign_born"].checksum for one in inputs):
        start += ", an assumption, since your files do not give it"
    elif citizens:
        start += ", counting foreign citizens"
    return f"{last}{of_whom} born abroad ({start})"


def more_than_doubles(place: Place, table: pd.DataFrame) -> str:
    sizes = table["population"]
    if sizes.max() <= 2 * sizes.iloc[0]:
        return ""
    return f"{capital(place.its)} population would grow to {people(sizes.max())}."


def _un_years(request: Request, inputs: Inputs) -> tuple[int, int]:
    end = inputs.migration.last_year if inputs.migration else inputs.year
    return inputs.year, min(inputs.year + request.scenario.years, end)


def un_means(request: Request, places: Sequence[Inputs]) -> list[float]:
    """The UN's net migration a year in each place that has it, as far as its projection goes."""
    years = np.arange(*_un_years(request, places[0]))
    flows = [inputs.migration.flows for inputs in places if inputs.migration and len(years)]
    return [flow.at(years).sum() / len(years) for flow in flows]


def the_un(
    draft: Draft, request: Request, places: Sequence[Inputs], table: pd.DataFrame | None = None
) -> None:
    """The UN's net migration in the places together, beside a run's `table` over the same years."""
    if not (means := un_means(request, places)) or request.is_outlook:
        return
    migrations = [inputs.migration for inputs in places if inputs.migration]
    first, last = _un_years(request, places[0])
    mean, cut = sum(means), last < first + request.scenario.years
    verb = "expects" if first >= FIRST_PROJECTED else "estimates"
    said = f"The UN {verb}"
    if first < FIRST_PROJECTED < last:
        said = "The UN's estimates and projections average"
    flow = f"{people(mean)} net immigrants" if mean >= 0 else net_words(mean)
    when = f" until {last}, where its projection ends" if cut else ""
    scaled = ", scaled to this population" if abs(migrations[0].scale - 1) > 1e-3 else ""
    draft.add("For scale", f"{said} {flow} a year{scaled}{when}.")
    if cut and table is not None and not request.projects:
        ours = Flow.of(request, table, last).net
        a_year = " a year" if abs(ours) >= 0.5 else ""
        draft.add("For scale", f"In those years this plan has {net_words(ours)}{a_year}.")
    losing = sum(mean < 0 for mean in means)
    if losing and stops_emigration(request):
        where = f"{losing} of these countries" if places[1:] else "this country"
        draft.add(
            "Assumes",
            f"The UN {verb} net emigration from {where}. This answer assumes that it stops.",
        )


def stops_emigration(request: Request) -> bool:
    s, chosen = request.scenario, {*request.given, *request.varied}
    leaving = chosen & {"emigration", "immigrant_emigration"} or "background" in request.varied
    return not (leaving or comes_on_top(request) or request.projects or s.shock)


def weighing(request: Request) -> str:
    """As in 'weighing output per head against ageing and high immigration'."""
    s, varied = request.scenario, request.varied
    costs = {"w_old": "ageing", "w_absorb": "high immigration"}
    against = [words for name, words in costs.items() if name in varied or getattr(s, name)]
    against += ["your own terms"] if request.terms else []
    if not (s.w_output or "w_output" in varied):
        return (
            "weighing "
            f"{' against '.join(against) or 'nothing'}{' alone' if len(against) == 1 else ''}"
        )
    return f"weighing output per head {f'against {listing(against)}' if against else 'alone'}"


def the_score(request: Request, mean_rates: Sequence[float]) -> list[str]:
    """What the score counts, and whether its costless rate decides these plans."""
    s, found = request.scenario, ["The weights are value judgements."]
    if not (s.w_absorb and s.rate_threshold) or "rate_threshold" in request.varied:
        return found
    decided = sum(
        s.rate_threshold * (1 - 1e-6) <= rate <= 2 * s.rate_threshold for rate in mean_rates
    )
    free = (
        f"The score treats immigration up to {s.rate_threshold:g} % of the population a year as "
        "costless"
    )
    if not decided:
        return [*found, f"{free}."]
    where = f" in {decided:,} of the {len(mean_rates):,} plans" if len(mean_rates) > 1 else ""
    return [*found, f"{free}, and that accounts for most of the immigration{where}."]


def the_economy(draft: Draft, request: Request) -> None:
    """Wherever output per head is set against immigration."""
    if "economy" in request.varied:
        return
    own, other = "comes from saving at home (a closed economy)", "came from abroad with the workers"
    if request.scenario.economy == "open":
        own, other = (
            "comes from abroad with the workers (an open economy)",
            "all came from saving at home",
        )
    draft.explained.add("economy")
    draft.add(
        "Assumes",
        f"New capital {own}. If it {other}, the effect of immigration on output per head could be "
        "the reverse.",
    )


def method(request: Request, problem: Problem, planner: Planner | None = None) -> str:
    targets = "the target" if len(problem.targets) == 1 else "the targets"
    when = "in each of its years" if request.scenario.every_year else "at its end"
    goal = targets if problem.calendar.period == 1 else f"{targets} {when}"
    aim = problem.aim.worded(noun=problem.system.control.noun, goal=goal)
    return (planner or problem.planner).method(aim)


def the_margin(request: Request) -> str:
    """For many plans at a confidence, which are not tried in random futures."""
    level = request.scenario.confidence
    if not level and "confidence" not in request.varied:
        return ""
    chance = a_chance(level) if level else "its chance"
    return (
        f"Each plan aims beyond its target, for {chance} of meeting it in each period. The numbers "
        "are what it would do if fertility and mortality turned out as expected."
    )


def with_a_margin(request: Request) -> str:
    """For the end of a claim."""
    level = request.scenario.confidence
    return f", aiming for {a_chance(level)} of that in each period" if level else ""


def can_be_forced(request: Request) -> bool:
    """Whether a limit may bring more immigrants than the targets need."""
    return any(limit.forces for limit in request.limits)
