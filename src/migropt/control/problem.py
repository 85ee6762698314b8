"""A planning problem, and how candidate rates for one of its windows are judged."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from migropt.criteria.catalogue import AT_MOST
from migropt.criteria.conditions import Condition
from migropt.criteria.criterion import LEAST_IMMIGRATION, Criterion
from migropt.data.inputs import Array
from migropt.models.condensed import Window
from migropt.models.draws import Process
from migropt.models.economy import Quantity, with_runs
from migropt.models.simulation import System
from migropt.solvers.budget import spend

RATE_CEILING = 100.0  # per cent a year; no search looks further
PEOPLE_CEILING = 10_000.0  # the same for steady numbers, in per cent of the starting population
FAILING = -1e150  # any merit below this belongs to rates that fail a condition
SNAP = 1e-7  # a rate this near a bound is that bound

Constraint = Callable[[Any], Any]  # from a period of the Pyomo program to a relation, or None

_NEGLIGIBLE = 1e-8  # a period that weighs less than this cannot determine its own free rate
_FAINT = 1e-3  # and below this its rate is found less exactly, so it is planned again


@dataclass(frozen=True)
class Planner:
    name: str
    horizon: int  # periods in a window; for foresight, those that it looks past the run
    past_end: bool = True  # whether its windows may reach beyond the run

    @property
    def single_rate(self) -> bool:
        return self.name in ("receding-constant", "myopic", "constant")

    def reach(self, periods: int) -> int:
        """The last period that a run of this length looks at."""
        if not self.past_end:
            return periods
        return periods + self.horizon - (self.name != "foresight")


@dataclass(frozen=True)
class Problem:
    """Maximise a criterion under conditions. In a batch, numbers may be arrays over runs."""

    system: System
    periods: int
    planner: Planner
    criterion: Criterion
    conditions: tuple[Condition, ...] = ()
    shares: Array = field(default_factory=lambda: np.array([[0.0, 1.0]]))  # [band, low and high]
    constraints: tuple[Constraint, ...] = ()
    process: Process | None = None  # of surprises in fertility and mortality
    confidence: float | None = None  # the probability with which each target must hold

    @property
    def one_dimensional(self) -> bool:
        """Whether each window is a choice of one number, which a search can make."""
        return self.planner.single_rate and len(self.shares) == 1 and not self.constraints

    @property
    def ceiling(self) -> float:
        return PEOPLE_CEILING if self.system.by_people else RATE_CEILING

    @property
    def bounds(self) -> tuple[Quantity, Quantity]:
        """Those limits that bound the decision itself."""
        levels = {c.name: c.level for c in self.conditions if not c.is_target}
        if not self.system.by_people:
            return levels.get("min-rate", 0.0), levels.get("max-rate", RATE_CEILING)
        most = 100 * levels.get("max-people", np.inf) / self.system.base("population")
        return 0.0, np.minimum(most, PEOPLE_CEILING)

    @property
    def middle_mix(self) -> Array:
        """Shares [band] that lie within their bounds."""
        low, high = self.shares.T
        room = high - low
        return low + (1 - low.sum()) * room / (room.sum() or 1)

    def window_after(self, done: int) -> tuple[int, int]:
        """How many periods the next window spans, and how many of them are then applied."""
        planner = self.planner
        left = planner.reach(self.periods) - done
        if planner.name == "constant":  # past its own run, it chooses another steady level
            span = min(planner.horizon - done % planner.horizon, left)
            return span, span
        if planner.single_rate:
            return min(planner.horizon, left), 1
        foresight = planner.name == "foresight"
        span = left if foresight else min(planner.horizon, left)
        weights = self.criterion.discounts(span)
        applied = min(int((weights >= _FAINT).sum()), self.periods - done) if foresight else 1
        return int((weights >= _NEGLIGIBLE).sum()), applied

    def for_runs(self, runs: Any) -> "Problem":
        """For some of a batch's runs. The system is left whole: a window has its own economy."""
        terms = tuple(with_runs(term, runs) for term in self.criterion.terms)
        conditions = tuple(with_runs(condition, runs) for condition in self.conditions)
        return replace(
            self, criterion=with_runs(self.criterion, runs, terms=terms), conditions=conditions
        )

    def replacing(self, condition: Condition, *others: Condition) -> "Problem":
        """With other conditions, or none, in the place of one."""
        swapped = (new for c in self.conditions for new in (others if c is condition else [c]))
        return replace(self, conditions=tuple(swapped))

    def for_least_immigration(self) -> "Problem":
        return replace(self, criterion=LEAST_IMMIGRATION)

    def without_penalties(self, period: int) -> "Problem | None":
        """Where all terms are penalties, every plan that pays none ties: ask for the least one."""
        terms = self.criterion.terms
        if any(term.above is None for term in terms):
            return None
        share = (
            (1.0,) if self.criterion.discount else (*[1.0] * period, np.nan)
        )  # `period` alone counts
        unpaid = tuple(
            Condition(t.name, (t.formula,), AT_MOST, t.above, "", t.name, share) for t in terms
        )
        return replace(self, criterion=LEAST_IMMIGRATION, conditions=self.conditions + unpaid)

    def snap(self, rates: Array) -> Array:
        """Rates [period, band, run] without the last traces of a search that ended on a bound."""
        rates = np.where(rates < SNAP, 0, rates)
        total = rates.sum(axis=1, keepdims=True)
        for bound in self.bounds:
            near = (np.abs(total - bound) < SNAP) & (total > 0)
            rates = np.where(near, rates / np.where(near, total, 1) * bound, rates)
        return rates


