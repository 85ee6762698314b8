"""Charts with a named row for each item: bars, and what-ifs around an answer."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from migropt.results.charts import style
from migropt.results.charts.panel import TOOLTIP, Drawing, field, rows, tooltip, wrapped
from migropt.results.charts.style import BAND, BLUE, LINE_HEIGHT, ORANGE, Spec
from migropt.results.columns import column
from migropt.units import capital, people

_NAME_WIDTH = 20  # characters
_TEXT_ROOM = 7  # pixels for each character of a value


def _named_rows(labels: Sequence[str], width: int, gap: int) -> tuple[list[float], Spec, int]:
    """Each row's middle in pixels, the layer with their names, and the height of them all."""
    names = [wrapped(label, width) for label in labels]
    sizes = np.array([LINE_HEIGHT * len(name) + gap for name in names])
    middles = (np.cumsum(sizes) - sizes / 2).tolist()
    tops = (
        {"y": y - LINE_HEIGHT * len(name) / 2 + 1, "text": name}
        for y, name in zip(middles, names, strict=True)
    )
    layer = {
        "data": rows("names", tops),
        "mark": {"type": "text", "x": -8, "align": "right", "baseline": "top"},
        "encoding": {"y": _PIXELS, "text": {"field": "text"}},
    }
    return middles, layer, int(sizes.sum())


_PIXELS = field("y", scale=None)


def _bars(data: Spec, x: Spec, colour: str, thickness: int) -> Spec:
    mark = {"type": "rule", "strokeWidth": thickness, "color": colour}
    return {
        "data": data,
        "mark": mark,
        "encoding": {"x": x, "x2": {"field": "from"}, "y": _PIXELS} | TOOLTIP,
    }


def _values(role: str, values: list[dict[str, Any]], align: str) -> Spec:
    return {
        "data": rows(role, values),
        "mark": {"type": "text", "align": align, "dx": 5 if align == "left" else -5},
        "encoding": {"x": field("x"), "y": _PIXELS, "text": {"field": "text"}},
    }


def bars(labels: Sequence[str], values: Sequence[float], name: str) -> Drawing:
    """In the order given. A row without a value says so."""
    middles, names, height = _named_rows(list(map(str, labels)), _NAME_WIDTH, 14)
    items: list[Spec] = [
        {
            "x": 0.0 if pd.isna(v) else float(v),
            "from": 0,
            "y": y,
            "text": "no figure" if pd.isna(v) else style.value_text(name, v),
        }
        for v, y in zip(values, middles, strict=True)
    ]
    tips = [
        item | {"tip": tooltip(str(label), {column(name).label: item["text"]})}
        for item, label in zip(items, labels, strict=True)
    ]
    ends = [item | {"x": max(item["x"], 0)} for item in items]
    all_zero = {} if any(item["x"] for item in items) else {"domain": [0, 1]}
    x = field("x", axis=None, scale={"nice": False} | all_zero)
    return Drawing(
        {"layer": [_bars(rows("bars", tips), x, BLUE, 16), _values("values", ends, "left"), names]},
        height,
    )


def beside_the_un(table: pd.DataFrame, name: str, own: str, reach: tuple[float, float]) -> Drawing:
    """Bars of a table's `value` by `country`, with a mark at its `un`. The axis has `reach`."""
    middles, names, height = _named_rows(
        table["country"].tolist(),
        34 if len(table) > 12 else _NAME_WIDTH,
        12 if len(table) <= 12 else 0,
    )
    items = []
    for row, y in zip(table.to_dict("records"), middles, strict=True):
        entries = {own: row["value"], "UN projection": row["un"]}
        texts = {
            k: f"{style.value_text(name, v)} a year" for k, v in entries.items() if pd.notna(v)
        }
        items.append(
            {
                "x": row["value"],
                "from": 0,
                "un": row["un"],
                "series": "UN projection",  # of the mark; the scale's domain names the bars too
                "y": y,
                "tip": tooltip(row["country"], texts),
            }
        )
    series = {"domain": [own, "UN projection"], "range": [BLUE, ORANGE]}
    legend = {
        "title": None,
        "orient": "top",
        "symbolType": {"expr": "datum.index ? 'diamond' : 'square'"},
        "direction": "vertical",
        "symbolStrokeWidth": 0,
    }
    data = rows("bars", items)
    x = field(
        "x",
        scale={"domain": list(reach), "nice": True},
        axis=style.axis(
            name, orient="top", tickCount=4, labelOverlap=True, labelSeparation=6, labelFlush=False
        ),
    )
    the_uns = {
        "data": data,
        "mark": {
            "type": "point",
            "shape": "diamond",
            "filled": True,
            "size": 70,
            "opacity": 1,
            "stroke": "white",
            "strokeWidth": 0.8,
        },
        "encoding": {
            "x": field("un"),
            "y": _PIXELS,
            "fill": {"field": "series", "type": "nominal", "scale": series, "legend": legend},
        }
        | TOOLTIP,
    }
    layers = [_bars(data, x, BLUE, 16 if len(table) <= 12 else 9), names]
    return Drawing({"layer": layers + ([the_uns] if table["un"].notna().any() else [])}, height)


