"""From a file's observations to one series of numbers for each year, sex and measure."""

import re
import shlex
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from migropt.data.countries import Country, lookup
from migropt.data.reading import labels
from migropt.data.reading.labels import BOTH, Band, plain
from migropt.data.reading.layout import AGE, COLUMN, SEX, TIME
from migropt.data.reading.numbers import decimal_marks, is_number, other_mark, read_number
from migropt.data.reading.observations import VALUE, Observations, is_place, observe, some_of
from migropt.errors import InputError

# Choices that state what a file does not, if it has no column of that name.
STATEMENTS = ("unit", "sex", "measure", "decimal", "year")

THOUSANDS = re.compile(
    r"\b(thousands?|ths|in 1 ?000|x 1 ?000|000s?|tausend|tsd|milliers|miles|migliaia|milhares|"
    r"duizend\w*|tusen\w*)\b"
)
_YEAR, _BAND, _MEASURE = "@year", "@band", "@measure"
_KEY = [_YEAR, SEX, _BAND, _MEASURE]
_USUAL = re.compile(r"complet|age in completed years|median|medium( variant)?|estimates|nr|number")
_DERIVED = re.compile(r"%|\b(percent\w*|pct|share|ratio|prozent|anteil|pc)\b")
_NO_AGE = [labels.TOTAL, labels.UNKNOWN]
_PROJECTED_AFTER, _TODAY = 2030, 2025

Series = dict[Band, float]


@dataclass(frozen=True)
class Wanted:
    """What is asked of a file."""

    measures: Mapping[str, re.Pattern[str]]  # how labels name each of the series that would serve
    counts: bool = False  # of people
    year: int | None = None
    country: str | None = None
    one_year: bool = False


@dataclass
class Extract:
    name: str
    series: dict[tuple[float, int, str], Series]  # by year (0 if none), sex and measure
    text: str  # the title and the labels that all values share, as `plain` words
    stated: dict[str, str]
    country: Country | None
    used: set[str]
    notes: list[str]
    grouped: bool  # marks that could have been decimal were read as thousands


def extract(source: Any, choices: dict[str, str], wanted: Wanted) -> Extract:
    name = Path(source).name if isinstance(source, str) else "the DataFrame"
    statements = {k.lower(): v for k, v in choices.items() if k.lower() in STATEMENTS}
    filters = {k: v for k, v in choices.items() if not _is_statement(k, v)}
    seen = observe(source, filters, wanted.country)
    stated = {k: v for k, v in statements.items() if k not in map(str.lower, seen.used)}
    frame, notes = seen.frame, [seen.form]
    frame = frame.assign(**{_BAND: frame[AGE].map(labels.read_age)})
    if frame[_BAND].isin([labels.TOTAL]).all():
        raise InputError("it has totals only, and no ages. Download the table by age.")

    frame = _narrow(frame, wanted, notes)
    context = f"{seen.title}\n{name}"
    frame = frame.assign(
        **{
            SEX: _sexes(frame, stated.get("sex"), context, notes),
            _YEAR: _years(frame, stated.get("year"), seen.title, name, notes),
            _MEASURE: _measures(frame, wanted, stated.get("measure"), context),
        }
    )
    frame = frame[frame[_MEASURE].notna()]
    shared = {c: frame[c].iloc[0] for c in _others(frame) if frame[c].nunique() == 1}
    text = plain(
        " ".join(
            [
                seen.title,
                *shared.values(),
                *(["thousands"] if shared.get("UNIT_MULT") == "3" else []),
            ]
        )
    )
    decimal, grouped = _decimal_mark(frame[VALUE], seen, wanted.counts, text, stated, notes)
    missing = frame[VALUE].map(_is_missing).astype(bool)
    frame, blanks = frame[~missing], frame[missing]
    if frame.empty:
        raise InputError(
            "all of its values for this choice are missing. Choose another with --where."
        )
    frame = _one_series(_one_year(frame, wanted, notes) if wanted.one_year else frame, notes)

    series: dict[tuple[float, int, str], Series] = defaultdict(dict)
    for year, sex, band, measure, label, value in frame[[*_KEY, AGE, VALUE]].itertuples(
        index=False, name=None
    ):
        if band is None:
            raise InputError(
                f"the age '{label}' beside the value {value} is not understood. Write it as 5, "
                "5-9 or 85+, or remove the row."
            )
        try:
            series[year, sex, measure][band] = read_number(value, decimal)
        except InputError as error:
            raise InputError(f"at age {label}, {error}") from None
    notes += _blank_ends(blanks, series)
    places = [frame[c].iloc[0] for c in _others(frame) if is_place(c)]
    country = next(filter(None, (lookup(labels.without_footnotes(p)) for p in places)), None)
    if named := [labels.without_footnotes(p) for p in places if p and not is_number(p)]:
        notes.insert(1, country.name if country else named[0])
    used = seen.used | {key for key in choices if key.lower() in stated}
    return Extract(
        name,
        dict(series),
        text + " %" * ("%" in seen.title + "".join(shared.values())),
        stated,
        country,
        used,
        notes,
        grouped,
    )


