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
from collections.abc import Callable, Iterable, Iterator
from functools import cache

import numpy as np
from scipy.optimize import brentq, lsq_linear
from scipy.special import stdtrit

from .fitting import fit
from .point_estimate import PointEstimate
from .scores import Array, Mask

LEVEL = 0.95


class Confidence:
    """The error of an estimate. It needs `is_possible` to hold."""

    def __init__(self, point: PointEstimate) -> None:
        self._point, full = point, point.full_fit
        self._shifts = point.fold_estimates - point.estimates
        self._freedom = min(len(point.folds) - 1, full.spare_surveys)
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

        jackknife_variance = (len(point.folds) - 1) * self._shifts[:, position].var()
        margin = _student(self._freedom) * math.sqrt(jackknife_variance)
        low = max(point.estimates[position] - margin, unknown.low)
        high = min(point.estimates[position] + margin, unknown.high)
        step = margin + 0.1 * unknown.scale
        return (
            _first_rejected(rejection, min(low, best), unknown.low, step),
            _first_rejected(rejection, max(high, best), unknown.high, step),
        )

    def ends(self) -> list[Array]:
        """The unknowns at the two ends of the 95% interval along each independent axis in turn.

        What a result gains and loses at these ends gives its own interval, with no need for it to
        be linear or even smooth.
        """
        # An unknown that every fold leaves on its limit is not free to offset the others.
        free = np.asarray(self._shifts.any(axis=0))
        if not free.any():  # There are no others, and the error must not come out as zero.
            free = ~free
        reaches = _student(self._freedom) * np.eye(free.sum())
        return list(self._moved([end for reach in reaches for end in (-reach, reach)], free))

    def draws(self, count: int, seed: int) -> list[Array]:
        """The unknowns in each draw from the estimate's error, which follows Student's t."""
        random, unknowns = np.random.default_rng(seed), len(self._point.estimates)
        normal = random.standard_normal((count, unknowns))
        spread = np.sqrt(random.chisquare(self._freedom, (count, 1)) / self._freedom)
        return list(self._moved(normal / spread, np.ones(unknowns, dtype=bool)))

    def _moved(self, moves: Iterable[Array], free: Mask) -> Iterator[Array]:
        """The estimates, with the `free` ones moved by so many standard errors along each axis.

        Each axis has the wider of the two variances. A move beyond a limit goes to the place within
        the limits that predicts most like it.
        """
        estimates, (low, high) = self._point.estimates, self._point.hindcast.form.limits
        # Multiplied by this, a shift of the unknowns has the same classical variance every way.
        effect = np.linalg.qr(self._point.full_fit.slopes[:, free]).R
        in_folds = self._shifts[:, free] @ effect.T
        by_jackknife, axes = np.linalg.eigh(in_folds.T @ in_folds * (1 - 1 / len(in_folds)))
        errors = axes * np.sqrt(np.maximum(by_jackknife, self._variance))
        room = (low - estimates)[free], (high - estimates)[free]
        for move in moves:
            moved = estimates.copy()
            moved[free] += lsq_linear(effect, errors @ move, room, method="bvls").x
            yield moved.clip(low, high)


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
