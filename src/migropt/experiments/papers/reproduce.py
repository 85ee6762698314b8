"""`reproduce`: the papers' tables beside their printed values. No parameter is fitted to them."""

from importlib import import_module
from importlib.resources import files
from types import ModuleType

import pandas as pd
from threadpoolctl import threadpool_limits

from migropt.errors import InputError, did_you_mean
from migropt.experiments.provenance import versions
from migropt.results.findings import Assumption, Tables, View
from migropt.results.result import Result

PAPERS = ("ds2005", "ds2015", "un2000", "ryder1997", "mitra")

_KEYS = ["table", "panel", "variable", "period"]


def reproduce(paper: str | None = None, table: int | str | None = None) -> Result:
    """One paper's tables, one of them, or with no argument those of all five papers."""
    if paper is not None and paper.lower() not in PAPERS:
        raise InputError(
            f"Unknown paper '{paper}'.{did_you_mean(paper, PAPERS)} Choose from "
            f"{', '.join(PAPERS)}."
        )
    if table is not None and paper is None:
        raise InputError(f"--table needs a paper: migropt reproduce ds2005 --table {table}")
    modules = {
        name: import_module(f"{__package__}.{name}")
        for name in ([paper.lower()] if paper else PAPERS)
    }
    with threadpool_limits(1):
        cells = pd.concat(
            [_cells(name, module, table) for name, module in modules.items()], ignore_index=True
        )
    compared = _differences(cells, modules)
    summary = _summary(compared)
    tables = {"table": cells, "summary": summary, "differences": compared}
    views = [
        View(
            "summary",
            ("paper", "what", "cells", "largest_difference", "unit", "cause"),
            "Differences are ours less the printed value: in its own unit, or in per cent of it.",
        )
    ]
    if table is not None:
        tables["printed_layout"] = layout = _layout(cells)
        views.insert(
            0,
            View(
                "printed_layout",
                tuple(layout.columns),
                "Columns are periods. Under each of our rows is the printed one, where we have it.",
            ),
        )
    count = len(compared)
    return Result(
        kind="reproduce",
        tables=Tables(tables),
        title="; ".join(m.CITATION for m in modules.values())
        + (f", table {table}" if table else "")
        if paper
        else "The five papers, ours against the print",
        answer=(
            f"{len(cells):,} values were computed with nothing fitted to them, and {count:,} of "
            "them are compared with the print."
            if count
            else f"{len(cells):,} values were computed; we have no printed ones for them."
        ),
        views=tuple(views),
        notes=tuple(note for module in modules.values() for note in module.NOTES),
        assumptions=tuple(
            Assumption(name, f"printed values from {m.CITATION}") for name, m in modules.items()
        ),
        settings={"paper": paper, "table": table},
        versions=versions(),
        command=" ".join(
            [
                "migropt reproduce",
                *([paper] if paper else []),
                *([f"--table {table}"] if table else []),
            ]
        ),
    )


def _cells(name: str, module: ModuleType, table: int | str | None) -> pd.DataFrame:
    wanted = [key for key in module.TABLES if table is None or key.lower() == str(table).lower()]
    if not wanted:
        raise InputError(f"{name} has no table {table}. Its tables are {', '.join(module.TABLES)}.")
    ours = pd.DataFrame(
        [(key, *cell) for key in wanted for cell in module.compute(key)], columns=[*_KEYS, "value"]
    )
    with files(__package__).joinpath(f"printed/{name}.csv").open(encoding="utf-8") as stream:
        printed = pd.read_csv(stream, dtype={"table": str, "panel": str})
    cells = ours.merge(printed, how="left", on=_KEYS, validate="1:1")
    unitless = cells[cells["variable"].isin(getattr(module, "UNSTATED_UNITS", ()))]
    starts = unitless.groupby(_KEYS[:3])[["value", "published"]].transform("first")
    cells.loc[unitless.index, "value"] *= starts["published"] / starts["value"]
    return cells.assign(paper=name)[["paper", *ours.columns, "published"]]


def _differences(cells: pd.DataFrame, modules: dict[str, ModuleType]) -> pd.DataFrame:
    compared = cells.dropna(subset="published").reset_index(drop=True)
    kinds = [
        modules[row.paper].kind(row.table, row.panel, row.variable) for row in compared.itertuples()
    ]
    relative = pd.Series([kind.relative for kind in kinds], dtype=bool)
    gap = compared["value"] - compared["published"]
    return compared.assign(
        what=[kind.name for kind in kinds],
        difference=gap.mask(relative, 100 * gap / compared["published"].abs()),
        unit=relative.map({True: "%", False: ""}),
        cause=[kind.cause for kind in kinds],
    )


def _summary(compared: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for (paper, what), group in compared.groupby(["paper", "what"], sort=False):
        worst = group.loc[group["difference"].abs().idxmax()]
        where = (
            f"table {worst['table']}, {worst['panel']}, {worst['variable']}, period "
            f"{worst['period']}"
        )
        largest = float(f"{worst['difference']:.2g}")
        rows.append(
            (
                paper,
                " ".join(group["table"].unique()),
                what,
                len(group),
                largest,
                worst["unit"],
                where,
                worst["cause"],
            )
        )
    return pd.DataFrame(
        rows,
        columns=[
            "paper",
            "tables",
            "what",
            "cells",
            "largest_difference",
            "unit",
            "where",
            "cause",
        ],
    )


def _layout(cells: pd.DataFrame) -> pd.DataFrame:
    """Periods across, each row of ours over the printed one, under a line for its panel."""

    def short(value: float) -> str:
        if pd.isna(value):
            return ""
        if 0 < abs(value) < 0.01 and cells["period"].max() == 0:  # a row of periods has no room
            return f"{value:.2g}"
        if abs(value) >= 1e4:
            return f"{value:,.0f}"
        return f"{value:z.{0 if abs(value) >= 1000 else 1 if abs(value) >= 10 else 2}f}"

    rows = []
    for panel, group in cells.groupby("panel", sort=False):
        lone = group["variable"].nunique() == 1
        rows += [] if lone else [{"row": f"[{panel}]"}]
        for variable, line in group.groupby("variable", sort=False):
            ours = panel if lone else variable.removesuffix("_pct").replace("_", " ")
            for label, values in ((ours, line["value"]), ("  printed", line["published"])):
                if values.notna().any():
                    rows.append(
                        {
                            "row": label,
                            **dict(zip(map(str, line["period"]), map(short, values), strict=True)),
                        }
                    )
    return pd.DataFrame(rows, columns=["row", *map(str, sorted(cells["period"].unique()))]).fillna(
        ""
    )
