"""Holding each target with a stated probability, by aiming beyond it in the coming period.

    margin = the forecast's error + multiple * sensitivity

The error is against a full simulation of what the planner expects. The sensitivity is what one
standard deviation in fertility, and one in mortality, do to the target in the world at hand. The
multiple makes that a quantile. It is found for each period where the outlook comes true, on draws
of the planner's own, and then serves in every world.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.special import ndtr, ndtri

from migropt.control.problem import Decision, Problem
from migropt.criteria.conditions import Condition
from migropt.data.inputs import Array
from migropt.models.condensed import Condensed, Window
from migropt.models.trajectory import Trajectory
from migropt.planning.rolling import Decide, Plan, Step, condense, refuse_ceiling
from migropt.planning.worlds import Worlds
from migropt.solvers.search import decide_by_batch

_OWN_DRAWS = 256  # and each one's mirror image
_ROUNDS, _SETTLED = 8, 1e-3  # a margin depends a little on the rate that it leads to


@dataclass(frozen=True)
class Caution:
    """For one period: each target's margin [1, formula] on the outlook, and its multiple."""

    margins: list[Array]
    multiples: list[float]

    def aim(self, problem: Problem, period: int) -> Problem:
        return _aiming(problem, period, self.margins)


def plan_on_outlook(problem: Problem, batch: bool) -> tuple[Plan, list[Caution]]:
    """What a cautious planner does if no surprise comes. It stops where no rates will do."""
    years = problem.periods * problem.system.period
    worlds = Worlds(problem, condense(problem), np.zeros((years + 1, 2, 1)))
    cautions: list[Caution] = []

    def decide(_: Problem, window: Window) -> Decision:
        caution = cautions[-1] if cautions else Caution(_no_margins(problem), [])
        for _round in range(_ROUNDS):
            aimed = caution.margins
            decision = _decide_one(_aiming(problem, window.first_period, aimed), window, batch)
            caution = _caution(worlds, window, decision.rates)
            pairs = zip(aimed, caution.margins, _targets(problem), strict=True)
            if all(np.allclose(a, b, rtol=_SETTLED, atol=1e-10 * c.scale) for a, b, c in pairs):
                break
        cautions.append(caution)
        return _decide_one(_aiming(problem, window.first_period, caution.margins), window, batch)

    steps: list[Step] = []
    for step in worlds.steps(decide):
        steps.append(step)
        if not step.decision.found:
            break
        refuse_ceiling(problem, step.applied, problem.system.span(len(steps)))
    return Plan(problem, tuple(steps)), cautions


def plan_draws(
    problem: Problem, deviations: Array, batch: bool, cautions: list[Caution] | None = None
) -> tuple[Array, Array]:
    """Rates [period, band, draw], and where [period, draw] they meet what was aimed at.

    Elsewhere they come as close as the limits allow.
    """
    count, outlook = deviations.shape[-1], condense(problem)
    rates = np.zeros((problem.periods, len(problem.shares), count))
    found, sure = np.zeros((problem.periods, count), bool), np.zeros(count, bool)
    replan = partial(_replan, problem, outlook, cautions)
    if batch:
        rates, found, sure = replan(deviations, partial(decide_by_batch, polish=True))
    for draw in np.flatnonzero(~sure):
        from migropt.solvers.nonlinear import decide_by_ipopt

        rates[..., [draw]], found[:, [draw]], _ = replan(deviations[..., [draw]], decide_by_ipopt)
    refuse_ceiling(problem, rates, "some draws")
    return rates, found


def _replan(
    problem: Problem,
    outlook: Condensed,
    cautions: list[Caution] | None,
    deviations: Array,
    decide: Decide,
) -> tuple[Array, Array, Array]:
    worlds = Worlds(problem, outlook, deviations)

    def cautiously(_: Problem, window: Window) -> Decision:
        assert cautions
        caution = cautions[window.first_period - 1]
        usual = [margin.repeat(window.runs, axis=0) for margin in caution.margins]
        rates = decide(_aiming(problem, window.first_period, usual), window).rates
        outlooks = _outlooks(worlds, window, rates)
        margins = [
            o.margin(multiple) for o, multiple in zip(outlooks, caution.multiples, strict=True)
        ]
        return decide(_aiming(problem, window.first_period, margins), window)

    applied, found, sure = [], [], np.ones(deviations.shape[-1], bool)
    for step in worlds.steps(cautiously if cautions else decide):
        applied.append(step.applied)
        found.append(np.atleast_1d(step.decision.found))
        sure &= step.decision.closest
    return np.concatenate(applied), np.array(found), sure


