"""Limits on policy. Formulas are made once, so that programs built on them can be reused."""

from dataclasses import replace
from functools import lru_cache

from migropt.criteria.catalogue import AT_LEAST, AT_MOST
from migropt.criteria.conditions import Condition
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


def min_rate(level: Quantity) -> Condition:
    return Condition("min-rate", _RATE, AT_LEAST, level, "% a year")


def max_rate(level: Quantity) -> Condition:
    return Condition("max-rate", _RATE, AT_MOST, level, "% a year")


def max_people(level: Quantity) -> Condition:
    """A cap on every single year's immigrants."""
    immigrants = (INDICATORS["immigrants_per_year"].formula,)
    return Condition("max-people", immigrants, AT_MOST, level, "people", every_year=True)


def max_change(level: Quantity, first_year: int) -> Condition:
    change = Condition("max-change", _CHANGES, AT_MOST, level, "points", parts=("rise", "fall"))
    return replace(change, first_year=first_year)


def budget(level: Quantity, years: int) -> Condition:
    """A cap on all immigrants since the start, in the run's own years."""
    total = (INDICATORS["cumulative_immigrants"].formula,)
    return Condition("budget", total, AT_MOST, level, "people", last_year=years)


def max_absorption(
    level: Quantity, groups: tuple[tuple[int, int], ...], patterns: Array, period: int
) -> Condition:
    """A cap on a period's arrivals at a group's ages, in per cent of that group at its end.

    A period that is shorter than the usual `period` years has that much less of the cap.
    """
    parts = tuple(age_measure(*group) for group in groups)
    shares = (tuple((patterns @ age_mask(*group)).sum(axis=1).tolist()) for group in groups)
    formulas = tuple(_absorption(*pair, period) for pair in zip(parts, shares, strict=True))
    return Condition("max-absorption", formulas, AT_MOST, level, "%", parts=parts)


@lru_cache(maxsize=256)
def _absorption(group: str, shares: tuple[float, ...], period: int) -> Formula:
    def formula(p: Period) -> Quantity:
        arrivals = sum(share * p.immigrants(band) for band, share in enumerate(shares) if share)
        return 100 * (period / p.years) * arrivals / p.end(group)

    return formula
