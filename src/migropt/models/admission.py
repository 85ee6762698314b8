"""The control: what a decision fixes for a period. It is a rate, or a steady number of people."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from migropt.models.economy import Quantity


@dataclass(frozen=True)
class Rate:
    """M(t) = m N(t-1): a decision is per cent of last year's population."""

    name = "rate"  # of the decision in a Pyomo model
    noun = "rate"
    ceiling = 100.0  # no search looks further
    ceiling_words = "100 % a year"
    cap = "max-rate"  # the limit that bounds the decision itself
    follows_population = True  # so the decision is each year's rate, and the period's

    def immigrants(self, decision: Quantity, last_year: Quantity, start: Quantity) -> Quantity:
        return decision / 100 * last_year

    def bounds(self, limits: dict[str, Any], start: Quantity) -> tuple[Quantity, Quantity]:
        return limits.get("min-rate", 0.0), limits.get(self.cap, self.ceiling)


@dataclass(frozen=True)
class People:
    """M(t) = m N(0): a decision is per cent of the starting population."""

    name = "intake"
    noun = "number"
    ceiling = 10_000.0
    ceiling_words = "100 times the starting population a year"
    cap = "max-people"
    follows_population = False  # so a period's rate is the mean of its years'

    def immigrants(self, decision: Quantity, last_year: Quantity, start: Quantity) -> Quantity:
        return decision / 100 * start

    def bounds(self, limits: dict[str, Any], start: Quantity) -> tuple[Quantity, Quantity]:
        return 0.0, np.minimum(100 * limits.get(self.cap, np.inf) / start, self.ceiling)


Control = Rate | People
CONTROLS: dict[str, Control] = {"rate": Rate(), "people": People()}
