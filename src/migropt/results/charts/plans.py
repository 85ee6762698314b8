"""Charts of plans: one, many countries', several compared, or under random draws."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import altair as alt
import pandas as pd

from migropt.results.charts import marks
from migropt.results.charts.grounds import grounds
from migropt.results.charts.marks import BLUE, DASHED, DOTTED, GREY, RED, SOLID, Panel, data, lines
from migropt.results.columns import column
from migropt.results.findings import Findings

RATE = "immigration_rate_pct"

_ORIGINS = {
    "residents": "Today's residents and their descendants",
    "native_born": "Born here: today's residents and their descendants",
    "descendants": "Born here: descendants of new immigrants",
    "foreign_born": "Born abroad: today's residents",
    "settled": "Born abroad: new immigrants who have settled",
    "new_immigrants": "Born abroad: new immigrants",
}


class _Style(NamedTuple):
    colour: str
    dash: list[int]


_OUTLOOK, _NO_MIGRATION = "UN outlook", "No net immigration"
_AT_THE_UNS, _YOURS = "At the UN's migration", "UN's migration, your assumptions"
_NO_MORE = "No further immigration"
_PINNED, _PLAIN = "Pinned plan", "Without a margin"
_STYLES = {
    "This plan": _Style(BLUE, SOLID),
    **dict.fromkeys((_OUTLOOK, _AT_THE_UNS, _YOURS), _Style(marks.ORANGE, [8, 3, 2, 3])),
    **dict.fromkeys((_NO_MIGRATION, _NO_MORE), _Style(GREY, DOTTED)),
    _PLAIN: _Style(marks.GREEN, [5, 2]),
    _PINNED: _Style(marks.PURPLE, [5, 2]),
    **dict.fromkeys(("Target", "Floor"), _Style(RED, DASHED)),
    **dict.fromkeys(("Second target", "Ceiling"), _Style(marks.INK, DASHED)),
}
# The UN publishes people by age, under its own fertility and mortality.
_PUBLISHED = {"population", "share_65_plus_pct", "working_age_population", "support_ratio"}
_PUBLISHED |= {RATE, "immigrants_per_year", "population_growth_pct", "share_under_20_pct"}
_AS_THE_UN = {"outlook": "medium", "assumptions": "own", "life_gain": 0, "immigrant_fertility": 1}
_AS_THE_UN |= dict.fromkeys(("tfr", "tfr_target"))
_AS_THE_UN |= {name: [] for name in ("population", "mortality", "fertility", "migrants")}
_OUTCOMES = ("population", "share_65_plus_pct", "output_per_capita_index")


def _targets(result: Findings) -> dict[str, dict[str, pd.DataFrame]]:
    """For each held column its lines by label, each as a table with that column."""
    table = result.tables.get("targets", pd.DataFrame(columns=["column", "year"]))
    found = {}
    for name, rows in table.groupby("column", sort=False):
        each = rows.groupby(rows.groupby("year").cumcount())  # a year recurs for a second target
        parts = sorted((part for _, part in each), key=lambda part: part["level"].mean())
        labels = ["Target"] if len(parts) == 1 else ["Floor", "Ceiling"]
        if "side" in rows and rows["side"].nunique() == 1:
            labels = ["Target", "Second target"]
        found[name] = {
            label: part.rename(columns={"level": name})
            for label, part in zip(labels, parts, strict=False)
        }
    return found


def _outcomes(result: Findings, count: int) -> list[str]:
    held = list(_targets(result))
    return list(dict.fromkeys([*held, *_OUTCOMES]))[: max(count, len(held))]


def _outlook(result: Findings, name: str) -> dict[str, pd.DataFrame]:
    """The line at the UN's migration, unless the result is that line. It says whose it is."""
    outlook = result.tables.get("outlook")
    if outlook is None or outlook["population"].equals(result.table["population"]):
        return {}
    if any(result.settings.get(option, usual) != usual for option, usual in _AS_THE_UN.items()):
        return {_YOURS: outlook}
    return {_OUTLOOK if name in _PUBLISHED else _AT_THE_UNS: outlook}


def _pinned(result: Findings) -> dict[str, pd.DataFrame]:
    """Another plan, which the explorer sets beside this one."""
    return {_PINNED: result.tables["pinned"]} if "pinned" in result.tables else {}


def _styled(series: dict[str, pd.DataFrame], name: str, steps: bool = False) -> Any:
    colours, dashes = zip(*(_STYLES[label] for label in series), strict=True)
    return lines(series, name, steps=steps, colours=colours, dashes=dashes)


def _every_year(result: Findings, name: str, label: str) -> dict[str, pd.DataFrame]:
    """A path beside the plan. Runs saved in format version 1 may have its periods' ends only."""
    rows = result.tables.get("yearly_beside")
    return {label: result.tables[name] if rows is None else rows[rows["path"] == name]}


