"""Fetching the UN's WPP 2024 files into a cache, as Parquet with only the columns that are used."""

import gzip
import hashlib
import http.client
import os
import sys
import time
import urllib.error
import urllib.request
import zlib
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path

import platformdirs
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet as pq

from migropt._version import __version__
from migropt.errors import InputError
from migropt.files import atomic

URL = "https://population.un.org/wpp/assets/Excel%20Files/1_Indicator%20(Standard)/CSV_FILES/"

SIZE = "about 1.25 GB"

_SPANS = ("1950-2023", "2024-2100")
_BY_AGE = ("LocID", "Time", "AgeGrpStart")
POPULATION = {
    f"WPP2024_PopulationBySingleAgeSex_Medium_{s}": (*_BY_AGE, "PopMale", "PopFemale")
    for s in _SPANS
}
LIFE_TABLES = {
    sex: {f"WPP2024_Life_Table_Complete_Medium_{sex}_{s}": (*_BY_AGE, "mx") for s in _SPANS}
    for sex in ("Male", "Female")
}
FERTILITY = {"WPP2024_Fertility_by_Age1": (*_BY_AGE, "ASFR")}
INDICATORS = {
    "WPP2024_Demographic_Indicators_Medium": (
        "LocID",
        "Time",
        "Location",
        "ISO3_code",
        "ISO2_code",
        "SRB",
    )
}
FILES = INDICATORS | POPULATION | LIFE_TABLES["Male"] | LIFE_TABLES["Female"] | FERTILITY

_TEXTS = ("Variant", "Location", "ISO3_code", "ISO2_code")
_ATTEMPTS, _FIRST_PAUSE, _TIMEOUT = 4, 1.0, 60  # seconds
_MOST_BYTES = 2 * 10**9

Bar = Callable[[str, int], AbstractContextManager[Callable[[int], None]]]


def cache_folder() -> Path:
    return (
        Path(os.environ.get("MIGROPT_CACHE") or platformdirs.user_cache_dir("migropt")) / "wpp2024"
    )


def cached(name: str) -> Path:
    return cache_folder() / f"{name}.parquet"


def missing() -> list[str]:
    """The files that the cache lacks, or has without a row."""

    def is_there(name: str) -> bool:
        try:
            return pq.read_metadata(cached(name)).num_rows > 0
        except (OSError, ValueError):
            return False

    return [name for name in FILES if not is_there(name)]


def download(url: str | None, overwrite: bool, bar: Bar) -> Path:
    """Fetch whatever the cache lacks. A file enters it only once it is whole and converted."""
    base = (url or os.environ.get("MIGROPT_WPP_URL") or URL).rstrip("/")
    if not base.lower().startswith(("http://", "https://")):
        raise InputError(f"--url {base}: give an address that begins with https:// or http://.")
    names = list(FILES) if overwrite else missing()
    if names:
        print(
            f"Fetching {len(names)} of the UN's {len(FILES)} files, which are {SIZE} together.",
            file=sys.stderr,
        )
    for name in names:
        with atomic(cached(name), overwrite=True) as scratch:
            _fetch_with_retries(f"{base}/{name}.csv.gz", name, scratch, bar)
    return cache_folder()


def _fetch_with_retries(url: str, name: str, target: Path, bar: Bar) -> None:
    for attempt in range(1, _ATTEMPTS + 1):
        try:
            packed = _fetch(url, name, bar)
            try:
                with gzip.GzipFile(packed) as stream:
                    rows = _convert(stream, target, FILES[name])
            except (OSError, EOFError, zlib.error, pa.ArrowException):
                packed.unlink()
                raise
            packed.unlink()
            if not rows:
                raise InputError(f"{url} has no row of the medium variant. Name another --url.")
            return
        except (pa.ArrowInvalid, pa.ArrowKeyError) as error:
            raise InputError(f"{url} is not laid out as the UN's file is ({error}).") from None
        except (OSError, EOFError, zlib.error, http.client.HTTPException) as error:
            lasting = (
                isinstance(error, urllib.error.HTTPError)
                and error.code < 500
                and error.code not in (408, 416, 429)
            )
            if lasting or attempt == _ATTEMPTS:
                raise InputError(
                    f"Could not fetch {url}: {error}. What has come is kept, so run it again "
                    "later, or name a mirror with --url."
                ) from None
            time.sleep(_FIRST_PAUSE * 2 ** (attempt - 1))


def _fetch(url: str, name: str, bar: Bar) -> Path:
    """The packed file, whole. One that was cut short goes on from there if the server lets it.

    A part is named by the address, and remembers the server's version of the file. Should a server
    give none and change the file meanwhile, gzip's checksum shows it.
    """
    packed = cache_folder() / f"{name}.{hashlib.sha256(url.encode()).hexdigest()[:8]}.part"
    version = packed.with_suffix(".version")
    headers = {"User-Agent": f"migropt/{__version__}"}
    if packed.exists() and (size := packed.stat().st_size):
        headers["Range"] = f"bytes={size}-"
        if version.exists():
            headers["If-Range"] = version.read_text("latin-1")
    try:
        response = urllib.request.urlopen(
            urllib.request.Request(url, headers=headers), timeout=_TIMEOUT
        )
    except urllib.error.HTTPError as error:
        if error.code == 416:  # no such range: start again
            packed.unlink(missing_ok=True)
        raise
    with response, packed.open("ab" if response.status == 206 else "wb") as stream:
        if stamp := response.headers["ETag"] or response.headers["Last-Modified"]:
            version.write_text(stamp, "latin-1")
        with bar(name.removeprefix("WPP2024_"), stream.tell() + (response.length or 0)) as advance:
            advance(stream.tell())
            while chunk := response.read(1 << 20):
                advance(stream.write(chunk))
                if stream.tell() > _MOST_BYTES:
                    stream.truncate(0)
                    raise InputError(f"{url} is larger than 2 GB, the limit for a data file.")
        if response.length:
            raise EOFError("the connection closed early")
    version.unlink(missing_ok=True)
    return packed


def _convert(stream: gzip.GzipFile, target: Path, columns: tuple[str, ...]) -> int:
    """Write the rows of the medium variant, and count them."""
    wanted = [*columns, "Variant"]
    types = {name: pa.string() if name in _TEXTS else pa.float64() for name in wanted}
    options = pyarrow.csv.ConvertOptions(include_columns=wanted, column_types=types)
    reading = pyarrow.csv.ReadOptions(block_size=8 << 20, use_threads=False)
    rows = 0
    with pq.ParquetWriter(target, pa.schema([(name, types[name]) for name in columns])) as writer:
        for batch in pyarrow.csv.open_csv(stream, reading, convert_options=options):
            medium = batch.filter(pc.equal(batch["Variant"], "Medium"))
            writer.write_batch(medium.select(list(columns)))
            rows += len(medium)
    return rows
