"""The adapter between Pyomo and Ipopt."""

import logging
import math
import os
import subprocess
import sys

import numpy as np
import pyomo.environ as pyo
import pytest
from helpers import rates
from pyomo import gdp, mpec

import migropt
from migropt.solvers.ipopt import backend, derivatives
from migropt.solvers.ipopt.arrays import ModelArrays
from migropt.solvers.ipopt.scaling import ScaledProblem

pytestmark = pytest.mark.usefixtures("library")


def hs71():
    m = pyo.ConcreteModel()
    m.x = x = pyo.Var(range(4), bounds=(1, 5), initialize=dict(enumerate([1, 5, 5, 1])))
    m.least = pyo.Param(initialize=25, mutable=True)
    m.product = pyo.Constraint(expr=x[0] * x[1] * x[2] * x[3] >= m.least)
    m.squares = pyo.Constraint(expr=sum(x[i] ** 2 for i in x) == 40)
    m.cost = pyo.Objective(expr=x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2])
    return m


def test_hock_schittkowski_71():
    m = hs71()
    assert migropt.Ipopt(m).solve().objective == pytest.approx(17.0140173, abs=1e-6)
    assert [v.value for v in m.x.values()] == pytest.approx(
        [1, 4.7429994, 3.8211503, 1.3794082], abs=1e-6
    )


@pytest.mark.parametrize("maximise", [False, True])
def test_dual_is_the_slope_of_the_optimum(maximise):
    m = hs71()
    if maximise:
        m.cost.expr, m.cost.sense = -m.cost.expr, pyo.maximize
    solver = migropt.Ipopt(m)
    first = solver.solve()
    m.least = 25.001
    assert first.dual(m.product) == pytest.approx(
        (solver.solve().objective - first.objective) / 0.001, rel=1e-3
    )


def with_functions():
    m = hs71()
    x, shared = m.x, m.x[0] / m.x[1]
    m.more = pyo.Constraint(
        expr=pyo.exp(shared) * pyo.log(x[2] + shared)
        - pyo.sqrt(x[3]) ** x[0]
        + pyo.sin(shared * shared)
        <= 9
    )
    return m


@pytest.mark.parametrize(
    "build",
    [
        with_functions,
        lambda: migropt.pyomo_model(
            "italy",
            years=20,
            period=5,
            lookahead=0,
            choose_ages="0-19,20-49",
            hold="labour-force-growth",
            w_old=2,
        ),
    ],
)
def test_derivatives_equal_finite_differences(build):
    problem, rng = ScaledProblem(ModelArrays(build())), np.random.default_rng(0)
    point = problem.start * rng.uniform(1, 1.1, len(problem.start)) + 0.01
    direction, multipliers = (
        rng.normal(size=len(point)),
        rng.normal(size=len(problem.constraints(point))),
    )

    def slope(function):
        return (function(point + 1e-6 * direction) - function(point - 1e-6 * direction)) / 2e-6

    def jacobian(at):
        matrix = np.zeros((len(multipliers), len(at)))
        matrix[problem.jacobianstructure()] = problem.jacobian(at)
        return matrix

    lower = np.zeros((len(point), len(point)))
    lower[problem.hessianstructure()] = problem.hessian(point, multipliers, 0.7)
    curvature = slope(lambda at: 0.7 * problem.gradient(at) + multipliers @ jacobian(at))
    assert problem.gradient(point) @ direction == pytest.approx(slope(problem.objective), rel=1e-6)
    assert jacobian(point) @ direction == pytest.approx(
        slope(problem.constraints), rel=1e-6, abs=1e-7
    )
    assert (lower + np.tril(lower, -1).T) @ direction == pytest.approx(
        curvature, rel=1e-5, abs=1e-6
    )


def test_no_answer_without_convergence():
    m = hs71()
    with pytest.raises(migropt.SolverError):
        migropt.Ipopt(m).solve(max_iter=1)
    assert [v.value for v in m.x.values()] == [1, 5, 5, 1]


def test_what_is_not_smooth_is_refused():
    m = hs71()
    m.kink = pyo.Constraint(expr=abs(m.x[0] - 2) <= 1)
    with pytest.raises(migropt.InputError, match="slack variable"):
        migropt.Ipopt(m)


def test_users_solve_the_model_with_a_constraint_of_their_own():
    options = {"years": 40, "lookahead": 0}
    model = migropt.pyomo_model("japan", **options)
    migropt.Ipopt(model).solve()
    assert [v.value for v in model.rate.values()] == pytest.approx(
        rates(migropt.optimize("japan", planner="foresight", **options)), abs=1e-6
    )
    model.own = pyo.Constraint(expr=model.rate[1] + model.rate[2] <= 1)
    migropt.Ipopt(model).solve()
    assert model.rate[1].value + model.rate[2].value == pytest.approx(1)


def one_variable(start, bounds=(None, None)):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(initialize=start, bounds=bounds)
    m.most = pyo.Objective(expr=m.x, sense=pyo.maximize)
    return m


