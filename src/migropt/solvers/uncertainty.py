"""Planning in a world whose fertility and mortality drift away from the outlook.

Each is the outlook times exp(x), with x(t + 1) = phi x(t) + surprise. At the start of a period the
planner sees the population and x as they are, and plans again. For the people who are there it
expects x to fade at phi; for immigrants yet to come, whom it has not seen, it expects the outlook.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from migropt.criteria.criterion import DECADE
from migropt.data.inputs import Array
from migropt.models.condensed import Condensed, Window
from migropt.models.demography import starting_state
from migropt.models.system import Simulation, System, simulate
from migropt.solvers.batch import decide_by_batch
from migropt.solvers.planning import Decide, opening_window, refuse_ceiling, roll
from migropt.solvers.problem import Problem


@dataclass(frozen=True)
class Process:
    spreads: tuple[float, float]  # of a decade's surprise in log fertility and log mortality
    persistence: float  # the share of x that is left a decade later
    seed: int

    @property
    def phi(self) -> float:
        return self.persistence ** (1 / DECADE)

    def draw(self, numbers: range, years: int) -> Array:
        """x [year, fertility and mortality, draw]. A draw depends only on its number and seed."""
        noise = np.stack(
            [np.random.default_rng([self.seed, n]).standard_normal((years, 2)) for n in numbers],
            axis=-1,
        )
        yearly = np.array(self.spreads) / np.sqrt((self.phi ** (2 * np.arange(DECADE))).sum())
        deviations = np.zeros((years + 1, 2, len(numbers)))
        for year in range(years):
            deviations[year + 1] = self.phi * deviations[year] + yearly[:, None] * noise[year]
        return deviations


def drawn_system(system: System, deviations: Array) -> System:
    """The world as it turns out, with an axis of draws."""
    return system.shocked(np.exp(deviations))


def plan_draws(problem: Problem, deviations: Array, phi: float, batch: bool) -> Array:
    """Rates [period, band, draw]. Where a target is lost, they come as close as limits allow."""
    count, outlook = deviations.shape[-1], opening_window(problem).model
    rates, sure = np.zeros((problem.periods, len(problem.shares), count)), np.zeros(count, bool)
    if batch:
        rates, sure = _replan(
            problem, outlook, deviations, phi, partial(decide_by_batch, polish=True)
        )
    for draw in np.flatnonzero(~sure):
        from migropt.solvers.windows import decide_by_ipopt

        rates[..., [draw]] = _replan(
            problem, outlook, deviations[..., [draw]], phi, decide_by_ipopt
        )[0]
    refuse_ceiling(problem, rates, "some draws")
    return rates


def _replan(
    problem: Problem, outlook: Condensed, deviations: Array, phi: float, decide: Decide
) -> tuple[Array, Array]:
    system, world = problem.system, drawn_system(problem.system, deviations)
    closed = replace(system.demography, patterns=system.demography.patterns[:0])
    past: Simulation | None = None

    def look() -> Window:
        start = past.path.after() if past else system.start
        now, present = start.elapsed, deviations[start.elapsed]
        years = problem.window_after(now // system.period)[0] * system.period
        first = starting_state(system.population)[None]
        states = past.states[-1] if past else first.repeat(present.shape[1], axis=0)
        expected = np.exp(present[:, None] * phi ** np.arange(1, years + 1)[:, None])
        forecast = Condensed(
            states, closed.steps(now, now + years).scaled(*expected), system.measures, now
        )
        return Window.from_forecast(outlook, forecast, start, system.period)

    def advance(_: Window, rates: Array) -> Window:
        nonlocal past
        past = simulate(world, rates, past)
        return look()

    applied, sure = [], np.ones(deviations.shape[-1], bool)
    for step in roll(problem, look(), decide, advance):
        applied.append(step.applied)
        sure &= step.decision.closest
    return np.concatenate(applied), sure
