"""Fit a form to some of the intervals, and cross-validate it district by district.

A fit takes one weight for each interval: 0 leaves the interval out, and 2 counts it twice.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import least_squares

from ..scores import Array
from .compiled_hindcast import CompiledHindcast

_AT_LIMIT = 1e-7
"""SciPy stays strictly inside the limits; this near one, relative to scale, is on it."""
_SURVEYS_PER_UNKNOWN = 2
"""With fewer, many values may fit equally well, and a fit would stay wherever it was started."""
_FROM_NEARBY = {"method": "dogbox", "ftol": 1e-7}
"""SciPy's default method is the surer from afar, but creeps along a limit that it starts on."""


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
    unknowns, used = hindcast.form.unknowns, np.flatnonzero(weights)
    if start is not None and len(used) >= _SURVEYS_PER_UNKNOWN * len(unknowns):
        found = _fit_from(hindcast, weights, fixed or {}, start, _FROM_NEARBY)
        if not found.failure:
            return found
    own_start = np.array([unknown.start for unknown in unknowns])
    return _fit_from(hindcast, weights, fixed or {}, own_start, {})


def _fit_from(
    hindcast: CompiledHindcast,
    weights: Array,
    fixed: Mapping[int, float],
    start: Array,
    options: Mapping[str, object],
) -> Fit:
    low, high = hindcast.form.limits
    scale = np.array([unknown.scale for unknown in hindcast.form.unknowns])
    estimates = np.array([fixed.get(position, value) for position, value in enumerate(start)])
    free = np.array([position not in fixed for position in range(len(start))])
    used = np.flatnonzero(weights)
    root_weights: Array = np.sqrt(weights[used])
    observed: Array = hindcast.observed[used]

    def residuals(values: Array) -> Array:
        estimates[free] = values
        return root_weights * (hindcast.predict(estimates)[used] - observed)

    def slopes(values: Array) -> Array:
        estimates[free] = values
        return root_weights[:, None] * hindcast.jacobian(estimates)[used][:, free]

    if not used.size:
        return _failed(hindcast, weights, "no other district has surveys to fit")
    if not free.any():
        predicted, error = hindcast.predict(estimates), float(sum(residuals(np.empty(0)) ** 2))
        return Fit(estimates, weights, predicted, hindcast.jacobian(estimates), error)
    most_steps = hindcast.values["solver.max_iter"]
    try:
        # A flat or an exact fit makes SciPy divide by zero on its way to stopping.
        with np.errstate(divide="ignore", invalid="ignore"):
            found = least_squares(
                residuals,
                start[free],
                slopes,
                (low[free], high[free]),
                x_scale=scale[free],
                max_nfev=most_steps,
                **options,
            )
    except (ValueError, np.linalg.LinAlgError) as error:
        return _failed(hindcast, weights, f"the hindcast is not finite ({error})")
    if not found.success:
        return _failed(hindcast, weights, f"not converged within solver.max_iter = {most_steps}")
    estimates[free] = found.x
    for limit in (low, high):
        np.copyto(estimates, limit, where=free & (abs(estimates - limit) < _AT_LIMIT * scale))
    predicted, jacobian = hindcast.predict(estimates), hindcast.jacobian(estimates)
    return Fit(estimates, weights, predicted, jacobian, 2 * found.cost)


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
