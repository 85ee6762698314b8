"""Charts of what an answer hangs on: other assumptions, and immigrants' ages."""

from collections.abc import Iterator
from typing import Any

import altair as alt
import pandas as pd

from migropt.results.charts import marks
from migropt.results.charts.marks import BLUE, GREY, RED, Panel, data
from migropt.results.findings import Findings
from migropt.units import people

_MEAN = "mean_immigrants_per_year"
_SEXES = {"male": "Men", "female": "Women"}


def grounds(result: Findings) -> Iterator[Panel]:
    if "what_if" in result.tables:
        yield _tornado(result.tables["what_if"], result.facts["mean_immigrants_per_year"])
    if "worth_by_age" in result.tables:
        sexes = {
            _SEXES[sex]: rows
            for sex, rows in result.tables["worth_by_age"].groupby("sex", sort=False)
        }
        yield Panel(
            "One more immigrant's worth by age (teeth come from scoring at periods' ends)",
            _around_zero(sexes, "worth"),
        )
    shown = {name for view in result.views for name in view.columns}
    if "lifetime" in result.tables and "primary_balance_pct" in shown:
        yield Panel(
            "Lifetime account by age at arrival, without descendants",
            _around_zero({"Lifetime": result.tables["lifetime"]}, "net_contribution"),
        )


def _around_zero(series: dict[str, pd.DataFrame], name: str) -> Any:
    zero = data(pd.DataFrame({"value": [0]})).mark_rule(color=GREY).encode(y="value:Q")
    return zero + marks.lines(series, name, x="age")


def _tornado(rows: pd.DataFrame, own: float) -> Panel:
    """A bar from the answer to each other one, the longest on top."""
    planned = rows["status"] == "ok"
    table = pd.DataFrame(
        {
            "label": rows["assumption"].str[0].str.upper() + rows["assumption"].str[1:],
            "value": rows[_MEAN].fillna(own),
            "own": own,
            "text": [
                people(v) if ok else "no plan" for v, ok in zip(rows[_MEAN], planned, strict=True)
            ],
        }
    )
    table["edge"] = table["value"].clip(lower=own)
    low, high = min(table["value"].min(), own), table["edge"].max()
    scale = alt.Scale(domain=[float(low), float(high + 0.5 * (high - low) + 1)], nice=False)
    labels = alt.Axis(title=None, labelLimit=230, ticks=False, domain=False)
    base = data(table).encode(alt.Y("label:N", sort=None, axis=labels))
    side = alt.condition("datum.value < datum.own", alt.value(BLUE), alt.value(RED))
    bars = base.mark_bar().encode(
        alt.X("value:Q", axis=marks.axis(_MEAN), scale=scale), x2="own", color=side
    )
    texts = base.mark_text(align="left", dx=4).encode(x="edge:Q", text="text:N")
    answer = data(table[["own"]].head(1)).mark_rule(color=GREY).encode(x="own:Q")
    return Panel(
        "Immigrants a year under other assumptions", bars + texts + answer, 24 * len(table)
    )
