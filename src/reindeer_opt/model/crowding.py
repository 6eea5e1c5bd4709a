"""Crowding: calves that are fewer and lighter in a larger herd, whatever the lichen."""

from typing import NamedTuple

from .algebra import TINY, Algebra, Quantity
from .site import CROWDING, Site
from .values import Values

_BEND = 0.02
"""The width over which a ceiling sets in, since the solver needs a smooth curve."""


class Density(NamedTuple):
    """The size of a winter herd, as its calves feel it."""

    reindeer_ha: Quantity
    """Per hectare of that year's lichen pasture. Never quite 0, so a process may take its log."""
    over_reference: Quantity


def density_of(reindeer_ha: Quantity, site: Site) -> Density:
    """The density of a winter herd at `site`."""
    return Density(reindeer_ha / site.pasture_share + TINY, reindeer_ha / site.reference_ha)


def calving_effect(density: Density, p: Values, ops: Algebra) -> Quantity:
    """The factor on the calves. It levels off where it has made up for all their summer loss."""
    if not p[CROWDING]:
        return 1
    ceiling = 1 / (1 - p["herd.calf_summer_mortality"])

    def cut(factor: Quantity) -> Quantity:
        return _BEND * ops.log(1 + ops.exp((factor - ceiling) / _BEND))

    # Where few calves are lost, the bend reaches down to the reference herd, which must keep its 1.
    factor = _effect(p["crowding.calving_elasticity"], density)
    return factor - (cut(factor) - cut(1))


def calf_weight_effect(density: Density, p: Values) -> Quantity:
    """The factor on the calves' weight."""
    return _effect(p["crowding.calf_weight_elasticity"], density) if p[CROWDING] else 1


def _effect(elasticity: Quantity, density: Density) -> Quantity:
    """1 at the reference herd, with this `elasticity`. Unlike a power, it is finite at no herd."""
    return 1 / (1 - elasticity * (density.over_reference - 1))
