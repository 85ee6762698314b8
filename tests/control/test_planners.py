"""What each planner looks at."""

import migropt


def test_the_tail_begins_where_the_horizon_ends():
    """Two free periods and three more: the third, fourth and fifth share one rate."""
    result = migropt.optimize("italy", planner="receding", horizon=2, lookahead=3, years=10)
    first, second, *tail = result.tables["intentions"]["intended_rate_pct"]
    assert len(tail) == 3
    assert len(set(tail)) == 1
    assert len({first, second, tail[0]}) == 3
