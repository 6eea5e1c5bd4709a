"""Fit a form to some of the intervals, and cross-validate it district by district.

A fit takes one weight for each interval: 0 leaves the interval out, and 2 counts it twice.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from ..scores import Array
from .compiled_hindcast import CompiledHindcast

_AT_LIMIT = 1e-7
"""SciPy stays strictly inside the limits; this near one, relative to scale, is on it."""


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


@dataclass(frozen=True)
class CrossValidation:
    """One fit for each district, made without it."""

    folds: Mapping[str, Fit]
    predicted: Array
    """Each interval by the fold that held its district out; NaN where that failed."""
    mean_estimates: Array
    """Over the folds that succeeded; NaN if none did."""

    @property
    def failures(self) -> dict[str, str]:
        """Why folds failed, by held-out district."""
        return {name: fold.failure for name, fold in self.folds.items() if fold.failure}


def fit(
    hindcast: CompiledHindcast, weights: Array, fixed: Mapping[int, float] | None = None
) -> Fit:
    """Fit the unknowns from the form's own start, except those `fixed`, by position, at a value."""
    fixed = fixed or {}
    start, low, high, scale = np.array(
        [(each.start, each.low, each.high, each.scale) for each in hindcast.form.unknowns]
    ).T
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
    hindcast: CompiledHindcast, weights: Array, copies: Mapping[str, int] | None = None
) -> CrossValidation:
    """Hold out each district in turn. `copies` names the districts and weights their folds."""
    copies = copies or dict.fromkeys(hindcast.district_names, 1)
    folds, predicted = {}, np.full(len(weights), np.nan)
    for name in copies:
        held_out = hindcast.district_names == name
        folds[name] = fit(hindcast, np.where(held_out, 0.0, weights))
        predicted[held_out] = folds[name].predicted[held_out]
    succeeded = np.array(
        [fold.estimates for name, fold in folds.items() for _ in range(copies[name])]
    )
    succeeded = succeeded[~np.isnan(succeeded[:, 0])]
    if not succeeded.size:
        return CrossValidation(folds, predicted, np.full(succeeded.shape[1], np.nan))
    # Rounding must not carry the mean of values on a limit beyond it.
    mean = succeeded.mean(axis=0).clip(succeeded.min(axis=0), succeeded.max(axis=0))
    return CrossValidation(folds, predicted, mean)


def _failed(hindcast: CompiledHindcast, weights: Array, reason: str) -> Fit:
    nothing = np.full((len(weights), len(hindcast.form.unknowns)), np.nan)
    return Fit(nothing[0], weights, nothing[:, 0], nothing, np.nan, reason)
