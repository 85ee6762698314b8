"""Immigrants' ages, where the planner chooses them."""

from itertools import product

import numpy as np
import pytest
from helpers import problem, rates

import migropt
from migropt.models.simulation import simulate

BANDS = "0-19,20-34,35-49,50-64"


def planned_for(years, job, **more):
    options = {"planner": "foresight", "choose_ages": "0-19,20-49", **more}
    return getattr(migropt, job)("japan", years=years, **options)


def test_age_mix_equals_brute_force():
    options = {
        "country": "germany",
        "years": 20,
        "planner": "foresight",
        "lookahead": 0,
        "choose_ages": "0-19,20-34",
    }
    case, result = problem(**options), migropt.optimize(**options)
    best = np.full(4, 0.5)
    for step in (0.125, 0.04, 0.012, 0.004):
        grid = np.maximum(best + step * np.array(list(product(range(-4, 5), repeat=4))), 0)
        paths = (
            simulate(case.system, part.T.reshape(2, 2, -1)).path
            for part in np.array_split(grid, 20)
        )
        scores = np.concatenate([case.criterion.scores(path).sum(axis=0) for path in paths])
        best = grid[scores.argmax()]
    chosen = (
        result.table[["mix_0_19_pct", "mix_20_34_pct"]][1:].to_numpy()
        * rates(result)[:, None]
        / 100
    )
    assert chosen.ravel() == pytest.approx(best, abs=0.01)
    assert scores.max() <= result.facts["criterion"] + 1e-9


@pytest.mark.parametrize(("job", "more"), [("optimize", {}), ("target", {"hold": "old-share"})])
def test_chosen_mix_beats_fixed_mixes_and_keeps_its_bounds(job, more):
    def plan(shares):
        return getattr(migropt, job)(
            "italy",
            planner="foresight",
            lookahead=0,
            years=60,
            choose_ages=BANDS,
            band_shares=shares,
            **more,
        )

    def score(result):
        return result.facts.get("criterion", -result.facts["total_immigrants"])

    chosen = plan("10-60,20-70,10-100,0-20")
    mix = chosen.table.filter(like="mix_").dropna()
    assert (mix >= np.array([10, 20, 10, 0]) - 1e-4).all(axis=None)
    assert (mix <= np.array([60, 70, 100, 20]) + 1e-4).all(axis=None)
    for fixed in [
        (60, 30, 10, 0),
        (20, 70, 10, 0),
        (10, 70, 20, 0),
        (45, 45, 10, 0),
        (30, 30, 20, 20),
    ]:
        assert score(plan([(share, share) for share in fixed])) <= score(chosen)


def test_the_least_mix_does_not_depend_on_the_length_of_the_run():
    short, long = (
        planned_for(years, "target", hold="population").table[1:7] for years in (60, 100)
    )
    by_band = [
        t.filter(like="mix_").fillna(0).mul(t["immigration_rate_pct"] / 100, axis=0)
        for t in (short, long)
    ]
    assert by_band[0].to_numpy() == pytest.approx(by_band[1].to_numpy(), abs=1e-6)


def test_under_a_criterion_the_rate_is_steady_but_the_mix_comes_with_a_warning():
    short, long = (planned_for(years, "optimize") for years in (60, 100))
    assert rates(short) == pytest.approx(rates(long)[:6], abs=0.01)
    assert any("Quite different mixes" in note for note in short.notes)
