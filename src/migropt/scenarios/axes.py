"""The axes of a sweep, read from `--vary`."""

import math
import re
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from migropt.criteria.catalogue import TARGETS, side
from migropt.criteria.targets import Target, target_name
from migropt.errors import InputError, did_you_mean
from migropt.numerals import Ambiguous, read_number, split_list
from migropt.scenarios.commands import COMMANDS
from migropt.scenarios.lengths import length_problems
from migropt.scenarios.names import flag
from migropt.scenarios.options import COUNT_OPTIONS, OPTIONS, in_group
from migropt.scenarios.request import Request
from migropt.scenarios.scenario import Scenario

MOST_RUNS = 2_000_000

_SPLIT = re.compile(r"([^<>=]*)([<>]?=?)(.*)", re.S)
_NUMERIC = ("X", "PCT", "N", "YEAR", "YEARS", "PERIODS", "POINTS")
_WORDS = ("planner", "control", "outlook", "assumptions", "background", "migrant_ages", "economy")
VARIABLE = [
    name
    for name in COMMANDS["sweep"].options
    if name in _WORDS or (OPTIONS[name].metavar in _NUMERIC and name != "jobs")
] + ["people", "rate"]  # one steady number or rate for each run, which is then a projection
# These leave the population's responses alone, so that their runs can advance together.
_IN_BATCH = {*in_group("Criterion"), *in_group("Economy"), *in_group("Limits")} - {"economy"}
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
        if not isinstance(value, tuple):
            return value
        return value[0] if len(value) == 1 else "{}-{}".format(*value)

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
        same = axis.target and any(
            a.target and a.target.key == axis.target.key for a in axes.values()
        )
        if same or axis.name in axes or axis.name in request.given:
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
    word, relation, spec = (part.strip() for part in _SPLIT.fullmatch(text).groups())  # type: ignore[union-attr]
    name = word.lstrip("-").lower().replace("-", "_")
    target = _varied_target(request, name, relation)
    if not target and (name not in VARIABLE or relation in (">=", "<=")):
        choices = [*(flag(n)[2:] for n in VARIABLE), *TARGETS]
        hint = (
            " To sweep over countries, list them in --country."
            if name == "country"
            else did_you_mean(word, choices)
        )
        raise InputError(f"--vary: '{word}' is neither a numeric option nor a target.{hint}")
    axis = _of_target(request, text, spec, target) if target else _of_option(text, spec, name)
    if len(set(axis.values)) < len(axis.values):
        raise InputError(f"--vary {text} repeats a value. Give each once.")
    return axis


def _varied_target(request: Request, name: str, relation: str) -> Target | None:
    """A name alone means the target that is held on that figure, be it a floor or a ceiling."""
    if name in ("level", "hold") and len(request.scenario.hold) == 1:
        return request.targets[0]
    name, indicators = name.removeprefix("hold_").removeprefix("hold."), request.all_indicators
    named = TARGETS.get(target_name(name))
    column = named.column if named else name
    if column not in indicators and not named:
        return None
    if relation in (">=", "<="):
        return Target.of(name, relation, indicators)
    held = [target for target in request.targets if target.indicator.name == column]
    return held[0] if len(held) == 1 else Target.parse(name, indicators)


def _of_target(request: Request, text: str, spec: str, target: Target) -> Axis:
    counts = target.indicator.unit == "people" and "%" not in spec
    texts, values = _values(text, spec, counts)
    levels = [target.at(item) for item in texts]
    if len({level.level is None for level in levels}) > 1:
        raise InputError(f"--vary {text}: give all levels as per cent of the start, or none.")
    name = "hold_" + target.name.replace("-", "_")
    usual = TARGETS.get(target.name)
    if usual and usual.sense != target.sense and re.search("[<>]=", text):
        name += f"_{side(target.sense)}"
    return Axis(name, tuple(values or [read_number(item, counts) for item in texts]), levels[0])


def _of_option(text: str, spec: str, name: str) -> Axis:
    texts, values = _values(text, spec, counts=name in (*COUNT_OPTIONS, "people"))
    checked = [getattr(Scenario(**{name: item}), name) for item in texts]
    if name in ("people", "rate"):
        return Axis(name, tuple([(value,) for value in values] or checked))
    if values and isinstance(checked[0], int):
        if any(value % 1 for value in values):
            raise InputError(
                f"--vary {text}: {flag(name)[2:]} takes whole numbers. Change the count, or list "
                "them."
            )
        values = list(map(int, values))
    return Axis(name, tuple(values or checked))


def _values(text: str, spec: str, counts: bool) -> tuple[list[str], list[float]]:
    """The values that need checking and, for a range, all its values."""
    try:
        if spec and ":" not in spec:
            return split_list(spec, counts), []
        *ends, steps = spec.split(":")
        (low, high), count = (read_number(end, counts) for end in ends), int(steps)
        if count < 1 or (count == 1 and low != high):
            raise ValueError
    except Ambiguous as error:
        raise InputError(f"--vary {text}: {error}.") from None
    except ValueError:
        raise InputError(
            f"--vary {text}: write NAME=LO:HI:COUNT with a count of at least 2, or NAME=A,B,C."
        ) from None
    if problems := size_problems(count):
        raise InputError(*problems)
    return ends, [float(f"{value:.12g}") for value in np.linspace(low, high, count)]
