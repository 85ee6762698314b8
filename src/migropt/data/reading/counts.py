"""Persons by sex and age: a population, or the pattern of immigrants."""

from functools import partial

import numpy as np

from migropt.data.graduation import graduate_counts
from migropt.data.inputs import AGES, FEMALE, MALE, Array
from migropt.data.lifetable import TYPICAL_SURVIVORS
from migropt.data.reading.advice import Misplaced, Unclear, each
from migropt.data.reading.bands import describe, edges, finest_cover, gap, real_bands
from migropt.data.reading.labels import BOTH, OPEN, TOTAL, UNKNOWN, Band
from migropt.data.reading.scale import FAR_LARGER, SCALES, weigh
from migropt.data.reading.selection import Extract, Series
from migropt.data.reading.vocabulary import SIGNS, says
from migropt.errors import InputError

_WHO = {MALE: "men", FEMALE: "women", BOTH: "both sexes"}
_WIDEST, _LOWEST_OPEN, _FEW_COME_AFTER = 20, 65, 60
# The share of a total that may be people of no stated age, if one sex lacks some, and if both do.
_UNSTATED = (0.01, 0.03)


def read_counts(
    series: dict[int, Series], whole: bool, old_ages: Array | None, notes: list[str]
) -> Array:
    """[sex, age]. A `whole` population needs every age of both sexes.

    `old_ages` [sex, age] gives the shape by which an open group below 100 is split.
    """
    if not {MALE, FEMALE} <= series.keys():
        if whole or series.keys() != {BOTH}:
            has = " and ".join(f"{_WHO[sex]} ({_sum(own):,.0f})" for sex, own in series.items())
            raise Misplaced(
                f"it has {has} only, and the model needs men and women apart. Download the table "
                "by sex, head its columns Men and Women, or repeat the option with a file for each."
            )
        notes.append("no sexes, so half are taken to be women")
        half = {band: value / 2 for band, value in series[BOTH].items()}
        series = {MALE: half, FEMALE: half}
    men, women = (max(min(real_bands(series[sex])).first, 0) for sex in (MALE, FEMALE))
    if men != women:
        who = _WHO[MALE if men > women else FEMALE]
        raise gap(min(men, women), max(men, women), "Fill it in, with 0 if there is nobody.", who)
    shapes = np.tile(TYPICAL_SURVIVORS, (2, 1)) if old_ages is None else old_ages + 1e-9
    said: list[str] = []
    both_lack = all(series[s].get(TOTAL, 0) > 1.005 * _sum(series[s]) for s in (MALE, FEMALE))
    one = partial(_one_sex, whole=whole, most_unstated=_UNSTATED[both_lack], notes=said)
    counts = np.array([one(series[sex], sex, shapes[sex]) for sex in (MALE, FEMALE)])
    if BOTH in series:
        total = series[BOTH].get(TOTAL) or _sum(series[BOTH]) + series[BOTH].get(UNKNOWN, 0)
        _check_total(counts.sum(), total, BOTH, said)
    if not counts.sum() or (whole and not counts.sum(axis=1).all()):
        raise InputError("it counts nobody, or nobody of one sex. Download it again.")
    source = "a typical life table" if old_ages is None else "the UN's figures"
    notes += dict.fromkeys(note.replace("SHAPE", source) for note in said)
    return counts


def _sum(series: Series) -> float:
    return sum(finest_cover(real_bands(series)).values())


def _one_sex(
    series: Series, sex: int, shape: Array, whole: bool, most_unstated: float, notes: list[str]
) -> Array:
    bands = finest_cover(real_bands(series))
    notes.append(describe(bands))
    counted = sum(bands.values())
    _check_subtotals(real_bands(series), bands, sex)
    unstated = series.get(TOTAL, 0) - counted
    complete = next(iter(bands)).first <= 0 and next(reversed(bands)).last == OPEN
    few = _rounding(counted) < unstated <= most_unstated * counted
    if complete and few and UNKNOWN not in series:
        notes.append(f"its total for {_WHO[sex]} as having {unstated:,.0f} of no stated age")
        series = series | {UNKNOWN: unstated}
        checked = True
    else:
        found = counted + series.get(UNKNOWN, 0)
        checked = TOTAL in series and _check_total(found, series[TOTAL], sex, notes)
    if whole:
        bands = _whole_range(bands, checked, notes)
    if (first := next(iter(bands))).first < 0:  # born during the year in which they are counted
        early = bands.pop(first)
        is_own = first.last >= 0 or not bands
        youngest = Band(0, max(first.last, 0)) if is_own else next(iter(bands))
        bands = dict(sorted({**bands, youngest: bands.get(youngest, 0) + early}.items()))

    bounded = [band for band in bands if band.last < AGES - 1]
    values = [bands[band] for band in bounded]
    counts = graduate_counts(edges(bounded), values) if bounded else np.zeros(AGES)
    for band in bands.keys() - set(bounded):
        weights = shape * (np.arange(AGES) >= min(band.first, AGES - 1))
        counts += bands[band] * weights / weights.sum()
        if band.first < AGES - 1:
            notes.append(f"{band} split into single ages by SHAPE")
    if series.get(UNKNOWN) and counted:
        notes.append("those of unknown age spread over all ages")
        counts *= 1 + series[UNKNOWN] / counted
    return counts


