"""From many observations to those of one place and one series. Where that is unclear, it asks."""

import re
from collections.abc import Mapping, Sequence

import pandas as pd

from migropt.data.reading import labels
from migropt.data.reading.advice import Misplaced, SheetFault, Unclear, all_or_some, each, some_of
from migropt.data.reading.labels import is_named, is_place
from migropt.data.reading.layout import AGE, COLUMN, SEX, TIME
from migropt.data.reading.numbers import in_percent, is_number
from migropt.data.reading.observations import ALL, TABLE, VALUE
from migropt.data.reading.tables import FILE, SHEET, with_the_lost
from migropt.data.reading.vocabulary import SIGNS, normalised, says
from migropt.errors import InputError

YEAR, BAND, MEASURE, TITLE, IN_PART = "@year", "@band", "@measure", "@title", "@part of a year"
KEY = [YEAR, SEX, BAND, MEASURE]

_NO_AGE = [labels.TOTAL, labels.UNKNOWN]
_NEGATIVE = r"[-\u2212\u2013] ?\d"
_PROJECTED_AFTER, _TODAY = 2030, 2025

Measures = Mapping[str, re.Pattern[str]]


def others(frame: pd.DataFrame) -> list[str]:
    return [column for column in frame.columns if column[0] != "@"]


def _keep(frame: pd.DataFrame, column: str, values: list[str], notes: list[str]) -> pd.DataFrame:
    names = [labels.without_footnotes(value) or "unnamed" for value in values]
    notes.append(f"{'year' if column == TIME else column}={some_of(names, 3)}")
    return frame[frame[column].isin(values)]


def measure_in(label: str, measures: Measures) -> str | None:
    """The life table's Lx must not pass for its lx."""
    words = "person years" if re.fullmatch(r"n?L ?\(?x\)?", label) else normalised(label)
    return next((name for name, pattern in measures.items() if pattern.search(words)), None)


def to_measures(
    frame: pd.DataFrame, measures: Measures, counts: bool, notes: list[str]
) -> pd.DataFrame:
    """Without what is plainly another measure."""
    frame = _without_other_rows(frame, counts, notes)
    if counts and not (shares := frame[VALUE].map(in_percent).astype(bool)).all():
        frame = frame[~shares]
        if shares.any():
            notes.append("cells in per cent left out")
    for column in others(frame):
        values = list(frame[column].unique())
        fitting = [value for value in values if measure_in(value, measures)]
        if counts and not is_place(column):
            fitting = [v for v in fitting or values if "%" not in v and not says("derived", v)]
        net = [v for v in values if fitting and "immigrants" in measures and is_named("net", v)]
        if net and frame[VALUE][frame[column].isin(net)].str.match(_NEGATIVE).any():
            notes.append(f"{some_of(net)} left out, since it has a negative age")
        elif net:
            fitting = net
        if 0 < len(fitting) < len(values):
            frame = _keep(frame, column, fitting, notes)
            if counts:
                notes[-1] += f" (not {some_of([v for v in values if v not in fitting], 3)})"
    return frame


def _without_other_rows(frame: pd.DataFrame, counts: bool, notes: list[str]) -> pd.DataFrame:
    """Other indicators stand above or below the ages. Counts must reach that end without them."""
    rows = list(frame.drop_duplicates(AGE)[[AGE, BAND]].itertuples(index=False, name=None))
    ages = [index for index, (_, band) in enumerate(rows) if band and band.is_ages]
    beside = []
    if ages and (not counts or rows[ages[0]][1].first <= 0):
        beside += rows[: ages[0]]
    if ages and (not counts or rows[ages[-1]][1].last == labels.OPEN):
        beside += rows[ages[-1] :]
    names = [name for name, band in beside if not band and re.search(r"[^\W\d]{2}|^$", name)]
    names += [label for label, band in rows if band == labels.STATISTIC]
    if names:
        notes.append(f"rows left out: {some_of([n or 'one without an age' for n in names], 4)}")
    return frame[~frame[AGE].isin(names)]


