"""Charts of many countries: their needs in order, a map, and for a few their paths."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from migropt.data.years import LAST_PROJECTED
from migropt.results.charts import bars, style
from migropt.results.charts.lines import Series
from migropt.results.charts.maps import world_map
from migropt.results.charts.panel import Panel
from migropt.results.charts.plans import grounds
from migropt.results.charts.subjects import OLD, RATE, Subject
from migropt.results.findings import Findings

FEWEST_MAPPED = 15

_MOST_ROWS = 63  # of one sorted chart, which then fits a page
_FLAT = 0.5  # points, within which all lines would be one
_UNIT = "% of the population a year, on average"


def countries(result: Findings, _: bool) -> Iterator[Panel]:
    subject, summary = Subject(result), result.tables["countries"]
    table = pd.DataFrame(
        {
            "country": summary["country"],
            "value": summary.get("mean_net_rate_pct", summary["mean_rate_pct"]),
            "un": np.nan if subject.is_the_uns else summary.get("un_mean_rate_pct", np.nan),
        }
    )
    years = f"{result.table['year'].min()}-{result.table['year'].max()}"
    if len(table) >= FEWEST_MAPPED:
        yield Panel(
            "Net immigration by country",
            subject.subtitle(
                f"{_UNIT} over {years}. The smallest countries are not shown, and borders imply "
                "no opinion"
            ),
            world_map(table.set_index("country")["value"]),
            "Map",
            first=True,
        )
    yield from _sorted(subject, table, years)
    paths = list(result.table[result.table["status"] == "ok"].groupby("country", sort=False))
    if 0 < len(paths) <= style.MOST_SERIES:
        for name in (RATE, "population_index", OLD):
            series = [
                Series.of(str(country), rows, name, style.other_look(i))
                for i, (country, rows) in enumerate(paths)
            ]
            is_flat = np.ptp(np.concatenate([one.y for one in series])) < _FLAT
            first = "what_if" not in result.tables if name == RATE else not is_flat
            yield subject.panel(name, series, first)
    yield from grounds(subject)


def _sorted(subject: Subject, table: pd.DataFrame, years: str) -> Iterator[Panel]:
    known = table.dropna(subset="value").sort_values(
        ["value", "un"], ascending=False, kind="stable"
    )
    if known.empty:
        return
    values = known[["value", "un"]].to_numpy()
    reach = min(np.nanmin(values), 0), max(np.nanmax(values), 0.1)
    left_out = len(table) - len(known)
    note = f". Left out, without a plan: {left_out}" if left_out else ""
    if known["un"].notna().any() and subject.result.table["year"].max() > LAST_PROJECTED:
        note += f". The UN's average ends in {LAST_PROJECTED}"
    own = "This path" if "rate" in subject.result.settings else "This plan"
    size = math.ceil(len(known) / math.ceil(len(known) / _MOST_ROWS))
    for first in range(0, len(known), size):
        some = known[first : first + size]
        ranks = f" ({first + 1} to {first + len(some)})" if size < len(known) else ""
        yield Panel(
            f"Net immigration, from most to least{ranks}",
            subject.subtitle(f"{_UNIT} over {years}{note}"),
            bars.beside_the_un(some, "mean_rate_pct", own, reach),
            "Mean rate over the run",
            first=not first,
        )
