"""The limits on policy. Each is an option too. Importing this loads no model."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from migropt.criteria.catalogue import AT_LEAST, AT_MOST
from migropt.units import exactly

if TYPE_CHECKING:
    from migropt.models.indicators import Formula
    from migropt.models.quantities import Quantity
    from migropt.models.trajectory import Period

GENERATIONS = ((0, 19), (20, 39), (40, 59), (60, 79))  # Denton and Spencer's (2015) age groups


class AgeGroups(NamedTuple):
    """What a limit on age groups needs to know of a run."""

    shares: dict[str, tuple[float, ...]]  # by the group's measure: of each band's immigrants
    period: int  # the usual length


@dataclass(frozen=True, kw_only=True)
class Limit:
    """A formula that is kept on one side of a level. In its words, {} stands for the level."""

    name: str
    formula: Formula | None = None
    parts: Callable[[AgeGroups], dict[str, Formula]] | None = None  # in place of one formula
    unit: str  # "people", or else it is in per cent and lies between 0 and 100
    sense: int = AT_MOST

    help: str  # of its flag
    label: str  # of its control on a page
    hint: str  # under that control
    words: str  # after "a" or "the"
    remedy: str  # how to loosen it

    every_year: bool = False  # and not only at the ends of periods
    is_total: bool = False  # over the run's years, so that once reached it has decided the mean
    from_the_last_rate: bool = False  # whether it reads the rate before, and so at first today's
    bounds: str = ""  # the control whose decisions it bounds directly: "rate" or "number"

    @property
    def option(self) -> str:
        return self.name.replace("-", "_")

    @property
    def forces(self) -> bool:
        """Whether it can bring more immigrants than a plan would otherwise have."""
        return self.sense == AT_LEAST or self.from_the_last_rate

    @property
    def caps_the_rate(self) -> bool:
        return self.bounds == "rate" and self.sense == AT_MOST

    def at(self, level: float) -> str:
        return self.words.format(_amount(level))

    def loosened_to(self, level: float) -> str:
        return self.remedy.format(_amount(level))


def _amount(level: float) -> str:
    return exactly(level, "people" if level >= 1000 else "")


# Formulas are made once, so that programs built on them can be reused.
_CHANGES: dict[str, Formula] = {
    "rise": lambda p: p.rate - p.previous_rate,
    "fall": lambda p: p.previous_rate - p.rate,
}


@lru_cache(maxsize=256)
def _absorption(group: str, shares: tuple[float, ...], period: int) -> Formula:
    """A period that is shorter than the usual one has that much less of the cap."""

    def formula(p: Period) -> Quantity:
        arrivals = sum(share * p.immigrants(band) for band, share in enumerate(shares) if share)
        return 100 * (period / p.years) * arrivals / p.end(group)

    return formula


LIMITS = [
    Limit(
        name="min-rate",
        formula=lambda p: p.rate,
        unit="% a year",
        sense=AT_LEAST,
        help="A floor on the rate.",
        label="Least immigration, % a year",
        hint="In per cent of the population.",
        words="floor of {} % of the population a year",
        remedy="lower the floor to {} % a year",
        bounds="rate",
    ),
    Limit(
        name="max-rate",
        formula=lambda p: p.rate,
        unit="% a year",
        help="A cap on the rate.",
        label="Cap on immigration, % a year",
        hint="In per cent of the population.",
        words="cap of {} % of the population a year",
        remedy="raise the cap to {} % a year",
        bounds="rate",
    ),
    Limit(
        name="max-people",
        formula=lambda p: p.immigrants() / p.years,
        unit="people",
        help="A cap on immigrants in any year, such as 300k.",
        label="Cap on immigrants a year",
        hint="A number of people.",
        words="cap of {} immigrants a year",
        remedy="raise the cap to {} immigrants a year",
        every_year=True,
        bounds="number",
    ),
    Limit(
        name="max-change",
        parts=lambda _: _CHANGES,
        unit="points",
        help="The largest change of the rate between periods, and from --start-rate if given.",
        label="Largest change between periods",
        hint="In per cent of the population a year.",
        words="limit of {} percentage points on each change of the immigration rate",
        remedy="let the immigration rate change by {} percentage points at a time",
        from_the_last_rate=True,
    ),
    Limit(
        name="budget",
        formula=lambda p: p.earlier_immigrants + p.immigrants(),
        unit="people",
        help="A cap on immigrants over the whole run, such as 40m.",
        label="Cap on immigrants in all",
        hint="A number of people, over all the years.",
        words="cap of {} immigrants in all",
        remedy="raise the cap to {} immigrants in all",
        is_total=True,
    ),
    Limit(
        name="max-absorption",
        parts=lambda groups: {
            group: _absorption(group, shares, groups.period)
            for group, shares in groups.shares.items()
        },
        unit="%",
        help="A cap on a period's newcomers as a share of any age band.",
        label="Cap on newcomers, % of an age band",
        hint="In any one period.",
        words="cap on a period's arrivals of {} % of their age group",
        remedy="let a period's arrivals reach {} % of their age group",
    ),
]
