"""Each country's work, economy, budget and foreign-born, from `scripts/build_data.py`."""

import json
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

from migropt.data import profiles
from migropt.data.graduation import repeat_rates
from migropt.data.inputs import Array, Parameter, Schedule, Source

# Outside these, a figure says more about prices, oil or war than about how the economy works.
# China's saving of 43 % lies inside; Venezuela's capital of 20 years' output does not.
BOUNDS = {
    "capital_output": (1.0, 8.0),
    "saving_rate": (10.0, 45.0),
    "depreciation": (2.5, 7.0),
    "capital_share": (0.25, 0.65),
}
ECONOMY_SOURCE = "Penn World Table 11.0"
RECENT = range(2019, 2031)  # the base years for which the budget and the foreign-born serve
CITIZENS = "the UN counts foreign citizens, and not the foreign-born"
CAPPED = "capped, since the figures leave too few people of some sex or age"

_SHIFTED = "the OECD's age profile, shifted to"


@cache
def _figures() -> dict[str, dict[str, Any]]:
    return json.loads(files("migropt.data").joinpath("national.json").read_text("utf-8"))


def _schedule(groups: list[list[float]]) -> Schedule:
    return Schedule.constant(repeat_rates(profiles.WORK_EDGES, groups))


def participation(iso3: str) -> tuple[Schedule, Source]:
    figures = _figures().get(iso3, {})
    if "participation" not in figures:
        return profiles.OECD_PARTICIPATION, profiles.OECD_SOURCE
    fitted, years = [], []
    if year := figures.get("shape_year"):
        fitted.append(f"the country's rates in three bands by sex of {year} (Gapminder)")
        years.append(str(year))
    if year := figures.get("labour_force_year"):
        count = figures["labour_force"]
        fitted.append(f"its labour force of {count:,} in {year} (The World Factbook)")
        years.append(str(year))
    source = Source(f"{_SHIFTED} {', then to '.join(fitted)}", estimated=" and ".join(years))
    return _schedule(figures["participation"]), source


def unemployment(iso3: str) -> tuple[Schedule, Source]:
    figures = _figures().get(iso3, {})
    if "unemployment" not in figures:
        return profiles.OECD_UNEMPLOYMENT, profiles.OECD_SOURCE
    year = figures["unemployment_year"]
    text = f"{_SHIFTED} the country's rate of {year} (The World Factbook)"
    return _schedule(figures["unemployment"]), Source(text, estimated=str(year))


def economy(iso3: str) -> dict[str, Parameter]:
    """By option. Those that the source lacks are left out."""
    return {
        name: Parameter(float(np.clip(value, *BOUNDS[name])), years, value)
        for name, (value, years) in _figures().get(iso3, {}).get("economy", {}).items()
    }


def foreign_born(iso3: str, year: int) -> tuple[Array, Source] | None:
    """Their share of each sex and age: between the UN's two counts, or else as in the nearer."""
    if not (found := _figures().get(iso3, {}).get("foreign_born")):
        return None
    fits = found["years"].values()
    shares = [profiles.foreign_born_shares(fit["levels"], fit["slope"]) for fit in fits]
    parts = ["the usual age pattern, fitted to the UN's International Migrant Stock"]
    if found["counts"] == "citizens":
        parts.append(CITIZENS)
    if any("capped" in fit for fit in fits):
        parts.append(CAPPED)
    counted_in = "2020" if year <= 2020 else "2024" if year >= 2024 else "2020 and 2024"
    by_year = Schedule(np.array(list(found["years"]), float), np.array(shares))
    return by_year.at(year), Source("; ".join(parts), estimated=counted_in)


def budget(iso3: str) -> tuple[tuple[float, float], Source] | None:
    """Revenue and primary spending, in per cent of output."""
    if not (found := _figures().get(iso3, {}).get("budget")):
        return None
    spending = "spending, with interest," if found["with_interest"] else "primary spending"
    text = (
        f"revenue of {found['revenue']:.1f} % of output and {spending} of "
        f"{found['spending']:.1f} % in {found['year']} (IMF, World Economic Outlook)"
    )
    return (found["revenue"], found["spending"]), Source(text)


def usual_spending() -> float:
    """The median country's primary spending, in per cent of output."""
    budgets = (figures["budget"] for figures in _figures().values() if "budget" in figures)
    return float(np.median([found["spending"] for found in budgets]))
