"""Each country's foreign-born by sex and age: the usual pattern, fitted to three of its figures.

foreign-born.csv has the share of the population in 2020 and 2024, the share of women in 2024, and
the mean age in 2019. They are worked out from the UN's International Migrant Stock 2024 and 2019
(CC BY 3.0 IGO).
"""

import csv
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import brentq

from migropt.data.inputs import AGES, Array, Schedule
from migropt.data.profiles import foreign_born_shares

# The share that a run from each of these years starts at. 2025 is the usual base year.
_SHARES = {2020: "share_2020_pct", 2024: "share_pct", 2025: "share_pct"}
_MOST = 0.95  # of either sex
_STEEPEST = 0.1  # logits a year of age


def read_figures() -> dict[str, dict[str, str]]:
    with Path(__file__).with_name("foreign-born.csv").open(encoding="utf-8") as stream:
        return {row["iso3"]: row for row in csv.DictReader(stream)}


def fits(people: Schedule, row: dict[str, str]) -> dict[str, Any]:
    years = {year: fit(people.at(year), float(row[name]), row) for year, name in _SHARES.items()}
    return {"counts": row["counts"], "years": years}


def fit(people: Array, share_pct: float, row: dict[str, str]) -> dict[str, Any]:
    """A level for each sex, which gives its number, and a slope, which gives the mean age."""
    women = float(row["women_pct"] or 50) / 100
    wanted = share_pct / 100 * people.sum() * np.array([1 - women, women])
    counts = np.clip(wanted, 1e-6 * people.sum(axis=1), _MOST * people.sum(axis=1))

    def level(sex: int, slope: float) -> float:
        def excess(guess: float) -> float:
            return foreign_born_shares([guess, guess], slope)[sex] @ people[sex] - counts[sex]

        return brentq(excess, -30, 30)

    def too_old(slope: float) -> float:
        born = people * foreign_born_shares([level(0, slope), level(1, slope)], slope)
        return np.average(np.arange(AGES) + 0.5, weights=born.sum(axis=0)) - float(row["mean_age"])

    slope, capped = 0.0, bool((wanted > counts).any())
    if row["mean_age"] and too_old(-_STEEPEST) * too_old(_STEEPEST) < 0:
        slope = brentq(too_old, -_STEEPEST, _STEEPEST)
    elif row["mean_age"]:
        slope, capped = -np.sign(too_old(0)) * _STEEPEST, True
    fitted = {"levels": [round(level(sex, slope), 4) for sex in (0, 1)], "slope": round(slope, 6)}
    return fitted | ({"capped": True} if capped else {})
