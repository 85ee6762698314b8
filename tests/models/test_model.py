"""The population and the economy, against accounts, closed forms and a separate implementation."""

import itertools

import numpy as np
import pytest
from baseline import Baseline
from helpers import opening_window, problem
from hypothesis import given
from hypothesis import strategies as st

import migropt
from migropt.data.inputs import FEMALE
from migropt.data.lifetable import life_expectancy
from migropt.models.indicators import INDICATORS
from migropt.models.simulation import simulate

RICH = {
    "country": "italy",
    "years": 40,
    "horizon": 1,
    "choose_ages": "0-19,20-39,40-69",
    "emigration": 0.2,
    "immigrant_emigration": 1.5,
    "immigrant_fertility": 1.4,
    "immigrant_participation": 0.8,
    "immigrant_productivity": 0.9,
    "tfr_target": 1.9,
    "retirement_shift": 2.5,
}


@pytest.fixture(scope="module")
def rich():
    found = problem(**RICH)
    return found.system, opening_window(found)


@given(st.lists(st.floats(0, 4), min_size=12, max_size=12))
def test_condensed_model_equals_the_full_simulation(rich, values):
    system, window = rich
    rates = np.reshape(values, (4, 3, 1))
    full = simulate(system, rates).path
    later = window.after(rates[:1]).run(rates[1:])
    for name, indicator in INDICATORS.items():
        expected = indicator.formula(full)
        assert indicator.formula(window.run(rates)) == pytest.approx(
            expected, rel=1e-9, abs=1e-9
        ), name
        assert indicator.formula(later) == pytest.approx(expected[1:], rel=1e-9, abs=1e-9), name


def test_projection_equals_the_plain_year_loop():
    plain, rates = Baseline(country="korea"), [0.3, 1.2, 0.0, 2.0]
    table, state = migropt.project("korea", rate=rates, years=40).table, plain.start
    for period, rate in enumerate(rates, 1):
        state = plain.decade(state, rate)
        assert table["population"][period] == pytest.approx(state.people.sum(), rel=1e-12)
        assert table["cumulative_immigrants"][period] == pytest.approx(state.immigrants, rel=1e-12)
        assert table["output_per_capita_index"][period] == pytest.approx(
            100 * state.output / state.people.sum(), rel=1e-12
        )


@pytest.mark.parametrize("rate", [0.8, -0.5])
def test_accounts_balance_each_year(rate):
    system = problem(country="poland").system
    people = simulate(system, np.full((5, 1), rate)).states.sum(axis=1)
    survival, fertility = system.demography.survival, system.demography.fertility
    for year, (before, after) in enumerate(itertools.pairwise(people)):
        deaths = (before * (1 - survival[year, :, 1:])).sum()
        mothers = before[FEMALE, 9:60] * (1 + survival[year, FEMALE, 10:61]) / 2
        born = (
            fertility[year]
            @ mothers
            * (system.demography.birth_shares[year] @ survival[year, :, 0])
        )
        assert after.sum() - before.sum() == pytest.approx(
            born - deaths + rate / 100 * before.sum(), abs=1e-3
        )


def test_capital_reaches_the_papers_steady_state():
    last = migropt.project(preset="canada-2001", rate=1, years=300).table.iloc[-1]
    growth = 0.004 / 0.7
    ratio = 0.2 / (growth + 0.04 + last["labour_force_growth_pct"] / 100)
    assert last["capital_output_ratio"] == pytest.approx(ratio, rel=1e-3)
    assert last["output_per_capita_growth_pct"] == pytest.approx(100 * growth, rel=2e-3)


def test_net_emigration_never_leaves_a_negative_cohort():
    result = migropt.project("bulgaria", rate=-1, migrant_ages="20-34", years=30)
    assert result.tables["ages"]["residents"].min() >= 0
    assert result.table["immigrants_per_year"][1] < -50_000


def test_emigration_that_exhausts_the_migrant_ages_is_refused():
    with pytest.raises(migropt.InputError, match="more people than are left"):
        migropt.project("bulgaria", rate=-5, migrant_ages="20-21")


def test_fertility_path():
    fertility = problem(
        country="japan", tfr=1.2, tfr_target=2.2, tfr_years=20
    ).system.demography.fertility.sum(axis=1)
    assert fertility[[0, 9, 19, 20, 80]] == pytest.approx([1.225, 1.675, 2.175, 2.2, 2.2])


def test_emigration_is_a_yearly_rate():
    plain, leaving = (
        migropt.project("spain", rate=0, years=10, emigration=e, assumptions="generic").tables[
            "ages"
        ]
        for e in (0, 1)
    )
    adults = (plain["year"] == 2035) & (plain["age"] > 20)
    assert leaving["residents"][adults].sum() / plain["residents"][adults].sum() == pytest.approx(
        0.99**10
    )


def test_immigrants_who_differ():
    def last(**options):
        return migropt.project("spain", rate=1, years=10, **options).table.iloc[-1]

    plain, closed = last(), migropt.project("spain", rate=0, years=10).table.iloc[-1]
    assert (
        last(immigrant_fertility=0)["share_descendants_pct"] == 0 < plain["share_descendants_pct"]
    )
    assert last(immigrant_participation=0)["labour_force"] == pytest.approx(closed["labour_force"])
    idle = last(immigrant_productivity=0)
    assert idle["output_per_capita_index"] * idle["population"] == pytest.approx(
        closed["output_per_capita_index"] * closed["population"]
    )
    newcomers = (plain["share_new_immigrants_pct"] + plain["share_descendants_pct"]) / 100
    assert (1 - newcomers) * plain["population"] == pytest.approx(closed["population"])


def test_later_retirement_moves_participation():
    plain, later = (
        problem(country="japan", retirement_shift=s).system.measures.participation for s in (0, 5)
    )
    assert later[0] == pytest.approx(plain[0])
    assert later[10, :, 55:] == pytest.approx(plain[10, :, 50:-5])
    assert later[10, :, :50] == pytest.approx(plain[10, :, :50])


@pytest.mark.parametrize("years", [15, 10])
def test_prospective_old_age_begins_with_so_many_years_left(years):
    measures = problem(country="japan", remaining_life=years).system.measures
    first_old_age = 101 - measures.weights("prospective_old")[0, 0, FEMALE].sum()
    assert np.interp(
        first_old_age, range(101), life_expectancy(measures.mortality[0, FEMALE])
    ) == pytest.approx(years)
