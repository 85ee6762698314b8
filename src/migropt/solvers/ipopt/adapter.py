"""Solve any smooth Pyomo model with Ipopt, with exact derivatives.

Pyomo's own cyipopt interface needs a compiled library that its wheels lack, hence this adapter.
It knows nothing of demography.
"""

import threading
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.environ as pyo

from migropt.data.inputs import Array
from migropt.errors import SolverError
from migropt.solvers.ipopt import backend
from migropt.solvers.ipopt.arrays import ModelArrays
from migropt.solvers.ipopt.scaling import ScaledProblem
from migropt.tolerances import UNSCALED

LOCK = threading.RLock()  # Ipopt is not thread-safe

_RESCALINGS = 8


@dataclass(frozen=True)
class Solution:
    objective: float
    iterations: int
    _rows: dict[int, int]
    _duals: Array

    def dual(self, constraint: Any) -> float:
        """The change in the optimal objective per unit by which the constraint's bound rises."""
        return float(self._duals[self._rows[id(constraint)]])


class Ipopt:
    """A Pyomo model prepared for Ipopt: `Ipopt(model).solve()`.

    Preparing is the costly part. Between solves you may change mutable parameters, bounds and
    starting values, fix variables, and deactivate constraints; after adding a component, or freeing
    a variable that was fixed at first, prepare the model again. Variables and the objective follow
    a `scaling_factor` suffix if there is one, and constraints are scaled by their gradients.
    An optimum is checked against the constraints as they were written.
    """

    def __init__(self, model: pyo.ConcreteModel) -> None:
        self._arrays = ModelArrays(model)

    def solve(self, **options: float | str) -> Solution:
        """Solve from the variables' values and store the optimum in them. `options` go to Ipopt.

        Raises `SolverError`, and leaves the variables alone, unless Ipopt reports an optimum.
        """
        return self.solve_within(lambda _: None, options)

    def solve_within(self, spend: backend.Spend, options: dict[str, float | str]) -> Solution:
        model = self._arrays
        model.refuse_unusable()
        within = max(UNSCALED, float(options.get("tol", 0)))
        with LOCK, np.errstate(all="ignore"):  # on a NaN, Ipopt shortens its step
            problem = ScaledProblem(model)
            point, iterations = problem.start, 0
            for _ in range(_RESCALINGS):
                point, multipliers, more = backend.run(problem, point, options, spend)
                iterations += more
                if not problem.rescale_at(point):
                    break
            else:
                raise SolverError("Ipopt found no optimum: its constraints' scales keep changing.")
            if (row := problem.broken_row(point, within)) is not None:
                raise SolverError(
                    f"Ipopt stopped at a point that breaks {model.constraints[row].name}. Start "
                    "nearer to it, or give the variables a scaling_factor."
                )
            weight = problem.row_scale[-1]
            objective = problem.objective(point) / weight
        values = (point * problem.unit).tolist()
        for variable, value, held in zip(model.variables, values, problem.held, strict=True):
            if not held:
                variable.set_value(value, skip_validation=True)
        duals = -multipliers * problem.row_scale[:-1] / weight
        return Solution(objective, iterations, model.rows, duals)
