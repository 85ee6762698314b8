"""Ryder (1997): Tables 1 to 5 and the figures in his text, for Canada in 1994-95."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from scipy.optimize import brentq

from migropt.data import profiles
from migropt.data.inputs import FEMALE, Array, Schedule
from migropt.experiments.other_models.long_run import CLOSED, FERTILITY, MIGRATION, LongRun
from migropt.experiments.papers.cells import Cell, Kind, cells_of
from migropt.models.long_run.stationary import AGE, Stable, mean_age
from migropt.scenarios.checks import make_request
from migropt.scenarios.places import one_place

CITATION = "Ryder (1997)"
TABLES = ("1", "2", "3", "4", "5", "text")
NOTES = (
    "ryder1997: fertility and the starting size are scaled to his net reproduction rate and "
    "number of "
    "women. His migrants' ages are not printed; ours are Canada's of 2005, tilted to his mean of "
    "30.4. In Table 2, period 6 is the ultimate state.",
)

# The inputs that his text states.
_NET_REPRODUCTION, _MEAN_ENTRY_AGE, _WOMEN, _FEMALE_MIGRANTS = 0.79612, 30.4, 14_942_000, 97_079
_PANELS = {
    CLOSED: "subreplacement",
    MIGRATION: "replacement-migration",
    FERTILITY: "replacement-fertility",
}
_INDICES = ("dependency_ratio", "seniors_very_old_pct", "labour_force_birth_rate")
_BY_ENTRY_AGE = {
    "3": ("migrants_needed_change_pct", "share_foreign_born_pct"),
    "4": ("migrant_mean_age", "total_mean_age"),
    "5": _INDICES,
}


@cache
def canada() -> LongRun:
    """The population of 1995 under the vital rates of 1994."""
    request = make_request("stationary", {"country": "Canada", "year": 1995})
    inputs = one_place(
        request.scenario.model_copy(update={"outlook": "medium", "assumptions": "generic"}), ""
    )
    mortality, fertility, sex_ratio = (
        s.at(1994) for s in (inputs.mortality, inputs.fertility, inputs.sex_ratio)
    )
    fertility = (
        fertility
        * _NET_REPRODUCTION
        / Stable.of(mortality, fertility, float(sex_ratio)).net_reproduction
    )
    rates = {"mortality": mortality, "fertility": fertility, "sex_ratio": sex_ratio}
    schedules: dict[str, Any] = {name: Schedule.constant(values) for name, values in rates.items()}
    population = inputs.population * _WOMEN / inputs.population[FEMALE].sum()
    return LongRun.of(
        request, replace(inputs, population=population, migrants=_stand_in(), **schedules)
    )


def _stand_in() -> Array:
    def tilted(slope: float) -> Array:
        weights = profiles.CANADA_MIGRANTS * np.exp(slope * AGE)
        return weights / weights.sum()

    return tilted(brentq(lambda slope: mean_age(tilted(slope)) - _MEAN_ENTRY_AGE, -1, 1))


def compute(table: str) -> Iterator[Cell]:
    model = canada()
    inflow = model.inflow(model.pattern).scaled_to(model.at_replacement.sum())
    if table in _BY_ENTRY_AGE:
        for row in model.entry_ages().to_dict("records"):
            yield from (
                (f"{row['mean_age_at_entry']:.1f}", name, 0, row[name])
                for name in _BY_ENTRY_AGE[table]
            )
    elif table == "text":
        his = model.inflow(model.pattern * _FEMALE_MIGRANTS / model.pattern[FEMALE].sum())
        figures = {
            "intrinsic_growth_rate": model.stable.growth,
            "female_life_expectancy": model.stable.per_birth[FEMALE].sum()
            / model.stable.birth_shares[FEMALE],
            "ultimate_women_at_replacement": model.at_replacement[FEMALE].sum(),
            "remaining_life_women": his.remaining_life[FEMALE],
            "reproductive_value": his.reproductive_value,
            "ultimate_women_at_fixed_amount": his.population[FEMALE].sum(),
            "migrants_needed": inflow.arrivals.sum(),
        }
        yield from (("canada", name, 0, value) for name, value in figures.items())
    else:
        ultimate = model.ultimate(inflow).set_index("scenario")
        for name, rows in model.projections(inflow).groupby("scenario", sort=False):
            if table == "1":
                rows = rows.assign(
                    growth_per_thousand=1000 * np.log(rows["population"]).diff() / 20
                )
                yield from cells_of(_PANELS[name], rows, ("population", "growth_per_thousand"))
            else:
                yield from cells_of(_PANELS[name], rows, _INDICES)
                yield from (
                    (_PANELS[name], index, 6, ultimate.loc[name, index]) for index in _INDICES
                )


def kind(table: str, panel: str, variable: str) -> Kind:
    inputs, stand_in = (
        "UN figures, not Statistics Canada's",
        "UN figures, and a stand-in for migrants' ages",
    )
    if variable == "intrinsic_growth_rate":
        return Kind("intrinsic growth r", cause=inputs)
    if variable == "growth_per_thousand":
        return Kind("growth per 1,000", cause=stand_in)
    return {
        "1": Kind("populations", True, stand_in),
        "2": Kind("age indices", True, stand_in),
        "3": Kind("by age at entry", cause=inputs),
        "4": Kind("mean ages by age at entry", cause=inputs),
        "5": Kind("indices by age at entry", True, inputs),
    }.get(table, Kind("figures in the text", True, stand_in))
