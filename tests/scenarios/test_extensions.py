"""A formula is known by what it computes, so nothing stale is returned."""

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
