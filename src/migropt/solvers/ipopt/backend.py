"""The library that runs Ipopt's algorithm: cyipopt where it is installed, and else its port POUNCE.

Neither may be left to deal with an exception: cyipopt goes on with unfilled arrays after one, and
can crash. So callbacks never raise, and Ctrl-C waits for the end of the iteration.
"""

import logging
import os
import signal
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from numbers import Integral, Real
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from migropt.data.inputs import Array
from migropt.errors import InputError, SolverError
from migropt.tolerances import IPOPT

Spend = Callable[[float], None]  # it is told the cost of each iteration, and may raise

LIBRARIES = {"cyipopt": "ipopt", "pounce": "pounce"}  # with the name that a result gives each

_OPTIONS = {
    "print_level": 0,
    "sb": "yes",
    "option_file_name": "",  # ignore any ipopt.opt in the working folder
    "tol": IPOPT,
    "max_iter": 500,
    "acceptable_iter": 0,  # "solved to acceptable level" is not optimal
    "bound_relax_factor": 0.0,  # stepping past a bound would break fractional powers
    "nlp_scaling_method": "none",  # the adapter scales
    "mumps_pivot_order": 6,  # the ordering that allows for dense rows
    "mumps_permuting_scaling": 0,
    "mumps_mem_percent": 100,
}
# Ipopt tells 60 from 60.0. Options with these endings take real numbers.
_REAL = ("tol", "_time", "_factor", "_push", "_frac", "_init", "_val", "_target", "_inf")


class Optimum(NamedTuple):
    point: Array
    multipliers: Array
    iterations: int


def library() -> ModuleType:
    return _imported(os.environ.get("MIGROPT_IPOPT", ""))


def solver_name() -> str:
    return LIBRARIES[library().__name__]


@cache
def _imported(wanted: str) -> ModuleType:
    if wanted and wanted not in LIBRARIES:
        raise InputError(f"MIGROPT_IPOPT is '{wanted}'. Set it to cyipopt or pounce, or unset it.")
    for name in [wanted] if wanted else LIBRARIES:
        try:
            return import_module(name)
        except ImportError:
            continue
    raise SolverError(
        f"{wanted or 'Neither cyipopt nor pounce'} could {'not ' if wanted else ''}be imported. "
        "Run: pip install pounce-solver"
    )


def run(problem: Any, start: Array, options: Mapping[str, Any], spend: Spend) -> Optimum:
    """Minimise a problem with cyipopt's callbacks. Raises `SolverError` without an optimum."""
    bounds = problem.bounds()
    callbacks = _Callbacks(problem, len(start), len(bounds[-1]), spend)
    with _quiet(), _holding_interrupts() as callbacks.interrupts:
        solver = library().Problem(len(start), len(bounds[-1]), callbacks, *bounds)
        for name, value in (_OPTIONS | dict(options)).items():
            _set_option(solver, name, value)
        try:
            point, info = solver.solve(start)
        except (RuntimeError, ValueError) as error:  # POUNCE reads its options only now
            raise InputError(f"The solver refuses an option: {error}") from None
    if callbacks.error:
        raise callbacks.error
    if info["status"] != 0:
        message = info["status_msg"]
        raise SolverError(
            f"Ipopt found no optimum: {message.decode() if isinstance(message, bytes) else message}"
        )
    return Optimum(point, np.asarray(info["mult_g"]), callbacks.iterations)


def _set_option(solver: Any, name: str, value: Any) -> None:
    if solver_name() == "pounce" and name.startswith(("mumps_", "fast_step")):
        return  # it has a linear solver of its own
    for spelling in _spellings(name, value):
        try:
            return solver.add_option(name, spelling)
        except TypeError:
            continue
    raise InputError(f"Ipopt has no option {name} that takes {value!r}. See its list of options.")


def _spellings(name: str, value: Any) -> list[Any]:
    if isinstance(value, bool | np.bool_):
        return ["yes" if value else "no"]
    if not isinstance(value, Real):
        return [value]
    number = float(value)
    if name.endswith(_REAL) or not number.is_integer():
        return [number]
    return (
        [int(number), number]
        if isinstance(value, Integral) or "iter" in name
        else [number, int(number)]
    )


@contextmanager
def _quiet() -> Iterator[None]:
    """cyipopt logs every callback at the level INFO."""
    logger = logging.getLogger("cyipopt")
    level = logger.level
    logger.setLevel(logging.WARNING)
    try:
        yield
    finally:
        logger.setLevel(level)


@contextmanager
def _holding_interrupts() -> Iterator[list[Any]]:
    """Collect Ctrl-C, and pass it on afterwards. Only the main thread ever hears it."""
    heard: list[Any] = []
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield heard
        return
    signal.signal(signal.SIGINT, lambda _, frame: heard.append(frame))
    try:
        yield heard
    finally:
        signal.signal(signal.SIGINT, handler)
        if heard:
            handler(signal.SIGINT, heard[0])


class _Callbacks:
    """A problem's callbacks, which keep an exception and stop the solver in place of raising."""

    def __init__(self, problem: Any, variables: int, rows: int, spend: Spend) -> None:
        self.error: BaseException | None = None
        self.interrupts: list[Any] = []
        self.iterations = 0
        jacobian, hessian = problem.jacobianstructure(), problem.hessianstructure()
        self.jacobianstructure, self.hessianstructure = lambda: jacobian, lambda: hessian
        self._cost, self._spend = 2 + len(jacobian[0]) / 1000, self._guarded(spend, None)
        self.objective = self._guarded(problem.objective, 0.0)
        self.gradient = self._guarded(problem.gradient, np.zeros(variables))
        self.constraints = self._guarded(problem.constraints, np.zeros(rows))
        self.jacobian = self._guarded(problem.jacobian, np.zeros(len(jacobian[0])))
        self.hessian = self._guarded(problem.hessian, np.zeros(len(hessian[0])))

    def _guarded(self, callback: Callable[..., Any], stand_in: Any) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            try:
                return callback(*arguments)
            except BaseException as error:
                self.error = self.error or error
                return stand_in

        return call

    def intermediate(self, *arguments: Any, **named: Any) -> bool:
        self.iterations = named["iter_count"] if named else arguments[1]
        self._spend(self._cost)
        return not (self.error or self.interrupts)
