"""From a scenario and a place's inputs to the system that is simulated."""

from dataclasses import replace
from typing import Any

import numpy as np

from migropt.data.inputs import Array, Inputs
from migropt.data.lifetable import with_life_gain
from migropt.errors import InputError
from migropt.models.demography import Demography, starting_state
from migropt.models.economy import Economy
from migropt.models.measures import WORKING_AGES, Measures, age_mask, close_gap, retire_later
from migropt.models.system import LeadIn, System
from migropt.models.turnover import with_turnover
from migropt.scenarios.scenario import BY_COUNTRY, Scenario


def build_system(s: Scenario, inputs: Inputs, periods: int) -> System:
    """The system, with rates for so many periods."""
    lead_in = _lead_in(s, inputs)
    # The paper's time 0 is one simulated year after its data.
    year = inputs.year + bool(s.preset)
    population = lead_in.states[year - inputs.year, 0]
    years = year + np.arange(periods * s.period + 1)
    mortality, fertility = inputs.mortality.at(years), fertility_path(s, inputs, years)
    if s.life_gain:
        gains = s.life_gain * np.minimum((years - year) / s.years, 1)
        mortality = with_life_gain(mortality, gains[:, None])
    demography = replace(
        Demography.from_rates(
            mortality,
            fertility,
            inputs.sex_ratio.at(years),
            _patterns(s, inputs),
        ),
        immigrant_fertility=s.immigrant_fertility,
        emigration=s.emigration / 100,
        immigrant_emigration=s.immigrant_emigration / 100,
    )
    work = [schedule.at(years) for schedule in (inputs.participation, inputs.unemployment)]
    done = np.minimum((years - year) / s.retirement_years, 1)
    if s.retirement_shift:
        work = [retire_later(rates, s.retirement_shift * done) for rates in work]
    if s.women_catch_up:
        work[0] = close_gap(work[0], s.women_catch_up / 100 * done)
    if inputs.has_turnover and inputs.migration:
        demography = with_turnover(demography, population, inputs.migration, year)
    measures = Measures(
        work[0],
        work[1],
        mortality,
        s.immigrant_participation,
        s.immigrant_productivity,
        s.remaining_life,
        s.working_ages or WORKING_AGES,
        s.benefit_ratio / 100,
        inputs.amounts,
    )
    figures = economy_figures(s, inputs)
    economy = Economy(
        s.tech_growth / 100,
        figures["saving_rate"] / 100,
        figures["depreciation"] / 100,
        figures["capital_share"],
        figures["capital_output"],
    )
    return System(
        inputs.name,
        year,
        s.period,
        population,
        demography,
        measures,
        economy,
        lead_in,
        fertility.sum(axis=1),
        s.control == "people",
    )


def economy_figures(s: Scenario, inputs: Inputs) -> dict[str, Any]:
    """Options that were set come first, then the place's own figures, then the generic ones."""
    own = {name: p.value for name, p in inputs.economy.items() if name not in s.model_fields_set}
    return {name: own.get(name, getattr(s, name)) for name in BY_COUNTRY}


def fertility_path(s: Scenario, inputs: Inputs, years: Array) -> Array:
    """Rates [year, age]: the place's own pattern, at the level that the scenario asks for."""
    rates = inputs.fertility.at(years)
    if s.tfr is None and s.tfr_target is None:
        return rates
    own = rates.sum(axis=1)
    first = own[0] if s.tfr is None else s.tfr
    levels = np.interp(years - years[0], [0, s.tfr_years], [first, s.tfr_target or first])
    return rates * (levels / own)[:, None]


def _lead_in(s: Scenario, inputs: Inputs) -> LeadIn:
    years = inputs.year + np.arange(2.0)
    fertility = inputs.fertility.at(years)
    if s.preset:
        fertility = fertility_path(s.model_copy(update={"tfr_target": None}), inputs, years)
    demography = Demography.from_rates(
        inputs.mortality.at(years), fertility, inputs.sex_ratio.at(years), inputs.migrants[None]
    )
    rate = float(inputs.net_migration.at(inputs.year)) if s.start_rate is None else s.start_rate
    state = starting_state(inputs.population)
    if inputs.has_turnover and inputs.migration:
        demography = with_turnover(demography, inputs.population, inputs.migration, inputs.year)
    after = demography.advance(state, 0, np.array([rate / 100 * state.sum()]))
    return LeadIn(rate, np.stack([state, after]).sum(axis=1, keepdims=True))


def _patterns(s: Scenario, inputs: Inputs) -> Array:
    patterns = []
    for first, last in s.choose_ages or [s.migrant_ages or (0, 100)]:
        within = inputs.migrants * age_mask(first, last)
        if not within.any():
            ages = np.flatnonzero(inputs.migrants.sum(axis=0))
            raise InputError(
                f"The migrant pattern has nobody aged {first}-{last}: it covers "
                f"{ages[0]}-{ages[-1]}. Choose ages within that, or give your own pattern with "
                "--migrants."
            )
        patterns.append(within / within.sum())
    return np.stack(patterns)
