"""Look from a local optimum along each edge of the feasible set for another one beyond a dip."""

from collections.abc import Iterator

import numpy as np

from .conditions import Conditions
from .derivatives import Indices
from .newton import EXACT
from .program import Instance, Point

_CURVATURE_MARGIN = 1.5
"""The curvature is known only at the near end of an edge, and may grow by this factor along it."""
_SHORTEST_EDGE = 1e-6
"""A shorter edge only swaps one bound for another at the same point."""
_NOT_ZERO = 1e-300
"""Keeps a variable that does not move from dividing by zero."""


def far_ends(
    conditions: Conditions, instance: Instance, optimum: Point, variables: Indices
) -> Iterator[Point]:
    """The far end of each edge along which the loss from leaving a bound turns into a gain.

    An edge is the path on which one of `variables` leaves its bound, and the other conditions hold.
    """
    if optimum.free is None or optimum.rows is None:
        return
    lower, upper = instance.all_bounds()
    y, is_active = np.concatenate([optimum.x, optimum.rows]), np.zeros_like(optimum.free)
    is_active[variables] = (~optimum.free & (lower < upper))[variables]
    active, free = np.flatnonzero(is_active), np.flatnonzero(optimum.free)
    inward = np.where(y <= lower, 1.0, -1.0)[active]
    costs = inward * conditions.slopes_at(instance, optimum)[active]
    layout = conditions.layout(optimum.free | is_active)
    leaving = np.append(is_active, np.zeros(optimum.rows.size, bool))[layout.unknowns]
    matrix = conditions.matrix(layout)
    others, own = matrix[~leaving], matrix[leaving]
    edges = -np.linalg.solve(others[:, ~leaving], others[:, leaving])
    curvatures = own[:, leaving].diagonal() + (own[:, ~leaving] * edges.T).sum(axis=1)

    directions = inward * edges[: free.size]
    ahead = np.where(directions < 0, lower[free, None], upper[free, None])
    room = (np.abs(ahead - y[free, None]) + EXACT) / (np.abs(directions) + _NOT_ZERO)
    lengths = np.minimum(room.min(axis=0), (upper - lower)[active])
    turns = (lengths > _SHORTEST_EDGE) & (costs + _CURVATURE_MARGIN * curvatures * lengths < 0)
    for edge in np.flatnonzero(turns):
        end, is_free, step = y.copy(), optimum.free.copy(), inward[edge] * lengths[edge]
        end[free] += step * edges[: free.size, edge]
        end[active[edge]] += step
        if lengths[edge] == room[first := room[:, edge].argmin(), edge]:
            end[free[first]], is_free[free[first]] = ahead[first, edge], False
            is_free[active[edge]] = True
        multipliers = optimum.multipliers - step * edges[free.size :, edge]
        yield Point(end[: optimum.x.size], multipliers, is_free, end[optimum.x.size :])
