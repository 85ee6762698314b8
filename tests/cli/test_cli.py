"""The command's contract, and the files that it writes."""

import json
import re
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import migropt
from migropt.scenarios import commands
from migropt.scenarios.names import flag

COLUMNS = (
    "country period year status immigration_rate_pct immigrants_per_year population "
    "population_index population_growth_pct labour_force_share_pct labour_force_growth_pct "
    "share_65_plus_pct "
    "share_under_20_pct share_dependent_pct support_ratio output_per_capita_index "
    "output_per_capita_growth_pct capital_output_ratio"
)
COMMANDS = [
    "project --country ukraine --years 20",
    "target --country india --hold old-share --hold labour-force-growth --years 30 --shadow-prices",
    "optimize --country japan --choose-ages 0-19,20-34,35-49,50-64 --years 10 --horizon 1",
    "optimize --country japan,italy --years 10",
    "target --country japan --hold population --years 20 --draws 20",
    "sweep --country japan --vary old-share=30:40:5 --years 20",
    "sweep --country japan,italy --vary w-old=0:2:7 --vary discount=0.1:1:4 --vary w-absorb=1,2 "
    "--years 10",
    "compare --country japan --years 20 --horizon 1 --horizon 2 --lookahead 0",
    "replacement --country korea --years 100",
    "generations --country korea",
    "stationary --country italy",
    "stationary --country chad",
    "reproduce ryder1997 --table 2",
    "reproduce ds2015 --table 8",
    "data show japan",
]


@pytest.mark.parametrize("command", COMMANDS)
def test_every_kind_of_result_prints_draws_and_reports(cli, command):
    outcome = cli(f"{command} --plot chart.svg --out saved")
    assert outcome.code == 0
    assert max(map(len, outcome.out.splitlines())) <= 100
    assert "…" not in outcome.out
    saved = migropt.load("saved")
    printed = " ".join(outcome.out.split())
    assert printed.startswith(saved.headline) and saved.answer.startswith(saved.headline)
    assert all(f"{label} {text}" in printed for label, text in saved.lines)
    picture = Path("chart.svg").read_text("utf-8")
    assert picture.count("role-mark") >= 2
    assert "Source: migropt" in picture
    assert cli("report saved").code == 0
    assert "Limits of the model" in Path("saved/report.html").read_text("utf-8")


def test_csv_has_the_agreed_columns_at_full_precision(cli):
    outcome, result = (
        cli("optimize --country japan --years 20 --format csv"),
        migropt.optimize("japan", years=20),
    )
    assert set(COLUMNS.split()) <= set(outcome.table.columns)
    assert outcome.table["period"].tolist() == [0, 1, 2]
    assert repr(float(result.table["immigration_rate_pct"][1])) in outcome.out
    assert "we use standard figures and not the place's own" in outcome.said


def test_json(cli):
    document = json.loads(
        cli("target --country japan --hold population --years 20 --format json").out
    )
    assert [row["year"] for row in document["table"]] == [2025, 2035, 2045]
    assert document["total_immigrants"] == pytest.approx(
        document["table"][-1]["cumulative_immigrants"]
    )


def test_every_problem_is_listed_at_once(cli):
    outcome = cli(
        "target --country japn --hold popul --years 500 --tfr x --planner myopc --format xml "
        "--migrant-ages 40-20"
    )
    assert (outcome.code, outcome.out) == (2, "")
    for part in (
        "7 problems",
        "Japan?",
        "population?",
        "limited to 300 years",
        "--tfr x",
        "myopic?",
        "--format",
        "--migrant-ages",
    ):
        assert part in outcome.err