def to_place(
    frame: pd.DataFrame, summed: list[str], addable: bool, notes: list[str]
) -> pd.DataFrame:
    """Columns that are to be added up keep their total alone, or else lose any 'of which'."""
    for column in summed:
        values = list(frame[column].unique())
        if len(totals := [v for v in values if labels.is_total(v)]) == 1:
            frame = _keep(frame, column, totals, notes)
        elif 0 < len(parts := [v for v in values if not says("of_which", v)]) < len(values):
            frame = _keep(frame, column, parts, notes)
    for column in sorted(filter(is_place, others(frame)), key=lambda name: says("code", name)):
        follows = summed and frame.groupby(summed)[column].nunique().max() == 1
        if len(values := list(filter(None, frame[column].unique()))) > 1 and not follows:
            if len(totals := [value for value in values if labels.is_total(value)]) != 1:
                raise _ambiguous("several places", column, values, addable)
            frame = _keep(frame, column, totals, notes)
    return frame


def _ambiguous(what: str, column: str, values: list[str], addable: bool = False) -> Unclear:
    names = [labels.without_footnotes(value) for value in values if value]
    if len(set(names)) < len(names):
        names = [value for value in values if value]
    more = f" If they are parts of a whole, the value {ALL} adds them up." if addable else ""
    unnamed = ", and one without a name, to be picked by its cells" if "" in values else ""
    problem = f"it has {what} under {column}: {all_or_some(column, names)}{unnamed}.{more}"
    return Unclear(problem, each(column, [max(names)] if column == "year" else names))


def to_whole_years(frame: pd.DataFrame) -> pd.DataFrame:
    """A year's own figures go before its quarters' or months'."""
    return frame[~frame[IN_PART] | ~frame[YEAR].isin(frame.loc[~frame[IN_PART], YEAR])]


def to_year(frame: pd.DataFrame, wanted: int | None, notes: list[str]) -> pd.DataFrame:
    """The year asked for; else the latest whole one, or today's in a projection."""
    if wanted is None and not frame[IN_PART].all():
        frame = frame[~frame[IN_PART]]
    aged = frame[~frame[BAND].isin(_NO_AGE)]
    years = sorted((aged if len(aged) else frame)[YEAR].unique())
    if len(years) == 1 and (wanted in (None, *years) or not years[0]):
        return frame[frame[YEAR] == years[0]]
    if wanted and wanted not in years:
        raise lacks_year(wanted, years, notes)
    year = min(years, key=lambda y: abs(y - _TODAY)) if years[-1] > _PROJECTED_AFTER else years[-1]
    taken = frame[YEAR] == (wanted or year)
    if COLUMN in frame and (own := set(frame[COLUMN][taken])) < set(frame[COLUMN]) and any(own):
        notes.append(f"{COLUMN}={some_of(sorted(filter(None, own)), 3)}")
    if wanted:
        return frame[taken]
    on_one_sheet = SHEET not in frame or frame[SHEET].nunique() == 1
    if on_one_sheet and not years[0] and not aged.groupby(TABLE)[YEAR].any().all():
        raise Misplaced("some of its tables have one year above them, and some do not.")
    if not on_one_sheet and _differ(frame[TITLE], taken):
        raise _ambiguous("tables with different titles", SHEET, list(frame[SHEET].unique()))
    for column in others(frame):
        if _differ(frame[column], taken):
            raise _ambiguous("a different series for each year", column, [*frame[column].unique()])
    if not years[0]:
        notes.append("figures that have NO YEAR left out")
    notes.append(f"{year:g}, of {_span(years)} (--where year=... picks another)")
    return frame[taken]


