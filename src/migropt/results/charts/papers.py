"""Charts of the other papers' systems, of our values against the printed ones, and of inputs."""

from collections.abc import Iterator

import altair as alt
import pandas as pd

from migropt.results.charts import marks
from migropt.results.charts.marks import BLUE, GREY, Panel, data, lines
from migropt.results.columns import column
from migropt.results.findings import Findings


def replacement(result: Findings, _: bool) -> Iterator[Panel]:
    summary = result.tables["scenarios"].assign(label=lambda t: t["scenario"] + ": " + t["aim"])
    labels, table = (
        summary.set_index("scenario")["label"],
        result.table[result.table["status"] == "ok"],
    )
    series = {labels[name]: rows for name, rows in table.groupby("scenario", sort=False)}
    yield Panel(
        "Net migrants a year, on average", *marks.bars(summary, "label", "migrants_per_year")
    )
    yield Panel(
        "Migrants and their descendants at the end",
        *marks.bars(summary, "label", "share_migrant_origin_pct"),
    )
    for name in ("population", "support_ratio"):
        yield Panel(column(name).label, lines(series, name))


def generations(result: Findings, _: bool) -> Iterator[Panel]:
    table, name = result.table, "income_per_capita_index"
    series = {
        "With the quota": table,
        "Child-weighted": table.assign(**{name: table[f"weighted_{name}"]}),
        "No immigration": table.assign(**{name: table[f"closed_{name}"]}),
    }
    yield Panel("Income per head", lines(series, name, colours=(BLUE, marks.ORANGE, GREY)))
    shares = table.filter(like="newcomers_").iloc[1]
    groups = pd.DataFrame(
        {
            "group": [column(n).label for n in shares.index],
            "share_immigrants_pct": shares.to_numpy(),
        }
    )
    yield Panel(
        "First generation's immigrants, as a share of each age group",
        *marks.bars(groups, "group", "share_immigrants_pct"),
    )


def stationary(result: Findings, _: bool) -> Iterator[Panel]:
    series = {
        name.capitalize(): rows for name, rows in result.table.groupby("scenario", sort=False)
    }
    for name in ("population", "dependency_ratio"):
        yield Panel(column(name).label, lines(series, name))
    if "ultimate_ages" in result.tables:
        ages = result.tables["ultimate_ages"]
        ages = ages[ages["arrivals"] == ages["arrivals"][0]].assign(year=0)
        yield Panel(
            "The ultimate population under constant immigration",
            marks.pyramid(ages, {"natives": "Native-born", "immigrants": "Foreign-born"}),
        )
        by_entry = {"women": result.tables["entry_ages"]}
        yield Panel(
            "Foreign-born women in the end, by age at entry",
            lines(by_entry, "share_foreign_born_pct", x="mean_age_at_entry"),
        )


def reproduce(result: Findings, _: bool) -> Iterator[Panel]:
    compared = result.tables["differences"]
    groups = list(compared.groupby(["paper", "what"], sort=False))
    for (paper, what), rows in groups:
        cells = rows[["published", "value"]]
        low, high = float(cells.min(axis=None)), float(cells.max(axis=None))
        wide, pad = low > 0 and high > 30 * low, 0.05 * (high - low or abs(high) or 1)
        ends = [low / 1.3, high * 1.3] if wide else [low - pad, high + pad]
        scale = alt.Scale(domain=ends, type="log" if wide else "linear", nice=False)
        labels = (
            {"labelExpr": "replace(format(datum.value, '~s'), 'G', 'bn')"}
            if high > 1e4
            else {"format": "~r"}
        )
        ticks = (
            {"values": [10.0**p for p in range(-3, 12) if ends[0] <= 10.0**p <= ends[1]]}
            if wide
            else {"tickCount": 5}
        )
        axes = [
            channel(
                f"{field}:Q",
                scale=scale,
                axis=alt.Axis(title=f"{title} (in the table's units)", **labels, **ticks),
            )
            for channel, field, title in ((alt.X, "published", "Printed"), (alt.Y, "value", "Ours"))
        ]
        equal = (
            data(pd.DataFrame({"published": ends, "value": ends}))
            .mark_line(color=GREY, strokeWidth=1)
            .encode(*axes)
        )
        yield Panel(
            f"{paper}: {what}",
            equal + data(cells).mark_circle(color=BLUE, size=28, opacity=0.7).encode(*axes),
        )
    if not groups:  # we have no printed values, so show our own
        table = result.table[result.table["variable"] == result.table["variable"][0]]
        name = table["variable"].iloc[0]
        last = table[table["period"] == table["period"].max()].rename(columns={"value": name})
        yield Panel(f"{column(name).label}, in the last period", *marks.bars(last, "panel", name))


def inputs(result: Findings, _: bool) -> Iterator[Panel]:
    table = result.tables.get("by_age", result.table)
    name = table.columns[-1]
    if "bundled" in result.tables:
        for sex, rows in table.groupby("sex", sort=False):
            known = result.tables["bundled"][result.tables["bundled"]["sex"] == sex]
            chart = lines({"As read": rows, "Bundled": known}, name, x="age")
            yield Panel(f"{column(name).label} by age: {sex}", chart)
    elif name in ("persons", "immigrants"):
        yield Panel(
            f"{name.capitalize()} by age", marks.pyramid(table.assign(year=0), {name: name})
        )
    else:
        yield Panel(
            f"{column(name).label} by age",
            lines(
                {sex.capitalize(): rows for sex, rows in table.groupby("sex", sort=False)},
                name,
                x="age",
            ),
        )
    if "by_age" in result.tables:
        outlook = result.table
        sexes = {
            who.capitalize(): outlook.assign(life_expectancy=outlook[f"life_expectancy_{who}"])
            for who in ("men", "women")
        }
        yield Panel("Life expectancy at birth", lines(sexes, "life_expectancy"))
        for name in ("tfr", "net_migration_pct"):
            yield Panel(column(name).label, lines({name: outlook}, name))
