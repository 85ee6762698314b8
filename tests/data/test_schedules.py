import numpy as np

from migropt.data.inputs import Schedule


def test_a_geometric_schedule_is_exact_in_its_years_and_takes_zeros():
    values = np.array([[0.01, 0.0, 0.3], [0.04, 0.2, 0.0]])
    schedule = Schedule(np.array([2000.0, 2010.0]), values, geometric=True)
    assert (schedule.at([1990, 2000, 2010, 2020]) == values[[0, 0, 1, 1]]).all()
    np.testing.assert_allclose(schedule.at(2005), [0.02, 0, 0], rtol=1e-14)
