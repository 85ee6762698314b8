"""The targets that have a name. Importing this loads no model, so that help can list them."""

from math import inf
from typing import NamedTuple

AT_LEAST, AT_MOST = 1, -1


class NamedTarget(NamedTuple):
    column: str  # an indicator
    sense: int
    noun: str  # as in "Italy's ..."
    plural: str = ""  # as in "their ...", unless it is the noun and an s
    reach: str = ""  # a level of it, where it needs no noun: "reach 70 million people"
    within: tuple[float, float] | None = None  # its levels, unless its unit says which can be

    @property
    def subject(self) -> str:
        return f"the {self.noun}"

    def levels(self, unit: str) -> tuple[float, float]:
        """A level lies above the first, and does not pass the second."""
        by_unit = {"%": (0, 100), "% a year": (-inf, inf)}
        return self.within or by_unit.get(unit, (0, inf))


TARGETS = {
    "population": NamedTarget("population", AT_LEAST, "population", reach="{} people"),
    "population-growth": NamedTarget("population_growth_pct", AT_LEAST, "population growth rate"),
    "working-age": NamedTarget("working_age_population", AT_LEAST, "working-age population"),
    "labour-force": NamedTarget("labour_force", AT_LEAST, "labour force"),
    "labour-force-growth": NamedTarget(
        "labour_force_growth_pct", AT_LEAST, "labour force growth rate"
    ),
    "old-share": NamedTarget(
        "share_65_plus_pct", AT_MOST, "share aged 65 or older", "shares aged 65 or older"
    ),
    "support-ratio": NamedTarget("support_ratio", AT_LEAST, "support ratio"),
    "output-per-capita": NamedTarget(
        "output_per_capita_index", AT_LEAST, "output per head", "output per head"
    ),
    "active-support-ratio": NamedTarget("active_support_ratio", AT_LEAST, "active support ratio"),
    "prospective-support-ratio": NamedTarget(
        "prospective_support_ratio", AT_LEAST, "prospective support ratio"
    ),
    "output-growth": NamedTarget("output_growth_pct", AT_LEAST, "output (GDP) growth rate"),
    "contribution-rate": NamedTarget("contribution_rate_pct", AT_MOST, "pension contribution rate"),
    "fiscal-ratio": NamedTarget(
        "fiscal_ratio_index", AT_LEAST, "ratio of taxes to spending", "ratios of taxes to spending"
    ),
    "primary-balance": NamedTarget(
        "primary_balance_pct", AT_LEAST, "primary budget balance", within=(-inf, inf)
    ),
    "foreign-born-share": NamedTarget("share_foreign_born_pct", AT_MOST, "foreign-born share"),
}
_NOUNS = {
    "births_per_year": "yearly number of births",
    "deaths_per_year": "yearly number of deaths",
    "net_migrants_per_year": "yearly net migration",
    "immigrants_per_year": "yearly number of immigrants",
    "old_age_dependency_pct": "old-age dependency ratio",
    "output_index": "total output (GDP)",
    "population_index": "population",
    "share_under_20_pct": "share aged under 20",
    "share_dependent_pct": "share aged under 20 or over 64",
    "share_new_immigrants_pct": "share of new immigrants",
    "share_descendants_pct": "share of new immigrants' descendants",
    "labour_force_share_pct": "share in the labour force",
    "output_per_capita_growth_pct": "growth of output per head",
    "capital_per_worker_index": "capital per worker",
    "capital_output_ratio": "ratio of capital to output",
}


def words_for(column: str) -> NamedTarget:
    """Of any indicator. One that has no words goes by its name."""
    for target in TARGETS.values():
        if column == target.column:
            return target
    noun = _NOUNS.get(column, column)
    return NamedTarget(column, AT_LEAST, noun, noun)


def subject(column: str) -> str:
    """An indicator, as the subject of a sentence."""
    return words_for(column).subject


def side(sense: int) -> str:
    return "floor" if sense == AT_LEAST else "ceiling"
