"""The answer for one place. It is quoted alone, so each claim is read off the simulated path."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from migropt.control.problem import Problem
from migropt.criteria.catalogue import AT_LEAST
from migropt.criteria.conditions import Condition
from migropt.experiments.answers import sentences
from migropt.experiments.runs import Run
from migropt.models.indicators import BY_WORKING_AGES, FROM_THE_DATA
from migropt.models.trajectory import Trajectory
from migropt.scenarios.build import build_planner
from migropt.scenarios.request import Request
from migropt.tolerances import CONFIRMED
from migropt.units import as_written, between, exactly, listing, people, quantity, rounded_up


def answer(request: Request, run: Run, table: pd.DataFrame, closed: Trajectory) -> str:
    """`closed` is the path without immigration."""
    if run.plan is None:
        parts = [f"with {flow_words(request, [Flows.of(run)])}, {outcome(table)}."]
    elif request.has_criterion:
        parts = _of_criterion(request, run, run.plan.problem, table)
    else:
        parts = _of_targets(request, run, run.plan.problem, closed)
    return f"{run.system.name}: {' '.join(filter(None, parts))}"


def claims(request: Request, run: Run, table: pd.DataFrame) -> list[str]:
    """For the headline, the fullest first."""
    name, last = run.system.name, table.iloc[-1]
    name = f"the {name}" if name.startswith(("United ", "Netherlands", "Philippines")) else name
    size = f"has {people(last['population'])} people in {last['year']:.0f}"
    aged = f"{size}, {last['share_65_plus_pct']:.1f} % of them aged 65 or older"
    if run.plan is None:
        flow = re.sub(r" \(.*\)", "", flow_words(request, [Flows.of(run)]))
        if len(set(rates := request.scenario.rate)) > 1:
            flow = f"migration of {' and then '.join(f'{rate:g} %' for rate in rates)} a year"
        return [f"With {flow}, {name} {what}" for what in (aged, size)]
    yearly = run.path.arrivals.sum(axis=1)
    kind = "" if sentences.is_gross(request) else "net "
    kind = "further " if request.scenario.background == "un" else kind
    intake = f"{people(yearly.mean())} {kind}immigrants a year on average"
    if not yearly.any():
        intake = _none(run)
    elif not run.system.control.follows_population and np.ptp(yearly) <= 1e-9 * yearly.max():
        intake = f"a steady {people(_steady(request, run))} {kind}immigrants a year"
    if request.has_criterion:
        best = f"The plan that best fits the criterion gives {name} {intake}"
        return [f"{best}, and {size[4:]}", best]
    targets = run.plan.problem.targets
    if not targets:
        return [f"The limits allow {name} {intake} until {last['year']:.0f}"]
    shares = _applies(run.plan.problem, targets[0])
    met = shares.index[shares == 1]
    aims = [f"meets its target{'s' * (len(targets) > 1)}"]
    if len(met):
        when = f"in {met[0]}" if len(met) == 1 else f"from {met[0]} to {met[-1]}"
        if len(met) > 1 and met[0] <= run.system.year + request.scenario.period:
            when = f"until {met[-1]}"
        levels = (
            f"{c.subject} at {quantity(float(c.level), c.unit)} or "
            f"{'more' if c.sense == AT_LEAST else 'less'}"
            for c in targets
        )
        subjects = listing(list(dict.fromkeys(c.subject for c in targets)))
        aims = [f"keeps {listing(list(levels))} {when}", f"holds {subjects}", *aims]
    return [f"With {intake}, {name} {aim}" for aim in aims]


def outcome(table: pd.DataFrame) -> str:
    first, last = table.iloc[0], table.iloc[-1]
    return (
        f"the population goes from {people(first['population'])} in {first['year']:.0f} to "
        f"{people(last['population'])} in {last['year']:.0f}, and the 65+ share from "
        f"{first['share_65_plus_pct']:.1f} % to {last['share_65_plus_pct']:.1f} %"
    )


def net_flow(mean: float, steady: bool = False) -> str:
    if not round(mean):
        return "no net migration"
    direction = "immigration" if mean > 0 else "emigration"
    if steady:
        return f"net {direction} of {exactly(abs(round(mean)), 'people')} a year"
    return f"net {direction} of {people(abs(mean))} a year on average"


def _emigrants(run: Run) -> float:
    """A year, on average."""
    return float(run.path.yearly.during("emigrants").mean())


class Flows(NamedTuple):
    """Migration a year, on average over a run."""

    arriving: float
    leaving: float

    @classmethod
    def of(cls, run: Run) -> "Flows":
        return cls(float(run.path.arrivals.sum(axis=1).mean()), _emigrants(run))


def flow_words(request: Request, flows: list[Flows]) -> str:
    """Of one place, or of several together."""
    mean, leaving = map(sum, zip(*flows, strict=True))
    if not sentences.is_gross(request):
        steady = len(set(request.scenario.people)) == 1
        return net_flow(mean, steady) + sentences.on_top(request)
    coming = sum(max(flow.arriving, 0) for flow in flows)
    if not coming:
        return net_flow(mean - leaving)
    going = leaving + coming - mean
    return f"{net_flow(mean - leaving)} ({people(coming)} arrive and {people(going)} leave)"


def method(request: Request, run: Run) -> str:
    """In what sense a plan for targets is the least, or the most."""
    assert run.plan
    s, planner = request.scenario, run.plan.problem.planner
    if planner.sees_whole_run and run.plan.let_go:
        planner = replace(planner, lookahead=0)  # later years ask for nothing
    sense = sentences.sense_of_least(planner, s, run.system.year + s.years)
    if planner.name == build_planner(request).name:
        return sense
    return f"{sense} It plans the whole run at once, since planning period by period fails later."


def _none(run: Run) -> str:
    background = run.system.demography.background
    return (
        "no further immigration"
        if background and background.net is not None
        else "no net immigration"
    )


def _intake(request: Request, run: Run) -> str:
    path = run.path
    yearly = path.arrivals.sum(axis=1)
    rates = between(*(quantity(rate, "") for rate in (path.rate.min(), path.rate.max())))
    about = "net"
    if sentences.is_gross(request):
        about = f"gross, as {people(_emigrants(run))} a year leave"
    about += f"; {rates} % of the population"
    if not run.system.control.follows_population and np.ptp(yearly) <= 1e-9 * yearly.max():
        return f"a steady {people(_steady(request, run))} immigrants a year ({about})"
    return (
        f"{people(yearly.mean())} immigrants a year on average ({about}, and at most "
        f"{people(rounded_up(yearly.max()))} in any year)"
    )


def _steady(request: Request, run: Run) -> float:
    """The number to quote, rounded to the side on which it still does what the sentence says."""
    count = float(run.path.arrivals[0].sum())
    if request.has_criterion:
        return count
    return -rounded_up(-count) if request.scenario.most else rounded_up(count)


def _of_targets(request: Request, run: Run, problem: Problem, closed: Trajectory) -> list[str]:
    s, path, system = request.scenario, run.path, run.system
    end = system.year + s.years
    least, limits = method(request, run), _limits_that_bind(problem, path)
    intake = _intake(request, run) if path.rate.any() else _none(run)
    if not s.hold:
        return [f"the limits allow {intake} up to {end}.", least, limits]
    held = held_words(request, problem)
    outside = [_before_targets(problem, path), _between_ends(run)]
    if s.most:
        keeps = "keep" if path.rate.any() else "is the most that keeps"
        return [
            f"{intake} {keeps} {held}.",
            *outside,
            least,
            _targets_that_bind(problem, path),
            limits,
        ]
    if not path.rate.any():
        return [f"{intake} is needed to keep {held}.", *outside]
    parts = [f"{intake} keep {held}.", *outside]
    if all(c.shortfall(closed).max() <= CONFIRMED for c in problem.conditions if c.is_target):
        cause = f"That needs {_none(run)} by itself: {_other_cause(problem, path, end)}."
        return [*parts, cause]
    return [*parts, least, _targets_that_bind(problem, path), limits]


def _between_ends(run: Run) -> str:
    """Where a figure crosses its level between periods' ends, by enough to show."""
    assert run.plan
    periods, found = run.path.periods, []
    for target in run.plan.problem.targets:
        yearly = replace(target, every_year=True)
        on_line = ", across its line"
        gaps, levels = yearly.gaps(run.path)[0, :, 0], yearly.levels(periods)[:, 0]
        if _applies(run.plan.problem, target).min() == 1:
            # The answer names the final level alone, so a year that meets it is no dip.
            final = replace(yearly, phase_in=0).gaps(run.path)[0, :, 0]
            gaps, on_line = np.minimum(gaps, final), ""
        worst = int(gaps.argmax())
        value = quantity(yearly.values(run.path)[0, worst, 0], target.unit)
        if gaps[worst] > 1e-3 and value != quantity(levels[worst], target.unit):
            verb = "dips" if target.sense == AT_LEAST else "rises"
            year = run.system.year + worst + 1
            found.append(f"{target.subject} {verb} to {value} in {year}{on_line}")
    return f"In single years, {listing(found)} (see --every-year)." if found else ""


