"""One run: rates for a place, and the full simulation of those rates."""

from dataclasses import dataclass

import numpy as np

from migropt.control.planners import Myopic
from migropt.control.problem import Problem
from migropt.criteria.aims import Aim
from migropt.data.inputs import Array, Inputs
from migropt.errors import InputError, MigroptError
from migropt.models.simulation import (
    Simulation,
    System,
    simulate,
    simulate_counts,
    simulate_outlook,
)
from migropt.models.trajectory import Trajectory
from migropt.planning import door
from migropt.planning.plans import Plan
from migropt.scenarios.build import build_problem
from migropt.scenarios.dynamics import build_system
from migropt.scenarios.request import Request


@dataclass(frozen=True)
class Run:
    system: System
    simulation: Simulation  # with one run
    plan: Plan | None = None

    @classmethod
    def of(cls, plan: Plan) -> "Run":
        return cls(plan.problem.system, plan.simulation, plan)

    @property
    def path(self) -> Trajectory:
        return self.simulation.path


def solve(problem: Problem, solver: str = "ipopt", explain: bool = True) -> Run:
    """One problem's plan. Raises its error."""
    return Run.of(door.plan([problem], solver, explain=explain)[0].only())


def perform(request: Request, inputs: Inputs) -> Run:
    """Project or plan, as the request says."""
    if request.job == "project":
        return project(request, inputs)
    return solve(build_problem(request, inputs), request.solver)


def project(request: Request, inputs: Inputs, periods_after: int = 0) -> Run:
    """Simulate the given rates or numbers, or the outlook, for the run and `periods_after`."""
    request = request.on_the_outlook(inputs) if request.is_outlook else request
    system = build_system(request.scenario, inputs, request.periods + periods_after)
    calendar = system.calendar
    periods = calendar.number(calendar.past_the_run(periods_after))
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
    steps = system.calendar.following(0, periods)
    yearly = inputs.net_migration.at(system.year + np.arange(steps.years))
    return (steps.add_up(yearly) / steps.lengths).reshape(-1, 1, 1)


def myopic_total(request: Request, inputs: Inputs) -> float | None:
    """All immigrants of the myopic plan for the same targets, if this is another planner's."""
    s = request.scenario
    if request.aim is not Aim.LEAST or s.confidence or s.planner in (None, Myopic.name):
        return None
    try:
        myopic = solve(build_problem(request.changed(planner=Myopic.name), inputs), "auto", False)
    except MigroptError:
        return None
    return float(myopic.path.immigrants().sum())
