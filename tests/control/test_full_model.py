"""The full Pyomo model: against the condensed one, finite differences, and an optimum by hand."""

import io
import random

import numpy as np
import pyomo.environ as pyo
import pytest
from helpers import rates

import migropt
from migropt.control.planners import Foresight, Myopic
from migropt.control.problem import Problem
from migropt.criteria.conditions import Condition
from migropt.criteria.criterion import LEAST_IMMIGRATION
from migropt.criteria.limits import LIMITS
from migropt.criteria.targets import Target
from migropt.models.admission import Rate
from migropt.models.demography import Demography
from migropt.models.economy import Economy
from migropt.models.indicators import INDICATORS
from migropt.models.measures import Measures
from migropt.models.periods import Calendar
from migropt.models.simulation import LeadIn, System
from migropt.planning.door import plan
from migropt.planning.pyomo_models import first_model

SHORT = {"years": 8, "period": 4, "lookahead": 0}
AIMS = [
    {"hold": "population"},
    {"hold": "old-share", "every_year": True},
    {"hold": ["working-age=102%", "births_per_year>=95%"], "phase_in": 6},
    {"hold": "output-growth=1.5", "immigrant_productivity": 0.8},
    {"w_old": 2},
    {"w_old": 4, "hold": "labour-force", "discount": 0.5},
    {"w_absorb": 0.3, "choose_ages": "0-19,20-44", "band_shares": "30-70,0-100"},
    {"hold": "population=103%", "emigration": 0.2, "immigrant_fertility": 1.5},
]
POLICIES = [{"max_rate": 4}, {"max_change": 0.05}, {"min_rate": 0.3}, {"max_people": "3m"}]
POLICIES += [{"budget": "20m"}, {"max_absorption": 30}, {"background": "un"}]


def decisions(model):
    return [v.value for v in (model.rate if hasattr(model, "rate") else model.intake).values()]


@pytest.mark.parametrize("seed", range(len(AIMS)))
def test_the_full_and_the_condensed_model_agree(seed):
    chance = random.Random(seed)
    options = (
        SHORT | AIMS[seed] | chance.choice(POLICIES) | {"control": ["rate", "people"][seed % 2]}
    )
    country = chance.choice(["japan", "italy", "korea", "poland"])
    full, condensed = (
        migropt.pyomo_model(country, form=f, **options) for f in ("full", "condensed")
    )
    ours, theirs = (migropt.Ipopt(model).solve().objective for model in (full, condensed))
    assert decisions(full) == pytest.approx(decisions(condensed), abs=1e-5)
    assert ours == pytest.approx(theirs, rel=1e-6)
    assert max(decisions(full)) > 0.01


def test_the_full_model_gives_the_plan():
    model = migropt.pyomo_model("japan", form="full", years=20, lookahead=0)
    migropt.Ipopt(model).solve()
    result = migropt.optimize("japan", years=20, planner="foresight", lookahead=0)
    assert decisions(model) == pytest.approx(rates(result), abs=1e-6)
    everyone = sum(v.value for v in model.population[20, :, :, :])
    assert everyone == pytest.approx(result.table["population"][2])


def test_its_duals_are_finite_differences():
    model = migropt.pyomo_model("italy", form="full", hold="old-share=25.5", **SHORT)
    solver = migropt.Ipopt(model)
    solution = solver.solve()
    level = model.level["old-share", 2]
    level.set_value(25.5 + 1e-4)
    slope = (solver.solve().objective - solution.objective) / 1e-4
    assert solution.dual(model.condition["old-share", 2]) == pytest.approx(slope, rel=1e-4)
    level.set_value(25.5)
    for age in (5, 25, 62):  # a thousand more people, as if they had come in the first year
        row = model.leslie[1, "all", "female", age]
        before = row.expr
        row.set_value(before.args[0] == before.args[1] + 1000)
        slope = (migropt.Ipopt(model).solve().objective - solution.objective) / 1000
        row.set_value(before)
        assert solution.dual(row) == pytest.approx(slope, rel=1e-3)


def test_a_printed_model_has_the_manuals_names():
    model, text = migropt.pyomo_model("japan", hold="population", w_old=1, **SHORT), io.StringIO()
    model.pprint(text)
    assert "weight[old,1]*excess[old,1]" in text.getvalue()
    assert "level[population,2]" in text.getvalue()
    assert "shortfall" not in text.getvalue()
    with pytest.raises(migropt.InputError, match="'condensed' or 'full'"):
        migropt.pyomo_model("japan", form="whole")


def three_ages(planner):
    """The example of docs/problem.md: 20 children, 40 adults and 40 old people."""
    people, calendar = np.array([[10.0, 20, 20]] * 2), Calendar(0, 1, 2)
    demography = Demography(
        survival=np.tile([1.0, 1, 1, 0], (2, 2, 1)),
        fertility=np.ones((2, 1)),  # one child a woman is half a child an adult
        birth_shares=np.full((2, 2), 0.5),
        patterns=np.array([[[0, 0.5, 0]] * 2]),
        mothers=slice(1, 2),
    )
    work = Measures(np.tile([0.0, 1, 0], (3, 2, 1)), np.zeros((3, 2, 3)), np.zeros((3, 2, 3)))
    lead_in, economy = LeadIn(0.0, np.stack([people[None]] * 2), {}), Economy(0, 0.2, 0.04, 0.3, 3)
    system = System("Toy", calendar, people, demography, work, economy, lead_in, np.ones(3), Rate())
    floor = Target.parse("population", INDICATORS).condition(system, None, 0)
    cap = Condition.of_limit(next(one for one in LIMITS if one.caps_the_rate), 30.0, None)
    return Problem(system, planner(calendar, 2), LEAST_IMMIGRATION, (floor, cap))


def test_three_ages_and_two_periods_by_hand():
    for planner, expected in ((Myopic, [20, 20]), (Foresight, [30, 5])):
        found = plan([three_ages(planner)])[0].only()
        assert found.path.immigrants().ravel() == pytest.approx(expected, abs=1e-6)
    for full in (True, False):
        model = first_model(three_ages(Foresight), full)
        solution = migropt.Ipopt(model).solve()
        assert decisions(model) == pytest.approx([30, 100 * 5 / 110], abs=1e-6)
        assert pyo.value(model.criterion) == pytest.approx(-35)
        assert solution.dual(model.condition["population", 2]) == pytest.approx(-1)
        assert solution.dual(model.condition["max-rate", 1]) == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("country", "options"),
    [("japan", {"immigrant_participation": 0.8}), ("uae", {"background": "turnover"})],
)
def test_the_full_model_starts_on_the_simulation_and_so_meets_its_equations(country, options):
    asked = {"hold": "population=120%", "years": 10, "lookahead": 0}
    model = migropt.pyomo_model(country, form="full", **asked, **options)
    gaps = [pyo.value(row.body) - pyo.value(row.upper) for row in model.leslie.values()]
    assert np.abs(gaps).max() < 1e-6
