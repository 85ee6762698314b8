"""Saved runs: a folder with `run.json`, and each table as Parquet and as CSV.

`run.json` is written last, and the Parquet files are what `load` reads. A long table is a folder of
Parquet parts. A sweep that is still being written has `sweep.json` in place of `run.json`.
"""

import json
import re
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from migropt.errors import InputError
from migropt.files import File, atomic, check_folder, replacing, write_text
from migropt.results.findings import Assumption, Findings, Parts, Tables, Tip, View
from migropt.results.formats import as_builtin, description, save_csv

FORMAT_VERSION = 1
MANIFEST, SWEEP_MANIFEST = "run.json", "sweep.json"

_TABLE_NAME = re.compile(r"[a-z_]+")
_PARTS = "part-*.parquet"


def part_path(folder: Path, table: str, number: int) -> Path:
    return folder / table / f"part-{number:07d}.parquet"


def write_parquet(table: pa.Table, path: Path) -> None:
    words = [f.name for f in table.schema if not pa.types.is_floating(f.type)]
    with atomic(path, overwrite=True) as scratch:
        pq.write_table(table, scratch, use_dictionary=words)


def files_of_run(folder: Path) -> list[Path]:
    """The files that an earlier run may have in a folder, and no others."""
    try:
        names = list(json.loads((folder / MANIFEST).read_text("utf-8"))["tables"])
    except (OSError, ValueError, KeyError, TypeError):
        names = ["table"] if (folder / SWEEP_MANIFEST).exists() else []
    paths = [folder / MANIFEST, folder / SWEEP_MANIFEST]
    for name in filter(_TABLE_NAME.fullmatch, map(str, names)):
        paths += [folder / f"{name}.csv", folder / f"{name}.parquet", *(folder / name).glob(_PARTS)]
    return paths


def save(result: Findings, folder: File, overwrite: bool) -> None:
    """A failure leaves an earlier run as it was."""
    path = check_folder(folder, overwrite)
    with replacing(path, files_of_run(path), last=MANIFEST) as staging:
        write_tables(result, staging)


def write_tables(result: Findings, folder: Path) -> None:
    """Write whatever is not there yet, and then the manifest."""
    listed: dict[str, list[str]] = {}
    for name, table in result.tables.stored.items():
        if isinstance(table, Parts):
            paths = [
                p
                if isinstance(p, Path) and p.parent == folder / name
                else part_path(folder, name, i)
                for i, p in enumerate(table.pieces)
            ]
            for path, piece in zip(paths, table.pieces, strict=True):
                if path is not piece:
                    write_parquet(next(iter(Parts((piece,)))), path)
        else:
            paths = [folder / f"{name}.parquet"]
            write_parquet(pa.Table.from_pandas(table, preserve_index=False), paths[0])
            save_csv([table], folder / f"{name}.csv", overwrite=True)
        listed[name] = [path.relative_to(folder).as_posix() for path in paths]
    manifest = {
        "format_version": FORMAT_VERSION,
        **description(result),
        "facts": as_builtin(result.facts),
        "views": [asdict(view) for view in result.views],
        "tips": [tip._asdict() for tip in result.tips],
        "tables": listed,
    }
    write_text(folder / MANIFEST, json.dumps(manifest, indent=1) + "\n", overwrite=True)


def read_manifest(path: Path) -> dict[str, Any]:
    try:
        manifest = json.loads(path.read_text("utf-8"))
        version = int(manifest["format_version"])
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} is damaged ({error}). Run the study again.") from None
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, and this migropt reads up to {FORMAT_VERSION}. "
            "Upgrade migropt."
        )
    return manifest


def read(folder: File) -> Findings:
    path = Path(folder).expanduser()
    if not (path / MANIFEST).is_file():
        if (path / SWEEP_MANIFEST).is_file():
            raise InputError(f"The sweep in {path} is unfinished. Repeat its command to resume it.")
        raise InputError(f"{path} holds no saved run: it has no {MANIFEST}. Save one with --out.")
    saved = read_manifest(path / MANIFEST)
    try:
        return Findings(
            **{
                key: saved[key]
                for key in ("kind", "title", "answer", "facts", "settings", "command", "versions")
            },
            tables=Tables(
                {name: _read_table(path, name, files) for name, files in saved["tables"].items()}
            ),
            views=tuple(View(**v | {"columns": tuple(v["columns"])}) for v in saved["views"]),
            notes=tuple(saved["notes"]),
            headline=saved.get("headline", ""),
            lines=[(label, text) for label, text in saved.get("lines", ())],
            tips=tuple(Tip(**tip) for tip in saved.get("tips", ())),
            assumptions=tuple(Assumption(**item) for item in saved["assumptions"]),
        )
    except (OSError, KeyError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"The run in {path} is damaged ({error}). Run the study again.") from None


def _read_table(folder: Path, name: str, files: list[str]) -> pd.DataFrame | Parts:
    if not _TABLE_NAME.fullmatch(name):
        raise ValueError(f"'{name}' is no table's name")
    if files == [f"{name}.parquet"]:
        return pq.read_table(folder / files[0]).to_pandas()
    paths = tuple(folder / name / Path(file).name for file in files)
    for path in paths:
        pq.read_metadata(path)  # a missing or cut part shows now, and not in the middle of a report
    return Parts(paths)
