"""Numbers with any decimal mark, thousands mark or flag."""

import math
import re
from collections.abc import Iterable

from migropt.errors import InputError


class Exact(str):
    """The text of a cell that held a number, so that its point is a decimal point."""

    __slots__ = ()


class Shown(Exact):
    """A number as its cell shows it: divided by ten to a `power`, which is -2 for per cent."""

    __slots__ = ("power",)
    power: int


def as_shown(value: float, power: int) -> Shown:
    shown = Shown(f"{value / 10.0**power:.15g}")
    shown.power = power
    return shown


class Unusable(str):
    """In the place of a cell's value: why it has none."""

    __slots__ = ()


_MISSING = re.compile(r"(|:.*|\.+|…|x|/|n/?\.?a\.?|nan|null|none|#n/a)", re.I)
_NIL = re.compile(r"[-\u2013\u2014]")  # offices print a dash for "none"
_NUMBER = re.compile(
    r"([-+]?(?:\d[\d.,]*|[.,]\d+)(?:e[-+]?\d+)?)\s*%?(?:\s*(?:[a-fnprsuvz]{1,3}|\*+|\(\w\)|"
    r"\[\w+\]))?",
    re.I,
)
_GROUPED = r"[-+]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}}){{{times}}}"


def _digits(text: str) -> str | None:
    squeezed = re.sub(r"(?<=\d)[\s'\u2019](?=\d{3}(?!\d))", "", text.replace("\u2212", "-"))
    found = _NUMBER.fullmatch(squeezed)
    return found[1] if found else None


def is_number(text: str) -> bool:
    return _digits(text) is not None


def is_value(text: str) -> bool:
    """A number, or a mark that stands in the place of one."""
    if not text or isinstance(text, Exact | Unusable):
        return bool(text)
    return is_number(text) or is_missing(text) or bool(_NIL.fullmatch(text))


def is_missing(text: str) -> bool:
    return bool(_MISSING.fullmatch(text))


def in_percent(text: str) -> bool:
    return (isinstance(text, Shown) and text.power == -2) or text.endswith("%")


def decimal_marks(texts: Iterable[str]) -> tuple[set[str], set[str]]:
    """The decimal marks that these numbers prove, and the marks that could be either kind."""
    proven, open_marks = set(), set()
    for text in texts:
        digits = None if isinstance(text, Exact) else _digits(text)
        marks = re.findall(r"[.,]", digits or "")
        if not digits or not marks:
            continue
        mark = marks[-1]
        if re.fullmatch(_GROUPED.format(mark=mark, times="1"), digits):
            open_marks.add(mark)
        else:
            proven.add(other_mark(mark) if marks.count(mark) > 1 else mark)
    return proven, open_marks


def other_mark(mark: str) -> str:
    return "." if mark == "," else ","


def read_number(text: str, decimal: str) -> float:
    if isinstance(text, Unusable):
        raise InputError(f"{text}. Open the workbook, correct or recalculate it, and save it.")
    if _NIL.fullmatch(text):
        return 0.0
    decimal = "." if isinstance(text, Exact) else decimal
    whole, *fraction = (_digits(text) or "?").split(decimal)
    thousands = other_mark(decimal)
    if thousands in whole and re.fullmatch(
        rf"[-+]?\d{{1,3}}(\{thousands}\d{{2,3}})*\{thousands}\d{{3}}", whole
    ):
        whole = whole.replace(thousands, "")
    try:
        number = float(".".join([whole, *fraction]))
    except ValueError:
        number = math.inf
    if not abs(number) < 1e100:
        raise InputError(f"'{text}' is not a number. Correct it, or leave the cell empty.")
    return number
