"""Estimates from draws, with their intervals."""

from typing import NamedTuple

import numpy as np

from .history import Array

TAILS = (0.025, 0.975)
NORMAL_95 = 1.96


class Estimate(NamedTuple):
    """A value and its 95% interval."""

    value: float
    low: float = np.nan
    high: float = np.nan


def from_draws(draws: Array) -> Estimate:
    """The first of `draws`, which is the best fit, and the middle 95% of them all."""
    ordered, tail = np.sort(draws), int(TAILS[0] * len(draws))
    return Estimate(float(draws[0]), float(ordered[tail]), float(ordered[-1 - tail]))
