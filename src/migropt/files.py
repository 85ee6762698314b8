"""Writing files so that none is ever half written, or replaced without being asked."""

import os
import shutil
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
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


@contextmanager
def replacing(folder: Path, old: Sequence[Path] = (), last: str = "") -> Iterator[Path]:
    """A scratch folder, whose files then replace `old` and their namesakes: all, or none.

    Old files are moved aside, in their order, and removed only once the new ones are in place. The
    file named `last` goes in after the others.
    """
    scratch = folder / f".{uuid.uuid4().hex[:8]}.partial"
    staging, aside = scratch / "new", scratch / "old"
    moves: list[tuple[Path, Path]] = []

    def move(source: Path, target: Path) -> None:
        target.parent.mkdir(parents=True, exist_ok=True)
        source.replace(target)
        moves.append((source, target))

    try:
        staging.mkdir(parents=True)
        yield staging
        new = [path.relative_to(staging) for path in staging.rglob("*") if path.is_file()]
        for path in dict.fromkeys([*old, *(folder / name for name in new)]):
            if path.is_file():
                move(path, aside / path.relative_to(folder))
        for name in sorted(new, key=lambda name: str(name) == last):
            move(staging / name, folder / name)
    except BaseException as error:
        for source, target in reversed(moves):
            target.replace(source)  # should this fail too, the scratch folder keeps the old files
        shutil.rmtree(scratch, ignore_errors=True)
        if not isinstance(error, OSError):
            raise
        raise InputError(
            f"Cannot write in {folder}: {error}. Nothing in it has changed. Close any program "
            "that has its files open, or choose another folder."
        ) from error
    shutil.rmtree(scratch, ignore_errors=True)


def write_text(file: File, text: str, overwrite: bool = False) -> None:
    with atomic(file, overwrite) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


@dataclass(frozen=True)
class Upload:
    """A file that exists in memory alone."""

    name: str
    content: bytes = field(repr=False)
