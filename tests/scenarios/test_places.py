"""What a population of the user's own is called."""

import pandas as pd
import pytest

import migropt


def population(place, times=1.0, **columns):
    table = migropt.project(place, years=1).tables["ages"].query("year == 2025")
    ages = [f"{age}{'+' * (age == 100)}" for age in table["age"]]
    people = (times * table["residents"]).round()
    return table[["sex"]].assign(age=ages, persons=people, **columns)


@pytest.mark.parametrize(
    ("times", "lent"), [(0.79, True), (0.81, False), (1.19, False), (1.21, True)]
)
def test_one_that_differs_by_over_a_fifth_does_not_get_the_countrys_name(times, lent):
    result = migropt.target("japan", population=population("japan", times), years=10)
    assert result.headline.startswith("Your population would" if lent else "Japan would")
    assert ("assuming Japan's fertility and mortality" in result.headline) == lent
    assert set(result.table["country"]) == {"Your population" if lent else "Japan"}


def test_nor_does_one_whose_file_names_another_country():
    own = population("portugal", country="Portugal")
    assert migropt.project("portugal", population=own, years=10).title.startswith("Portugal")
    result = migropt.project("greece", population=own, years=10)
    assert "your population would have" in result.headline
    assert "Greece's fertility and mortality" in result.headline


def test_a_name_of_the_users_own_still_says_whose_rates_it_has():
    own = population("uk", 0.1)
    result = migropt.target("uk", population=own, name="Scotland", years=10)
    assert result.headline.startswith("Scotland would")
    assert "the United Kingdom's fertility and mortality" in result.headline


def test_the_countrys_foreign_born_are_not_said_to_be_its_own():
    own, caveat = population("uk", 0.1), "an assumption, since your files do not give it"
    assert caveat in migropt.target("uk", population=own, years=10).answer
    assert caveat not in migropt.target("uk", population=population("uk"), years=10).answer
    given = migropt.target("uk", population=own, foreign_born=population("uk", 0.01), years=10)
    assert "born abroad (now 10" in given.answer and caveat not in given.answer


@pytest.mark.parametrize(("times", "lent"), [(0.85, True), (0.97, False)])
def test_a_large_region_that_is_picked_from_a_file_is_not_its_country(times, lent):
    both = pd.concat([population("uk", times, name="South"), population("uk", 0.1, name="North")])
    result = migropt.project("uk", population=both, where="name=South", years=10)
    assert ("your population would have" in result.headline) == lent


def test_the_answer_says_when_it_assumes_the_populations_year():
    own, said = population("uk"), "Your population is that of 2025, since no year was found"
    assert said in migropt.project("uk", population=own, years=10).answer
    assert said not in migropt.project("uk", population=own, year=2025, years=10).answer
    assert said not in migropt.project("uk", population=own.assign(year=2025), years=10).answer
