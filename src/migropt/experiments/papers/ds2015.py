"""Denton and Spencer (2015): Tables 1 to 8, for the paper's country Alpha."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import pandas as pd

from migropt.experiments.other_models.generations import build_model
from migropt.experiments.papers.cells import Cell, Kind, cells_of
from migropt.scenarios.scenario import Scenario

CITATION = "Denton and Spencer (2015)"
TABLES = tuple(map(str, range(1, 9)))
NOTES = (
    "ds2015: Table 7 continues Canada's fall in mortality of 1950-2001; the paper's is of "
    "1941-2001.",
)

_QUOTAS = (10, 20, 30)
_MIXES = {"1": ["initial"], "2": ["25,50,25", "25,75,0"], "3": ["0,67,33", "0,100,0"]}
_ALL_MIXES = [mix for mixes in _MIXES.values() for mix in mixes]
_USUAL = (
    "population_index",
    "growth_per_generation_pct",
    "share_old_pct",
    "share_children_pct",
    "labour_force_share_pct",
    "income_index",
    "income_per_capita_index",
    "weighted_income_per_capita_index",
)
_MORTALITY: dict[str, dict[str, Any]] = {
    "constant-mortality": {},
    "falling-mortality": {"mortality_fall": "past"},
    "falling-mortality more-participation": {"mortality_fall": "past", "senior_participation": 1.5},
}


def compute(table: str) -> Iterator[Cell]:
    if table in _MIXES:
        if table == "1":
            yield from cells_of("q=0", _rows(0), _USUAL)
        for quota, mix in product(_QUOTAS, _MIXES[table]):
            yield from cells_of(f"q={quota} mix={mix}", _rows(quota, mix=mix), _USUAL)
    elif table == "4":
        for quota, mix in product(_QUOTAS, _ALL_MIXES):
            rows = _rows(quota, mix=mix)[1:2]
            yield from cells_of(
                f"q={quota} mix={mix}",
                rows,
                [*rows.filter(like="newcomers"), "share_immigrants_pct"],
            )
    elif table == "5":
        for quota, growth in product((0, *_QUOTAS), (0, 5, 10)):
            rows = _rows(quota, productivity_growth=growth)
            yield from cells_of(f"q={quota} g={growth}", rows, ["income_per_capita_index"])
    elif table == "6":
        for tfr in (1.6, 2.0745, 2.5):
            yield from cells_of(f"F={tfr}", _rows(0, tfr=tfr), _USUAL)
    elif table == "7":
        for (name, options), quota in product(_MORTALITY.items(), (0, 20)):
            yield from cells_of(f"{name} q={quota}", _rows(quota, **options), _USUAL)
    else:
        for mix, productivity in product(_ALL_MIXES, (1, 1.2, 0.8)):
            rows = _rows(20, mix=mix, immigrant_productivity=productivity)
            yield from cells_of(f"productivity={productivity} mix={mix}", rows, _USUAL[-3:])


def _rows(quota: float, **options: Any) -> pd.DataFrame:
    return pd.DataFrame(build_model(Scenario(**options), None).project(quota, 3)).reset_index(
        names="period"
    )


def kind(table: str, panel: str, variable: str) -> Kind:
    if panel.startswith("falling"):
        return Kind("falling mortality", cause="the fall of 1950-2001, not of 1941-2001")
    return Kind("indices and shares", cause="starting shares are printed to one decimal")
