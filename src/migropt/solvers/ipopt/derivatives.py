"""Exact first and second derivatives of many nonlinear Pyomo terms, evaluated with NumPy.

A model's nonlinear terms come in a few shapes, repeated for each year. Each shape is differentiated
once, and then evaluated for all its instances together. Variables,
parameters and constants are read from one vector of values, in which the variables come first.
"""

import math
import operator
from collections.abc import Callable, Hashable, Iterable
from functools import reduce
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core import expr as nodes

from migropt.data.inputs import Array
from migropt.errors import InputError

Expression = Any
Shape = Hashable  # a slot's number, ("constant", value), or (operation, *shapes)

_OPERATIONS = (
    (nodes.SumExpression, operator.add),
    (nodes.ProductExpression, operator.mul),
    (nodes.DivisionExpression, operator.truediv),
    (nodes.PowExpression, operator.pow),
    (nodes.NegationExpression, operator.neg),
)
# Each function's name in Pyomo, with NumPy's version and its derivative.
_FUNCTIONS: dict[str, tuple[Any, Callable[[Expression], Expression]]] = {
    "exp": (np.exp, pyo.exp),
    "log": (np.log, lambda x: 1 / x),
    "log10": (np.log10, lambda x: 1 / (math.log(10) * x)),
    "sqrt": (np.sqrt, lambda x: 0.5 / pyo.sqrt(x)),
    "sin": (np.sin, pyo.cos),
    "cos": (np.cos, lambda x: -pyo.sin(x)),
    "tan": (np.tan, lambda x: 1 + pyo.tan(x) ** 2),
    "asin": (np.arcsin, lambda x: (1 - x**2) ** -0.5),
    "acos": (np.arccos, lambda x: -((1 - x**2) ** -0.5)),
    "atan": (np.arctan, lambda x: 1 / (1 + x**2)),
    "sinh": (np.sinh, pyo.cosh),
    "cosh": (np.cosh, pyo.sinh),
    "tanh": (np.tanh, lambda x: 1 - pyo.tanh(x) ** 2),
    "asinh": (np.arcsinh, lambda x: (x**2 + 1) ** -0.5),
    "acosh": (np.arccosh, lambda x: (x**2 - 1) ** -0.5),
    "atanh": (np.arctanh, lambda x: 1 / (1 - x**2)),
}


def _varies(expression: Expression) -> bool:
    return type(expression) not in pyo.native_numeric_types and expression.is_potentially_variable()


def _operation(node: Expression) -> Any:
    for kind, operation in _OPERATIONS:
        if isinstance(node, kind):
            return operation
    if isinstance(node, nodes.UnaryFunctionExpression) and node.getname() in _FUNCTIONS:
        return node.getname()
    raise InputError(
        f"Ipopt needs smooth expressions, and cannot use {node}. Use + - * / ** and "
        f"{', '.join(_FUNCTIONS)}; write abs, max or a condition with a slack variable."
    )


def shape_of(expression: Expression, leaves: list[Expression]) -> Shape:
    """The expression's structure. Its variables and parameters are appended to `leaves`."""
    if not _varies(expression) or expression.is_variable_type():
        slot = next((i for i, leaf in enumerate(leaves) if leaf is expression), len(leaves))
        if slot == len(leaves):
            leaves.append(expression)
        return slot
    if expression.is_named_expression_type():
        return shape_of(expression.expr, leaves)
    operation, args = _operation(expression), expression.args
    if operation is operator.pow and type(args[1]) in pyo.native_numeric_types:
        return operation, shape_of(args[0], leaves), ("constant", args[1])
    return operation, *(shape_of(arg, leaves) for arg in args)


def _rebuild(shape: Any, slots: list[Expression]) -> Expression:
    if isinstance(shape, int):
        return slots[shape]
    operation, *parts = shape
    if operation == "constant":
        return parts[0]
    args = [_rebuild(part, slots) for part in parts]
    if isinstance(operation, str):
        return getattr(pyo, operation)(*args)
    return operation(*args) if operation is operator.neg else reduce(operation, args)


