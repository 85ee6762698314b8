"""Charts of the other papers' systems, of our values against the printed ones, and of inputs."""

from collections.abc import Iterator

import pandas as pd

from migropt.results.charts import bars, style
from migropt.results.charts.lines import Series, line_chart
from migropt.results.charts.panel import TOOLTIP, Drawing, Panel, field, rows, tooltip
from migropt.results.charts.pyramid import pyramid
from migropt.results.charts.style import BLUE, GREY, Spec
from migropt.results.charts.subjects import Subject
from migropt.results.columns import column
from migropt.results.findings import Findings
from migropt.units import capital

_SEXES = {"male": "Men", "female": "Women"}
_PYRAMID = "in five-year age groups; men on the left, women on the right"


def replacement(result: Findings, _: bool) -> Iterator[Panel]:
    subject, summary = Subject(result), result.tables["scenarios"].set_index("scenario")
    labels = [capital(aim) for aim in summary["aim"]]
    looks = dict(
        zip(
            summary.index,
            [style.THE_UN, style.NO_MIGRATION, *map(style.other_look, range(4))],
            strict=True,
        )
    )
    paths = list(result.table[result.table["status"] == "ok"].groupby("scenario", sort=False))
    yield Panel(
        "Immigrants a year, on average",
        subject.subtitle("people, for each aim"),
        bars.bars(labels, summary["migrants_per_year"].tolist(), "migrants_per_year"),
        "Net migrants a year, on average",
        first=True,
    )
    name = "share_migrant_origin_pct"
    yield Panel(
        "Migrants and their descendants at the end",
        subject.subtitle("% of the population, counting new immigrants only"),
        bars.bars(labels, summary[name].tolist(), name),
        first=True,
    )
    for name in ("population", "support_ratio"):
        series = [
            Series.of(capital(summary["aim"][key]), path, name, looks[key]) for key, path in paths
        ]
        yield subject.panel(name, series, first=True)


def generations(result: Findings, _: bool) -> Iterator[Panel]:
    subject, table, name = Subject(result), result.table, "income_per_capita_index"
    series = [
        Series.of("This plan", table, name, style.PLAN),
        Series.of("With a child as half a person", table, f"weighted_{name}", style.other_look(1)),
        Series.of("No migration", table, f"closed_{name}", style.NO_MIGRATION),
    ]
    yield subject.panel(name, series, first=True)
    shares = table.filter(like="newcomers_").iloc[1]
    yield Panel(
        "First generation's immigrants, as a share of each age group",
        subject.subtitle("% of the people of those ages"),
        bars.bars([column(n).label for n in shares.index], shares.tolist(), "share_immigrants_pct"),
        first=True,
    )


def stationary(result: Findings, _: bool) -> Iterator[Panel]:
    subject = Subject(result)
    looks = {"no migration": style.NO_MIGRATION, "constant immigration": style.PLAN}
    paths = list(result.table.groupby("scenario", sort=False))
    for name in ("population", "dependency_ratio"):
        series = [
            Series.of(capital(str(key)), path, name, looks.get(str(key), style.other_look(1)))
            for key, path in paths
        ]
        yield subject.panel(name, series, first=True)
    if "ultimate_ages" in result.tables:
        ages = result.tables["ultimate_ages"]
        ages = ages[ages["arrivals"] == ages["arrivals"][0]].assign(year=0)
        yield Panel(
            "The ultimate population under constant immigration",
            subject.subtitle(f"people {_PYRAMID}"),
            pyramid(ages, {"natives": "Born here", "immigrants": "Born abroad"}),
            first=True,
        )
        name, x = "share_foreign_born_pct", "mean_age_at_entry"
        line = Series.of("Born abroad", result.tables["entry_ages"], name, style.PLAN, x)
        yield Panel(
            "Foreign-born women in the end, by age at entry",
            subject.subtitle("% of all women"),
            line_chart(name, [line], x=x),
            first=True,
        )


