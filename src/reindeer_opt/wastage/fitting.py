"""Fit a form to some of the intervals, and cross-validate it district by district.

A fit takes one weight for each interval: 0 leaves the interval out, and 2 counts it twice.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares, leastsq

from .compiled_hindcast import CompiledHindcast
from .scores import Array

_AT_LIMIT = 1e-7
"""SciPy stays strictly inside the limits; this near one, relative to scale, is on it."""
_SURVEYS_PER_UNKNOWN = 2
"""With fewer, many values may fit equally well, and a fit would stay wherever it was started."""
_TOLERANCE = 1e-8
"""A fit stops when a step takes less than this share off the squared error."""
_CONVERGED = (1, 2, 3, 4)
"""The statuses with which `leastsq` has found a minimum."""

_Function = Callable[[Array], Array]


class FitFailure(Exception):
    """Why the wastage could not be fitted."""


@dataclass(frozen=True)
class Fit:
    """The estimates of greatest modeling efficiency, or NaN and the reason why there are none."""

    estimates: Array
    weights: Array
    predicted: Array
    """For every interval, whether it was fitted or not."""
    jacobian: Array
    squared_error: float
    failure: str | None = None

    @property
    def status(self) -> str:
        """For a table of results."""
        return f"failed: {self.failure}" if self.failure else "converged"


@dataclass(frozen=True)
class CrossValidation:
    """One fit for each district, made without it."""

    folds: Mapping[str, Fit]
    predicted: Array
    """Each interval by the fold that held its district out; NaN where that failed."""

    @cached_property
    def fold_estimates(self) -> Array:
        """A row for each fold."""
        return np.array([fold.estimates for fold in self.folds.values()])

    @cached_property
    def mean_estimates(self) -> Array:
        """Over the folds that succeeded; NaN if none did."""
        return self.mean(np.ones(len(self.folds)))

    def mean(self, weights: Array) -> Array:
        """`mean_estimates` with a weight for each fold."""
        succeeded = ~np.isnan(self.fold_estimates[:, 0])
        if not succeeded.any():
            return np.asarray(self.fold_estimates[0])
        estimates = self.fold_estimates[succeeded]
        mean = np.average(estimates, axis=0, weights=weights[succeeded])
        # Rounding must not carry the mean of values on a limit beyond it.
        return np.asarray(mean.clip(estimates.min(axis=0), estimates.max(axis=0)))

    @property
    def failures(self) -> dict[str, str]:
        """Why folds failed, by held-out district."""
        return {name: fold.failure for name, fold in self.folds.items() if fold.failure}


def fit(
    hindcast: CompiledHindcast,
    weights: Array,
    fixed: Mapping[int, float] | None = None,
    start: Array | None = None,
) -> Fit:
    """Fit the unknowns, except those that are `fixed`, by position, at a value.

    The estimates of a like fit, as `start`, save time. The default is the form's own start.
    """
    if not weights.any():
        return _failed(hindcast, weights, "no other district has surveys to fit")
    problem = _LeastSquares(hindcast, weights, fixed or {})
    estimates = None if start is None else problem.from_nearby(start)
    if estimates is None:
        try:
            estimates = problem.from_afar()
        except FitFailure as failure:
            return _failed(hindcast, weights, str(failure))
    predicted, jacobian = hindcast.predict(estimates), hindcast.jacobian(estimates)
    squared_error = float(np.sum(problem.residuals(estimates) ** 2))
    return Fit(estimates, weights, predicted, jacobian, squared_error)


class _LeastSquares:
    """The weighted misses of a hindcast, as SciPy takes them."""

    def __init__(
        self, hindcast: CompiledHindcast, weights: Array, fixed: Mapping[int, float]
    ) -> None:
        self._hindcast, self._used = hindcast, np.flatnonzero(weights)
        self._root_weights: Array = np.sqrt(weights[self._used])
        self._observed: Array = hindcast.observed[self._used]
        self._scale = np.array([unknown.scale for unknown in hindcast.form.unknowns])
        self._low, self._high = (limit.copy() for limit in hindcast.form.limits)
        for position, value in fixed.items():
            self._low[position] = self._high[position] = value
        self._most_steps = hindcast.values["solver.max_iter"]

    def residuals(self, estimates: Array) -> Array:
        return self._root_weights * (self._hindcast.predict(estimates)[self._used] - self._observed)

    def slopes(self, estimates: Array) -> Array:
        return self._root_weights[:, None] * self._hindcast.jacobian(estimates)[self._used]

    def from_afar(self) -> Array:
        """Fit from the form's own start, by a trust region method that keeps within the limits."""
        low, high, scale = self._low, self._high, self._scale
        estimates = np.clip([unknown.start for unknown in self._hindcast.form.unknowns], low, high)
        free = low < high
        if not free.any():
            return estimates
        residuals, slopes = self._of_some(estimates, free)
        try:
            # A flat or an exact fit makes SciPy divide by zero on its way to stopping.
            with np.errstate(divide="ignore", invalid="ignore"):
                found = least_squares(
                    residuals,
                    estimates[free],
                    slopes,
                    (low[free], high[free]),
                    ftol=_TOLERANCE,
                    x_scale=scale[free],
                    max_nfev=self._most_steps,
                )
        except (ValueError, np.linalg.LinAlgError) as error:
            raise FitFailure(f"the hindcast is not finite ({error})") from error
        if not found.success:
            raise FitFailure(f"not converged within solver.max_iter = {self._most_steps}")
        estimates[free] = found.x
        for limit in (low, high):
            np.copyto(estimates, limit, where=abs(estimates - limit) < _AT_LIMIT * scale)
        return estimates

    def from_nearby(self, start: Array) -> Array | None:
        """Fit from the estimates of a like fit; None if that does not settle.

        Such a start shows which unknowns rest on a limit. The others then need no limits, and
        without them SciPy's Levenberg-Marquardt method is several times faster.
        """
        low, high = self._low, self._high
        if len(self._used) < _SURVEYS_PER_UNKNOWN * len(start):
            return None
        estimates = start.clip(low, high)
        free = (low < estimates) & (estimates < high)
        for _ in range(1 + len(start)):
            if free.any():
                residuals, slopes = self._of_some(estimates, free)
                found, *_, status = leastsq(
                    residuals,
                    estimates[free],
                    Dfun=slopes,
                    full_output=True,
                    ftol=_TOLERANCE,
                    maxfev=self._most_steps,
                )
                if status not in _CONVERGED:
                    return None
                estimates[free] = found
            beyond = (estimates < low) | (estimates > high)
            if beyond.any():
                estimates, free = estimates.clip(low, high), free & ~beyond
                continue
            gradient = self.residuals(estimates) @ self.slopes(estimates)
            would_leave = ~free & np.where(gradient < 0, estimates < high, estimates > low)
            if not would_leave.any():
                return estimates if np.isfinite(gradient).all() else None
            free |= would_leave
        return None

    def _of_some(self, estimates: Array, free: NDArray[np.bool_]) -> tuple[_Function, _Function]:
        """`residuals` and `slopes` as functions of the `free` unknowns alone."""
        whole = estimates.copy()

        def residuals(values: Array) -> Array:
            whole[free] = values
            return self.residuals(whole)

        def slopes(values: Array) -> Array:
            whole[free] = values
            return self.slopes(whole)[:, free]

        return residuals, slopes


def cross_validate(
    hindcast: CompiledHindcast, weights: Array, whole: Fit | None = None
) -> CrossValidation:
    """Hold out each district in turn.

    Given the `whole` fit, the folds start from it, which is faster. They then owe their last
    digits to the district that they hold out, so the scores of `estimate` do without.
    """
    start = None if whole is None or whole.failure else whole.estimates
    folds, predicted = {}, np.full(len(weights), np.nan)
    for name in dict.fromkeys(hindcast.district_names):
        held_out = hindcast.district_names == name
        folds[name] = fit(hindcast, np.where(held_out, 0.0, weights), start=start)
        predicted[held_out] = folds[name].predicted[held_out]
    return CrossValidation(folds, predicted)


def _failed(hindcast: CompiledHindcast, weights: Array, reason: str) -> Fit:
    nothing = np.full((len(weights), len(hindcast.form.unknowns)), np.nan)
    return Fit(nothing[0], weights, nothing[:, 0], nothing, np.nan, reason)
