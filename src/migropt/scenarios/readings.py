"""Input that works, but that may have been meant in another way."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from migropt.scenarios.scenario import Scenario

_LOWEST_LIKELY_DISCOUNT = 0.15  # a decade's factor. Below it, a yearly rate is likelier meant.


class OtherReading(NamedTuple):
    note: str  # how the input was read
    aim: str  # the other reading, as a tip begins
    options: dict[str, Any]  # which ask for that


def other_readings(typed: dict[str, Any], scenario: Scenario) -> Iterator[OtherReading]:
    rates = typed.get("rate", typed.get("rate_paths", ()))
    for text in rates if isinstance(rates, list | tuple) else [rates]:
        if isinstance(text, str) and (two := re.fullmatch(r"(-?\d+),(\d+)", text.strip())):
            yield OtherReading(
                f"The rate {text} was read as two rates: {two[1]} % a year in the first period, "
                f"and {two[2]} % after it. One rate needs a decimal point.",
                "For one rate",
                {"rate": float(f"{two[1]}.{two[2]}")},
            )
    if 0 < (discount := scenario.discount) < _LOWEST_LIKELY_DISCOUNT:
        yield OtherReading(
            f"The discount {discount:g} was read as what a decade counts for against the one "
            "before, so later decades hardly count.",
            f"To discount at {100 * discount:g} % a year",
            {"discount": round((1 + discount) ** -10, 2)},
        )
