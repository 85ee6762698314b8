"""Reading the files of one input into what the model needs, with an account of how."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from migropt.data import bundled
from migropt.data.countries import Country, lookup
from migropt.data.inputs import FEMALE, MALE, Array, Schedule, Source
from migropt.data.reading.counts import read_counts, unit_of_persons
from migropt.data.reading.labels import BOTH
from migropt.data.reading.mortality import read_mortality
from migropt.data.reading.rates import read_amounts, read_fertility, read_work
from migropt.data.reading.selection import Extract, Series, Wanted, extract
from migropt.data.reading.sources import checksum
from migropt.errors import InputError

_MEASURES = {
    "population": {},
    "mortality": {
        "rates": (
            r"\bn?m ?x\b|death ?rates?|mortality rates?|sterbeziffer|taux de mortalite|tasas? de "
            r"mortalidad|deathrt"
        ),
        "probabilities": (
            r"\bn?q ?x\b|probab\w* (of|de|di) (dying|death|deces|muerte|morte)|sterbewahrsch|"
            r"quotient|probdeath|death probab"
        ),
        "survivors": r"^n?l ?x$|survivors|uberlebende|survivants|supervivientes",
        "deaths": (
            r"^(?!.*(rate|life table)).*\b(deaths|gestorbene|sterbefalle|deces|defunciones|"
            r"morti)\b"
        ),
        "exposures": r"\bexposures?\b|^(annual |mid ?year |total )?(population|pop|bevolkerung)\b",
    },
    "fertility": {
        "sex ratio": r"^sex ratio",
        "rates": r"\basfr\b|fertility|\brates?\b|\bbirths per\b|geburtenziffer",
    },
    "migrants": {"immigrants": r"^(immigra|inmigra|zuzuge|zugezogene|inflow|arrivals)"},
    "participation": {
        "rates": r"\blf rate\b|participation|activity rate|erwerbsquote|taux d activite"
    },
    "unemployment": {"rates": r"\bune rate\b|unemployment|erwerbslos|arbeitslos|chomage|\bparo\b"},
    "taxes": {"amounts": r"\b(tax\w*|revenues?|receipts|contributions|outflows|labou?r income)\b"},
    "spending": {"amounts": r"\b(spending|expenditures?|benefits|inflows|consumption)\b"},
}
KINDS = tuple(_MEASURES)
_AMOUNTS = ("taxes", "spending")
# What a file says when it holds one input, and so is unlikely to hold another.
_SIGNS = {
    "mortality": r"\b(deaths|death ?rates?|life tables?|[mq] ?x)\b",
    "fertility": r"\b(asfr|fertility)\b",
    "participation": r"\b(lf rate|participation)\b",
    "unemployment": r"\b(une rate|unemployment)\b",
}


@dataclass
class Reading:
    """`values` are [sex, age], or [age] for fertility, in each of the years that the files give."""

    values: Schedule
    source: Source
    used: set[str]  # the choices that applied
    country: Country | None = None
    sex_ratio: Schedule | None = None
    lacks: str = ""  # the sex for which mortality is missing; the other's rates stand in its place

    @property
    def year(self) -> int | None:
        return int(self.values.years[-1]) or None


def read_input(
    kind: str,
    files: Sequence[tuple[Any, dict[str, str]]],
    country: str | None = None,
    year: int | None = None,
) -> Reading:
    """Each file comes with its COLUMN=VALUE choices. `year` picks a population's."""
    counts = kind in ("population", "migrants")
    measures = {name: re.compile(pattern) for name, pattern in _MEASURES[kind].items()}
    wanted = Wanted(
        measures,
        counts,
        year if kind == "population" else None,
        country,
        one_year=counts or kind in _AMOUNTS,
    )
    extracts = []
    for source, choices in files:
        name = Path(source).name if isinstance(source, str) else "the DataFrame"
        extracts.append(_naming(name, lambda: _checked(kind, extract(source, choices, wanted))))  # noqa: B023
    names = " and ".join(item.name for item in extracts)
    notes = list(dict.fromkeys(note for item in extracts for note in item.notes))
    own = next((item.country for item in extracts if item.country), None)
    if own and country and lookup(country) not in (None, own):
        notes.append(f"NOT {country}'s own figures")
    reading = _naming(
        names, lambda: _interpret(kind, extracts, own or lookup(country or ""), notes)
    )
    text = f"{names}, read as {'; '.join(dict.fromkeys(notes))}"
    reading.source = Source(text, checksum=" ".join(checksum(source) for source, _ in files))
    reading.used, reading.country = {key for item in extracts for key in item.used}, own
    return reading


