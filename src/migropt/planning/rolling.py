"""The planning loop: look at a window, decide, apply the first of it, and look again."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from migropt.activity import doing
from migropt.control.problem import Decision, Problem
from migropt.criteria.conditions import CONFIRMED, Condition
from migropt.criteria.criterion import MOST_IMMIGRATION
from migropt.data.inputs import Array
from migropt.errors import SolverError, UnboundedError
from migropt.models.condensed import Condensed, Window
from migropt.models.demography import starting_state
from migropt.models.trajectory import Trajectory

Decide = Callable[[Problem, Window], Decision]


@dataclass(frozen=True)
class Step:
    window: Window
    decision: Decision
    applied: Array  # [period, band, run]


@dataclass(frozen=True)
class Plan:
    """A run's steps. If one found no rates that meet the conditions, it is the last."""

    problem: Problem
    steps: tuple[Step, ...]
    let_go: tuple[Condition, ...] = ()  # after the run's end

    @property
    def found(self) -> bool:
        return bool(self.steps[-1].decision.found)

    @property
    def rates(self) -> Array:
        """[period, band, run]."""
        return np.concatenate([step.applied for step in self.steps])


def condense(problem: Problem) -> Condensed:
    """Everything that the planner will ever look at."""
    system = problem.system
    demography = system.demography.steps(0, problem.planner.reach(problem.periods) * system.period)
    return Condensed(starting_state(system.population)[None], demography, system.measures)


def opening_window(problem: Problem, runs: int = 1) -> Window:
    return Window.opening(condense(problem), problem.system.start, problem.system.period, runs)


def roll(
    problem: Problem,
    future: Window,
    decide: Decide,
    advance: Callable[[Window, Array], Window] | None = None,
) -> Iterator[Step]:
    """Plan period after period. `advance` is a world that may differ from the planner's model.

    In such a world no more than one period is applied before the planner looks again.
    """
    done = 0
    while True:
        span, count = problem.window_after(done)
        window = future.next(span)
        doing(f"Planning {problem.system.span(done + 1, done + window.periods)}")
        decision = decide(problem, window)
        applied = decision.rates[: 1 if advance else count]
        yield Step(window, decision, applied)
        done += len(applied)
        if done >= problem.periods:
            return
        future = (advance or Window.after)(future, applied)


def make_plan(problem: Problem, decide: Decide, future: Window | None = None) -> Plan:
    """Plan one run. Targets, and then limits, that fail only after its end are let go there."""
    future = future or opening_window(problem)
    plan = _plan(problem, decide, future)
    targets = [c for c in problem.conditions if c.is_target]
    # A cap on the rate conflicts with nothing that is left, and keeps the later years bounded.
    limits = [c for c in problem.conditions if not c.is_target and c.name != "max-rate"]
    going: list[Condition] = []
    for more in filter(None, (targets, limits)):
        last = plan.steps[-1].window
        if plan.found or last.first_period + last.periods - 1 <= problem.periods:
            break
        going += more
        within = problem
        for condition in going:
            within = within.replacing(condition, condition.until(problem.periods))
        plan = replace(_plan(within, decide, future), let_go=tuple(going))
    return plan


def _plan(problem: Problem, decide: Decide, future: Window) -> Plan:
    steps = []
    for step in roll(problem, future, decide):
        steps.append(step)
        if not step.decision.found:
            break
        refuse_ceiling(problem, step.applied, problem.system.span(step.window.first_period))
    return Plan(problem, tuple(steps))


def at_ceiling(problem: Problem, rates: Array) -> Array:
    """For each run, whether only the end of the search stopped its rates from rising."""
    capped = any(condition.name == "max-rate" for condition in problem.conditions)
    capped = capped and not problem.system.by_people
    return (rates.sum(axis=1) > problem.ceiling * (1 - 1e-6)).any(axis=0) & (not capped)


def refuse_ceiling(problem: Problem, rates: Array, when: str) -> None:
    if not at_ceiling(problem, rates).any():
        return
    if problem.criterion == MOST_IMMIGRATION:
        raise UnboundedError(
            f"--most has nothing that bounds immigration in {when}. Add a ceiling, such as --hold "
            '"population<=110%" or --max-rate 1, or leave out --most.'
        )
    cap = "--max-people" if problem.system.by_people else "--max-rate"
    raise UnboundedError(
        f"There is no best rate in {when}: more immigration still scores better at "
        f"{ceiling_words(problem)}. Set {cap}, or raise --w-absorb."
    )


def ceiling_words(problem: Problem) -> str:
    if problem.system.by_people:
        return f"{problem.ceiling / 100:.0f} times the starting population a year"
    return f"{problem.ceiling:.0f} % a year"


def confirm(problem: Problem, path: Trajectory, periods: list[int] | None = None) -> None:
    """Raise unless a simulated path meets every condition, in these periods or in all."""
    for condition in problem.conditions:
        failing = np.nonzero(condition.shortfall(path) > CONFIRMED)[0]
        if periods:
            failing = failing[np.isin(failing + 1, periods)]
        if len(failing):
            raise SolverError(
                f"The full simulation does not confirm {condition.name} in "
                f"{problem.system.span(failing[0] + 1)}, so the plan is withheld. Please report "
                "this."
            )
