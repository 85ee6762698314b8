"""From a file's observations to one series of numbers for each year, sex and measure."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from textwrap import shorten
from typing import Any

import pandas as pd

from migropt.data.countries import Country
from migropt.data.inputs import FEMALE, MALE
from migropt.data.reading import labels, narrowing, numbers
from migropt.data.reading.advice import Misplaced, SheetFault, Unclear, each, some_of
from migropt.data.reading.cells import CELLS, Area
from migropt.data.reading.labels import BOTH, Band, is_place, place_in
from migropt.data.reading.layout import AGE, COLUMN, SEX, TIME, is_data
from migropt.data.reading.narrowing import BAND, KEY, MEASURE, TITLE, YEAR, measure_in, others
from migropt.data.reading.observations import ACROSS, ROW, TABLE, VALUE, Observations, observe
from migropt.data.reading.scale import stated_scales
from migropt.data.reading.sheets import Sheet, clean
from migropt.data.reading.tables import SHEET, Table, left_out
from migropt.data.reading.vocabulary import normalised, says, unit_in
from migropt.errors import InputError
from migropt.files import Upload

# Choices that state what a file does not, if it has no column of that name.
STATEMENTS = ("unit", "sex", "measure", "decimal", "year", "block")

_OUR_WORDS = {
    "unit": "persons thousands millions per-woman per-1000 per-10000 per-100000 percent fraction",
    "measure": "rates probabilities survivors deaths exposures",
}
COUNTS = ("population", "migrants", "foreign_born")  # the inputs that count people
_FEW_MIGRANTS_FROM, _NOTE_ROWS = 80, 200

Series = dict[Band, float]


@dataclass(frozen=True)
class Wanted:
    """What is asked of a file."""

    kind: str
    measures: narrowing.Measures  # how labels name each of the series that would serve
    year: int | None = None
    country: str | None = None

    @property
    def counts(self) -> bool:
        return self.kind in COUNTS


@dataclass
class Extract:
    name: str
    series: dict[tuple[float, int, str], Series]  # by year (0 if none), sex and measure
    text: str  # the title and the labels that all values share, as `normalised` words
    unit: str | None  # of rates, as the file states it
    stated: dict[str, str]
    country: Country | None
    used: set[str]
    notes: list[str]
    grouped: bool  # marks that could have been decimal were read as thousands
    scales: list[str]  # that the file states
    cells: list[str]  # that it took, as `cells=` takes them
    names_ages: bool  # whether a heading or their own words say that its ages are ages
    scale_elsewhere: str  # one that is stated on its sheet, but not in its table's title
    shut_out: bool  # whether the cells that the user named leave that statement out


def name_of_source(source: Any) -> str:
    if isinstance(source, Upload):
        return source.name
    return Path(source).name if isinstance(source, str) else "the DataFrame"


def extract(
    name: str, sheets: list[Sheet], choices: dict[str, str], wanted: Wanted, named_sex: int | None
) -> Extract:
    """`named_sex` is what the file's name says. A faulty sheet is left out, if there are others."""
    picking = {key: value for key, value in choices.items() if not _is_statement(key, value)}
    seen = observe(sheets, picking, wanted.country)
    while True:
        try:
            return _extract(name, seen, choices, wanted, named_sex)
        except SheetFault as fault:
            sheet = seen.tables[fault.table].sheet
            if SHEET not in seen.frame or (seen.frame[SHEET] == sheet.name).all():
                raise
            seen.frame = seen.frame[seen.frame[SHEET] != sheet.name]
            seen.lost.append(left_out(sheet, fault))


