"""Profiles: the best in-sample fit that is left when one unknown is fixed at a value."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import fdtri

from ..scores import Array, modeling_efficiency
from .compiled_hindcast import CompiledHindcast
from .fitting import Fit, fit

_POINTS = 25


class Profile(NamedTuple):
    """The efficiency along one unknown, and the values that the data do not reject."""

    values: Array
    efficiencies: Array
    least_efficiency: float
    """Below this an F test rejects a value."""
    low: float
    high: float


def profile(hindcast: CompiledHindcast, best: Fit, position: int, level: float) -> Profile:
    """Profile the unknown at `position` around the fit `best`. What cannot be found is NaN."""
    unknown, centre = hindcast.form.unknowns[position], float(best.estimates[position])

    def efficiency(value: float) -> float:
        refit = fit(hindcast, best.weights, {position: value})
        return modeling_efficiency(hindcast.observed, refit.predicted, best.weights)

    spare_intervals = np.count_nonzero(best.weights) - len(best.estimates)
    most = modeling_efficiency(hindcast.observed, best.predicted, best.weights)
    if spare_intervals <= 0 or math.isnan(most):
        return Profile(np.empty(0), np.empty(0), math.nan, math.nan, math.nan)
    least = 1 - (1 - most) * (1 + fdtri(1, spare_intervals, level) / spare_intervals)
    low, high = (
        _crossing(lambda value: efficiency(value) - least, centre, limit, unknown.scale)
        for limit in (unknown.low, unknown.high)
    )
    left, right = np.fmin(low, centre), np.fmax(high, centre)
    margin = max(0.25 * (right - left), 0.01 * unknown.scale)
    grid = np.linspace(max(left - margin, unknown.low), min(right + margin, unknown.high), _POINTS)
    values = np.union1d(grid, [centre])
    return Profile(values, np.array([efficiency(value) for value in values]), least, low, high)


def _crossing(excess: Callable[[float], float], centre: float, limit: float, scale: float) -> float:
    """Where `excess` first falls to zero from `centre` to `limit`; the limit if it never does."""
    inside, step = centre, 0.25 * scale
    while inside != limit:
        outside = min(max(limit, inside - step), inside + step)
        if not excess(outside) >= 0:
            if excess(inside) <= 0:
                return inside
            try:
                return float(brentq(excess, inside, outside, xtol=1e-4 * scale))
            except ValueError:  # A refit on the way failed.
                return math.nan
        inside, step = outside, 2 * step
    return limit
