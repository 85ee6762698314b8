"""Limits, shadow prices, the age mix, and extensions from Python."""

from itertools import product

import numpy as np
import pytest
from helpers import ROOT, problem, rates

import migropt
from migropt.data.profiles import UN_MIGRANTS
from migropt.models.simulation import simulate

PLANNERS = ("myopic", "receding-constant", "receding", "foresight")
BANDS = "0-19,20-34,35-49,50-64"


@pytest.mark.parametrize("planner", PLANNERS)
def test_limits_hold_together_across_windows(planner):
    limits = {
        "min_rate": 0.1,
        "max_rate": 0.75,
        "max_people": "850k",
        "max_change": 0.15,
        "start_rate": 0.2,
    }
    options = {"country": "japan", "years": 50, "w_old": 6, "planner": planner}
    options["assumptions"] = "generic"
    found = rates(migropt.optimize(**options, **limits))
    assert 0.1 <= found.min() <= found.max() <= 0.75 < rates(migropt.optimize(**options)).max()
    assert np.abs(np.diff([0.2, *found])).max() == pytest.approx(0.15, abs=1e-7)
    arrivals = simulate(problem(**options).system, found[:, None]).path.arrivals
    assert 750_000 < arrivals.max() <= 850_000.1


def test_max_change_starts_from_today_only_if_asked():
    assert rates(migropt.optimize("japan", max_change=0.01, years=20))[0] > 0.6


@pytest.mark.parametrize("planner", PLANNERS)
def test_budget_is_carried_from_window_to_window(planner):
    result = migropt.optimize("japan", budget="20m", planner=planner, years=60, horizon=2)
    assert result.facts["total_immigrants"] == pytest.approx(20e6, rel=1e-7)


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


@pytest.mark.parametrize(
    ("options", "name", "step"),
    [
        ({"hold": "population", "budget": "10m"}, "budget", 1e5),
        (
            {"hold": "old-share", "max_rate": 1, "planner": "foresight", "lookahead": 0},
            "max_rate",
            0.01,
        ),
        ({"hold": "population", "max_people": "500k"}, "max_people", 1e3),
        ({"hold": "population", "max_change": 0.01, "start_rate": 0}, "max_change", 0.01),
    ],
)
def test_conflict_names_the_smallest_relaxation(options, name, step):
    options = {"country": "japan", "years": 40, **options}
    with pytest.raises(migropt.InfeasibleError, match=f"--{name.replace('_', '-')} ") as caught:
        migropt.target(**options)
    level = caught.value.would_do[name.replace("_", "-")]
    assert set(migropt.target(**options | {name: level}).table["status"]) == {"ok"}
    assert set(
        migropt.sweep(**options | {name: None}, vary={name: level - step}).table["status"]
    ) == {"infeasible"}


def test_limits_that_conflict_with_each_other():
    with pytest.raises(
        migropt.InfeasibleError, match=r"(?s)together with.*\(--min-rate 0\.\d+\), or .*\(--budget"
    ):
        migropt.optimize("japan", min_rate=0.5, budget="10m", years=30)


def test_stop_and_go_is_smoothed_by_foresight():
    jerky = rates(migropt.target(preset="canada-2001", hold="old-share", migrant_ages="20-34"))
    assert jerky.min() < 0.8
    assert jerky.max() > 3.9
    smooth = migropt.run(ROOT / "experiments" / "stop-and-go.toml")
    assert np.abs(np.diff(rates(smooth))).max() <= 0.5 + 1e-7
    assert smooth.table["share_65_plus_pct"].max() <= smooth.table["share_65_plus_pct"][0] + 1e-6


FAR = {"country": "japan", "planner": "foresight", "lookahead": 0, "years": 50}


