"""A prepared model as Ipopt sees it: scaled, and with its data as they now stand."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from migropt.data.inputs import Array
from migropt.solvers.ipopt.arrays import ModelArrays
from migropt.solvers.ipopt.derivatives import Expression
from migropt.tolerances import ROOM


def _bound(datum: Expression) -> float | None:
    return datum() if callable(datum) else datum


class ScaledProblem:
    """The callbacks that Ipopt asks for."""

    def __init__(self, model: ModelArrays) -> None:
        self._arrays = model
        suffix = getattr(model.model, "scaling_factor", pyo.ComponentMap())
        by_identity = {id(component): factor for component, factor in suffix.items()}
        factors = np.array([by_identity.get(id(v), np.nan) for v in model.variables], float)
        self._typical = np.nan_to_num(np.abs(1 / factors))  # zero where the model does not say
        self.unit = 1 / np.nan_to_num(factors, nan=1.0)
        self.start = np.array([v.value or 0.0 for v in model.variables]) / self.unit
        data = model.read_data()
        self._values = np.concatenate([self.start, data])
        rows = len(model.constraints) + 1
        self._constants, self._coefficients = data[:rows], data[rows : rows + len(model.linear[0])]
        self._point: Array | None = None

        cells = model.jacobian
        self._of_constraints = cells.rows < rows - 1
        self._active = np.array([*(c.active for c in model.constraints), True])
        self._active_cells = self._active[cells.rows]
        used = np.bincount(cells.columns, self._active_cells, len(self.start)) > 0
        self.held = np.array([v.fixed for v in model.variables], bool) | ~used
        pairs = [
            (_bound(low), _bound(high)) if active else (None, None)
            for (low, high), active in zip(model.bounds, self._active.tolist(), strict=False)
        ]
        self._low, self._high = np.array(pairs, float).reshape(-1, 2).T  # NaN is no bound

        self._scale_rows(np.ones(rows))
        steepest = self._steepest(self.start)
        scale = 1 / np.where(np.isfinite(steepest) & (steepest > 0), steepest, 1)
        scale[-1] = int(model.objective.sense) * suffix.get(model.objective, 1.0)
        self._scale_rows(scale)

    def _scale_rows(self, scale: Array) -> None:
        cells = self._arrays.jacobian
        self.row_scale, self._cell_scale = scale, self.unit[cells.columns] * scale[cells.rows]
        self._known: dict[int, Array] = {}

    def _steepest(self, point: Array) -> Array:
        """Each row's largest slope, unscaled, per unit of a scaled variable."""
        steepest = np.zeros(len(self.row_scale))
        np.fmax.at(steepest, self._arrays.jacobian.rows, np.abs(self._evaluate(point, 1)))
        return steepest / np.abs(self.row_scale)

    def _sizes(self, point: Array) -> Array:
        """How large the terms of each constraint are at a point; at least one."""
        cells = self._arrays.jacobian
        reach = np.maximum(np.abs(point), self._typical / np.abs(self.unit))[cells.columns]
        terms = np.abs(self._evaluate(point, 1)) * reach
        sizes = np.bincount(cells.rows, terms, len(self.row_scale))[:-1] / self.row_scale[:-1]
        return np.fmax.reduce([sizes, np.abs(self._low), np.abs(self._high), np.ones(len(sizes))])

    def rescale_at(self, point: Array) -> bool:
        """Raise the rows that their slopes at the start made too faint to count at this point."""
        fair = 1 / np.clip(self._steepest(point)[:-1], 1, self._sizes(point))
        faint = np.append(self.row_scale[:-1] < 1e-3 * fair, False)
        if faint.any():
            self._scale_rows(np.where(faint, np.append(fair, 0), self.row_scale))
        return bool(faint.any())

    def broken_row(self, point: Array, within: float) -> int | None:
        values = self.constraints(point) / self.row_scale[:-1]
        gaps = np.fmax(self._low - values, values - self._high) / self._sizes(point)
        broken = np.flatnonzero((gaps > within) | np.isnan(values))
        return int(broken[0]) if len(broken) else None

    def bounds(self) -> list[Array]:
        """Lower and upper bounds of the variables, then of the constraints."""
        pairs = np.array([v.bounds for v in self._arrays.variables], float).reshape(-1, 2)
        lowest, highest = np.where(self.held, self.start, pairs.T / self.unit)
        low, high = self._low * self.row_scale[:-1], self._high * self.row_scale[:-1]
        room = np.where(low == high, 0, ROOM)
        return [
            np.nan_to_num(lowest, nan=-1e20),
            np.nan_to_num(highest, nan=1e20),
            np.nan_to_num(low - room, nan=-1e20),
            np.nan_to_num(high + room, nan=1e20),
        ]

    def _move_to(self, point: Array) -> None:
        if self._point is None or not np.array_equal(point, self._point):
            self._point, self._known = point.copy(), {}
            self._values[: len(point)] = point * self.unit

    def _evaluate(self, point: Array, order: int) -> Array:
        """Every row's value (order 0) or the Jacobian's cells (order 1), scaled."""
        self._move_to(point)
        if order not in self._known:
            model = self._arrays
            terms = [term.evaluate(self._values, order) for term in model.terms]
            if order == 0:
                rows, columns = model.linear
                where = np.concatenate([rows, *(term.rows for term in model.terms)])
                parts = [self._coefficients * self._values[columns], *(term[0] for term in terms)]
                sums = np.bincount(where, np.concatenate(parts), len(self._constants))
                self._known[0] = np.where(self._active, self._constants + sums, 0) * self.row_scale
            else:
                cells = model.jacobian.add_up([self._coefficients, *terms])
                self._known[1] = np.where(self._active_cells, cells, 0) * self._cell_scale
        return self._known[order]

    def objective(self, point: Array) -> float:
        return float(self._evaluate(point, 0)[-1])

    def constraints(self, point: Array) -> Array:
        return self._evaluate(point, 0)[:-1]

    def gradient(self, point: Array) -> Array:
        gradient, last = np.zeros(len(point)), ~self._of_constraints
        gradient[self._arrays.jacobian.columns[last]] = self._evaluate(point, 1)[last]
        return gradient

    def jacobian(self, point: Array) -> Array:
        return self._evaluate(point, 1)[self._of_constraints]

    def jacobianstructure(self) -> tuple[Any, Any]:
        cells = self._arrays.jacobian
        return cells.rows[self._of_constraints], cells.columns[self._of_constraints]

    def hessian(self, point: Array, multipliers: Array, objective_factor: float) -> Array:
        self._move_to(point)
        weights = np.append(multipliers, objective_factor) * self.row_scale
        cells = self._arrays.hessian
        entries = [
            np.where(self._active[t.rows], t.evaluate(self._values, 2), 0) * weights[t.rows]
            for t in self._arrays.terms
        ]
        return cells.add_up(entries) * self.unit[cells.rows] * self.unit[cells.columns]

    def hessianstructure(self) -> tuple[Any, Any]:
        return self._arrays.hessian.rows, self._arrays.hessian.columns
