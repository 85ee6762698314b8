"""Questions whose options once combined into a wrong number, an untrue sentence or bad advice."""

import json
import shlex
from pathlib import Path

import pyomo.environ as pyo
import pytest
from helpers import agrees, find, line, opening_window, problem, rates
from scipy.optimize import linprog

import migropt
from migropt.budget import Budget
from migropt.solvers import bound

SWISS = {"country": "switzerland", "until": 2050}
MOST = {"most": True, "control": "people", "planner": "constant", "max_rate": 2}


def peaks(result):
    return result.table.groupby("run")["population"].max().tolist()


def test_a_swept_ceiling_stays_a_ceiling():
    result = migropt.sweep(hold="population<=10m", vary="population=9.5m,10m", **SWISS, **MOST)
    assert peaks(result) == pytest.approx([9.5e6, 10e6])


def test_a_sweep_keeps_both_a_floor_and_a_ceiling():
    both = {"hold": ["population>=8m", "population<=10m"], **SWISS, **MOST}
    assert peaks(migropt.sweep(vary="population=8m,8.5m", **both)) == pytest.approx([10e6, 10e6])
    runs = migropt.sweep(vary=["population<=9.5m,10m", "population>=8m,20m"], **both)
    assert runs.tables["runs"]["status"].tolist() == ["ok", "infeasible"] * 2
    assert peaks(runs)[::2] == pytest.approx([9.5e6, 10e6])


def test_a_sweep_of_another_problem_is_not_resumed():
    options = {"country": "italy", "hold": "population", "years": 20, "vary": "tfr=1.2,1.8"}
    migropt.sweep(out="s", **options)
    assert "Resumed" in migropt.sweep(out="s", **options).notes[0]
    with pytest.raises(migropt.InputError, match="what is asked"):
        migropt.sweep(out="s", w_old=1, **options)


def labels(result, show=None):
    return json.dumps(result.plot(show=show).to_dict(validate=False))


@pytest.mark.parametrize("confidence", [None, 90])
def test_a_ceiling_that_never_binds_changes_no_misses(confidence):
    options = {"country": "germany", "years": 20, "draws": 100, "confidence": confidence}
    alone = migropt.target(hold="population>=84m", **options)
    both = migropt.target(hold=["population>=84m", "population<=95m"], **options)
    misses = dict(list(both.tables["misses"].groupby("condition")["missed_pct"]))
    assert misses["population floor"].tolist() == alone.tables["misses"]["missed_pct"].tolist()
    assert not misses["population ceiling"].any()
    said = alone.answer.split("the target for the population")[1].split(".")[0][:12]
    assert f"the floor for the population{said}" in both.answer
    if confidence:
        assert both.facts["confidence"] == pytest.approx(alone.facts["confidence"])
    assert '"Lower target"' in labels(both)
    assert '"Upper target"' in labels(both)


def test_the_bound_names_the_plans_that_it_holds_for():
    options = {"hold": "population=130%", "years": 50, "period": 50, "max_rate": 0.9}
    result = migropt.target("japan", background="turnover", **options)
    assert "no plan could" not in result.answer.lower()
    assert "no plan that keeps to the limits in every year could do" in line(result, "Method")


def test_an_error_in_the_linear_program_proves_nothing(monkeypatch):
    def unreadable(costs, rows, levels, **more):
        return linprog(costs, 1e20 * rows, levels, **more)

    monkeypatch.setattr(bound, "linprog", unreadable)
    result = migropt.target("japan", hold="population", years=20, planner="foresight")
    assert "fewest_possible_immigrants" not in result.facts
    case = problem("target", country="japan", hold="population", years=20)
    assert bound.first_impossible(case, opening_window(case), Budget()) is None


@pytest.mark.parametrize(
    "options",
    [{"emigration": 0.5}, {"tfr": 2.1}, {"life_gain": 9}, {"background": "turnover", "rate": 0}],
)
@pytest.mark.parametrize("place", [{"country": "germany"}, {"country": "mexico"}])
def test_the_first_rows_growth_is_that_of_its_own_flows(place, options):
    row = migropt.project(years=10, **place, **options).table.iloc[0]
    change = row["births_per_year"] - row["deaths_per_year"] + row["net_migrants_per_year"]
    assert row["population_growth_pct"] == pytest.approx(100 * change / row["population"])


