"""The commands that ask a question, and the options of each. Importing this loads no model."""

from dataclasses import dataclass, field
from typing import Any

from migropt.scenarios.scenario import FISCAL_OPTIONS, SURPRISES, in_group

# What only Python can give, each with an option that shows that a command has a use for it.
EXTENSIONS = {"indicators": "country", "terms": "w_old", "constraints": "hold"}


def _options(*wanted: str) -> tuple[str, ...]:
    """Options by their own names or their groups', in the order in which they are asked for."""
    names = (name for word in wanted for name in in_group(word) or [word])
    return tuple(dict.fromkeys(names))


@dataclass(frozen=True)
class Command:
    summary: str
    options: tuple[str, ...]
    defaults: dict[str, Any] = field(default_factory=dict)

    @property
    def extensions(self) -> tuple[str, ...]:
        """Those of `EXTENSIONS` that it takes."""
        return tuple(name for name, needs in EXTENSIONS.items() if needs in self.options)


_MODEL = ("Run", "Population", "Work", "Economy", "Your own data")
_PLAN = ("Planner", "Limits", *_MODEL, "Machines")
_OWN_DEMOGRAPHY = ("population", "mortality", "fertility", "where", "name")

COMMANDS = {
    "project": Command(
        "Simulate given immigration rates or numbers.",
        _options("Place", "rate", "people", *_MODEL, "Machines", "Uncertainty"),
    ),
    "target": Command(
        "Find the least immigration, period by period or with foresight, that holds a target.",
        _options("Place", "Targets", "most", "shadow_prices", *_PLAN, "Uncertainty"),
    ),
    "optimize": Command(
        "Find the best plan under a weighted criterion.",
        _options("Place", "Criterion", "Targets", "shadow_prices", *_PLAN, "Uncertainty"),
    ),
    "sweep": Command(
        "Plan over a grid of options: for the criterion, or with --hold for a target.",
        _options("Place", "vary", "Criterion", "Targets", "most", *_PLAN, "seed", *SURPRISES),
        {"solver": "auto"},
    ),
    "compare": Command(
        "Set planners, horizons or study files side by side.",
        _options(
            "Place",
            "planners",
            "horizons",
            "studies",
            "Criterion",
            "Targets",
            "control",
            "lookahead",
            "Limits",
            *_MODEL,
            "seed",
            *SURPRISES,
        ),
    ),
    "replacement": Command(
        "The United Nations' six replacement migration scenarios. Several countries count as one.",
        _options(
            "Place",
            "support_floor",
            "years",
            "until",
            "period",
            "Population",
            "immigrant_participation",
            "retirement_shift",
            "retirement_years",
            *(name for name in in_group("Your own data") if name not in FISCAL_OPTIONS),
        ),
        {"years": 50, "period": 5},
    ),
    "generations": Command(
        "Income per head over generations of 20 years, by quota and age mix.",
        _options(
            "country",
            "source",
            "year",
            "title",
            "quota",
            "mix",
            "generations",
            "productivity_growth",
            "mortality_fall",
            "senior_participation",
            "tfr",
            "immigrant_productivity",
            *_OWN_DEMOGRAPHY,
        ),
    ),
    "stationary": Command(
        "Where constant immigration leads in the very long run, at today's fertility and "
        "mortality.",
        _options(
            *(name for name in in_group("Place") if name != "assumptions"),
            "immigrants",
            "ultimate_size",
            "years",
            "until",
            "period",
            "tfr",
            "migrant_ages",
            "immigrant_fertility",
            *_OWN_DEMOGRAPHY,
            "migrants",
        ),
        {"period": 20, "outlook": "constant", "assumptions": "generic"},
    ),
}
