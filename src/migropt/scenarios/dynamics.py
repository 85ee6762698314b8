"""From a scenario and a place's inputs to the system that is simulated."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from migropt.data.inputs import Array, Inputs
from migropt.data.lifetable import with_life_gain
from migropt.errors import InputError
from migropt.models.admission import CONTROLS
from migropt.models.background import with_turnover, with_un_migration
from migropt.models.demography import FLOWS, Demography, cohort_fertility, starting_state
from migropt.models.economy import Economy, OpenEconomy
from migropt.models.finances import Finances
from migropt.models.groups import Groups
from migropt.models.measures import WORKING_AGES, Measures, age_mask, close_gap, retire_later
from migropt.models.periods import Calendar
from migropt.models.simulation import LeadIn, System
from migropt.scenarios.options import BY_COUNTRY
from migropt.scenarios.scenario import Scenario
from migropt.scenarios.shocks import Shock


def build_system(s: Scenario, inputs: Inputs, periods: int, shocks: Sequence[Shock] = ()) -> System:
    """The system, with rates for so many whole periods."""
    lead_in = _lead_in(s, inputs)
    year = calendar_of(s, inputs.year).year
    population = lead_in.states[year - inputs.year, 0]
    years = year + np.arange(periods * s.period + 1)
    mortality, fertility = _mortality_path(s, inputs, years), fertility_path(s, inputs, years)
    demography = Demography.from_rates(
        mortality, fertility, inputs.sex_ratio.at(years), _patterns(s, inputs)
    )
    demography, tfr, drift = _with_groups(s, demography), fertility.sum(axis=1), None
    if shocks:
        demography, tfr, drift = _shocked(s, inputs, years, demography, shocks)
    demography = _with_background(s.background, demography, population, inputs)
    work = [schedule.at(years) for schedule in (inputs.participation, inputs.unemployment)]
    done = np.minimum((years - year) / s.retirement_years, 1)
    if s.retirement_shift:
        work = [retire_later(rates, s.retirement_shift * done) for rates in work]
    if s.women_catch_up:
        work[0] = close_gap(work[0], s.women_catch_up / 100 * done)
    measures = Measures(
        work[0],
        work[1],
        mortality,
        demography.groups,
        s.remaining_life,
        s.working_ages or WORKING_AGES,
        s.benefit_ratio / 100,
        Finances.of(inputs, population, year),
        s.retirement_shift * done if s.retirement_shift else None,
        inputs.foreign_born is not None,
    )
    figures = economy_figures(s, inputs)
    economy = (OpenEconomy if s.economy == "open" else Economy)(
        s.tech_growth / 100,
        figures["saving_rate"] / 100,
        figures["depreciation"] / 100,
        figures["capital_share"],
        figures["capital_output"],
    )
    return System(
        inputs.name,
        calendar_of(s, inputs.year),
        population,
        demography,
        measures,
        economy,
        lead_in,
        tfr,
        CONTROLS[s.control],
        drift,
        inputs.foreign_born,
    )


def _shocked(
    s: Scenario, inputs: Inputs, years: Array, demography: Demography, shocks: Sequence[Shock]
) -> tuple[Demography, Array, tuple[float, ...]]:
    """With each year's fertility, and productivity's drift. A shock changes the steps after it."""
    tfr, fertility = fertility_path(s, inputs, years).sum(axis=1), demography.fertility.copy()
    leaving = np.tile([group.emigration for group in demography.groups.rows], (len(fertility), 1))
    growth = np.full(len(fertility), s.tech_growth)
    for year, option, value in shocks:
        after = slice(year - years[0], None)
        changed = s.model_copy(update={"tfr_target": None, option: value})
        if option == "tfr":
            rates, tfr[after] = fertility_path(changed, inputs, years), value
            fertility[after] = cohort_fertility(rates)[after]
        elif option == "emigration":
            rows = _with_groups(changed, demography).groups.rows
            leaving[after] = [group.emigration for group in rows]
        else:
            growth[after] = value
    drift = np.cumprod([1, *(100 + growth) / (100 + s.tech_growth)])
    emigration = leaving if np.ptp(leaving, axis=0).any() else None
    return replace(demography, fertility=fertility, emigration=emigration), tfr, tuple(drift)


def calendar_of(s: Scenario, base_year: int) -> Calendar:
    """The paper's time 0 is one simulated year after its data."""
    return Calendar(base_year + bool(s.preset), s.period, s.years)


def _with_groups(s: Scenario, demography: Demography) -> Demography:
    immigrants = {
        "emigration": s.immigrant_emigration / 100,
        "fertility": s.immigrant_fertility,
        "participation": s.immigrant_participation,
        "productivity": s.immigrant_productivity,
    }
    return replace(demography, groups=Groups.usual(s.emigration / 100, immigrants, s.settle_years))


def _with_background(
    kind: str, demography: Demography, population: Array, inputs: Inputs
) -> Demography:
    if kind == "none":
        return demography
    if inputs.migration is None:
        raise InputError(
            f"--background {kind} needs the UN's migration, and {inputs.name} has none here. Add "
            "--country, or leave out --background."
        )
    add = with_turnover if kind == "turnover" else with_un_migration
    return add(demography, population, inputs.migration, inputs.year)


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
    """The first year under the scenario's own rates, but at today's immigration."""
    years = inputs.year + np.arange(2.0)
    # The preset's year lies before the run, and so before any change that the run brings.
    before = s.model_copy(update={"tfr_target": None, "life_gain": 0}) if s.preset else s
    demography = Demography.from_rates(
        _mortality_path(before, inputs, years),
        fertility_path(before, inputs, years),
        inputs.sex_ratio.at(years),
        inputs.migrants[None],
    )
    kind = "none" if s.background == "none" else "turnover"  # today's rate is the UN's net part
    demography = _with_background(kind, _with_groups(s, demography), inputs.population, inputs)
    rate = float(inputs.net_migration.at(inputs.year)) if s.start_rate is None else s.start_rate
    state = starting_state(inputs.population, len(demography.groups))
    after = demography.advance(state, 0, np.array([rate / 100 * state.sum()]))
    flows = {name: float((demography.flow_weights(name)[0] * state).sum()) for name in FLOWS}
    return LeadIn(rate, np.stack([state, after]).sum(axis=1, keepdims=True), flows)


def _mortality_path(s: Scenario, inputs: Inputs, years: Array) -> Array:
    rates = inputs.mortality.at(years)
    if not s.life_gain:
        return rates
    return with_life_gain(rates, s.life_gain * np.minimum((years - years[0]) / s.years, 1)[:, None])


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
