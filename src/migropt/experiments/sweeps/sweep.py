"""`sweep`: plans over a grid of options and countries, saved as they finish and resumable."""

import json
import tempfile
from collections import Counter
from collections.abc import Iterator
from itertools import product
from pathlib import Path

import pandas as pd
import pyarrow as pa

from migropt.control.planners import PLANNERS
from migropt.errors import InputError
from migropt.experiments.answers import lines
from migropt.experiments.answers import sweeps as answers
from migropt.experiments.answers.titles import title
from migropt.experiments.assumptions import shared_assumptions
from migropt.experiments.parallel import map_tasks
from migropt.experiments.plans import outlooks
from migropt.experiments.progress import progress
from migropt.experiments.provenance import make_result, resolved_settings, solver_names
from migropt.experiments.sweeps.blocks import Block, plan_blocks
from migropt.experiments.sweeps.grid import BY_PLACE, Grid
from migropt.experiments.sweeps.implied import implied_weights, wanted_number
from migropt.experiments.sweeps.least import least_table
from migropt.experiments.sweeps.resuming import open_folder
from migropt.files import File
from migropt.planning import door
from migropt.planning.batches import MOST_STACKED
from migropt.results import saving
from migropt.results.columns import column
from migropt.results.findings import MAIN, Parts, View
from migropt.results.result import Result
from migropt.results.summaries import failure_note, on_frontier, sensitivity, summarise_runs
from migropt.scenarios.axes import read_axes, size_problems
from migropt.scenarios.build import build_planner
from migropt.scenarios.request import Request
from migropt.solvers.catalogue import IPOPT, SOLVERS
from migropt.units import capital, counted

_BATCH_PART, _IPOPT_PART = 2560, 8  # runs; fixed, so that parts are the same on any machine
_IN_MEMORY = 50_000  # runs; more go to a temporary folder
_LISTED = 40  # runs that are shown one by one
_SHOWN = (
    "mean_rate_pct",
    "mean_net_migrants_per_year",
    "final_share_65_plus_pct",
    "final_output_per_capita_index",
)


def run(request: Request, out: File | None = None, overwrite: bool = False) -> Result:
    axes = read_axes(request)[0]
    inner = [axis for axis in axes if axis.in_batch and not request.projects]
    if request.scenario.choose_ages:  # the discount then decides how far foresight looks
        inner = [axis for axis in inner if axis.name != "discount"]
    grid = Grid(request, tuple(a for a in axes if a not in inner), tuple(inner))
    size = _part_size(grid)
    if request.scenario.implied_by is not None:
        wanted_number(grid)  # so that what it refuses is refused before the work
    folder, scratch = None, None
    if out is not None:
        folder = open_folder(grid, out, overwrite)
    elif grid.runs > _IN_MEMORY:
        scratch = tempfile.TemporaryDirectory()
        folder = Path(scratch.name)

    pieces: dict[int, pa.Table | Path] = {}
    starts = range(0, grid.runs, size)
    if folder:
        paths = {first: saving.part_path(folder, MAIN, first) for first in starts}
        pieces = {first: path for first, path in paths.items() if path.exists()}
    resumed = sum(min(size, grid.runs - first) for first in pieces)
    missing = [first for first in starts if first not in pieces]
    tasks: Iterator[list[Block]] = (
        grid.blocks(first, min(first + size, grid.runs)) for first in missing
    )
    with progress("Runs", grid.runs, resumed) as advance:
        for first, table in zip(
            missing, map_tasks(plan_blocks, tasks, len(missing), request.scenario), strict=True
        ):
            if folder:
                saving.write_parquet(table, paths[first])
            pieces[first] = paths[first] if folder else table
            advance(min(size, grid.runs - first))

    notes = []
    if resumed:
        notes.append(f"Resumed: {resumed:,} of {grid.runs:,} runs were already saved.")
    result = _result(grid, Parts(tuple(pieces[first] for first in starts), scratch), notes)
    if folder and not scratch:
        saving.write_tables(result, folder)
    return result