@pytest.mark.parametrize(
    ("relation", "start", "best"),
    [
        (lambda x: pyo.exp(x) <= 2, 30, np.log(2)),
        (lambda x: pyo.exp(x) <= 2, 100, np.log(2)),
        (lambda x: pyo.exp(x) == 2, 40, np.log(2)),
        (lambda x: x**8 <= 256, 1000, 2),
        (lambda x: 1e9 * x <= 1, 0, 1e-9),
        (lambda x: pyo.tanh(x) <= 0.5, 0, np.arctanh(0.5)),
    ],
)
def test_an_optimum_keeps_the_constraints_as_written(relation, start, best):
    m = one_variable(start)
    m.limit = pyo.Constraint(expr=relation(m.x))
    migropt.Ipopt(m).solve()
    assert m.x.value == pytest.approx(best, abs=1e-8)
    assert m.limit.slack() > -1e-6


@pytest.mark.parametrize("name", derivatives._FUNCTIONS)
def test_each_function_has_its_two_derivatives(name):
    at = 1.5 if name == "acosh" else 0.5
    m = one_variable(at)
    m.most.set_value(getattr(pyo, name)(m.x))
    m.most.sense = pyo.minimize
    problem, step = ScaledProblem(ModelArrays(m)), 1e-4
    below, here, above = (getattr(math, name)(at + h) for h in (-step, 0, step))
    point = np.array([at])
    assert problem.gradient(point) == pytest.approx([(above - below) / (2 * step)], rel=1e-6)
    assert problem.hessian(point, np.zeros(0), 1) == pytest.approx(
        [(above - 2 * here + below) / step**2], rel=1e-5
    )


@pytest.mark.parametrize("kind", ["SOSConstraint", "Disjunct", "Complementarity", "BooleanVar"])
def test_components_that_ipopt_would_ignore_are_refused(kind):
    m = hs71()
    if kind == "SOSConstraint":
        m.other = pyo.SOSConstraint(var=m.x, sos=1)
    elif kind == "Disjunct":
        m.other = gdp.Disjunction(expr=[[m.x[0] >= 2], [m.x[1] <= 2]])
    elif kind == "Complementarity":
        m.other = mpec.Complementarity(expr=mpec.complements(m.x[0] >= 2, m.x[1] >= 2))
    else:
        m.other = pyo.BooleanVar()
    with pytest.raises(migropt.InputError, match="cannot take 'other"):
        migropt.Ipopt(m)


@pytest.mark.parametrize("body", [pyo.log, pyo.sqrt, abs])
def test_a_deactivated_constraint_has_no_effect(body):
    m = one_variable(-3, (None, -1))
    m.unused = pyo.Var(domain=pyo.Binary)
    m.off = pyo.Constraint(expr=body(m.x) + m.unused <= 0)
    m.off.deactivate()
    assert migropt.Ipopt(m).solve().objective == pytest.approx(-1)
    assert m.unused.value is None


def test_options_as_python_spells_them(capfd):
    options = {"max_cpu_time": 60, "max_iter": 100.0, "mu_init": np.float32(1), "sb": True}
    assert migropt.Ipopt(hs71()).solve(**options).objective == pytest.approx(17.0140173)
    assert capfd.readouterr().out == ""
    with pytest.raises(migropt.InputError, match="max_itre"):
        migropt.Ipopt(hs71()).solve(max_itre=5)


def test_a_plan_logs_nothing(caplog):
    with caplog.at_level(logging.INFO):
        migropt.optimize("japan", years=10, horizon=7)
    assert caplog.messages == []


@pytest.mark.parametrize("callback", ["objective", "jacobian", "hessian"])
def test_an_exception_in_a_callback_comes_out(callback, monkeypatch):
    def fail(*_):
        raise MemoryError

    monkeypatch.setattr(ScaledProblem, callback, fail)
    with pytest.raises(MemoryError):
        migropt.Ipopt(hs71()).solve()


INTERRUPTED = """
import os, random, signal, threading, time
import migropt

signal.signal(signal.SIGINT, signal.default_int_handler)
plan = lambda: migropt.optimize("japan", planner="receding", horizon=3, years=30)
before, heard = plan().table, 0
random.seed(0)
for _ in range(100):
    timer = threading.Timer(random.uniform(0.002, 0.08), os.kill, (os.getpid(), signal.SIGINT))
    try:
        timer.start()
        while timer.is_alive():
            plan()
        time.sleep(0.5)
    except KeyboardInterrupt:
        heard += 1
    timer.join()
print(heard, plan().table.equals(before))
"""


@pytest.mark.skipif(os.name != "posix", reason="sends itself a signal")
def test_a_hundred_interrupts_all_raise():
    said = subprocess.run([sys.executable, "-c", INTERRUPTED], capture_output=True, text=True)
    assert said.stdout == "100 True\n", said.stderr


def test_a_result_names_its_solver(library):
    result = migropt.optimize("japan", years=10)
    assert result.facts["solver"]["name"] == backend.LIBRARIES[library]
    assert library in result.versions


def test_without_cyipopt_its_port_is_used(monkeypatch):
    monkeypatch.delenv("MIGROPT_IPOPT")
    code = (
        "import sys; sys.modules['cyipopt'] = None; import migropt;"
        "print(migropt.target('japan', hold='population', years=10).facts['solver']['name'])"
    )
    said = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert said.stdout == "pounce\n", said.stderr
