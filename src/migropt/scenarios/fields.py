"""The kinds of value that options take, read from text or from Python values alike."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainValidator

from migropt.files import Upload
from migropt.numerals import join_list, read_number, split_list

OLDEST = 100
MOST_YEARS, MOST_HORIZON = 300, 30


@dataclass(frozen=True, eq=False)
class DataFile:
    """A path or a DataFrame, with the COLUMN=VALUE choices that apply to it alone."""

    source: Any
    where: tuple[str, ...] = ()

    def __str__(self) -> str:
        return (
            self.source.name
            if isinstance(self.source, Upload)
            else self.source
            if isinstance(self.source, str)
            else "DataFrame"
        )


@dataclass(frozen=True)
class Takes:
    """What a kind of value may be in Python, as a type annotation would say it."""

    text: str


def _scalar(value: Any) -> Any:
    """A NumPy scalar or 0-d array as Python's own kind."""
    return value.item() if getattr(value, "ndim", None) == 0 else value


def given_values(options: dict[str, Any]) -> dict[str, Any]:
    """The options that are set, in forms that can be read more than once."""
    return {
        name: list(value) if isinstance(value, Iterator) else _scalar(value)
        for name, value in options.items()
        if value is not None
    }


def _number(value: Any, counts: bool = False) -> Any:
    if isinstance(value, bool):
        raise ValueError("should be a number")
    return read_number(value, counts) if isinstance(value, str) else value


def _whole(value: Any) -> Any:
    return _number(value, counts=True)


def _count(value: Any) -> Any:
    count = _number(value, counts=True)
    if isinstance(value, str) and ("%" in value or (count % 1 and abs(count) < 100)):
        raise ValueError("should be a number of people, such as 250k, and not a share")
    return count


def _word(value: Any) -> Any:
    return value.strip().lower().replace("_", "-") if isinstance(value, str) else value


def _items(value: Any) -> list[Any]:
    value = _scalar(value)
    many = isinstance(value, Iterable) and not isinstance(value, str | Mapping)
    return list(map(_scalar, value)) if many else [value]


def _commas(value: Any, counts: bool = False) -> list[Any]:
    """A list, one value, or text with commas."""
    return [
        p for v in _items(value) for p in (split_list(v, counts) if isinstance(v, str) else [v])
    ]


def _counts(value: Any) -> list[Any]:
    return _commas(value, counts=True)


def _pairs(value: Any) -> list[Any]:
    """Repeated NAME=VALUE options, which Python and study files may also give as a mapping."""
    if _is_labelled_series(value):
        value = value.to_dict()
    if not isinstance(value, Mapping):
        return _items(value)
    return [_pair(str(name), _scalar(given)) for name, given in value.items()]


def _is_labelled_series(value: Any) -> bool:
    return hasattr(value, "to_frame") and all(
        isinstance(k, str) for k in getattr(value, "index", [0])
    )


def _pair(name: str, given: Any) -> str:
    if given is None or given is True:
        return name
    texts = ["-".join(map(str, _items(item))) for item in _items(given)]  # (20, 34) is 20-34
    relation = "" if name.endswith(("<=", ">=")) else "="
    return f"{name}{relation}{texts[0] if len(texts) == 1 else join_list(texts)}"


def _targets(value: Any) -> list[Any]:
    # A comma parts two targets, unless it marks thousands.
    parts = (re.split(r",(?!\d)", v) if isinstance(v, str) else [v] for v in _pairs(value))
    return [part for some in parts for part in some]


def _range(example: str, number: Callable[[str], float]) -> Callable[[Any], Any]:
    def read(value: Any) -> Any:
        text = "-".join(map(str, _items(value))).replace("\N{EN DASH}", "-")
        try:
            low, high = map(number, re.sub(r"\+\s*$", f"-{OLDEST}", text).split("-"))
        except ValueError:
            raise ValueError(f"should be a range such as {example}") from None
        if not 0 <= low <= high <= OLDEST:
            raise ValueError(f"should run upwards within 0-{OLDEST}, such as {example}")
        return low, high

    return read


def _files(value: Any) -> tuple[DataFile, ...]:
    def one(item: Any) -> DataFile:
        if isinstance(item, Upload):
            return DataFile(item)
        if isinstance(item, DataFile):
            return item
        if isinstance(item, Mapping) and "file" in item and set(item) <= {"file", "where"}:
            return DataFile(
                one(item["file"]).source, tuple(map(str, _pairs(item.get("where", ()))))
            )
        if isinstance(item, str | os.PathLike):
            return DataFile(os.fspath(item))
        if hasattr(item, "to_csv"):
            return DataFile(item)
        raise ValueError('should be a file, a DataFrame, or {file = "...", where = {...}}')

    return tuple(map(one, value if isinstance(value, list | tuple) else [value]))


def _names(value: Any) -> Any:
    if hasattr(value, "columns"):
        raise ValueError("should be names; give one column of the DataFrame")
    names = _items(value)
    return ",".join(map(str, names))


def _texts(value: Any) -> list[str]:
    return [str(item) for item in _items(value)]


WORD = BeforeValidator(_word)
EACH = BeforeValidator(_items)
COMMAS = BeforeValidator(_commas)

_PAIRS = Takes("str | Iterable[str] | Mapping[str, Any]")

Number = Annotated[float, BeforeValidator(_number)]
Whole = Annotated[int, BeforeValidator(_whole)]
Count = Annotated[float, BeforeValidator(_count), Takes("float | str")]
Counts = Annotated[tuple[Annotated[Count, Field(ge=-1e9, le=1e10)], ...], BeforeValidator(_counts)]
Names = Annotated[str, BeforeValidator(_names), Takes("str | Iterable[str]")]
Texts = Annotated[tuple[str, ...], BeforeValidator(_texts), Takes("File | Iterable[File]")]
Shocks = Annotated[tuple[str, ...], BeforeValidator(_texts), Takes("str | Iterable[str]")]
Pairs = Annotated[tuple[str, ...], BeforeValidator(_pairs), _PAIRS]
Targets = Annotated[tuple[str, ...], BeforeValidator(_targets), _PAIRS]
Ages = Annotated[
    tuple[int, int], BeforeValidator(_range("20-34", int)), Takes("str | Sequence[int]")
]
Shares = Annotated[
    tuple[float, float],
    BeforeValidator(_range("10-40", read_number)),
    Takes("str | Sequence[float]"),
]
Files = Annotated[tuple[DataFile, ...], PlainValidator(_files), Takes("Data | Sequence[Data]")]
Horizon = Annotated[Whole, Field(ge=1, le=MOST_HORIZON)]
Rate = Annotated[Number, Field(ge=-10, le=100)]
Percent = Annotated[Number, Field(ge=0, le=100)]
