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
from functools import cache, partial
from typing import Any
from xml.etree import ElementTree
from xml.parsers import expat

from migropt.data.reading.cells import cell_name, column_number
from migropt.data.reading.limits import check_size, damage
from migropt.data.reading.numbers import Unusable, as_shown
from migropt.data.reading.sheets import Opener, Row, Sheet, as_cell
from migropt.errors import InputError

MOST_CELLS = 6_000_000  # in the rectangle around a sheet's values

_MOST_PACKED, _MOST_UNPACKED, _MOST_SHARED = 300 * 10**6, 600 * 10**6, 60 * 10**6
_CHUNK = 4_000_000
_CELL = rb'<(?:\w+:)?c (?=[^>]*?\br="([A-Z]{1,3})(\d{1,7})")'
_FILLED = re.compile(_CELL + rb"[^>]*[^/>]>")
# Nearer cells are within the limit.
_FAR = re.compile(rb'r="(?:[A-Z]{3}|[T-Z][A-Z]|[A-Z]+\d{5})')
_UNSAVED = re.compile(
    _CELL
    + rb"(?![^>]*t=.str.)"  # a formula that gives "" is saved without a value
    + rb"[^>]*><(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</[\w:]+>)(?:<(?:\w+:)?v ?/>|<v></v>)?</"
)
_FAILED = re.compile(
    _CELL + rb'[^>]*\bt="e"[^>]*>(?:<f\b[^>]*(?:/>|>[^<]*</f>))?<v>(#[^<N]|#N[^/])'
)


@dataclass
class _Survey:
    """Rows and columns count from 0."""

    height: int = 0
    width: int = 0
    powers: dict[int, dict[int, int]] = field(default_factory=lambda: defaultdict(dict))  # by row
    unusable: dict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))

    def reach(self, row: int, column: int) -> None:
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
        if self.height * self.width > MOST_CELLS:
            raise InputError(
                f"a sheet is limited to {MOST_CELLS:,} cells, and one reaches to row "
                f"{self.height:,} and column {self.width:,}. Delete any stray cell out there, or "
                "save the table as CSV."
            )

    def cells(self, number: int, row: list[Any]) -> Row:
        for column, power in self.powers.get(number, {}).items():
            if column < len(row) and isinstance(row[column], int | float):
                row[column] = as_shown(row[column], power)
        for column, text in self.unusable.get(number, {}).items():
            row += [""] * (column + 1 - len(row))
            row[column] = Unusable(text) if row[column] == "" else row[column]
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
    held: dict[str, Any] = {}

    def load(name: str) -> Any:
        """Each sheet is parsed once, as long as all fit into the limit for one."""
        if name not in held:
            if sum(sheet.height * sheet.width for sheet in held.values()) > MOST_CELLS / 2:
                held.clear()
            held[name] = book.get_sheet_by_name(name)
        return held[name]

    def rows(name: str) -> Iterator[Row]:
        with damage(BaseException):
            found, sheet = survey(name), load(name)
            if sheet.start is None:
                return
            # Calamine gives the empty rows above the first value, but not the columns before it.
            for number, values in enumerate(sheet.iter_rows()):
                yield found.cells(number, [""] * sheet.start[1] + values)

    form = f"an {'ods' if is_ods else 'xlsx'} workbook"
    return [
        Sheet(about.name, partial(rows, about.name), form, hidden="Hidden" in str(about.visible))
        for about in book.sheets_metadata
        if "WorkSheet" in str(about.typ)
    ]


def _power(number_format: str) -> int:
    """Of ten, by which a format divides: -2 for per cent, and 3 for each comma after its digits."""
    bare = re.sub(r'"[^"]*"|[\\_*].|\[[^]]*]', "", number_format).split(";")[0]
    commas = re.search(r"[0#?](,{1,2})(?![0#?,])", bare)
    return -2 if "%" in bare else 3 * len(commas[1]) if commas else 0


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
    powers = {
        b"%d" % index: power
        for index, style in enumerate(styles.iterfind("{*}cellXfs/*"))
        if (power := _power(formats.get(style.get("numFmtId"), "")))
    }

    @cache
    def survey(name: str) -> _Survey:
        return _survey_xlsx(partial(archive.open, parts[name]), powers)

    return survey


def _whole_rows(opener: Opener) -> Iterator[bytes]:
    rest = b""
    with opener() as stream:
        while chunk := stream.read(_CHUNK):
            text, _, rest = (rest + chunk).rpartition(b"row>")
            check_size(len(rest), _MOST_SHARED, "a row")
            yield text


def _survey_xlsx(opener: Opener, powers: dict[bytes, int]) -> _Survey:
    survey, far = _Survey(), False
    scaled = re.compile(_CELL + rb'[^>]*\bs="(%s)"[^>/]*>' % b"|".join(powers))
    for text in _whole_rows(opener):
        far = far or bool(_FAR.search(text))
        for letters, row, style in scaled.findall(text) if powers else ():
            survey.powers[int(row) - 1][column_number(letters.decode())] = powers[style]
        faults = {_UNSAVED: "has no saved value", _FAILED: "gives an error"}
        for pattern, what in faults.items() if b"f>" in text or b'"e"' in text else ():
            for letters, row, *_ in pattern.findall(text):
                cell = f"the formula in cell {letters.decode()}{int(row)} {what}"
                survey.unusable[int(row) - 1][column_number(letters.decode())] = cell
    for text in _whole_rows(opener) if far else ():
        if filled := _FILLED.findall(text):
            columns, rows = map(set, zip(*filled, strict=True))
            survey.reach(max(map(int, rows)) - 1, max(column_number(c.decode()) for c in columns))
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
                fault = "" if kind else "has no saved value"
                fault = "gives an error" if said.get("calcext:value-type") == "error" else fault
                for row in rows if fault else ():
                    cell = f"the formula in cell {cell_name(row, first)} {fault}"
                    survey.unusable[row][first] = cell
                for row in rows if kind == "percentage" else ():
                    survey.powers[row] |= dict.fromkeys(range(first, column), -2)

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
        powers = [_power(formats.get(style.format_key) or "") for style in book.xf_list]

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return as_cell(xlrd.xldate_as_datetime(cell.value, book.datemode))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_NUMBER and powers[cell.xf_index]:
            return as_shown(cell.value, powers[cell.xf_index])
        return as_cell(cell.value)

    def rows(name: str) -> Iterator[Row]:
        with damage(Exception):
            yield from ([text(cell) for cell in row] for row in book.sheet_by_name(name).get_rows())

    states = zip(book.sheet_names(), book._sheet_visibility, strict=True)  # no sheet is loaded yet
    return [
        Sheet(n, partial(rows, n), "an xls workbook", hidden=bool(state)) for n, state in states
    ]
