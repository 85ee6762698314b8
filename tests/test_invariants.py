"""Rules that hold for every combination of options, on seeded samples of them.

`MIGROPT_SEEDS=300 pytest tests/test_invariants.py` tries more.
"""

import os
import random

import numpy as np
import pyomo.environ as pyo
import pytest
from helpers import RATE

import migropt
from migropt.data.countries import lookup
from migropt.models.outlook import bundled_outlook
from migropt.scenarios.commands import COMMANDS

COUNTRIES = ["japan", "italy", "korea", "bulgaria", "niger", "qatar", "uae", "canada", "mexico"]
PLANNERS = ["myopic", "receding-constant", "receding", "foresight", "constant"]
TARGETS = ["population", "working-age=95%", "labour-force", "old-share=34", "support-ratio=80%"]
TARGETS += ["output-growth=0.5", "contribution-rate=45", "foreign-born-share=80", "fiscal-ratio=80"]
TARGETS += ["population-growth", "net_migrants_per_year>=1000", "births_per_year>=90%"]
WORLDS = {
    "background": ["turnover", "un"],
    "tfr": [1.1, 2.1],
    "life_gain": [3],
    "emigration": [0.3],
    "immigrant_emigration": [2],
    "immigrant_fertility": [1.4],
    "immigrant_participation": [0.8],
    "immigrant_productivity": [0.7],
    "settle_years": [7],
    "migrant_ages": ["20-39"],
    "retirement_shift": [3],
    "working_ages": ["20-66"],
    "economy": ["open"],
    "assumptions": ["generic"],
    "year": [2000, 2020],
}
LIMITS = {
    "control": ["people"],
    "min_rate": [0.1],
    "max_rate": [0.8, 3],
    "max_people": ["900k"],
    "max_change": [0.4],
    "budget": ["40m"],
    "max_absorption": [25],
}


def seeds(usual):
    return pytest.mark.parametrize("seed", range(int(os.environ.get("MIGROPT_SEEDS", usual))))


def some_of(offered, chance, often=0.2):
    return {name: chance.choice(v) for name, v in offered.items() if chance.random() < often}


def question(chance, spans=((10, 30), (10, 24), (5, 12))):
    period, years = chance.choice(spans)
    options = {"country": chance.choice(COUNTRIES), "period": period, "years": years}
    aim = {"hold": chance.choice(TARGETS)} if chance.random() < 0.65 else {"w_old": 2}
    return options | aim | some_of(WORLDS, chance, 0.15) | some_of(LIMITS, chance, 0.12)


def answered(ask, chance):
    """The first question of the sample that has an answer, and that answer."""
    for _ in range(20):
        options = question(chance)
        try:
            return options, ask(options)
        except (migropt.InfeasibleError, migropt.InputError):
            continue
    pytest.fail("twenty questions in a row were refused")


@seeds(25)
def test_under_net_immigration_no_native_born_cohort_grows(seed):
    chance = random.Random(seed)
    country = chance.choice(["qatar", "uae", "kuwait", "canada", "germany", "japan", "australia"])
    options = some_of(WORLDS, chance, 0.3) | {"year": 2025} | some_of({"rate": [0, 1]}, chance, 0.5)
    groups = migropt.project(country, period=1, years=50, **options).tables["groups"]
    natives = (groups["native_born"] + groups["descendants"]).to_numpy().reshape(51, 2, 101)
    growth = (natives[1:, :, 1:100] - natives[:-1, :, :99]).max(axis=(1, 2))
    flows = bundled_outlook(lookup(country)).migration.flows.at(np.arange(2025, 2075))
    assert growth[flows.sum(axis=(1, 2)) > 0].max() < 1e-6


