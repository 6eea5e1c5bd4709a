"""Crowding: calves that are fewer and lighter in a larger herd, whatever the lichen."""

from typing import NamedTuple

from .algebra import TINY, Quantity
from .site import CROWDING, Site
from .values import Values


class Density(NamedTuple):
    """The size of a winter herd, as its calves feel it."""

    reindeer_ha: Quantity
    """Per hectare of that year's lichen pasture. Never quite 0, so a process may take its log."""
    over_reference: Quantity


ALONE = Density(TINY, 0.0)


def density_of(reindeer_ha: Quantity, site: Site) -> Density:
    """The density of a winter herd at `site`."""
    return Density(reindeer_ha / site.pasture_share + TINY, reindeer_ha / site.reference_ha)


def crowded(usual: Quantity, elasticity: Quantity, density: Density, p: Values) -> Quantity:
    """A rate that is `usual` at the reference herd, and has this `elasticity` there.

    A plain power would give a very small herd any number of calves, and this curve does not.
    """
    return usual / (1 - elasticity * (density.over_reference - 1)) if p[CROWDING] else usual
