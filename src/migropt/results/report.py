"""A result as one HTML page that carries everything it needs."""

import base64
import io
from collections.abc import Iterable
from datetime import date
from typing import Any

import pandas as pd

from migropt.files import File, write_text
from migropt.results.charts import pictures
from migropt.results.charts.drawing import file_name, page_spec, panels
from migropt.results.charts.panel import Panel
from migropt.results.charts.sliders import Thinned
from migropt.results.findings import MAIN, Findings
from migropt.results.formats import write_csv
from migropt.results.html_tables import shown_tables
from migropt.results.templates import libraries, template

LIMITS = (
    "It computes what the stated assumptions imply. It is not a forecast, and it recommends "
    "nothing.",
    "Output depends on capital and employment alone. Wages, trade, housing and integration are "
    "left out. Pensions and budgets are accounting at fixed age profiles, without debt or "
    "behaviour.",
    "Immigrants are like everyone else of their sex and age, unless the assumptions say "
    "otherwise. They bring no capital, and any number of them is available.",
    "Fertility, mortality and participation do not respond to immigration or to the economy.",
    "Figures many decades ahead depend heavily on the assumed fertility and mortality.",
)


def as_download(table: pd.DataFrame) -> bytes:
    stream = io.StringIO()
    write_csv([table], stream)
    return stream.getvalue().encode("utf-8-sig")


def write_report(result: Findings, file: File, overwrite: bool) -> None:
    write_text(file, report_text(result), overwrite)


def figures(result: Findings, found: Iterable[Panel]) -> list[dict[str, Any]]:
    return [
        {
            "title": panel.title,
            "subtitle": panel.subtitle,
            "wide": panel.drawing.is_wide,
            "chart": {
                "spec": page_spec(panel),
                "heading": pictures.heading(panel),
                "name": file_name(result, panel),
            },
        }
        for panel in found
    ]


def gallery(result: Findings) -> dict[str, Any]:
    """A page's charts, and the frame in which one is saved."""
    first, others = panels(result, interactive=True)
    return {
        "first": figures(result, first),
        "others": figures(result, others),
        "frame": pictures.frame(result),
    }


def sliders(result: Findings) -> dict[str, Any]:
    """Through a sweep's plans."""
    thinned = Thinned.of(result)
    return {
        "figures": figures(result, thinned.panels()),
        "grid": thinned.for_page(),
        "runs": thinned.runs,
        "total": len(result.tables["runs"]),
    }


def report_text(result: Findings, pinned: str = "") -> str:
    through = sliders(result) if result.kind == "sweep" else None
    table, today = through["runs"] if through else result.tables[MAIN], date.today()
    return template("report.html").render(
        result=result,
        pinned=pinned,
        gallery=gallery(result),
        made=f"{today.day} {today:%B %Y}",
        tables=shown_tables(result),
        sliders=through,
        download=base64.b64encode(as_download(table)).decode(),
        limits=LIMITS,
        libraries=libraries(),
        settings={
            name: _setting(value)
            for name, value in result.settings.items()
            if value not in (None, [])
        },
    )


def _setting(value: Any) -> str:
    return ", ".join(map(str, value)) if isinstance(value, list) else str(value)
