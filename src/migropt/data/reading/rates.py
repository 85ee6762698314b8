"""Fertility, participation, unemployment and amounts of money by single age."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from migropt.data import profiles
from migropt.data.graduation import graduate_rates, repeat_rates
from migropt.data.inputs import AGES, Array
from migropt.data.lifetable import TYPICAL_SURVIVORS
from migropt.data.reading.advice import Unclear, each
from migropt.data.reading.bands import describe, edges, finest_cover, real_bands
from migropt.data.reading.labels import OPEN, TOTAL, Band
from migropt.data.reading.selection import Series
from migropt.errors import InputError

_FERTILITY_UNITS = {"per-woman": 1.0, "percent": 1e-2, "per-1000": 1e-3, "per-10000": 1e-4}
_WORK_UNITS = {"fraction": 1.0, "percent": 1e-2}
_MOTHERS = slice(10, 60)
_LOW_FERTILITY = 0.05  # of the highest rate


class Unit(NamedTuple):
    chosen: str | None  # by the user
    stated: str | None  # by the file, whose title may be speaking of something else


def read_fertility(series: Series, units: Unit, reached: bool, notes: list[str]) -> Array:
    """Births per woman-year [age]."""
    bands = finest_cover(_closed_ends(real_bands(series)))
    first, last = next(iter(bands)).first, next(reversed(bands)).last
    if first > 20 or last < 39:
        raise InputError(
            f"its ages cover {first}-{last} only. Fertility is needed from 20 to 39 at least."
        )
    _refuse_cut_ends(bands)
    notes.append(describe(bands))
    kept = [band for band in bands if band.last < AGES]
    rates = graduate_rates(edges(kept), [bands[band] for band in kept])
    total = rates.sum()
    mean_age = rates @ np.arange(AGES) / (total or 1)
    if rates[_MOTHERS].sum() < 0.999 * total or not 20 <= mean_age <= 38:
        raise InputError(
            f"its numbers centre on age {mean_age:.0f} and run from {first} to {last}, as "
            "fertility does not. Give rates by the mother's age."
        )
    unit = _fertility_unit(units, total, rates[:25].sum() / total)
    scale = _FERTILITY_UNITS[unit]
    notes.append(unit.replace("-", " "))
    if reached:  # a cohort is on average half a year younger than the age that it reaches
        rates = (rates + np.append(rates[1:], 0)) / 2
        notes.append("ages reached in the year, moved to completed ages")
    # Some offices put the general fertility rate in the row of totals, which checks nothing.
    for stated in (series.get(TOTAL, 0) * factor for factor in (1, 1000)):
        if abs(stated / total - 1) <= 0.02:
            notes.append("the sum agrees with its own total")
        elif 0.5 < stated / total < 2:
            raise InputError(
                f"its ages add up to {total:.4g}, and its own total is {stated:.4g}. Look for "
                "missing rows."
            )
    rates[: _MOTHERS.start] = rates[_MOTHERS.stop :] = 0
    return rates * scale


def _fertility_unit(units: Unit, total: float, before_25: float) -> str:
    """`before_25` is a share of births. It is small wherever women have fewer than one child."""
    if units.chosen and units.chosen not in _FERTILITY_UNITS:
        raise InputError(
            f"--where unit={units.chosen}: fertility is given {', '.join(_FERTILITY_UNITS)}."
        )
    usual = [units.chosen] if units.chosen else [units.stated, "per-woman", "per-1000", "per-10000"]
    fitting = [u for u in usual if u and 0.5 <= total * _FERTILITY_UNITS.get(u, 0) <= 10]
    if not fitting or (units.stated == "percent" and abs(total - 100) < 1):
        raise InputError(
            f"its numbers add up to {total:,.2f}, which is no total fertility. Give rates by the "
            "mother's age, not counts or shares of births."
        )
    if len(fitting) > 1 and fitting[0] != units.stated and before_25 < 0.2:
        raise Unclear(
            f"its total fertility is {total / 1000:.2f} if its rates are per 1,000, and "
            f"{total / 10_000:.2f} if per 10,000.",
            each("unit", fitting),
        )
    return fitting[0]


def _refuse_cut_ends(bands: Series) -> None:
    """Ages that a file leaves out count as childless, which holds only where the rates are low."""
    youngest, oldest = next(iter(bands)), next(reversed(bands))
    high = _LOW_FERTILITY * max(bands.values())
    lacking = []
    if youngest.first > 15 and bands[youngest] > high:
        lacking.append(Band(15, youngest.first - 1))
    if oldest.last < 44 and bands[oldest] > high:
        lacking.append(Band(oldest.last + 1, 44))
    if lacking:
        raise InputError(
            f"it has no rate for age {' and '.join(map(str, lacking))}, so total fertility would "
            "be too low. Fill that in, with 0 if there were no births."
        )


def _closed_ends(bands: Series) -> Series:
    """'Under 20' and '45+' are as wide as the widest band beside them, up to five years."""

    def width(beside: Iterable[Band]) -> int:
        widths = (b.last - b.first + 1 for b in beside if b.first and b.last != OPEN)
        return min(max(widths, default=5), 5)

    def bounded(band: Band) -> Band:
        first, last = band
        if last == OPEN:
            last = first + width(b for b in bands if b.last + 1 == band.first) - 1
        elif first == 0 and last > 9:
            first = last + 1 - width(b for b in bands if b.first == band.last + 1)
        return Band(first, last)

    return dict(sorted((bounded(band), value) for band, value in bands.items()))


def unit_of_work(kind: str, units: Unit, highest: float) -> str:
    in_per_cent = highest > 1 or (kind == "unemployment" and units.stated == "percent")
    return units.chosen or ("percent" if in_per_cent else "fraction")


def _ends_of_profile(bands: Series, oldest: int) -> tuple[Band, Band]:
    first, last = min(bands), max(bands)
    if first.first > 20 or last.last < oldest or len(bands) < 3:
        raise InputError(
            f"it has no complete age profile: it covers {first.first}-{min(last.last, 100)} in "
            f"{len(bands)} groups. Three are needed, from 20 or younger to {oldest} or older."
        )
    return first, last


def read_work(participation: bool, unit: str, series: Series, notes: list[str]) -> Array:
    """Fractions [age]. Nobody works before the first age given."""
    bands = finest_cover(real_bands(series), reach=64)
    first, last = _ends_of_profile(bands, 54)
    if unit not in _WORK_UNITS:
        raise InputError(f"--where unit={unit}: these rates are given in percent or as a fraction.")
    bands = {band: value * _WORK_UNITS[unit] for band, value in bands.items()}
    highest = max(bands.values())
    if not (0.2 <= highest <= 1 if participation else 0.005 <= highest < 0.9):
        raise Unclear(
            f"read as {unit}, its highest rate is {100 * highest:.4g} %, which no place has.",
            each("unit", _WORK_UNITS.keys() - {unit}),
            "Say what its numbers are",
        )
    prime = [value for band, value in bands.items() if band.first <= 44 and band.last >= 30]
    if participation and max(prime, default=1) < 0.7 * highest:
        raise InputError(
            "its rates are low at ages 30-44, so they are not participation. Check the series."
        )
    notes += [describe(bands), unit]
    if first.first > 16:
        notes.append(f"a rate of zero below age {first.first}")
    bounded = [band for band in bands if band.last < AGES - 1]
    rates = repeat_rates(edges(bounded), [bands[band] for band in bounded])
    older = np.arange(AGES) > bounded[-1].last
    if not participation or bounded[-1].last == AGES - 2:
        return np.where(older, bands[last], rates)
    # One rate for all the old would put centenarians to work, so it falls as the OECD's does.
    shape = profiles.OECD_PARTICIPATION.values[0].mean(axis=0)
    within = (np.arange(AGES) >= last.first) & (np.arange(AGES) <= last.last)
    usual = np.average(shape[within], weights=TYPICAL_SURVIVORS[within])
    notes.append(f"ages from {bounded[-1].last + 1} tapered as in the OECD total")
    return np.where(older, np.minimum(shape * bands[last] / usual, highest) if usual else 0, rates)


def read_amounts(series: Series, notes: list[str]) -> Array:
    """Amounts per person [age], in any unit."""
    bands = finest_cover(real_bands(series))
    first, last = _ends_of_profile(bands, 74)
    if not any(bands.values()):
        raise InputError("all of its amounts are zero. Check the series.")
    notes += [describe(bands), "amounts per person"]
    if first.first > 0:
        notes.append(f"nothing below age {first.first}")
    if last.last < AGES - 1:
        notes.append(f"the amount at {last} for all who are older")
    amounts = np.zeros(AGES)
    for band, value in bands.items():
        amounts[max(band.first, 0) :] = value
    return amounts
