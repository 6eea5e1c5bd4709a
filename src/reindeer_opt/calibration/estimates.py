"""Estimates from a grid or from draws, with their intervals."""

from typing import NamedTuple

import numpy as np

from .history import Array

FITTED = "fitted"
LEVEL = 0.95
TAILS = (0.025, 0.975)
NORMAL_95 = 1.96
_LEAST_FREEDOM = 4


class Estimate(NamedTuple):
    """A value and its 95% interval. A value that is assumed has none."""

    value: float
    low: float = np.nan
    high: float = np.nan
    status: str = FITTED


def from_draws(draws: Array) -> Estimate:
    """The first of `draws`, which is the best fit, and the middle 95% of them all."""
    ordered, tail = np.sort(draws), int(TAILS[0] * len(draws))
    return Estimate(float(draws[0]), float(ordered[tail]), float(ordered[-1 - tail]))


def least(values: Array, misfit: Array) -> Estimate:
    """The value of least `misfit`, which is minus twice a log likelihood, and those near it."""
    near = values[misfit <= misfit.min() + NORMAL_95**2]
    return Estimate(float(values[misfit.argmin()]), float(near.min()), float(near.max()))


def variance(squares: float, freedom: int, usual: float) -> float:
    """A variance from a sum of `squares`. The `usual` deviation fills out a short record."""
    lacking = max(_LEAST_FREEDOM - max(freedom, 0), 0)
    return (squares * (freedom > 0) + lacking * usual**2) / max(freedom, _LEAST_FREEDOM)
