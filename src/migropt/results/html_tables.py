"""A result's views as HTML tables, for a report or a notebook."""

import base64
from typing import Any

from migropt.results.columns import aligns_left, column
from migropt.results.findings import Findings, View
from migropt.results.templates import template

_MOST_ROWS = 400


def _table(result: Findings, view: View) -> dict[str, Any]:
    rows = view.shown(result.tables)
    caption = view.caption
    if len(rows) > _MOST_ROWS:
        caption += f" These are the first {_MOST_ROWS} of {len(rows):,} rows."
    return {
        "columns": [{"about": column(name), "text": aligns_left(rows[name])} for name in rows],
        "rows": list(zip(*(view.texts(rows.head(_MOST_ROWS), name) for name in rows), strict=True)),
        "caption": caption,
    }


def shown_tables(result: Findings) -> list[dict[str, Any]]:
    return [table for view in result.views if (table := _table(result, view))["rows"]]


def as_fragment(result: Findings) -> str:
    """For a notebook."""
    from migropt.results.charts.pictures import first_picture

    picture = base64.b64encode(first_picture(result).encode()).decode()
    tables = shown_tables(result)
    return template("fragment.html").render(result=result, tables=tables, picture=picture)
