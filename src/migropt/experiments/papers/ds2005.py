"""Denton and Spencer (2005): the eleven tables, from the canada-2001 preset."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from migropt.data.countries import find_country
from migropt.data.inputs import Array
from migropt.experiments.papers.cells import Cell, Kind, cells_of
from migropt.experiments.rows import period_rows
from migropt.experiments.runs import perform
from migropt.models.economy import equilibrium_capital_output
from migropt.models.outlook import bundled_outlook
from migropt.scenarios.checks import make_request
from migropt.scenarios.places import canada_2001

CITATION = "Denton and Spencer (2005)"
TABLES = tuple(map(str, range(1, 12)))
NOTES = (
    "ds2005: capital per worker is printed in unstated units, so ours is an index set to the "
    "printed start.",
)
UNSTATED_UNITS = ("capital_per_worker",)

# Table 6: the total fertility rates that Tables 7 and 8 take as given.
TFR = {
    "Czech Republic": 1.17,
    "Korea": 1.17,
    "Slovak Republic": 1.19,
    "Poland": 1.24,
    "Greece": 1.25,
    "Spain": 1.25,
    "Italy": 1.26,
    "Hungary": 1.30,
    "Germany": 1.31,
    "Japan": 1.33,
    "Austria": 1.40,
    "Switzerland": 1.40,
    "Portugal": 1.47,
    "Canada": 1.50,
    "Belgium": 1.62,
    "Luxembourg": 1.63,
    "United Kingdom": 1.64,
    "Sweden": 1.65,
    "Denmark": 1.72,
    "Finland": 1.72,
    "Netherlands": 1.73,
    "Australia": 1.75,
    "Norway": 1.75,
    "France": 1.89,
    "New Zealand": 1.90,
    "Iceland": 1.93,
    "Ireland": 1.97,
    "United States": 2.03,
}
_STABILISED = (
    "population_index",
    "population_growth_pct",
    "labour_force_share_pct",
    "labour_force_growth_pct",
    "share_65_plus_pct",
    "share_dependent_pct",
    "output_per_capita_index",
)
_PROJECTED = (
    *_STABILISED,
    "share_under_20_pct",
    "output_per_capita_growth_pct",
    "capital_per_worker",
    "capital_output_ratio",
    "equilibrium_capital_output_ratio",
)
_RATE = "immigration_rate_pct"
_INPUTS = "stand-ins for unpublished inputs"


def compute(table: str) -> Iterator[Cell]:
    number = int(table)
    rises: dict[str, Any] = {"tfr_target": 2.1}
    if number <= 3:
        rate, progress = (0.5 if number == 3 else 0), (0 if number == 1 else 0.4)
        for panel, options in (("tfr-1.5", {}), ("tfr-rises", rises)):
            rows = _rows("project", rate=rate, start_rate=rate, tech_growth=progress, **options)
            yield from cells_of(panel, rows, _PROJECTED)
    elif number == 6:
        for name in TFR:
            ages = _population(name).sum(axis=0)
            old, young = 100 * ages[65:].sum() / ages.sum(), 100 * ages[:20].sum() / ages.sum()
            shares = {
                "share_65_plus_pct": old,
                "share_under_20_pct": young,
                "share_dependent_pct": old + young,
            }
            yield from ((name, variable, 0, share) for variable, share in shares.items())
    elif number in (7, 8):
        hold = "population" if number == 7 else "population-growth=0.82"
        for name, tfr in TFR.items():
            rows = _rows("target", _population(name), hold=hold, tfr=tfr)
            yield from cells_of(name, rows[1:], [_RATE])
    elif number == 11:
        for (old, absorb), discount in product(
            ((1, 1), (1, 0.5), (1, 0.25), (1.5, 0.25)), (0.2, 0.8)
        ):
            rows = _rows("optimize", w_old=old, w_absorb=absorb, discount=discount, years=60)
            variables = _RATE, "share_65_plus_pct", "output_per_capita_index"
            yield from cells_of(f"w2={old} w3={absorb} rho={discount}", rows, variables)
    else:
        young_adults: dict[str, Any] = {"migrant_ages": "20-34"} if number > 5 else {}
        for hold in ("population", "population-growth", "labour-force-growth", "old-share"):
            rows = _rows("target", hold=hold, **young_adults, **rises if number in (5, 10) else {})
            yield from cells_of(hold, rows, (_RATE, *_STABILISED))


def _population(name: str) -> Array:
    return bundled_outlook(find_country(name)).people.at(2001)


def _rows(job: str, population: Array | None = None, **options: Any) -> pd.DataFrame:
    request, inputs = make_request(job, {"preset": "canada-2001", **options}), canada_2001()
    run = perform(request, inputs if population is None else replace(inputs, population=population))
    rows = pd.DataFrame(period_rows(request, run.system, run.path))
    # The paper's steady state takes the labour force's growth in each decade's last year.
    labour = run.path.series("labour_force")[:, 0]
    growth = np.append(rows["labour_force_growth_pct"][0] / 100, labour[10::10] / labour[9::10] - 1)
    return rows.assign(
        capital_per_worker=rows["capital_per_worker_index"],
        equilibrium_capital_output_ratio=equilibrium_capital_output(growth, run.system.economy),
    )


def kind(table: str, panel: str, variable: str) -> Kind:
    if variable == _RATE:
        if table in ("7", "8"):
            return Kind("rates by country", cause="UN ages, not the US Census Bureau's")
        if table == "11":
            return Kind("optimal rates", cause=_INPUTS)
        if panel == "old-share":
            return Kind(
                "rates for old-share", cause="they hinge on immigrants' ages; ours are of 2005"
            )
        return Kind("other required rates", cause=_INPUTS)
    if table == "6":
        return Kind("starting age shares", cause="UN ages, not the US Census Bureau's")
    if variable == "labour_force_share_pct":
        return Kind(
            "labour force share",
            cause="likely: survey rates cover only civilians outside institutions",
        )
    if variable.endswith("_pct"):
        return Kind("growth rates" if "growth" in variable else "age shares", cause=_INPUTS)
    if table not in ("1", "2", "3") and variable == "population_index":
        return Kind(
            "population under targets", True, "small gaps in the rates, compounded for a century"
        )
    return Kind(
        "population" if variable == "population_index" else "output and capital", True, _INPUTS
    )
