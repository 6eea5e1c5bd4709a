"""Leave the oldest classes out of a plan's program, and check afterwards that none would pay.

No optimum keeps them, and without them each iteration of the solver is a third cheaper.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...model.herd import CLASSES, FEMALES, LAST_FEMALE_AGE, LAST_MALE_AGE, MALES
from ...solver.derivatives import Indices
from ...solver.program import Instance, Point, Program
from ..steady.state import SteadyState

Mask = NDArray[np.bool_]

ALL_CLASSES = np.ones(len(CLASSES), dtype=bool)
_AGES = np.array([age for _, age in CLASSES])
_EMPTY = 1e-7
"""Fewer animals than this, in scaled units, are what an interior-point method leaves of none."""
_NEGLIGIBLE_GAIN = 1e-4
"""As a share of the discounted value of all slaughter."""


def likely_classes(ends: Sequence[SteadyState]) -> Mask:
    """The classes up to a year older than any that these steady states, or a usual herd, keep."""
    kept = np.any([np.array(end.state.herd) > 1e-9 for end in ends], axis=0)
    likely = ALL_CLASSES.copy()
    for sex, usual in (FEMALES, LAST_FEMALE_AGE), (MALES, LAST_MALE_AGE):
        likely[sex] = _AGES[sex] <= _AGES[sex][kept[sex]].max(initial=usual) + 1
    return likely


class AgeClasses:
    """The positions in a program of its herds, slaughters and transitions, by year and class."""

    def __init__(
        self, program: Program, herds: Indices, slaughter: Indices, transitions: Indices
    ) -> None:
        self._program, self._herds = program, herds
        self._slaughter, self._transitions = slaughter, transitions

    def restricted(self, instance: Instance, allowed: Mask) -> Instance:
        """`instance` with no animals in classes that are not `allowed`, or that none can reach.

        Animals that are older at the start may be kept to any age.
        """
        in_autumn, in_winter = self._occupied(instance, allowed)
        upper, row_lower, row_upper = map(
            np.copy, (instance.upper, instance.row_lower, instance.row_upper)
        )
        upper[self._herds[1:][~in_winter]] = upper[self._slaughter[~in_autumn]] = 0
        # These rows would read 0 = 0.
        idle = self._transitions[~in_autumn]
        row_lower[idle], row_upper[idle] = -np.inf, np.inf
        return replace(instance, upper=upper, row_lower=row_lower, row_upper=row_upper)

    def older_would_pay(self, instance: Instance, allowed: Mask, point: Point) -> bool:
        """Whether the reduced costs at `point` favour keeping a class that was left out."""
        in_autumn, in_winter = self._occupied(instance, allowed)
        multipliers = point.multipliers.copy()
        # An animal of a class that was left out is worth what its slaughter would bring.
        slopes = self._program.reduced_costs(point.x, instance.parameters, multipliers)
        multipliers[self._transitions[~in_autumn]] = -slopes[self._slaughter[~in_autumn]]
        slopes = self._program.reduced_costs(point.x, instance.parameters, multipliers)
        culled = (in_autumn & ~in_winter)[:-1]
        gains = -slopes[self._herds[1:-1][culled]] * point.x[self._slaughter[:-1][culled]]
        turnover = np.abs(multipliers[self._transitions]) * point.x[self._slaughter]
        return bool(gains.clip(0).sum() > _NEGLIGIBLE_GAIN * turnover.sum())

    def _occupied(self, instance: Instance, allowed: Mask) -> tuple[Mask, Mask]:
        """Which classes can have animals before each year's slaughter, and which after it."""
        winter = instance.upper[self._herds[0]] > _EMPTY
        old, before, after = winter & ~allowed, [], []
        for _ in self._slaughter:
            old = np.roll(old, 1) & (_AGES > 0)
            before.append(np.roll(winter, 1) | (_AGES == 0))
            after.append(winter := before[-1] & (allowed | old))
        return np.array(before), np.array(after)
