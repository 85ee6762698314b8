"""The page's controls, made from the scenario's fields."""

import re
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal, NamedTuple, get_args, get_origin

from migropt.criteria.catalogue import TARGETS
from migropt.data.countries import all_countries, lookup
from migropt.explorer.questions import Question, is_switch, key, offered
from migropt.labels import label, with_labels
from migropt.scenarios.commands import COMMANDS
from migropt.scenarios.options import NO_FIXED_DEFAULT, describe
from migropt.scenarios.scenario import Scenario


class Slider(NamedTuple):
    low: float
    high: float
    step: float


# The usual stretch of an option's range. Its box takes any value that the option does.
_SLIDERS = {
    **dict.fromkeys(("w_output", "w_old"), Slider(0, 5, 0.1)),
    "w_absorb": Slider(0.1, 5, 0.1),
    **dict.fromkeys(("tfr", "tfr_target"), Slider(0.7, 7, 0.05)),
    **dict.fromkeys(("max_rate", "min_rate", "max_change", "rate_threshold"), Slider(0, 3, 0.05)),
    "horizon": Slider(1, 10, 1),
    "life_gain": Slider(-5, 10, 0.5),
    "retirement_shift": Slider(0, 10, 0.5),
    "women_catch_up": Slider(0, 100, 5),
    "benefit_ratio": Slider(20, 100, 1),
    "confidence": Slider(50, 99, 1),
    "discount": Slider(0, 1, 0.05),
    "tech_growth": Slider(-1, 3, 0.1),
}
_IN_VIEW = 6
_MAIN = {
    "target": ("country", "hold", "years", "tfr", "retirement_shift", "max_rate"),
    "sweep": ("country", "vary", "implied_by", "w_absorb", "w_output", "years"),
    "compare": ("country", "planners", "horizons", "hold", "shock", "people_paths"),
}
_CEILING = {"population<=": "the population, at most"}


class Held(NamedTuple):
    """One --hold, as a choice and a level."""

    choice: str
    level: str


@dataclass
class Control:
    name: str
    kind: Literal["text", "texts", "number", "choice", "several", "switch", "targets"]
    values: tuple[str, ...]
    default: str
    choices: dict[str, str] = field(default_factory=dict)  # values, with their words
    slider: Slider | None = None
    held: list[Held] = field(default_factory=list)

    @property
    def key(self) -> str:
        return key(self.name)

    @property
    def label(self) -> str:
        return label(self.name)

    @property
    def unset(self) -> str:
        """What an empty box stands for."""
        return "UN's" if self.name in ("tfr", "people") else self.default or "none"

    @property
    def example(self) -> str:
        return {
            "shock": "2035:tfr=1.0",
            "rate_paths": "0.5",
            "vary": "w-old=0:3:31",
            "where": "COLUMN=VALUE",
        }.get(self.name, "340k, or un")

    @property
    def help(self) -> str:
        if self.kind == "targets":
            return "A level is a number, or a per cent of the start, such as 90%."
        return (
            ""
            if self.name == "country"
            else with_labels(Scenario.model_fields[self.name].description or "")
        )

    @property
    def position(self) -> float | str:
        """Of its slider. A cap that is not set rests at the top."""
        assert self.slider
        low, high, _ = self.slider
        resting = high if self.name.startswith("max_") else low + (high - low) / 4
        return self.values[0].replace(",", ".") if self.values else self.default or resting


def grouped(question: Question, shown: dict[str, Any]) -> dict[str, list[Control]]:
    """By group, the few main ones first under "". `shown` has what the place makes of defaults."""
    main = _MAIN.get(question.job, COMMANDS[question.job].main)[:_IN_VIEW]
    groups: dict[str, list[Control]] = {}
    for name in dict.fromkeys([*main, *offered(question.job)]):
        group = "" if name in main else describe(name)["group"]
        groups.setdefault(group, []).append(_control(name, question, shown.get(name)))
    return groups


@cache
def _schema(name: str) -> dict[str, Any]:
    """The field's type."""
    about = _schemas()[name]
    return next(
        (option for option in about.get("anyOf", []) if option.get("type") != "null"), about
    )


@cache
def _schemas() -> dict[str, Any]:
    return Scenario.model_json_schema()["properties"]


def _words(kind: Any) -> list[str]:
    if get_origin(kind) is Literal:
        return list(get_args(kind))
    return [word for argument in get_args(kind) for word in _words(argument)]


def _control(name: str, question: Question, resolved: Any) -> Control:
    about, values = Scenario.model_fields[name], question.texts.get(name, ())
    default = None if name in NO_FIXED_DEFAULT else about.default
    if resolved and not values:
        default = resolved
    text = f"{default:.4g}" if isinstance(default, int | float) else str(default or "")
    if is_switch(name):
        return Control(name, "switch", values, "")
    if name == "country":
        choices = {
            country.name: country.name for country in sorted(all_countries(), key=lambda c: c.name)
        }
        values = tuple(found.name if (found := lookup(value)) else value for value in values)
        return Control(name, "choice", values, "", choices | {value: value for value in values})
    if name == "hold":
        return _targets(values)
    if name in ("people_paths", "rate_paths", "shock", "vary", "where"):
        return Control(name, "texts", values, "")
    if name != "implied_by" and (words := _words(about.annotation)):
        kind: Any = "several" if describe(name)["repeats"] else "choice"
        values = tuple(word for value in values for word in value.split(","))
        return Control(name, kind, values, text, {word: word for word in (*words, *values)})
    schema = _schema(name)
    if schema.get("type") not in ("number", "integer") or (
        describe(name)["metavar"] == "N" and schema["type"] == "number"
    ):
        return Control(name, "text", (",".join(values),) if values else (), text)
    slider = _SLIDERS.get(name)
    if name == "years":
        period = "".join(question.texts.get("period", ()))
        step = int(period) if re.fullmatch(r"[1-9][0-9]?", period) else 10
        slider = Slider(step, 150, step)
    return Control(name, "number", values, text, slider=slider)


def _targets(values: tuple[str, ...]) -> Control:
    choices = {name: target.subject for name, target in TARGETS.items()}
    held = []
    for value in values:
        parts = re.fullmatch(r"([^<>=]*)(?:([<>]=)|=|)(.*)", value)
        assert parts
        held.append(Held(parts[1] + (parts[2] or ""), parts[3]))
    choices = (
        {own.choice: own.choice for own in held if own.choice not in choices} | choices | _CEILING
    )
    return Control("hold", "targets", values, "", choices, held=[*held, Held("", "")])
