"""Looking at data and bringing them in: the functions behind `migropt data`."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from migropt.data import profiles, wpp
from migropt.data.countries import all_countries, find_countries, find_country, fold
from migropt.data.download import download
from migropt.data.inputs import AGES, FEMALE, MALE, SEXES, USUAL_SEX_RATIO, Array, Inputs, Schedule
from migropt.data.lifetable import life_expectancy
from migropt.data.reading.narrowing import lacks_year
from migropt.data.reading.selection import COUNTS, name_of_source
from migropt.errors import InputError, did_you_mean
from migropt.experiments.answers.draft import Draft
from migropt.experiments.answers.names import Place
from migropt.experiments.assumptions import assumptions
from migropt.experiments.progress import progress
from migropt.experiments.provenance import make_result, versions
from migropt.files import File, check_free, replacing, write_text
from migropt.results.findings import Assumption, Tables, View
from migropt.results.result import Result
from migropt.scenarios.checks import missing_files
from migropt.scenarios.dynamics import economy_figures
from migropt.scenarios.options import FILE_OPTIONS, FISCAL_OPTIONS, PLACE_OPTIONS
from migropt.scenarios.own_data import read_files
from migropt.scenarios.places import BASE_YEAR, one_place
from migropt.scenarios.request import Request
from migropt.scenarios.scenario import Scenario
from migropt.scenarios.study_files import study_text
from migropt.units import people

_LAST_YEAR = 2100
_AGE_LABELS = [*map(str, range(AGES - 1)), "100+"]
_UNITS = {
    "population": "persons",
    "mortality": "mx",
    "fertility": "births_per_woman",
    "migrants": "immigrants",
    "foreign_born": "persons",
    "participation": "participation_percent",
    "unemployment": "unemployment_percent",
    "taxes": "amount_per_person",
    "spending": "amount_per_person",
}


def list_countries(country: str | Iterable[str] | None = None, source: str = "bundled") -> Result:
    """The places that `country=` takes, or those in a list or a group."""
    asked = Scenario(country=country, source=source)
    country = asked.country
    if asked.source == "wpp2024":
        table = wpp.find_locations(country) if country else wpp.locations()
    else:
        found = find_countries(country) if country else all_countries()
        table = pd.DataFrame(
            [(c.name, c.iso2, c.iso3, "; ".join(c.aliases)) for c in found],
            columns=["name", "iso2", "iso3", "aliases"],
        )
    table = table.rename(columns={"name": "country"})
    answer = (
        f"{len(table)} places. Name one in any letter case, or a group: eu, eu15, europe, oecd, "
        "all."
    )
    return Result(
        "list",
        "Places",
        answer,
        Tables({"table": table}),
        (View("table", ("country", "iso2", "iso3")),),
    )


def show_data(request: Request) -> Result:
    inputs = one_place(request.scenario, "data show")
    years = np.arange(inputs.year, max(_LAST_YEAR, inputs.year) + 1, 10)
    expectancy = life_expectancy(inputs.mortality.at(years))[..., 0]
    table = pd.DataFrame(
        {
            "country": inputs.name,
            "year": years,
            "tfr": inputs.fertility.at(years).sum(axis=1),
            "life_expectancy_men": expectancy[:, MALE],
            "life_expectancy_women": expectancy[:, FEMALE],
            "net_migration_pct": inputs.net_migration.at(years),
        }
    )
    facts = {
        "year": inputs.year,
        **_size(inputs.population),
        "tfr": table["tfr"][0],
        "life_expectancy": expectancy[0].mean(),
        "labour_force": (inputs.participation.at(inputs.year) * inputs.population).sum(),
    }
    sources = assumptions(request, inputs)
    result = make_result(
        request,
        f"{inputs.name}: inputs from {inputs.year}",
        sources,
        Draft(
            f"On these figures, {Place.of(inputs.name).name} has {people(facts['total'])} people "
            f"in {inputs.year}, of whom {facts['share_65_plus_pct']:.1f} % are 65 or older"
        ),
        kind="data",
        facts=facts,
        tables={
            "table": table,
            "by_age": _by_age(inputs.population, "persons"),
            "sources": pd.DataFrame(
                [(a.name, a.marked_source) for a in sources],
                columns=["input", "source"],
            ),
        },
        views=(View("table", tuple(table.columns[1:])), View("sources", ("input", "source"))),
    )
    of_place = {name: value for name, value in request.given.items() if name in PLACE_OPTIONS}
    command = replace(request, given=of_place).command().replace(" project", " data show", 1)
    return replace(result, command=command, settings={k: result.settings[k] for k in request.given})


def _size(counts: Array) -> dict[str, float]:
    return {"total": counts.sum(), "share_65_plus_pct": 100 * counts[:, 65:].sum() / counts.sum()}


def _by_age(values: Array, name: str) -> pd.DataFrame:
    sexes = SEXES if values.ndim == 2 else SEXES[FEMALE:]
    index = pd.MultiIndex.from_product([sexes, range(AGES)], names=["sex", "age"])
    return pd.DataFrame({name: values.ravel()}, index).reset_index()


def check_data(
    files: Any, kind: str, *, where: Any = None, year: int | None = None, country: str | None = None
) -> Result:
    """How a file, a DataFrame or a list of them would be read as one of the inputs."""
    kind = kind.strip().lower().replace("-", "_")
    if kind not in FILE_OPTIONS:
        kinds = [name.replace("_", "-") for name in FILE_OPTIONS]
        raise InputError(
            f"--as {kind}: should be one of {', '.join(kinds)}.{did_you_mean(kind, kinds)}"
        )
    scenario = Scenario(**{kind: files}, where=where, year=year)
    if missing := list(missing_files(scenario)):
        raise InputError(*missing)
    reading = read_files(
        scenario, find_country(country).name if country else None, scenario.year, checking=True
    )[kind]
    known, shown = reading.values.years.tolist(), scenario.year or reading.year
    if scenario.year and kind != "population" and not known[0] - 1 < scenario.year < known[-1] + 1:
        problem = lacks_year(scenario.year, known, reading.notes)
        raise InputError(
            f"{' and '.join(name_of_source(f.source) for f in getattr(scenario, kind))}: {problem}"
        )
    values = reading.values.at(shown or 0)
    facts, answer = _findings(kind, values, reading.lacks)
    table = _by_age(values * (100 if "percent" in _UNITS[kind] else 1), _UNITS[kind])
    table = table[table["sex"] != {"men": "male", "women": "female"}.get(reading.lacks)]
    groups = table.groupby([np.minimum(table["age"] // 10 * 10, 90), "sex"])[_UNITS[kind]]
    brief = (groups.sum() if kind in COUNTS else groups.mean()).unstack().rename_axis(columns=None)
    brief.insert(0, "ages", [f"{age}-{age + 9}" if age < 90 else "90+" for age in brief.index])
    tables = {"table": table, "brief": brief.reset_index(drop=True)}
    if place := (find_country(country) if country else reading.country):
        tables["bundled"] = _by_age(_bundled(place.iso3, kind, shown, values), _UNITS[kind])
    notes = []
    if reading.lacks:
        notes.append(f"It has nothing for {reading.lacks}, so a run also needs their file.")
    return Result(
        "check",
        f"{reading.source.text}.",
        f"{answer}{f' in {shown}' if shown else ''}.",
        Tables(tables),
        (
            View(
                "brief",
                tuple(brief.columns),
                "This table's unit is "
                f"{_UNITS[kind].replace('_', ' ').replace('mx', 'deaths per person-year')}.",
            ),
        ),
        facts={"year": shown, **facts, "input": kind, "cells": reading.cells},
        notes=tuple(notes),
        assumptions=(Assumption(kind, reading.source.text, checksum=reading.source.checksum),),
        versions=versions(),
    )


def _bundled(iso3: str, kind: str, year: int | None, read: Array) -> Array:
    """What a run would use without the file. A mere pattern is given the file's size."""
    year = BASE_YEAR if kind == "foreign_born" else min(max(year or BASE_YEAR, 1950), _LAST_YEAR)
    inputs = one_place(Scenario(country=iso3, year=year), "data check")
    patterns = {"migrants": inputs.migrants, "taxes": profiles.TAXES, "spending": profiles.SPENDING}
    if kind in patterns:
        return patterns[kind] * read.sum() / patterns[kind].sum()
    if kind in COUNTS:
        return inputs.population * (1 if kind == "population" else inputs.foreign_born)
    return getattr(inputs, kind).at(year) * (100 if "percent" in _UNITS[kind] else 1)


