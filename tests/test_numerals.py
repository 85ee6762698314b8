"""A number's text is read alike everywhere, and never as another number than was meant."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import migropt
from migropt.numerals import join_list, read_number, split_list


@pytest.mark.parametrize(
    ("text", "counts", "expected"),
    [
        *(
            (text, True, 290_000)
            for text in ("290,000", "290 000", "290k", "0.29m", "0,29 million")
        ),
        ("1.290.000", True, 1_290_000),
        ("1,290,000.5", False, 1_290_000.5),
        ("0,5", False, 0.5),
        ("0,500", False, 0.5),
        ("2.500", False, 2.5),
        ("1.500m", True, 1.5e6),
        ("33,5 %", False, 33.5),
    ],
)
def test_one_number(text, counts, expected):
    assert read_number(text, counts) == pytest.approx(expected)


@given(st.lists(st.integers(0, 2_000_000).map(str), min_size=1, max_size=4), st.booleans())
def test_a_list_is_read_back(items, counts):
    assert split_list(join_list(items), counts) == items


@pytest.mark.parametrize(
    ("words", "readings"),
    [
        ("project germany --people 290.000", ["290000 or 290"]),
        ("project germany --draws 1.000", ["1000 or 1"]),
        ("project germany --people 1,5m", ["1.5m for one", "1, 5m"]),
        ("project germany --rate 0,05", ["0.05 for one", "0, 05"]),
        ("optimize germany --w-old 1,500", ["1500 or 1.5"]),
        ("target germany --hold population=290.000", ["290000 or 290"]),
        ("sweep germany --vary max-people=400,500", ["400500 for one", "400, 500"]),
        ("sweep germany --vary max-people=100.000:400.000:4", ["100000 or 100"]),
        ("target japan --hold population --confidence 0.9", ["write 90"]),
        ("project japan --rate 200000", ["use --people"]),
        ("project japan --people 0.5", ["use --rate"]),
        ("project japan --tfr 1.2 --tfr 1.8", ["--tfr is given twice, as 1.2 and as 1.8"]),
        ("project japan --plot a.png --plot=b.png", ["--plot is given twice"]),
    ],
)
def test_two_readings_are_both_shown(cli, words, readings):
    outcome = cli(words)
    assert outcome.code == 2
    assert [reading for reading in readings if reading not in outcome.said] == []


def test_a_mark_for_thousands_in_a_sweep():
    for vary, caps in (("max-people=400,000", [4e5]), ({"max_people": [400, 500]}, [400, 500])):
        assert (
            migropt.sweep("japan", years=10, vary=vary).tables["runs"]["max_people"].tolist()
            == caps
        )


def test_a_choice_of_rows_is_given_once():
    file = migropt.export_data("italy") / "population.csv"
    with pytest.raises(migropt.InputError, match="gives year twice"):
        migropt.check_data(file, "population", where=["year=2025", "year=2030"])
