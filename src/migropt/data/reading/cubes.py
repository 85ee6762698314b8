"""PC-Axis and JSON-stat: a cube of values, given as rows of a long table.

The libraries for these formats build the whole cube in memory, and fetch a text that looks like an
address. Each format is only a list of dimensions and a list of values, so it is read here.
"""

import json
import math
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, product
from typing import Any

from migropt.data.reading.limits import check_size, damage
from migropt.data.reading.numbers import Exact, is_number
from migropt.data.reading.sheets import Opener, Row, Sheet, as_cell
from migropt.data.reading.texts import find_encoding, read_lines
from migropt.errors import InputError

_MOST_BYTES = 50 * 10**6  # of a JSON file, or of what comes before a PC-Axis file's values
_MOST_VALUES = 50_000_000
_MALFORMED = (ValueError, LookupError, TypeError, AttributeError, RecursionError)

Dimensions = dict[str, list[str]]


def _rows(title: str, dimensions: Dimensions, values: Iterable[str]) -> Iterator[Row]:
    """The last dimension varies fastest."""
    size = math.prod(map(len, dimensions.values()))
    if size > _MOST_VALUES:
        raise InputError(f"a cube is limited to {_MOST_VALUES:,} values. Download a part of it.")
    yield from ([title], [], [*dimensions, "value"])
    try:
        for labels, value in zip(product(*dimensions.values()), values, strict=True):
            yield [*labels, value]
    except ValueError:
        raise InputError(
            f"its labels call for {size:,} values, and it has another number. Download it again."
        ) from None


def pc_axis(opener: Opener) -> Sheet:
    """In its main language."""
    encoding = find_encoding(opener)

    def rows() -> Iterator[Row]:
        lines, head, size = read_lines(opener, encoding), [], 0
        for line in lines:
            before, found, after = re.split(r"((?:^|(?<=;))\s*DATA\s*=|$)", line, maxsplit=1)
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
                joined = re.sub(
                    r'"\s+"(?=[^,])', "", parts[2]
                )  # a long text goes on in the next line
                said[parts[1].strip()] = re.findall(r'"([^"]*)"', joined)
        if any(key.startswith("KEYS") for key in said):
            raise InputError("it is PC-Axis with KEYS, which is not read. Download it as CSV.")
        with damage(KeyError):
            names = [*said.get("STUB", []), *said.get("HEADING", [])]
            dimensions = {name: said[f'VALUES("{name}")'] for name in names}
        title = " ".join([*said.get("TITLE", []), *said.get("UNITS", [])])
        tokens = (t for line in chain([after], lines) for t in re.findall(r'[^\s;,"]+', line))
        yield from _rows(title, dimensions, (Exact(t) if is_number(t) else t for t in tokens))

    return Sheet("", rows, "PC-Axis")


def json_stat(opener: Opener) -> list[Sheet]:
    with opener() as stream:
        text = stream.read(_MOST_BYTES + 1)
    check_size(len(text), _MOST_BYTES, "a JSON file")
    with damage(*_MALFORMED):
        document = json.loads(text)
    bundle = {"": document} if "dimension" in document else document  # version 1 names its cubes
    found = [
        Sheet(name, _json_rows(cube), "JSON-stat")
        for name, cube in bundle.items()
        if isinstance(cube, dict) and "dimension" in cube
    ]
    if not found:
        raise InputError("it is JSON, but not JSON-stat. Download it as JSON-stat or CSV.")
    return found


def _json_rows(cube: dict[str, Any]) -> Callable[[], Iterator[Row]]:
    def rows() -> Iterator[Row]:
        with damage(*_MALFORMED):
            dimensions: Dimensions = {}
            title = [cube.get("label") or ""]
            for key in cube.get("id") or cube["dimension"]["id"]:
                about = cube["dimension"][key]
                labels = about["category"].get("label", {})
                codes = about["category"].get("index", list(labels))
                codes = sorted(codes, key=codes.__getitem__) if isinstance(codes, dict) else codes
                dimensions[key] = [
                    _labelled(str(code), str(labels.get(code, code))) for code in codes
                ]
                units = list(about["category"].get("unit", {}).values())
                title += [
                    unit.get("base") or unit.get("label") or "" for unit in units if len(units) == 1
                ]
            values = cube["value"]
            if isinstance(values, dict):
                size = math.prod(map(len, dimensions.values()))
                values = (cube["value"].get(str(index)) for index in range(size))
            yield from _rows(" ".join(title), dimensions, (as_cell(v) or ".." for v in values))

    return rows


def _labelled(code: str, label: str) -> str:
    """With its code, so that either can be chosen. Numbers and dates stay as they are."""
    return f"{code}: {label}" if code != label and code.isalpha() else label
