"""`stationary`: where constant immigration leads, if fertility and mortality stay as they are."""

from typing import Any

import numpy as np
import pandas as pd

from migropt.data.inputs import AGES, FEMALE, MALE, SEXES
from migropt.errors import InfeasibleError
from migropt.experiments.assumptions import assumptions
from migropt.experiments.other_models.long_run import LongRun, crude_rates
from migropt.experiments.provenance import make_result
from migropt.models.long_run.stationary import (
    Inflow,
    generations_to_settle,
    mean_age,
    years_to_settle,
)
from migropt.results.findings import View
from migropt.results.result import Result
from migropt.scenarios.places import one_place
from migropt.scenarios.request import Request
from migropt.units import people

_GENERATIONS = 6
# Each figure's meaning, and whether the terminal shows it.
_MEANINGS = {
    "net_reproduction_rate": ("Daughters per woman; 1 replaces her", True),
    "intrinsic_growth_pct": ("Long-run growth without migration, % a year", True),
    "momentum": ("Ultimate over present size, were fertility at replacement from today", True),
    "immigrants_per_year": ("Immigrants each year", True),
    "immigrants_for_present_size": ("Immigrants each year that would settle at today's size", True),
    "remaining_life_women": ("Years that an immigrant woman lives in the country", True),
    "remaining_life_men": ("Years that an immigrant man lives in the country", False),
    "reproductive_value": ("Daughters that an immigrant woman bears there", True),
    "years_to_settle": ("Years until the gap to the end state is 5 % of today's", True),
    "generations_to_settle": (
        "The generation up to which births make up 95 % of their limit",
        False,
    ),
    "ultimate_size": ("The population in the end", False),
    "ultimate_births": ("Births a year in the end", False),
    "share_foreign_born_pct": ("Foreign-born in the end, %", False),
    "immigrant_birth_rate": ("Births per 1,000 immigrants", False),
    "immigrant_death_rate": ("Deaths per 1,000 immigrants", False),
    "native_birth_rate": ("Births per 1,000 natives", False),
    "native_death_rate": ("Deaths per 1,000 natives", False),
    "birth_rate": ("Births per 1,000 people", False),
    "ultimate_size_at_todays_migration": (
        "The population in the end, at today's net migration",
        False,
    ),
    "rate_model_net_reproduction_rate": (
        "Daughters per woman if today's migration rates by age last",
        True,
    ),
    "rate_model_growth_pct": ("Long-run growth at those rates, % a year", False),
    "rate_model_ultimate_size": (
        "The population in the end, were those rates shifted to just replace it",
        False,
    ),
}


def run(request: Request) -> Result:
    s, inputs = request.scenario, one_place(request.scenario, "stationary")
    model = LongRun.of(request, inputs)
    stable, present = model.stable, model.population.sum()
    today = float(inputs.net_migration.at(inputs.year)) / 100 * present
    figures = {
        "net_reproduction_rate": stable.net_reproduction,
        "intrinsic_growth_pct": 100 * stable.growth,
        "momentum": model.at_replacement.sum() / present,
    }
    inflow, tables, notes = None, {}, []
    none = (
        f"{inputs.name}: fertility is at or above replacement ({stable.net_reproduction:.2f} "
        "daughters per "
        "woman), so under constant immigration no stationary state exists: the population grows "
        "without end."
    )
    if stable.net_reproduction < 1:
        one = model.inflow(model.pattern)
        size = s.immigrants * one.population.sum() if s.immigrants else s.ultimate_size
        inflow = one.scaled_to(size or model.at_replacement.sum())
        figures |= _inflow_figures(inflow, present, today)
        tables = _inflow_tables(model, inflow)
        if not size:
            notes.append(
                "The immigrants are as many as lead to the same size as replacement fertility "
                "would. --immigrants or --ultimate-size sets them."
            )
    elif s.ultimate_size or s.immigrants:
        replacing = stable.fertility.sum() / stable.net_reproduction
        raise InfeasibleError(f"{none} Set --tfr {replacing - 0.01:.2f} or lower.")
    figures |= _rate_model(model, today)

    listed = pd.DataFrame(
        [(n, _MEANINGS[n][0], v) for n, v in figures.items()],
        columns=["figure", "meaning", "value"],
    )
    main = listed[[_MEANINGS[name][1] for name in figures]].reset_index(drop=True)
    return make_result(
        request,
        f"{inputs.name}: the long run at the fertility and mortality of {inputs.year}",
        assumptions(request, inputs, ("participation", "unemployment")),
        notes=notes,
        resolved={"year": None if s.preset else inputs.year},
        facts=figures,
        tables={
            "table": model.projections(inflow),
            "ultimate": model.ultimate(inflow),
            "main_figures": main,
            "figures": listed,
            **tables,
        },
        views=(
            View("main_figures", ("meaning", "value")),
            View(
                "ultimate",
                (
                    "scenario",
                    "population",
                    "share_foreign_born_pct",
                    "share_65_plus_pct",
                    "mean_age",
                    "dependency_ratio",
                ),
                f"Where each path ends, from {people(present)} people today. The dependency ratio "
                "sets those under 20 (weight 3/4) and from 60 (weight 5/4) against those aged "
                "20-59.",
            ),
        ),
        answer=none
        if inflow is None
        else (
            f"{inputs.name}: at today's fertility and mortality, {people(inflow.arrivals.sum())} "
            "immigrants every "
            f"year would in the end keep a population of {people(inflow.population.sum())}, of "
            "whom "
            f"{figures['share_foreign_born_pct']:.0f} % would be foreign-born; without them it "
            f"would in time halve every {np.log(0.5) / stable.growth:.0f} years."
        ),
    )


