"""What a small change in a row gains, also where its multiplier is not unique.

Where two constraints meet, as a ban on feed does the bound of zero feed, a whole range of
multipliers satisfies the first-order conditions, and a solver returns any one of them. The gain
from a change is the least that those multipliers allow (Gauvin's theorem). A linear program finds
it.
"""

import numpy as np
from numpy.typing import ArrayLike

from .derivatives import Indices, Vector
from .program import Instance, Point, Program

ON_BOUND = 1e-6
"""Ipopt leaves a variable or a row within this of a bound that it meets, in scaled units."""
_NO_SLOPE = 3e-6
"""A smaller derivative is what Ipopt leaves of one that is zero on a bound."""
_DAMPING = 1e-14


def marginal_gains(
    program: Program, instance: Instance, optimum: Point, rows: Indices, signs: ArrayLike
) -> Vector:
    """The gain per unit from adding a little to each of `rows`, or at a sign of −1 taking it off.

    It is NaN where that change cannot be made at all.
    """
    from scipy import sparse
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse.linalg import spsolve

    x, multipliers, size = optimum.x, optimum.multipliers, program.size
    slopes = program.rows.jacobian(x, instance.parameters)
    slopes = np.where(np.abs(slopes) > _NO_SLOPE, slopes, 0)
    jacobian = sparse.csr_array((slopes, program.rows.jacobian_places), (multipliers.size, size))
    lower, upper = instance.all_bounds()
    y = np.concatenate([x, program.rows.values(x, instance.parameters)])
    at_lower, at_upper = y - lower <= ON_BOUND, upper - y <= ON_BOUND
    is_active = at_lower | at_upper
    active = np.flatnonzero(is_active[size:])

    # A shift of the multipliers must leave the reduced cost of each free variable at zero. Most
    # rows have no part in any such shift, as a random one shows when it is projected on them.
    of_free = jacobian[active][:, ~is_active[:size]]
    damping = _DAMPING * sparse.eye_array(of_free.shape[1])
    projection = sparse.block_array(
        [[sparse.eye_array(active.size), of_free], [of_free.T, -damping]], format="csc"
    )
    random = np.random.default_rng(0).uniform(1, 2, active.size)
    shift = spsolve(projection, np.append(random, np.zeros(of_free.shape[1])))[: active.size]
    loose = active[np.abs(shift) > ON_BOUND]

    # A multiplier or reduced cost on one bound may shift as far as zero, and on two without limit.
    costs = np.append(program.reduced_costs(x, instance.parameters, multipliers), multipliers)
    least = np.where(at_upper, -np.inf, np.where(at_lower, np.minimum(-costs, 0), 0))
    most = np.where(at_lower, np.inf, np.where(at_upper, np.maximum(-costs, 0), 0))
    of_multipliers = Bounds(least[size + loose], most[size + loose])
    of_costs = LinearConstraint(-jacobian[loose].T, least[:size], most[:size])

    signs = np.broadcast_to(signs, rows.shape)
    gains = np.where(is_active[size + rows], signs * multipliers[rows], 0.0)
    for place in np.flatnonzero(np.isin(rows, loose)):
        goal = signs[place] * (loose == rows[place])
        # The presolve loses its way among the long chains of empty classes in a plan.
        lowest = milp(
            goal, bounds=of_multipliers, constraints=of_costs, options={"presolve": False}
        )
        gains[place] += lowest.fun if lowest.success else np.nan
    return gains
