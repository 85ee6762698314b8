"""The UN's annual, single-age figures, from the cache that `download` fills."""

from collections.abc import Iterable
from difflib import get_close_matches

import numpy as np
import pandas as pd

from migropt.data import download
from migropt.data.countries import find_countries, fold, group_key, lookup, split_names
from migropt.data.inputs import AGES, Array, Record, Schedule, Source
from migropt.errors import InputError

SOURCE = Source("UN World Population Prospects 2024, medium variant (annual, single ages)")


def _read(names: Iterable[str], ids: list[float] | None = None) -> pd.DataFrame:
    filters = None if ids is None else [("LocID", "in", ids)]
    try:
        return pd.concat(
            [pd.read_parquet(download.cached(name), filters=filters) for name in names]
        )
    except FileNotFoundError:
        raise InputError(
            f"The UN's own files ({download.SIZE}) are not here yet. Run: migropt data download"
        ) from None
    except (OSError, ValueError) as error:
        raise InputError(
            f"The cache is damaged ({error}). Run: migropt data download --overwrite"
        ) from None


def locations() -> pd.DataFrame:
    """Countries and regions, with the UN's number for each."""
    names = {"Location": "name", "ISO2_code": "iso2", "ISO3_code": "iso3", "LocID": "number"}
    table = _read(download.INDICATORS)[list(names)].rename(columns=names)
    return table.drop_duplicates("number").astype({"number": int}).reset_index(drop=True)


def find_locations(text: str) -> pd.DataFrame:
    """By the UN's name, number or code, by a bundled alias, or as a group; commas part several."""
    table = locations()
    index = {
        fold(str(key)): row
        for column in table.columns[::-1]
        for row, key in table[column][::-1].items()
        if key
    }

    for row, name in table["name"].items():  # "Kosovo (under UNSC res. 1244)" is also Kosovo
        index.setdefault(fold(name.split(" (")[0]), row)

    def rows(name: str) -> list[int]:
        if fold(name) in index:
            return [index[fold(name)]]
        if group_key(name) == "all":
            return list(table.index[table["iso3"] != ""])
        codes = (
            [fold(c.iso3) for c in find_countries(name)]
            if lookup(name) or group_key(name)
            else [""]
        )
        if not all(code in index for code in codes):
            close = [table["name"][index[key]] for key in get_close_matches(fold(name), index, n=2)]
            hint = f" Did you mean {' or '.join(close)}?" if close else ""
            raise InputError(
                f"The UN's files have no '{name}'.{hint} See: migropt data list --source wpp2024"
            )
        return [index[code] for code in codes]

    parts = split_names(text, lambda name: fold(name) in index or bool(lookup(name)))
    return table.loc[list(dict.fromkeys(row for part in parts for row in rows(part.strip())))]


def load_records(text: str) -> list[Record]:
    places = find_locations(text)
    files: list[Iterable[str]] = [download.POPULATION, *download.LIFE_TABLES.values()]
    files += [download.FERTILITY, download.INDICATORS]
    tables = [
        dict(list(_read(names, places["number"].astype(float).tolist()).groupby("LocID")))
        for names in files
    ]
    records = []
    for name, number, iso3 in places[["name", "number", "iso3"]].itertuples(index=False):
        if not all(number in table for table in tables):
            raise InputError(
                f"The UN's files lack population, life tables or fertility for {name}. Choose "
                "another place."
            )
        people, men, women, births, yearly = (table[number] for table in tables)
        yearly = yearly.dropna(subset=["SRB"]).sort_values("Time")
        years, fertility = _by_age(births, "ASFR", name, complete=False)
        records.append(
            Record(
                name=name,
                population=_by_sex(
                    _by_age(people, "PopMale", name), _by_age(people, "PopFemale", name), 1000
                ),
                mortality=_by_sex(
                    _by_age(men, "mx", name), _by_age(women, "mx", name), 1, geometric=True
                ),
                fertility=Schedule(years, fertility / 1000),
                sex_ratio=Schedule(yearly["Time"].to_numpy(), yearly["SRB"].to_numpy() / 100),
                source=SOURCE,
                iso3=iso3,
            )
        )
    return records


def _by_age(
    rows: pd.DataFrame, column: str, name: str, complete: bool = True
) -> tuple[Array, Array]:
    grid = rows.pivot_table(column, "Time", "AgeGrpStart").reindex(columns=np.arange(float(AGES)))
    if complete and grid.isna().any(axis=None):
        raise InputError(
            f"The UN's files lack some ages for {name}. Run: migropt data download --overwrite"
        )
    return grid.index.to_numpy(), grid.fillna(0).to_numpy()


def _by_sex(
    men: tuple[Array, Array], women: tuple[Array, Array], unit: int, geometric: bool = False
) -> Schedule:
    years, of_men, of_women = np.intersect1d(men[0], women[0], return_indices=True)
    return Schedule(years, unit * np.stack([men[1][of_men], women[1][of_women]], axis=1), geometric)
