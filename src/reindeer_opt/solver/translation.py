"""Translate Pyomo expressions to CasADi, by way of a flat tape of operations.

A tape names no variable, so blocks of the same form, such as the years of a plan, have equal
tapes and are differentiated only once.
"""

import math
from collections.abc import Iterable, Iterator
from functools import cache, reduce
from typing import Any, NamedTuple

import casadi
from pyomo.common.numeric_types import native_numeric_types
from pyomo.core.expr import numeric_expr as nodes

from ..errors import InputError

_VARIABLE, _PARAMETER, _CONSTANT, _SUM = -1, -2, -3, -4

_OPERATIONS = (
    (nodes.SumExpression, _SUM),
    (nodes.ProductExpression, casadi.OP_MUL),
    (nodes.DivisionExpression, casadi.OP_DIV),
    (nodes.PowExpression, casadi.OP_POW),
    (nodes.NegationExpression, casadi.OP_NEG),
)
_SMOOTH_FUNCTIONS = "exp log sqrt sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"
_FUNCTIONS = {name: getattr(casadi, f"OP_{name.upper()}") for name in _SMOOTH_FUNCTIONS.split()}

Node = Any
"""A number, or a variable, parameter or operation in a Pyomo expression."""
Step = tuple[Any, ...]
"""An operation followed by the positions of its arguments, or a leaf followed by its value."""


class Tape(NamedTuple):
    """The steps that compute some expressions, and the positions of the results."""

    steps: tuple[Step, ...]
    outputs: tuple[int, ...]


class Recorder:
    """Walks Pyomo expressions once, keeping shared terms shared."""

    def __init__(self, expressions: Iterable[Node]) -> None:
        self.variables: list[Node] = []
        self.parameters: list[Node] = []
        self._steps: list[Step] = []
        self._positions: dict[int, int] = {}
        # The list keeps every node alive, so that no id is used twice.
        roots = list(expressions)
        outputs = tuple(map(self._position, roots))
        self.tape = Tape(tuple(self._steps), outputs)

    def _position(self, root: Node) -> int:
        """Record `root` after all that it depends on, and give its step's position.

        The walk keeps its own stack, since a sum built up year by year is as deep as it is long.
        """
        positions = self._positions
        # Each waiting node, with the positions of its arguments so far and the arguments to come.
        stack: list[tuple[Node, list[int], Iterator[Node]]] = [(None, [], iter((root,)))]
        while True:
            node, done, to_come = stack[-1]
            for argument in to_come:
                if argument.__class__ in native_numeric_types:
                    done.append(self._append((_CONSTANT, float(argument))))
                elif id(argument) in positions:
                    done.append(positions[id(argument)])
                elif argument.is_expression_type():
                    _require_smooth(argument)
                    stack.append((argument, [], iter(argument.args)))
                    break
                else:
                    positions[id(argument)] = self._record_leaf(argument)
                    done.append(positions[id(argument)])
            else:
                stack.pop()
                if not stack:
                    return done[0]
                positions[id(node)] = self._record_operation(node, done)
                stack[-1][1].append(positions[id(node)])

    def _append(self, step: Step) -> int:
        self._steps.append(step)
        return len(self._steps) - 1

    def _record_leaf(self, node: Node) -> int:
        if node.is_variable_type():
            self.variables.append(node)
            return self._append((_VARIABLE, len(self.variables) - 1))
        if node.is_constant():
            return self._append((_CONSTANT, float(node())))
        self.parameters.append(node)
        return self._append((_PARAMETER, len(self.parameters) - 1))

    def _record_operation(self, node: Node, arguments: list[int]) -> int:
        operation = _operation_of_type(node.__class__)
        if operation is not None:
            return self._append((operation, *arguments))
        if node.is_named_expression_type():
            return arguments[0]
        if node.getname() != "log10":
            return self._append((_FUNCTIONS[node.getname()], *arguments))
        logarithm = self._append((casadi.OP_LOG, *arguments))
        return self._append((casadi.OP_DIV, logarithm, self._append((_CONSTANT, math.log(10)))))


def _require_smooth(node: Node) -> None:
    """Raise `InputError` unless the operation at `node` can be translated."""
    if _operation_of_type(node.__class__) is not None or node.is_named_expression_type():
        return
    name = node.getname()
    if not (isinstance(node, nodes.UnaryFunctionExpression) and name in {"log10", *_FUNCTIONS}):
        raise InputError(
            f"The model uses {name} ({type(node).__name__}), which has no smooth derivatives. "
            f"Use arithmetic, powers, log10, {', '.join(_FUNCTIONS)}."
        )


@cache
def _operation_of_type(kind: type) -> int | None:
    return next((operation for base, operation in _OPERATIONS if issubclass(kind, base)), None)


def play(tape: Tape, variables: casadi.SX, parameters: casadi.SX) -> casadi.SX:
    """The tape's expressions as a column, in terms of the given symbols."""
    # SX.binary and SX.unary skip the slow dispatch of the overloaded operators.
    binary, unary = casadi.SX.binary, casadi.SX.unary
    leaves = {_VARIABLE: casadi.vertsplit(variables), _PARAMETER: casadi.vertsplit(parameters)}
    values: list[casadi.SX] = []
    for operation, *arguments in tape.steps:
        if operation in leaves:
            value = leaves[operation][arguments[0]]
        elif operation == _CONSTANT:
            value = casadi.SX(arguments[0])
        elif operation == _SUM:
            terms = [values[position] for position in arguments] or [casadi.SX(0)]
            value = reduce(lambda total, term: binary(casadi.OP_ADD, total, term), terms)
        elif len(arguments) == 1:
            value = unary(operation, values[arguments[0]])
        else:
            value = binary(operation, values[arguments[0]], values[arguments[1]])
        values.append(value)
    return casadi.vertcat(*(values[position] for position in tape.outputs))
