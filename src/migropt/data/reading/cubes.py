"""PC-Axis and JSON-stat: a cube of values, given as rows of a long table.

The libraries for these formats build the whole cube in memory, and fetch a text that looks like an
address. Each format is only a list of dimensions and a list of values, so it is read here.
"""

import json
import math
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, product
from typing import Any

from migropt.data.reading.labels import years_in
from migropt.data.reading.limits import check_size, damage
from migropt.data.reading.numbers import Exact, is_number
from migropt.data.reading.scale import MULTIPLIER
from migropt.data.reading.sheets import Opener, Row, Sheet, as_cell
from migropt.data.reading.texts import find_encoding, read_lines
from migropt.errors import InputError

_MOST_BYTES = 50 * 10**6  # of a JSON file, or of what comes before a PC-Axis file's values
_MOST_VALUES = 50_000_000
_MALFORMED = (ValueError, LookupError, TypeError, AttributeError, RecursionError)

Dimensions = dict[str, list[str]]
Units = dict[str, tuple[str, dict[str, str]]]  # by column: a dimension, and a text for each label


def _rows(title: str, dimensions: Dimensions, values: Iterable[str], units: Units) -> Iterator[Row]:
    """The last dimension varies fastest. Each of `units` follows from one dimension's label."""
    size = math.prod(map(len, dimensions.values()))
    if size > _MOST_VALUES:
        raise InputError(f"a cube is limited to {_MOST_VALUES:,} values. Download a part of it.")
    yield from ([title], [], [*dimensions, *units, "value"])
    places = [(list(dimensions).index(name), by_label) for name, by_label in units.values()]
    try:
        for labels, value in zip(product(*dimensions.values()), values, strict=True):
            yield [*labels, *(by_label[labels[place]] for place, by_label in places), value]
    except ValueError:
        raise InputError(
            f"its labels call for {size:,} values, and it has another number. Download it again."
        ) from None


def pc_axis(opener: Opener) -> Sheet:
    """In its main language."""
    encoding = find_encoding(opener)
    with opener() as stream:
        page = re.search(rb'^CODEPAGE="([\w-]+)"', stream.read(4000), re.M)
    if page and not encoding.startswith("utf"):  # an editor may have saved it anew
        with suppress(LookupError):
            name = page[1].decode()
            encoding = name if b"a".decode(name, "ignore") == "a" else encoding

    def rows() -> Iterator[Row]:
        lines, head, size = read_lines(opener, encoding), [], 0
        for line in lines:
            bare = re.sub(r'"[^"]*"', lambda quoted: "x" * len(quoted[0]), line)
            found = re.search(r"(?:^|(?<=;))\s*DATA\s*=", bare)
            before, after = (line[: found.start()], line[found.end() :]) if found else (line, "")
            head.append(before)
            size += len(before)
            check_size(size, _MOST_BYTES, "the head of a PC-Axis file")
            if found:
                break
        else:
            raise InputError("it is PC-Axis without DATA. Download it again.")
        said = {}
        for statement in re.findall(r'(?:"[^"]*"|[^";])+', " ".join(head)):
            if parts := re.fullmatch(r'\s*((?:"[^"]*"|[^"=])+)=(.*)', statement, re.S):
                joined = re.sub(r'"\s+"(?=[^,])', "", parts[2])  # a text goes on in the next line
                said[parts[1].strip()] = re.findall(r'"([^"]*)"', joined) or [joined.strip()]
        if any(key.startswith("KEYS") for key in said):
            raise InputError("it is PC-Axis with KEYS, which is not read. Download it as CSV.")
        with damage(KeyError):
            names = [*said.get("STUB", []), *said.get("HEADING", [])]
            dimensions = {name: said[f'VALUES("{name}")'] for name in names}
        units: Units = {}
        for name, labels in dimensions.items():
            if any(f'UNITS("{label}")' in said for label in labels):
                own = (said.get(f'UNITS("{label}")', said.get("UNITS", [])) for label in labels)
                units["units"] = name, dict(zip(labels, map(" ".join, own), strict=True))
        title = " ".join(said.get("TITLE", [])) or " ".join(said.get("DESCRIPTION", []))
        period = [] if years_in(title) else said.get("REFPERIOD", [])
        title = " ".join([title, *period, *([] if units else said.get("UNITS", []))])
        tokens = (t for line in chain([after], lines) for t in re.findall(r'[^\s;,"]+', line))
        values = (Exact(token) if is_number(token) else token for token in tokens)
        yield from _rows(title, dimensions, values, units)

    return Sheet("", rows, "PC-Axis", has_cells=False)


def json_stat(opener: Opener) -> list[Sheet]:
    with opener() as stream:
        text = stream.read(_MOST_BYTES + 1)
    check_size(len(text), _MOST_BYTES, "a JSON file")
    with damage(*_MALFORMED):
        document = json.loads(text)
    bundle = {"": document} if "dimension" in document else document  # version 1 names its cubes
    found = [
        Sheet(name, partial(_json_rows, cube), "JSON-stat", has_cells=False)
        for name, cube in bundle.items()
        if isinstance(cube, dict) and "dimension" in cube
    ]
    if not found:
        raise InputError("it is JSON, but not JSON-stat. Download it as JSON-stat or CSV.")
    return found


def _json_rows(cube: dict[str, Any]) -> Iterator[Row]:
    with damage(*_MALFORMED):
        dimensions: Dimensions = {}
        units: Units = {}
        for key in cube.get("id") or cube["dimension"]["id"]:
            category = cube["dimension"][key]["category"]
            labels = category.get("label", {})
            codes = category.get("index", list(labels))
            codes = sorted(codes, key=codes.__getitem__) if isinstance(codes, dict) else codes
            dimensions[key] = [_labelled(str(code), str(labels.get(code, code))) for code in codes]
            if given := category.get("unit"):
                own = dict(zip(dimensions[key], (given.get(c, {}) for c in codes), strict=True))
                names = {n: u.get("label") or u.get("base") or "-" for n, u in own.items()}
                powers = {n: str(u.get("multiplier", 0)) for n, u in own.items()}
                units |= {"units": (key, names), MULTIPLIER: (key, powers)}
        values, size = cube["value"], math.prod(map(len, dimensions.values()))
        places = range(size if isinstance(values, dict) else len(values))
        blanks = ("-" if _at(cube.get("status"), index) == "-" else ".." for index in places)
        cells = (as_cell(_at(values, index)) or blank for index, blank in enumerate(blanks))
        yield from _rows(cube.get("label") or "", dimensions, cells, units)


def _at(given: Any, index: int) -> Any:
    """JSON-stat gives values and statuses as a list, by their numbers, or as one for all."""
    if isinstance(given, dict):
        return given.get(str(index))
    return given[index if len(given) > 1 else 0] if isinstance(given, list) else given


def _labelled(code: str, label: str) -> str:
    """With its code, so that either can be chosen. Numbers and dates stay as they are."""
    return f"{code}: {label}" if code != label and code.isalpha() else label
