"""Places and years, as sentences name them."""

from dataclasses import dataclass

from migropt.data.countries import GROUP_NAMES, group_key, in_a_sentence, possessive
from migropt.scenarios.places import BASE_YEAR, OWN_POPULATION, OWN_REGION
from migropt.units import capital, listing

_MOST_LISTED = 6


@dataclass(frozen=True)
class Place:
    name: str  # within a sentence
    first: str  # at its start
    several: bool = False

    @classmethod
    def of(cls, *names: str) -> "Place":
        if len(names) > _MOST_LISTED:
            return cls(f"the {len(names)} countries", f"The {len(names)} countries", True)
        if len(names) > 1:
            each = [cls.of(name) for name in names]
            rest = [place.name for place in each[1:]]
            return cls(listing([each[0].name, *rest]), listing([each[0].first, *rest]), True)
        (name,) = names
        if name in (OWN_REGION, OWN_POPULATION):
            return cls(name.lower(), name)
        within = in_a_sentence(name)
        return cls(within, name if within == name else capital(within))

    @classmethod
    def of_list(cls, asked: str, names: list[str], all_asked: int) -> "Place":
        """Those of a list or a group that have a result."""
        group = group_key(asked)
        if not group or len(names) <= _MOST_LISTED:
            return cls.of(*names)
        where = "with figures" if group == "all" else f"of {cls.of(GROUP_NAMES[group]).name}"
        words = f"the {all_asked} countries {where}"
        if len(names) < all_asked:
            return cls(f"{len(names)} of {words}", f"Together, {len(names)} of {words}", True)
        return cls(words, capital(words), True)

    @property
    def own(self) -> str:
        return possessive(self.name)

    @property
    def its(self) -> str:
        return "their" if self.several else "its"


def then(year: int, value: str) -> str:
    """A starting value: 'now 59.1 million', or '56.9 million in 2000'."""
    return f"now {value}" if year == BASE_YEAR else f"{value} in {year}"


def starting_level(year: int) -> str:
    return "today's level" if year == BASE_YEAR else f"the level of {year}"
