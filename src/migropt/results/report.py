"""A result as one HTML page that carries everything it needs."""

import base64
import io
from collections.abc import Iterable
from typing import Any

import pandas as pd

from migropt.files import File, write_text
from migropt.results.charts.drawing import page_spec, panels
from migropt.results.charts.marks import Panel
from migropt.results.charts.sweeps import Thinned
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


def figures(found: Iterable[Panel]) -> list[dict[str, Any]]:
    return [{"title": panel.title, "spec": page_spec(panel)} for panel in found]


def report_text(result: Findings, pinned: str = "") -> str:
    explorer = None
    if result.kind == "sweep":
        thinned, total = Thinned.of(result), len(result.tables["runs"])
        table = thinned.runs
        explorer = {
            "figures": figures(thinned.panels()),
            "grid": thinned.for_page(),
            "kept": len(table),
            "total": total,
        }
    else:
        table = result.tables[MAIN]
    return template("report.html").render(
        result=result,
        pinned=pinned,
        figures=figures(panels(result, interactive=True)),
        tables=shown_tables(result),
        explorer=explorer,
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