def _part_size(grid: Grid) -> int:
    """Also refuses what would be wrong with every run."""
    request, problems = grid.request, size_problems(grid.runs)
    planners = next(
        (a.values for a in grid.outer if a.name == "planner"), [build_planner(request).name]
    )
    if "horizon" in request.varied and not any(PLANNERS[name].has_horizon for name in planners):
        problems.append("--vary horizon needs --planner receding or receding-constant.")
    if problems:
        raise InputError(*problems)
    by_place = [axis for axis in grid.outer if axis.name in BY_PLACE]
    for values in product(*(axis.values for axis in by_place)):
        grid.places(request.changed(**{a.name: v for a, v in zip(by_place, values, strict=True)}))
    ends = (grid.blocks(first, first + 1)[0] for first in (0, grid.runs - 1))
    batch = all(door.takes_batches(block.problem(), request.scenario.solver) for block in ends)
    if request.scenario.confidence or "confidence" in request.varied:
        return 1
    if not batch:
        return _IPOPT_PART
    return max(min(_BATCH_PART, _IPOPT_PART * grid.block_size), MOST_STACKED)


def _result(grid: Grid, parts: Parts, notes: list[str]) -> Result:
    request, inputs = grid.request, grid.places()
    columns = [axis.column for axis in (*grid.outer, *grid.inner)]
    summaries, solvers = [], Counter[str]()
    for piece in parts:
        summaries.append(summarise_runs(piece.to_pandas(), ["run", "country", *columns]))
        solvers.update(json.loads(piece.schema.metadata[b"solvers"]))
    runs = pd.concat(summaries, ignore_index=True)
    runs["on_frontier"] = on_frontier(runs)
    options = ["country", *columns] if len(inputs) > 1 else columns
    outcome = "final_population_index" if request.projects else "mean_rate_pct"
    effects = sensitivity(runs, options, outcome)
    frontier = runs[runs["on_frontier"]].sort_values(
        ["country", "total_immigrants"], ignore_index=True
    )

    failures = failure_note(runs["status"], "runs")
    outcomes: tuple[str, ...] = ("first_rate_pct", *_SHOWN) if "confidence" in options else _SHOWN
    if request.projects:
        outcomes = ("final_population", *outcomes[2:])
    shown = (*options, "status", *outcomes) if failures else (*options, *outcomes)
    listed = (
        View("runs", shown)
        if len(runs) <= _LISTED
        else View(
            "frontier",
            (*options, *_SHOWN),
            sample=10,
            caption=(
                f"These are some of the {len(frontier):,} runs that no other run for the same "
                "place beats on all three counts: fewer immigrants, fewer aged 65 or older at "
                "the end, and more output per head at the end."
            ),
        )
    )
    place = inputs[0].name if len(inputs) == 1 else f"{len(inputs)} countries"
    resolved = resolved_settings(request, inputs[0])
    swept = answers.Swept(
        request, read_axes(request)[0], runs, grid.blocks(0, 1)[0].problem().alone(0)
    )
    draft, outlook, more, views = answers.of_sweep(swept, effects), {}, {}, [listed]
    effects["setting"] = [capital(answers.option_noun(swept, name)) for name in effects["option"]]
    if len(effects) > 1:
        caption = (
            f"The effect is how far each setting moves the {column(outcome).heading.lower()} over "
            "the range tried."
        )
        views.append(
            View("sensitivity", ("setting", "effect_points", "lowest_at", "highest_at"), caption)
        )
    if request.scenario.implied_by is not None:
        more["implied"], implied = implied_weights(grid)
        draft = answers.with_the_implied_weight(draft, swept, implied)
    if (least := least_table(grid, runs)) is not None:
        more["least"] = least
        draft.add("For scale", answers.the_least(swept, least))
    if not {"year", "years", "until", "period"} & set(request.varied):
        outlook = outlooks.of_places(
            request, grid.places(request)
        )  # at the varied options' defaults
        if len(inputs) == 1:
            lines.the_un(draft, request, inputs)
            more |= outlooks.past_table(request, inputs[0])
    return make_result(
        request,
        f"{title(request, place)}, with {counted(len(runs), 'setting')} tried",
        shared_assumptions(request, inputs),
        draft,
        notes=[*notes, *failures],
        resolved={k: v for k, v in resolved.items() if k not in request.varied},
        tables={
            MAIN: parts,
            "runs": runs,
            "sensitivity": effects,
            "frontier": frontier,
            **more,
            **outlook,
        },
        views=tuple(views),
        facts={
            "varied": options,
            "solver": {
                "name": solver_names(solvers),
                **_runs_by_solver(solvers),
                "status": runs["status"].value_counts().to_dict(),
            },
        },
    )


def _runs_by_solver(solvers: Counter[str]) -> dict[str, int]:
    """Ipopt's include those of its port, which has a name of its own."""
    others = [name for name, method in SOLVERS.items() if method.summary and name != IPOPT]
    runs = {f"{name}_runs": solvers[name] for name in others}
    return runs | {f"{IPOPT}_runs": solvers.total() - sum(runs.values())}