@pytest.mark.parametrize(
    ("job", "options", "name", "level", "nudge"),
    [
        ("target", {}, "old-share", 31, 1e-3),
        ("target", {}, "population", 1.2e8, 1e3),
        ("target", {}, "support-ratio", 1.9, 1e-4),
        ("target", {"hold": "old-share"}, "max-change", 0.2, 1e-4),
        ("target", {"hold": "population=100m"}, "min-rate", 0.1, 1e-4),
        ("optimize", {}, "max-rate", 0.55, 1e-4),
        ("optimize", {}, "budget", 2e7, 1e3),
        ("optimize", {}, "max-people", 6e5, 10),
        ("optimize", {"choose_ages": "0-19,20-49"}, "max-absorption", 12, 1e-3),
    ],
)
def test_shadow_prices_equal_finite_differences(job, options, name, level, nudge):
    def plan(value, **more):
        given = (
            {name.replace("-", "_"): value}
            if name[:3] in ("max", "min", "bud")
            else {"hold": {name: value}}
        )
        return getattr(migropt, job)(**FAR, **options, **given, **more)

    objective = "total_immigrants" if job == "target" else "criterion"
    slope = (plan(level + nudge).facts[objective] - plan(level - nudge).facts[objective]) / (
        2 * nudge
    )
    prices = plan(level, shadow_prices=True).tables["prices"].query("condition == @name")
    by_method = prices.groupby("method")["shadow_price"].sum()
    assert slope != 0
    assert by_method[["multiplier", "planned again"]].tolist() == pytest.approx(
        [slope] * 2, rel=0.01
    )


def test_shadow_price_of_one_year_in_words():
    def total(level):
        return migropt.target("japan", hold={"old-share": level}, years=10).facts[
            "total_immigrants"
        ]

    row = (
        migropt.target("japan", hold="old-share=31", years=20, shadow_prices=True)
        .tables["prices"]
        .query("year == 2035")
        .iloc[0]
    )
    assert row["shadow_price"] == pytest.approx((total(31.001) - total(30.999)) / 0.002, rel=1e-4)
    assert row["meaning"] == (
        "Raising the target for the share aged 65 or older in 2035 by one percentage point would "
        f"save {-row['shadow_price'] / 1e6:.2f} million immigrants over 2025-2035."
    )


def test_age_mix_equals_brute_force():
    options = {
        "country": "germany",
        "years": 20,
        "planner": "foresight",
        "lookahead": 0,
        "choose_ages": "0-19,20-34",
    }
    case, result = problem(**options), migropt.optimize(**options)
    best = np.full(4, 0.5)
    for step in (0.125, 0.04, 0.012, 0.004):
        grid = np.maximum(best + step * np.array(list(product(range(-4, 5), repeat=4))), 0)
        paths = (
            simulate(case.system, part.T.reshape(2, 2, -1)).path
            for part in np.array_split(grid, 20)
        )
        scores = np.concatenate([case.criterion.scores(path).sum(axis=0) for path in paths])
        best = grid[scores.argmax()]
    chosen = (
        result.table[["mix_0_19_pct", "mix_20_34_pct"]][1:].to_numpy()
        * rates(result)[:, None]
        / 100
    )
    assert chosen.ravel() == pytest.approx(best, abs=0.01)
    assert scores.max() <= result.facts["criterion"] + 1e-9


@pytest.mark.parametrize(("job", "more"), [("optimize", {}), ("target", {"hold": "old-share"})])
def test_chosen_mix_beats_fixed_mixes_and_keeps_its_bounds(job, more):
    def plan(shares):
        return getattr(migropt, job)(
            "italy",
            planner="foresight",
            lookahead=0,
            years=60,
            choose_ages=BANDS,
            band_shares=shares,
            **more,
        )

    def score(result):
        return result.facts.get("criterion", -result.facts["total_immigrants"])

    chosen = plan("10-60,20-70,10-100,0-20")
    mix = chosen.table.filter(like="mix_").dropna()
    assert (mix >= np.array([10, 20, 10, 0]) - 1e-4).all(axis=None)
    assert (mix <= np.array([60, 70, 100, 20]) + 1e-4).all(axis=None)
    for fixed in [
        (60, 30, 10, 0),
        (20, 70, 10, 0),
        (10, 70, 20, 0),
        (45, 45, 10, 0),
        (30, 30, 20, 20),
    ]:
        assert score(plan([(share, share) for share in fixed])) <= score(chosen)


