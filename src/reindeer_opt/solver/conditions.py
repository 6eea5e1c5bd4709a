"""The first-order (Karush-Kuhn-Tucker) conditions of a small program, and their Jacobian.

Each row gets a slack variable that equals it, so that every inequality is a simple bound. With `y`
for the variables followed by the slacks, and `m` for the rows' multipliers, the conditions are

    reduced cost = gradient of (cost − m·(rows − slacks)) = 0    for each y that is off its bounds
    rows − slacks = 0

and the reduced cost of a y on a bound must be such that leaving the bound gains nothing. The
Jacobian of these equations is the KKT matrix. Its unknowns are `y` and then `−m`.

A program may be anchored: some of its parameters must equal some of its variables at the solution,
although the optimization takes them as given. The conditions are derived with the anchors held,
and only then are the variables put in for them. The KKT matrix is then not symmetric.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import casadi
import numpy as np
from numpy.typing import NDArray

from .derivatives import Buffered, Indices, Vector
from .interrupts import interrupts_deferred
from .program import Instance, Point, Program

_REGULARIZATION = 1e-11
"""On the diagonal, it keeps the matrix invertible where active bounds make a row redundant."""


class Anchors(NamedTuple):
    """Positions in a program: each of `rows` has the term `rate`·(parameter − variable)."""

    parameters: Indices
    variables: Indices
    rows: Indices
    rate: int
    """The position of a parameter, which in a steady state is the interest."""
    slow: int | None = None
    """The position of a variable that the second-order test holds, such as the lichen."""


class Layout(NamedTuple):
    """Where the KKT matrix of one active set lies within that of all the unknowns."""

    free: Indices
    """The variables and slacks that are not on a bound."""
    unknowns: Indices
    """Those, and every multiplier."""
    entries: Indices
    """Which nonzero entries of the whole matrix belong to these unknowns."""
    cells: Indices
    """Where each of those goes in the smaller matrix, counted column by column."""


class Conditions:
    """Set `y`, `multipliers` and `parameters` in place, call `evaluate`, and read the rest."""

    @interrupts_deferred()
    def __init__(self, program: Program, anchors: Anchors) -> None:
        self.program, self.anchors = program, anchors
        self.y_size = y_size = program.size + program.rows.size
        size = y_size + program.rows.size
        y = casadi.SX.sym("y", y_size)
        multipliers = casadi.SX.sym("multipliers", program.rows.size)
        given = casadi.SX.sym("parameters", program.parameter_count)
        parameters = casadi.SX(given)
        parameters[anchors.parameters.tolist()] = y[anchors.variables.tolist()]
        _, gradient, cost_hessian = program.cost.inlined(y, parameters, casadi.SX(1))
        values, jacobian, hessian = program.rows.inlined(y, parameters, -multipliers)

        # The lower triangle is the Lagrangian's Hessian, above the Jacobian of rows − slacks.
        slacks = np.arange(program.rows.size)
        row, column = np.hstack([program.rows.jacobian_places, [slacks, program.size + slacks]])
        jacobian = casadi.vertcat(jacobian, -np.ones(slacks.size))
        below = _sparse(size, (y_size + row, column), jacobian)
        lower = below + _sparse(size, program.hessian_places, casadi.vertcat(cost_hessian, hessian))
        regularization = casadi.diag(np.where(np.arange(size) < y_size, 1, -1) * _REGULARIZATION)
        anchor_cells = y_size + anchors.rows, anchors.variables
        rates = casadi.repmat(given[anchors.rate], anchors.rows.size)
        matrix = casadi.tril2symm(lower) + regularization + _sparse(size, anchor_cells, rates)

        costs = _sparse(size, program.cost.jacobian_places[::-1], gradient)[:, 0]
        costs -= casadi.mtimes(below[y_size:, :].T, multipliers)
        residuals = casadi.vertcat(casadi.densify(costs[:y_size]), values - y[program.size :])
        outputs = [casadi.vertcat(residuals, casadi.vec(matrix.nz[:]))]
        inputs = [y, multipliers, given]
        self._function = Buffered(casadi.Function("conditions", inputs, outputs, {"cse": True}))
        self.y, self.multipliers, self.parameters = self._function.inputs
        self.evaluate = self._function.evaluate
        self.residuals, self._entries = np.split(self._function.output, [size])
        self.reduced_costs = self.residuals[:y_size]
        """What raising each variable or slack by a unit would cost."""
        self._places = np.array(matrix.sparsity().get_triplet())
        self._anchor_entries = np.flatnonzero(
            np.isin(np.dot([size, 1], self._places), np.dot([size, 1], anchor_cells))
        )
        self._layouts = lru_cache(1000)(self._layout)

    def anchored_at(self, instance: Instance, x: Vector) -> Instance:
        """`instance`, with the anchors at their variables' values in `x`."""
        parameters = instance.parameters.copy()
        parameters[self.anchors.parameters] = x[self.anchors.variables]
        return replace(instance, parameters=parameters)

    def reduced_costs_at(self, instance: Instance, point: Point) -> Vector:
        """The reduced costs at `point`. The next evaluation overwrites them."""
        self.y[: point.x.size], self.multipliers[:] = point.x, point.multipliers
        self.parameters[:] = instance.parameters
        self.evaluate()
        return self.reduced_costs

    def layout(self, free: NDArray[np.bool_]) -> Layout:
        """The layout when only the variables and slacks marked `free` can move."""
        return self._layouts(free.tobytes())

    def _layout(self, free: bytes) -> Layout:
        kept = np.frombuffer(free + b"\1" * self.multipliers.size, bool)
        unknowns, entries = np.flatnonzero(kept), np.flatnonzero(kept[self._places].all(axis=0))
        row, column = (kept.cumsum() - 1)[self._places[:, entries]]
        moving = unknowns[: -self.multipliers.size]
        return Layout(moving, unknowns, entries, column * unknowns.size + row)

    def matrix(self, layout: Layout, anchors_follow: bool = True) -> Vector:
        """The KKT matrix of an active set. With the anchors held, it is the usual symmetric one."""
        entries, size = self._entries, layout.unknowns.size
        if not anchors_follow:
            entries = entries.copy()
            entries[self._anchor_entries] -= self.parameters[self.anchors.rate]
        matrix = np.zeros(size * size)
        matrix[layout.cells] = entries[layout.entries]
        return matrix.reshape(size, size).T

    def reduced_cost_changes(self, weights: Vector) -> Vector:
        """How the reduced costs change when `weights` are taken off the multipliers."""
        row, column = self._places
        padded = np.concatenate([np.zeros(self.y_size), weights])
        changes = np.bincount(row, self._entries * padded[column])
        return changes[: self.y_size].astype(float)


def _sparse(size: int, cells: Iterable[Indices], entries: casadi.SX) -> casadi.SX:
    """A square matrix, in which entries at the same row and column of `cells` add up."""
    rows, columns = cells
    places, positions = np.unique(columns * size + rows, return_inverse=True)
    pattern = casadi.Sparsity.triplet(
        size, size, (places % size).tolist(), (places // size).tolist()
    )
    adding = casadi.Sparsity.triplet(
        places.size, rows.size, positions.tolist(), [*range(rows.size)]
    )
    return casadi.SX(pattern, casadi.mtimes(casadi.DM(adding, 1), entries) if rows.size else 0)
