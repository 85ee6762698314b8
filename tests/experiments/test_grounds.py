"""What an answer hangs on: what-ifs, the open economy, least, implied weights and costates."""

import random
import shlex

import numpy as np
import pytest
from baseline import Baseline
from helpers import find, line, rates

import migropt

MEAN, PEAK = "mean_immigrants_per_year", "peak_share_65_plus_pct"


@pytest.mark.parametrize("seed", range(3))
def test_each_what_if_is_a_run_of_its_options(seed, cli):
    chance = random.Random(seed)
    aim = ["target --hold labour-force", "optimize --w-old 2", "target --hold old-share=31"][seed]
    words = f"{aim} {chance.choice(['poland', 'japan', 'italy'])} --years {chance.choice([25, 40])}"
    rows = cli(f"{words} --what-if --show what_if --format csv").table
    assert rows["change_pct"].abs().is_monotonic_decreasing
    assert len(rows) >= 6
    for row in rows.itertuples():
        options = shlex.split(row.options.removeprefix("'"))  # a spreadsheet must not run it
        last = cli(*words.split(), *options, "--format", "csv").table.iloc[-1]
        assert last["cumulative_immigrants"] / (last["year"] - 2025) == pytest.approx(
            getattr(row, MEAN), rel=1e-4
        )


def test_what_ifs_are_for_readers_unless_asked_for(cli):
    words = "target japan --hold population --years 20"
    assert "Depends on Fertility most of all" in " ".join(cli(words).out.split())
    for more in ("--no-what-if", "--format json", "--planner foresight", "--draws 2", "italy"):
        assert "Depends on" not in cli(f"{words} {more}").out
        if "what-if" not in more:
            assert cli(f"{words} {more} --what-if --show what_if").code == 0
    assert "what_if" not in migropt.target("japan", hold="population", years=20).tables
    refusal = cli("project japan --what-if")
    assert (refusal.code, "target and optimize" in refusal.err) == (2, True)


def test_what_ifs_skip_what_cannot_matter():
    result = migropt.target("japan", hold="population", years=20, tfr=1.4, what_if=True)
    options = " ".join(result.tables["what_if"]["options"])
    assert not [word for word in ("retirement", "economy", " un") if word in options]
    assert "participation" not in " ".join(result.notes)
    output = migropt.optimize("poland", years=20, economy="open", what_if=True)
    assert {"--economy closed", "--background un"} <= set(output.tables["what_if"]["options"])


def test_a_what_if_without_a_plan_is_a_row():
    result = migropt.target("japan", hold="population", years=30, max_rate=0.66, what_if=True)
    assert "infeasible" in result.tables["what_if"]["status"].tolist()
    assert "no plan if women have half a child fewer" in result.answer


def test_an_open_economy_in_closed_form():
    """With K / Q fixed, output per worker grows at g / (1 - beta), whoever works."""
    options = {"years": 30, "economy": "open", "capital_share": 0.4, "tech_growth": 1}
    table = migropt.project("canada", rate=2, **options).table
    assert np.ptp(table["capital_output_ratio"]) < 1e-12
    assert table["capital_per_worker_index"].tolist() == pytest.approx(
        100 * 1.01 ** (np.arange(0, 31, 10) / 0.6)
    )
    plan = {"years": 10, "lookahead": 1, "economy": "open"}
    model = migropt.pyomo_model("canada", form="full", **plan)
    migropt.Ipopt(model).solve()
    assert model.rate[1].value == pytest.approx(
        rates(migropt.optimize("canada", planner="foresight", **plan))[0], abs=1e-5
    )


def test_no_plan_lies_below_the_least_line():
    tables = migropt.sweep("italy", years=50, vary={"w_old": "0:6:13", "w_absorb": [0.1, 1]}).tables
    both = tables["runs"].merge(tables["least"], on=PEAK, validate="m:1")
    assert len(both) == 26
    assert (both["fewest_possible_immigrants"] <= both["total_immigrants"] + 1).all()
    assert "least" not in migropt.sweep("italy", years=10, vary="tfr=1,2").tables


