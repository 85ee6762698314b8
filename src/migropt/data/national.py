"""Each bundled country's work and economy, which `scripts/build_data.py` writes."""

import json
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

from migropt.data import profiles
from migropt.data.graduation import repeat_rates
from migropt.data.inputs import Parameter, Schedule, Source

# Outside these, a figure says more about prices, oil or war than about how the economy works.
# China's saving of 43 % lies inside; Venezuela's capital of 20 years' output does not.
BOUNDS = {
    "capital_output": (1.0, 8.0),
    "saving_rate": (10.0, 45.0),
    "depreciation": (2.5, 7.0),
    "capital_share": (0.25, 0.65),
}
ECONOMY_SOURCE = "Penn World Table 11.0"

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
