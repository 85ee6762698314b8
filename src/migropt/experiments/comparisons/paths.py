"""Given paths of migration side by side, and each one's differences from the first."""

from dataclasses import replace
from typing import Any

import pandas as pd

from migropt.errors import InputError
from migropt.experiments.answers import paths as answers
from migropt.experiments.answers.flows import given_words
from migropt.experiments.assumptions import assumptions
from migropt.experiments.comparisons.entries import Entry, Pairs, main_table, yearly_rows
from migropt.experiments.plans import assumed, outlooks
from migropt.experiments.plans.assumed import WhatIf
from migropt.experiments.provenance import make_result
from migropt.experiments.runs import Run, simulate_given
from migropt.results.findings import View
from migropt.results.result import Result
from migropt.results.summaries import summarise_runs
from migropt.scenarios.checks import make_request
from migropt.scenarios.dynamics import build_system
from migropt.scenarios.places import one_place
from migropt.scenarios.request import Request
from migropt.scenarios.spelling import as_words
from migropt.shell import shell_line
from migropt.units import counted, exactly

_COUNTS = ("population", "labour_force", "working_age_population", "cumulative_immigrants")
_IN_PER_CENT = {"output_pct": "output_index", "output_per_capita_pct": "output_per_capita_index"}
_IN_POINTS = {
    "share_65_plus_points": "share_65_plus_pct",
    "primary_balance_points": "primary_balance_pct",
    "share_foreign_born_points": "share_foreign_born_pct",
}
_SHOWN = ("plan", "year", "population", "labour_force", *_IN_PER_CENT, *list(_IN_POINTS)[:2])
_TURNING = ("population", *_IN_PER_CENT, "primary_balance_points")


def run(request: Request) -> Result:
    entries = _entries(request)
    inputs = entries[0].inputs
    pairs: Pairs = [(entry, _projected(entry)) for entry in entries]
    table = main_table(pairs, request.periods)
    plans, gaps = summarise_runs(table, ["plan", "country"]), differences(table)
    others = _what_ifs(request, entries)
    words = [_words(entry, table[table["plan"] == entry.label]) for entry in entries]
    shown = ("plan", "mean_net_migrants_per_year", "final_population", "final_share_65_plus_pct")
    known = tuple(name for name in _SHOWN if gaps[name].notna().any())
    return make_result(
        request,
        f"{inputs.name}: {counted(len(entries), 'path')} of migration compared",
        list(dict.fromkeys(a for e in entries for a in assumptions(e.request, inputs))),
        answers.of_paths(request, inputs, words, _in_the_last_year(gaps), others),
        notes=outlooks.past_the_outlook(request, inputs),
        resolved={"year": None if request.scenario.preset else inputs.year},
        tables={
            "table": table,
            "plans": plans,
            "differences": gaps,
            "what_if": others,
            "yearly": yearly_rows(pairs, request.periods),
            **outlooks.of_places(entries[0].request, [inputs]),
            **outlooks.past_table(request, inputs),
        },
        views=(
            View("plans", shown),
            View(
                "differences",
                known,
                f"These are differences from the first path, which is {entries[0].label}.",
            ),
            View(
                "what_if",
                (
                    "assumption",
                    *(["plan"] if entries[2:] else []),
                    *(n for n in known if n in _TURNING),
                ),
                f"The same differences in {table['year'].max()}, with one assumption changed.",
            ),
        ),
        facts={"solver": {"name": "none", "status": "simulated"}},
    )


def _words(entry: Entry, rows: pd.DataFrame) -> tuple[str, str]:
    """In full, and in brief."""
    if entry.is_the_uns:
        return ("the UN's projected migration",) * 2
    return given_words(entry.request, rows), given_words(entry.request, rows, brief=True)


def _in_the_last_year(gaps: pd.DataFrame) -> pd.DataFrame:
    return gaps[gaps["year"] == gaps["year"].max()]


def _what_ifs(request: Request, entries: list[Entry]) -> pd.DataFrame:
    """The last year's differences under the assumptions that can turn their sign."""
    s = request.scenario
    less = {
        name: round(assumed.LESS_WORK * getattr(s, name), 10)
        for name in ("immigrant_participation", "immigrant_productivity")
    }
    working_less = WhatIf(answers.LESS_WORK, "immigrants work and earn 15 % less", less)
    parts = []
    for case in (assumed.economy(s), working_less, *assumed.ages(s)):
        changed = [
            replace(entry, request=entry.request.changed(**case.options)) for entry in entries
        ]
        try:
            table = main_table([(entry, _projected(entry)) for entry in changed], request.periods)
            rows = _in_the_last_year(differences(table)).assign(status="ok")
        except InputError as error:  # such as more emigrants than there are people of those ages
            rows = pd.DataFrame(
                {"plan": [entry.label for entry in entries[1:]], "status": error.status}
            )
        flags = [w for name, value in case.options.items() if value for w in as_words(name, value)]
        command = make_request("compare", request.options | case.options).command()
        parts.append(
            rows.assign(
                assumption=case.assumption,
                topic=case.topic,
                options=shell_line(flags),
                command=command,
            )
        )
    found = pd.concat(parts, ignore_index=True)
    return found[["assumption", *found.columns.drop("assumption")]]


def _projected(entry: Entry) -> Run:
    """All paths have the same background, so that they differ in their numbers alone."""
    request, inputs = entry.request, entry.inputs
    system = build_system(request.scenario, inputs, request.periods)
    return Run(system, simulate_given(request, inputs, system, request.periods))


def _entries(request: Request) -> list[Entry]:
    inputs = one_place(request.scenario, "compare")
    entries: list[Entry] = []
    on_top = request.scenario.background == "un"
    shared = {name: value for name, value in request.given.items() if not name.endswith("_paths")}
    one = replace(request, job="project", given=shared)
    for name in (name for name in request.given if name.endswith("_paths")):
        for path in request.given[name]:
            if path == "un":
                label = "the UN's migration"
                options: dict[str, Any] = {"people": (0.0,)} if on_top else {}
            elif name == "people_paths":
                numbers = ", then ".join(exactly(count, "people") for count in path)
                label, options = f"{numbers} a year", {"people": path}
            else:
                label = ", then ".join(f"{rate:g}" for rate in path) + " % a year"
                options = {"rate": path}
            if on_top and path != "un":
                label += " on top of the UN's"
            if label in [entry.label for entry in entries]:
                label += f" ({len(entries) + 1})"
            entries.append(Entry(label, label, one.changed(**options), inputs, path == "un"))
    return entries


def differences(table: pd.DataFrame) -> pd.DataFrame:
    """Each path after the first, less the first: in people, in per cent and in points."""
    (_, first), *others = table.groupby("plan", sort=False)
    first, parts = first.set_index("year"), []
    for label, rows in others:
        rows = rows.set_index("year")
        columns = {name: rows[name] - first[name] for name in _COUNTS}
        columns |= {new: 100 * (rows[old] / first[old] - 1) for new, old in _IN_PER_CENT.items()}
        columns |= {new: rows[old] - first[old] for new, old in _IN_POINTS.items()}
        parts.append(pd.DataFrame(columns).reset_index().assign(plan=label))
    found = pd.concat(parts, ignore_index=True)
    return found[["plan", *found.columns[:-1]]]
