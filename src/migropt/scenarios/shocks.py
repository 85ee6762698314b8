"""Shocks: from some year on, the world has another fertility, emigration or technical progress."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from migropt.errors import InputError
from migropt.scenarios.scenario import Scenario

_WORDS = {
    "tfr": "fertility goes to {:g}",
    "emigration": "emigration goes to {:g} % a year",
    "tech_growth": "technical progress goes to {:g} % a year",
}


class Shock(NamedTuple):
    year: int
    option: str
    value: float

    @property
    def words(self) -> str:
        return f"{_WORDS[self.option].format(self.value)} in {self.year}"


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
