"""One run: rates for a place, the full simulation of those rates, and its rows."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from migropt.control.problem import Problem
from migropt.data.inputs import Array, Inputs
from migropt.errors import InfeasibleError, InputError, MigroptError, OutOfReach
from migropt.models.descriptions import describe
from migropt.models.indicators import Indicator
from migropt.models.simulation import (
    PeriodZero,
    Simulation,
    System,
    simulate,
    simulate_counts,
    simulate_outlook,
)
from migropt.models.trajectory import Trajectory
from migropt.planning.confidence import Caution, plan_on_outlook
from migropt.planning.rolling import Plan, at_ceiling, confirm, make_plan, opening_window, roll
from migropt.scenarios.build import build_problem
from migropt.scenarios.dynamics import build_system
from migropt.scenarios.request import Request
from migropt.solvers.ipopt.backend import solver_name
from migropt.solvers.search import decide_by_batch

Columns = dict[str, Any]


@dataclass(frozen=True)
class Run:
    system: System
    simulation: Simulation  # with one run
    plan: Plan | None = None
    solver: str = "none"
    plain: "Run | None" = None  # at a confidence: the plan without it
    cautions: list[Caution] | None = None


def perform(request: Request, inputs: Inputs) -> Run:
    """Project or plan, as the request says."""
    if request.job == "project":
        return project(request, inputs)
    return solve(build_problem(request, inputs), request.solver)


def project(request: Request, inputs: Inputs, further: int = 0) -> Run:
    """Simulate the given rates or numbers, or the outlook, over the run and `further` periods."""
    periods = request.scenario.years // request.scenario.period + further
    request = request.on_the_outlook(inputs) if request.is_outlook else request
    system = build_system(request.scenario, inputs, periods)
    return Run(system, simulate_given(request, inputs, system, periods))


def simulate_given(request: Request, inputs: Inputs, system: System, periods: int) -> Simulation:
    if request.scenario.people:
        counts = np.take(request.scenario.people, np.arange(periods), mode="clip")
        return simulate_counts(system, counts.reshape(-1, 1, 1).repeat(system.runs, axis=-1))
    if not request.scenario.rate and inputs.migration:
        return follow_outlook(system, inputs, periods)
    rates = given_rates(request, inputs, system, periods)
    return simulate(system, rates.repeat(system.runs, axis=-1))


def follow_outlook(system: System, inputs: Inputs, periods: int) -> Simulation:
    """The UN's net migrants year by year, and after its last year their last rate."""
    assert inputs.migration
    last = inputs.migration.last_year
    counts = inputs.migration.flows.at(np.arange(system.year, last)).sum(axis=(1, 2))
    return simulate_outlook(system, periods, counts, float(inputs.net_migration.at(last)))


def given_rates(request: Request, inputs: Inputs, system: System, periods: int) -> Array:
    """The scenario's rates [period, 1, 1], or else each period's mean of the UN's."""
    if request.scenario.rate:
        return np.take(request.scenario.rate, np.arange(periods), mode="clip").reshape(-1, 1, 1)
    if inputs.sources["net_migration"].generic:
        raise InputError(
            "There is no UN outlook for a place of your own. Give --rate or --people, or --country."
        )
    yearly = inputs.net_migration.at(system.year + np.arange(periods * system.period))
    return yearly.reshape(periods, 1, 1, -1).mean(axis=-1)


def uses_batch(problem: Problem, solver: str) -> bool:
    if solver == "batch" and not problem.one_dimensional:
        raise InputError(
            "--solver batch finds one rate at a time: it takes the receding-constant, myopic and "
            "constant planners, without --choose-ages or constraints of your own. Use --solver "
            "auto."
        )
    return solver != "ipopt" and problem.one_dimensional


def solve(problem: Problem, solver: str = "ipopt", explaining: bool = True) -> Run:
    """Plan, and return only what the full simulation confirms. A refusal may skip its reasons."""
    if problem.confidence:
        return _cautiously(
            solve(replace(problem, confidence=None), solver, explaining), problem.confidence, solver
        )
    plan, name = None, "batch"
    if uses_batch(problem, solver):
        plan = Plan(problem, tuple(roll(problem, opening_window(problem), decide_by_batch)))
    if not plan or not all(s.decision.found for s in plan.steps) or at_ceiling(problem, plan.rates):
        from migropt.planning.diagnosis import explain
        from migropt.solvers.nonlinear import decide_or_refuse

        plan, name = make_plan(problem, decide_or_refuse), solver_name()
        if not plan.found:
            raise explain(plan) if explaining else InfeasibleError("No plan meets the conditions.")
    simulation = simulate(problem.system, plan.rates)
    confirm(problem, simulation.path)
    return Run(problem.system, simulation, plan, name)


def _cautiously(plain: Run, confidence: float, solver: str) -> Run:
    """The plan at a confidence, if the outlook comes true."""
    assert plain.plan
    problem = replace(plain.plan.problem, confidence=confidence)  # without what was let go
    batch = uses_batch(problem, solver)
    plan, cautions = plan_on_outlook(problem, batch)
    if not plan.found:
        period = len(plan.steps)
        raise OutOfReach(
            f"Cannot be {100 * confidence:g} % sure in {problem.system.span(period)}: the targets "
            "can be met on the outlook, but with too little room.",
            period,
        )
    simulation = simulate(problem.system, plan.rates)
    for number, caution in enumerate(cautions, 1):  # what it aimed at, which may be below a target
        confirm(caution.aim(problem, number), simulation.path, [number])
    plan = replace(plan, let_go=plain.plan.let_go)
    return Run(problem.system, simulation, plan, plain.solver, plain, cautions)


def indicator_values(
    system: System, path: Trajectory | None, indicators: Iterable[Indicator]
) -> Columns:
    """Each indicator [period, run] from period 0. Without a path, period 0 alone."""
    shape = (1, 1) if path is None else (len(path.rate) + 1, *path.rate.shape[1:])
    values = {}
    for indicator in indicators:
        values[indicator.name] = column = np.empty(shape)
        column[0] = indicator.formula(PeriodZero(system))
        if path is not None:
            column[1:] = indicator.formula(path)
    return values


def period_rows(
    request: Request, system: System, path: Trajectory | None, status: str = "ok"
) -> Columns:
    """A row for each run and period, run after run."""
    values = indicator_values(system, path, request.all_indicators.values())
    count, runs = np.reshape(values["population"], (len(values["population"]), -1)).shape
    for name, column in describe(system, path).items():
        values.setdefault(name, np.broadcast_to(column, (count, runs)))
    for band, (first, last) in enumerate(request.scenario.choose_ages):
        values[f"mix_{first}_{last}_pct"] = mix = np.full((count, runs), np.nan)
        if path is not None:
            np.divide(100 * path.band_rates[:, band], path.rate, out=mix[1:], where=path.rate > 0)
    periods = np.tile(np.arange(count), runs)
    return {
        "country": system.name,
        "period": periods,
        "year": system.year + (path.years if path else 0) * periods,
        "status": status,
        **{name: column.T.ravel() for name, column in values.items()},
    }


def failure_rows(request: Request, inputs: Inputs, error: MigroptError) -> Columns:
    """A run without a plan has period 0 alone, and its error's status."""
    return period_rows(request, build_system(request.scenario, inputs, 1), None, error.status)
