"""The groups of people that the model tells apart: who is born to whom, and what differs."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from migropt.data.inputs import Array

# Positions, where groups are told apart. Residents are those whom no plan brings.
NATIVES, FOREIGN_BORN, IMMIGRANTS = range(3)
RESIDENTS, NEWCOMERS = slice(IMMIGRANTS), slice(IMMIGRANTS, None)


@dataclass(frozen=True)
class Group:
    name: str
    children_join: str  # by the mother
    counts_in: tuple[str, ...] = ()  # the measures that count this group, and not everyone
    emigration: float = 0.0  # the fraction who leave each year
    fertility: float = 1.0  # this and the next two are multiples of the place's own rates
    participation: float = 1.0
    productivity: float = 1.0
    moves_to: str = ""  # the group that the fraction `moving` joins each year
    moving: float = 0.0


@dataclass(frozen=True)
class Groups:
    """A state has a row for each. Where nothing tells them apart, it may have one for all."""

    rows: tuple[Group, ...]

    @classmethod
    def usual(
        cls,
        emigration: float = 0.0,
        immigrants: dict[str, Any] | None = None,
        settle_years: float | None = None,
    ) -> "Groups":
        """`immigrants` has the fields in which they differ, for `settle_years` or for life."""
        new = ("new_immigrants", "foreign_born")
        arrivals = Group("new_immigrants", "descendants", new, **immigrants or {})
        rows = [
            Group("native_born", "native_born", ("residents",), emigration),
            Group("foreign_born", "native_born", ("residents", "foreign_born"), emigration),
            arrivals,
            Group("descendants", "descendants", ("descendants",), emigration),
        ]
        if settle_years:
            rows[IMMIGRANTS] = replace(arrivals, moves_to="settled", moving=1 / settle_years)
            rows.append(Group("settled", "descendants", new, emigration))
        return cls(tuple(rows))

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def names(self) -> list[str]:
        return [group.name for group in self.rows]

    def column(self, field: str) -> Array:
        """[group], or a single value if they all share it."""
        values = np.array([getattr(group, field) for group in self.rows], float)
        return values if (values != values[0]).any() else values[:1]

    def counted_in(self, measure: str) -> Array:
        return np.array([measure in group.counts_in for group in self.rows], float)

    @cached_property
    def children(self) -> Array:
        """[mother's group, child's]."""
        return np.eye(len(self))[[self.names.index(group.children_join) for group in self.rows]]

    @cached_property
    def moves(self) -> list[tuple[int, int, float]]:
        """From which group to which, and the fraction a year."""
        return [
            (row, self.names.index(group.moves_to), group.moving)
            for row, group in enumerate(self.rows)
            if group.moving
        ]
