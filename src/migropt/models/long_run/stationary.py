"""Closed forms for the long run at constant vital rates, after Ryder (1997) and Mitra.

    R0 = sum of L(x) m(x)                    net reproduction rate; m counts daughters
    P(x) = L(x) sum over y <= x of M(y)/L(y)   immigrants alive, if M(y) arrive each year
    B  = births to P / (1 - R0)              ultimate births, if R0 < 1

L is the life table's person-years. Arrays are [sex, age]. As in the projection, migrants arrive at
the end of the year and bear no children in it, unless an `Inflow` is `continuous`.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.optimize import brentq

from migropt.data.inputs import AGES, FEMALE, Array, birth_shares
from migropt.data.lifetable import person_years, survival_ratios
from migropt.models.measures import age_mask

AGE = np.arange(AGES)
MID_AGE = AGE + 0.5


@dataclass(frozen=True)
class Stable:
    """What constant vital rates make of a closed population."""

    survival: Array  # [sex, age + 1], as `survival_ratios` gives them
    fertility: Array  # births of both sexes per woman-year [age]
    birth_shares: Array  # [sex]

    @classmethod
    def of(cls, mortality: Array, fertility: Array, sex_ratio: float) -> "Stable":
        return cls(survival_ratios(mortality), fertility, birth_shares(sex_ratio))

    @cached_property
    def entering(self) -> Array:
        """The share of a birth cohort that is counted at each age for the first time."""
        return np.cumprod(self.survival[:, :-1], axis=1)

    def accumulate(self, cohorts: Array) -> Array:
        """People by age, where each age holds what is left of so many births."""
        people = cohorts * self.entering
        people[:, -1] /= 1 - self.survival[:, -1]  # the open group gathers many cohorts
        return people

    @property
    def per_birth(self) -> Array:
        """The stationary population of one birth a year."""
        return self.accumulate(self.birth_shares[:, None])

    @property
    def maternity(self) -> Array:
        return self.per_birth[FEMALE] * self.fertility

    @property
    def net_reproduction(self) -> float:
        return float(self.maternity.sum())

    @property
    def mean_age_of_mothers(self) -> float:
        return float(self.maternity @ MID_AGE) / self.net_reproduction

    @cached_property
    def growth(self) -> float:
        """The intrinsic rate r: the real root of Lotka's equation."""
        return brentq(lambda r: self.maternity @ np.exp(-r * MID_AGE) - 1, -0.5, 0.5, xtol=1e-14)

    @property
    def stable_ages(self) -> Array:
        """The shape that a closed population takes, for one birth in the latest year."""
        return self.slowed(self.growth).per_birth

    def at_replacement(self) -> "Stable":
        return replace(self, fertility=self.fertility / self.net_reproduction)

    def slowed(self, rate: float) -> "Stable":
        """With cohorts shrinking by a further yearly rate; the newborn have had half a year."""
        years = np.where(np.arange(AGES + 1) == 0, 0.5, 1)
        return replace(self, survival=self.survival * np.exp(-rate * years))

    def with_migration_rates(self, rates: Array) -> "Stable":
        """Ryder's fixed-rate model: cohorts grow by their ages' net migration, as by survival."""
        return replace(self, survival=self.survival * (1 + np.pad(rates, ((0, 0), (0, 1)))))

    def ultimate_closed(self, population: Array) -> Array:
        """Where a population settles if R0 is one: its daughters to come, over the mothers' age."""
        ahead = np.cumsum(self.maternity[::-1])[::-1] - self.maternity / 2
        births = (population[FEMALE] / self.per_birth[FEMALE]) @ ahead / self.mean_age_of_mothers
        return births * self.per_birth


