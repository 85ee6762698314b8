"""A map of the countries that were asked for, shaded by a rate."""

import numpy as np
import pandas as pd

from migropt.data.countries import lookup
from migropt.data.outlines import outlines
from migropt.results.charts.panel import TOOLTIP, Drawing, rows, tooltip
from migropt.results.charts.style import Spec

_SHADES = ("#C6DCEE", "#86B5DA", "#3E86BF", "#0B4F86")
_NONE, _EMIGRATION, _NO_PLAN, _ELSEWHERE = "#F6F1DF", "#D9B382", "#6E767D", "#E9EBED"
_STEPS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.25, 0.5, 1, 2, 5, 10, 25)
_NOTHING = 0.0005  # per cent a year


def world_map(rates: pd.Series) -> Drawing:
    """`rates` are per cent a year by country's name, and NaN where there is no plan."""
    classes, of_country = _classes(rates)
    codes = {name: country.iso3 for name in rates.index if (country := lookup(name))}
    values = (
        {
            "code": code,
            "class": of_country[name],
            "tip": tooltip(
                name,
                {
                    "Net immigration": "no plan"
                    if pd.isna(rates[name])
                    else f"{rates[name]:z.2f} % a year"
                },
            ),
        }
        for name, code in codes.items()
    )
    shapes = {"values": outlines(), "format": {"type": "topojson", "feature": "countries"}}
    edge = {"type": "geoshape", "stroke": "white", "strokeWidth": 0.5, "clip": True, "aria": False}
    legend = {
        "title": None,
        "orient": "bottom",
        "columns": 2,
        "symbolType": "square",
        "symbolSize": 160,
    }
    scale = {"domain": list(classes), "range": list(classes.values())}
    found = {
        "data": {"values": rows("rates", values)["values"]},
        "key": "code",
        "fields": ["class", "tip"],
    }
    layers = [
        {"mark": edge | {"fill": _ELSEWHERE}},
        {
            "transform": [{"lookup": "id", "from": found}, {"filter": "isValid(datum.class)"}],
            "mark": edge | {"stroke": "#7C8790", "strokeWidth": 0.3},
            "encoding": {
                "fill": {"field": "class", "type": "nominal", "scale": scale, "legend": legend}
            }
            | TOOLTIP,
        },
    ]
    projection, is_wide = _cropped(list(codes.values()))
    return Drawing(
        {"data": shapes, "layer": layers, "projection": projection},
        300 if is_wide else 380,
        is_wide,
    )


def _classes(rates: pd.Series) -> tuple[dict[str, str], dict[str, str]]:
    """The legend's labels with their colours, and each country's label."""
    positive = rates[rates >= _NOTHING]
    usual = positive.quantile(0.9) if len(positive) else 0
    step = next((size for size in _STEPS if len(_SHADES) * size >= usual), _STEPS[-1])
    names = [f"{i * step:g} to {(i + 1) * step:g} %" for i in range(len(_SHADES) - 1)]
    names = [f"Under {step:g} %", *names[1:], f"{(len(_SHADES) - 1) * step:g} % or more"]

    def label(rate: float) -> str:
        if pd.isna(rate):
            return "No plan"
        if rate < _NOTHING:
            return "None" if rate > -_NOTHING else "Net emigration"
        return names[min(int(rate / step), len(names) - 1)]

    labels = {str(name): label(rate) for name, rate in rates.items()}
    colours = {
        "Net emigration": _EMIGRATION,
        "None": _NONE,
        **dict(zip(names, _SHADES, strict=True)),
        "No plan": _NO_PLAN,
    }
    return {name: colour for name, colour in colours.items() if name in labels.values()}, labels


def _cropped(codes: list[str]) -> tuple[Spec, bool]:
    """A projection of equal areas that fits these countries' mainlands, and whether it is wide."""
    shapes = outlines()["objects"]["countries"]["geometries"]
    boxes = np.array(
        [shape["properties"]["box"] for shape in shapes if shape["id"] in codes]
        or [[-170, -55, 180, 75]]
    )
    corners = np.concatenate([boxes[:, [x, y]] for x in (0, 2) for y in (1, 3)])
    west, east = corners[:, 0].min(), corners[:, 0].max()
    middle, is_wide = (float(west + east) / 2, float(np.median(corners[:, 1]))), east - west > 150
    view: Spec = {"type": "equalEarth"}
    if not is_wide:
        view = {"type": "azimuthalEqualArea", "rotate": [-middle[0], -middle[1], 0]}
    points = {"type": "MultiPoint", "coordinates": corners.tolist()}
    return view | {"fit": {"type": "Feature", "properties": {}, "geometry": points}}, bool(is_wide)
