"""A result as an Excel workbook, in which text is never a formula."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import openpyxl
import pandas as pd
from openpyxl.cell import WriteOnlyCell
from openpyxl.chart import BarChart, Reference
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.cell_range import CellRange

from migropt.files import File, atomic
from migropt.results.columns import PEOPLE, PLAIN, column
from migropt.results.findings import Findings
from migropt.results.formats import as_builtin, for_xml

_SHOWN_ROWS = 400
_ACROSS, _COLUMN_WIDTH = 8, 17  # of the answer's sheet
_MOST_ROWS = 1_000_000  # a sheet holds little more, so a longer table goes on in another


def write_workbook(result: Findings, file: File, overwrite: bool) -> None:
    with atomic(file, overwrite) as scratch:
        make_workbook(result).save(scratch)


def make_workbook(result: Findings) -> Any:
    """It opens on the answer. The tables come first, since programs read the first sheet."""
    book = openpyxl.Workbook(write_only=True)
    for name in result.tables:
        written = 0
        for piece in result.tables.pieces(name):
            for row in piece.itertuples(index=False, name=None):
                if written % _MOST_ROWS == 0:
                    more = f" {written // _MOST_ROWS + 1}" if written else ""
                    sheet = _sheet(book, name + more, list(piece.columns))
                sheet.append(_cells(sheet, row))
                written += 1
    about = _sheet(book, "about", ["item", "value"], widths=[28, 120])
    for row in _about(result):
        about.append(_cells(about, row))
    _add_answer(book, result)
    book.active = len(book.sheetnames) - 1
    return book


def _add_answer(book: Any, result: Findings) -> None:
    sheet = book.create_sheet("answer")
    for index in range(1, _ACROSS + 1):
        sheet.column_dimensions[get_column_letter(index)].width = _COLUMN_WIDTH
    rows = [_paragraph(sheet, 1, [result.lead])]
    rows += [_paragraph(sheet, number, line) for number, line in enumerate(result.lines, 2)]
    for view in result.views[:1]:
        table = view.shown(result.tables).head(_SHOWN_ROWS)
        rows += [[], _cells(sheet, [column(name).heading for name in table])]
        for cell in rows[-1]:
            cell.font, cell.alignment = Font(bold=True), Alignment(wrap_text=True)
        top = len(rows)
        for row, values in enumerate(table.itertuples(index=False, name=None)):
            cells = zip(table, _cells(sheet, values), strict=True)
            rows.append([_formatted(sheet, n, value, view.mark(n, row)) for n, value in cells])
        _add_chart(sheet, table, top + bool(view.first_flow), len(rows))
        if view.caption:
            rows.append(_paragraph(sheet, len(rows) + 1, ["", view.caption]))
    for cells_of_row in rows:
        sheet.append(cells_of_row)


def _paragraph(sheet: Any, number: int, texts: Sequence[str]) -> list[Any]:
    """A row whose first cell is bold, and whose last is whole, wrapped over the sheet's width."""
    cells = _cells(sheet, texts)
    cells[0].font = Font(bold=True)
    for cell in cells:
        cell.alignment = Alignment(wrap_text=True, vertical="top")
    sheet.merged_cells.add(CellRange(None, len(cells), number, _ACROSS, number))
    room = 0.9 * _COLUMN_WIDTH * (_ACROSS + 1 - len(cells))
    sheet.row_dimensions[number].height = 15 * math.ceil(len(texts[-1]) / room) + 4
    return cells


def _add_chart(sheet: Any, table: pd.DataFrame, after: int, last: int) -> None:
    """Of the rows from below `after` down to `last`."""
    names = list(table.columns)
    if numeric := [name for name in table.select_dtypes("number") if name != names[0]]:
        name = next((n for n in numeric if "migrants" in n), numeric[0])
        chart, at = BarChart(), names.index(name) + 1
        chart.title, chart.legend = for_xml(column(name).heading), None
        chart.x_axis.delete = chart.y_axis.delete = False
        chart.add_data(Reference(sheet, at, after + 1, at, last))
        chart.set_categories(Reference(sheet, 1, after + 1, 1, last))
        sheet.add_chart(chart, f"A{last + 3}")


def _formatted(sheet: Any, name: str, value: Any, mark: str) -> Any:
    if not isinstance(value, float):
        return value
    cell, decimals = WriteOnlyCell(sheet, value), column(name).decimals
    if decimals != PLAIN:
        digits = "#,##0" if decimals in (PEOPLE, 0) else "#,##0." + "0" * decimals
        cell.number_format = f'{digits}"{mark}"' if mark else digits
    return cell


def _sheet(book: Any, title: str, headings: list[str], widths: list[int] | None = None) -> Any:
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    for index, width in enumerate(widths or [max(len(h) + 2, 13) for h in headings], 1):
        sheet.column_dimensions[get_column_letter(index)].width = width
    cells = _cells(sheet, headings)
    for cell in cells:
        cell.font = Font(bold=True)
    sheet.append(cells)
    return sheet


def _cells(sheet: Any, values: Iterable[Any]) -> list[Any]:
    def text(value: str) -> WriteOnlyCell:
        cell = WriteOnlyCell(sheet, for_xml(value))
        cell.data_type, cell.quotePrefix = "s", value[:1] in "=+-@"  # also once the cell is edited
        return cell

    return [text(value) if isinstance(value, str) else as_builtin(value) for value in values]


def _about(result: Findings) -> list[tuple[str, str]]:
    return [
        ("title", result.title),
        ("answer", result.answer),
        ("command", result.command),
        *(("note", note) for note in result.notes),
        *((item.name, item.marked_source) for item in result.assumptions),
        *((f"version of {name}", version) for name, version in result.versions.items()),
    ]
