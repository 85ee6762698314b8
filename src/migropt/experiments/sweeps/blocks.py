"""A block of a sweep's runs, from its problem to its rows."""

import json
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa

from migropt.control.problem import Problem
from migropt.data.inputs import Array, Inputs
from migropt.errors import InputError
from migropt.experiments.rows import Columns, failure_rows, period_rows
from migropt.experiments.runs import project
from migropt.planning import door
from migropt.planning.plans import Outcome
from migropt.scenarios.axes import Axis
from migropt.scenarios.build import build_problem
from migropt.scenarios.request import Request


@dataclass(frozen=True)
class Block:
    """Runs that share a place and a population, and differ in the values of `axes`."""

    request: Request
    inputs: Inputs
    labels: dict[str, Any]  # the other varied options
    axes: tuple[Axis, ...]
    runs: Any  # their numbers
    values: Array  # [axis, run]

    def problem(self) -> Problem:
        pairs = list(zip(self.axes, self.values, strict=True))
        targets = [axis.target_at(values) for axis, values in pairs if axis.target]
        options = {axis.name: values for axis, values in pairs if not axis.target}
        problem = build_problem(self.request.changed(**options), self.inputs, targets)
        return replace(problem, runs=len(self.runs))

    def table(self, rows: Columns, positions: Array) -> pa.Table:
        """`rows` of the runs at these positions, with their numbers and options in front.

        Those at -1 are left out.
        """
        size = len(rows["period"])
        each = positions.repeat(size // len(positions))
        varied = {
            axis.column: values[each] for axis, values in zip(self.axes, self.values, strict=True)
        }
        # A varied --tfr keeps its column, which is also an output's name.
        columns = {"run": self.runs[each], "country": None, **self.labels, **varied, **rows}
        columns |= self.labels
        table = pa.table(
            {n: pa.repeat(v, size) if np.ndim(v) == 0 else v for n, v in columns.items()}
        )
        return table if each.min() >= 0 else table.filter(each >= 0)


def plan_blocks(blocks: list[Block]) -> pa.Table:
    """The runs' rows in order. The table's metadata say which solver planned how many."""
    if blocks[0].request.projects:
        table = pa.concat_tables(map(_projected, blocks))
        return table.combine_chunks().replace_schema_metadata({"solvers": "{}"})
    problems = [block.problem() for block in blocks]
    outcomes = door.plan(problems, blocks[0].request.solver)
    tables, solvers = [], Counter[str]()
    for block, problem, outcome in zip(blocks, problems, outcomes, strict=True):
        for plan in outcome.plans:
            rows = period_rows(block.request, plan.problem.system, plan.path)
            tables.append(block.table(rows, plan.positions))
            solvers[plan.solver] += int((plan.positions >= 0).sum())
        if outcome.errors:
            tables.append(_failures(block, problem, outcome))
    table = pa.concat_tables(tables)
    table = table.sort_by("run") if len(tables) > len(blocks) else table
    return table.combine_chunks().replace_schema_metadata({"solvers": json.dumps(solvers)})


def _projected(block: Block) -> pa.Table:
    """Of a block with one run."""
    try:
        run = project(block.request, block.inputs)
        rows = period_rows(block.request, run.system, run.path)
    except InputError as error:
        rows = failure_rows(block.request, block.inputs, error)
    return block.table(rows, np.zeros(1, int))


def _failures(block: Block, problem: Problem, outcome: Outcome) -> pa.Table:
    """A run without a plan has period 0 alone, and its error's status."""
    failed, start = (
        np.array(sorted(outcome.errors)),
        period_rows(block.request, problem.system, None),
    )
    rows = {n: np.take(v, failed, mode="clip") if np.ndim(v) else v for n, v in start.items()}
    return block.table(rows | {"status": [outcome.errors[run].status for run in failed]}, failed)
