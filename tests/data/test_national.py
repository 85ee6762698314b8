"""Each country's figures, against the UN's and the OECD's own. Those skip without ../shared."""

import re
import shutil
from functools import cache

import numpy as np
import pandas as pd
import pytest
from bundle import foreign_born
from helpers import ROOT

import migropt
from migropt.data import national
from migropt.data.countries import all_countries, lookup
from migropt.data.profiles import foreign_born_shares
from migropt.models.outlook import bundled_outlook

SHARED = ROOT.parent / "shared" / "data"
needs_checks = pytest.mark.skipif(not SHARED.is_dir(), reason="the check values are not here")


@cache
def ours_and_the_uns():
    theirs = pd.read_csv(SHARED / "checks/un-2024.csv").set_index(["variable", "year", "iso3"])
    codes = theirs.index.unique("iso3")
    table = migropt.project(codes, years=75, period=5, jobs=1).table
    table["iso3"] = [lookup(name).iso3 for name in table["country"]]
    return table.set_index(["year", "iso3"]).sort_index(), theirs["value"].sort_index()


@needs_checks
@pytest.mark.parametrize(("year", "within"), [(2025, 0.1), (2050, 0.5), (2100, 0.5)])
def test_the_projection_is_the_uns_largely_by_construction(year, within):
    ours, theirs = ours_and_the_uns()
    assert (
        ours.loc[year, "population"] / theirs["population", year] - 1
    ).abs().max() < within / 100
    assert (
        ours.loc[year, "share_65_plus_pct"] - theirs["share_65_plus_pct", year]
    ).abs().max() < 0.3


@needs_checks
def test_implied_migration_against_the_published():
    ours, theirs = ours_and_the_uns()
    for year in (2025, 2030):  # the first row, and the first period
        gaps = ours.loc[year, "immigrants_per_year"] - theirs["net_migrants_a_year_next_5", 2025]
        points = (100 * gaps / theirs["population", 2025]).abs()
        assert points.median() < 0.02
        assert points.max() < 0.15


@needs_checks
def test_implied_fertility_against_the_published():
    published = ours_and_the_uns()[1]["tfr", 2025]
    ours = [bundled_outlook(lookup(c)).record.fertility.at(2025).sum() for c in published.index]
    assert ((ours / published - 1).abs() > 0.05).sum() <= 10


def participation_error(rates_of):
    table = pd.read_csv(SHARED / "formats/oecd/DF_LFS_INDIC_2018-2020.csv")
    table = table.query("TIME_PERIOD == 2019 and MEASURE == 'LF_RATE' and SEX in ['M', 'F']")
    ages = {f"Y{age}T{age + 4}": age for age in range(15, 70, 5)}
    return np.mean(
        [
            abs(100 * rates_of(row.REF_AREA)[int(row.SEX == "F"), ages[row.AGE]] - row.obsValue)
            for row in table.dropna(subset="obsValue").itertuples()
            if row.AGE in ages and lookup(row.REF_AREA)
        ]
    )


@needs_checks
def test_participation_against_the_oecds_rates():
    assert participation_error(lambda code: national.participation(code)[0].at(2019)) <= 6.5


def test_the_labour_force_is_its_sources_by_calibration():
    checked = 0
    for country in all_countries():
        rates, source = national.participation(country.iso3)
        if stated := re.search(r"labour force of ([\d,]+) in (\d+)", source.text):
            ours = (rates.at(0) * bundled_outlook(country).people.at(int(stated[2]))).sum()
            assert ours == pytest.approx(int(stated[1].replace(",", "")), rel=0.01), country.name
            checked += 1
    assert checked == 181
    assert migropt.show_data("japan", year=2024).facts["labour_force"] == pytest.approx(
        69.6e6, rel=0.01
    )


def marks(result):
    return {item.name: item.mark for item in result.assumptions}


def test_each_input_is_marked():
    japan = marks(migropt.project("japan", years=10))
    assert (japan["population"], japan["immigrants' ages"]) == ("", "generic")
    assert japan["participation"] == "estimated from 2007 and 2024"
    assert japan["economy"] == "estimated from 2014-2023"
    andorra = marks(migropt.project("andorra", years=10))
    assert andorra["participation"] == andorra["economy"] == "generic"
    assert marks(migropt.project("japan,andorra", years=10))["economy of Andorra"] == "generic"
    qatar = migropt.project("qatar", years=10).assumptions
    assert any("capital-share 0.65 (a bound; the source has 0.823)" in a.source for a in qatar)


