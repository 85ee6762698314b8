"""`replacement`: the six scenarios of the United Nations' Replacement Migration (2000)."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from migropt.data.inputs import Array, Inputs
from migropt.errors import InfeasibleError, InputError, SolverError
from migropt.experiments.answers.sentences import is_gross
from migropt.experiments.assumptions import assumptions
from migropt.experiments.provenance import make_result
from migropt.experiments.rows import indicator_values, period_rows
from migropt.experiments.runs import simulate_given
from migropt.models.indicators import INDICATORS, Indicator
from migropt.models.simulation import System, simulate_counts
from migropt.models.trajectory import Trajectory
from migropt.planning.counts import least_counts
from migropt.results.findings import View
from migropt.results.result import Result
from migropt.scenarios.dynamics import build_system
from migropt.scenarios.places import pooled_place
from migropt.scenarios.request import Request
from migropt.tolerances import CONFIRMED
from migropt.units import people


class _Held(NamedTuple):
    top: str  # a measure
    bottom: str | None  # the one that it is divided by
    column: str


_HELD = {
    "III": _Held("population", None, "population"),
    "IV": _Held("working_age", None, "working_age_population"),
    "V": _Held("working_age", "old", "support_ratio"),
    "VI": _Held("working_age", "old", "support_ratio"),
}
_OWN = (
    Indicator("asr", INDICATORS["active_support_ratio"].formula),
    Indicator("asr1", lambda p: p.end("full_labour_force") / p.end("inactive_old")),
    Indicator(
        "share_migrant_origin_pct",
        lambda p: 100 * (p.end("new_immigrants") + p.end("descendants")) / p.end("population"),
    ),
)
_LAST = (
    "population",
    "share_65_plus_pct",
    "support_ratio",
    "asr",
    "asr1",
    "share_migrant_origin_pct",
)


def run(request: Request) -> Result:
    inputs = pooled_place(request.scenario)
    table, notes = scenario_rows(request, inputs)
    s, start = request.scenario, table.iloc[0]
    aims = {
        "I": "the outlook's rate, as gross" if is_gross(request) else "the UN's net migration",
        "II": "no immigration" if is_gross(request) else "no migration",
        "III": "hold the population",
        "IV": "hold ages 15-64",
        "V": f"support ratio of {s.support_floor:g}",
        "VI": "hold the support ratio",
    }
    last = table.groupby("scenario", sort=False).tail(1).set_index("scenario")
    done = last[last["status"] == "ok"]
    summary = (
        pd.DataFrame(
            {
                "aim": aims,
                "status": last["status"],
                "cumulative_migrants": done["cumulative_migrants"],
                "migrants_per_year": done["cumulative_migrants"] / s.years,
                **{name: done[name] for name in _LAST},
            }
        )
        .loc[list(aims)]
        .rename_axis("scenario")
        .reset_index()
    )
    if start["support_ratio"] < s.support_floor:
        notes.append(
            f"The support ratio starts at {start['support_ratio']:.2f}, so scenario V must raise "
            "it to "
            f"{s.support_floor:g} within the first {s.period} years. --support-floor sets another "
            "level."
        )
    end = start["year"] + s.years
    return make_result(
        request,
        f"{inputs.name}: replacement migration, {start['year']}-{end}",
        assumptions(request, inputs),
        notes=notes,
        resolved={"year": None if s.preset else inputs.year},
        tables={"table": table, "scenarios": summary},
        views=(
            View(
                "scenarios",
                (
                    "scenario",
                    "aim",
                    "cumulative_migrants",
                    "migrants_per_year",
                    "population",
                    "support_ratio",
                    "share_migrant_origin_pct",
                ),
                (
                    f"The last three columns are for {end}. In {start['year']} there are "
                    f"{people(start['population'])} "
                    "people, and the support ratio, of those aged 15-64 to those aged 65+, is "
                    f"{start['support_ratio']:.2f}. To hold is to keep at the highest level that "
                    "it would reach without migration."
                ),
            ),
        ),
        answer=_answer(
            request, inputs.name, end, summary.set_index("scenario")["migrants_per_year"]
        ),
        facts={"solver": {"name": "closed form", "status": last["status"].to_dict()}},
    )


def scenario_rows(request: Request, inputs: Inputs) -> tuple[pd.DataFrame, list[str]]:
    """The rows of all six scenarios, and why any of them has none but the first."""
    s = request.scenario
    periods = request.periods
    system = build_system(s, inputs, periods)
    closed = simulate_counts(system, np.zeros((periods, 1))).path
    parts, notes = [], []
    for name in ("I", "II", *_HELD):
        path, status = closed, "ok"
        try:
            if name == "I":
                path = simulate_given(request, inputs, system, periods).path
            elif name in _HELD:
                path = _hold(system, name, _levels(system, closed, name, s.support_floor))
        except (InfeasibleError, InputError) as error:
            status = error.status
            no_outlook = name == "I" and inputs.sources["net_migration"].generic
            cause = "There is no UN outlook for a place of your own." if no_outlook else error
            notes.append(f"Scenario {name}: {cause}")
        reached = path if status == "ok" else None
        rows = period_rows(request, system, reached, status)
        own = {
            key: values.ravel() for key, values in indicator_values(system, reached, _OWN).items()
        }
        parts.append(
            pd.DataFrame(
                {
                    "scenario": name,
                    **rows,
                    "cumulative_migrants": rows["cumulative_immigrants"],
                    **own,
                }
            )
        )
    return pd.concat(parts, ignore_index=True), notes


def _values(system: System, path: Trajectory, name: str) -> Array:
    column = _HELD[name].column
    return indicator_values(system, path, [INDICATORS[column]])[column]


def _levels(system: System, closed: Trajectory, name: str, floor: float) -> Array:
    """The floor in scenario V; else the peak without migration, from when it is reached."""
    values = _values(system, closed, name)
    if name == "V":
        return np.full(len(values) - 1, floor)
    return np.where(np.arange(1, len(values)) > values.argmax(), values.max(), 0)


def _hold(system: System, name: str, levels: Array) -> Trajectory:
    held = _HELD[name]
    path = simulate_counts(system, least_counts(system, levels, held.top, held.bottom)).path
    if np.any(_values(system, path, name)[1:] < levels * (1 - CONFIRMED)):
        raise SolverError(
            f"The full simulation does not confirm scenario {name}. Please report this."
        )
    return path


def _count(migrants: float) -> str:
    if np.isnan(migrants):
        return "no number"
    return people(migrants) if migrants else "none"


def _answer(request: Request, name: str, end: int, yearly: pd.Series) -> str:
    size, ages, ratio = map(_count, yearly[["III", "IV", "VI"]])
    who = "immigrants (gross)" if is_gross(request) else "net migrants"
    answer = (
        f"{name}: adding in each period the fewest that it needs, the {who} a year up to {end} "
        f"average {size} to hold the population, {ages} to hold the working ages and {ratio} to "
        "hold the support ratio, each at the highest level that it reaches without them."
    )
    if np.isnan(yearly["I"]) or is_gross(request):
        return answer
    return f"{answer} The UN's outlook has {people(yearly['I'])}."
