"""Planners: how far each looks, which periods share a decision, and how much it then applies.

Each has its own words. Importing this loads no model, so that help can list them.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from migropt.tolerances import FAINT_WEIGHT, NEGLIGIBLE_WEIGHT
from migropt.units import counted, periods_in

if TYPE_CHECKING:
    from migropt.criteria.aims import AimWords
    from migropt.criteria.criterion import Criterion
    from migropt.models.periods import Calendar, Periods

PLANNERS: dict[str, type[Planner]] = {}


class Horizon(NamedTuple):
    periods: Periods
    moves: tuple[int, ...]  # [period]: the number of the decision that each period takes
    applied: int  # periods, before the planner looks again


@dataclass(frozen=True)
class Planner(ABC):
    """Years are counted from the start of the run. A subclass with a `name` joins `PLANNERS`."""

    name: ClassVar[str]
    summary: ClassVar[str]  # for a list of choices
    one_rate: ClassVar[bool] = True  # in each window
    looks_ahead: ClassVar[bool] = True  # beyond the period that it decides
    has_horizon: ClassVar[bool] = False  # whether --horizon is its to use
    takes_lookahead: ClassVar[bool] = False
    sees_whole_run: ClassVar[bool] = False
    # Ipopt crawls over periods that weigh less. They lie far beyond those that are applied, so
    # that this much weight on them moves those by less than the solvers' agreement.
    least_weight: ClassVar[float] = 0.0

    calendar: Calendar
    years: int  # that are to be planned
    horizon: int = 1  # periods
    lookahead: int = 0  # periods after the horizon or, for foresight, after the planned years
    past_end: bool = True  # whether its windows may reach beyond the planned years

    def __init_subclass__(cls) -> None:
        if "name" in vars(cls):
            PLANNERS[cls.name] = cls

    @property
    @abstractmethod
    def looking(self) -> str:
        """How it plans, as a sentence may begin."""

    @property
    @abstractmethod
    def label(self) -> str:
        """The same for a table or a chart."""

    @abstractmethod
    def method(self, aim: AimWords) -> str:
        """A sentence on how it decides."""

    @abstractmethod
    def end(self, now: int) -> int:
        """Of the window that begins now."""

    @property
    def reach(self) -> int:
        """The last year that it ever looks at."""
        return self.end(self.calendar.between(0, self.years).edges[-2])

    def look(self, now: int, criterion: Criterion, cut: bool) -> Horizon:
        """`cut` says whether the run's end parts a period in this window."""
        periods = self.calendar.between(now, self.end(now), cut)
        return Horizon(periods, (0,) * len(periods), 1)


class _WithAHorizon(Planner):
    @property
    def years_ahead(self) -> str:
        return counted((self.horizon + self.lookahead) * self.calendar.period, "year")

    @property
    def looking(self) -> str:
        return f"looking {self.years_ahead} ahead"

    @property
    def label(self) -> str:
        return f"{self.years_ahead} ahead"

    def end(self, now: int) -> int:
        end = now + (self.horizon + self.lookahead) * self.calendar.period
        return end if self.past_end else min(end, self.years)


class Myopic(_WithAHorizon):
    name, summary, looks_ahead = "myopic", "one period at a time", False

    def method(self, aim: AimWords) -> str:
        return f"Each {self.calendar.period_word} {aim.period}."

    def end(self, now: int) -> int:
        return self.calendar.following(now, 1).last


class RecedingConstant(_WithAHorizon):
    name, summary, has_horizon = "receding-constant", "looking ahead at one rate", True

    def method(self, aim: AimWords) -> str:
        return (
            f"Each {self.calendar.period_word} takes {aim.level} if it were kept for the next "
            f"{self.years_ahead}."
        )


class Receding(_WithAHorizon):
    name, summary = "receding", "looking ahead at varying rates"
    one_rate, has_horizon, takes_lookahead, least_weight = False, True, True, 1e-5

    @property
    def looking(self) -> str:
        return f"looking {self.years_ahead} ahead with a rate for each {self.calendar.period_word}"

    @property
    def label(self) -> str:
        return f"{self.years_ahead} ahead, varying"

    def method(self, aim: AimWords) -> str:
        word, tail = self.calendar.period_word, self.lookahead * self.calendar.period
        steady = f", the last {tail} of them at one rate" if tail else ""
        return (
            f"Each {word} finds the plan {aim.plan} over the next {self.years_ahead}{steady}, "
            f"and carries out its first {word}."
        )

    def look(self, now: int, criterion: Criterion, cut: bool) -> Horizon:
        periods = _that_count(self.calendar.between(now, self.end(now), cut), criterion)
        # Free rates would exploit the window's end. The look-ahead is a tail at one rate.
        free = int((periods.offsets[:-1] < self.horizon * self.calendar.period).sum())
        return Horizon(periods, tuple(min(move, free) for move in range(len(periods))), 1)


class Foresight(Planner):
    name, summary = "foresight", "all years at once"
    one_rate, sees_whole_run, takes_lookahead, least_weight = False, True, True, 1e-6
    looking, label = "planning all years at once", "All years at once"

    def method(self, aim: AimWords) -> str:
        last = self.calendar.year + self.reach
        return f"This is the plan {aim.plan} that was found, planning all years to {last} at once."

    def end(self, now: int) -> int:
        period = self.calendar.period
        return (
            (periods_in(self.years, period) + self.lookahead) * period
            if self.lookahead
            else self.years
        )

    def look(self, now: int, criterion: Criterion, cut: bool) -> Horizon:
        periods = _that_count(self.calendar.between(now, self.end(now)), criterion)
        clear = (criterion.discounts(periods)[:, 0] >= FAINT_WEIGHT) & (periods.ends <= self.years)
        return Horizon(periods, tuple(range(len(periods))), int(clear.sum()))


class Constant(Planner):
    name, summary, sees_whole_run = "constant", "steady in all years", True
    looking, label = "keeping immigration steady", "Steady"

    def method(self, aim: AimWords) -> str:
        return f"This is {aim.level} if it were kept in all years."

    def end(self, now: int) -> int:
        """Past its own run, it chooses another steady level for about as long."""
        run, period = self.calendar.years, self.calendar.period
        return run if now < run else min(periods_in(now + run, period) * period, self.years)

    def look(self, now: int, criterion: Criterion, cut: bool) -> Horizon:
        periods = self.calendar.between(now, self.end(now))
        return Horizon(periods, (0,) * len(periods), len(periods))

    @property
    def reach(self) -> int:
        return self.years


def _that_count(periods: Periods, criterion: Criterion) -> Periods:
    return periods.head(int((criterion.discounts(periods) >= NEGLIGIBLE_WEIGHT).sum()))


COMPARED = (Myopic.name, RecedingConstant.name, Receding.name, Foresight.name)  # by default
