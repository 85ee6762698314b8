"""The same question under other assumptions."""

import random
import shlex

import numpy as np
import pytest
from helpers import line

import migropt

MEAN, NET = "mean_immigrants_per_year", "mean_net_migrants_per_year"


def test_half_a_child_is_half_a_child():
    options = {"outlook": "constant", "years": 30}
    result = migropt.target("japan", what_if=True, **options)
    rows = result.tables["what_if"].set_index("assumption")[MEAN]
    for word, change in (("more", 0.5), ("fewer", -0.5)):
        by_hand = migropt.target("japan", tfr=result.table["tfr"][0] + change, **options)
        assert rows[f"women have half a child {word}"] == pytest.approx(
            by_hand.facts[MEAN], rel=0.005
        )


def tables_of(command, cli):
    """The main table of each command in a row."""
    for one in command.split(" && "):
        program, *words = shlex.split(one)
        outcome = cli(*words, "--format", "csv")
        assert (program, outcome.code) == ("migropt", 0), one
        yield from (rows for _, rows in outcome.table.groupby("country"))


def mean(table, name):
    return np.average(table[name].iloc[1:], weights=np.diff(table["year"]))


def test_rows_are_ranked_and_compared_by_net_migration():
    result = migropt.target("italy", hold="working-age", until=2075, what_if=True)
    rows, own = result.tables["what_if"], mean(result.table, "net_migrants_per_year")
    assert rows["change_pct"].tolist() == pytest.approx((100 * rows[NET] / own - 100).tolist())
    assert (rows[NET] - own).abs().is_monotonic_decreasing
    assert rows["topic"][(rows[MEAN] - own).abs().idxmax()] == "immigrants' leaving"
    assert rows["topic"][0] == "fertility"
    assert line(result, "Depends on").startswith("Fertility most of all")


@pytest.mark.parametrize(
    ("hold", "column"),
    [
        ("population-growth", "population_growth_pct"),
        ("output-growth", "output_growth_pct"),
        ("labour-force", "labour_force"),
        ("contribution-rate", "contribution_rate_pct"),
    ],
)
def test_the_target_keeps_its_level(hold, column, cli):
    result = migropt.target("japan", hold=hold, years=10, what_if=True)
    level, reached = result.table[column][0], 0
    for command in result.tables["what_if"].query("status == 'ok'")["command"]:
        (table,) = tables_of(command, cli)
        if table["immigrants_per_year"].iloc[1] > 1:
            assert table[column].iloc[1] == pytest.approx(level, rel=1e-5), command
            reached += 1
    assert reached >= 5


def test_values_lie_around_the_users_own():
    own = {"tfr": 1.4, "life_gain": 3, "immigrant_emigration": 3, "retirement_shift": 4}
    own |= {"immigrant_participation": 0.8, "tech_growth": 1, "migrant_ages": "20-39"}
    result = migropt.target("japan", hold="output-growth=1.5", years=10, what_if=True, **own)
    rows = result.tables["what_if"]
    assert set(rows["options"]) >= {
        *("--tfr 0.9", "--tfr 1.9", "--life-gain 1", "--life-gain 5"),
        *("--immigrant-emigration 1", "--immigrant-emigration 5"),
        *("--retirement-shift 2", "--retirement-shift 6", "--tech-growth 0.4", "--tech-growth 1.6"),
        *("--immigrant-participation 0.65", "--immigrant-participation 0.95"),
    }
    of_all_ages = rows.set_index("assumption")["command"]["immigrants are of all ages"]
    assert "--migrant-ages" not in of_all_ages and "--tfr 1.4" in of_all_ages


def test_most_of_all_is_not_said_where_something_was_left_untried():
    scored = migropt.optimize("germany", years=20, what_if=True)
    capped = migropt.target("italy", years=20, max_rate=0.6, what_if=True)
    for result in (scored, capped):
        assert line(result, "Depends on").startswith("Of the assumptions tried")
    statuses = capped.tables["what_if"].set_index("assumption")["status"]
    assert statuses["women have half a child fewer"] == "infeasible"
    assert "no plan if women have half a child fewer" in line(capped, "Depends on")


@pytest.mark.parametrize(
    ("job", "options"),
    [
        ("target", {"country": "italy", "hold": "working-age", "until": 2050}),
        ("target", {"country": "poland", "hold": "labour-force", "immigrant_emigration": 3}),
        ("target", {"country": "japan", "hold": "population-growth", "tfr_target": 1.6}),
        ("target", {"country": "spain", "hold": "population<=52m", "most": True}),
        ("optimize", {"country": "germany", "economy": "open", "migrant_ages": "20-39"}),
        ("target", {"country": "italy,korea"}),
        ("target", {"country": "japan,italy", "hold": "population-growth"}),
    ],
)
def test_each_rows_command_repeats_its_numbers(job, options, cli):
    years = {} if "until" in options else {"years": 20}
    rows = getattr(migropt, job)(what_if=True, **options, **years).tables["what_if"]
    rows, places = rows.query("status == 'ok'"), options["country"].count(",") + 1
    assert len(rows) >= 5
    assert rows["command"].str.contains(" && ").any() == (places > 1)
    for _, row in rows.iterrows():
        tables = list(tables_of(row["command"], cli))
        assert len(tables) == places
        for summary, name in ((MEAN, "immigrants_per_year"), (NET, "net_migrants_per_year")):
            again = sum(mean(table, name) for table in tables)
            assert again == pytest.approx(row[summary], rel=1e-5, abs=1), row["command"]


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
