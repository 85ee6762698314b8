"""A result as an Excel workbook, in which text is never a formula."""

import textwrap
from collections.abc import Iterable
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.chart import BarChart, Reference
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from migropt.files import File, atomic
from migropt.labels import with_labels
from migropt.results.columns import PEOPLE, column
from migropt.results.findings import Findings
from migropt.results.formats import for_xml, plain

_SHOWN_ROWS = 400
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
    for index in range(1, 13):
        sheet.column_dimensions[get_column_letter(index)].width = 17
    lead = [result.headline, *(f"{label}: {with_labels(text)}" for label, text in result.lines)]
    rows: list[list[Any]] = []
    for text in lead:
        for line in textwrap.wrap(text, 120):
            rows.append(_cells(sheet, [line]))
            rows[-1][0].font = Font(bold=text is result.headline)
    for view in result.views[:1]:
        table = view.rows(result.tables).head(_SHOWN_ROWS)[list(view.columns)]
        rows += [[], _cells(sheet, [column(name).heading for name in table])]
        for cell in rows[-1]:
            cell.font, cell.alignment = Font(bold=True), Alignment(wrap_text=True)
        top = len(rows)
        for values in table.itertuples(index=False, name=None):
            rows.append(
                [
                    _formatted(sheet, *pair)
                    for pair in zip(table, _cells(sheet, values), strict=True)
                ]
            )
        if numeric := [name for name in table.select_dtypes("number") if name != view.columns[0]]:
            name = next((n for n in numeric if "immigrants" in n), numeric[0])
            chart, at = BarChart(), view.columns.index(name) + 1
            chart.title, chart.legend = for_xml(column(name).heading), None
            chart.x_axis.delete = chart.y_axis.delete = False
            chart.add_data(Reference(sheet, at, top + 1, at, len(rows)))
            chart.set_categories(Reference(sheet, 1, top + 1, 1, len(rows)))
            sheet.add_chart(chart, f"A{len(rows) + 2}")
    for row in rows:
        sheet.append(row)


def _formatted(sheet: Any, name: str, value: Any) -> Any:
    if not isinstance(value, float):
        return value
    cell, decimals = WriteOnlyCell(sheet, value), column(name).decimals
    if decimals is not None:
        cell.number_format = "#,##0" if decimals in (PEOPLE, 0) else "#,##0." + "0" * decimals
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

    return [text(value) if isinstance(value, str) else plain(value) for value in values]


def _about(result: Findings) -> list[tuple[str, str]]:
    return [
        ("title", result.title),
        ("answer", result.answer),
        ("command", result.command),
        *(("note", note) for note in result.notes),
        *((item.name, item.marked_source) for item in result.assumptions),
        *((f"version of {name}", version) for name, version in result.versions.items()),
    ]
