"""The foreign-born, settling and the public finances, against closed forms and sums by hand."""

import csv
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from bundle import foreign_born
from helpers import problem
from hypothesis import given, settings
from hypothesis import strategies as st

import migropt
from migropt.data import national, profiles
from migropt.data.inputs import Schedule
from migropt.models.groups import IMMIGRANTS
from migropt.models.simulation import simulate_counts
from migropt.scenarios.checks import make_request
from migropt.scenarios.dynamics import build_system
from migropt.scenarios.places import one_place

ROOT = Path(__file__).parents[2]
SHARE, BALANCE = "share_foreign_born_pct", "primary_balance_pct"


def system_of(periods=5, **options):
    s = make_request("project", {"country": "uk", "people": 0} | options).scenario
    return build_system(s, one_place(s, ""), periods)


def last(column, **options):
    return (
        migropt.project(**{"country": "uk", "people": "300k", "years": 30} | options)
        .table[column]
        .iloc[-1]
    )


@settings(max_examples=15, deadline=None)
@given(
    st.sampled_from(["uk", "qatar", "romania", "japan"]),
    st.sampled_from(["none", "turnover", "un"]),
    st.sampled_from([None, 1, 7.5]),
    st.sampled_from([-0.3, 0, 1.5]),
)
def test_the_groups_add_up_in_every_year(country, background, settle_years, rate):
    options = {"rate": rate, "years": 15, "period": 1, "background": background}
    result = migropt.project(country, settle_years=settle_years, **options)
    groups = result.tables["groups"].drop(columns=["sex", "age"]).set_index("year")
    assert groups.min().min() >= -1e-6
    totals, table = groups.groupby("year").sum(), result.table.set_index("year")
    assert totals.sum(axis=1).to_numpy() == pytest.approx(table["population"], rel=1e-12)
    abroad = totals.drop(columns=["native_born", "descendants"]).sum(axis=1)
    assert (100 * abroad / table["population"]).to_numpy() == pytest.approx(table[SHARE])
    plain = migropt.project(country, **options).table  # with no differences, settling is idle
    assert result.table["population"].to_numpy() == pytest.approx(plain["population"], rel=1e-9)


def test_every_country_starts_at_its_published_share_of_the_foreign_born():
    with (ROOT / "scripts/bundle/foreign-born.csv").open() as stream:
        published = {row["iso3"]: float(row["share_pct"]) for row in csv.DictReader(stream)}
    for country in migropt.list_countries().table["iso3"]:
        inputs = one_place(migropt.Scenario(country=country), "")
        share = 100 * np.average(inputs.foreign_born, weights=inputs.population)
        assert share == pytest.approx(published[country], abs=0.01)  # by calibration


def test_a_share_that_would_outnumber_one_sex_is_capped_with_a_note(monkeypatch):
    row = {"share_pct": "80", "women_pct": "10", "mean_age": "35", "counts": "born"}
    fit = foreign_born.fits(Schedule.constant(np.ones((2, 101))), row | {"share_2020_pct": "80"})
    monkeypatch.setattr(national, "_figures", lambda: {"GBR": {"foreign_born": fit}})
    result = migropt.project("uk", years=10)
    assert result.table[SHARE][0] < 80 and any("capped" in note for note in result.notes)


def test_without_immigrants_the_foreign_born_die_out_and_have_native_children():
    groups = migropt.project("canada", people=0, years=110).tables["groups"]
    assert groups.query("year == 2055 and age < 30")["foreign_born"].sum() == 0
    assert groups.query("year == 2135")["foreign_born"].sum() < 1e-4 * groups["foreign_born"].sum()
    assert groups["descendants"].sum() == 0


def test_the_uns_migrants_are_foreign_born_whether_planned_or_in_the_background():
    beside = last(SHARE, people=0, background="un")
    assert beside == pytest.approx(last(SHARE, people=None), abs=1.5)
    assert beside > last(SHARE, people=0) + 5


def test_results_say_when_citizens_are_counted():
    assert any("citizens" in note for note in migropt.project("japan", years=10).notes)
    assert not any("citizens" in note for note in migropt.project("canada", years=10).notes)