@dataclass(frozen=True)
class Inflow:
    """Ryder's fixed-amount model: the same immigrants each year. It needs R0 below one."""

    stable: Stable
    arrivals: Array
    relative_fertility: float = 1.0
    continuous: bool = False  # migrants arrive all through the year, as in the papers' integrals

    @cached_property
    def immigrants(self) -> Array:
        return self.stable.accumulate(np.cumsum(self.arrivals / self.stable.entering, axis=1))

    @property
    def births_to_immigrants(self) -> float:
        women = self.immigrants[FEMALE] - (0 if self.continuous else self.arrivals[FEMALE] / 2)
        return self.relative_fertility * float(women @ self.stable.fertility)

    @property
    def births(self) -> float:
        return self.births_to_immigrants / (1 - self.stable.net_reproduction)

    @property
    def natives(self) -> Array:
        return self.births * self.stable.per_birth

    @property
    def population(self) -> Array:
        return self.immigrants + self.natives

    @property
    def remaining_life(self) -> Array:
        """A migrant's years in the country [sex]."""
        counted = _per(self.immigrants.sum(axis=1), self.arrivals.sum(axis=1))
        return (
            counted if self.continuous else counted - 0.5
        )  # a count on arrival stands for half a year

    @property
    def reproductive_value(self) -> float:
        """The daughters that a female migrant bears after arriving."""
        daughters = self.births_to_immigrants * self.stable.birth_shares[FEMALE]
        return float(_per(np.array(daughters), self.arrivals[FEMALE].sum()))

    def scaled_to(self, size: float) -> "Inflow":
        return replace(self, arrivals=self.arrivals * size / self.population.sum())

    def generation_shares(self, count: int) -> Array:
        """The population's shares of so many generations; immigrants are the first."""
        net, foreign = self.stable.net_reproduction, self.immigrants.sum() / self.population.sum()
        return np.append(foreign, (1 - foreign) * (1 - net) * net ** np.arange(count - 1))


def _per(top: Array, bottom: Array) -> Array:
    return np.divide(top, bottom, out=np.full_like(top, np.nan), where=bottom > 0)


def years_to_settle(growth: float, gap: float = 0.05) -> float:
    """Mitra: the time in which the distance from the end state shrinks to `gap` of itself."""
    return float(np.log(gap) / growth)


def generations_to_settle(net_reproduction: float, gap: float = 0.05) -> float:
    """Mitra: the generation up to which births make up all but `gap` of their limit."""
    return float(1 + np.log(gap) / np.log(net_reproduction))


def uniform_ages(first: float, last: float) -> Array:
    """Shares by age at the year's end, of migrants who arrive all year at evenly spread ages."""

    def below(exact: float) -> Array:  # arrivals at one exact age end the year in two ages
        beyond = np.clip(exact - AGE, -1, 1)
        return 0.5 + beyond - beyond * np.abs(beyond) / 2

    shares = below(last) - below(first)
    return shares / shares.sum()


def mitra_case(mortality: Array, first: int, last: int, decline: float | None) -> Array:
    """Mitra's special arrivals: k l(x) exp(-decline x), or with None the same at each age."""
    shape = np.tile(age_mask(first, last), (2, 1))
    if decline is not None:
        shape *= np.exp(-decline * AGE) * person_years(mortality)
    return shape / shape.sum()


def mean_age(by_age: Array) -> float:
    return float((by_age * MID_AGE).sum() / by_age.sum())


def age_indices(by_age: Array, arrivals: Array | None = None) -> dict[str, float]:
    """Ryder's three indices of an age structure [..., age]. Entries count the year's `arrivals`."""
    young, early, late, seniors, very_old = np.add.reduceat(
        by_age.reshape(-1, AGES).sum(axis=0), range(0, 100, 20)
    )
    working, old = early + late, seniors + very_old
    entering = 0.0 if arrivals is None else arrivals[..., 20:60].sum()
    return {
        "dependency_ratio": (3 * young + 5 * old) / (4 * working),
        "seniors_very_old_pct": 100 * very_old / old,
        "labour_force_birth_rate": 1000 * ((young + early) / 40 + entering) / working,
    }


def frailty_pct(stable: Stable, by_age: Array) -> float:
    """Ryder's measure by remaining life: the share of those aged 60+ who die within five years."""
    older = by_age * (AGE >= 60)
    ages = np.minimum(AGE[:, None] + np.arange(1, 6), AGES)
    return float(100 * (1 - (older * stable.survival[:, ages].prod(axis=-1)).sum() / older.sum()))
