"""The papers' printed values. Nothing is fitted to them."""

from dataclasses import replace
from functools import cache

import pytest
from helpers import RATE, ROOT

import migropt
from migropt.experiments.other_models.replacement import scenario_rows
from migropt.experiments.papers import un2000
from migropt.scenarios.checks import make_request
from migropt.scenarios.places import pooled_place

SHARES = ["share_65_plus_pct", "share_under_20_pct", "share_dependent_pct"]
TABLES_1_TO_3 = "table in ['1', '2', '3']"
NEW_ZEALAND = "table in ['7', '8'] and panel == 'New Zealand'"
PAST_ITS_TOLERANCE = "table == '7' and period == 9"  # docs/validation.md reports it


@cache
def reproduced(paper):
    return migropt.reproduce(paper).table


def gaps(paper, query, relative=False):
    cells = reproduced(paper).dropna().query(query, local_dict={"RATE": RATE, "SHARES": SHARES})
    gap = (cells["value"] - cells["published"]).abs()
    return 100 * gap / cells["published"].abs() if relative else gap


@pytest.mark.parametrize(
    ("paper", "query", "relative", "cells", "tolerance"),
    [
        (
            "ds2005",
            "table in ['4', '5', '9', '10'] and variable == @RATE and panel != 'old-share'",
            False,
            112,
            0.05,
        ),
        (
            "ds2005",
            "table in ['4', '5', '9', '10'] and variable == @RATE and panel == 'old-share'",
            False,
            38,
            0.20,
        ),
        ("ds2005", "table in ['7', '8'] and panel != 'New Zealand'", False, 480, 0.08),
        ("ds2005", f"{NEW_ZEALAND} and not ({PAST_ITS_TOLERANCE})", False, 19, 0.15),
        ("ds2005", "table == '11' and variable == @RATE", False, 49, 0.03),
        ("ds2005", f"{TABLES_1_TO_3} and variable == 'population_index'", True, 60, 1),
        ("ds2005", f"{TABLES_1_TO_3} and variable == 'output_per_capita_index'", True, 60, 0.7),
        ("ds2005", f"{TABLES_1_TO_3} and variable in @SHARES", False, 190, 0.25),
        ("ds2015", "not panel.str.startswith('falling')", False, 789, 0.3),
        ("ryder1997", "variable == 'intrinsic_growth_rate'", False, 1, 0.0001),
        ("ryder1997", "table == '1' and variable == 'population'", True, 18, 3),
        ("ryder1997", "table == '2'", True, 63, 3),
        ("ryder1997", "table == '3'", False, 18, 0.2),
        ("ryder1997", "table == '4'", False, 18, 0.2),
        ("ryder1997", "table == '5'", True, 27, 2),
        ("mitra", "table == 'text'", True, 4, 0.5),
        ("un2000", "table == 'IV' and panel in ['Germany', 'Japan']", True, 2, 15),
        ("un2000", "table == 'III' and panel == 'Japan'", True, 1, 15),
    ],
)
def test_printed_values(paper, query, relative, cells, tolerance):
    found = gaps(paper, query, relative)
    assert len(found) >= cells
    assert found.max() <= tolerance


def test_the_manual_states_the_differences_that_are_past_a_tolerance():
    manual = (ROOT / "docs" / "validation.md").read_text("utf-8")
    assert f"{gaps('ds2005', f'{NEW_ZEALAND} and {PAST_ITS_TOLERANCE}').item():.3f}" in manual
    cells = reproduced("un2000").dropna().query("table in ['III', 'IV', 'V', 'VI']")
    assert cells["panel"].nunique() == 6
    for place, rows in cells.groupby("panel"):
        shown = [f"{100 * (row.value / row.published - 1):+.0f} %" for row in rows.itertuples()]
        assert f"| {' | '.join([place, *shown])} |" in manual


@pytest.mark.parametrize(
    ("scenario", "place"), [("III", "Germany"), ("VI", "Germany"), ("VI", "Japan")]
)
def test_un_totals_lie_between_todays_mortality_and_that_of_1995(scenario, place):
    request = make_request("replacement", {"country": place, "year": 1995, "years": 55})
    inputs = un2000._with_study_fertility(pooled_place(request.scenario), place)
    rows = scenario_rows(request, replace(inputs, mortality=inputs.mortality.frozen_at(1995)))[0]
    frozen = rows.query("scenario == @scenario")["cumulative_migrants"].iloc[-1]
    cell = reproduced("un2000").dropna().query("table == @scenario and panel == @place").iloc[0]
    assert min(frozen, cell["value"]) < cell["published"] < max(frozen, cell["value"])


def test_the_command_writes_the_agreed_columns(cli):
    table = cli("reproduce ds2015 --table 3 --format csv").table
    assert list(table.columns) == [
        "paper",
        "table",
        "panel",
        "variable",
        "period",
        "value",
        "published",
    ]
    assert "Its tables are 1, 2" in cli("reproduce ds2015 --table 9").err