def _naming(name: str, work: Callable[[], Any]) -> Any:
    try:
        return work()
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _checked(kind: str, found: Extract) -> Extract:
    signs = [name for name, pattern in _SIGNS.items() if re.search(pattern, found.text)]
    if (
        signs
        and kind not in signs
        and "measure" not in found.stated
        and not (kind == "mortality" and "exposure" in found.text)
    ):
        raise InputError(
            f"it seems to hold {signs[0]}, not {kind}. If it does hold {kind}, add --where "
            f"measure={kind}"
        )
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
                        "they cover the same sex and year. Say which is which: in a study file, "
                        'where = {sex = "female"}; or put male and female in their names.'
                    )
                by_year[when][sex][measure] = series
    first = extracts[0]
    unit = first.stated["unit"].lower() if "unit" in first.stated else None
    if kind in ("population", "migrants"):
        return _persons(kind, by_year, extracts, country, notes)
    if kind == "fertility":
        return _fertility(by_year, unit, notes)
    if kind == "mortality":
        return _by_sex(
            by_year, lambda series, said: read_mortality(series, unit, said), notes, geometric=True
        )
    if kind in _AMOUNTS:
        return _both_sexes(
            _by_sex(by_year, lambda s, said: read_amounts(next(iter(s.values())), said), notes)
        )
    highest = max(
        value for item in extracts for series in item.series.values() for value in series.values()
    )
    unit = unit or (
        "percent"
        if highest > 1 or (re.search(r"%|percent|\bpt\b", first.text) and kind == "unemployment")
        else "fraction"
    )
    reading = _by_sex(
        by_year,
        lambda series, said: read_work(
            next(iter(series.values())), kind == "participation", unit, said
        ),
        notes,
    )
    return _both_sexes(reading)


def _both_sexes(reading: Reading) -> Reading:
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
        raise InputError(
            f"they are for different years, {' and '.join(f'{y:g}' for y in by_year)}. Pick one: "
            "--where year=..."
        )
    ((year, sexes),) = by_year.items()
    series = {sex: next(iter(measures.values())) for sex, measures in sexes.items()}
    whole = kind == "population"
    known = bundled.load_record(country).population.at(year or 2025) if country and whole else None
    counts = read_counts(series, whole, known, notes)
    if whole:
        counts *= unit_of_persons(
            extracts[0], counts, None if known is None else known.sum(), notes
        )
    return Reading(Schedule(np.array([year]), counts[None]), Source(""), set())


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
        notes.append(
            f"{len(errors)} years left out, as in {max(errors):g} "
            f"{str(errors[max(errors)]).split('. ')[0]}"
        )
    first, last = min(values), max(values)
    notes.append(
        f"a path from {first:g} to {last:g}, constant outside it"
        if last > first
        else "held constant" + (f" at {last:g}" if last else "")
    )
    return Schedule(np.array(list(values)), np.array(list(values.values())), geometric)


def _by_sex(
    by_year: dict[float, Any],
    read: Callable[[Any, list[str]], Array],
    notes: list[str],
    geometric: bool = False,
) -> Reading:
    present = {sex for sexes in by_year.values() for sex in sexes}
    used = (MALE, FEMALE) if {MALE, FEMALE} <= present else (max(present),) * 2

    def both(sexes: dict[int, Any], said: list[str]) -> Array:
        if not set(used) <= sexes.keys():
            raise InputError("it has one sex only. Pick a year that has both: --where year=...")
        return np.array([read(sexes[sex], said) for sex in used])

    schedule = _each_year(by_year, both, notes, geometric)
    notes += ["the same rates for men and women, since it does not part them"] * (used[0] == BOTH)
    return Reading(
        schedule,
        Source(""),
        set(),
        lacks={(MALE, MALE): "women", (FEMALE, FEMALE): "men"}.get(used, ""),
    )


def _fertility(by_year: dict[float, Any], unit: str | None, notes: list[str]) -> Reading:
    mothers = {year: sexes.get(BOTH, {}) | sexes.get(FEMALE, {}) for year, sexes in by_year.items()}

    def rates(measures: dict[str, Series], said: list[str]) -> Array:
        if not measures.keys() & {"rates", ""}:
            raise InputError("it has no rates for women. Choose the series with --where.")
        return read_fertility(measures.get("rates") or measures[""], unit, said)

    reading = Reading(_each_year(mothers, rates, notes), Source(""), set())
    ratios = {
        year: np.median(list(m["sex ratio"].values()))
        for year, m in sorted(mothers.items())
        if "sex ratio" in m
    }
    if ratios:
        values = np.array([ratio / 100 if ratio > 50 else ratio for ratio in ratios.values()])
        if values.min() < 0.7 or values.max() > 1.5:
            raise InputError(
                "its sex ratio at birth is not near 1.05 boys per girl. Correct or remove that "
                "column."
            )
        reading.sex_ratio = Schedule(np.array(list(ratios)), values)
    return reading
