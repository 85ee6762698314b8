"""Columns that describe a run but cannot be held, since a solver cannot steer them."""

import numpy as np

from migropt.data.inputs import Array
from migropt.data.lifetable import person_years
from migropt.models.simulation import System
from migropt.models.trajectory import BY_AGE, Trajectory

# Each with the reason why it is no target, and what to do.
DESCRIPTIONS = {
    "median_age": "it is not smooth. Hold old-share, or 'old_age_dependency_pct<=LEVEL'",
    "tfr": "it is an assumption. Set it with --tfr or --tfr-target",
    "life_expectancy": "it is an assumption. Set it with --life-gain",
}


def describe(system: System, path: Trajectory | None) -> dict[str, Array]:
    """Each of `DESCRIPTIONS` [period, run], from period 0. Without a path, period 0 alone."""
    by_age = system.population.sum(axis=0)[None] if path is None else path.series(BY_AGE, False)
    years = np.zeros(1, int) if path is None else path.periods.offsets
    fertility, hazard = np.ones((2, 1, 1))
    if system.drawn is not None:
        fertility, hazard = system.drawn[years].swapaxes(0, 1)
    lived = person_years(system.measures.mortality[years, None] * hazard[..., None, None])
    sexes = system.demography.birth_shares.take(years, axis=0, mode="clip")
    return {
        "median_age": median_age(by_age).reshape(len(years), -1),
        "tfr": system.tfr[years, None] * fertility,
        "life_expectancy": np.vecdot(lived.sum(axis=-1), sexes[:, None]),
    }


def median_age(by_age: Array) -> Array:
    """Of people [period, age, *runs], who are spread evenly within each year of age."""
    younger = _running_totals(by_age)
    half = younger[:, -1:] / 2
    age = np.count_nonzero(younger < half, axis=1, keepdims=True)
    past = np.take_along_axis(younger, age, axis=1) - half
    return (age + 1 - past / np.take_along_axis(by_age, age, axis=1))[:, 0]


def _running_totals(by_age: Array) -> Array:
    if by_age[0, 0].size < 100:
        return np.cumsum(by_age, axis=1)
    totals = by_age.copy()  # over many runs, NumPy's own strides through memory, and is far slower
    for age in range(1, totals.shape[1]):
        totals[:, age] += totals[:, age - 1]
    return totals
