"""The same question for many countries."""

from collections import defaultdict
from functools import partial
from typing import Any, NamedTuple

import pandas as pd

from migropt.criteria.catalogue import subject
from migropt.data.inputs import Inputs
from migropt.errors import InputError, MigroptError
from migropt.experiments.answers import sentences
from migropt.experiments.answers.plans import Flows, flow_words, method, outcome
from migropt.experiments.assumptions import shared_assumptions
from migropt.experiments.parallel import map_tasks
from migropt.experiments.plans import outlooks, what_ifs
from migropt.experiments.plans.remedies import pointer_to_most
from migropt.experiments.progress import progress
from migropt.experiments.provenance import make_result, resolved_settings, solver_names
from migropt.experiments.rows import failure_rows, period_rows
from migropt.experiments.runs import Run, myopic_total, project
from migropt.planning import door
from migropt.planning.batches import MOST_STACKED
from migropt.results.findings import View
from migropt.results.result import Result
from migropt.results.summaries import OUTCOMES, failure_note, summarise_runs, totals
from migropt.scenarios.build import build_problem
from migropt.scenarios.request import Request
from migropt.units import counted, listing, quantity

_SAID = {"population", "share_65_plus_pct"}
_TOTALS = (
    *("year", "immigrants_per_year", "population", "working_age_population", "labour_force"),
    *("share_65_plus_pct", "support_ratio"),
)


class _Country(NamedTuple):
    rows: pd.DataFrame
    message: str = ""
    solver: str = ""
    flows: Flows | None = None
    claims: tuple[str, ...] = ()  # those sentences of its own answer that need no figure of its own
    myopic: float | None = None


def _countries(request: Request, places: list[Inputs]) -> list[_Country]:
    runs: dict[int, Run | MigroptError] = {}
    problems = {}
    for index, inputs in enumerate(places):
        try:
            if request.job == "project":
                runs[index] = project(request, inputs)
            else:
                problems[index] = build_problem(request, inputs)
        except InputError as error:
            runs[index] = error
    outcomes = door.plan(list(problems.values()), request.solver, explain=True)
    for index, found in zip(problems, outcomes, strict=True):
        runs[index] = found.errors.get(0) or Run.of(found.only())
    return [_country(request, inputs, runs[index]) for index, inputs in enumerate(places)]


def _country(request: Request, inputs: Inputs, run: Run | MigroptError) -> _Country:
    if isinstance(run, MigroptError):
        return _Country(pd.DataFrame(failure_rows(request, inputs, run)), str(run))
    claim = ""
    if request.job == "target":
        some = run.path.rate.any()
        claim = method(request, run) if some else pointer_to_most(request, inputs, run.path)
    rows = pd.DataFrame(period_rows(request, run.system, run.path))
    solver = run.plan.solver if run.plan else ""
    claims = (claim,) if claim else ()
    return _Country(rows, "", solver, Flows.of(run), claims, myopic_total(request, inputs))


