"""The condensed model as linear algebra in the numbers of immigrants, free in each year and band.

A formula that is run on a `LinearPeriod` returns a `Linear`, or raises `NotLinear`. A head count, a
ratio of two, or a power of such a ratio is on one side of a level exactly where a linear form is
not negative.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from migropt.data.inputs import Array
from migropt.errors import MigroptError
from migropt.models.quantities import Quantity
from migropt.models.window import Window


class NotLinear(MigroptError):
    """A formula is not linear in the numbers of immigrants."""


@dataclass(frozen=True, eq=False)
class Linear:
    """factor * (top / bottom) ** power + shift. Forms are [period, 1 and then each source]."""

    top: Array
    bottom: Array | None = None
    power: float = 1.0
    factor: float = 1.0
    shift: float = 0.0

    __array_ufunc__ = None  # so that NumPy's numbers leave the arithmetic to this class

    def _fraction(self) -> tuple[Array, Array]:
        """As a single top and bottom."""
        if self.power != 1:
            raise NotLinear
        bottom = _one(self.top) if self.bottom is None else self.bottom
        return self.factor * self.top + self.shift * bottom, bottom

    def __add__(self, other: Any) -> "Linear":
        if not isinstance(other, Linear):
            return replace(self, shift=self.shift + other)
        (top, bottom), (its_top, its_bottom) = self._fraction(), other._fraction()
        if not np.array_equal(bottom, its_bottom):
            raise NotLinear
        return Linear(top + its_top, self.bottom)

    def __mul__(self, other: Any) -> "Linear":
        if isinstance(other, Linear) or not other:
            raise NotLinear
        return replace(self, factor=self.factor * other, shift=self.shift * other)

    def __truediv__(self, other: Any) -> "Linear":
        if not isinstance(other, Linear):
            return self * (1 / other)
        bottom = other._fraction()[0]
        if self.bottom is not None or other.bottom is not None or not _is_positive(bottom):
            raise NotLinear
        return Linear(self._fraction()[0], bottom)

    def __pow__(self, power: Any) -> "Linear":
        top = self._fraction()[0]
        if isinstance(power, Linear) or power <= 0 or not _is_positive(top):
            raise NotLinear
        return Linear(top, self.bottom, power)

    def __neg__(self) -> "Linear":
        return self * -1

    def __sub__(self, other: Any) -> "Linear":
        return self + -other

    def __rsub__(self, other: Any) -> "Linear":
        return -self + other

    def __rtruediv__(self, other: Any) -> "Linear":
        return Linear(other * _one(self.top)) / self

    __radd__, __rmul__ = __add__, __mul__

    def surplus(self, levels: Array, sense: int) -> Array:
        """Forms that are not negative where sense * this >= sense * levels [period]."""
        ratios = (levels - self.shift) / self.factor
        if self.power != 1:
            ratios = np.maximum(ratios, 0) ** (1 / self.power)
        bottom = _one(self.top) if self.bottom is None else self.bottom
        return sense * np.sign(self.factor) * (self.top - ratios[:, None] * bottom)


def _one(like: Array) -> Array:
    one = np.zeros_like(like)
    one[:, 0] = 1
    return one


def _is_positive(forms: Array) -> bool:
    return bool((forms[:, 0] > 0).all() and forms.min() > -1e-12)


@dataclass(frozen=True)
class LinearPeriod:
    """Spans of `years` years in a window of one run, as a `Period`. They begin in `firsts`."""

    window: Window
    firsts: Array
    years: int

    @property
    def rate(self) -> Linear:
        if self.years > 1:  # a mean of ratios
            raise NotLinear
        return 100 * self.immigrants() / self.begin("population")

    @property
    def previous_rate(self) -> Linear:
        raise NotLinear

    @property
    def earlier_immigrants(self) -> Linear:
        return self._arrivals(0 * self.firsts, self.firsts) + float(
            np.sum(self.window.start.immigrants)
        )

    def end(self, name: str) -> Linear:
        return Linear(self._forms(name)[self.firsts + self.years])

    def begin(self, name: str) -> Linear:
        return Linear(self._forms(name)[self.firsts])

    def base(self, name: str) -> Quantity:
        return self.window.start.base(name)

    def during(self, name: str) -> Linear:
        return Linear(self._forms(name)[self.firsts[:, None] + np.arange(self.years)].sum(axis=1))

    def immigrants(self, band: int | None = None) -> Linear:
        return self._arrivals(self.firsts, self.firsts + self.years, band)

    def _forms(self, name: str) -> Array:
        if name in ("capital", "output"):
            raise NotLinear
        return np.hstack([self.window.free(name), self.window.response(name)])

    def _arrivals(self, firsts: Array, lasts: Array, band: int | None = None) -> Linear:
        window = self.window
        year, its_band = np.divmod(np.arange(window.periods.years * window.bands), window.bands)
        counted = (firsts[:, None] <= year) & (year < lasts[:, None])
        if band is not None:
            counted &= its_band == band
        return Linear(np.hstack([np.zeros((len(firsts), 1)), counted]))
