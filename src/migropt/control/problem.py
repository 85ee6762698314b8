"""The control problem as data. docs/problem.md has it as mathematics.

maximise    the criterion              `criterion`
over        a decision for each period `system.control`, in the windows that `planner` sees
subject to  population and capital     `system`
            targets and limits         `conditions`, `shares` and `constraints`
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from migropt.control.planners import Horizon, Planner
from migropt.criteria.aims import Aim
from migropt.criteria.catalogue import AT_MOST
from migropt.criteria.conditions import Condition
from migropt.criteria.criterion import LEAST_IMMIGRATION, Criterion
from migropt.data.inputs import Array
from migropt.models.draws import Process
from migropt.models.periods import Calendar, Periods
from migropt.models.quantities import Quantity, with_runs
from migropt.models.simulation import System
from migropt.models.trajectory import Trajectory
from migropt.models.window import Window
from migropt.tolerances import CONFIRMED, SNAP

Constraint = Callable[[Any], Any]  # from a period of a Pyomo model to a relation, or None


@dataclass(frozen=True)
class Problem:
    """With several `runs` it is a batch, whose numbers may be arrays with a value for each."""

    system: System
    planner: Planner
    criterion: Criterion
    conditions: tuple[Condition, ...] = ()
    shares: Array = field(default_factory=lambda: np.array([[0.0, 1.0]]))  # [band, low and high]
    constraints: tuple[Constraint, ...] = ()
    process: Process | None = None  # from which fertility and mortality are drawn
    confidence: float | None = None  # the probability with which each target must hold
    runs: int = 1
    second_planner: Planner | None = None  # it takes over if `planner` finds no plan

    @property
    def aim(self) -> Aim:
        return self.criterion.aim

    @property
    def calendar(self) -> Calendar:
        return self.system.calendar

    @property
    def periods(self) -> Periods:
        """Those that are to be planned."""
        return self.calendar.between(0, self.planner.years)

    @property
    def targets(self) -> list[Condition]:
        return [condition for condition in self.conditions if condition.is_target]

    @property
    def limits(self) -> list[Condition]:
        return [condition for condition in self.conditions if not condition.is_target]

    @property
    def one_dimensional(self) -> bool:
        """Whether each window is a choice of one number, which a search can make."""
        return self.planner.one_rate and len(self.shares) == 1 and not self.constraints

    @property
    def middle_mix(self) -> Array:
        """Shares [band] that lie within their bounds."""
        low, high = self.shares.T
        room = high - low
        return low + (1 - low.sum()) * room / (room.sum() or 1)

    @property
    def measures(self) -> set[str]:
        """What its criterion and conditions read: head counts, capital and output."""
        nobody = np.zeros((1, len(self.shares), 1))
        path = self.system.window(self.periods.head(1), self.runs).run(nobody)
        for term in self.criterion.terms:
            term.formula(path)
        for condition in self.conditions:
            condition.values(path)
        return {name for name, _ in (*path.known, *path.yearly.known)}

    def horizon(self, now: int) -> Horizon:
        """What the planner looks at, so many years into the run.

        The run's end shows in a window only where something must hold then.
        """
        in_last = now + self.calendar.period > self.calendar.years
        cut = any(c.is_target or c.last_year < np.inf or in_last for c in self.conditions)
        return self.planner.look(now, self.criterion, cut)

    def first_window(self) -> Window:
        periods, moves, _ = self.horizon(0)
        return self.system.window(periods, self.runs).over(periods, moves)

    def bounds(self, window: Window) -> tuple[Quantity, Quantity]:
        """The lowest and the highest decision, from those limits that bound it directly."""
        control = self.system.control
        low, high = 0.0, control.ceiling
        for limit in (c for c in self.conditions if c.bounds(control.noun)):
            level = limit.level
            if limit.unit == "people":
                level = 100 * level / window.start.base("population")
            low, high = (low, np.minimum(high, level)) if limit.sense == AT_MOST else (level, high)
        return low, high

    def at_ceiling(self, rates: Array) -> Array:
        """For each run, whether only the end of the search stopped its rates from rising."""
        control = self.system.control
        capped = control.follows_population and any(c.caps_the_rate for c in self.conditions)
        return (rates.sum(axis=1) > control.ceiling * (1 - SNAP * 10)).any(axis=0) & (not capped)

    def unmet(self, path: Trajectory) -> Array:
        """Where [condition, period, run] a path does not meet the conditions."""
        failing = [~(c.shortfall(path) <= CONFIRMED) for c in self.conditions]
        return np.reshape(failing, (len(failing), *path.rate.shape)).astype(bool)

    def for_runs(self, runs: Any) -> "Problem":
        """For some of a batch's runs. The system is left whole: a window has its own economy."""
        terms = tuple(with_runs(term, runs) for term in self.criterion.terms)
        return replace(
            self,
            criterion=with_runs(self.criterion, runs, terms=terms),
            conditions=tuple(with_runs(condition, runs) for condition in self.conditions),
            runs=np.size(runs),
        )

    def alone(self, run: int) -> "Problem":
        """One run of a batch, with plain numbers."""
        one, system = self.for_runs(run), self.system
        if any(map(np.ndim, vars(system.economy).values())):
            system = replace(system, economy=with_runs(system.economy, run))
        return replace(one, system=system, criterion=one.criterion.plus(()))

    def replacing(self, condition: Condition, *others: Condition) -> "Problem":
        """With other conditions, or none, in the place of one."""
        swapped = (new for c in self.conditions for new in (others if c is condition else [c]))
        return replace(self, conditions=tuple(swapped))

    def for_least_immigration(self) -> "Problem":
        return replace(self, criterion=LEAST_IMMIGRATION)

    def without_penalties(self, window: Window) -> "Problem | None":
        """Where all terms are penalties, every plan that pays none ties: ask for the least one."""
        terms = self.criterion.terms
        if any(term.above is None for term in terms):
            return None
        last = np.inf if self.criterion.discount else window.periods.edges[1]
        unpaid = tuple(
            Condition(t.name, (t.formula,), AT_MOST, t.above, "", t.name, last_year=last)
            for t in terms
        )
        return replace(self, criterion=LEAST_IMMIGRATION, conditions=self.conditions + unpaid)

    def snap(self, window: Window, rates: Array) -> Array:
        """Rates [period, band, run] without the last traces of a search that ended on a bound."""
        rates = np.where(rates < SNAP, 0, rates)
        total = rates.sum(axis=1, keepdims=True)
        for bound in self.bounds(window):
            near = (np.abs(total - bound) < SNAP) & (total > 0)
            rates = np.where(near, rates / np.where(near, total, 1) * bound, rates)
        return rates
