"""The user's files as a place's inputs, with each --where going to the files that it is for."""

from typing import Any

import numpy as np

from migropt.data.inputs import Array, Inputs, Source
from migropt.data.reading.cells import CELLS
from migropt.data.reading.readings import KINDS, Reading, read_input
from migropt.data.reading.selection import STATEMENTS
from migropt.errors import InputError
from migropt.scenarios.options import FISCAL_OPTIONS
from migropt.scenarios.scenario import Scenario
from migropt.shell import shell_word


def read_files(
    scenario: Scenario, country: str | None, year: int | None, checking: bool = False
) -> dict[str, Reading]:
    """Raises `InputError` with what is wrong with each of the inputs.

    In a run `year` is the base year, and picks the population's; when `checking`, any input's.
    """
    readings = {}
    problems: list[str] = []
    shared = [_choice(text) for text in scenario.where]
    kinds = [kind for kind in KINDS if getattr(scenario, kind)]
    for kind in kinds:
        own = _once(shared, "") | _once(shared, kind)
        files = [
            (f.source, own | _once([("", *_choice(text)[1:]) for text in f.where], ""))
            for f in getattr(scenario, kind)
        ]
        try:
            readings[kind] = read_input(
                kind,
                files,
                country,
                year if kind == "population" or checking else None,
                scope=f"{kind}:" if len(kinds) > 1 else "",
            )
        except InputError as error:
            if len(kinds) == 1:
                raise
            problems += error.problems
            continue
        personal = [key for f in getattr(scenario, kind) for _, key, _ in map(_choice, f.where)]
        problems += [
            f"where {key}=...: the {kind} file has no such column."
            for key in personal
            if key not in readings[kind].used
        ]
    for scope, key, value in shared if not problems else ():
        if not any(
            key in reading.used for kind, reading in readings.items() if scope in ("", kind)
        ):
            problems.append(
                f"--where {key}={value}: no {scope + ' ' if scope else ''}file has a column "
                f"'{key}'."
            )
    if problems:
        raise InputError(*(problem + _for_one(problem, shared, readings) for problem in problems))
    return readings


def _for_one(problem: str, choices: list[tuple[str, str, str]], read: dict[str, Reading]) -> str:
    """Advice on a choice that one file lacks, if another input has used it."""
    for scope, key, value in choices:
        users = [kind for kind, reading in read.items() if key in reading.used]
        if users and not scope and f"has no {key} '{value}'" in problem:
            choice = shell_word(f"{users[0]}:{key}={value}")
            return f" If that is meant for the {users[0]} file alone, write --where {choice}"
    return ""


def _once(choices: list[tuple[str, str, str]], scope: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for its_scope, key, value in choices:
        if its_scope == scope and found.setdefault(key, value) != value:
            raise InputError(
                f"--where gives {key} twice, as {found[key]} and {value}. Keep one, or name the "
                f"input that each is for, as in population:{key}={value}."
            )
    return found


def _choice(text: str) -> tuple[str, str, str]:
    key, equals, value = (part.strip() for part in text.partition("="))
    scope, colon, column = key.partition(":")
    if not (key and equals and value):
        raise InputError(f"--where {text}: write COLUMN=VALUE, as in --where geo=DE.")
    scope = scope.lower().replace("-", "_")
    return (scope, column, value) if colon and scope in KINDS else ("", key, value)


def read_inputs(
    scenario: Scenario, country: str | None, year: int | None
) -> tuple[dict[str, Any], int | None]:
    """The fields of `Inputs` that the files replace, and the base year.

    The further field `picked` says that the population is one of several in its file.
    """
    readings = read_files(scenario, country, year)
    fields: dict[str, Any] = {kind: reading.values for kind, reading in readings.items()}
    fields["sources"] = sources = {kind: reading.source for kind, reading in readings.items()}
    if (mortality := readings.get("mortality")) and mortality.lacks:
        raise InputError(
            f"--mortality has nothing for {mortality.lacks}. Repeat it with a file for them."
        )
    if population := readings.get("population"):
        fields["population"], year = population.values.values[0], year or population.year
        if population.country:
            fields["name"] = population.country.name
        else:
            fields["picked"] = bool(set(map(str.lower, population.used)) - {*STATEMENTS, CELLS})
    if migrants := readings.get("migrants"):
        fields["migrants"] = migrants.values.values[0] / migrants.values.values.sum()
    if foreign_born := readings.get("foreign_born"):
        fields["foreign_born"] = foreign_born.values.values[0]
    if fiscal := [name for name in FISCAL_OPTIONS if name in fields]:
        fields["amounts"] = {name: fields.pop(name).values[0] for name in fiscal}
    if (fertility := readings.get("fertility")) and fertility.sex_ratio:
        fields["sex_ratio"] = fertility.sex_ratio
        sources["sex_ratio"] = Source("the fertility file's own column")
    return fields, year


def share_of_people(foreign_born: Array, inputs: Inputs) -> Array:
    people = inputs.population
    excess = foreign_born - people * (1 + 1e-9)
    if excess.max() > 0:
        sex, age = np.unravel_index(excess.argmax(), excess.shape)
        raise InputError(
            f"--foreign-born has {foreign_born[sex, age]:,.0f} {('men', 'women')[sex]} aged {age}, "
            f"but {inputs.name} has only {people[sex, age]:,.0f} in all in {inputs.year}. Check "
            "its unit, place and year, or give that year's people with --population."
        )
    return np.minimum(foreign_born / np.maximum(people, 1e-300), 1)
