"""Death rates by single age, from rates, probabilities, survivors, or deaths with exposures."""

import math
from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
from scipy.optimize import brentq

from migropt.data.graduation import graduate_mortality, graduate_rates
from migropt.data.inputs import AGES, Array
from migropt.data.lifetable import infant_years_lived, life_expectancy
from migropt.data.reading.advice import Unclear, each
from migropt.data.reading.bands import describe, edges, finest_cover, gap, real_bands
from migropt.data.reading.labels import OPEN, Band
from migropt.data.reading.rates import Unit
from migropt.data.reading.selection import Extract, Series
from migropt.errors import InputError

_UNITS = {"fraction": 1.0, "percent": 1e-2, "per-1000": 1e-3, "per-10000": 1e-4, "per-100000": 1e-5}
_AGEING = (0.07, 0.14)  # the plausible yearly rises of the logarithm of old-age mortality
_OF_A_LIFE_TABLE = ("rates", "probabilities", "survivors")  # the best first
_TOP = AGES - 1
_PAST_TOP = 25  # years for which the curve is followed beyond 100


def read_mortality(
    units: Unit, reached: bool, by_measure: dict[str, Series], notes: list[str]
) -> Array:
    """Rates [age] for one year and sex, from the first measure that gives a life table's shape."""
    if units.chosen and units.chosen not in _UNITS:
        raise InputError(f"--where unit={units.chosen}: mortality is given as {', '.join(_UNITS)}.")
    usable = [name for name in (*_OF_A_LIFE_TABLE, "") if name in by_measure]
    if {"deaths", "exposures"} <= by_measure.keys():
        usable.append("deaths")
    if not usable:
        raise _lacking(*next(iter(by_measure.items())))
    errors = []
    for measure in usable:
        said: list[str] = []
        try:
            rates = _from_measure(measure, by_measure, units, reached, said)
        except InputError as error:
            errors.append(error)
            continue
        notes += said
        return rates
    raise errors[0]


def deaths_and_exposures(extracts: list[Extract]) -> list[Extract]:
    """Of two files that do not say which is which, the deaths are the smaller at every age."""
    measures = {key[2] for item in extracts for key in item.series}
    if len(extracts) != 2 or "" not in measures or measures - {"", "deaths", "exposures"}:
        return extracts
    for deaths, people in permutations(extracts):
        larger = {key[1]: series for key, series in people.series.items()}
        pairs = [
            (value, larger[sex][band])
            for (_, sex, _), series in deaths.series.items()
            for band, value in series.items()
            if 0 <= band.first < 90 and band in larger.get(sex, ())
        ]
        if pairs and all(a < b for a, b in pairs) and np.median([a / b for a, b in pairs]) < 0.1:
            deaths.notes.append(f"{deaths.name} as the deaths, since its numbers are the smaller")
            return [
                replace(item, series={(*key[:2], name): s for key, s in item.series.items()})
                for item, name in ((deaths, "deaths"), (people, "exposures"))
            ]
    return extracts


def _lacking(measure: str, series: Series) -> InputError:
    if measure == "expectancies":
        return InputError(
            "it holds only life expectancies, from which death rates cannot be had exactly. "
            "Download the life table's rates, probabilities or survivors."
        )
    other = "exposures or the population" if measure == "deaths" else "deaths"
    return Unclear(
        f"it has counts of {measure}, not rates. Repeat the option with a file of {other} for the "
        "same year.",
        [("measure", "rates")] if max(series.values()) < 2 else [],
        "If it does have rates",
    )


def _from_measure(
    measure: str, given: dict[str, Series], units: Unit, reached: bool, notes: list[str]
) -> Array:
    bands = _from_birth(given[measure])
    if measure == "deaths":
        notes.append("deaths over exposures")
        return _rates(_ratios(bands, _from_birth(given["exposures"])), False, reached, notes)
    if measure == "survivors":
        notes.append("a life table's survivors")
        return _rates(_hazards(_chances(bands)), True, reached, notes)
    bands = _without_blank_top(bands, notes)
    unit = units.chosen or _unit(bands, units.stated, named=bool(measure))
    bands = {band: value * _UNITS[unit] for band, value in bands.items()}
    if unit != "fraction":
        notes.append(unit.replace("-", " "))
    ends_at_one = math.isclose(list(bands.values())[-1], 1)
    if measure == "probabilities" or (not measure and ends_at_one):
        notes.append("probabilities of dying" + ("" if measure else ", since the last is 1"))
        return _rates(_hazards(bands), True, reached, notes)
    notes.append("death rates" if measure else "taken as death rates, since it does not say")
    return _rates(bands, False, reached, notes)


