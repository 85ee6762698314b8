"""What a model needs to know about a place, as arrays by sex and single year of age."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]

AGES = 101  # 0 to 99, and the open group 100+
MALE, FEMALE = 0, 1
SEXES = ("male", "female")
USUAL_SEX_RATIO = 1.05  # boys born per girl


def birth_shares(sex_ratio: ArrayLike) -> Array:
    """The shares [..., sex] of births, from boys born per girl."""
    boys = np.asarray(sex_ratio, float)[..., None]
    return np.concatenate([boys, np.ones_like(boys)], axis=-1) / (1 + boys)


@dataclass(frozen=True)
class Schedule:
    """Values known in some years: interpolated between them, and constant outside them."""

    years: Array  # [known], ascending
    values: Array  # [known, ...]
    geometric: bool = False  # interpolate logarithms, as suits death rates

    @classmethod
    def constant(cls, value: ArrayLike) -> "Schedule":
        return cls(np.zeros(1), np.asarray(value, dtype=float)[None])

    def at(self, years: ArrayLike) -> Array:
        position = np.interp(np.asarray(years, float), self.years, np.arange(len(self.years)))
        low = np.floor(position).astype(int)
        before, after = self.values[low], self.values[np.ceil(position).astype(int)]
        weight = np.reshape(position - low, np.shape(low) + (1,) * (self.values.ndim - 1))
        if self.geometric:
            return before ** (1 - weight) * after**weight
        return before + weight * (after - before)

    def frozen_at(self, year: int) -> "Schedule":
        return Schedule.constant(self.at(year))


@dataclass(frozen=True)
class Source:
    """Where an input came from. A generic input is an assumption, not the place's own figure."""

    text: str
    generic: bool = False
    checksum: str = ""


@dataclass(frozen=True)
class Record:
    """A place's demographic history and outlook, as a publisher gives it."""

    name: str
    population: Schedule  # persons on 1 July [sex, age]
    mortality: Schedule  # deaths per person-year [sex, age]
    fertility: Schedule  # births per woman-year [age]
    sex_ratio: Schedule  # boys born per girl
    net_migration: Schedule  # per cent of the population a year
    source: Source


@dataclass(frozen=True)
class Inputs:
    """Everything known about one place in its base year. Shapes and units are `Record`'s."""

    name: str
    year: int
    population: Array
    mortality: Schedule
    fertility: Schedule
    sex_ratio: Schedule
    net_migration: Schedule
    migrants: Array  # shares [sex, age] that sum to one
    participation: Schedule  # fraction of people [sex, age]
    unemployment: Schedule  # fraction of the labour force [sex, age]
    sources: dict[str, Source]

    def with_constant_vital_rates(self) -> "Inputs":
        return replace(
            self,
            mortality=self.mortality.frozen_at(self.year),
            fertility=self.fertility.frozen_at(self.year),
            sex_ratio=self.sex_ratio.frozen_at(self.year),
        )
