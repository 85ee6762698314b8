"""A result as one HTML page that carries everything it needs. Templates escape all text."""

import base64
import io
from functools import cache
from typing import Any

import jinja2
import pandas as pd

from migropt.files import File, write_text
from migropt.results.columns import aligns_left, cells, column
from migropt.results.formats import write_csv
from migropt.results.result import MAIN, Result, View

_MOST_ROWS = 400
_LIMITS = (
    "It computes what the stated assumptions imply. It is not a forecast, and it recommends "
    "nothing.",
    "Output depends on capital and employment alone. Wages, public finances, trade, housing and "
    "integration are left out.",
    "Immigrants are like everyone else of their sex and age, unless the assumptions say "
    "otherwise. They bring no capital, and any number of them is available.",
    "Fertility, mortality and participation do not respond to immigration or to the economy.",
    "Figures many decades ahead depend heavily on the assumed fertility and mortality.",
)


@cache
def _template(name: str) -> jinja2.Template:
    loader = jinja2.PackageLoader("migropt.results", "page")
    environment = jinja2.Environment(
        loader=loader,
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment.get_template(name)


def _table(result: Result, view: View) -> dict[str, Any]:
    rows = view.rows(result.tables)
    more = f" These are the first {_MOST_ROWS} of {len(rows):,} rows." * (len(rows) > _MOST_ROWS)
    return {
        "columns": [
            {"about": column(name), "text": aligns_left(rows[name])} for name in view.columns
        ],
        "rows": cells(rows.head(_MOST_ROWS), view.columns),
        "caption": view.caption + more,
    }


def _tables(result: Result) -> list[dict[str, Any]]:
    return [table for view in result.views if (table := _table(result, view))["rows"]]


def as_fragment(result: Result) -> str:
    """For a notebook."""
    return _template("fragment.html").render(result=result, tables=_tables(result))


def _libraries() -> str:
    import vl_convert

    return vl_convert.javascript_bundle().replace("</script", r"<\/script")


def chart_page(spec: dict[str, Any]) -> str:
    return _template("chart.html").render(spec=spec, libraries=_libraries())


def _download(table: pd.DataFrame) -> str:
    stream = io.StringIO()
    write_csv([table], stream)
    return base64.b64encode(stream.getvalue().encode("utf-8-sig")).decode()


def write_report(result: Result, file: File, overwrite: bool) -> None:
    from migropt.results.charts.drawing import page_spec, panels
    from migropt.results.charts.sweeps import Thinned

    def figures(found: Any) -> list[dict[str, Any]]:
        return [{"title": panel.title, "spec": page_spec(panel)} for panel in found]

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
    page = _template("report.html").render(
        result=result,
        figures=figures(panels(result, interactive=True)),
        tables=_tables(result),
        explorer=explorer,
        download=_download(table),
        limits=_LIMITS,
        libraries=_libraries(),
        settings={
            name: _setting(value)
            for name, value in result.settings.items()
            if value not in (None, [])
        },
    )
    write_text(file, page, overwrite)


def _setting(value: Any) -> str:
    return ", ".join(map(str, value)) if isinstance(value, list) else str(value)
