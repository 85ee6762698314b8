"""The scenario's options by kind."""

from typing import Any

from migropt.scenarios.scenario import Scenario


def describe(name: str) -> dict[str, Any]:
    """An option's `group`, `metavar` and `repeats`."""
    return Scenario.model_fields[name].json_schema_extra  # type: ignore[return-value]


def in_group(title: str) -> tuple[str, ...]:
    return tuple(name for name in Scenario.model_fields if describe(name)["group"] == title)


FILE_OPTIONS = tuple(n for n in in_group("Your own data") if describe(n)["metavar"] == "FILE")
COUNT_OPTIONS = ("max_people", "budget", "immigrants", "ultimate_size")
FISCAL_OPTIONS = ("taxes", "spending")
PLACE_OPTIONS = (
    "country",
    "preset",
    "source",
    "year",
    "assumptions",
    "outlook",
    *FILE_OPTIONS,
    "where",
    "name",
)
# Unless one of these is given, its number in a scenario serves only where the country has none.
BY_COUNTRY = ("saving_rate", "depreciation", "capital_share", "capital_output")
# Unless one of these is given, surprises are as fitted, whatever its number in a scenario.
SURPRISES = ("fertility_spread", "mortality_spread", "persistence")
NO_FIXED_DEFAULT = (*BY_COUNTRY, *SURPRISES)
CRITERION_OPTIONS = set(in_group("Criterion"))
