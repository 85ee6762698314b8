"""The line chart of every job: lines labelled at their ends, and all values under the pointer."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from migropt.results.charts import style
from migropt.results.charts.panel import TOOLTIP, Drawing, field, rows, tooltip, wrapped
from migropt.results.charts.style import LINE_HEIGHT, Look, Spec
from migropt.results.columns import column
from migropt.units import years_span

HOVER = "hover"  # the name of the layer under the pointer, which a still picture leaves out

_HEIGHT, _LABEL_WIDTH = 240, 14  # pixels; characters
_LABEL_GAP = 4  # pixels
_MOST_STEP_LABELS, _MOST_HOVERED = 5, 320
_NOT_FROM_ZERO = ("_index", "life_expectancy")
_LEAST_SPAN = 0.2  # of the values' size, so that a slight change looks slight


@dataclass(frozen=True)
class Series:
    label: str
    x: Any
    y: Any
    look: Look
    labelled: bool = True  # at its end
    in_tooltip: bool = True
    is_rule: bool = False  # a line that holds between its points too, such as a target

    @classmethod
    def of(
        cls, label: str, table: pd.DataFrame, name: str, look: Look, x: str = "year", **more: bool
    ) -> "Series":
        return cls(label, table[x].to_numpy(float), table[name].to_numpy(float), look, **more)


@dataclass(frozen=True)
class Band:
    label: str
    x: Any
    low: Any
    high: Any


@dataclass(frozen=True)
class Marker:
    """An upright line."""

    x: float
    text: str = ""


def line_chart(
    name: str,
    series: Sequence[Series],
    *,
    x: str = "year",
    steps: bool = False,
    band: Band | None = None,
    markers: Sequence[Marker] = (),
    values_on_steps: bool = False,
    covering: Sequence[float] = (),
) -> Drawing:
    """Of the column `name`. With `steps`, a value holds from the point before it up to its own.

    The axis is `covering` these values too.
    """
    series = [_known(_as_steps(one) if steps else one) for one in series]
    series = [one for one in series if len(one.x)]
    if band and steps:
        band = replace(band, low=_from_the_start(band.low), high=_from_the_start(band.high))
    everything = [*(one.y for one in series), *((band.low, band.high) if band else ()), covering]
    low, high = _domain(
        name, np.concatenate(everything), room=values_on_steps or any(m.text for m in markers)
    )
    first, last = min(one.x.min() for one in series), max(one.x.max() for one in series)
    labels = _end_labels(series, band)
    height = max(_HEIGHT, sum(LINE_HEIGHT * len(label["text"]) + _LABEL_GAP for label in labels))
    marked = [*(marker.x for marker in markers), *(series[0].x if steps else ())]
    place = {
        "x": field("x", scale={"nice": False, "zero": False}, axis=_x_axis(x, first, last, marked)),
        "y": field("y", scale={"nice": False, "zero": False}, axis=style.axis(name)),
    }
    shape = {"interpolate": "step-after" if steps else "linear"}
    frame = [{"x": first, "y": low}, {"x": last, "y": high}]
    layers = [
        {
            "data": rows("frame", frame),
            "mark": {"type": "point", "opacity": 0, "size": 0, "aria": False},
            "encoding": place,
        }
    ]
    layers += _band(band, shape) if band else []
    layers += _markers(markers) if markers else []
    layers += _lines(series, shape)
    layers += [_labels(_kept_apart(labels, low, high, height), last)] if labels else []
    if values_on_steps:
        layers += _step_values(name, series[0])
    layers.append(_hover(name, x, series, band, steps))
    return Drawing({"layer": layers}, height)


def _from_the_start(values: Any) -> Any:
    """A period's value at the point at which it begins, and the last one again at the end."""
    return np.append(values[1:], values[-1])


def _as_steps(one: Series) -> Series:
    return replace(one, y=_from_the_start(one.y))


def _known(one: Series) -> Series:
    return replace(one, x=one.x[np.isfinite(one.y)], y=one.y[np.isfinite(one.y)])


def _domain(name: str, values: Any, room: bool) -> tuple[float, float]:
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    if not name.endswith(_NOT_FROM_ZERO):
        low, high = min(low, 0), max(high, 0)
    else:
        lacking = max(_LEAST_SPAN * abs(high) - (high - low), 0.1 * (high - low))
        low, high = max(low - lacking / 2, 0), high + lacking / 2
    span = high - low or (1000 if style.counts_people(name) else 1)
    return low - 0.04 * span * (low < 0), low + span * (1.13 if room else 1.05)


