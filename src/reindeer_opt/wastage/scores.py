"""How well predictions match records. Scores skip missing predictions, and are NaN if undefined."""

import math

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

BARE_KG_HA = 10.0
"""Less lichen than this counts as this much in a ratio, since a survey may find none."""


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
