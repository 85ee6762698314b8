"""What one more immigrant is worth, by age."""

import re

import migropt


def test_no_age_is_worth_most_where_none_is_worth_anything():
    result = migropt.target("nigeria", years=30, shadow_prices=True)
    assert not result.tables["worth_by_age"]["worth"].any()
    assert "worth most" not in result.answer


def test_a_flat_top_is_given_as_a_range():
    """A decade on, anyone who came aged 6 to 55 is of working age, and few of the young die."""
    result = migropt.target("japan", hold="working-age", years=10, shadow_prices=True)
    first, last = map(int, re.search(r"most at ages (\d+) to (\d+)", result.answer).groups())
    assert first == 6
    assert 10 < last < 40
