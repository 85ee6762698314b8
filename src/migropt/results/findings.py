"""What a job found, as plain data: tables, the answer in words, and how they came about."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from migropt.errors import InputError, did_you_mean
from migropt.results.columns import column, is_flow
from migropt.units import years_span

MAIN = "table"

_COLUMNS_AT_ONCE = 4


class Tip(NamedTuple):
    """How to ask for something else, spelled for each place in which one can ask."""

    aim: str  # as a sentence begins: "To hold the target in every year"
    flags: str
    keywords: str
    controls: str = ""  # empty if the explorer has none for it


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
    first_flow: str = ""  # whose the first row's migration is, if it is not the result's own

    def shown(self, tables: "Tables") -> pd.DataFrame:
        """Where a row has flows, its period takes the place of its year."""
        whole = next(tables.pieces(self.table))
        table = whole[list(self.columns)]
        if "year" in table and "period" in whole and any(map(is_flow, table.columns)):
            table = table.assign(year=_spans(whole)).rename(columns={"year": "span"})
        if 0 < self.sample < len(table):
            return table.iloc[np.linspace(0, len(table) - 1, self.sample).round().astype(int)]
        return table

    def texts(self, table: pd.DataFrame, name: str) -> list[str]:
        """A column of the rows that are `shown`, as a reader sees it."""
        text = column(name).text
        return [text(v) + self.mark(name, row) for row, v in enumerate(table[name].tolist())]

    def mark(self, name: str, row: int) -> str:
        """What follows the number in a cell."""
        return f" ({self.first_flow})" if self.first_flow and is_flow(name) and not row else ""


def _spans(table: pd.DataFrame) -> list[str]:
    years = table["year"].astype(int).tolist()
    return [
        years_span(before, year) if period else str(year)
        for period, before, year in zip(table["period"], [0, *years], years, strict=False)
    ]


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

    def __reduce__(self) -> tuple[Any, ...]:
        """Functions cannot be sent to another process."""
        return Tables, (self.stored,)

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
    headline: str = ""  # `answer` begins with it. Without one, it is the whole answer.
    lines: list[tuple[str, str]] = field(default_factory=list)  # the rest: labels and texts
    tips: tuple[Tip, ...] = ()

    def __post_init__(self) -> None:
        if not self.headline or not self.answer.startswith(self.headline):  # an answer of one's own
            object.__setattr__(self, "headline", self.answer)
            object.__setattr__(self, "lines", [])

    @property
    def lead(self) -> str:
        """What a reader sees first. A run that was saved without lines has one paragraph."""
        return self.headline if self.lines else self.answer

    @property
    def table(self) -> pd.DataFrame:
        return self.tables[MAIN]