def _targets_that_bind(problem: Problem, path: Trajectory) -> str:
    targets = [condition for condition in problem.conditions if condition.is_target]
    binding = [target.title for target in targets if target.is_tight(path).any()]
    if 0 < len(binding) < len(targets):
        return f"Only {listing(binding)} {'binds' if len(binding) == 1 else 'bind'}."
    return ""


def _other_cause(problem: Problem, path: Trajectory, end: int) -> str:
    """Why there is immigration that the targets do not need within the run."""
    forcing = [c for c in problem.conditions if c.name in ("min-rate", "max-change")]
    forcing = [c for c in forcing if (c.is_tight(path) & (path.rate > 0)).any()]
    if forcing and np.all(np.any([c.is_tight(path) for c in forcing], axis=0) | (path.rate == 0)):
        return f"all of this comes from {listing(list(map(_limit, forcing)))}"
    causes = list(map(_limit, forcing))
    if problem.constraints:
        causes.append("your constraints")
    if problem.planner.reach > problem.planner.years:
        causes.append(f"the planner's looking past {end}")
    return f"this comes from {listing(causes or ['the limits'], 'or')}"


def _limit(condition: Condition) -> str:
    return f"--{condition.name} {as_written(condition.level, condition.unit)}"


def _limits_that_bind(problem: Problem, path: Trajectory) -> str:
    found, periods = [], len(problem.periods)
    word = (
        sentences.period_word(problem.calendar.period)
        if problem.periods.common_length
        else "period"
    )
    for condition in problem.conditions:
        count = 0 if condition.is_target else int(condition.is_tight(path).sum())
        if count and condition.name == "budget":
            found.append(_limit(condition))
        elif count:
            when = f"in {count} of {periods} {word}s"
            found.append(f"{_limit(condition)} {'throughout' if count == periods else when}")
    return f"The plan is at the limit of {listing(found)}." if found else ""


