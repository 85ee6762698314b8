"""The axes of a sweep, read from `--vary`."""

import math
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from migropt.criteria.catalogue import TARGETS
from migropt.criteria.targets import Target, target_name
from migropt.errors import InputError, did_you_mean
from migropt.scenarios.commands import COMMANDS
from migropt.scenarios.lengths import length_problems
from migropt.scenarios.request import Request
from migropt.scenarios.scenario import Scenario, describe, flag, in_group
from migropt.units import parse_count

MOST_RUNS = 2_000_000

_NUMERIC = ("X", "PCT", "N", "YEAR", "YEARS", "PERIODS", "POINTS")
_WORDS = ("planner", "control", "outlook", "assumptions", "background", "migrant_ages")
VARIABLE = [
    name
    for name in COMMANDS["sweep"].options
    if name in _WORDS or (describe(name)["metavar"] in _NUMERIC and name != "jobs")
]
# These leave the population's responses alone, so that their runs can advance together.
_IN_BATCH = {*in_group("Criterion"), *in_group("Economy"), *in_group("Limits")}
_RENAMED = {"year": "base_year", "period": "period_years"}  # a result has columns of these names


@dataclass(frozen=True)
class Axis:
    name: str  # an option, or "hold_" and a target
    values: tuple[Any, ...]
    target: Target | None = None  # at its first level

    @property
    def column(self) -> str:
        return _RENAMED.get(self.name, self.name)

    @property
    def in_batch(self) -> bool:
        return self.name in _IN_BATCH or self.target is not None

    def label(self, value: Any) -> Any:
        return "{}-{}".format(*value) if isinstance(value, tuple) else value

    def target_at(self, values: Any) -> Target:
        assert self.target
        relative = self.target.level is None
        return replace(self.target, **{"multiple": values / 100} if relative else {"level": values})


def read_axes(request: Request) -> tuple[list[Axis], list[str]]:
    """The axes that can be read, and what is wrong with the others."""
    axes: dict[str, Axis] = {}
    problems = [] if request.scenario.vary else ["Say what to vary: --vary w-old=0:3:31"]
    for text in request.scenario.vary:
        try:
            axis = _axis(request, text)
        except InputError as error:
            problems += error.problems
            continue
        if axis.name in axes or axis.name in request.given:
            problems.append(f"--vary {text}: {flag(axis.name)} is set twice. Keep one.")
        axes[axis.name] = axis
    problems += size_problems(math.prod(len(axis.values) for axis in axes.values()))
    return list(axes.values()), problems or _combination_problems(request, axes)


def size_problems(runs: int) -> list[str]:
    if runs <= MOST_RUNS:
        return []
    return [f"The grid has {runs:,} runs, and a sweep is limited to {MOST_RUNS:,}. Thin it."]


def _combination_problems(request: Request, axes: dict[str, Axis]) -> list[str]:
    lengths = [
        axes[n] for n in ("years", "until", "year", "period", "horizon", "lookahead") if n in axes
    ]
    request = replace(request, varied=tuple(axes))
    for values in product(*(axis.values for axis in lengths)):
        update = {axis.name: value for axis, value in zip(lengths, values, strict=True)}
        if problems := list(length_problems(request.changed(**update).scenario)):
            return problems
    return []


def _axis(request: Request, text: str) -> Axis:
    word, _, spec = (part.strip() for part in text.partition("="))
    name = word.lstrip("-").lower().replace("-", "_")
    held = target_name(name.removeprefix("hold_").removeprefix("hold."))
    if name in ("level", "hold") and len(request.scenario.hold) == 1:
        target = request.targets[0]
    elif held in TARGETS:
        target = Target.parse(held, request.all_indicators)
    elif name in VARIABLE:
        target = None
    else:
        choices = [*(flag(n)[2:] for n in VARIABLE), *TARGETS]
        hint = (
            " To sweep over countries, list them in --country."
            if name == "country"
            else did_you_mean(word, choices)
        )
        raise InputError(f"--vary: '{word}' is neither a numeric option nor a target.{hint}")
    texts, values = _values(text, spec)
    if target:
        levels = [target.at(item) for item in texts]
        if len({level.level is None for level in levels}) > 1:
            raise InputError(f"--vary {text}: give all levels as per cent of the start, or none.")
        values = values or [parse_count(item.removesuffix("%")) for item in texts]
        axis = Axis("hold_" + target.name.replace("-", "_"), tuple(values), levels[0])
    else:
        checked = [getattr(Scenario(**{name: item}), name) for item in texts]
        if values and isinstance(checked[0], int):
            if any(value % 1 for value in values):
                raise InputError(
                    f"--vary {text}: {word} takes whole numbers. Change the count, or list them."
                )
            values = list(map(int, values))
        axis = Axis(name, tuple(values or checked))
    if len(set(axis.values)) < len(axis.values):
        raise InputError(f"--vary {text} repeats a value. Give each once.")
    return axis


def _values(text: str, spec: str) -> tuple[list[str], list[float]]:
    """The values that need checking and, for a range, all its values."""
    if spec and ":" not in spec:
        return [item.strip() for item in spec.split(",")], []
    try:
        *ends, steps = spec.split(":")
        (low, high), count = (
            (parse_count(end.strip().removesuffix("%")) for end in ends),
            int(steps),
        )
        if count < 1 or (count == 1 and low != high):
            raise ValueError
    except ValueError:
        raise InputError(
            f"--vary {text}: write NAME=LO:HI:COUNT with a count of at least 2, or NAME=A,B,C."
        ) from None
    if problems := size_problems(count):
        raise InputError(*problems)
    return ends, [float(f"{value:.12g}") for value in np.linspace(low, high, count)]
