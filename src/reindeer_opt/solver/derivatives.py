"""Values and exact first and second derivatives of a list of expressions.

The expressions come in blocks, such as the years of a plan. Blocks of the same form are a family,
which CasADi differentiates once and then evaluates for all its members in one call.
"""

from collections.abc import Sequence

import casadi
import numpy as np
from numpy.typing import NDArray

from .interrupts import interrupts_deferred
from .translation import Tape, play

Vector = NDArray[np.float64]
Indices = NDArray[np.intp]

_SHARE_SUBEXPRESSIONS = {"cse": True}


class Buffered:
    """A CasADi function that reads and writes NumPy arrays in place, which is far quicker."""

    def __init__(self, function: casadi.Function, copies: int = 1) -> None:
        self.function = function if copies == 1 else function.map(copies)
        self._buffer, self.evaluate = self.function.buffer()
        self.inputs = [np.zeros(self.function.nnz_in(n)) for n in range(function.n_in())]
        self.output = np.zeros(self.function.nnz_out(0))
        for position, array in enumerate(self.inputs):
            self._buffer.set_arg(position, array.data)
        self._buffer.set_res(0, self.output.data)

    def __call__(self, *arguments: Vector) -> Vector:
        for array, argument in zip(self.inputs, arguments, strict=True):
            array[:] = argument
        self.evaluate()
        return self.output


class _Family:
    """Blocks with the same tape, each on its own variables and parameters."""

    @interrupts_deferred()
    def __init__(self, tape: Tape, variables: Indices, parameters: Indices, rows: Indices) -> None:
        self.copies = len(rows)
        self.variables, self.parameters, self.rows = (
            variables.ravel(),
            parameters.ravel(),
            rows.ravel(),
        )
        x = casadi.SX.sym("x", variables.shape[1])
        p = casadi.SX.sym("p", parameters.shape[1])
        weights = casadi.SX.sym("weights", rows.shape[1])
        values = play(tape, x, p)
        jacobian = casadi.jacobian(values, x)
        hessian = casadi.tril(casadi.hessian(casadi.dot(weights, values), x)[0])

        self.function = casadi.Function("values", [x, p], [values], _SHARE_SUBEXPRESSIONS)
        self.values = Buffered(self.function, self.copies)
        self.jacobian = Buffered(
            casadi.Function("jacobian", [x, p], [jacobian], _SHARE_SUBEXPRESSIONS), self.copies
        )
        self.hessian = Buffered(
            casadi.Function("hessian", [x, p, weights], [hessian], _SHARE_SUBEXPRESSIONS),
            self.copies,
        )

        row, column = jacobian.sparsity().get_triplet()
        self.jacobian_places = np.array([rows[:, row].ravel(), variables[:, column].ravel()])
        row, column = hessian.sparsity().get_triplet()
        places = np.array([variables[:, row].ravel(), variables[:, column].ravel()])
        self.hessian_places = np.sort(places, axis=0)[::-1]


class Expressions:
    """Expressions of variables `x` and parameters `p`, given block by block.

    Derivatives come as the entries at `jacobian_places` and `hessian_places` (the lower
    triangle). Entries at the same place add up.
    """

    def __init__(self, blocks: Sequence[tuple[Tape, list[int], list[int]]]) -> None:
        members: dict[Tape, list[tuple[list[int], list[int], range]]] = {}
        self.size = 0
        for tape, variables, parameters in blocks:
            rows = range(self.size, self.size + len(tape.outputs))
            members.setdefault(tape, []).append((variables, parameters, rows))
            self.size = rows.stop
        self._families = [
            _Family(tape, *(np.array(part, dtype=np.intp) for part in zip(*alike, strict=True)))
            for tape, alike in members.items()
        ]
        nowhere = np.zeros((2, 0), dtype=np.intp)
        self.jacobian_places = np.hstack([nowhere, *(f.jacobian_places for f in self._families)])
        self.hessian_places = np.hstack([nowhere, *(f.hessian_places for f in self._families)])

    def values(self, x: Vector, p: Vector) -> Vector:
        """Each expression's value."""
        values = np.empty(self.size)
        for family in self._families:
            values[family.rows] = family.values(x[family.variables], p[family.parameters])
        return values

    def jacobian(self, x: Vector, p: Vector) -> Vector:
        """The first derivatives."""
        return _joined([f.jacobian(x[f.variables], p[f.parameters]) for f in self._families])

    def hessian(self, x: Vector, p: Vector, weights: Vector) -> Vector:
        """The second derivatives of the weighted sum."""
        return _joined(
            [f.hessian(x[f.variables], p[f.parameters], weights[f.rows]) for f in self._families]
        )

    def inlined(self, x: casadi.SX, p: casadi.SX, weights: casadi.SX) -> list[casadi.SX]:
        """What `values`, `jacobian` and `hessian` give, as columns of scalar symbols."""
        values, first, second = casadi.SX.zeros(self.size), [], []
        for family in self._families:
            own = [
                casadi.reshape(casadi.vec(symbols[places.tolist()]), -1, family.copies)
                if places.size
                else casadi.SX(0, family.copies)
                for symbols, places in (
                    (x, family.variables),
                    (p, family.parameters),
                    (weights, family.rows),
                )
            ]
            values[family.rows.tolist()] = casadi.vec(family.values.function(*own[:2]))
            first.append(casadi.vec(family.jacobian.function(*own[:2]).nz[:]))
            second.append(casadi.vec(family.hessian.function(*own).nz[:]))
        return [values, casadi.vertcat(*first), casadi.vertcat(*second)]

    def symbolic(self, x: casadi.MX, p: casadi.MX) -> casadi.MX:
        """The expressions as one CasADi column."""
        values = casadi.MX.zeros(self.size)
        for family in self._families:
            own_x = casadi.reshape(x[family.variables.tolist()], -1, family.copies)
            own_p = casadi.reshape(p[family.parameters.tolist()], -1, family.copies)
            own_p = own_p if family.parameters.size else casadi.MX(0, family.copies)
            values[family.rows.tolist()] = casadi.vec(
                family.function.map(family.copies)(own_x, own_p)
            )
        return values


def _joined(parts: list[Vector]) -> Vector:
    return np.concatenate(parts) if parts else np.zeros(0)
