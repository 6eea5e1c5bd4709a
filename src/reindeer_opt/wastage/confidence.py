"""95% intervals for the wastage, and for anything that follows from it, such as an optimal herd.

Each interval is the wider of two, because each of them is too short where the other is not.

- The jackknife measures how far a result moves as each district is left out. It allows for surveys
  whose errors differ in size. But a few districts may decide much of the fit, and when those happen
  to fit well, it finds too little spread.
- The classical interval pools the misses of all districts, and so takes them to be of equal size
  under the loss. For an unknown of the fit it is the profile: the values that an F test does not
  reject when the other unknowns are fitted again.

`studies/further/intervals.py` measures the coverage of a known truth.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import qr
from scipy.optimize import brentq, lsq_linear
from scipy.special import stdtrit

from .fitting import fit
from .point_estimate import PointEstimate
from .scores import Array

LEVEL = 0.95


class Confidence:
    """The error of an estimate. It needs `is_possible` to hold."""

    def __init__(self, point: PointEstimate) -> None:
        self._point, full = point, point.full_fit
        self._slopes = full.slopes
        self._shifts = point.fold_estimates - point.estimates
        self._variance = full.squared_error / full.spare_surveys
        """Of one miss."""

    @staticmethod
    def is_possible(point: PointEstimate) -> bool:
        """Whether every fit succeeded, and there are more pairs of surveys than unknowns."""
        return point.full_fit.spare_surveys > 0 and not any(point.failures())

    def interval(self, position: int) -> tuple[float, float]:
        """The interval of the unknown at `position`. An end is NaN if a fit on the way failed."""
        point, full = self._point, self._point.full_fit
        unknown, best = point.hindcast.form.unknowns[position], float(full.estimates[position])
        # With one unknown held, F is the square of Student's t.
        most_error = full.squared_error + self._variance * _student(full.spare_surveys) ** 2

        @cache
        def rejection(value: float) -> float:
            held = fit(point.misses, full.used, full.estimates, {position: value})
            return held.squared_error - most_error

        margin = self._jackknife_margin(self._shifts[:, position])
        low = max(point.estimates[position] - margin, unknown.low)
        high = min(point.estimates[position] + margin, unknown.high)
        step = margin + 0.1 * unknown.scale
        return (
            _first_rejected(rejection, min(low, best), unknown.low, step),
            _first_rejected(rejection, max(high, best), unknown.high, step),
        )

    def telling_folds(self) -> NDArray[np.intp]:
        """The positions of the few folds in which `margin` needs a result.

        The first moves the hindcast most, and each next one moves it most in a new direction. The
        other folds lie so near the estimate that a plane through these gives their results.
        """
        order = qr(self._slopes @ self._shifts.T, mode="r", pivoting=True)[1]
        return np.asarray(order[: self._shifts.any(axis=0).sum()])

    def margin(self, changes: Array) -> float:
        """Half the interval of a result that differs by `changes` in the `telling_folds`."""
        # An unknown that every fold leaves on its limit is not free to offset the others.
        is_free = self._shifts.any(axis=0)
        shifts = self._shifts[:, is_free]
        by_unknown = np.linalg.lstsq(shifts[self.telling_folds()], changes, rcond=1e-6)[0]
        by_survey = by_unknown @ np.linalg.pinv(self._slopes[:, is_free])
        error = math.sqrt(self._variance * by_survey @ by_survey)
        classical = _student(self._point.full_fit.spare_surveys) * error
        return max(classical, self._jackknife_margin(shifts @ by_unknown))

    def draws(self, count: int, seed: int) -> Array:
        """A row of unknowns for each draw from the estimate's error.

        The error follows Student's t, with the wider of the two variances in every direction. A
        draw beyond a limit goes to the place within the limits that predicts most like it.
        """
        point, random = self._point, np.random.default_rng(seed)
        # Multiplied by this, a shift of the unknowns has the same classical variance every way.
        effect = np.linalg.qr(self._slopes).R
        in_folds = self._shifts @ effect.T
        folds, freedom = len(in_folds), point.full_fit.spare_surveys
        variances, axes = np.linalg.eigh(in_folds.T @ in_folds * (folds - 1) / folds)
        spreads = np.sqrt(np.maximum(variances, self._variance))
        normal = random.standard_normal((count, len(spreads))) * spreads @ axes.T
        errors = normal * np.sqrt(freedom / random.chisquare(freedom, (count, 1)))
        low, high = point.hindcast.form.limits
        room = low - point.estimates, high - point.estimates
        shifts = [lsq_linear(effect, error, room, method="bvls").x for error in errors]
        return np.asarray(np.clip(point.estimates + shifts, low, high))

    def _jackknife_margin(self, in_folds: Array) -> float:
        others = len(in_folds) - 1
        freedom = min(others, self._point.full_fit.spare_surveys)
        return _student(freedom) * math.sqrt(others * np.var(in_folds))


def _student(degrees_of_freedom: int) -> float:
    return float(stdtrit(degrees_of_freedom, (1 + LEVEL) / 2))


def _first_rejected(
    rejection: Callable[[float], float], start: float, limit: float, step: float
) -> float:
    """Where `rejection` first reaches zero from `start` towards `limit`; the limit if never."""
    if start == limit or rejection(start) >= 0:
        return start
    inside = start
    while inside != limit:
        outside = min(max(limit, inside - step), inside + step)
        if not rejection(outside) < 0:
            try:
                return float(brentq(rejection, inside, outside, xtol=1e-4 * step))
            except ValueError:  # A fit failed, and gave NaN.
                return math.nan
        inside, step = outside, 2 * step
    return limit
