"""Holding each target with a stated probability, by aiming beyond it in the coming period.

    margin = the forecast's error + multiple * sensitivity

The error is against a full simulation of what the planner expects. The sensitivity is what one
standard deviation in fertility, and one in mortality, do to the target in the world at hand. The
multiple makes that a quantile. It is found for each period where the outlook comes true, on draws
of the planner's own, and then serves in every world.
"""

from dataclasses import dataclass, field, replace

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

    def aim(self, problem: Problem) -> Problem:
        return _aiming(problem, self.period, self.margins)


@dataclass
class Cautious:
    """A solver that aims beyond the targets. It finds the `cautions` that it does not yet have."""

    solver: Solver
    world: Drawn
    cautions: dict[int, Caution] = field(default_factory=dict)  # by the year that each begins in

    @property
    def name(self) -> str:
        return self.solver.name

    def decide(self, problem: Problem, window: Window) -> Decision:
        period = window.periods.head(1)
        if caution := self.cautions.get(period.first):
            usual = [margin.repeat(window.runs, axis=0) for margin in caution.margins]
            rates = self.solver.decide(_aiming(problem, period, usual), window).rates
            outlooks = _outlooks(problem, self.world, window, rates)
            margins = [o.margin(m) for o, m in zip(outlooks, caution.multiples, strict=True)]
        else:
            self.cautions[period.first] = self._settled(problem, window)
            margins = self.cautions[period.first].margins
        return self.solver.decide(_aiming(problem, period, margins), window)

    def _settled(self, problem: Problem, window: Window) -> Caution:
        period, earlier = window.periods.head(1), list(self.cautions.values())
        margins = [np.zeros((1, len(target.steps(period)))) for target in problem.targets]
        if earlier and earlier[-1].period.years == period.years:
            margins = earlier[-1].margins
        for _ in range(_ROUNDS):
            rates = self.solver.decide(_aiming(problem, period, margins), window).rates
            caution = _caution(problem, self.world, window, rates)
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
class _Outlook:
    """A target in the coming period: [run, step]."""

    forecast: Array
    expected: Array
    sensitivity: Array

    def margin(self, multiple: float) -> Array:
        return self.forecast - self.expected + multiple * self.sensitivity


def _outlooks(problem: Problem, world: Drawn, window: Window, rates: Array) -> list[_Outlook]:
    coming = window.head(1)
    spread = world.process.standard_deviations(world.now, coming.periods.years)
    paths = [
        world.imagine(rates, (spread * which)[..., None]) for which in ((0, 0), (1, 0), (0, 1))
    ]
    forecast, found = coming.run(rates[:1]), []
    for target in problem.targets:
        expected, *moved = (_values(target, path) for path in paths)
        sensitivity = np.hypot(*(values - expected for values in moved))
        found.append(_Outlook(_values(target, forecast), expected, sensitivity))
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
    outlooks = _outlooks(problem, world, window, rates)
    for target, outlook in zip(problem.targets, outlooks, strict=True):
        held, multiple = target.applies(period), 0.0
        if held.any():
            unit = np.maximum(outlook.sensitivity[0], 1e-12 * target.scale)
            losses = (outlook.expected - _values(target, drawn)) / unit
            room = (outlook.expected[0] - target.sense * target.levels(period)[:, 0]) / unit
            multiple = _multiple(losses[:, held], room[held], noise, problem.confidence)
        multiples.append(multiple)
        margins.append(outlook.margin(multiple))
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
