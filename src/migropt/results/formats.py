"""Results as CSV and JSON, at full precision and piece by piece."""

import json
import math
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
    with (
        atomic(file, overwrite) as scratch,
        scratch.open("w", encoding="utf-8", newline="") as stream,
    ):
        write_csv(pieces, stream)


def plain(value: Any) -> Any:
    """A value in JSON's own types, with null for what is not a number."""
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    value = value.item() if hasattr(value, "item") else value
    if value is pd.NA or (isinstance(value, float) and not math.isfinite(value)):
        return None
    return value


def description(result: Findings) -> dict[str, Any]:
    """Everything but the tables and the facts."""
    fields = ("kind", "title", "answer", "notes", "settings", "command", "versions")
    found = {name: getattr(result, name) for name in fields}
    return plain(found | {"assumptions": [asdict(item) for item in result.assumptions]})


def write_json(result: Findings, stream: TextIO, name: str = MAIN) -> None:
    """One object: the facts, the description, the other short tables, and last the table's rows."""
    others = {
        other: plain(table.to_dict("records"))
        for other, table in result.tables.stored.items()
        if other not in (name, MAIN, "ages")
        and isinstance(table, pd.DataFrame)
        and len(table) <= _SHORT
    }
    head = json.dumps(plain(result.facts) | description(result) | {"tables": others}, indent=1)
    stream.write(head.removesuffix("\n}") + ',\n "table": [')
    separator = "\n  "
    for piece in result.tables.pieces(name):
        for row in piece.to_dict("records"):
            stream.write(separator + json.dumps(plain(row)))
            separator = ",\n  "
    stream.write("\n ]\n}\n")
