"""Newton's method on the first-order conditions of a small program, from near its solution.

It is an active-set method: a step ends at the first bound in its way, and a bound is released
once its multiplier is seen to have the wrong sign.
"""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .conditions import Conditions
from .derivatives import Vector
from .program import Instance, Point

# Errors are the largest residual of the scaled conditions, in which variables are of order one.
_NEAR = 1e-2
"""Above this error a multiplier may have the wrong sign, so no bound is released on its word."""
EXACT = 1e-10
"""The error of a solution. Rounding keeps the conditions from getting much closer."""
_DIVERGED = 1e4
"""An iterate with this error has left the region in which Newton's method converges."""
_MOST_STEPS = 80
_MOST_STEPS_ON_A_FACE = 12
"""With the same active bounds, convergence takes about five steps. More means wandering."""
_MOST_VISITS = 3
"""Returning to the same active bounds more often than this is cycling."""
_LONGEST_STEP = 1.0
"""As a share of 1 + |variable|. Longer steps would trust a linearization too far."""
_SLOPE_NOISE, _NOISE_PER_ERROR = 1e-9, 3
"""A gain under either may be rounding or a lack of convergence, and a release on it would cycle."""
_NEAR_A_BOUND = 1e-9, 1e-2
"""Ipopt stops short of its bounds. A variable nearer than its slope, clipped so, is on one."""
_FLAT = 1e-7
"""An inverse curvature under this is rounding, and tells neither a minimum nor a maximum."""
_NO_CURVATURE = 1e-2
"""Where the objective is all but level, a wrong curvature this small offers no real gain. It would
keep rounds of Ipopt circling for ever around the one point that meets the conditions."""
_INVERSE_ROUNDING = 1e-8
"""The relative error of an inverted matrix, which must not fail the second-order test."""
_ROWS_UNMET = 1e4
"""Multipliers that move this much further than the variables mean that no step meets the rows."""
_LEAST_PIVOT = 1e-6
"""A smaller pivot of the dual simplex step is rounding, and would give a singular matrix."""
_SPARE_PROBES = 6
"""Directions tested beyond the degrees of freedom, of which redundant rows hide a few."""


class Accuracy(NamedTuple):
    """When to stop: the error allowed, and the least gain per unit for which a bound is left."""

    tolerance: float
    least_gain: float = _SLOPE_NOISE


def refine(conditions: Conditions, instance: Instance, near: Point) -> Point | None:
    """Take Newton steps from `near`; None unless they end in a verified, attracting optimum."""
    with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
        iterate = _Iterate(conditions, instance, near)
        while iterate.converge(Accuracy(EXACT)):
            if (downhill := iterate.curving_the_wrong_way()) is None:
                return iterate.point() if iterate.attracts() else None
            if iterate.attracts() and iterate.curving_the_wrong_way(_NO_CURVATURE) is None:
                return iterate.point()
            iterate.leaving = downhill, 1.0
            iterate.step()
    return None


def approximate(
    conditions: Conditions,
    instance: Instance,
    near: Point,
    accuracy: Accuracy,
    give_up: Callable[[Vector], bool] | None = None,
) -> Point | None:
    """A point that meets the first-order conditions to this `accuracy`, and is not verified.

    None if the steps fail, or if `give_up` is true of the variables when they run into a bound.
    """
    with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
        iterate = _Iterate(conditions, instance, near)
        return iterate.point() if iterate.converge(accuracy, give_up) else None
    return None


