"""How formulas read a Pyomo model, full or condensed: by year, and by period.

Periods and years count from 1 within the window. Counts are persons and rates are per cent.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import pyomo.environ as pyo

from migropt.control.problem import Problem
from migropt.criteria.conditions import Condition
from migropt.data.inputs import Array
from migropt.models.quantities import Quantity
from migropt.models.window import Window


def parameter(*index: object) -> Quantity:
    """A number that may be changed between solves."""
    return pyo.Param(*index, mutable=True, initialize=1.0, within=pyo.Any)


def switch(constraint: Quantity, on: bool) -> None:
    (constraint.activate if on else constraint.deactivate)()


def decisions(window: Window) -> range:
    """Their numbers. Several periods may share one."""
    return range(1, window.moves[-1] - window.moves[0] + 2)


def distinct(names: Iterable[str]) -> list[str]:
    found: list[str] = []
    for name in names:
        found.append(f"{name} {len(found) + 1}" if name in found else name)
    return found


def part_names(conditions: Sequence[Condition]) -> list[list[str]]:
    """For each condition, a name for each of its formulas."""
    named = zip(distinct(c.name for c in conditions), conditions, strict=True)
    return [[f"{name} {part}".strip() for part in c.parts] for name, c in named]


class Program(ABC):
    """Reads a model by year and by period. The model has its control and `immigrants` already."""

    def __init__(self, model: pyo.ConcreteModel, window: Window) -> None:
        self.model, self.control, self.bands = model, window.start.control, window.bands
        self.totals = model.component(self.control.name)
        self.edges: list[int] = window.periods.offsets.tolist()
        self.years = range(1, window.periods.years + 1)
        self._moves = [move - window.moves[0] + 1 for move in window.moves]
        self._period_of = np.arange(len(self._moves)).repeat(window.periods.lengths).tolist()
        model.rate_before, model.immigrants_before = parameter(), parameter()
        model.scaling_factor = pyo.Suffix(direction=pyo.Suffix.EXPORT)
        if self.bands > 1:
            self._add_age_bands()

    def _add_age_bands(self) -> None:
        """Each decision is the sum of the bands' parts, whose shares in it have bounds."""
        model, totals, bands = self.model, self.totals, range(self.bands)
        self.parts = parts = pyo.Var(totals.index_set(), bands, bounds=(0, None))
        model.add_component(f"band_{self.control.name}", parts)
        model.bands_add_up = pyo.Constraint(
            totals.index_set(), rule=lambda _, p: sum(parts[p, :]) == totals[p]
        )
        model.least_share, model.most_share = parameter(bands), parameter(bands)
        model.share_floor = pyo.Constraint(
            parts.index_set(), rule=lambda m, p, b: parts[p, b] - m.least_share[b] * totals[p] >= 0
        )
        model.share_ceiling = pyo.Constraint(
            parts.index_set(), rule=lambda m, p, b: m.most_share[b] * totals[p] - parts[p, b] >= 0
        )

    def set_shares(self, shares: Array) -> None:
        """[band, low and high]."""
        for move, band in self.parts if self.bands > 1 else ():
            self.model.least_share[band], self.model.most_share[band] = low, high = shares[band]
            switch(self.model.share_floor[move, band], low > 0)
            switch(self.model.share_ceiling[move, band], high < 1)

    def add_users_constraints(self, problem: Problem, window: Window) -> None:
        self.model.custom = pyo.ConstraintList()
        years = (problem.calendar.year + window.periods.ends).tolist()
        for constraint in problem.constraints:
            for period, year in zip(self.periods(), years, strict=True):
                if (relation := constraint(replace(period, year=year))) is not None:
                    self.model.custom.add(relation)

    @abstractmethod
    def value(self, name: str, year: int) -> Quantity:
        """A measure, capital or output in a year of the window; of a flow, in the step after it."""

    @abstractmethod
    def base(self, name: str) -> Quantity:
        """The same at the start of the run."""

    def decision(self, year: int, band: int | None = None) -> Quantity:
        """The one that holds in a year: in all, or for one band."""
        move = self._moves[self._period_of[year - 1]]
        return self.totals[move] if band is None or self.bands == 1 else self.parts[move, band]

    def periods(self, yearly: bool = False) -> list["ProgramPeriod"]:
        edges = range(self.edges[-1] + 1) if yearly else self.edges
        return [ProgramPeriod(self, first, last - first, yearly) for first, last in pairwise(edges)]

    def set_decisions(self, window: Window, rates: Array) -> None:
        """From rates [period, band, 1], and what went before the window."""
        self.model.rate_before = np.ravel(window.start.rate).item()
        self.model.immigrants_before = np.ravel(window.start.immigrants).item()
        for year, by_band in zip(self.edges[1:], rates[..., 0].tolist(), strict=True):
            self.decision(year).set_value(sum(by_band), skip_validation=True)
            for band, rate in enumerate(by_band):
                self.decision(year, band).set_value(rate, skip_validation=True)

    def rates(self) -> Array:
        """The variables' decisions [period, band, 1]."""
        bands = range(self.bands)
        return np.array([[[self.decision(y, b).value] for b in bands] for y in self.edges[1:]])


@dataclass(frozen=True)
class ProgramPeriod:
    """One period of a program, or one of its years, as a `Period`."""

    program: Program
    first: int  # the years of the window that lie before it
    years: int
    is_year: bool = False
    year: int | None = None  # the calendar year of its end, which users' constraints are told

    @property
    def number(self) -> int:
        """Of the period, within the window."""
        return int(np.searchsorted(self.program.edges, self.first + self.years))

    @property
    def rate(self) -> Quantity:
        return self.band_rate(None)

    @property
    def previous_rate(self) -> Quantity:
        if not self.first:
            return self.program.model.rate_before
        before = self.first - 1 if self.is_year else self.program.edges[self.number - 2]
        return replace(self, first=before, years=self.first - before).rate

    @cached_property
    def earlier_immigrants(self) -> Quantity:
        earlier = replace(self, first=0, years=self.first)
        return self.program.model.immigrants_before + earlier.immigrants()

    def end(self, name: str) -> Quantity:
        return self.program.value(name, self.first + self.years)

    def begin(self, name: str) -> Quantity:
        return self.program.value(name, self.first)

    def base(self, name: str) -> Quantity:
        return self.program.base(name)

    def during(self, name: str) -> Quantity:
        return sum(self.program.value(name, self.first + year) for year in range(self.years))

    def band_rate(self, band: int | None) -> Quantity:
        if self.program.control.follows_population:
            return self.program.decision(self.first + 1, band)
        shares = (
            self._immigrants_in(year, band) / self.program.value("population", self.first + year)
            for year in range(self.years)
        )
        return sum(100 / self.years * share for share in shares)

    def immigrants(self, band: int | None = None) -> Quantity:
        return sum(self._immigrants_in(year, band) for year in range(self.years))

    def _immigrants_in(self, year: int, band: int | None = None) -> Quantity:
        year = self.first + year + 1
        bands = range(self.program.bands) if band is None else [band]
        return sum(self.program.model.immigrants[year, b] for b in bands)
