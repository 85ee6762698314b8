"""From a file or a DataFrame to rows of text, streamed."""

import codecs
import csv
import datetime
import gzip
import hashlib
import io
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import IO, Any

import pandas as pd

from migropt.data.reading.labels import sex_in
from migropt.data.reading.numbers import Exact
from migropt.errors import InputError

MOST_BYTES = 2 * 10**9  # once unpacked

_SAMPLE_BYTES, _SAMPLE_LINES, _LONGEST_LINE = 400_000, 400, 5_000_000
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
_LEGACY = ("cp1252", "cp1250", "cp850", "mac_roman", "cp1251", "cp949", "shift_jis")
_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DAMAGE = (OSError, EOFError, zlib.error, zipfile.BadZipFile, csv.Error, UnicodeError)
_FULL_WIDTH = {0xFF01 + offset: chr(0x21 + offset) for offset in range(94)}
_INVISIBLE = (
    dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a")) | {0xA0: " ", 0x202F: " "} | _FULL_WIDTH
)

Row = list[str]


@dataclass(frozen=True)
class Sheet:
    name: str  # empty unless it is one of several
    rows: Callable[[], Iterator[Row]]
    form: str  # how the file was read, in words
    separator: str = ""


def _stray_bytes(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("migropt-cp1252", _stray_bytes)


def clean(cell: str) -> str:
    return (
        cell
        if isinstance(cell, Exact)
        else (cell if cell.isascii() else cell.translate(_INVISIBLE)).strip()
    )


def checksum(source: Any) -> str:
    if isinstance(source, pd.DataFrame | pd.Series):
        return "sha256:" + hashlib.sha256(source.to_csv().encode()).hexdigest()
    with Path(source).open("rb") as stream:
        return "sha256:" + hashlib.file_digest(stream, "sha256").hexdigest()


def open_sheets(source: Any) -> list[Sheet]:
    if isinstance(source, pd.DataFrame | pd.Series):
        return [Sheet("", lambda: _frame_rows(_as_frame(source)), "a DataFrame")]
    path = Path(source)
    with _damage():
        _check_size(path)
        with path.open("rb") as stream:
            magic = stream.read(4)
        if magic == b"\xd0\xcf\x11\xe0":
            raise InputError("it is an old Excel file. Save it as .xlsx or CSV.")
        if magic == b"PK\x03\x04":
            with zipfile.ZipFile(path) as archive:
                if "xl/workbook.xml" not in archive.namelist():
                    raise InputError(
                        "it is an archive, or a workbook that is not .xlsx. Give the table as "
                        ".xlsx or CSV."
                    )
            return _workbook_sheets(path)
        return [_text_sheet(path, packed=magic[:2] == b"\x1f\x8b")]


@contextmanager
def _damage() -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise InputError(f"it cannot be read ({error}). Save or download it again.") from None


def _too_large() -> InputError:
    return InputError(
        "a data file is limited to 2 GB once unpacked. Cut it to the rows that you need."
    )


def _check_size(path: Path) -> None:
    size = path.stat().st_size
    with path.open("rb") as stream:
        magic = stream.read(2)
        if (
            magic == b"\x1f\x8b" and size > 18
        ):  # gzip ends with its size; past 4 GB, `_lines` sees it
            stream.seek(-4, io.SEEK_END)
            stated = int.from_bytes(stream.read(4), "little")
            size = max(size, stated if stated < 1100 * size else 0)  # no more can be packed into it
    if magic == b"PK" and zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            size = sum(item.file_size for item in archive.infolist())
    if size > MOST_BYTES:
        raise _too_large()


def _text_sheet(path: Path, packed: bool) -> Sheet:
    def binary() -> IO[bytes]:
        return gzip.open(path) if packed else path.open("rb")  # type: ignore[return-value]

    with binary() as stream:
        encoding = _encoding(stream.read(_SAMPLE_BYTES))

    def lines() -> Iterator[str]:
        with _damage(), io.TextIOWrapper(binary(), encoding, "migropt-cp1252") as text:
            yield from _lines(text)

    sample = [line for line in islice(lines(), _SAMPLE_LINES) if line.strip()]
    if not sample or "\x00" in sample[0]:
        raise InputError("it is not a text table." if sample else "it is empty.")
    stated = re.match(r'"?sep ?=(.)', sample[0].lstrip("\ufeff"), re.I)
    separator = stated[1] if stated else _separator(sample)

    def rows() -> Iterator[Row]:
        with _damage():
            found = (
                csv.reader(lines(), delimiter=separator, skipinitialspace=True)
                if separator
                else _aligned(lines(), sample)
            )
            yield from (
                _split_keys(found)
                if any("\\" in line and "," in line for line in sample[:5])
                else found
            )

    form = (
        f"{encoding.removesuffix('-sig')} text with "
        f"{_SEPARATORS.get(separator, separator or 'aligned columns')}"
    )
    return Sheet("", rows, form, separator)


def _lines(text: IO[str]) -> Iterator[str]:
    size = 0
    while line := text.readline(_LONGEST_LINE):
        size += len(line)
        if size > MOST_BYTES:
            raise _too_large()
        if len(line) == _LONGEST_LINE:
            raise InputError(f"a line is limited to {_LONGEST_LINE:,} characters. Is it a table?")
        yield line


def _encoding(sample: bytes) -> str:
    for mark, name in _BOMS:
        if sample.startswith(mark):
            return name
    if sample[:200].count(0) > len(sample[:200]) / 3:
        return "utf-16-be" if sample[0] == 0 else "utf-16-le"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(sample)
    except UnicodeDecodeError:
        # Code pages cannot be told apart by their bytes, so take the one in which sexes are named.
        return max(
            _LEGACY,
            key=lambda name: sum(
                sex_in(w) is not None
                for w in set(re.findall(r"\w+", sample.decode(name, "replace")))
            ),
        )
    return "utf-8"


def _separator(lines: list[str]) -> str:
    """The first separator that parts lines about as evenly as any; none, if spaces do better."""

    def regularity(rows: Iterable[Row]) -> int:
        return max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)

    lines = [line for line in lines if re.search(r"\d", line)]
    scores = {
        mark: regularity(csv.reader(lines, delimiter=mark, skipinitialspace=True))
        for mark in _SEPARATORS
    }
    spaced = regularity(re.split(r"\s{2,}", line.strip()) for line in lines)
    best = next(mark for mark, score in scores.items() if score >= 0.7 * max(scores.values()))
    marks_numbers = best == "," and not any(re.search(r"\D,|,\D", line) for line in lines[-5:])
    if scores[best] < 0.3 * len(lines) and scores[best] < max(spaced, 3):
        return ""
    return "" if marks_numbers and spaced >= 0.9 * scores[best] else best


