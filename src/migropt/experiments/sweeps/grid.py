"""A sweep's runs, numbered and cut into blocks."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from migropt.data.inputs import Inputs
from migropt.experiments.sweeps.blocks import Block
from migropt.scenarios.axes import Axis
from migropt.scenarios.places import places
from migropt.scenarios.request import Request

BY_PLACE = ("year", "outlook", "assumptions")  # the options that change a place's inputs


@dataclass(frozen=True)
class Grid:
    """Runs are numbered by country, then by the `outer` axes, then by the `inner` ones."""

    request: Request
    outer: tuple[Axis, ...]  # each value makes another population or planner
    inner: tuple[Axis, ...]
    _places: dict[Any, list[Inputs]] = field(default_factory=dict)

    def places(self, request: Request | None = None) -> list[Inputs]:
        s = (request or self.request.changed(**{a.name: a.values[0] for a in self.outer})).scenario
        key = tuple(getattr(s, name) for name in BY_PLACE)
        if key not in self._places:
            self._places[key] = places(s)
        return self._places[key]

    @property
    def block_size(self) -> int:
        return math.prod(len(axis.values) for axis in self.inner)

    @property
    def shape(self) -> tuple[int, ...]:
        return len(self.places()), *(len(axis.values) for axis in self.outer)

    @property
    def runs(self) -> int:
        return math.prod(self.shape) * self.block_size

    def blocks(self, first: int, last: int) -> list[Block]:
        """The runs from `first` up to `last`."""
        size, found = self.block_size, []
        for group in range(first // size, (last - 1) // size + 1):
            country, *positions = np.unravel_index(group, self.shape)
            chosen = [(axis, axis.values[i]) for axis, i in zip(self.outer, positions, strict=True)]
            request = self.request.changed(**{axis.name: value for axis, value in chosen})
            runs = np.arange(max(first, group * size), min(last, (group + 1) * size))
            inner = np.unravel_index(runs % size, [*(len(axis.values) for axis in self.inner), 1])
            values = [
                [axis.values[i] for i in at.tolist()]
                for axis, at in zip(self.inner, inner, strict=False)
            ]
            labels = {axis.column: axis.label(value) for axis, value in chosen}
            inputs = self.places(request)[country]
            block = request, inputs, labels, self.inner, runs
            found.append(Block(*block, np.array(values, float).reshape(-1, len(runs))))
        return found
