"""The batch solver, against Ipopt."""

import numpy as np
import pytest
from helpers import RATE, rates

import migropt
from migropt.data.countries import all_countries
from migropt.solvers import search


def test_random_countries_and_weights():
    rng, seen = np.random.default_rng(7), set()
    for _ in range(45):
        weights = rng.choice([0, 1e-3, 0.1, 1, 1, 10, 1e3], 3).tolist()
        options = {
            "country": rng.choice(all_countries()).iso3,
            "years": 30,
            "max_rate": rng.choice([0.6, 3, 8]),
            "discount": rng.choice([0, 0.2, 0.8, 1]),
            "horizon": rng.choice([1, 3, 5]),
            **dict(zip(("w_output", "w_old", "w_absorb"), weights, strict=True)),
        }
        quick, exact = (migropt.optimize(solver=solver, **options) for solver in ("batch", "ipopt"))
        assert (quick.facts["solver"]["name"], exact.facts["solver"]["name"]) == ("batch", "ipopt")
        assert rates(quick) == pytest.approx(rates(exact), abs=1e-4), options
        old = exact.table["share_65_plus_pct"]
        cases = {
            "floor": rates(exact) == 0,
            "cap": rates(exact) == options["max_rate"],
            "kink": abs(old[1:] - old[0]) < 1e-6,
        }
        seen |= {name for name, flags in cases.items() if flags.any()}
    assert seen == {"floor", "cap", "kink"}


@pytest.mark.parametrize(
    "options",
    [
        {"country": "korea", "vary": {"old-share": [12, 20, 35, 60]}, "max_rate": 8},
        {
            "country": "japan",
            "vary": {"population": ["80%", "110%"], "tech_growth": [0, 1]},
            "hold": "working-age",
        },
        {"country": "italy", "vary": {"budget": ["0", "5m", "50m"], "max_change": [0.05, 1]}},
        {
            "country": "spain",
            "vary": {"min_rate": [0, 0.7], "max_rate": [0.5, 2], "capital_output": [2, 4]},
        },
    ],
)
def test_sweeps_with_targets_and_limits(options):
    quick, exact = (
        migropt.sweep(solver=solver, years=30, jobs=1, **options) for solver in ("batch", "ipopt")
    )
    assert quick.facts["solver"]["ipopt_runs"] <= 2
    assert quick.table["status"].tolist() == exact.table["status"].tolist()
    numbers = quick.table.select_dtypes("number").columns
    assert quick.table[numbers].to_numpy() == pytest.approx(
        exact.table[numbers].to_numpy(), rel=1e-5, abs=1e-5
    )


@pytest.mark.parametrize("solver", ["batch", "ipopt"])
@pytest.mark.parametrize(("tilt", "expected"), [(-0.01, 0.4), (0.01, 1.6)])
def test_the_higher_of_two_peaks_wins(solver, tilt, expected):
    peaks = migropt.Term(
        "peaks", lambda p: tilt * p.rate - (p.rate - 0.4) ** 2 * (p.rate - 1.6) ** 2, 1.0
    )
    result = migropt.optimize(
        "japan", w_output=0, w_old=0, w_absorb=0, terms=[peaks], years=10, solver=solver
    )
    assert rates(result) == pytest.approx([expected], abs=0.005)


def test_what_cannot_be_certified_goes_to_ipopt(monkeypatch):
    options = {"country": "japan", "years": 20, "vary": {"w_old": [1.5, 2]}}
    expected = migropt.sweep(**options).table[RATE].tolist()
    monkeypatch.setattr(search, "NARROWED", 1e3)
    monkeypatch.setattr(search, "CERTIFIED", 1e-7)
    crippled = migropt.sweep(**options)
    assert crippled.facts["solver"]["ipopt_runs"] == 2
    assert crippled.table[RATE].tolist() == pytest.approx(expected, abs=1e-5)


def test_batch_refuses_free_rates():
    with pytest.raises(migropt.InputError, match="--solver auto"):
        migropt.optimize("japan", planner="foresight", solver="batch")


@pytest.mark.parametrize(
    "options",
    [
        {"vary": {"tfr": [1.1, 1.9], "w_old": [0.5, 2]}},
        {"vary": {"retirement_shift": [0, 4], "life_gain": [0, 3]}, "hold": "contribution-rate=45"},
        {"vary": {"emigration": [0, 0.4]}, "hold": "population", "control": "people"},
    ],
)
def test_populations_that_share_a_batch_get_ipopts_plans(options):
    quick, exact = (
        migropt.sweep("japan,qatar", years=30, solver=s, **options) for s in ("auto", "ipopt")
    )
    assert quick.facts["solver"]["ipopt_runs"] == 0
    assert rates(quick) == pytest.approx(rates(exact), abs=2e-5)


def test_countries_that_share_a_batch_get_ipopts_plans():
    quick, exact = (
        migropt.target(
            "japan,niger,italy", hold="labour-force", max_rate=0.8, years=30, solver=s
        ).table
        for s in ("batch", "ipopt")
    )
    assert quick["status"].tolist() == exact["status"].tolist()
    assert set(quick["status"]) == {"ok", "infeasible"}
    assert quick["population"].tolist() == pytest.approx(exact["population"].tolist(), rel=1e-6)
