"""A file as a long table of the observations that the user's choices keep."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import islice
from operator import itemgetter
from typing import Any

import pandas as pd

from migropt.data.countries import fold, lookup
from migropt.data.reading import labels
from migropt.data.reading.labels import name_of, plain, sex_in
from migropt.data.reading.layout import AGE, SEX, TIME, Layout, find_layout
from migropt.data.reading.numbers import is_number, is_value, meant_as_values
from migropt.data.reading.sources import Sheet, clean, open_sheets
from migropt.errors import InputError, did_you_mean

VALUE, SHEET = "@value", "sheet"
MOST_OBSERVATIONS = 600_000

_SAMPLE_ROWS, _REMEMBERED = 700, 50_000
_OLDEST = 130
_ANY_PLACE = ("geo", "place", "country", "location", "region")


@dataclass
class Observations:
    """Text as the file has it. The columns are AGE, VALUE and whatever else tells values apart."""

    frame: pd.DataFrame
    title: str
    form: str
    separator: str
    used: set[str]  # the choices that name something in this file
    notes: list[str] = field(default_factory=list)


def is_place(name: str) -> bool:
    return bool(labels.PLACE_NAME.search(plain(name))) and not re.search(
        r"\b(id|type)\b", plain(name)
    )


def same_place(text: str, wanted: str) -> bool:
    found = lookup(labels.without_footnotes(text))
    return name_of(text) == name_of(wanted) or (found is not None and found == lookup(wanted))


def observe(source: Any, choices: dict[str, str], country: str | None) -> Observations:
    """Where the file has several countries, and no choice picks one, keep the rows of `country`."""
    sheets = []
    for sheet in open_sheets(source):
        sample = [[clean(cell) for cell in row] for row in islice(sheet.rows(), _SAMPLE_ROWS)]
        if layout := find_layout(sample):
            sheets.append((sheet, layout))
    if not sheets:
        raise InputError(
            "it has no table with ages. It needs a column headed Age beside the numbers, or ages "
            "as column headings."
        )
    gatherer = _Gatherer(choices, country)
    for sheet, layout in sheets:
        gatherer.add(sheet, layout)
    if not gatherer.records and gatherer.by_country:  # its places are regions, or go by other names
        gatherer = _Gatherer(choices, None)
        for sheet, layout in sheets:
            gatherer.add(sheet, layout)
    if not gatherer.records:
        raise InputError(gatherer.why_empty())
    frame = pd.DataFrame(gatherer.records, dtype=object).fillna("")
    sheet, layout = sheets[0]
    return Observations(frame, layout.title, sheet.form, sheet.separator, set(gatherer.seen))


class _Gatherer:
    def __init__(self, choices: dict[str, str], country: str | None) -> None:
        self._choices, self._country = choices, country
        self.records: list[dict[str, str]] = []
        self.seen: dict[str, dict[str, bool]] = defaultdict(
            dict
        )  # by choice: its values, and if kept
        self.by_country = False

    def add(self, sheet: Sheet, layout: Layout) -> None:
        constant = {SHEET: sheet.name} if sheet.name else {}
        if (sex := sex_in(sheet.name)) is not None and SEX not in layout.names:
            constant[SEX] = labels.SEX_WORDS[sex]
        heads = {column: constant | said for column, said in layout.values.items()}
        known = [*layout.labels.values(), *{name: None for said in heads.values() for name in said}]
        tests = self._tests(known, layout.names)
        heads = {
            c: said for c, said in heads.items() if all(t(said[n]) for n, t in tests if n in said)
        }
        by_column = [
            (c, test) for name, test in tests for c, own in layout.labels.items() if own == name
        ]
        for found, row in _rows(sheet, layout, by_column) if heads else ():
            for column, said in heads.items():
                self.records.append(said | found | {VALUE: clean(row[column])} | _sexed(said))
            if len(self.records) > MOST_OBSERVATIONS:
                raise InputError(
                    f"more than {MOST_OBSERVATIONS:,} values are left, which is the limit. Pick "
                    "one "
                    "place with --where COLUMN=VALUE; the columns are "
                    f"{', '.join(n for n in known if n[0] != '@')}."
                )

    def _tests(
        self, known: list[str], own_names: dict[str, str]
    ) -> list[tuple[str, Callable[[str], bool]]]:
        tests: list[tuple[str, Callable[[str], bool]]] = []
        places = [name for name in known if is_place(name)]
        for key, wanted in self._choices.items():
            if names := _columns_named(key, known, own_names, places):
                tests.append((names[0], cache(self._test(key, wanted, names[0]))))
        if self._country and places and not any(name in places for name, _ in tests):
            # A column of names or ISO codes serves best; any one of them tells the country.
            name = min(
                places,
                key=lambda n: bool(labels.CODE_NAME.search(plain(n))) and "iso" not in plain(n),
            )
            country, self.by_country = self._country, True
            tests.append((name, cache(lambda text: same_place(text, country))))
        return tests

    def _test(self, key: str, wanted: str, column: str) -> Callable[[str], bool]:
        seen = self.seen[key]

        def test(text: str) -> bool:
            if column == TIME:
                whole_year = re.fullmatch(r"\d{4}", wanted) and labels.read_time(text) == int(
                    wanted
                )
                kept = bool(whole_year) or text.replace(" ", "") == wanted.replace(" ", "")
            elif column == SEX:
                sexes = labels.read_sexes([text, wanted])
                kept = fold(text) == fold(wanted) or (
                    sexes[text] is not None and sexes[text] == sexes[wanted]
                )
            else:
                kept = fold(text) == fold(wanted) or same_place(text, wanted)
            if len(seen) < 1000 or kept:
                seen[text] = kept
            return kept

        return test

    def why_empty(self) -> str:
        for key, values in self.seen.items():
            if values and not any(values.values()):
                wanted, names = self._choices[key], [labels.without_footnotes(v) for v in values]
                return (
                    f"it has no {key} '{wanted}'.{did_you_mean(wanted, names)} It has "
                    f"{some_of(names)}."
                )
        return "no row fits all of --where. Leave one out." if self.seen else "it has no numbers."


def _sexed(said: dict[str, str]) -> dict[str, str]:
    """A heading that names one sex overrules the row; a heading such as 'Total' does not."""
    return {SEX: said[SEX]} if said.get(SEX, "total") != "total" else {}


def _columns_named(
    key: str, known: list[str], own_names: dict[str, str], places: list[str]
) -> list[str]:
    wanted = name_of(key.split("\\")[0])
    exact = [name for name in known if own_names.get(name, name) == key]
    alike = [name for name in known if name_of(own_names.get(name, name)) == wanted]
    roles = [
        r
        for r, names in ((TIME, labels.TIME_NAME), (SEX, labels.SEX_NAME))
        if r in known and names.fullmatch(wanted)
    ]
    return (
        exact or alike or roles or (places if wanted in _ANY_PLACE or wanted == "geography" else [])
    )


def some_of(values: list[str], most: int = 8) -> str:
    return ", ".join(values[:most]) + (
        f" and {len(values) - most} more" if len(values) > most else ""
    )


def _rows(
    sheet: Sheet, layout: Layout, tests: list[tuple[int, Callable[[str], bool]]]
) -> Iterator[tuple[dict[str, str], list[str]]]:
    """Each row of data with its labels. A label that is left blank repeats the one above it."""
    width = max(layout.width, *(c + 1 for c in (*layout.labels, *layout.values)))
    age = next((c for c, name in layout.labels.items() if name == AGE), None)
    time = next((c for c, name in layout.labels.items() if name == TIME), None)
    above: dict[int, str] = {}
    section: dict[str, str] = {}
    texts: dict[str, str] = {}  # one copy of each
    pick = itemgetter(*(column for column, _ in tests)) if tests else tuple
    dropped: dict[Any, dict[int, str]] = {}
    for number, row in enumerate(
        islice(sheet.rows(), layout.first_row, None), layout.first_row + 1
    ):
        row += [""] * (width - len(row))
        # Most rows of a large file end here, so nothing else is done to them first.
        if tests and (picked := pick(row)) in dropped:
            above |= dropped[picked]
            continue
        if any(row[c] and not test(clean(row[c])) for c, test in tests):
            dropped[picked] = {c: clean(row[c]) for c, _ in tests if row[c]}
            above |= dropped[picked]
            if len(dropped) > _REMEMBERED:
                dropped.clear()
            continue
        cells = [clean(row[c]) for c in layout.values]
        has_values = any(map(is_value, cells))
        first = next(filter(None, map(clean, row)), "")
        if age is not None and time is not None and _sums_ages(clean(row[time]), clean(row[age])):
            row[age] = ""
        if age is not None and (heading := _section(first, clean(row[age]), has_values)):
            section |= {name: text for name, text in heading.items() if name != AGE}
            if has_values:
                yield (
                    {layout.labels[c]: text for c, text in above.items()}
                    | section
                    | {AGE: "total"},
                    row,
                )
            continue
        has_age = age is not None and labels.read_age(clean(row[age]), True)
        if not has_values and not (has_age and meant_as_values(cells)):
            continue
        if age is not None and labels.AGE_NAME.fullmatch(plain(row[age])):
            continue  # the headings again
        if any(is_number(clean(cell)) for cell in row[layout.width :]) and sheet.separator:
            raise InputError(
                f"row {number} has more cells than the headings. If its numbers hold "
                f"'{sheet.separator}', put them in quotes."
            )
        for column in layout.labels:
            if (text := clean(row[column])) or column == age:
                above[column] = texts.setdefault(text, text) or (
                    above.get(column, "") if _has_others(row, layout, age) else ""
                )
        if all(test(above.get(c, "")) for c, test in tests):
            yield section | {layout.labels[c]: text for c, text in above.items()}, row


def _sums_ages(time: str, age: str) -> bool:
    """Whether a row is a spreadsheet's totals, which add up the column of ages with the rest."""
    return age.isdecimal() and int(age) > _OLDEST and labels.is_total(time)


def _has_others(row: list[str], layout: Layout, age: int | None) -> bool:
    """Whether a row without an age has a label of its own, and so belongs to the age above."""
    return any(clean(row[c]) for c in layout.labels if age is not None and c > age)


def _section(first: str, age: str, has_values: bool) -> dict[str, str]:
    """What a line such as 'Females' or '2020' says about the ages below it."""
    if has_values and not age and labels.is_total(first):  # "Total" stands in another column
        return {AGE: first}
    if not first or (age and age != first) or (has_values and not age):
        return {}
    if labels.is_time(first):
        return {TIME: first}
    sex = sex_in(first)
    if (
        sex is None
        or len(labels.without_sex(first).split()) > 1
        or (has_values and labels.is_total(first))
    ):
        return {}
    return {SEX: labels.SEX_WORDS[sex]}
