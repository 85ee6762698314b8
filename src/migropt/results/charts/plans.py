"""Charts of one plan or projection, with or without random futures."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from migropt.results.charts import bars, style
from migropt.results.charts.lines import Band, Series, line_chart
from migropt.results.charts.panel import Panel
from migropt.results.charts.pyramid import pyramid
from migropt.results.charts.subjects import OLD, OUTPUT, RATE, Subject, is_stepped
from migropt.results.findings import Findings
from migropt.results.summaries import ENOUGH_DRAWS

WHAT_IFS = "What the answer depends on"

_ORIGINS = {
    "residents": "Today's residents and their descendants",
    "native_born": "Born here: today's residents and their descendants",
    "descendants": "Born here: descendants of new immigrants",
    "foreign_born": "Born abroad: today's residents",
    "settled": "Born abroad: new immigrants who have settled",
    "new_immigrants": "Born abroad: new immigrants",
}
_ON_THE_TARGET = 0.02  # of its level. A plan that stays so near would hide the target's line.
_MEAN_NET, _MEAN = "mean_net_migrants_per_year", "mean_immigrants_per_year"


def _own(subject: Subject, table: pd.DataFrame, name: str) -> Series:
    if subject.is_the_uns:
        return Series.of("With the UN's migration", table, name, style.THE_UN._replace(width=2.6))
    label = "This path" if "rate" in subject.result.settings else "This plan"
    return Series.of(label, table, name, style.PLAN)


def _targets_apart(subject: Subject, own: Series, name: str) -> list[Series]:
    def is_hidden(target: Series) -> bool:
        gaps = np.interp(target.x, own.x, own.y) - target.y
        return len(target.x) > 1 and bool(
            np.abs(gaps).max() <= _ON_THE_TARGET * np.abs(target.y).max()
        )

    return [target for target in subject.targets.get(name, []) if not is_hidden(target)]


def plan(result: Findings, interactive: bool) -> Iterator[Panel]:
    subject, yearly = Subject(result), result.tables.get("yearly", result.table)
    nobody = "No migration"
    if result.settings.get("background") == "un" and not subject.is_the_uns:
        nobody = "No further immigration"
    elif result.settings.get("emigration"):
        nobody = "No immigration"

    def panel(name: str, first: bool, known_as: str = "") -> Panel:
        own = _own(subject, result.table if is_stepped(name) else yearly, name)
        series = [own, *subject.pinned(name), *subject.the_un(name)]
        if is_stepped(name):
            return subject.panel(
                name, series, first, known_as, values_on_steps=not subject.pinned(name)
            )
        no_immigration = Series.of(
            nobody, subject.beside("no_immigration", name), name, style.NO_MIGRATION
        )
        return subject.panel(
            name, [*series, no_immigration, *_targets_apart(subject, own, name)], first
        )

    held = [name for name in subject.targets if name != subject.flow]
    outcomes = list(dict.fromkeys([*(held or ["population"]), OLD, "population", OUTPUT]))
    wanted = 2 if "what_if" in result.tables or result.kind == "project" else 3
    yield panel(subject.flow, True, "Immigrants a year")
    for index, name in enumerate(outcomes):
        yield panel(name, index < wanted and (name != OUTPUT or result.kind == "optimize"))
    yield from grounds(subject)
    yield _pyramid(subject, interactive)
    if RATE not in held:
        yield panel(RATE, False)


def _pyramid(subject: Subject, interactive: bool) -> Panel:
    tables = subject.result.tables
    ages = tables["groups" if "groups" in tables else "ages"]
    origins, last = {n: label for n, label in _ORIGINS.items() if n in ages}, ages["year"].max()
    has_background = subject.is_the_uns or subject.result.settings.get("background") != "none"
    if has_background and "foreign_born" in origins:
        origins["foreign_born"] += ", and later arrivals who replace people who leave"
    if subject.result.settings.get("background") == "un" and "foreign_born" in origins:
        origins["foreign_born"] += " or are the UN's immigrants"
    return Panel(
        "Population by age" if interactive else f"Population by age in {last}",
        subject.subtitle("people in five-year age groups; men on the left, women on the right"),
        pyramid(ages if interactive else ages[ages["year"] == last], origins, interactive),
        first=True,
    )


def grounds(subject: Subject) -> Iterator[Panel]:
    """What an answer hangs on: other assumptions, and immigrants' ages."""
    result = subject.result
    if "what_if" in result.tables:
        name = _MEAN_NET if _MEAN_NET in result.tables["what_if"] else _MEAN
        what = "net immigrants" if name == _MEAN_NET else "arrivals"
        yield Panel(
            WHAT_IFS,
            subject.subtitle(f"{what} a year, changing one assumption"),
            bars.what_ifs(result.tables["what_if"], name, result.facts[name]),
            "Immigrants a year under other assumptions",
            first=True,
        )
    if "worth_by_age" in result.tables:
        sexes = zip(
            ("Men", "Women"), result.tables["worth_by_age"].groupby("sex", sort=False), strict=True
        )
        series = [
            Series.of(who, rows, "worth", style.other_look(i), "age")
            for i, (who, (_, rows)) in enumerate(sexes)
        ]
        unit = "gain in the score" if result.kind == "optimize" else "in immigrants of the plan"
        yield Panel(
            "One more immigrant's worth, by age",
            subject.subtitle(f"{unit}. The teeth come from checking plans at the ends of periods"),
            line_chart("worth", series, x="age"),
            "One more immigrant's worth by age (teeth come from scoring at periods' ends)",
        )
    shown = {name for view in result.views for name in view.columns}
    if "lifetime" in result.tables and "primary_balance_pct" in shown:
        name = "net_contribution"
        yield Panel(
            "An immigrant's lifetime taxes less spending",
            subject.subtitle("by age at arrival, in years of output per head, without descendants"),
            line_chart(
                name,
                [Series.of("Whole life", result.tables["lifetime"], name, style.PLAN, "age")],
                x="age",
            ),
            "Lifetime account by age at arrival, without descendants",
            first=any(view.table == "lifetime" for view in result.views),
        )


