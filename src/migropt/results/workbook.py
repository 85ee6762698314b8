"""A result as an Excel workbook, in which text is never a formula."""

from collections.abc import Iterable
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from migropt.files import File, atomic
from migropt.results.findings import Findings
from migropt.results.formats import for_xml, plain

_MOST_ROWS = 1_000_000  # a sheet holds little more, so a longer table goes on in another


def write_workbook(result: Findings, file: File, overwrite: bool) -> None:
    with atomic(file, overwrite) as scratch:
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
        book.save(scratch)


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
