"""Floors and ceilings, their levels, and when they apply."""

import numpy as np
import pytest
from helpers import tip_flags
from scipy.optimize import brentq

import migropt

PEOPLE = "immigrants_per_year"
PLANNERS = ["myopic", "receding-constant", "receding", "foresight", "constant"]


def numbers(result):
    return result.table[PEOPLE].to_numpy()[1:]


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


def test_a_growth_goal_for_output():
    index = migropt.target("japan", hold="gdp-growth=1.24", until=2040).table["output_index"]
    assert index.tolist() == pytest.approx(100 * 1.0124 ** np.array([0, 10, 15]))


def test_optimize_subject_to_a_target():
    free, held = (migropt.optimize("korea", years=40, hold=hold) for hold in (None, "old-share=30"))
    assert (
        free.table["share_65_plus_pct"].max() > 30 >= held.table["share_65_plus_pct"].max() - 1e-6
    )
    assert held.facts["criterion"] < free.facts["criterion"]


def test_target_phased_in_from_a_later_year():
    table = migropt.target(
        "japan", hold="population=150m", hold_from=2045, phase_in=20, years=60
    ).table
    start = table["population"][0]
    assert table["immigration_rate_pct"][1] == 0
    assert table["population"][2:].tolist() == pytest.approx(
        [start, (start + 150e6) / 2, 150e6, 150e6, 150e6]
    )


def test_the_most_is_found_where_planning_period_by_period_fails():
    options = {"hold": "population<=19.5m", "most": True, "years": 30, "period": 5}
    with pytest.raises(migropt.InfeasibleError):
        migropt.target("netherlands", planner="myopic", **options)
    result = migropt.target("netherlands", **options)
    assert result.table["population"].max() == pytest.approx(19.5e6)
    assert result.settings["planner"] == "foresight"
    assert "Planning all years at once" in result.headline
    swept = migropt.sweep("netherlands", vary="life-gain=0,1", **options).tables["runs"]
    assert swept["total_immigrants"][0] == pytest.approx(result.facts["total_immigrants"])


def test_a_floor_is_or_more_and_a_ceiling_is_or_less():
    assert "50 million or more" in migropt.target("italy", hold="population=50m", years=50).headline
    assert "30 % or less" in migropt.target("italy", hold="old-share=30", years=20).headline
