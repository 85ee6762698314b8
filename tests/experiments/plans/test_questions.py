"""Numbers of people, ceilings, end years, single years, working ages, pensions and the bound."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import opening_window, problem, rates, tip_flags
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq, linprog

import migropt
from migropt.models.demography import FLOWS
from migropt.models.simulation import simulate

PEOPLE = "immigrants_per_year"
PLANNERS = ["myopic", "receding-constant", "receding", "foresight", "constant"]


def numbers(result):
    return result.table[PEOPLE].to_numpy()[1:]


def last_ages(result):
    ages = result.tables["ages"].query("year == year.max()").set_index(["sex", "age"])
    return ages.drop(columns="year").sum(axis=1).unstack().loc[["male", "female"]].to_numpy()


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
    ("options", "end", "period"),
    [
        ({}, 2070, 10),
        ({}, 2048, 10),
        ({"period": 15}, 2071, 15),
        ({"year": 2020}, 2070, 10),
        ({"country": None, "preset": "canada-2001"}, 2050, 10),
    ],
)
def test_until_cuts_the_last_period_short(options, end, period):
    years = migropt.project(**{"country": "spain"} | options, until=end, rate=0).table["year"]
    assert years.tolist() == [*range(years[0], end, period), end]


def test_until_counts_from_a_population_file_and_can_be_swept():
    folder = migropt.export_data("spain", "spain", year=2019)
    own = migropt.project("spain", population=folder / "population.csv", until=2040).table
    assert own["year"].tolist() == [2019, 2029, 2039, 2040]
    swept = migropt.sweep("spain", hold="population", vary={"until": [2035, 2053]}).table
    assert swept.groupby("run")["year"].max().tolist() == [2035, 2053]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("project --people 1k --rate 1", "--people or --rate"),
        ("project --people 290,500", "one number or several"),
        ("project --until 2050 --years 25", "--until or --years"),
        ("project --until 2025", "2026 to 2325"),
        ("project --working-ages 20-30", "include age 40"),
        ("target --most", "needs a ceiling"),
        ("target --most --hold population", "nothing that bounds"),
        ("target --most --hold population --planner foresight --control people", "nothing that"),
        ("target --hold median_age<=50", "not smooth"),
        ("optimize --every-year", "without --hold"),
    ],
)
def test_conflicts_say_what_to_change(words, said, cli):
    outcome = cli(f"{words} --country japan")
    assert outcome.code == 2
    assert said in outcome.said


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


def test_the_most_under_a_ceiling_is_quoted_on_its_safe_side():
    place = {"country": "switzerland", "until": 2050}
    ceiling = {"hold": "population<=10m", "control": "people", "planner": "constant"}
    result = migropt.target(**place, **ceiling, most=True)

    def room(people):
        return 1e7 - migropt.project(**place, people=people).table["population"].max()

    assert numbers(result) == pytest.approx(brentq(room, 0, 1e5), rel=1e-6)
    assert room(result.answer.split("a steady ")[1].split()[0].replace(",", "")) >= 0
    assert "--most" in tip_flags(migropt.target(**place, **ceiling))
    assert "--most" not in tip_flags(migropt.target("niger", hold="old-share=30", years=20))


@pytest.mark.parametrize("planner", PLANNERS)
@pytest.mark.parametrize("control", ["rate", "people"])
def test_every_planner_reaches_a_ceiling(planner, control):
    options = {"planner": planner, "control": control, "years": 30, "most": True}
    table = migropt.target("spain", hold="population<=110%", **options).table
    assert table["population_index"].max() == pytest.approx(110, rel=1e-6)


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


@pytest.mark.parametrize("planner", ["myopic", "foresight"])
@pytest.mark.parametrize(
    "more", [{}, {"hold": "working-age=102%", "phase_in": 13, "hold_from": 2031}]
)
def test_every_year_closes_the_dip(planner, more):
    options = {"country": "italy", "hold": "working-age", "years": 40, "planner": planner} | more
    plain, strict = (migropt.target(**options, every_year=flag) for flag in (False, True))
    levels = strict.tables["targets"].set_index("year")["level"]
    low, kept = (
        (r.tables["yearly"].set_index("year")["working_age_population"] / levels).min()
        for r in (plain, strict)
    )
    assert low < 0.999 < 1 - 1e-7 < kept < 1 + 1e-6
    assert "dips to" in plain.answer
    assert "dips to" not in strict.answer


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


def test_a_growth_goal_for_output():
    index = migropt.target("japan", hold="gdp-growth=1.24", until=2040).table["output_index"]
    assert index.tolist() == pytest.approx(100 * 1.0124 ** np.array([0, 10, 15]))


def test_a_large_sweep_has_the_columns_of_single_plans():
    swept = migropt.sweep("japan", vary={"w_old": "0:3:70"}, control="people", years=30).table
    alone = migropt.optimize("japan", w_old=3, control="people", years=30).table
    last = swept[swept["run"] == 69][alone.columns[4:]].to_numpy()
    assert last == pytest.approx(alone[alone.columns[4:]].to_numpy(), rel=1e-4, abs=1e-5)


def test_an_indicator_of_ones_own_may_have_a_newer_columns_name():
    for name in ("median_age", "old_age_dependency_pct"):
        own = migropt.Indicator(name, lambda p: p.end("old") * 0 + 7)
        assert set(migropt.project("japan", years=10, indicators=[own]).table[name]) == {7}
