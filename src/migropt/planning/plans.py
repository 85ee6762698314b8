"""What planning gives: plans that a simulation has confirmed, and errors for runs without one."""

from dataclasses import dataclass, field, replace

import numpy as np

from migropt.control.problem import Problem
from migropt.criteria.conditions import Condition
from migropt.data.inputs import Array
from migropt.errors import MigroptError, SolverError
from migropt.models.indicators import INDICATORS, MEASURES
from migropt.models.simulation import Simulation, simulate
from migropt.models.trajectory import Trajectory
from migropt.planning.confidence import Caution
from migropt.planning.rolling import Course, Step
from migropt.planning.worlds import World

_MANY = 64  # runs from which the condensed model simulates faster than the full one


@dataclass(frozen=True)
class Plan:
    """For one run or several. Arrays have a last axis of runs."""

    problem: Problem  # without what was let go
    rates: Array  # the decisions [period, band, run]
    simulation: Simulation
    solver: str  # the one that found it
    positions: Array  # [run]: each one's place among the runs that were asked for; -1 to ignore it
    reached: Array  # [period, run]: where the planner could meet what it aimed at
    steps: tuple[Step, ...] = ()  # unless it was planned in a batch
    let_go: tuple[Condition, ...] = ()  # after the run's end
    cautions: dict[int, Caution] | None = None  # at a confidence: the margins
    without_margins: "Plan | None" = None

    @property
    def path(self) -> Trajectory:
        return self.simulation.path


@dataclass
class Outcome:
    """Each of a problem's runs is in one of the plans, or has an error."""

    plans: list[Plan] = field(default_factory=list)
    errors: dict[int, MigroptError] = field(default_factory=dict)

    def only(self) -> Plan:
        """Of a single run. Raises its error."""
        if self.errors:
            raise self.errors[0]
        return self.plans[0]


def _simulated(problem: Problem, rates: Array) -> Simulation:
    """Many runs go through the condensed model, and the last of them through the full one too."""
    if problem.runs < _MANY or problem.system.drawn is not None:
        return simulate(problem.system, rates)
    problem.system.condensed.prepare(MEASURES)
    path = problem.system.window(problem.periods, problem.runs).run(rates)
    full = simulate(problem.alone(problem.runs - 1).system, rates[..., -1:])
    for indicator in INDICATORS.values():
        ours, theirs = indicator.formula(path)[:, -1:], indicator.formula(full.path)
        if not np.allclose(ours, theirs, rtol=1e-8, atol=1e-6, equal_nan=True):
            raise SolverError(
                f"The condensed model and the full simulation disagree on {indicator.name}. Please "
                "report this."
            )
    return replace(full, path=path)


def confirmed(problem: Problem, world: World, course: Course, own: slice, solver: str) -> Plan:
    """The plan for a problem's `own` runs in a course. Raises if a single run's does not hold.

    What the solver claims for a period must hold in the full simulation or, if a surprise came in
    it, on the planner's forecast from the fully simulated state.
    """
    going, reached = course.going[own], np.array(course.reached)[:, own]
    rates = np.array(course.rates)[..., own] * going  # the others must not overflow
    problem = world.real(problem)
    simulation = _simulated(problem, rates)
    unmet = world.promised(problem).unmet(simulation.path)
    for period, on_the_forecast in enumerate(course.unmet):
        if on_the_forecast is not None:
            unmet[:, period] = on_the_forecast[:, own]
    unmet &= reached
    if course.steps and unmet.any():
        condition, period, _ = np.argwhere(unmet)[0]
        raise SolverError(
            f"The full simulation does not confirm {problem.conditions[condition].name} in "
            f"{problem.calendar.span_of(period + 1)}, so the plan is withheld. Please report this."
        )
    positions = np.where(going & ~unmet.any(axis=(0, 1)), np.arange(problem.runs), -1)
    return Plan(problem, rates, simulation, solver, positions, reached, tuple(course.steps))
