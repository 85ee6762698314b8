"""Numbers as people read them."""

import math

_WORDS = ((1e12, "trillion"), (1e9, "billion"), (1e6, "million"))


def people(count: float, digits: int = 3) -> str:
    """A head count to so many significant digits: 853,000 or 85.3 million."""
    rounded = float(f"{count:.{digits}g}")
    if abs(rounded) >= 1e15:
        return f"{rounded:.2e}"
    for size, word in _WORDS:
        if abs(rounded) >= size:
            whole_digits = len(f"{abs(rounded) // size:.0f}")
            return f"{rounded / size:.{max(digits - whole_digits, 0)}f} {word}"
    return f"{round(rounded):,}"


def rounded_up(value: float, digits: int = 3) -> float:
    """To so many significant digits, and not below the value by more than a solver's error."""
    if not value:
        return 0.0
    step = _last_digit(value, digits)
    return float(f"{math.ceil((value - 1e-8 * abs(value)) / step) * step:.{digits}g}")


def rounded_down(value: float, digits: int = 3) -> float:
    """Likewise, and not above the value."""
    if not value:
        return 0.0
    step = _last_digit(value, digits)
    return float(f"{math.floor((value + 1e-8 * abs(value)) / step) * step:.{digits}g}")


def _last_digit(value: float, digits: int) -> float:
    return 10.0 ** (math.floor(math.log10(abs(value))) + 1 - digits)


def exactly(value: float, unit: str) -> str:
    """A level that somebody chose, with all of its digits: 49.96 million, or 33.5 %."""
    if unit != "people":
        return f"{value:.10g} {unit}".rstrip()
    for size, word in _WORDS:
        if abs(value) >= size and math.isclose(float(f"{value:.5g}"), value, rel_tol=1e-12):
            return f"{value / size:.5g} {word}"
    return f"{value:,.0f}"


def per_cent(share: float) -> str:
    """In whole numbers, unless it is small."""
    if 0 < share < 0.05:
        return "under 0.1 %"
    return f"{share:z.{0 if abs(share) >= 9.95 or share % 1 == 0 else 1}f} %"


def gap(size: float, unit: str) -> str:
    """The distance between two values of a unit."""
    if unit == "people":
        return people(size)
    digits = f"{float(f'{size:.2g}'):,.10f}".rstrip("0").rstrip(".")
    return f"{digits} percentage points" if "%" in unit else digits


def years_span(first: int, last: int) -> str:
    """2025-35, or 2095-2105."""
    return f"{first}-{last % 100:02d}" if first // 100 == last // 100 else f"{first}-{last}"


def capital(phrase: str) -> str:
    """For the start of a sentence."""
    return phrase[:1].upper() + phrase[1:]


def as_written(value: float, unit: str) -> str:
    """A value as an option takes it."""
    return f"{value / 1e6:.10g}m" if unit == "people" and value >= 1e6 else f"{value:.10g}"


def counted(number: int, thing: str, things: str = "") -> str:
    return f"1 {thing}" if number == 1 else f"{number:,} {things or thing + 's'}"


def between(low: str, high: str) -> str:
    return low if low == high else f"{low} to {high}"


def quantity(value: float, unit: str, more_digits: int = 0) -> str:
    """A value with its unit, to the digits that the unit usually has."""
    if unit == "people":
        return f"{value:,.0f}" if more_digits else people(value)
    digits = (1 if unit == "%" or abs(value) >= 50 else 2) + more_digits
    return f"{value:z.{digits}f} {unit}".rstrip()


def listing(items: list[str], word: str = "and") -> str:
    return f" {word} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def a_chance(level: float) -> str:
    """As in 'an 80 % chance'."""
    number = f"{level:g}"
    vowel = number.startswith("8") or number.partition(".")[0] in ("11", "18")
    return f"{'an' if vowel else 'a'} {number} % chance"


def periods_in(years: int, period: int) -> int:
    """How many periods it takes to cover so many years."""
    return math.ceil(years / period)
