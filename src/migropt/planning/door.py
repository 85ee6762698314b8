"""The one way to a plan: pick the solver, roll the horizon in a world, and confirm the result.

A solver that takes batches gets all runs at once. Each run that it leaves open takes the same way
alone, with Ipopt as the last resort.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from migropt.budget import Budget
from migropt.control.problem import Problem
from migropt.criteria.aims import Aim
from migropt.criteria.catalogue import AT_MOST
from migropt.criteria.limits import LIMITS
from migropt.errors import InfeasibleError, MigroptError, OutOfReach, UnboundedError, WorkerError
from migropt.planning.batches import alike, stacked
from migropt.planning.confidence import Unsurprising
from migropt.planning.plans import Outcome, Plan, confirmed
from migropt.planning.rolling import Course, Step, roll
from migropt.planning.worlds import World
from migropt.solvers.catalogue import IPOPT, Method, methods
from migropt.units import a_chance

_NO_PLAN = "No plan meets the conditions."


def plan(
    problems: Sequence[Problem],
    solver: str = IPOPT,
    *,
    world: World | None = None,
    explain: bool = False,
    budget: Budget | None = None,
) -> list[Outcome]:
    """An outcome for each problem. With `explain`, a refusal says what fails, and when."""
    door, world = _Door(solver, explain, budget or Budget()), world or World()
    outcomes = [Outcome() for _ in problems]
    for group in door.batches(problems, world):
        settled = door.as_a_batch([problems[index] for index in group], world)
        for index, outcome in zip(group, settled, strict=True):
            outcomes[index] = outcome
    for problem, outcome in zip(problems, outcomes, strict=True):
        done = [*outcome.errors, *(run for one in outcome.plans for run in one.positions.tolist())]
        for run in sorted(set(range(problem.runs)) - set(done)):
            try:
                found = door.alone(problem.alone(run), world.for_run(run))
                outcome.plans.append(replace(found, positions=np.array([run])))
            except WorkerError:
                raise
            except MigroptError as error:
                outcome.errors[run] = error
    return outcomes


def takes_batches(problem: Problem, solver: str) -> bool:
    """Whether it pays to hand in many runs at once."""
    return methods(solver, problem)[0].in_batches


@dataclass(frozen=True)
class _Door:
    choice: str
    explain: bool
    budget: Budget

    def attempt(
        self, problems: list[Problem], world: World, method: Method
    ) -> tuple[Course, list[Plan]]:
        """Every plan is made here. There are none, if every run stopped on the way."""
        solver = method.solver(self.budget, world.is_random or world.surprises_from < np.inf)
        course = roll(*stacked(problems), world, solver)
        return course, [
            confirmed(problem, world, course, own, solver.name)
            for problem, own in zip(problems, _runs_of(problems), strict=True)
            if course.going.any()
        ]

    def batches(self, problems: Sequence[Problem], world: World) -> list[list[int]]:
        """Of the problems' numbers. A confidence needs margins first, which a random world has."""
        suited = {
            number: problem
            for number, problem in enumerate(problems)
            if takes_batches(problem, self.choice) and (world.is_random or not problem.confidence)
        }
        several = sum(problem.runs for problem in suited.values()) > 1
        return alike(suited) if several and world.takes_batches else []

    def as_a_batch(self, problems: list[Problem], world: World) -> list[Outcome]:
        """The runs that it settles. The others are in no outcome."""
        course, plans = self.attempt(problems, world, methods(self.choice, problems[0])[0])
        outcomes = [Outcome([found] if found.positions.max() >= 0 else []) for found in plans]
        outcomes = outcomes or [Outcome() for _ in problems]
        for problem, own, outcome in zip(problems, _runs_of(problems), outcomes, strict=True):
            if not self.explain and not problem.second_planner:
                years = course.failed_by[own]  # after the run's end, a target may be let go
                refused = np.flatnonzero((years > 0) & (years <= problem.planner.years))
                outcome.errors = dict.fromkeys(refused.tolist(), InfeasibleError(_NO_PLAN))
        return outcomes

    def alone(self, problem: Problem, world: World) -> Plan:
        if problem.confidence and not world.is_random:
            return self._with_margins(self.alone(replace(problem, confidence=None), world), problem)
        for method in methods(self.choice, problem):
            course, plans = self.attempt([problem], world, method)
            if not course.uncertain:
                break
        if course.unbounded:
            raise _unbounded(problem, course.steps[-1])
        if not world.is_random and (eased := _letting_go(problem, course.steps)):
            found = self.alone(eased, world)
            pairs = zip(problem.conditions, found.problem.conditions, strict=True)
            return replace(found, let_go=tuple(asked for asked, kept in pairs if asked is not kept))
        if plans:
            return plans[0]
        if problem.second_planner and not problem.confidence:
            second = replace(problem, planner=problem.second_planner, second_planner=None)
            return self.alone(second, world)
        raise self._refusal(problem, course.steps)

    def _with_margins(self, without: Plan, asked: Problem) -> Plan:
        """What a cautious planner does if the outlook comes true. What was let go stays so."""
        world = Unsurprising(asked.planner.years)
        found = self.alone(replace(without.problem, confidence=asked.confidence), world)
        return replace(
            found, let_go=without.let_go, cautions=world.cautions, without_margins=without
        )

    def _refusal(self, problem: Problem, steps: list[Step]) -> InfeasibleError:
        if problem.confidence:
            return OutOfReach(
                f"Cannot have {a_chance(100 * problem.confidence)} of meeting the targets in "
                f"{problem.calendar.span_of(len(steps))}. They can be met if fertility and "
                "mortality turn out as expected, but with too little room for surprises.",
                len(steps),
            )
        if not self.explain:
            return InfeasibleError(_NO_PLAN, problem.calendar.number(steps[-1].window.periods.last))
        from migropt.planning.diagnosis import explain  # which loads Pyomo

        return explain(problem, steps[-1].window)


def _runs_of(problems: list[Problem]) -> list[slice]:
    """Each one's place in their batch."""
    ends = np.cumsum([problem.runs for problem in problems]).tolist()
    return [slice(end - problem.runs, end) for problem, end in zip(problems, ends, strict=True)]


def _letting_go(problem: Problem, steps: list[Step]) -> Problem | None:
    """If a window past the run's end fails: with the targets, or else limits, ending there."""
    end = problem.planner.years
    if all(step.decision.feasible or step.window.periods.last <= end for step in steps):
        return None
    # A cap on the rate conflicts with nothing that is left, and keeps the later years bounded.
    for some in (problem.targets, [limit for limit in problem.limits if not limit.caps_the_rate]):
        if lasting := [condition for condition in some if condition.last_year > end]:
            for condition in lasting:
                problem = problem.replacing(condition, condition.until(end))
            return problem
    return None


def _unbounded(problem: Problem, step: Step) -> UnboundedError:
    control, when = problem.system.control, problem.calendar.span(step.window.periods.head(1))
    if problem.aim is Aim.MOST:
        return UnboundedError(
            f"--most has nothing that bounds immigration in {when}. Add a ceiling, such as --hold "
            '"population<=110%" or --max-rate 1, or leave out --most.'
        )
    cap = next(limit for limit in LIMITS if (limit.bounds, limit.sense) == (control.noun, AT_MOST))
    return UnboundedError(
        f"There is no best rate in {when}: more immigration still scores better at "
        f"{control.ceiling_words}. Set --{cap.name}, or raise --w-absorb."
    )
