"""The few forms that all charts are made of, in colours that suit colour-blind readers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import altair as alt
import pandas as pd

from migropt.results.columns import PEOPLE, column
from migropt.results.formats import plain

# Okabe and Ito's palette.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#CC79A7",
    "#56B4E9",
)
GREY, PALE, INK = "#6E6E6E", "#C4C9CE", "#1B1F23"
COLOURS = (BLUE, ORANGE, GREEN, PURPLE, RED, SKY, INK, GREY)
SOLID, DASHED, DOTTED = [1, 0], [6, 3], [2, 3]

# 1.5M and 2bn, since the SI prefix for a billion is G.
_SHORT = (
    "abs(datum.value) >= 1e15 ? format(abs(datum.value), '.1e') : replace(replace(format({}, "
    "'~s'), 'G', 'bn'), 'T', 'tn')"
)


@dataclass(frozen=True)
class Panel:
    title: str
    chart: Any
    height: int = 220


def data(table: pd.DataFrame) -> Any:
    """A chart of a table's rows, to six digits."""
    columns = [_short(table[name]) for name in table.columns]
    names = list(map(str, table.columns))
    # Altair copies a list of rows whenever it changes a chart, and leaves a tuple alone.
    rows = tuple(dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True))
    with alt.utils.schemapi.debug_mode(False):  # checking every row against the schema is slow
        return alt.Chart(alt.InlineData(values=rows))


def _short(values: pd.Series) -> list[Any]:
    if values.dtype.kind != "f":
        return (
            plain(values.tolist()) if values.hasnans or values.dtype == object else values.tolist()
        )
    return [float(f"{v:.6g}") if math.isfinite(v) else None for v in values.tolist()]


def axis(name: str, signed: bool = True) -> Any:
    about = column(name)
    if about.decimals == PEOPLE or "people" in about.unit:
        return alt.Axis(
            title=about.heading,
            tickCount=5,
            labelExpr=_SHORT.format("datum.value" if signed else "abs(datum.value)"),
        )
    return alt.Axis(title=about.heading, tickCount=5)


def years(table: pd.DataFrame, field: str = "year") -> Any:
    scale = alt.Scale(domain=[int(table[field].min()), int(table[field].max())], nice=False)
    return alt.X(
        f"{field}:Q",
        axis=alt.Axis(
            title=column(field).heading, format="d", tickCount=5, tickMinStep=1, grid=False
        ),
        scale=scale,
    )


def values(name: str, field: str = "value", zero: bool | None = None) -> Any:
    zero = name.startswith(("immigra", "migrants", "missed", "mean_rate")) if zero is None else zero
    return alt.Y(f"{field}:Q", axis=axis(name), scale=alt.Scale(zero=zero))


def legend(names: Sequence[str]) -> Any:
    columns = 1 if max(map(len, names)) > 25 else 2 if sum(map(len, names)) > 34 else 0
    return alt.Legend(
        title=None,
        orient="bottom",
        columns=columns,
        direction="vertical" if columns == 1 else "horizontal",
        labelLimit=300,
    )


def colour(names: Sequence[str], colours: Sequence[str] = COLOURS, shown: bool = True) -> Any:
    scale = alt.Scale(domain=list(names), range=list(colours))
    return alt.Color("series:N", scale=scale, legend=legend(names) if shown else None)


