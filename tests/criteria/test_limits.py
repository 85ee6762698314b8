"""Limits on policy."""

import numpy as np
import pytest
from helpers import ROOT, problem, rates

import migropt
from migropt.data.profiles import UN_MIGRANTS
from migropt.models.simulation import simulate

PLANNERS = ("myopic", "receding-constant", "receding", "foresight")


@pytest.mark.parametrize("planner", PLANNERS)
def test_limits_hold_together_across_windows(planner):
    limits = {
        "min_rate": 0.1,
        "max_rate": 0.75,
        "max_people": "850k",
        "max_change": 0.15,
        "start_rate": 0.2,
    }
    options = {"country": "japan", "years": 50, "w_old": 6, "planner": planner}
    options["assumptions"] = "generic"
    found = rates(migropt.optimize(**options, **limits))
    assert 0.1 <= found.min() <= found.max() <= 0.75 < rates(migropt.optimize(**options)).max()
    assert np.abs(np.diff([0.2, *found])).max() == pytest.approx(0.15, abs=1e-7)
    arrivals = simulate(problem(**options).system, found[:, None]).path.arrivals
    assert 750_000 < arrivals.max() <= 850_000.1


def test_max_change_starts_from_today_only_if_asked():
    assert rates(migropt.optimize("japan", max_change=0.01, years=20))[0] > 0.6


@pytest.mark.parametrize("planner", PLANNERS)
def test_budget_is_carried_from_window_to_window(planner):
    result = migropt.optimize("japan", budget="20m", planner=planner, years=60, horizon=2)
    assert result.facts["total_immigrants"] == pytest.approx(20e6, rel=1e-7)


@pytest.mark.parametrize(
    ("options", "name", "step"),
    [
        ({"hold": "population", "budget": "10m"}, "budget", 1e5),
        (
            {"hold": "old-share", "max_rate": 1, "planner": "foresight", "lookahead": 0},
            "max_rate",
            0.01,
        ),
        ({"hold": "population", "max_people": "500k"}, "max_people", 1e3),
        ({"hold": "population", "max_change": 0.01, "start_rate": 0}, "max_change", 0.01),
    ],
)
def test_conflict_names_the_smallest_relaxation(options, name, step):
    options = {"country": "japan", "years": 40, **options}
    with pytest.raises(migropt.InfeasibleError, match=f"--{name.replace('_', '-')} ") as caught:
        migropt.target(**options)
    level = caught.value.would_do[name.replace("_", "-")]
    assert set(migropt.target(**options | {name: level}).table["status"]) == {"ok"}
    assert set(
        migropt.sweep(**options | {name: None}, vary={name: level - step}).table["status"]
    ) == {"infeasible"}


def test_limits_that_conflict_with_each_other():
    with pytest.raises(
        migropt.InfeasibleError, match=r"(?s)together with.*\(--min-rate 0\.\d+\), or .*\(--budget"
    ):
        migropt.optimize("japan", min_rate=0.5, budget="10m", years=30)


def test_stop_and_go_is_smoothed_by_foresight():
    jerky = rates(migropt.target(preset="canada-2001", hold="old-share", migrant_ages="20-34"))
    assert jerky.min() < 0.8
    assert jerky.max() > 3.9
    smooth = migropt.run(ROOT / "experiments" / "stop-and-go.toml")
    assert np.abs(np.diff(rates(smooth))).max() <= 0.5 + 1e-7
    assert smooth.table["share_65_plus_pct"].max() <= smooth.table["share_65_plus_pct"][0] + 1e-6


def test_absorption_limit():
    result = migropt.optimize("japan", migrant_ages="20-39", max_absorption=10, years=10, horizon=1)
    ages = result.tables["ages"].query("year == 2035 and 20 <= age < 40")
    group = ages[["residents", "new_immigrants", "descendants"]].sum(axis=None)
    assert 100 * result.facts["total_immigrants"] / group == pytest.approx(10)


def test_options_at_their_neutral_values_change_nothing():
    neutral = {
        "immigrant_fertility": 1,
        "immigrant_participation": 1,
        "immigrant_productivity": 1,
        "emigration": 0,
        "immigrant_emigration": 0,
        "retirement_shift": 0,
        "min_rate": 0,
        "draws": 0,
        "choose_ages": "0-100",
    }
    assert rates(migropt.optimize("italy", **neutral)) == pytest.approx(
        rates(migropt.optimize("italy")), abs=1e-9
    )


def test_a_short_period_has_its_share_of_a_limit_per_period():
    """The cap is 10 % of an age band in ten years, and so 1 % in the one year that is left."""
    result = migropt.target("italy", most=True, max_absorption=10, until=2056)
    ages = (
        result.tables["ages"].query("year == 2056").set_index("age").drop(columns=["year", "sex"])
    )
    arrivals = result.table["immigrants_per_year"].iloc[-1] * UN_MIGRANTS.sum(axis=0)
    shares = [
        arrivals[first : first + 20].sum() / ages[ages.index // 20 == first // 20].sum().sum()
        for first in (0, 20, 40, 60)
    ]
    assert max(shares) == pytest.approx(0.01)
