"""Random paths of fertility and mortality around the outlook.

Each is the outlook times exp(x), with x(t + 1) = phi x(t) + surprise. Unless a spread is given, the
surprises follow the outlook's own level in each year, by a fit to the UN's 80 % intervals for 2050
and 2100 (scripts/fit_surprises.py).
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from migropt.data.inputs import Array
from migropt.data.lifetable import person_years
from migropt.models.simulation import System

_DECADE = 10
_LOWEST_TFR = 0.7  # the fit has seen none lower, so surprises shrink with fertility below it


class Fit(NamedTuple):
    """A decade's surprise is `least`, plus `slope` times the distance beyond `knee`."""

    least: float
    slope: float
    knee: float
    persistence: float  # the share of x that is left a decade later


FERTILITY = Fit(0.18, 0.25, 1.7, 0.83)  # in children per woman; more above the knee
MORTALITY = Fit(1.45, 0.07, 83.0, 1.0)  # in years of life expectancy; more below it


def fertility_spreads(tfr: Array, fit: Fit = FERTILITY) -> Array:
    """Of a decade's surprise in log fertility, for each year's outlook."""
    children = fit.least + fit.slope * np.maximum(tfr - fit.knee, 0)
    return children / np.maximum(tfr, _LOWEST_TFR)


def mortality_spreads(rates: Array, fit: Fit = MORTALITY) -> Array:
    """The same for the log of death rates [year, sex, age]."""
    lived, longer = (person_years(rates * k).sum(axis=-1).mean(axis=-1) for k in (1, np.exp(-0.01)))
    years = fit.least + fit.slope * np.maximum(fit.knee - lived, 0)
    return years * 0.01 / (longer - lived)


@dataclass(frozen=True)
class Process:
    """The last axis of each array is fertility, then mortality."""

    spreads: Array  # [year, 2]: the standard deviation of a decade's surprise, at that year's pace
    persistence: Array
    seed: int

    @classmethod
    def around(
        cls,
        system: System,
        spreads: tuple[float | None, float | None],
        persistence: tuple[float | None, float | None],
        seed: int,
    ) -> "Process":
        """What is None is as fitted."""
        fitted = fertility_spreads(system.tfr), mortality_spreads(system.measures.mortality)
        yearly = [
            f if s is None else np.full_like(f, s) for f, s in zip(fitted, spreads, strict=True)
        ]
        kept = [
            fit.persistence if given is None else given
            for fit, given in zip((FERTILITY, MORTALITY), persistence, strict=True)
        ]
        return cls(np.column_stack(yearly), np.array(kept), seed)

    @property
    def phi(self) -> Array:
        return self.persistence ** (1 / _DECADE)

    def deviations(self, noise: Array, first: int = 0) -> Array:
        """x [year, 2, draw] from zero in the year `first`, for standard normal noise."""
        in_a_decade = np.sqrt((self.phi ** (2 * np.arange(_DECADE)[:, None])).sum(axis=0))
        surprises = noise * (self.spreads[first : first + len(noise)] / in_a_decade)[..., None]
        found = np.zeros((len(noise) + 1, *noise.shape[1:]))
        for year, surprise in enumerate(surprises):
            found[year + 1] = self.phi[:, None] * found[year] + surprise
        return found

    def draw(self, numbers: range, years: int) -> Array:
        """A draw depends only on its number and the seed."""
        noise = [np.random.default_rng([self.seed, n]).standard_normal((years, 2)) for n in numbers]
        return self.deviations(np.stack(noise, axis=-1))

    def expected(self, present: Array, years: int) -> Array:
        """x [year, 2, draw] from now on, without further surprises."""
        return present * (self.phi ** np.arange(years + 1)[:, None])[..., None]

    def standard_deviations(self, first: int, years: int) -> Array:
        """[year, 2], of x around what was expected in the year `first`."""
        each_year = np.broadcast_to(np.eye(years)[:, None], (years, 2, years))
        return np.linalg.norm(self.deviations(each_year, first), axis=-1)
