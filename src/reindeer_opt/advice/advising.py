"""Which winter herd to advise, year by year, and why.

The advice changes only the size of the herd. It has an *aim* for each year, which follows from the
pasture, and moves towards it at a gentle pace and within the permitted herd. All herds here are
corrected for uncounted animals. A path of herds begins with today's, along the first axis.
"""

from math import inf

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..calibration.district import FittedDistrict as CalibratedDistrict
from ..model.site import KEEP_TO_PERMITTED, permitted_reindeer
from ..model.stages import stage_in

Array = NDArray[np.float64]

YEARS = 10
"""How far ahead the advice looks."""
GENTLE_PACE = 0.05


def pace_of(calibrated: CalibratedDistrict) -> float:
    """The greatest yearly change of the herd, as a share of it. It is infinite with no limit."""
    if not calibrated.parameters.is_users("plan.max_herd_change"):
        return GENTLE_PACE
    pace = calibrated.p["plan.max_herd_change"]
    return inf if pace is None else float(pace)


def permitted_herd(calibrated: CalibratedDistrict, year: int) -> float:
    """The permitted herd in `year`. It is infinite if there is none, or the user has lifted it."""
    _, district, p = stage_in(year, calibrated.district, calibrated.p)
    is_left_to_data = not calibrated.parameters.is_users(KEEP_TO_PERMITTED)
    if p[KEEP_TO_PERMITTED] or (is_left_to_data and district.permitted_herd is not None):
        return permitted_reindeer(district, p) or inf
    return inf


def steps_towards(today: float, aims: ArrayLike, pace: float, permitted: ArrayLike = inf) -> Array:
    """Today's herd, and then each year's step towards that year's aim.

    `aims` has a row for each year from year 0, and may have cases side by side. A cut begins early
    enough to meet a later aim in time. A herd above the `permitted` one comes down to it at once.
    """
    aims = np.asarray(aims, dtype=float)
    permitted = np.broadcast_to(permitted, aims.shape)
    least_kept = max(1 - pace, 0)
    ceilings = aims.copy()
    if least_kept:
        for year in reversed(range(len(aims) - 1)):
            ceilings[year] = np.minimum(aims[year], ceilings[year + 1] / least_kept)

    herds = np.full(aims.shape, today)
    for year in range(1, len(aims)):
        last = herds[year - 1]
        # A herd that would soon have to be cut again does not grow.
        grown = np.maximum(last, aims[year : year + YEARS].min(axis=0))
        if pace < inf:
            grown = np.minimum(grown, (1 + pace) * last)
        cut = np.maximum(ceilings[year], least_kept * last)
        herds[year] = np.minimum(np.minimum(grown, cut), permitted[year])
    return herds
