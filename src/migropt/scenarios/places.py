"""From a scenario to each place's inputs: the preset or the UN's outlook, then the user's files."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from migropt.data import bundled, national, profiles
from migropt.data.countries import (
    GROUP_NAMES,
    find_countries,
    find_country,
    group_key,
    in_a_sentence,
    lookup,
    possessive,
)
from migropt.data.inputs import USUAL_SEX_RATIO, Inputs, Schedule, Source
from migropt.data.wpp import load_records
from migropt.errors import InputError
from migropt.models.measures import age_mask
from migropt.models.outlook import Outlook, bundled_outlook, pool, reconcile
from migropt.scenarios.names import flag
from migropt.scenarios.options import FILE_OPTIONS, FISCAL_OPTIONS
from migropt.scenarios.own_data import read_inputs, share_of_people
from migropt.scenarios.scenario import Scenario
from migropt.units import listing

BASE_YEAR = 2025
OWN_REGION = "Your region"  # the name of a place that has none
OWN_POPULATION = "Your population"  # and of one that is not the country whose rates it has
LENT = "borrowed figures"  # the source that then says whose they are
UNDATED = "assumed year of the population"  # likewise, if neither its file nor the user gives one
PRESET_START = 2002  # one simulated year after its data

_VITAL = ("population", "mortality", "fertility", "sex_ratio", "net_migration")
_SAME_SIZE = 0.2  # of a country's population
_SAME_IF_PICKED = 0.05
_PAPER = "Denton and Spencer (2005)"


def places(scenario: Scenario) -> list[Inputs]:
    """The inputs of each place that the scenario names."""
    return [_inputs(scenario, outlook) for outlook in _outlooks(scenario)]


def one_place(scenario: Scenario, job: str) -> Inputs:
    outlooks = _outlooks(scenario)
    if len(outlooks) > 1:
        raise InputError(f"{job} takes one country at a time, and --country names {len(outlooks)}.")
    return _inputs(scenario, outlooks[0])


def pooled_place(scenario: Scenario) -> Inputs:
    """The scenario's countries as if they were one."""
    outlooks = [outlook for outlook in _outlooks(scenario) if outlook]
    if len(outlooks) < 2:
        return one_place(scenario, "")
    names = [outlook.record.name for outlook in outlooks]
    name, year = _pooled_name(scenario.country or "", names), _year(scenario.year, outlooks[0])
    inputs = _inputs(scenario, pool(outlooks, name, year))
    sources = {"countries": Source(listing(names)), **inputs.sources}
    if scenario.assumptions == "own" and not scenario.participation:
        people = np.stack([outlook.people.at(year) for outlook in outlooks]) + 1e-9
        rates = [national.participation(o.record.iso3)[0].at(year) for o in outlooks]
        inputs = replace(inputs, participation=Schedule.constant(np.average(rates, 0, people)))
        sources["participation"] = Source("the mean of the countries' rates", estimated="2024")
    return replace(inputs, sources=sources)


def _pooled_name(asked: str, names: list[str]) -> str:
    if group := group_key(asked):
        return GROUP_NAMES[group]
    return listing(names) if len(names) < 4 else f"{len(names)} countries"


def _outlooks(scenario: Scenario) -> list[Outlook | None]:
    if scenario.country is None:
        return [None]
    if scenario.source == "wpp2024":
        outlooks = list(map(reconcile, load_records(scenario.country)))
    else:
        outlooks = list(map(bundled_outlook, find_countries(scenario.country)))
    for name in ("population", "foreign_born"):
        if len(outlooks) > 1 and getattr(scenario, name):
            raise InputError(
                f"{flag(name)} describes one place. Name one country, or leave it out."
            )
    return list(outlooks)


def _year(year: int | None, outlook: Outlook) -> int:
    first, last = outlook.people.years[[0, -1]].astype(int)
    year = year or BASE_YEAR
    if not first <= year <= last:
        raise InputError(f"The UN figures cover {first}-{last}, not {year}. Choose another --year.")
    return year


def _inputs(scenario: Scenario, outlook: Outlook | None) -> Inputs:
    own: dict[str, Any] = {}
    year = 2001 if scenario.preset else scenario.year
    if any(getattr(scenario, name) for name in FILE_OPTIONS):
        own, year = read_inputs(scenario, outlook.record.name if outlook else None, year)
    if scenario.preset:
        inputs = canada_2001()
    elif outlook:
        inputs = _from_outlook(outlook, _year(year, outlook))
        if scenario.assumptions == "own":
            inputs = _with_own_figures(inputs, outlook.record.iso3)
        if inputs.year in national.RECENT:
            inputs = _with_recent_figures(inputs, outlook.record.iso3)
    else:
        inputs = _blank(year or BASE_YEAR)
    if inputs.migration and "population" in own:
        own["migration"] = inputs.migration.scaled(
            own["population"].sum() / inputs.population.sum()
        )
    if "population" in own:
        own["past"] = None
    sources = inputs.sources | own.pop("sources", {})
    if "population" in own and not year:
        sources[UNDATED] = Source(str(inputs.year))
    name, picked = own.pop("name", inputs.name), own.pop("picked", False)
    if (outlook or scenario.preset) and _is_another_place(inputs, name, picked, own):
        name, sources[LENT] = OWN_POPULATION, _lent(inputs.name, own)
    inputs = replace(inputs, **own, sources=sources, name=scenario.name or name)
    if "foreign_born" in own:
        inputs = replace(inputs, foreign_born=share_of_people(own["foreign_born"], inputs))
    if not inputs.budget and len(inputs.amounts) == 2:
        inputs = _with_a_usual_budget(inputs)
    return inputs.with_constant_vital_rates() if scenario.outlook == "constant" else inputs


