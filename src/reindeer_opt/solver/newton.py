"""An active-set Newton method on the first-order conditions of a small, anchored program.

The active set is the set of bounds that are taken to hold with equality. Each iteration solves the
linearized conditions in the other unknowns, and then changes the set much as the simplex method
does:

- A step ends at the first bound in its way, which becomes active (a ratio test).
- A bound is released when its reduced cost shows that leaving it gains. If the cost curves
  downward along that edge, a Newton step would head for a maximum, so the edge is followed instead.
- If no step can meet the rows, a dual simplex step chooses the bound to release.

There is no line search, so the method needs a start near a solution, and returns None when it
fails. `solve_fixed_point` needs no such start, since it has Ipopt make one. `adjacent_points` gives
starts from which other local optima may be reached.

An error is the largest residual of the conditions, in units that make the variables of order one.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import SolveFailure
from .conditions import Conditions
from .derivatives import Indices, Vector
from .ipopt import Options, Settings, solve
from .program import Instance, Point

_EXACT = 1e-10
"""The error of a solution. Rounding keeps the conditions from getting much closer."""
_ROUNDING = 1e-7
"""A curvature, pivot, edge or move that is smaller than this is taken as zero."""
_RELEASE_BELOW = 1e-2
"""Above this error a reduced cost may have the wrong sign, so no bound is released."""
_GAIN_PER_ERROR = 3
"""Nor is one released for a gain under this many times the error, which would lead to cycling."""
_MOST_STEPS = 80
_MOST_VISITS = 3
"""To return to one active set more often than this is to cycle."""
_NEAR_A_BOUND = 1e-9, 1e-2
"""Ipopt stops short of its bounds. One is active if it is nearer than the size of its reduced
cost, clipped to this range."""
_ROWS_UNMET = 1e4
"""Multipliers that move this much further than the variables mean that no step meets the rows."""
_NO_CURVATURE = 1e-2
"""The second-order test forgives a wrong curvature this small. Where the objective is all but
level it offers no real gain, and Ipopt would circle for ever around the one stationary point."""
_HOLDING_CURVATURE = 1e6
_SPARE_DIRECTIONS = 6
"""The second-order test tries this many beyond the degrees of freedom, as redundant rows hide
a few of those."""
_FIRST_SOLVE: Options = {
    "tol": 1e-4,
    "constr_viol_tol": 1e-4,
    "mu_init": 1e-5,
    "bound_push": 1e-3,
    "bound_frac": 1e-3,
    "least_square_init_duals": "yes",
}
_FIRST_SOLVE_ITERATIONS = 40
"""Ipopt's first solve need only show the active set, so it is rough and stays near its start."""


class Accuracy(NamedTuple):
    """When to stop: the error allowed, and the least gain per unit for which a bound is left."""

    tolerance: float
    least_gain: float = 10 * _EXACT


def approximate(
    conditions: Conditions, instance: Instance, start: Point, accuracy: Accuracy
) -> Point | None:
    """A point that meets the first-order conditions to this `accuracy`, and is not tested more."""
    with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
        iterate = _Iterate(conditions, instance, start)
        if iterate.converge(accuracy):
            return iterate.point()
    return None


def refine(conditions: Conditions, instance: Instance, start: Point) -> Point | None:
    """A point that meets the conditions exactly, is a local optimum, and is no tipping point."""
    with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
        iterate = _Iterate(conditions, instance, start)
        if iterate.converge(Accuracy(_EXACT)) and iterate.is_minimum() and iterate.is_attracting():
            return iterate.point()
    return None


