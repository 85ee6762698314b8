"""Users' indicators, terms and constraints, guarded so that a faulty one names itself."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from migropt.criteria.criterion import Term
from migropt.errors import InputError, MigroptError, WorkerError
from migropt.models.indicators import Indicator
from migropt.models.linear import Linear
from migropt.scenarios.tracing import constraint_identity, formula_identity

_ADVICE = (
    "Use only + - * / ** and numbers on what the period gives, since the formula is run on arrays "
    "and on the solver's variables alike. In place of a logarithm use a ratio or a small power, "
    "as in (x ** 0.001 - 1) / 0.001; in place of max, abs or if, a Term with above=."
)
_CONSTRAINT_ADVICE = (
    "Return a relation made with + - * / ** or Pyomo's own functions, such as `p.rate <= 1`, or "
    "None to skip the period."
)


@dataclass(eq=False)
class Guarded:
    """A user's function of a period, whose failures are `InputError`s.

    Each request has its own, so a program that was built for one is never used for another, whose
    function may by then compute something else.
    """

    function: Callable[[Any], Any]
    label: str
    is_constraint: bool = False
    sent_as: str | None = None  # in a worker: its identity in the process that sent it

    @cached_property
    def identity(self) -> str | None:
        return (constraint_identity if self.is_constraint else formula_identity)(self.function)

    def __reduce__(self) -> tuple[Any, ...]:
        return Guarded, (self.function, self.label, self.is_constraint, self.identity)

    def __call__(self, period: Any) -> Any:
        if self.sent_as is not None and self.sent_as != self.identity:
            raise WorkerError(
                f"{self.label} computes something else in a worker, which imports its module "
                "afresh and so misses what you changed there. Pass jobs=1."
            )
        advice = _CONSTRAINT_ADVICE if self.is_constraint else _ADVICE
        try:
            value = self.function(period)
        except MigroptError:
            raise
        except Exception as error:
            cause = str(error).strip().split("\n")[0].split(". ")[0]
            raise InputError(
                f"{self.label} cannot be computed ({type(error).__name__}: {cause}). {advice}"
            ) from error
        in_pyomo = hasattr(value, "is_expression_type")
        if self.is_constraint:
            usable = value is None or (in_pyomo and value.is_logical_type())
        else:
            usable = in_pyomo or isinstance(value, Real | np.ndarray | Linear)
        if not usable:
            raise InputError(f"{self.label} returned {value}. {advice}")
        return value


def read_extension(name: str, given: Any) -> tuple[Any, ...]:
    """The items of `indicators`, `terms` or `constraints`."""
    items = tuple(given) if isinstance(given, list | tuple) else (given,)
    if name == "constraints":
        if not all(map(callable, items)):
            raise InputError("`constraints` takes a list of functions, from Python.")
        return tuple(Guarded(item, "A constraint", is_constraint=True) for item in items)
    kind = Indicator if name == "indicators" else Term
    if not all(isinstance(item, kind) for item in items):
        raise InputError(f"`{name}` takes a list of migropt.{kind.__name__} objects, from Python.")
    return tuple(
        replace(item, formula=Guarded(item.formula, f"{kind.__name__} '{item.name}'"))
        for item in items
    )


def fingerprint(
    indicators: Iterable[Any], terms: Iterable[Any], constraints: Iterable[Any]
) -> list[list[Any]]:
    """What a request's extensions compute. Each entry ends in None if that cannot be told."""
    return [
        *([i.name, i.unit, i.formula.identity] for i in indicators),
        *([t.name, t.weight, t.above, t.squared, t.formula.identity] for t in terms),
        *(["constraint", constraint.identity] for constraint in constraints),
    ]