def draws(result: Findings, _: bool) -> Iterator[Panel]:
    subject, planned = Subject(result), "misses" in result.tables
    outcomes = list(dict.fromkeys([*subject.targets, "population", OLD]))
    drawn = [name for name in ("tfr", "life_expectancy") if name in result.table]
    if planned:
        flow = _fan(subject, subject.flow, True, "Immigrants")
        if "plain_plan" not in result.tables:
            note = "The band is for each period, and so wider than the range of their average"
            flow = replace(flow, subtitle=f"{flow.subtitle}. {note}")
        yield flow
    for index, name in enumerate(outcomes):
        yield _fan(subject, name, index < 2)
    yield from grounds(subject)
    yield from _misses(subject) if planned else ()
    for name in drawn:
        yield _fan(subject, name, not planned)
    if planned:
        yield _fan(subject, RATE, False)


def _band(result: Findings, name: str) -> Band | None:
    """The range that the answer gives. The first release saved a wider one."""
    table, count = result.table, result.settings.get("draws") or ENOUGH_DRAWS
    years = table["year"].to_numpy(float)
    if count == 1:
        return None
    if count < ENOUGH_DRAWS:
        values = result.tables["draws"].groupby("year")[name]
        return Band(f"All {count} futures", years, values.min().to_numpy(), values.max().to_numpy())
    share, ends = (80, ("p10", "p90")) if f"{name}_p10" in table else (90, ("p05", "p95"))
    low, high = (table[f"{name}_{end}"].to_numpy(float) for end in ends)
    return Band(f"{share} % of futures", years, low, high)


def _fan(subject: Subject, name: str, first: bool, known_as: str = "") -> Panel:
    tables, table = subject.result.tables, subject.result.table
    series = [Series.of("Middle future", table, name, style.PLAN)]
    if name not in ("tfr", "life_expectancy"):
        if "plain_plan" in tables:
            series.append(
                Series.of("No safety margin", tables["plain_plan"], name, style.other_look(1))
            )
        series += [*subject.pinned(name), *subject.the_un(name), *subject.targets.get(name, [])]
    return subject.panel(name, series, first, known_as, band=_band(subject.result, name))


def _misses(subject: Subject) -> Iterator[Panel]:
    by_target = subject.result.tables["misses"].groupby("condition", sort=False)
    for name, rows in by_target:
        if len(rows) > 1:
            series = [
                Series.of("Planning again", rows, "missed_pct", style.PLAN),
                Series.of("Never revising", rows, "missed_if_kept_pct", style.other_look(1)),
            ]
            which = (
                "the target"
                if len(by_target) == 1
                else f"the bound on {str(name).replace('-', ' ')}"
            )
            yield Panel(
                f"How often {which} is missed",
                subject.subtitle("% of the random futures"),
                line_chart("missed_pct", series),
                f"How often {name} is missed",
                first=True,
            )