@pytest.mark.parametrize(
    ("command", "code"),
    [
        ("target --country japan --hold old-share --max-rate 0.2 --years 20", 3),
        ("optimize --country japan --horizon 31", 2),
        ("optimize --country japan --preset canada-2001", 2),
        ("optimize --country japan --discount nan", 2),
        ("optimize --country japan --w-old -1", 2),
        ("target --country japan --hold nothing", 2),
        ("project --country japan --population nowhere.csv", 2),
        ("report nowhere", 2),
        ("optimize --no-such-flag", 2),
    ],
)
def test_exit_codes(cli, command, code):
    outcome = cli(command)
    assert outcome.code == code
    assert "Traceback" not in outcome.err


def test_help_loads_neither_pyomo_nor_pandas_and_a_plan_no_charts():
    def imported(*words):
        return subprocess.run(
            [sys.executable, "-X", "importtime", "-m", "migropt", *words],
            capture_output=True,
            text=True,
            check=True,
        ).stderr

    assert not any(f" {name}\n" in imported("--help") for name in ("pyomo", "pandas"))
    planning = imported("optimize", "--country", "japan", "--years", "10")
    assert " pyomo\n" in planning
    assert " altair\n" not in planning


@pytest.mark.parametrize(
    ("option", "name"), [("--plot", "a.png"), ("--report", "a.html"), ("--xlsx", "a.xlsx")]
)
def test_nothing_is_overwritten_unasked(cli, option, name):
    Path(name).write_text("mine")
    command = f"project --country japan --years 10 {option} {name}"
    assert (cli(command).code, Path(name).read_text()) == (2, "mine")
    assert cli(f"{command} --overwrite").code == 0
    assert Path(name).stat().st_size > 5000


def test_pdf_and_notebook_forms():
    result = migropt.project("japan", years=10, title="<b>x</b>")
    assert result.plot("chart.pdf").to_dict()["title"]["text"] == ["<b>x</b>"]
    assert Path("chart.pdf").read_bytes().startswith(b"%PDF")
    assert "&lt;b&gt;x" in result._repr_html_()


def test_users_text_never_becomes_a_formula(cli):
    assert (
        cli(
            "project --country japan --years 10 --name =1+1 --title @SUM(A1) --xlsx a.xlsx "
            "--format csv"
        ).table["country"][0]
        == "'=1+1"
    )
    book = openpyxl.load_workbook("a.xlsx")
    assert (book["table"]["A2"].value, book["table"]["C2"].value) == ("=1+1", 2025)
    assert not any(
        cell.data_type == "f" for sheet in book for row in sheet.iter_rows() for cell in row
    )


def test_the_public_names():
    assert all(getattr(migropt, name) for name in migropt.__all__)
    scenario = migropt.Scenario(country="japan", years=10)
    assert len(migropt.project(scenario.replace(years=20), rate=0).table) == 3
    with pytest.raises(migropt.InputError, match="Did you mean tfr"):
        scenario.replace(tfrr=2)


@pytest.mark.parametrize("job", ["project", "target", "optimize", "sweep", "compare"])
def test_help_is_short_names_every_flag_and_has_examples_that_run(job, cli):
    text = cli(f"{job} --help").out
    assert len(text.splitlines()) <= 40
    assert {flag(name) for name in commands.COMMANDS[job].options} - {"--studies"} <= set(
        cli(f"{job} --help-all").out.split()
    )
    assert "Capital lost a year" in cli(f"{job} --help-all").out
    for example in commands.COMMANDS[job].examples:
        assert example in text
        assert cli(f"{job} {example}").code == 0


def test_a_decimal_comma_stays_two_rates_and_gets_a_warning(cli):
    outcome = cli("project italy --rate 0,5 --years 20 --format csv")
    assert outcome.table["immigration_rate_pct"][1:].tolist() == [0, 5]
    assert "--rate 0.5" in outcome.err
    assert re.search(r"\b0 %.*then 5 %", migropt.project("italy", rate="0,5", years=20).headline)
    assert "--rate 0.5" in cli("compare italy --rate 0,5 --rate 1 --years 20").err
    assert "--rate" not in cli("project", "italy", "--rate", "0, 5", "--years", "20").err
