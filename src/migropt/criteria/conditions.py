"""A condition keeps formulas on one side of a level. Targets and limits are both conditions."""

from dataclasses import dataclass, replace

import numpy as np

from migropt.criteria.catalogue import side, subject
from migropt.data.inputs import Array
from migropt.models.economy import Quantity
from migropt.models.indicators import Formula
from migropt.models.periods import Periods
from migropt.models.trajectory import Trajectory
from migropt.tolerances import TIGHT


@dataclass(frozen=True)
class Condition:
    """It is tested at the end of each step: a period, or with `every_year` a year.

    Years are counted from the start of the run. In a batch, `level` has a value per run.
    """

    name: str
    formulas: tuple[Formula, ...]
    sense: int
    level: Quantity
    unit: str
    column: str = ""  # the indicator that a target holds; empty for a limit
    parts: tuple[str, ...] = ("",)  # what tells its formulas apart
    every_year: bool = False
    first_year: int = 0  # it applies to the steps that end in these years
    last_year: float = np.inf
    start: Quantity = 0.0
    phase_in: int = 0  # the years that its level takes from `start`, after `first_year`
    margin: Array | None = None  # [run, step]: how much further a cautious planner aims
    margin_years: tuple[int, ...] = ()  # the ends of those steps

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

    def steps(self, periods: Periods) -> Periods:
        return periods.yearly if self.every_year else periods

    def applies(self, periods: Periods) -> Array:
        """[step]."""
        ends = self.steps(periods).ends
        return (self.first_year <= ends) & (ends <= self.last_year)

    def progress(self, periods: Periods) -> Array:
        """[step]: how much of the way from `start` to `level` must be gone."""
        passed = self.steps(periods).ends - self.first_year
        return np.minimum(passed / self.phase_in, 1) if self.phase_in else np.ones(len(passed))

    def levels(self, periods: Periods) -> Array:
        """[step, run]."""
        levels = self.level + (self.progress(periods)[:, None] - 1) * (self.level - self.start)
        if self.margin is not None:
            falls_in = self.steps(periods).ends[:, None] == self.margin_years
            levels = levels + self.sense * (falls_in @ self.margin.T)
        return levels

    def values(self, path: Trajectory) -> Array:
        """[formula, step, run]."""
        return np.array([f(path.yearly if self.every_year else path) for f in self.formulas])

    def gaps(self, path: Trajectory) -> Array:
        """By how much each value [formula, step, run] fails, in shares of the level."""
        gaps = self.sense * (self.levels(path.periods) - self.values(path)) / self.scale
        return np.where(self.applies(path.periods)[:, None], gaps, -np.inf)

    def shortfall(self, path: Trajectory) -> Array:
        """The worst gap [period, run]; zero or less where the condition is met."""
        worst = self.gaps(path).max(axis=0)
        return np.maximum.reduceat(worst, path.periods.offsets[:-1]) if self.every_year else worst

    def is_tight(self, path: Trajectory) -> Array:
        """Where a path [period, run] is on the level."""
        return self.shortfall(path) > -TIGHT

    def until(self, year: int) -> "Condition":
        return replace(self, last_year=min(year, self.last_year))
