"""Programs whose solution must equal some of their own parameters, the anchors.

Rounds of Ipopt, each anchored at the last one's solution, get there slowly. Once a round shows
which bounds are active, Newton's method on the first-order conditions gets there at once.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from .conditions import Conditions
from .derivatives import Vector
from .ipopt import Settings, SolveFailure, solve
from .newton import refine
from .program import Instance, Point

_SETTLED = 1e-7
"""Once a round moves the rows by less than this, further rounds would only follow Ipopt's noise."""
_FIRST_ITERATIONS, _FIRST_TOLERANCE = 40, 1e-4
"""The first round need only show the active bounds, and is not worth a long struggle."""
_SHRINK, _REGROW = 0.5, 1.3
"""Factors on the anchors' step. Rounds that overshoot would cycle, so a turn back shortens it."""
_STAY_NEAR_THE_START = {
    "mu_init": 1e-5,
    "bound_push": 1e-3,
    "bound_frac": 1e-3,
    "least_square_init_duals": "yes",
}


def solve_fixed_point(
    conditions: Conditions,
    instance: Instance,
    start: Vector,
    settings: Settings,
    max_rounds: int,
    will_do: Callable[[Point], bool] | None = None,
) -> Point:
    """A local optimum of the program anchored at that very optimum, or a `SolveFailure`.

    Where the objective is level, rounds can drift for ever. They stop at a point that `will_do`.
    """

    def one_round(x: Vector, settings: Settings) -> Point:
        return solve(conditions.program, conditions.anchored_at(instance, x), x, settings)

    x = start
    with suppress(SolveFailure):
        iterations = min(settings.max_iter, _FIRST_ITERATIONS)
        rough = replace(settings, max_iter=iterations, tolerance=_FIRST_TOLERANCE)
        point = one_round(x, replace(rough, options={**settings.options, **_STAY_NEAR_THE_START}))
        if refined := refine(conditions, instance, point):
            return refined
        x = point.x
    share, last_move = 1.0, np.zeros(conditions.anchored.size)
    for _ in range(max_rounds):
        point = one_round(x, settings)
        if refined := refine(conditions, instance, point):
            return refined
        move = (point.x - x)[conditions.anchored]
        if conditions.slope[0] * np.abs(move).max() < _SETTLED or (will_do and will_do(point)):
            return point
        share = _SHRINK * share if move @ last_move < 0 else min(_REGROW * share, 1)
        x, last_move = x + share * (point.x - x), move
    raise SolveFailure(f"the solution still moved after {max_rounds} rounds, solver.max_rounds")
