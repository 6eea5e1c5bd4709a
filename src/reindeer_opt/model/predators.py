"""Losses to predators beyond those in a district's counts, by sex and age."""

from .algebra import Quantity, weighted_sum
from .herd import Herd, classes_of
from .values import ParameterValues, Values

RATES = ("predators.mortality", "predators.calf_mortality")


def has_predators(p: ParameterValues) -> bool:
    """False only if both rates are the plain number 0, which keeps their terms out of a program."""
    return not all(isinstance(p[name], int | float) and p[name] == 0 for name in RATES)


def taken_shares(p: Values) -> Herd:
    """The share of each class of the winter herd that predators take."""
    risks = (*p["predators.female_risk"], *p["predators.male_risk"])
    return [p["predators.mortality"] * risk for risk in risks]


def compensation_eur(herd: Herd, calves_ha: Quantity, p: Values) -> Quantity:
    """What the state pays for the losses from a winter `herd` and the summer's calves, per ha."""
    classes, taken = classes_of(p), taken_shares(p)
    females, males = (
        weighted_sum(taken[sex], herd[sex]) for sex in (classes.females, classes.males)
    )
    return (
        p["predators.female_compensation"] * females
        + p["predators.male_compensation"] * males
        + p["predators.calf_compensation"] * p["predators.calf_mortality"] * calves_ha
    )
