"""Targets in words: what follows "would need so many immigrants to"."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from migropt.control.problem import Problem
from migropt.criteria.catalogue import AT_LEAST, AT_MOST, words_for
from migropt.criteria.conditions import Condition
from migropt.criteria.targets import Target
from migropt.experiments.answers.names import Place, starting_level
from migropt.models.trajectory import Trajectory
from migropt.scenarios.request import Request
from migropt.tolerances import CONFIRMED
from migropt.units import exactly, listing, quantity

# In shares of a level:
_NEAR = 0.02  # a figure that ends every period this near stays at "about" the level
_SLIGHT, _DEEP = (
    1e-3,
    0.05,
)  # a dip between periods' ends that is worth naming, and one past "about"


def figure(value: float, column: str, unit: str, year: int, exact: bool = False) -> str:
    """A value of an indicator. An index is a per cent of its start."""
    if column.endswith("_index"):
        return f"{exactly(value, '%') if exact else quantity(value, '%')} of {starting_level(year)}"
    text = exactly(value, unit) if exact else quantity(value, unit)
    return f"{text} of output" if column == "primary_balance_pct" else text


def _or_more(sense: int) -> str:
    return "or more" if sense == AT_LEAST else "or less"


def _above(sense: int) -> str:
    return "above" if sense == AT_LEAST else "below"


def _is_mean(unit: str, column: str) -> bool:
    return unit == "% a year" or "per_year" in column


def _verb(word: str, gerund: bool) -> str:
    return f"{word.removesuffix('e')}ing" if gerund else word


@dataclass(frozen=True)
class Held:
    """One target, and what a plan's path makes of it."""

    asked: Target
    condition: Condition
    path: Trajectory
    year: int  # of the start

    @classmethod
    def all_of(cls, request: Request, problem: Problem, path: Trajectory) -> list["Held"]:
        pairs = zip(request.targets, problem.targets, strict=True)
        return [cls(asked, condition, path, problem.system.year) for asked, condition in pairs]

    @cached_property
    def years(self) -> list[int]:
        """In which it applies."""
        c, periods = self.condition, self.path.periods
        return (self.year + c.steps(periods).ends[c.applies(periods)]).tolist()

    @cached_property
    def met_from(self) -> int | None:
        """The first year in which all of its level is asked for."""
        c, periods = self.condition, self.path.periods
        whole = c.progress(periods)[c.applies(periods)] == 1
        return self.years[int(whole.argmax())] if whole.any() else None

    @property
    def is_mean(self) -> bool:
        return _is_mean(self.condition.unit, self.condition.column)

    @property
    def is_todays(self) -> bool:
        return self.asked.level is None and self.asked.multiple == 1

    @property
    def is_kept(self) -> bool:
        """Whether it holds from the start on, so that there is nothing to reach."""
        c = self.condition
        at_once = bool(c.applies(self.path.periods)[0])
        met_today = c.sense * (c.start - c.level) >= -CONFIRMED * c.scale
        return at_once and bool(met_today or (self.is_mean and not c.phase_in))

    @cached_property
    def is_near(self) -> bool:
        gaps = replace(self.condition, phase_in=0, margin=None).gaps(self.path)[0, :, 0]
        ends = self.year + self.condition.steps(self.path.periods).ends
        return bool(np.abs(gaps[ends >= (self.met_from or 0)]).max() <= _NEAR)

    @cached_property
    def dip(self) -> tuple[float, float, int]:
        """Its worst single year once the level is reached: the gap, the value and the year."""
        if self.is_mean or self.met_from is None:
            return 0.0, 0.0, 0
        first = 0 if self.is_kept else self.met_from - self.year
        yearly = replace(self.condition, every_year=True, phase_in=0, margin=None, first_year=first)
        gaps = yearly.gaps(self.path)[0, :, 0]
        worst = int(gaps.argmax())
        return gaps[worst], yearly.values(self.path)[0, worst, 0], self.year + worst + 1

    @property
    def dips(self) -> bool:
        """Between the ends of periods, by enough to show."""
        size, value, _ = self.dip
        return size > _SLIGHT and self.value(value) != self.value(float(self.condition.level))

    def value(self, number: float, exact: bool = False) -> str:
        return figure(number, self.condition.column, self.condition.unit, self.year, exact)

    @property
    def level(self) -> str:
        """As the user gave it."""
        level = float(self.condition.level)
        if self.asked.level is not None:
            return self.value(level, exact=True)
        if self.condition.column.endswith("_index"):
            return starting_level(self.year) if self.is_todays else self.value(level, exact=True)
        share = "" if self.is_todays else f"{100 * self.asked.multiple:.10g} % of "
        return f"{share}{starting_level(self.year)} ({self.value(level)})"

    def kept(self, period_word: str) -> str:
        """As in 'its population at about 37.4 million'."""
        c, noun = self.condition, words_for(self.condition.column).noun
        if self.dip[0] > _DEEP:
            return (
                f"its {noun} at {self.level} {_or_more(c.sense)} at the end of each {period_word}"
            )
        if self.is_todays and self.is_near and not c.column.endswith("_index"):
            return f"its {noun} at about {self.value(float(c.level))}"
        if self.is_todays and not self.is_mean and never_turns(c, self.path):
            return f"its {noun} {_from_turning(c.sense, c.unit)}"
        about = "about " if self.dip[0] > _SLIGHT else ""
        if self.is_todays:
            return f"its {noun} at or {_above(c.sense)} {about}{self.level}"
        return f"its {noun} at {about}{self.level} {_or_more(c.sense)}"

    def reached(self, gerund: bool) -> str:
        """As in 'reach 70 million people by 2035 and stay there until 2055'."""
        c, words, last = self.condition, words_for(self.condition.column), self.years[-1]
        if c.sense * (c.start - c.level) >= -CONFIRMED * c.scale:  # it only applies late
            when = f"from {self.years[0]} to {last}" if len(self.years) > 1 else f"in {last}"
            about = "about " if self.dip[0] > _SLIGHT else ""
            return (
                f"{_verb('have', gerund)} its {words.noun} at or {_above(c.sense)} "
                f"{about}{self.level} {when}"
            )
        move = f"{_verb('raise' if c.sense == AT_LEAST else 'lower', gerund)} its {words.noun} to"
        if self.met_from is None:
            so_far = self.value(c.levels(self.path.periods)[-1, 0])
            return f"{move} {so_far} by {last}, on the way to {self.level}"
        there = "there" if self.is_near else f"at or {_above(c.sense)} that"
        if words.reach and self.asked.level is not None and c.sense == AT_LEAST:
            first = f"{_verb('reach', gerund)} {words.reach.format(self.level)} by {self.met_from}"
            later = f"{_verb('stay', gerund)} {there}"
        else:
            first, later = (
                f"{move} {self.level} by {self.met_from}",
                f"{_verb('keep', gerund)} it {there}",
            )
        return first if self.met_from == last else f"{first} and {later} until {last}"