def _applies(problem: Problem, target: Condition) -> pd.Series:
    """How far the target is phased in, by each year in which it applies."""
    periods = problem.periods
    years = problem.calendar.year + target.steps(periods).ends
    return pd.Series(target.progress(periods), years)[target.applies(periods)]


def held_words(request: Request, problem: Problem) -> str:
    """'the population at 100 million or more at the end of each decade up to 2125'."""
    system, targets = problem.system, [c for c in problem.conditions if c.is_target]
    years = _applies(problem, targets[0]).index
    what = listing([_level(request, problem, target) for target in targets])
    step = 1 if targets[0].every_year else problem.calendar.period
    means = step > 1 and all(c.unit == "% a year" or "per_year" in c.column for c in targets)
    if len(years) == 1:
        first = system.year + targets[0].steps(problem.periods).edges[-2]
        return f"{what} over {first}-{years[0]}" if means else f"{what} in {years[0]}"
    every = f"{'over' if means else 'at the end of'} each {sentences.period_word(step)}"
    if step == 1:
        every = "in each year"
    cut = ""
    if (years[-1] - system.year) % step:  # the last period is shorter
        cut = f", and {f'over {years[-2]}-' if means else 'in '}{years[-1]}"
        years = years[:-1]
    if len(years) == 1 and not means:
        return f"{what} in {years[0]}{cut.lstrip(',')}"
    if years[0] == system.year + step:
        return f"{what} {every} up to {years[-1]}{cut}"
    return f"{what} {every} from {years[0]} to {years[-1]}{cut}"


