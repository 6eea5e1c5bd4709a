"""95% intervals for the wastage, and for anything that follows from it, such as an optimal herd.

Each interval is the wider of two, because each of them is too short where the other is not.

- The jackknife measures how far a result moves as each district is left out. It allows for surveys
  whose errors differ in size. But the few districts with rich lichen decide much of the fit, and
  when those happen to fit well, it finds too little spread.
- The classical interval pools the errors of all districts, and so takes them to be of equal size.
  For an unknown of the fit it is the profile: the values that an F test does not reject.

Percentiles of a bootstrap are too short with so few districts. `studies/further/intervals.py`
measures the coverage of a known truth.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq
from scipy.special import stdtrit

from .fitting import fit
from .point_estimate import PointEstimate
from .scores import Array, modeling_efficiency

LEVEL = 0.95
_PROFILE_POINTS = 25
_MOST_TELLING_FOLDS = 30
_NO_INTERVAL = math.nan, math.nan


class Profile(NamedTuple):
    """The best efficiency at each value of one unknown, and the values that are not rejected."""

    values: Array
    efficiencies: Array
    least_efficiency: float
    """Below this an F test rejects a value."""
    low: float
    high: float


def has_intervals(point: PointEstimate) -> bool:
    """Whether every fit succeeded, and there are more pairs of surveys than unknowns."""
    return _spare_surveys(point) > 0 and not any(point.failures())


def unknown_interval(point: PointEstimate, position: int, along: Profile) -> tuple[float, float]:
    """The interval of the unknown at `position`, whose profile is `along`."""
    if not has_intervals(point):
        return _NO_INTERVAL
    unknown, centre = (
        point.hindcast.form.unknowns[position],
        point.validation.mean_estimates[position],
    )
    margin = _jackknife_margin(point, point.validation.fold_estimates[:, position])
    low, high = np.minimum(centre - margin, along.low), np.maximum(centre + margin, along.high)
    return float(np.maximum(low, unknown.low)), float(np.minimum(high, unknown.high))


def telling_folds(point: PointEstimate) -> NDArray[np.intp]:
    """The positions of the folds whose wastage `herd_interval` needs an optimum for.

    That is all of them, unless there are many: then those farthest from the mean. The others lie
    so near it that a straight line gives their optima.
    """
    shifts = point.validation.fold_estimates - point.validation.mean_estimates
    distances = np.linalg.norm(shifts @ point.full_fit.jacobian.T, axis=1)
    return np.sort(np.argsort(-distances, kind="stable")[:_MOST_TELLING_FOLDS])


def herd_interval(point: PointEstimate, herd: float, fold_herds: Array) -> tuple[float, float]:
    """The interval of an optimal `herd`, from the optimal herds of the `telling_folds`."""
    if not (has_intervals(point) and np.isfinite([herd, *fold_herds]).all()):
        return _NO_INTERVAL
    if min(herd, *fold_herds) > 0:
        factor = math.exp(_margin(point, np.log(fold_herds / herd)))
        return herd / factor, herd * factor
    # Some fold keeps no herd at all, which has no logarithm.
    margin = _margin(point, fold_herds - herd)
    return max(herd - margin, 0), herd + margin


def _margin(point: PointEstimate, changes: Array) -> float:
    """Half the interval of a result that differs by `changes` in the `telling_folds`."""
    telling, full = telling_folds(point), point.full_fit
    shifts = point.validation.fold_estimates - point.validation.mean_estimates
    # An unknown that every fold leaves on its limit is not free to offset the others.
    is_free = shifts.any(axis=0)
    shifts = shifts[:, is_free]
    slopes = np.linalg.lstsq(shifts[telling], changes, rcond=1e-6)[0]
    in_every_fold = shifts @ slopes
    in_every_fold[telling] = changes

    by_survey = slopes @ np.linalg.pinv(full.jacobian[full.weights > 0][:, is_free])
    spare = _spare_surveys(point)
    error = np.linalg.norm(by_survey) * math.sqrt(full.squared_error / spare)
    return max(_student(spare) * float(error), _jackknife_margin(point, in_every_fold))


def _jackknife_margin(point: PointEstimate, in_folds: Array) -> float:
    others = len(in_folds) - 1
    return _student(min(others, _spare_surveys(point))) * math.sqrt(others * np.var(in_folds))


def _student(degrees_of_freedom: int) -> float:
    return float(stdtrit(degrees_of_freedom, (1 + LEVEL) / 2))


def _spare_surveys(point: PointEstimate) -> int:
    """The degrees of freedom of the fit to all districts."""
    return int(np.count_nonzero(point.full_fit.weights)) - len(point.full_fit.estimates)


def profile(point: PointEstimate, position: int) -> Profile:
    """Fix the unknown at `position` at many values, and refit the others. A failure gives NaN."""
    hindcast, best = point.hindcast, point.full_fit
    unknown, centre = hindcast.form.unknowns[position], float(best.estimates[position])
    most, spare = (
        modeling_efficiency(hindcast.observed, best.predicted, best.weights),
        _spare_surveys(point),
    )
    if spare <= 0 or math.isnan(most):
        return Profile(np.empty(0), np.empty(0), math.nan, math.nan, math.nan)
    refits = {centre: best}

    def efficiency(value: float) -> float:
        if value not in refits:
            nearest = refits[min(refits, key=lambda tried: abs(tried - value))]
            start = None if nearest.failure else nearest.estimates
            refits[value] = fit(hindcast, best.weights, {position: value}, start)
        return modeling_efficiency(hindcast.observed, refits[value].predicted, best.weights)

    # With one unknown fixed, F is the square of Student's t.
    least = 1 - (1 - most) * (1 + _student(spare) ** 2 / spare)
    low, high = (
        _crossing(lambda value: efficiency(value) - least, centre, limit, unknown.scale)
        for limit in (unknown.low, unknown.high)
    )
    left, right = np.fmin(low, centre), np.fmax(high, centre)
    margin = max(0.25 * (right - left), 0.01 * unknown.scale)
    ends = max(left - margin, unknown.low), min(right + margin, unknown.high)
    values = np.union1d(np.linspace(*ends, _PROFILE_POINTS), [centre])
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