class _Iterate:
    """A point on its way, with its active set."""

    def __init__(self, conditions: Conditions, instance: Instance, near: Point) -> None:
        self.conditions, self.y, size = conditions, conditions.y, conditions.program.size
        self.lower, self.upper = lower, upper = instance.all_bounds()
        self.movable = lower < upper
        conditions.parameters[:], conditions.multipliers[:] = instance.parameters, near.multipliers
        y = self.y
        y[:size] = near.x
        if near.free is None or near.rows is None:
            y[size:] = 0
            conditions.evaluate()
            y[size:] = conditions.residuals[conditions.bounded :]
            reach = np.abs(conditions.slopes).clip(*_NEAR_A_BOUND)
        else:
            y[size:] = near.rows
            reach = np.where(near.free, -1.0, 0.0)
        np.minimum(np.maximum(y, lower, out=y), upper, out=y)
        above, below = y - lower, upper - y
        active = np.minimum(above, below) <= reach
        np.copyto(y, np.where(above <= below, lower, upper), where=active)
        self.free = ~active & self.movable
        self.steps, self.steps_on_face, self.visits = 0, 0, Counter[bytes]()
        self.leaving: tuple[int, float] | None = None
        """A variable that was just released, and its way off the bound."""
        self._evaluate()

    def converge(
        self,
        accuracy: Accuracy,
        give_up: Callable[[Vector], bool] | None = None,
    ) -> bool:
        """Step until the error is small enough and no bound is worth leaving, or fail."""
        tolerance, least_gain = accuracy
        while (
            self.error < _DIVERGED
            and self.steps < _MOST_STEPS
            and self.steps_on_face <= _MOST_STEPS_ON_A_FACE
            and self.visits[self.free.tobytes()] <= _MOST_VISITS
        ):
            may_release = self.error < max(_NEAR, tolerance) and not self.leaving
            if (
                not (may_release and self._release_worst_bound(least_gain))
                and self.error < tolerance
            ):
                return True
            self.step()
            if give_up and not self.steps_on_face and give_up(self.y):
                break
        return False

    def _evaluate(self) -> None:
        self.conditions.evaluate()
        self.layout = self.conditions.layout(self.free)
        self.residuals = self.conditions.residuals[self.layout.unknowns]
        self.error = np.abs(self.residuals).max()

    def _switch(self, position: int, free: bool) -> None:
        self.free[position], self.steps_on_face = free, 0
        if self.leaving and self.leaving[0] == position:
            self.leaving = None
        self.visits[self.free.tobytes()] += 1

    def _inward(self) -> Vector:
        """The way off its bound of each variable that is on one, and 0 for the others."""
        return np.where(self.movable & ~self.free, np.where(self.y <= self.lower, 1.0, -1.0), 0.0)

    def _release_worst_bound(self, least_gain: float) -> bool:
        """Free the variable that gains most from leaving its bound, if any gains."""
        inward = self._inward()
        costs = inward * self.conditions.slopes
        worst = int(costs.argmin())
        if -costs[worst] <= max(_NOISE_PER_ERROR * self.error, least_gain):
            return False
        self._switch(worst, True)
        self.leaving = worst, inward[worst]
        self.layout = self.conditions.layout(self.free)
        self.residuals = self.conditions.residuals[self.layout.unknowns]
        return True

    def step(self) -> None:
        """Move by a full step, or as far as the first bound in the way."""
        self.steps += 1
        free, matrix = self.layout.free, self.conditions.matrix(self.layout)
        y, count, length = self.y[free], free.size, 1.0
        if self.leaving is None:
            change = np.linalg.solve(matrix, -self.residuals)
        else:
            position, way = self.leaving
            place, sides = free.searchsorted(position), np.zeros((len(matrix), 2))
            sides[:, 0], sides[place, 1] = -self.residuals, 1
            change, edge = np.linalg.solve(matrix, sides).T
            if edge[place] < -_FLAT:
                # The gain grows along this edge, so follow it to the next bound.
                wanted = (
                    way * _LONGEST_STEP / np.abs(edge[:count] / edge[place] / (np.abs(y) + 1)).max()
                )
                change = change + (wanted - change[place]) * edge / edge[place]
            else:
                self.leaving = None
                if way * change[place] < 0 and edge[place] > _FLAT and not self.steps_on_face:
                    change = change - change[place] * edge / edge[place]
        direction, sizes = change[:count], np.abs(change)
        speeds = sizes[:count]
        if sizes[count:].max() > _ROWS_UNMET * (1 + speeds.max(initial=0)):
            self._release_to_meet_rows(change[count:])
            return
        length = min(length, _LONGEST_STEP / (speeds / (np.abs(y) + 1)).max(initial=0))
        ahead = np.where(direction < 0, self.lower[free], self.upper[free])
        lengths = (np.abs(ahead - y) + EXACT) / speeds
        first = lengths.argmin()
        self.steps_on_face += 1
        if lengths[first] < length:
            length = abs((ahead[first] - y[first]) / direction[first])
            self.y[free] = y + length * direction
            self.y[free[first]] = ahead[first]
            self._switch(free[first], False)
        else:
            self.y[free] = y + length * direction
        self.conditions.multipliers -= length * change[count:]
        self._evaluate()

    def _release_to_meet_rows(self, ray: Vector) -> None:
        """Move the multipliers along `ray` until a bound's own is zero: a dual simplex step."""
        inward, ray = self._inward(), ray / np.abs(ray).max()
        falls = -inward * self.conditions.slope_changes(ray)
        lengths = np.where(falls > _LEAST_PIVOT, inward * self.conditions.slopes / falls, np.inf)
        first = int(lengths.argmin())
        if lengths[first] == np.inf:
            self.error = np.inf
            return
        self.conditions.multipliers -= max(lengths[first], 0) * ray
        self._switch(first, True)
        self._evaluate()

    def curving_the_wrong_way(self, ignored: float = 0.0) -> int | None:
        """A variable along which the second-order condition fails by more than `ignored`, if any.

        The variables' block of the matrix's inverse is the inverse of the Hessian along the active
        constraints, and zero across them. Its rank is small, so it is positive semidefinite if it
        is so in a few random directions, which cost far less than the whole block.
        """
        matrix, count = self.conditions.matrix(self.layout, False), self.layout.free.size
        matrix[np.diag_indices(count)] += ignored
        probes = _probes(len(matrix), count)
        if _is_semidefinite(probes.T @ np.linalg.solve(matrix, probes)):
            return None
        block = np.linalg.solve(matrix, np.eye(len(matrix), count))[:count]
        return None if _is_semidefinite(block) else int(self.layout.free[block.diagonal().argmin()])

    def attracts(self) -> bool:
        """Whether this is no tipping point, from which rounds of Ipopt would move away.

        Letting the anchors follow multiplies the determinant by det(I − d solution/d anchors),
        which is negative at a tipping point.
        """
        sign = np.linalg.slogdet(self.conditions.matrix(self.layout))[0]
        return bool(sign == (-1) ** self.conditions.multipliers.size)

    def point(self) -> Point:
        conditions, size = self.conditions, self.conditions.program.size
        y = np.minimum(np.maximum(self.y, self.lower), self.upper)
        return Point(y[:size], conditions.multipliers.copy(), self.free, y[size:])


@lru_cache(100)
def _probes(size: int, variables: int) -> Vector:
    """Fixed random directions of the variables, as columns of a Newton system of this `size`."""
    freedom = max(variables - (size - variables), 0)
    probes = np.random.default_rng(0).standard_normal((size, freedom + _SPARE_PROBES))
    probes[variables:] = 0
    return probes


def _is_semidefinite(block: NDArray[np.floating]) -> bool:
    noise = _FLAT + _INVERSE_ROUNDING * np.abs(block).max()
    return bool(np.linalg.eigvalsh(block)[0] > -noise)
