"""`generations`: income per head under a quota and an age mix, for Alpha or for any country."""

from dataclasses import replace

import numpy as np
import pandas as pd

from migropt.data import bundled
from migropt.data.countries import find_country
from migropt.data.inputs import USUAL_SEX_RATIO, Array, Inputs, Schedule
from migropt.errors import InputError
from migropt.experiments.answers.draft import Draft
from migropt.experiments.answers.flows import Flow, flow_words
from migropt.experiments.answers.names import Place
from migropt.experiments.assumptions import assumptions
from migropt.experiments.provenance import make_result
from migropt.models.long_run.generations import (
    FIRST_AGES,
    MOST_QUOTA,
    YEARS,
    Generations,
    group_survival,
    in_groups,
)
from migropt.results.findings import Assumption, View
from migropt.results.result import Result
from migropt.scenarios.options import FILE_OPTIONS
from migropt.scenarios.places import canada_2001, one_place
from migropt.scenarios.request import Request
from migropt.scenarios.scenario import Scenario
from migropt.units import listing, rounded_up

# Alpha, from the note to the paper's Table 1 and from its Table A1.
_ALPHA_SHARES = np.array([25.7, 29.2, 28.3, 13.8, 3.0]) / 100
_ALPHA_SURVIVAL = np.array(
    [[0.9924, 0.9875, 0.9617, 0.7850, 0.2575], [0.9940, 0.9942, 0.9769, 0.8635, 0.3798]]
)
_ALPHA_TFR = 1.6
_PAPER = "Denton and Spencer (2015)"
_PAST_YEARS = 60
_SHOWN = (
    "year",
    "immigrants_per_year",
    "population_index",
    "share_old_pct",
    "income_per_capita_index",
    "weighted_income_per_capita_index",
    "closed_income_per_capita_index",
)


def run(request: Request) -> Result:
    s = request.scenario
    inputs = _place(s)
    model = build_model(s, inputs)
    least = model.least_quota(s.generations, "income_per_capita_index")
    weighted = model.least_quota(s.generations, "weighted_income_per_capita_index")
    quota = s.quota if s.quota is not None else least or 0.0
    name, year = (inputs.name, inputs.year) if inputs else ("Alpha", 2001)
    periods = np.arange(s.generations + 1)
    table = pd.DataFrame(
        {
            "country": name,
            "period": periods,
            "year": year + YEARS * periods,
            "status": "ok",
            "quota_pct": quota * (periods > 0),
            **model.project(quota, s.generations),
            "closed_income_per_capita_index": model.project(0, s.generations)[
                "income_per_capita_index"
            ],
        }
    )
    newcomers = tuple(column for column in table.columns if column.startswith("newcomers_"))
    mix = listing(
        [
            f"{100 * m:.0f} % aged {a}-{a + YEARS - 1}"
            for a, m in zip(FIRST_AGES, model.mix, strict=True)
            if m
        ]
    )
    views = [
        View(
            "table",
            _SHOWN,
            (
                f"Each row is a generation of 20 years, whose immigrants number {quota:.1f} % of "
                "the population "
                "without them. Income follows the labour force. The child-weighted index counts a "
                "child as half."
            ),
        )
    ]
    if quota:
        views.append(
            View(
                "table",
                ("year", *newcomers, "share_immigrants_pct"),
                "The generation's immigrants as a share of each age group, and of everyone.",
            )
        )
    sources = [
        Assumption("Alpha", f"the country of {_PAPER}, with Canada's size and sexes in 2001")
    ]
    if inputs:
        sources = assumptions(
            request, inputs, ("net_migration", "migrants", "participation", "unemployment")
        )
        sources.append(Assumption("participation", _PAPER, generic=True))
    return make_result(
        request,
        f"{name}: income per head with immigrants {mix}",
        sources,
        _answer(table, least, s.quota, mix),
        notes=[] if s.tfr else [f"Fertility stays at {model.tfr:.2f} children per woman."],
        resolved={"quota": quota, "tfr": model.tfr},
        tables={"table": table},
        views=tuple(views),
        facts={"least_quota_pct": least, "least_quota_child_weighted_pct": weighted},
    )


def _place(s: Scenario) -> Inputs | None:
    """None for Alpha."""
    own_files = any(getattr(s, name) for name in FILE_OPTIONS)
    if (s.country or "alpha").lower() != "alpha" or (own_files and not s.country):
        return one_place(s.model_copy(update={"assumptions": "generic"}), "generations")
    if own_files or s.year:
        raise InputError(
            "Alpha has its own year and figures. Name a --country, or leave yours out."
        )
    return None


