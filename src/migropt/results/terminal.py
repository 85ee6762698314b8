"""A result as plain lines as wide as the terminal, up to 100 characters."""

import io
import re
import shutil
import textwrap
from dataclasses import dataclass

import pandas as pd
from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from migropt.results.columns import aligns_left, cells, column
from migropt.results.findings import Findings, View

WIDTH = 100
MOST_ROWS = 320

_MOST_COLUMNS, _FIRST_COLUMNS = 16, 8
_GAP = 2  # between columns
_SHORT_TEXT = 12  # longer text may wrap, down to this width
_HEADER_RULE = box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")  # users' text must not steer the terminal


def columns() -> int:
    return min(max(shutil.get_terminal_size((WIDTH, 24)).columns, 40), WIDTH)


def wrap(text: str, width: int = 0) -> str:
    width = width or columns()
    lines = _CONTROL.sub(" ", text).replace(" %", "\N{NO-BREAK SPACE}%").splitlines()
    wrapped = (
        textwrap.fill(line, width, break_on_hyphens=False, break_long_words=False) for line in lines
    )
    return "\n".join(wrapped).replace("\N{NO-BREAK SPACE}", " ")


def as_text(result: Findings, views: tuple[View, ...] | None = None, notes: bool = True) -> str:
    """The answer, then the title, the tables, and the notes if wanted."""
    indent = " " * (max((len(label) for label, _ in result.lines), default=0) + 4)
    lines = [
        f"  {label}".ljust(len(indent))
        + wrap(text, columns() - len(indent)).replace("\n", f"\n{indent}")
        for label, text in result.lines
    ]
    blocks = [wrap(result.headline), *filter(None, ["\n".join(lines)]), wrap(result.title)]
    for view in result.views if views is None else views:
        table = view.rows(result.tables)
        if len(table):
            blocks.append(
                "\n".join(filter(None, [_table(table, view.columns), wrap(view.caption)]))
            )
    if notes and result.notes:
        blocks.append(wrap("\n".join(result.notes)))
    return "\n\n".join(blocks)


def whole_table(result: Findings, name: str) -> View:
    """A view of a table's columns: all of them, or the first few of a great many."""
    for view in result.views:
        if view.table == name and view.columns[-1] == next(result.tables.pieces(name)).columns[-1]:
            return view
    names = list(next(result.tables.pieces(name)).columns)
    if names[-1] in ("message", "meaning"):
        return View(name, (*names[:2], names[-1]))
    if len(names) > _MOST_COLUMNS:
        return View(name, tuple(names[:_FIRST_COLUMNS]), "--format csv gives every column.")
    return View(name, tuple(names))


@dataclass(frozen=True)
class _Strip:
    """One column of a table, ready to print."""

    heading: list[str]
    cells: list[str]
    is_text: bool

    @classmethod
    def of(cls, table: pd.DataFrame, name: str) -> "_Strip":
        about = column(name)
        texts = [_CONTROL.sub(" ", text) for (text,) in cells(table, (name,))]
        label = _CONTROL.sub(" ", about.label)
        room = max(*map(len, [*texts, about.unit, *label.split()]), min(len(label), 11), 1)
        heading = [*textwrap.wrap(label, room), *filter(None, [about.unit])]
        return cls(heading, texts, aligns_left(table[name]))

    @property
    def wraps(self) -> bool:
        return self.is_text and max(map(cell_len, self.cells)) > _SHORT_TEXT

    @property
    def least_width(self) -> int:
        return _SHORT_TEXT if self.wraps else max(map(cell_len, [*self.heading, *self.cells]))


def _table(table: pd.DataFrame, names: tuple[str, ...]) -> str:
    """Rich would crop what does not fit, so further columns go below, after the first again."""
    first, *others = (_Strip.of(table.head(MOST_ROWS), name) for name in names)
    blocks = [[first]]
    for strip in others:
        if sum(s.least_width + _GAP for s in blocks[-1]) + strip.least_width > columns():
            blocks.append([first])
        blocks[-1].append(strip)
    text = "\n\n".join(map(_grid, blocks))
    if len(table) > MOST_ROWS:
        text += f"\n... the first {MOST_ROWS} rows; --format csv gives them all."
    return text


def _grid(strips: list[_Strip]) -> str:
    grid = Table(box=_HEADER_RULE, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for strip in strips:
        grid.add_column(
            Text("\n".join(strip.heading)),
            justify="left" if strip.is_text else "right",
            no_wrap=not strip.wraps,
            overflow="fold",
        )
    for row in zip(*(strip.cells for strip in strips), strict=True):
        grid.add_row(*map(Text, row))
    buffer = io.StringIO()
    Console(file=buffer, width=columns(), color_system=None, force_jupyter=False).print(grid)
    return "\n".join(line.rstrip() for line in buffer.getvalue().splitlines())
