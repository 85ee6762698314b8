"""Plans, against root-finding and grid search on the plain simulation."""

from functools import cache

import numpy as np
import pytest
from baseline import Baseline
from helpers import problem, rates
from scipy.optimize import brentq

import migropt
from migropt.criteria.catalogue import AT_LEAST, TARGETS
from migropt.solvers import attempts

pytestmark = pytest.mark.usefixtures("library")

CANADA = {"preset": "canada-2001"}


@cache
def by_root_finding(name):
    """The options of a question, and its least rates. No solver has a part in these."""
    column, sense = TARGETS[name].column, TARGETS[name].sense
    # Output per head falls only without progress, and only workers then raise it.
    place = {"country": "korea", "years": 30}
    if name == "output-per-capita":
        place |= {"tech_growth": 0, "migrant_ages": "25-34", "saving_rate": 15}
        place |= {"assumptions": "generic"}
    level = 94 if name == "output-per-capita" else None
    options = place | {"hold": {name: level}}
    level, found = level or migropt.project(rate=0, **place).table[column][0], []
    for period in (1, 2, 3):

        def margin(rate, period=period):
            return sense * (
                migropt.project(rate=[*found, rate], **place).table[column][period] - level
            )

        found.append(
            0
            if margin(0) >= 0
            else brentq(
                margin, 0, next(r for r in np.arange(0.25, 8, 0.25) if margin(r) > 0), xtol=1e-8
            )
        )
    return options, found


@pytest.mark.parametrize("name", [name for name in TARGETS if name != "foreign-born-share"])
def test_least_rate_equals_root_finding(name):
    options, found = by_root_finding(name)
    assert max(found) > 0.05
    assert rates(migropt.target(**options)) == pytest.approx(found, abs=1e-6)


def test_targets_together_need_the_higher_rate():
    alone = [
        rates(migropt.target("japan", hold=hold, years=10))[0]
        for hold in ("population", "working-age")
    ]
    assert rates(
        migropt.target("japan", hold=["population", "working-age"], years=10)
    ) == pytest.approx([max(alone)])


@pytest.mark.parametrize(
    "options",
    [
        CANADA,
        {"country": "japan", "w_old": 3, "w_absorb": 0.05},
        {"country": "india", "w_old": 0, "discount": 0.3},
    ],
)
def test_optimal_rate_equals_a_fine_grid_search(options):
    plain, found = Baseline(**options), []
    state = plain.start
    for _ in range(2):
        best = 2.0
        for step in (0.1, 0.005, 2.5e-4, 1.25e-5):
            grid = np.maximum(best + step * np.arange(-20, 21), 0)
            best = grid[np.argmax([plain.criterion(state, [rate] * 5) for rate in grid])]
        found.append(best)
        state = plain.decade(state, best)
    assert rates(migropt.optimize(years=20, **options)) == pytest.approx(found, abs=1e-4)


def test_free_rates_equal_slsqp():
    plain = Baseline(country="japan", assumptions="generic")
    result = migropt.optimize("japan", planner="foresight", lookahead=0, assumptions="generic")
    assert rates(result) == pytest.approx(plain.foresight(1e-12), abs=1e-4)
    assert result.facts["criterion"] == pytest.approx(plain.criterion(plain.start, rates(result)))


def test_free_rates_beat_slsqp_where_it_stalls_on_a_kink():
    plain = Baseline(country="japan")
    ours = rates(migropt.optimize("japan", planner="foresight", lookahead=0))
    scores = [plain.criterion(plain.start, found) for found in (ours, plain.foresight(1e-12))]
    assert scores[0] >= scores[1] - 1e-10


def test_receding_applies_the_first_rate_of_each_window():
    first = rates(migropt.optimize("italy", planner="foresight", years=40, lookahead=0))[0]
    assert rates(migropt.optimize("italy", planner="receding", horizon=4, years=20))[
        0
    ] == pytest.approx(first, abs=1e-7)


@pytest.mark.parametrize("country", ["germany", "china"])
def test_foresight_is_never_worse_than_myopic(country):
    both = [{"planner": "foresight", "lookahead": 0}, {"planner": "myopic"}]
    far, near = (migropt.optimize(country, **planner).facts["criterion"] for planner in both)
    assert far > near
    for hold in ("population", "working-age", "old-share"):
        far, near = (
            migropt.target(country, hold=hold, **planner).facts["total_immigrants"]
            for planner in both
        )
        assert far <= near * (1 + 1e-9)


