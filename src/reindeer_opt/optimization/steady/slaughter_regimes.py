"""The ways of slaughtering between which a local solver does not find its way.

Calves are heaviest when their mothers are old, and old mothers pay only if calves are slaughtered.
So a herd can be locally optimal either way, and each way is searched with the others forbidden.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.algebra import TINY
from ...model.herd import FEMALE_AGES, FEMALES, MALE_AGES, MALES
from ...model.values import Values
from ...solver.derivatives import Vector

_LAST_MALE_AGE = 5


class Slaughter(NamedTuple):
    """A regime of slaughter."""

    spared_females: range
    spared_males: range
    """The ages that it may not take."""
    last_female_age: int = FEMALE_AGES
    """The age at which it usually takes all females, if it takes their calves too."""

    @property
    def spared(self) -> list[int]:
        """The positions of the classes that it may not take."""
        return [*self.spared_females, *(FEMALE_AGES + age for age in self.spared_males)]


CALVES = Slaughter(range(1, 7), range(1, 3), 9)
NO_CALVES = Slaughter(range(1), range(1))
ANY = Slaughter(range(0), range(0))


def typical_herd(
    regime: Slaughter, herd: Vector, slaughter: Vector, p: Values
) -> tuple[Vector, Vector, NDArray[np.bool_]]:
    """A herd of `regime` with the size, survival and calving of another herd and its slaughter.

    Gives the herd, its slaughter, and which classes the slaughter reaches or finds empty.
    """
    autumn, calving = herd + slaughter, np.array(p["herd.calves_per_mated_female"])
    female_lives, male_lives = (
        (autumn[sex][1] / (herd[sex][0] + TINY)) ** np.arange(ages)
        for sex, ages in ((FEMALES, FEMALE_AGES), (MALES, MALE_AGES))
    )
    daughters = autumn[0] / (calving @ herd[FEMALES] + TINY) * np.cumsum(calving * female_lives)
    female_kept, male_kept = np.ones(FEMALE_AGES), np.ones(MALE_AGES)
    last_age = regime.last_female_age
    if 0 not in regime.spared_females and daughters[last_age - 1] > 1:
        female_kept[0], female_kept[last_age:] = 1 / daughters[last_age - 1], 0
    else:
        # Females are kept just until they have left one daughter each.
        age = int(np.clip(daughters.searchsorted(1), 1, FEMALE_AGES - 1))
        female_kept[age] = np.interp(1, daughters[age - 1 : age + 1], [0, 1])
        female_kept[age + 1 :] = 0
    females = female_lives * female_kept.cumprod()

    # Just enough males are kept to serve all the females in the rut.
    males = male_lives * autumn[FEMALE_AGES] / (autumn[0] + TINY)
    thinned = int(0 in regime.spared_males)
    serving = (np.array(p["herd.females_per_male"]) * males)[thinned + 1 : _LAST_MALE_AGE + 1]
    male_kept[thinned] = min(females.sum() / (serving.sum() + TINY), 0.9)
    male_kept[_LAST_MALE_AGE:] = 0

    kept = np.concatenate([female_kept, male_kept])
    reaching = np.concatenate([np.cumprod([1, *each[:-1]]) for each in (female_kept, male_kept)])
    before = np.concatenate([female_lives, males]) * reaching
    before *= herd.sum() / (before @ kept)
    return before * kept, before * (1 - kept), kept < 1
