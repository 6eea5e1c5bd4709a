"""Slaughter patterns: the ways of slaughtering that can each be a local optimum.

Calves are heaviest when their mothers are old, and old mothers pay only if calves are slaughtered.
So a herd can be locally optimal either way, and each way is searched with the others forbidden.
"""

from enum import Enum, auto
from functools import cache

import numpy as np
from numpy.typing import NDArray

from ..model.algebra import TINY
from ..model.herd import SEXES, Classes, classes_of
from ..model.values import Values
from ..solver.derivatives import Indices, Vector


class SlaughterPattern(Enum):
    """A restriction of the slaughter to some ages."""

    CALVES = auto()
    """Calves and old animals are taken, and no young adults."""
    NO_CALVES = auto()
    """Every calf is kept over its first winter."""
    ANY = auto()

    def spared_ages(self, sex: str, classes: Classes) -> range:
        """The ages that it may not take. A reindeer is young to 6 if female, and to 2 if male."""
        if self is not CALVES:
            return range(1 if self is NO_CALVES else 0)
        usual = classes.usual_last_age(sex)
        return range(1, max(usual - 1, 2) if sex == "female" else (usual + 1) // 2)


CALVES, NO_CALVES, ANY = SlaughterPattern


@cache
def spared_classes(pattern: SlaughterPattern, classes: Classes) -> Indices:
    """The positions in a herd of the classes that `pattern` may not take."""
    spared = [age in pattern.spared_ages(sex, classes) for sex, age in classes.names]
    return np.flatnonzero(spared)


@cache
def usual_shares(classes: Classes) -> Vector:
    """Each class's share of a usual winter herd. None is empty, so no start lies on a bound."""
    shares = []
    for sex, age in classes.names:
        is_usual = age <= classes.usual_last_age(sex)
        if sex == "female":
            shares.append(0.1 * 0.98**age if is_usual else 1e-3)
        else:
            shares.append(0.013 if is_usual else 5e-4)
    return np.divide(shares, sum(shares))


def typical_herd(
    pattern: SlaughterPattern, herd: Vector, slaughter: Vector, p: Values
) -> tuple[Vector, Vector, NDArray[np.bool_]]:
    """A herd of `pattern` with the size, survival and calving of another herd and its slaughter.

    It starts Newton's method in one pattern from the solution of another, which takes fewer
    steps than that solution itself. Gives the herd, its slaughter, and which classes the
    slaughter reaches or finds empty.
    """
    classes, autumn = classes_of(p), herd + slaughter
    last_female_age, last_male_age = (classes.usual_last_age(sex) for sex in SEXES)
    calving = np.array(p["herd.calves_per_mated_female"])
    # The share of calves that would reach each age if none were slaughtered.
    female_lives, male_lives = (
        (autumn[sex][1] / (herd[sex][0] + TINY)) ** np.arange(herd[sex].size)
        for sex in (classes.females, classes.males)
    )
    # The daughters that a female calf will have left by each age.
    per_birth = autumn[0] / (calving @ herd[classes.females] + TINY)
    daughters = per_birth * np.cumsum(calving * female_lives)
    female_kept, male_kept = np.ones(classes.female_ages), np.ones(classes.male_ages)
    if pattern is CALVES and daughters[last_female_age] > 1:
        # Just enough female calves are kept to replace their mothers.
        female_kept[0], female_kept[last_female_age + 1 :] = 1 / daughters[last_female_age], 0
    else:
        # Females are kept just until they have left one daughter each.
        age = int(np.clip(daughters.searchsorted(1), 1, classes.female_ages - 1))
        female_kept[age] = np.interp(1, daughters[age - 1 : age + 1], [0, 1])
        female_kept[age + 1 :] = 0
    females = female_lives * female_kept.cumprod()

    # Just enough males are kept to serve all the females in the rut.
    males = male_lives * autumn[classes.female_ages] / (autumn[0] + TINY)
    thinned = 1 if pattern is NO_CALVES else 0
    last_male_age = max(last_male_age, thinned + 1)
    serving = (np.array(p["herd.females_per_male"]) * males)[thinned + 1 : last_male_age + 1]
    male_kept[thinned] = min(females.sum() / (serving.sum() + TINY), 0.9)
    male_kept[last_male_age:] = 0

    kept = np.concatenate([female_kept, male_kept])
    reaching = np.concatenate([np.cumprod([1, *sex[:-1]]) for sex in (female_kept, male_kept)])
    before = np.concatenate([female_lives, males]) * reaching
    before *= herd.sum() / (before @ kept)
    return before * kept, before * (1 - kept), kept < 1
