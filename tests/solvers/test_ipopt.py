"""The adapter between Pyomo and Ipopt."""

import numpy as np
import pyomo.environ as pyo
import pytest
from helpers import rates

import migropt
from migropt.solvers.ipopt import ScaledProblem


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
    problem, rng = ScaledProblem(migropt.Ipopt(build())), np.random.default_rng(0)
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
