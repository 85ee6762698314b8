"""Refusals that a choice may settle. A choice is suggested only once it has been tried."""

import re
import shlex
from collections.abc import Callable, Iterable, Sequence

from migropt.errors import InputError

_MOST_TRIED, _MOST_SUGGESTED = 5, 3

Choice = tuple[str, str]


class Unclear(InputError):
    """`choices` are what --where might say. `lead` goes before those that help."""

    def __init__(
        self,
        problem: str,
        choices: Iterable[Choice] = (),
        lead: str = "Choose one",
        most: int = _MOST_SUGGESTED,
    ) -> None:
        super().__init__(problem)
        self.choices, self.lead, self.most = list(choices), lead, most


def each(key: str, values: Iterable[str]) -> list[Choice]:
    return [(key, value) for value in values]


def some_of(values: Sequence[str], most: int = 8) -> str:
    more = f" and {len(values) - most} more" if len(values) > most else ""
    return ", ".join(values[:most]) + more


def advised(error: Unclear, read_with: Callable[[Choice], object], scope: str) -> InputError:
    """With the choices that lead to a reading, or else those that lead to another question."""
    reading: list[Choice] = []
    asking: list[Choice] = []
    for choice in error.choices[:_MOST_TRIED]:
        try:
            read_with(choice)
            reading.append(choice)
        except InputError as other:
            if isinstance(other, Unclear) and _question(other) != _question(error):
                asking.append(choice)
        if len(reading) + len(asking) >= error.most:
            break
    words = [f"--where {_quoted(f'{scope}{key}={value}')}" for key, value in reading or asking]
    return InputError(f"{error} {error.lead}: {' or '.join(words)}" if words else str(error))


def _question(error: Unclear) -> set[str]:
    return {key for key, _ in error.choices}


def _quoted(word: str) -> str:
    if re.fullmatch(r"[\w+=:,./-]+", word):
        return word
    return shlex.quote(word) if re.search(r'["$`!\\]', word) else f'"{word}"'
