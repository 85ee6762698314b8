"""The tables of the stationary analysis: Ryder's three projections, and what migrants' ages do."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from migropt.data.inputs import FEMALE, Array, Inputs, Schedule
from migropt.experiments.rows import period_rows
from migropt.models.long_run.stationary import (
    Inflow,
    Stable,
    age_indices,
    frailty_pct,
    mean_age,
    mitra_case,
    uniform_ages,
)
from migropt.models.simulation import simulate_counts
from migropt.scenarios.dynamics import build_system, fertility_path
from migropt.scenarios.request import Request

CLOSED, MIGRATION, FERTILITY = "no migration", "constant immigration", "replacement fertility"
ENTRY_AGES = np.arange(20, 40.1, 2.5)


@dataclass(frozen=True)
class LongRun:
    """A place at its base year's vital rates, for ever."""

    request: Request
    inputs: Inputs
    stable: Stable
    population: Array
    pattern: Array

    @classmethod
    def of(cls, request: Request, inputs: Inputs) -> "LongRun":
        inputs, s = inputs.with_constant_vital_rates(), request.scenario
        fertility = fertility_path(s, inputs, np.array([inputs.year]))[0]
        stable = Stable.of(
            inputs.mortality.at(inputs.year), fertility, float(inputs.sex_ratio.at(inputs.year))
        )
        system = build_system(s, inputs, 1)
        return cls(request, inputs, stable, system.population, system.demography.patterns[0])

    @property
    def at_replacement(self) -> Array:
        """The population that replacement fertility from today would lead to."""
        return self.stable.at_replacement().ultimate_closed(self.population)

    def inflow(self, arrivals: Array) -> Inflow:
        return Inflow(self.stable, arrivals, self.request.scenario.immigrant_fertility)

    def projections(self, inflow: Inflow | None) -> pd.DataFrame:
        """The core's projection for each of Ryder's models."""
        s, parts = self.request.scenario, []
        periods = self.request.periods
        models = {
            CLOSED: self.stable,
            MIGRATION: self.stable,
            FERTILITY: self.stable.at_replacement(),
        }
        for name, stable in models.items():
            if name == MIGRATION and not inflow:
                continue
            arrivals = (
                inflow.arrivals if inflow and name == MIGRATION else np.zeros_like(self.pattern)
            )
            inputs = replace(self.inputs, fertility=Schedule.constant(stable.fertility))
            system = build_system(s.model_copy(update={"tfr": None}), inputs, periods)
            system = replace(system, population=self.population)
            simulation = simulate_counts(system, np.full((periods, 1), arrivals.sum()))
            ages = simulation.states[simulation.path.periods.rows].sum(axis=1)
            indices = [
                describe(stable, people, arrivals if i else None) for i, people in enumerate(ages)
            ]
            rows = pd.DataFrame(
                {"scenario": name, **period_rows(self.request, system, simulation.path)}
            )
            parts.append(rows.join(pd.DataFrame(indices)))
        return pd.concat(parts, ignore_index=True)

    def ultimate(self, inflow: Inflow | None) -> pd.DataFrame:
        """Where each projection ends. A closed population keeps only its shape."""
        closed_size = 0.0 if self.stable.net_reproduction < 1 else np.nan
        ends: list[tuple[str, Array, float, Array | None, float]] = [
            (CLOSED, self.stable.stable_ages, closed_size, None, 0.0)
        ]
        if inflow:
            size = inflow.population.sum()
            ends.append(
                (
                    MIGRATION,
                    inflow.population,
                    size,
                    inflow.arrivals,
                    inflow.immigrants.sum() / size,
                )
            )
        ends.append((FERTILITY, self.at_replacement, self.at_replacement.sum(), None, 0.0))
        return pd.DataFrame(
            {
                "scenario": name,
                "population": size,
                "share_foreign_born_pct": 100 * foreign,
                "share_65_plus_pct": 100 * ages[:, 65:].sum() / ages.sum(),
                **describe(self.stable, ages, arrivals),
            }
            for name, ages, size, arrivals, foreign in ends
        )

    def entry_ages(self) -> pd.DataFrame:
        """Ryder's section 4: women only, arriving evenly at all ages up to twice their mean age."""
        rows = []
        for age in ENTRY_AGES:
            inflow = replace(
                self.inflow(np.outer([0, 1], uniform_ages(0, 2 * age))), continuous=True
            )
            women, foreign = inflow.population[FEMALE], inflow.immigrants[FEMALE]
            rows.append(
                {
                    "mean_age_at_entry": age,
                    "migrants_needed_change_pct": 1 / women.sum(),
                    "share_foreign_born_pct": 100 * foreign.sum() / women.sum(),
                    "migrant_mean_age": mean_age(foreign),
                    "total_mean_age": mean_age(women),
                    **age_indices(women, inflow.arrivals),
                }
            )
        table = pd.DataFrame(rows)
        needed = table["migrants_needed_change_pct"]
        return table.assign(
            migrants_needed_change_pct=100 * (needed / needed[ENTRY_AGES == 30].item() - 1)
        )

    def special_cases(self, count: float, decline: float = 0.02) -> dict[str, Inflow]:
        """Mitra's three patterns of arrival, over the scenario's ages or else all."""
        first, last = self.request.scenario.migrant_ages or (0, 99)
        mortality = self.inputs.mortality.at(self.inputs.year)
        cases = {
            "as the life table": 0.0,
            f"as a stable population growing {100 * decline:g} %": decline,
            "equal at each age": None,
        }
        return {
            name: self.inflow(count * mitra_case(mortality, first, last, c))
            for name, c in cases.items()
        }


def describe(stable: Stable, ages: Array, arrivals: Array | None) -> dict[str, float]:
    return {
        "mean_age": mean_age(ages),
        **age_indices(ages, arrivals),
        "frailty_pct": frailty_pct(stable, ages),
    }


def crude_rates(inflow: Inflow) -> dict[str, float]:
    """Mitra's birth and death rates, per 1,000. In the end, as many immigrants die as arrive."""
    immigrants, natives = inflow.immigrants.sum() / 1000, inflow.natives.sum() / 1000
    rates = {
        "immigrant_birth_rate": inflow.births_to_immigrants / immigrants,
        "immigrant_death_rate": inflow.arrivals.sum() / immigrants,
        "birth_rate": inflow.births / (immigrants + natives),
    }
    if natives:
        rates["native_birth_rate"] = (inflow.births - inflow.births_to_immigrants) / natives
        rates["native_death_rate"] = inflow.births / natives
    return rates
