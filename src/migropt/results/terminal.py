"""A result as plain lines as wide as the terminal, up to 100 characters."""

import io
import textwrap
from dataclasses import dataclass

import pandas as pd
from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from migropt.results.columns import aligns_left, column
from migropt.results.findings import Findings, View
from migropt.wrapping import CONTROL, columns, wrap

MOST_ROWS = 320

_MOST_COLUMNS, _FIRST_COLUMNS = 16, 8
_GAP = 2  # between columns
_SHORT_TEXT = 12  # longer text may wrap, down to this width
_HEADER_RULE = box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)


def as_text(result: Findings, views: tuple[View, ...] | None = None, notes: bool = True) -> str:
    """The answer, then the title, the tables, and if wanted the notes and tips for Python."""
    indent = " " * (max((len(label) for label, _ in result.lines), default=0) + 4)
    lines = [
        f"  {label}".ljust(len(indent))
        + wrap(text, columns() - len(indent)).replace("\n", f"\n{indent}")
        for label, text in result.lines
    ]
    blocks = [wrap(result.lead), *filter(None, ["\n".join(lines)]), wrap(result.title)]
    for view in result.views if views is None else views:
        table = view.shown(result.tables)
        if len(table):
            blocks.append("\n".join(filter(None, [_table(table, view), wrap(view.caption)])))
    tips = [f"{tip.aim}, use {tip.keywords}." for tip in result.tips]
    if notes and (result.notes or tips):
        blocks.append(wrap("\n".join([*result.notes, *tips])))
    return "\n\n".join(blocks)


def whole_table(result: Findings, name: str) -> View:
    """A view of a table's columns: all of them, or the first few of a great many."""
    for view in result.views:
        if view.table == name and view.columns[-1] == next(result.tables.pieces(name)).columns[-1]:
            return view
    names = list(next(result.tables.pieces(name)).columns)
    if names[-1] == "command":
        return View(name, (*names[:1], *({"plan"} & set(names)), "command"))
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
    def of(cls, table: pd.DataFrame, view: View, name: str) -> "_Strip":
        about = column(name)
        texts = [CONTROL.sub(" ", text) for text in view.texts(table, name)]
        label = CONTROL.sub(" ", about.label)
        room = max(*map(len, [*texts, about.unit, *label.split()]), min(len(label), 11), 1)
        heading = [*textwrap.wrap(label, room), *filter(None, [about.unit])]
        return cls(heading, texts, aligns_left(table[name]))

    @property
    def wraps(self) -> bool:
        return self.is_text and max(map(cell_len, self.cells)) > _SHORT_TEXT

    @property
    def least_width(self) -> int:
        return _SHORT_TEXT if self.wraps else max(map(cell_len, [*self.heading, *self.cells]))


def _table(table: pd.DataFrame, view: View) -> str:
    """Rich would crop what does not fit, so further columns go below, after the first again."""
    first, *others = (_Strip.of(table.head(MOST_ROWS), view, name) for name in table)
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