@dataclass(frozen=True)
class Price:
    """The gain in a window's criterion per unit by which a binding condition's level rises."""

    condition: Condition
    period: int | None  # a target is priced period by period, a limit for the window as a whole
    value: float


@dataclass(frozen=True)
class Decision:
    """A window's rates [period, band, run]. In a batch, the flags have a value per run."""

    rates: Array
    found: Any = True  # they are the best rates that meet the conditions
    prices: tuple[Price, ...] = ()
    iterations: int = 0
    closest: Any = True  # they are the best, or else the nearest, for certain


class Judge:
    """Ranks candidate rates for a window: limits first, then targets, then the criterion.

    It works in two steps, so that a search can interpolate between them: `observe` gives the smooth
    formulas as readings [formula, period, trial, run], and `merit` adds the kinks.
    """

    def __init__(self, problem: Problem, window: Window) -> None:
        self.window, self._terms = window, problem.criterion.terms
        self._mix = problem.middle_mix[:, None, None]
        discounts = problem.criterion.discounts(window.periods)
        self._weights = [discounts * term.weight for term in self._terms]
        self._formulas = [term.formula for term in self._terms]
        self._rows = []
        for condition in problem.conditions:
            levels = condition.part_levels(window.first_period, window.periods)[:, :, None]
            levels = np.where(np.isnan(levels), -condition.sense * np.inf, levels)
            rows = slice(len(self._formulas), len(self._formulas) + len(condition.formulas))
            self._rows.append((condition, rows, levels))
            self._formulas += condition.formulas

    @property
    def has_conditions(self) -> bool:
        return bool(self._rows)

    def spread(self, rates: Array) -> Array:
        """One rate [trial, run] as rates [period, band, trial, run]."""
        by_band = self._mix * rates
        return np.broadcast_to(by_band, (self.window.periods, *by_band.shape))

    def observe(self, rates: Array) -> Array:
        """Readings for rates [period, band, trial, run]."""
        spend(0.2 + len(rates) * self.window.years / 60)
        path = self.window.run(rates)
        readings = np.empty((len(self._formulas), len(rates), *rates.shape[2:-1], self.window.runs))
        for reading, formula in zip(readings, self._formulas, strict=True):
            reading[:] = formula(path)
        return readings

    def value(self, readings: Array) -> Array:
        """The criterion [trial, run]."""
        total = np.zeros(readings.shape[2:])
        for term, weight, reading in zip(self._terms, self._weights, readings, strict=False):
            total += np.einsum("pr,ptr->tr", weight, term.amount(reading))
        return total

    def shortfalls(self, readings: Array) -> Array:
        """The worst shortfall [limits and targets, trial, run]; zero if there is none."""
        worst = np.zeros((2, *readings.shape[2:]))
        for condition, rows, levels in self._rows:
            gaps = (condition.sense * (levels - readings[rows])).max(axis=(0, 1)) / condition.scale
            kind = worst[int(condition.is_target)]
            np.maximum(kind, gaps, out=kind)
        return worst

    def merit(self, readings: Array, tolerance: float = 1e-12) -> Array:
        """One number [trial, run] to maximise. Any failure lies far below every criterion value."""
        merit = self.value(readings)
        if self._rows:
            limits, targets = self.shortfalls(readings)
            merit = np.where(targets > tolerance, -1e200 * np.log1p(targets), merit)
            merit = np.where(limits > tolerance, -1e250 * np.log1p(limits), merit)
        return merit


def peaks(merit: Array) -> Any:
    """Where a grid of merits [point, ...] has a local maximum; on a plateau, its first point."""
    edge = np.full_like(merit[:1], -np.inf)
    return (merit > np.concatenate([edge, merit[:-1]])) & (
        merit >= np.concatenate([merit[1:], edge])
    )
