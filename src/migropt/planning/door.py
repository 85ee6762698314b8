"""The one way to a plan: `plan` picks the solver, rolls the horizon and confirms the result.

Where each window is a choice of one rate, the search plans all runs of all problems together. Runs
that it cannot certify, and all other problems, go to Ipopt one at a time.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise

import numpy as np

from migropt.budget import Budget
from migropt.control.problem import Problem
from migropt.criteria.aims import Aim
from migropt.criteria.catalogue import AT_MOST
from migropt.criteria.limits import LIMITS
from migropt.data.inputs import Array
from migropt.errors import (
    InfeasibleError,
    InputError,
    MigroptError,
    OutOfReach,
    UnboundedError,
    WorkerError,
)
from migropt.models.simulation import System, simulate
from migropt.planning.batches import alike, stacked
from migropt.planning.confidence import Caution, Cautious
from migropt.planning.plans import Outcome, Plan, confirm, simulated, unconfirmed
from migropt.planning.rolling import Steadfast, Step, applied_rates, roll
from migropt.planning.worlds import Drawn, Expected, Shocked, World
from migropt.solvers.decision import Solver
from migropt.solvers.search import Search
from migropt.units import a_chance

_NO_PLAN = "No plan meets the conditions."


@dataclass(frozen=True)
class Draws:
    """Worlds to plan in, with the margins that the plan on the outlook has."""

    deviations: Array  # [year, 2, draw]
    cautions: dict[int, Caution] | None = None


def plan(
    problems: Sequence[Problem],
    solver: str = "ipopt",
    *,
    explain: bool = False,
    draws: Draws | None = None,
    shocks: dict[int, System] | None = None,
    budget: Budget | None = None,
) -> list[Outcome]:
    """An outcome for each problem. `solver` is as --solver takes it.

    With `explain`, a refusal says which condition fails and when. `shocks` are the systems that
    the planner knows of from some years of the run on. After one, and in `draws`, it comes as near
    as it can to conditions that it cannot meet.
    """
    door = _Door(solver, explain, budget or Budget())
    if draws:
        return [door.in_draws(problem, draws) for problem in problems]
    outcomes = [Outcome() for _ in problems]
    quick = {i: p for i, p in enumerate(problems) if searches(p, solver) and not p.confidence}
    if sum(problem.runs for problem in quick.values()) > 1 and not shocks:
        for group in alike(quick):
            for index, outcome in zip(group, door.together([quick[i] for i in group]), strict=True):
                outcomes[index] = outcome
    for problem, outcome in zip(problems, outcomes, strict=True):
        done = [*outcome.errors, *(run for one in outcome.plans for run in one.positions.tolist())]
        for run in sorted(set(range(problem.runs)) - set(done)):
            try:
                one = problem.alone(run)
                found = door.under_shocks(one, shocks) if shocks else door.alone(one)
                outcome.plans.append(replace(found, positions=np.array([run])))
            except WorkerError:
                raise
            except MigroptError as error:
                outcome.errors[run] = error
    return outcomes


def searches(problem: Problem, solver: str) -> bool:
    """Whether the search is tried first, so that it pays to hand in many runs at once."""
    if solver == "batch" and not problem.one_dimensional:
        raise InputError(
            "--solver batch finds one rate at a time: it takes the receding-constant, myopic and "
            "constant planners, without --choose-ages or constraints of your own. Use --solver "
            "auto."
        )
    return solver != "ipopt" and problem.one_dimensional


@dataclass(frozen=True)
class _Door:
    choice: str
    explain: bool
    budget: Budget = field(default_factory=Budget)

    def solvers(self, problem: Problem, nearest: bool = False) -> Iterator[Solver]:
        """In the order in which they are tried. Pyomo is imported only if it comes to that."""
        if searches(problem, self.choice):
            yield Search(self.budget)
        from migropt.solvers.nonlinear import Nonlinear

        yield Nonlinear(self.budget, nearest)

    def together(self, problems: list[Problem]) -> list[Outcome]:
        """The runs that the search settles. The others are in no outcome."""
        whole, window = stacked(problems)
        planned, refused, applied = np.ones(whole.runs, bool), np.zeros(whole.runs, bool), []
        for step in roll(whole, Expected(window), Search(self.budget)):
            if step.window.periods.last <= whole.planner.years:  # later, a target may be let go
                refused |= planned & step.decision.certain & ~step.decision.feasible
            planned &= step.decision.certain & step.decision.feasible
            applied.append(step.applied)
        rates = np.concatenate(applied)
        planned &= ~whole.at_ceiling(rates)
        rates *= planned  # the others must not overflow
        outcomes, first = [], 0
        for problem in problems:
            own, first = slice(first, first + problem.runs), first + problem.runs
            simulation = simulated(problem, rates[..., own])
            good = planned[own] & ~unconfirmed(problem, simulation.path).any(axis=(0, 1))
            positions = np.where(good, np.arange(problem.runs), -1)
            found = Plan(problem, rates[..., own], simulation, Search.name, positions)
            final = not self.explain and not problem.second_planner
            failed = np.flatnonzero(refused[own]).tolist() if final else []
            errors: dict[int, MigroptError] = dict.fromkeys(failed, InfeasibleError(_NO_PLAN))
            outcomes.append(Outcome([found] if good.any() else [], errors))
        return outcomes

    def alone(self, problem: Problem) -> Plan:
        if problem.confidence:
            return self._at_a_confidence(self.alone(replace(problem, confidence=None)), problem)
        for solver in self.solvers(problem):
            within, steps = _letting_go(problem, solver)
            if all(step.decision.certain for step in steps):
                break
        if not steps[-1].decision.feasible:
            if problem.second_planner:
                return self.alone(
                    replace(problem, planner=problem.second_planner, second_planner=None)
                )
            if not self.explain:
                raise InfeasibleError(
                    _NO_PLAN, problem.calendar.number(steps[-1].window.periods.last)
                )
            from migropt.planning.diagnosis import explain

            raise explain(within, steps[-1].window)
        let_go = [
            c for c, d in zip(problem.conditions, within.conditions, strict=True) if c is not d
        ]
        found = _one_plan(within, steps, solver)
        confirm(within, found.path)
        return replace(found, let_go=tuple(let_go))

    def _at_a_confidence(self, plain: Plan, asked: Problem) -> Plan:
        """What a cautious planner does if the outlook comes true."""
        problem = replace(plain.problem, confidence=asked.confidence)  # without what was let go
        for solver in self.solvers(problem, nearest=True):
            world = Drawn(problem, np.zeros((problem.planner.years + 1, 2, 1)))
            cautious = Cautious(solver, world)
            steps = _until_it_fails(problem, world, cautious)
            if all(step.decision.certain for step in steps):
                break
        if not steps[-1].decision.feasible:
            assert problem.confidence
            raise OutOfReach(
                f"Cannot have {a_chance(100 * problem.confidence)} of meeting the targets in "
                f"{problem.calendar.span_of(len(steps))}. They can be met if fertility and "
                "mortality turn out as expected, but with too little room for surprises.",
                len(steps),
            )
        found = _one_plan(problem, steps, cautious)
        for number, caution in enumerate(cautious.cautions.values()):
            confirm(caution.aim(problem), found.path, slice(number, number + 1))  # as it aimed
        return replace(found, let_go=plain.let_go, cautions=cautious.cautions, plain=plain)

    def under_shocks(self, problem: Problem, systems: dict[int, System]) -> Plan:
        *_, solver = self.solvers(problem, nearest=True)
        if problem.planner.sees_whole_run and problem.planner.one_rate:
            solver = Steadfast(solver)
        within, steps = _letting_go(
            problem, solver, partial(Shocked, systems=systems), min(systems)
        )
        if steps[-1].window.periods.first < min(systems) and not steps[-1].decision.feasible:
            raise InfeasibleError(_NO_PLAN, problem.calendar.number(steps[-1].window.periods.last))
        found = _one_plan(replace(within, system=systems[max(systems)]), steps, solver)
        reached = np.array([[bool(s.decision.feasible)] for s in steps for _ in s.applied])
        # What it met in its own model must hold, unless a shock came before the period's end.
        for number, (first, last) in enumerate(pairwise(found.path.periods.edges)):
            if reached[number] and not any(first < year < last for year in systems):
                confirm(within, found.path, slice(number, number + 1))
        return replace(found, reached=reached)

    def in_draws(self, problem: Problem, draws: Draws) -> Outcome:
        """One plan with a run for each draw. The search takes them together, and Ipopt singly."""
        count, names = draws.deviations.shape[-1], []
        rates = np.zeros((len(problem.periods), len(problem.shares), count))
        reached, left = np.zeros((len(rates), count), bool), np.ones(count, bool)
        for solver in self.solvers(problem, nearest=True):
            waiting = np.flatnonzero(left)
            for some in [waiting] if isinstance(solver, Search) else waiting[:, None]:
                world = Drawn(problem, draws.deviations[..., some])
                decider = Cautious(solver, world, draws.cautions) if draws.cautions else solver
                steps = list(roll(problem, world, decider))
                rates[..., some] = applied_rates(steps)
                reached[:, some] = [np.atleast_1d(step.decision.feasible) for step in steps]
                left[some] = ~np.all([np.atleast_1d(s.decision.certain) for s in steps], axis=0)
            names.append(solver.name)
            if not left.any():
                break
        _refuse_ceiling(problem, rates, "some draws")
        system = problem.system.in_draws(draws.deviations)
        found = Plan(
            replace(problem, system=system),
            rates,
            simulate(system, rates),
            " and ".join(names),
            np.arange(count),
            reached=reached,
        )
        return Outcome([found])


def _one_plan(problem: Problem, steps: list[Step], solver: Solver) -> Plan:
    rates = applied_rates(steps)
    simulation = simulate(problem.system, rates)
    return Plan(problem, rates, simulation, solver.name, np.zeros(1, int), tuple(steps))


def _as_expected(problem: Problem) -> World:
    return Expected(problem.first_window())


def _letting_go(
    problem: Problem,
    solver: Solver,
    world_of: Callable[[Problem], World] = _as_expected,
    going_on_from: float = np.inf,
) -> tuple[Problem, list[Step]]:
    """Targets, and then limits, that fail only after the run's end stop applying there."""
    end = problem.planner.years
    # A cap on the rate conflicts with nothing that is left, and keeps the later years bounded.
    limits = [limit for limit in problem.limits if not limit.caps_the_rate]
    steps = _until_it_fails(problem, world_of(problem), solver, going_on_from)
    for going in filter(None, (problem.targets, limits)):
        if all(step.decision.feasible or step.window.periods.last <= end for step in steps):
            break
        for condition in going:
            problem = problem.replacing(condition, condition.until(end))
        steps = _until_it_fails(problem, world_of(problem), solver, going_on_from)
    return problem, steps


def _until_it_fails(
    problem: Problem, world: World, solver: Solver, going_on_from: float = np.inf
) -> list[Step]:
    """For a single run. From the year `going_on_from`, failing does not end it."""
    steps = []
    for step in roll(problem, world, solver):
        steps.append(step)
        coming = step.window.periods.head(1)
        if step.decision.feasible:
            _refuse_ceiling(problem, step.applied, problem.calendar.span(coming))
        elif coming.first < going_on_from:
            break
    return steps


def _refuse_ceiling(problem: Problem, rates: Array, when: str) -> None:
    if not problem.at_ceiling(rates).any():
        return
    if problem.aim is Aim.MOST:
        raise UnboundedError(
            f"--most has nothing that bounds immigration in {when}. Add a ceiling, such as --hold "
            '"population<=110%" or --max-rate 1, or leave out --most.'
        )
    control = problem.system.control
    cap = next(each for each in LIMITS if (each.bounds, each.sense) == (control.noun, AT_MOST))
    raise UnboundedError(
        f"There is no best rate in {when}: more immigration still scores better at "
        f"{control.ceiling_words}. Set --{cap.name}, or raise --w-absorb."
    )
