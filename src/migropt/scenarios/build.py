"""From a request and a place's inputs to the problem that is solved."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from migropt.control.planners import PLANNERS, Foresight, Myopic, Planner, RecedingConstant
from migropt.control.problem import Problem
from migropt.criteria.aims import Aim
from migropt.criteria.catalogue import AT_LEAST
from migropt.criteria.conditions import Condition
from migropt.criteria.criterion import LEAST_IMMIGRATION, MOST_IMMIGRATION, Criterion, composite
from migropt.criteria.limits import GENERATIONS, LIMITS, AgeGroups
from migropt.criteria.targets import Target, told_apart
from migropt.data.inputs import Inputs
from migropt.errors import InputError
from migropt.models.draws import Process
from migropt.models.measures import age_mask, age_measure
from migropt.models.simulation import System
from migropt.scenarios.dynamics import build_system, calendar_of
from migropt.scenarios.fields import MOST_YEARS
from migropt.scenarios.request import Request
from migropt.scenarios.scenario import Scenario
from migropt.solvers.catalogue import takes_everything
from migropt.units import periods_in

_PAPER_OLD_THRESHOLD = 12.7


def build_planner(request: Request, base_year: int = 0, periods_after: int = 0) -> Planner:
    """So many `periods_after` the run are planned as well."""
    s = request.scenario
    usual = RecedingConstant if request.aim is Aim.SCORE else Myopic
    kind = PLANNERS[s.planner] if s.planner else usual
    calendar = calendar_of(s, base_year)
    lookahead = (s.lookahead or 0) if kind.takes_lookahead else 0
    if kind.sees_whole_run and kind.takes_lookahead and request.aim is not Aim.MOST:
        lookahead = (
            periods_in(_lookahead_years(request), s.period) if s.lookahead is None else s.lookahead
        )
    return kind(
        calendar,
        calendar.past_the_run(periods_after),
        s.horizon if kind.has_horizon else 1,
        lookahead,
        past_end=request.aim is not Aim.MOST,  # which has no bound where targets are let go
    )


def _lookahead_years(request: Request) -> int:
    """How far the end of planning must lie for it not to show in the run.

    A planner who may choose children feels the end through their whole lives. Without discounting
    it feels it for centuries, so such plans all end in the same year, whatever the run's length.
    With targets in every year, that program would be too large.
    """
    s = request.scenario
    if not s.choose_ages:
        return 60
    discounted = request.aim is Aim.SCORE and np.max(s.discount) <= 0.8
    return 100 if discounted or s.every_year else max(100, MOST_YEARS - s.years)


def build_criterion(request: Request, system: System) -> Criterion:
    s = request.scenario
    if request.aim is not Aim.SCORE:
        return MOST_IMMIGRATION if request.aim is Aim.MOST else LEAST_IMMIGRATION
    weights = s.w_output, s.w_old, s.w_absorb
    return composite(
        weights, old_threshold(s, system), s.rate_threshold, s.discount, s.period
    ).plus(request.terms)


def old_threshold(s: Scenario, system: System) -> float:
    if s.old_threshold is not None:
        return s.old_threshold
    return (
        _PAPER_OLD_THRESHOLD if s.preset else 100 * system.base("old") / system.base("population")
    )


def build_problem(
    request: Request, inputs: Inputs, targets: Iterable[Target] = (), periods_after: int = 0
) -> Problem:
    """`targets` replace the scenario's on the same figure and side.

    So many `periods_after` the run are planned as well.
    """
    s, planner = request.scenario, build_planner(request, inputs.year, periods_after)
    system = build_system(s, inputs, periods_in(planner.reach, s.period))
    end = system.year + s.years
    if s.hold_from is not None and s.hold_from > end:
        raise InputError(
            f"--hold-from {s.hold_from} is after the run ends in {end}. Raise "
            f"{'--until' if s.until else '--years'}."
        )
    if s.hold_from is not None and s.hold_from < system.year:
        raise InputError(f"--hold-from takes a calendar year, from {system.year} to {end}.")
    varied = {target.key: target for target in targets}
    held = [target for target in request.targets if target.key not in varied] + [*varied.values()]
    conditions = told_apart(
        [target.condition(system, s.hold_from, s.phase_in, s.every_year) for target in held]
    )
    shares = np.array(s.band_shares or [(0, 100)] * len(system.demography.patterns)) / 100
    return Problem(
        system,
        planner,
        build_criterion(request, system),
        (*conditions, *_limits(request, system)),
        shares,
        request.constraints,
        build_process(request, system) if s.draws or s.confidence else None,
        s.confidence / 100 if s.confidence else None,
        second_planner=_second_planner(request, inputs.year),
    )


def _second_planner(request: Request, base_year: int) -> Planner | None:
    """Admitting the most in each period can leave no room under a ceiling in a later one."""
    s = request.scenario
    if request.aim is not Aim.MOST or s.planner or not takes_everything(s.solver):
        return None
    return build_planner(request.changed(planner=Foresight.name), base_year)


def build_process(request: Request, system: System) -> Process:
    s, chosen = request.scenario, {*request.given, *request.varied}
    fertility = s.fertility_spread / 100 if "fertility_spread" in chosen else None
    mortality = s.mortality_spread / 100 if "mortality_spread" in chosen else None

    def persistence(spread: float | None) -> float | None:
        return s.persistence if "persistence" in chosen or spread is not None else None

    kept = persistence(fertility), persistence(mortality)
    return Process.around(system, (fertility, mortality), kept, s.seed)


def _limits(request: Request, system: System) -> Iterator[Condition]:
    s, patterns = request.scenario, system.demography.patterns
    shares = {
        age_measure(*ages): tuple((patterns @ age_mask(*ages)).sum(axis=1).tolist())
        for ages in s.choose_ages or GENERATIONS
    }
    for limit in LIMITS:
        level = getattr(s, limit.option)
        if level is None or (limit.sense == AT_LEAST and not np.any(level)):
            continue
        condition = Condition.of_limit(limit, level, AgeGroups(shares, s.period))
        if limit.from_the_last_rate and s.start_rate is None:  # today's counts only if it is given
            condition = replace(condition, first_year=min(s.period, s.years) + 1)
        yield condition.until(s.years) if limit.is_total else condition
