"""Shadow prices, and what one more immigrant is worth by age."""

import re

import numpy as np
import pytest
from baseline import Baseline
from helpers import find, line, rates

import migropt


def test_no_age_is_worth_most_where_none_is_worth_anything():
    result = migropt.target("nigeria", years=30, shadow_prices=True)
    assert not result.tables["worth_by_age"]["worth"].any()
    assert "worth most" not in result.answer


def test_a_flat_top_is_given_as_a_range():
    """A decade on, anyone who came aged 6 to 55 is of working age, and few of the young die."""
    result = migropt.target("japan", hold="working-age", years=10, shadow_prices=True)
    first, last = map(int, re.search(r"most at ages (\d+) to (\d+)", result.answer).groups())
    assert first == 6
    assert 10 < last < 40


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
