"""A condition keeps formulas on one side of a level. Targets and limits are both conditions."""

from dataclasses import dataclass, replace

import numpy as np

from migropt.criteria.catalogue import side, subject
from migropt.data.inputs import Array
from migropt.models.economy import Quantity
from migropt.models.indicators import Formula
from migropt.models.trajectory import Period, Trajectory

# Shortfalls are fractions of the level, or of one if the level is smaller.
MET = 1e-8  # a planner takes a condition as met within this
CONFIRMED = 1e-7  # and the final simulation must agree within this


@dataclass(frozen=True)
class _InYear:
    """Equal ones compare equal, so that programs built on them can be reused."""

    formula: Formula
    year: int

    def __call__(self, period: Period) -> Quantity:
        return period.in_year(self.year, self.formula)


@dataclass(frozen=True)
class Condition:
    """`share` [period] is how far the way from `start` to `level` must be gone; NaN is exempt.

    Its last entry holds for all later periods. In a batch, `level` has a value per run. With
    several `steps`, there is a formula for each year of a period, and a share for each year.
    """

    name: str
    formulas: tuple[Formula, ...]
    sense: int
    level: Quantity
    unit: str
    column: str = ""  # the indicator that a target holds; empty for a limit
    share: tuple[float, ...] = (1.0,)
    start: Quantity = 0.0
    steps: int = 1
    margin: Array | None = None  # [run, formula]: how much further a cautious planner aims
    margin_in: int = 0  # the period that it is for

    @property
    def is_target(self) -> bool:
        return bool(self.column)

    @property
    def subject(self) -> str:
        """The figure that a target holds, as a sentence calls it."""
        return subject(self.column)

    @property
    def title(self) -> str:
        """The condition itself, as a sentence calls it."""
        if not self.is_target:
            return f"--{self.name}"
        kind = side(self.sense) if self.name.endswith(f" {side(self.sense)}") else "target"
        return f"the {kind} for {self.subject}"

    @property
    def scale(self) -> Quantity:
        return np.maximum(np.abs(self.level), 1)

    def _shares(self, first: int, count: int) -> Array:
        """[step, period], for so many periods from the period numbered `first`."""
        steps = np.arange((first - 1) * self.steps, (first - 1 + count) * self.steps)
        return np.take(self.share, steps, mode="clip").reshape(count, self.steps).T

    def shares(self, first: int, count: int) -> Array:
        """At the periods' ends."""
        return self._shares(first, count)[-1]

    def part_levels(self, first: int, count: int) -> Array:
        """[formula, period, run]."""
        levels = self.level + (self._shares(first, count)[..., None] - 1) * (
            self.level - self.start
        )
        if self.margin is not None:
            applies = np.arange(first, first + count)[:, None] == self.margin_in
            levels = levels + self.sense * applies * self.margin.T[:, None]
        return np.broadcast_to(levels, (len(self.formulas), *levels.shape[1:]))

    def levels(self, first: int, count: int) -> Array:
        """[period, run], at the periods' ends."""
        return self.part_levels(first, count)[-1]

    def readings(self, path: Trajectory) -> tuple[Array, Array]:
        """The levels, and the formulas' values along a path: [formula, period, run]."""
        values = np.array([formula(path) for formula in self.formulas])
        return self.part_levels(path.start.elapsed // path.years + 1, values.shape[1]), values

    def worst(self, path: Trajectory) -> Array:
        """The value [period, run] of whichever formula is furthest on the wrong side."""
        return self.sense * (self.sense * self.readings(path)[1]).min(axis=0)

    def shortfall(self, path: Trajectory) -> Array:
        """By how much a path [period, run] fails; zero or less where it does not."""
        levels, values = self.readings(path)
        return np.nan_to_num(np.fmax.reduce(self.sense * (levels - values)) / self.scale, nan=-1.0)

    def until(self, periods: int) -> "Condition":
        """Applying in so many periods, and no later."""
        return replace(self, share=(*self._shares(1, periods).T.ravel(), np.nan))

    def in_every_year(self, years: int) -> "Condition":
        """Its one formula on each year of a period, with `share` now counted in years."""
        (formula,) = self.formulas
        return replace(self, formulas=tuple(_InYear(formula, y) for y in range(years)), steps=years)

    def is_tight(self, path: Trajectory) -> Array:
        """Where a path [period, run] is on the level."""
        return self.shortfall(path) > -10 * CONFIRMED
