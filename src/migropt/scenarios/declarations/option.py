"""What an option says about itself, beside its type, range and default."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pydantic import Field

from migropt.scenarios.declarations.reach import Reach

AS_OTHERS = "1 is like everyone else, and 0.8 is a fifth less."
OF_ALL = "In per cent of the population."


class Slider(NamedTuple):
    """The usual stretch of an option's range. Its box takes any value that the option does."""

    low: float
    high: float
    step: float


RATES = Slider(0, 3, 0.05)


class Control(NamedTuple):
    """An option's control beside the explorer's answer."""

    hint: str
    unset: str = "none"  # what it shows where the option has no default number
    slider: Slider | None = None
    today: tuple[str, str] = ("", "")  # a column that it would change, and words for its value now


@dataclass(frozen=True)
class Setting:
    """What sentences call an option."""

    noun: str  # as in "it depends on ..."
    words: str | dict[str, str] | Callable[[Any], str]  # after "assuming"; {} is its value
    reach: Reach | None = None  # None for the population itself, and so for everything
    asked: bool = False  # it is part of the question, so it is named only where a sweep varies it

    def at(self, value: Any) -> str:
        if callable(self.words):
            return self.words(value)
        if isinstance(self.words, dict):
            return self.words[value]
        return self.words.format(f"{value:.10g}" if isinstance(value, float) else value)


@dataclass(frozen=True)
class Option:
    group: str  # which decides the commands that take it
    metavar: str
    repeats: bool = False
    label: str = ""  # on a page
    choices: dict[str, str] = field(default_factory=dict)  # each with its words on a page
    control: Control | None = None  # unless a page has it in its question, or not at all
    setting: Setting | None = None


def group(title: str) -> Any:
    """The function that declares a field of this group."""

    def declare(default: Any, metavar: str, text: str, **facts: Any) -> Any:
        bounds = {name: facts.pop(name) for name in ("ge", "gt", "le", "lt") if name in facts}
        declared = Field(default, description=text, **bounds)
        declared.metadata.append(Option(title, metavar, **facts))
        return declared

    return declare


def span(years: float) -> str:
    return "1 year" if years == 1 else f"{years:g} years"


def age_ranges(ranges: Any) -> list[str]:
    return ["{:g}-{:g}".format(*ages) for ages in ranges]
