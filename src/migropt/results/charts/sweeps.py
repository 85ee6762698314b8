"""Charts of a sweep: the result by setting, the plans' paths, and what they trade."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from migropt.results.charts import bars, style
from migropt.results.charts.lines import Marker, Series, line_chart
from migropt.results.charts.panel import TOOLTIP, Drawing, Panel, field, rows, tooltip, wrapped
from migropt.results.charts.style import BLUE, GREY, Spec
from migropt.results.charts.subjects import OLD, Subject
from migropt.results.columns import column, is_text
from migropt.results.findings import MAIN, Findings

_MOST_POINTS, _MOST_STEPS, _MOST_PATHS = 1500, 50, 31
_NET, _PEAK = "mean_net_migrants_per_year", "peak_share_65_plus_pct"
_OUTCOMES = {
    _NET: ("Net immigrants a year", "average over all years"),
    "mean_rate_pct": ("Immigration rate", "% of the population a year, on average"),
    "final_population": ("Population in the last year", "people"),
}
_TRADED = {"final_share_65_plus_pct": "ageing", "final_output_per_capita_index": "output per head"}


def spaced(values: Any, most: int) -> Any:
    return values[
        np.unique(np.linspace(0, len(values) - 1, min(most, len(values))).round().astype(int))
    ]


def setting_text(value: Any) -> str:
    if isinstance(value, str):
        return value
    return f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:.4g}"


def sweep(result: Findings, _: bool) -> Iterator[Panel]:
    subject, runs, effects = Subject(result), result.tables["runs"], result.tables["sensitivity"]
    good = runs[runs["status"] == "ok"]
    if good.empty:
        return
    ranked = [name.replace("-", "_") for name in effects["option"]]
    varied = [name for name in ranked if runs[name].nunique() > 1] or ranked
    measured = effects["outcome"][0] if "outcome" in effects else "mean_rate_pct"
    outcome = _NET if _NET in runs and "country" not in varied else "mean_rate_pct"
    outcome = outcome if measured == "mean_rate_pct" else "final_population"
    if "implied" in result.tables:
        yield _implied(subject, varied[0])
    if len(varied) > 1:
        yield _two_settings(subject, runs, varied, outcome)
        yield Panel(
            f"How far each setting moves the {column(measured).label.lower()}",
            subject.subtitle("in percentage points, over the range tried"),
            bars.bars(
                effects.get("setting", effects["option"]).tolist(),
                effects["effect_points"].tolist(),
                "effect_points",
            ),
            "How far each option moves the mean rate",
            first=True,
        )
    else:
        yield _one_setting(subject, good, varied[0], outcome)
        yield _paths(subject, good, varied[0])
    if "least" in result.tables:
        yield _against_the_least(subject, good, result.tables["least"])
    for name, what in _TRADED.items():
        yield Panel(
            f"Immigration against {what}",
            subject.subtitle(f"{column(name).heading.lower()} in each run")
            + (subject.economy if "output" in name else ""),
            _frontier(good, name, varied),
            f"Among these runs: immigrants against {column(name).label.lower()}",
            first=len(varied) > 1 and "output" not in name,
        )


def _one_setting(subject: Subject, good: pd.DataFrame, option: str, outcome: str) -> Panel:
    (title, unit), label = _OUTCOMES[outcome], column(option).label.lower()
    if is_text(good[option]):
        drawing = bars.bars(good[option].tolist(), good[outcome].tolist(), outcome)
    else:
        some = good.sort_values(option).iloc[spaced(np.arange(len(good)), _MOST_POINTS)]
        line = Series.of(title, some, outcome, style.PLAN, option, labelled=False)
        drawing = line_chart(outcome, [line], x=option)
    return Panel(
        f"{title}, by {label}", subject.subtitle(unit), drawing, f"Mean rate by {label}", True
    )


def _paths(subject: Subject, good: pd.DataFrame, option: str) -> Panel:
    """The share aged 65 or older in each run. Of many, the first and last are named."""
    some = good.iloc[spaced(np.arange(len(good)), _MOST_PATHS)].set_index("run")[option]
    table = pd.concat(
        piece[piece["run"].isin(some.index)] for piece in subject.result.tables.pieces(MAIN)
    )
    named = some.index.tolist() if len(some) <= 5 else some.index[[-1, 0]].tolist()
    what = "Weight" if option.startswith("w_") else column(option).label
    faint, series = [], []
    for run, path in table.groupby("run"):
        label = some[run] if isinstance(some[run], str) else f"{what} {setting_text(some[run])}"
        if run in named:
            series.append(Series.of(label, path, OLD, style.other_look(named.index(run))))
        else:
            faint.append(Series.of(label, path, OLD, style.FAINT, labelled=False, in_tooltip=False))
    return subject.panel(OLD, [*faint, *series], first=True)


def _implied(subject: Subject, weight: str) -> Panel:
    tables, name = subject.result.tables, "immigrants_per_year"
    firsts = pd.concat(piece[piece["period"] == 1] for piece in tables.pieces(MAIN)).sort_values(
        weight
    )
    firsts = firsts.iloc[spaced(np.arange(len(firsts)), _MOST_POINTS)]
    found = tables["implied"].iloc[:, 0].tolist()
    markers = [
        Marker(value, f"{value:.3g}" if not index else "") for index, value in enumerate(found)
    ]
    line = Series.of("Immigrants a year", firsts, name, style.PLAN, weight, labelled=False)
    return Panel(
        f"The first period's immigrants, by {column(weight).label.lower()}",
        subject.subtitle("people a year. The upright line is the weight that was looked for"),
        line_chart(name, [line], x=weight, markers=markers),
        "The first period's immigrants, and the implied weight",
        first=True,
    )


def _against_the_least(subject: Subject, good: pd.DataFrame, least: pd.DataFrame) -> Panel:
    """A line needs one plan for each peak, so of those that share one it takes the smallest."""
    name = "total_immigrants"
    plans = good.groupby(_PEAK, as_index=False)[name].min()
    plans = plans[plans[_PEAK].isin(least[_PEAK])]
    series = [
        Series.of("These plans", plans, name, style.PLAN, _PEAK),
        Series.of(
            "Fewest possible", least, "fewest_possible_immigrants", style.other_look(1), _PEAK
        ),
    ]
    return Panel(
        "What it takes to limit ageing",
        subject.subtitle("immigrants in all, by the highest share aged 65 or older"),
        line_chart(name, series, x=_PEAK),
        "What the plans buy, and the least that it takes",
        first=True,
    )


def _two_settings(subject: Subject, runs: pd.DataFrame, varied: list[str], outcome: str) -> Panel:
    good = runs[runs["status"] == "ok"]
    across, up = (
        varied[1::-1] if is_text(runs[varied[0]]) else varied[:2]
    )  # names read best on the left
    steps = {
        n: spaced(np.sort(runs[n].unique()), 200 if is_text(runs[n]) else _MOST_STEPS).tolist()
        for n in (across, up)
    }
    kept = good[good[across].isin(steps[across]) & good[up].isin(steps[up])]
    cells = [
        {
            "x": setting_text(x),
            "y": setting_text(y),
            "value": float(value),
            "text": style.short_text(outcome, value),
            "tip": tooltip(
                style.value_text(outcome, value),
                {column(across).label: setting_text(x), column(up).label: setting_text(y)},
            ),
        }
        for (x, y), value in kept.groupby([across, up])[outcome].mean().items()
    ]
    place = {"x": _side(runs, across, "x", steps[across]), "y": _side(runs, up, "y", steps[up])}
    legend = {
        "title": None,
        "orient": "bottom",
        "gradientLength": 180,
        "tickCount": 3,
        "labelExpr": style.axis(outcome)["labelExpr"],
    }
    shade = field(
        "value", scale={"range": ["#EAF2F9", "#5B9BCB"], "interpolate": "lab"}, legend=legend
    )
    data = rows("cells", cells)
    layers: list[Spec] = [
        {"data": data, "mark": "rect", "encoding": place | {"fill": shade} | TOOLTIP}
    ]
    if len(steps[across]) <= 6 and (len(steps[up]) <= 14 or is_text(runs[up])):
        layers.append(
            {
                "data": data,
                "mark": "text",
                "encoding": place | {"text": {"field": "text"}} | TOOLTIP,
            }
        )
    else:
        shade["scale"]["range"][1] = "#08406E"
    title, unit = _OUTCOMES[outcome]
    unit += ", and over the other settings" if len(varied) > 2 else ""
    unit += ". A blank has no plan" if len(good) < len(runs) else ""
    height = max(220, 15 * len(steps[up]) if is_text(runs[up]) else 0)
    return Panel(
        f"{title}, by two settings",
        subject.subtitle(unit),
        Drawing({"layer": layers}, height),
        "Mean rate",
        True,
    )


def _side(runs: pd.DataFrame, name: str, channel: str, steps: list[Any]) -> Spec:
    order = list(map(setting_text, steps if channel == "x" or is_text(runs[name]) else steps[::-1]))
    axis: Spec = {"title": wrapped(column(name).heading, 36), "labelAngle": 0}
    if not is_text(runs[name]):
        axis["values"] = spaced(np.array(order), 6 if len(order) <= 6 else 5).tolist()
    elif channel == "x":
        axis["labelAngle"] = -45
    return {"field": channel, "type": "ordinal", "axis": axis, "scale": {"domain": order}}


def _frontier(good: pd.DataFrame, name: str, varied: list[str]) -> Drawing:
    some = good.iloc[spaced(np.arange(len(good)), _MOST_POINTS)].sort_values("on_frontier")
    kinds, total = ["No other run is better on all counts", "Other runs"], "total_immigrants"
    points = (
        {
            "x": run[total],
            "y": run[name],
            "kind": kinds[not run["on_frontier"]],
            "tip": tooltip(
                style.value_text(name, run[name]),
                {"Immigrants in all": style.value_text(total, run[total])}
                | {column(o).label: setting_text(run[o]) for o in varied},
            ),
        }
        for run in some.to_dict("records")
    )
    legend = {"title": None, "orient": "bottom", "direction": "vertical"}
    encoding = {
        "x": field("x", axis=style.axis(total, title="Immigrants in all", grid=False)),
        "y": field("y", axis=style.axis(name), scale={"zero": not name.endswith("_index")}),
        "color": {
            "field": "kind",
            "type": "nominal",
            "scale": {"domain": kinds, "range": [BLUE, GREY]},
            "legend": legend,
        },
        "shape": {
            "field": "kind",
            "type": "nominal",
            "scale": {"domain": kinds, "range": ["circle", "cross"]},
            "legend": legend,
        },
    }
    mark = {
        "type": "point",
        "filled": True,
        "size": 16 if len(some) > 100 else 55,
        "opacity": 0.9,
        "aria": False,
    }
    return Drawing(
        {"layer": [{"data": rows("runs", points), "mark": mark, "encoding": encoding | TOOLTIP}]}
    )
