"""The tables by age that a file's sheets hold."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import islice, pairwise

from migropt.data.inputs import FEMALE, MALE
from migropt.data.reading import blocks, labels
from migropt.data.reading.advice import Misplaced
from migropt.data.reading.cells import CELLS, Area, part, within
from migropt.data.reading.labels import BOTH, sex_in
from migropt.data.reading.layout import AGE, SEX, Layout, find_layout, row_of_ages
from migropt.data.reading.numbers import is_number
from migropt.data.reading.rows import SECTION, Labels
from migropt.data.reading.scale import stated_scales
from migropt.data.reading.sheets import Row, Sheet, clean
from migropt.data.reading.vocabulary import MEASURES, normalised, says, unit_in
from migropt.errors import InputError

SHEET, FILE = "sheet", "file"

_SAMPLE_ROWS, _SAMPLE_CELLS = 700, 300_000
_ROWS_ACROSS = 64  # where ages run across, so few rows show the layout
_MOST_STACKED_ROWS = 20_000
_REMARK = re.compile(r"\((?:[^\W\d]+ |[^()]*(?i:census|base))[^()]*\)")  # "(revised in 2025)"


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    layout: Layout
    sample: list[Row]
    sex: int | None  # by a letter in its name
    captions: tuple[str, ...] = ()  # if it is one of several tables: the nearest first
    corner: tuple[int, int] | None = None  # of the captions, where they lie beyond its own cells

    def area(self, last_row: int) -> Area:
        """In its whole sheet, with its title and headings."""
        layout, (top, left) = self.layout, self.sheet.corner
        over = self.sample[layout.top : layout.first_row]
        used = [c for row in over for c, cell in enumerate(row) if cell] + [*layout.labels]
        right = left + max([*used, *layout.values])
        area = Area(top + layout.top, left + min(used, default=0), top + last_row, right)
        return area | Area(*self.corner, *self.corner) if self.corner else area

    @cached_property
    def constants(self) -> Labels:
        found = {SHEET: self.sheet.name, FILE: self.sheet.file}
        found[SECTION] = blocks.subject(self.captions)
        return {name: text for name, text in found.items() if text}

    @cached_property
    def columns(self) -> list[str]:
        """The names of all that labels its values."""
        in_headings = (name for said in self.layout.values.values() for name in said)
        return list(dict.fromkeys([*self.layout.labels.values(), *in_headings, *self.constants]))

    @cached_property
    def one_sex(self) -> str:
        """Men or women, if its name or else its title says so, and its columns do not part them."""
        headed = {said.get(SEX) for said in self.layout.values.values()} - {None, "total"}
        if SEX in self.layout.names or headed:
            return ""
        nearest = map(sex_in, (*self.captions[:1], self.sheet.name, self.sheet.file))
        named = [*nearest, self.sex, *map(sex_in, (*self.captions, self.layout.title))]
        sex = next((sex for sex in named if sex is not None), BOTH)
        return "" if sex == BOTH else labels.SEX_WORDS[sex]

    @cached_property
    def own_year(self) -> float | None:
        lines = re.split(r"\n|(?<=\d{4})\. ", self.layout.title)
        title = " ".join(line for line in lines if "©" not in line and not says("issued", line))
        dated = [c for c in self.captions if labels.years_in(c) and not says("issued", c)]
        texts = (*dated[:1], self.sheet.name, title, self.sheet.file)  # not another table's year
        unremarked = (_REMARK.sub("", text) for text in texts)
        return next(filter(None, map(labels.year_in, (*texts, *unremarked))), None)


def find_tables(sheets: list[Sheet], choices: dict[str, str]) -> tuple[list[Table], list[str]]:
    """With a note on each sheet that is hidden or cannot be read."""
    for key, wanted in choices.items():  # the others need not even be opened
        attribute = {SHEET: "name", FILE: "file"}.get(key.lower())
        if attribute and (named := [s for s in sheets if getattr(s, attribute) == wanted]):
            sheets = named
    if cells := next((text for key, text in choices.items() if key.lower() == CELLS), None):
        sheets = within(sheets, cells)
    lost = [f"the hidden sheet {s.name} left out" for s in sheets if s.hidden and len(sheets) > 1]
    sheets = [sheet for sheet in sheets if not sheet.hidden or len(sheets) == 1]
    letters = labels.sexes_by_letter(sheet.name or sheet.file for sheet in sheets)
    tables, first_rows, errors = [], [], []
    for sheet in sheets:
        try:
            first_rows.append(sample := _sample(sheet))
            found = _side_by_side(sheet, sample, letters.get(sheet.name or sheet.file))
            tables += [block for table in found for block in _stacked(table)]
            if not found and labels.year_in(sheet.name):
                lost.append(f"{sheet.name} left out, since no ages were found in it")
        except InputError as error:
            errors.append(InputError(f"in {sheet.file}, {error}") if sheet.file else error)
            lost.append(left_out(sheet, error))
    if not tables:
        raise errors[0] if errors else Misplaced(_why_no_table(first_rows))
    return tables, lost


def with_the_lost(problem: str, notes: Sequence[str]) -> str:
    """What is said to be missing may have been left out."""
    lost = [note for note in notes if " left out" in note]
    return f"{problem} ({'; '.join(lost[:5])}.)" if lost else problem


def left_out(sheet: Sheet, error: InputError) -> str:
    return f"{sheet.name or sheet.file} left out, since {str(error).split('. ')[0].rstrip('.')}"


def _side_by_side(sheet: Sheet, sample: list[Row], sex: int | None) -> list[Table]:
    """A line that stands over the first of them alone is a caption of all."""
    if not (whole := find_layout(sample)):
        return []
    found: list[Table] = []
    for left, right in (panels := blocks.panels(sample, whole)):
        rows = [row[left:right] for row in sample]
        layout = whole if (left, right) == (0, None) else find_layout(rows)
        if layout and (top := blocks.below_other_tables(sample, layout.head, left, right)):
            layout = find_layout(rows := [[]] * top + rows[top:])
        if not layout or _counts_other_things(layout, whole):
            continue
        first = found[0].layout if found and found[0].sheet.corner == sheet.corner else None
        over = sample[first.top : min(first.first_row, layout.top)] if first else []
        shared = ["".join(row) for row in over if sum(map(bool, row)) == 1 and any(row[:left])]
        captions = tuple(blocks.captions([*shared, layout.title])) if len(panels) > 1 else ()
        corner = found[0].area(0)[:2] if any(map(_tells_something, shared)) else None
        own = sheet if (left, right) == (0, None) else part(sheet, 0, left, None, right)
        found.append(Table(own, layout, rows, sex, captions, corner))
    return found or [Table(sheet, whole, sample, sex)]


def _counts_other_things(layout: Layout, whole: Layout) -> bool:
    """Beside a column that is headed Age, one of rooms or ranks holds no ages."""
    own, first = (one.names.get(AGE, "") for one in (layout, whole))
    return bool(own) and says("age", first) and not says("age", own) and not layout.opening


def _tells_something(line: str) -> bool:
    stated = stated_scales({}, [line], "") or unit_in(line) or labels.year_in(line)
    measures = (sign.search(normalised(line)) for sign in MEASURES["mortality"].values())
    return bool(stated) or sex_in(line) in (MALE, FEMALE) or any(measures)


def _stacked(table: Table) -> list[Table]:
    """Its blocks, each with the layout of its own headings."""
    if not blocks.starts(table.sample, table.layout):
        return [table]
    rows = [list(map(clean, row)) for row in islice(table.sheet.rows(), _MOST_STACKED_ROWS)]
    if len(rows) == _MOST_STACKED_ROWS:
        return [table]
    found, titles = [], list(table.captions[::-1])
    for first, following in pairwise(
        [table.layout.top, *blocks.starts(rows, table.layout), len(rows)]
    ):
        block = rows[first:following]
        if not (layout := find_layout(block[:_SAMPLE_ROWS])):
            return [table]
        titles.append(layout.title)
        sheet = replace(part(table.sheet, first, 0, None, None), rows=partial(map, list, block))
        captions = tuple(blocks.captions(titles))
        # Earlier titles are among its cells, unless it has its own year and they say no more.
        earlier = (re.sub(r"\d{4}", "", title) for title in titles[:-1])
        alone = labels.year_in(layout.title) and not any(map(_tells_something, earlier))
        corner = None if alone else table.area(0)[:2]
        found.append(Table(sheet, layout, block, table.sex, captions, corner))
    return found


def _sample(sheet: Sheet) -> list[Row]:
    sample, width = [], 0
    for row in islice(sheet.rows(), _SAMPLE_ROWS):
        cells = [clean(cell) for cell in row]
        sample.append(cells)
        width = max(width, len(cells))
        if len(sample) * width > _SAMPLE_CELLS and len(sample) > 12:
            break
        if len(sample) == _ROWS_ACROSS and width > 40 and row_of_ages(sample) is not None:
            break
    return sample


def _why_no_table(samples: list[list[Row]]) -> str:
    rows = [row for row in max(samples, key=len, default=[]) if any(row)]
    if not rows:
        return "it is empty."
    cause = (
        "no ages were found, either down a column or across the headings. Download the table by "
        "age, or head its column of ages Age."
    )
    if all(sum(map(bool, row)) == 1 for row in rows):
        cause = "it has only one column. Part its cells with commas, semicolons or tabs."
    elif not any(is_number(cell) for row in rows for cell in row[1:]):
        cause = "it has labels but no numbers. Download it with its values."
    shown = ("  " + " | ".join(cell[:24] for cell in row[:7]) for row in rows[:5])
    return "\n".join([f"{cause} Its first rows were read as:", *shown])
