"""Charts as a picture that can stand alone: with the finding above it, and the source below."""

from pathlib import Path
from typing import Any

from migropt.errors import InputError
from migropt.files import File, atomic, write_text
from migropt.results.charts.drawing import chosen, panels
from migropt.results.charts.panel import Panel, wrapped
from migropt.results.charts.style import GREY, THEME, Spec
from migropt.results.findings import Findings
from migropt.results.formats import for_xml
from migropt.results.templates import chart_page

_ONE_WIDTH, _SEVERAL_WIDTH = 600, 360  # of a chart, without its labels
_TALLER = 1.4  # one chart alone, unless it has named rows
_PIXELS_A_POINT = 3  # so that a picture 20 cm wide has 300 dots an inch
_SOURCES = {
    "World Population Prospects": "UN World Population Prospects 2024",
    "Denton and Spencer (2015)": "Denton and Spencer (2015)",
    "printed values": "the papers' printed values",
}


def source_line(result: Findings) -> str:
    texts = " ".join(item.source for item in result.assumptions)
    names = [name for sign, name in _SOURCES.items() if sign in texts][:1]
    if any(item.checksum for item in result.assumptions):
        names.append("your own data")
    inputs = f", from {' and '.join(names)}" if names else ""
    return f"A calculation under stated assumptions, not a forecast. Source: migropt{inputs}."


def frame(result: Findings, columns: int = 1) -> Spec:
    """A picture without its charts, which go into the inner `concat`."""
    across = 72 if columns == 1 else 48 * columns  # characters of the title
    title: Spec = {"text": wrapped(result.headline, across), "fontSize": 17, "offset": 16}
    if result.settings.get("title"):
        below = wrapped(result.headline, int(1.4 * across))
        title |= {"text": wrapped(result.title, across), "subtitle": below, "subtitleFontSize": 13}
    source = {
        "text": wrapped(source_line(result), int(1.7 * across)),
        "orient": "bottom",
        "offset": 16,
    }
    source |= {"fontSize": 11.5, "fontWeight": "normal", "color": GREY}
    own = dict.fromkeys(
        ("color", "fill", "stroke", "strokeDash", "strokeWidth", "shape"), "independent"
    )
    inner = {
        "concat": [],
        "columns": columns,
        "title": source,
        "spacing": 30,
        "align": "none",
        "resolve": {"scale": own},
    }
    return {
        "title": title,
        "concat": [inner],
        "config": THEME,
        "background": "white",
        "padding": 20,
    }


def heading(panel: Panel, alone: bool = True) -> Spec:
    """A chart's own title and width in a picture."""
    across = 100 if alone else 66
    title: Spec = {
        "text": wrapped(panel.title, across - 8),
        "subtitle": wrapped(panel.subtitle, across),
    }
    title |= {"fontSize": 14, "subtitleFontSize": 12.5, "offset": 10}
    named_rows = any(
        layer.get("data", {}).get("name") == "names" for layer in panel.drawing.spec["layer"]
    )
    width = (_ONE_WIDTH if alone else _SEVERAL_WIDTH) - (130 if named_rows else 0)
    height = round(
        panel.drawing.height
        * (_TALLER if alone and not (named_rows or panel.drawing.is_wide) else 1)
    )
    return {"title": title, "width": width, "height": height}


def _placed(panel: Panel, alone: bool) -> Spec:
    """Without its layers' names, which other charts of the picture have too."""
    layers = [
        {k: v for k, v in layer.items() if k != "name"} for layer in panel.drawing.spec["layer"]
    ]
    for layer in layers:
        if "data" in layer:
            layer["data"] = {"values": layer["data"]["values"]}
    return panel.drawing.spec | heading(panel, alone) | {"layer": layers}


def _picture(result: Findings, some: list[Panel]) -> Spec:
    alone = len(some) == 1 or any(panel.drawing.is_wide for panel in some)
    spec = frame(result, 1 if alone else 3 if len(some) > 8 else 2)
    spec["concat"][0]["concat"] = [_placed(panel, alone) for panel in some]
    return for_xml(spec)


def draw(result: Findings, show: str | None = None) -> Any:
    """As an Altair chart."""
    from migropt.results.charts.offline import chart_of

    if not (some := chosen(result, show)):
        raise InputError("This result has nothing to draw. Leave out --plot.")
    return chart_of(_picture(result, some))


def first_picture(result: Findings) -> str:
    """The first chart as SVG, which needs neither scripts nor a network. Empty if there is none."""
    import vl_convert

    first, _ = panels(result)
    return vl_convert.vegalite_to_svg(_picture(result, first[:1])) if first else ""


def write_chart(chart: Any, file: File, overwrite: bool) -> None:
    import vl_convert

    kind, spec = Path(file).suffix.lower(), for_xml(chart.to_dict(validate=False))
    if kind == ".html":
        return write_text(file, chart_page(spec), overwrite)
    convert = {
        ".png": lambda: vl_convert.vegalite_to_png(spec, scale=_PIXELS_A_POINT),
        ".svg": lambda: vl_convert.vegalite_to_svg(spec).encode(),
        ".pdf": lambda: vl_convert.vegalite_to_pdf(spec),
    }
    if kind not in convert:
        raise InputError(
            f"Cannot draw into {file}: the name should end in .png, .svg, .pdf or .html."
        )
    with atomic(file, overwrite) as scratch:
        scratch.write_bytes(convert[kind]())