@pytest.mark.parametrize("years", [1, 7, 20.5])
def test_settling_has_its_closed_form(years):
    """Of one year's arrivals, (1 - 1/N)^t are recent, and leavers take a geometric sum."""
    leaving, counts = 0.1, np.eye(20)[0].reshape(-1, 1, 1)
    system = system_of(20, period=1, settle_years=years, immigrant_emigration=100 * leaving)
    people = simulate_counts(system, counts).states[1:, 0].sum(axis=(2, 3))
    alive = (
        simulate_counts(system_of(20, period=1), counts).states[1:, 0, IMMIGRANTS].sum(axis=(1, 2))
    )
    stay = (1 - leaving) * (1 - 1 / years)
    recent = stay ** np.arange(20)
    settled = (1 - leaving) / years * (1 - recent) / (1 - stay)
    assert people[:, IMMIGRANTS] == pytest.approx(alive * recent, abs=1e-12)
    assert people[:, -1] == pytest.approx(alive * settled, abs=1e-12)


def test_a_gap_that_fades_needs_fewer_immigrants_and_can_be_swept():
    asked = {"hold": "labour-force", "years": 30, "immigrant_participation": 0.7}
    swept = migropt.sweep("germany", vary="settle-years=1,7,50", **asked).table
    totals = swept.groupby("settle_years")["cumulative_immigrants"].last().tolist()
    one = migropt.target("germany", settle_years=7, **asked).facts["total_immigrants"]
    assert totals[1] == pytest.approx(one, rel=1e-6)
    assert totals == sorted(totals)
    assert totals[-1] < migropt.target("germany", **asked).facts["total_immigrants"]


@pytest.mark.parametrize("age", [0, 25, 70])
def test_lifetime_is_the_difference_of_two_simulations_without_births(age):
    options = {"immigrant_productivity": 0.6, "immigrant_participation": 0.8, "settle_years": 7}
    options |= {"immigrant_emigration": 5, "retirement_shift": 2, "fiscal_discount": 3}
    system = system_of(12, **options)
    demography = replace(system.demography, fertility=0 * system.demography.fertility)
    states = np.stack([system.state] * 2)
    states[1, IMMIGRANTS, :, age] += 500
    total = 0
    for year in range(120):
        without, with_them = (states * system.weights("primary_balance")[year]).sum(axis=(1, 2, 3))
        total += (with_them - without) / 1000 / 1.03**year
        states = demography.advance(states, year, np.zeros((2, 1)))
    per_head = total * system.base("population") / system.base("employment")
    table = migropt.project("uk", people=0, **options).tables["lifetime"]
    assert table["net_contribution"][age] == pytest.approx(per_head, rel=1e-6)


def test_the_balance_by_hand():
    """The IMF has 38.29 % of revenue and a primary balance of -3.79 % for 2024."""
    result = migropt.project("uk", people=0, years=20)
    ages = result.tables["ages"]
    first, later = (ages[ages["year"] == y]["residents"].to_numpy() for y in (2025, 2045))
    work = system_of().weights("employment")[0, 0]

    def growth(profile):
        return (later @ profile.ravel()) / (first @ profile.ravel())

    expected = (38.29 * growth(profiles.TAXES) - 42.08 * growth(profiles.SPENDING)) / growth(work)
    assert result.table[BALANCE].tolist()[::2] == pytest.approx([-3.79, expected])


@pytest.mark.parametrize("column", [BALANCE, "fiscal_ratio_index"])
@pytest.mark.parametrize(
    "better",
    [
        {"immigrant_productivity": 1.2},
        {"immigrant_participation": 1.1},
        {"retirement_shift": 2},
        {"women_catch_up": 50},
    ],
)
def test_the_finances_answer_to_work(column, better):
    assert last(column, **better) > last(column) + 0.1


def test_the_contribution_rate_answers_to_productivity():
    low, usual = (last("contribution_rate_pct", immigrant_productivity=x) for x in (0.5, 1))
    assert low > 1.05 * usual


@pytest.mark.parametrize("planner", ["myopic", "receding", "foresight", "constant"])
def test_every_planner_holds_the_balance(planner):
    asked = {"hold": "primary-balance=-5", "years": 30, "planner": planner, "horizon": 2}
    table = migropt.target("germany", settle_years=7, immigrant_productivity=0.8, **asked).table
    slack = table[BALANCE].min() + 5  # a receding planner may bring people early
    assert -1e-5 < slack < (1 if planner == "receding" else 1e-5)