def solve_fixed_point(
    conditions: Conditions,
    instance: Instance,
    start: Vector,
    settings: Settings,
    max_rounds: int,
    is_good_enough: Callable[[Point], bool] | None = None,
) -> Point:
    """A local optimum of the program anchored at that very optimum, or a `SolveFailure`.

    This is fixed-point iteration: in each round, Ipopt solves the program anchored at the last
    solution. That converges slowly, so Newton's method tries to finish after every round.
    Where the objective is level the rounds can drift for ever, so a caller that needs less than
    convergence can stop them at a solution that `is_good_enough`.
    """

    def one_round(x: Vector, settings: Settings) -> Point:
        return solve(conditions.program, conditions.anchored_at(instance, x), x, settings)

    x, anchors = start, conditions.anchors
    with suppress(SolveFailure):
        iterations = min(settings.max_iter, _FIRST_SOLVE_ITERATIONS)
        options = {**settings.options, **_FIRST_SOLVE}
        point = one_round(x, replace(settings, max_iter=iterations, options=options))
        if refined := refine(conditions, instance, point):
            return refined
        x = point.x
    for _ in range(max_rounds):
        point = one_round(x, settings)
        if refined := refine(conditions, instance, point):
            return refined
        move = (point.x - x)[anchors.variables]
        if instance.parameters[anchors.rate] * np.abs(move).max() < _ROUNDING:
            return point
        if is_good_enough and is_good_enough(point):
            return point
        x = point.x
    raise SolveFailure(f"the solution still moved after {max_rounds} rounds, solver.max_rounds")


def adjacent_points(
    conditions: Conditions, instance: Instance, optimum: Point, variables: Indices
) -> Iterator[Point]:
    """The far end of each edge from `optimum` along which a loss at first turns into a gain.

    An edge is the line on which one of `variables` leaves its bound while the other linearized
    conditions hold. It ends at the next bound, near which there may be another local optimum.
    """
    if optimum.free is None or optimum.rows is None:
        return
    lower, upper = instance.all_bounds()
    y, is_active = np.concatenate([optimum.x, optimum.rows]), np.zeros_like(optimum.free)
    is_active[variables] = (~optimum.free & (lower < upper))[variables]
    active, free = np.flatnonzero(is_active), np.flatnonzero(optimum.free)
    inward = np.where(y <= lower, 1.0, -1.0)[active]
    costs = inward * conditions.reduced_costs_at(instance, optimum)[active]

    # Each column of `edges` is how the other unknowns move as one active variable rises by a unit.
    # The curvature along it is the diagonal of the Schur complement.
    layout = conditions.layout(optimum.free | is_active)
    leaving = np.append(is_active, np.zeros(optimum.rows.size, bool))[layout.unknowns]
    matrix = conditions.matrix(layout)
    others, own = matrix[~leaving], matrix[leaving]
    edges = -np.linalg.solve(others[:, ~leaving], others[:, leaving])
    curvatures = own[:, leaving].diagonal() + (own[:, ~leaving] * edges.T).sum(axis=1)

    directions = inward * edges[: free.size]
    ahead = np.where(directions < 0, lower[free, None], upper[free, None])
    with np.errstate(divide="ignore", over="ignore"):
        room = (np.abs(ahead - y[free, None]) + _EXACT) / np.abs(directions)
    lengths = np.minimum(room.min(axis=0), (upper - lower)[active])
    turns = (lengths > _ROUNDING) & (costs + curvatures * lengths < 0)
    for edge in np.flatnonzero(turns):
        end, is_free, step = y.copy(), optimum.free.copy(), inward[edge] * lengths[edge]
        end[free] += step * edges[: free.size, edge]
        end[active[edge]] += step
        blocking = room[:, edge].argmin()
        if lengths[edge] == room[blocking, edge]:
            end[free[blocking]] = ahead[blocking, edge]
            is_free[free[blocking]], is_free[active[edge]] = False, True
        multipliers = optimum.multipliers - step * edges[free.size :, edge]
        yield Point(end[: optimum.x.size], multipliers, is_free, end[optimum.x.size :])