def _check_subtotals(given: Series, used: Series, sex: int) -> None:
    for band in given.keys() - used.keys():
        within = [b for b in used if band.first <= b.first and b.last <= band.last]
        found = sum(used[b] for b in within)
        spans = within and (within[0].first, within[-1].last) == band
        if spans and abs(found - given[band]) > max(_rounding(found), 0.01 * found, len(within)):
            raise Misplaced(
                f"its ages {band} add up to {found:,.0f} for {_WHO[sex]}, and its own subtotal is "
                f"{given[band]:,.0f}. Correct the row that is wrong."
            )


def _whole_range(bands: Series, checked: bool, notes: list[str]) -> Series:
    first, *_, before, last = [next(iter(bands))] * 2 + list(bands)
    if first.first > 0:
        raise gap(0, first.first, "A population needs every age.")
    if last.last != OPEN:
        # An open group that is not marked as one shows by its size, or else hardly matters.
        slight = last.first >= 100 or bands[last] < 0.001 * sum(bands.values())
        swollen = last.last >= 79 and bands[last] > bands[before]
        if not (checked or swollen or (last.last >= 94 and slight)):
            raise Misplaced(
                f"its ages stop at {last.last}, so the oldest are missing. Add them or, if the "
                f"last row holds them, label it {last.first}+."
            )
        notes.append(f"the last age, {last}, as {last.first}+")
        bands = {Band(b.first, OPEN) if b == last else b: value for b, value in bands.items()}
    for band in bands:
        wide = band.last - band.first >= _WIDEST and band.first < 80
        if band.first < _LOWEST_OPEN if band.last == OPEN else wide:
            raise InputError(
                f"the age group {band} is too broad to project. Download the table by single ages "
                "or five-year groups."
            )
    return bands


def _rounding(total: float) -> float:
    """How far a hundred rounded figures may be from their total."""
    return max(0.001 * total, min(25.0, 0.02 * total))


def _check_total(found: float, stated: float, sex: int, notes: list[str]) -> bool:
    if abs(found - stated) > _rounding(stated):
        raise Misplaced(
            f"its ages add up to {found:,.0f} for {_WHO[sex]}, and its own total is {stated:,.0f}. "
            "Look for missing rows, or remove the total if it covers something else."
        )
    notes.append("the sum agrees with its own total")
    return True


def unit_of_persons(
    extract: Extract, counts: Array, expected: float | None, notes: list[str]
) -> float:
    """How many persons a unit is. `expected` is the size of the country, where that is known."""
    total, unit, text = counts.sum(), extract.stated.get("unit", "").lower(), extract.text
    if unit and (unit not in SCALES or total * SCALES[unit] > 2e10):
        raise InputError(
            f"--where unit={unit}: a population is in persons, thousands or millions, and has "
            "fewer than 20 billion."
        )
    if not unit and not extract.scales and extract.unit == "percent" and total < 1000:
        raise InputError("it has shares in per cent, and a population needs numbers of people.")
    in_the_uns_layout = {"medium", "pop"} <= set(text.split()) and not extract.grouped
    scales = extract.scales or (["thousands"] if in_the_uns_layout else [])
    whole = all(value % 1 == 0 for series in extract.series.values() for value in series.values())
    elsewhere = extract.scale_elsewhere
    unit = unit or weigh(scales, total, expected, whole, says("persons", text))
    possible = elsewhere and total * SCALES[elsewhere] < FAR_LARGER * (expected or np.inf)
    if possible and unit == "persons" and "unit" not in extract.stated:
        doubt = f"a line outside its table speaks of {elsewhere}"
        if not extract.shut_out:
            raise Unclear(f"{doubt}.", each("unit", (unit, elsewhere)), "Say what the table counts")
        notes.append(f"NOT in {elsewhere}, though {doubt} (--where unit=... changes that)")
    if "unit" in extract.stated and extract.scales and unit not in extract.scales:
        notes.append(f"NOT in {extract.scales[0]}, though the file says so")
    notes.append(unit)
    if expected and total * SCALES[unit] >= FAR_LARGER * expected:
        notes.append(f"{total * SCALES[unit] / expected:.1f} TIMES as many as the country has")
    return SCALES[unit]


def check_migrants(extract: Extract, counts: Array, notes: list[str]) -> None:
    """Migrants of one or two ages are likelier to be a table that was misread."""
    ages = np.flatnonzero(counts.sum(axis=0)).tolist()
    if len(ages) <= 2:
        found = f"all {counts.sum():,.0f} are aged {' or '.join(map(str, ages))}"
        if not extract.names_ages:
            raise Misplaced(f"as it was read, {found}. If that is so, head its column of ages Age.")
        notes.append(found.replace("all", "ALL"))
    elif ages[-1] < _FEW_COME_AFTER:
        notes.append(f"NOBODY older than {ages[-1]}")
    flows = [word[0] for word in SIGNS["flow"].finditer(extract.text)]  # the nearest is last
    if flows and not says("net", flows[-1]):
        notes.append("a flow in ONE direction as the pattern of net migrants")
    if np.allclose(counts.sum(axis=1), 100, rtol=0.01):
        notes.append("AS MANY men as women, since each sex adds up to 100")