def reproduce(result: Findings, _: bool) -> Iterator[Panel]:
    groups = list(result.tables["differences"].groupby(["paper", "what"], sort=False))
    for (paper, what), cells in groups:
        subtitle = "Our values against the printed ones, in the table's units"
        yield Panel(f"{paper}: {what}", subtitle, _against_the_print(cells), first=True)
    if not groups:  # we have no printed values, so show our own
        name = result.table["variable"][0]
        table = result.table[result.table["variable"] == name]
        last = table[table["period"] == table["period"].max()]
        drawing = bars.bars(last["panel"].tolist(), last["value"].tolist(), name)
        yield Panel(
            f"{column(name).label}, in the last period", column(name).unit, drawing, first=True
        )


def _against_the_print(cells: pd.DataFrame) -> Drawing:
    both = cells[["published", "value"]]
    low, high = float(both.min(axis=None)), float(both.max(axis=None))
    wide, pad = low > 0 and high > 30 * low, 0.05 * (high - low or abs(high) or 1)
    ends = [low / 1.3, high * 1.3] if wide else [low - pad, high + pad]
    scale = {"domain": ends, "type": "log" if wide else "linear", "nice": False}
    ticks: Spec = (
        {"values": [10.0**p for p in range(-3, 12) if ends[0] <= 10.0**p <= ends[1]]}
        if wide
        else {}
    )
    name = "population" if high > 1e4 else "value"
    place = {
        channel: field(
            channel, scale=scale, axis=style.axis(name, title=title, labelOverlap=True, **ticks)
        )
        for channel, title in (("x", "Printed"), ("y", "Ours"))
    }
    points = (
        {
            "x": x,
            "y": y,
            "tip": tooltip(f"Table {table}", {"Printed": f"{x:,.6g}", "Ours": f"{y:,.6g}"}),
        }
        for table, x, y in cells[["table", "published", "value"]].itertuples(index=False)
    )
    equal = {"type": "line", "color": GREY, "strokeWidth": 1, "aria": False}
    dots = {"type": "circle", "color": BLUE, "size": 28, "opacity": 0.7, "aria": False}
    layers = [
        {
            "data": rows("equal", ({"x": end, "y": end} for end in ends)),
            "mark": equal,
            "encoding": place,
        },
        {"data": rows("cells", points), "mark": dots, "encoding": place | TOOLTIP},
    ]
    return Drawing({"layer": layers})


def inputs(result: Findings, _: bool) -> Iterator[Panel]:
    subject, table = Subject(result), result.tables.get("by_age", result.table)
    name, sexes = table.columns[-1], list(table.groupby("sex", sort=False))
    label, unit = column(name).label, name.replace("_", " ").replace("mx", "deaths per person-year")
    if "bundled" in result.tables:
        for sex, read in sexes:
            known = result.tables["bundled"][result.tables["bundled"]["sex"] == sex]
            series = [
                Series.of("Your file", read, name, style.PLAN, "age"),
                Series.of("Our figures", known, name, style.THE_UN, "age"),
            ]
            drawing = line_chart(name, series, x="age")
            yield Panel(
                f"{label} by age: {_SEXES[sex].lower()}",
                capital(unit),
                drawing,
                f"{label} by age: {sex}",
                True,
            )
    elif name in ("persons", "immigrants"):
        drawing = pyramid(table.assign(year=0), {name: label})
        yield Panel(
            f"{label} by age", capital(subject.subtitle(f"people {_PYRAMID}")), drawing, first=True
        )
    else:
        series = [
            Series.of(_SEXES[sex], some, name, style.other_look(i), "age")
            for i, (sex, some) in enumerate(sexes)
        ]
        yield Panel(f"{label} by age", capital(unit), line_chart(name, series, x="age"), first=True)
    if "by_age" in result.tables:
        lives = [
            Series.of(capital(who), result.table, f"life_expectancy_{who}", style.other_look(i))
            for i, who in enumerate(("men", "women"))
        ]
        yield subject.panel("life_expectancy", lives, True, "Life expectancy at birth")
        for name in ("tfr", "net_migration_pct"):
            yield subject.panel(
                name, [Series.of("These figures", result.table, name, style.PLAN)], True
            )