def run(request: Request, inputs: list[Inputs]) -> Result:
    if request.scenario.shadow_prices:
        raise InputError("--shadow-prices takes one country at a time.")
    size, parts = 1, []
    # What is wrong for every country is refused here, before any is run.
    if request.job != "project" and door.searches(
        build_problem(request, inputs[0]), request.solver
    ):
        size = 1 if request.scenario.confidence else MOST_STACKED
    tasks = [inputs[first : first + size] for first in range(0, len(inputs), size)]
    with progress("Countries", len(inputs)) as advance:
        for some in map_tasks(partial(_countries, request), tasks, len(tasks), request.scenario):
            parts += some
            advance(len(some))
    table = pd.concat([part.rows for part in parts], ignore_index=True)
    summary = summarise_runs(table, ["country"]).assign(message=[part.message for part in parts])
    tables: dict[str, Any] = {
        "table": table,
        "countries": summary,
        "totals": totals(table),
        **outlooks.of_places(request, inputs),
    }
    sentence = _answer(request, parts, tables["totals"], summary)
    planned = [place for place, part in zip(inputs, parts, strict=True) if not part.message]
    views = [
        View("countries", ("country", "status", *OUTCOMES)),
        View("totals", _TOTALS, "The countries with a plan, together."),
    ]
    if request.scenario.what_if and planned:
        problems = [build_problem(request, place) for place in planned]
        plans = [found.only() for found in door.plan(problems, "auto")]
        tables["what_if"] = cases = what_ifs.table(request, planned, plans)
        views.append(what_ifs.view(cases))
        sentence += f" {what_ifs.words(cases)}"
    sentence += " " + outlooks.expectation(request, planned)
    return make_result(
        request,
        sentences.title(request, f"{len(inputs)} countries"),
        shared_assumptions(request, inputs),
        kind="countries",
        resolved=resolved_settings(request, inputs[0]),
        answer=sentence.strip(),
        notes=failure_note(summary["status"], "countries", "--show countries gives the reasons."),
        tables=tables,
        views=tuple(views),
        facts={
            "mean_immigrants_per_year": summary["mean_immigrants_per_year"].sum(),
            "solver": {
                "name": solver_names(part.solver for part in parts),
                "status": summary["status"].value_counts().to_dict(),
            },
        },
    )


def _answer(
    request: Request, countries: list[_Country], together: pd.DataFrame, summary: pd.DataFrame
) -> str:
    good, s = summary[summary["status"] == "ok"], request.scenario
    if good.empty:
        return f"None of the {len(summary)} countries has a plan."
    who = f"the {len(good)} countries together"
    if len(good) < len(summary):
        who = f"the {counted(len(good), 'country', 'countries')} with a plan, of {len(summary)}"
    flow = flow_words(request, [country.flows for country in countries if country.flows])
    parts = [f"In {who}, with {flow}, {outcome(together)}."]
    for name in sorted({t.indicator.name for t in request.targets} & set(together) - _SAID):
        unit = request.all_indicators[name].unit
        first, last = (quantity(together[name].dropna().iloc[i], unit) for i in (0, -1))
        parts.append(f"Together, {subject(name)} goes from {first} to {last}.")
    myopic = [country.myopic for country in countries if country.flows]
    if None not in myopic:
        parts.append(sentences.overshoot(good["total_immigrants"].sum(), sum(filter(None, myopic))))
    if not request.is_outlook:
        parts.append(
            "Each country is planned alone and its immigrants are taken from no other, so the "
            "total is not a projection."
        )

    low, high = (good.loc[i] for i in good["mean_rate_pct"].agg(["idxmin", "idxmax"]))
    lowest, highest = (quantity(row["mean_rate_pct"], "") for row in (low, high))
    if lowest != highest:
        parts.append(
            f"The mean rate runs from {lowest} % a year ({low['country']}) to {highest} % "
            f"({high['country']})."
        )
    if request.has_criterion:
        parts += sentences.set_by_allowance(request, good["mean_rate_pct"], "countries")
    at_floor = (good["peak_rate_pct"] <= s.min_rate * (1 + 1e-6)).sum()
    if request.job == "target" and s.min_rate and at_floor:
        parts.append(f"In {at_floor} of them --min-rate {s.min_rate:g} sets every rate.")
    return " ".join(
        filter(None, [*parts, *_claims(countries, list(summary["country"]), len(good))])
    )


def _claims(countries: list[_Country], names: list[str], planned: int) -> list[str]:
    """Each country's own sentences, with whom they are true of unless that is all."""
    whose = defaultdict(list)
    for name, country in zip(names, countries, strict=True):
        for claim in country.claims:
            whose[claim].append(name)
    found = []
    for claim, some in whose.items():
        who = listing(some) if len(some) < 4 else f"{len(some)} of them"
        found.append(claim if len(some) == planned else f"In {who}: {claim[0].lower()}{claim[1:]}")
    return found
