"""Choosing age bands that cover the ages once each, from whatever overlapping ones a file has."""

from itertools import pairwise

from migropt.data.reading.advice import Misplaced
from migropt.data.reading.labels import OPEN, REST, Band
from migropt.data.reading.selection import Series
from migropt.errors import InputError


def real_bands(series: Series) -> Series:
    """The bands of ages, in order, with their conventions made explicit."""
    bands = {band: value for band, value in sorted(series.items()) if band.is_ages}
    if not bands:
        raise InputError("it has totals only, and no ages. Download the table by age.")
    bounded = [band for band in bands if band.last != OPEN]
    firsts = [band.first for band in bands]
    steps = [b - a for a, b in pairwise(firsts)]
    all_single = len(bounded) > 3 and all(b.first == b.last for b in bounded)
    if all_single and set(steps) in ({5}, {10}, {1, 4, 5}):  # 0, 5, 10, ... are groups' first ages
        oldest = max(list(bands)[-1].last, firsts[-1] + steps[-1] - 1)
        lasts = [*(first - 1 for first in firsts[1:]), oldest]
        bands = dict(zip(map(Band, firsts, lasts), bands.values(), strict=True))
    elif len(bounded) > 2 and all(a.last == b.first for a, b in pairwise(list(bands)[1:])):
        exact = (OPEN, firsts[1] - 1)  # as in: under 5, 5-10, 10-15, ..., 85+
        bands = {b if b.last in exact else Band(b.first, b.last - 1): v for b, v in bands.items()}
    if REST in series and bounded:
        bands[Band(max(band.last for band in bounded) + 1, OPEN)] = series[REST]
    if negative := [band for band, value in bands.items() if value < 0]:
        raise InputError(
            f"the value at age {negative[0]} is negative. Correct it; for net migrants, write 0."
        )
    return bands


def finest_cover(bands: Series, reach: int | None = None) -> Series:
    """The most bands that follow each other from the youngest age.

    They must go on to the oldest band in the file or, with `reach`, at least to that age.
    """
    start = min(band.first for band in bands)
    chains: dict[int, list[Band]] = {start: []}  # by the age that would come next
    for band in bands:
        rival = chains.get(band.last + 1, ())
        if band.first in chains and len(chains[band.first]) >= len(rival):
            chains[band.last + 1] = [*chains[band.first], band]
    oldest = max(band.first for band in bands)
    needed = oldest if reach is None else min(reach, oldest)
    whole = [chain for following, chain in chains.items() if following > needed]
    longest = max(chains.values(), key=len)
    best = max(whole, key=len, default=[])
    # A broad band such as 65+ must not paper over a hole in the detail.
    if not best or (longest[-1].last < needed and len(longest) > len(best) + 2 and reach is None):
        missing = longest[-1].last + 1
        resumes = min((band.first for band in bands if band.first > missing), default=missing + 1)
        raise gap(missing, resumes, "Fill it in.")
    return {band: bands[band] for band in best}


def gap(first: int, end: int, advice: str, who: str = "") -> Misplaced:
    lacking = " for ".join(filter(None, [str(Band(first, end - 1)), who]))
    return Misplaced(f"there is a gap in the ages: nothing for {lacking}. {advice}")


def edges(bands: list[Band]) -> list[int]:
    return [band.first for band in bands] + [bands[-1].last + 1]


def describe(bands: Series) -> str:
    first, last = next(iter(bands)), next(reversed(bands))
    bounded = [band for band in bands if band.last != OPEN]
    single = sum(band.first == band.last for band in bounded) > len(bounded) / 2
    return f"{'single ages' if single else f'{len(bands)} age groups'} from {first} to {last}"
