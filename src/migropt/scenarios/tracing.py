"""What a user's function of a period computes, written out by running it on symbols.

Its code does not say that: it may read globals, defaults, attributes or anything else.
"""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

_LENGTHS = range(1, 51)  # of a period
_YEARS = range(1750, 2701)  # in which a period can end


class _Symbol(NDArrayOperatorsMixin):
    """Stands for an array, and records what is done with it."""

    def __init__(self, *steps: Any) -> None:
        self.digest = _digest(_spelled(steps))

    def __array_ufunc__(self, function: Any, method: str, *inputs: Any, **named: Any) -> "_Symbol":
        return _Symbol(function.__name__, method, inputs, named)

    def __array_function__(self, function: Any, _: Any, inputs: Any, named: Any) -> "_Symbol":
        return _Symbol(function.__name__, inputs, named)

    def __getattr__(self, name: str) -> "_Symbol":
        if name.startswith("_"):
            raise AttributeError(name)
        return _Symbol(self, name)

    def __call__(self, *inputs: Any, **named: Any) -> "_Symbol":
        return _Symbol(self, inputs, named)

    def __bool__(self) -> bool:
        raise TypeError("its value decides what is computed")


def _spelled(value: Any) -> str:
    if isinstance(value, _Symbol):
        return value.digest
    if isinstance(value, dict):
        return _spelled(list(value.items()))
    if isinstance(value, list | tuple):
        return f"({','.join(map(_spelled, value))})"
    if isinstance(value, np.ndarray | np.generic):
        return _spelled(value.tolist())
    if hasattr(value, "is_expression_type"):
        return value.to_string(compute_values=True)
    return repr(float(value)) if isinstance(value, int | float) else repr(value)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:24]


@dataclass(frozen=True)
class _SymbolicPeriod:
    symbol: Callable[..., Any]
    years: int
    year: int | None = None
    number: int = 1

    def __getattr__(self, name: str) -> Any:
        if name in ("rate", "previous_rate", "earlier_immigrants"):
            return self.symbol(name)
        if name in ("end", "begin", "base", "during", "immigrants", "band_rate"):
            return lambda *inputs, **named: self.symbol(name, *inputs, *named.items())
        raise AttributeError(name)


def formula_identity(formula: Callable[[Any], Any]) -> str | None:
    """The same only for formulas that compute the same; None if that cannot be told."""
    return _identity(formula, [_SymbolicPeriod(_Symbol, years) for years in _LENGTHS])


def constraint_identity(constraint: Callable[[Any], Any]) -> str | None:
    """Likewise, on Pyomo's variables, since a constraint may use Pyomo's functions."""
    import pyomo.environ as pyo

    model = pyo.ConcreteModel()
    model.x = pyo.Var(pyo.Any, dense=False)

    def symbol(*steps: Any) -> Any:
        return model.x[_spelled(steps)]

    periods = [_SymbolicPeriod(symbol, 10, year) for year in _YEARS]
    periods += [_SymbolicPeriod(symbol, n, 2025 + n * k, k) for n in _LENGTHS for k in range(1, 31)]
    return _identity(constraint, periods)


def _identity(function: Callable[[Any], Any], periods: list[_SymbolicPeriod]) -> str | None:
    traces = []
    for period in periods:
        try:
            traces.append(_spelled(function(period)))
        except LookupError:  # such as a table of the run's own years
            traces.append("nothing")
        except Exception:
            return None
    return _digest(";".join(traces)) if set(traces) != {"nothing"} else None
