"""The population's law of motion: equations 1-6 of Denton and Spencer (2005).

    N(x, t) = s(x, t) N(x-1, t-1) + g(x) M(t) + G(x, t)
    B(t)    = sum over x of the mean fertility and the mean number of women of cohort x in year t

G is the background: migration that goes on beside the plan. There is none unless it is asked for.

The year's immigrants arrive at the end of the step, so they bear no children in it. (The paper's
equation 2 gives them half a year.)

A state is persons [..., origin, sex, age]. There are three origins: those present at the start and
their descendants, new immigrants, and descendants of new immigrants (by the mother). Where origin
changes nothing the axis may have length one. Leading axes are independent runs.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from migropt.data.inputs import AGES, FEMALE, Array, Inputs, Record, birth_shares
from migropt.data.lifetable import survival_ratios
from migropt.errors import InputError

RESIDENTS, IMMIGRANTS, DESCENDANTS = range(3)

FLOWS = ("births", "deaths", "emigrants")  # of a step, and linear in the state before it
BACKGROUND = "background"  # the name of a step's net migration beside the plan

_MOTHERS_BEFORE, _MOTHERS_AFTER = slice(9, 60), slice(10, 61)  # one cohort, a year apart
_CHILDREN_OF = np.array([[1.0, 0, 0], [0, 0, 1], [0, 0, 1]])  # [mother's origin, child's]


@dataclass(frozen=True)
class Background:
    """Comings and goings beside the plan. Arrays are [step, sex, age].

    `fixed` persons join or leave the residents. Departures for which residents do not suffice fall
    on newcomers: the share `leaving` of them goes, and as many others come at the ages `coming`.
    """

    fixed: Array
    leaving: Array | None = None
    coming: Array | None = None
    net: Array | None = None  # [step], unless they leave the total alone

    def steps(self, span: slice) -> "Background":
        return Background(*(None if part is None else part[span] for part in vars(self).values()))  # type: ignore[arg-type]

    def replace_newcomers(self, state: Array, step: int) -> None:
        if self.leaving is not None and self.coming is not None:
            going = state[..., IMMIGRANTS:, :, :] * self.leaving[step]
            state[..., IMMIGRANTS:, :, :] -= going
            newcomers(state)[...] += (
                going.sum(axis=(-3, -2, -1))[..., None, None] * self.coming[step]
            )


@dataclass(frozen=True)
class Demography:
    """Vital rates for each yearly step, and the ages at which migrants come."""

    survival: Array  # [step, ..., sex, age + 1], as `survival_ratios` gives them
    fertility: Array  # [step, ..., cohort of mothers]
    birth_shares: Array  # [step, sex]
    patterns: Array  # [band, sex, age]; each band sums to one
    immigrant_fertility: float = 1.0  # relative to everyone else's
    emigration: float = 0.0  # yearly fraction of all but new immigrants
    immigrant_emigration: float = 0.0
    background: Background | None = None

    @classmethod
    def from_rates(
        cls, mortality: Array, fertility: Array, sex_ratio: Array, patterns: Array
    ) -> "Demography":
        """From the rates of successive years; a step takes the mean of the two that it spans."""
        return cls(
            survival=survival_ratios((mortality[:-1] + mortality[1:]) / 2),
            fertility=(fertility[:-1, ..., _MOTHERS_BEFORE] + fertility[1:, ..., _MOTHERS_AFTER])
            / 2,
            birth_shares=birth_shares((sex_ratio[:-1] + sex_ratio[1:]) / 2),
            patterns=patterns,
        )

    @classmethod
    def of(cls, place: Record | Inputs, year: int, steps: int, patterns: Array) -> "Demography":
        """A place's own rates for `steps` years from `year`."""
        years = year + np.arange(steps + 1)
        rates = (s.at(years) for s in (place.mortality, place.fertility, place.sex_ratio))
        return cls.from_rates(*rates, patterns=patterns)  # type: ignore[misc]

    @property
    def origin_matters(self) -> bool:
        if self.background and self.background.leaving is not None:
            return True
        return self.immigrant_fertility != 1 or self.emigration != self.immigrant_emigration

    @property
    def net_background(self) -> Array:
        """[step], and a last zero, so that it is as long as a measure."""
        net = self.background.net if self.background else None
        return np.append(np.zeros(len(self.survival)) if net is None else net, 0)

    def steps(self, first: int, last: int) -> "Demography":
        span = slice(first, last)
        return replace(
            self,
            survival=self.survival[span],
            fertility=self.fertility[span],
            birth_shares=self.birth_shares[span],
            background=self.background.steps(span) if self.background else None,
        )

    def scaled(self, fertility: Array, mortality: Array) -> "Demography":
        """With fertility and the hazard of death multiplied by factors [step, draw]."""
        logarithms = np.log(self.survival)[:, None] * mortality[..., None, None]
        survival = np.exp(logarithms, out=logarithms)
        return replace(
            self, survival=survival, fertility=self.fertility[:, None] * fertility[..., None]
        )

    @cached_property
    def _leaving(self) -> Array:
        """[origin, 1, 1], with one origin where all are alike."""
        leaving = np.array([self.emigration, self.immigrant_emigration, self.emigration])
        return leaving[: 3 if self.origin_matters else 1, None, None]

    @cached_property
    def _staying(self) -> Array:
        """[step, ..., origin, sex, age + 1]: `survival`, less emigration at its rates."""
        survival = self.survival[..., None, :, :]
        return survival * (1 - self._leaving) if self._leaving.any() else survival

    @cached_property
    def _births(self) -> Array:
        """[step, ..., origin, cohort] per woman at a step's start, who may die or leave in it."""
        present = (1 + self._staying[..., FEMALE, _MOTHERS_AFTER]) / 2
        relative = np.array([1, self.immigrant_fertility, 1])[: len(self._leaving), None]
        return self.fertility[..., None, :] * relative * present

    @cached_property
    def _newborn(self) -> Array:
        """[step, ..., 1, sex]: those alive at the step's end, per birth."""
        return np.einsum("t...s,t...s->t...s", self.birth_shares, self.survival[..., 0])[
            ..., None, :
        ]

    def flow_weights(self, name: str) -> Array:
        """[step, ..., origin, sex, age]: what each person adds to one of `FLOWS` in a step.

        Deaths include those of the step's newborn.
        """
        survival = self.survival[..., None, :, 1:]
        if name == "emigrants":
            return survival * self._leaving
        births = np.zeros((*self._births.shape[:-1], 2, AGES))
        births[..., FEMALE, _MOTHERS_BEFORE] = self._births
        if name == "births":
            return births
        return 1 - survival + births * (1 - self._newborn.sum(axis=-1)[..., None, None])

    def carry(self, state: Array, step: int, out: Array | None = None) -> Array:
        """The state a year later by births, deaths and emigration alone."""
        origins = state.shape[-3]
        staying = self._staying[step, ..., :origins, :, :]
        older = np.empty(state.shape) if out is None else out
        # Shifting the whole array by one cell is much faster than shifting each row of ages.
        cells = older.reshape(-1)
        cells[0], cells[1:] = 0, state.reshape(-1)[:-1]
        older *= staying[..., :-1]
        oldest = older[..., -1]
        oldest += state[..., -1] * staying[..., -1]
        births = np.vecdot(
            state[..., FEMALE, _MOTHERS_BEFORE], self._births[step, ..., :origins, :]
        )
        if origins > 1:
            births = births @ _CHILDREN_OF
        np.multiply(births[..., None], self._newborn[step], out=older[..., 0])
        return older

    def add_background(self, state: Array, step: int, populations: Any = ...) -> None:
        """Its fixed part goes to `populations`; other states are increments."""
        if self.background:
            self.background.replace_newcomers(state, step)
            residents = state[populations][..., RESIDENTS, :, :]
            residents += self.background.fixed[step]

    def advance(self, state: Array, step: int, migrants: Array) -> Array:
        """The state a year later, with `migrants` [..., band] arriving at the end of the step."""
        after = self.carry(state, step)
        if migrants.min() >= 0:
            arrivals = migrants @ self.patterns.reshape(len(self.patterns), -1)
            newcomers(after)[...] += arrivals.reshape(*migrants.shape[:-1], 2, AGES)
        elif self.background:  # it is what is left of a flow once its net part has these ages
            after[..., RESIDENTS, :, :] += migrants[..., None] * self.patterns[0]
        else:
            after -= _net_emigrants(after, self.patterns[0], -migrants[..., None, None])
        self.add_background(after, step)
        if self.background and after.min() < 0:
            _cover_overdrafts(after, self.patterns[0] if migrants.min() < 0 else None)
        return after


