"""Writing files so that none is ever half written, or replaced without being asked."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from migropt.errors import InputError

File = str | os.PathLike[str]


def check_free(file: File, overwrite: bool) -> Path:
    """The path, if a file may be written there."""
    path = Path(file).expanduser()
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give the name of a file.")
    if path.exists() and not overwrite:
        raise InputError(f"{path} exists. Choose another name, or pass --overwrite.")
    return path


def check_folder(folder: File, overwrite: bool) -> Path:
    """The path, if a run may be saved there."""
    path = Path(folder).expanduser()
    if path.exists() and not path.is_dir():
        raise InputError(f"{path} is a file, and a run is saved in a folder. Choose another name.")
    if path.exists() and any(path.iterdir()) and not overwrite:
        raise InputError(f"{path} is not empty. Choose another folder, or pass --overwrite.")
    return path


@contextmanager
def atomic(file: File, overwrite: bool = False) -> Iterator[Path]:
    """A scratch path beside the file, which takes the file's place once it is written whole."""
    path = check_free(file, overwrite)
    scratch = path.with_name(f".{uuid.uuid4().hex[:8]}.partial{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        with scratch.open("r+b") as stream:
            os.fsync(stream.fileno())
        scratch.replace(path)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror or error}. Choose another place."
        ) from error
    finally:
        if scratch.exists():
            scratch.unlink()


def write_text(file: File, text: str, overwrite: bool = False) -> None:
    with atomic(file, overwrite) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")
