"""How many persons or how much money a number stands for, from all the evidence."""

import re
from collections.abc import Mapping, Sequence

from migropt.data.reading.advice import Unclear, each
from migropt.data.reading.numbers import Shown
from migropt.data.reading.vocabulary import says
from migropt.errors import InputError

SCALES = {"persons": 1.0, "thousands": 1e3, "ten thousands": 1e4, "millions": 1e6, "billions": 1e9}
MULTIPLIER = "UNIT_MULT"  # SDMX's name for a power of ten

_POWERS = {"3": "thousands", "4": "ten thousands", "6": "millions", "9": "billions"}
_EVERYONE, FAR_LARGER = 2e10, 1.5
_NO_UNIT = re.compile(r"(?<![('\u2019])(?<!\bin )(?<!\b1[,. ])\b000\b(?!')")  # as in 'District 000'


def stated_scales(labels: Mapping[str, str], titles: Sequence[str], cell: str) -> list[str]:
    """What a file says, the nearest to its numbers first: labels, titles, then a cell's format."""
    power = next((text for name, text in labels.items() if name.upper() == MULTIPLIER), "0")
    if power.isdecimal() and int(power) and power not in _POWERS:
        raise InputError(f"its multiplier, 10 to the power {power}, is not read. Use persons.")
    found = [_POWERS.get(power)]
    of_units = [text for name, text in labels.items() if says("unit", name)]
    others = [t for name, t in labels.items() if not says("code", name) and not t.isdecimal()]
    named = (re.sub(r"\(10[,. ]?000\b", "(ten thousands", text) for text in (*others, *titles))
    for text in (*of_units, *(_NO_UNIT.sub("", text) for text in named)):
        text = re.sub(r"\(1000\)", " thousands ", text)
        found += [name for name in list(SCALES)[:0:-1] if says(name.replace(" ", "_"), text)]
    found.append(_POWERS.get(str(cell.power)) if isinstance(cell, Shown) else None)
    return list(dict.fromkeys(filter(None, found)))


def weigh(
    scales: list[str], total: float, expected: float | None, whole: bool, says_persons: bool
) -> str:
    """The unit of counts that add up to `total`, in `whole` numbers or not.

    `expected` is the size of the place, where that is known.
    """

    def fits(unit: str) -> bool:
        return expected is not None and 0.6 < total * SCALES[unit] / expected < 1.6

    # 'Towns of over a million' is no unit.
    scales = [unit for unit in scales if SCALES[unit] < 1e6 or total * SCALES[unit] < _EVERYONE]
    unit = next(filter(fits, scales), scales[0] if scales else "persons")
    if not scales and fits("thousands") and not whole and not says_persons:
        unit = "thousands"
    size, evident = total * SCALES[unit], each("unit", filter(fits, SCALES))
    if size > min(_EVERYONE, (expected or _EVERYONE) * (100 if unit == "persons" else 5)):
        problem = f"read as {unit} it has {size:.3g} people, which is too many."
        raise Unclear(problem, evident or each("unit", ["persons"]), "Say what it counts")
    if unit == "persons" and not says_persons and size >= FAR_LARGER * (expected or size + 1):
        problem = f"read as persons it has {size:,.0f} people, and the country has {expected:,.0f}."
        raise Unclear(problem, [("unit", "persons")], "Check its columns. If it is meant, say so")
    small = total < 1000 or (not whole and total < 1.5e6 and not says_persons)
    if (evident and not fits(unit)) or (small and not scales and not fits(unit)):
        known = f", and the country has {expected:,.0f} people" if expected else ""
        raise Unclear(
            f"it adds up to {total:,.1f}, which may be persons, thousands or shares{known}.",
            each("unit", ("persons", "thousands")),
            "If they are people, say so",
        )
    return unit
