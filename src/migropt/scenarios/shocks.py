"""Shocks: from some year on, the world has another fertility, emigration or technical progress."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from migropt.errors import InputError
from migropt.scenarios.scenario import Scenario

_WORDS = {  # what changes, and its new value
    "tfr": ("fertility", "{:g} children per woman"),
    "emigration": ("emigration", "{:g} % of residents a year"),
    "tech_growth": ("technical progress", "{:g} % a year"),
}


class Shock(NamedTuple):
    year: int
    option: str
    value: float

    def words(self, before: float) -> str:
        """After "if", given the value that would have held without it."""
        what, value = _WORDS[self.option]
        verb = (
            "fell to" if self.value < before else "rose to" if self.value > before else "stayed at"
        )
        return f"{what} {verb} {value.format(self.value)} in {self.year}"


def read_shocks(texts: Iterable[str]) -> list[Shock]:
    """In the order of their years."""
    shocks = sorted(map(_shock, texts))
    if len({shock[:2] for shock in shocks}) < len(shocks):
        raise InputError("--shock sets one option twice in one year. Keep one.")
    return shocks


def _shock(text: str) -> Shock:
    parts = re.fullmatch(r"\s*(\d{4})\s*:\s*-*([\w-]+)\s*=(.+)", text)
    if not parts:
        raise InputError(f"--shock {text}: write YEAR:OPTION=VALUE, as in 2035:tfr=0.6.")
    option = parts[2].lower().replace("-", "_")
    if option not in _WORDS:
        raise InputError(
            f"--shock {text}: {parts[2]} cannot change in mid-run. Shock tfr, emigration or "
            "tech-growth, or set it for the whole run."
        )
    try:
        return Shock(int(parts[1]), option, getattr(Scenario(**{option: parts[3]}), option))
    except InputError as error:
        raise InputError(f"--shock {text}: {error}") from None
