"""The targets that have a name. Importing this loads no model, so that help can list them."""

from typing import NamedTuple

AT_LEAST, AT_MOST = 1, -1


class NamedTarget(NamedTuple):
    column: str  # an indicator
    sense: int
    subject: str  # what a sentence calls it


TARGETS = {
    "population": NamedTarget("population", AT_LEAST, "the population"),
    "population-growth": NamedTarget("population_growth_pct", AT_LEAST, "population growth"),
    "working-age": NamedTarget("working_age_population", AT_LEAST, "the working-age population"),
    "labour-force": NamedTarget("labour_force", AT_LEAST, "the labour force"),
    "labour-force-growth": NamedTarget("labour_force_growth_pct", AT_LEAST, "labour force growth"),
    "old-share": NamedTarget("share_65_plus_pct", AT_MOST, "the 65+ share"),
    "support-ratio": NamedTarget("support_ratio", AT_LEAST, "the support ratio"),
    "output-per-capita": NamedTarget(
        "output_per_capita_index", AT_LEAST, "the index of output per head"
    ),
    "active-support-ratio": NamedTarget(
        "active_support_ratio", AT_LEAST, "the active support ratio"
    ),
    "prospective-support-ratio": NamedTarget(
        "prospective_support_ratio", AT_LEAST, "the prospective support ratio"
    ),
    "output-growth": NamedTarget("output_growth_pct", AT_LEAST, "growth of total output (GDP)"),
    "contribution-rate": NamedTarget(
        "contribution_rate_pct", AT_MOST, "the pension contribution rate"
    ),
    "fiscal-ratio": NamedTarget("fiscal_ratio_index", AT_LEAST, "the index of taxes over spending"),
    "primary-balance": NamedTarget("primary_balance_pct", AT_LEAST, "the primary balance"),
    "foreign-born-share": NamedTarget("share_foreign_born_pct", AT_MOST, "the foreign-born share"),
}
_SUBJECTS = {
    "births_per_year": "births a year",
    "deaths_per_year": "deaths a year",
    "net_migrants_per_year": "net migration a year",
    "old_age_dependency_pct": "old-age dependency",
    "output_index": "the index of total output (GDP)",
}


def subject(name: str) -> str:
    """A target's name, or an indicator's, as the subject of a sentence."""
    for key, target in TARGETS.items():
        if name in (key, target.column):
            return target.subject
    return _SUBJECTS.get(name, name)


def side(sense: int) -> str:
    return "floor" if sense == AT_LEAST else "ceiling"
