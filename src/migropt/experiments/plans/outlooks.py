"""The UN's outlook, to set beside a plan."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from migropt.data.inputs import Inputs
from migropt.errors import InputError
from migropt.experiments.answers.sentences import is_gross
from migropt.experiments.rows import period_rows
from migropt.experiments.runs import Run, follow_outlook
from migropt.scenarios.dynamics import build_system
from migropt.scenarios.request import Request
from migropt.units import counted, people

FIRST_PROJECTED = 2024

# The UN's migration is net, and has its own ages.
_NOT_THE_UNS = {"choose_ages": (), "migrant_ages": None, "emigration": 0, "immigrant_emigration": 0}


def outlook_run(request: Request, inputs: Inputs) -> Run | None:
    """The UN's migration under the request's other assumptions.

    None if there is no such outlook, or if its emigration would exhaust a population so changed.
    """
    if inputs.migration is None:
        return None
    s = request.changed(**_NOT_THE_UNS).on_the_outlook(inputs).scenario
    system = build_system(s, inputs, request.periods)
    try:
        return Run(system, follow_outlook(system, inputs, request.periods))
    except InputError:
        return None


def outlook_tables(request: Request, runs: list[Run | None]) -> dict[str, pd.DataFrame]:
    plain = request.changed(choose_ages=())
    parts = [pd.DataFrame(period_rows(plain, r.system, r.path)) for r in runs if r]
    return {"outlook": pd.concat(parts, ignore_index=True)} if parts else {}


def of_places(request: Request, places: list[Inputs]) -> dict[str, Callable[[], pd.DataFrame]]:
    """For many places it costs as much as their plans, so it is made when it is first read."""
    known = [inputs for inputs in places if inputs.migration]
    return {"outlook": partial(_joined, request, known)} if known else {}


def _joined(request: Request, places: list[Inputs]) -> pd.DataFrame:
    tables = outlook_tables(request, [outlook_run(request, inputs) for inputs in places])
    return tables.get("outlook", pd.DataFrame())


def expectation(request: Request, places: list[Inputs]) -> str:
    """The UN's net migration in the places together, as far as its outlook goes."""
    s, migrations = request.scenario, [inputs.migration for inputs in places if inputs.migration]
    if not migrations or request.is_outlook:
        return ""
    first = places[0].year
    last = min(first + s.years, migrations[0].last_year)
    if last <= first:
        return ""
    means = [m.flows.at(np.arange(first, last)).sum() / (last - first) for m in migrations]
    mean = sum(means)
    verb = "expects" if first >= FIRST_PROJECTED else "has"
    flow = (
        f"{people(mean)} a year, net," if mean >= 0 else f"net emigration of {people(-mean)} a year"
    )
    scaled = ", if scaled to this population" if abs(migrations[0].scale - 1) > 1e-3 else ""
    sentence = f"The UN {verb} {flow} in {first}-{last}{scaled}."
    if s.background == "un":
        return f"{sentence} That goes on here, and these numbers come on top of it."
    losing = sum(mean < 0 for mean in means)
    people_leave = (
        is_gross(request)
        or min((*s.people, *s.rate, 0)) < 0
        or (request.projects and request.job != "project")
    )
    if not losing or people_leave or "background" in request.varied:
        return sentence
    where = "" if len(places) == 1 else f" in the {counted(losing, 'country', 'countries')} with it"
    stops = f"This answer assumes that net emigration stops{where}; --background un keeps it."
    return f"{sentence} {stops}"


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
