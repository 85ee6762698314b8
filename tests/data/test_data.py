"""The bundled figures, against numbers that the UN and national offices have published."""

import numpy as np
import pytest
from helpers import ROOT
from hypothesis import given
from hypothesis import strategies as st

import migropt
from migropt.data.countries import all_countries, find_countries, find_country
from migropt.data.graduation import graduate_counts, graduate_mortality
from migropt.data.lifetable import life_expectancy, person_years
from migropt.models.outlook import bundled_outlook


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("JAPAN", "JPN"),
        ("jp", "JPN"),
        ("uk", "GBR"),
        ("usa", "USA"),
        ("Cote d'Ivoire", "CIV"),
        ("turkey", "TUR"),
        ("Czech Republic", "CZE"),
        ("korea", "KOR"),
        ("NA", "NAM"),
    ],
)
def test_names_aliases_and_codes(text, code):
    assert find_country(text).iso3 == code


def test_near_miss_gets_a_suggestion():
    with pytest.raises(migropt.InputError, match="Did you mean Germany"):
        find_country("germny")


def test_groups():
    sizes = [len(find_countries(text)) for text in ("all", "eu", "oecd", "eu,france,japan")]
    assert sizes == [187, 27, 38, 28]


@pytest.mark.parametrize(
    ("country", "year", "millions"),
    [("ZAF", 2024, 64.007), ("CAN", 2021, 38.246), ("GBR", 2021, 67.281), ("DEU", 2019, 83.517)],
)
def test_totals_between_the_fifth_years(country, year, millions):
    assert migropt.show_data(country, year=year).facts["total"] == pytest.approx(
        millions * 1e6, rel=0.015
    )


def test_every_country_has_a_sound_population_in_every_year():
    for country in all_countries():
        outlook = bundled_outlook(country)
        people = outlook.people.values
        between = outlook.record.population.at(outlook.people.years)
        assert people.min() >= 0, country.name
        assert people.sum(axis=(1, 2)) == pytest.approx(between.sum(axis=(1, 2)), rel=0.08), (
            country.name
        )


@pytest.mark.parametrize("name", ["somalia", "Kosovo", "SMR", "Dominica", "tuvalu"])
def test_a_missing_country_is_named_with_the_way_to_get_it(name):
    with pytest.raises(migropt.InputError, match=r"is missing from the bundled.*--source wpp2024"):
        migropt.project(name)


def test_the_bundle_is_small():
    assert sum(path.stat().st_size for path in (ROOT / "src/migropt/data").glob("*.*")) < 4e6


@pytest.mark.parametrize("year", [1949, 2101])
def test_base_year_outside_the_data(year):
    with pytest.raises(migropt.InputError, match="--year"):
        migropt.project("japan", year=year)


@given(st.lists(st.floats(0, 1e7), min_size=20, max_size=20))
def test_graduation_keeps_each_group_and_is_never_negative(counts):
    single = graduate_counts(range(0, 105, 5), counts)
    assert single.min() >= 0
    assert single[:100].reshape(20, 5).sum(axis=1) == pytest.approx(counts, abs=1e-6)


def test_constant_hazard_gives_the_closed_form_life_expectancy():
    assert life_expectancy(np.full(101, 0.02))[1] == pytest.approx(50)


def test_graduated_mortality_recovers_a_gompertz_life_table():
    true = 1e-4 * np.exp(0.085 * np.arange(101))
    edges, lived = [0, 1, *range(5, 105, 5)], person_years(true)
    grouped = np.add.reduceat(lived * true, edges) / np.add.reduceat(lived, edges)
    assert life_expectancy(graduate_mortality(edges, grouped))[0] == pytest.approx(
        life_expectancy(true)[0], abs=0.01
    )


def test_names_with_commas_in_a_list():
    found = find_countries("Korea, Republic of,China, Hong Kong SAR, ma, ml")
    assert [country.iso3 for country in found] == ["KOR", "HKG", "MAR", "MLI"]
