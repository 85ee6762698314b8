"""The UN's migration as net numbers on top of turnover."""

import numpy as np
import pandas as pd
import pytest
from helpers import problem

import migropt
from migropt.data.countries import find_country
from migropt.data.inputs import Record, Schedule
from migropt.data.profiles import UN_MIGRANTS
from migropt.models.demography import Demography
from migropt.models.outlook import bundled_outlook, reconcile
from migropt.models.system import simulate, simulate_counts
from migropt.solvers.planning import opening_window

HARD = ["japan", "qatar", "united arab emirates", "kuwait", "tonga", "korea"]


@pytest.mark.parametrize("span", [1, 5])
def test_known_migration_and_fertility_are_recovered(span):
    true = bundled_outlook(find_country("spain")).record
    demography, states = (
        Demography.of(true, 2030, 20, UN_MIGRANTS[None]),
        [true.population.at(2030)[None]],
    )
    for step in range(20):
        states.append(demography.advance(states[-1], step, np.array([200_000.0])))
    years = np.arange(2030.0, 2051, span)
    too_low = Schedule(true.fertility.years, 0.8 * true.fertility.values)
    people = Schedule(years, np.concatenate(states[::span]))
    found = reconcile(Record("", people, true.mortality, too_low, true.sex_ratio, true.source))
    assert found.migration.flows.values.sum(axis=(1, 2)) == pytest.approx(200_000, rel=0.02)
    assert found.record.fertility.at(2040).sum() == pytest.approx(
        true.fertility.at(2040).sum(), rel=0.01
    )


@pytest.mark.parametrize("country", HARD)
def test_a_plan_at_the_uns_numbers_is_its_outlook(country):
    outlook = migropt.project(country, years=75, period=5).table
    system = problem(country=country, years=75, period=5).system
    states = simulate_counts(system, outlook[["immigrants_per_year"]][1:].to_numpy()).states
    ours, theirs = states[::5].sum(axis=1), bundled_outlook(find_country(country)).record.population
    assert ours.sum(axis=(1, 2)) == pytest.approx(outlook["population"], rel=1e-9)
    groups = [
        people[..., :80].sum(axis=1).reshape(-1, 16, 5).sum(axis=-1)
        for people in (ours, theirs.at(outlook["year"]))
    ]
    assert groups[0] == pytest.approx(groups[1], rel=0.1)


@pytest.mark.parametrize("country", HARD)
@pytest.mark.parametrize(
    "options", [{"rate": 0}, {"rate": 3}, {}, {"rate": 0, "tfr": 0.5, "emigration": 1}]
)
def test_no_cohort_is_ever_negative(country, options):
    ages = migropt.project(country, years=200, period=5, **options).tables["ages"]
    assert ages[["residents", "new_immigrants", "descendants"]].min(axis=None) >= 0


@pytest.mark.parametrize("country", HARD)
def test_turnover_sums_to_zero_and_condenses_exactly(country):
    case = problem(country=country, horizon=1, choose_ages="0-19,20-64")
    rates = np.random.default_rng(0).uniform(0, 1, (10, 2, 1))
    full, demography = simulate(case.system, rates), case.system.demography
    for name in ("population", "old", "employment", "descendants"):
        condensed = opening_window(case).run(rates).series(name)
        assert condensed == pytest.approx(full.path.series(name), rel=1e-9)
    natural = [demography.carry(state, i).sum() for i, state in enumerate(full.states[:-1])]
    assert full.path.series("population")[1:, 0] - natural == pytest.approx(
        full.path.arrivals.sum(axis=(1, 2))
    )


def test_turnover_is_scaled_to_a_population_of_ones_own():
    people = pd.read_csv(migropt.export_data("italy") / "population.csv")
    small = migropt.project("italy", population=people.assign(persons=people["persons"] / 10)).table
    assert (10 * small["population"]).tolist() == pytest.approx(
        migropt.project("italy").table["population"]
    )


def test_the_outlook_stands_beside_every_plan():
    short = {"country": "japan", "years": 30}
    outlook = migropt.project(**short).table
    mean = f"The UN expects {round(outlook['immigrants_per_year'][1:].mean(), -3):,.0f} a year"
    for result in (
        migropt.target(hold="population", migrant_ages="20-34", **short),
        migropt.optimize(draws=2, **short),
        migropt.sweep(vary="w-old=1,2", **short),
        migropt.compare(planner="myopic", lookahead=0, **short),
    ):
        pd.testing.assert_frame_equal(result.tables["outlook"], outlook)
        assert mean in result.answer
    assert "mean for 2025-2030" in migropt.project(**short).views[0].caption
    assert "outlook" not in migropt.optimize(preset="canada-2001", years=10).tables
