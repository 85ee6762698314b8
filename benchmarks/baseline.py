"""What a careful researcher would write: a NumPy year loop on the whole population, under SciPy.

It takes its rates from a `System` and shares no arithmetic with migropt, so the tests also use it
as their independent reference.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize, minimize_scalar

from migropt.data.inputs import Array
from migropt.scenarios.dynamics import build_system, economy_figures
from migropt.scenarios.places import one_place
from migropt.scenarios.scenario import Scenario


@dataclass(frozen=True)
class State:
    year: int
    people: Array  # [sex, age]
    capital: float
    output: float
    immigrants: float = 0.0

    @property
    def old_share(self) -> float:
        return self.people[:, 65:].sum() / self.people.sum()


class Baseline:
    def __init__(self, periods: int = 16, **options: object) -> None:
        s = Scenario(**options)
        inputs = one_place(s, "the baseline")
        self.scenario = s = s.replace(**economy_figures(s, inputs))
        system = build_system(s, inputs, periods)
        rates, work = system.demography, system.measures
        self.survival, self.fertility, self.pattern = (
            rates.survival,
            rates.fertility,
            rates.patterns[0],
        )
        self.turnover = rates.background.fixed if rates.background else None
        self.newborn = rates.birth_shares * rates.survival[:, :, 0]
        self.employed = (work.participation * (1 - work.unemployment)).reshape(-1, 202)
        size = system.population.sum()
        self.start = State(0, system.population, s.capital_output * size, size)
        workers = self.employed[0] @ system.population.ravel()
        self.alpha = size / (self.start.capital**s.capital_share * workers ** (1 - s.capital_share))
        self.old_threshold = 0.127 if s.preset else self.start.old_share

    def decade(self, state: State, rate: float) -> State:
        s, people, capital, output = self.scenario, state.people, state.capital, state.output
        immigrants = state.immigrants
        for year in range(state.year, state.year + 10):
            older = np.empty_like(people)
            older[:, 1:] = people[:, :-1] * self.survival[year, :, 1:-1]
            older[:, -1] += people[:, -1] * self.survival[year, :, -1]
            births = self.fertility[year] @ (people[1, 9:60] + older[1, 10:61]) / 2
            older[:, 0] = births * self.newborn[year]
            arriving = rate / 100 * people.sum()
            people, immigrants = older + arriving * self.pattern, immigrants + arriving
            if self.turnover is not None:
                people += self.turnover[year]
            capital = (1 - s.depreciation / 100) * capital + s.saving_rate / 100 * output
            workers = self.employed[year + 1] @ people.ravel()
            alpha = self.alpha * (1 + s.tech_growth / 100) ** (year + 1)
            output = alpha * capital**s.capital_share * workers ** (1 - s.capital_share)
        return State(state.year + 10, people, capital, output, immigrants)

    def criterion(self, state: State, rates: Array | list[float]) -> float:
        s, total = self.scenario, 0.0
        for ahead, rate in enumerate(rates):
            after = self.decade(state, rate)
            growth = (after.output / after.people.sum()) / (state.output / state.people.sum()) - 1
            score = s.w_output * growth / 0.10
            score -= s.w_old * max(after.old_share - self.old_threshold, 0) / 0.06
            score -= s.w_absorb * (max(rate / 100 - 0.005, 0) / 0.005) ** 2
            total, state = total + s.discount**ahead * score, after
        return total

    def receding_constant(self) -> Array:
        """A century's rates, by bounded Brent at its default tolerance."""
        state, rates, horizon = self.start, [], self.scenario.horizon
        for _ in range(10):
            best = minimize_scalar(
                lambda rate, now: -self.criterion(now, [rate] * horizon),
                bounds=(0, 5),
                args=(state,),
            )
            rates.append(best.x)
            state = self.decade(state, best.x)
        return np.array(rates)

    def foresight(self, tolerance: float) -> Array:
        """Ten free rates, by SLSQP."""
        found = minimize(
            lambda rates: -self.criterion(self.start, rates),
            np.full(10, 0.5),
            method="SLSQP",
            bounds=[(0, 5)] * 10,
            tol=tolerance,
        )
        return found.x


def yardstick() -> Callable[[], Array]:
    """A century for Japan on generic inputs, which change little with the bundled figures."""
    return Baseline(country="japan", assumptions="generic").receding_constant
