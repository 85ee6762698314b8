"""Rectangles of cells, named as a spreadsheet names them: A5:D106, or T1!A5:D106."""

import re
from dataclasses import replace
from functools import cache
from itertools import islice
from typing import NamedTuple

from migropt.data.reading.sheets import Sheet, clean
from migropt.errors import InputError

CELLS = "cells"

_RANGE = re.compile(
    r"\s*(?:(?:'((?:[^']|'')+)'|([^!,']+))!)?"
    r"\$?([a-z]{1,3})\$?([1-9]\d{0,8}) ?: ?\$?([a-z]{1,3})\$?([1-9]\d{0,8})\s*(?:,|$)",
    re.I,
)


@cache
def column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(letters[::-1])) - 1


def cell_name(row: int, column: int) -> str:
    earlier = cell_name(row, column // 26 - 1).rstrip("0123456789") if column > 25 else ""
    return f"{earlier}{chr(65 + column % 26)}{row + 1}"


class Area(NamedTuple):
    """From 0, and with both ends."""

    top: int
    left: int
    bottom: int
    right: int

    def __str__(self) -> str:
        return f"{cell_name(self.top, self.left)}:{cell_name(self.bottom, self.right)}"

    def __or__(self, other: "Area") -> "Area":
        return Area(*map(min, self[:2], other[:2]), *map(max, self[2:], other[2:]))

    def on(self, sheet: str) -> str:
        """As `cells=` takes it."""
        name = sheet if sheet.isalnum() else "'{}'".format(sheet.replace("'", "''"))
        return f"{name}!{self}" if sheet else str(self)


def part(sheet: Sheet, top: int, left: int, bottom: int | None, right: int | None) -> Sheet:
    """From those rows and columns, and up to but without these."""
    return replace(
        sheet,
        rows=lambda: (row[left:right] for row in islice(sheet.rows(), top, bottom)),
        corner=(sheet.corner[0] + top, sheet.corner[1] + left),
        whole=sheet.whole or sheet,
    )


def within(sheets: list[Sheet], text: str) -> list[Sheet]:
    """The parts that a user has named. A range without a sheet's name is of every sheet."""
    ranges, found = list(_RANGE.finditer(text)), []
    if not all(sheet.has_cells for sheet in sheets):
        raise InputError("--where cells= is for workbooks and text tables. Leave it out.")
    if not ranges or "".join(one[0] for one in ranges) != text:
        raise _refusal(f"cells={text} is not a range. Write it as A5:D106, or T1!A5:D106", sheets)
    for one in ranges:
        name = one[2] or (one[1] or "").replace("''", "'")
        top, bottom = sorted(int(row) for row in one.group(4, 6))
        left, right = sorted(column_number(letters.upper()) for letters in one.group(3, 5))
        named = [s for s in sheets if name in ("", s.called)]
        parts = [part(sheet, top - 1, left, bottom, right + 1) for sheet in named]
        if not (filled := [s for s in parts if any(any(map(clean, row)) for row in s.rows())]):
            cause = "are empty" if named else f"are on the sheet '{name}', which it does not have"
            raise _refusal(f"the cells {one[0].strip(' ,')} {cause}", named or sheets)
        if left == right:
            problem = f"{one[0].strip(' ,')} is one column. Give ages and numbers in one range"
            raise _refusal(problem, named)
        found += filled
    return found


def _refusal(problem: str, sheets: list[Sheet]) -> InputError:
    holds = []
    for sheet in sheets[:12]:
        area = None
        for number, row in enumerate(sheet.rows()):
            if filled := [column for column, cell in enumerate(row) if clean(cell)]:
                line = Area(number, filled[0], number, filled[-1])
                area = area | line if area else line
        holds += [area.on(sheet.called)] if area else []
    return InputError(f"{problem}. It has something in {', '.join(holds) or 'no cell'}.")
