"""The UN's migration as net numbers on top of turnover, and as the background of a plan."""

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, opening_window, problem
from scipy.optimize import brentq

import migropt
from migropt.data.countries import find_country
from migropt.data.inputs import Record, Schedule
from migropt.data.profiles import UN_MIGRANTS
from migropt.models.demography import Demography
from migropt.models.indicators import INDICATORS
from migropt.models.outlook import bundled_outlook, reconcile
from migropt.models.simulation import simulate, simulate_counts

CHECKS = ROOT.parent / "shared" / "data" / "checks"
HARD = ["japan", "qatar", "united arab emirates", "kuwait", "tonga", "korea"]


@pytest.mark.parametrize("span", [1, 5])
def test_known_migration_and_fertility_are_recovered(span):
    true = bundled_outlook(find_country("spain")).record
    demography, states = (
        Demography.of(true, 2030, 20, UN_MIGRANTS[None]),
        [true.population.at(2030)[None]],
    )
    for step in range(20):
        states.append(demography.advance(states[-1], step, np.array([200_000.0])))
    years = np.arange(2030.0, 2051, span)
    too_low = Schedule(true.fertility.years, 0.8 * true.fertility.values)
    people = Schedule(years, np.concatenate(states[::span]))
    found = reconcile(Record("", people, true.mortality, too_low, true.sex_ratio, true.source))
    assert found.migration.flows.values.sum(axis=(1, 2)) == pytest.approx(200_000, rel=0.02)
    assert found.record.fertility.at(2040).sum() == pytest.approx(
        true.fertility.at(2040).sum(), rel=0.01
    )


@pytest.mark.parametrize("country", HARD)
def test_a_plan_at_the_uns_numbers_is_its_outlook(country):
    outlook = migropt.project(country, years=75, period=5).table
    system = problem(country=country, background="turnover", years=75, period=5).system
    states = simulate_counts(system, outlook[["immigrants_per_year"]][1:].to_numpy()).states
    ours, theirs = states[::5].sum(axis=1), bundled_outlook(find_country(country)).record.population
    assert ours.sum(axis=(1, 2)) == pytest.approx(outlook["population"], rel=1e-9)
    groups = [
        people[..., :80].sum(axis=1).reshape(-1, 16, 5).sum(axis=-1)
        for people in (ours, theirs.at(outlook["year"]))
    ]
    assert groups[0] == pytest.approx(groups[1], rel=0.1)


@pytest.mark.parametrize("country", HARD)
@pytest.mark.parametrize(
    "options", [{"rate": 0}, {"rate": 3}, {}, {"rate": 0, "tfr": 0.5, "emigration": 1}]
)
@pytest.mark.parametrize("kind", ["turnover", "un"])
def test_no_cohort_is_ever_negative(country, options, kind):
    years = 60 if kind == "un" else 200  # at the UN's emigration, Tonga could be empty by then
    ages = migropt.project(country, years=years, period=5, background=kind, **options).tables[
        "ages"
    ]
    assert ages[["residents", "new_immigrants", "descendants"]].min(axis=None) >= 0


@pytest.mark.parametrize("country", HARD)
def test_turnover_sums_to_zero_and_condenses_exactly(country):
    case = problem(country=country, background="turnover", horizon=1, choose_ages="0-19,20-64")
    rates = np.random.default_rng(0).uniform(0, 1, (10, 2, 1))
    full, demography = simulate(case.system, rates), case.system.demography
    for name in ("population", "old", "employment", "descendants"):
        condensed = opening_window(case).run(rates).series(name)
        assert condensed == pytest.approx(full.path.series(name), rel=1e-9)
    natural = [demography.carry(state, i).sum() for i, state in enumerate(full.states[:-1])]
    assert full.path.series("population")[1:, 0] - natural == pytest.approx(
        full.path.arrivals.sum(axis=(1, 2))
    )


def test_turnover_is_scaled_to_a_population_of_ones_own():
    people = pd.read_csv(migropt.export_data("italy") / "population.csv")
    small = migropt.project("italy", population=people.assign(persons=people["persons"] / 10)).table
    assert (10 * small["population"]).tolist() == pytest.approx(
        migropt.project("italy").table["population"]
    )


def test_the_outlook_stands_beside_every_plan():
    short = {"country": "japan", "years": 30}
    outlook = migropt.project(**short).table
    yearly = round(outlook["immigrants_per_year"][1:].mean(), -3)
    mean = f"The UN expects {yearly:,.0f} net immigrants a year"
    for result in (
        migropt.target(hold="population", migrant_ages="20-34", **short),
        migropt.optimize(draws=2, **short),
        migropt.sweep(vary="w-old=1,2", **short),
        migropt.compare(planner="myopic", lookahead=0, **short),
    ):
        pd.testing.assert_frame_equal(result.tables["outlook"], outlook)
        assert mean in result.answer
    assert "the UN's net average for 2025-30" in migropt.project(**short).views[0].caption
    assert "outlook" not in migropt.optimize(preset="canada-2001", years=10).tables