def _extract(
    name: str, seen: Observations, choices: dict[str, str], wanted: Wanted, named_sex: int | None
) -> Extract:
    unused = {key.lower(): value for key, value in choices.items() if key not in seen.used}
    stated = {key: value for key, value in unused.items() if key in STATEMENTS}
    frame = seen.frame.assign(**{BAND: seen.frame[AGE].map(labels.read_age)})
    if frame[BAND].isin([labels.TOTAL, labels.STATISTIC]).all():
        raise Misplaced("it has totals only, and no ages. Download the table by age.")
    notes = [*([f"only {' and '.join(seen.picked)}"] if seen.picked else []), *seen.lost]
    frame = narrowing.to_measures(frame, wanted.measures, wanted.counts, notes)
    frame = narrowing.to_place(frame, seen.summed, wanted.counts, notes)
    frame = frame.assign(**{TITLE: [seen.tables[number].layout.title for number in frame[TABLE]]})
    sexes = _sexes(frame, stated.get("sex"), named_sex, notes)
    years = _years(frame, stated.get("year"), name, notes)
    measures = _measures(frame, wanted, stated.get("measure"), frame[TITLE] + f"\n{name}")
    in_part = TIME in frame and frame[TIME].map(labels.is_part_of_year).astype(bool)
    frame = frame.assign(**{SEX: sexes, YEAR: years, MEASURE: measures, narrowing.IN_PART: in_part})
    frame = frame[frame[MEASURE].notna() & (frame[SEX] >= 0)]
    missing = frame[VALUE].map(numbers.is_missing).astype(bool)
    frame, blanks = narrowing.to_whole_years(frame[~missing]), frame[missing]
    if frame.empty:
        raise InputError("all of its values for this choice are missing. Download it again.")
    if wanted.counts or wanted.kind in ("taxes", "spending"):
        frame = narrowing.to_year(frame, wanted.year, notes)
    if wanted.kind == "population" and not frame[YEAR].any():
        notes.append("NO YEAR found, so that of the run (--year sets it)")
    averaged = [TIME] if frame[narrowing.IN_PART].any() and wanted.kind != "population" else []
    key, block = [*KEY, *seen.summed, *averaged], stated.get("block")
    if block and len(seen.tables) > 1 and not frame.duplicated(key).any():
        notes.append(f"block={block} not needed, since the other choices leave one")
        block = None
    frame = narrowing.to_series(frame, key, block, wanted.counts, notes)

    tables = [seen.tables[number] for number in frame[TABLE].unique()]
    if len(seen.tables) > len(tables) == 1 and (title := tables[0].layout.title):
        notes.append(f"the table '{shorten(title, 100, placeholder=' ...')}'")
    shared = {c: frame[c].iloc[0] for c in others(frame) if frame[c].nunique() == 1}
    captions = [line for t in tables for line in (t.layout.title, *t.captions[-1:])]
    above = " ".join([*captions, *(t.layout.names.get(AGE, "") for t in tables)])
    said = " ".join([above, *shared.values()])
    alone = (c for c in others(frame) if len(set(frame[c]) - {""}) == 1)  # over any one column
    beside = {column: frame[column].max() for column in alone if not is_place(column)}
    of_rows = {name for table in tables for name in table.layout.labels.values()}
    stray = [beside.pop(c) for c in list(beside) if c in of_rows and c not in shared]
    scales = stated_scales(beside, [above], frame[VALUE].iloc[0])
    separator = tables[0].sheet.separator
    decimal, grouped = _decimal_mark(frame[VALUE], separator, wanted.counts, scales, stated, notes)
    frame = frame.assign(**{VALUE: _numbers(frame, decimal), "@shown": frame[VALUE]})
    series = _combined(frame, _added(frame, blanks, seen.summed, wanted, notes), notes)
    if ends := _blank_ends(blanks, series):
        ages = some_of(list(map(str, ends)), 4)
        if wanted.kind in ("migrants", "taxes", "spending") and ends[0].first < _FEW_MIGRANTS_FROM:
            raise InputError(f"it has no value at age {ages}. Fill that in, with 0 for none.")
        notes.append(f"values missing at age {ages}")
    places = [text for column, text in shared.items() if is_place(column) and text]
    country = next(filter(None, map(place_in, places)), None)
    named = [labels.without_footnotes(place) for place in places if not numbers.is_number(place)]
    areas = _areas(seen, frame)
    where = [
        f"{f'sheet {sheet},' if sheet else 'cells'} {area} (the numbers in {taken})"
        for sheet, (area, taken) in areas.items()
    ]
    place = country.name if country else "".join(named[:1])
    account = filter(None, [tables[0].sheet.form, some_of(where, 4), place])
    unit = "percent" if frame["@shown"].map(numbers.in_percent).all() else unit_in(said)
    used = seen.used | {key for key in choices if key.lower() in stated}
    own, whole = tables[0].sheet, tables[0].sheet.whole or tables[0].sheet
    around = _scales_around(tables[0], whole, stray) if wanted.counts else []
    elsewhere = next((scale for scale in around if scale not in scales), "")
    confined = bool(elsewhere) and CELLS in map(str.lower, used)
    return Extract(
        *(name, series, normalised(said), unit, stated, country, used, [*account, *notes]),
        grouped=grouped,
        scales=scales,
        cells=[area.on(sheet) for sheet, (area, _) in areas.items()],
        names_ages=says("age", said) or not all(map(numbers.is_number, frame[AGE])),
        scale_elsewhere=elsewhere,
        shut_out=confined and elsewhere not in _scales_around(tables[0], own, stray),
    )


