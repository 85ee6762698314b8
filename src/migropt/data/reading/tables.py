"""The tables by age that a file's sheets hold."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import islice

from migropt.data.reading import blocks, labels
from migropt.data.reading.labels import BOTH, sex_in
from migropt.data.reading.layout import SEX, Layout, find_layout, runs_across
from migropt.data.reading.numbers import is_number
from migropt.data.reading.rows import SECTION, Labels
from migropt.data.reading.sheets import Row, Sheet, clean
from migropt.data.reading.vocabulary import says
from migropt.errors import InputError

SHEET, FILE = "sheet", "file"

_SAMPLE_ROWS, _SAMPLE_CELLS = 700, 300_000
_ROWS_ACROSS = 64  # where ages run across, so few rows show the layout
_MOST_STACKED_ROWS = 20_000


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    layout: Layout
    sample: list[Row]
    sex: int | None  # by a letter in its name
    captions: tuple[str, ...] = ()  # if it is one of several blocks: the nearest first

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
        named = [
            *map(sex_in, self.captions[:1]),
            sex_in(self.sheet.name),
            sex_in(self.sheet.file),
            self.sex,
        ]
        sex = next(
            (
                s
                for s in [*named, *map(sex_in, (*self.captions, self.layout.title))]
                if s is not None
            ),
            BOTH,
        )
        return "" if sex == BOTH else labels.SEX_WORDS[sex]

    @cached_property
    def own_year(self) -> float | None:
        lines = [line for line in self.layout.title.splitlines() if "©" not in line]
        title = " ".join(line for line in lines if not says("issued", line))
        captions = (line for line in self.captions if not says("issued", line))
        texts = (*captions, self.sheet.name, title, self.sheet.file)
        return next(filter(None, map(labels.year_in, texts)), None)


def find_tables(sheets: list[Sheet], choices: dict[str, str]) -> tuple[list[Table], list[str]]:
    """With a note on each sheet that is hidden or cannot be read."""
    for key, wanted in choices.items():  # the others need not even be opened
        attribute = {SHEET: "name", FILE: "file"}.get(key.lower())
        if attribute and (named := [s for s in sheets if getattr(s, attribute) == wanted]):
            sheets = named
    lost = [f"the hidden sheet {s.name} left out" for s in sheets if s.hidden and len(sheets) > 1]
    sheets = [sheet for sheet in sheets if not sheet.hidden or len(sheets) == 1]
    letters = labels.sexes_by_letter(sheet.name or sheet.file for sheet in sheets)
    tables, first_rows, errors = [], [], []
    for sheet in sheets:
        try:
            first_rows.append(sample := _sample(sheet))
            if layout := find_layout(sample):
                tables += _stacked(
                    Table(sheet, layout, sample, letters.get(sheet.name or sheet.file))
                )
        except InputError as error:
            errors.append(InputError(f"in {sheet.file}, {error}") if sheet.file else error)
            lost.append(left_out(sheet, error))
    if not tables:
        raise (
            errors[0] if errors else InputError(_why_no_table(max(first_rows, key=len, default=[])))
        )
    return tables, lost


def left_out(sheet: Sheet, error: InputError) -> str:
    return f"{sheet.name or sheet.file} left out, since {str(error).split('. ')[0].rstrip('.')}"


def _stacked(table: Table) -> list[Table]:
    """Its blocks, each with the layout of its own headings."""
    if not blocks.starts(table.sample, table.layout):
        return [table]
    rows = [list(map(clean, row)) for row in islice(table.sheet.rows(), _MOST_STACKED_ROWS)]
    parts = blocks.split(rows, table.layout) if len(rows) < _MOST_STACKED_ROWS else []
    found, titles = [], []
    for part in parts:
        if not (layout := find_layout(part[:_SAMPLE_ROWS])):
            return [table]
        titles.append(layout.title)
        sheet = replace(table.sheet, rows=partial(_copies, part))
        found.append(Table(sheet, layout, part, table.sex, tuple(blocks.captions(titles))))
    return found or [table]


def _copies(rows: list[Row]) -> Iterator[Row]:
    return map(list, rows)


def _sample(sheet: Sheet) -> list[Row]:
    sample, width = [], 0
    for row in islice(sheet.rows(), _SAMPLE_ROWS):
        cells = [clean(cell) for cell in row]
        sample.append(cells)
        width = max(width, len(cells))
        if len(sample) * width > _SAMPLE_CELLS and len(sample) > 12:
            break
        if len(sample) == _ROWS_ACROSS and width > 40 and runs_across(sample):
            break
    return sample


def _why_no_table(sample: list[Row]) -> str:
    rows = [row for row in sample if any(row)]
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
