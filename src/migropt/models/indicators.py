"""Indicators: what results report, targets hold and criteria weigh.

Each is plain arithmetic on a `Period`, written once for simulations and for the Pyomo program. Its
name is its column in a result.
"""

from collections.abc import Callable
from dataclasses import dataclass

from migropt.models.demography import BACKGROUND, FLOWS
from migropt.models.quantities import Quantity
from migropt.models.trajectory import Period

Formula = Callable[[Period], Quantity]


@dataclass(frozen=True)
class Indicator:
    """A named formula. `unit` is "people", "%", "% a year", or empty for an index or a ratio."""

    name: str
    formula: Formula
    unit: str = ""


def _count(name: str) -> Formula:
    return lambda p: p.end(name)


def _ratio(top: str, bottom: str, times: int = 1) -> Formula:
    return lambda p: times * p.end(top) / p.end(bottom)


def _share(name: str) -> Formula:
    return _ratio(name, "population", 100)


def _index(top: str, bottom: str) -> Formula:
    return lambda p: 100 * (p.end(top) / p.end(bottom)) / (p.base(top) / p.base(bottom))


def _yearly_pct(factor: Quantity, years: int) -> Quantity:
    return 100 * (factor ** (1 / years) - 1)


def _growth(name: str) -> Formula:
    return lambda p: _yearly_pct(p.end(name) / p.begin(name), p.years)


def _a_year(name: str) -> Formula:
    return lambda p: p.during(name) / p.years


def output_per_capita_factor(p: Period) -> Quantity:
    """q(T) / q(T-1)."""
    return (p.end("output") / p.end("population")) / (p.begin("output") / p.begin("population"))


_RESERVED = {
    indicator.name: indicator
    for indicator in (
        Indicator("immigration_rate_pct", lambda p: p.rate, "% a year"),
        Indicator("immigrants_per_year", lambda p: p.immigrants() / p.years, "people"),
        Indicator(
            "cumulative_immigrants", lambda p: p.earlier_immigrants + p.immigrants(), "people"
        ),
        Indicator("population", _count("population"), "people"),
        Indicator("population_index", lambda p: 100 * p.end("population") / p.base("population")),
        Indicator("population_growth_pct", _growth("population"), "% a year"),
        Indicator("working_age_population", _count("working_age"), "people"),
        Indicator("labour_force", _count("labour_force"), "people"),
        Indicator("labour_force_share_pct", _share("labour_force"), "%"),
        Indicator("labour_force_growth_pct", _growth("labour_force"), "% a year"),
        Indicator("share_65_plus_pct", _share("old"), "%"),
        Indicator("share_under_20_pct", _share("young"), "%"),
        Indicator("share_dependent_pct", lambda p: _share("old")(p) + _share("young")(p), "%"),
        Indicator("support_ratio", _ratio("working_age", "past_working_age")),
        Indicator("active_support_ratio", _ratio("labour_force", "inactive_old")),
        Indicator("prospective_support_ratio", _ratio("prospective_adults", "prospective_old")),
        Indicator("share_new_immigrants_pct", _share("new_immigrants"), "%"),
        Indicator("share_descendants_pct", _share("descendants"), "%"),
        Indicator("output_per_capita_index", _index("output", "population")),
        Indicator(
            "output_per_capita_growth_pct",
            lambda p: _yearly_pct(output_per_capita_factor(p), p.years),
            "% a year",
        ),
        Indicator("capital_per_worker_index", _index("capital", "employment")),
        Indicator("capital_output_ratio", _ratio("capital", "output")),
    )
}
# Users' own indicators may have these names, and then take their place.
_REPLACEABLE = {
    indicator.name: indicator
    for indicator in (
        Indicator("births_per_year", _a_year("births"), "people"),
        Indicator("deaths_per_year", _a_year("deaths"), "people"),
        Indicator(
            "net_migrants_per_year",
            lambda p: (p.immigrants() + p.during(BACKGROUND) - p.during("emigrants")) / p.years,
            "people",
        ),
        Indicator("old_age_dependency_pct", _ratio("past_working_age", "working_age", 100), "%"),
        Indicator("contribution_rate_pct", _ratio("pensions", "employment", 100), "%"),
        Indicator("output_index", lambda p: 100 * p.end("output") / p.base("output")),
        Indicator("output_growth_pct", _growth("output"), "% a year"),
        Indicator("share_foreign_born_pct", _share("foreign_born"), "%"),
        Indicator("primary_balance_pct", _ratio("primary_balance", "employment", 100), "%"),
        Indicator("fiscal_ratio_index", _index("taxes", "spending")),
    )
}
INDICATORS = _RESERVED | _REPLACEABLE
RESERVED_NAMES = frozenset(_RESERVED)
# What the indicators read, so that a large batch can condense it all in one pass.
MEASURES = (
    *(*FLOWS, "young", "past_working_age", "pensions", "inactive_old"),
    *("prospective_old", "prospective_adults", "new_immigrants", "descendants"),
    *("foreign_born", "primary_balance", "taxes", "spending"),
)
