"""The few operations that differ between floats, arrays and symbols."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import starmap
from operator import mul
from typing import Any

import numpy as np

Quantity = Any
"""A float, a NumPy array, a Pyomo expression or a CasADi symbol."""


TINY = 1e-15
"""Added to a denominator, so that a share of nothing is 0 and not NaN."""


def _unchanged(name: str, value: Quantity) -> Quantity:
    return value


@dataclass(frozen=True)
class Algebra:
    """How to compute. A nonlinear program turns each named quantity into a variable."""

    exp: Callable[[Quantity], Quantity]
    at_most_one: Callable[[str, Quantity], Quantity]
    at_least_zero: Callable[[Quantity], Quantity]
    named: Callable[[str, Quantity], Quantity] = _unchanged
    log: Callable[[Quantity], Quantity] = np.log


FLOATS = Algebra(math.exp, lambda _, value: min(value, 1.0), lambda value: max(value, 0.0))
ARRAYS = Algebra(np.exp, lambda _, value: np.minimum(value, 1), lambda value: np.maximum(value, 0))


def weighted_sum(weights: Iterable[Quantity], amounts: Iterable[Quantity]) -> Quantity:
    """The sum of the products, pair by pair."""
    return sum(starmap(mul, zip(weights, amounts, strict=True)))
