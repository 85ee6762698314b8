"""The least immigration that any plan could do with."""

import numpy as np

from migropt.control.problem import Problem
from migropt.solvers import bound


def fewest_immigrants(problem: Problem) -> float | None:
    """With which any plan meets the conditions in the run. None if that cannot be told."""
    fewest = bound.fewest_immigrants(problem, problem.system.window(problem.periods))
    return None if fewest == np.inf else fewest
