"""Stabilisation targets: an indicator kept on one side of a level."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from migropt.criteria.catalogue import AT_LEAST, AT_MOST, TARGETS, side, subject
from migropt.criteria.conditions import Condition
from migropt.errors import InputError, did_you_mean
from migropt.models.descriptions import DESCRIPTIONS
from migropt.models.indicators import Indicator
from migropt.models.quantities import Quantity
from migropt.models.simulation import PeriodZero, System
from migropt.numerals import read_number
from migropt.units import as_written

_SMALLEST_COUNT = 1000  # below this, "population=100" could be an index or millions
_FAR_ABOVE_ONE = 2  # per cent. From such a start, a level below one is a mistyped fraction.
_SUPPLIED_BY = {
    "share_foreign_born_pct": "--foreign-born FILE",
    "primary_balance_pct": "--taxes FILE and --spending FILE",
}


def target_name(text: str) -> str:
    return (
        text.strip().lower().replace("_", "-").replace("labor", "labour").replace("gdp", "output")
    )


@dataclass(frozen=True)
class Target:
    """What `--hold` asks for. Without a level it is the starting one, times `multiple`."""

    name: str
    indicator: Indicator
    sense: int
    level: Quantity = None
    multiple: Quantity = 1.0

    @classmethod
    def parse(cls, text: str, indicators: Mapping[str, Indicator]) -> "Target":
        """From NAME, NAME=LEVEL, or for any indicator COLUMN>=LEVEL or COLUMN<=LEVEL."""
        word, *rest = (part.strip() for part in re.split(r"(>=|<=|=)", text, maxsplit=1))
        relation, level = rest or ("=", None)
        target = cls.of(word, relation, indicators)
        return target if level is None else target.at(level)

    @classmethod
    def of(cls, word: str, relation: str, indicators: Mapping[str, Indicator]) -> "Target":
        """At its starting level. The relation "=" stands for a named target's usual side."""
        name, sense = target_name(word), {">=": AT_LEAST, "<=": AT_MOST}.get(relation)
        if word in DESCRIPTIONS and word not in indicators:
            raise InputError(f"--hold: {word} cannot be held, since {DESCRIPTIONS[word]}.")
        if name in TARGETS and sense in (None, TARGETS[name].sense):
            column, sense = TARGETS[name].column, TARGETS[name].sense
        elif sense and (name in TARGETS or word in indicators):
            name = column = word if word in indicators else TARGETS[name].column
        elif word in indicators:
            raise InputError(f"--hold {word}: say which way, '{word}>=LEVEL' or '{word}<=LEVEL'.")
        else:
            raise InputError(
                f"--hold: unknown target '{word}'.{did_you_mean(name, TARGETS)} "
                f"The targets are {', '.join(TARGETS)}."
            )
        return cls(name, indicators[column], sense)

    @property
    def key(self) -> tuple[str, int]:
        """What it is, whatever it was called: a floor and a ceiling on one figure are two."""
        return self.indicator.name, self.sense

    @property
    def within(self) -> tuple[float, float]:
        named = TARGETS.get(self.name)
        return named.levels(self.indicator.unit) if named else (-np.inf, np.inf)

    @property
    def is_share(self) -> bool:
        return self.within == (0, 100)

    def written(self, level: float) -> str:
        """What `--hold` takes for this target at a level."""
        if self.name in TARGETS and TARGETS[self.name].sense == self.sense:
            relation = "="
        else:
            relation = ">=" if self.sense == AT_LEAST else "<="
        return f"{self.name}{relation}{as_written(level, self.indicator.unit)}"

    def at(self, text: str) -> "Target":
        """This target at a level as users write it."""
        people = self.indicator.unit == "people"
        try:
            number = read_number(text, counts=people and not text.endswith("%"))
        except ValueError as error:
            raise InputError(f"--hold {self.name}: the level '{text}' {error}.") from None
        relative = text.endswith("%") and not self.indicator.unit.startswith("%")
        if people and not relative and 0 < number < _SMALLEST_COUNT:
            raise InputError(
                f"--hold {self.name}={text} could mean several things. Write {text}% for a share "
                f"of the starting number, or {text}m for millions of people."
            )
        low, high = (0, np.inf) if relative and self.name in TARGETS else self.within
        if number <= low:
            bottom = f"{low:g}" if low else "zero"
            raise InputError(f"--hold {self.name}={text}: the level must be above {bottom}.")
        if number > high:
            top = f"give per cent, up to {high:g}" if self.is_share else f"give at most {high:g}"
            raise InputError(f"--hold {self.name}={text}: {top}.")
        if relative:
            return Target(self.name, self.indicator, self.sense, multiple=number / 100)
        return Target(self.name, self.indicator, self.sense, number)

    def condition(
        self, system: System, from_year: int | None, phase_in: int, every_year: bool = False
    ) -> Condition:
        """It applies from `from_year`, moving from the starting level over `phase_in` years."""
        indicator = self.indicator
        start = indicator.formula(PeriodZero(system))
        if indicator.name in _SUPPLIED_BY and np.isnan(start).any():
            raise InputError(
                f"--hold {self.name}: {system.name} has no figures for {subject(indicator.name)} "
                f"in {system.year}. Give your own with {_SUPPLIED_BY[indicator.name]}."
            )
        lowest = np.inf if self.level is None else np.min(self.level)
        if self.is_share and lowest < 1 and np.min(start) >= _FAR_ABOVE_ONE:
            raise InputError(
                f"--hold {self.name}={lowest:g}: the level is in per cent, and {system.name} "
                f"starts at {np.min(start):.1f} %. For {100 * lowest:g} %, write {100 * lowest:g}."
            )
        return Condition(
            self.name,
            (indicator.formula,),
            self.sense,
            start * self.multiple if self.level is None else self.level,
            indicator.unit,
            indicator.name,
            every_year=every_year,
            first_year=0 if from_year is None else max(from_year - system.year, 0),
            start=start,
            phase_in=phase_in,
        )


def told_apart(targets: list[Condition]) -> list[Condition]:
    """With 'floor' or 'ceiling' after the name of each that shares its figure with another."""
    columns = [target.column for target in targets]
    return [
        replace(target, name=f"{target.name} {side(target.sense)}")
        if columns.count(target.column) > 1
        else target
        for target in targets
    ]
