"""Charts of a sweep: a heat map, the frontier, and a thinned grid for a page's sliders."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from migropt.results.charts import marks
from migropt.results.charts.marks import BLUE, PALE, Panel, data
from migropt.results.columns import column, is_text
from migropt.results.findings import MAIN, Findings

MEAN = "mean_rate_pct"
FOLLOWED = (
    "immigration_rate_pct",
    "immigrants_per_year",
    "population",
    "share_65_plus_pct",
    "output_per_capita_index",
)

_MOST_POINTS, _MOST_STEPS, _MOST_ROWS = 1500, 50, 36_000


def _spaced(values: Any, most: int) -> Any:
    return values[
        np.unique(np.linspace(0, len(values) - 1, min(most, len(values))).round().astype(int))
    ]


def sweep(result: Findings, _: bool) -> Iterator[Panel]:
    runs = result.tables["runs"]
    good = runs[runs["status"] == "ok"]
    if good.empty:
        return
    ranked = [name.replace("-", "_") for name in result.tables["sensitivity"]["option"]]
    varied = [name for name in ranked if runs[name].nunique() > 1] or ranked
    if len(varied) > 1:
        yield _heat_map(good, runs, varied[0], varied[1], averaged=len(varied) > 2)
    else:
        yield _one_option(good, varied[0])
    if len(varied) > 1:
        effects = result.tables["sensitivity"]
        outcome = effects["outcome"][0] if "outcome" in effects else "mean_rate_pct"
        yield Panel(
            f"How far each option moves the {column(outcome).label.lower()}",
            *marks.bars(effects, "option", "effect_points"),
        )
    if "least" in result.tables:
        yield Panel(
            "What the plans buy, and the least that it takes",
            _against_least(good, result.tables["least"]),
        )
    if "implied" in result.tables:
        yield _implied(result, varied[0])
    for name in ("final_share_65_plus_pct", "final_output_per_capita_index"):
        yield Panel(
            f"Among these runs: immigrants against {column(name).label.lower()}",
            _frontier(good, name),
        )


def _one_option(good: pd.DataFrame, option: str) -> Panel:
    title = f"Mean rate by {column(option).label.lower()}"
    if is_text(good[option]):
        return Panel(title, *marks.bars(good, option, MEAN))
    rows = good[[option, MEAN]].set_axis(["x", "value"], axis=1).sort_values("x")
    rows = rows.iloc[_spaced(np.arange(len(rows)), _MOST_POINTS)]
    x = alt.X(
        "x:Q",
        axis=alt.Axis(title=column(option).heading, tickCount=6, format="~r"),
        scale=alt.Scale(zero=False),
    )
    return Panel(
        title, data(rows).mark_line(color=BLUE, point=len(rows) < 30).encode(x, marks.values(MEAN))
    )


def _heat_map(
    good: pd.DataFrame, runs: pd.DataFrame, first: str, second: str, averaged: bool
) -> Panel:
    across, up = (
        (second, first) if is_text(runs[first]) else (first, second)
    )  # names read best on the left
    steps = {
        name: _spaced(np.sort(runs[name].unique()), 200 if is_text(runs[name]) else _MOST_STEPS)
        for name in (across, up)
    }
    kept = good[good[across].isin(steps[across]) & good[up].isin(steps[up])]
    cells = (
        kept.groupby([across, up], as_index=False)[MEAN]
        .mean()
        .set_axis(["x", "y", "value"], axis=1)
    )

    def side(channel: Any, field: str, name: str, reverse: bool) -> Any:
        text = is_text(runs[name])
        order = [v if text else float(f"{v:.6g}") for v in steps[name]]
        few = [] if text else _spaced(np.array(order), 5).tolist()
        labels = f"indexof({few}, datum.value) < 0 ? '' : format(datum.value, '.3~r')"
        axis = alt.Axis(title=column(name).heading, labelAngle=0, labelOverlap=False, ticks=False)
        axis.labelExpr, axis.labelPadding = "datum.value" if text else labels, 5
        return channel(
            f"{field}:O",
            axis=axis,
            scale=alt.Scale(domain=order[::-1] if reverse and not text else order),
        )

    legend = alt.Legend(
        title=column(MEAN).heading, orient="bottom", gradientLength=180, format=".2f"
    )
    shade = alt.Color("value:Q", scale=alt.Scale(scheme="viridis"), legend=legend)
    chart = (
        data(cells)
        .mark_rect()
        .encode(side(alt.X, "x", across, False), side(alt.Y, "y", up, True), shade)
    )
    title = "Mean rate, averaged over the other options" if averaged else "Mean rate"
    if len(good) < len(runs):
        title += "; blank has no plan"
    return Panel(title, chart, max(220, 14 * len(steps[up]) * is_text(runs[up])))


def _against_least(good: pd.DataFrame, least: pd.DataFrame) -> Any:
    peak, names = "peak_share_65_plus_pct", ["The sweep's plans", "The fewest that any plan needs"]
    x = alt.X("x:Q", axis=marks.axis(peak), scale=alt.Scale(zero=False))
    encoding = (
        x,
        marks.values("total_immigrants", zero=True),
        marks.colour(names, (BLUE, marks.GREEN)),
    )
    plans = good.iloc[_spaced(np.arange(len(good)), _MOST_POINTS)][[peak, "total_immigrants"]]
    points, line = (
        data(rows.set_axis(["x", "value"], axis=1).assign(series=name))
        for rows, name in zip((plans, least), names, strict=True)
    )
    dots = points.mark_circle(size=14 if len(plans) > 100 else 45, opacity=0.9).encode(*encoding)
    return line.mark_line(strokeWidth=2.2).encode(*encoding) + dots


def _implied(result: Findings, weight: str) -> Panel:
    rows = pd.concat(piece[piece["period"] == 1] for piece in result.tables.pieces(MAIN))
    rows = rows[[weight, "immigrants_per_year"]].set_axis(["x", "value"], axis=1).sort_values("x")
    x = alt.X("x:Q", axis=alt.Axis(title=column(weight).heading, tickCount=6, format="~r"))
    line = data(rows.iloc[_spaced(np.arange(len(rows)), _MOST_POINTS)]).mark_line(color=BLUE)
    found = data(result.tables["implied"].set_axis(["middle", "x", "high"], axis=1))
    stretches = found.mark_rect(color=marks.RED, opacity=0.35, stroke=marks.RED).encode(
        x, x2="high"
    )
    chart = line.encode(x, marks.values("immigrants_per_year")) + stretches
    return Panel("The first period's immigrants, and the implied weight", chart)


def _frontier(good: pd.DataFrame, name: str) -> Any:
    rows = good.iloc[_spaced(np.arange(len(good)), _MOST_POINTS)].sort_values("on_frontier")
    names = ["On the frontier", "Other runs"]
    points = pd.DataFrame(
        {
            "x": rows["total_immigrants"],
            "value": rows[name],
            "series": np.where(rows["on_frontier"], *names),
        }
    )
    return (
        data(points)
        .mark_circle(size=14 if len(points) > 100 else 50, opacity=0.9)
        .encode(
            alt.X("x:Q", axis=marks.axis("total_immigrants"), scale=alt.Scale(zero=False)),
            marks.values(name),
            marks.colour(names, (BLUE, PALE)),
        )
    )


@dataclass(frozen=True)
class Thinned:
    """As much of a sweep's grid as a page can carry."""

    steps: dict[str, list[Any]]
    runs: pd.DataFrame
    rows: pd.DataFrame

    @classmethod
    def of(cls, result: Findings) -> "Thinned":
        runs, options = result.tables["runs"], result.facts["varied"]
        whole = {
            name: runs[name].unique() if is_text(runs[name]) else np.sort(runs[name].unique())
            for name in options
        }
        periods = max(piece["period"].max() for piece in result.tables.pieces(MAIN)) + 1
        sizes = {name: len(values) for name, values in whole.items()}
        while math.prod(sizes.values()) * max(periods, 8) > _MOST_ROWS and max(sizes.values()) > 1:
            longest = max(sizes, key=lambda name: sizes[name])
            sizes[longest] -= max(1, sizes[longest] // 50)
        steps = {
            name: _spaced(np.asarray(whole[name]), size).tolist() for name, size in sizes.items()
        }
        kept = runs[np.all([runs[name].isin(values) for name, values in steps.items()], axis=0)]
        pieces = (
            p.loc[p["run"].isin(kept["run"]), ["run", "year", *FOLLOWED]]
            for p in result.tables.pieces(MAIN)
        )
        return cls(steps, kept, pd.concat(pieces))

    def for_page(self) -> dict[str, Any]:
        """Each run under its sliders' positions, such as "3,0"."""
        positions = [
            self.runs[name].map({v: i for i, v in enumerate(values)}).astype(str)
            for name, values in self.steps.items()
        ]
        paths = {run: rows.to_numpy()[:, 1:] for run, rows in self.rows.groupby("run")}
        plans = {
            ",".join(key): [
                [
                    float(f"{v:.4g}") if v % 1 and abs(v) < 1e3 else int(float(f"{v:.4g}"))
                    for v in row
                ]
                for row in paths[run].tolist()
            ]
            for run, status, *key in zip(
                self.runs["run"], self.runs["status"], *positions, strict=True
            )
            if status == "ok"
        }
        sliders = [
            {"label": column(name).heading, "values": list(map(_step_text, values))}
            for name, values in self.steps.items()
        ]
        return {"sliders": sliders, "plans": plans, "columns": ["year", *FOLLOWED]}

    def panels(self) -> Iterator[Panel]:
        """Empty charts on fixed axes, which the page fills with the chosen run."""
        for name in FOLLOWED:
            steps = name.startswith("immigra")
            low, high = self.rows[name].agg(["min", "max"]).astype(float)
            y = alt.Y(
                f"{name}:Q",
                axis=marks.axis(name),
                scale=alt.Scale(domain=[0 if steps else low, high], nice=True),
            )
            line = alt.Chart(alt.NamedData("steps" if steps else "ends")).mark_line(
                color=BLUE, strokeWidth=2.4, interpolate="step-after" if steps else "linear"
            )
            yield Panel(column(name).label, line.encode(marks.years(self.rows), y), 170)


def _step_text(value: Any) -> str:
    if isinstance(value, str):
        return value
    return f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:.4g}"