def never_turns(condition: Condition, path: Trajectory) -> bool:
    """Whether a figure never moves towards its level, from one period's end to the next."""
    values = np.append(condition.start, replace(condition, every_year=False).values(path)[0, :, 0])
    return bool((condition.sense * np.diff(values) >= -_SLIGHT * condition.scale).all())


def _from_turning(sense: int, unit: str) -> str:
    if sense == AT_MOST:
        return "from growing" if unit == "people" else "from rising"
    return "from shrinking" if unit == "people" else "from falling"


def goal_of_plan(held: list[Held], period_word: str, gerund: bool = False) -> str:
    kept = [one.kept(period_word) for one in held if one.is_kept]
    parts = [one.reached(gerund) for one in held if not one.is_kept]
    if kept:
        parts.insert(0, f"{_verb('keep', gerund)} {listing(kept)} until {held[0].years[-1]}")
    return (", and " if gerund else ", and to ").join(parts)


def room_under(held: list[Held]) -> str:
    """'without passing 10 million people by 2050', if the one target can be put so."""
    (one, *others), c = held, held[0].condition
    words = words_for(c.column).reach
    if others or not (words and one.is_kept and c.sense == AT_MOST and one.asked.level is not None):
        return ""
    about = "about " if one.dip[0] > _SLIGHT else ""
    return f"without passing {about}{words.format(one.level)} by {one.years[-1]}"


