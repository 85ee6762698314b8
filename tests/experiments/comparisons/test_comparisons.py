"""Comparisons of planners, under shocks too, and of given paths."""

import numpy as np
import pytest
from baseline import Baseline
from helpers import RATE, agrees, find, rates

import migropt

KEEPING, KNOWING = "keeping the first plan", "knowing from the start"


@pytest.mark.parametrize(
    ("job", "options"),
    [
        ("optimize", {}),
        ("optimize", {"planner": "receding", "horizon": 3}),
        ("target", {"hold": "population"}),
    ],
)
def test_the_last_year_changes_nothing_before_the_last_period(job, options):
    plan = getattr(migropt, job)
    first = rates(plan("germany", until=2055, **options))
    for until in range(2056, 2065):
        result = plan("germany", until=until, **options)
        assert result.table["year"].tolist() == [2025, 2035, 2045, 2055, until]
        assert rates(result)[:3] == pytest.approx(first, abs=1e-6)


@pytest.mark.parametrize(
    "planner", ["myopic", "receding-constant", "receding", "foresight", "constant"]
)
def test_a_target_holds_at_the_end_of_a_short_period(planner):
    result = migropt.target("japan", hold="population", years=13, planner=planner, horizon=2)
    assert result.table["population_index"].min() > 100 - 1e-5
    assert "until 2038" in result.headline
    assert result.views[0].shown(result.tables)["span"].tolist() == ["2025", "2025-35", "2035-38"]
    yearly = migropt.project("japan", years=13, period=1, rate=np.repeat(rates(result), [10, 3]))
    assert yearly.table["population"][13] == pytest.approx(result.table["population"][2])
    assert result.table["immigrants_per_year"][2] == pytest.approx(
        yearly.table["immigrants_per_year"][11:].mean()
    )
    assert result.facts["fewest_possible_immigrants"] <= result.facts["total_immigrants"]


def test_a_short_period_counts_for_its_years():
    fixed = {"w_output": 0, "w_old": 0, "min_rate": 1, "max_rate": 1, "years": 13}
    assert migropt.optimize("japan", **fixed).facts["criterion"] == pytest.approx(-1 - 0.8 * 0.3)
    summary = migropt.project("japan,italy", rate=[1, 0], years=13).tables["countries"]
    assert summary["mean_rate_pct"].tolist() == pytest.approx([10 / 13] * 2)
    drawn = migropt.target("japan", hold="population", years=13, confidence=90, draws=100)
    assert drawn.tables["misses"]["year"].tolist() == [2035, 2038]


@pytest.mark.parametrize(
    ("country", "hold"), [("japan", "population"), ("germany", "support-ratio=2")]
)
def test_a_tail_cures_the_overshoot(country, hold):
    def total(**planner):
        return migropt.target(country, hold=hold, **planner).facts["total_immigrants"]

    foresight = total(planner="foresight")
    for horizon in (3, 5):
        with_tail = total(planner="receding", horizon=horizon, lookahead=6)
        assert with_tail == pytest.approx(foresight, rel=0.02)


def test_an_overshoot_is_said_with_both_totals():
    plan = {"country": "japan", "hold": "population", "planner": "receding"}
    result = migropt.target(**plan)
    both = "one decade at a time would take 58.2 million immigrants in all, where this plan takes #"
    assert agrees(find(both, result.answer)[1], result.facts["total_immigrants"])
    assert "at a time would take" not in migropt.target(**plan, lookahead=6).answer


@pytest.mark.parametrize("aim", [{}, {"hold": "working-age"}])
def test_a_shock_that_changes_nothing(aim):
    options = {"country": "italy", "years": 40, "tfr": 1.3, "horizon": 2, "lookahead": 0} | aim
    options["planner"] = ["myopic", "receding", "foresight"]
    plain = migropt.compare(**options)
    shocks = ["2040:tfr=1.3", "2045:emigration=0", "2033:tech-growth=0.4"]
    table = migropt.compare(**options, shock=shocks).table
    assert table[RATE][: len(plain.table)].tolist() == pytest.approx(plain.table[RATE], abs=1e-6)
    foresight = plain.table.query("plan == 'foresight'")[RATE].tolist()
    for yardstick in (KEEPING, KNOWING):
        assert table[table["plan"] == yardstick][RATE].tolist() == pytest.approx(
            foresight, abs=1e-6
        )


