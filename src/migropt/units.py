"""Numbers as people read them."""

import math

_WORDS = ((1e12, "trillion"), (1e9, "billion"), (1e6, "million"))


def people(count: float) -> str:
    """A head count to three significant digits: 853,000 or 85.3 million."""
    rounded = float(f"{count:.3g}")
    if abs(rounded) >= 1e15:
        return f"{rounded:.2e}"
    for size, word in _WORDS:
        if abs(rounded) >= size:
            return f"{rounded / size:#.3g}".rstrip(".") + f" {word}"
    return f"{round(rounded):,}"


def rounded_up(value: float, digits: int = 3) -> float:
    """To so many significant digits, and not below the value by more than a solver's error."""
    if not value:
        return 0.0
    step = 10.0 ** (math.floor(math.log10(abs(value))) + 1 - digits)
    return float(f"{math.ceil((value - 1e-8 * abs(value)) / step) * step:.{digits}g}")


def exactly(value: float, unit: str) -> str:
    """A level that somebody chose, with all of its digits."""
    if unit == "people":
        short = people(value)
        return short if math.isclose(float(f"{value:.3g}"), value) else f"{value:,.0f}"
    return f"{value:.10g} {unit}".rstrip()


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