def goal_in_general(
    request: Request,
    place: Place,
    first_year: int,
    *,
    dated: bool = True,
    gerund: bool = False,
    steadily: bool = False,
) -> str:
    """What the targets ask, in words that are true of any plan that meets them.

    Unless `dated`, the sentence has the last year already. `steadily` says that in all plans the
    figures `never_turn`.
    """
    s, targets = request.scenario, request.targets
    late = s.hold_from and s.hold_from > first_year + s.period
    has_levels = any(t.level is not None or t.multiple != 1 for t in targets)
    steadily = steadily and not (late or has_levels)
    parts = [_asked(target, place, first_year, steadily) for target in targets]
    last, when = first_year + s.years, ""
    if late or has_levels:
        step = 1 if s.every_year else s.period
        ends = [*range(first_year + step, last, step), last]
        earliest = max(s.hold_from or 0, first_year) + s.phase_in
        if earliest > last:
            return (
                f"{_verb('move', gerund)} {place.its} {listing(_nouns(targets, place))} towards "
                f"the target{f' until {last}' if dated else ''}"
            )
        begins = next(year for year in ends if year >= earliest)
        when = f" in {last}" if begins == last else f" from {begins} to {last}"
        return f"{_verb('have', gerund)} {listing(parts)}{when}"
    return f"{_verb('keep', gerund)} {listing(parts)}{f' until {last}' if dated else ''}"


def _nouns(targets: Sequence[Target], place: Place) -> list[str]:
    words = [words_for(target.indicator.name) for target in targets]
    return [(w.plural or f"{w.noun}s") if place.several else w.noun for w in words]


def _asked(target: Target, place: Place, year: int, steadily: bool) -> str:
    column, unit = target.indicator.name, target.indicator.unit
    what = f"{place.its} {_nouns([target], place)[0]}"
    if target.level is not None:
        level = figure(float(target.level), column, unit, year, exact=True)
        return f"{what} at {level} {_or_more(target.sense)}"
    if target.multiple != 1:
        share = f"{100 * target.multiple:.10g} % of {starting_level(year)}"
        return f"{what} at {share} {_or_more(target.sense)}"
    if steadily and not _is_mean(unit, column):
        return f"{what} {_from_turning(target.sense, unit)}"
    return f"{what} at or {_above(target.sense)} {starting_level(year)}"


def between_the_ends(held: list[Held], period_word: str, ends_named: bool) -> list[str]:
    """On the years in which a target is not checked. The method may have `ends_named` already."""
    found = []
    for one in held:
        c = one.condition
        what = "the figure" if len(held) == 1 else c.subject
        _, value, year = one.dip
        if one.dips:
            verb = "dips" if c.sense == AT_LEAST else "rises"
            if not ends_named:
                found.append(f"The target is checked at the end of each {period_word}.")
            found.append(f"In between, {what} {verb} to {one.value(value)} in {year}.")
            ends_named = True
        found += _before_it_applies(one)
    return found


def _before_it_applies(one: Held) -> list[str]:
    c, periods = one.condition, one.path.periods
    free = int(c.applies(periods).argmax())
    values, first = c.values(one.path)[0, :free, 0], c.levels(periods)[free, 0]
    if not free or (c.sense * (first - values)).max() <= CONFIRMED * c.scale:
        return []
    worst = int((c.sense * values).argmin())
    side, year = "low" if c.sense == AT_LEAST else "high", one.year + c.steps(periods).ends[worst]
    return [
        f"Before the target applies, {c.subject} is as {side} as {one.value(values[worst])}, in "
        f"{year}."
    ]
