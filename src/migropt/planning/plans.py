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
from migropt.planning.rolling import Step
from migropt.tolerances import CONFIRMED

_MANY = 64  # runs from which the condensed model simulates faster than the full one


@dataclass(frozen=True)
class Plan:
    """For one run or several. Arrays have a last axis of runs."""

    problem: Problem  # without what was let go
    rates: Array  # the decisions [period, band, run]
    simulation: Simulation
    solver: str  # the one that found it
    positions: Array  # [run]: each one's place among the runs that were asked for; -1 to ignore it
    steps: tuple[Step, ...] = ()  # unless it was planned in a batch
    let_go: tuple[Condition, ...] = ()  # after the run's end
    reached: Array | None = None  # [period, run]: where the planner could meet what it aimed at
    cautions: dict[int, Caution] | None = None  # at a confidence: the margins
    plain: "Plan | None" = None  # and the plan without them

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


def simulated(problem: Problem, rates: Array) -> Simulation:
    """Many runs go through the condensed model, and the last of them through the full one too."""
    if problem.runs < _MANY:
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


def unconfirmed(problem: Problem, path: Trajectory) -> Array:
    """Where [condition, period, run] a simulation does not meet the conditions."""
    failing = [~(c.shortfall(path) <= CONFIRMED) for c in problem.conditions]
    return np.reshape(failing, (len(failing), *path.rate.shape)).astype(bool)


def confirm(problem: Problem, path: Trajectory, periods: slice = slice(None)) -> None:
    """Raise unless a single run meets every condition, in these periods."""
    numbers = np.arange(1, len(path.periods) + 1)[periods]
    for index, period, _ in np.argwhere(unconfirmed(problem, path)[:, periods])[:1]:
        raise SolverError(
            f"The full simulation does not confirm {problem.conditions[index].name} in "
            f"{problem.calendar.span_of(numbers[period])}, so the plan is withheld. Please report "
            "this."
        )
