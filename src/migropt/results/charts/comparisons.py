"""Charts of planners, studies or given paths side by side."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from migropt.results.charts import bars, style
from migropt.results.charts.lines import Marker, Series, line_chart
from migropt.results.charts.panel import Panel
from migropt.results.charts.style import Look
from migropt.results.charts.subjects import OLD, OUTPUT, RATE, Subject, is_stepped
from migropt.results.findings import Findings
from migropt.units import capital

_THE_UNS_PATH = "the UN's migration"


def comparison(result: Findings, _: bool) -> Iterator[Panel]:
    subject, summary = Subject(result), result.tables["plans"].set_index("plan", drop=False)
    periods = result.table[result.table["status"] == "ok"]
    of_paths, looks = "differences" in result.tables, _looks(result)
    labels = summary.get("description", summary["plan"])
    if labels.duplicated().any():
        labels = summary["plan"]
    shocks = [
        Marker(int(text.split(":")[0]), "Surprise") for text in result.settings.get("shock") or ()
    ]
    shocks[1:] = [Marker(shock.x) for shock in shocks[1:]]

    def panel(name: str, first: bool, known_as: str = "") -> Panel:
        table = periods if is_stepped(name) else result.tables.get("yearly", periods)
        series = [
            Series.of(_label(labels[plan]), rows, name, looks[str(plan)])
            for plan, rows in table.groupby("plan", sort=False)
        ]
        series += subject.pinned(name) + ([] if of_paths else subject.the_un(name))
        return subject.panel(name, series, first, known_as, markers=shocks)

    yield panel(subject.flow, True, "Net immigrants")
    if of_paths:
        yield from (
            panel(name, name != OUTPUT) for name in ("population", "labour_force", OLD, OUTPUT)
        )
        yield panel(RATE, False)
        return
    for index, name in enumerate(
        dict.fromkeys([*(result.facts.get("held") or ["population"]), OLD])
    ):
        yield panel(name, index < 2)
    misses = summary.get("largest_miss", pd.Series(0, summary.index)) > 0
    names = [
        f"{_label(label)} (misses the target)" if missed else _label(label)
        for label, missed in zip(labels, misses, strict=True)
    ]
    yield Panel(
        "Immigrants in all",
        subject.subtitle(f"arrivals in {periods['year'].min()}-{periods['year'].max()}"),
        bars.bars(names, summary["total_immigrants"].tolist(), "total_immigrants"),
        "Immigrants over the run",
        first=True,
    )
    yield panel(RATE, False)
    yield Panel(
        "How far each plan is behind the best",
        subject.subtitle("in all years that are scored: in score, or for a target in immigrants"),
        bars.bars(names, summary["regret"].tolist(), "regret"),
        "Regret against foresight",
    )
    intentions = result.tables.get("intentions", pd.DataFrame(columns=["plan"]))
    for plan, windows in intentions.groupby("plan", sort=False):
        yield Panel(
            f"Intended and carried out: {labels[plan]}",
            subject.subtitle("immigration in % of the population a year"),
            line_chart(
                RATE,
                _intended(periods[periods["plan"] == plan], windows, looks[str(plan)]),
                steps=True,
            ),
            f"Intended and realised: {plan}",
        )


def _label(text: str) -> str:
    return capital(text) if text == _THE_UNS_PATH else text


def _looks(result: Findings) -> dict[str, Look]:
    """The UN's path and one without migration look as they do everywhere."""
    summary, looks, others = result.tables["plans"], {}, 0
    of_paths = "differences" in result.tables
    for plan, total in zip(summary["plan"], summary["total_immigrants"], strict=True):
        if of_paths and plan == _THE_UNS_PATH:
            looks[plan] = style.THE_UN
        elif of_paths and not total and result.settings.get("background") != "un":
            looks[plan] = style.NO_MIGRATION
        else:
            looks[plan], others = style.other_look(others), others + 1
    return looks


def _intended(plan: pd.DataFrame, windows: pd.DataFrame, look: Look) -> list[Series]:
    """Each window's steps, under those that were taken."""
    series, thin = [], style.Look(style.GREY, width=0.9)
    for index, (made_in, rows) in enumerate(windows.groupby("planned_in")):
        years, rates = np.append(made_in, rows["year"]), np.append(0, rows["intended_rate_pct"])
        label = f"Intended in {made_in}" if index else "Intended"
        series.append(Series(label, years.astype(float), rates, thin, labelled=not index))
    return [*series, Series.of("Carried out", plan, RATE, look)]
