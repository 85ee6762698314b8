"""What the full and the condensed Pyomo model share: decisions, immigrants, and their periods.

Periods and years count from 1 within the window. Counts are persons and rates are per cent.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import pyomo.environ as pyo

from migropt.data.inputs import Array
from migropt.models.quantities import Quantity
from migropt.models.window import Window


def parameter(*index: object) -> Quantity:
    """A number that may be changed between solves."""
    return pyo.Param(*index, mutable=True, initialize=1.0, within=pyo.Any)


class Program(ABC):
    def __init__(self, window: Window) -> None:
        self.model = model = pyo.ConcreteModel("migropt")
        model.scaling_factor = pyo.Suffix(direction=pyo.Suffix.EXPORT)
        self.control, self.bands = window.start.control, window.bands
        self.edges: list[int] = window.periods.offsets.tolist()
        self.years = range(1, window.periods.years + 1)
        self._moves = [move - window.moves[0] + 1 for move in window.moves]
        self._period_of = np.arange(len(self._moves)).repeat(window.periods.lengths).tolist()

        moves, bands = range(1, self._moves[-1] + 1), range(self.bands)
        self.totals = pyo.Var(moves, bounds=(0, None))
        model.add_component(self.control.name, self.totals)
        if self.bands > 1:
            self.parts = pyo.Var(moves, bands, bounds=(0, None))
            model.add_component(f"band_{self.control.name}", self.parts)
            model.bands_add_up = pyo.Constraint(
                moves, rule=lambda _, p: sum(self.parts[p, :]) == self.totals[p]
            )
        model.immigrants = pyo.Var(self.years, bands)
        model.rate_before, model.immigrants_before = parameter(), parameter()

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

    def admitted(self, year: int, band: int) -> Quantity:
        """M(t) = m N(t-1), or for steady numbers m N(0)."""
        last_year, start = self.value("population", year - 1), self.base("population")
        return self.control.immigrants(self.decision(year, band), last_year, start)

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
            self.immigrants_in(year, band) / self.program.value("population", self.first + year)
            for year in range(self.years)
        )
        return sum(100 / self.years * share for share in shares)

    def immigrants(self, band: int | None = None) -> Quantity:
        return sum(self.immigrants_in(year, band) for year in range(self.years))

    def immigrants_in(self, year: int, band: int | None = None) -> Quantity:
        year = self.first + min(year + 1, self.years)
        bands = range(self.program.bands) if band is None else [band]
        return sum(self.program.model.immigrants[year, b] for b in bands)