def _is_statement(key: str, value: str) -> bool:
    """Units and measures in our own words are never looked for in a file's columns."""
    words = (
        "persons thousands millions per-woman per-1000 per-100000 percent fraction rates "
        "probabilities survivors deaths exposures"
    )
    return key.lower() == "decimal" or (
        key.lower() in ("unit", "measure") and value.lower() in words.split()
    )


def _is_missing(text: str) -> bool:
    try:
        return not is_number(text) and pd.isna(read_number(text, "."))
    except InputError:
        return False


def _blank_ends(blanks: pd.DataFrame, series: Mapping[Any, Series]) -> list[str]:
    """Name the ages that have a row but no value at an end of a series, where no gap shows it."""
    spans = {
        key: (min(band.first for band in ages), max(band.last for band in ages))
        for key, values in series.items()
        if (ages := [band for band in values if band.is_ages])
    }
    ends = {
        band
        for year, sex, band, measure in blanks[_KEY].itertuples(index=False, name=None)
        if band
        and band.is_ages
        and (span := spans.get((year, sex, measure)))
        and (band.last < span[0] or band.first > span[1])
    }
    return [f"values missing at age {some_of([str(b) for b in sorted(ends)], 4)}"] if ends else []


def _others(frame: pd.DataFrame) -> list[str]:
    return [column for column in frame.columns if column[0] != "@"]


def _keep(frame: pd.DataFrame, column: str, values: list[str], notes: list[str]) -> pd.DataFrame:
    notes.append(
        f"{column}={some_of([labels.without_footnotes(v) or 'unnamed' for v in values], 3)}"
    )
    return frame[frame[column].isin(values)]


def _narrow(frame: pd.DataFrame, wanted: Wanted, notes: list[str]) -> pd.DataFrame:
    """Drop what is plainly another measure, and insist on one place."""
    frame = frame[~frame[_BAND].isin([labels.STATISTIC])]
    for column in _others(frame):
        values = list(frame[column].unique())
        fitting = [v for v in values if any(p.search(_words(v)) for p in wanted.measures.values())]
        if wanted.counts and column == COLUMN:
            fitting = [v for v in fitting or values if not _DERIVED.search(f"{plain(v)} {v}")]
        if 0 < len(fitting) < len(values):
            frame = _keep(frame, column, fitting, notes if len(fitting) == 1 else [])
    for column in sorted(
        filter(is_place, _others(frame)), key=lambda c: bool(labels.CODE_NAME.search(plain(c)))
    ):
        if len(values := list(frame[column].unique())) > 1:
            if len(totals := [v for v in values if labels.is_total(v)]) != 1:
                raise _ambiguous("several places", column, values)
            frame = _keep(frame, column, totals, notes)
    return frame