def plan(result: Findings, interactive: bool) -> Iterator[Panel]:
    table, targets = result.tables.get("yearly", result.table), _targets(result)
    nobody = _NO_MORE if result.settings.get("background") == "un" else _NO_MIGRATION

    def own(name: str) -> dict[str, pd.DataFrame]:
        series = {"This plan": table, **_pinned(result)}
        for label in _outlook(result, name):
            series |= _every_year(result, "outlook", label)
        return series

    for index, name in enumerate(_outcomes(result, max(3, len(targets) + 1))):
        if index == len(targets):  # after the targets' own charts
            yield _immigration(own(RATE), interactive)
        held = targets.get(name, {})
        chart = _styled(own(name) | _every_year(result, "no_immigration", nobody) | held, name)
        for label, rows in held.items():
            if len(rows) == 1:  # one point draws no line
                chart += (
                    data(rows[["year", name]].set_axis(["year", "value"], axis=1))
                    .mark_point(color=_STYLES[label].colour)
                    .encode(x="year:Q", y="value:Q")
                )
        yield Panel(column(name).label, chart)
    yield from grounds(result)
    ages = result.tables["groups" if "groups" in result.tables else "ages"]
    origins = {name: label for name, label in _ORIGINS.items() if name in ages}
    last = table["year"].max()
    shown = ages if interactive else ages[ages["year"] == last]
    yield Panel(
        "Population by age" if interactive else f"Population by age in {last}",
        marks.pyramid(shown, origins, interactive),
    )


def _immigration(series: dict[str, pd.DataFrame], interactive: bool) -> Panel:
    """In people; on a page, the reader can switch to rates."""
    chart = _styled(series, "immigrants_per_year", steps=True)
    if not interactive:
        return Panel("Immigrants a year", chart)
    units = {"people": "immigrants_per_year", "% of the population": RATE}
    table = pd.concat(
        marks.as_steps(rows, [name]).rename(columns={name: "value"}).assign(series=label, unit=unit)
        for unit, name in units.items()
        for label, rows in series.items()
    )
    chosen = alt.param(
        name="per", value="people", bind=alt.binding_radio(options=list(units), name="Show ")
    )
    labels = "format(datum.value, per == 'people' ? '~s' : '~f')"
    chart.data = data(table).data
    chart = chart.encode(
        alt.Y("value:Q", title="Immigration", axis=alt.Axis(labelExpr=labels, tickCount=5))
    )
    return Panel(
        "Immigration a year", chart.add_params(chosen).transform_filter("datum.unit == per")
    )


def _rates(series: dict[str, pd.DataFrame]) -> Any:
    """Steps, or where the age mix was chosen, steps stacked by band."""
    table = series["This plan"]
    bands = [name for name in table.columns if name.startswith("mix_")]
    if not bands:
        return _styled(series, RATE, steps=True)
    table = table.groupby("period", as_index=False).agg(
        {"year": "last"} | dict.fromkeys([RATE, *bands], "mean")
    )
    rows = table[1:]
    tops = rows[bands].fillna(0).mul(rows[RATE] / 100, axis=0).cumsum(axis=1)
    bottoms = tops.shift(axis=1, fill_value=0)
    stacked = pd.concat(
        pd.DataFrame(
            {
                "year": table["year"].shift()[1:],
                "end": rows["year"],
                "value": tops[b],
                "base": bottoms[b],
                "series": column(b).label,
            }
        )
        for b in bands
    )
    return (
        data(stacked)
        .mark_rect(stroke="white", strokeWidth=0.5)
        .encode(
            marks.years(table),
            alt.X2(field="end"),
            marks.values(RATE),
            alt.Y2(field="base"),
            marks.colour([column(b).label for b in bands]),
        )
    )


def countries(result: Findings, _: bool) -> Iterator[Panel]:
    rows = result.tables["countries"].sort_values("mean_rate_pct", ascending=False)
    failed = rows["mean_rate_pct"].isna().sum()
    title = "Mean rate over the run"
    if failed:
        title += f" ({failed} without a plan are left out)"
    yield Panel(
        title,
        *marks.bars(rows, "country", "mean_rate_pct"),
    )
    paths = dict(list(result.table[result.table["status"] == "ok"].groupby("country", sort=False)))
    if 0 < len(paths) <= len(marks.COLOURS):
        for name in (RATE, "population_index", "share_65_plus_pct"):
            yield Panel(column(name).label, lines(paths, name, steps=name == RATE))
    yield from grounds(result)


