"""What a job found, as plain data: tables, the answer in a sentence, and how they came about."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from migropt.errors import InputError, did_you_mean

MAIN = "table"

_COLUMNS_AT_ONCE = 4
# How an answer's sentences begin, by the label under which they are shown.
_LABELS = {
    "The UN": ("The UN ", "That goes on here", "This answer assumes"),
    "Depends on": ("It depends most", "There is no plan if"),
    "Other years": ("In single years", "Before then"),
    "Method": ("Each ", "That is the", "It is the plan", "The plan goes", "The rate is largely"),
    "Limits": ("The plan is at the limit", "Only ", "That needs"),
}


def sentences_of(text: str) -> list[str]:
    return re.split(r"(?<=[^A-Z][^A-Z]\.)(?<!St\.) (?=[A-Z])", text.strip())


@dataclass(frozen=True)
class Assumption:
    name: str
    source: str
    generic: bool = False  # not the place's own figure
    checksum: str = ""  # of a user's file
    estimated: str = ""  # if it is an estimate: the years of the place's figures behind it

    @property
    def mark(self) -> str:
        """Nothing for the place's own figure, or for what the user chose."""
        if self.generic:
            return "generic"
        return f"estimated from {self.estimated}" if self.estimated else ""

    @property
    def marked_source(self) -> str:
        return f"{self.source} ({self.mark})" if self.mark else self.source


@dataclass(frozen=True)
class View:
    """The columns of a table that are shown to a reader."""

    table: str
    columns: tuple[str, ...]
    caption: str = ""
    sample: int = 0  # if set, only so many rows, evenly spaced

    def rows(self, tables: "Tables") -> pd.DataFrame:
        table = next(tables.pieces(self.table))
        if 0 < self.sample < len(table):
            return table.iloc[np.linspace(0, len(table) - 1, self.sample).round().astype(int)]
        return table


@dataclass(frozen=True)
class Parts:
    """A long table in pieces, in memory or in Parquet files, which is joined only if asked for."""

    pieces: tuple[pa.Table | Path, ...]
    keeps: object = None  # a temporary folder that must last as long as the pieces

    def __iter__(self) -> Iterator[pa.Table]:
        return (pq.read_table(p) if isinstance(p, Path) else p for p in self.pieces)

    def joined(self) -> pd.DataFrame:
        """A few columns at a time, so that pieces in files are never all held beside the result."""
        names, frames = next(iter(self)).column_names, []
        for first in range(0, len(names), _COLUMNS_AT_ONCE):
            some = names[first : first + _COLUMNS_AT_ONCE]
            pieces = (
                pq.read_table(p, columns=some) if isinstance(p, Path) else p.select(some)
                for p in self.pieces
            )
            frames.append(pa.concat_tables(pieces).to_pandas(split_blocks=True))
        return pd.concat(frames, axis=1)


Stored: TypeAlias = pd.DataFrame | Parts


class Tables(Mapping[str, pd.DataFrame]):
    """A result's tables by name. A costly one may be given as the function that makes it."""

    def __init__(self, tables: Mapping[str, Stored | Callable[[], pd.DataFrame]]) -> None:
        self._given = dict(tables)
        self._joined: dict[str, pd.DataFrame] = {}

    def _made(self, name: str) -> Stored:
        table = self._given[name]
        if not isinstance(table, pd.DataFrame | Parts):
            self._given[name] = table = table()
        return table

    @property
    def stored(self) -> dict[str, Stored]:
        return {name: self._made(name) for name in self}

    def __getitem__(self, name: str) -> pd.DataFrame:
        table = self._made(name)
        if not isinstance(table, Parts):
            return table
        if name not in self._joined:
            self._joined[name] = table.joined()
        return self._joined[name]

    def __contains__(self, name: object) -> bool:
        return name in self._given

    def __iter__(self) -> Iterator[str]:
        return iter(self._given)

    def __len__(self) -> int:
        return len(self._given)

    def __repr__(self) -> str:
        return f"Tables({', '.join(self)})"

    def find(self, text: str) -> str:
        name = text.strip().lower().replace("-", "_")
        if name not in self:
            raise InputError(
                f"This result has no table '{text}'.{did_you_mean(name, self)} It has "
                f"{', '.join(self)}."
            )
        return name

    def pieces(self, name: str) -> Iterator[pd.DataFrame]:
        """A table piece by piece, without ever holding all of a long one."""
        table = self._made(self.find(name))
        return (piece.to_pandas() for piece in table) if isinstance(table, Parts) else iter([table])


@dataclass(frozen=True, repr=False, eq=False)
class Findings:
    """All that a `Result` holds. Tables, charts, pages and saved runs are made from this."""

    kind: str
    title: str
    answer: str
    tables: Tables
    views: tuple[View, ...] = ()
    facts: dict[str, Any] = field(default_factory=dict)  # single figures, and the solver's status
    notes: tuple[str, ...] = ()
    assumptions: tuple[Assumption, ...] = ()
    settings: dict[str, Any] = field(default_factory=dict)
    command: str = ""
    versions: dict[str, str] = field(default_factory=dict)
    headline: str = ""  # the sentence with which `answer` begins

    def __post_init__(self) -> None:
        if not self.headline or not self.answer.startswith(self.headline):
            object.__setattr__(self, "headline", sentences_of(self.answer)[0])

    @property
    def lines(self) -> list[tuple[str, str]]:
        """The rest of the answer, under labels."""
        found: dict[str, list[str]] = {}
        for text in filter(None, sentences_of(self.answer.removeprefix(self.headline))):
            if self.headline.startswith(text.removesuffix(".")):
                continue
            label = next((k for k, words in _LABELS.items() if text.startswith(words)), "In detail")
            found.setdefault(label, []).append(text)
        return [(label, " ".join(texts)) for label, texts in found.items()]

    @property
    def table(self) -> pd.DataFrame:
        return self.tables[MAIN]
