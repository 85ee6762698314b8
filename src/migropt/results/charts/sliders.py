"""As much of a sweep's grid as a page can carry, for sliders that need no further solve."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from migropt.results.charts import style
from migropt.results.charts.lines import Series
from migropt.results.charts.panel import Panel, field, rows
from migropt.results.charts.subjects import OLD, OUTPUT, RATE, Subject, is_stepped
from migropt.results.charts.sweeps import setting_text, spaced
from migropt.results.columns import column, is_text
from migropt.results.findings import MAIN, Findings, Tables

_MOST_ROWS = 36_000


@dataclass(frozen=True)
class Thinned:
    subject: Subject
    steps: dict[str, list[Any]]
    runs: pd.DataFrame
    rows: pd.DataFrame
    sought: float | None  # the weight that gives a wanted number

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
            name: spaced(np.asarray(whole[name]), size).tolist() for name, size in sizes.items()
        }
        kept = runs[np.all([runs[name].isin(values) for name, values in steps.items()], axis=0)]
        # The sliders replace a chart's lines, so it has no past.
        subject = Subject(
            replace(result, tables=Tables({MAIN: next(result.tables.pieces(MAIN)), "runs": runs}))
        )
        names = ["run", "year", subject.flow, "population", OLD, OUTPUT, RATE]
        pieces = (p.loc[p["run"].isin(kept["run"]), names] for p in result.tables.pieces(MAIN))
        implied = result.tables.get("implied", pd.DataFrame())
        sought = implied[options[0]].iloc[0] if len(implied) else None
        return cls(subject, steps, kept, pd.concat(pieces), sought)

    def _nearest_to_the_sought(self, values: list[Any]) -> int | None:
        return None if self.sought is None else int(np.abs(np.array(values) - self.sought).argmin())

    @property
    def _drawn(self) -> list[str]:
        return [self.subject.flow, "population", OLD, OUTPUT]

    def for_page(self) -> dict[str, Any]:
        """Each run under its sliders' positions, such as "3,0"."""
        positions = [
            self.runs[name].map({v: i for i, v in enumerate(values)}).astype(str)
            for name, values in self.steps.items()
        ]
        paths = {run: rows.to_numpy()[:, 1:] for run, rows in self.rows.groupby("run")}
        plans = {
            ",".join(key): [list(map(_short, row)) for row in paths[run].tolist()]
            for run, status, *key in zip(
                self.runs["run"], self.runs["status"], *positions, strict=True
            )
            if status == "ok"
        }
        sliders = [
            {
                "label": column(name).heading,
                "values": list(map(setting_text, values)),
                "sought": self._nearest_to_the_sought(values),
            }
            for name, values in self.steps.items()
        ]
        charts = [
            {
                "column": name,
                "steps": is_stepped(name),
                "people": style.counts_people(name),
                "unit": " %" if name == OLD else "",
            }
            for name in self._drawn
        ]
        return {
            "sliders": sliders,
            "plans": plans,
            "columns": list(self.rows.columns[1:]),
            "charts": charts,
        }

    def panels(self) -> Iterator[Panel]:
        """On axes that cover every run. The page fills them with the chosen one."""
        planned = self.rows[
            self.rows["run"].isin(self.runs.loc[self.runs["status"] == "ok", "run"])
        ]
        if planned.empty:
            return
        years = np.array([planned["year"].min(), planned["year"].max()], float)
        for name in self._drawn:
            ends = planned[name].agg(["min", "max"]).to_numpy(float)
            line = Series("This plan", years, ends, style.PLAN, labelled=False)
            yield self.subject.panel(name, [line], True, covering=ends)


def with_a_dot(panel: Panel) -> Panel:
    """On a line of net immigrants by one setting. A page puts it at the plan that is shown."""
    layers = panel.drawing.spec["layer"]
    lines = [
        layer["data"]["values"] for layer in layers if layer.get("data", {}).get("name") == "lines"
    ]
    if not (lines and panel.title.startswith("Net immigrants a year, by")):
        return panel
    dot = {
        "data": rows("dot", lines[0][:1]),
        "mark": {"type": "circle", "size": 110, "opacity": 1, "color": style.BLUE, "aria": False},
        "encoding": {"x": field("x"), "y": field("y")},
    }
    spec = panel.drawing.spec | {"layer": [*layers[:-1], dot, layers[-1]]}
    return replace(panel, drawing=replace(panel.drawing, spec=spec))


def _short(value: float) -> float:
    rounded = float(f"{value:.4g}")
    return rounded if rounded % 1 else int(rounded)
