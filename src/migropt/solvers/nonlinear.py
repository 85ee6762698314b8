"""Deciding one window with Ipopt."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from migropt.control.goals import Formulation, formulation_for
from migropt.control.problem import Decision, Judge, Problem
from migropt.criteria.conditions import CONFIRMED, MET
from migropt.criteria.criterion import MOST_IMMIGRATION
from migropt.data.inputs import Array
from migropt.errors import SolverError
from migropt.models.condensed import Window
from migropt.planning.rolling import at_ceiling
from migropt.solvers.bound import first_impossible
from migropt.solvers.budget import Allowance, Spent, allowing, spend
from migropt.solvers.ipopt.adapter import LOCK
from migropt.solvers.scan import period_by_period, scan

_PUSHES = ("bound_push", "bound_frac", "slack_bound_push", "slack_bound_frac")
_NEAR, _FAIRLY_NEAR = dict.fromkeys(_PUSHES, 1e-9), dict.fromkeys(_PUSHES, 1e-4)
_QUICK = {"min_refinement_steps": 0, "mumps_scaling": 0}  # the adapter has scaled the problem

# Ipopt crawls over periods that weigh less. They lie far beyond those that are applied, and so much
# more weight on them moves those by less than the solvers' agreement.
_LEAST_WEIGHT = {"receding": 1e-5, "foresight": 1e-6}
_PATIENCE = 2500  # units of effort

Options = dict[str, float | str]

# Tried in turn. One that crawls is stopped early, since another often takes a few steps.
_ATTEMPTS: tuple[Options, ...] = (
    {"mu_strategy": "adaptive", "max_iter": 70, **_QUICK},
    {"mu_init": 1e-8, "max_iter": 70, **_NEAR},
    {"mu_init": 1e-2},
    {"mu_strategy": "adaptive", "max_iter": 200, **_QUICK},
    {"mu_init": 1e-8, **_NEAR},
    {"mu_init": 1e-5, "tol": 1e-8, **_NEAR},
)
# A fixed age mix starts near its optimum. Age bands start far from theirs, and need more room.
_ATTEMPTS_FOR_FIXED_MIX: tuple[Options, ...] = (_ATTEMPTS[0] | _FAIRLY_NEAR, *_ATTEMPTS[1:])
# A start that the scan has found is all but optimal, so the first attempt keeps close to it.
_ATTEMPTS_AFTER_SCAN: tuple[Options, ...] = (
    {
        "mu_init": 1e-10,
        "tol": 1e-9,
        "bound_mult_init_val": 1e-3,
        "max_iter": 25,
        "fast_step_computation": "yes",  # the optimum is checked, so a step need not be
        **_NEAR,
        **_QUICK,
    },
    *_ATTEMPTS,
)


def decide_or_refuse(problem: Problem, window: Window) -> Decision:
    """Where the conditions cannot be met, it spends no time on how close they can be got."""
    return decide_by_ipopt(problem, window, nearest=False)


def decide_by_ipopt(problem: Problem, window: Window, nearest: bool = True) -> Decision:
    tied = problem.without_penalties(window.first_period)
    if tied and (least := decide_or_refuse(tied, window)).found:
        return replace(least, prices=())
    if problem.criterion == MOST_IMMIGRATION and not problem.constraints:
        steady = scan(problem, window)
        if steady.found and at_ceiling(problem, steady.rates):  # no use in asking Ipopt
            return Decision(steady.rates)
    if problem.one_dimensional:
        best = scan(problem, window)
        if not best.found:
            return Decision(problem.snap(best.rates), found=False)
        return _optimise(problem, window, best.rates, best.bracket)
    past_end = window.first_period + window.periods - 1 > problem.periods
    start = _nearest_start(problem, window, nearest)
    if past_end and not nearest and _explodes(problem, window, start):
        try:
            with allowing(Allowance(_PATIENCE)):
                return _from_start(problem, window, start, nearest)
        except (Spent, SolverError):
            spend(0)  # unless it was the caller's allowance that ran out
            return Decision(start, found=False)
    return _from_start(problem, window, start, nearest)


def _explodes(problem: Problem, window: Window, rates: Array) -> bool:
    """Whether targets held after the run multiply the population a thousandfold, and only then.

    Ipopt may never settle such a window. It then counts as one in which they cannot be held.
    """
    if not any(c.is_target and not np.isnan(c.share[-1]) for c in problem.conditions):
        return False
    sizes = window.run(rates).end("population")[:, 0] / window.start.base("population")
    return bool(sizes[problem.periods - window.first_period] < 1000 < sizes[-1])


def _from_start(problem: Problem, window: Window, start: Array, nearest: bool) -> Decision:
    if _shortfall(problem, window, start) > MET:
        rates = _closest_within_limits(problem, window, start) if nearest else start
        return Decision(rates, found=False)
    if least := _LEAST_WEIGHT.get(problem.planner.name):
        problem = replace(problem, criterion=replace(problem.criterion, least_weight=least))
    return _optimise(problem, window, start, (0, problem.ceiling))


def can_be_met(problem: Problem, window: Window) -> bool:
    """Whether any rates that the planner may choose meet the conditions in a window."""
    problem = problem.for_least_immigration()
    if problem.one_dimensional:
        return scan(problem, window).found
    return _shortfall(problem, window, _nearest_start(problem, window, nearest=False)) <= MET


def _nearest_start(problem: Problem, window: Window, nearest: bool = True) -> Array:
    """Rates that meet the conditions, or else the nearest; if not `nearest`, then any."""
    start = starting_rates(problem, window)
    if _shortfall(problem, window, start) <= MET or (
        not nearest and first_impossible(problem, window)
    ):
        return start
    return closest(problem, window, start, range(len(problem.conditions)))


def starting_rates(problem: Problem, window: Window) -> Array:
    """The best constant rate or, where rates are free, the myopic ones if they are better."""
    starts = [scan(problem, window).rates]
    if not problem.planner.single_rate:
        starts.append(period_by_period(problem, window))
    judge = Judge(problem, window)
    return starts[judge.merit(judge.observe(np.stack(starts, axis=2)), MET).argmax()]


def _shortfall(problem: Problem, window: Window, rates: Array) -> float:
    judge = Judge(problem, window)
    return float(judge.shortfalls(judge.observe(rates[:, :, None])).max())


def _attempts(problem: Problem, window: Window) -> tuple[Options, ...]:
    if problem.one_dimensional:
        return _ATTEMPTS_AFTER_SCAN
    return _ATTEMPTS_FOR_FIXED_MIX if window.bands == 1 else _ATTEMPTS


def _optimise(
    problem: Problem, window: Window, start: Array, bracket: tuple[float, float]
) -> Decision:
    judge, reason = Judge(problem, window), ""
    with LOCK:
        formulation = formulation_for(problem, window)
        for options in _attempts(problem, window):
            formulation.aim(problem, window, start, bracket)
            try:
                rates, solution = formulation.solve(**options)
            except SolverError as error:
                reason = str(error)
                continue
            rates = _just_inside(judge, problem.snap(rates), start)
            readings = judge.observe(np.stack([start, rates], axis=2))
            before, after = judge.merit(readings, CONFIRMED).ravel()
            slack = 1e-6 * (
                abs(before) + 1 / formulation.model.scaling_factor[formulation.model.criterion]
            )
            if problem.constraints:  # the start knows nothing of them, so it may well score more
                before = judge.value(readings)[1].item()
            if after >= before - slack:
                prices = (
                    formulation.prices(problem, window.run(rates), solution)
                    if problem.conditions
                    else ()
                )
                return Decision(rates, True, prices, solution.iterations)
            reason = "Ipopt stopped at a plan that is worse than the one it started from."
    hint = (
        "Check that your constraints can be met."
        if problem.constraints
        else ("A cap such as --max-rate 10, or fewer --years, makes the problem easier.")
    )
    span = problem.system.span(window.first_period, window.first_period + window.periods - 1)
    raise SolverError(f"No plan for {span}. {reason} {hint}")


def _just_inside(judge: Judge, rates: Array, start: Array) -> Array:
    """Ipopt's tolerance is a share of the population, which is too wide for a small cap on people.

    Rates that fail by so little are moved towards the start, by a millionth of a point at most.
    """
    distance = np.abs(start - rates).max()
    if not judge.has_conditions or not distance:
        return rates
    shares = np.minimum(np.append(0, np.geomspace(1e-12, 1e-6, 7)) / distance, 1)
    trials = rates[:, :, None] + shares[:, None] * (start - rates)[:, :, None]
    meets = judge.shortfalls(judge.observe(trials)).max(axis=(0, 2)) <= CONFIRMED / 2
    return trials[:, :, meets.argmax()]


def closest(problem: Problem, window: Window, start: Array, yielding: Collection[int]) -> Array:
    """The rates under which the conditions numbered `yielding` fall least short, the rest held."""
    with LOCK:
        formulation = formulation_for(problem, window)
        for thrift in (1e-4, 1e-7):
            for options in _ATTEMPTS:
                formulation.aim_closest(problem, window, start, yielding, thrift)
                try:
                    start = np.maximum(formulation.solve(**options)[0], 0)
                    break
                except SolverError:
                    if options is _ATTEMPTS[-1]:
                        raise
            if formulation.model.give.value <= MET / 10:
                break
    return start


def _closest_within_limits(problem: Problem, window: Window, start: Array) -> Array:
    """As near the targets as the limits allow; `start`, if the limits themselves conflict."""
    targets = [i for i, condition in enumerate(problem.conditions) if condition.is_target]
    if 0 < len(targets) < len(problem.conditions):
        limits = replace(
            problem, conditions=tuple(c for c in problem.conditions if not c.is_target)
        )
        within = closest(limits, window, start, range(len(limits.conditions)))
        if _shortfall(limits, window, within) <= MET:
            start = closest(problem, window, within, targets)
    return problem.snap(start)


def open_model(problem: Problem, window: Window) -> Any:
    """A window's Pyomo model, shared with nothing, with its variables on a good first plan."""
    formulation = Formulation(problem, window)
    formulation.aim(problem, window, _nearest_start(problem, window))
    return formulation.model
