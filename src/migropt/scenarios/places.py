"""From a scenario to each place's inputs: the preset or a UN record, then the user's files."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from migropt.data import bundled, profiles
from migropt.data.countries import GROUP_NAMES, find_countries, find_country, group_key
from migropt.data.inputs import USUAL_SEX_RATIO, Inputs, Record, Schedule, Source
from migropt.data.wpp import load_records
from migropt.errors import InputError
from migropt.models.baseline import pool, population_in
from migropt.models.measures import age_mask
from migropt.scenarios.own_data import read_inputs
from migropt.scenarios.scenario import FILE_OPTIONS, Scenario
from migropt.units import listing

BASE_YEAR = 2025

_VITAL = ("population", "mortality", "fertility", "sex_ratio", "net_migration")
_PAPER = "Denton and Spencer (2005)"


def places(scenario: Scenario) -> list[Inputs]:
    """The inputs of each place that the scenario names."""
    return [_inputs(scenario, record) for record in _records(scenario)]


def one_place(scenario: Scenario, job: str) -> Inputs:
    records = _records(scenario)
    if len(records) > 1:
        raise InputError(f"{job} takes one country at a time, and --country names {len(records)}.")
    return _inputs(scenario, records[0])


def pooled_place(scenario: Scenario) -> Inputs:
    """The scenario's countries as if they were one."""
    records = [record for record in _records(scenario) if record]
    if len(records) < 2:
        return one_place(scenario, "")
    names = [record.name for record in records]
    name = _pooled_name(scenario.country or "", names)
    inputs = _inputs(scenario, pool(records, name, _year(scenario.year, records[0])))
    return replace(inputs, sources={"countries": Source(listing(names)), **inputs.sources})


def _pooled_name(asked: str, names: list[str]) -> str:
    if group := group_key(asked):
        return GROUP_NAMES[group]
    return listing(names) if len(names) < 4 else f"{len(names)} countries"


def _records(scenario: Scenario) -> list[Record | None]:
    if scenario.country is None:
        return [None]
    if scenario.source == "wpp2024":
        records = load_records(scenario.country)
    else:
        records = [bundled.load_record(country) for country in find_countries(scenario.country)]
    if len(records) > 1 and scenario.population:
        raise InputError("--population describes one place. Name one country, or leave it out.")
    return list(records)


def _year(year: int | None, record: Record) -> int:
    first, last = record.population.years[[0, -1]].astype(int)
    year = year or BASE_YEAR
    if not first <= year <= last:
        raise InputError(f"The UN figures cover {first}-{last}, not {year}. Choose another --year.")
    return year


def _inputs(scenario: Scenario, record: Record | None) -> Inputs:
    own: dict[str, Any] = {}
    year = 2001 if scenario.preset else scenario.year
    if any(getattr(scenario, name) for name in FILE_OPTIONS):
        own, year = read_inputs(scenario, record.name if record else None, year)
    if scenario.preset:
        inputs = canada_2001()
    elif record:
        inputs = from_record(record, _year(year, record))
    else:
        inputs = _blank(year or BASE_YEAR)
    sources = inputs.sources | own.pop("sources", {})
    name = own.pop("name", inputs.name)
    inputs = replace(inputs, **own, sources=sources, name=scenario.name or name)
    return inputs.with_constant_vital_rates() if scenario.outlook == "constant" else inputs


def _blank(year: int) -> Inputs:
    """The generic inputs. The rest must come from a record or from files."""
    nothing = Schedule.constant(0.0)
    return Inputs(
        "Your region",
        year,
        np.zeros(0),
        nothing,
        nothing,
        Schedule.constant(USUAL_SEX_RATIO),
        nothing,
        profiles.UN_MIGRANTS,
        profiles.OECD_PARTICIPATION,
        profiles.OECD_UNEMPLOYMENT,
        sources={
            **dict.fromkeys(_VITAL[:3], Source("")),
            "sex_ratio": Source(f"{USUAL_SEX_RATIO} boys per girl", generic=True),
            "net_migration": Source("none today, unless --start-rate says so", generic=True),
            "migrants": profiles.UN_PATTERN_SOURCE,
            "participation": profiles.OECD_SOURCE,
            "unemployment": profiles.OECD_SOURCE,
        },
    )


def from_record(record: Record, year: int) -> Inputs:
    blank = _blank(year)
    fertility = {"fertility": bundled.FERTILITY_SOURCE} if record.source == bundled.SOURCE else {}
    return replace(
        blank,
        **{name: getattr(record, name) for name in ("name", *_VITAL[1:])},
        population=population_in(record, year),
        sources=blank.sources | dict.fromkeys(_VITAL, record.source) | fertility,
    )


@lru_cache(maxsize=1)
def canada_2001() -> Inputs:
    """The paper's calibration, from public figures for the same years."""
    canada = from_record(bundled.load_record(find_country("Canada")), 2001)
    shape = canada.fertility.at(2001) * age_mask(15, 49)  # the paper's childbearing ages
    return replace(
        canada.with_constant_vital_rates(),
        fertility=Schedule.constant(1.5 * shape / shape.sum()),
        sex_ratio=Schedule.constant(0.513 / 0.487),
        net_migration=Schedule.constant(0.5),
        migrants=profiles.CANADA_MIGRANTS,
        participation=profiles.CANADA_PARTICIPATION,
        unemployment=profiles.CANADA_UNEMPLOYMENT,
        sources=canada.sources
        | profiles.CANADA_SOURCES
        | {
            "mortality": Source(f"{bundled.SOURCE.text}: 2001, held constant"),
            "fertility": Source(f"Canada's pattern of 2001, at the TFR of 1.5 in {_PAPER}"),
            "sex_ratio": Source(f"51.3 % boys, as in {_PAPER}"),
            "net_migration": Source(f"0.5 % a year, as in {_PAPER}"),
        },
    )
