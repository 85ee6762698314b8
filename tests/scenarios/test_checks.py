"""A run's last year, and options that conflict."""

import pytest

import migropt


@pytest.mark.parametrize(
    ("options", "end", "period"),
    [
        ({}, 2070, 10),
        ({}, 2048, 10),
        ({"period": 15}, 2071, 15),
        ({"year": 2020}, 2070, 10),
        ({"country": None, "preset": "canada-2001"}, 2050, 10),
    ],
)
def test_until_cuts_the_last_period_short(options, end, period):
    years = migropt.project(**{"country": "spain"} | options, until=end, rate=0).table["year"]
    assert years.tolist() == [*range(years[0], end, period), end]


def test_until_counts_from_a_population_file_and_can_be_swept():
    folder = migropt.export_data("spain", "spain", year=2019)
    own = migropt.project("spain", population=folder / "population.csv", until=2040).table
    assert own["year"].tolist() == [2019, 2029, 2039, 2040]
    swept = migropt.sweep("spain", hold="population", vary={"until": [2035, 2053]}).table
    assert swept.groupby("run")["year"].max().tolist() == [2035, 2053]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("project --people 1k --rate 1", "--people or --rate"),
        ("project --people 290,500", "one number or several"),
        ("project --until 2050 --years 25", "--until or --years"),
        ("project --until 2025", "2026 to 2325"),
        ("project --working-ages 20-30", "include age 40"),
        ("target --most", "needs a ceiling"),
        ("target --most --hold population", "nothing that bounds"),
        ("target --most --hold population --planner foresight --control people", "nothing that"),
        ("target --hold median_age<=50", "not smooth"),
        ("optimize --every-year", "without --hold"),
    ],
)
def test_conflicts_say_what_to_change(words, said, cli):
    outcome = cli(f"{words} --country japan")
    assert outcome.code == 2
    assert said in outcome.said
