"""What stands beside a plan: the least that any plan could do with, and the model itself."""

from dataclasses import replace
from typing import Any

import numpy as np

from migropt.control.problem import Problem
from migropt.data.inputs import Array
from migropt.models.condensed import Condensed
from migropt.models.simulation import simulate
from migropt.planning.plans import Plan
from migropt.solvers import bound
from migropt.solvers.ipopt import backend


def fewest_immigrants(problem: Problem) -> float | None:
    """With which any plan meets the conditions in the run. None if that cannot be told."""
    fewest = bound.fewest_immigrants(problem, problem.system.window(problem.periods))
    return None if fewest == np.inf else fewest


def first_model(problem: Problem, full: bool) -> Any:
    """The first window's Pyomo model, shared with nothing, with its variables on a good plan."""
    from migropt.control.full import FullProgram
    from migropt.control.goals import Goals
    from migropt.solvers.nonlinear import Nonlinear
    from migropt.solvers.programs import WindowModel

    window, system = problem.first_window(), problem.system
    rates = Nonlinear().start(problem, window)
    condensed = WindowModel(problem, window, for_a_user=True)
    path = condensed.load(problem, window, rates, scoring=True)
    if not full:
        return condensed.model
    counted = {*condensed.program.measures, "employment"}  # the full model always has an economy
    groups = max(system.weights(name).shape[1] for name in counted)
    by_group = max(groups, system.demography.rows) > 1
    first_plan = simulate(system, rates, periods=window.periods)
    program = FullProgram(system, window, first_plan, by_group)
    program.set_decisions(window, rates)
    Goals(program, problem, window, elastic=False).load(
        problem, path, problem.criterion.weights(window.periods)[:, 0]
    )
    for rate in program.totals.values():
        rate.setub(system.control.ceiling)
    scale = condensed.model.scaling_factor[condensed.model.criterion]
    program.model.scaling_factor[program.model.criterion] = scale
    return program.model


def worth_by_age(plan: Plan) -> Array:
    """[sex, age]: the first window's gain from one more immigrant in its first year.

    These are the costates. A person adds to each head count in each later year, by the
    population's own step, and each of those has its marginal value.
    """
    from migropt.solvers.nonlinear import Nonlinear

    problem, window, system = plan.steps[0].problem, plan.steps[0].window, plan.problem.system
    values = Nonlinear(marginal=True).decide(problem, window).marginal_values
    shape, demography = system.population.shape, system.demography
    each = np.eye(system.population.size + 1)[:, 1:].reshape(-1, *shape)  # nobody, then each person
    arriving = replace(demography, patterns=each).arrived(0, len(demography.groups))
    later = replace(demography.steps(1, window.periods.years), patterns=each[:0])
    course = Condensed(arriving, later, system.measures, elapsed=1)
    worth = sum((v[1:] @ course.effects(name) for name, v in values.items()), np.zeros(len(each)))
    return (worth[1:] - worth[0]).reshape(shape)


def solver_versions() -> dict[str, str]:
    library = backend.library()
    found = {library.__name__: library.__version__}
    if hasattr(library, "IPOPT_VERSION"):
        found["ipopt"] = ".".join(map(str, library.IPOPT_VERSION))
    return found