def _aligned(lines: Iterable[str], sample: list[str]) -> Iterator[Row]:
    """Wide gaps part the columns if labels hold spaces; otherwise any gap does."""
    wide = Counter(len(re.split(r"\s{2,}|\t", line.strip())) for line in sample).most_common(1)[0]
    narrow = Counter(len(line.split()) for line in sample).most_common(1)[0]
    gap = r"\s{2,}|\t" if wide[0] > 1 and wide[1] >= narrow[1] else r"\s+"
    width = wide[0] if gap != r"\s+" else narrow[0]
    for line in lines:
        cells = re.split(gap, line.strip())
        if len(cells) != width and len(line.split()) == width:
            cells = line.split()
        yield cells if len(cells) == width or not re.search(r"[^\W\d]{4}", line) else [line.strip()]


def _split_keys(rows: Iterable[Row]) -> Iterator[Row]:
    """Eurostat packs several columns into the first: 'unit,sex,geo\\TIME_PERIOD'."""
    packed = False
    for row in rows:
        if row and not packed and re.fullmatch(r"[\w,]+\\\w+", clean(row[0])):
            packed, row = True, [row[0].split("\\")[0], *row[1:]]
        yield [*row[0].split(","), *row[1:]] if packed and row else row


def _cell(value: Any) -> str:
    if value is None or (not isinstance(value, str) and pd.isna(value)):
        return ""
    if isinstance(value, datetime.date):
        return value.strftime("%Y-%m-%d")
    if isinstance(value, float):
        return Exact(int(value) if value.is_integer() else repr(float(value)))
    return str(value)


def _workbook_sheets(path: Path) -> list[Sheet]:
    import openpyxl

    @contextmanager
    def workbook() -> Iterator[Any]:
        with _damage(), path.open("rb") as stream:
            try:
                yield openpyxl.load_workbook(stream, read_only=True, data_only=True)
            except (KeyError, ValueError, SyntaxError) as error:
                raise zipfile.BadZipFile(error) from None

    def rows_of(title: str) -> Callable[[], Iterator[Row]]:
        def rows() -> Iterator[Row]:
            with workbook() as book:
                book[title].reset_dimensions()  # some programs state them wrongly
                yield from (
                    [_cell(v) for v in row] for row in book[title].iter_rows(values_only=True)
                )

        return rows

    with workbook() as book:
        titles = [sheet.title for sheet in book.worksheets]
    return [
        Sheet(title if len(titles) > 1 else "", rows_of(title), "an xlsx workbook")
        for title in titles
    ]


def _as_frame(source: pd.DataFrame | pd.Series) -> pd.DataFrame:
    if isinstance(source, pd.DataFrame):
        return source
    if source.index.nlevels == 1 and not source.index.name:
        source = source.rename_axis("age")
    return source.to_frame(source.name if isinstance(source.name, str) else "value")


def _frame_rows(frame: pd.DataFrame) -> Iterator[Row]:
    named_age = any(re.search(r"age|alter|edad", str(column), re.I) for column in frame.columns)
    if any(frame.index.names) or not (pd.api.types.is_integer_dtype(frame.index) and named_age):
        frame = frame.reset_index(
            names=[name or "" for name in frame.index.names], allow_duplicates=True
        )
    for level in range(frame.columns.nlevels):
        yield [_cell(name) for name in frame.columns.get_level_values(level)]
    yield from ([_cell(value) for value in row] for row in frame.itertuples(index=False, name=None))
