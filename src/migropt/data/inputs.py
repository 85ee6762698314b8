"""What a model needs to know about a place, as arrays by sex and single year of age."""

from dataclasses import dataclass, field, replace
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
        low, high = np.floor(position).astype(int), np.ceil(position).astype(int)
        before = self.values[low]
        weight = np.reshape(position - low, np.shape(low) + (1,) * (self.values.ndim - 1))
        if not self.geometric:
            return before + weight * (self.values[high] - before)
        with np.errstate(divide="ignore", invalid="ignore"):  # a value may be zero
            logarithms = np.log(self.values)
            between = (1 - weight) * logarithms[low] + weight * logarithms[high]
        return np.exp(between, out=np.array(before, float), where=weight > 0)

    def frozen_at(self, year: int) -> "Schedule":
        return Schedule.constant(self.at(year))


@dataclass(frozen=True)
class Source:
    """Where an input came from. A generic input is an assumption, not the place's own figure."""

    text: str
    generic: bool = False
    checksum: str = ""
    estimated: str = ""  # if it is an estimate: the years of the place's figures behind it


@dataclass(frozen=True)
class Record:
    """A place's demographic history and outlook, as a publisher gives it."""

    name: str
    population: Schedule  # persons on 1 July [sex, age]
    mortality: Schedule  # deaths per person-year [sex, age]
    fertility: Schedule  # births per woman-year [age]
    sex_ratio: Schedule  # boys born per girl
    source: Source
    iso3: str = ""


@dataclass(frozen=True)
class Migration:
    """The net migration that a record's populations imply, from each year to the next."""

    flows: Schedule  # persons [sex, age]
    span: int  # the years between the record's populations, over which a flow is a mean
    scale: float = 1.0  # by which the flows were brought to the size of another population

    @property
    def last_year(self) -> int:
        return int(self.flows.years[-1]) + 1

    def mean_of(self, year: int) -> tuple[int, int]:
        """The years of which the flow in a year is the mean."""
        first = int(self.flows.years[0])
        first += (min(year, self.last_year - 1) - first) // self.span * self.span
        return first, first + self.span

    def scaled(self, scale: float) -> "Migration":
        return Migration(replace(self.flows, values=scale * self.flows.values), self.span, scale)


@dataclass(frozen=True)
class Parameter:
    """One of the economy's figures, in the unit of its option."""

    value: float
    years: str
    raw: float  # before it was bounded


@dataclass(frozen=True)
class Inputs:
    """Everything known about one place in its base year. Shapes and units are `Record`'s."""

    name: str
    year: int
    population: Array
    mortality: Schedule
    fertility: Schedule
    sex_ratio: Schedule
    net_migration: Schedule  # per cent of the population a year
    migrants: Array  # shares [sex, age] that sum to one
    participation: Schedule  # fraction of people [sex, age]
    unemployment: Schedule  # fraction of the labour force [sex, age]
    sources: dict[str, Source]
    past: Schedule | None = None  # the UN's populations, unless this one is the user's
    migration: Migration | None = None  # the UN's, where there is one
    economy: dict[str, Parameter] = field(default_factory=dict)  # by option; the rest are generic
    amounts: dict[str, Array] = field(default_factory=dict)  # the user's taxes and spending
    budget: tuple[float, float] | None = None  # revenue and primary spending, in per cent of output
    foreign_born: Array | None = None  # fraction of people [sex, age]

    def with_constant_vital_rates(self) -> "Inputs":
        return replace(
            self,
            mortality=self.mortality.frozen_at(self.year),
            fertility=self.fertility.frozen_at(self.year),
            sex_ratio=self.sex_ratio.frozen_at(self.year),
        )
