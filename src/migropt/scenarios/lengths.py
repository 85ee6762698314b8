"""Whether a run, its periods and its windows fit together."""

from collections.abc import Iterator

from migropt.scenarios.fields import MOST_YEARS
from migropt.scenarios.scenario import Scenario
from migropt.units import periods_in


def length_problems(s: Scenario) -> Iterator[str]:
    if s.until and not 1 <= s.years <= MOST_YEARS:
        first = s.until - s.years
        yield f"--until {s.until}: the run can end in {first + 1} to {first + MOST_YEARS}."
        return
    for name, periods in (
        ("horizon", max(s.horizons, default=s.horizon)),
        ("lookahead", s.lookahead),
    ):
        if (periods or 0) * s.period > MOST_YEARS:
            yield (
                f"--{name} {periods} counts periods of {s.period} years, and so looks further than "
                f"{MOST_YEARS} years, the limit. Shorten it."
            )
    periods = periods_in(s.years, s.period)
    paths = [("rate", "rates", path) for path in (s.rate, *s.rate_paths)]
    paths += [("people", "numbers", path) for path in (s.people, *s.people_paths) if path != "un"]
    for name, what, given in paths:
        if len(given) > periods:
            yield (
                f"--{name} gives {len(given)} {what} for {periods} periods. Raise "
                f"{'--until' if s.until else '--years'}, or shorten --period."
            )
