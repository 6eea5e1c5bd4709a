"""Losses to predators beyond those in a district's counts, by sex and age."""

from typing import NamedTuple

from .algebra import Quantity
from .herd import FEMALES, MALES, Herd
from .values import ParameterValues, Values

RATES = ("predators.mortality", "predators.calf_mortality")


class Losses(NamedTuple):
    """Animals taken in a year, per hectare."""

    females_ha: Quantity = 0
    males_ha: Quantity = 0
    calves_ha: Quantity = 0


def has_predators(p: ParameterValues) -> bool:
    """False only if both rates are the plain number 0, which keeps their terms out of a program."""
    return not all(isinstance(p[name], int | float) and p[name] == 0 for name in RATES)


def escaping(herd: Herd, p: Values) -> Herd:
    """The winter herd less those that predators take."""
    risks = (*p["predators.female_risk"], *p["predators.male_risk"])
    return [
        (1 - p["predators.mortality"] * risk) * animals
        for risk, animals in zip(risks, herd, strict=True)
    ]


def losses(herd: Herd, left: Herd, calves_ha: Quantity, p: Values) -> Losses:
    """What is taken from a winter `herd` of which `left` escape, and from the summer's calves."""
    females, males = (sum(herd[sex]) - sum(left[sex]) for sex in (FEMALES, MALES))
    return Losses(females, males, p["predators.calf_mortality"] * calves_ha)


def compensation_eur(lost: Losses, p: Values) -> Quantity:
    """What the state pays for the losses, per hectare."""
    return (
        p["predators.female_compensation"] * lost.females_ha
        + p["predators.male_compensation"] * lost.males_ha
        + p["predators.calf_compensation"] * lost.calves_ha
    )
