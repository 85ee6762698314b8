"""`stationary`: where constant immigration leads, if fertility and mortality stay as they are."""

from typing import Any

import numpy as np
import pandas as pd

from migropt.data.inputs import AGES, FEMALE, MALE, SEXES
from migropt.errors import InfeasibleError
from migropt.experiments.answers.draft import Draft
from migropt.experiments.answers.flows import Flow, flow_words
from migropt.experiments.answers.names import Place
from migropt.experiments.answers.tips import tip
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
from migropt.units import people, per_cent

_GENERATIONS = 6
# Each figure's meaning, and whether the terminal shows it.
_MEANINGS = {
    "net_reproduction_rate": ("Daughters per woman; 1 replaces her", True),
    "intrinsic_growth_pct": ("Long-run growth without migration, % a year", True),
    "momentum": (
        "Ultimate over present size, were fertility at replacement from the base year",
        True,
    ),
    "immigrants_per_year": ("Immigrants each year", True),
    "immigrants_for_present_size": (
        "Immigrants each year that would settle at the base year's size",
        True,
    ),
    "remaining_life_women": ("Years that an immigrant woman lives in the country", True),
    "remaining_life_men": ("Years that an immigrant man lives in the country", False),
    "reproductive_value": ("Daughters that an immigrant woman bears there", True),
    "years_to_settle": ("Years until the gap to the end state is 5 % of the base year's", True),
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
        "The population in the end, at the base year's net migration",
        False,
    ),
    "rate_model_net_reproduction_rate": (
        "Daughters per woman if the base year's migration rates by age last",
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
    inflow, tables, tips = None, {}, []
    place = Place.of(inputs.name)
    given = f"If {'mortality' if s.tfr else 'fertility and mortality'} stayed as in {inputs.year}"
    growing = (
        f"{given}, {place.own} population would grow without end under any steady immigration, "
        f"since women would have {stable.net_reproduction:.2f} daughters each"
    )
    draft = Draft(growing)
    if stable.net_reproduction < 1:
        one = model.inflow(model.pattern)
        size = s.immigrants * one.population.sum() if s.immigrants else s.ultimate_size
        inflow = one.scaled_to(size or model.at_replacement.sum())
        figures |= _inflow_figures(inflow, present, today)
        tables = _inflow_tables(model, inflow)
        draft = _answer(given, place, inflow, figures, chosen=bool(size))
        if not size:
            tips.append(tip("To see where another number leads", immigrants=100_000))
    elif s.ultimate_size or s.immigrants:
        replacing = stable.fertility.sum() / stable.net_reproduction
        raise InfeasibleError(f"{growing}. Set --tfr {replacing - 0.01:.2f} or lower.")
    draft.said.add("year")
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
        draft,
        tips=tips,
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
                f"This is where each path ends, from {people(present)} people in {inputs.year}. "
                "The dependency ratio sets those under 20 (weight 3/4) and from 60 (weight 5/4) "
                "against those aged 20-59.",
            ),
        ),
    )


def _answer(
    given: str, place: Place, inflow: Inflow, figures: dict[str, Any], chosen: bool
) -> Draft:
    count, size = inflow.arrivals.sum(), inflow.population.sum()
    draft = Draft(
        f"{given}, {flow_words(Flow(count, count))} would in the long run give {place.name} a "
        f"steady population of {people(size)}"
    )
    draft.add(
        "What follows",
        f"In the end {per_cent(figures['share_foreign_born_pct'])} of its people would have been "
        "born abroad.",
        f"It would take about {people(figures['years_to_settle'], 2)} years to come close to that "
        "state.",
    )
    halving = np.log(0.5) / inflow.stable.growth
    draft.add(
        "For scale",
        f"Keeping its present size would take {people(figures['immigrants_for_present_size'])} a "
        "year.",
        f"Without migration, the population would in time halve every {people(halving, 2)} years.",
    )
    if not chosen:
        draft.add(
            "Method",
            "The number is chosen to give the same population as fertility at replacement level "
            "would.",
        )
    return draft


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
    """Nothing, if the base year's migrants would outnumber the people of some age."""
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