def _level(request: Request, problem: Problem, target: Condition) -> str:
    name, unit, shares = target.subject, target.unit, _applies(problem, target)
    if request.scenario.working_ages and target.column in BY_WORKING_AGES:
        name += f", with working ages of {request.working_ages},"
    start, level = float(target.start), float(target.level)
    more = "more" if target.sense == AT_LEAST else "less"
    multiple = round(100 * level / start, 9) if start else 0
    # The start of such a figure is the model's own, and nobody's statistic.
    today = f"{'' if target.column in FROM_THE_DATA else 'modelled '}{problem.system.year} level"
    if level == start:
        return f"{name} at its {today} ({quantity(start, unit)}) or {more}"
    if level == round(level, 0 if unit == "people" else 6):
        goal = exactly(level, unit)
    else:
        goal = f"{multiple:g} % of its {today} ({quantity(level, unit)})"
    if shares.min() == 1:
        return f"{name} at {goal} or {more}"
    side = "above" if target.sense == AT_LEAST else "below"
    line = f"{name} on or {side} a line from {quantity(start, unit)}"
    if target.column not in FROM_THE_DATA:
        line += f", its {today},"
    if shares.max() == 1:
        return f"{line} to {goal}, reached by {shares.idxmax()},"
    reached = quantity(start + shares.max() * (level - start), unit)
    return f"{line} to {reached} in {shares.index[-1]} (it would reach {goal} only later)"


def _before_targets(problem: Problem, path: Trajectory) -> str:
    """What becomes of the held figures while the targets do not yet apply."""
    found = []
    for target in (c for c in problem.conditions if c.is_target):
        free = int(target.applies(path.periods).argmax())
        values, first = target.values(path)[0, :free, 0], target.levels(path.periods)[free, 0]
        if free and (target.sense * (first - values)).max() > CONFIRMED * target.scale:
            worst = int((target.sense * values).argmin())
            year = problem.system.year + target.steps(path.periods).ends[worst]
            side = "low" if target.sense == AT_LEAST else "high"
            value = quantity(values[worst], target.unit)
            found.append(f"{target.subject} is as {side} as {value} in {year}")
    return f"Before then, {listing(found)}." if found else ""


def _of_criterion(request: Request, run: Run, problem: Problem, table: pd.DataFrame) -> list[str]:
    path, planner = run.path, problem.planner
    if planner.sees_whole_run:
        one = f"at one {run.system.control.noun} for the whole run"
        how = one if planner.one_rate else "planning the whole run at once"
    else:
        period = problem.calendar.period
        years = (planner.horizon + planner.lookahead) * period
        how = f"looking {years} years ahead each {sentences.period_word(period)}"
    intake = _intake(request, run) if path.rate.any() else _none(run)
    parts = [f"{how}, this criterion gives {intake}; {outcome(table)}."]
    if any(condition.is_target for condition in problem.conditions):
        parts += [
            f"It keeps {held_words(request, problem)}.",
            _before_targets(problem, path),
            _between_ends(run),
        ]
    parts.append(_limits_that_bind(problem, path))
    if not any(condition.is_tight(path).all() for condition in problem.conditions):
        parts.append(_free_share(request, path))
    return parts


def _free_share(request: Request, path: Trajectory) -> str:
    s = request.scenario
    if not s.w_absorb or path.rate.mean() < s.rate_threshold or not s.rate_threshold:
        return ""
    share = np.minimum(path.rate, s.rate_threshold).sum() / path.rate.sum()
    if share < 0.5:
        return ""
    return (
        f"The rate is largely set by {sentences.free_allowance(s.rate_threshold)}: that is "
        f"{100 * share:.0f} % of the mean rate."
    )
