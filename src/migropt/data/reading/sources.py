"""From a file or a DataFrame to its sheets. A file's format is told from its content."""

import gzip
import hashlib
import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from migropt.data.reading import cubes, workbooks
from migropt.data.reading.limits import check_size, damage
from migropt.data.reading.sheets import Opener, Row, Sheet, as_cell
from migropt.data.reading.texts import find_encoding, text_sheet
from migropt.errors import InputError
from migropt.files import Upload

_GZIP, _ZIP, _OLD_EXCEL = b"\x1f\x8b", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_MEMBERS = 500


def _bytes_of(source: Upload | str) -> Any:
    return io.BytesIO(source.content) if isinstance(source, Upload) else Path(source).open("rb")


def checksum(source: Any) -> str:
    if isinstance(source, pd.DataFrame | pd.Series):
        return "sha256:" + hashlib.sha256(source.to_csv().encode()).hexdigest()
    with _bytes_of(source) as stream:
        return "sha256:" + hashlib.file_digest(stream, "sha256").hexdigest()


def open_sheets(source: Any) -> list[Sheet]:
    if isinstance(source, pd.DataFrame | pd.Series):
        return [Sheet("", lambda: _frame_rows(_as_frame(source)), "a DataFrame", has_cells=False)]

    def unpacked() -> Any:
        return gzip.open(_bytes_of(source) if isinstance(source, Upload) else source)

    with damage(ValueError), _bytes_of(source) as stream:
        packed, size = stream.read(2) == _GZIP, stream.seek(0, io.SEEK_END)
        if packed and size > 18:
            stream.seek(-4, io.SEEK_END)  # gzip ends with its size; past 4 GB, reading finds it out
            stated = int.from_bytes(stream.read(4), "little")
            check_size(stated if stated < 1100 * size else 0)  # no more can be packed into it
        check_size(size)
        return _sheets(unpacked if packed else partial(_bytes_of, source), nested=packed)


def _sheets(opener: Opener, nested: bool) -> list[Sheet]:
    with opener() as stream:
        start = stream.read(4000)
    if start.startswith(_OLD_EXCEL):
        return workbooks.old_sheets(opener)
    if start.startswith(_ZIP):
        if nested:  # seeking in a packed stream would unpack it again and again
            opener = partial(io.BytesIO, workbooks.content(opener))
        with opener() as stream, zipfile.ZipFile(stream) as archive:
            members = archive.infolist()
        check_size(sum(member.file_size for member in members))
        if {"xl/workbook.xml", "content.xml"} & {member.filename for member in members}:
            return workbooks.sheets(opener)
        if nested or any(member.filename.startswith("xl/") for member in members):
            raise InputError("it holds no table that can be read. Give it as .xlsx or CSV.")
        return _archived(opener, members)
    text = start.decode(find_encoding(opener), "replace")
    if re.match(r'\s*\{\s*"', text):
        return cubes.json_stat(opener)
    if re.search(r"^(CHARSET|AXIS-VERSION|MATRIX|STUB|SUBJECT-AREA)=", text, re.M):
        return [cubes.pc_axis(opener)]
    return [text_sheet(opener)]


def _archived(opener: Opener, members: list[zipfile.ZipInfo]) -> list[Sheet]:
    """The sheets of all that can be read in an archive."""
    archive = zipfile.ZipFile(io.BytesIO(workbooks.content(opener, "an archive")))
    members = [m for m in members if not m.is_dir() and not m.filename.startswith("__MACOSX")]
    if not 0 < len(members) <= _MOST_MEMBERS:
        raise InputError(f"it has {len(members)} files, and needs 1 to {_MOST_MEMBERS}. Unpack it.")
    found = []
    for member in members:
        try:
            sheets = _sheets(partial(archive.open, member), nested=True)
        except InputError as error:
            sheets = [Sheet("", partial(workbooks.refuse, error), "")]
        found += [replace(s, file=member.filename, form=f"{s.form}, in a zip") for s in sheets]
    return found


def _as_frame(source: pd.DataFrame | pd.Series) -> pd.DataFrame:
    if isinstance(source, pd.DataFrame):
        return source
    if source.index.nlevels == 1 and not source.index.name:
        source = source.rename_axis("age")
    return source.to_frame(source.name if isinstance(source.name, str) else "value")


def _frame_rows(frame: pd.DataFrame) -> Iterator[Row]:
    named_age = any(re.search(r"age|alter|edad", str(column), re.I) for column in frame.columns)
    if any(frame.index.names) or not (pd.api.types.is_integer_dtype(frame.index) and named_age):
        names = [name or "" for name in frame.index.names]
        frame = frame.reset_index(names=names, allow_duplicates=True)
    for level in range(frame.columns.nlevels):
        yield [as_cell(name) for name in frame.columns.get_level_values(level)]
    for row in frame.itertuples(index=False, name=None):
        yield list(map(as_cell, row))