def _cover_overdrafts(state: Array, pattern: Array | None) -> None:
    """Where more residents were to leave than there are, others go in their place.

    First those of the same sex and age; then, under net emigration, others at the migrants' ages;
    and otherwise everyone alike. A plan never comes to this, unless births fall short of it.
    """
    totals = state.sum(axis=-3, keepdims=True)
    np.maximum(state, 0, out=state)
    there = state.sum(axis=-3, keepdims=True)
    state *= np.divide(np.maximum(totals, 0), there, np.zeros_like(there), where=there > 0)
    lacking = np.maximum(-totals, 0).sum(axis=(-2, -1), keepdims=True)
    if pattern is None:
        state *= 1 - lacking / state.sum(axis=(-3, -2, -1), keepdims=True)
    elif lacking.any():
        state -= _net_emigrants(state, pattern, lacking)


def newcomers(state: Array) -> Array:
    """The part of a state, as a view, into which immigrants arrive."""
    return state[..., min(IMMIGRANTS, state.shape[-3] - 1), :, :]


def starting_state(population: Array, origins: int = 3) -> Array:
    state = np.zeros((origins, 2, AGES))
    state[RESIDENTS] = population
    return state


def _net_emigrants(state: Array, pattern: Array, count: Array) -> Array:
    """Who leaves when net migration is negative.

    The migrant pattern is read as a risk of leaving, and scaled until `count` people go. Taking
    fixed numbers by age would sooner or later take more from a cohort than it holds.
    """
    risk = pattern / pattern.max()

    def total(people: Array) -> Array:
        return people.sum(axis=(-3, -2, -1), keepdims=True)

    highest = 20.0  # at this level two in a billion stay, at the ages most at risk
    if (total(-state * np.expm1(-highest * risk)) <= count).any():
        raise InputError(
            "Net emigration at this rate would take more people than are left at the migrants' "
            "ages. Raise --rate or --people, widen --migrant-ages or shorten the run."
        )
    leaving, level = np.zeros_like(state), 0.0
    while (np.abs(lacking := count - total(leaving)) > 1e-14 * total(state)).any():
        level = level + lacking / total((state - leaving) * risk)  # Newton's, rising to the root
        leaving = -state * np.expm1(-level * risk)
    return leaving
