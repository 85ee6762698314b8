"""Capital and output."""

import numpy as np
import pytest
from helpers import rates

import migropt


def test_an_open_economy_in_closed_form():
    """With K / Q fixed, output per worker grows at g / (1 - beta), whoever works."""
    options = {"years": 30, "economy": "open", "capital_share": 0.4, "tech_growth": 1}
    table = migropt.project("canada", rate=2, **options).table
    assert np.ptp(table["capital_output_ratio"]) < 1e-12
    assert table["capital_per_worker_index"].tolist() == pytest.approx(
        100 * 1.01 ** (np.arange(0, 31, 10) / 0.6)
    )
    plan = {"years": 10, "lookahead": 1, "economy": "open"}
    model = migropt.pyomo_model("canada", form="full", **plan)
    migropt.Ipopt(model).solve()
    assert model.rate[1].value == pytest.approx(
        rates(migropt.optimize("canada", planner="foresight", **plan))[0], abs=1e-5
    )
