"""Options' names: as flags, and those that stand for one another."""

from typing import Any

SINGULAR = {  # as `compare` is asked for them
    "planners": "planner",
    "horizons": "horizon",
    "people_paths": "people",
    "rate_paths": "rate",
}


def flag(name: str) -> str:
    return "--" + SINGULAR.get(name, name).replace("_", "-")


# Two ways to say one thing. Where one replaces a study's or a scenario's option, the other goes.
ALTERNATIVES = (
    ("years", "until"),
    ("people", "rate"),
    ("country", "preset"),
    ("migrant_ages", "choose_ages"),
    ("immigrants", "ultimate_size"),
    ("jobs", "scheduler"),
    ("planner", "planners"),
    ("horizon", "horizons"),
)


def overridden(options: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    named = {name for name, value in changes.items() if value is not None}
    outdated = {name for pair in ALTERNATIVES if named & set(pair) for name in pair}
    return {name: value for name, value in options.items() if name not in outdated} | changes
