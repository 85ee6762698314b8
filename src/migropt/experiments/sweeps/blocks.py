"""Planning a block of a sweep's runs: together where the batch solver applies, else one by one."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa

from migropt.control.problem import Problem
from migropt.criteria.conditions import CONFIRMED
from migropt.data.inputs import Array, Inputs
from migropt.errors import MigroptError, SolverError, WorkerError
from migropt.experiments.plans.runs import Columns, failure_rows, period_rows, solve, uses_batch
from migropt.models.condensed import Condensed, Window
from migropt.models.demography import FLOWS
from migropt.models.economy import with_runs
from migropt.models.indicators import INDICATORS
from migropt.models.simulation import simulate
from migropt.models.stacking import simulate_each
from migropt.models.trajectory import Trajectory
from migropt.planning.batches import Batch, Planned, plan_together
from migropt.planning.rolling import condense
from migropt.scenarios.axes import Axis
from migropt.scenarios.build import build_problem
from migropt.scenarios.request import Request

_MANY = 64  # runs from which the condensed model reports faster than the full one
_recent: dict[object, Condensed] = {}  # successive blocks often share a population


@dataclass(frozen=True)
class Block:
    """Runs that share a place and a population, and differ in the values of `axes`."""

    key: object  # the same for blocks of one sweep that share a population
    request: Request
    inputs: Inputs
    labels: dict[str, Any]  # the other varied options
    axes: tuple[Axis, ...]
    runs: Any  # their numbers
    values: Array  # [axis, run]

    def problem(self, which: Any = slice(None)) -> Problem:
        """Of all runs as a batch, or of the one at a position."""
        pairs = zip(self.axes, self.values[:, which], strict=True)
        targets = [axis.target_at(values) for axis, values in pairs if axis.target]
        return build_problem(self.changed(which), self.inputs, targets)

    def changed(self, which: Any) -> Request:
        pairs = zip(self.axes, self.values[:, which], strict=True)
        return self.request.changed(
            **{axis.name: values for axis, values in pairs if not axis.target}
        )

    def table(self, rows: Columns, which: Any) -> pa.Table:
        """`rows` of the runs at these positions, with their numbers and options in front."""
        size = len(rows["period"])
        each = np.repeat(
            np.atleast_1d(np.arange(len(self.runs))[which]), (rows["period"].max() + 1)
        )
        varied = {
            axis.column: values[each] for axis, values in zip(self.axes, self.values, strict=True)
        }
        # A varied --tfr keeps its column, which is also an output's name.
        columns = {
            "run": self.runs[each],
            "country": None,
            **self.labels,
            **varied,
            **rows,
        } | self.labels
        return pa.table(
            {n: pa.repeat(v, size) if np.ndim(v) == 0 else v for n, v in columns.items()}
        )


def plan_blocks(blocks: list[Block]) -> pa.Table:
    """The runs' rows in order. The table's metadata say how many of them Ipopt planned."""
    batches = {index: batch for index, block in enumerate(blocks) if (batch := _batch(block))}
    planned = dict(zip(batches, plan_together(list(batches.values())), strict=True))
    paths = _paths(batches, planned)
    tables, by_ipopt = [], 0
    for index, block in enumerate(blocks):
        left: Any = range(len(block.runs))
        if index in batches:
            some, left = _certified(block, batches[index].problem, planned[index], paths.pop(index))
            tables += some
        tables += [_alone(block, position) for position in left]
        by_ipopt += len(left)
    table = pa.concat_tables(tables)
    table = table.sort_by("run") if len(tables) > len(blocks) else table
    return table.combine_chunks().replace_schema_metadata({"ipopt_runs": str(by_ipopt)})


def _batch(block: Block) -> Batch | None:
    s, problem = block.request.scenario, block.problem()
    if s.confidence or not uses_batch(problem, s.solver):
        return None
    if block.key not in _recent:
        _recent.clear()
        _recent[block.key] = condense(problem)
    return Batch(problem, _recent[block.key], len(block.runs))


def _alone(block: Block, position: int) -> pa.Table:
    try:
        solver = block.request.solver if block.request.scenario.confidence else "ipopt"
        run = solve(block.problem(position), solver, explaining=False)
        rows = period_rows(block.request, run.system, run.simulation.path)
    except WorkerError:
        raise
    except MigroptError as error:
        rows = failure_rows(block.changed(position), block.inputs, error)
    return block.table(rows, position)


def _certified(
    block: Block, problem: Problem, outcome: Planned, path: Trajectory
) -> tuple[list[pa.Table], Any]:
    """The rows of the runs that the batch solver certifies, and the positions of the others."""
    planned, infeasible = outcome.certified, outcome.infeasible
    for condition in problem.conditions:
        planned &= (condition.shortfall(path) <= CONFIRMED).all(axis=0)

    rows = period_rows(block.request, problem.system, path)
    tables = [block.table(rows, slice(None))]
    if not planned.all():
        ok, failed = (np.repeat(flags, problem.periods + 1) for flags in (planned, infeasible))
        failures = block.table(rows | {"status": "infeasible"}, slice(None))
        tables = [tables[0].filter(ok), failures.filter(failed & (rows["period"] == 0))]
    return tables, np.flatnonzero(~planned & ~infeasible).tolist()


def _paths(batches: dict[int, Batch], planned: dict[int, Planned]) -> dict[int, Trajectory]:
    """Simulate the plans afresh."""
    small = [index for index, batch in batches.items() if batch.runs < _MANY]
    simulations = simulate_each(
        [batches[index].problem.system for index in small],
        [planned[index].rates for index in small],
    )
    paths = {index: one.path for index, one in zip(small, simulations, strict=True)}
    for index in batches.keys() - paths.keys():
        paths[index] = _condensed_path(batches[index], planned[index].rates)
    return paths


def _condensed_path(batch: Batch, rates: Array) -> Trajectory:
    """By the condensed model, with every indicator of one run checked against the full one."""
    problem, system = batch.problem, batch.problem.system
    batch.model.prepare(
        [
            *FLOWS,
            "young",
            "past_working_age",
            "pensions",
            "employed",
            "inactive_old",
            "prospective_old",
            "prospective_adults",
            "new_immigrants",
            "descendants",
        ]
    )
    future = Window.opening(batch.model, system.start, system.period, batch.runs)
    path = future.next(problem.periods).run(rates)
    last = replace(system, economy=with_runs(system.economy, slice(-1, None)))
    full = simulate(last, rates[..., -1:]).path
    if not all(
        np.allclose(i.formula(path)[:, -1:], i.formula(full), rtol=1e-8, atol=1e-6)
        for i in INDICATORS.values()
    ):
        raise SolverError(
            "The condensed model and the full simulation disagree. Please report this."
        )
    return path
