"""The population's law of motion: equations 1-6 of Denton and Spencer (2005).

    N(t) = A(t) N(t-1) + g M(t) + G(t)

The Leslie matrix A(t) ages everyone by a year, less deaths and emigration, and adds the births:
each cohort's mean fertility times its mean number of women in the year. M(t) immigrants arrive with
the ages g. G is the background: migration beside the plan, of which there is none unless it is
asked for.

The year's immigrants arrive at the end of the step, so they bear no children in it. (The paper's
equation 2 gives them half a year.)

A state is persons [..., group, sex, age]. Leading axes are independent runs.
"""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from migropt.data.inputs import FEMALE, Array, Inputs, Record, birth_shares
from migropt.data.lifetable import survival_ratios
from migropt.errors import InputError
from migropt.models.groups import FOREIGN_BORN, IMMIGRANTS, NATIVES, NEWCOMERS, RESIDENTS, Groups

FLOWS = ("births", "deaths", "emigrants")  # of a step, and linear in the state before it
BACKGROUND = "background"  # the name of a step's net migration beside the plan

MOTHERS = slice(9, 60)  # the ages, at the start of a step, of women who may give birth in it


@dataclass(frozen=True)
class Background:
    """Comings and goings beside the plan. Arrays are [step, sex, age].

    `fixed` persons join or leave the residents. In a step of net `immigration` they are
    foreign-born, as far as those of their age suffice. In other steps arrivals may be natives who
    return, so they fall on all of an age alike.

    Departures for which residents do not suffice fall on newcomers: the share `leaving` of them
    goes, and as many others come at the ages `coming`.
    """

    fixed: Array
    immigration: Array  # [step]: whether the UN has more people coming than going
    leaving: Array | None = None
    coming: Array | None = None
    net: Array | None = None  # [step], unless they leave the total alone

    def steps(self, span: slice) -> "Background":
        return Background(*(None if part is None else part[span] for part in vars(self).values()))  # type: ignore[arg-type]

    def add_fixed(self, state: Array, step: int) -> None:
        add = _add_to_foreign_born if self.immigration[step] else _add_to_residents
        add(state, self.fixed[step])

    def replace_newcomers(self, state: Array, step: int) -> None:
        if self.leaving is not None and self.coming is not None:
            going = state[..., NEWCOMERS, :, :] * self.leaving[step]
            state[..., NEWCOMERS, :, :] -= going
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
    groups: Groups = field(default_factory=Groups.usual)
    background: Background | None = None
    emigration: Array | None = None  # [step, group], if it changes; in place of the groups' own
    mothers: slice = field(default_factory=lambda: MOTHERS)

    @classmethod
    def from_rates(
        cls, mortality: Array, fertility: Array, sex_ratio: Array, patterns: Array
    ) -> "Demography":
        """From the rates of successive years; a step takes the mean of the two that it spans."""
        return cls(
            survival=survival_ratios((mortality[:-1] + mortality[1:]) / 2),
            fertility=cohort_fertility(fertility),
            birth_shares=birth_shares((sex_ratio[:-1] + sex_ratio[1:]) / 2),
            patterns=patterns,
        )

    @classmethod
    def of(cls, place: Record | Inputs, year: int, steps: int, patterns: Array) -> "Demography":
        """A place's own rates for `steps` years from `year`."""
        years = year + np.arange(steps + 1)
        rates = (s.at(years) for s in (place.mortality, place.fertility, place.sex_ratio))
        return cls.from_rates(*rates, patterns=patterns)  # type: ignore[misc]

    @cached_property
    def rows(self) -> int:
        """How many groups a state needs: one, if they all have the same demography."""
        alike = len(self.groups.column("fertility")) == 1 and self._leaving.shape[-3] == 1
        alike &= not self.background or self.background.leaving is None
        return 1 if alike else len(self.groups)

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
            emigration=None if self.emigration is None else self.emigration[span],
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
        """[group, 1, 1], with one group where all are alike; by step, if it changes."""
        if self.emigration is not None:
            return self.emigration[..., None, None]
        return self.groups.column("emigration")[:, None, None]

    @cached_property
    def _staying(self) -> Array:
        """[step, ..., group, sex, age + 1]: `survival`, less emigration at its rates."""
        survival = self.survival[..., None, :, :]
        return survival * (1 - self._leaving) if self._leaving.any() else survival

    @cached_property
    def _ageing(self) -> Array:
        """[step, ..., group, cell]: who stays, into each cell after the first of [sex, age]."""
        into = self._staying[..., :-1]
        return into.reshape(*into.shape[:-2], -1)[..., 1:]

    @cached_property
    def _births(self) -> Array:
        """[step, ..., group, cohort] per woman at a step's start, who may die or leave in it."""
        present = (1 + self._staying[..., FEMALE, 1:][..., self.mothers]) / 2
        return self.fertility[..., None, :] * self.groups.column("fertility")[:, None] * present

    @cached_property
    def _newborn(self) -> Array:
        """[step, ..., 1, sex]: those alive at the step's end, per birth."""
        return np.einsum("t...s,t...s->t...s", self.birth_shares, self.survival[..., 0])[
            ..., None, :
        ]

    def flow_weights(self, name: str) -> Array:
        """[step, ..., group, sex, age]: what each person adds to one of `FLOWS` in a step.

        Deaths include those of the step's newborn.
        """
        survival = self.survival[..., None, :, 1:]
        if name == "emigrants":
            return survival * self._leaving
        births = np.zeros((*self._births.shape[:-1], *survival.shape[-2:]))
        births[..., FEMALE, self.mothers] = self._births
        if name == "births":
            return births
        return 1 - survival + births * (1 - self._newborn.sum(axis=-1)[..., None, None])

    def carry(self, state: Array, step: int, out: Array | None = None) -> Array:
        """The state a year later by births, deaths and emigration alone.

        A state of one group has the residents' rates.
        """
        older = np.empty(state.shape) if out is None else out
        # With the sexes in one row, ageing is a single pass. Each sex's age 0 is then set below.
        rows, groups = (*state.shape[:-2], -1), state.shape[-3]
        ageing = self._ageing[step, ..., :groups, :]
        np.multiply(state.reshape(rows)[..., :-1], ageing, out=older.reshape(rows)[..., 1:])
        oldest = older[..., -1]
        oldest += state[..., -1] * self._staying[step, ..., :groups, :, -1]
        births = np.vecdot(state[..., FEMALE, self.mothers], self._births[step, ..., :groups, :])
        if groups > 1:
            births = births @ self.groups.children
        np.multiply(births[..., None], self._newborn[step], out=older[..., 0])
        for origin, destination, fraction in self.groups.moves if groups > 1 else ():
            older[..., destination, :, :] += fraction * older[..., origin, :, :]
            older[..., origin, :, :] *= 1 - fraction
        return older

    def leslie(self, step: int, groups: int) -> Array:
        """A(t), between flattened states: the step itself, applied to one person of each kind."""
        shape = (groups, *self.patterns.shape[1:])
        each = self.carry(np.eye(math.prod(shape)).reshape(-1, *shape), step)
        self.add_background(each, step, slice(0))
        return each.reshape(len(each), -1).T

    def arriving(self, groups: int) -> Array:
        """g: one immigrant of each band, as states [band, group, sex, age]."""
        states = np.zeros((len(self.patterns), groups, *self.patterns.shape[1:]))
        newcomers(states)[...] = self.patterns
        return states

    def arrived(self, step: int, groups: int) -> Array:
        """g(t): the same at the end of a step, whose background may have replaced some of them."""
        states = self.arriving(groups)
        self.add_background(states, step, slice(0))
        return states

    def fixed_background(self, step: int, before: Array) -> Array:
        """G(t), as a state. How it falls on the residents `before` is the same under every plan."""
        both = np.stack([self.carry(before, step)] * 2)
        self.add_background(both, step, slice(1))
        return both[0] - both[1]

    def add_background(self, state: Array, step: int, populations: Any = ...) -> None:
        """Its fixed part goes to `populations`; other states are increments."""
        if self.background:
            self.background.replace_newcomers(state, step)
            self.background.add_fixed(state[populations], step)

    def advance(self, state: Array, step: int, migrants: Array) -> Array:
        """The state a year later, with `migrants` [..., band] arriving at the end of the step."""
        after = self.carry(state, step)
        if migrants.min() >= 0:
            arrivals = migrants @ self.patterns.reshape(len(self.patterns), -1)
            newcomers(after)[...] += arrivals.reshape(*migrants.shape[:-1], 2, -1)
        elif self.background:  # it is what is left of a flow once its net part has these ages
            _add_to_residents(after, migrants[..., None] * self.patterns[0])
        else:
            after -= _net_emigrants(after, self.patterns[0], -migrants[..., None, None])
        self.add_background(after, step)
        if self.background and after.min() < 0:
            _cover_overdrafts(after, self.patterns[0] if migrants.min() < 0 else None)
        return after


