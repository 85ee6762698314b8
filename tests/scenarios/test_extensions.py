"""Indicators, terms and constraints of the user's own."""

import sys
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pyomo.environ as pyo
import pytest
from helpers import rates

import migropt
from migropt.scenarios.tracing import constraint_identity, formula_identity


def test_a_changed_variable_changes_the_plan():
    aim = SimpleNamespace(rate=0.3, ages="aged 80+")
    term = migropt.Term("near", lambda p: (p.rate - aim.rate) ** 2, -1000)
    count = migropt.Indicator("count", lambda p: p.end(aim.ages), "people")

    def plans():
        held = migropt.target("japan", years=10, hold="count>=120%", indicators=[count])
        return rates(migropt.optimize("japan", years=10, terms=[term]))[0], held.table["count"]

    assert plans()[0] == pytest.approx(0.3, abs=0.01)
    aim.rate, aim.ages = 0.9, "aged 20-39"
    rate, counts = plans()
    assert rate == pytest.approx(0.9, abs=0.01)
    assert counts[1] == pytest.approx(1.2 * counts[0])


class Near:
    def __init__(self, aim):
        self.aim = aim

    def __call__(self, p):
        return (p.rate - self.aim) ** 2


def from_dict(aim):
    held = {"aim": aim}
    return lambda p: (p.rate - held["aim"]) ** 2


WAYS = [
    lambda aim: lambda p, aim=aim: (p.rate - aim) ** 2,
    lambda aim: partial(lambda aim, p: (p.rate - aim) ** 2, aim),
    from_dict,
    Near,
    lambda aim: Near(np.array([aim])[0]).__call__,
]


@pytest.mark.parametrize("make", WAYS)
def test_a_sweep_resumes_only_with_the_same_formula(make):
    def sweep(formula):
        terms = [migropt.Term("near", formula, -10)]
        return migropt.sweep("japan", years=10, vary="w-old=1,2", terms=terms, out="saved")

    sweep(make(0.3))
    assert "Resumed" in sweep(Near(0.3)).notes[0]
    with pytest.raises(migropt.InputError, match="the Python extensions changed"):
        sweep(make(0.3000001))


def test_identity_sees_thresholds_years_and_pyomo_functions():
    assert len({formula_identity(lambda p, x=x: np.where(p.rate > x, 1, 0)) for x in (1, 2)}) == 2
    constraints = [
        lambda p, year=year, x=x: pyo.exp(p.rate) <= x if p.year == year else None
        for year, x in [(2045, 2), (2055, 2), (2045, 3), (2045, 2)]
    ]
    identities = list(map(constraint_identity, constraints))
    assert len(set(identities) - {None}) == 3


def test_a_formula_that_cannot_be_traced_is_never_resumed():
    own = [migropt.Indicator("own", lambda p: np.asarray(p.rate, float))]
    sweep = partial(migropt.sweep, "japan", years=10, vary="w-old=1,2", indicators=own, out="saved")
    sweep()
    with pytest.raises(migropt.InputError, match="cannot be told"):
        sweep()


def test_a_worker_that_imports_an_older_formula_is_noticed(monkeypatch):
    Path("own_formulas.py").write_text("AIM = 0.3\ndef near(p):\n    return (p.rate - AIM) ** 2\n")
    monkeypatch.syspath_prepend(".")
    import own_formulas

    own_formulas.AIM = 0.9
    terms = [migropt.Term("near", own_formulas.near, -10)]
    with pytest.raises(migropt.SolverError, match="Pass jobs=1"):
        migropt.sweep("japan", years=10, vary="w-old=1,2", terms=terms, jobs=2)
    del sys.modules["own_formulas"]


def test_an_indicator_of_ones_own_may_have_a_newer_columns_name():
    for name in ("median_age", "old_age_dependency_pct"):
        own = migropt.Indicator(name, lambda p: p.end("old") * 0 + 7)
        assert set(migropt.project("japan", years=10, indicators=[own]).table[name]) == {7}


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