def _without_blank_top(bands: Series, notes: list[str]) -> Series:
    """Nobody is immortal, so a dash or a zero at the top ages stands for no figure."""
    kept = dict(bands)
    while len(kept) > 1 and not kept[last := next(reversed(kept))] and last.first > 70:
        del kept[last]
    if len(kept) < len(bands):
        notes.append(f"values missing from age {next(reversed(kept)).last + 1}")
    return kept


def _unit(bands: Series, stated: str | None, named: bool) -> str:
    """The risk of dying in a year at about 85 is known to within a factor of ten."""
    band = next((b for b in bands if b.last >= 85), next(reversed(bands)))
    value = bands[band] * math.exp(0.1 * (85 - min(band.first + 2, band.last)))
    if stated in _UNITS and 0.01 < value * _UNITS[stated] < 1.5 and max(bands.values()) > 1.5:
        return stated
    if value < 1.5 and np.median(list(bands.values())) < 1:
        return "fraction"
    high = 0.35 if band.first == band.last else 1.0  # a group's may be for five years
    fitting = [u for u in list(_UNITS)[2:] if high / 10 <= value * _UNITS[u] < high]
    if fitting and (named or fitting == ["per-1000"]):
        return fitting[0]
    raise Unclear(
        "its numbers are too large for rates, and it names no unit. If they are deaths, repeat the "
        "option with a file of exposures.",
        each("unit", fitting),
        "If they are rates",
    )


def _rates(bands: Series, hazards: bool, reached: bool, notes: list[str]) -> Array:
    """With `hazards`, a group's figure is its mean hazard, as opposed to its death rate."""
    if not bands:
        raise InputError("none of its ages has a usable value.")
    notes.append(describe(bands))
    if reached:
        bands = _completed(bands, hazards)
        notes.append("ages reached in the year, moved to completed ages")
    return _plausible(_single_ages(bands, hazards, notes))


def _completed(bands: Series, hazards: bool) -> Series:
    """Who reaches age x in a year spends half of it at x - 1; the newborn live half of it."""
    single = [value for band, value in bands.items() if band.first == band.last]
    if len(single) < len(bands) - 1 or len(single) < 3:
        raise InputError(
            "its groups are of the age reached in the year. Download it by completed age."
        )
    means = [(first + second) / 2 for first, second in pairwise(single)]
    infancy = (single[0] if hazards else single[0] / 2) + single[1] - single[2] / 2
    return {Band(age, age): value for age, value in enumerate([infancy, single[2], *means[2:]])}


def _plausible(rates: Array) -> Array:
    child, young, middle, old = (rates[age : age + 10].mean() for age in (5, 25, 55, 80))
    rising = old > 2 * middle and middle > 0.7 * young and old > 3 * child
    rising = rising and rates[92:99].mean() > 0.7 * old  # counts of deaths fall again
    if not (np.isfinite(rates).all() and rates[-1] > 0 and rising and 0.004 < old < 0.7):
        raise InputError(
            f"its numbers do not have a life table's shape: as death rates they are {young:.2g} at "
            f"about age 30, {middle:.2g} at 60 and {old:.2g} at 85. Check the series and its unit."
        )
    if not 15 < (expectancy := life_expectancy(rates)[0]) < 105:
        raise InputError(
            f"it gives a life expectancy of {expectancy:.1f} years. Check the series and its unit."
        )
    return rates


def _from_birth(series: Series) -> Series:
    bands = real_bands(series)
    cover = finest_cover(bands, reach=_TOP - 1)  # tables often have holes among centenarians
    if (first := next(iter(cover)).first) > 0:
        raise gap(0, first, "Mortality needs every age.")
    if (last := next(reversed(cover))).first < 70:
        raise InputError(f"its ages stop at {last}. Mortality is needed by age up to 70 at least.")
    return cover


