"""Whether a run, its periods and its windows fit together."""

from collections.abc import Iterator

from migropt.scenarios.fields import MOST_YEARS
from migropt.scenarios.scenario import Scenario


def fitted(s: Scenario, first_year: int, longest: int | None) -> Scenario:
    """With the years up to `until`, and the longest period up to `longest` that divides them."""
    assert s.until
    years, period = s.until - first_year, s.period
    if longest:
        period = max(length for length in range(1, longest + 1) if years % length == 0)
    return s.model_copy(update={"years": years, "period": period})


def length_problems(s: Scenario) -> Iterator[str]:
    if s.until and not 1 <= s.years <= MOST_YEARS:
        first = s.until - s.years
        yield f"--until {s.until}: the run can end in {first + 1} to {first + MOST_YEARS}."
        return
    if s.until and s.years % s.period:
        yield (
            f"--until {s.until} is {s.years} years on, which is not a whole number of "
            f"{s.period}-year periods. Leave out --period, or change either."
        )
    elif s.years % s.period:
        longer = s.years + -s.years % s.period
        yield (
            f"--years {s.years} is not a whole number of {s.period}-year periods. Use --years "
            f"{longer if longer <= MOST_YEARS else longer - s.period}, or another --period."
        )
    for name, periods in (
        ("horizon", max(s.horizons, default=s.horizon)),
        ("lookahead", s.lookahead),
    ):
        if (periods or 0) * s.period > MOST_YEARS:
            yield (
                f"--{name} {periods} looks further than {MOST_YEARS} years, the limit. Shorten it."
            )
    for name, what, given in (("rate", "rates", s.rate), ("people", "numbers", s.people)):
        if len(given) > -(-s.years // s.period):
            yield (
                f"--{name} gives {len(given)} {what} for {s.years // s.period} periods. Raise "
                f"{'--until' if s.until else '--years'}, or shorten --period."
            )