def _inflow_figures(inflow: Inflow, present: float, today: float) -> dict[str, Any]:
    count, size = inflow.arrivals.sum(), inflow.population.sum()
    return {
        "immigrants_per_year": count,
        "immigrants_for_present_size": count * present / size,
        "remaining_life_women": inflow.remaining_life[FEMALE],
        "remaining_life_men": inflow.remaining_life[MALE],
        "reproductive_value": inflow.reproductive_value,
        "years_to_settle": years_to_settle(inflow.stable.growth),
        "generations_to_settle": generations_to_settle(inflow.stable.net_reproduction),
        "ultimate_size": size,
        "ultimate_births": inflow.births,
        "share_foreign_born_pct": 100 * inflow.immigrants.sum() / size,
        **crude_rates(inflow),
        **({"ultimate_size_at_todays_migration": size * today / count} if today > 0 else {}),
    }


def _rate_model(model: LongRun, today: float) -> dict[str, Any]:
    """Nothing, if today's migrants would outnumber the people of some age."""
    migrants = today * model.pattern
    if not today or np.any(np.abs(migrants) > model.population):
        return {}
    rates = np.divide(migrants, model.population, out=np.zeros_like(migrants), where=migrants != 0)
    growing = model.stable.with_migration_rates(rates)
    return {
        "rate_model_net_reproduction_rate": growing.net_reproduction,
        "rate_model_growth_pct": 100 * growing.growth,
        "rate_model_ultimate_size": growing.slowed(growing.growth)
        .ultimate_closed(model.population)
        .sum(),
    }


def _inflow_tables(model: LongRun, inflow: Inflow) -> dict[str, pd.DataFrame]:
    cases = {"the migrant pattern": inflow, **model.special_cases(inflow.arrivals.sum())}
    index = pd.MultiIndex.from_product(
        [cases, SEXES, range(AGES)], names=["arrivals", "sex", "age"]
    )
    ages = {
        part: np.ravel([getattr(case, part) for case in cases.values()])
        for part in ("immigrants", "natives")
    }
    shares = 100 * inflow.generation_shares(_GENERATIONS)
    names = [*map(str, range(1, _GENERATIONS + 1)), "later"]
    return {
        "entry_ages": model.entry_ages(),
        "generations": pd.DataFrame(
            {"generation": names, "share_pct": [*shares, 100 - shares.sum()]}
        ),
        "special_cases": pd.DataFrame(
            {
                "arrivals": name,
                "population": case.population.sum(),
                "immigrant_population": case.immigrants.sum(),
                "migrant_mean_age": mean_age(case.immigrants),
                **crude_rates(case),
            }
            for name, case in cases.items()
        ),
        "ultimate_ages": pd.DataFrame(ages, index).reset_index(),
    }
