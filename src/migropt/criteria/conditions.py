"""A condition keeps formulas on one side of a level. Targets and limits are both conditions."""

from dataclasses import dataclass, replace

import numpy as np

from migropt.criteria.catalogue import AT_LEAST, side, subject
from migropt.criteria.limits import AgeGroups, Limit
from migropt.data.inputs import Array
from migropt.models.indicators import Formula
from migropt.models.periods import Periods
from migropt.models.quantities import Quantity
from migropt.models.trajectory import Trajectory
from migropt.tolerances import TIGHT
from migropt.units import exactly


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
    limit: Limit | None = None  # if it is one

    @classmethod
    def of_limit(cls, limit: Limit, level: Quantity, groups: AgeGroups) -> "Condition":
        formulas = limit.parts(groups) if limit.parts else {"": limit.formula}
        return cls(
            limit.name,
            tuple(filter(None, formulas.values())),
            limit.sense,
            level,
            limit.unit,
            parts=tuple(formulas),
            every_year=limit.every_year,
            limit=limit,
        )

    @property
    def is_target(self) -> bool:
        return bool(self.column)

    def bounds(self, control: str) -> bool:
        """Whether it is a limit on the decision itself, which is a "rate" or a "number"."""
        return bool(self.limit and self.limit.bounds == control)

    @property
    def caps_the_rate(self) -> bool:
        return bool(self.limit and self.limit.caps_the_rate)

    @property
    def subject(self) -> str:
        """The figure that a target holds, as a sentence calls it."""
        return subject(self.column)

    @property
    def title(self) -> str:
        """The condition itself, as a sentence calls it."""
        if not self.is_target:
            return f"the {self.limit.at(float(self.level)) if self.limit else self.name}"
        kind = side(self.sense) if self.name.endswith(f" {side(self.sense)}") else "target"
        return f"the {kind} for {self.subject}"

    def loosened_to(self, level: float) -> str:
        """As advice: 'let the population fall to 50 million'."""
        if not self.is_target:
            return self.limit.loosened_to(level) if self.limit else f"set {self.name} to {level:g}"
        verb = "fall to" if self.sense == AT_LEAST else "reach"
        if self.sense * (level - float(self.start)) > 0:  # it is still beyond today's
            return f"aim for {exactly(level, self.unit)} as {self.subject}"
        return f"let {self.subject} {verb} {exactly(level, self.unit)}"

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
