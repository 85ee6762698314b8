"""The control: what a decision fixes for a period. It is a rate, or a steady number of people."""

from dataclasses import dataclass

from migropt.models.quantities import Quantity


@dataclass(frozen=True)
class Rate:
    """M(t) = m P(t-1) / 100: a decision is per cent of last year's population."""

    name = "rate"  # of the decision in a Pyomo model
    noun = "rate"
    ceiling = 100.0  # no search looks further
    ceiling_words = "100 % a year"
    follows_population = True  # so the decision is each year's rate, and the period's

    def immigrants(self, decision: Quantity, last_year: Quantity, start: Quantity) -> Quantity:
        return decision / 100 * last_year


@dataclass(frozen=True)
class People:
    """M(t) = m P(0) / 100: a decision is per cent of the starting population."""

    name = "intake"
    noun = "number"
    ceiling: float = 10_000.0
    ceiling_words = "100 times the starting population a year"
    follows_population = False  # so a period's rate is the mean of its years'

    def immigrants(self, decision: Quantity, last_year: Quantity, start: Quantity) -> Quantity:
        return decision / 100 * start


Control = Rate | People
CONTROLS: dict[str, Control] = {"rate": Rate(), "people": People()}
