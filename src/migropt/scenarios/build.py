"""From a request and a place's inputs to the system that is simulated and the problem solved."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from migropt.criteria import limits
from migropt.criteria.conditions import Condition
from migropt.criteria.criterion import LEAST_IMMIGRATION, Criterion, composite
from migropt.criteria.targets import Target
from migropt.data.inputs import Array, Inputs
from migropt.errors import InputError
from migropt.models.demography import Demography, starting_state
from migropt.models.economy import Economy
from migropt.models.measures import Measures, age_mask, retire_later
from migropt.models.system import LeadIn, System
from migropt.scenarios.request import Request
from migropt.scenarios.scenario import MOST_YEARS, Scenario
from migropt.solvers.problem import Planner, Problem

_PAPER_OLD_THRESHOLD = 12.7


def build_system(s: Scenario, inputs: Inputs, periods: int) -> System:
    """The system, with rates for so many periods."""
    lead_in = _lead_in(s, inputs)
    # The paper's time 0 is one simulated year after its data.
    year = inputs.year + bool(s.preset)
    population = lead_in.states[year - inputs.year, 0]
    years = year + np.arange(periods * s.period + 1)
    mortality = inputs.mortality.at(years)
    demography = replace(
        Demography.from_rates(
            mortality,
            fertility_path(s, inputs, years),
            inputs.sex_ratio.at(years),
            _patterns(s, inputs),
        ),
        immigrant_fertility=s.immigrant_fertility,
        emigration=s.emigration / 100,
        immigrant_emigration=s.immigrant_emigration / 100,
    )
    work = [schedule.at(years) for schedule in (inputs.participation, inputs.unemployment)]
    if s.retirement_shift:
        shifts = s.retirement_shift * np.minimum((years - year) / s.retirement_years, 1)
        work = [retire_later(rates, shifts) for rates in work]
    if (highest := work[0].max()) * s.immigrant_participation > 1:
        raise InputError(
            f"--immigrant-participation {s.immigrant_participation:g} would put more than all "
            "immigrants of some ages to work. The most it can be is "
            f"{np.floor(100 / highest) / 100}."
        )
    measures = Measures(
        work[0],
        work[1],
        mortality,
        s.immigrant_participation,
        s.immigrant_productivity,
        s.remaining_life,
    )
    economy = Economy(
        s.tech_growth / 100,
        s.saving_rate / 100,
        s.depreciation / 100,
        s.capital_share,
        s.capital_output,
    )
    return System(inputs.name, year, s.period, population, demography, measures, economy, lead_in)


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
    state = starting_state(inputs.population, origins=1)
    after = demography.advance(state, 0, np.array([rate / 100 * state.sum()]))
    return LeadIn(rate, np.stack([state, after]))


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


def build_planner(request: Request) -> Planner:
    s = request.scenario
    name = s.planner or ("receding-constant" if request.has_criterion else "myopic")
    if name != "foresight":
        return Planner(name, 1 if name == "myopic" else s.horizon)
    return Planner(
        name, -(-_lookahead_years(request) // s.period) if s.lookahead is None else s.lookahead
    )


def _lookahead_years(request: Request) -> int:
    """How far the end of planning must lie for it not to show in the run.

    A planner who may choose children feels the end through their whole lives. Without discounting
    it feels it for centuries, so such plans all end in the same year, whatever the run's length.
    """
    s = request.scenario
    if not s.choose_ages:
        return 60
    discounted = request.has_criterion and np.max(s.discount) <= 0.8
    return 100 if discounted else max(100, MOST_YEARS - s.years)


def build_criterion(request: Request, system: System) -> Criterion:
    s = request.scenario
    if not request.has_criterion:
        return LEAST_IMMIGRATION
    weights = s.w_output, s.w_old, s.w_absorb
    return composite(
        weights, old_threshold(s, system), s.rate_threshold, s.discount, s.period
    ).plus(request.terms)


def old_threshold(s: Scenario, system: System) -> float:
    if s.old_threshold is not None:
        return s.old_threshold
    return (
        _PAPER_OLD_THRESHOLD if s.preset else 100 * system.base("old") / system.base("population")
    )


def build_problem(
    request: Request, inputs: Inputs, targets: Mapping[str, Target] | None = None, further: int = 0
) -> Problem:
    """`targets` replace the scenario's of the same name. `further` periods are planned as well."""
    s, planner = request.scenario, build_planner(request)
    periods = s.years // s.period
    system = build_system(s, inputs, planner.reach(periods + further))
    end = system.year + s.years
    if s.hold_from is not None and s.hold_from > end:
        raise InputError(
            f"--hold-from {s.hold_from} is after the run ends in {end}. Raise --years."
        )
    if s.hold_from is not None and s.hold_from < system.year:
        raise InputError(f"--hold-from takes a calendar year, from {system.year} to {end}.")
    held = [t for t in request.targets if t.name not in (targets or {})] + [
        *(targets or {}).values()
    ]
    conditions = [target.condition(system, s.hold_from, s.phase_in) for target in held]
    shares = np.array(s.band_shares or [(0, 100)] * len(system.demography.patterns)) / 100
    return Problem(
        system,
        periods + further,
        planner,
        build_criterion(request, system),
        (*conditions, *_limits(s, system, periods)),
        shares,
        request.constraints,
    )


def _limits(s: Scenario, system: System, periods: int) -> list[Condition]:
    found = [limits.min_rate(s.min_rate)] if np.any(s.min_rate) else []
    if s.max_rate is not None:
        found.append(limits.max_rate(s.max_rate))
    if s.max_people is not None:
        found.append(limits.max_people(s.max_people, s.period))
    if s.max_change is not None:
        found.append(limits.max_change(s.max_change, from_today=s.start_rate is not None))
    if s.budget is not None:
        found.append(limits.budget(s.budget, periods))
    if s.max_absorption is not None:
        groups = s.choose_ages or limits.GENERATIONS
        found.append(limits.max_absorption(s.max_absorption, groups, system.demography.patterns))
    return found
