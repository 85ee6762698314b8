"""`replacement`: the six scenarios of the United Nations' Replacement Migration (2000)."""

from dataclasses import replace

import numpy as np
import pandas as pd

from migropt.control.planners import Myopic
from migropt.control.problem import Problem
from migropt.criteria.catalogue import AT_LEAST
from migropt.criteria.conditions import Condition
from migropt.criteria.criterion import LEAST_IMMIGRATION
from migropt.criteria.targets import Target
from migropt.data.countries import GROUP_NAMES
from migropt.data.inputs import Inputs
from migropt.errors import InfeasibleError, InputError
from migropt.experiments.answers.draft import Draft
from migropt.experiments.answers.flows import Flow, flow_words
from migropt.experiments.answers.lines import the_un
from migropt.experiments.answers.names import Place
from migropt.experiments.answers.tips import tip
from migropt.experiments.assumptions import assumptions
from migropt.experiments.plans.outlooks import past_table
from migropt.experiments.provenance import make_result
from migropt.experiments.rows import indicator_values, period_rows
from migropt.experiments.runs import simulate_given, solve
from migropt.models.admission import People
from migropt.models.indicators import INDICATORS, Indicator
from migropt.models.simulation import System, simulate_counts
from migropt.models.trajectory import Trajectory
from migropt.results.findings import View
from migropt.results.result import Result
from migropt.scenarios.dynamics import build_system
from migropt.scenarios.places import pooled_place
from migropt.scenarios.request import Request
from migropt.solvers.catalogue import CLOSED_FORM
from migropt.units import listing, people, rounded_down

_HELD = {
    "III": "population",
    "IV": "working_age_population",
    "V": "support_ratio",
    "VI": "support_ratio",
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
    people_leave = bool(s.emigration or s.immigrant_emigration)
    aims = {
        "I": "the UN's number, before departures" if people_leave else "the UN's net migration",
        "II": "no immigration" if people_leave else "no migration",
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
    tips = []
    if start["support_ratio"] < s.support_floor:
        notes.append(
            f"The support ratio starts at {start['support_ratio']:.2f}, so scenario V must raise "
            f"it to {s.support_floor:g} within the first {s.period} years."
        )
        lower = rounded_down(start["support_ratio"], 2)
        tips.append(tip("For a floor that is met today", support_floor=lower))
    end = start["year"] + s.years
    return make_result(
        request,
        f"{inputs.name}: replacement migration, {start['year']}-{end}",
        assumptions(request, inputs),
        _answer(request, inputs, table),
        notes=notes,
        tips=tips,
        resolved={"year": None if s.preset else inputs.year},
        tables={"table": table, "scenarios": summary, **past_table(request, inputs)},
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
        facts={"solver": {"name": CLOSED_FORM, "status": last["status"].to_dict()}},
    )


def scenario_rows(request: Request, inputs: Inputs) -> tuple[pd.DataFrame, list[str]]:
    """The rows of all six scenarios, and why any of them has none but the first."""
    s = request.scenario
    periods = request.periods
    system = build_system(s, inputs, periods)
    no_immigration = simulate_counts(system, np.zeros((periods, 1))).path
    parts, notes = [], []
    for name in ("I", "II", *_HELD):
        path, status = no_immigration, "ok"
        try:
            if name == "I":
                path = simulate_given(request, inputs, system, periods).path
            elif name in _HELD:
                path = _hold(system, _floor(system, no_immigration, name, s.support_floor))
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


def _floor(system: System, no_immigration: Trajectory, name: str, ratio: float) -> Condition:
    """The `ratio` in scenario V; else the peak without migration, from when it is reached."""
    indicator = INDICATORS[_HELD[name]]
    values = indicator_values(system, no_immigration, [indicator])[indicator.name]
    level, after = (
        (ratio, 0) if name == "V" else (values.max(), no_immigration.periods.edges[values.argmax()])
    )
    target = Target(indicator.name, indicator, AT_LEAST, level)
    return target.condition(system, system.year + after + 1, phase_in=0)


def _hold(system: System, floor: Condition) -> Trajectory:
    """By steady numbers, which for a support ratio may grow beyond any usual bound."""
    system, calendar = replace(system, control=People(ceiling=np.inf)), system.calendar
    problem = Problem(system, Myopic(calendar, calendar.years), LEAST_IMMIGRATION, (floor,))
    try:
        return solve(problem, CLOSED_FORM, explain=False).path
    except InfeasibleError as error:
        raise InfeasibleError(
            f"No number of migrants keeps the level of {floor.level:,.2f} in "
            f"{calendar.span_of(error.period)}: at these ages they do not raise it.",
            error.period,
        ) from None


def _answer(request: Request, inputs: Inputs, table: pd.DataFrame) -> Draft:
    place, rows = Place.of(inputs.name), dict(list(table.groupby("scenario")))
    if "countries" in inputs.sources and inputs.name not in GROUP_NAMES.values():
        place = Place(inputs.name, inputs.name, several=True)
    nouns = {"III": "population", "IV": "working-age population", "VI": "support ratio"}
    first, last = rows["II"]["year"].iloc[[0, -1]]
    met = [name for name in nouns if len(rows[name]) > 1]

    def needed(name: str, brief: bool = False) -> str:
        peak = rows["II"].set_index("year")[_HELD[name]].idxmax()
        level = "" if peak == first else f" from falling after its peak in {peak}"
        level = " from falling" if peak == last else level
        flow = flow_words(Flow.of(request, rows[name]), brief=brief)
        return f"{flow} to keep {place.its} {nouns[name]}{level}"

    led = [name for name in ("III", "VI") if name in met] or met
    parts = [
        needed(name, brief=name != led[0] and not Flow.of(request, rows[led[0]]).is_none)
        for name in led
    ]
    claim = f"would need {', and '.join(parts)}" if parts else "could meet none of the three aims"
    draft = Draft(
        f"From {first} to {last}, {place.name} {claim}", {"population", "working_age", "old"}
    )
    if unmet := [f"{place.its} {noun}" for name, noun in nouns.items() if name not in met]:
        draft.warn(f"No number of immigrants at these ages would keep {listing(unmet, 'or')}.")
    if "VI" in met:
        size, start = rows["VI"]["population"].iloc[[-1, 0]]
        sentence = (
            f"Keeping the support ratio would bring {place.its} population to {people(size)}."
        )
        if size > 2 * start:
            draft.warn(sentence)
        else:
            draft.add("What follows", sentence)
    if "IV" in met and "IV" not in led:
        draft.add("Other plans", f"{'They' if place.several else 'It'} would need {needed('IV')}.")
    if "countries" in inputs.sources:
        draft.add(
            "Assumes", "The countries count as one, so one's growth offsets another's decline."
        )
    the_un(draft, request, [inputs])
    draft.add(
        "Method",
        "The support ratio is the number of people aged 15-64 for each older one.",
        "Each period admits just enough people to keep a figure at the highest level that it "
        "would reach without migration. The numbers are averages over all the years, also those "
        "that need no immigrants.",
    )
    return draft
