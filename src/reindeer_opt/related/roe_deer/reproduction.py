"""What a doe's weight and the survival table imply, without running the herd."""

import math
from typing import NamedTuple

import numpy as np

from ...inputs.parameters.scenario import Overrides, as_mapping
from ...inputs.parameters.table import Parameter
from . import physiology
from .herd import DEFAULTS
from .physiology import YEAR_CLASSES, yearly_survival

_WEIGHT = Parameter("doe_weight_kg", "kg", "A doe's weight", "user", range=(5, 60))
_DAUGHTERS = Parameter("daughters_per_doe", "young", "A year's daughters", "user", range=(0, 4))


class Litter(NamedTuple):
    """The mean litter of a doe."""

    young: float
    females_per_male: float
    birth_weight_kg: float


class LifeTable(NamedTuple):
    """The growth of a herd that never starves."""

    lifetime_daughters: float
    generation_years: float
    growth_factor: float
    """The yearly factor, as exp(ln(lifetime daughters) / generation years)."""
    growth_factor_log10: float
    """The same with a base-10 logarithm, which is wrong, and is what the source tabulates."""


def litter(doe_weight_kg: float, *, parameters: Overrides | None = None) -> Litter:
    """The litter of a doe of this live weight."""
    p = DEFAULTS.with_values(as_mapping("parameters", parameters))
    doe_kg = np.array(_WEIGHT.parse(doe_weight_kg))
    rules = (physiology.young_per_doe, physiology.females_per_male, physiology.birth_weight_kg)
    return Litter._make(float(rule(doe_kg, p)) for rule in rules)


def life_table(daughters_per_doe: float, *, parameters: Overrides | None = None) -> LifeTable:
    """The source's Appendix IV, for does that bear this many daughters a year from age two."""
    p = DEFAULTS.with_values(as_mapping("parameters", parameters))
    ages = YEAR_CLASSES
    alive = np.cumprod([p["mortality.fawn_survival"], *yearly_survival("doe", p)[:-1]])
    daughters = (
        alive * (ages >= physiology.FIRST_BREEDING_CLASS) * _DAUGHTERS.parse(daughters_per_doe)
    )
    lifetime = float(daughters.sum())
    if lifetime == 0:
        return LifeTable(0.0, math.nan, 0.0, 0.0)
    generation = float(ages @ daughters) / lifetime
    natural, common = (math.exp(log(lifetime) / generation) for log in (math.log, math.log10))
    return LifeTable(lifetime, generation, natural, common)