def test_flags_come_first_even_at_the_generic_value():
    paper = {"saving_rate": 20, "depreciation": 4, "capital_share": 0.3, "capital_output": 3}
    own, mixed = (
        migropt.project("japan", years=10, **o).settings for o in ({}, {"capital_output": 3})
    )
    assert (own["capital_output"], mixed["capital_output"]) == (
        national.economy("JPN")["capital_output"].value,
        3,
    )
    assert mixed["saving_rate"] == own["saving_rate"] != 20
    generic = migropt.project("japan", years=10, assumptions="generic")
    assert paper.items() <= generic.settings.items()
    assert "turnover" not in marks(generic)


def test_assumptions_can_be_swept():
    plan = {"country": "japan", "years": 20, "hold": "labour-force"}
    runs = migropt.sweep(vary="assumptions=own,generic", **plan).tables["runs"]
    alone = [
        migropt.target(assumptions=name, **plan).facts["total_immigrants"]
        for name in runs["assumptions"]
    ]
    assert runs["total_immigrants"].tolist() == pytest.approx(alone, rel=1e-5)
    assert alone[0] != pytest.approx(alone[1], rel=0.01)


def test_a_sweep_on_other_figures_is_not_resumed():
    options = {"country": "japan", "years": 10, "vary": "w-old=1,2", "out": "saved"}
    migropt.sweep(**options)
    with pytest.raises(migropt.InputError, match="--saving-rate changed"):
        migropt.sweep(**options, saving_rate=20)
    shutil.copytree(ROOT / "tests/formats/v1/sweep", "old")
    with pytest.raises(migropt.InputError, match="the version of migropt"):
        migropt.sweep("japan", years=20, vary=["w-old=1,2", "tfr=1.3,1.8"], out="old")


def test_capital_starts_to_grow_as_in_the_penn_world_table():
    """Against the growth of its real capital stock in 2018-2023, which nothing is fitted to."""
    theirs = pd.read_csv(ROOT / "tests/data/capital-growth.csv", index_col="iso3")["growth_pct"]
    codes = [code for code in theirs.index if "capital_output" in national.economy(code)]
    table = migropt.project(codes, years=1, period=1, jobs=1).table
    capital = (table["capital_output_ratio"] * table["output_index"]).to_numpy().reshape(-1, 2)
    gaps = 100 * (capital[:, 1] / capital[:, 0] - 1) - theirs[codes]
    assert len(gaps) > 150
    assert abs(gaps.median()) < 0.5
    assert abs(gaps["IND"]) < 0.5


@needs_checks
def test_the_foreign_born_of_2024_from_a_start_in_2000():
    """Only the share of 2000 is given, with the usual age pattern. Nothing is fitted to 2024."""
    misses = []
    for row in pd.read_csv(SHARED / "checks/un-foreign-born-2000-2024.csv").itertuples():
        people = bundled_outlook(lookup(row.iso3)).people.at(2000)
        unknown = {"women_pct": "", "mean_age": ""}
        found = foreign_born.fit(people, row.share_2000_pct, unknown)
        born = people * foreign_born_shares(found["levels"], found["slope"])
        ages = [*map(str, range(100)), "100+"]
        file = pd.DataFrame({"age": ages, "male": born[0], "female": born[1]})
        own = {"foreign_born": file, "where": "unit=persons"}
        table = migropt.project(row.iso3, year=2000, until=2024, **own).table
        misses.append(table["share_foreign_born_pct"].iloc[-1] - row.share_2024_pct)
    print(np.median(np.abs(misses)), np.median(misses), (np.array(misses) < 0).sum())
    assert len(misses) == 23
    assert np.median(np.abs(misses)) <= 2.5
    assert np.median(misses) < 0  # as the manual says


@pytest.mark.parametrize(
    ("year", "share", "counted_in"),
    [(2020, 20.0, "2020"), (2024, 25.5, "2024"), (2025, 25.5, "2024")],
)
def test_the_foreign_born_are_those_of_the_base_year(year, share, counted_in):
    result = migropt.project("austria", year=year, years=1)
    assert result.table["share_foreign_born_pct"][0] == pytest.approx(share, abs=0.01)
    assert {a.name: a.estimated for a in result.assumptions}["foreign-born"] == counted_in


def test_between_the_two_counts_the_foreign_born_lie_between():
    share = migropt.project("austria", year=2022, years=1).table["share_foreign_born_pct"][0]
    assert share == pytest.approx((20.0 + 25.5) / 2, abs=0.2)


def test_primary_spending_is_at_most_all_spending():
    (revenue, spending), _ = national.budget("KWT")
    assert spending == pytest.approx(48.7, abs=0.05)  # the IMF's total
    assert revenue - spending == pytest.approx(5.3, abs=0.05)  # its primary balance


def test_no_budget_is_older_than_the_figures_on_work():
    budgets = [national.budget(country.iso3) for country in all_countries()]
    assert min(int(re.search(r"in (\d{4})", b[1].text)[1]) for b in budgets if b) >= 2015
    assert "public finances" not in [a.name for a in migropt.show_data("syria").assumptions]
