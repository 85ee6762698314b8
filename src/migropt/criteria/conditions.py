"""A condition keeps formulas on one side of a level. Targets and limits are both conditions."""

from dataclasses import dataclass, replace

import numpy as np

from migropt.data.inputs import Array
from migropt.models.economy import Quantity
from migropt.models.indicators import Formula
from migropt.models.path import Path

# Shortfalls are fractions of the level, or of one if the level is smaller.
MET = 1e-8  # a planner takes a condition as met within this
CONFIRMED = 1e-7  # and the final simulation must agree within this


@dataclass(frozen=True)
class Condition:
    """`share` [period] is how far the way from `start` to `level` must be gone; NaN is exempt.

    Its last entry holds for all later periods. In a batch, `level` has a value per run.
    """

    name: str
    formulas: tuple[Formula, ...]
    sense: int
    level: Quantity
    unit: str
    column: str = ""  # the indicator that a target holds; empty for a limit
    share: tuple[float, ...] = (1.0,)
    start: Quantity = 0.0

    @property
    def is_target(self) -> bool:
        return bool(self.column)

    @property
    def scale(self) -> Quantity:
        return np.maximum(np.abs(self.level), 1)

    def shares(self, first: int, count: int) -> Array:
        """`share` for so many periods from the period numbered `first`."""
        return np.take(self.share, np.arange(first - 1, first - 1 + count), mode="clip")

    def levels(self, first: int, count: int) -> Array:
        """[period, run]."""
        return self.level + (self.shares(first, count)[:, None] - 1) * (self.level - self.start)

    def worst(self, path: Path) -> Array:
        """The value [period, run] of whichever formula is furthest on the wrong side."""
        return self.sense * np.min(
            [self.sense * formula(path) for formula in self.formulas], axis=0
        )

    def shortfall(self, path: Path) -> Array:
        """By how much a path [period, run] fails; zero or less where it does not."""
        levels = self.levels(path.start.elapsed // path.years + 1, len(path.rate))
        return np.nan_to_num(self.sense * (levels - self.worst(path)) / self.scale, nan=-1.0)

    def until(self, periods: int) -> "Condition":
        """Applying in so many periods, and no later."""
        return replace(self, share=(*self.shares(1, periods), np.nan))

    def is_tight(self, path: Path) -> Array:
        """Where a path [period, run] is on the level."""
        return self.shortfall(path) > -10 * CONFIRMED
