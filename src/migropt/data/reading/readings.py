"""Reading the files of one input into what the model needs, with an account of how."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from migropt.activity import doing
from migropt.data import bundled
from migropt.data.countries import Country, lookup
from migropt.data.inputs import FEMALE, MALE, Array, Schedule, Source
from migropt.data.reading.advice import Choice, Misplaced, Unclear, advised, each
from migropt.data.reading.counts import check_migrants, read_counts, unit_of_persons
from migropt.data.reading.labels import BOTH, sex_in, sexes_by_letter
from migropt.data.reading.layout import COLUMN
from migropt.data.reading.mortality import deaths_and_exposures, read_mortality
from migropt.data.reading.rates import Unit, read_amounts, read_fertility, read_work, unit_of_work
from migropt.data.reading.scale import SCALES
from migropt.data.reading.selection import COUNTS, Extract, Series, Wanted, extract, name_of_source
from migropt.data.reading.sheets import Sheet
from migropt.data.reading.sources import checksum, open_sheets
from migropt.data.reading.vocabulary import HOLDS, MEASURES, says
from migropt.errors import InputError

KINDS = tuple(MEASURES)
_NAME_THE_CELLS = (
    "To read only a part of it, name the cells with their headings, as in --where {}cells=A5:D106. "
    "Or copy your figures into the files that `migropt data export` writes."
)

Files = Sequence[tuple[Any, dict[str, str]]]


@dataclass
class Reading:
    """`values` are [sex, age], or [age] for fertility, in each of the years that the files give."""

    values: Schedule
    source: Source = field(default_factory=lambda: Source(""))
    used: set[str] = field(default_factory=set)  # the choices that applied
    country: Country | None = None
    sex_ratio: Schedule | None = None
    notes: Sequence[str] = ()  # on how it was read
    cells: str = ""  # of its one file, as `cells=` takes them
    lacks: str = ""  # the sex for which mortality is missing; the other's rates stand in its place

    @property
    def year(self) -> int | None:
        return int(self.values.years[-1]) or None


def read_input(
    kind: str,
    files: Files,
    country: str | None = None,
    year: int | None = None,
    scope: str = "",
) -> Reading:
    """Each file comes with its COLUMN=VALUE choices. `year` picks a population's.

    `scope` goes before a suggested choice, so that it applies to no other input.
    """

    opened = []  # once, however many choices are tried
    for source, _ in files:
        with _naming(name_of_source(source)):
            opened.append(open_sheets(source))

    def read_with(choice: Choice) -> None:
        changed = [(source, choices | dict([choice])) for source, choices in files]
        if choice[0] not in _read(kind, changed, opened, country, year).used:
            raise InputError("The choice was not applied.")

    try:
        reading = _read(kind, files, opened, country, year)
    except (Unclear, Misplaced) as error:
        refusal = advised(error, read_with, scope) if isinstance(error, Unclear) else error
        refusal.choices = error.choices
        of_layout = isinstance(error, Misplaced) or {"block", COLUMN} & dict(error.choices).keys()
        if of_layout and all(sheet.has_cells for sheets in opened for sheet in sheets):
            refusal.args = refusal.problems = (f"{refusal}\n{_NAME_THE_CELLS.format(scope)}",)
        raise refusal from None
    checksums = " ".join(checksum(source) for source, _ in files)
    reading.source = replace(reading.source, checksum=checksums)
    return reading


def _read(
    kind: str, files: Files, opened: list[list[Sheet]], country: str | None, year: int | None
) -> Reading:
    wanted = Wanted(kind, MEASURES[kind], year, country)
    letters = sexes_by_letter(name_of_source(source) for source, _ in files)
    extracts = []
    for (source, choices), sheets in zip(files, opened, strict=True):
        name = name_of_source(source)
        sex = letters.get(name) if sex_in(name) is None else sex_in(name)
        doing(f"Reading the {kind} file")
        with _naming(name):
            extracts.append(_checked(kind, extract(name, sheets, choices, wanted, sex)))
    if kind == "mortality":
        extracts = deaths_and_exposures(extracts)
    names = " and ".join(item.name for item in extracts)
    notes = list(dict.fromkeys(note for item in extracts for note in item.notes))
    own = next((item.country for item in extracts if item.country), None)
    if own and country and lookup(country) not in (None, own):
        notes.append(f"NOT {country}'s own figures")
    with _naming(names), np.errstate(all="ignore"):  # what overflows is refused as implausible
        reading = _interpret(kind, extracts, own or lookup(country or ""), notes)
    reading.source = Source(f"{names}, read as {'; '.join(dict.fromkeys(notes))}")
    reading.used, reading.country = {key for item in extracts for key in item.used}, own
    reading.notes = notes
    reading.cells = ",".join(extracts[0].cells) if len(extracts) == 1 else ""
    return reading


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        error.args = error.problems = (f"{name}: {error}",)
        raise


def _checked(kind: str, found: Extract) -> Extract:
    signs = [name for name, pattern in HOLDS.items() if pattern.search(found.text)]
    exposures = kind == "mortality" and "exposure" in found.text
    if signs and kind not in signs and "measure" not in found.stated and not exposures:
        problem = f"it seems to hold {signs[0]}, not {kind}."
        raise Unclear(problem, [("measure", kind)], f"If it does hold {kind}")
    return found


def _interpret(
    kind: str, extracts: list[Extract], country: Country | None, notes: list[str]
) -> Reading:
    by_year: dict[float, dict[int, dict[str, Series]]] = defaultdict(lambda: defaultdict(dict))
    dated = {year for item in extracts for year, _, _ in item.series} - {0}
    for item in extracts:
        for (year, sex, measure), series in item.series.items():
            for when in [year] if year or not dated else dated:  # an undated file serves every year
                if measure in by_year[when][sex]:
                    raise InputError(
                        "they cover the same sex and year. Say which is which: put male and "
                        "female, or deaths and population, in their names or their first lines."
                    )
                by_year[when][sex][measure] = series
    first = extracts[0]
    unit = Unit(first.stated.get("unit", "").lower() or None, first.unit)
    reached = says("reached", first.text)
    if kind in COUNTS:
        if reached:
            notes.append("the age reached in the year as the age at its end")
        return _persons(kind, by_year, extracts, country, notes)
    if kind == "fertility":
        if says("births", first.text) and not says("rate", first.text) and not any(unit):
            raise InputError("it counts births. Give rates by the mother's age, not counts.")
        return _fertility(by_year, unit, reached, notes)
    if kind == "mortality":
        return _by_sex(by_year, partial(read_mortality, unit, reached), notes, geometric=True)
    if kind in ("taxes", "spending"):
        _per_person(first)
        return _both_sexes(by_year, read_amounts, notes)
    highest = max(max(series.values()) for item in extracts for series in item.series.values())
    work = partial(read_work, kind == "participation", unit_of_work(kind, unit, highest))
    return _both_sexes(by_year, work, notes)


def _per_person(found: Extract) -> None:
    """A total falls with the size of its cohort, so it has the wrong shape."""
    sums = [scale for scale in found.scales if SCALES[scale] >= 1e6]
    sums += ["all"] if says("aggregate", found.text) else []
    if sums and not says("per_person", found.text):
        raise InputError(
            f"its amounts are totals in {sums[0]}, and not amounts per person. Divide each by the "
            "people of its age, and say 'per person' in its heading."
        )
    _no_unit(found)


def _no_unit(found: Extract) -> None:
    if "unit" in found.stated:
        found.used -= {key for key in found.used if key.lower() == "unit"}


def _both_sexes(by_year: dict[float, Any], read: Callable[..., Array], notes: list[str]) -> Reading:
    """For an input that has a single measure."""
    reading = _by_sex(by_year, lambda one, said: read(next(iter(one.values())), said), notes)
    if reading.lacks:
        raise InputError(
            f"it has nothing for {reading.lacks}. Repeat the option with a file for them."
        )
    return reading


def _persons(
    kind: str,
    by_year: dict[float, Any],
    extracts: list[Extract],
    country: Country | None,
    notes: list[str],
) -> Reading:
    if len(by_year) > 1:
        years = [f"{year:g}" for year in by_year]
        raise Unclear(f"they are for different years, {' and '.join(years)}.", each("year", years))
    ((year, sexes),) = by_year.items()
    series = {sex: next(iter(measures.values())) for sex, measures in sexes.items()}
    whole = kind != "migrants"
    known = bundled.load_record(country).population.at(year or 2025) if country and whole else None
    counts = read_counts(series, whole, known, notes)
    if not whole:
        _no_unit(extracts[0])
        for unit in [s for s in extracts[0].scales if counts.sum() * SCALES[s] < 1e8][:1]:
            counts *= SCALES[unit]
            notes.append(unit)
        check_migrants(extracts[0], counts, notes)
    else:
        size = known.sum() if known is not None and kind == "population" else None
        counts *= unit_of_persons(extracts[0], counts, size, notes)
    return Reading(Schedule(np.array([year]), counts[None]))


def _each_year(
    by_year: dict[float, Any],
    read: Callable[[Any, list[str]], Array],
    notes: list[str],
    geometric: bool = False,
) -> Schedule:
    """A year that is incomplete is left out of a path, as long as some other can be read."""
    values, errors, said = {}, {}, []
    for year in sorted(by_year):
        its: list[str] = []
        try:
            values[year] = read(by_year[year], its)
            said = its
        except InputError as error:
            errors[year] = error
    if not values:
        raise errors[max(errors)]
    notes += said
    if errors:
        cause = str(errors[max(errors)]).split(". ")[0]
        notes.append(f"{len(errors)} years left out, as in {max(errors):g} {cause}")
    first, last = min(values), max(values)
    constant = f"held constant at {last:g}" if last else "held constant"
    path = f"a path from {first:g} to {last:g}, constant outside it"
    notes.append(path if last > first else constant)
    return Schedule(np.array(list(values)), np.array(list(values.values())), geometric)


def _by_sex(
    by_year: dict[float, Any],
    read: Callable[[Any, list[str]], Array],
    notes: list[str],
    geometric: bool = False,
) -> Reading:
    present = {sex for sexes in by_year.values() for sex in sexes}
    if BOTH in present and len(present) == 2:
        raise InputError(
            "it has both sexes together and only one apart. Add the other, or remove it."
        )
    used = (MALE, FEMALE) if {MALE, FEMALE} <= present else (max(present),) * 2

    def both(sexes: dict[int, Any], said: list[str]) -> Array:
        if not set(used) <= sexes.keys():
            raise InputError("it has one sex only in that year.")
        return np.array([read(sexes[sex], said) for sex in used])

    schedule = _each_year(by_year, both, notes, geometric)
    if used[0] == BOTH:
        notes.append("the same for men and women, since it does not part them")
    lacks = {(MALE, MALE): "women", (FEMALE, FEMALE): "men"}.get(used, "")
    return Reading(schedule, lacks=lacks)


def _fertility(by_year: dict[float, Any], unit: Unit, reached: bool, notes: list[str]) -> Reading:
    mothers = {year: sexes.get(BOTH, {}) | sexes.get(FEMALE, {}) for year, sexes in by_year.items()}

    def rates(measures: dict[str, Series], said: list[str]) -> Array:
        if not measures.keys() & {"rates", ""}:
            raise InputError("it has no rates for women. Download the rates by the mother's age.")
        return read_fertility(measures.get("rates") or measures[""], unit, reached, said)

    reading = Reading(_each_year(mothers, rates, notes))
    given = {year: own["sex ratio"] for year, own in sorted(mothers.items()) if "sex ratio" in own}
    ratios = {year: np.median(list(series.values())) for year, series in given.items()}
    if ratios:
        values = np.array([ratio / 100 if ratio > 50 else ratio for ratio in ratios.values()])
        if values.min() < 0.7 or values.max() > 1.5:
            raise InputError(
                "its sex ratio at birth is not near 1.05 boys per girl. Correct or remove that "
                "column."
            )
        reading.sex_ratio = Schedule(np.array(list(ratios)), values)
    return reading
