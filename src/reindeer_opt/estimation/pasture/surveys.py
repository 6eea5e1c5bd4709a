"""The lichen surveys against the hindcast, and the growth that would reconcile them."""

from typing import NamedTuple

import numpy as np

from ...model.algebra import ARRAYS, FLOATS, Quantity
from ...model.values import ParameterValues, Values
from ..biologies import GROWTH
from ..estimates import Estimate, least
from ..hindcast import hindcast_path
from ..history import UNCHANGED, Array, DistrictHistory
from ..intervals import Interval

_FACTORS = np.exp(np.arange(-230, 231) / 100)
"""From a tenth to ten times."""
_LEAST_MISS = 0.25


class Miss(NamedTuple):
    """A hindcast beside the survey that closes its interval."""

    interval: Interval
    predicted_kg_ha: float
    contradicts: bool
    """Whether they differ by more than the cross-validated error and a quarter of the survey."""

    @property
    def kg_ha(self) -> float:
        """The hindcast less the survey."""
        return self.predicted_kg_ha - self.interval.closing.lichen_kg_ha


def misses(history: DistrictHistory, values: ParameterValues = UNCHANGED) -> list[Miss]:
    """Every interval's hindcast, with some `values` changed."""
    p, found = history.p | values, []
    for interval in history.intervals:
        predicted, observed = hindcast_path(interval, p, FLOATS)[-1], interval.closing.lichen_kg_ha
        allowed = max(p["fit.lichen_error_kg_ha"], _LEAST_MISS * observed)
        found.append(Miss(interval, float(predicted), bool(abs(predicted - observed) > allowed)))
    return found


def contradiction(history: DistrictHistory, values: ParameterValues = UNCHANGED) -> Miss | None:
    """The latest survey that contradicts the hindcast, if any does."""
    return next((each for each in misses(history, values)[::-1] if each.contradicts), None)


def surveyed_grazing(history: DistrictHistory) -> float:
    """The factor on the counted herds with which the hindcast comes nearest to the surveys."""
    return float(_FACTORS[_squared_misses(history, history.p, _FACTORS).argmin()])


def fit_growth(history: DistrictHistory) -> dict[str, Estimate]:
    """A factor on growth where the surveys contradict the hindcast, shrunk towards 1."""
    if GROWTH in history.set_by_user or not contradiction(history):
        return {}
    squares = _squared_misses(history, history.p | {GROWTH: _FACTORS}, 1)
    penalty = (np.log(_FACTORS) / history.p["fit.growth_spread"]) ** 2
    return {GROWTH: least(_FACTORS, squares / history.p["fit.lichen_error_kg_ha"] ** 2 + penalty)}


def _squared_misses(history: DistrictHistory, p: Values, grazing: Quantity) -> Array:
    each = [
        hindcast_path(interval, p, ARRAYS, grazing)[-1] - interval.closing.lichen_kg_ha
        for interval in history.intervals
    ]
    return np.asarray(np.square(each).sum(axis=0))