def _findings(kind: str, values: Array, lacks: str) -> tuple[dict[str, float], str]:
    if kind in COUNTS:
        facts = _size(values)
        return (
            facts,
            f"It counts {facts['total']:,.0f} people, {facts['share_65_plus_pct']:.1f} % of them "
            "65 or older",
        )
    if kind == "fertility":
        return {"tfr": values.sum()}, f"Total fertility is {values.sum():.4f} children per woman"
    if kind == "mortality":
        men, women = life_expectancy(values)[:, 0]
        apart = {"life_expectancy_men": men, "life_expectancy_women": women} if men != women else {}
        both = (USUAL_SEX_RATIO * men + women) / (USUAL_SEX_RATIO + 1)
        return {
            "life_expectancy": both,
            **apart,
        }, f"Life expectancy at birth is {both:.2f} years" + (
            f" ({men:.2f} for men, {women:.2f} for women)" if apart else ""
        )
    if kind in FISCAL_OPTIONS:
        peak = int(values.mean(axis=0).argmax())
        highest = values[:, peak].mean()
        return {
            "peak_age": peak,
            "peak": highest,
        }, f"It peaks at {highest:,.6g} a person, at age {peak}"
    prime = 100 * values[:, 25:55].mean()
    return {"rate_25_54_pct": prime}, f"The mean {kind} rate over ages 25-54 is {prime:.1f} %"