def comparison(result: Findings, _: bool) -> Iterator[Panel]:
    table, summary = result.table[result.table["status"] == "ok"], result.tables["plans"]
    plans = dict(list(table.groupby("plan", sort=False)))
    yearly = dict(list(result.tables.get("yearly", table).groupby("plan", sort=False)))
    shocks = [int(text.split(":")[0]) for text in result.settings.get("shock") or ()]

    def panel(name: str, series: dict[str, pd.DataFrame]) -> Panel:
        beside = _pinned(result) | _outlook(result, name)
        chart = lines(series | beside, name, steps=name == RATE)
        if shocks:
            when = data(pd.DataFrame({"year": shocks, "text": "shock"})).encode(x="year:Q")
            chart += when.mark_rule(color=GREY, strokeDash=DOTTED)
            chart += when.mark_text(align="left", dx=3, y=6, color=GREY).encode(text="text:N")
        return Panel(column(name).label, chart)

    yield panel(RATE, plans)
    if "differences" in result.tables:
        for name in ("population", "labour_force", "output_per_capita_index", "share_65_plus_pct"):
            yield panel(name, yearly)
        return
    for name in dict.fromkeys([*result.facts.get("held", ()), "share_65_plus_pct"]):
        yield panel(name, yearly)
    yield Panel("Regret against foresight", *marks.bars(summary, "plan", "regret"))
    yield Panel("Immigrants over the run", *marks.bars(summary, "plan", "total_immigrants"))
    intentions = result.tables.get("intentions", pd.DataFrame(columns=["plan"]))
    for name, rows in intentions.groupby("plan", sort=False):
        yield Panel(f"Intended and realised: {name}", _intentions(plans[name], rows))


def _intentions(plan: pd.DataFrame, windows: pd.DataFrame) -> Any:
    """Each window as a thread through the middles of its periods, over the steps taken."""
    names = ["Realised", "Intended, by each window"]
    shared = marks.years(plan), marks.values(RATE, zero=False), marks.colour(names)
    done = marks.as_steps(plan, [RATE]).set_axis(["value", "year"], axis=1).assign(series=names[0])
    threads = pd.DataFrame(
        {
            "year": windows["year"] - plan["year"].diff().max() / 2,
            "value": windows["intended_rate_pct"],
            "window": windows["planned_in"],
            "series": names[1],
        }
    )
    intended = (
        data(threads)
        .mark_line(strokeWidth=1.2, point={"size": 14})
        .encode(*shared, detail="window:N")
    )
    return intended + data(done).mark_line(interpolate="step-after", strokeWidth=2.2).encode(
        *shared
    )


def draws(result: Findings, _: bool) -> Iterator[Panel]:
    targets = _targets(result)
    planned = "misses" in result.tables
    first = (RATE, "immigrants_per_year") if planned else ()
    drawn = [name for name in ("tfr", "life_expectancy") if name in result.table]
    for name in (*first, *_outcomes(result, 2), *drawn):
        others = _outlook(result, name) | _pinned(result) if name not in drawn else {}
        if "plain_plan" in result.tables and name not in drawn:
            others[_PLAIN] = result.tables["plain_plan"]
        others |= targets.get(name, {})
        yield Panel(column(name).label, _fan(result.table, name, others))
    yield from grounds(result)
    if not planned:
        return
    for name, rows in result.tables["misses"].groupby("condition", sort=False):
        series = {
            "Planning again": rows,
            "Keeping the first plan": rows.assign(missed_pct=rows["missed_if_kept_pct"]),
        }
        if len(rows) > 1:
            yield Panel(f"How often {name} is missed", lines(series, "missed_pct"))


def _fan(table: pd.DataFrame, name: str, others: dict[str, pd.DataFrame]) -> Any:
    ends = {
        "p05": f"{name}_p05",
        "p25": f"{name}_p25",
        "p75": f"{name}_p75",
        "p95": f"{name}_p95",
        "value": name,
    }
    steps = name.startswith("immigra")
    rows = (marks.as_steps(table, list(ends.values())) if steps else table)[
        ["year", *ends.values()]
    ].set_axis(["year", *ends], axis=1)
    names = ["90 % of draws", "50 % of draws", "Median", *others]
    colour, shape = (
        marks.colour(
            names, ("#CFE4F2", "#86B9DB", BLUE, *(_STYLES[label].colour for label in others))
        ),
        "step-after" if steps else "linear",
    )
    layers = [
        data(rows.assign(series=label))
        .mark_area(interpolate=shape)
        .encode(marks.years(rows), marks.values(name, low), alt.Y2(field=high), colour)
        for label, low, high in ((names[0], "p05", "p95"), (names[1], "p25", "p75"))
    ]
    layers.append(
        data(rows.assign(series="Median"))
        .mark_line(interpolate=shape, strokeWidth=2.2)
        .encode(marks.years(rows), marks.values(name), colour)
    )
    for label, other in others.items():
        line = (marks.as_steps(other, [name]) if steps else other)[["year", name]]
        layers.append(
            data(line.set_axis(["year", "value"], axis=1).assign(series=label))
            .mark_line(strokeDash=_STYLES[label].dash, interpolate=shape, clip=True)
            .encode(marks.years(rows), marks.values(name), colour)
        )
    return alt.layer(*layers)
