"""A table that is too wide for the terminal never loses a digit or a label."""

import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

import migropt
from migropt.results.findings import Tables, View
from migropt.results.result import Result


@given(st.lists(st.integers(1000, 9999), min_size=1, max_size=30, unique=True), st.integers(0, 8))
def test_every_number_is_printed_whole_beside_its_label(numbers, zeros):
    values = {f"column_{index}": [number * 10**zeros] for index, number in enumerate(numbers)}
    table = pd.DataFrame({"place": ["Somewhere with a long name"], **values})
    result = Result("x", "", "", Tables({"table": table}), (View("table", tuple(table.columns)),))
    lines = str(result).splitlines()
    assert max(map(len, lines)) <= 100
    words = [w for line in lines if line.startswith("Somewhere") for w in line.split()]
    printed = [int(word.replace(",", "")) for word in words if word[0].isdigit()]
    assert printed == [number * 10**zeros for number in numbers]


def test_populations_in_a_reproduced_table_are_printed_whole():
    result = migropt.reproduce("un2000", "III")
    words = set(str(result).split())
    populations = result.table.query("variable == 'population'")["value"]
    assert {f"{value:,.0f}" for value in populations} <= words
    assert "[Germany]" in words


def test_a_sweep_shows_every_option_that_it_varies():
    vary = {"w_old": "0,1", "w_absorb": "1,2", "w_output": "1,2", "discount": "0.5,0.8"}
    text = str(migropt.sweep("italy", vary=vary | {"tech_growth": "0,1"}, years=10, jobs=1))
    assert "Technical" in text.split("Effect on")[0]