def test_the_full_model_has_the_groups_too():
    asked = {"hold": ["labour-force", "foreign-born-share=40"], "years": 6, "period": 3}
    asked |= {"settle_years": 4, "immigrant_participation": 0.7, "background": "turnover"}
    model = migropt.pyomo_model("germany", form="full", **asked)
    assert {cell[1] for cell in model.population} >= {"foreign_born", "settled"}
    assert max(abs(row.body() - row.upper()) for row in model.leslie.values()) < 1e-6


@pytest.mark.parametrize(
    ("place", "hold", "column", "option"),
    [
        ({"country": "cuba"}, "primary-balance", BALANCE, "--taxes"),
        ({"country": "uk", "year": 1995}, "foreign-born-share", SHARE, "--foreign-born"),
    ],
)
def test_a_missing_figure_is_empty_and_cannot_be_held(place, hold, column, option):
    assert migropt.project(years=10, **place).table[column].isna().all()
    with pytest.raises(migropt.InputError, match=option):
        migropt.target(hold=hold, **place)


def test_two_files_give_a_balance_where_the_imf_has_none():
    flat = {
        name: pd.DataFrame({"age": range(101), name: amount + np.arange(101) / 1e6})
        for name, amount in (("taxes", 900), ("spending", 1000))
    }
    result = migropt.project("cuba", years=10, **flat)
    assert result.table[BALANCE][0] == pytest.approx(-0.1 * national.usual_spending())
    assert any("public finances" in note and "standard figures" in note for note in result.notes)


def test_a_file_of_the_foreign_born_is_used_or_refused():
    people = migropt.show_data("norway").tables["by_age"]
    tenth = people.assign(persons=(people["persons"] / 10).round())
    assert migropt.project("norway", foreign_born=tenth).table[SHARE][0] == pytest.approx(
        10, abs=0.01
    )
    tenth.loc[30, "persons"] *= 11
    with pytest.raises(migropt.InputError, match="men aged 30, but Norway has only"):
        migropt.project("norway", foreign_born=tenth)


def test_turnover_does_not_turn_the_gulfs_foreign_born_into_natives():
    assert migropt.project("qatar", until=2075).table["share_foreign_born_pct"].iloc[-1] > 45


def test_the_groups_add_up_where_the_foreign_born_are_not_known():
    result = migropt.project("germany", year=2000, people=0, background="un", years=20)
    groups = result.tables["groups"].drop(columns=["sex", "age"]).groupby("year").sum()
    assert groups.sum(axis=1).tolist() == pytest.approx(result.table["population"].tolist())


def test_the_settled_emigrate_like_everyone_else():
    """They arrive in year 1 and settle in year 2. So by year 4, two years of 2 % have left."""

    def settled(emigration):
        options = {"people": [1000, 0], "period": 1, "years": 4, "settle_years": 1}
        groups = migropt.project("italy", emigration=emigration, **options).tables["groups"]
        return groups.loc[groups["year"] == 2029, "settled"].sum()

    assert settled(2) / settled(0) == pytest.approx(0.98**2)


def test_later_retirement_moves_spending_to_later_ages():
    """Europe's profile has 48 at age 60 and 68 at 65. So it has 56 at 62, which moves to 67."""
    spending = problem(country="italy", retirement_shift=5).system.weights("spending")
    assert spending[0, 0, 0, 67] == pytest.approx(68 + 2 / 5 * (73 - 68))
    assert spending[10, 0, 0, [40, 67]] == pytest.approx([24, 56])


def test_lost_earnings_cost_the_same_taxes_whether_jobs_or_pay_are_lost():
    def lifetime(**options):
        result = migropt.project("uk", years=10, fiscal_discount=0, **options)
        return result.tables["lifetime"]["net_contribution"].to_numpy()

    half_pay = lifetime(immigrant_productivity=0.5)
    assert half_pay == pytest.approx(lifetime(immigrant_participation=0.5))
    assert lifetime(immigrant_participation=0)[25] < half_pay[25] < lifetime()[25]


def test_a_ceiling_of_under_one_per_cent_on_the_foreign_born(cli):
    result = migropt.target("china", hold="foreign-born-share=0.5", most=True)
    assert result.table["share_foreign_born_pct"].max() == pytest.approx(0.5)
    assert any("tends to come out too low" in note for note in result.notes)
    refusal = cli("target germany --hold foreign-born-share=0.25 --most")
    assert refusal.code == 2
    assert "write 25" in refusal.err
