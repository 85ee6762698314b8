"""The very long run at constant rates: closed forms, against projections."""

from dataclasses import replace

import numpy as np
import pytest

import migropt
from migropt.data.inputs import FEMALE, Schedule
from migropt.experiments.other_models.long_run import LongRun, crude_rates
from migropt.models.groups import IMMIGRANTS
from migropt.models.long_run.stationary import (
    MID_AGE,
    Inflow,
    Stable,
    frailty_pct,
    uniform_ages,
    years_to_settle,
)
from migropt.models.simulation import simulate_counts
from migropt.scenarios.checks import make_request
from migropt.scenarios.dynamics import build_system
from migropt.scenarios.places import one_place


@pytest.fixture(scope="module")
def italy():
    request = make_request("stationary", {"country": "italy"})
    return LongRun.of(request, one_place(request.scenario, "stationary"))


def projected(model, years, arrivals=None, stable=None, empty=False, **options):
    """States [year, origin, sex, age] of the core's projection."""
    stable, count = stable or model.stable, 0 if arrivals is None else arrivals.sum()
    inputs = replace(
        model.inputs,
        fertility=Schedule.constant(stable.fertility),
        migrants=arrivals / count if count else model.pattern,
    )
    system = build_system(
        model.request.scenario.model_copy(update={"period": years, "years": years, **options}),
        inputs,
        1,
    )
    survival = np.broadcast_to(stable.survival, system.demography.survival.shape)
    system = replace(
        system,
        demography=replace(system.demography, survival=survival),
        population=system.population * (1e-12 if empty else 1),
    )
    return simulate_counts(system, np.array([[count]])).states


# The annual step takes fertility at whole ages and women at their means, which differ from the
# closed forms' mid-year products by a few parts in ten thousand.
STEP = 1e-3


def test_intrinsic_growth_and_the_stable_shape(italy):
    people = projected(italy, 400).sum(axis=1)
    assert np.log(people[-1].sum() / people[-2].sum()) == pytest.approx(
        italy.stable.growth, abs=1e-5
    )
    shape = italy.stable.stable_ages
    assert people[-1] / people[-1].sum() == pytest.approx(shape / shape.sum(), rel=STEP)


def test_momentum(italy):
    assert projected(italy, 400, stable=italy.stable.at_replacement())[-1].sum(
        axis=0
    ) == pytest.approx(italy.at_replacement, rel=STEP)


@pytest.mark.parametrize("case", range(4))
def test_fixed_amount_model_and_mitras_special_cases(italy, case):
    inflow = [italy.inflow(1e5 * italy.pattern), *italy.special_cases(1e5).values()][case]
    before, state = projected(italy, 900, inflow.arrivals)[-2:]
    assert state[IMMIGRANTS] == pytest.approx(inflow.immigrants, rel=1e-9)
    assert state.sum(axis=0) == pytest.approx(inflow.population, rel=STEP)
    died = (before * (1 - italy.stable.survival[:, 1:])).sum(axis=(1, 2))
    found = crude_rates(inflow)
    assert 1000 * died[IMMIGRANTS] / state[IMMIGRANTS].sum() == pytest.approx(
        found["immigrant_death_rate"]
    )
    assert 1000 * died[-1] / state[-1].sum() == pytest.approx(
        found["native_death_rate"], rel=5 * STEP
    )  # less the newborn's deaths


def test_mitras_mean_age_identity(italy):
    """Arrivals in the shape of the life table die at the rate 1 / (its mean age)."""
    inflow = italy.special_cases(1e5)["as the life table"]
    lived = inflow.arrivals
    assert 1000 / crude_rates(inflow)["immigrant_death_rate"] == pytest.approx(
        (lived * MID_AGE).sum() / lived.sum() + 0.5, rel=0.01
    )


def test_reproductive_value_generations_and_own_fertility(italy):
    inflow = Inflow(italy.stable, 1e5 * italy.pattern, relative_fertility=1.5)
    state = projected(italy, 900, inflow.arrivals, immigrant_fertility=1.5)[-1]
    assert state.sum() == pytest.approx(inflow.population.sum(), rel=STEP)
    # With barren natives, the only births are those of the second generation.
    barren = replace(italy.stable, fertility=italy.stable.fertility * 1e-9)
    second = projected(italy, 300, inflow.arrivals, barren, immigrant_fertility=1.5e9)[-1, -1]
    assert second.sum() / state.sum() == pytest.approx(inflow.generation_shares(2)[1], rel=STEP)
    daughters = second[FEMALE, 0] / italy.stable.survival[FEMALE, 0]
    assert daughters / inflow.arrivals[FEMALE].sum() == pytest.approx(
        inflow.reproductive_value, rel=STEP
    )


def test_continuous_arrival_differs_by_the_annual_step(italy):
    inflow = italy.inflow(np.outer([0, 1e5], uniform_ages(0, 60)))
    assert inflow.arrivals[FEMALE] @ np.arange(101) == pytest.approx(30e5, rel=1e-4)
    extra = (
        replace(inflow, continuous=True).population.sum()
        / projected(italy, 900, inflow.arrivals)[-1].sum()
        - 1
    )
    assert 0 < extra < 0.5 / italy.stable.mean_age_of_mothers  # half a year's births


def test_fixed_rate_model(italy):
    growing = italy.stable.with_migration_rates(2e5 * italy.pattern / italy.population)
    people = projected(italy, 400, stable=growing).sum(axis=(1, 2, 3))
    assert np.log(people[-1] / people[-2]) == pytest.approx(growing.growth, abs=1e-5)
    level = growing.slowed(growing.growth)
    assert projected(italy, 400, stable=level)[-1].sum() == pytest.approx(
        level.ultimate_closed(italy.population).sum(), rel=STEP
    )


def test_time_to_get_near_the_stationary_state(italy):
    inflow, years = italy.inflow(1e5 * italy.pattern), round(years_to_settle(italy.stable.growth))
    gaps = inflow.population.sum() - projected(italy, 100 + years, inflow.arrivals, empty=True).sum(
        axis=(1, 2, 3)
    )
    assert gaps[-1] / gaps[100] == pytest.approx(0.05, rel=0.03)


def test_frailty_at_a_constant_hazard():
    stable = Stable.of(np.full((2, 101), 0.04), np.zeros(101), 1.05)
    assert frailty_pct(stable, stable.per_birth) == pytest.approx(100 * (1 - np.exp(-0.2)))


def test_the_number_needed_for_an_ultimate_size():
    count = migropt.stationary("italy", ultimate_size="50m").facts["immigrants_per_year"]
    assert migropt.stationary("italy", immigrants=count).facts["ultimate_size"] == pytest.approx(
        5e7
    )


def test_no_stationary_state_above_replacement(cli):
    assert "would grow without end" in migropt.stationary("nigeria").answer
    assert cli("stationary --country nigeria --ultimate-size 300m").code == 3