def _words(label: str) -> str:
    """As `plain`, but the life table's Lx must not pass for its lx."""
    return "person years" if re.fullmatch(r"n?L ?\(?x\)?", label) else plain(label)


def _ambiguous(what: str, column: str, values: list[str]) -> InputError:
    names = [labels.without_footnotes(value) for value in values if value]
    if len(set(names)) < len(names):
        names = [value for value in values if value]
    return InputError(
        f"it has {what} under {column}: {some_of(names)}. Choose one: --where "
        f"{shlex.quote(f'{column}={names[0]}')}"
    )


def _sexes(frame: pd.DataFrame, stated: str | None, context: str, notes: list[str]) -> Any:
    if SEX in frame and (not stated or frame[SEX].nunique() > 1):
        sexes = labels.read_sexes(frame[SEX].unique())
        if "" in sexes and 0 not in sexes.values():  # beside a heading such as "births per woman"
            sexes[""] = BOTH
        unknown = [label for label, sex in sexes.items() if sex is None]
        # Beside men and women, one more label can only be their total or those of no stated sex.
        if unknown and not {0, 1} <= set(sexes.values()):
            raise InputError(f"the sex '{unknown[0]}' is not understood. Write male and female.")
        if any(label.isdigit() for label in sexes):
            notes.append("sex 1 as men and 2 as women")
        if any(unknown):
            notes.append(f"rows of sex '{some_of(unknown)}' left out")
        if set(sexes.values()) != {BOTH} or labels.sex_in(context) in (None, BOTH):
            return frame[SEX].map(lambda label: -1 if sexes[label] is None else sexes[label])
    sex = labels.read_sexes([stated])[stated] if stated else labels.sex_in(context)
    if stated and sex is None:
        raise InputError(f"--where sex={stated}: say male, female or both.")
    if sex in (0, 1) and not stated:
        notes.append(f"{('men', 'women')[sex]}, as its title or name says")
    return BOTH if sex is None else sex


def _years(frame: pd.DataFrame, stated: str | None, title: str, name: str, notes: list[str]) -> Any:
    if TIME in frame:
        years = frame[TIME].map(labels.read_time)
        if years.isna().any() and frame.loc[years.isna(), TIME].ne("").any():
            raise InputError(
                f"the time '{frame.loc[years.isna(), TIME].max()}' is not understood. Write the "
                "year in four digits."
            )
        return years.fillna(0).astype(float)
    if stated:
        return float(labels.read_time(stated) or 0)
    dated = re.sub(
        r"(?i)(last modified|release|stand|updated|retrieved|export|generated|©|copyright).*",
        "",
        title,
    )
    for where, text in (("title", dated), ("name", name)):
        if len(found := set(labels.years_in(text))) == 1:
            notes.append(f"the year from its {where}")
            return float(found.pop())
    return 0.0


def _measures(frame: pd.DataFrame, wanted: Wanted, stated: str | None, context: str) -> Any:
    def named(text: str) -> str | None:
        return next(
            (name for name, pattern in wanted.measures.items() if pattern.search(_words(text))),
            None,
        )

    if stated and stated.lower() in wanted.measures:
        return stated.lower()
    for column in sorted(_others(frame), key=lambda c: c != COLUMN):
        names = {value: named(value) for value in frame[column].unique()}
        if any(names.values()):
            return frame[column].map(names)
    return next(filter(None, map(named, context.splitlines())), "")


