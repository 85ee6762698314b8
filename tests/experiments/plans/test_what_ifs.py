"""The same question under other assumptions."""

import pytest

import migropt

MEAN = "mean_immigrants_per_year"


def test_half_a_child_is_half_a_child():
    options = {"outlook": "constant", "years": 30}
    result = migropt.target("japan", what_if=True, **options)
    rows = result.tables["what_if"].set_index("assumption")[MEAN]
    for word, change in (("more", 0.5), ("fewer", -0.5)):
        by_hand = migropt.target("japan", tfr=result.table["tfr"][0] + change, **options)
        assert rows[f"women have half a child {word}"] == pytest.approx(
            by_hand.facts[MEAN], rel=0.005
        )
