"""Time. Years are counted from the start of the run, and periods need not be equally long."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from migropt.data.inputs import Array
from migropt.units import periods_in, years_span


@dataclass(frozen=True)
class Periods:
    """Successive periods, by the years between which they lie: (0, 10, 20) is two decades."""

    edges: tuple[int, ...]

    def __len__(self) -> int:
        return len(self.edges) - 1

    @property
    def first(self) -> int:
        return self.edges[0]

    @property
    def last(self) -> int:
        return self.edges[-1]

    @property
    def years(self) -> int:
        return self.last - self.first

    @cached_property
    def offsets(self) -> Array:
        """The edges, counted from the first."""
        return np.array(self.edges) - self.first

    @property
    def ends(self) -> Array:
        return self.offsets[1:] + self.first

    @cached_property
    def lengths(self) -> Array:
        return np.diff(self.offsets)

    @cached_property
    def common_length(self) -> int | None:
        return int(self.lengths[0]) if len(set(self.lengths.tolist())) == 1 else None

    @property
    def rows(self) -> Any:
        """Picks the edges out of an array [year] that begins with the first."""
        return slice(0, self.years + 1, self.common_length) if self.common_length else self.offsets

    @cached_property
    def yearly(self) -> "Periods":
        return Periods(tuple(range(self.first, self.last + 1)))

    def head(self, count: int) -> "Periods":
        return Periods(self.edges[: count + 1])

    def after(self, count: int) -> "Periods":
        return Periods(self.edges[count:])

    def add_up(self, yearly: Array) -> Array:
        """From [year, ...] to [period, ...]."""
        if self.common_length:  # far quicker for many runs
            return yearly.reshape(len(self), self.common_length, *yearly.shape[1:]).sum(axis=1)
        return np.add.reduceat(yearly, self.offsets[:-1])


@dataclass(frozen=True)
class Calendar:
    """Periods count from the base year. One that the run's end falls in is cut in two there."""

    year: int  # the calendar year of the start
    period: int  # the usual length
    years: int  # of the run

    @property
    def period_word(self) -> str:
        return {1: "year", 10: "decade"}.get(self.period, f"{self.period}-year period")

    @property
    def run(self) -> Periods:
        return self.between(0, self.years)

    def between(self, first: int, last: int, cut: bool = True) -> Periods:
        inner = {*range(0, last, self.period), *([self.years] if cut else [])}
        return Periods((first, *sorted(edge for edge in inner if first < edge < last), last))

    def following(self, first: int, count: int) -> Periods:
        return self.between(first, first + count * self.period).head(count)

    def past_the_run(self, periods: int) -> int:
        """The year that lies so many whole periods after the run."""
        return (
            (periods_in(self.years, self.period) + periods) * self.period if periods else self.years
        )

    def number(self, year: int) -> int:
        """Of the period that a year lies in or ends, counted from 1."""
        return len(self.between(0, year))

    def span(self, periods: Periods) -> str:
        """As in '2025-2035'."""
        return f"{self.year + periods.first}-{self.year + periods.last}"

    def span_of(self, number: int) -> str:
        """For a sentence, as in '2025-35'."""
        period = self.following(0, number).after(number - 1)
        return years_span(self.year + period.first, self.year + period.last)
