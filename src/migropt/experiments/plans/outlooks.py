"""The UN's outlook, to set beside a plan."""

from collections.abc import Callable, Iterable
from functools import cache

import numpy as np
import pandas as pd

from migropt.data.inputs import Inputs
from migropt.errors import InputError
from migropt.experiments.answers.lines import stops_emigration, un_means
from migropt.experiments.answers.tips import tip
from migropt.experiments.rows import indicator_values, period_rows
from migropt.experiments.runs import Run, follow_outlook
from migropt.models.measures import WORKING_AGES, age_mask
from migropt.results.findings import Tip, View
from migropt.scenarios.dynamics import build_system
from migropt.scenarios.request import Request
from migropt.units import years_span

Later = dict[str, Callable[[], pd.DataFrame]]  # tables that are made when they are first read

_PAST_YEARS = 35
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


def _rows(request: Request, runs: Iterable[Run | None]) -> pd.DataFrame:
    one_mix = request.changed(choose_ages=())
    parts = [pd.DataFrame(period_rows(one_mix, r.system, r.path)) for r in runs if r]
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()


def of_places(request: Request, places: list[Inputs]) -> Later:
    """The table `outlook`, which costs as much as a plan for each place."""
    known = [inputs for inputs in places if inputs.migration]
    if not known:
        return {}
    return {"outlook": lambda: _rows(request, (outlook_run(request, each) for each in known))}


def with_its_years(
    request: Request, inputs: Inputs, names: Iterable[str], without: Run | None = None
) -> Later:
    """`outlook`, and some columns in every year of it and of the run `without` immigration."""
    run = cache(lambda: outlook_run(request, inputs))
    tables: Later = {"outlook": lambda: _rows(request, [run()])} if inputs.migration else {}
    if tables or without:
        tables["yearly_beside"] = lambda: _yearly(
            request, {"no_immigration": without, "outlook": run()}, set(names)
        )
    return tables


def past_table(request: Request, inputs: Inputs) -> dict[str, pd.DataFrame]:
    """Every fifth of the 35 years before the start, and then the start itself."""
    if inputs.past is None:
        return {}
    years = [
        y
        for y in inputs.past.years.astype(int).tolist()
        if inputs.year - _PAST_YEARS <= y < inputs.year and y % 5 == 0
    ]
    if not years:
        return {}
    people = np.concatenate([inputs.past.at(np.array(years)), inputs.population[None]])
    working = np.array([age_mask(*ages) for ages in request.scenario.working_ages or WORKING_AGES])
    everyone = people.sum(axis=(1, 2))
    columns = {
        "year": [*years, inputs.year],
        "population": everyone,
        "working_age_population": (people * working).sum(axis=(1, 2)),
        "share_65_plus_pct": 100 * people[..., 65:].sum(axis=(1, 2)) / everyone,
    }
    return {"past": pd.DataFrame(columns)}


def _yearly(request: Request, runs: dict[str, Run | None], names: set[str]) -> pd.DataFrame:
    indicators = [i for name, i in request.all_indicators.items() if name in names]
    parts = []
    for path, run in runs.items():
        if run:
            values = indicator_values(run.system, run.path.yearly, indicators)
            years = run.system.year + np.arange(request.scenario.years + 1)
            parts.append(
                pd.DataFrame(
                    {"path": path, "year": years} | {k: v.ravel() for k, v in values.items()}
                )
            )
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()


def period_view(request: Request, inputs: Inputs, columns: tuple[str, ...], *more: str) -> View:
    """Of the main table. Its first row has today's migration, which is no plan's."""
    mark, whose = "today", "today's"
    if request.scenario.start_rate is None and inputs.migration:
        mark, whose = (
            "UN",
            f"the UN's net average for {years_span(*inputs.migration.mean_of(inputs.year))}",
        )
    caption = (
        "Immigration is a yearly average over each period, and the other figures are for its end. "
        f"The first row is the start, and its immigration is {whose}."
    )
    return View("table", columns, " ".join([caption, *more]), first_flow=mark)


def emigration_tips(request: Request, places: list[Inputs]) -> list[Tip]:
    if not (stops_emigration(request) and any(mean < 0 for mean in un_means(request, places))):
        return []
    return [tip("To let the UN's emigration go on", background="un")]


def past_the_outlook(request: Request, inputs: Inputs) -> list[str]:
    if not inputs.migration or inputs.year + request.scenario.years <= inputs.migration.last_year:
        return []
    return [
        f"The UN's projection ends in {inputs.migration.last_year}. Its last rates go on after "
        "that."
    ]
