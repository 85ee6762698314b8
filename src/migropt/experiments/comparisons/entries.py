"""What is compared: each entry is a label, and the request that it answers."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from migropt.control.planners import COMPARED, RecedingConstant
from migropt.criteria.aims import Aim
from migropt.data.inputs import Inputs
from migropt.errors import InputError, MigroptError
from migropt.experiments.plans.tables import yearly_table
from migropt.experiments.rows import failure_rows, period_rows
from migropt.experiments.runs import Run
from migropt.scenarios.build import build_planner
from migropt.scenarios.names import flag
from migropt.scenarios.options import CRITERION_OPTIONS
from migropt.scenarios.places import one_place
from migropt.scenarios.request import Request
from migropt.scenarios.study_files import read_study
from migropt.units import listing


@dataclass(frozen=True)
class Entry:
    label: str
    description: str  # for a table or a chart
    request: Request
    inputs: Inputs
    is_the_uns: bool = False  # of paths


Pairs = list[tuple[Entry, Run | MigroptError]]


def main_table(pairs: Pairs, periods: int) -> pd.DataFrame:
    """The rows of every entry, within the run."""
    parts = []
    for entry, outcome in pairs:
        if isinstance(outcome, Run):
            rows = period_rows(entry.request, outcome.system, outcome.path)
        else:
            rows = failure_rows(entry.request, entry.inputs, outcome)
        parts.append(pd.DataFrame({"plan": entry.label, **rows}))
    table = pd.concat(parts)
    return table[table["period"] <= periods].reset_index(drop=True)


def yearly_rows(pairs: Pairs, periods: int) -> pd.DataFrame:
    tables = {e.label: yearly_table(e.request, run) for e, run in pairs if isinstance(run, Run)}
    table = pd.concat(tables, names=["plan"]).reset_index("plan")
    return table[table["period"] <= periods].reset_index(drop=True)


def of_planners(request: Request) -> list[Entry]:
    s, inputs = request.scenario, one_place(request.scenario, "compare")
    entries = {}
    for name in s.planners or ([RecedingConstant.name] if s.horizons else COMPARED):
        for horizon in s.horizons or [s.horizon]:
            changed = request.changed(planner=name, horizon=horizon)
            planner = build_planner(changed)
            label = planner.name
            if s.horizons and planner.has_horizon:
                label += f" horizon {planner.horizon}"
            entries[label] = Entry(label, planner.label, changed, inputs)
    return list(entries.values())


def of_studies(request: Request) -> tuple[list[Entry], Request]:
    """The studies, and the request whose criterion scores them: this one, or the first study."""
    if stray := request.given.keys() - {"studies", "title", "lookahead", *CRITERION_OPTIONS}:
        raise InputError(
            "Studies bring their own options. Leave out "
            f"{listing([flag(n) for n in sorted(stray)])}."
        )
    files = request.scenario.studies
    studies = [read_study(file)[0] for file in files]
    for file, study in zip(files, studies, strict=True):
        if (
            study.job not in ("project", "target", "optimize")
            or study.scenario.draws
            or study.scenario.confidence
        ):
            raise InputError(
                f"{file} is not a single plan. Compare project, target or optimize studies."
            )
        if study.aim is Aim.MOST:
            raise InputError(f"{file} asks for --most, which no yardstick scores. Leave it out.")
    if len({(study.scenario.years, study.scenario.period) for study in studies}) > 1:
        raise InputError(
            "One yardstick needs one span. Give the studies the same years and period."
        )
    labels = [
        study.scenario.title or Path(file).stem for file, study in zip(files, studies, strict=True)
    ]
    labels = [
        f"{label} ({i})" if labels.count(label) > 1 else label for i, label in enumerate(labels, 1)
    ]
    yardstick = request.changed(period=studies[0].scenario.period)
    if not request.terms and not CRITERION_OPTIONS & request.given.keys():
        shared = studies[0] if all(study.job == "target" for study in studies) else yardstick
        yardstick = next((study for study in studies if study.aim is Aim.SCORE), shared)
    return [
        Entry(label, label, study, one_place(study.scenario, "compare"))
        for label, study in zip(labels, studies, strict=True)
    ], yardstick