class _Iterate:
    """The current point and active set. The point itself is kept in the buffers of `conditions`."""

    def __init__(self, conditions: Conditions, instance: Instance, start: Point) -> None:
        self.conditions, self.y, size = conditions, conditions.y, conditions.program.size
        self.lower, self.upper = lower, upper = instance.all_bounds()
        self.movable = lower < upper
        conditions.parameters[:], conditions.multipliers[:] = instance.parameters, start.multipliers
        y = self.y
        y[:size] = start.x
        if start.free is None or start.rows is None:
            # The start is Ipopt's, so the slacks and the active set have to be worked out.
            y[size:] = 0
            conditions.evaluate()
            y[size:] = conditions.residuals[conditions.y_size :]
            active_within = np.abs(conditions.reduced_costs).clip(*_NEAR_A_BOUND)
        else:
            y[size:] = start.rows
            active_within = np.where(start.free, -1.0, 0.0)
        np.minimum(np.maximum(y, lower, out=y), upper, out=y)
        above, below = y - lower, upper - y
        active = np.minimum(above, below) <= active_within
        np.copyto(y, np.where(above <= below, lower, upper), where=active)
        self.free = ~active & self.movable
        self.visits = Counter[bytes]()
        self.released: tuple[int, float] | None = None
        """A variable that was just released, and the sign of its way off the bound."""
        self._evaluate()

    def converge(self, accuracy: Accuracy) -> bool:
        """Step until the error is small enough and no bound is worth leaving, or fail."""
        tolerance, least_gain = accuracy
        for _ in range(_MOST_STEPS):
            if not self.error < np.inf or self.visits[self.free.tobytes()] > _MOST_VISITS:
                break
            may_release = self.error < max(_RELEASE_BELOW, tolerance) and not self.released
            has_released = may_release and self._release_a_bound(least_gain)
            if self.error < tolerance and not has_released:
                return True
            self._step()
        return False

    def is_minimum(self) -> bool:
        """Whether the second-order conditions hold, with the anchors and the slow variable held.

        Along that variable `is_attracting` decides. With interest, the anchored program may curve
        the wrong way there although a little more of it loses and a little less gains.

        The variables' block of the inverse KKT matrix is the inverse of the reduced Hessian along
        the active constraints, and zero across them. Its rank is small, so it is positive
        semidefinite if it is so in a few random directions, which cost less than the whole block.
        """
        matrix = self.conditions.matrix(self.layout, anchors_follow=False)
        matrix[np.diag_indices(self.layout.free.size)] += _NO_CURVATURE
        slow = np.flatnonzero(self.layout.free == self.conditions.anchors.slow)
        matrix[slow, slow] += _HOLDING_CURVATURE
        directions = _random_directions(len(matrix), self.layout.free.size)
        block = directions.T @ np.linalg.solve(matrix, directions)
        return bool(np.linalg.eigvalsh(block)[0] > -_ROUNDING * (1 + np.abs(block).max()))

    def is_attracting(self) -> bool:
        """Whether this is no tipping point, from which fixed-point iteration would move away.

        Letting the anchors follow multiplies the determinant by det(I − d solution/d anchors),
        which is negative at a tipping point. Two wrong signs would cancel in that product, so the
        slow variable is also tested alone: a reward on it must raise it, and not lower it.
        """
        matrix = self.conditions.matrix(self.layout)
        if np.linalg.slogdet(matrix)[0] != (-1) ** self.conditions.multipliers.size:
            return False
        reward = self.layout.unknowns == self.conditions.anchors.slow
        return not reward.any() or np.linalg.solve(matrix, reward)[reward][0] > -_ROUNDING

    def point(self) -> Point:
        conditions, size = self.conditions, self.conditions.program.size
        y = np.minimum(np.maximum(self.y, self.lower), self.upper)
        return Point(y[:size], conditions.multipliers.copy(), self.free, y[size:])

    def _evaluate(self) -> None:
        self.conditions.evaluate()
        self._select_unknowns()
        self.error = np.abs(self.residuals).max()

    def _select_unknowns(self) -> None:
        self.layout = self.conditions.layout(self.free)
        self.residuals = self.conditions.residuals[self.layout.unknowns]

    def _switch(self, position: int, free: bool) -> None:
        self.free[position] = free
        if self.released and self.released[0] == position:
            self.released = None
        self.visits[self.free.tobytes()] += 1

    def _inward(self) -> Vector:
        """The way off its bound of each variable that is on one, and 0 for the others."""
        direction = np.where(self.y <= self.lower, 1.0, -1.0)
        return np.where(self.movable & ~self.free, direction, 0.0)

    def _release_a_bound(self, least_gain: float) -> bool:
        """Free the variable that gains most from leaving its bound, if any gains."""
        inward = self._inward()
        costs = inward * self.conditions.reduced_costs
        best = int(costs.argmin())
        if -costs[best] <= max(_GAIN_PER_ERROR * self.error, least_gain):
            return False
        self._switch(best, True)
        self.released = best, inward[best]
        self._select_unknowns()
        return True

    def _step(self) -> None:
        """Move by a full step, or as far as the first bound in the way."""
        free, change = self.layout.free, self._direction()
        y, direction, dual_direction = self.y[free], change[: free.size], change[free.size :]
        speeds = np.abs(direction)
        if np.abs(dual_direction).max() > _ROWS_UNMET * (1 + speeds.max(initial=0)):
            self._dual_step(dual_direction)
            return
        ahead = np.where(direction < 0, self.lower[free], self.upper[free])
        lengths = (np.abs(ahead - y) + _EXACT) / speeds
        blocking, length = lengths.argmin(), min(1.0, _trusted_length(direction, y))
        if lengths[blocking] < length:
            length = abs((ahead[blocking] - y[blocking]) / direction[blocking])
            self.y[free] = y + length * direction
            self.y[free[blocking]] = ahead[blocking]
            self._switch(free[blocking], False)
        else:
            self.y[free] = y + length * direction
        self.conditions.multipliers -= length * dual_direction
        self._evaluate()

    def _direction(self) -> Vector:
        """The Newton step, or a step along the released variable's edge if that curves down."""
        free, matrix = self.layout.free, self.conditions.matrix(self.layout)
        if self.released is None:
            return np.asarray(np.linalg.solve(matrix, -self.residuals))
        position, way = self.released
        place, sides = free.searchsorted(position), np.zeros((len(matrix), 2))
        sides[:, 0], sides[place, 1] = -self.residuals, 1
        newton, response = np.linalg.solve(matrix, sides).T
        # The variable's response to its own reduced cost is the inverse of the edge's curvature.
        if not response[place] < -_ROUNDING:
            self.released = None
            return np.asarray(newton)
        edge = response / response[place]
        length = way * _trusted_length(edge[: free.size], self.y[free])
        return np.asarray(newton + (length - newton[place]) * edge)

    def _dual_step(self, ray: Vector) -> None:
        """Move the multipliers along `ray` until a bound's reduced cost is zero, and release it."""
        inward, ray = self._inward(), ray / np.abs(ray).max()
        falls = -inward * self.conditions.reduced_cost_changes(ray)
        costs = inward * self.conditions.reduced_costs
        lengths = np.where(falls > _ROUNDING, costs / falls, np.inf)
        first = int(lengths.argmin())
        if lengths[first] == np.inf:
            self.error = np.inf
            return
        self.conditions.multipliers -= max(lengths[first], 0) * ray
        self._switch(first, True)
        self._evaluate()


def _trusted_length(direction: Vector, y: Vector) -> float:
    """How far the linearization is trusted: until some variable has moved by 1 + its own size."""
    return float(1 / (np.abs(direction) / (np.abs(y) + 1)).max(initial=0))


@lru_cache(100)
def _random_directions(size: int, variables: int) -> NDArray[np.float64]:
    """Fixed random directions of the variables, as columns for a KKT matrix of this `size`."""
    freedom = max(variables - (size - variables), 0)
    directions = np.random.default_rng(0).standard_normal((size, freedom + _SPARE_DIRECTIONS))
    directions[variables:] = 0
    return directions
