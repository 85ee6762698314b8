"""The other assumptions that what-ifs try. Where the user has set one, they lie around that."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from migropt.control.problem import Problem
from migropt.data.inputs import Array, Inputs
from migropt.scenarios.declarations.reach import WORK
from migropt.scenarios.scenario import Scenario

HALF_A_CHILD = 0.5
YOUNG_ADULTS = (20, 39)
LESS_WORK = 0.85


class WhatIf(NamedTuple):
    topic: str
    assumption: str  # after "if"
    options: dict[str, Any]


def for_a_plan(s: Scenario, places: list[Inputs], problem: Problem) -> Iterator[WhatIf]:
    """Those that can bear on it. Fertility's options are each place's own: see `fertility`."""
    reads = problem.measures
    yield WhatIf("fertility", "women have half a child more", {"children": HALF_A_CHILD})
    yield WhatIf("fertility", "women have half a child fewer", {"children": -HALF_A_CHILD})
    for gain in _around(s.life_gain, 2):
        side = "longer" if gain > s.life_gain else "less"
        yield WhatIf("longevity", f"people come to live two years {side}", {"life_gain": gain})
    for share in _around(s.immigrant_emigration, 2, least=0):
        words = f"{share:g} % of immigrants leave each year" if share else "no immigrants leave"
        yield WhatIf("immigrants' leaving", words, {"immigrant_emigration": share})
    if not s.choose_ages:
        yield from ages(s)
    if reads & WORK:
        yield from _work(s)
    if all(place.migration for place in places):
        yield from _backgrounds(s, places)
    if "output" in reads:
        yield economy(s)
        for growth in (1.0,) if s.tech_growth == 0.4 else _around(s.tech_growth, 0.6, always=True):
            words = f"technical progress is {growth:g} % a year"
            yield WhatIf("technical progress", words, {"tech_growth": growth})


def _around(value: float, step: float, least: float = -np.inf, always: bool = False) -> list[float]:
    """A step up; and a step down, if the value is the user's."""
    values = [value + step, max(value - step, least)] if value or always else [step]
    return [round(one, 10) for one in values]


def ages(s: Scenario) -> Iterator[WhatIf]:
    if s.migrant_ages != YOUNG_ADULTS:
        yield WhatIf(
            "immigrants' ages", "immigrants are aged 20-39", {"migrant_ages": YOUNG_ADULTS}
        )
    if s.migrant_ages:
        yield WhatIf("immigrants' ages", "immigrants are of all ages", {"migrant_ages": None})


def economy(s: Scenario) -> WhatIf:
    if s.economy == "open":
        return WhatIf("capital", "capital must be saved at home", {"economy": "closed"})
    words = "capital follows the workers, so that capital over output stays at today's level"
    return WhatIf("capital", words, {"economy": "open"})


def _work(s: Scenario) -> Iterator[WhatIf]:
    for shift in _around(s.retirement_shift, 2, least=0):
        words = (
            f"people retire {shift:g} years later than today" if shift else "people retire as today"
        )
        words = words if s.retirement_shift else "people retire two years later"
        yield WhatIf("retirement", words, {"retirement_shift": shift})
    own = s.immigrant_participation
    for multiple in (LESS_WORK,) if own == 1 else _around(own, 1 - LESS_WORK, least=0):
        words = f"immigrants' participation is {100 * multiple:.4g} % of others'"
        yield WhatIf("immigrants' work", words, {"immigrant_participation": multiple})


def _backgrounds(s: Scenario, places: list[Inputs]) -> Iterator[WhatIf]:
    years = places[0].year + np.arange(s.years)
    flows = [place.migration.flows.at(years) for place in places if place.migration]
    if s.background != "none":
        yield WhatIf("other migration", "there is no other migration", {"background": "none"})
        return
    words = "some residents leave and people of other ages replace them, as the UN expects"
    yield WhatIf("turnover", words, {"background": "turnover"})
    if any((flow.sum(axis=(1, 2)) < 0).any() for flow in flows):
        yield WhatIf("emigration", "the UN's migration goes on as well", {"background": "un"})


def fertility(s: Scenario, path: Array, change: float) -> dict[str, Any]:
    """Options for fertility that lies so many children above a path [year]."""
    if s.tfr or s.tfr_target:
        moved = {"tfr": s.tfr or path[0], "tfr_target": s.tfr_target}
        return {name: round(float(value) + change, 4) for name, value in moved.items() if value}
    # The options make a straight line. It gets the path's start, end and mean, or else its mean.
    first, last, mean = (round(float(x) + change, 2) for x in (path[0], path[-1], path.mean()))
    years = round(2 * len(path) * (mean - last) / (first - last)) if abs(first - last) > 0.04 else 0
    if 1 <= years <= len(path):
        return {"tfr": first, "tfr_target": last, "tfr_years": years}
    return {"tfr": mean}
