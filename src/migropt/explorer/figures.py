"""Which charts the page has at once, and which follow when the what-ifs have been planned."""

from dataclasses import replace
from typing import Any

from migropt.results.charts import pictures
from migropt.results.charts.drawing import MOST_AT_FIRST, first_panels, panels
from migropt.results.charts.panel import Panel
from migropt.results.charts.plans import WHAT_IFS
from migropt.results.charts.sliders import Thinned, with_a_dot
from migropt.results.findings import Tables
from migropt.results.report import figures
from migropt.results.result import Result

NO_CHARTS: dict[str, Any] = {"first": [], "what_ifs": [], "others": [], "frame": {}, "grid": None}

_FOLLOWING = 2  # charts of the plan that a sweep's slider picks


def beside(result: Result, pinned: Result | None) -> Result:
    """With a kept plan's years as the table `pinned`, which charts draw."""
    if not pinned or pinned is result or pinned.kind in ("compare", "sweep", "countries"):
        return result
    table = {"pinned": pinned.tables.get("yearly", pinned.table), "pinned_periods": pinned.table}
    return replace(result, tables=Tables(result.tables.stored | table))


def charts(result: Result, has_what_ifs: bool, whole: bool) -> dict[str, Any]:
    """A place is kept for the what-ifs. Unless `whole`, only the first charts are made."""
    room = MOST_AT_FIRST - has_what_ifs
    first, others = panels(result, interactive=True) if whole else (first_panels(result, room), [])
    what_ifs = [panel for panel in first + others if panel.title == WHAT_IFS]
    first, others = ([p for p in some if p.title != WHAT_IFS] for some in (first, others))
    grid, shown = None, figures(result, first[:room])
    if result.kind == "sweep" and first:
        thinned, room = Thinned.of(result), room - _FOLLOWING
        grid = thinned.for_page()
        shown = figures(result, map(with_a_dot, first[:room])) + _following(result, thinned)
    return {
        "first": shown,
        "what_ifs": figures(result, what_ifs),
        "others": figures(result, first[room:] + others) if whole else [],
        "frame": pictures.frame(result),
        "grid": grid,
    }


def _following(result: Result, thinned: Thinned) -> list[dict[str, Any]]:
    flow, _, old, _ = thinned.panels()
    named: list[Panel] = [replace(p, title=f"{p.title}, at the slider's step") for p in (flow, old)]
    return [
        figure | {"follows": index}
        for index, figure in zip((0, 2), figures(result, named), strict=True)
    ]
