"""Numbers that formulas work on, which in a batch have a value for each run."""

from dataclasses import replace
from typing import Any, TypeVar

Quantity = Any  # a number, a NumPy array or a Pyomo expression

Fields = TypeVar("Fields")


def of_runs(quantity: Quantity, runs: Any) -> Quantity:
    """The values of some of a batch's runs. A single number holds for all of them."""
    return quantity[runs] if getattr(quantity, "ndim", 0) else quantity


def with_runs(item: Fields, runs: Any, **changes: Any) -> Fields:
    """A dataclass of quantities, for some of a batch's runs."""
    return replace(item, **{k: of_runs(v, runs) for k, v in vars(item).items()} | changes)  # type: ignore[type-var]
