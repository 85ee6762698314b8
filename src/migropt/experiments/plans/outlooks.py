"""The UN's outlook, to set beside a plan."""

import numpy as np
import pandas as pd

from migropt.data.inputs import Inputs
from migropt.errors import InputError
from migropt.experiments.plans.runs import Run, follow_outlook, period_rows
from migropt.models.system import System
from migropt.scenarios.request import Request
from migropt.scenarios.systems import build_system
from migropt.units import people

FIRST_PROJECTED = 2024

# The UN's migration is net, and has its own ages.
_NOT_THE_UNS = {"choose_ages": (), "migrant_ages": None, "emigration": 0, "immigrant_emigration": 0}


def outlook_run(request: Request, inputs: Inputs, system: System | None = None) -> Run | None:
    """The UN's migration under the request's other assumptions, which `system` has if given.

    None if there is no such outlook, or if its emigration would exhaust a population so changed.
    """
    if inputs.migration is None:
        return None
    s, periods = request.scenario, request.scenario.years // request.scenario.period
    if system is None or any(getattr(s, name) for name in _NOT_THE_UNS):
        system = build_system(request.changed(**_NOT_THE_UNS).scenario, inputs, periods)
    try:
        return Run(system, follow_outlook(system, inputs, periods))
    except InputError:
        return None


def outlook_tables(request: Request, runs: list[Run | None]) -> dict[str, pd.DataFrame]:
    plain = request.changed(choose_ages=())
    parts = [pd.DataFrame(period_rows(plain, r.system, r.simulation.path)) for r in runs if r]
    return {"outlook": pd.concat(parts, ignore_index=True)} if parts else {}


def expectation(places: list[Inputs], years: int) -> str:
    """A sentence on the UN's net migration in the places together, as far as its outlook goes."""
    migrations = [inputs.migration for inputs in places if inputs.migration]
    if not migrations:
        return ""
    first = places[0].year
    last = min(first + years, migrations[0].last_year)
    if last <= first:
        return ""
    mean = sum(m.flows.at(np.arange(first, last)).sum() for m in migrations) / (last - first)
    verb = "expects" if first >= FIRST_PROJECTED else "has"
    flow = (
        f"{people(mean)} a year, net," if mean >= 0 else f"net emigration of {people(-mean)} a year"
    )
    scaled = ", if scaled to this population" if abs(migrations[0].scale - 1) > 1e-3 else ""
    return f"The UN {verb} {flow} in {first}-{last}{scaled}."


def first_row(request: Request, inputs: Inputs) -> str:
    """What the migration in a table's first row is."""
    if request.scenario.start_rate is not None or inputs.migration is None:
        return "today's"
    return "the UN's net mean for {}-{}".format(*inputs.migration.mean_of(inputs.year))


def past_the_outlook(request: Request, inputs: Inputs) -> list[str]:
    if not inputs.migration or inputs.year + request.scenario.years <= inputs.migration.last_year:
        return []
    return [
        f"The UN's outlook ends in {inputs.migration.last_year}; its last rates go on after that."
    ]