def _decide_one(problem: Problem, window: Window, batch: bool) -> Decision:
    if batch and (decision := decide_by_batch(problem, window, polish=True)).closest:
        return decision
    from migropt.solvers.nonlinear import decide_by_ipopt

    return decide_by_ipopt(problem, window)


def _targets(problem: Problem) -> list[Condition]:
    return [condition for condition in problem.conditions if condition.is_target]


def _no_margins(problem: Problem) -> list[Array]:
    return [np.zeros((1, len(target.formulas))) for target in _targets(problem)]


def _aiming(problem: Problem, period: int, margins: list[Array]) -> Problem:
    for target, margin in zip(_targets(problem), margins, strict=True):
        problem = problem.replacing(target, replace(target, margin=margin, margin_in=period))
    return problem


def _values(target: Condition, path: Trajectory) -> Array:
    """[run, formula] in the first period, signed so that more is safer."""
    return target.sense * target.readings(path)[1][:, 0].T


@dataclass(frozen=True)
class _Outlook:
    """A target in the coming period: [run, formula]."""

    forecast: Array
    expected: Array
    sensitivity: Array

    def margin(self, multiple: float) -> Array:
        return self.forecast - self.expected + multiple * self.sensitivity


def _outlooks(worlds: Worlds, window: Window, rates: Array) -> list[_Outlook]:
    spread = worlds.process.standard_deviations(worlds.now, window.years)
    paths = [
        worlds.imagine(rates, (spread * which)[..., None]) for which in ((0, 0), (1, 0), (0, 1))
    ]
    forecast, found = window.next(1).run(rates[:1]), []
    for target in _targets(worlds.problem):
        expected, *moved = (_values(target, path) for path in paths)
        sensitivity = np.hypot(*(values - expected for values in moved))
        found.append(_Outlook(_values(target, forecast), expected, sensitivity))
    return found


def _caution(worlds: Worlds, window: Window, rates: Array) -> Caution:
    """For a single world."""
    problem, process = worlds.problem, worlds.process
    assert problem.confidence
    stream = np.random.default_rng([process.seed, window.first_period, 1])  # no draw's
    noise = stream.standard_normal((window.years, 2, _OWN_DRAWS))
    noise = np.concatenate([noise, -noise], axis=-1)
    drawn = worlds.imagine(rates, process.deviations(noise, worlds.now))
    margins, multiples = [], []
    for target, outlook in zip(_targets(problem), _outlooks(worlds, window, rates), strict=True):
        levels = target.sense * target.part_levels(window.first_period, 1)[:, 0, 0]
        unit = np.maximum(outlook.sensitivity[0], 1e-12 * target.scale)
        losses = (outlook.expected - _values(target, drawn)) / unit
        room = (outlook.expected[0] - levels) / unit
        multiples.append(_multiple(losses, room, noise, problem.confidence))
        margins.append(outlook.margin(multiples[-1]))
    return Caution(margins, multiples)


def _multiple(losses: Array, room: Array, noise: Array, confidence: float) -> float:
    """The quantile of the worst of a period's losses [draw, formula], given each one's room.

    A loss is nearly linear in the noise, and the quantile of its linear part is known exactly. So
    the draws have only the rest to tell, and few of them are needed.
    """
    if np.isnan(room).all():  # the target does not apply yet
        return 0.0
    tightest = np.nanargmin(room)
    worst = np.nanmax(losses - (room - room[tightest]), axis=1)
    causes = noise.reshape(-1, len(losses)).T
    slopes = np.linalg.lstsq(causes, losses[:, tightest], rcond=None)[0]
    near = ndtri(confidence) + np.linspace(-0.15, 0.15, 7)  # single order statistics are rough
    beyond = np.quantile(worst, ndtr(near)) - np.quantile(causes @ slopes, ndtr(near))
    return float(ndtri(confidence) * np.linalg.norm(slopes) + beyond.mean())