def build_model(s: Scenario, inputs: Inputs | None) -> Generations:
    """For Alpha if there are no inputs."""
    if inputs:
        year, mortality = inputs.year, inputs.mortality
        population, survival = in_groups(inputs.population), group_survival(mortality.at(year))
        tfr, sex_ratio = inputs.fertility.at(year).sum(), float(inputs.sex_ratio.at(year))
    else:
        year, mortality = 2001, bundled.load_record(find_country("Canada")).mortality
        canada = in_groups(canada_2001().population)
        population, survival = (
            canada / canada.sum(axis=0) * _ALPHA_SHARES * canada.sum(),
            _ALPHA_SURVIVAL,
        )
        tfr, sex_ratio = _ALPHA_TFR, USUAL_SEX_RATIO
    model = Generations(
        population,
        survival,
        s.tfr or tfr,
        sex_ratio,
        _mix(s, population),
        productivity_growth=s.productivity_growth / 100,
        senior_participation=s.senior_participation,
        immigrant_productivity=s.immigrant_productivity,
    )
    if isinstance(s.mortality_fall, str):
        return replace(model, risk_kept=_past_fall(mortality, year))
    return replace(model, risk_kept=1 - s.mortality_fall / 100)


def _mix(s: Scenario, population: Array) -> Array:
    if isinstance(s.mix, str):
        return population.sum(axis=0) / population.sum()
    if not 3 <= len(s.mix) <= 5 or abs(sum(s.mix) - 100) > 1e-6:
        raise InputError(
            f"--mix has {len(s.mix)} shares that add up to {sum(s.mix):g}. Give three to five, "
            "from the youngest group, that add up to 100: --mix 25,50,25"
        )
    return np.pad(s.mix, (0, 5 - len(s.mix))) / 100


def _past_fall(mortality: Schedule, year: int) -> Array:
    """Each group's fall per generation over the last 60 years, or as many as the figures cover."""
    first = max(year - _PAST_YEARS, mortality.years[0])
    if len(mortality.years) < 2 or year - first < YEARS:
        raise InputError(
            "--mortality-fall past needs 20 years of mortality before the base year. Give a number."
        )
    then, now = (1 - group_survival(mortality.at(when)) for when in (first, year))
    return (now / then) ** (YEARS / (year - first))


def _answer(table: pd.DataFrame, least: float | None, quota: float | None, mix: str) -> Draft:
    first, last = table.iloc[0], table.iloc[-1]
    place, yearly = Place.of(first["country"]), table["immigrants_per_year"][1:].mean()
    flow = flow_words(Flow(yearly, yearly))
    keep = f"keep income per head at or above its level of {first['year']} until {last['year']}"

    def against_the_start(name: str) -> str:
        change = last[name] - 100
        if abs(change) < 0.05:
            return "the same"
        return f"{abs(change):.1f} % {'higher' if change > 0 else 'lower'}"

    own, no_immigration = map(
        against_the_start, ("income_per_capita_index", "closed_income_per_capita_index")
    )
    if quota is not None:
        than = "as" if own == "the same" else "than"
        draft = Draft(
            f"With {flow}, {place.own} income per head would be {own} in {last['year']} {than} in "
            f"{first['year']}"
        )
    elif least is None:
        draft = Draft(f"With immigrants of these ages, {place.name} could not {keep}")
    else:
        draft = Draft(
            f"{place.first} would need {flow}{', on average,' if least else ''} to {keep}"
        )
    draft.said.add("year")
    if table["population_index"].max() > 200:
        draft.warn(
            f"Its population would grow to {table['population_index'].max() / 100:.1f} times its "
            "size."
        )
    if yearly or least is None:
        draft.add(
            "For scale", f"Without immigration, income per head would end up {no_immigration}."
        )
    if least is None:
        draft.add(
            "Limits",
            f"Even immigration of {MOST_QUOTA:.0f} % of the population in each generation would "
            f"not {keep}.",
        )
    elif least:
        draft.add(
            "Method",
            f"Keeping income per head takes immigration of at least {rounded_up(least):g} % of the "
            f"population in each generation of {YEARS} years.",
        )
    if yearly or least is None:
        draft.add("Assumes", f"The immigrants are {mix}.")
    if first["country"] == "Alpha":
        draft.add("Assumes", f"Alpha is the imaginary country of {_PAPER}.")
    return draft
