"""Planning in worlds whose fertility and mortality drift away from the outlook.

At the start of a period the planner sees the population and the deviations x as they are, and plans
again. For the people who are there it expects x to fade; for immigrants yet to come, the outlook.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from migropt.control.problem import Problem
from migropt.data.inputs import Array
from migropt.models.condensed import Condensed, Window
from migropt.models.demography import starting_state
from migropt.models.simulation import Simulation, simulate
from migropt.models.trajectory import Trajectory
from migropt.planning.rolling import Decide, Step, roll


class Worlds:
    """Runs that advance together, each with its own deviations [year, 2, run]."""

    def __init__(self, problem: Problem, outlook: Condensed, deviations: Array) -> None:
        assert problem.process
        self.problem, self.process = problem, problem.process
        self._outlook, self._deviations = outlook, deviations
        self._past: Simulation | None = None
        self.now = 0  # years since the start

    def steps(self, decide: Decide) -> Iterator[Step]:
        return roll(self.problem, self._look(), decide, self._advance)

    def _look(self) -> Window:
        system, past = self.problem.system, self._past
        present = self._deviations[self.now]
        years = self.problem.window_after(self.now // system.period)[0] * system.period
        first = starting_state(system.population)[None]
        states = past.states[-1] if past else first.repeat(present.shape[1], axis=0)
        expected = system.shocked(self.process.expected(present, years), self.now).demography
        closed = replace(expected, patterns=expected.patterns[:0])
        forecast = Condensed(states, closed, system.measures, self.now)
        start = past.path.after() if past else system.start
        return Window.from_forecast(self._outlook, forecast, start, system.period)

    def _advance(self, _: Window, rates: Array) -> Window:
        system = self.problem.system
        world = system.shocked(self._deviations[self.now :][: system.period + 1], self.now)
        self._past = simulate(world, rates, self._past)
        self.now += system.period
        return self._look()

    def imagine(self, rates: Array, surprises: Array) -> Trajectory:
        """The coming period in full, were x to differ by `surprises` [year, 2, run] from what is
        expected. A single world may be given many."""
        expected = self.process.expected(self._deviations[self.now], self.problem.system.period)
        world = self.problem.system.shocked(expected + surprises, self.now)
        decisions = np.broadcast_to(rates[:1], (1, rates.shape[1], world.runs))
        return simulate(world, decisions, self._past).path
