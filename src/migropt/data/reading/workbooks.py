"""Workbooks: .xlsx and .ods through calamine, and .xls through xlrd.

Calamine gives no number formats, reads an unsaved formula as a blank, and sets aside memory for the
whole rectangle around a sheet's cells. So each sheet's XML is surveyed first.
"""

import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, lru_cache, partial
from typing import IO, Any
from xml.etree import ElementTree
from xml.parsers import expat

from migropt.data.reading.limits import check_size, damage
from migropt.data.reading.numbers import Percent, Unusable
from migropt.data.reading.sheets import Opener, Row, Sheet, as_cell
from migropt.errors import InputError

MOST_CELLS = 6_000_000  # in the rectangle around a sheet's values

_MOST_PACKED, _MOST_UNPACKED, _MOST_SHARED = 300 * 10**6, 600 * 10**6, 60 * 10**6
_CHUNK = 4_000_000
_CELL = rb'<(?:\w+:)?c (?=[^>]*?\br="([A-Z]{1,3})(\d{1,7})")'
_FILLED = re.compile(_CELL + rb"[^>]*[^/>]>")
_UNSAVED = re.compile(
    _CELL + rb"[^>]*><(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</[\w:]+>)(?:<(?:\w+:)?v ?/>|<v></v>)?</"
)
_FAILED = re.compile(
    _CELL + rb'[^>]*\bt="e"[^>]*>(?:<f\b[^>]*(?:/>|>[^<]*</f>))?<v>(#[^<N]|#N[^/])'
)


@dataclass
class _Survey:
    """Rows and columns count from 0."""

    height: int = 0
    width: int = 0
    percent: dict[int, set[int]] = field(default_factory=lambda: defaultdict(set))  # by row
    unusable: dict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))

    def reach(self, row: int, column: int) -> None:
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
        if self.height * self.width > MOST_CELLS:
            raise InputError(
                f"a sheet is limited to {MOST_CELLS:,} cells, and one reaches to row "
                f"{self.height:,} and column {self.width:,}. Delete any stray cell out there, or "
                "save the table as CSV."
            )

    def cells(self, number: int, values: list[Any]) -> Row:
        row = list(map(as_cell, values))
        for column in self.percent.get(number, ()):
            if column < len(row) and isinstance(values[column], int | float):
                row[column] = Percent.of(values[column])
        for column, text in self.unusable.get(number, {}).items():
            row += [""] * (column + 1 - len(row))
            row[column] = row[column] or Unusable(text)
        return row


def content(opener: Opener, what: str = "a workbook") -> bytes:
    with opener() as stream:
        data = stream.read(_MOST_PACKED + 1)
    check_size(len(data), _MOST_PACKED, what)
    return data


def refuse(error: InputError) -> Iterator[Row]:
    raise error


def sheets(opener: Opener) -> list[Sheet]:
    from python_calamine import CalamineWorkbook

    data = content(opener)
    archive = zipfile.ZipFile(io.BytesIO(data))
    check_size(sum(item.file_size for item in archive.infolist()), _MOST_UNPACKED, "a workbook")
    is_ods = "content.xml" in archive.namelist()
    for item in archive.infolist():  # these are held whole
        if item.filename.endswith(".xml") and "worksheets/" not in item.filename:
            check_size(item.file_size, _MOST_SHARED, "a workbook's text")
    with damage(BaseException):  # a panic in calamine is no Exception
        survey = _survey_ods(archive).__getitem__ if is_ods else _xlsx_surveyor(archive)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    load = lru_cache(maxsize=1)(book.get_sheet_by_name)

    def rows(name: str) -> Iterator[Row]:
        with damage(BaseException):
            found, sheet = survey(name), load(name)
            if sheet.start is None:
                return
            # Calamine gives the empty rows above the first value, but not the columns before it.
            for number, values in enumerate(sheet.iter_rows()):
                yield found.cells(number, [""] * sheet.start[1] + values)

    form = f"an {'ods' if is_ods else 'xlsx'} workbook"
    names = [about.name for about in book.sheets_metadata if "WorkSheet" in str(about.typ)]
    return [Sheet(name, partial(rows, name), form) for name in names]


def _is_percent(number_format: str) -> bool:
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format)


