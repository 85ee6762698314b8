"""Numbers as people type them. Flags, study files, Python's texts and the explorer all read here.

Each reader raises `ValueError`, in words that can follow the text. What could be two different
numbers is refused, with both readings.
"""

import math
import re
from collections.abc import Iterable

_SUFFIXES = {"k": 1e3, "thousand": 1e3, "m": 1e6, "million": 1e6, "bn": 1e9, "billion": 1e9}
_GROUPS = r"[-+]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+"


class Ambiguous(ValueError):
    """A text has two readings."""


def read_number(text: str, counts: bool = False) -> float:
    """A finite number such as 0.5, 0,5, 2%, 250k or 1.5m.

    Where the number `counts` things, 250,000 has a mark for thousands and 250.000 may have one.
    """
    parts = re.fullmatch(r"(.*?)\s*([a-z]*|%)", text.strip().lower(), re.S)
    assert parts
    digits, suffix = parts[1].replace("\N{MINUS SIGN}", "-"), parts[2].removesuffix("%")
    digits = re.sub(r"(?<=\d)[\s'](?=\d{3}(?!\d))", "", digits)
    try:
        number = float(_with_a_point(digits, counts and not suffix))
    except Ambiguous:
        raise
    except ValueError:
        number = math.nan
    number *= _SUFFIXES.get(suffix, math.nan) if suffix else 1
    if not math.isfinite(number):
        example = "a count, such as 250000, 250k or 1.5m" if counts else "a number, such as 1.5"
        raise ValueError(f"should be {example}")
    return number


def _with_a_point(digits: str, counts: bool) -> str:
    """Without marks for thousands, and with a point for decimals."""
    if re.fullmatch(_GROUPS.format(mark=",") + r"\.\d*", digits):
        return digits.replace(",", "")
    for mark in ",.":
        if not re.fullmatch(_GROUPS.format(mark=mark), digits):
            continue
        whole = digits.replace(mark, "")
        if digits.count(mark) > 1 or (counts and mark == ","):
            return whole
        if counts or mark == ",":
            small = f"{float(digits.replace(',', '.')):g}"
            raise Ambiguous(f"could be {whole} or {small}. Write one of those")
    return digits.replace(",", ".")


def split_list(text: str, counts: bool = False) -> list[str]:
    """The items of a list with commas. A comma before a space always parts two items."""
    return [item for part in re.split(r",\s+", text.strip()) for item in _items(part, counts)]


def _items(text: str, counts: bool) -> list[str]:
    items: list[str] = []
    for part in re.split(r"(?<=^0),|,(?!\d{3}(?:,|$))", text) if counts else [text]:
        if not (counts and re.fullmatch(_GROUPS.format(mark=","), part)):
            items += part.split(",")
        elif ",0" in part and len(part) < 11:
            items.append(part)
        else:
            raise _one_or_several(part, part.replace(",", ""))
    leading_zero = any(re.fullmatch(r"0\d+", item) for item in items[1:])
    if leading_zero or (counts and re.fullmatch(r"[1-9]\d{0,2},\d{1,2}\s*[a-z]+", text)):
        raise _one_or_several(text, text.replace(",", ".", 1))
    return items


def _one_or_several(text: str, as_one: str) -> Ambiguous:
    return Ambiguous(
        f"{text} could be one number or several. Write {as_one} for one, or "
        f'"{text.replace(",", ", ")}" for several'
    )


def join_list(items: Iterable[str]) -> str:
    """A list that `split_list` reads as these items, whether or not they are counts."""
    items = list(items)
    try:
        if all(split_list(",".join(items), counts) == items for counts in (False, True)):
            return ",".join(items)
    except Ambiguous:
        pass
    return ", ".join(items)
