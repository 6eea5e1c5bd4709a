"""The age and sex classes: survival, births, ageing and the rut.

A herd is a sequence of 30 quantities: females aged 0 to 16, then males aged 0 to 12.
"""

from collections.abc import Sequence

import numpy as np

from .algebra import TINY, Algebra, Quantity, weighted_sum
from .condition import calf_weight_factor, calving_factor, starvation
from .crowding import ALONE, Density
from .processes import asks_for, process
from .values import Values

Herd = Sequence[Quantity]

FEMALE_AGES = 17
MALE_AGES = 13
CLASSES = (
    *(("female", age) for age in range(FEMALE_AGES)),
    *(("male", age) for age in range(MALE_AGES)),
)
FEMALES = slice(0, FEMALE_AGES)
MALES = slice(FEMALE_AGES, None)
ADULT_FEMALES = slice(1, FEMALE_AGES)
LAST_FEMALE_AGE, LAST_MALE_AGE = 8, 5
"""The oldest animals of a usual winter herd, which are those of most optimal ones."""
USUAL_SHARES = (0.79, 0.07, 0.14)
"""The females, males and calves of a winter herd not counted by class, about as in the optima."""


def one_sex_by_age(
    calves: Quantity, adults: Quantity, kept: Quantity, sex: str, yearlings: float | None = None
) -> list[Quantity]:
    """The assumed ages of one sex, since no count gives any: a share `kept` reaches each next age.

    The adults stay to the usual last age, or longer if so few `yearlings` join them each year.
    """
    last, ages = (LAST_FEMALE_AGE, FEMALE_AGES) if sex == "female" else (LAST_MALE_AGE, MALE_AGES)
    weights = [kept**age for age in range(last)]
    per_weight = adults / sum(weights)
    if yearlings is None or yearlings >= per_weight:
        return [calves, *(per_weight * weight for weight in weights), *[0.0] * (ages - last - 1)]
    reached = np.minimum(np.cumsum(yearlings * kept ** np.arange(ages - 2)), adults)
    # The oldest class would die without revenue, so none of it is kept.
    return [calves, *np.diff(reached, prepend=0).tolist(), 0.0]


def spread_over_ages(females: Quantity, males: Quantity, calves: Quantity, kept: Quantity) -> Herd:
    """A winter herd from its three totals. The calves have the sex ratio of the adults."""
    female_share = (females + TINY) / (females + males + 2 * TINY)
    return [
        *one_sex_by_age(female_share * calves, females, kept, "female"),
        *one_sex_by_age((1 - female_share) * calves, males, kept, "male"),
    ]


def table_weights_kg(p: Values) -> Herd:
    """The autumn weight of each class."""
    return (*p["herd.female_weight_kg"], *p["herd.male_weight_kg"])


def survival(
    loss: Quantity, mortality: Quantity, p: Values, ops: Algebra
) -> tuple[Quantity, Quantity]:
    """The shares of females and of males that escape starvation, traffic and predators."""
    female_starvation = starvation(loss, p, ops)
    male_starvation = starvation(p["condition.male_loss_ratio"] * loss, p, ops)
    return (
        ops.named("female_survival", (1 - female_starvation) * (1 - mortality)),
        ops.named("male_survival", (1 - male_starvation) * (1 - mortality)),
    )


def autumn_calves(
    females: Herd,
    female_survival: Quantity,
    mated_share: Quantity,
    loss: Quantity,
    p: Values,
    ops: Algebra,
    calf_factor: Quantity = 1,
    density: Density = ALONE,
) -> tuple[Quantity, Quantity]:
    """The calves alive in autumn, and the weight in kg of which a calf's own is a fixed ratio."""
    potential = [
        rate * mothers
        for rate, mothers in zip(p["herd.calves_per_mated_female"], females, strict=True)
    ]
    potential_calves = ops.named("potential_calves_ha", sum(potential))
    mothers_kg_ha = ops.named("mothers_kg_ha", weighted_sum(p["herd.female_weight_kg"], potential))
    births = (
        mated_share * calving_factor(loss, density, p, ops) * female_survival * potential_calves
    )
    mother_kg = mothers_kg_ha / (potential_calves + TINY)
    return (
        ops.named("calves_ha", (1 - p["herd.calf_summer_mortality"]) * births * calf_factor),
        ops.named("calf_basis_kg", calf_weight_factor(loss, density, p, ops) * mother_kg),
    )


def aged(
    herd: Herd, female_survival: Quantity, male_survival: Quantity, calves: Quantity, p: Values
) -> Herd:
    """The herd before the slaughter: the calves, and the survivors one class older."""
    female_share = p["herd.female_calf_share"]
    return (
        female_share * calves,
        *(female_survival * animals for animals in herd[FEMALES][:-1]),
        (1 - female_share) * calves,
        *(male_survival * animals for animals in herd[MALES][:-1]),
    )


def slaughter_weights_kg(calf_basis_kg: Quantity, p: Values) -> Herd:
    """The live weight of each class at slaughter; only the calves' depends on the winter."""
    return (
        p["herd.female_calf_weight_ratio"] * calf_basis_kg,
        *p["herd.female_weight_kg"][1:],
        p["herd.male_calf_weight_ratio"] * calf_basis_kg,
        *p["herd.male_weight_kg"][1:],
    )


def mated_share(herd: Herd, p: Values, ops: Algebra) -> Quantity:
    """The share of females mated in a rut: the modified harmonic mean."""
    females = ops.named("rut_females_ha", sum(herd[ADULT_FEMALES]))
    served = ops.named("served_females_ha", weighted_sum(p["herd.females_per_male"], herd[MALES]))
    mean = 2 * served / (females + served + TINY)
    if not asks_for("mating", "usual", p):
        return ops.at_most_one("next_mated_share", process("mating", mean, p, ops, females, served))
    # A program has one variable for this cap, and `usual` needs it. So only a simulation can cap
    # what the function makes of `usual`.
    usual = ops.at_most_one("next_mated_share", mean)
    return 1 - ops.at_least_zero(1 - process("mating", usual, p, ops, females, served))
