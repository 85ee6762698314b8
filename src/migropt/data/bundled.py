"""The UN figures that ship with the package, which `scripts/build_data.py` writes."""

from functools import cache, lru_cache
from importlib.resources import files

import numpy as np

from migropt.data.countries import Country, all_countries
from migropt.data.graduation import graduate_counts, graduate_mortality, graduate_rates
from migropt.data.inputs import Array, Record, Schedule, Source
from migropt.data.lifetable import life_expectancy

YEARS = np.arange(1950.0, 2101)
FIFTHS, TENTHS = YEARS[::5], YEARS[::10]
SOURCE = Source("UN World Population Prospects 2024, medium variant (bundled)")
FERTILITY_SOURCE = Source(
    f"{SOURCE.text}: the level that its children imply, with the ages of the 2022 revision"
)


@cache
def _arrays() -> dict[str, Array]:
    with files("migropt.data").joinpath("wpp.npz").open("rb") as stream, np.load(stream) as bundle:
        return dict(bundle)


@lru_cache(maxsize=64)
def load_record(country: Country) -> Record:
    row = all_countries().index(country)
    return to_record(
        country.name, country.iso3, {key: a[row].astype(float) for key, a in _arrays().items()}
    )


def to_record(name: str, iso3: str, figures: dict[str, Array]) -> Record:
    """Graduate one country's grouped figures to single ages."""
    population = graduate_counts(range(0, 105, 5), figures["population"][..., :-1])
    population[..., -1] = figures["population"][..., -1]
    mortality = graduate_mortality([0, 1, *range(5, 105, 5)], figures["mortality"])
    return Record(
        name=name,
        population=Schedule(FIFTHS, population),
        mortality=_confine_pandemic(Schedule(TENTHS, mortality, geometric=True)),
        fertility=Schedule(YEARS, graduate_rates(range(10, 60, 5), figures["fertility"])),
        sex_ratio=Schedule(FIFTHS, figures["sex_ratio"]),
        source=SOURCE,
        iso3=iso3,
    )


def _confine_pandemic(mortality: Schedule) -> Schedule:
    """Keep the excess deaths of 2020 out of the years up to 2019 and from 2023.

    Where life expectancy in 2020 is below the trend of 2010-2030, those years follow the trend.
    """
    ends = np.array([2010.0, 2030.0])
    trend = Schedule(ends, mortality.at(ends), geometric=True)
    actual, expected = life_expectancy(np.stack([mortality.at(2020), trend.at(2020)]))[..., 0]
    if actual.mean() >= expected.mean():
        return mortality
    added = np.array([2019.0, 2023.0])
    where = np.searchsorted(mortality.years, added)
    return Schedule(
        np.insert(mortality.years, where, added),
        np.insert(mortality.values, where, trend.at(added), axis=0),
        geometric=True,
    )