def test_several_countries_get_the_net_figure_too():
    result = migropt.project("mexico,germany", years=20, emigration=0.3)
    net = result.table.query("period > 0").groupby("period")["net_migrants_per_year"].sum().mean()
    assert f"a net loss of {round(-net, -3):,.0f} after departures" in result.headline


def test_a_repeated_country_is_kept(cli):
    for words in ("--country italy --country spain", "italy --country spain", "italy spain"):
        table = cli(f"target {words} --hold population --years 10 --format csv").table
        assert table["country"].unique().tolist() == ["Italy", "Spain"]


def test_a_plan_at_a_confidence_is_not_called_steady():
    options = {"years": 30, "confidence": 90, "planner": "constant", "control": "people"}
    result = migropt.target("germany,poland", hold="population", **options)
    assert result.facts["solver"]["name"] == "batch"
    yearly = result.tables["totals"]["immigrants_per_year"][1:]
    high, low = find(r"From # a year in \S+ down to #", line(result, "Over time")).groups()
    assert agrees(high, yearly.max()) and agrees(low, yearly.min())
    assert "steady" not in result.answer


def test_a_list_claims_for_each_country_what_its_own_run_does():
    options = {"hold": "population", "years": 20, "planner": "foresight", "max_rate": 0.5}
    alone = line(migropt.target("italy", **options), "Method")
    assert "planning all years to 2045 at once" in alone
    assert "so it does not try" in alone
    method = line(migropt.target("germany,italy", **options), "Method")
    assert "to 2105" not in method or "Italy" in method


def test_misses_are_claimed_only_for_the_years_that_are_held():
    options = {"years": 30, "confidence": 90, "draws": 100, "hold_from": 2055}
    result = migropt.target("poland", hold="population", **options)
    misses = result.tables["misses"].set_index("year")["missed_pct"]
    assert f"in {misses[2055]:.0f} % of them" in line(result, "Risk")
    assert "in 2055" in result.headline
    assert "in each decade" not in result.answer


def test_a_year_that_meets_the_stated_level_is_no_dip():
    result = migropt.target("qatar", hold="labour-force-growth=0", phase_in=7, years=30)
    assert "at 0 % a year or more" in result.answer
    assert "dips to 0." not in result.answer


def test_only_the_uns_own_line_is_called_its_outlook():
    usual = labels(migropt.target("japan", hold="population", years=20), "population")
    assert "UN projection" in usual and "With the UN's migration" not in usual
    changed = labels(migropt.target("japan", hold="population", years=20, tfr=2.1), "population")
    assert "UN projection" not in changed and "With the UN's migration" in changed


def test_a_total_says_that_each_country_is_planned_alone():
    assert "Each country is worked out alone" in migropt.optimize("japan,italy", years=10).answer
    assert "planned" not in migropt.project("japan,italy", years=10).answer


def test_a_modelled_start_is_not_the_countrys_figure():
    for name in ("output-growth", "contribution-rate", "labour-force"):
        result = migropt.target("china", hold=name, years=10)
        assert "at about" in result.headline and "today" not in result.headline
        assert "are estimates, in the first row too" in result.views[0].caption


def test_the_advice_for_a_ceiling_works(cli):
    words = "target switzerland --hold population<=10m --until 2050"
    advice = cli(words).said.split("allows, use ")[1].split(".")[0]
    assert cli(*words.split(), *shlex.split(advice)).code == 0


def test_options_replace_a_studys_other_way_to_say_them():
    Path("s.toml").write_text('command = "project"\ncountry = "japan"\nyears = 50\nrate = 1')
    table = migropt.run("s.toml", until=2045, people=1000).table
    assert table[["year", "immigrants_per_year"]].iloc[-1].tolist() == pytest.approx([2045, 1000])
    base = migropt.Scenario(country="japan", years=50)
    assert migropt.project(base, until=2045).table["year"].max() == 2045


@pytest.mark.parametrize(
    ("name", "value", "option"),
    [("tech_growth", 0.02, 2), ("capital_output", 2, 2), ("capital_share", 0.6, 0.6)],
)
def test_the_pyomo_models_parameters_count(name, value, option):
    options = {"country": "japan", "years": 20, "lookahead": 0}
    model = migropt.pyomo_model(**options)
    getattr(model, name).set_value(value)
    migropt.Ipopt(model).solve()
    expected = migropt.optimize(planner="foresight", **options, **{name: option})
    assert [rate.value for rate in model.rate.values()] == pytest.approx(rates(expected), abs=1e-5)
    assert pyo.value(model.criterion) == pytest.approx(expected.facts["criterion"], abs=1e-6)