def test_an_emigration_shock():
    options = {"years": 30, "planner": "myopic", "lookahead": 0, "max_rate": 0}
    rows = migropt.compare("korea", **options, shock="2041:emigration=0.3").table
    plain = Baseline(country="korea")
    plain.survival[16:, :, 1:] *= 0.997
    state = plain.start
    for population in rows["population"][1:4]:
        state = plain.decade(state, 0)
        assert population == pytest.approx(state.people.sum(), rel=1e-10)


@pytest.mark.parametrize("year", [2035, 2041])
def test_each_row_is_what_its_rates_do_in_the_shocked_world(year):
    options = {"years": 40, "horizon": 2, "planner": "receding,foresight", "lookahead": 0}
    result = migropt.compare("korea", **options, shock=f"{year}:tfr=0.6")
    plain, plans = Baseline(country="korea"), result.tables["plans"].set_index("plan")
    plain.fertility[year - 2025 :] = Baseline(country="korea", tfr=0.6).fertility[year - 2025 :]
    for name, rows in result.table.groupby("plan"):
        state, taken = plain.start, rows[RATE][1:].tolist()
        for rate, population in zip(taken, rows["population"][1:], strict=True):
            state = plain.decade(state, rate)
            assert population == pytest.approx(state.people.sum(), rel=1e-10)
        assert plans["criterion"][name] == pytest.approx(plain.criterion(plain.start, taken))
    assert (
        plans["criterion"][KNOWING] >= plans["criterion"]["foresight"] > plans["criterion"][KEEPING]
    )


def test_planners_learn_of_a_shock_at_their_next_decision():
    options = {"country": "korea", "years": 40, "planner": "foresight", "lookahead": 0}
    table = migropt.compare(**options, hold="output-growth=0", shock="2038:tech-growth=-0.2").table
    again, kept, knowing = (rows.reset_index() for _, rows in table.groupby("plan", sort=False))
    assert again[RATE][:3].tolist() == pytest.approx(kept[RATE][:3], abs=1e-7)
    assert again[RATE][3] > kept[RATE][3] + 0.1
    assert again["output_growth_pct"][2] < -0.1 < -1e-6 < knowing["output_growth_pct"][2]
    plain = migropt.project("korea", rate=kept[RATE][1:], years=40).table["output_index"]
    assert kept["output_index"][1] == pytest.approx(plain[1])


def test_a_planner_that_can_no_longer_meet_its_target_comes_as_near_as_it_can():
    options = {"hold": "population", "years": 30, "max_rate": 0.7, "planner": "myopic"}
    result = migropt.compare("japan", **options, shock="2035:emigration=0.5")
    myopic, rows = result.tables["plans"].iloc[0], result.table.query("plan == 'myopic'")
    assert rows[RATE][2:].tolist() == [0.7, 0.7]
    assert myopic["largest_miss"] == pytest.approx(rows["population"][0] - rows["population"].min())
    assert agrees(find("miss the target by up to #", result.headline)[1], myopic["largest_miss"])


def test_differences_are_those_of_two_projections(cli):
    words = "compare uk --rate 0.5 --people 0 --people un --until 2040"
    gaps = cli(f"{words} --show differences --format csv").table.query("year == 2040")
    first = migropt.project("uk", rate=0.5, until=2040).table.iloc[-1]
    the_uns = migropt.project("uk", until=2040).tables["yearly"]["immigrants_per_year"][1:]
    for (_, gap), people in zip(gaps.iterrows(), (0, the_uns), strict=True):
        other = migropt.project("uk", people=people, until=2040, period=1).table.iloc[-1]
        assert gap["labour_force"] == pytest.approx(other["labour_force"] - first["labour_force"])
        assert gap["output_pct"] == pytest.approx(
            100 * (other["output_index"] / first["output_index"] - 1)
        )
    result = migropt.compare("uk", rate=0.5, people=[0, "un"], until=2040)
    assert cli(result.command.removeprefix("migropt ")).out == cli(words).out


