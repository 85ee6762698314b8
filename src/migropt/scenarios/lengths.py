"""Whether a run, its periods and its windows fit together."""

from collections.abc import Iterator

from migropt.scenarios.scenario import MOST_YEARS, Scenario


def length_problems(s: Scenario) -> Iterator[str]:
    if s.years % s.period:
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
    if len(s.rate) > -(-s.years // s.period):
        yield f"--rate gives {len(s.rate)} rates for {s.years // s.period} periods. Raise --years."
