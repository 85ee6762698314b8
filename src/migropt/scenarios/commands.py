"""The commands that ask a question, and the options of each. Importing this loads no model."""

from dataclasses import dataclass, field
from typing import Any

from migropt.scenarios.options import FISCAL_OPTIONS, SURPRISES, in_group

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
    main: tuple[str, ...] = ()  # the few options that most people need
    examples: tuple[str, ...] = ()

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
        main=("country", "people", "rate", "until", "tfr", "life_gain"),
        examples=(
            "italy",
            "germany --people 290k --until 2070",
            "japan --draws 500 --plot japan.png",
        ),
    ),
    "target": Command(
        "Find the least immigration, period by period or with foresight, that holds a target.",
        _options("Place", "Targets", "most", "shadow_prices", "what_if", *_PLAN, "Uncertainty"),
        main=(
            "country",
            "hold",
            "until",
            "tfr",
            "retirement_shift",
            "max_rate",
            "planner",
            "control",
        ),
        examples=(
            "japan --hold population",
            "italy --hold old-share=30 --until 2060 --report italy.html",
            "germany --hold labour-force --planner constant",
        ),
    ),
    "optimize": Command(
        "Find the plan that scores best on output per head, ageing and immigration.",
        _options(
            "Place", "Criterion", "Targets", "shadow_prices", "what_if", *_PLAN, "Uncertainty"
        ),
        main=("country", "w_old", "w_absorb", "w_output", "horizon", "until"),
        examples=(
            "germany --w-old 2",
            "spain --hold working-age --max-rate 1.5",
        ),
    ),
    "sweep": Command(
        "Plan for many values of an option: for the best score, or with --hold for a target.",
        _options(
            "Place",
            "vary",
            "implied_by",
            "Criterion",
            "Targets",
            "most",
            *_PLAN,
            "seed",
            *SURPRISES,
        ),
        {"solver": "auto"},
        main=("country", "vary", "hold", "until"),
        examples=(
            "italy --vary w-old=0:3:31",
            "korea --hold labour-force --vary retirement-shift=0,3,6",
        ),
    ),
    "compare": Command(
        "Set planners, paths of migration or study files side by side.",
        _options(
            "Place",
            "planners",
            "horizons",
            "people_paths",
            "rate_paths",
            "shock",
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
        main=("country", "planners", "horizons", "hold", "until"),
        examples=(
            "korea --horizon 1 --horizon 5",
            "uk --people 340k --people 0 --until 2040",
            "korea --hold labour-force --shock 2035:tfr=0.6",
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
            *(name for name in in_group("Population") if name != "background"),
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
        "Where constant immigration leads in the very long run, if fertility and mortality "
        "stay as they are.",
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
