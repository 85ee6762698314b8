"""Measures: head counts that are weighted sums over a population's groups, sexes and ages.

Being linear in the population, each is also linear in the numbers of immigrants, which is what
lets the model be condensed. Besides the named ones, "aged 20-34" and "aged 80+" count any ages.
"""

import re
from dataclasses import dataclass, field

import numpy as np

from migropt.data.inputs import AGES, FEMALE, MALE, Array
from migropt.data.lifetable import life_expectancy
from migropt.errors import InputError, did_you_mean
from migropt.models.finances import Finances
from migropt.models.groups import Groups

_RETIREMENT_FROM = 50  # a later retirement moves the working pattern from this age on

WORKING_AGES = ((15, 64),)

_AGE_RANGES = {"population": (0, 100), "young": (0, 19), "old": (65, 100)}
_OF_GROUPS = ("residents", "new_immigrants", "descendants", "foreign_born")
_OTHERS = (
    "working_age",
    "past_working_age",
    "employed",
    "pensions",
    "taxes",
    "spending",
    "primary_balance",
    "labour_force",
    "full_labour_force",
    "employment",
    "inactive_old",
    "prospective_old",
    "prospective_adults",
)


def age_mask(first: int, last: int) -> Array:
    """One at the ages from `first` to `last`, both included, and zero elsewhere."""
    ages = np.arange(AGES)
    return ((ages >= first) & (ages <= last)).astype(float)


def age_measure(first: int, last: int) -> str:
    return f"aged {first}-{last}"


def retire_later(rates: Array, shifts: Array) -> Array:
    """Rates [year, sex, age] with the pattern from age 50 moved later by each year's shift."""
    source = np.maximum(np.arange(_RETIREMENT_FROM, AGES) - shifts[:, None, None], _RETIREMENT_FROM)
    low = np.floor(source).astype(int)
    before, after = (np.take_along_axis(rates, i, -1) for i in (low, np.ceil(source).astype(int)))
    moved = before + (source - low) * (after - before)
    return np.concatenate([rates[..., :_RETIREMENT_FROM], moved], axis=-1)


def close_gap(rates: Array, shares: Array) -> Array:
    """Rates [year, sex, age] with each year's share of women's gap to men's closed."""
    caught_up = rates.copy()
    caught_up[:, FEMALE] += shares[:, None] * np.maximum(rates[:, MALE] - rates[:, FEMALE], 0)
    return caught_up


@dataclass(frozen=True)
class Measures:
    """The weights of every measure, for each year of a run. Arrays are [year, sex, age]."""

    participation: Array
    unemployment: Array
    mortality: Array
    groups: Groups = field(default_factory=Groups.usual)
    remaining_life: float = 15.0  # the prospectively old can expect fewer years than this
    working_ages: tuple[tuple[int, int], ...] = WORKING_AGES  # of everyone, or of men and of women
    benefit_ratio: float = 0.5  # a pension over the mean wage
    finances: Finances | None = None
    retiring_later: Array | None = None  # [year]: by how many years
    knows_foreign_born: bool = True  # if not, they count as NaN
    _known: dict[str, Array] = field(default_factory=dict, repr=False)

    def weights(self, name: str) -> Array:
        """[year, group, sex, age], with one group where all weigh the same."""
        weights = self._kept(name)
        groups = weights.shape[1] if weights.ndim == 4 else 1
        years, sexes, ages = self.mortality.shape
        return np.broadcast_to(weights[..., :ages], (years, groups, sexes, ages))

    def _kept(self, name: str) -> Array:
        if name not in self._known:
            self._known[name] = self._weights(name)
        return self._known[name]

    def _weights(self, name: str) -> Array:
        if name in _AGE_RANGES:
            return age_mask(*_AGE_RANGES[name])
        if ages := re.fullmatch(r"aged (\d+)(?:-(\d+)|\+)", name):
            return age_mask(int(ages[1]), int(ages[2] or AGES))
        if name == "foreign_born" and not self.knows_foreign_born:
            return np.full(AGES, np.nan)
        if name in _OF_GROUPS:
            return self.groups.counted_in(name)[None, :, None, None]
        if name == "working_age":
            return np.array([age_mask(*ages) for ages in self.working_ages])
        if name == "past_working_age":
            return np.array([age_mask(last + 1, AGES) for _, last in self.working_ages])
        if name in ("taxes", "spending", "primary_balance") and self.finances:
            return self._of_the_finances(name, self.finances)
        if name == "labour_force":
            return np.minimum(self._by_group(self.participation, "participation"), 1)
        if name == "full_labour_force":  # as it would be if all aged 25-64 were active
            return np.maximum(self._kept("labour_force"), age_mask(25, 64))
        if name == "employment":  # in units of a resident's productivity
            productive = self._by_group(1 - self.unemployment, "productivity")
            return self._kept("labour_force") * productive
        if name == "employed":
            return self._kept("labour_force") * (1 - self.unemployment[:, None])
        if name == "inactive_old":
            return (1 - self._kept("labour_force")) * self._kept("past_working_age")
        if name == "pensions":  # in mean wages
            return self.benefit_ratio * self._kept("inactive_old")
        if name == "prospective_old":
            return self._share_frail()[:, None]
        if name == "prospective_adults":
            return (1 - self._kept("prospective_old")) * age_mask(15, 100)
        known = [*_AGE_RANGES, *_OF_GROUPS, *_OTHERS, "capital", "output"]
        raise InputError(
            f"Unknown measure '{name}'.{did_you_mean(name, known)} "
            f"Use one of {', '.join(known)}, or ages as in 'aged 80+'."
        )

    def _of_the_finances(self, name: str, finances: Finances) -> Array:
        if name == "taxes":
            in_work = self.participation * (1 - self.unemployment)
            return finances.taxes_at(in_work)[:, None] * self._earnings_over_a_residents()
        if name == "primary_balance":
            return finances.balance(self._kept("taxes"), self._kept("spending"))
        if self.retiring_later is None:
            return finances.spending
        yearly = np.broadcast_to(finances.spending, self.mortality.shape)
        return retire_later(yearly, self.retiring_later)[:, None]

    def _earnings_over_a_residents(self) -> Array:
        """[year, group, sex, age]. Fewer jobs count the same as lower pay."""
        most_jobs = 1 / np.maximum(self.participation[:, None], 1e-9)  # at which all would work
        jobs = np.minimum(self.groups.column("participation")[:, None, None], most_jobs)
        return jobs * self.groups.column("productivity")[:, None, None]

    def _by_group(self, rates: Array, multiple: str) -> Array:
        return rates[:, None] * self.groups.column(multiple)[:, None, None]

    def _share_frail(self) -> Array:
        """The part of each year of age that lies past the age with so many years left to live."""
        left = life_expectancy(self.mortality)
        # Count only the last crossing: where many infants die, e(x) also starts low.
        left = np.maximum.accumulate(left[..., ::-1], axis=-1)[..., ::-1]
        fall = np.maximum(-np.diff(left, append=0), 1e-12)
        return np.clip(1 - (left - self.remaining_life) / fall, 0, 1)
