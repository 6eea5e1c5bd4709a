"""Slaughter patterns: the ways of slaughtering that can each be a local optimum.

Calves are heaviest when their mothers are old, and old mothers pay only if calves are slaughtered.
So a herd can be locally optimal either way, and each way is searched with the others forbidden.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model.algebra import TINY
from ..model.herd import FEMALE_AGES, FEMALES, MALE_AGES, MALES
from ..model.values import Values
from ..solver.derivatives import Vector

_LAST_MALE_AGE = 5


class SlaughterPattern(NamedTuple):
    """A restriction of the slaughter to some ages."""

    spared_females: range
    spared_males: range
    """The ages that it may not take."""
    last_female_age: int = FEMALE_AGES
    """The age at which it usually takes all females, if it takes their calves too."""

    @property
    def spared(self) -> list[int]:
        """The positions of the classes that it may not take."""
        return [*self.spared_females, *(FEMALE_AGES + age for age in self.spared_males)]


CALVES = SlaughterPattern(range(1, 7), range(1, 3), 9)
"""Calves and old animals are taken, and no young adults."""
NO_CALVES = SlaughterPattern(range(1), range(1))
"""Every calf is kept over its first winter."""
ANY = SlaughterPattern(range(0), range(0))


def typical_herd(
    pattern: SlaughterPattern, herd: Vector, slaughter: Vector, p: Values
) -> tuple[Vector, Vector, NDArray[np.bool_]]:
    """A herd of `pattern` with the size, survival and calving of another herd and its slaughter.

    It starts Newton's method in one pattern from the solution of another, which takes fewer
    steps than that solution itself. Gives the herd, its slaughter, and which classes the
    slaughter reaches or finds empty.
    """
    autumn, calving = herd + slaughter, np.array(p["herd.calves_per_mated_female"])
    # The share of calves that would reach each age if none were slaughtered.
    female_lives, male_lives = (
        (autumn[sex][1] / (herd[sex][0] + TINY)) ** np.arange(ages)
        for sex, ages in ((FEMALES, FEMALE_AGES), (MALES, MALE_AGES))
    )
    # The daughters that a female calf will have left by each age.
    daughters = autumn[0] / (calving @ herd[FEMALES] + TINY) * np.cumsum(calving * female_lives)
    female_kept, male_kept = np.ones(FEMALE_AGES), np.ones(MALE_AGES)
    last_age = pattern.last_female_age
    if 0 not in pattern.spared_females and daughters[last_age - 1] > 1:
        # Just enough female calves are kept to replace their mothers.
        female_kept[0], female_kept[last_age:] = 1 / daughters[last_age - 1], 0
    else:
        # Females are kept just until they have left one daughter each.
        age = int(np.clip(daughters.searchsorted(1), 1, FEMALE_AGES - 1))
        female_kept[age] = np.interp(1, daughters[age - 1 : age + 1], [0, 1])
        female_kept[age + 1 :] = 0
    females = female_lives * female_kept.cumprod()

    # Just enough males are kept to serve all the females in the rut.
    males = male_lives * autumn[FEMALE_AGES] / (autumn[0] + TINY)
    thinned = int(0 in pattern.spared_males)
    serving = (np.array(p["herd.females_per_male"]) * males)[thinned + 1 : _LAST_MALE_AGE + 1]
    male_kept[thinned] = min(females.sum() / (serving.sum() + TINY), 0.9)
    male_kept[_LAST_MALE_AGE:] = 0

    kept = np.concatenate([female_kept, male_kept])
    reaching = np.concatenate([np.cumprod([1, *sex[:-1]]) for sex in (female_kept, male_kept)])
    before = np.concatenate([female_lives, males]) * reaching
    before *= herd.sum() / (before @ kept)
    return before * kept, before * (1 - kept), kept < 1
