"""How each column is headed and rounded for a reader. Files keep the names and every digit."""

import re
from dataclasses import dataclass
from typing import Any

import pandas as pd

PEOPLE, PLAIN = -1, -2  # in place of a number of decimals
_STATUSES = {
    "infeasible": "no plan",
    "unbounded": "no upper limit",
    "invalid": "not possible",
    "failed": "solver failed",
}


@dataclass(frozen=True)
class Column:
    label: str
    unit: str = ""
    decimals: int = PLAIN

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def text(self, value: Any) -> str:
        if pd.isna(value):
            return ""
        if self.label == "Status":
            return _STATUSES.get(value, value)
        if isinstance(value, str | bool) or self.label == "Year":
            return str(value)
        if abs(value) >= 1e13:
            return f"{value:.3e}"
        if self.decimals == PLAIN and 1e4 <= abs(value) < 1e5:
            return f"{value:,.0f}"
        if self.decimals == PEOPLE or (abs(value) >= 1e5):
            return f"{round(float(f'{value:.4g}')):,}"
        return f"{value:z.5g}" if self.decimals == PLAIN else f"{value:z,.{self.decimals}f}"


def _people(label: str) -> Column:
    return Column(label, "people", PEOPLE)


def _share(label: str) -> Column:
    return Column(label, "%", 1)


def _rate(label: str) -> Column:
    return Column(label, "% a year", 2)


def _index(label: str) -> Column:
    return Column(label, "start = 100", 1)


