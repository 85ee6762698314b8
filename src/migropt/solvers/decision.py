"""What every solver does: decide one window."""

from dataclasses import dataclass, field
from typing import Any, Protocol

from migropt.control.problem import Problem
from migropt.criteria.conditions import Condition
from migropt.data.inputs import Array
from migropt.models.window import Window


@dataclass(frozen=True)
class Price:
    """The gain in a window's criterion per unit by which a binding condition's level rises."""

    condition: Condition
    year: int | None  # of the run. A target is priced by period, a limit for the whole window.
    value: float


@dataclass(frozen=True)
class Decision:
    """A window's rates [period, band, run]. In a batch, the flags have a value per run."""

    rates: Array
    feasible: Any = True  # they meet the conditions
    certain: Any = True  # they are the best that do or, if none do, the nearest
    prices: tuple[Price, ...] = ()
    iterations: int = 0
    # If asked for: by head count, the criterion's gain from one more of it in each year.
    marginal_values: dict[str, Array] = field(default_factory=dict)


class Solver(Protocol):
    """Made of a `Budget` of work, and whether to come nearest to conditions that it cannot meet."""

    @property
    def name(self) -> str:
        """What a result calls it."""

    def decide(self, problem: Problem, window: Window) -> Decision: ...
