"""Warnings for input that works, but that may have been meant in another way."""

import re
from collections.abc import Iterator
from typing import Any


def other_readings(options: dict[str, Any]) -> Iterator[str]:
    """From the options as they were typed."""
    rates = options.get("rate", options.get("rate_paths", ()))
    for text in rates if isinstance(rates, list | tuple) else [rates]:
        if isinstance(text, str) and (two := re.fullmatch(r"(-?\d+),(\d+)", text.strip())):
            yield (
                f"--rate {text} is read as two rates: {two[1]} % a year in the first period, and "
                f"{two[2]} % after it. For one rate, write --rate {two[1]}.{two[2]}."
            )