@pytest.mark.skipif(not CHECKS.is_dir(), reason="the check values are not here")
def test_without_migrants_it_is_the_uns_zero_migration_variant():
    """Nothing is fitted. The UN stops migration a year before we do."""
    theirs = pd.read_csv(CHECKS / "un-2024-zero-migration.csv").query("year == 2100")
    table = migropt.project(theirs["iso3"], people=0, years=75, period=5, jobs=1).table
    ours = table.query("year == 2100")["population"]
    assert ours.tolist() == pytest.approx(theirs["population"].tolist(), rel=0.045)


def test_nobody_comes_uncounted():
    """Without migration no cohort grows, not even in the Emirates."""
    for result in (migropt.project("ARE", people=0), migropt.project("ARE")):
        assert (
            result.tables["no_immigration"]["population"].max() < 14e6
        )  # with turnover, 25 million
    ages = migropt.project("ARE", people=0, years=10).tables["ages"]
    before, after = ages["residents"].to_numpy().reshape(2, 2, 101)
    assert (after[:, 10:100] < before[:, :90]).all()


def test_japans_headline_with_and_without_turnover():
    for background, expected in ((None, 582_000), ("turnover", 518_000)):
        facts = migropt.target("japan", hold="population", background=background).facts
        assert facts["total_immigrants"] / 100 == pytest.approx(expected, abs=500)


@pytest.mark.parametrize("country", ["poland", "qatar", "tonga"])
def test_the_uns_whole_flow_as_background(country):
    short = {"country": country, "years": 40}
    beside, outlook = migropt.project(people=0, background="un", **short), migropt.project(**short)
    for name in ("population", "share_65_plus_pct", "net_migrants_per_year"):
        assert beside.table[name].tolist() == pytest.approx(outlook.table[name].tolist(), rel=1e-5)
    case = problem(background="un", horizon=1, **short)
    rates = np.random.default_rng(0).uniform(0, 1, (4, 1, 1))
    full, condensed = simulate(case.system, rates).path, opening_window(case).run(rates)
    for indicator in INDICATORS.values():
        assert indicator.formula(condensed) == pytest.approx(indicator.formula(full), rel=1e-9)


def test_an_answer_says_that_it_stops_the_uns_emigration():
    plan = {"hold": "population", "years": 20}
    for country in ("poland", "poland,germany"):
        assert "assumes that it stops" in migropt.target(country, **plan).answer
        assert "--background un" in [tip.flags for tip in migropt.target(country, **plan).tips]
    assert "assumes that it stops" not in migropt.target("poland", background="un", **plan).answer
    assert "assumes that it stops" not in migropt.target("germany", **plan).answer


def test_the_exported_files_give_the_default_answer_by_hand():
    """A textbook projection that reads nothing but those files, for the first decade."""
    folder = migropt.export_data("japan")

    def read(name, column, year=None):
        rows = pd.read_csv(folder / f"{name}.csv")
        return rows[rows["year"] == year][column].to_numpy() if year else rows[column].to_numpy()

    def change(rate):
        people = first = read("population", "persons").reshape(2, 101)
        for mx, fertility in zip(hazards, births, strict=True):
            survive = np.exp(-(mx + np.c_[mx[:, 1:], mx[:, -1]]) / 2)
            older = np.c_[np.zeros(2), (people * survive)[:, :-1]]
            older[:, -1] += people[:, -1] * survive[:, -1]
            older[:, 0] = fertility @ (people[1] + older[1])[10:60] / 2 * np.array([0.513, 0.487])
            older[:, 0] *= np.exp(-0.9 * mx[:, 0])
            people = older + rate / 100 * people.sum() * pattern
        return people.sum() - first.sum()

    pattern = read("migrants", "immigrants").reshape(2, 101) / 100_000
    hazards, births = (
        [
            (read(name, column, year) + read(name, column, year + 1)) / 2
            for year in range(2025, 2035)
        ]
        for name, column in (("mortality", "mx"), ("fertility", "births_per_woman"))
    )
    hazards = [mx.reshape(2, 101) for mx in hazards]
    ours = migropt.target("japan", hold="population", years=10).table["immigration_rate_pct"][1]
    assert ours == pytest.approx(brentq(change, 0, 2), abs=0.003)  # turnover would move it by 0.01


def test_a_background_that_would_leave_nobody_is_refused():
    with pytest.raises(migropt.InputError, match="leaves almost nobody by 2"):
        migropt.project("tonga", rate=0, tfr=0.5, emigration=1, years=200, background="un")
