"""The least immigration that any plan needs, by a linear program."""

import pytest
from helpers import line, opening_window, problem
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

import migropt
from migropt.budget import Budget
from migropt.solvers import bound


def test_the_bound_names_the_plans_that_it_holds_for():
    options = {"hold": "population=130%", "years": 50, "period": 50, "max_rate": 0.9}
    result = migropt.target("japan", background="turnover", **options)
    assert "no plan could" not in result.answer.lower()
    assert "no plan that keeps to the limits in every year could do" in line(result, "Method")


def test_an_error_in_the_linear_program_proves_nothing(monkeypatch):
    def unreadable(costs, rows, levels, **more):
        return linprog(costs, 1e20 * rows, levels, **more)

    monkeypatch.setattr(bound, "linprog", unreadable)
    result = migropt.target("japan", hold="population", years=20, planner="foresight")
    assert "fewest_possible_immigrants" not in result.facts
    case = problem("target", country="japan", hold="population", years=20)
    assert bound.first_impossible(case, opening_window(case), Budget()) is None


PLANNERS = ["myopic", "receding-constant", "receding", "foresight", "constant"]
LINEAR = ["population", "working-age", "labour-force=95%", "old-share=33", "support-ratio=80%"]
LINEAR += [
    "population-growth=0.1",
    "contribution-rate=38",
    "births_per_year>=100%",
    "share_dependent_pct<=50",
]


@given(
    st.sampled_from(["japan", "italy", "poland", "germany"]),
    st.sampled_from(LINEAR),
    st.sampled_from(PLANNERS),
    st.sampled_from(["rate", "people"]),
    st.sampled_from(
        [{}, {"every_year": True}, {"phase_in": 15}, {"emigration": 0.2}, {"budget": "900m"}]
    ),
)
@settings(max_examples=30)
def test_no_plan_beats_the_bound(country, hold, planner, control, more):
    try:
        facts = migropt.target(
            country, hold=hold, planner=planner, control=control, years=30, horizon=2, **more
        ).facts
    except migropt.InfeasibleError:
        return
    assert facts["fewest_possible_immigrants"] <= facts["total_immigrants"] * (1 + 1e-9)


@pytest.mark.parametrize(
    "options",
    [
        *({"hold": hold, "hold_from": 2030} for hold in LINEAR),
        {"hold": "population", "hold_from": 2045, "max_rate": 0.9, "min_rate": 0.1},
        {"hold": "labour-force", "choose_ages": "0-19,20-44", "band_shares": "30-100,0-100"},
    ],
)
def test_foresight_year_by_year_meets_the_bound(options):
    result = migropt.target(
        "italy", planner="foresight", lookahead=0, period=1, years=20, **options
    )
    facts = result.facts
    assert facts["total_immigrants"] == pytest.approx(facts["fewest_possible_immigrants"], rel=1e-5)


@pytest.mark.parametrize(
    "options", [{"hold": "output-growth=1"}, {"hold": "population", "max_change": 1}]
)
def test_there_is_no_bound_where_it_is_not_linear(options):
    assert "fewest_possible_immigrants" not in migropt.target("italy", years=20, **options).facts
