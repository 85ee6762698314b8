"""A result's charts: which there are, which come first, and each as a page draws it."""

import re
from itertools import islice
from typing import Any

from migropt.errors import InputError
from migropt.results.charts import comparisons, countries, papers, plans, sweeps
from migropt.results.charts.panel import Panel
from migropt.results.charts.style import THEME, Spec
from migropt.results.charts.subjects import Subject
from migropt.results.columns import column
from migropt.results.findings import Findings

MOST_AT_FIRST = 4

_PANELS = {
    **dict.fromkeys(("project", "target", "optimize"), plans.plan),
    **dict.fromkeys(("data", "check"), papers.inputs),
    "countries": countries.countries,
    "compare": comparisons.comparison,
    "draws": plans.draws,
    "sweep": sweeps.sweep,
    "replacement": papers.replacement,
    "generations": papers.generations,
    "stationary": papers.stationary,
    "reproduce": papers.reproduce,
}


def panels(result: Findings, interactive: bool = False) -> tuple[list[Panel], list[Panel]]:
    """Those that a result opens with, and the others."""
    found = list(_PANELS[result.kind](result, interactive)) if result.kind in _PANELS else []
    first = [panel for panel in found if panel.first][:MOST_AT_FIRST]
    return first, [panel for panel in found if not any(panel is one for one in first)]


def first_panels(result: Findings, count: int) -> list[Panel]:
    """So many of a page's first charts, without the time that later ones would take."""
    return list(islice((p for p in _PANELS[result.kind](result, True) if p.first), count))


def chosen(result: Findings, show: str | None) -> list[Panel]:
    """`show` is "all", a column's name, or how a chart's title begins."""
    first, others = panels(result)
    if show is None:
        return first
    found, words = first + others, _simplified(show)
    if words == "all":
        return found
    names = (words, _simplified(column(words.replace(" ", "_")).label))
    fitting = [p for p in found if _simplified(p.name or p.title) in names]
    fitting += [p for p in found if _simplified(p.title) == words]
    fitting += [p for p in found if _simplified(p.name or p.title).startswith(names)]
    fitting += [p for p in found if _simplified(p.title).startswith(names)]
    if not fitting:
        raise InputError(
            f"There is no chart '{show}'. There are: {'; '.join(p.title for p in found)}; or all."
        )
    return fitting[:1]


def _simplified(name: str) -> str:
    return re.sub("[-_]", " ", name.strip().lower())


def page_spec(panel: Panel) -> Spec:
    """A chart that takes the width of its place on a page. Its rows stand apart, by their roles."""
    datasets: dict[str, Any] = {}
    layers = []
    for layer in panel.drawing.spec["layer"]:
        if "name" in (data := layer.get("data", {})):
            datasets[data["name"]] = data["values"]
            layer = layer | {"data": {"name": data["name"]}}
        layers.append(layer)
    size = {"width": "container", "height": panel.drawing.height}
    fitting = {"config": THEME, "autosize": {"type": "fit-x", "contains": "padding"}}
    return panel.drawing.spec | size | fitting | {"layer": layers, "datasets": datasets}


def file_name(result: Findings, panel: Panel) -> str:
    """Of a saved picture, without its ending."""
    words = f"{Subject(result).place} {panel.title}".lower()
    return re.sub(r"[\W_]+", "-", words).strip("-")[:90]
