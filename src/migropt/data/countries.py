"""The bundled countries: finding them by name, alias, code or group."""

import csv
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from importlib.resources import files

from migropt.errors import InputError

_EU = (
    "AUT BEL BGR HRV CYP CZE DNK EST FIN FRA DEU GRC HUN IRL ITA LVA LTU LUX MLT NLD POL PRT ROU "
    "SVK SVN ESP SWE"
)
_GROUPS = {
    "eu": _EU,
    "eu15": "AUT BEL DNK FIN FRA DEU GRC IRL ITA LUX NLD PRT ESP SWE GBR",
    # The UN's region, which places Cyprus in Asia.
    "europe": _EU.replace("CYP ", "")
    + " ALB AND BLR BIH ISL MDA MCO MNE MKD NOR RUS SRB CHE UKR GBR",
    "oecd": (
        "AUS AUT BEL CAN CHL COL CRI CZE DNK EST FIN FRA DEU GRC HUN ISL IRL ISR ITA JPN KOR LVA "
        "LTU LUX MEX NLD NZL NOR POL PRT SVK SVN ESP SWE CHE TUR GBR USA"
    ),
}
_IN_THE_UNITED_KINGDOM = ("England", "Scotland", "Wales", "Northern Ireland", "England and Wales")
GROUP_NAMES = {
    "eu": "European Union",
    "eu15": "European Union of 15",
    "europe": "Europe",
    "oecd": "OECD",
    "all": "All bundled countries",
}


@dataclass(frozen=True)
class Country:
    name: str
    iso2: str
    iso3: str
    aliases: tuple[str, ...]


def fold(text: str) -> str:
    """Lower-case words without accents or punctuation, so that spellings can be compared."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("&", " and "))
    unaccented = "".join(c for c in letters if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", unaccented))


def _key(name: str) -> str:
    words = ["saint" if word == "st" else word for word in fold(name).split() if word != "the"]
    return "".join(words)


@cache
def all_countries() -> tuple[Country, ...]:
    """Every bundled country, in the order of the bundled arrays."""
    return _read("countries.csv")


def _read(name: str) -> tuple[Country, ...]:
    lines = files("migropt.data").joinpath(name).read_text("utf-8").splitlines()
    return tuple(
        Country(
            row["name"], row["iso2"], row["iso3"], tuple(filter(None, row["aliases"].split("|")))
        )
        for row in csv.DictReader(lines)
    )


@cache
def _index() -> dict[str, Country]:
    return {
        _key(name): country
        for country in all_countries()
        for name in (country.name, country.iso2, country.iso3, *country.aliases)
    }


def lookup(name: str) -> Country | None:
    return _index().get(_key(name))


def find_country(name: str) -> Country:
    if country := lookup(name):
        return country
    key, index = _key(name), _index()
    for place in _read("missing.csv"):
        if key and key in map(_key, (place.name, place.iso2, place.iso3, *place.aliases)):
            raise InputError(
                f"{place.name} is missing from the bundled data, which lack its death rates. The "
                "UN's full files have it: run `migropt data download`, then add --source wpp2024. "
                "Or give your own --population, --mortality and --fertility."
            )
    for part in (part for part in _IN_THE_UNITED_KINGDOM if _key(part) == key):
        raise InputError(
            f"There are no figures for {part} alone. Did you mean the United Kingdom (uk)? Or give "
            "your own --population, --mortality and --fertility."
        )
    close = get_close_matches(key, [k for k in index if len(k) > 3], n=3, cutoff=0.7)
    close += [_key(c.name) for c in all_countries() if len(key) > 3 and key in _key(c.name)]
    names = list(dict.fromkeys(index[k].name for k in close))[:3]
    hint = f" Did you mean {' or '.join(names)}?" if names else ""
    raise InputError(f"Unknown country '{name}'.{hint} `migropt data list` shows them all.")


def group_key(text: str) -> str | None:
    """The group that `text` names, if it names one."""
    key = _key(text).replace("eu27", "eu")
    return next((k for k, name in GROUP_NAMES.items() if key in (k, _key(name))), None)


def split_names(text: str, is_known: Callable[[str], bool]) -> list[str]:
    """The names in a comma list, where a name may have commas too: "Korea, Republic of"."""
    parts, names = [part.strip() for part in text.split(",") if part.strip()], []

    def is_one_name(count: int) -> bool:
        """Names are compared without their commas, but codes such as MA,LI stay two."""
        return is_known(", ".join(parts[:count])) and not all(
            is_known(p) and len(p) <= 3 for p in parts[:count]
        )

    while parts:
        count = next(filter(is_one_name, range(min(len(parts), 4), 1, -1)), 1)
        names.append(", ".join(parts[:count]))
        del parts[:count]
    return names


def find_countries(text: str) -> tuple[Country, ...]:
    """The countries in a comma list of names, codes and groups, each once."""
    parts = split_names(text, lambda name: bool(lookup(name)))
    found: list[Country] = []
    problems: list[str] = [] if parts else ["The country is empty. Name one: --country japan"]
    for part in parts:
        if (group := group_key(part)) == "all":
            found += all_countries()
        elif group:
            found += sorted(map(find_country, _GROUPS[group].split()), key=lambda c: c.name)
        else:
            try:
                found.append(find_country(part))
            except InputError as error:
                problems += error.problems
    if problems:
        raise InputError(*problems)
    return tuple(dict.fromkeys(found))


_WITH_ARTICLE = {
    *("Bahamas", "Central African Republic", "Comoros", "Democratic Republic of the Congo"),
    *("Dominican Republic", "Gambia", "Maldives", "Netherlands", "Philippines", "Seychelles"),
    *("Solomon Islands", "United Arab Emirates", "United Kingdom", "United States"),
    *("United States of America", "European Union", "European Union of 15", "OECD"),
}


def in_a_sentence(name: str) -> str:
    return f"the {name}" if name in _WITH_ARTICLE else name


def possessive(name: str) -> str:
    return f"{name}'" if name.endswith("s") else f"{name}'s"
