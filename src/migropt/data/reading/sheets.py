"""What every format is turned into: sheets, whose rows of text are streamed."""

import datetime
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import IO, Any

import pandas as pd

from migropt.data.reading.numbers import Exact, Unusable

_FULL_WIDTH = {0xFF01 + offset: chr(0x21 + offset) for offset in range(94)}
_INVISIBLE = (
    dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a")) | {0xA0: " ", 0x202F: " "} | _FULL_WIDTH
)

Row = list[str]
Opener = Callable[[], IO[bytes]]


@dataclass(frozen=True)
class Sheet:
    name: str  # empty if its format has no sheets
    rows: Callable[[], Iterator[Row]]
    form: str  # how the file was read, in words
    separator: str = ""
    file: str = ""  # its name within an archive
    hidden: bool = False
    has_cells: bool = True  # that a user can see, and name
    corner: tuple[int, int] = (0, 0)  # of a part: the row and column in which it begins
    whole: "Sheet | None" = None  # and the sheet that it is a part of

    @property
    def called(self) -> str:
        return "/".join(filter(None, [self.file, self.name]))


def clean(cell: Any) -> str:
    """A workbook's cells become text only here, so that rows which are passed over cost little."""
    if not isinstance(cell, str):
        return as_cell(cell)
    if isinstance(cell, Exact | Unusable):
        return cell
    return (cell if cell.isascii() else cell.translate(_INVISIBLE)).strip()


def as_cell(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float) and value == value:
        return Exact(int(value) if value.is_integer() else repr(float(value)))
    if value is None or (pd.api.types.is_scalar(value) and pd.isna(value)):
        return ""
    if isinstance(value, datetime.date):
        return value.strftime("%Y-%m-%d")
    return str(value)