def as_steps(rows: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    """A period's value at the year in which it begins, and the last one again at the end."""
    shifted = rows[list(names)].shift(-1)
    shifted.iloc[-1] = rows[list(names)].iloc[-1]
    return shifted.assign(year=rows["year"])


def lines(
    series: dict[str, pd.DataFrame],
    name: str,
    *,
    steps: bool = False,
    colours: Sequence[str] = COLOURS,
    dashes: Sequence[list[int]] | None = None,
    x: str = "year",
) -> Any:
    """One line for each table's column `name`. Lines differ by dash as well as by colour."""
    parts = [
        (as_steps(rows, [name]) if steps else rows[[x, name]])
        .rename(columns={name: "value"})
        .assign(series=label)
        for label, rows in series.items()
    ]
    table, names = pd.concat(parts), list(series)
    dashes = dashes or [SOLID, DASHED, DOTTED, [10, 3], [8, 3, 2, 3], [1, 2]]
    return (
        data(table)
        .mark_line(interpolate="step-after" if steps else "linear", strokeWidth=2.2)
        .encode(
            years(table, x),
            values(name),
            colour(names, colours, len(names) > 1),
            alt.StrokeDash(
                "series:N",
                scale=alt.Scale(domain=names, range=list(dashes)),
                legend=legend(names) if len(names) > 1 else None,
            ),
            alt.Order(f"{x}:Q"),
        )
    )


def bars(table: pd.DataFrame, label: str, name: str) -> tuple[Any, int]:
    """Horizontal bars in the table's order, and the height that they need."""
    rows = table[[label, name]].set_axis(["label", "value"], axis=1).dropna()
    rows["text"] = list(map(column(name).text, rows["value"]))
    reach = max(rows["value"].abs().max(), 1e-9) if len(rows) else 1
    domain = [
        min(rows["value"].min(), 0) if len(rows) else 0,
        max(rows["value"].max(), 0) + 0.45 * reach if len(rows) else 1,
    ]
    base = data(rows.assign(edge=rows["value"].clip(lower=0))).encode(
        alt.Y("label:N", sort=None, axis=alt.Axis(title=None, labelLimit=190, ticks=False))
    )
    scale = alt.Scale(domain=[float(end) for end in domain], nice=False)
    chart = base.mark_bar(color=BLUE).encode(alt.X("value:Q", axis=axis(name), scale=scale))
    chart += base.mark_text(align="left", dx=4, color=INK).encode(x="edge:Q", text="text:N")
    return chart, max(len(rows), 2) * (30 if len(rows) < 12 else 15)


_OF_ORIGINS = {"foreign_born": BLUE, "settled": PURPLE, "descendants": ORANGE}
_OF_ORIGINS |= {"new_immigrants": RED, "immigrants": RED}


def pyramid(rows: pd.DataFrame, origins: dict[str, str], slider: bool = False) -> Any:
    """Five-year groups of a table by year, sex and age, whose columns `origins` are stacked."""
    grouped = (
        rows.assign(age=rows["age"] // 5 * 5)
        .groupby(["year", "sex", "age"], as_index=False)[list(origins)]
        .sum()
    )
    side = grouped["sex"].map({"male": -1, "female": 1})
    outer = grouped[list(origins)].cumsum(axis=1).mul(side, axis=0)
    table = pd.concat(
        grouped[["year", "age"]].assign(
            series=label,
            inner=outer[name] - side * grouped[name],
            outer=outer[name],
            top=grouped["age"] + 4.6,
        )
        for name, label in origins.items()
    )
    colours = tuple(_OF_ORIGINS.get(name, "#9AA5AF") for name in origins)
    reach = 1.05 * float(outer.abs().to_numpy().max())
    people = axis("population", signed=False)
    people.title = "People: men on the left, women on the right"
    chart = (
        data(table[table["inner"] != table["outer"]])
        .mark_rect()
        .encode(
            alt.X("inner:Q", axis=people, scale=alt.Scale(nice=False)),
            alt.X2(field="outer"),
            alt.Y(
                "age:Q",
                axis=alt.Axis(title="Age (years)", values=list(range(0, 101, 20)), grid=False),
                scale=alt.Scale(domain=[0, 105], nice=False),
            ),
            alt.Y2(field="top"),
            colour(list(origins.values()), colours, len(origins) > 1),
        )
    )
    if slider:
        first, second, *_, last = (*map(int, sorted(set(rows["year"]))), int(rows["year"].max()))
        shown = alt.param(
            "shown",
            value=last,
            bind=alt.binding_select(options=sorted(map(int, set(rows["year"]))), name="Year ")
            if (last - first) % (second - first)
            else alt.binding_range(min=first, max=last, step=second - first, name="Year "),
        )
        chart = chart.transform_filter(alt.datum.year == shown).add_params(shown)
    # The outer rules hold the axis still while the year moves.
    return chart + data(pd.DataFrame({"inner": [-reach, 0, reach]})).mark_rule(
        color="white", strokeWidth=1.5
    ).encode(x="inner:Q")
