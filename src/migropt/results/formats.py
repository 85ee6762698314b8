"""Results as CSV and JSON, at full precision and piece by piece."""

import codecs
import io
import json
import math
import re
import shutil
import tempfile
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any, TextIO

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from migropt.files import File, atomic
from migropt.results.columns import is_text
from migropt.results.findings import MAIN, Findings

_FORMULA = r"^([=+\-@\t\r])"
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SHORT = 20_000  # rows; JSON carries a result's other tables up to this length
_LONG = 1_000  # rows from which Arrow's writer is worth its quoting of every text


def write_csv(pieces: Iterable[pd.DataFrame], stream: TextIO) -> None:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    for index, piece in enumerate(pieces):
        texts = [name for name in piece.columns if is_text(piece[name])]
        safe = piece.assign(
            **{
                n: piece[n].astype("string").str.replace(_FORMULA, r"'\1", regex=True)
                for n in texts
            }
        )
        if index == 0:
            header = pd.Series(piece.columns, dtype="string").str.replace(
                _FORMULA, r"'\1", regex=True
            )
            safe.head(0).to_csv(stream, index=False, header=header.tolist(), lineterminator="\n")
        if len(piece) < _LONG:
            safe.to_csv(stream, index=False, header=False, lineterminator="\n")
        else:
            buffer = pa.BufferOutputStream()
            options = pyarrow.csv.WriteOptions(include_header=False)
            pyarrow.csv.write_csv(pa.Table.from_pandas(safe, preserve_index=False), buffer, options)
            stream.write(buffer.getvalue().to_pybytes().decode())


def save_csv(pieces: Iterable[pd.DataFrame], file: File, overwrite: bool) -> None:
    """In UTF-8. Unless it is all ASCII, it begins with the mark by which Excel knows that."""
    with atomic(file, overwrite) as scratch, tempfile.TemporaryFile(dir=scratch.parent) as body:
        text = io.TextIOWrapper(body, "utf-8", "replace", newline="")
        write_csv(pieces, text)
        text.detach().seek(0)
        all_ascii = all(chunk.isascii() for chunk in iter(lambda: body.read(1 << 20), b""))
        body.seek(0)
        with scratch.open("wb") as stream:
            stream.write(b"" if all_ascii else codecs.BOM_UTF8)
            shutil.copyfileobj(body, stream)


def for_xml(value: Any) -> Any:
    """A value whose texts have a mark in place of each character that XML cannot hold."""
    if isinstance(value, dict):
        return {for_xml(key): for_xml(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [for_xml(item) for item in value]
    return _NOT_XML.sub("\N{REPLACEMENT CHARACTER}", value) if isinstance(value, str) else value


def as_builtin(value: Any) -> Any:
    """A value in JSON's own types, with null for what is not a number."""
    if isinstance(value, dict):
        return {str(key): as_builtin(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_builtin(item) for item in value]
    value = value.item() if hasattr(value, "item") else value
    if value is pd.NA or (isinstance(value, float) and not math.isfinite(value)):
        return None
    return value


def description(result: Findings) -> dict[str, Any]:
    """Everything but the tables and the facts."""
    fields = (
        "kind",
        "title",
        "headline",
        "lines",
        "answer",
        "notes",
        "settings",
        "command",
        "versions",
    )
    found = {name: getattr(result, name) for name in fields}
    return as_builtin(found | {"assumptions": [asdict(item) for item in result.assumptions]})


def write_json(result: Findings, stream: TextIO, name: str = MAIN) -> None:
    """One object: the facts, the description, the other short tables, and last the table's rows."""
    others = {
        other: as_builtin(table.to_dict("records"))
        for other, table in result.tables.stored.items()
        if other not in (name, MAIN, "ages")
        and isinstance(table, pd.DataFrame)
        and len(table) <= _SHORT
    }
    head = json.dumps(as_builtin(result.facts) | description(result) | {"tables": others}, indent=1)
    stream.write(head.removesuffix("\n}") + ',\n "table": [')
    separator = "\n  "
    for piece in result.tables.pieces(name):
        for row in piece.to_dict("records"):
            stream.write(separator + json.dumps(as_builtin(row)))
            separator = ",\n  "
    stream.write("\n ]\n}\n")
