"""Predictions of a district's calves per adult from counts that leave the predicted year out."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..calibration.biologies import BIOLOGIES, FITTED_BIOLOGIES, PAPER
from ..calibration.calves import CalfFit, year_weights
from ..calibration.history import Array, DistrictHistory, Mask

_EARLY_SHARE = 0.6
"""Of a district's counts, those that are fitted before the rest are forecast: 8 of 13."""
_LEAST_EARLY = 3
_MOVING_YEARS = 3

MEAN = "district's mean"
WEIGHTED = "district's weighted mean"
MOVING = f"last {_MOVING_YEARS} early years"
YEAR_AHEAD = f"last {_MOVING_YEARS} years, one year ahead"

Predictor = Callable[[Mask], Array]
"""The calves per adult after every winter, from the counts of some winters alone."""


class Forecast(NamedTuple):
    """Calves per adult after each winter; NaN where there is no prediction."""

    held_out: Array
    """From all the other years."""
    late: Array
    """From the early years."""


def early_winters(history: DistrictHistory) -> Mask:
    """The winters that a forecast may learn from; none if the record is too short to split."""
    count = len(history.winters.year)
    early = round(_EARLY_SHARE * count)
    return np.arange(count) < (early if early >= _LEAST_EARLY else 0)


def forecasts(history: DistrictHistory) -> dict[str, Forecast]:
    """The forecasts of every biology, and of baselines that only average the district's counts.

    The weighted mean weighs the years as the fitted biologies do, and so is the fair baseline.
    """
    observed, early = history.winters.calves_per_adult, early_winters(history)
    order, nothing = np.arange(len(observed)), np.full(len(observed), np.nan)
    if not len(observed):
        names = (*BIOLOGIES, MEAN, WEIGHTED, MOVING, YEAR_AHEAD)
        return dict.fromkeys(names, Forecast(nothing, nothing))

    def late(predict: Predictor) -> Array:
        return np.where(early, np.nan, predict(early)) if early.any() else nothing

    def forecast(predict: Predictor) -> Forecast:
        held_out = [predict(order != year)[year] for year in order] if len(order) > 1 else nothing
        return Forecast(np.array(held_out), late(predict))

    def weighted_mean(used: Mask) -> Array:
        weights = year_weights(history, used)
        return np.asarray(weights @ observed / weights.sum(axis=1))

    paper = history.autumns(history.winters).calves_per_adult
    moving = nothing.copy()
    for year in order[_MOVING_YEARS:]:
        moving[year] = observed[year - _MOVING_YEARS : year].mean()
    return {
        PAPER: Forecast(paper, late(lambda _: paper)),
        **{name: forecast(CalfFit(history, name).predictions) for name in FITTED_BIOLOGIES},
        MEAN: forecast(lambda used: np.full(len(used), observed[used].mean())),
        WEIGHTED: forecast(weighted_mean),
        MOVING: Forecast(nothing, late(lambda used: moving[used.sum()])),
        YEAR_AHEAD: Forecast(nothing, late(lambda _: moving)),
    }
