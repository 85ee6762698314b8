"""The economy: equations 9-12 of Denton and Spencer (2005).

    Q(t) = alpha(t) K(t)^beta E(t)^(1 - beta)
    K(t) = (1 - delta) K(t-1) + gamma Q(t-1)

Output is counted so that it is one per head at the start. The equations are plain arithmetic, and
serve numbers, NumPy arrays and Pyomo expressions alike.
"""

from dataclasses import dataclass

import numpy as np

from migropt.models.quantities import Quantity


@dataclass(frozen=True)
class Economy:
    """Parameters as fractions. In a batch each may be an array with a value per run."""

    tech_growth: Quantity  # yearly growth of alpha
    saving_rate: Quantity  # gamma
    depreciation: Quantity  # delta
    capital_share: Quantity  # beta
    capital_output: Quantity  # K / Q at the start

    def next_capital(
        self, capital: Quantity, output: Quantity, productivity: Quantity, employment: Quantity
    ) -> Quantity:
        """Perpetual inventory, from last year's capital and output. The others are this year's."""
        return (1 - self.depreciation) * capital + self.saving_rate * output


class OpenEconomy(Economy):
    """Capital comes and goes with the workers, so that K / Q stays at its start."""

    def next_capital(
        self, capital: Quantity, output: Quantity, productivity: Quantity, employment: Quantity
    ) -> Quantity:
        return employment * (self.capital_output * productivity) ** (1 / (1 - self.capital_share))


def produce(
    productivity: Quantity, capital: Quantity, employment: Quantity, economy: Economy
) -> Quantity:
    """Cobb-Douglas output, with a single power, which is the costly step of a batch."""
    return productivity * employment * _power(capital / employment, economy.capital_share)


def _power(base: Quantity, exponent: Quantity) -> Quantity:
    if not isinstance(base, np.ndarray) or base.size < 1000:
        return base**exponent
    logarithm = np.log(base)  # on long arrays, NumPy's own power takes half as long again
    logarithm *= exponent
    return np.exp(logarithm, out=logarithm)


def equilibrium_capital_output(labour_growth: Quantity, economy: Economy) -> Quantity:
    """The paper's steady-state K / Q, were the labour force to keep its growth (a fraction)."""
    growth = economy.tech_growth / (1 - economy.capital_share) + labour_growth
    return economy.saving_rate / (growth + economy.depreciation)
