"""Holding each target with a stated probability, by aiming beyond it in the coming period.

    margin = the forecast's error + multiple * sensitivity

The error is against a full simulation of what the planner expects. The sensitivity is what one
standard deviation in fertility, and one in mortality, do to the target in the world at hand. The
multiple makes that a quantile. It is found for each period where the outlook comes true, on draws
of the planner's own, and then serves in every world.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, ndtri

from migropt.control.problem import Problem
from migropt.criteria.conditions import Condition
from migropt.data.inputs import Array
from migropt.models.periods import Periods
from migropt.models.trajectory import Trajectory
from migropt.models.window import Window
from migropt.planning.worlds import Drawn
from migropt.solvers.decision import Decision, Solver
from migropt.tolerances import SETTLED

_OWN_DRAWS = 256  # and each one's mirror image
_ROUNDS = 8  # a margin depends a little on the rate that it leads to


@dataclass(frozen=True)
class Caution:
    """For one period: each target's margin [1, step] on the outlook, and its multiple."""

    period: Periods
    margins: list[Array]
    multiples: list[float]


class Cautious(Drawn):
    """Draws in which the planner aims beyond its targets."""

    def __init__(self, deviations: Array, cautions: dict[int, Caution]) -> None:
        super().__init__(deviations)
        self.cautions = cautions  # by the year that each begins in

    def decide(self, solver: Solver, problem: Problem, window: Window) -> tuple[Problem, Decision]:
        caution = self.cautions[window.periods.first]
        usual = [margin.repeat(window.runs, axis=0) for margin in caution.margins]
        rates = solver.decide(_aiming(problem, caution.period, usual), window).rates
        forecasts = _forecasts(problem, self, window, rates)
        margins = [f.margin(m) for f, m in zip(forecasts, caution.multiples, strict=True)]
        return super().decide(solver, _aiming(problem, caution.period, margins), window)


class Unsurprising(Drawn):
    """The planner is cautious, and the outlook comes true. This is where `cautions` are found."""

    surprises_from = np.inf

    def __init__(self, years: int) -> None:
        super().__init__(np.zeros((years + 1, 2, 1)))

    def begin(self, problem: Problem, window: Window) -> None:
        super().begin(problem, window)
        self.cautions: dict[int, Caution] = {}

    def decide(self, solver: Solver, problem: Problem, window: Window) -> tuple[Problem, Decision]:
        caution = self.cautions[window.periods.first] = self._settled(solver, problem, window)
        return super().decide(solver, _aiming(problem, caution.period, caution.margins), window)

    def foreseen(self, periods: Periods) -> Array:
        return np.ones(len(periods), bool)

    def real(self, problem: Problem) -> Problem:
        return problem

    def promised(self, problem: Problem) -> Problem:
        by_target = zip(*(caution.margins for caution in self.cautions.values()), strict=True)
        return _aiming(problem, problem.periods, [np.hstack(margins) for margins in by_target])

    def _settled(self, solver: Solver, problem: Problem, window: Window) -> Caution:
        period, earlier = window.periods.head(1), list(self.cautions.values())
        margins = [np.zeros((1, len(target.steps(period)))) for target in problem.targets]
        if earlier and earlier[-1].period.years == period.years:
            margins = earlier[-1].margins
        for _ in range(_ROUNDS):
            rates = solver.decide(_aiming(problem, period, margins), window).rates
            caution = _caution(problem, self, window, rates)
            pairs = zip(margins, caution.margins, problem.targets, strict=True)
            if all(np.allclose(a, b, rtol=SETTLED, atol=1e-10 * c.scale) for a, b, c in pairs):
                break
            margins = caution.margins
        return caution


def _aiming(problem: Problem, period: Periods, margins: list[Array]) -> Problem:
    for target, margin in zip(problem.targets, margins, strict=True):
        years = target.steps(period).edges[1:]
        problem = problem.replacing(target, replace(target, margin=margin, margin_years=years))
    return problem


def _values(target: Condition, path: Trajectory) -> Array:
    """[run, step] on a path of one period, signed so that more is safer."""
    return target.sense * target.values(path)[0].T


@dataclass(frozen=True)
class _Forecast:
    """A target in the coming period: [run, step]."""

    planned: Array  # in the planner's model
    expected: Array  # in a full simulation of what it expects
    sensitivity: Array

    def margin(self, multiple: float) -> Array:
        return self.planned - self.expected + multiple * self.sensitivity


def _forecasts(problem: Problem, world: Drawn, window: Window, rates: Array) -> list[_Forecast]:
    coming = window.head(1)
    spread = world.process.standard_deviations(world.now, coming.periods.years)
    paths = [
        world.imagine(rates, (spread * which)[..., None]) for which in ((0, 0), (1, 0), (0, 1))
    ]
    planned, found = coming.run(rates[:1]), []
    for target in problem.targets:
        expected, *moved = (_values(target, path) for path in paths)
        sensitivity = np.hypot(*(values - expected for values in moved))
        found.append(_Forecast(_values(target, planned), expected, sensitivity))
    return found


def _caution(problem: Problem, world: Drawn, window: Window, rates: Array) -> Caution:
    """For a single run."""
    assert problem.confidence
    period, process = window.periods.head(1), world.process
    number = problem.calendar.number(period.last)
    stream = np.random.default_rng([process.seed, number, 1])  # no draw's
    noise = stream.standard_normal((period.years, 2, _OWN_DRAWS))
    noise = np.concatenate([noise, -noise], axis=-1)
    drawn = world.imagine(rates, process.deviations(noise, world.now))
    margins, multiples = [], []
    forecasts = _forecasts(problem, world, window, rates)
    for target, forecast in zip(problem.targets, forecasts, strict=True):
        held, multiple = target.applies(period), 0.0
        if held.any():
            unit = np.maximum(forecast.sensitivity[0], 1e-12 * target.scale)
            losses = (forecast.expected - _values(target, drawn)) / unit
            room = (forecast.expected[0] - target.sense * target.levels(period)[:, 0]) / unit
            multiple = _multiple(losses[:, held], room[held], noise, problem.confidence)
        multiples.append(multiple)
        margins.append(forecast.margin(multiple))
    return Caution(period, margins, multiples)


def _multiple(losses: Array, room: Array, noise: Array, confidence: float) -> float:
    """The quantile of the worst of a period's losses [draw, step], given each one's room.

    A loss is nearly linear in the noise, and the quantile of its linear part is known exactly. So
    the draws have only the rest to tell, and few of them are needed.
    """
    tightest = np.argmin(room)
    worst = np.max(losses - (room - room[tightest]), axis=1)
    causes = noise.reshape(-1, len(losses)).T
    slopes = np.linalg.lstsq(causes, losses[:, tightest], rcond=None)[0]
    near = ndtri(confidence) + np.linspace(-0.15, 0.15, 7)  # single order statistics are rough
    beyond = np.quantile(worst, ndtr(near)) - np.quantile(causes @ slopes, ndtr(near))
    return float(ndtri(confidence) * np.linalg.norm(slopes) + beyond.mean())