def _x_axis(x: str, first: float, last: float, marked: Sequence[float]) -> Spec:
    """Of years, the first and last are named, then those `marked`, then round ones that fit."""
    if x != "year":
        return style.axis(
            x, title=column(x).heading, grid=False, labelOverlap=True, labelSeparation=8
        )
    span = last - first
    step = next(size for size in (1, 2, 5, 10, 25, 50, 100, 200) if span <= 5 * size)
    round_years = range(math.ceil(first / step) * step, int(last), step)
    ticks: list[int] = []
    for year in (first, last, *marked, *round_years):
        if all(abs(year - tick) >= max(0.17 * span, 1) for tick in ticks):
            ticks.append(int(year))
    return {
        "title": None,
        "format": "d",
        "values": sorted(ticks),
        "grid": False,
        "labelFlush": False,
    }


_XY = {"x": field("x"), "y": field("y")}


def _band(band: Band, shape: Spec) -> list[Spec]:
    points = (
        {"x": x, "y": y, "top": top} for x, y, top in zip(band.x, band.low, band.high, strict=True)
    )
    mark = {"type": "area", "color": style.BAND, "opacity": 0.55, "aria": False} | shape
    return [
        {"data": rows("band", points), "mark": mark, "encoding": _XY | {"y2": {"field": "top"}}}
    ]


def _markers(markers: Sequence[Marker]) -> list[Spec]:
    data = rows("markers", ({"x": float(marker.x), "text": marker.text} for marker in markers))
    layers = [
        {"data": data, "mark": {"type": "rule", "color": style.PALE}, "encoding": {"x": field("x")}}
    ]
    if any(marker.text for marker in markers):
        named = rows("named", ({"x": float(marker.x)} for marker in markers if marker.text))
        dashed = {"type": "rule", "color": style.GREY, "strokeDash": [2, 2]}
        layers.append({"data": named, "mark": dashed, "encoding": {"x": field("x")}})
        mark = {"type": "text", "y": 0, "baseline": "bottom", "dy": -2, "color": style.GREY}
        layers.append(
            {"data": data, "mark": mark, "encoding": {"x": field("x"), "text": {"field": "text"}}}
        )
    return layers


def _lines(series: Sequence[Series], shape: Spec) -> list[Spec]:
    def by_series(values: list[Any]) -> Spec:
        scale = {"type": "ordinal", "domain": list(range(len(series))), "range": values}
        return {"field": "series", "type": "ordinal", "scale": scale, "legend": None}

    colours, dashes, widths = map(list, zip(*(one.look for one in series), strict=True))
    points = [
        {"x": x, "y": y, "series": index}
        for index, one in enumerate(series)
        for x, y in zip(one.x.tolist(), one.y.tolist(), strict=True)
    ]
    encoding = {
        "stroke": by_series(colours),
        "strokeDash": by_series(list(map(list, dashes))),
        "strokeWidth": by_series(widths),
    }
    layers = [
        {
            "data": rows("lines", points),
            "mark": {"type": "line", "aria": False} | shape,
            "encoding": _XY | encoding,
        }
    ]
    if lone := [point for point in points if len(series[point["series"]].x) == 1]:
        layers.append(
            {
                "data": rows("points", lone),
                "mark": {"type": "point", "size": 50},
                "encoding": _XY | {"stroke": encoding["stroke"]},
            }
        )
    return layers


def _end_labels(series: Sequence[Series], band: Band | None) -> list[dict[str, Any]]:
    ends = [(one.label, one.y[-1], one.look.colour) for one in series if one.labelled]
    if band:
        ends.insert(0, (band.label, band.high[-1], style.SKY))
    return [
        {"text": wrapped(text, _LABEL_WIDTH), "y": float(y), "colour": colour}
        for text, y, colour in ends
    ]


