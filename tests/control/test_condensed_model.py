"""The condensed model, against the full simulation."""

import numpy as np
import pyomo.environ as pyo
import pytest
from helpers import opening_window, problem, rates

import migropt
from migropt.models.demography import FLOWS
from migropt.models.simulation import simulate


@pytest.mark.parametrize(
    ("name", "value", "option"),
    [("tech_growth", 0.02, 2), ("capital_output", 2, 2), ("capital_share", 0.6, 0.6)],
)
def test_the_pyomo_models_parameters_count(name, value, option):
    options = {"country": "japan", "years": 20, "lookahead": 0}
    model = migropt.pyomo_model(**options)
    getattr(model, name).set_value(value)
    migropt.Ipopt(model).solve()
    expected = migropt.optimize(planner="foresight", **options, **{name: option})
    assert [rate.value for rate in model.rate.values()] == pytest.approx(rates(expected), abs=1e-5)
    assert pyo.value(model.criterion) == pytest.approx(expected.facts["criterion"], abs=1e-6)


def test_condensed_flows_and_ages_equal_the_full_model():
    case = problem(
        country="spain",
        years=30,
        horizon=1,
        emigration=0.3,
        immigrant_fertility=1.5,
        control="people",
    )
    decisions = np.array([0.5, 2, 0]).reshape(3, 1, 1)
    short, full = opening_window(case).run(decisions), simulate(case.system, decisions).path
    for name in FLOWS:
        assert short.during(name) == pytest.approx(full.during(name), rel=1e-9)
    assert short.series("by age", False) == pytest.approx(full.series("by age", False), rel=1e-9)
