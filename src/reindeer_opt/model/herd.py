"""The age and sex classes: survival, births, ageing and the rut.

A herd is a sequence with a quantity for each class: the females from age 0, and then the males.
Age 0 is the calf of half a year. The tables by age say how many classes there are.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import NamedTuple

import numpy as np

from .algebra import TINY, Algebra, Quantity, weighted_sum
from .condition import (
    Condition,
    adult_weight_factor,
    calf_survival,
    calf_weight_factor,
    calving_factor,
    survival,
)
from .processes import asks_for, process
from .values import ParameterValues, Values

Herd = Sequence[Quantity]

SEXES = ("female", "male")
USUAL_SHARES = (0.79, 0.07, 0.14)
"""The females, males and calves of a winter herd not counted by class, about as in the optima."""
_USUAL_SHARE_OF_LIFE = {"female": 1 / 2, "male": 5 / 12}


@dataclass(frozen=True)
class Classes:
    """How many ages each sex has, and where each group stands in a herd."""

    female_ages: int
    male_ages: int

    def __len__(self) -> int:
        return self.female_ages + self.male_ages

    def ages(self, sex: str) -> range:
        """The ages of one sex."""
        return range(self.female_ages if sex == "female" else self.male_ages)

    def usual_last_age(self, sex: str) -> int:
        """The oldest animals of a usual winter herd, which are those of most optimal ones."""
        return max(round(_USUAL_SHARE_OF_LIFE[sex] * self.ages(sex)[-1]), 1)

    @cached_property
    def names(self) -> tuple[tuple[str, int], ...]:
        """The sex and the age of each class."""
        return tuple((sex, age) for sex in SEXES for age in self.ages(sex))

    @property
    def females(self) -> slice:
        return slice(0, self.female_ages)

    @property
    def males(self) -> slice:
        return slice(self.female_ages, None)

    @property
    def adult_females(self) -> slice:
        return slice(1, self.female_ages)

    @property
    def adult_males(self) -> slice:
        return slice(self.female_ages + 1, None)

    @property
    def calves(self) -> slice:
        return slice(0, self.female_ages + 1, self.female_ages)

    @property
    def groups(self) -> dict[str, slice]:
        """The three groups in which herders count."""
        return {"calves": self.calves, "females": self.adult_females, "males": self.adult_males}


_shared_classes = cache(Classes)


def classes_of(p: ParameterValues) -> Classes:
    """The classes of the tables by age in `p`."""
    return _shared_classes(len(p["herd.female_weight_kg"]), len(p["herd.male_weight_kg"]))


def one_sex_by_age(
    calves: Quantity,
    adults: Quantity,
    kept: Quantity,
    sex: str,
    classes: Classes,
    yearlings: float | None = None,
) -> list[Quantity]:
    """The assumed ages of one sex, since no count gives any: a share `kept` reaches each next age.

    The adults stay to the usual last age, or longer if so few `yearlings` join them each year.
    """
    last, ages = classes.usual_last_age(sex), len(classes.ages(sex))
    weights = [kept**age for age in range(last)]
    per_weight = adults / sum(weights)
    if yearlings is None or yearlings >= per_weight:
        return [calves, *(per_weight * weight for weight in weights), *[0.0] * (ages - last - 1)]
    reached = np.minimum(np.cumsum(yearlings * kept ** np.arange(ages - 2)), adults)
    # The oldest class would die without revenue, so none of it is kept.
    return [calves, *np.diff(reached, prepend=0).tolist(), 0.0]


def spread_over_ages(
    females: Quantity,
    males: Quantity,
    calves: Quantity,
    kept: Quantity,
    classes: Classes,
) -> Herd:
    """A winter herd from its three totals. The calves have the sex ratio of the adults."""
    female_share = (females + TINY) / (females + males + 2 * TINY)
    return [
        *one_sex_by_age(female_share * calves, females, kept, "female", classes),
        *one_sex_by_age((1 - female_share) * calves, males, kept, "male", classes),
    ]


def table_weights_kg(p: Values) -> Herd:
    """The autumn weight of each class."""
    return (*p["herd.female_weight_kg"], *p["herd.male_weight_kg"])


def is_shared(rates: Herd) -> bool:
    """Whether a rate is one and the same at all these ages, as most are.

    Taking it out of a sum saves time in a simulation, and keeps a program's derivatives sparse.
    """
    return len(set(map(id, rates))) == 1


def _split(rates: Herd) -> tuple[Quantity, Herd]:
    """The factor that all ages share, and what is left of each age's own."""
    return (rates[0], [1] * len(rates)) if is_shared(rates) else (1, rates)


def _by_age(rate: Callable[[int], Quantity], ages: range, p: Values, *processes: str) -> Herd:
    """The `rate` at each age. It is computed once, unless one of `processes` asks for the age."""
    if any(asks_for(name, "age", p) for name in processes):
        return [rate(age) for age in ages]
    return [rate(ages[0])] * len(ages)


