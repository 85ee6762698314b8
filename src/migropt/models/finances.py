"""The public finances as accounting: what a person of each age pays and receives.

    primary balance / output = (a taxes - b spending) / employment

Taxes and spending per person grow with output per worker, which therefore cancels. The scales a and
b make the base year's sums the place's revenue and primary spending. There is no debt.
"""

from dataclasses import dataclass

import numpy as np

from migropt.data import profiles
from migropt.data.inputs import Array, Inputs

_TAXED = 1 / 3  # of the earnings that come or go with a job


@dataclass(frozen=True)
class Finances:
    """Amounts are per person [sex, age], in the unit of their profile."""

    taxes: Array
    spending: Array
    employed: Array  # the base year's fractions, at which `taxes` are paid
    per_job: float  # the taxes that one more person in work pays
    scales: tuple[float, float]  # a and b; NaN if the place has no figures

    @classmethod
    def of(cls, inputs: Inputs, population: Array, year: int) -> "Finances":
        taxes = inputs.amounts.get("taxes", profiles.TAXES)
        spending = inputs.amounts.get("spending", profiles.SPENDING)
        employed = inputs.participation.at(year) * (1 - inputs.unemployment.at(year))

        def total(amounts: Array) -> float:
            return float(np.vdot(amounts, population)) or np.nan

        earnings = total(taxes) * total(profiles.LABOUR_INCOME) / total(profiles.TAXES)
        revenue, outlay = inputs.budget or (np.nan, np.nan)
        scales = (
            revenue / 100 * total(employed) / total(taxes),
            outlay / 100 * total(employed) / total(spending),
        )
        return cls(taxes, spending, employed, _TAXED * earnings / total(employed), scales)

    def taxes_at(self, employed: Array) -> Array:
        """When these fractions [..., sex, age] are in work."""
        return np.maximum(self.taxes + self.per_job * (employed - self.employed), 0)

    def balance(self, taxes: Array, spending: Array) -> Array:
        """In years of output per worker."""
        return self.scales[0] * taxes - self.scales[1] * spending