class _Steps:
    """Expressions as one list of NumPy operations, in which a shared part is computed once."""

    def __init__(self, expressions: Iterable[Expression], slots: list[Expression]) -> None:
        self._slots = {id(slot): index for index, slot in enumerate(slots)}
        self._steps: dict[tuple[Any, ...], int] = {}  # (function or constant, *arguments): result
        self._results = [self._add(expression) for expression in expressions]
        self._padded: list[tuple[Any, ...]] = [(*step, None, None)[:3] for step in self._steps]

    def _step(self, *step: Any) -> int:
        return self._steps.setdefault(step, len(self._slots) + len(self._steps))

    def _add(self, expression: Expression) -> int:
        if type(expression) in pyo.native_numeric_types:
            return self._step(float(expression))
        if id(expression) in self._slots:
            return self._slots[id(expression)]
        operation, args = _operation(expression), [self._add(arg) for arg in expression.args]
        if isinstance(operation, str):
            function, _ = _FUNCTIONS[operation]
            return self._step(function, *args)
        if operation is operator.neg:
            return self._step(operation, *args)
        return reduce(lambda left, right: self._step(operation, left, right), args)

    def evaluate(self, slots: Array) -> Array:
        """[expression, term], from slots [slot, term]."""
        known = list(slots)
        for function, left, right in self._padded:
            if right is not None:
                known.append(function(known[left], known[right]))
            elif left is not None:
                known.append(function(known[left]))
            else:
                known.append(function)  # a constant
        values = np.empty((len(self._results), slots.shape[1]))
        for row, result in enumerate(self._results):
            values[row] = known[result]
        return values


def _is_zero(expression: Expression) -> bool:
    return type(expression) in pyo.native_numeric_types and expression == 0


def _partial(node: Expression, index: int) -> Expression:
    """The derivative of a node by its argument at `index`."""
    operation, args = _operation(node), node.args
    if isinstance(operation, str):
        _, derivative = _FUNCTIONS[operation]
        return derivative(args[0])
    if operation is operator.mul:
        return args[1 - index]
    if operation is operator.truediv:
        return 1 / args[1] if index == 0 else -node / args[1]
    if operation is operator.pow:
        base, exponent = args
        return exponent * base ** (exponent - 1) if index == 0 else node * pyo.log(base)
    return -1 if operation is operator.neg else 1


def _derivative(node: Expression, variable: Expression, known: dict[int, Expression]) -> Expression:
    """By the chain rule. Pyomo's own calculus lacks the hyperbolic functions."""
    if not _varies(node) or node.is_variable_type():
        return int(node is variable)
    if id(node) not in known:
        inner = [_derivative(arg, variable, known) for arg in node.args]
        known[id(node)] = sum(_partial(node, i) * d for i, d in enumerate(inner) if not _is_zero(d))
    return known[id(node)]


def _gradient(expression: Expression, variables: list[Expression]) -> list[Expression]:
    return [_derivative(expression, variable, {}) for variable in variables]


class Terms:
    """All the terms of one shape. `places` [slot, term] says where each slot's value is found."""

    def __init__(self, shape: Shape, is_variable: tuple[bool, ...], rows: Any, places: Any) -> None:
        self.rows, self._places = np.array(rows), np.array(places).T
        holder = pyo.ConcreteModel()
        holder.variable = pyo.Var(range(len(is_variable)), initialize=1)
        holder.parameter = pyo.Param(range(len(is_variable)), initialize=1, mutable=True)
        slots = [(holder.variable if v else holder.parameter)[i] for i, v in enumerate(is_variable)]
        varying = [i for i, variable in enumerate(is_variable) if variable]
        variables = [slots[i] for i in varying]

        expression = _rebuild(shape, slots)
        first = _gradient(expression, variables)
        second = {
            (varying[i], varying[j]): entry
            for i, derivative in enumerate(first)
            for j, entry in enumerate(_gradient(derivative, variables[: i + 1]))
            if not _is_zero(entry)
        }
        self._by_order = [_Steps(e, slots) for e in ([expression], first, second.values())]
        self.columns = self._places[varying]  # [first derivative, term]
        self.pairs = self._places[np.array(list(second), int).reshape(-1, 2).T]  # [2, second, term]

    def evaluate(self, values: Array, order: int) -> Array:
        """The values (order 0) or the derivatives of an order, as [entry, term]."""
        return self._by_order[order].evaluate(values[self._places])
