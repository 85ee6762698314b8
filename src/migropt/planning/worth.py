"""What one more immigrant of each sex and age is worth to a plan."""

from dataclasses import replace

import numpy as np

from migropt.data.inputs import Array
from migropt.models.condensed import Condensed
from migropt.planning.plans import Plan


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