@seeds(15)
def test_a_shock_that_changes_nothing_changes_no_plan(seed):
    chance, planner = random.Random(seed), PLANNERS[seed % len(PLANNERS)]
    how = {"planner": planner, "horizon": 2, "lookahead": chance.choice([0, 1])}
    options, calm = answered(lambda options: migropt.compare(**options, **how), chance)
    same = {
        "emigration": options.get("emigration", 0),
        "tech-growth": 0.4,
        "tfr": options.get("tfr"),
    }
    name = chance.choice([name for name, value in same.items() if value is not None])
    year = calm.table["year"][0] + chance.randrange(1, options["years"])
    shocked = migropt.compare(**options, **how, shock=f"{year}:{name}={same[name]}").table
    for plan in (calm.table["plan"][0], "keeping the first plan"):
        rates = shocked.loc[shocked["plan"] == plan, RATE]
        assert rates.tolist() == pytest.approx(calm.table[RATE].tolist(), abs=1e-4), options


@seeds(12)
def test_regret_is_never_negative_and_the_yardstick_has_none(seed):
    chance = random.Random(seed)
    shock = chance.choice(["tfr=0.8", "emigration=0.4", "tech-growth=1.5"]) if seed % 2 else None

    def ask(options):
        planners = [*chance.sample(["myopic", "receding-constant", "constant"], 2), "foresight"]
        when = {"shock": f"{options.get('year', 2025) + 7}:{shock}"} if shock else {}
        return migropt.compare(**options, **when, planner=planners, horizon=2, lookahead=2)

    options, result = answered(ask, chance)
    plans = result.tables["plans"].set_index("plan").dropna(subset="regret")
    assert (plans["regret"] >= 0).all(), options
    # That holds by construction. This does not: no plan that does the job beats foresight.
    yardstick = "knowing from the start" if shock else "foresight"
    if len(plans):
        assert plans["regret"][yardstick] <= 1e-6 * max(plans["criterion"].abs().max(), 1), options


@seeds(12)
def test_the_full_model_builds_wherever_the_condensed_one_does(seed):
    chance = random.Random(seed)
    short = {"years": 3, "period": 2, "lookahead": 0} | some_of(WORLDS, chance, 0.3)
    options, _ = answered(lambda options: migropt.pyomo_model(**options | short), chance)
    model = migropt.pyomo_model(form="full", **options | short)
    for name in ("leslie", "counting", "admission"):  # it starts on the simulation
        for row in model.component(name).values():
            assert pyo.value(row.body) == pytest.approx(pyo.value(row.upper), abs=1e-4), options


ODD = {
    "years": [1, 7, 23],
    "period": [1, 4, 50],
    "hold": [*TARGETS, "population<=101%", "old-share=0.3", "primary-balance=-3", "tfr>=2"],
    "hold_from": [2030, 2300],
    "phase_in": [15],
    "most": [True],
    "planner": PLANNERS,
    "horizon": [1, 2],
    "lookahead": [0, 1],
    "shadow_prices": [True],
    "what_if": [True],
    "draws": [1, 3],
    "w_absorb": [0, 50],
    "discount": [0, 1],
    "rate": [-1, "0,5", 30],
    "people": ["-300k", 0, "2m"],
    "shock": ["2030:tfr=3", "2026:emigration=5"],
    "start_rate": [-2, 4],
    "fiscal_discount": [0],
    "quota": [0, 500],
    "immigrants": ["1k"],
}


@seeds(60)
def test_no_call_ends_in_a_raw_traceback(seed):
    chance = random.Random(seed)
    job = chance.choice(list(COMMANDS))
    options = {"country": chance.choice([*COUNTRIES, "syria", "italy,niger"]), "years": 20}
    options |= some_of(WORLDS | LIMITS, chance, 0.1) | some_of(ODD, chance, 0.15)
    options["vary"] = chance.choice(["w-old=0,2", "tfr=1,3", "people=0,1m", "population=90%,99%"])
    options = {name: value for name, value in options.items() if name in COMMANDS[job].options}
    if job == "compare":
        options |= chance.choice(
            [{"people": ["un", "50k"]}, {"planner": PLANNERS[:2], "lookahead": 1}]
        )
    try:
        result = getattr(migropt, job)(**options)
    except migropt.MigroptError as error:
        assert not isinstance(error, migropt.SolverError), options
        assert str(error)
    else:
        assert "nan" not in repr(result).lower().split(), options
