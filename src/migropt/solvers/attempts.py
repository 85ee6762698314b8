"""Ipopt's settings, in the order in which they are tried on a window.

One that crawls is stopped early, since the next often takes a few steps. Each has a question in
tests/solvers/test_attempts.py that it is the first to solve.
"""

from typing import NamedTuple

from migropt.control.problem import Problem

Options = dict[str, float | str]

_QUICK: Options = {"min_refinement_steps": 0, "mumps_scaling": 0}  # the adapter has scaled it


class Attempt(NamedTuple):
    reason: str
    options: Options
    suits: str = "any"  # or "one rate", or "one band"


def _start_within(distance: float) -> Options:
    """How far Ipopt may move the start away from its bounds."""
    pushes = ("bound_push", "bound_frac", "slack_bound_push", "slack_bound_frac")
    return dict.fromkeys(pushes, distance)


ATTEMPTS = (
    Attempt(
        "The search's rate is all but optimal, so keep close to it. The optimum is checked, so a "
        "step need not be.",
        {"mu_init": 1e-10, "tol": 1e-9, "bound_mult_init_val": 1e-3, "max_iter": 25}
        | {"fast_step_computation": "yes", **_start_within(1e-9), **_QUICK},
        "one rate",
    ),
    Attempt(
        "Free rates start near their optimum, and an adaptive barrier gets there in few steps.",
        {"mu_strategy": "adaptive", "max_iter": 70, **_start_within(1e-4), **_QUICK},
        "one band",
    ),
    Attempt(
        "Age bands start far from their optimum, and need more room.",
        {"mu_strategy": "adaptive", "max_iter": 70, **_QUICK},
    ),
    Attempt(
        "Where the conditions leave little room, a start that is pushed inwards leaves them.",
        {"mu_init": 1e-8, "max_iter": 70, **_start_within(1e-9)},
    ),
    Attempt("Slow and steady: Ipopt's own way, with all its iterations.", {"mu_init": 1e-2}),
)


def attempts(problem: Problem | None = None) -> list[Options]:
    """Those that suit a problem, whose start is good. Without one, those that suit any start."""
    suited = {"any"}
    if problem and len(problem.shares) == 1:
        suited |= {"one band", "one rate"} if problem.one_dimensional else {"one band"}
    return [attempt.options for attempt in ATTEMPTS if attempt.suits in suited]