def _differ(titles: pd.Series, rows: pd.Series) -> bool:
    """Whether these rows and the others share no title, but for numbers and 'provisional'."""
    words = {title: normalised(re.sub(r"\d", "", title)) for title in titles.unique()}
    subjects = titles.map({t: SIGNS["status"].split(w)[0].strip() for t, w in words.items()})
    these, rest = set(subjects[rows]) - {""}, set(subjects[~rows]) - {""}
    return bool(these and rest and not these & rest)


def _span(years: list[float]) -> str:
    return " to ".join(sorted({f"{year:g}" for year in (years[0] or years[1], years[-1])}))


def lacks_year(wanted: int, years: list[float], notes: Sequence[str]) -> InputError:
    has = f"only for {_span(years)}" if years[-1] else "as it names no year"
    problem = f"it has nothing for {wanted}, {has}. Change --year, or leave it out."
    return InputError(with_the_lost(problem, notes))


def to_series(
    frame: pd.DataFrame, key: list[str], block: str | None, addable: bool, notes: list[str]
) -> pd.DataFrame:
    """Where several values claim one key, keep the total or the usual variant, or else ask."""
    while (clashing := frame[frame.duplicated(key, keep=False) & frame[BAND].notna()]).size:
        spans = clashing.groupby(key, sort=False)
        names = [*others(frame), TIME] if TIME in frame else others(frame)
        columns = [name for name in names if name not in key and spans[name].nunique().max() > 1]
        copies = {SHEET, FILE} & set(columns) and spans[VALUE].nunique().max() == 1
        if not columns or copies:
            return _unlabelled(frame, key, block, notes)
        columns.sort(key=lambda c: (clashing[c].map(is_number).all(), clashing[c].nunique()))
        frame = _settled(frame, clashing, columns, addable, notes)
    if block:
        raise InputError(f"--where block={block}: it has only one block of ages. Leave that out.")
    return frame


def _settled(
    frame: pd.DataFrame, clashing: pd.DataFrame, columns: list[str], addable: bool, notes: list[str]
) -> pd.DataFrame:
    for column in columns:
        values = list(clashing[column].unique())
        with_ages = set(frame.loc[~frame[BAND].isin(_NO_AGE), column])
        if len(detailed := [value for value in values if value in with_ages]) == 1:
            return _keep(frame, column, detailed, notes)
        usual = [value for value in values if labels.is_total(value)]
        usual = usual or [value for value in values if is_named("usual", value)]
        if 0 < len(usual) < len(values):
            return _keep(frame, column, usual, notes)
    named = [column for column in columns if clashing[column].all() and not says("code", column)]
    column = (named or columns)[0]
    values = list(clashing[column].unique())
    name = "year" if column == TIME else column
    raise _ambiguous("several series", name, values, addable and column != TIME)


def _unlabelled(
    frame: pd.DataFrame, key: list[str], block: str | None, notes: list[str]
) -> pd.DataFrame:
    """Values that no label tells apart are repeats, or whole blocks, or a slip."""
    spans = frame.groupby(key, sort=False, dropna=False)
    different = frame[spans[VALUE].transform("nunique") > 1]
    if different.empty and not block:
        notes.append("repeated rows counted once")
        return frame.drop_duplicates(key)
    numbers = (spans.cumcount() + 1).astype(str)
    if block in set(numbers):
        notes.append(f"block {block}")
        return frame[numbers == block]
    first = (different if len(different) else frame).iloc[0]
    same = frame[(frame[[AGE, SEX, YEAR]] == first[[AGE, SEX, YEAR]]).all(axis=1)]
    values = f"age {first[AGE]} ({some_of(list(same[VALUE]), 4)})"
    if (spans[VALUE].transform("size") > 1).mean() < 0.9:
        raise SheetFault(
            f"it has several values for {values}. Remove the row that is wrong.", first[TABLE]
        )
    raise Unclear(
        f"it has {numbers.nunique()} blocks of the same ages, as at {values}, and no heading that "
        "is understood tells them apart. If they are men and women, head them so.",
        each("block", numbers.unique()),
        "Or choose one",
    )
