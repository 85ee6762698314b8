"""The solvers, and what each can take. Importing this loads none, so that help can list them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from migropt.errors import InputError

if TYPE_CHECKING:
    from migropt.budget import Budget
    from migropt.control.problem import Problem
    from migropt.solvers.decision import Solver

AUTO, IPOPT, CLOSED_FORM = "auto", "ipopt", "closed form"


@dataclass(frozen=True)
class Method:
    """An entry of `SOLVERS`."""

    path: str  # of its class, as in "package.module:Class"
    summary: str = ""  # for a list of choices. Without one, --solver does not offer it.
    takes: Callable[[Problem], bool] = lambda _: True
    needs: str = ""  # what it takes, in words, unless it takes every problem
    in_batches: bool = False  # whether it decides many runs at once

    def solver(self, budget: Budget, nearest: bool) -> Solver:
        return resolve_name(self.path)(budget, nearest)


SOLVERS = {
    "batch": Method(
        "migropt.solvers.search:Search",
        "quick search",
        lambda problem: problem.one_dimensional,
        "finds one rate at a time: it takes the receding-constant, myopic and constant planners, "
        "without --choose-ages or constraints of your own",
        in_batches=True,
    ),
    IPOPT: Method("migropt.solvers.nonlinear:Nonlinear", "general (Ipopt)"),
    CLOSED_FORM: Method("migropt.solvers.bound:ClosedForm"),
}


def methods(choice: str, problem: Problem) -> list[Method]:
    """The chosen one, or for "auto" the first that takes the problem. Ipopt follows any other."""
    if choice == AUTO:
        choice = next(name for name, method in SOLVERS.items() if method.takes(problem))
    if not SOLVERS[choice].takes(problem):
        raise InputError(f"--solver {choice} {SOLVERS[choice].needs}. Use --solver auto.")
    return [SOLVERS[name] for name in dict.fromkeys([choice, IPOPT])]


def takes_everything(choice: str) -> bool:
    return choice == AUTO or not SOLVERS[choice].needs


def solver_versions() -> dict[str, str]:
    from migropt.solvers.ipopt import backend

    library = backend.library()
    found = {library.__name__: library.__version__}
    if hasattr(library, "IPOPT_VERSION"):
        found["ipopt"] = ".".join(map(str, library.IPOPT_VERSION))
    return found
