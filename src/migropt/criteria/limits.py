"""Limits on policy. Formulas are made once, so that programs built on them can be reused."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

from migropt.criteria.catalogue import AT_LEAST, AT_MOST
from migropt.criteria.conditions import Condition, LimitWords
from migropt.data.inputs import Array
from migropt.models.economy import Quantity
from migropt.models.indicators import INDICATORS, Formula
from migropt.models.measures import age_mask, age_measure
from migropt.models.trajectory import Period

_RATE = (INDICATORS["immigration_rate_pct"].formula,)
_CHANGES: tuple[Formula, ...] = (
    lambda p: p.rate - p.previous_rate,
    lambda p: p.previous_rate - p.rate,
)
GENERATIONS = ((0, 19), (20, 39), (40, 59), (60, 79))  # Denton and Spencer's (2015) age groups
WORDS = {
    "min-rate": LimitWords(
        "floor of {} % of the population a year", "lower the floor to {} % a year", forces=True
    ),
    "max-rate": LimitWords("cap of {} % of the population a year", "raise the cap to {} % a year"),
    "max-people": LimitWords(
        "cap of {} immigrants a year", "raise the cap to {} immigrants a year"
    ),
    "max-change": LimitWords(
        "limit of {} percentage points on each change of the immigration rate",
        "let the immigration rate change by {} percentage points at a time",
        forces=True,
    ),
    "budget": LimitWords(
        "cap of {} immigrants in all", "raise the cap to {} immigrants in all", is_total=True
    ),
    "max-absorption": LimitWords(
        "cap on a period's arrivals of {} % of their age group",
        "let a period's arrivals reach {} % of their age group",
    ),
}


def _limit(
    name: str, formulas: tuple[Formula, ...], sense: int, level: Quantity, unit: str, **more: Any
) -> Condition:
    return Condition(name, formulas, sense, level, unit, words=WORDS[name], **more)


def min_rate(level: Quantity) -> Condition:
    return _limit("min-rate", _RATE, AT_LEAST, level, "% a year")


def max_rate(level: Quantity) -> Condition:
    return _limit("max-rate", _RATE, AT_MOST, level, "% a year")


def max_people(level: Quantity) -> Condition:
    """A cap on every single year's immigrants."""
    immigrants = (INDICATORS["immigrants_per_year"].formula,)
    return _limit("max-people", immigrants, AT_MOST, level, "people", every_year=True)


def max_change(level: Quantity, first_year: int) -> Condition:
    change = _limit("max-change", _CHANGES, AT_MOST, level, "points", parts=("rise", "fall"))
    return replace(change, first_year=first_year)


def budget(level: Quantity, years: int) -> Condition:
    """A cap on all immigrants since the start, in the run's own years."""
    total = (INDICATORS["cumulative_immigrants"].formula,)
    return _limit("budget", total, AT_MOST, level, "people", last_year=years)


def max_absorption(
    level: Quantity, groups: tuple[tuple[int, int], ...], patterns: Array, period: int
) -> Condition:
    """A cap on a period's arrivals at a group's ages, in per cent of that group at its end.

    A period that is shorter than the usual `period` years has that much less of the cap.
    """
    parts = tuple(age_measure(*group) for group in groups)
    shares = (tuple((patterns @ age_mask(*group)).sum(axis=1).tolist()) for group in groups)
    formulas = tuple(_absorption(*pair, period) for pair in zip(parts, shares, strict=True))
    return _limit("max-absorption", formulas, AT_MOST, level, "%", parts=parts)


@lru_cache(maxsize=256)
def _absorption(group: str, shares: tuple[float, ...], period: int) -> Formula:
    def formula(p: Period) -> Quantity:
        arrivals = sum(share * p.immigrants(band) for band, share in enumerate(shares) if share)
        return 100 * (period / p.years) * arrivals / p.end(group)

    return formula
