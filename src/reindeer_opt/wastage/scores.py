"""How well predictions match records. Scores skip missing predictions, and are NaN if undefined."""

import math

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

_BARE_KG_HA = 10.0
"""Less lichen than this counts as this much in a ratio, since a survey may find none."""


def modeling_efficiency(observed: Array, predicted: Array, weights: Array | None = None) -> float:
    """The share of the squared error of predicting the mean that the predictions remove."""
    weights = np.ones(len(observed)) if weights is None else weights
    used = np.isfinite(predicted) & (weights > 0)
    observed, predicted, weights = observed[used], predicted[used], weights[used]
    if not _varies(observed):
        return math.nan
    spread = weights @ (observed - weights @ observed / weights.sum()) ** 2
    return float(1 - weights @ (observed - predicted) ** 2 / spread)


def efficiencies_without(observed: Array, predicted: Array, groups: NDArray[np.intp]) -> Array:
    """The efficiency when each group in turn is not scored. Groups are numbered from 0."""
    used = np.isfinite(predicted)
    centred = np.where(used, observed - (observed[used].mean() if used.any() else 0), 0)
    errors = np.where(used, observed - predicted, 0)
    count, total, squares, misses = (
        terms.sum() - np.bincount(groups, terms)
        for terms in (used * 1.0, centred, centred**2, errors**2)
    )
    spread = squares - total**2 / np.maximum(count, 1)
    return np.asarray(1 - misses / np.where(spread > 1e-12 * centred @ centred, spread, np.nan))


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
    return np.log(np.maximum(lichen_kg_ha, _BARE_KG_HA))


def _varies(values: Array) -> bool:
    return bool(values.size and values.max() > values.min())
