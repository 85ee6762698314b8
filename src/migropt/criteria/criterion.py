"""What a planner maximises: section 9 of Denton and Spencer (2005), as a list of terms.

    h(T) = w1 growth(T) + w2 (a(T) - a0)+ + w3 ((m(T) - m0)+)^2
    H    = sum over a window's periods of rho^(T - 1) h(T)

`growth` is that of output per head over a decade, a the share aged 65+ and m the immigration rate.
"""

from dataclasses import dataclass, replace

import numpy as np

from migropt.criteria.aims import Aim
from migropt.data.inputs import Array
from migropt.errors import InputError
from migropt.models.indicators import INDICATORS, Formula, output_per_capita_factor
from migropt.models.periods import Periods
from migropt.models.quantities import Quantity
from migropt.models.trajectory import Period, Trajectory

DECADE = 10  # growth and discounting are stated per decade, whatever the period


@dataclass(frozen=True)
class Term:
    """One part of a period's score: `weight` times a formula.

    With `above`, only the formula's excess over that threshold counts, squared if `squared`. Such
    a term is a penalty, so its weight cannot be positive.
    """

    name: str
    formula: Formula
    weight: Quantity
    above: Quantity = None
    squared: bool = False

    def __post_init__(self) -> None:
        if self.above is None and self.squared:
            raise InputError(f"Term '{self.name}' is squared, so it needs a threshold: above=0.")
        if self.above is not None and np.any(self.weight > 0):
            raise InputError(
                f"Term '{self.name}' has a threshold, so it is a penalty. Make its weight negative."
            )

    def amount(self, value: Array) -> Array:
        """What the weight multiplies, given the formula's value."""
        if self.above is None:
            return value
        excess = value - self.above
        np.maximum(excess, 0, out=excess)
        return np.square(excess, out=excess) if self.squared else excess


@dataclass(frozen=True)
class Criterion:
    terms: tuple[Term, ...]
    discount: Quantity = 1.0  # from one decade to the next
    period: int | None = None  # if scores are for periods this long, a shorter one counts for less
    least_weight: float = 0.0  # of any period
    aim: Aim = Aim.SCORE

    def discounts(self, periods: Periods) -> Array:
        """[period, run], from the first period's start."""
        return np.atleast_1d(self.discount) ** (periods.offsets[:-1, None] / DECADE)

    def weights(self, periods: Periods) -> Array:
        """[period, run]."""
        shares = periods.lengths[:, None] / self.period if self.period else 1
        return np.maximum(self.discounts(periods), self.least_weight) * shares

    def scores(self, path: Trajectory) -> Array:
        """Each period's weighted score [period, run] along a path."""
        total = np.zeros_like(path.rate)
        for term in self.terms:
            total = total + term.weight * term.amount(term.formula(path))
        return self.weights(path.periods) * total

    def plus(self, terms: tuple[Term, ...]) -> "Criterion":
        """With more terms, and without those that weigh nothing."""
        return replace(self, terms=tuple(t for t in (*self.terms, *terms) if np.any(t.weight)))


def _immigrants(period: Period) -> Quantity:
    return period.immigrants()


def _growth_per_decade(period: Period) -> Quantity:
    return output_per_capita_factor(period) ** (DECADE / period.years) - 1


LEAST_IMMIGRATION = Criterion((Term("immigrants", _immigrants, -1.0),), aim=Aim.LEAST)
MOST_IMMIGRATION = Criterion((Term("immigrants", _immigrants, 1.0),), aim=Aim.MOST)


def composite(
    weights: tuple[Quantity, Quantity, Quantity],
    old_threshold: Quantity,
    rate_threshold: Quantity,
    discount: Quantity,
    years: int,
) -> Criterion:
    """The paper's criterion. Weights are multiples of its own, and thresholds are in per cent.

    Its weights set 10 % growth against 6 points of old share against 0.5 points of immigration.
    """
    output, old, absorb = weights
    share, rate = (INDICATORS[n].formula for n in ("share_65_plus_pct", "immigration_rate_pct"))
    terms = (
        Term("output", _growth_per_decade, output / 0.10),
        Term("old", share, -old / 6, old_threshold),
        Term("absorb", rate, -absorb / 0.5**2, rate_threshold, squared=True),
    )
    return Criterion(terms, discount, years)