def survival_by_class(condition: Condition, mortality: Quantity, p: Values, ops: Algebra) -> Herd:
    """The share of each class that escapes starvation and the `mortality` of other causes."""

    def of_class(sex: str, age: int) -> Quantity:
        share = survival(condition, mortality, sex, age, p, ops)
        return share if age else ops.named(f"{sex}_survival", share)

    females, males = (
        _by_age(partial(of_class, sex), classes_of(p).ages(sex), p, "starvation", "mortality")
        for sex in SEXES
    )
    return [*females, *males]


class Calves(NamedTuple):
    """The calves that are alive in autumn."""

    per_ha: Quantity
    female_share: Quantity
    mother_kg: Quantity
    """The mean weight of their mothers."""


def autumn_calves(
    females: Herd,
    surviving: Herd,
    mated_share: Quantity,
    condition: Condition,
    p: Values,
    ops: Algebra,
    calf_factor: Quantity = 1,
) -> Calves:
    """The calves of a winter's `females`, of which the shares `surviving` live to calve."""
    ages = range(len(females))
    survived, survived_by_age = _split(surviving)
    calved, calved_by_age = _split(
        _by_age(lambda age: calving_factor(condition, age, p, ops), ages, p, "calving")
    )
    rates = zip(p["herd.calves_per_mated_female"], survived_by_age, calved_by_age, strict=True)
    born = [
        rate * alive * calving * females[age] for age, (rate, alive, calving) in enumerate(rates)
    ]

    living, female_share = _living_calves(born, condition, p, ops)
    lived, lived_by_age = _split(living)
    raised = [share * calves for share, calves in zip(lived_by_age, born, strict=True)]
    potential_ha = ops.named("potential_calves_ha", sum(raised))
    mothers_kg_ha = ops.named("mothers_kg_ha", weighted_sum(p["herd.female_weight_kg"], raised))
    shared = p["herd.fertility_factor"] * calf_factor * mated_share * survived * calved * lived
    return Calves(
        ops.named("calves_ha", shared * potential_ha),
        female_share,
        mothers_kg_ha / (potential_ha + TINY),
    )


def _living_calves(
    born: Herd, condition: Condition, p: Values, ops: Algebra
) -> tuple[Herd, Quantity]:
    """The calves' survival by their mothers' age, and the share of females among those left."""

    def of_sex(sex: str) -> Herd:
        rate = partial(calf_survival, condition, sex, p=p, ops=ops)
        return _by_age(rate, range(len(born)), p, "calf_survival")

    at_birth = p["herd.female_calf_share"]
    if not asks_for("calf_survival", "sex", p):
        return of_sex("female"), at_birth
    daughters = [at_birth * share for share in of_sex("female")]
    both = [
        female + (1 - at_birth) * male
        for female, male in zip(daughters, of_sex("male"), strict=True)
    ]
    return both, weighted_sum(daughters, born) / (weighted_sum(both, born) + TINY)


def aged(survivors: Herd, calves: Quantity, female_share: Quantity, classes: Classes) -> Herd:
    """The herd before the slaughter: the `calves`, and the `survivors` one class older."""
    return (
        female_share * calves,
        *survivors[classes.females][:-1],
        (1 - female_share) * calves,
        *survivors[classes.males][:-1],
    )


def slaughter_weights_kg(
    mother_kg: Quantity, condition: Condition, p: Values, ops: Algebra
) -> Herd:
    """The live weight of each class at slaughter. A calf's is a ratio of its mother's."""
    basis_kg = ops.named(
        "calf_basis_kg", calf_weight_factor(condition, "female", p, ops) * mother_kg
    )
    weights_kg = []
    for sex in SEXES:
        if sex == "male" and asks_for("calf_weight", "sex", p):
            basis_kg = calf_weight_factor(condition, sex, p, ops) * mother_kg
        calf_ratio = p["carcass.calf_factor"] * p[f"herd.{sex}_calf_weight_ratio"]
        weights_kg.append(calf_ratio * basis_kg)
        table_kg = p[f"herd.{sex}_weight_kg"]
        ages = range(1, len(table_kg))
        relative = partial(adult_weight_factor, condition, sex, p=p, ops=ops)
        for age, factor in zip(ages, _by_age(relative, ages, p, "adult_weight"), strict=True):
            weights_kg.append(p[f"carcass.{sex}_factor"] * table_kg[age] * factor)
    return weights_kg


def mated_share(herd: Herd, p: Values, ops: Algebra) -> Quantity:
    """The share of females mated in a rut: the modified harmonic mean."""
    classes = classes_of(p)
    females = ops.named("rut_females_ha", sum(herd[classes.adult_females]))
    served = ops.named(
        "served_females_ha", weighted_sum(p["herd.females_per_male"], herd[classes.males])
    )
    mean = 2 * served / (females + served + TINY)
    rut = {"females_ha": females, "served_females_ha": served}
    if not asks_for("mating", "usual", p):
        return ops.at_most_one("next_mated_share", process("mating", mean, p, ops, **rut))
    # A program has one variable for this cap, and `usual` needs it. So only a simulation can cap
    # what the function makes of `usual`.
    usual = ops.at_most_one("next_mated_share", mean)
    return 1 - ops.at_least_zero(1 - process("mating", usual, p, ops, **rut))
