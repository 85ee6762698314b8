"""One chart of a result, and the plain data that it is drawn from."""

import math
import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from migropt.results.charts.style import Spec


@dataclass(frozen=True)
class Drawing:
    spec: Spec  # without a size
    height: int = 240
    is_wide: bool = False  # whether it needs a row to itself


@dataclass(frozen=True)
class Panel:
    title: str  # what is drawn
    subtitle: str  # the place and the unit
    drawing: Drawing
    name: str = ""  # by which `plot(show=...)` also knows it
    first: bool = False  # whether the result opens with it


def rows(role: str, values: Iterable[Mapping[str, Any]]) -> Spec:
    """A layer's data, to six digits. A page replaces the rows of a `role` to redraw a chart.

    Users' text goes here and nowhere else in a chart, so that it is never read as an expression.
    """
    return {"name": role, "values": [{k: _short(v) for k, v in row.items()} for row in values]}


def _short(value: Any) -> Any:
    if isinstance(value, float):
        return float(f"{value:.6g}") if math.isfinite(value) else None
    return value.item() if hasattr(value, "item") else value


def field(name: str, **more: Any) -> Spec:
    return {"field": name, "type": "quantitative"} | more


def wrapped(text: str, width: int) -> list[str]:
    lines = textwrap.wrap(text.replace(" %", "\N{NO-BREAK SPACE}%"), width, break_on_hyphens=False)
    return lines or [""]


def tooltip(title: str, entries: Mapping[str, str]) -> dict[str, str]:
    """The tooltip library reads the keys 'title' and 'image' itself, so ours end in a space."""
    return {"title": title} | {f"{label} ": text for label, text in entries.items()}


TOOLTIP = {"tooltip": {"field": "tip", "type": "nominal"}}
