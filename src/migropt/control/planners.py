"""Planners: how far each looks, which periods share a decision, and how much it then applies."""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from migropt.criteria.criterion import Criterion
from migropt.models.periods import Calendar, Periods
from migropt.tolerances import FAINT_WEIGHT, NEGLIGIBLE_WEIGHT


class Horizon(NamedTuple):
    periods: Periods
    moves: tuple[int, ...]  # [period]: the number of the decision that each period takes
    applied: int  # periods, before the planner looks again


@dataclass(frozen=True)
class Planner:
    """One rate for each window. Years are counted from the start of the run."""

    name: ClassVar[str]
    does: ClassVar[str]  # in words; {} is its horizon
    one_rate: ClassVar[bool] = True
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

    @property
    def description(self) -> str:
        """For a reader, in years."""
        return f"looks {self.horizon * self.calendar.period} years ahead, at one rate"

    def end(self, now: int) -> int:
        """Of the window that begins now."""
        end = now + (self.horizon + self.lookahead) * self.calendar.period
        return end if self.past_end else min(end, self.years)

    @property
    def reach(self) -> int:
        """The last year that it ever looks at."""
        return self.end(self.calendar.between(0, self.years).edges[-2])

    def look(self, now: int, criterion: Criterion, cut: bool) -> Horizon:
        """`cut` says whether the run's end parts a period in this window."""
        periods = self.calendar.between(now, self.end(now), cut)
        return Horizon(periods, (0,) * len(periods), 1)


class RecedingConstant(Planner):
    name, has_horizon = "receding-constant", True
    does = "picks one rate for the coming periods ({}), applies the first, and plans again"


class Myopic(Planner):
    name, does = "myopic", "plans one period at a time"

    @property
    def description(self) -> str:
        return f"looks {self.calendar.period} years ahead"

    def end(self, now: int) -> int:
        return self.calendar.following(now, 1).last


class Constant(Planner):
    name, does = "constant", "picks one rate or number for the whole run"
    sees_whole_run, description = True, "keeps one level for the whole run"

    def end(self, now: int) -> int:
        """Past its own run, it chooses another steady level for about as long."""
        run, period = self.calendar.years, self.calendar.period
        return run if now < run else min(-(-(now + run) // period) * period, self.years)

    def look(self, now: int, criterion: Criterion, cut: bool) -> Horizon:
        periods = self.calendar.between(now, self.end(now))
        return Horizon(periods, (0,) * len(periods), len(periods))

    @property
    def reach(self) -> int:
        return self.years


class Receding(Planner):
    name, one_rate, has_horizon, least_weight = "receding", False, True, 1e-5
    takes_lookahead = True
    does = "picks a rate for each coming period ({}), applies the first, and plans again"

    @property
    def description(self) -> str:
        free, tail = (count * self.calendar.period for count in (self.horizon, self.lookahead))
        return f"looks {free} years ahead, at free rates" + (
            f", and {tail} more at one" * bool(tail)
        )

    def look(self, now: int, criterion: Criterion, cut: bool) -> Horizon:
        periods = _that_count(self.calendar.between(now, self.end(now), cut), criterion)
        # Free rates would exploit the window's end. The look-ahead is a tail at one rate.
        free = int((periods.offsets[:-1] < self.horizon * self.calendar.period).sum())
        return Horizon(periods, tuple(min(move, free) for move in range(len(periods))), 1)


class Foresight(Planner):
    name, one_rate, sees_whole_run, least_weight = "foresight", False, True, 1e-6
    does, takes_lookahead = "plans the whole run at once", True
    description = "sees the whole run"

    def end(self, now: int) -> int:
        period = self.calendar.period
        return (
            (-(-self.years // period) + self.lookahead) * period if self.lookahead else self.years
        )

    def look(self, now: int, criterion: Criterion, cut: bool) -> Horizon:
        periods = _that_count(self.calendar.between(now, self.end(now)), criterion)
        clear = (criterion.discounts(periods)[:, 0] >= FAINT_WEIGHT) & (periods.ends <= self.years)
        return Horizon(periods, tuple(range(len(periods))), int(clear.sum()))


def _that_count(periods: Periods, criterion: Criterion) -> Periods:
    return periods.head(int((criterion.discounts(periods) >= NEGLIGIBLE_WEIGHT).sum()))


PLANNERS = {kind.name: kind for kind in (Myopic, RecedingConstant, Receding, Foresight, Constant)}
