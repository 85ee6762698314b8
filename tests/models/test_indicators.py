"""Flows, working ages, pensions and the budget, against sums over the table of ages."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import problem, rates

import migropt


def last_ages(result):
    ages = result.tables["ages"].query("year == year.max()").set_index(["sex", "age"])
    return ages.drop(columns="year").sum(axis=1).unstack().loc[["male", "female"]].to_numpy()


@pytest.mark.parametrize("country", ["japan", "niger", "qatar"])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"people": "-2k"},
        {"rate": 2, "emigration": 0.5, "immigrant_emigration": 4, "immigrant_fertility": 1.4},
    ],
)
def test_births_less_deaths_plus_migrants_are_the_change(country, options):
    result = migropt.project(country, years=30, **options)
    for table, years in ((result.tables["yearly"], 1), (result.table, 10)):
        flows = table["births_per_year"] - table["deaths_per_year"] + table["net_migrants_per_year"]
        gap = (years * flows - table["population"].diff())[1:]
        assert gap.abs().max() < 1e-12 * table["population"].max()


def test_working_ages_and_pensions_from_the_table_of_ages():
    options = {"country": "poland", "years": 20, "rate": 1, "working_ages": "18-64,18-59"}
    result = migropt.project(**options, benefit_ratio=40)
    (men, women), row = last_ages(result), result.table.iloc[-1]
    working, old = men[18:65].sum() + women[18:60].sum(), men[65:].sum() + women[60:].sum()
    assert row["support_ratio"] == pytest.approx(working / old)
    assert row["old_age_dependency_pct"] == pytest.approx(100 * old / working)
    assert row["share_65_plus_pct"] == pytest.approx(
        100 * (men + women)[65:].sum() / row["population"]
    )
    work = problem(country="poland").system.measures
    active = last_ages(result) * work.participation[20]
    retired = old - active[0, 65:].sum() - active[1, 60:].sum()
    employed = (active * (1 - work.unemployment[20])).sum()
    assert row["contribution_rate_pct"] == pytest.approx(40 * retired / employed)
    half = np.interp(row["population"] / 2, np.cumsum([0, *(men + women)]), np.arange(102))
    assert row["median_age"] == pytest.approx(half)


@pytest.mark.parametrize("gain", [-3, 5])
def test_life_gain_moves_evenly(gain):
    usual, changed = (
        migropt.project("chile", years=40, rate=0, life_gain=g).table for g in (0, gain)
    )
    moved = changed["life_expectancy"] - usual["life_expectancy"]
    assert moved.tolist() == pytest.approx(np.linspace(0, gain, 5), abs=1e-8)
    assert np.sign(changed["population"].iloc[-1] - usual["population"].iloc[-1]) == np.sign(gain)


def test_women_catch_up_with_men():
    result = migropt.project("india", years=10, rate=0, women_catch_up=100)
    as_men = problem(country="india").system.measures.participation[10].max(axis=0)
    assert result.table["labour_force"][1] == pytest.approx((last_ages(result) * as_men).sum())
    swept = migropt.sweep(
        "korea",
        hold="labour-force",
        vary={"women_catch_up": [0, 50], "life_gain": [0, 4]},
        years=20,
    )
    assert swept.tables["runs"]["total_immigrants"].is_monotonic_decreasing


def test_the_fiscal_ratio_of_two_steps_is_the_support_ratio():
    ages = np.arange(91)
    profiles = {"Taxes": 7.0 * ((ages >= 15) & (ages < 65)), "Public spending": 3.0 * (ages >= 65)}
    pd.DataFrame(profiles, [f"Age{age}" for age in ages]).T.rename_axis("Variable").to_csv(
        "nta.csv"
    )
    result = migropt.target(
        "italy", hold="fiscal-ratio=80", taxes="nta.csv", spending=Path("nta.csv"), years=30
    )
    assert rates(result) == pytest.approx(
        rates(migropt.target("italy", hold="support-ratio=80%", years=30))
    )
    assert any("leaves out debt and changes of behaviour" in note for note in result.notes)
