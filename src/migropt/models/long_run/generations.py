"""The model of Denton and Spencer (2015): five age groups, and a step of one 20-year generation.

    n(t + 1)  = Q n(t) + quota * sum(Q n(t)) * mix
    income(t) = (1 + g)^t * labour force(t)

Q is a Leslie matrix in which all children are born to women aged 20-39. Arrays are [sex, group].
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from migropt.data.inputs import FEMALE, Array, birth_shares
from migropt.data.lifetable import person_years

YEARS = 20
FIRST_AGES = range(0, 100, YEARS)
PARTICIPATION = np.array([[0, 0.85, 0.85, 0.20, 0], [0, 0.75, 0.75, 0.10, 0]])
MOST_QUOTA = 1000.0  # per cent

_CHILDREN, _YOUNG_ADULTS, _SENIORS = 0, 1, 3


def in_groups(by_age: Array) -> Array:
    """Sums over the five groups; the last takes in all ages from 80."""
    return np.add.reduceat(by_age, FIRST_AGES, axis=-1)


def group_survival(mortality: Array) -> Array:
    """Survival into each group: from birth, and then from the group before."""
    lived = in_groups(person_years(mortality))
    return lived / np.insert(lived[:, :-1], 0, YEARS, axis=1)


@dataclass(frozen=True)
class Generations:
    population: Array
    survival: Array
    tfr: float
    sex_ratio: float
    mix: Array  # [group], summing to one; half of each group are women
    risk_kept: Array | float = 1.0  # the share of the risk of dying that is left a generation later
    productivity_growth: float = 0.0  # a fraction per generation
    senior_participation: float = 1.0  # a multiple, from the first generation on
    immigrant_productivity: float = 1.0

    def project(self, quota: float, generations: int) -> dict[str, Array]:
        """Each indicator by generation from 0, for a quota in per cent."""
        states = np.zeros((generations + 1, 2, *self.population.shape))  # natives, immigrants
        arrivals = np.zeros((generations + 1, len(self.mix)))
        states[0, 0] = self.population
        boys_and_girls = birth_shares(self.sex_ratio)
        for t in range(1, generations + 1):
            survival = 1 - (1 - self.survival) * self.risk_kept**t
            births = self.tfr * states[t - 1, :, FEMALE, _YOUNG_ADULTS].sum()
            states[t, :, :, 1:] = states[t - 1, :, :, :-1] * survival[:, 1:]
            states[t, 0, :, _CHILDREN] = births * boys_and_girls * survival[:, _CHILDREN]
            arrivals[t] = quota / 100 * states[t].sum() * self.mix
            states[t, 1] += arrivals[t] / 2
        return self._indicators(states, arrivals)

    def _indicators(self, states: Array, arrivals: Array) -> dict[str, Array]:
        participation = np.tile(PARTICIPATION, (len(states), 1, 1))
        participation[1:, :, _SENIORS] *= self.senior_participation
        labour = np.einsum("tosg,tsg->to", states, participation)
        income = labour @ [1, self.immigrant_productivity]
        income *= (1 + self.productivity_growth) ** np.arange(len(states))
        groups = states.sum(axis=(1, 2))
        people = groups.sum(axis=1)

        def index(values: Array) -> Array:
            return 100 * values / values[0]

        return {
            "immigrants_per_year": arrivals.sum(axis=1) / YEARS,
            "population": people,
            "population_index": index(people),
            "growth_per_generation_pct": np.append(np.nan, 100 * np.diff(people) / people[:-1]),
            "share_old_pct": 100 * groups[:, _SENIORS:].sum(axis=1) / people,
            "share_children_pct": 100 * groups[:, _CHILDREN] / people,
            "labour_force_share_pct": 100 * labour.sum(axis=1) / people,
            "income_index": index(income),
            "income_per_capita_index": index(income / people),
            "weighted_income_per_capita_index": index(income / (people - groups[:, _CHILDREN] / 2)),
            "share_immigrants_pct": 100 * arrivals.sum(axis=1) / people,
            "share_foreign_born_pct": 100 * states[:, 1].sum(axis=(1, 2)) / people,
            **{
                f"newcomers_{age}_{age + YEARS - 1}_pct": 100 * arrivals[:, g] / groups[:, g]
                for g, age in enumerate(FIRST_AGES)
            },
        }

    def least_quota(self, generations: int, indicator: str) -> float | None:
        """The least constant quota that keeps an index at 100 or more in every generation.

        A larger quota does not always help, so all are looked at in turn. None if none will do.
        """

        def margin(quota: float) -> float:
            return self.project(quota, generations)[indicator][1:].min() - 100

        lower = 0.0
        for quota in (0.0, *np.geomspace(0.5, MOST_QUOTA, 400)):
            if margin(quota) >= 0:
                return brentq(margin, lower, quota, xtol=1e-12) if quota else 0.0
            lower = quota
        return None
