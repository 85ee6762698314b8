"""The receding-horizon loop: look at a window, decide, apply the first of it, and look again."""

from dataclasses import dataclass, field

import numpy as np

from migropt.activity import doing
from migropt.control.problem import Problem
from migropt.data.inputs import Array
from migropt.models.window import Window
from migropt.planning.worlds import World
from migropt.solvers.decision import Decision, Solver


@dataclass(frozen=True)
class Step:
    problem: Problem  # as the planner saw it then, and aimed at it
    window: Window
    decision: Decision
    applied: Array  # [period, band, run]


@dataclass
class Course:
    """What a planner did, until each run had ended or stopped. Lists have an item a period."""

    uncertain: Array  # [run]: it stopped, since the solver could not vouch for a decision
    unbounded: Array  # or since more immigration was always better
    failed_by: Array  # or since it could not meet the conditions up to this year; else 0
    steps: list[Step] = field(default_factory=list)  # of a single run
    rates: list[Array] = field(default_factory=list)  # [band, run]
    reached: list[Array] = field(default_factory=list)  # [run]: the solver met the conditions
    # [condition, run], if a surprise came: those that fail even on the planner's own forecast.
    unmet: list[Array | None] = field(default_factory=list)

    @property
    def going(self) -> Array:
        return ~self.uncertain & ~self.unbounded & (self.failed_by == 0)


def roll(problem: Problem, window: Window, world: World, solver: Solver) -> Course:
    """From the first `window`."""
    runs, now = problem.runs, 0
    course = Course(np.zeros(runs, bool), np.zeros(runs, bool), np.zeros(runs, int))
    world.begin(problem, window)
    while True:
        periods, moves, count = problem.horizon(now)
        doing(f"Planning {problem.calendar.span(periods)}")
        seen, window = world.look(problem, periods)
        window = window.over(periods, moves)
        aimed, decision = world.decide(solver, seen, window)
        applied = decision.rates[: world.before_looking_again(now, count)]
        _record(course, Step(aimed, window, decision, applied), world)
        passed = problem.calendar.following(now, len(applied))
        if (now := passed.last) >= problem.planner.years or not course.going.any():
            return course
        world.advance(passed, applied)


def _record(course: Course, step: Step, world: World) -> None:
    window, runs = step.window.head(len(step.applied)), len(course.going)
    reached = np.broadcast_to(np.asarray(step.decision.feasible, bool), runs)
    goes_on = window.periods.first >= world.surprises_from
    counts = reached | (goes_on and world.is_random)  # the nearest plan has no bound either
    course.uncertain |= course.going & np.logical_not(step.decision.certain)
    course.unbounded |= course.going & counts & step.problem.at_ceiling(step.applied)
    course.failed_by[course.going & ~reached & (not goes_on)] = step.window.periods.last
    course.steps += [step] if runs == 1 else []
    for period, foreseen in enumerate(world.foreseen(window.periods)):
        course.rates.append(step.applied[period])
        course.reached.append(reached)
        forecast = None if foreseen or not step.problem.conditions else window.run(step.applied)
        course.unmet.append(step.problem.unmet(forecast)[:, period] if forecast else None)