def test_foresight_year_by_year_meets_the_least_line():
    yearly = {"country": "italy", "years": 15, "period": 1}
    for peak, fewest in migropt.sweep(vary="w-old=1,5", **yearly).tables["least"].to_numpy():
        plan = migropt.target(hold={"old-share": peak}, planner="foresight", lookahead=0, **yearly)
        assert plan.facts["total_immigrants"] == pytest.approx(fewest, rel=1e-5)


@pytest.mark.parametrize(
    ("vary", "number"), [("w-old=0:3:7", "800k"), ("w-absorb=0.2:3:5", 750_000)]
)
def test_an_implied_weight_gives_the_number(vary, number):
    result = migropt.sweep("japan", years=20, vary=vary, implied_by=number)
    ((name, weight),) = result.tables["implied"].iloc[0, :1].items()
    first = migropt.optimize("japan", years=20, **{name: weight}).table["immigrants_per_year"][1]
    assert first == pytest.approx(migropt.Scenario(implied_by=number).implied_by, rel=0.005)
    assert "would have to be" in result.answer


def test_the_implied_set_may_be_a_range_or_empty():
    sweep = {"country": "italy", "years": 10, "vary": "w-old=0:3:4"}
    low, high = migropt.sweep(implied_by=0, **sweep).tables["implied"][["low", "high"]].iloc[0]
    assert low == 0 < high
    assert rates(migropt.optimize("italy", years=10, w_old=0.99 * high))[0] == 0
    assert rates(migropt.optimize("italy", years=10, w_old=1.02 * high))[0] > 0
    none = migropt.sweep(implied_by="9m", **sweep)
    assert none.tables["implied"].empty
    assert "the high end of that range" in none.answer
    with pytest.raises(migropt.InputError, match="one varied weight"):
        migropt.sweep("italy", vary="tfr=1,2", implied_by="un")


def test_worth_by_age_is_a_finite_difference_of_the_plain_simulation():
    plan = {"years": 30, "planner": "foresight", "lookahead": 0}
    result = migropt.optimize("japan", shadow_prices=True, old_threshold=12.7, **plan)
    worth = result.tables["worth_by_age"]["worth"].to_numpy().reshape(2, 101)
    plain = Baseline(country="japan")
    plain.old_threshold = 0.127

    def score(sex, age, count):
        plain.turnover = np.zeros((30, 2, 101))
        plain.turnover[0, sex, age] = count  # as immigrants come: at the end of the first step
        return plain.criterion(plain.start, rates(result))

    for cell in [(0, 3), (1, 24), (0, 41), (1, 58), (0, 80)]:
        assert worth[cell] == pytest.approx(
            (score(*cell, 500) - score(*cell, -500)) / 1000, rel=1e-3
        )
    age = int(
        find(r"One who came aged (\d+) would lower the score", line(result, "Worth by age"))[1]
    )
    assert worth.mean(axis=0)[age] < 0 <= worth.mean(axis=0)[age - 1]


@pytest.mark.parametrize("more", [{}, {"immigrant_emigration": 2}])
def test_worth_by_age_is_the_full_models_dual(more):
    plan = {"hold": "support-ratio=2.4", "years": 10, "period": 5, "lookahead": 0} | more
    table = migropt.target("italy", planner="foresight", shadow_prices=True, **plan).tables[
        "worth_by_age"
    ]
    model = migropt.pyomo_model("italy", form="full", **plan)
    solution, group = migropt.Ipopt(model).solve(), "new_immigrants" if more else "all"
    duals = [
        solution.dual(model.leslie[1, group, sex, age])
        for sex, age in zip(table["sex"], table["age"], strict=True)
    ]
    assert table["worth"].tolist() == pytest.approx(duals, rel=1e-3, abs=1e-6)
    assert table["worth"].max() > 1
