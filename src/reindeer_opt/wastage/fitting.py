"""Fit a form to some of the intervals, by bounded least squares under one of three losses."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from scipy.optimize import least_squares

from ..errors import InputError, unknown_name
from ..notes import listed
from .compiled_hindcast import CompiledHindcast
from .scores import BARE_KG_HA, Array, Mask, log_lichen

KG_HA, LOG, STANDARD_ERRORS = LOSSES = "kg_ha", "log", "standard_errors"
_AT_LIMIT = 1e-7
"""SciPy stays strictly inside the limits; this near one, relative to scale, is on it."""


class Misses:
    """How far the hindcast ends from the later surveys, as a loss measures it."""

    def __init__(self, hindcast: CompiledHindcast, loss: str, fitted: Mask) -> None:
        if loss not in LOSSES:
            raise InputError(unknown_name("loss", str(loss), LOSSES))
        self.hindcast, self.loss = hindcast, loss
        self._unit_kg_ha = np.ones(len(fitted))
        if loss == STANDARD_ERRORS:
            self._unit_kg_ha[fitted] = _standard_errors(hindcast, fitted)

    def at(self, estimates: Array) -> tuple[Array, Array]:
        """Each interval's miss, and its slope (row) by each unknown (column)."""
        predicted, slopes = self.hindcast.predict(estimates)
        if self.loss == LOG:
            misses = log_lichen(predicted) - log_lichen(self.hindcast.observed)
            per_kg_ha = (predicted > BARE_KG_HA) / np.maximum(predicted, BARE_KG_HA)
        else:
            per_kg_ha = 1 / self._unit_kg_ha
            misses = (predicted - self.hindcast.observed) * per_kg_ha
        return misses, slopes * per_kg_ha[:, None]


def _standard_errors(hindcast: CompiledHindcast, fitted: Mask) -> list[float]:
    intervals = [hindcast.intervals[position] for position in np.flatnonzero(fitted)]
    errors = [interval.closing.standard_error_kg_ha or 0.0 for interval in intervals]
    if lacking := [
        f"district {interval.district.name} in {interval.closing.year}"
        for interval, error in zip(intervals, errors, strict=True)
        if not error
    ]:
        which = "every one" if len(lacking) == len(intervals) else listed(lacking)
        raise InputError(
            f"The loss {STANDARD_ERRORS} needs a standard_error_kg_ha above 0 for each survey that "
            f"is predicted, and it is missing for {which}."
        )
    return errors


@dataclass(frozen=True)
class Fit:
    """The unknowns of least loss, or NaN and the reason why there are none."""

    estimates: Array
    used: Mask
    """The intervals that were fitted."""
    squared_error: float = np.nan
    slopes: Array = field(default_factory=lambda: np.empty((0, 0)))
    """Of each of their misses (row) by each unknown that was free (column)."""
    failure: str | None = None

    @property
    def status(self) -> str:
        """For a table of results."""
        return f"failed: {self.failure}" if self.failure else "converged"

    @property
    def spare_surveys(self) -> int:
        """The degrees of freedom."""
        return int(self.used.sum()) - len(self.estimates)


def fit(
    misses: Misses, used: Mask, start: Array | None = None, held: Mapping[int, float] | None = None
) -> Fit:
    """Fit the unknowns to the `used` intervals, except those `held`, by position, at a value.

    The estimates of a like fit, as `start`, save time. The default is the form's own start.
    """
    form, most_steps = misses.hindcast.form, misses.hindcast.values["solver.max_iter"]
    low, high = form.limits
    scale = np.array([unknown.scale for unknown in form.unknowns])
    start = np.array([unknown.start for unknown in form.unknowns]) if start is None else start
    estimates, free = start.clip(low, high), np.ones(len(start), dtype=bool)
    for position, value in (held or {}).items():
        estimates[position], free[position] = value, False

    def failed(reason: str) -> Fit:
        return Fit(np.full(len(estimates), np.nan), used, failure=reason)

    # SciPy asks for the misses and the slopes in turn, and one run gives both.
    @lru_cache(maxsize=1)
    def misses_and_slopes(*free_values: float) -> tuple[Array, Array]:
        estimates[free] = free_values
        missed, slopes = misses.at(estimates)
        return missed[used], slopes[used][:, free]

    if not free.any():
        return Fit(estimates, used, float(np.sum(misses_and_slopes()[0] ** 2)))
    try:
        # A flat or an exact fit makes SciPy divide by zero on its way to stopping.
        with np.errstate(divide="ignore", invalid="ignore"):
            found = least_squares(
                lambda values: misses_and_slopes(*values)[0],
                estimates[free],
                lambda values: misses_and_slopes(*values)[1],
                (low[free], high[free]),
                x_scale=scale[free],
                max_nfev=most_steps,
            )
    except (ValueError, np.linalg.LinAlgError) as error:
        return failed(f"the hindcast is not finite ({error})")
    if not found.success:
        return failed(f"not converged within solver.max_iter = {most_steps}")
    estimates[free] = found.x
    for limit in (low, high):
        np.copyto(estimates, limit, where=abs(estimates - limit) < _AT_LIMIT * scale)
    return Fit(estimates, used, 2 * found.cost, found.jac)
