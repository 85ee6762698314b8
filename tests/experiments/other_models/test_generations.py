"""Income per head over generations of twenty years."""

import pytest

import migropt


def test_least_quota_keeps_income_per_head_and_no_less_does():
    least = migropt.generations("korea").facts["least_quota_pct"]
    lowest = [
        migropt.generations("korea", quota=q).table["income_per_capita_index"][1:].min()
        for q in (least, least - 0.01)
    ]
    assert lowest[1] < lowest[0] == pytest.approx(100)
    assert migropt.generations(mix="100,0,0").facts["least_quota_pct"] is None


def test_generations_follow_the_annual_projection_for_one_step():
    grouped = migropt.generations("france", quota=0).table["population"][1]
    assert grouped == pytest.approx(
        migropt.project("france", rate=0, outlook="constant", years=20)
        .table["population"]
        .iloc[-1],
        rel=0.02,
    )


def test_immigrant_productivity_scales_their_part_of_income():
    none, same, more = (
        migropt.generations(quota=20, immigrant_productivity=x).table["income_index"][1]
        for x in (0, 1, 1.2)
    )
    assert none == pytest.approx(migropt.generations(quota=0).table["income_index"][1])
    assert more - none == pytest.approx(1.2 * (same - none))


def test_a_mix_must_add_up():
    with pytest.raises(migropt.InputError, match="add up to 90"):
        migropt.generations(mix="20,50,20")
