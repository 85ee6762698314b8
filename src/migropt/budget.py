"""A budget of work, for searches that could otherwise take minutes.

Work is counted and not timed, so that the same question has the same answer on any machine. A unit
is about a millisecond.
"""

import math
from dataclasses import dataclass

from migropt.activity import still_working


class Spent(Exception):
    """The budget has run out."""


@dataclass
class Budget:
    left: float = math.inf
    part_of: "Budget | None" = None

    def spend(self, units: float) -> None:
        """Before doing the work."""
        still_working()
        if self.part_of:
            self.part_of.spend(units)
        if self.left <= 0:
            raise Spent
        self.left -= units
