"""A problem as a Pyomo model of the user's own, with its variables on a good plan."""

from typing import Any

import numpy as np

from migropt.control.condensed import CondensedProgram
from migropt.control.full import FullProgram, full_model
from migropt.control.problem import Problem
from migropt.control.program import distinct
from migropt.data.inputs import Array
from migropt.models.simulation import simulate
from migropt.models.window import Window
from migropt.solvers.nonlinear import Nonlinear
from migropt.solvers.programs import WindowModel, objective_scale


def first_model(problem: Problem, full: bool) -> Any:
    """Of the first window. It is shared with nothing."""
    window = problem.first_window()
    rates = Nonlinear().start(problem, window)
    if full:
        program = full_model(problem, window, _tells_groups_apart(problem, window))
        _start_on(program, problem, window, rates)
        return program.model
    condensed = WindowModel(problem, window, for_a_user=True)
    condensed.load(problem, window, rates, scoring=True)
    return condensed.model


def _tells_groups_apart(problem: Problem, window: Window) -> bool:
    counted = (problem.measures | {"employment"}) - {"capital", "output", "background"}
    if problem.constraints:  # only a Pyomo model can tell what they read
        program = CondensedProgram(window, every_year=False, for_a_user=False)
        program.add_users_constraints(problem, window)
        counted |= set(program.measures)
    system = problem.system
    return max(system.demography.rows, *(system.weights(name).shape[1] for name in counted)) > 1


def _start_on(program: FullProgram, problem: Problem, window: Window, rates: Array) -> None:
    """Give Ipopt a simulated plan's values, and their usual sizes: shares of the population."""
    model, system = program.model, problem.system
    simulation = simulate(system, rates, periods=window.periods)
    states, path = program.in_cells(simulation.states), simulation.path

    def start(variables: list[Any], values: Array, t: int, share: float = 1) -> None:
        scale = 1 / (share * float(states[t].sum()))
        for variable, value in zip(variables, np.ravel(values).tolist(), strict=True):
            variable.value, model.scaling_factor[variable] = value, scale

    program.set_decisions(window, rates)
    for t in program.years:
        start(program.people(t), states[t], t, share=0.01)
        start(list(model.immigrants[t, :]), path.arrivals[t - 1], t, share=0.01)
        for name in ("capital", "output"):
            start([program.value(name, t)], path.series(name)[t], t)
    for (name, t), count in model.head_count.items():
        start([count], (system.weights(name)[t] * states[t]).sum(), t)
    terms = problem.criterion.terms
    named = dict(zip(distinct(term.name for term in terms), terms, strict=True))
    for (name, p), excess in model.excess.items():
        excess.value = max(named[name].formula(path)[p - 1].item() - named[name].above, 0)
        if not model.weight[name, p].value:  # or it would drift without end
            excess.fix()
            model.excess_floor[name, p].deactivate()
    model.scaling_factor[model.criterion] = objective_scale(problem, window, rates)
