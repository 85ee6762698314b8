"""Life tables from single-age death rates [..., age].

The hazard is constant within each age, except that infant deaths come early in the year.
"""

import numpy as np

from migropt.data.inputs import AGES, Array
from migropt.errors import InputError


def infant_years_lived(rate: Array) -> Array:
    """Mean age of those who die under one: a linear rule that rises with infant mortality."""
    return np.minimum(0.07 + 1.7 * rate, 0.35)


def survivors(rates: Array) -> Array:
    """l(x): the share of a birth cohort alive at each exact age."""
    alive = np.ones_like(rates)
    infant = rates[..., 0]
    alive[..., 1] = 1 - infant / (1 + (1 - infant_years_lived(infant)) * infant)
    alive[..., 2:] = alive[..., 1:2] * np.exp(-np.cumsum(rates[..., 1:-1], axis=-1))
    return alive


def person_years(rates: Array) -> Array:
    """L(x): years lived at each age per birth, the last being the whole open group."""
    return _lived(rates, survivors(rates))


def _lived(rates: Array, alive: Array) -> Array:
    hazards = np.maximum(rates, 1e-300)
    lived = alive * (-np.expm1(-hazards) / hazards)
    lived[..., 0] = alive[..., 1] + infant_years_lived(rates[..., 0]) * (1 - alive[..., 1])
    lived[..., -1] = alive[..., -1] / rates[..., -1]
    return lived


def life_expectancy(rates: Array) -> Array:
    """e(x): years left to live at each exact age."""
    alive = survivors(rates)
    return np.cumsum(_lived(rates, alive)[..., ::-1], axis=-1)[..., ::-1] / alive


def with_life_gain(rates: Array, gains: Array) -> Array:
    """Rates scaled at all ages alike, until life expectancy at birth is `gains` [...] higher."""
    wanted = person_years(rates).sum(axis=-1) + gains
    logarithm, step = np.zeros_like(wanted), 1e-6
    for _ in range(50):  # Newton's method
        now, nudged = (
            person_years(rates * np.exp(x)[..., None]).sum(axis=-1)
            for x in (logarithm, logarithm + step)
        )
        if np.abs(wanted - now).max() < 1e-10:
            return rates * np.exp(logarithm)[..., None]
        logarithm += np.clip((wanted - now) * step / (nudged - now), -0.5, 0.5)
    raise InputError("No death rates give that life expectancy. Bring --life-gain nearer to 0.")


def survival_ratios(rates: Array) -> Array:
    """One-year survival [..., age + 1]: from birth, into each later age, within the open group."""
    lived = person_years(rates)
    stay = np.exp(-rates[..., -1:])
    lived[..., -1:] *= 1 - stay  # the first year of the open group alone
    return np.concatenate([lived[..., :1], lived[..., 1:] / lived[..., :-1], stay], axis=-1)


# The stationary shape under Gompertz's law at a life expectancy near 80, where no better is known.
TYPICAL_SURVIVORS = person_years(2e-5 * np.exp(0.1 * np.arange(AGES)))
