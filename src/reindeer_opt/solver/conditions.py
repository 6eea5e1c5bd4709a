"""The first-order conditions of a small program and their Newton matrix, in one evaluation.

Each row has a slack variable, so that all limits are bounds. The unknowns are the variables, the
slacks and then the multipliers.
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

_DAMPING = 1e-11
"""Keeps the matrix regular where active bounds make a row redundant."""


class Layout(NamedTuple):
    """Where the Newton system of one active set lies within that of all the unknowns."""

    free: Indices
    """The variables and slacks that are not on a bound."""
    unknowns: Indices
    """Those, and every multiplier."""
    entries: Indices
    cells: Indices


class Conditions:
    """Set `y`, `multipliers`, `parameters` and `slope` in place, `evaluate`, and read the rest.

    The parameters `anchors` always equal the variables `anchored`. Each enters one of `rows` alone,
    times `slope`.
    """

    @interrupts_deferred()
    def __init__(
        self, program: Program, anchors: Indices, anchored: Indices, rows: Indices
    ) -> None:
        self.program, self._anchors, self.anchored = program, anchors, anchored
        self.bounded = bounded = program.size + program.rows.size
        y, slope = casadi.SX.sym("y", bounded), casadi.SX.sym("slope")
        multipliers = casadi.SX.sym("multipliers", program.rows.size)
        given = casadi.SX.sym("parameters", program.parameter_count)
        parameters = casadi.SX(given)
        parameters[anchors.tolist()] = y[anchored.tolist()]
        _, gradient, cost_hessian = program.cost.inlined(y, parameters, casadi.SX(1))
        values, jacobian, hessian = program.rows.inlined(y, parameters, -multipliers)

        slacks, size = np.arange(program.rows.size), bounded + program.rows.size
        row, column = np.hstack([program.rows.jacobian_places, [slacks, program.size + slacks]])
        jacobian = casadi.vertcat(jacobian, -np.ones(slacks.size))
        below = _sparse(size, (bounded + row, column), jacobian)
        lower = below + _sparse(size, program.hessian_places, casadi.vertcat(cost_hessian, hessian))
        damping = casadi.diag(np.where(np.arange(size) < bounded, _DAMPING, -_DAMPING))
        following = _sparse(size, (bounded + rows, anchored), casadi.repmat(slope, rows.size))
        matrix = casadi.tril2symm(lower) + damping + following

        slopes = _sparse(size, program.cost.jacobian_places[::-1], gradient)[:, 0]
        slopes -= casadi.mtimes(below[bounded:, :].T, multipliers)
        residuals = casadi.vertcat(casadi.densify(slopes[:bounded]), values - y[program.size :])
        outputs = [casadi.vertcat(residuals, casadi.vec(matrix.nz[:]))]
        inputs = [y, multipliers, given, slope]
        self._function = Buffered(casadi.Function("conditions", inputs, outputs, {"cse": True}))
        self.y, self.multipliers, self.parameters, self.slope = self._function.inputs
        self.evaluate = self._function.evaluate
        self.residuals, self._entries = np.split(self._function.output, [size])
        self.slopes = self.residuals[:bounded]
        """What raising each variable or slack would cost."""
        self._places = np.array(matrix.sparsity().get_triplet())
        self._following = np.flatnonzero(
            np.isin(np.dot([size, 1], self._places), (bounded + rows) * size + anchored)
        )
        self._layouts = lru_cache(1000)(self._layout)

    def anchored_at(self, instance: Instance, x: Vector) -> Instance:
        """`instance`, with the anchors at their variables' values in `x`."""
        parameters = instance.parameters.copy()
        parameters[self._anchors] = x[self.anchored]
        return replace(instance, parameters=parameters)

    def slopes_at(self, instance: Instance, point: Point) -> Vector:
        """The `slopes` at `point`, until the next evaluation."""
        self.y[: point.x.size], self.multipliers[:] = point.x, point.multipliers
        self.parameters[:] = instance.parameters
        self.evaluate()
        return self.slopes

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
        """The Newton matrix, which is symmetric unless the anchors follow their variables."""
        entries, size = self._entries, layout.unknowns.size
        if not anchors_follow:
            entries = entries.copy()
            entries[self._following] -= self.slope
        matrix = np.zeros(size * size)
        matrix[layout.cells] = entries[layout.entries]
        return matrix.reshape(size, size).T

    def slope_changes(self, weights: Vector) -> Vector:
        """How `slopes` change when `weights` are taken off the multipliers."""
        row, column = self._places
        padded = np.concatenate([np.zeros(self.bounded), weights])
        changes = np.bincount(row, self._entries * padded[column])
        return changes[: self.bounded].astype(float)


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