def what_ifs(table: pd.DataFrame, name: str, own: float) -> Drawing:
    """A bar from the answer to each other one, the longest on top.

    Fertility's two share a row, if they lie on both sides of the answer.
    """
    of_fertility = table["topic"] == "fertility"
    apart = table.loc[of_fertility, name].min() < own < table.loc[of_fertility, name].max()
    row_names = table["assumption"].mask(of_fertility & apart, "fertility")
    groups = [some for _, some in table.groupby(row_names, sort=False)]
    groups = [some.sort_values(name) for some in groups]
    middles, names, height = _named_rows(list(map(_what_if_label, groups)), _NAME_WIDTH + 2, 12)
    items: list[Spec] = []
    for some, y in zip(groups, middles, strict=True):
        for assumption, value in zip(some["assumption"], some[name], strict=True):
            text = "no plan" if pd.isna(value) else style.value_text(name, value)
            tip = tooltip(f"If {assumption}", {"Net immigrants a year": text})
            items.append(
                {
                    "x": own if pd.isna(value) else value,
                    "from": own,
                    "y": y,
                    "text": text,
                    "tip": tip,
                }
            )
    sides: dict[str, list[dict[str, Any]]] = {"right": [], "left": []}  # by alignment
    for item in items:
        sides["right" if item["x"] < own else "left"].append(item)  # past the end of its bar
    room = _TEXT_ROOM * max((len(item["text"]) for item in sides["right"]), default=0)
    names["mark"]["x"] -= room + 6
    x = field("x", axis=None, scale={"zero": False, "nice": False})
    # A slight effect looks slight, since the axis spans a tenth of the answer at least.
    frame = rows("frame", ({"x": own + side * max(abs(own) / 20, 1)} for side in (-1, 1)))
    answer = rows("answer", [{"x": own, "text": f"This plan: {style.value_text(name, own)}"}])
    layers = [
        {
            "data": frame,
            "mark": {"type": "point", "opacity": 0, "aria": False},
            "encoding": {"x": x},
        },
        _bars(rows("bars", items), field("x"), BAND, 18),
        {
            "data": answer,
            "mark": {"type": "rule", "color": BLUE, "strokeWidth": 2},
            "encoding": {"x": field("x")},
        },
        {
            "data": answer,
            "mark": {
                "type": "text",
                "y": -4,
                "align": "right" if own >= max(item["x"] for item in items) else "center",
                "baseline": "bottom",
                "fontWeight": "bold",
                "color": BLUE,
            },
            "encoding": {"x": field("x"), "text": {"field": "text"}},
        },
        *(_values(f"values_{align}", some, align) for align, some in sides.items()),
        names,
    ]
    return Drawing({"layer": layers}, height)


def _what_if_label(some: pd.DataFrame) -> str:
    """Of one row, or of fertility's two in the order of their values."""
    if len(some) == 1:
        row = some.iloc[0]
        label = capital(row["assumption"].partition(", so that")[0])
        if row["topic"] == "immigrants' leaving" and row["mean_immigrants_per_year"] > 0:
            return f"{label} ({people(row['mean_immigrants_per_year'])} arrive)"
        return label
    more_first = some["assumption"].iloc[0] == "women have half a child more"
    return "Half a child {} (left), or {} (right)".format(
        *(("more", "fewer") if more_first else ("fewer", "more"))
    )