def _chances(survivors: Series) -> Series:
    alive = list(survivors.values())
    if np.any(np.diff(alive) > 0):
        raise InputError("its survivors rise with age, so they are not l(x). Check the series.")
    return {
        band: 1 - later / now
        for band, now, later in zip(survivors, alive, alive[1:], strict=False)
        if now
    }


def _hazards(chances: Series) -> Series:
    """Up to the first certain death, which only closes a table."""
    if max(chances.values(), default=0) > 1 + 1e-12:
        raise Unclear("it has a probability above 1.", [("measure", "rates")], "If they are rates")
    hazards = {}
    for band, chance in chances.items():
        if chance >= 1 - 1e-12 or band.last == OPEN:
            break
        hazards[band] = -np.log1p(-chance) / (band.last - band.first + 1)
        if band == Band(0, 0):
            hazards[band] = chance / (1 - (1 - infant_years_lived(hazards[band])) * chance)
    return hazards


def _ratios(deaths: Series, exposures: Series) -> Series:
    """Over the bands that both have; the oldest are pooled until someone in them has died."""
    starts = sorted({b.first for b in deaths} & {b.first for b in exposures} & set(range(AGES)))

    def total(series: Series, first: int, following: int) -> float:
        return sum(value for band, value in series.items() if first <= band.first < following)

    def known(first: int, following: int) -> bool:
        return total(exposures, first, following) > 0

    while len(starts) > 1 and not (
        total(deaths, starts[-1], OPEN) > 0
        and known(starts[-1], OPEN)
        and known(starts[-2], starts[-1])
    ):
        starts.pop()
    spans = list(zip(starts, [*starts[1:], OPEN + 1], strict=True))
    if empty := [first for first, following in spans if not known(first, following)]:
        raise InputError(
            f"nobody is exposed at age {empty[0]}, so it has no death rate. Use broader age groups."
        )
    return {Band(a, b - 1): total(deaths, a, b) / total(exposures, a, b) for a, b in spans}


def _open_rate(hazards: Array) -> float:
    """The death rate of all from some age on: one over the years left, the last hazard going on."""
    alive = np.exp(-np.cumsum(np.append(0, hazards)))
    lived = np.where(hazards > 0, -np.diff(alive) / np.maximum(hazards, 1e-300), alive[:-1])
    return 1 / (lived.sum() + alive[-1] / max(hazards[-1], 1e-3))


def _single_ages(bands: Series, hazards: bool, notes: list[str]) -> Array:
    bounded = [band for band in bands if band.last < _TOP]
    if not bounded or bounded[-1].last < 64:
        raise InputError("too few of its ages have a usable value. Check the series and its unit.")
    beyond = {band: value for band, value in bands.items() if band.last >= _TOP}
    bounds, values = edges(bounded), [bands[band] for band in bounded]
    stop = bounds[-1]
    if stop == _TOP and beyond and any(beyond.values()):
        widths = [min(band.last - band.first + 1, 5) for band in beyond]
        highest = list(beyond.values())
        top = highest[0] if len(beyond) == 1 else _open_rate(np.repeat(highest, widths))
    else:
        notes.append(f"ages from {stop} by a Gompertz curve")
        middles = np.array([(band.first + band.last) / 2 for band in bounded])
        late = (middles >= stop - 25) & (np.array(values) > 0)
        logarithms = np.log(np.array(values)[late])
        fitted = np.polyfit(middles[late], logarithms, 1) if late.sum() > 1 else [0.1]
        slope = np.clip(fitted[0], *_AGEING)
        rise = np.exp(slope * np.arange(_TOP - stop + _PAST_TOP))
        level = values[-1] * np.exp(slope * (stop - middles[-1]))
        if beyond and (rate := next(iter(beyond.values()))) > 1e-3:  # the open group keeps its own
            level = brentq(lambda x: _open_rate(x * rise) - rate, 1e-9, rate * 1.001)
        older = level * rise
        bounds, values = [*bounds, *range(stop + 1, _TOP + 1)], [*values, *older[: _TOP - stop]]
        top = _open_rate(older[_TOP - stop :])
    if len(values) == _TOP:
        return np.append(values, top)
    if hazards:
        return np.append(graduate_rates(bounds, values)[:-1], top)
    return graduate_mortality(bounds, [*values, top])
