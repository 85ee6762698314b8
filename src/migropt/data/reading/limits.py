"""How large a file may be, and what damage to one looks like."""

import csv
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from migropt.errors import InputError

MOST_BYTES = 2 * 10**9  # once unpacked

_DAMAGE = (
    *(OSError, EOFError, zlib.error, zipfile.BadZipFile, csv.Error, UnicodeError),
    RuntimeError,  # zipfile's, for a password or an unknown compression
)


def check_size(size: int, most: int | None = None, what: str = "a data file") -> None:
    if size > min(most or MOST_BYTES, MOST_BYTES):
        limit = f"{most // 10**6} MB" if most and most < MOST_BYTES else "2 GB"
        raise InputError(
            f"{what} is limited to {limit} once unpacked. Cut it to the rows that you need."
        )


@contextmanager
def damage(*more: type[BaseException]) -> Iterator[None]:
    """`more` are the errors by which a library reports damage."""
    try:
        yield
    except (InputError, KeyboardInterrupt, GeneratorExit):
        raise
    except _DAMAGE + more as error:
        raise InputError(f"it cannot be read ({error}). Save or download it again.") from None
