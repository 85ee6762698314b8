import numpy as np

from migropt.models.descriptions import median_age


def test_the_median_ages_of_many_runs_are_those_of_each():
    people = np.random.default_rng(0).uniform(1, 9, (3, 101, 200))
    each = np.stack([median_age(people[..., run]) for run in range(200)], axis=-1)
    np.testing.assert_allclose(median_age(people), each, rtol=1e-13)