def _is_another_place(inputs: Inputs, name: str, picked: bool, own: dict[str, Any]) -> bool:
    """By the country that its file names, or by its size. What was `picked` may be a region."""
    size = own.get("population", inputs.population).sum() / inputs.population.sum()
    same = _SAME_IF_PICKED if picked else _SAME_SIZE
    return lookup(name) != lookup(inputs.name) or abs(size - 1) > same


def _lent(country: str, own: dict[str, Any]) -> Source:
    rates = [kind for kind in ("fertility", "mortality") if kind not in own]
    return Source(f"{possessive(in_a_sentence(country))} {listing(rates or ['other figures'])}")


def _with_own_figures(inputs: Inputs, iso3: str) -> Inputs:
    participation, of_participation = national.participation(iso3)
    unemployment, of_unemployment = national.unemployment(iso3)
    sources = {"participation": of_participation, "unemployment": of_unemployment}
    return replace(
        inputs,
        participation=participation,
        unemployment=unemployment,
        economy=national.economy(iso3),
        sources=inputs.sources | sources,
    )


def _with_recent_figures(inputs: Inputs, iso3: str) -> Inputs:
    fields: dict[str, Any] = {}
    sources = dict(inputs.sources)
    if found := national.foreign_born(iso3, inputs.year):
        fields["foreign_born"], sources["foreign_born"] = found
    if known := national.budget(iso3):
        fields["budget"], sources["budget"] = known
    return replace(inputs, **fields, sources=sources)


def _with_a_usual_budget(inputs: Inputs) -> Inputs:
    """The user's amounts give taxes over spending, but not their size against output."""
    taxes, spending = (np.vdot(inputs.amounts[name], inputs.population) for name in FISCAL_OPTIONS)
    usual = national.usual_spending()
    source = Source(
        f"primary spending of {usual:.1f} % of output, as in the median country, and revenue in "
        "the ratio of your two files, which must have the same unit",
        generic=True,
    )
    budget = usual * taxes / spending, usual
    return replace(inputs, budget=budget, sources=inputs.sources | {"budget": source})


def _blank(year: int) -> Inputs:
    """The generic inputs. The rest must come from a record or from files."""
    nothing = Schedule.constant(0.0)
    return Inputs(
        OWN_REGION,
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
            "net_migration": Source("none today, unless a starting rate is given", generic=True),
            "migrants": profiles.UN_PATTERN_SOURCE,
            "participation": profiles.OECD_SOURCE,
            "unemployment": profiles.OECD_SOURCE,
            **dict.fromkeys(FISCAL_OPTIONS, profiles.TRANSFERS_SOURCE),
        },
    )


def _from_outlook(outlook: Outlook, year: int) -> Inputs:
    blank, record = _blank(year), outlook.record
    sources = blank.sources | dict.fromkeys(_VITAL, record.source)
    if record.source == bundled.SOURCE:
        sources["fertility"] = bundled.FERTILITY_SOURCE
    first, last = outlook.migration.mean_of(year)
    sources["net_migration"] = Source(
        f"{record.source.text}: the mean of {first}-{last} that its populations imply"
    )
    if year not in record.population.years:
        years = " and ".join(map(str, (first, last)))
        sources["population"] = replace(record.source, estimated=years)
    return replace(
        blank,
        name=record.name,
        population=outlook.people.at(year),
        mortality=record.mortality,
        fertility=record.fertility,
        sex_ratio=record.sex_ratio,
        net_migration=outlook.net_migration,
        migration=outlook.migration,
        past=outlook.record.population,
        sources=sources,
    )


@lru_cache(maxsize=1)
def canada_2001() -> Inputs:
    """The paper's calibration, from public figures for the same years."""
    canada = _from_outlook(bundled_outlook(find_country("Canada")), 2001)
    shape = canada.fertility.at(2001) * age_mask(15, 49)  # the paper's childbearing ages
    return replace(
        canada.with_constant_vital_rates(),
        fertility=Schedule.constant(1.5 * shape / shape.sum()),
        sex_ratio=Schedule.constant(0.513 / 0.487),
        net_migration=Schedule.constant(0.5),
        migration=None,
        past=None,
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