def planned_for(years, job, **more):
    options = {"planner": "foresight", "choose_ages": "0-19,20-49", **more}
    return getattr(migropt, job)("japan", years=years, **options)


def test_the_least_mix_does_not_depend_on_the_length_of_the_run():
    short, long = (
        planned_for(years, "target", hold="population").table[1:7] for years in (60, 100)
    )
    by_band = [
        t.filter(like="mix_").fillna(0).mul(t["immigration_rate_pct"] / 100, axis=0)
        for t in (short, long)
    ]
    assert by_band[0].to_numpy() == pytest.approx(by_band[1].to_numpy(), abs=1e-6)


def test_under_a_criterion_the_rate_is_steady_but_the_mix_comes_with_a_warning():
    short, long = (planned_for(years, "optimize") for years in (60, 100))
    assert rates(short) == pytest.approx(rates(long)[:6], abs=0.01)
    assert any("Quite different mixes" in note for note in short.notes)


def test_absorption_limit():
    result = migropt.optimize("japan", migrant_ages="20-39", max_absorption=10, years=10, horizon=1)
    ages = result.tables["ages"].query("year == 2035 and 20 <= age < 40")
    group = ages[["residents", "new_immigrants", "descendants"]].sum(axis=None)
    assert 100 * result.facts["total_immigrants"] / group == pytest.approx(10)


def test_options_at_their_neutral_values_change_nothing():
    neutral = {
        "immigrant_fertility": 1,
        "immigrant_participation": 1,
        "immigrant_productivity": 1,
        "emigration": 0,
        "immigrant_emigration": 0,
        "retirement_shift": 0,
        "min_rate": 0,
        "draws": 0,
        "choose_ages": "0-100",
    }
    assert rates(migropt.optimize("italy", **neutral)) == pytest.approx(
        rates(migropt.optimize("italy")), abs=1e-9
    )


def test_own_indicator_as_a_column_and_a_target():
    very_old = migropt.Indicator(
        "very_old_pct", lambda p: 100 * p.end("aged 80+") / p.end("population"), "%"
    )
    result = migropt.target("japan", hold="very_old_pct<=13", indicators=[very_old], years=10)
    ages = (
        result.tables["ages"]
        .query("year == 2035")
        .set_index("age")[["residents", "new_immigrants", "descendants"]]
    )
    assert 100 * ages[ages.index >= 80].sum(axis=None) / ages.sum(axis=None) == pytest.approx(13)
    assert result.table["very_old_pct"][1] == pytest.approx(13)


def test_own_term_can_restate_one_of_the_papers():
    absorb = migropt.Term("absorb", lambda p: p.rate, -4, above=0.5, squared=True)
    own = migropt.optimize("japan", w_absorb=0, terms=[absorb], years=30)
    assert rates(own) == pytest.approx(rates(migropt.optimize("japan", years=30)), abs=1e-7)


def test_own_pyomo_constraint():
    def pause(period):
        return period.rate <= 0.2 if period.year == 2045 else None

    found = rates(
        migropt.optimize(
            "japan",
            planner="receding",
            horizon=2,
            years=30,
            constraints=[pause],
            assumptions="generic",
        )
    )
    assert found[1] == pytest.approx(0.2)
    assert found[[0, 2]].min() > 0.6
    with pytest.raises(migropt.SolverError, match="your constraints"):
        migropt.optimize(
            "japan", years=10, horizon=1, constraints=[lambda period: period.rate <= -1]
        )


def test_a_short_period_has_its_share_of_a_limit_per_period():
    """The cap is 10 % of an age band in ten years, and so 1 % in the one year that is left."""
    result = migropt.target("italy", most=True, max_absorption=10, until=2056)
    ages = (
        result.tables["ages"].query("year == 2056").set_index("age").drop(columns=["year", "sex"])
    )
    arrivals = result.table["immigrants_per_year"].iloc[-1] * UN_MIGRANTS.sum(axis=0)
    shares = [
        arrivals[first : first + 20].sum() / ages[ages.index // 20 == first // 20].sum().sum()
        for first in (0, 20, 40, 60)
    ]
    assert max(shares) == pytest.approx(0.01)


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