def _areas(seen: Observations, frame: pd.DataFrame) -> dict[str, tuple[Area, Area]]:
    """By sheet: the rectangle around the tables, and that around the numbers that were taken."""
    areas: dict[str, tuple[Area, Area]] = {}
    for number, own in frame.groupby(TABLE, sort=False):
        if (table := seen.tables[number]).sheet.has_cells:
            rows, columns = own[ROW] + table.sheet.corner[0], own[ACROSS] + table.sheet.corner[1]
            new = table.area(own[ROW].max()), Area(min(rows), min(columns), max(rows), max(columns))
            old = areas.get(table.sheet.called, new)
            areas[table.sheet.called] = old[0] | new[0], old[1] | new[1]
    return areas


def _scales_around(table: Table, sheet: Sheet, stray: list[str]) -> list[str]:
    """Anywhere above its numbers, but for their headings; beside a few rows; or in a note below."""
    layout = table.layout
    headings = table.sample[layout.head : layout.first_row]
    own = {row[column] for row in headings for column in layout.values if column < len(row)}
    rows = (list(map(clean, row)) for row in sheet.rows())
    above = list(islice(rows, table.sheet.corner[0] - sheet.corner[0] + layout.first_row))
    below = (row for row in islice(rows, len(table.sample) + _NOTE_ROWS) if not is_data(row))
    texts = {cell for row in (*above, stray, *below) for cell in row} - own
    return stated_scales({}, sorted(text for text in texts if not numbers.is_number(text)), "")


def _is_statement(key: str, value: str) -> bool:
    """Units and measures in our own words are never looked for in a file's columns."""
    ours = value.lower() in _OUR_WORDS.get(key.lower(), "").split()
    return ours or key.lower() == "decimal"


def _numbers(frame: pd.DataFrame, decimal: str) -> list[float]:
    found = []
    for band, label, value, table in frame[[BAND, AGE, VALUE, TABLE]].to_numpy():
        if band is None:
            raise SheetFault(
                f"the age '{label}' beside the value {value} is not understood. Write it as 5, "
                "5-9 or 85+, or remove the row.",
                table,
            )
        try:
            found.append(numbers.read_number(value, decimal))
        except InputError as error:
            raise SheetFault(f"at age {label}, {error}", table) from None
    return found


def _added(
    frame: pd.DataFrame, blanks: pd.DataFrame, summed: list[str], wanted: Wanted, notes: list[str]
) -> bool:
    """Whether categories are added up. That is refused where the sum would be wrong."""
    if not summed or (parts := frame.groupby(summed)).ngroups == 1:
        return False
    what = " and ".join(summed)
    if not wanted.counts and not set(frame[MEASURE]) <= {"deaths", "exposures"}:
        raise InputError(f"its rates cannot be added up over {what}. Choose one, or give counts.")
    bands = parts[BAND].agg(frozenset)
    lost = blanks.merge(frame[KEY].drop_duplicates(), on=KEY)
    if len(lost) or not all(own <= max(bands, key=len) for own in bands):
        raise InputError(
            f"a sum over {what} needs a value for the same ages in each. Fill them in."
        )
    for _, some in frame.groupby([YEAR, SEX, MEASURE]):
        totals = some.groupby(summed)[VALUE].sum()
        *smaller, second, largest = [0.0, *sorted(totals)]
        times = (sum(smaller) + second) / max(largest, 1e-300)
        stands_out = len(totals) > 2 and largest > 1.02 * second
        if stands_out and round(times) and abs(times - round(times)) < 2e-3:
            raise InputError(
                f"{totals.idxmax() or 'the one without a name'} seems to be the total of the "
                f"others under {what}, which add up to {times:.3f} times it. Choose one, not all."
            )
    notes.append(f"the sum of {parts.ngroups} under {what}")
    return True


