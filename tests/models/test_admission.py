"""Steady numbers of people, in place of steady rates."""

import numpy as np
import pytest
from helpers import rates
from scipy.optimize import brentq, linprog

import migropt

PEOPLE = "immigrants_per_year"
PLANNERS = ["myopic", "receding-constant", "receding", "foresight", "constant"]


def numbers(result):
    return result.table[PEOPLE].to_numpy()[1:]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("290k", [290_000] * 3),
        ("290,000", [290_000] * 3),
        ("100000,200000", [1e5, 2e5, 2e5]),
        ("0.3m,-20k", [3e5, -2e4, -2e4]),
        ([300, 200], [300, 200, 200]),
    ],
)
def test_given_numbers_come_in_every_year(text, expected, cli):
    result = migropt.project("germany", people=text, years=30)
    assert result.tables["yearly"][PEOPLE][1:].tolist() == pytest.approx(np.repeat(expected, 10))
    again = cli(result.command.removeprefix("migropt ") + " --format csv").table
    assert again["population"].tolist() == pytest.approx(result.table["population"].tolist())


@pytest.mark.parametrize(
    ("control", "given_as", "top"), [("rate", "rate", 3), ("people", "people", 2e6)]
)
@pytest.mark.parametrize("solver", ["ipopt", "batch"])
def test_the_steady_level_equals_root_finding(control, given_as, top, solver):
    place = {"country": "germany", "until": 2060}

    def margin(level):
        workers = migropt.project(**place, **{given_as: level}).table["labour_force"]
        return workers[1:].min() - workers[0]

    result = migropt.target(
        **place, hold="labour-force", planner="constant", control=control, solver=solver
    )
    found = rates(result) if control == "rate" else numbers(result)
    assert found == pytest.approx(brentq(margin, 0, top), rel=1e-6)


@pytest.mark.parametrize("planner", PLANNERS)
def test_limits_hold_for_steady_numbers(planner):
    limits = {"min_rate": 0.1, "max_rate": 0.62, "max_people": "800k", "max_change": 0.3}
    result = migropt.optimize(
        "japan", years=30, w_old=6, control="people", planner=planner, **limits
    )
    yearly = result.tables["yearly"][1:].groupby("period")
    assert (yearly[PEOPLE].max() - yearly[PEOPLE].min()).max() < 1e-6
    assert rates(result) == pytest.approx(yearly["immigration_rate_pct"].mean().to_numpy())
    assert rates(result).max() == pytest.approx(0.62, abs=1e-6)
    assert numbers(result).max() <= 800_000.1


@pytest.mark.usefixtures("library")
@pytest.mark.parametrize(("country", "most"), [("italy", False), ("korea", False), ("spain", True)])
def test_ipopt_equals_a_linear_program_made_from_projections(country, most):
    def surplus(people):
        table = migropt.project(country, years=50, people=people).table
        if most:
            return (1.2 * table["population"][0] - table["population"])[1:].to_numpy()
        old = table["working_age_population"] / table["support_ratio"]
        return (table["working_age_population"] - 0.7 * table["support_ratio"][0] * old)[
            1:
        ].to_numpy()

    free = surplus([0])
    slopes = np.column_stack([surplus(1e5 * row) - free for row in np.eye(5)])
    best = linprog((-1 if most else 1) * np.ones(5), -slopes / 1e6, free / 1e6)
    options = (
        {"hold": "population<=120%", "most": True}
        if most
        else {"hold": "support-ratio=70%", "lookahead": 0}
    )
    result = migropt.target(country, years=50, control="people", planner="foresight", **options)
    assert result.facts["total_immigrants"] == pytest.approx(1e6 * abs(best.fun), rel=1e-6)
