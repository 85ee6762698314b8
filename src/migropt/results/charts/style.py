"""Colours, type and axes. A series has one look everywhere, in dash as well as colour."""

from typing import Any, NamedTuple

from migropt.results.columns import PEOPLE, column
from migropt.units import people

Spec = dict[str, Any]  # Vega-Lite

# After Okabe and Ito's palette for colour-blind readers, darkened until each can serve as text.
BLUE, ORANGE, GREEN, PURPLE = "#0A64A4", "#C26A00", "#00845F", "#8A4FA8"
RED, SKY, BROWN, PINK = "#A8322B", "#2B8FC4", "#6B4F2A", "#C2478A"
INK, GREY, PALE, BAND = "#1B1F23", "#6E767D", "#C9CED3", "#9DC1DE"


class Look(NamedTuple):
    colour: str
    dash: tuple[int, ...] = (1, 0)
    width: float = 2.0


PLAN = Look(BLUE, width=2.6)
THE_UN = Look(ORANGE, (6, 3), 1.7)
NO_MIGRATION = Look(GREY, (2, 3), 1.7)
PAST = Look(INK, width=1.7)
TARGET = Look(RED, (8, 3, 2, 3), 1.3)
PINNED = Look(PURPLE, (5, 2))
FAINT = Look(BAND, width=0.7)
# For series that have no look of their own. Later ones are thinner, and so hide none.
_OTHERS = (
    Look(BLUE, width=3.0),
    Look(GREEN, (9, 3), 2.4),
    Look(PURPLE, (4, 3), 2.0),
    Look(RED, (9, 3, 2, 3), 1.8),
    Look(PINK, (2, 2), 1.8),
    Look(BROWN, width=1.4),
    Look(SKY, (12, 4), 1.6),
    Look(INK, (1, 3), 1.6),
)
MOST_SERIES = len(_OTHERS)

FONT_SIZE, LINE_HEIGHT = 12, 14
THEME: Spec = {
    "font": "Liberation Sans, Arial, Helvetica, sans-serif",
    "view": {"stroke": None},
    "axis": {
        "labelFontSize": 11.5,
        "labelColor": "#4D565E",
        "titleFontSize": 11.5,
        "titleFontWeight": "normal",
        "titleColor": "#4D565E",
        "gridColor": "#E7EAED",
        "domain": False,
        "ticks": False,
        "labelPadding": 6,
        "labelLimit": 0,
    },
    "legend": {"labelFontSize": 11.5, "titleFontWeight": "normal", "labelLimit": 0, "offset": 10},
    "text": {"fontSize": FONT_SIZE, "lineHeight": LINE_HEIGHT, "color": INK},
    "title": {"anchor": "start", "color": INK, "subtitleColor": "#4D565E", "frame": "bounds"},
}

# 600k, 40m and 2bn.
_SHORT = (
    "abs(datum.value) >= 1e15 ? format({0}, '.1e') : "
    "replace(replace(replace(format({0}, '~s'), 'M', 'm'), 'G', 'bn'), 'T', 'tn')"
)


def other_look(index: int) -> Look:
    return _OTHERS[index % len(_OTHERS)]


def counts_people(name: str) -> bool:
    return column(name).decimals == PEOPLE or name in ("persons", "immigrants")


def axis(name: str, signed: bool = True, **more: Any) -> Spec:
    """For a column's values. The subtitle has the unit, unless `more` gives a title."""
    labels = "format(datum.value, ',~r')"
    if counts_people(name):
        labels = _SHORT.format("datum.value" if signed else "abs(datum.value)")
    elif column(name).unit.startswith("%"):
        labels += " + ' %'"
    return {"title": None, "tickCount": 5, "labelExpr": labels} | more


def value_text(name: str, value: float) -> str:
    if counts_people(name):
        return people(value)
    about = column(name)
    return about.text(value) + (" %" if about.unit.startswith("%") else "")


def short_text(name: str, value: float) -> str:
    """Where there is room for five characters."""
    if not counts_people(name):
        return column(name).text(value)
    rounded = float(f"{value:.3g}")
    if abs(rounded) < 1e4:
        return f"{rounded:z,.0f}"
    size, letter = next(s for s in ((1e9, "bn"), (1e6, "m"), (1e3, "k")) if abs(rounded) >= s[0])
    return f"{rounded / size:g}{letter}"
