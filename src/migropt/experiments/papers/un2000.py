"""United Nations (2000): the six scenarios for eight countries and two regions, 1995-2050."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from migropt.data.inputs import AGES, Inputs, Schedule
from migropt.experiments.other_models.replacement import scenario_rows
from migropt.experiments.papers.cells import Cell, Kind, cells_of
from migropt.scenarios.checks import make_request
from migropt.scenarios.places import pooled_place

CITATION = "United Nations (2000), Replacement Migration"
TABLES = ("I", "II", "III", "IV", "V", "VI")  # the scenarios
NOTES = (
    "un2000: a table is a scenario. Fertility follows the study's stated rule; population, "
    "mortality and scenario I are of the 2024 revision, where the study had that of 1998.",
)

# Each place, with the total fertility towards which the study moves it.
PLACES = {
    "France": 1.9,
    "Germany": 1.7,
    "Italy": 1.7,
    "Japan": 1.7,
    "Republic of Korea": 1.9,
    "Russian Federation": 1.7,
    "United Kingdom": 1.9,
    "United States": 1.9,
    "Europe": 1.7,
    "EU15": 1.7,
}
_COHORT_KNOWN = ("France", "Germany", "Italy", "Japan", "Europe", "EU15")
_VARIABLES = (
    "cumulative_migrants",
    "population",
    "support_ratio",
    "asr",
    "asr1",
    "share_migrant_origin_pct",
)


def compute(table: str) -> Iterator[Cell]:
    for place in PLACES:
        rows = scenarios(place)
        yield from cells_of(place, rows[rows["scenario"] == table], _VARIABLES)


@cache
def scenarios(place: str) -> pd.DataFrame:
    request = make_request(
        "replacement", {"country": place, "year": 1995, "years": 55, "assumptions": "generic"}
    )
    return scenario_rows(request, _with_study_fertility(pooled_place(request.scenario), place))[0]


def _with_study_fertility(inputs: Inputs, place: str) -> Inputs:
    """The study's rule, on the years that it had on record.

    Fertility stays at its latest level up to 2005, then moves by 0.07 every five years towards 1.9,
    or 1.7 from below 1.5. Where the study knew the completed fertility of women born in 1962, the
    goal is the mean of the two.
    """
    years, ages = np.arange(1995.0, 2051), np.arange(AGES)
    rates = inputs.fertility.at(years)
    own = rates.sum(axis=1)
    level = own[years < 1998].mean()
    goal = PLACES[place]
    if place in _COHORT_KNOWN:
        goal = (goal + inputs.fertility.at(1962.5 + ages)[ages, ages].sum()) / 2
    moved = (
        0.07 * np.maximum(years - 2002.5, 0) / 5
    )  # 2002.5 is the middle of the last level period
    path = level + np.clip(goal - level, -moved, moved)
    return replace(inputs, fertility=Schedule(years, rates * (path / own)[:, None]))


def kind(table: str, panel: str, variable: str) -> Kind:
    if variable == "support_ratio":
        return Kind("support ratio, 1995", True, "revised estimates")
    if table == "I":
        return Kind("migrants, I", cause="migration since 1995 was not what the study assumed")
    if table in ("III", "IV"):
        return Kind(
            "migrants, III and IV", True, "longer lives than expected in 1998; revised populations"
        )
    return Kind(f"migrants, {table}", True, "the old live longer than was expected in 1998")
