"""What is wrong with an option's value, in our words and not the validator's."""

from collections.abc import Iterable
from typing import Any

from pydantic import ValidationError

from migropt.errors import did_you_mean
from migropt.numerals import read_number
from migropt.scenarios.fields import MOST_HORIZON, MOST_YEARS
from migropt.scenarios.names import flag

_LIMITS = {
    "years": f"a run is limited to {MOST_YEARS} years",
    "horizon": f"the horizon is limited to {MOST_HORIZON} periods",
    "horizons": f"the horizon is limited to {MOST_HORIZON} periods",
}
_PLAIN = {
    "int_parsing": "should be a whole number",
    "int_from_float": "should be a whole number",
    "string_type": "should be text",
}


def complaints(error: ValidationError, known: Iterable[str]) -> dict[str, str]:
    problems = {}
    for item in error.errors():
        name, value, kind = str(item["loc"][0]), item["input"], item["type"]
        if kind == "extra_forbidden":
            problems[name] = f"Unknown option '{name}'.{did_you_mean(name, known)}"
            continue
        if (
            kind == "literal_error" and name in problems
        ):  # one of several forms, and not the one meant
            continue
        text = item["msg"].removeprefix("Input ").removeprefix("Value error, ")
        text = _PLAIN.get(kind, text).replace("greater than or equal to", "at least")
        text = text.replace("less than or equal to", "at most").replace("'", "")
        text = _LIMITS.get(name, text) if kind == "less_than_equal" else text
        choices = str(item.get("ctx", {}).get("expected", "")).split("'")[1::2]
        shown = f"{value:.12g}" if isinstance(value, float) else value
        problems[name] = f"{flag(name)} {shown}: {text}.{did_you_mean(str(value), choices)}"
        problems[name] += _other_unit(name, value)
    return problems


def _other_unit(name: str, value: Any) -> str:
    """A hint, where a value looks like one in a neighbouring unit."""
    try:
        number = read_number(str(value))
    except ValueError:
        return ""
    if name == "years" and 1750 < number <= 2400:
        return f" For a last year, use --until {number:g}."
    if name == "until" and 0 < number <= MOST_YEARS:
        return f" It is a calendar year. For a number of years, use --years {number:g}."
    if name == "confidence" and 0 < number < 1:
        return f" It is in per cent: write {100 * number:g}."
    if name in ("rate", "max_rate") and abs(number) >= 1000:
        other = flag(name.replace("rate", "people"))
        return f" It is in per cent of the population. For a number of people, use {other}."
    if name in ("people", "max_people") and abs(number) < 100:
        return f" For per cent of the population, use {flag(name.replace('people', 'rate'))}."
    return ""