def export_data(request: Request, out: File | None, overwrite: bool) -> Path:
    inputs = one_place(request.scenario, "data export")
    folder = Path(out or fold(inputs.name).replace(" ", "-")).expanduser()
    fertility = (
        _path(inputs, "fertility", inputs.sex_ratio).query("10 <= age < 60").drop(columns="sex")
    )
    tables = {
        "population": _by_age(inputs.population, "persons").assign(year=inputs.year),
        "mortality": _path(inputs, "mortality"),
        "fertility": fertility.assign(sex_ratio_at_birth=inputs.sex_ratio.at(fertility["year"])),
        "migrants": _by_age(inputs.migrants * 100_000, "immigrants"),
        "participation": _path(inputs, "participation"),
        "unemployment": _path(inputs, "unemployment"),
    }
    tables |= {name: _by_age(values, _UNITS[name]) for name, values in inputs.amounts.items()}
    if request.scenario.foreign_born and inputs.foreign_born is not None:
        tables["foreign_born"] = _by_age(inputs.foreign_born * inputs.population, "persons")
    texts = {}
    for name, table in tables.items():
        order = [column for column in ("year", "sex", "age") if column in table]
        labelled = table.assign(age=np.take(_AGE_LABELS, table["age"])).set_index(order)
        texts[f"{name}.csv"] = labelled.to_csv(lineterminator="\n")
    place: dict[str, str] = {
        key: request.given[key]
        for key in ("country", "preset", "source", "assumptions")
        if key in request.given
    }
    credits = [f"{name}: {source.text}" for name, source in inputs.sources.items()]
    today = inputs.net_migration.at(inputs.year)
    credits.append(f"Today's net migration, of a table's first row only: {today:.10g} % a year")
    economy = economy_figures(request.scenario, inputs)
    economy["tech_growth"] = request.scenario.tech_growth
    files = {name: f"{name}.csv" for name in tables}
    texts["study.toml"] = study_text({"command": "optimize", **place, **files, **economy}, credits)
    for name in texts:
        check_free(folder / name, overwrite)
    with replacing(folder) as staging:
        for name, text in texts.items():
            write_text(staging / name, text)
    return folder


def _path(inputs: Inputs, name: str, *others: Schedule) -> pd.DataFrame:
    """Every year from the base year for as long as the input, or one that goes with it, changes."""
    schedule: Schedule = getattr(inputs, name)
    last = max(int(np.ceil(s.years[-1])) for s in (schedule, *others))
    years: Sequence[int] = range(inputs.year, max(last, inputs.year) + 1)
    scale = 100 if "percent" in _UNITS[name] else 1
    return pd.concat(
        [_by_age(scale * schedule.at(year), _UNITS[name]).assign(year=year) for year in years],
        ignore_index=True,
    )


def download_data(url: str | None = None, *, overwrite: bool = False) -> Path:
    """Fetch the UN's annual, single-age files for `source="wpp2024"`. Returns their folder."""
    return download(url, overwrite, progress)