_COLUMNS = {
    "immigration_rate_pct": _rate("Immigration"),
    "immigrants_per_year": Column("Immigrants", "people a year", PEOPLE),
    "cumulative_immigrants": _people("Immigrants so far"),
    "cumulative_migrants": _people("Migrants in all"),
    "population": _people("Population"),
    "population_index": _index("Population"),
    "population_growth_pct": _rate("Population growth"),
    "working_age_population": _people("Working ages"),
    "labour_force": _people("Labour force"),
    "labour_force_share_pct": _share("Labour force"),
    "labour_force_growth_pct": _rate("Labour force growth"),
    "share_65_plus_pct": _share("Aged 65+"),
    "share_under_20_pct": _share("Under 20"),
    "share_dependent_pct": _share("Under 20 or 65+"),
    "support_ratio": Column("Support ratio", "", 2),
    "active_support_ratio": Column("Active support ratio", "", 2),
    "prospective_support_ratio": Column("Prospective support ratio", "", 2),
    "share_new_immigrants_pct": _share("New immigrants"),
    "share_descendants_pct": _share("Their descendants"),
    "share_migrant_origin_pct": _share("New migrants and descendants"),
    "output_per_capita_index": _index("Output per head"),
    "output_per_capita_growth_pct": _rate("Growth of output per head"),
    "capital_per_worker_index": _index("Capital per worker"),
    "capital_output_ratio": Column("Capital over output", "", 2),
    "births_per_year": Column("Births", "people a year", PEOPLE),
    "deaths_per_year": Column("Deaths", "people a year", PEOPLE),
    "net_migrants_per_year": Column("Net migration", "people a year", PEOPLE),
    "median_age": Column("Median age", "years", 1),
    "old_age_dependency_pct": _share("Old-age dependency"),
    "contribution_rate_pct": _share("Contribution rate"),
    "fiscal_ratio_index": _index("Taxes over spending"),
    "share_foreign_born_pct": _share("Foreign-born"),
    "share_foreign_born_points": Column("Foreign-born", "points, change", 1),
    "primary_balance_pct": Column("Primary balance", "% of output", 1),
    "primary_balance_points": Column("Primary balance", "points, change", 1),
    "net_contribution": Column("Taxes less spending", "years of output per head", 1),
    "net_contribution_before_66": Column("Of that, before age 66", "years of output per head", 1),
    "settle_years": Column("Time to settle", "years"),
    "output_index": _index("Total output"),
    "output_growth_pct": _rate("Growth of total output"),
    "women_catch_up": Column("Women's gap closed", "%"),
    "confidence": Column("Confidence", "%"),
    "life_gain": Column("Longer life", "years"),
    "benefit_ratio": Column("Benefit ratio", "%"),
    "until": Column("Year"),
    "span": Column("Period"),
    "mean_net_migrants_per_year": Column("Net migration", "people a year", PEOPLE),
    "final_population": _people("Final population"),
    "lowest_at": Column("Lowest with"),
    "highest_at": Column("Highest with"),
    "setting": Column("Setting"),
    "condition": Column("Target or limit"),
    "mean_miss": Column("Mean miss", "as the target is counted"),
    "counts": Column("Part of the score"),
    "total_immigrants": _people("Immigrants in all"),
    "mean_immigrants_per_year": Column("Arrivals", "people a year", PEOPLE),
    "mean_rate_pct": _rate("Mean rate"),
    "first_rate_pct": _rate("First rate"),
    "peak_rate_pct": _rate("Peak rate"),
    "largest_swing_points": Column("Largest change of rate", "points", 2),
    "final_population_index": _index("Final population"),
    "final_share_65_plus_pct": _share("Final 65+ share"),
    "final_output_per_capita_index": _index("Final output per head"),
    "intended_rate_pct": _rate("Intended"),
    "realised_rate_pct": _rate("Realised"),
    "effect_points": Column("Effect", "points", 3),
    "missed_pct": Column("Missed", "% of draws", 0),
    "missed_if_kept_pct": Column("Missed if never revised", "% of draws", 0),
    "tfr": Column("Total fertility", "children", 2),
    "life_expectancy": Column("Life expectancy", "years", 1),
    "net_migration_pct": _rate("Net migration"),
    "life_expectancy_men": Column("Life expectancy, men", "years", 1),
    "life_expectancy_women": Column("Life expectancy, women", "years", 1),
    "migrants_per_year": Column("Migrants", "people a year", PEOPLE),
    "mean_miss_if_kept": Column("Its mean miss", "as the target is counted"),
    "age": Column("Age", "years"),
    "mean_age_at_entry": Column("Mean age at entry", "years", 1),
    "assumption": Column("What if"),
    "change_pct": Column("Change", "%", 0),
    "worth": Column("Worth"),
    "peak_share_65_plus_pct": _share("Peak 65+ share"),
    "fewest_possible_immigrants": _people("Fewest possible immigrants"),
    "description": Column("Plan"),
    "largest_miss": Column("Largest miss", "as the target is counted"),
    "people": Column("Net migration", "people a year", PEOPLE),
    "rate": _rate("Net migration"),
    "output_pct": Column("Total output", "%, change", 1),
    "output_per_capita_pct": Column("Output per head", "%, change", 1),
    "share_65_plus_points": Column("Aged 65+", "points, change", 1),
    "criterion": Column("Score", "", 4),
    "score": Column("This plan", "score", 3),
    "score_without_immigration": Column("No net immigration", "score", 3),
    "gain": Column("Difference", "score", 3),
    "regret": Column("Behind the best"),
    "w_output": Column("Weight on output"),
    "w_old": Column("Weight on ageing"),
    "w_absorb": Column("Weight on high immigration"),
    "discount": Column("Discount", "per decade"),
    "retirement_shift": Column("Later retirement", "years"),
    "horizon": Column("Horizon", "periods"),
    "tech_growth": Column("Technical progress", "% a year"),
    "iso2": Column("ISO 2"),
    "iso3": Column("ISO 3"),
    "share_old_pct": _share("Aged 60+"),
    "share_children_pct": _share("Under 20"),
    "income_per_capita_index": _index("Income per head"),
    "weighted_income_per_capita_index": _index("Child-weighted"),
    "closed_income_per_capita_index": _index("Without immigration"),
    "share_immigrants_pct": _share("Newcomers"),
    "dependency_ratio": Column("Dependency ratio", "", 2),
    "seniors_very_old_pct": Column("Aged 80+", "% of 60+", 1),
    "labour_force_birth_rate": Column("Entries to working age", "per 1,000", 1),
    "mean_age": Column("Mean age", "years", 1),
    "migrant_mean_age": Column("Immigrants' mean age", "years", 1),
    "total_mean_age": Column("Everyone's mean age", "years", 1),
    "migrants_needed_change_pct": _share("Change in migrants needed"),
    "share_pct": _share("Share"),
    "frailty_pct": Column("Dying within five years", "% of 60+", 1),
    "immigrant_population": _people("Foreign-born"),
    **{
        name: Column(name.replace("_", " ").capitalize(), "per 1,000", 1)
        for name in (
            "birth_rate",
            "immigrant_birth_rate",
            "immigrant_death_rate",
            "native_birth_rate",
            "native_death_rate",
        )
    },
}
_WRITTEN_NUMBER = re.compile(r"-?[\d,.]+(e[-+]\d+)?")
_QUANTILE = re.compile(r"(.+)_p(\d\d)")


def column(name: str) -> Column:
    if name in _COLUMNS:
        return _COLUMNS[name]
    if band := re.fullmatch(r"(?:mix|newcomers)_(\d+)_(\d+)_pct", name):
        return Column(f"Aged {band[1]}-{band[2]}", "%", 0 if name.startswith("mix") else 1)
    if (quantile := _QUANTILE.fullmatch(name)) and quantile[1] in _COLUMNS:
        return Column(f"{int(quantile[2])}th percentile", "", _COLUMNS[quantile[1]].decimals)
    if name.startswith("hold_"):
        return Column("Target: " + name.removeprefix("hold_").replace("_", " "))
    label = name.removesuffix("_pct").replace("_", " ")
    return Column(label[:1].upper() + label[1:], "%" if name.endswith("_pct") else "")


def is_flow(name: str) -> bool:
    """Whether a column has a period's migration, and not a level at its end."""
    return name.startswith(("immigration_rate_pct", "immigrants_per_year", "net_migrants_per_year"))


def is_text(values: pd.Series) -> bool:
    return not pd.api.types.is_numeric_dtype(values)


def aligns_left(values: pd.Series) -> bool:
    """Text does, unless it is numbers that are already written out."""
    if not is_text(values) or values.name == "span":
        return values.name == "span"
    filled = [str(value) for value in values.dropna() if value != ""]
    return not filled or not all(map(_WRITTEN_NUMBER.fullmatch, filled))