def _decimal_mark(
    texts: pd.Series,
    seen: Observations,
    counts: bool,
    text: str,
    stated: dict[str, str],
    notes: list[str],
) -> tuple[str, bool]:
    proven, unsure = decimal_marks(texts)
    if "decimal" in stated:
        marks = {"comma": ",", ",": ",", "point": ".", ".": "."}
        if stated["decimal"].lower() not in marks:
            raise InputError("--where decimal= takes comma or point.")
        return marks[stated["decimal"].lower()], False
    if len(proven) > 1 or (not proven and len(unsure) > 1):
        raise InputError(
            "it mixes commas and points in its numbers. Use one kind, or say which: --where "
            "decimal=comma"
        )
    grouped = False
    if proven or not unsure:
        decimal = proven.pop() if proven else "."
    else:
        # "1.234" is 1234 persons whether the point groups digits or the unit is thousands.
        mark, usual = unsure.copy().pop(), "," if seen.separator == ";" else "."
        in_thousands = THOUSANDS.search(text) or stated.get("unit", "persons") != "persons"
        if not counts:
            decimal = mark
        elif in_thousands:
            decimal = usual
        else:
            decimal, grouped = other_mark(mark), True
    if other_mark(decimal) in unsure:
        notes.append(f"'{other_mark(decimal)}' as the thousands mark")
    elif decimal == ",":
        notes.append("decimal commas")
    return decimal, grouped


def _one_year(frame: pd.DataFrame, wanted: Wanted, notes: list[str]) -> pd.DataFrame:
    """The year asked for; else the latest, or today's in a projection. Years go before months."""
    if TIME in frame:
        annual = frame[frame[TIME].str.fullmatch(r"\d{4}")]
        if len(annual) and (wanted.year is None or wanted.year in annual[_YEAR].to_numpy()):
            dated = ~frame[TIME].str.fullmatch(r"\d{4}[./-]?[MQ]?\d\d?")
            frame = frame[dated]
    aged = frame[~frame[_BAND].isin(_NO_AGE)]
    years = sorted((aged if len(aged) else frame)[_YEAR].unique())
    if wanted.year in years or (len(years) == 1 and (wanted.year is None or not years[0])):
        year = wanted.year if wanted.year in years else years[0]
    elif wanted.year is not None:
        span = f"{years[0]:g}" + (f" to {years[-1]:g}" if len(years) > 1 else "")
        raise InputError(
            f"it has nothing for {wanted.year}, only for {span}. Change --year, or leave it out."
        )
    else:
        year = (
            min(years, key=lambda y: abs(y - _TODAY)) if years[-1] > _PROJECTED_AFTER else years[-1]
        )
        notes.append(f"{year:g}, of {years[0]:g} to {years[-1]:g} (--where year=... picks another)")
    return frame[frame[_YEAR] == year]


def _one_series(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Where several values claim one cell, keep the total or the usual variant, or else ask."""
    frame = frame[frame[SEX] >= 0]
    while (clashing := frame[frame.duplicated(_KEY, keep=False) & frame[_BAND].notna()]).size:
        spans = clashing.groupby(_KEY, sort=False)
        columns = [
            c for c in [*_others(frame), *[TIME] * (TIME in frame)] if spans[c].nunique().max() > 1
        ]
        if not columns:
            different = clashing[spans[VALUE].transform("nunique") > 1]
            if len(different):
                raise InputError(
                    f"it has several values for age {different[AGE].iloc[0]} "
                    f"({some_of(list(different[VALUE].head(2)))}), "
                    "and no label that tells them apart. Remove one, or add a column for sex, "
                    "year or place."
                )
            notes.append("repeated rows counted once")
            return frame.drop_duplicates(_KEY)
        columns.sort(key=lambda c: (clashing[c].nunique(), clashing[c].map(is_number).all()))
        for column in columns:
            values = list(clashing[column].unique())
            with_ages = set(frame.loc[~frame[_BAND].isin(_NO_AGE), column])
            if len(detailed := [v for v in values if v in with_ages]) == 1:
                frame = _keep(frame, column, detailed, notes)
                break
            usual = [v for v in values if labels.is_total(v)] or [
                v for v in values if _USUAL.fullmatch(plain(v))
            ]
            if 0 < len(usual) < len(values):
                frame = _keep(frame, column, usual, notes)
                break
        else:
            column = columns[0]
            raise _ambiguous(
                "several series",
                "year" if column == TIME else column,
                list(clashing[column].unique()),
            )
    return frame