def test_foresight_does_not_sag_because_the_run_ends():
    short, long = (
        rates(migropt.optimize("japan", planner="foresight", years=years)) for years in (40, 100)
    )
    assert short == pytest.approx(long[:4], abs=0.01)
    assert (
        rates(migropt.optimize("japan", planner="foresight", years=40, lookahead=0))[-1]
        < short[-1] - 0.05
    )


def test_heavy_discounting_still_determines_the_late_rates():
    far = rates(migropt.optimize("japan", planner="foresight", discount=0.05))
    assert far == pytest.approx(
        rates(migropt.optimize("japan", planner="receding", horizon=6, discount=0.05)), abs=1e-4
    )


def test_unmet_target_says_when_how_close_and_what_it_would_take():
    needed = rates(migropt.target("italy", hold="old-share", years=30)).max()
    reached = migropt.project("italy", rate=1, years=10).table["share_65_plus_pct"][1]
    with pytest.raises(migropt.InfeasibleError) as caught:
        migropt.target("italy", hold="old-share", max_rate=1, years=30)
    assert (
        "in 2025-35. With immigration at the cap of 1 % of the population a year, it reaches "
        f"{reached:.1f} %." in str(caught.value)
    )
    assert f"raise the cap to {np.ceil(100 * needed) / 100:g} % a year" in str(caught.value)
    assert caught.value.period == 1


def test_more_immigration_does_not_always_help():
    said = r"of 0\.00 % of the population a year\. No amount of immigration would do, up to 100 %"
    with pytest.raises(migropt.InfeasibleError, match=said):
        migropt.target("japan", hold="old-share", migrant_ages="65-80")


def test_a_target_that_only_a_narrow_range_of_rates_meets():
    options = {"country": "korea", "years": 10, "migrant_ages": "25-34", "assumptions": "generic"}
    grid = np.linspace(0, 8, 81)
    output = [
        migropt.project(rate=rate, **options).table["output_per_capita_index"][1] for rate in grid
    ]
    assert 0 < np.argmax(output) < 80
    found = rates(migropt.target(hold={"output-per-capita": max(output)}, **options))[0]
    assert found == pytest.approx(grid[np.argmax(output)], abs=0.1)


def test_a_criterion_without_a_maximum_is_refused():
    with pytest.raises(migropt.InputError, match="Set --max-rate"):
        migropt.optimize("japan", w_output=0, w_absorb=0, old_threshold=0)


def test_equal_scores_go_to_the_least_rate():
    assert not rates(migropt.optimize("japan", w_output=0, w_old=0, years=30)).any()
    found = migropt.optimize("japan", w_output=0, w_absorb=0, planner="myopic", years=30)
    assert rates(found) == pytest.approx(
        rates(migropt.target("japan", hold="old-share", years=30)), abs=1e-6
    )


def test_a_solver_failure_exits_4(cli, monkeypatch):
    monkeypatch.setattr(attempts, "ATTEMPTS", [attempts.Attempt("none", {"max_iter": 0})])
    outcome = cli("optimize --country japan")
    assert (outcome.code, outcome.out) == (4, "")


@pytest.mark.parametrize(
    ("text", "level"),
    [("population=100m", 1e8), ("population=100,000,000", 1e8), ("old_share=35%", 35)],
)
def test_levels_as_people_write_them(text, level):
    assert problem("target", country="japan", hold=text).conditions[0].level == level


def test_levels_relative_to_the_start():
    condition = problem("target", country="japan", hold="population=90%").conditions[0]
    assert (condition.level, condition.sense) == (pytest.approx(0.9 * condition.start), AT_LEAST)
    with pytest.raises(migropt.InputError, match="Write 90% for a share"):
        migropt.target("japan", hold="population=90")


def test_a_cap_that_is_tiny_beside_the_population():
    for cap in (50_000, 500):
        result = migropt.optimize("india", year=2040, years=50, planner="constant", max_people=cap)
        assert result.facts["most_immigrants_in_a_year"] == pytest.approx(cap, rel=1e-4)


def test_targets_that_would_explode_after_the_run_are_let_go_there():
    options = {"period": 20, "years": 60, "min_rate": 0.1, "choose_ages": "0-19,20-34,35-64"}
    result = migropt.target("niger", hold="contribution-rate", planner="foresight", **options)
    held = result.table["contribution_rate_pct"]
    assert held.max() <= held[0] * (1 + 1e-7)
