"""A problem as a Pyomo model of the user's own."""

from typing import Any

from migropt.control.problem import Problem
from migropt.models.simulation import simulate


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
