"""The scenario's options by name and by kind."""

from migropt.criteria.limits import LIMITS
from migropt.scenarios.declarations.option import Option
from migropt.scenarios.scenario import Scenario

OPTIONS = {
    name: next(item for item in declared.metadata if isinstance(item, Option))
    for name, declared in Scenario.model_fields.items()
}


def label(name: str) -> str:
    """What a page calls an option."""
    own = OPTIONS[name].label if name in OPTIONS else ""
    return own or name.replace("_", " ").capitalize()


def quoted_label(name: str) -> str:
    """Without its unit."""
    return f"\u201c{label(name).partition(', ')[0]}\u201d"


def choice_words(name: str, value: str) -> str:
    return OPTIONS[name].choices.get(value, value)


def in_group(title: str) -> tuple[str, ...]:
    return tuple(name for name in Scenario.model_fields if OPTIONS[name].group == title)


FILE_OPTIONS = tuple(n for n in in_group("Your own data") if OPTIONS[n].metavar == "FILE")
COUNT_OPTIONS = (
    *(limit.option for limit in LIMITS if limit.unit == "people"),
    "immigrants",
    "ultimate_size",
)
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
