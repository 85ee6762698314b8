"""A result's panels, as one picture or one by one for a page."""

from pathlib import Path
from typing import Any

import altair as alt

from migropt.errors import InputError
from migropt.files import File, atomic, write_text
from migropt.results.charts import papers, plans, sweeps
from migropt.results.charts.marks import INK, Panel
from migropt.results.columns import column
from migropt.results.findings import Findings
from migropt.results.formats import for_xml
from migropt.results.templates import chart_page
from migropt.wrapping import wrap

_PANELS = {
    **dict.fromkeys(("project", "target", "optimize"), plans.plan),
    **dict.fromkeys(("data", "check"), papers.inputs),
    "countries": plans.countries,
    "compare": plans.comparison,
    "draws": plans.draws,
    "sweep": sweeps.sweep,
    "replacement": papers.replacement,
    "generations": papers.generations,
    "stationary": papers.stationary,
    "reproduce": papers.reproduce,
}
_THEME = {
    "font": "Liberation Sans, Arial, Helvetica, sans-serif",
    "view": {"stroke": None},
    "axis": {
        "labelFontSize": 11,
        "titleFontSize": 11.5,
        "titleFontWeight": "normal",
        "labelColor": INK,
        "titleColor": INK,
        "gridColor": "#E7EAED",
        "domainColor": "#9AA5AF",
        "tickColor": "#9AA5AF",
    },
    "legend": {
        "labelFontSize": 11.5,
        "titleFontWeight": "normal",
        "symbolStrokeWidth": 2.2,
        "symbolSize": 220,
        "offset": 10,
    },
    "title": {
        "anchor": "start",
        "fontSize": 13,
        "color": INK,
        "subtitleColor": INK,
        "subtitleFontSize": 12.5,
    },
    "concat": {"spacing": 30},
}
_WIDTH = 380


def panels(result: Findings, interactive: bool = False) -> list[Panel]:
    with alt.utils.schemapi.debug_mode(False):  # checking each part as it is made is slow
        return list(_PANELS[result.kind](result, interactive)) if result.kind in _PANELS else []


def _chosen(result: Findings, show: str | None) -> list[Panel]:
    found = panels(result)
    if show is None:
        return found
    words = show.strip().lower().replace("-", "_")
    names = {words.replace("_", " "), column(words).label.lower()}
    fitting = [p for p in found if p.title.lower() in names]
    fitting = fitting or [p for p in found if p.title.lower().startswith(tuple(names))]
    if not fitting:
        raise InputError(
            f"There is no chart '{show}'. There are: {'; '.join(p.title for p in found)}."
        )
    return fitting[:1]


def draw(result: Findings, show: str | None = None) -> Any:
    charts = [
        p.chart.properties(title=alt.Title(p.title, frame="group"), width=_WIDTH, height=p.height)
        for p in _chosen(result, show)
    ]
    if not charts:
        raise InputError("This result has nothing to draw. Leave out --plot.")
    columns = min(len(charts), 3 if len(charts) > 8 else 2)
    title = alt.Title(
        wrap(for_xml(result.title), 50 * columns).splitlines(),
        subtitle=wrap(for_xml(result.headline), 72 * columns).splitlines(),
        fontSize=16,
        offset=18,
    )
    chart = alt.concat(*charts, columns=columns, title=title)
    own = dict.fromkeys(("color", "stroke", "strokeDash"), "independent")
    return chart.resolve_scale(**own).configure(**_THEME, background="white", padding=16)


def page_spec(panel: Panel) -> dict[str, Any]:
    """A panel that takes the width of its place on a page."""
    size = {"width": "container", "height": panel.height}
    fitting = {"config": _THEME, "autosize": {"type": "fit-x", "contains": "padding"}}
    spec = panel.chart.to_dict(validate=False) | size | fitting
    _show_values(spec)
    return spec


def _show_values(spec: dict[str, Any]) -> None:
    """Under the pointer. A line needs unseen points for that; one in five years is enough."""
    for layer in spec.get("layer", ()):
        _show_values(layer)
    mark = spec.get("mark", {})
    kind = mark.get("type") if isinstance(mark, dict) else mark
    if kind in ("bar", "point", "circle") and isinstance(mark, dict):
        mark["tooltip"] = True
    elif kind == "line":
        encoding = spec.pop("encoding")
        place = {key: {"field": encoding[key]["field"], "type": "quantitative"} for key in "xy"}
        shown = [place["x"], place["y"] | {"format": ",.4~r"}]
        points = {
            "mark": {"type": "circle", "opacity": 0, "size": 250, "aria": False},
            "transform": [{"filter": "!(datum.year % 5)"}],
            "encoding": {key: encoding[key] for key in "xy"} | {"tooltip": shown},
        }
        spec["layer"] = [{"mark": spec.pop("mark"), "encoding": encoding}, points]


def first_picture(result: Findings) -> str:
    """The first chart as SVG, which needs neither scripts nor a network. Empty if there is none."""
    import vl_convert

    for panel in panels(result)[:1]:
        chart = panel.chart.properties(title=panel.title, width=480, height=panel.height)
        return vl_convert.vegalite_to_svg(
            for_xml(chart.configure(**_THEME).to_dict(validate=False))
        )
    return ""


def write_chart(chart: Any, file: File, overwrite: bool) -> None:
    import vl_convert

    kind, spec = Path(file).suffix.lower(), for_xml(chart.to_dict(validate=False))
    if kind == ".html":
        return write_text(file, chart_page(spec), overwrite)
    convert = {
        ".png": lambda: vl_convert.vegalite_to_png(spec, scale=2),
        ".svg": lambda: vl_convert.vegalite_to_svg(spec).encode(),
        ".pdf": lambda: vl_convert.vegalite_to_pdf(spec),
    }
    if kind not in convert:
        raise InputError(
            f"Cannot draw into {file}: the name should end in .png, .svg, .pdf or .html."
        )
    with atomic(file, overwrite) as scratch:
        scratch.write_bytes(convert[kind]())