def cohort_fertility(rates: Array) -> Array:
    """From rates [year, ..., age] to each step's [step, ..., cohort], which spans two ages."""
    return (rates[:-1, ..., MOTHERS] + rates[1:, ..., 1:][..., MOTHERS]) / 2


def _add_to_residents(state: Array, change: Array) -> None:
    """To all of a sex and age alike."""
    natives = state[..., NATIVES, :, :]
    if state.shape[-3] > 1:
        everyone, foreign = state[..., RESIDENTS, :, :].sum(axis=-3), state[..., FOREIGN_BORN, :, :]
        theirs = (foreign / np.where(everyone == 0, np.inf, everyone)).clip(0, 1) * change
        foreign += theirs
        natives -= theirs
    natives += change


def _add_to_foreign_born(state: Array, change: Array) -> None:
    """Natives leave only where more are to go than there are foreign-born of that sex and age."""
    theirs: Any = 0.0
    if state.shape[-3] > 1:
        theirs = np.maximum(change, -state[..., FOREIGN_BORN, :, :].clip(min=0))
        state[..., FOREIGN_BORN, :, :] += theirs
    state[..., NATIVES, :, :] += change - theirs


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


def starting_state(population: Array, groups: int, foreign_born: Array | None = None) -> Array:
    """`foreign_born` are fractions of the population."""
    state = np.zeros((groups, *population.shape))
    state[NATIVES] = population
    if foreign_born is not None:
        state[FOREIGN_BORN] = population * foreign_born
        state[NATIVES] -= state[FOREIGN_BORN]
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
