"""A sheet's rows of data, each with the labels that hold for it."""

from collections.abc import Callable, Iterator
from itertools import islice
from operator import itemgetter
from typing import Any

from migropt.data.inputs import SEXES
from migropt.data.reading import labels
from migropt.data.reading.advice import Misplaced
from migropt.data.reading.labels import BOTH, Band, read_age, sex_in
from migropt.data.reading.layout import AGE, SEX, TIME, Layout
from migropt.data.reading.numbers import is_number, is_value
from migropt.data.reading.sheets import Row, Sheet, clean
from migropt.data.reading.vocabulary import SIGNS, normalised

SECTION = "section"  # any other line that stands over a block of rows

_REMEMBERED, _OLDEST = 50_000, 130

Test = Callable[[str], bool]
Labels = dict[str, str]


class Rows:
    """A label that is left blank repeats the one above it, and a section's holds until the next."""

    def __init__(self, sheet: Sheet, layout: Layout, tests: dict[str, Test]) -> None:
        self._sheet, self._layout = sheet, layout
        self._tests = [(c, tests[name]) for c, name in layout.labels.items() if name in tests]
        columns = {name: column for column, name in layout.labels.items()}
        self._age, self._time, self._sex = map(columns.get, (AGE, TIME, SEX))
        self._above: dict[int, str] = {}
        self.last = 0  # the last row that was given out
        self._section: Labels = {}
        self._texts: dict[str, str] = {}  # one copy of each
        self._previous: Band | None = None  # the age of the block's last row
        self._total: Row | None = None  # the block's own
        self._within_sexes = False  # whether other sections lie inside those of a sex
        if layout.opening:
            self._begin(layout.opening)

    def __iter__(self) -> Iterator[tuple[Labels, Row]]:
        layout = self._layout
        for number, row in self._wanted():
            if not self._is_data(row):
                continue
            if self._sheet.separator and any(is_number(cell) for cell in row[layout.width :]):
                raise Misplaced(
                    f"row {self._sheet.corner[0] + number} has more cells than the headings. If "
                    f"its numbers hold '{self._sheet.separator}', put them in quotes."
                )
            own = self._labels(row)
            if all(test(self._above.get(column, "")) for column, test in self._tests):
                self.last = number - 1
                yield self._section | own, row

    def _wanted(self) -> Iterator[tuple[int, Row]]:
        """Most rows of a large file fail a test, so nothing else is done to them first."""
        layout, tests = self._layout, self._tests
        width = max(layout.width, *(c + 1 for c in (*layout.labels, *layout.values)))
        pick = itemgetter(*(column for column, _ in tests)) if tests else len
        dropped: dict[Any, dict[int, str]] = {}
        rows = islice(self._sheet.rows(), layout.first_row, None)
        for number, row in enumerate(rows, layout.first_row + 1):
            row += [""] * (width - len(row))
            if (picked := pick(row)) in dropped:
                self._above |= dropped[picked]
            elif self._fails(row) and any(row[c] for c in layout.values):
                if len(dropped) > _REMEMBERED:
                    dropped.clear()
                dropped[picked] = {c: clean(row[c]) for c, _ in tests if row[c]}
                self._above |= dropped[picked]
            else:
                yield number, list(map(clean, row))

    def _fails(self, row: Row) -> bool:
        return any(row[column] and not test(clean(row[column])) for column, test in self._tests)

    def _is_data(self, row: Row) -> bool:
        """Also takes note of a line that begins a section."""
        cells = [row[column] for column in self._layout.values]
        has_values, first = any(map(is_value, cells)), next(filter(None, row), "")
        if self._age is None:
            if first and not any(cells) and sum(map(bool, row)) == 1:
                self._begin(first)
            headings = self._layout.values.items()  # which may come again
            return has_values and not all(row[column] == said[AGE] for column, said in headings)
        age = row[self._age]
        summed = age.isdecimal() and len(age) < 9 and int(age) > _OLDEST  # by a spreadsheet
        if has_values and summed and self._time is not None and labels.is_total(row[self._time]):
            row[self._age], row[self._time] = "total", ""
        elif has_values and not age and labels.is_total(first):  # it stands in another column
            row[self._age] = "total"
            if self._time is not None and row[self._time] == first:
                row[self._time] = ""
            if self._sex is not None:
                row[self._sex] = row[self._sex] or "total"
        elif (
            has_values and age == first and not read_age(age, True) and labels.names_a_block(first)
        ):
            self._begin(first)
            row[self._age] = "total"
        elif not has_values:
            if (band := read_age(age, strict=True)) and band.is_ages:
                return not self._is_footnote(band, row)
            if band and (band != labels.TOTAL or self._previous is None):
                if band == labels.TOTAL:
                    self._section.setdefault(SECTION, first)
                return False  # only after a block of ages does 'Total' begin another
            if first and sum(map(bool, row)) == 1:
                self._begin(first)
            return False
        if read_age(row[self._age]) == labels.TOTAL and len(self._layout.labels) == 1:
            self._take_total(cells)
        self._previous = read_age(row[self._age]) or self._previous
        return not SIGNS["age"].fullmatch(normalised(age))  # the headings again

    def _is_footnote(self, band: Band, row: Row) -> bool:
        """A numbered note looks like an age with a word for its value, but is out of turn."""
        assert self._age is not None
        in_turn = self._previous is None or band.first in (0, self._previous.last + 1)
        has_text = any(row[column] for column in self._layout.values)
        if in_turn:
            self._previous = band
        bare = row[self._age].isdecimal() and not any(row[: self._age])
        return has_text and bare and not in_turn and band.first < 40

    def _take_total(self, cells: Row) -> None:
        """One sex has one total, so another that follows it is of both."""
        if self._total not in (None, cells) and self._section.get(SEX) in SEXES:
            self._begin("total")
        self._total = cells

    def _begin(self, text: str) -> None:
        """A line over a block. One of an unknown kind ends a sex, unless that has just begun."""
        found = {}
        if labels.is_time(text) or (len(text) < 100 and labels.year_in(text)):
            found[TIME] = text if labels.is_time(text) else f"{labels.year_in(text):.0f}"
        sex, plainly = sex_in(text), labels.names_a_block(text)
        if sex is not None and (plainly or (sex != BOTH and len(text) < 100)):
            found[SEX] = labels.SEX_WORDS[sex]
        if not plainly:
            found[SECTION] = "" if found else text
            self._within_sexes |= self._previous is None and self._section.get(SEX) in SEXES
            if found[SECTION] and not self._within_sexes and SEX in self._section:
                found[SEX] = "total"
        self._previous, self._total = None if plainly else self._previous, None
        self._section |= found

    def _labels(self, row: Row) -> Labels:
        layout, age, above = self._layout, self._age, self._above
        for column in layout.labels:
            if text := row[column]:
                above[column] = self._texts.setdefault(text, text)
            elif column == age and not any(row[c] for c in layout.labels if c > column):
                above[column] = ""  # with a label of its own, it would belong to the age above
        return {layout.labels[column]: text for column, text in above.items()}
