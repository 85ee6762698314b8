"""A file as a long table of the observations that the user's choices keep."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, partial
from itertools import combinations, islice, pairwise
from typing import Any

import numpy as np
import pandas as pd

from migropt.data.countries import fold, lookup
from migropt.data.reading import labels
from migropt.data.reading.advice import all_or_some
from migropt.data.reading.cells import CELLS
from migropt.data.reading.labels import code_and_label, is_place, name_of, place_in, sex_in
from migropt.data.reading.layout import AGE, SEX, TIME
from migropt.data.reading.numbers import is_number
from migropt.data.reading.rows import SECTION, Labels, Rows, Test
from migropt.data.reading.sheets import Row, Sheet, clean
from migropt.data.reading.tables import SHEET, Table, find_tables, with_the_lost
from migropt.data.reading.vocabulary import normalised, says
from migropt.errors import InputError, did_you_mean

VALUE, TABLE, ROW, ACROSS = "@value", "@table", "@row", "@across"
MOST_OBSERVATIONS = 600_000
ALL = "all"  # as a choice, it adds up a column's categories


@dataclass
class Observations:
    """Text as the file has it. Columns are AGE, VALUE, where it stands, and all other labels."""

    frame: pd.DataFrame
    tables: list[Table]
    used: set[str]  # the choices that name something in this file
    summed: list[str]  # the columns to add up
    lost: list[str]  # the sheets that were left out, and why
    picked: list[str]  # what rows had to say, to be kept


def _is_same(text: str, wanted: str) -> bool:
    if name_of(wanted) in (name_of(text), *map(name_of, code_and_label(text))):
        return True
    return lookup(wanted) is not None and place_in(text) == lookup(wanted)


def observe(sheets: list[Sheet], choices: dict[str, str], country: str | None) -> Observations:
    """Where the file has several countries, and no choice picks one, keep the rows of `country`."""
    tables, lost = find_tables(sheets, choices)
    gatherer = _Gatherer(tables, choices, country)
    if not gatherer.records and gatherer.by_country:  # its places are regions, or go by other names
        gatherer = _Gatherer(tables, choices, None)
    if not gatherer.records:
        raise InputError(with_the_lost(gatherer.why_empty(), lost))
    frame = pd.DataFrame(gatherer.records, dtype=object)
    frame = pd.DataFrame(np.where(frame.isna(), "", frame), columns=frame.columns, dtype=object)
    for first, other in combinations(list(frame), 2):  # sheets may spell one heading differently
        if first.lower() == other.lower() and {first, other} <= set(frame):
            frame[first] = frame[first].mask(frame[first] == "", frame.pop(other))
    for column, wanted in gatherer.applied.items():  # Table(1) is like Table(2), but for its mark
        for spelling in (str, fold) if column in frame and column not in (TIME, SEX) else ():
            same = frame[column].map(spelling) == spelling(wanted)
            if same.any():
                frame = frame[same | (frame[column] == "")]
                break
    used = set(gatherer.seen) | {key for key in choices if key.lower() == CELLS}
    picked = [f"{key}={choices[key]}" for key in gatherer.seen if key.lower() != SHEET]
    summed = [column for column in gatherer.summed if column in frame]
    return Observations(frame, tables, used, summed, lost, picked)


class _Gatherer:
    """A choice holds for the whole file: a table that lacks its column is left out."""

    def __init__(self, tables: list[Table], choices: dict[str, str], country: str | None) -> None:
        self._choices = choices
        self.records: list[dict[str, Any]] = []
        self.seen: dict[str, dict[str, bool]] = defaultdict(dict)  # by choice: values, and if kept
        self.applied: dict[str, str] = {}  # by column
        self.summed: list[str] = []
        tests: list[dict[str, Test] | None] = [{} for _ in tables]
        for key, wanted in choices.items():
            columns = [_column_named(key, table) for table in tables]
            if not any(columns):
                continue
            self.seen[key] = {}
            if wanted.lower() == ALL and SEX not in columns and TIME not in columns:
                self.summed += list(dict.fromkeys(filter(None, columns)))
                tests = [own if c else None for own, c in zip(tests, columns, strict=True)]
                continue
            self.applied |= dict.fromkeys(filter(None, columns), wanted)
            tests = _with_test(tests, columns, partial(self._test, key, wanted))
        columns = [_column_of(country, table) if country else None for table in tables]
        taken = [c for c in (*self.applied, *self.summed) if is_place(c) or c in columns]
        self.by_country = any(columns) and not taken
        if self.by_country:
            tests = _with_test(tests, columns, lambda _, text: _is_same(text, country or ""))
        for number, (table, own) in enumerate(zip(tables, tests, strict=True)):
            if own is not None:
                self._add(number, table, own)

    def _add(self, number: int, table: Table, tests: dict[str, Test]) -> None:
        layout = table.layout

        def is_wanted(said: Labels) -> bool:
            return all(test(said[name]) for name, test in tests.items() if name in said)

        heads = {column: table.constants | said for column, said in layout.values.items()}
        heads = {column: said for column, said in heads.items() if is_wanted(said)}
        for found, row in (rows := Rows(table.sheet, layout, tests)) if heads else ():
            for column, said in heads.items():
                record = _labelled(said, found, table)
                if all(test(record.get(name, "")) for name, test in tests.items()):
                    source = {TABLE: number, ROW: rows.last, ACROSS: column}
                    self.records.append(record | {VALUE: row[column]} | source)
            if len(self.records) > MOST_OBSERVATIONS:
                names = ", ".join(name for name in table.columns if name[0] != "@")
                raise InputError(
                    f"more than {MOST_OBSERVATIONS:,} values are left, which is the limit. Pick "
                    f"one place with --where COLUMN=VALUE; the columns are {names}."
                )

    def _test(self, key: str, wanted: str, column: str, text: str) -> bool:
        if column == TIME:
            whole_year = re.fullmatch(r"\d{4}", wanted) and labels.read_time(text) == int(wanted)
            kept = bool(whole_year) or text.replace(" ", "") == wanted.replace(" ", "")
        elif column == SEX:
            sexes = labels.read_sexes([text, wanted])
            kept = fold(text) == fold(wanted) or sexes[text] == sexes[wanted] is not None
        else:
            kept = text == wanted or _is_same(text, wanted)
        if text and (len(self.seen[key]) < 1000 or kept):
            self.seen[key][text] = kept
        return kept

    def why_empty(self) -> str:
        for key, values in self.seen.items():
            if values and not any(values.values()):
                wanted, names = self._choices[key], list(values)
                names.sort(key=lambda name: fold(wanted) not in fold(name))
                hint = did_you_mean(wanted, names)
                return f"it has no {key} '{wanted}'.{hint} It has {all_or_some(key, names)}."
        return "no row fits all of --where. Leave one out." if self.seen else "it has no numbers."


def _with_test(
    tests: list[dict[str, Test] | None], columns: list[str | None], test: Any
) -> list[dict[str, Test] | None]:
    found: list[dict[str, Test] | None] = []
    for own, column in zip(tests, columns, strict=True):
        if own is None or column is None:
            found.append(None)
            continue
        both = own.get(column, lambda _: True), partial(test, column)
        found.append(own | {column: cache(lambda text, both=both: all(t(text) for t in both))})
    return found


def _labelled(heading: Labels, row: Labels, table: Table) -> Labels:
    """A heading that names one sex overrules the row. What both leave open is as the sheet says."""
    record = heading | row
    if heading.get(SEX, "total") != "total":
        record[SEX] = heading[SEX]
    elif table.one_sex and record.get(SEX, "total") == "total":
        record[SEX] = table.one_sex
    if TIME not in record and (year := table.own_year):
        record[TIME] = f"{year - 1.5:.0f}-{year + 1.5:.0f}" if year % 1 else f"{year:g}"
    return record


def _column_named(key: str, table: Table) -> str | None:
    own, wanted = table.layout.names, name_of(key.split("\\")[0])
    spelt = {name: own.get(name, name) for name in table.columns if name != AGE}
    found = [name for name, text in spelt.items() if text == key]
    found += [n for n, t in spelt.items() if wanted in map(name_of, [t, *code_and_label(t)])]
    if labels.is_named("any_place", key):
        found += filter(is_place, spelt)
    if found:
        return found[0]
    if labels.is_named("time", key):
        dated = TIME in table.columns or table.own_year or _sections(table, labels.is_time)
        return TIME if dated else None
    if labels.is_named("sex", key):
        in_sections = _sections(table, lambda text: sex_in(text) is not None)
        return SEX if SEX in table.columns or table.one_sex or in_sections else None
    return SECTION if wanted == SECTION else None


def _sections(table: Table, test: Test) -> bool:
    """Whether lines of their own, among the rows of data, pass a test."""
    rows = table.sample[table.layout.first_row :]
    return any(
        test(first) and any(map(is_number, following))
        for row, following in pairwise(rows)
        if (first := next(filter(None, row), "")) and not labels.read_age(first, strict=True)
    )


def _column_of(country: str, table: Table) -> str | None:
    """The column that names the country early on, is headed as a place, or names it later."""
    named = {c: name for c, name in table.layout.labels.items() if name[0] != "@"}

    def naming(rows: Iterable[Row]) -> str | None:
        cells = {(c, row[c]) for row in rows for c in named if c < len(row)}
        texts = sorted((c, clean(cell)) for c, cell in cells)
        fits = (c for c, t in texts if len(t) > 3 and not is_number(t) and _is_same(t, country))
        return next((named[column] for column in fits), None)

    places = [name for name in table.columns if is_place(name)]
    places.sort(key=lambda name: says("code", name) and "iso" not in normalised(name))
    first = naming(table.sample[table.layout.first_row :]) or next(iter(places), None)
    return first or naming(islice(table.sheet.rows(), len(table.sample), None) if named else ())
