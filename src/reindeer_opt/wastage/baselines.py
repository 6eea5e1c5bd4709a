"""Predictions of the surveys with no biology, which the hindcast has to beat.

Each is a least squares regression, fitted without the district that it predicts.
"""

from collections.abc import Sequence
from statistics import fmean

import numpy as np

from ..model.intervals import Interval
from ..model.site import site_of
from ..model.values import Values
from .scores import Array, Mask, log_lichen

_LEAST_FOR_LOGARITHM = 1e-3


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
