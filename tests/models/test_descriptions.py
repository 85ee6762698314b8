import numpy as np
import pytest

from migropt.models.descriptions import median_age
from migropt.models.simulation import simulate
from migropt.models.stacking import simulate_each
from migropt.scenarios.dynamics import build_system
from migropt.scenarios.places import one_place
from migropt.scenarios.scenario import Scenario

# Pairs that can share a stack, and each pair differs from the others in something that forbids it.
ALIKE = [
    {},
    {"control": "people"},
    {"assumptions": "generic"},
    {"emigration": 0.3},
    {"immigrant_emigration": 2},
    {"immigrant_fertility": 1.4},
    {"migrant_ages": "20-34"},
    {"choose_ages": "0-19,20-64"},
    {"period": 5},
]


@pytest.mark.parametrize("countries", [("japan", "niger"), ("qatar", "kuwait", "italy")])
def test_each_of_a_stack_is_as_if_simulated_alone(countries):
    chance, systems, rates = np.random.default_rng(0), [], []
    for country in countries:
        for options in ALIKE:
            s = Scenario(country=country, tfr=chance.uniform(1.6, 2.4), **options)
            systems.append(build_system(s, one_place(s, "a test"), 5))
            rates.append(chance.uniform(0, 2, (4, len(systems[-1].demography.patterns), 1)))
    for system, its_rates, ours in zip(systems, rates, simulate_each(systems, rates), strict=True):
        alone = simulate(system, its_rates)
        np.testing.assert_allclose(ours.states, alone.states, rtol=1e-11, atol=1e-6)
        np.testing.assert_allclose(ours.path.band_rates, alone.path.band_rates, rtol=1e-11)
        for name in ("output", "births", "labour_force"):
            np.testing.assert_allclose(ours.path.series(name), alone.path.series(name), rtol=1e-11)


def test_the_median_ages_of_many_runs_are_those_of_each():
    people = np.random.default_rng(0).uniform(1, 9, (3, 101, 200))
    each = np.stack([median_age(people[..., run]) for run in range(200)], axis=-1)
    np.testing.assert_allclose(median_age(people), each, rtol=1e-13)
