"""How well predictions match the surveys, and the baselines that the hindcast has to beat.

Scores skip missing predictions, and are NaN if undefined. A baseline has no biology: it is a least
squares regression, fitted without the district that it predicts.
"""

import math
from collections.abc import Sequence
from statistics import fmean

import numpy as np
from numpy.typing import NDArray

from ..model.intervals import Interval
from ..model.site import site_of
from ..model.values import Values

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

BARE_KG_HA = 10.0
"""Less lichen than this counts as this much in a ratio, since a survey may find none."""
_LEAST_FOR_LOGARITHM = 1e-3


def modeling_efficiency(observed: Array, predicted: Array) -> float:
    """The share of the squared error of predicting the mean that the predictions remove."""
    used = np.isfinite(predicted)
    if not _varies(observed[used]):
        return math.nan
    return float(1 - rmse(observed, predicted) ** 2 / observed[used].var())


def efficiencies_without(observed: Array, predicted: Array, groups: NDArray[np.intp]) -> Array:
    """The efficiency when each group in turn is not scored. Groups are numbered from 0."""
    others = (groups != group for group in np.unique(groups))
    return np.array([modeling_efficiency(observed[kept], predicted[kept]) for kept in others])


def rmse(observed: Array, predicted: Array) -> float:
    """The root mean square error."""
    errors = (observed - predicted)[np.isfinite(predicted)]
    return float(np.sqrt(np.mean(errors**2))) if errors.size else math.nan


def pearson_r(observed: Array, predicted: Array) -> float:
    """The product-moment correlation."""
    used = np.isfinite(predicted)
    if not (_varies(observed[used]) and _varies(predicted[used])):
        return math.nan
    return float(np.corrcoef(observed[used], predicted[used])[0, 1])


def log_lichen(lichen_kg_ha: Array) -> Array:
    """The scale on which lichen is judged by ratio, so that thin pastures count as much as rich."""
    return np.log(np.maximum(lichen_kg_ha, BARE_KG_HA))


def _varies(values: Array) -> bool:
    return bool(values.size and values.max() > values.min())


def straight_line(intervals: Sequence[Interval], fitted: Mask) -> Array:
    """Each closing survey from the opening one. `fitted` marks the intervals to learn from."""
    opening, closing = _surveys(intervals)
    return _held_out(intervals, opening[:, None], closing, fitted, least_spare=0)


def log_regression(intervals: Sequence[Interval], fitted: Mask, p: Values) -> Array:
    """The same in logarithms, from the counted density, growth, years and rotation as well."""
    opening, closing = log_lichen(_surveys(intervals))
    density, growth, years, rotation = np.transpose(
        [
            (
                fmean(count.reindeer_after_slaughter for count in interval.counts)
                / interval.district.lichen_pasture_ha,
                site_of(interval.district, p).growth,
                len(interval.counts),
                interval.district.pasture_rotation,
            )
            for interval in intervals
        ]
    )
    logarithms = np.log(np.maximum([density, growth, years], _LEAST_FOR_LOGARITHM))
    predictors = np.column_stack([opening, *logarithms, rotation])
    return np.exp(_held_out(intervals, predictors, closing, fitted, least_spare=2))


def _surveys(intervals: Sequence[Interval]) -> Array:
    pairs = [
        (interval.opening.lichen_kg_ha, interval.closing.lichen_kg_ha) for interval in intervals
    ]
    return np.array(pairs, dtype=float).T


def _held_out(
    intervals: Sequence[Interval], predictors: Array, target: Array, fitted: Mask, least_spare: int
) -> Array:
    """NaN unless there are `least_spare` more intervals to learn from than coefficients."""
    names = np.array([interval.district.name for interval in intervals], dtype=object)
    predicted = np.full(len(target), np.nan)
    for name in set(names):
        held_out = names == name
        used = ~held_out & (fitted > 0)
        # A predictor that is the same in all other districts can teach nothing.
        varying = predictors[:, (predictors[used] != predictors[used][:1]).any(axis=0)]
        if varying.size and used.sum() >= 1 + varying.shape[1] + least_spare:
            centred, mean = varying - varying[used].mean(axis=0), target[used].mean()
            slopes = np.linalg.lstsq(centred[used], target[used] - mean, rcond=None)[0]
            predicted[held_out] = mean + centred[held_out] @ slopes
    return predicted