def test_a_sweep_over_people_projects():
    table = migropt.sweep("spain", years=20, vary=["people=0,200,000", "tech-growth=0,1"]).table
    alone = migropt.project("spain", years=20, people=200_000, tech_growth=1).table
    assert table.query("people == 200_000 and tech_growth == 1")[
        "output_index"
    ].tolist() == pytest.approx(alone["output_index"])


def test_totals_have_every_head_count_and_its_ratios():
    result = migropt.target("france,italy", hold="working-age", years=20)
    ages = (
        sum(
            migropt.target(c, hold="working-age", years=20)
            .tables["ages"]
            .query("year == 2045")
            .iloc[:, 3:]
            .sum(axis=1)
            .to_numpy()
            for c in ("france", "italy")
        )
        .reshape(2, 101)
        .sum(axis=0)
    )
    last = result.tables["totals"].iloc[-1]
    assert last["working_age_population"] == pytest.approx(ages[15:65].sum())
    assert last["support_ratio"] == pytest.approx(ages[15:65].sum() / ages[65:].sum())
    assert last["share_under_20_pct"] == pytest.approx(100 * ages[:20].sum() / ages.sum())
    assert "between them, on average, to keep their working-age populations" in result.headline
    assert agrees(find("In 2045 they would have # people", result.answer)[1], ages.sum())


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("compare korea --shock 2200:tfr=1", "from 2026 to 2124"),
        ("compare korea --shock 2035:saving-rate=1", "cannot change in mid-run"),
        ("compare korea --shock 2035:tfr=0", "at least 0.1"),
        ("compare korea --shock tfr=1", "YEAR:OPTION=VALUE"),
        ("compare korea --people 0 --people un --planner myopic", "Leave out one or the other"),
        ("compare korea --people 0", "needs a second path"),
        ("compare korea --people 0 --people 290.000", "290000 or 290"),
        ("sweep korea --vary people=0,1k --hold population", "Leave out one or the other"),
    ],
)
def test_bad_input(cli, words, said):
    outcome = cli(words)
    assert (outcome.code, said in outcome.said) == (2, True)


def test_the_yardstick_is_planned_for_the_years_that_are_scored():
    options = {"hold": "population", "years": 30, "max_rate": 0.62}
    plans = migropt.compare("italy", planner=["myopic", "foresight"], **options).tables["plans"]
    least = migropt.target("italy", planner="foresight", lookahead=0, **options)
    extra = plans["total_immigrants"] - least.facts["total_immigrants"]
    assert plans["regret"].tolist() == pytest.approx(extra.tolist(), abs=1)
    assert plans["regret"][0] > 0


def test_the_uns_path_differs_from_others_in_its_numbers_alone():
    yearly = migropt.project("uae", until=2075).tables["yearly"]["immigrants_per_year"][1:]
    result = migropt.compare("uae", people=[yearly.tolist(), "un"], until=2075, period=1)
    assert result.tables["differences"]["population"].abs().max() < 1
    own = migropt.project("uae", until=2075, period=1).table["population"]
    assert result.tables["outlook"]["population"].tolist() == pytest.approx(own.tolist())


def test_nobody_on_top_of_the_uns_migration_is_the_uns_path():
    result = migropt.compare("uk", people=["un", 0], background="un", until=2045)
    assert not result.tables["differences"].drop(columns=["plan", "year"]).to_numpy().any()


def test_one_level_for_the_whole_run_changes_only_if_a_shock_makes_it_fail():
    def levels(**shock):
        options = {"hold": "working-age", "years": 30, "planner": "constant"}
        table = migropt.compare("italy", **options, **shock).table
        return table.query("plan == 'constant' and period > 0")["immigration_rate_pct"].tolist()

    assert levels(shock="2030:emigration=0") == pytest.approx(levels(), abs=1e-9)
    assert levels(shock="2030:emigration=0.0001") == pytest.approx(levels(), abs=1e-3)
    assert levels(shock="2030:emigration=0.5")[1] > levels()[1] + 0.1
