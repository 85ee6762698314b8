"""What happens while a planner plans: what it expects, a shock, or a random draw."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from migropt.control.problem import Problem
from migropt.data.inputs import Array
from migropt.models.condensed import Condensed
from migropt.models.periods import Periods
from migropt.models.simulation import Simulation, System, simulate
from migropt.models.trajectory import Trajectory
from migropt.models.window import Window


class World(Protocol):
    def look(self, problem: Problem, periods: Periods) -> tuple[Problem, Window]:
        """The problem and the coming periods, as the planner sees them now."""

    def before_looking_again(self, now: int, planned: int) -> int:
        """How many periods pass, where the planner would apply `planned` of them."""

    def advance(self, periods: Periods, rates: Array) -> None: ...


@dataclass
class Expected:
    """The world does what the planner expects."""

    present: Window

    def look(self, problem: Problem, periods: Periods) -> tuple[Problem, Window]:
        return problem, self.present

    def before_looking_again(self, now: int, planned: int) -> int:
        return planned

    def advance(self, periods: Periods, rates: Array) -> None:
        self.present = self.present.over(periods).after(rates)


class Shocked:
    """`systems` are what the planner knows from each year on. The last is what really happens."""

    def __init__(self, problem: Problem, systems: dict[int, System]) -> None:
        self._systems, self._calendar = {0: problem.system} | systems, problem.calendar
        self._applied: list[Array] = []

    def look(self, problem: Problem, periods: Periods) -> tuple[Problem, Window]:
        system = self._systems[max(year for year in self._systems if year <= periods.first)]
        window = system.window(self._calendar.between(0, periods.last))
        if self._applied:  # all that has happened so far is in the system that it knows
            window = window.after(np.concatenate(self._applied))
        return replace(problem, system=system), window

    def before_looking_again(self, now: int, planned: int) -> int:
        news = min((year for year in self._systems if year > now), default=np.inf)
        return int((self._calendar.following(now, planned).offsets[:-1] + now < news).sum())

    def advance(self, periods: Periods, rates: Array) -> None:
        self._applied.append(rates)


class Drawn:
    """Runs that advance together, each with its own deviations x [year, 2, run] from the outlook.

    At the start of a period the planner sees the population and x as they are. For the people who
    are there it expects x to fade; for immigrants yet to come, the outlook.
    """

    def __init__(self, problem: Problem, deviations: Array) -> None:
        assert problem.process
        self.system: System = problem.system
        self.process, self._deviations = problem.process, deviations
        self._past: Simulation | None = None
        self.now = 0

    def look(self, problem: Problem, periods: Periods) -> tuple[Problem, Window]:
        system, past, present = self.system, self._past, self._deviations[self.now]
        runs = present.shape[1]
        states = past.states[-1] if past else system.state[None].repeat(runs, axis=0)
        expected = system.in_draws(self.process.expected(present, periods.years), self.now)
        closed = replace(expected.demography, patterns=system.demography.patterns[:0])
        forecast = Condensed(states, closed, system.measures, self.now)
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

    def imagine(self, rates: Array, further: Array) -> Trajectory:
        """The coming period in full, were x to lie `further` [year, 2, run] from what is expected.

        A single run may be given many.
        """
        expected = self.process.expected(self._deviations[self.now], len(further) - 1)
        world = self.system.in_draws(expected + further, self.now)
        decisions = np.broadcast_to(rates[:1], (1, rates.shape[1], world.runs))
        return simulate(world, decisions, self._past).path
