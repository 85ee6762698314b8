"""What happens while a planner plans: what it expects, a shock, or a random draw."""

from copy import copy
from dataclasses import replace

import numpy as np

from migropt.control.problem import Problem
from migropt.data.inputs import Array
from migropt.models.condensed import Condensed
from migropt.models.periods import Periods
from migropt.models.simulation import Simulation, System, simulate
from migropt.models.trajectory import Trajectory
from migropt.models.window import Window
from migropt.solvers.decision import Decision, Solver
from migropt.tolerances import CONFIRMED


class World:
    """In this one all goes as the planner expects. `begin` starts it anew."""

    # From this year on, a planner who cannot meet the conditions comes near, and goes on.
    surprises_from: float = np.inf
    is_random = False
    takes_batches = True

    def for_run(self, run: int) -> "World":
        return self

    def begin(self, problem: Problem, window: Window) -> None:
        self._present = window

    def look(self, problem: Problem, periods: Periods) -> tuple[Problem, Window]:
        """The problem and the coming periods, as the planner sees them now."""
        return problem, self._present

    def decide(self, solver: Solver, problem: Problem, window: Window) -> tuple[Problem, Decision]:
        """The decision, after the problem that it aims at."""
        return problem, solver.decide(problem, window)

    def before_looking_again(self, now: int, planned: int) -> int:
        """How many periods pass, where the planner would apply `planned` of them."""
        return planned

    def advance(self, periods: Periods, rates: Array) -> None:
        self._present = self._present.over(periods).after(rates)

    def foreseen(self, periods: Periods) -> Array:
        """[period]: whether it ran as the planner expected when it began."""
        return np.ones(len(periods), bool)

    def real(self, problem: Problem) -> Problem:
        """With the population and the economy as they turn out."""
        return problem

    def promised(self, problem: Problem) -> Problem:
        """What must hold in the periods that were foreseen."""
        return problem


class Shocked(World):
    """`systems` are what the planner knows from each year on. The last is what really happens."""

    takes_batches = False

    def __init__(self, systems: dict[int, System]) -> None:
        self._systems, self.surprises_from = systems, min(systems)

    def begin(self, problem: Problem, window: Window) -> None:
        self._calendar = problem.calendar
        self._applied: list[Array] = []
        self._level: tuple[int, Array] | None = None  # the last year of a steady level, and itself

    def look(self, problem: Problem, periods: Periods) -> tuple[Problem, Window]:
        known = {0: problem.system} | self._systems
        system = known[max(year for year in known if year <= periods.first)]
        window = system.window(self._calendar.between(0, periods.last))
        if self._applied:  # all that has happened so far is in the system that it knows
            window = window.after(np.concatenate(self._applied))
        return replace(problem, system=system), window

    def decide(self, solver: Solver, problem: Problem, window: Window) -> tuple[Problem, Decision]:
        """A planner who has chosen one level for all its years keeps it, if it can.

        Choosing again for the years that are left would give another, even if nothing had changed.
        """
        if self._level and self._level[0] == window.periods.last:
            rates = self._level[1].repeat(len(window.periods), axis=0)
            path = window.run(rates)
            if all(c.shortfall(path).max() <= CONFIRMED / 2 for c in problem.conditions):
                return problem, Decision(rates)
        decision = solver.decide(problem, window)
        if problem.planner.sees_whole_run and problem.planner.one_rate:
            self._level = window.periods.last, decision.rates[:1]
        return problem, decision

    def before_looking_again(self, now: int, planned: int) -> int:
        news = min((year for year in self._systems if year > now), default=np.inf)
        return int((self._calendar.following(now, planned).offsets[:-1] + now < news).sum())

    def advance(self, periods: Periods, rates: Array) -> None:
        self._applied.append(rates)

    def foreseen(self, periods: Periods) -> Array:
        years, edges = np.array([*self._systems])[:, None], np.array(periods.edges)
        return np.asarray(~((edges[:-1] < years) & (years < edges[1:])).any(axis=0))

    def real(self, problem: Problem) -> Problem:
        return replace(problem, system=self._systems[max(self._systems)])


class Drawn(World):
    """Runs that advance together, each with its own deviations x [year, 2, run] from the outlook.

    At the start of a period the planner sees the population and x as they are. For the people who
    are there it expects x to fade; for immigrants yet to come, the outlook.
    """

    surprises_from: float = 0
    is_random = True

    def __init__(self, deviations: Array) -> None:
        self._deviations = deviations

    def for_run(self, run: int) -> World:
        one = copy(self)
        one._deviations = self._deviations[..., [run]]
        return one

    def begin(self, problem: Problem, window: Window) -> None:
        assert problem.process
        self.system, self.process, self.now = problem.system, problem.process, 0
        self._past: Simulation | None = None

    def look(self, problem: Problem, periods: Periods) -> tuple[Problem, Window]:
        system, past, present = self.system, self._past, self._deviations[self.now]
        runs = present.shape[1]
        states = past.states[-1] if past else system.state[None].repeat(runs, axis=0)
        expected = system.in_draws(self.process.expected(present, periods.years), self.now)
        no_arrivals = replace(expected.demography, patterns=system.demography.patterns[:0])
        forecast = Condensed(states, no_arrivals, system.measures, self.now)
        nobody = np.zeros((1 + self.now * len(system.demography.patterns), runs))
        return problem, Window(
            system.condensed,
            nobody,
            past.path.after() if past else system.start,
            periods,
            others=lambda name, year: forecast.effects(name)[year - forecast.elapsed :],
        )

    def before_looking_again(self, now: int, planned: int) -> int:
        return 1

    def advance(self, periods: Periods, rates: Array) -> None:
        world = self.system.in_draws(self._deviations[self.now : periods.last + 1], self.now)
        self._past, self.now = simulate(world, rates, self._past), periods.last

    def foreseen(self, periods: Periods) -> Array:
        return np.zeros(len(periods), bool)

    def real(self, problem: Problem) -> Problem:
        return replace(problem, system=problem.system.in_draws(self._deviations))

    def imagine(self, rates: Array, offset: Array) -> Trajectory:
        """The coming period in full, were x an `offset` [year, 2, run] from what is expected.

        A single run may be given many.
        """
        expected = self.process.expected(self._deviations[self.now], len(offset) - 1)
        world = self.system.in_draws(expected + offset, self.now)
        decisions = np.broadcast_to(rates[:1], (1, rates.shape[1], world.runs))
        return simulate(world, decisions, self._past).path
