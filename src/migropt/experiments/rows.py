"""A run's main table, as columns."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from migropt.data.inputs import Inputs
from migropt.errors import MigroptError
from migropt.models.descriptions import describe
from migropt.models.indicators import Indicator
from migropt.models.simulation import PeriodZero, System
from migropt.models.trajectory import Trajectory
from migropt.scenarios.dynamics import build_system
from migropt.scenarios.request import Request

Columns = dict[str, Any]


def indicator_values(
    system: System, path: Trajectory | None, indicators: Iterable[Indicator]
) -> Columns:
    """Each indicator [period, run] from period 0. Without a path, period 0 alone."""
    runs = max(map(np.size, vars(system.economy).values()))  # of a batch
    shape = (1, runs) if path is None else (len(path.rate) + 1, *path.rate.shape[1:])
    values = {}
    for indicator in indicators:
        values[indicator.name] = column = np.empty(shape)
        column[0] = indicator.formula(PeriodZero(system))
        if path is not None:
            column[1:] = indicator.formula(path)
    return values


def period_rows(
    request: Request, system: System, path: Trajectory | None, status: str = "ok"
) -> Columns:
    """A row for each run and period, run after run."""
    values = indicator_values(system, path, request.all_indicators.values())
    count, runs = np.reshape(values["population"], (len(values["population"]), -1)).shape
    for name, column in describe(system, path).items():
        values.setdefault(name, np.broadcast_to(column, (count, runs)))
    for band, (first, last) in enumerate(request.scenario.choose_ages):
        values[f"mix_{first}_{last}_pct"] = mix = np.full((count, runs), np.nan)
        if path is not None:
            np.divide(100 * path.band_rates[:, band], path.rate, out=mix[1:], where=path.rate > 0)
    periods = np.tile(np.arange(count), runs)
    return {
        "country": system.name,
        "period": periods,
        "year": system.year + (path.periods.offsets[periods] if path else periods),
        "status": status,
        **{name: column.T.ravel() for name, column in values.items()},
    }


def failure_rows(request: Request, inputs: Inputs, error: MigroptError) -> Columns:
    """A run without a plan has period 0 alone, and its error's status."""
    return period_rows(request, build_system(request.scenario, inputs, 1), None, error.status)
