"""Fit the constants of models/surprises.py to the widths of the UN's 80 % intervals.

    python scripts/fit_surprises.py UN.csv

The file has the columns iso3, year, variable and value, with the variables tfr_p10, tfr_p90,
life_expectancy_p10 and life_expectancy_p90 for 2050 and 2100.
"""

import sys
from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.optimize import least_squares
from scipy.stats import norm

from migropt.data.countries import find_country
from migropt.data.inputs import Array
from migropt.data.lifetable import person_years
from migropt.models import draws as surprises
from migropt.models.draws import Fit, Process
from migropt.models.outlook import bundled_outlook

YEARS, CHECKED = np.arange(2025, 2101), np.array([25, 75])


def deviations(spreads: Array, fit: Fit) -> Array:
    """[end of the interval, year]: the 10th and 90th percentiles of x."""
    process = Process(np.column_stack([spreads] * 2), np.full(2, fit.persistence), 0)
    return norm.ppf([[0.1], [0.9]]) * process.standard_deviations(0, 75)[CHECKED, 0]


def tfr_widths(tfr: Array, fit: Fit) -> Array:
    low, high = np.exp(deviations(surprises.fertility_spreads(tfr, fit), fit))
    return tfr[CHECKED] * (high - low)


def life_widths(rates: Array, fit: Fit) -> Array:
    factors = np.exp(deviations(surprises.mortality_spreads(rates, fit), fit))
    longer, shorter = person_years(rates[CHECKED] * factors[..., None, None]).sum(-1).mean(-1)
    return longer - shorter


def show(name: str, theirs: Array, widths: Callable[[Fit], Array], now: Fit) -> None:
    def errors(values: Array) -> Array:
        return np.log(widths(Fit(*values)) / theirs).ravel()

    best = least_squares(errors, now, bounds=(0, [9, 9, 100, 1]), loss="soft_l1", f_scale=0.2).x
    print(name, "fits best at", Fit(*best.round(3).tolist()))
    gaps = 100 * np.abs(widths(now) / theirs - 1)
    print("  as it stands, % off in 2050 and 2100: median", np.median(gaps, axis=0).round(1))
    print("  and for nine countries in ten at most", np.quantile(gaps, 0.9, axis=0).round(1))


def main(file: str) -> None:
    un = pd.read_csv(file).pivot_table("value", "iso3", ["variable", "year"])
    records = [bundled_outlook(find_country(code)).record for code in un.index]
    tfrs = [record.fertility.at(YEARS).sum(axis=1) for record in records]
    rates = [record.mortality.at(YEARS) for record in records]
    for name, widths, outlooks, now in (
        ("tfr", tfr_widths, tfrs, surprises.FERTILITY),
        ("life_expectancy", life_widths, rates, surprises.MORTALITY),
    ):
        theirs = (un[f"{name}_p90"] - un[f"{name}_p10"])[YEARS[CHECKED]].to_numpy()
        show(name, theirs, lambda fit, w=widths, o=outlooks: np.array([w(x, fit) for x in o]), now)


if __name__ == "__main__":
    main(sys.argv[1])
