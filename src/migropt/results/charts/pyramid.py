"""The population by sex, age and origin."""

import numpy as np
import pandas as pd

from migropt.results.charts import style
from migropt.results.charts.panel import TOOLTIP, Drawing, field, rows, tooltip, wrapped
from migropt.results.charts.style import Spec
from migropt.units import people

_COLOURS = {"descendants": "#5E6A75", "foreign_born": style.BAND, "settled": style.SKY}
_COLOURS |= dict.fromkeys(("new_immigrants", "immigrants"), style.BLUE)
_NATIVES = "#C3C9CF"
_LEGEND_WIDTH = 38  # characters, which fit on a phone
_GROUP = 5  # years of age


def pyramid(table: pd.DataFrame, origins: dict[str, str], slider: bool = False) -> Drawing:
    """Of a table by year, sex and age, whose columns `origins` are stacked under their labels."""
    grouped = (
        table.assign(age=table["age"] // _GROUP * _GROUP)
        .groupby(["year", "sex", "age"], as_index=False)[list(origins)]
        .sum()
    )
    counts = grouped[list(origins)].to_numpy()
    outer = np.cumsum(counts, axis=1)
    keys = grouped[["year", "sex", "age"]].to_numpy().tolist()
    blocks = [
        {"year": year, "age": age, "origin": index, "x": side * (end - count), "end": side * end}
        for (year, sex, age), ends, own in zip(keys, outer.tolist(), counts.tolist(), strict=True)
        for side in [-1 if sex == "male" else 1]
        for index, (end, count) in enumerate(zip(ends, own, strict=True))
        if count
    ]
    reach = 1.03 * float(outer.max())
    strips = [
        {
            "year": year,
            "age": age,
            "x": 0,
            "end": -reach if sex == "male" else reach,
            "tip": tooltip(
                _who(sex, age),
                {label: people(n) for label, n in zip(origins.values(), own, strict=True) if n},
            ),
        }
        for (year, sex, age), own in zip(keys, counts.tolist(), strict=True)
    ]
    ages = {"title": None, "values": list(range(0, 101, 20)), "grid": False}
    place = {
        "x": field(
            "x", axis=style.axis("population", signed=False, tickCount=5), scale={"nice": False}
        ),
        "x2": {"field": "end"},
        "y": field("age", axis=ages, scale={"domain": [0, 105], "nice": False}),
        "y2": {"field": "top"},
    }
    labels = [wrapped(label, _LEGEND_WIDTH) for label in origins.values()]
    # The labels are ours, so they may stand in the legend's expression.
    legend = {
        "title": None,
        "orient": "bottom",
        "direction": "vertical",
        "labelExpr": f"{labels}[datum.value]",
        "rowPadding": 4,
    }
    scale = {
        "domain": list(range(len(origins))),
        "range": [_COLOURS.get(name, _NATIVES) for name in origins],
    }
    colour = {
        "field": "origin",
        "type": "nominal",
        "scale": scale,
        "legend": legend if len(origins) > 1 else None,
    }
    shown = [{"filter": "datum.year == shown"}] if slider else []
    layers: list[Spec] = [
        {
            "data": rows("blocks", blocks),
            "transform": [*shown, {"calculate": f"datum.age + {_GROUP - 0.4}", "as": "top"}],
            "mark": {"type": "rect", "aria": False},
            "encoding": place | {"color": colour},
        },
        {  # its outer rules hold the axis still while the year moves
            "data": rows("frame", ({"x": x} for x in (-reach, 0.0, reach))),
            "mark": {"type": "rule", "color": "white", "strokeWidth": 1.5, "aria": False},
            "encoding": {"x": field("x")},
        },
        {
            "name": "hover",
            "data": rows("hover", strips),
            "transform": [*shown, {"calculate": f"datum.age + {_GROUP}", "as": "top"}],
            "mark": {"type": "rect", "color": style.INK, "opacity": 0, "aria": False},
            "encoding": place | TOOLTIP,
        },
    ]
    return Drawing({"layer": layers} | ({"params": [_year_slider(table)]} if slider else {}))


def _who(sex: str, age: int) -> str:
    ages = f"{age}-{age + _GROUP - 1}" if age < 100 else "100 or older"
    return f"{'Men' if sex == 'male' else 'Women'} aged {ages}"


def _year_slider(table: pd.DataFrame) -> Spec:
    years = sorted(map(int, table["year"].unique()))
    control: Spec = {"input": "select", "options": years}
    if len(set(np.diff(years))) == 1:
        control = {"input": "range", "min": years[0], "max": years[-1], "step": years[1] - years[0]}
    return {"name": "shown", "value": years[-1], "bind": control | {"name": "Year "}}
