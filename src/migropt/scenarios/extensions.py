"""Users' indicators, terms and constraints, guarded so that a faulty one names itself."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np

from migropt.criteria.criterion import Term
from migropt.errors import InputError, MigroptError
from migropt.models.indicators import Indicator

_ADVICE = (
    "Use only + - * / ** and numbers on what the period gives, since the formula is run on arrays "
    "and on the solver's variables alike. In place of a logarithm use a ratio or a small power, "
    "as in (x ** 0.001 - 1) / 0.001; in place of max, abs or if, a Term with above=."
)
_CONSTRAINT_ADVICE = (
    "Return a relation made with + - * / ** or Pyomo's own functions, such as `p.rate <= 1`, or "
    "None to skip the period."
)


@dataclass(frozen=True, eq=False)
class Guarded:
    """A user's function of a period, whose failures are `InputError`s."""

    function: Callable[[Any], Any]
    label: str
    is_constraint: bool = False

    def __call__(self, period: Any) -> Any:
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
            usable = in_pyomo or isinstance(value, Real | np.ndarray)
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
