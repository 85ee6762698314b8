"""A Pyomo model as arrays: its rows' constant, linear and nonlinear parts, and their sparsity."""

from collections import defaultdict
from itertools import compress
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.base.param import ParamData
from pyomo.core.expr import ExternalFunctionExpression, SumExpression
from pyomo.repn import generate_standard_repn

from migropt.data.inputs import Array
from migropt.errors import InputError
from migropt.solvers.ipopt.derivatives import Expression, Terms, shape_of

_KNOWN_COMPONENTS = {
    *("Block", "Var", "Param", "Constraint", "Objective", "Expression", "Suffix"),
    *("Set", "SetOf", "RangeSet", "ContinuousSet", "Port", "BuildAction", "BuildCheck"),
    "ExternalFunction",  # refused where an expression uses it
}


class ModelArrays:
    """The rows are the constraints, active or not, and last the objective."""

    def __init__(self, model: pyo.ConcreteModel) -> None:
        objectives = list(model.component_data_objects(pyo.Objective, active=True))
        if len(objectives) != 1:
            raise InputError(f"The model has {len(objectives)} active objectives; it needs one.")
        for component in model.component_objects(active=True):
            if component.ctype.__name__ not in _KNOWN_COMPONENTS:
                raise InputError(
                    f"Ipopt cannot take '{component.name}', which is a {component.ctype.__name__}. "
                    "Write it as smooth constraints on continuous variables, or deactivate it."
                )
        self.model, self.objective = model, objectives[0]
        self.constraints = [
            constraint
            for block in model.block_data_objects(active=True)
            for constraint in block.component_data_objects(pyo.Constraint, descend_into=False)
        ]
        self.rows = {id(c): row for row, c in enumerate(self.constraints)}
        self.bounds = [c.to_bounded_expression()[::2] for c in self.constraints]
        self.variables: list[Any] = []
        self.data: list[Expression] = []  # constants and parameters, read before each solve
        self._columns: dict[int, int] = {}
        self._unusable: dict[int, InputError] = {}  # by row; an error only while the row is active
        self._read([*(c.body for c in self.constraints), self.objective.expr])
        self.refuse_unusable()
        self._numbers = np.array([np.nan if callable(d) else d for d in self.data], float)
        self._is_parameter = np.array([isinstance(d, ParamData) for d in self.data])
        self._others = np.array(list(map(callable, self.data))) & ~self._is_parameter
        self._parameters = list(compress(self.data, self._is_parameter))
        expressions = list(compress(self.data, self._others))  # many are the same in each year
        _, firsts, self._repeats = np.unique(
            list(map(_spelling, expressions)), return_index=True, return_inverse=True
        )
        self._expressions = [expressions[index] for index in firsts]

    def read_data(self) -> Array:
        """As they now stand. One that has no value is NaN, which matters only in an active row."""
        data = self._numbers.copy()
        try:  # most are plain parameters, and Pyomo's own way to read one takes five times as long
            data[self._is_parameter] = [parameter._value for parameter in self._parameters]
        except (AttributeError, TypeError, ValueError):
            data[self._is_parameter] = list(map(_value, self._parameters))
        data[self._others] = np.array(list(map(_value, self._expressions)), float)[self._repeats]
        return data

    def refuse_unusable(self) -> None:
        for row, error in self._unusable.items():
            if row == len(self.constraints) or self.constraints[row].active:
                raise error

    def _column(self, variable: Any) -> int:
        if id(variable) not in self._columns:
            self._columns[id(variable)] = len(self.variables)
            self.variables.append(variable)
        return self._columns[id(variable)]

    def _read(self, bodies: list[Expression]) -> None:
        """Split each row, the objective last, into its constant, linear and nonlinear parts."""
        parts = [generate_standard_repn(b, compute_values=False, quadratic=False) for b in bodies]
        self.data += [part.constant for part in parts]
        self.data += [coefficient for part in parts for coefficient in part.linear_coefs]
        rows = np.repeat(np.arange(len(parts)), [len(part.linear_vars) for part in parts])
        columns = np.array([self._column(v) for p in parts for v in p.linear_vars], int)
        self.linear = rows, columns

        shapes: dict[Any, list[tuple[int, list[int]]]] = defaultdict(list)
        for row, part in enumerate(parts):
            if not all(v.is_continuous() for v in (*part.linear_vars, *part.nonlinear_vars)):
                self._unusable[row] = InputError("Ipopt takes continuous variables only.")
            for term in _summands(part.nonlinear_expr):
                leaves: list[Expression] = []
                try:
                    shape = shape_of(term, leaves)
                except InputError as error:
                    self._unusable[row] = error
                    break
                is_variable = tuple(getattr(leaf, "is_variable_type", bool)() for leaf in leaves)
                shapes[shape, is_variable].append(
                    (row, list(map(self._place, leaves, is_variable)))
                )
        size = len(self.variables)
        self.terms = []
        for (shape, is_variable), instances in shapes.items():
            term_rows, places = map(np.array, zip(*instances, strict=True))
            self.terms.append(
                Terms(shape, is_variable, term_rows, np.where(places < 0, size + ~places, places))
            )

        cells = [rows * size + columns, *((t.rows * size + t.columns).ravel() for t in self.terms)]
        self.jacobian = Sparsity(cells, size)
        pairs = [(t.pairs.max(axis=0) * size + t.pairs.min(axis=0)).ravel() for t in self.terms]
        self.hessian = Sparsity([np.zeros(0, int), *pairs], size)

    def _place(self, leaf: Expression, is_variable: bool) -> int:
        """A variable's column, or the complement of a datum's position."""
        if is_variable:
            return self._column(leaf)
        self.data.append(leaf)
        return ~(len(self.data) - 1)


def _spelling(datum: Expression) -> str:
    """The same only for the same operations on the same parameters and numbers."""
    if not callable(datum):
        return repr(datum)
    if (
        not datum.is_expression_type()
        or datum.is_named_expression_type()
        or isinstance(datum, ExternalFunctionExpression)
    ):
        return f"#{id(datum)}"
    return f"{type(datum).__name__} {datum.getname()}({','.join(map(_spelling, datum.args))})"


def _value(datum: Expression) -> float:
    try:
        return datum()
    except (ArithmeticError, ValueError):
        return np.nan


def _summands(expression: Expression) -> list[Expression]:
    if expression is None:
        return []
    return expression.args if isinstance(expression, SumExpression) else [expression]


class Sparsity:
    """The distinct cells of a sparse matrix, and how to sum entries into them."""

    def __init__(self, cells: list[Any], width: int) -> None:
        distinct, self._target = np.unique(np.concatenate(cells), return_inverse=True)
        self.rows, self.columns = np.divmod(distinct, width)

    def add_up(self, entries: list[Array]) -> Array:
        flat = np.concatenate([np.zeros(0), *(entry.ravel() for entry in entries)])
        return np.bincount(self._target, flat, len(self.rows)).astype(float, copy=False)
