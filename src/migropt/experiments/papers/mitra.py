"""Mitra: the few numbers in his text, and his closed forms beside a long run of the projection."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from migropt.data.inputs import Array
from migropt.experiments.other_models.long_run import LongRun, crude_rates
from migropt.experiments.papers.cells import Cell, Kind
from migropt.models.groups import IMMIGRANTS
from migropt.models.long_run.stationary import (
    Inflow,
    generations_to_settle,
    mean_age,
    years_to_settle,
)
from migropt.models.simulation import simulate_counts
from migropt.scenarios.checks import make_request
from migropt.scenarios.dynamics import build_system
from migropt.scenarios.places import canada_2001

CITATION = (
    "Mitra, Age Composition and Other Demographic Measures of Immigrants and Their Descendants"
)
TABLES = ("text", "forms")
NOTES = (
    "mitra: the paper has no tables. Its closed forms are set beside 1,500 years of the "
    "projection, for 100,000 immigrants a year into Canada at the rates of 2001.",
)

_YEARS, _COUNT = 1500, 100_000


def compute(table: str) -> Iterator[Cell]:
    model = LongRun.of(make_request("stationary", {"preset": "canada-2001"}), canada_2001())
    if table == "text":
        net = float(np.exp(-0.01 * 25))  # his example: r = -0.01, and a generation of 25 years
        fertility = model.stable.at_replacement().fertility * 0.8
        shares = Inflow(
            replace(model.stable, fertility=fertility), model.pattern
        ).generation_shares(2)
        yield "r=-0.01 T=25", "net_reproduction_rate", 0, net
        yield "r=-0.01 T=25", "years_to_settle", 0, years_to_settle(-0.01)
        yield "r=-0.01 T=25", "generations_to_settle", 0, generations_to_settle(net)
        yield "R=0.8", "second_generation_pct_of_natives", 0, 100 * shares[1] / (1 - shares[0])
        return
    for name, inflow in {
        "general": model.inflow(_COUNT * model.pattern),
        **model.special_cases(_COUNT),
    }.items():
        by_formula = _sizes(inflow.immigrants, inflow.population) | crude_rates(inflow)
        yield from ((name, variable, 0, value) for variable, value in by_formula.items())
        state = _projected(model, inflow.arrivals)
        projected = _sizes(state[IMMIGRANTS], state.sum(axis=0))
        yield from (
            (name, f"{variable}_projected", 0, value) for variable, value in projected.items()
        )


def _sizes(immigrants: Array, population: Array) -> dict[str, float]:
    return {
        "immigrants": immigrants.sum(),
        "migrant_mean_age": mean_age(immigrants),
        "population": population.sum(),
    }


def _projected(model: LongRun, arrivals: Array) -> Array:
    scenario = model.request.scenario.model_copy(update={"period": _YEARS, "years": _YEARS})
    system = build_system(scenario, replace(model.inputs, migrants=arrivals / arrivals.sum()), 1)
    return simulate_counts(system, np.array([[arrivals.sum()]])).states[-1]


def kind(table: str, panel: str, variable: str) -> Kind:
    return Kind("worked examples", True, "rounding in the print")