def _kept_apart(
    labels: list[dict[str, Any]], low: float, high: float, height: int
) -> list[dict[str, Any]]:
    """Labels that would overlap are stacked around their common middle, within the chart."""
    per_pixel = (high - low) / height
    stacks: list[tuple[float, list[dict[str, Any]]]] = []  # each one's top, in pixels from above

    def size(some: list[dict[str, Any]]) -> float:
        return sum(LINE_HEIGHT * len(label["text"]) + _LABEL_GAP for label in some)

    def top(some: list[dict[str, Any]]) -> float:
        middle = np.mean([(high - label["y"]) / per_pixel for label in some])
        return float(np.clip(middle - size(some) / 2, 0, height - size(some)))

    for label in sorted(labels, key=lambda label: -float(f"{label['y']:.4g}")):
        stack = [label]
        while stacks and stacks[-1][0] + size(stacks[-1][1]) > top(stack):
            stack = stacks.pop()[1] + stack
        stacks.append((top(stack), stack))
    return [
        label | {"y": high - per_pixel * (start + size(stack[:index]) + _LABEL_GAP)}
        for start, stack in stacks
        for index, label in enumerate(stack)
    ]


def _labels(labels: list[dict[str, Any]], last: float) -> Spec:
    return {
        "data": rows("labels", (label | {"x": last} for label in labels)),
        "mark": {"type": "text", "align": "left", "baseline": "top", "dx": 7, "fontWeight": "bold"},
        "encoding": _XY
        | {
            "text": {"field": "text"},
            "fill": {"field": "colour", "type": "nominal", "scale": None},
        },
    }


def _step_values(name: str, one: Series) -> list[Spec]:
    """Above each step, if all are wide enough on a phone."""
    if np.diff(one.x).min() < np.ptp(one.x) / _MOST_STEP_LABELS:
        return []
    values = (
        {"x": (begins + ends) / 2, "y": y, "text": style.short_text(name, y)}
        for (begins, ends), y in zip(pairwise(one.x.tolist()), one.y.tolist(), strict=False)
    )
    mark = {
        "type": "text",
        "baseline": "bottom",
        "dy": -4,
        "fontSize": 11,
        "color": one.look.colour,
    }
    return [
        {
            "data": rows("values", values),
            "mark": mark,
            "encoding": _XY | {"text": {"field": "text"}},
        }
    ]


def _hover(name: str, x: str, series: Sequence[Series], band: Band | None, steps: bool) -> Spec:
    """Unseen strips from top to bottom, each with the tooltip of the point or step in it."""
    shown = [one for one in series if one.in_tooltip]
    points = np.unique(np.concatenate([one.x for one in shown]))
    if steps:
        edges, at = points, points[:-1]
        titles = [years_span(int(begins), int(ends)) for begins, ends in pairwise(points)]
    else:
        at = points[:: math.ceil(len(points) / _MOST_HOVERED)]
        edges = np.concatenate([points[:1], (at[1:] + at[:-1]) / 2, points[-1:]])
        titles = [
            f"{v:.0f}" if x == "year" else f"{column(x).label}: {column(x).text(v)}"
            for v in at.tolist()
        ]
    texts = {one.label: _texts(name, one.x, one.y, at, steps, one.is_rule) for one in shown}
    if band:
        ends = (_texts(name, band.x, y, at, steps, False) for y in (band.low, band.high))
        texts[band.label] = [low and f"{low} to {high}" for low, high in zip(*ends, strict=True)]
    strips = (
        {
            "x": begins,
            "end": ends,
            "tip": tooltip(title, {label: own[i] for label, own in texts.items() if own[i]}),
        }
        for i, (title, (begins, ends)) in enumerate(
            zip(titles, pairwise(edges.tolist()), strict=True)
        )
    )
    return {
        "name": HOVER,
        "data": rows(HOVER, strips),
        "mark": {"type": "rect", "color": style.INK, "opacity": 0, "aria": False},
        "encoding": {"x": field("x"), "x2": {"field": "end"}} | TOOLTIP,
    }


def _texts(name: str, x: Any, y: Any, at: Any, steps: bool, between: bool) -> list[str]:
    """A series' value `at` each point; empty where it has none."""
    within = (x[0] <= at) & (at < x[-1] if steps else at <= x[-1])
    if steps:
        values = y[np.searchsorted(x, at, "right") - 1]
    else:
        values, within = np.interp(at, x, y), within & (between | np.isin(at, x))
    return [
        style.value_text(name, v) if known else ""
        for v, known in zip(values.tolist(), within.tolist(), strict=True)
    ]
