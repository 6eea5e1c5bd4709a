"""The wastage estimated again under other values of some parameters, quickly."""

from collections.abc import Iterable

import numpy as np

from ..model.values import ParameterValues
from .compiled_hindcast import CompiledHindcast
from .fitting import Misses, fit
from .forms import grazing_parameters
from .point_estimate import PointEstimate


class FitFailure(Exception):
    """Why the wastage could not be fitted."""


class WastageRefit:
    """Follows an estimate as the `varied` parameters change, with one fit in place of all folds.

    An estimate is the mean of its folds, which lies very near the fit to all districts. So that
    fit is made again, from where it was, and the estimate is moved by as much as it moves.
    """

    def __init__(self, point: PointEstimate, varied: Iterable[str]) -> None:
        central = point.hindcast
        self._hindcast = CompiledHindcast(central.intervals, central.form, central.values, varied)
        self._loss, self._means, self._full_fit = point.misses.loss, point.estimates, point.full_fit
        self.fitted = tuple(central.form.parameters(self._means))
        """The dotted names of what `at` gives."""

    def at(self, changes: ParameterValues) -> dict[str, float]:
        """The fitted parameters under these `changes`, or a `FitFailure`."""
        form, values, full = self._hindcast.form, self._hindcast.values, self._full_fit
        if full.failure or np.isnan(self._means).any():
            raise FitFailure(full.failure or "every fold failed")
        moved = {name: changes[name] for name in grazing_parameters(changes)}
        if all(value == values[name] for name, value in moved.items()):
            return form.parameters(self._means.tolist())
        misses = Misses(self._hindcast.with_values(moved), self._loss, full.used)
        again = fit(misses, full.used, start=full.estimates)
        if again.failure:
            raise FitFailure(again.failure)
        estimates = np.clip(self._means + (again.estimates - full.estimates), *form.limits)
        return form.parameters(estimates.tolist())
