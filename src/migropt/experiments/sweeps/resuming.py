"""The folder of a sweep, which only the same sweep may go on with."""

import hashlib
import json
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np

from migropt._version import __version__
from migropt.errors import InputError
from migropt.experiments.sweeps.grid import Grid
from migropt.files import File, check_folder, replacing, write_text
from migropt.results import saving
from migropt.results.findings import MAIN
from migropt.results.formats import as_builtin
from migropt.scenarios.extensions import fingerprint
from migropt.scenarios.names import flag
from migropt.units import listing


def open_folder(grid: Grid, out: File, overwrite: bool) -> Path:
    """A new folder for this sweep, or one in which the same sweep has begun."""
    request, folder = grid.request, Path(out).expanduser()
    settings = {
        k: v
        for k, v in request.settings().items()
        if k not in ("jobs", "scheduler", "title", "implied_by")
    }
    checksums = {name: source.checksum for name, source in grid.places()[0].sources.items()}
    python = fingerprint(request.indicators, request.terms, request.constraints)
    identity = as_builtin(settings | {"files": checksums, "migropt": __version__, "python": python})
    ends = (grid.blocks(run, run + 1)[0].problem() for run in (0, grid.runs - 1))
    identity["problem"] = hashlib.sha256(b"".join(map(_content, ends))).hexdigest()
    manifest = folder / saving.SWEEP_MANIFEST
    if manifest.is_file() and not overwrite:
        before = saving.read_manifest(manifest).get("identity", {})
        if changed := [name for name in identity if before.get(name) != identity[name]]:
            changed = [name for name in changed if name != "problem"] or changed
            what = {
                "problem": "what is asked (the criterion, the targets or the figures)",
                "files": "the files' contents",
                "migropt": "the version of migropt",
                "python": "the Python extensions",
            }
            raise InputError(
                f"{folder} holds a sweep with other settings: "
                f"{listing([what.get(n, flag(n)) for n in changed])} changed. Choose another "
                "--out, or pass --overwrite to start again."
            )
        if any(entry[-1] is None for entry in python):
            raise InputError(
                f"{folder} holds a sweep, but whether your formulas still compute the same cannot "
                "be told. Write them with + - * / ** alone, or pass overwrite=True to start again."
            )
        for leftover in (folder / MAIN).glob(".*.partial.parquet"):
            leftover.unlink(missing_ok=True)
        return folder
    content = {"format_version": saving.FORMAT_VERSION, "identity": identity}
    with replacing(check_folder(folder, overwrite), saving.files_of_run(folder)) as staging:
        write_text(staging / saving.SWEEP_MANIFEST, json.dumps(content, indent=1) + "\n")
    return folder


def _content(item: Any) -> bytes:
    """Every name and number in a problem, to fewer digits than processors differ in."""
    if callable(item):  # a formula goes by its name, or by `fingerprint`
        return b""
    if is_dataclass(item):
        return _content([getattr(item, f.name) for f in fields(item) if f.name[0] != "_"])
    if isinstance(item, dict):
        return _content(list(item.items()))
    if isinstance(item, list | tuple):
        return b"(" + b",".join(map(_content, item)) + b")"
    if isinstance(item, np.ndarray | float):
        return np.asarray(item, np.float32).tobytes()
    return repr(item).encode()
