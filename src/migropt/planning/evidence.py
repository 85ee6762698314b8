"""What stands beside a plan: the least that any plan could do with, and the model itself."""

from typing import Any

import numpy as np

from migropt.control.problem import Problem
from migropt.models.simulation import simulate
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
    groups = max(system.measures.weights(name).shape[1] for name in condensed.program.measures)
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


def solver_versions() -> dict[str, str]:
    library = backend.library()
    found = {library.__name__: library.__version__}
    if hasattr(library, "IPOPT_VERSION"):
        found["ipopt"] = ".".join(map(str, library.IPOPT_VERSION))
    return found
