"""How well predictions match surveys. Scores skip missing predictions, and are NaN if undefined."""

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from .wastage.predictions import Hindcast

Array = NDArray[np.float64]


def modeling_efficiency(observed: Array, predicted: Array, weights: Array) -> float:
    """The share of the squared error of predicting the mean that the predictions remove."""
    used = np.isfinite(predicted) & (weights > 0)
    observed, predicted, weights = observed[used], predicted[used], weights[used]
    if not _varies(observed):
        return math.nan
    spread = weights @ (observed - np.average(observed, weights=weights)) ** 2
    return float(1 - weights @ (observed - predicted) ** 2 / spread)


def pearson_r(observed: Array, predicted: Array) -> float:
    """The product-moment correlation."""
    used = np.isfinite(predicted)
    if not (_varies(observed[used]) and _varies(predicted[used])):
        return math.nan
    return float(np.corrcoef(observed[used], predicted[used])[0, 1])


def regression_predictions(hindcast: "Hindcast", weights: Array) -> Array:
    """Each closing survey from a straight line on the opening one, fitted to other districts."""
    predicted = np.full(len(weights), np.nan)
    for name in set(hindcast.district_names):
        held_out = hindcast.district_names == name
        used = ~held_out & (weights > 0)
        opening, closing = hindcast.opening[used], hindcast.observed[used]
        if _varies(opening):
            centred = opening - opening.mean()
            slope = centred @ closing / (centred @ centred)
            distance = hindcast.opening[held_out] - opening.mean()
            predicted[held_out] = closing.mean() + slope * distance
    return predicted


def _varies(values: Array) -> bool:
    return bool(values.size and values.max() > values.min())
