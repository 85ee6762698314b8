"""A control of the page: what it shows, and the question that a change of it leads to."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from migropt.errors import InputError
from migropt.explorer.questions import Question
from migropt.numerals import read_number
from migropt.scenarios.declarations.option import Slider
from migropt.units import exactly


@dataclass(frozen=True)
class Control:
    id: str
    option: str  # whose refusals stand beside it
    kind: Literal["text", "choice", "switch", "button"]
    label: str
    value: str
    change: Callable[[str], Question]  # raises `InputError` for what it cannot read
    choices: dict[str, str] = field(default_factory=dict)  # values, with their words
    hint: str = ""
    slider: Slider | None = None
    position: float = 0  # of the slider
    is_set: bool = False  # by the user
    disabled: bool = False

    @property
    def shown(self) -> str:
        return self.choices.get(self.value, self.value)


Part = str | Control  # of a sentence


def button(id: str, words: str, label: str, leads_to: Question) -> Control:
    return Control(id, "", "button", label, words, lambda _: leads_to)


def remover(id: str, what: str, leads_to: Question) -> Control:
    return button(f"remove-{id}", "\N{MULTIPLICATION SIGN}", f"Remove {what}", leads_to)


def with_item(items: Sequence[str], index: int, item: str | None) -> list[str]:
    """With one replaced, or taken out."""
    return [*items[:index], *([] if item is None else [item]), *items[index + 1 :]]


def each_of(
    items: Sequence[str], control: Control, put: Callable[[list[str]], Question], fewest: int = 1
) -> Iterator[Control]:
    """A copy of a control for each item of a list. `put` makes the question for another list."""
    for index, item in enumerate(items):

        def change(text: str, index: int = index) -> Question:
            return put(with_item(items, index, text))

        id = control.id if not index else f"{control.id}-{index + 1}"
        choices = control.choices and control.choices | {item: control.choices.get(item, item)}
        yield replace(control, id=id, value=item, change=change, choices=choices)
        if len(items) > fewest:
            yield remover(id, choices.get(item, item), put(with_item(items, index, None)))


def number(text: str, counts: bool = False) -> float:
    try:
        return read_number(text, counts)
    except ValueError as error:
        raise InputError(f"\u201c{text}\u201d {error}.") from None


def as_count(text: str) -> str:
    """As in '340,000' for 340k. What is not one count stays as it is."""
    try:
        return text if "%" in text else exactly(read_number(text, counts=True), "people")
    except ValueError:
        return text