def _combined(frame: pd.DataFrame, added: bool, notes: list[str]) -> dict[Any, Series]:
    """Categories are added up, and a year's quarters or months are averaged."""
    cells: dict[Any, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    times = frame[TIME] if TIME in frame else [""] * len(frame)
    keys = frame[KEY].itertuples(index=False, name=None)
    for key, time, value in zip(keys, times, frame[VALUE], strict=True):
        cells[key][time if not added or labels.is_part_of_year(time) else ""] += value
    series: dict[Any, Series] = defaultdict(dict)
    for (year, sex, band, measure), values in cells.items():
        series[year, sex, measure][band] = sum(values.values()) / len(values)
    if (most := max(map(len, cells.values()))) > 1:
        notes.append(f"each year as the mean of its quarters or months, up to {most}")
    return dict(series)


def _blank_ends(blanks: pd.DataFrame, series: Mapping[Any, Series]) -> list[Band]:
    """The ages that have a row but no value at an end of a series, where no gap shows it."""
    spans = {
        key: (min(band.first for band in ages), max(band.last for band in ages))
        for key, values in series.items()
        if (ages := [band for band in values if band.is_ages])
    }
    ends = {
        band
        for year, sex, band, measure in blanks[KEY].itertuples(index=False, name=None)
        if band
        and band.is_ages
        and (span := spans.get((year, sex, measure)))
        and (band.last < span[0] or band.first > span[1])
    }
    return sorted(ends)


def _sexes(frame: pd.DataFrame, stated: str | None, named: int | None, notes: list[str]) -> Any:
    if SEX in frame:
        sexes = labels.read_sexes(frame[SEX].unique())
        if "" in sexes:  # a sheet for everyone, or a column beside "births per woman"
            sexes[""] = BOTH
        unknown = [label for label, sex in sexes.items() if sex is None]
        # Beside men and women, one more label can only be their total or those of no stated sex.
        if unknown and not {MALE, FEMALE} <= set(sexes.values()):
            raise Misplaced(f"the sex '{unknown[0]}' is not understood. Write male and female.")
        if any(label.isdigit() for label in sexes):
            notes.append("sex 1 as men and 2 as women")
        if unknown:
            notes.append(f"rows of sex '{some_of(unknown)}' left out")
        if set(sexes.values()) != {BOTH} or not (stated or named in (MALE, FEMALE)):
            return frame[SEX].map(lambda label: -1 if sexes[label] is None else sexes[label])
    sex = labels.read_sexes([stated])[stated] if stated else named
    if stated and sex is None:
        raise InputError(f"--where sex={stated}: say male, female or both.")
    if sex in (MALE, FEMALE) and not stated:
        notes.append(f"{('men', 'women')[sex]}, as its name says")
    return BOTH if sex is None else sex


def _years(frame: pd.DataFrame, stated: str | None, name: str, notes: list[str]) -> Any:
    if TIME in frame:
        years = frame[TIME].map(labels.read_time)
        if len(unread := frame.loc[years.isna() & frame[TIME].ne(""), TIME]):
            raise Misplaced(
                f"the time '{unread.max()}' is not understood. Write the year in four digits."
            )
        if stated:
            raise InputError(f"--where year={stated} does not find its years. Give them a column.")
        return years.astype(float).fillna(0)
    if stated and not labels.is_time(stated):
        raise InputError(f"--where year={stated}: write the year in four digits.")
    if not stated and labels.year_in(name):
        notes.append("the year from its name")
    return float((labels.read_time(stated) if stated else labels.year_in(name)) or 0)


def _measures(frame: pd.DataFrame, wanted: Wanted, stated: str | None, titles: pd.Series) -> Any:
    """A stated measure picks its series if labels name it, and else says what the numbers are."""
    stated = stated.lower() if stated else None
    if stated and stated not in (*wanted.measures, wanted.kind):
        choices = some_of([*wanted.measures, wanted.kind])
        raise InputError(f"--where measure={stated}: for {wanted.kind} it can be {choices}.")
    stated = stated if stated in wanted.measures else None
    for column in sorted(others(frame), key=lambda name: name != COLUMN):
        names = {value: measure_in(value, wanted.measures) for value in frame[column].unique()}
        if stated and stated in names.values():
            return frame[column].map({value: n for value, n in names.items() if n == stated})
        if not stated and any(names.values()):
            return frame[column].map(names)

    def in_title(title: str) -> str:
        return next(filter(None, (measure_in(t, wanted.measures) for t in title.splitlines())), "")

    return stated or titles.map({title: in_title(title) for title in titles.unique()})


def _decimal_mark(
    texts: pd.Series,
    separator: str,
    counts: bool,
    scales: list[str],
    stated: dict[str, str],
    notes: list[str],
) -> tuple[str, bool]:
    proven, unsure = numbers.decimal_marks(texts)
    if "decimal" in stated:
        marks = {"comma": ",", ",": ",", "point": ".", ".": "."}
        if stated["decimal"].lower() not in marks:
            raise InputError("--where decimal= takes comma or point.")
        return marks[stated["decimal"].lower()], False
    if len(proven) > 1 or (not proven and len(unsure) > 1):
        raise Unclear(
            "it mixes commas and points in its numbers. Use one kind.",
            each("decimal", ("comma", "point")),
            "Or say which is the decimal mark",
        )
    mark = next(iter(proven or unsure), ".")
    # "1.234" is 1234 persons whether the point groups digits or the unit is thousands.
    open_question = counts and bool(unsure) and not proven
    grouped = open_question and not scales and stated.get("unit", "persons") == "persons"
    usual = "," if separator == ";" else "."
    decimal = numbers.other_mark(mark) if grouped else usual if open_question else mark
    if numbers.other_mark(decimal) in unsure:
        notes.append(f"'{numbers.other_mark(decimal)}' as the thousands mark")
    elif decimal == ",":
        notes.append("decimal commas")
    return decimal, grouped
