"""Many runs at a glance: a row for each, the options that matter most, and the frontier."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from migropt.results.columns import PEOPLE, column

ENOUGH_DRAWS = 20  # for two to lie outside each end of the central 80 %
OUTCOMES = (
    "mean_net_migrants_per_year",
    "mean_rate_pct",
    "peak_rate_pct",
    "final_population_index",
    "final_share_65_plus_pct",
)
_REASONS = {
    "infeasible": "the targets and limits cannot be met",
    "unbounded": "more immigration is always better",
    "invalid": "the settings do not fit the data",
    "failed": "the solver failed",
}


def summarise_runs(table: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """A row for each run of a table whose runs follow each other, each from period 0."""
    period, year, rate = (table[n].to_numpy() for n in ("period", "year", "immigration_rate_pct"))
    first = np.flatnonzero(period == 0)
    last = np.append(first[1:], len(table)) - 1
    planned = np.where(last > first, 1.0, np.nan)  # a run that failed has period 0 alone

    def final(name: str) -> Any:
        return table[name].to_numpy()[last] * planned

    def peak(name: str) -> Any:
        """After period 0, which no plan can change."""
        return np.maximum.reduceat(np.where(period > 0, table[name], -np.inf), first) * planned

    lengths = np.where(period > 0, np.diff(year, prepend=0), 0)
    years = (year[last] - year[first]) * planned
    net = np.add.reduceat(np.where(period > 0, table["net_migrants_per_year"], 0) * lengths, first)
    swings = np.where(period > 1, np.abs(np.diff(rate, prepend=0)), 0)
    return (
        table.iloc[first][[*keys, "status"]]
        .reset_index(drop=True)
        .assign(
            total_immigrants=final("cumulative_immigrants"),
            mean_immigrants_per_year=final("cumulative_immigrants") / years,
            first_rate_pct=rate[np.minimum(first + 1, last)] * planned,
            mean_rate_pct=np.add.reduceat(rate * lengths, first) / years,
            peak_rate_pct=peak("immigration_rate_pct"),
            largest_swing_points=np.maximum.reduceat(swings, first) * planned,
            peak_share_65_plus_pct=peak("share_65_plus_pct"),
            final_population_index=final("population_index"),
            final_share_65_plus_pct=final("share_65_plus_pct"),
            final_output_per_capita_index=final("output_per_capita_index"),
            mean_net_migrants_per_year=net / years,
            final_population=final("population"),
        )
    )


def totals(table: pd.DataFrame) -> pd.DataFrame:
    """The countries with a plan together, period by period: every head count, and its ratios."""
    rows = table[table["status"] == "ok"]
    counts = [name for name in rows if column(name).decimals == PEOPLE]
    shares = [name for name in rows if name.startswith("share_")] + ["labour_force_share_pct"]
    ratios = {"support_ratio": "working_age_population", "active_support_ratio": "labour_force"}
    parts = rows[["period", "year", *counts]].assign(
        **{name: rows[name] * rows["population"] for name in shares},
        **{name: rows[top] / rows[name] for name, top in ratios.items()},
    )
    grouped = parts.groupby(["period", "year"], as_index=False)
    found = grouped.sum().mask(parts.isna().groupby(parts["period"]).any().reset_index(drop=True))
    found[shares] = found[shares].div(found["population"], axis=0)
    for name, top in ratios.items():
        found[name] = found[top] / found[name]
    found["old_age_dependency_pct"] = 100 / found["support_ratio"]
    found["population_index"] = 100 * found["population"] / found["population"].head(1).sum()
    for name in ("population", "labour_force"):
        growth = (found[name] / found[name].shift()) ** (1 / found["year"].diff())
        found[f"{name}_growth_pct"] = 100 * (growth - 1)
    return found


def failure_note(status: pd.Series, what: str) -> list[str]:
    counts = status[status != "ok"].value_counts()
    reasons = [f"for {count:,}, {_REASONS[str(name)]}" for name, count in counts.items() if count]
    if not reasons:
        return []
    if len(reasons) == 1:
        reasons = [_REASONS[str(counts.index[0])]]
    return [
        f"There is no result for {counts.sum():,} of the {len(status):,} {what}: "
        f"{'; '.join(reasons)}."
    ]


def sensitivity(runs: pd.DataFrame, options: Sequence[str], outcome: str) -> pd.DataFrame:
    """How far each option moves an outcome over its range, the others being held still.

    That range is averaged over all settings of the others, so effects that cancel still count.
    """
    good, rows = runs[runs["status"] == "ok"], []
    for option in options if len(good) else ():
        others = [name for name in options if name != option] or ["status"]
        ranges = good.groupby(others, sort=False, observed=True)[outcome].agg(
            ["min", "max", "size"]
        )
        ranges = ranges[ranges["size"] >= min(2, ranges["size"].max())]
        means = good.groupby(option, observed=True)[outcome].mean()
        effect = (ranges["max"] - ranges["min"]).mean()
        rows.append(
            (option.replace("_", "-"), effect, _label(means.idxmin()), _label(means.idxmax()))
        )
    table = pd.DataFrame(rows, columns=["option", "effect_points", "lowest_at", "highest_at"])
    table = table.sort_values("effect_points", ascending=False, kind="stable", ignore_index=True)
    return table.assign(outcome=outcome)


def _label(value: Any) -> str:
    return value if isinstance(value, str) else f"{value:.6g}"


def on_frontier(runs: pd.DataFrame) -> Any:
    """Which runs no other of their country beats on immigrants, 65+ share and output at once."""
    flags = np.zeros(len(runs), bool)
    costs = runs[["total_immigrants", "final_share_65_plus_pct", "final_output_per_capita_index"]]
    points = costs.to_numpy() * [1, 1, -1]
    good = (runs["status"] == "ok").to_numpy()
    for rows in runs.groupby("country", observed=True).indices.values():
        rows = rows[good[rows]]
        flags[rows] = _undominated(points[rows])
    return flags


def _undominated(points: Any) -> Any:
    """Sweep the points by their first cost, keeping the staircase of the best other two so far."""
    distinct, which = np.unique(points, axis=0, return_inverse=True)
    kept = np.zeros(len(distinct), bool)
    seconds: list[float] = []  # rising
    thirds: list[float] = []  # falling
    for index, (_, second, third) in enumerate(distinct.tolist()):
        step = bisect_right(seconds, second)
        if step and thirds[step - 1] <= third:
            continue
        kept[index] = True
        start = end = bisect_left(seconds, second)
        while end < len(thirds) and thirds[end] >= third:
            end += 1
        seconds[start:end], thirds[start:end] = [second], [third]
    return kept[which.ravel()]
