"""Participation and unemployment: the OECD's profiles, shifted in logits to a country's totals."""

import json
import re
import zipfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit, logit

from bundle.packages import gapminder
from migropt.data import profiles
from migropt.data.countries import lookup
from migropt.data.inputs import Array, Schedule
from migropt.models.measures import age_mask

BANDS = ("25_54", "15_64", "65plus")
OLDEST_TOTAL = 2015  # an older labour force, unemployment rate or budget is not used
# Files that their names do not identify. The West Bank's figures include Gaza.
_NAMES = {"cg": "COD", "cf": "COG", "iv": "CIV", "we": "PSE"}


class Figure(NamedTuple):
    value: float
    year: int


def read_bands(folder: Path, codes: dict[str, str]) -> dict[str, tuple[int, Array]]:
    """By ISO code: the latest year with all six rates, and those [sex, band] as fractions."""
    found: dict[str, dict[int, list[float]]] = {}
    for sex in ("males", "females"):
        for band in BANDS:
            name = f"{sex}_aged_{band}_labour_force_participation_rate_percent"
            for row in gapminder(folder, f"datapoints--{name}--by--geo--time"):
                years = found.setdefault(codes[row["geo"]], {})
                years.setdefault(int(row["time"]), []).append(float(row[name]) / 100)
    latest = {}
    for code, years in found.items():
        if whole := [year for year, rates in years.items() if len(rates) == 6]:
            latest[code] = max(whole), np.reshape(years[max(whole)], (2, 3))
    return latest


def read_factbook(wheel: zipfile.ZipFile) -> dict[str, dict[str, Figure]]:
    """By ISO code: the labour force in persons, and the unemployment rate in per cent."""
    found = {}
    for path in sorted(name for name in wheel.namelist() if name.endswith(".json")):
        entry = json.loads(wheel.read(path))
        names = entry.get("Government", {}).get("Country name", {})
        texts = [
            names.get(f"conventional {form} form", {}).get("text", "") for form in ("long", "short")
        ]
        matches = map(lookup, [_NAMES.get(Path(path).stem, ""), *texts])
        if country := next(filter(None, matches), None):
            assert country.iso3 not in found, path
            economy = entry.get("Economy", {})
            rates = [v for k, v in economy.get("Unemployment rate", {}).items() if k != "note"]
            figures = {
                "labour_force": _figure([economy.get("Labor force", {})]),
                "unemployment": _figure(rates),
            }
            found[country.iso3] = {name: figure for name, figure in figures.items() if figure}
    return found


def _figure(entries: list[Any]) -> Figure | None:
    """The latest of texts such as '69.382 million (2024 est.)'."""
    figures = []
    for entry in entries:
        if match := re.match(r"([\d,.]+)( million|%)? \((\d{4})", entry.get("text", "")):
            value = float(match[1].replace(",", "")) * (1e6 if match[2] == " million" else 1)
            figures.append(Figure(value, int(match[3])))
    recent = [figure for figure in figures if figure.year >= OLDEST_TOTAL]
    return max(recent, key=lambda figure: figure.year, default=None)


def _shifted(rates: Array, where: Array, weights: Array, total: float) -> Array:
    """With one shift in logits `where`, such that the weighted sum is `total`, or comes nearest."""

    def moved(shift: float) -> Array:
        return np.where(where > 0, expit(logit(rates) + shift), rates)

    def gap(shift: float) -> float:
        return float((moved(shift) * weights).sum() - total)

    if gap(-5) * gap(5) > 0:
        return moved(min(-5, 5, key=lambda shift: abs(gap(shift))))
    return moved(brentq(gap, -5, 5, xtol=1e-12))


def estimate(
    people: Schedule, bands: tuple[int, Array] | None, totals: dict[str, Figure]
) -> dict[str, Any]:
    rates, found = profiles.OECD_PARTICIPATION.at(0).copy(), {}
    prime, adult, old = age_mask(25, 54), age_mask(15, 64), age_mask(65, 100)
    if bands:
        found["shape_year"], wanted = bands
        for sex, then in enumerate(people.at(found["shape_year"])):
            steps = zip((prime, adult - prime, old), (prime, adult, old), wanted[sex], strict=True)
            for free, band, rate in steps:
                rates[sex] = _shifted(rates[sex], free, then * band, rate * (then @ band))
    everyone = np.ones_like(rates)
    if force := totals.get("labour_force"):
        rates = _shifted(rates, everyone, people.at(force.year), force.value)
        found |= {"labour_force": round(force.value), "labour_force_year": force.year}
    if found:
        found["participation"] = _grouped(rates)
    if jobless := totals.get("unemployment"):
        active = rates * people.at(jobless.year)
        profile = profiles.OECD_UNEMPLOYMENT.at(0)
        shifted = _shifted(profile, everyone, active, jobless.value / 100 * active.sum())
        found |= {"unemployment": _grouped(shifted), "unemployment_year": jobless.year}
    return found


def _grouped(rates: Array) -> list[list[float]]:
    return rates[:, profiles.WORK_EDGES[:-1]].round(5).tolist()
