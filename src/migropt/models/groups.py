"""The groups of people that the model tells apart: who is born to whom, and what differs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from migropt.data.inputs import Array

RESIDENTS, IMMIGRANTS, DESCENDANTS = range(3)  # positions, where groups are told apart


@dataclass(frozen=True)
class Group:
    name: str
    children_join: str  # by the mother
    counts_in: tuple[str, ...] = ()  # the measures that count this group, and not everyone
    emigration: float = 0.0  # the fraction who leave each year
    fertility: float = 1.0  # this and the next two are multiples of the place's own rates
    participation: float = 1.0
    productivity: float = 1.0


@dataclass(frozen=True)
class Groups:
    """A state has a row for each. Where nothing tells them apart, it may have one for all."""

    rows: tuple[Group, ...]

    @classmethod
    def usual(cls, emigration: float = 0.0, immigrants: dict[str, float] | None = None) -> "Groups":
        """`immigrants` has the fields of a `Group` in which they differ."""
        return cls(
            (
                Group("residents", "residents", emigration=emigration),
                Group("new_immigrants", "descendants", ("new_immigrants",), **immigrants or {}),
                Group("descendants", "descendants", ("descendants",), emigration),
            )
        )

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