def _xlsx_surveyor(archive: zipfile.ZipFile) -> Any:
    def tree(part: str) -> Any:
        return ElementTree.fromstring(archive.read(part) if part in archive.namelist() else "<a/>")

    links = {e.get("Id"): e.get("Target", "") for e in tree("xl/_rels/workbook.xml.rels")}
    parts = {
        sheet.get("name"): "xl/" + links[link].lstrip("/").removeprefix("xl/")
        for sheet in tree("xl/workbook.xml").iterfind(".//{*}sheet")
        for key, link in sheet.items()
        if key.endswith("}id")
    }
    styles = tree("xl/styles.xml")
    formats = {"9": "%", "10": "%"} | {
        e.get("numFmtId"): e.get("formatCode", "") for e in styles.iterfind("{*}numFmts/*")
    }
    percent = "|".join(
        str(index)
        for index, style in enumerate(styles.iterfind("{*}cellXfs/*"))
        if _is_percent(formats.get(style.get("numFmtId"), ""))
    )

    @cache
    def survey(name: str) -> _Survey:
        with archive.open(parts[name]) as stream:
            return _survey_xlsx(stream, percent)

    return survey


@cache
def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _survey_xlsx(stream: IO[bytes], percent_styles: str) -> _Survey:
    survey, rest = _Survey(), b""
    in_percent = re.compile(_CELL + rb'[^>]*\bs="(?:%s)"[^>/]*>' % percent_styles.encode())
    while chunk := stream.read(_CHUNK):
        text, _, rest = (rest + chunk).rpartition(b"row>")
        check_size(len(rest), _MOST_SHARED, "a row")
        if filled := _FILLED.findall(text):
            columns, rows = map(set, zip(*filled, strict=True))
            survey.reach(max(map(int, rows)) - 1, max(map(_column, columns)))
        for letters, row in in_percent.findall(text) if percent_styles else ():
            survey.percent[int(row) - 1].add(_column(letters))
        for pattern, what in ((_UNSAVED, "has no saved value"), (_FAILED, "gives an error")):
            for letters, row, *_ in (
                pattern.findall(text) if b"f>" in text or b'"e"' in text else ()
            ):
                cell = f"the formula in cell {letters.decode()}{int(row)} {what}"
                survey.unusable[int(row) - 1][_column(letters)] = cell
    return survey


def _survey_ods(archive: zipfile.ZipFile) -> dict[str, _Survey]:
    surveys: dict[str, _Survey] = {}
    survey, rows, column = _Survey(), range(0), 0

    def opened(tag: str, said: dict[str, str]) -> None:
        nonlocal survey, rows, column
        if tag == "table:table":
            survey, rows = surveys.setdefault(said["table:name"], _Survey()), range(0)
        elif tag == "table:table-row":
            count = int(said.get("table:number-rows-repeated", 1))
            rows, column = range(rows.stop, rows.stop + count), 0
        elif tag.endswith("table-cell"):
            first, column = column, column + int(said.get("table:number-columns-repeated", 1))
            kind = said.get("office:value-type")
            if kind or "table:formula" in said:
                survey.reach(rows.stop - 1, column - 1)
                for row in rows if kind in ("percentage", None) else ():
                    if kind:
                        survey.percent[row].update(range(first, column))
                    else:
                        survey.unusable[row][first] = (
                            f"the formula in row {row + 1} has no saved value"
                        )

    parser = expat.ParserCreate()
    parser.StartElementHandler = opened
    with archive.open("content.xml") as stream:
        parser.ParseFile(stream)
    return surveys


def old_sheets(opener: Opener) -> list[Sheet]:
    import xlrd

    with damage(Exception):
        book = xlrd.open_workbook(
            file_contents=content(opener),
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
        formats = {key: style.format_str for key, style in book.format_map.items()}
        percent = [_is_percent(formats.get(style.format_key) or "") for style in book.xf_list]

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return as_cell(xlrd.xldate_as_datetime(cell.value, book.datemode))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_NUMBER and percent[cell.xf_index]:
            return Percent.of(cell.value)
        return as_cell(cell.value)

    def rows(name: str) -> Iterator[Row]:
        with damage(Exception):
            yield from ([text(cell) for cell in row] for row in book.sheet_by_name(name).get_rows())

    return [Sheet(name, partial(rows, name), "an xls workbook") for name in book.sheet_names()]
