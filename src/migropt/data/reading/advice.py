"""Refusals that a choice may settle. One is suggested only if it alone fits, and it works."""

from collections.abc import Callable, Iterable, Sequence

from migropt.errors import InputError
from migropt.shell import shell_word

Choice = tuple[str, str]


class Unclear(InputError):
    """`choices` are what --where might say, less those that the evidence is against."""

    def __init__(
        self, problem: str, choices: Iterable[Choice] = (), lead: str = "Choose one"
    ) -> None:
        super().__init__(problem)
        self.choices, self.lead = list(choices), lead


class Misplaced(InputError):
    """A refusal that may come from taking the wrong cells."""


class SheetFault(Misplaced):
    """What is wrong with one table of a file, which may do without it."""

    def __init__(self, problem: str, table: int) -> None:
        super().__init__(problem)
        self.table = table


def each(key: str, values: Iterable[str]) -> list[Choice]:
    return [(key, value) for value in values]


def some_of(values: Sequence[str], most: int = 8) -> str:
    more = f" and {len(values) - most} more" if len(values) > most else ""
    return ", ".join(values[:most]).replace("\n", " ") + more


def all_or_some(key: str, values: Sequence[str]) -> str:
    return some_of(values, len(values) if key == "sheet" else 8)


def advised(error: Unclear, read_with: Callable[[Choice], object], scope: str) -> InputError:
    """With the one choice, if it leads to a reading or to another question; or with all of them."""
    if not error.choices:
        return InputError(str(error))
    (key, value), *others = error.choices
    if others:
        values = [value for _, value in error.choices]
        listed = "" if f"under {key}:" in str(error) else f", as {all_or_some(key, values)}"
        return InputError(
            f"{error} {error.lead} with --where {shell_word(f'{scope}{key}=...')}{listed}"
        )
    try:
        read_with((key, value))
    except InputError as other:
        if not isinstance(other, Unclear) or dict(other.choices).keys() == {key}:
            return InputError(str(error))
    return InputError(f"{error} {error.lead}: --where {shell_word(f'{scope}{key}={value}')}")
