"""The words of vocabulary.toml, in the folded form in which labels are compared with them."""

import re
import tomllib
import unicodedata
from functools import lru_cache
from importlib.resources import files

from migropt.data.countries import fold

_FILE = tomllib.loads(files(__package__).joinpath("vocabulary.toml").read_text("utf-8"))


def _alternatives(text: str) -> str:
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return "|".join("".join(letters).split()).replace("_", " ")


def _signs(table: dict[str, str]) -> dict[str, re.Pattern[str]]:
    return {key: re.compile(rf"\b(?:{_alternatives(text)})\b") for key, text in table.items()}


WORDS = {key: frozenset(fold(text).split()) for key, text in _FILE["words"].items()}
MONTHS = {name: int(number) for number, names in _FILE["months"].items() for name in names.split()}
NAMES = {key: re.compile(_alternatives(text)) for key, text in _FILE["names"].items()}
SIGNS, UNITS, HOLDS = _signs(_FILE["signs"]), _signs(_FILE["units"]), _signs(_FILE["holds"])
MEASURES = {kind: _signs(table) for kind, table in _FILE["measures"].items()}

_EASTERN = sorted((w for ws in WORDS.values() for w in ws if w >= "\u1100"), key=len, reverse=True)
_UNSPACED = re.compile(f"({'|'.join(_EASTERN)})")


@lru_cache(maxsize=20_000)
def normalised(text: str) -> str:
    """Folded words: PopMale2020 becomes 'pop male 2020'."""
    words = fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[^\W\d])(?=\d)|(?<=\d)(?=[^\W\d])", " ", text))
    if words.isascii():
        return words
    words = re.sub(r"(?<=\b[\u4e00-\u9fff]) (?=[\u4e00-\u9fff]\b)", "", words)  # spaced to fill
    return " ".join(_UNSPACED.sub(r" \1 ", words).split())


def says(sign: str, text: str) -> bool:
    return bool(SIGNS[sign].search(normalised(text)))


def unit_in(text: str) -> str | None:
    """The unit of rates that a text states, if it states just one."""
    words = normalised(text.replace("%", " percent ").replace("\N{PER MILLE SIGN}", " permille "))
    found = [unit for unit, pattern in UNITS.items() if pattern.search(words)]
    return found[0] if len(found) == 1 else None
