"""What a year's revenue is worth to a plan: itself, or with a steady income a concave utility.

The utility is exponential, so it takes losses too. It rises with the revenue, so a plan cannot
gain by wasting money. Its slope is the same in every year of a steady state, which therefore is
the same as without it.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..inputs.records import District
from ..model.algebra import Quantity
from ..model.values import Values
from .start import unlimited_optimum

_LOWEST_USUAL_FLOOR_KG_HA = 50.0
LEAST_REVENUE_SCALE_EUR = 20
"""For each animal. It stands in as the size of a revenue that is about zero."""


class Utility(NamedTuple):
    """A utility in euros per hectare, which at the `usual_eur_ha` equals the revenue."""

    aversion: float = 0.0
    """Its slope falls by this share for each further euro per hectare. At 0 it is the revenue."""
    usual_eur_ha: float = 0.0

    @classmethod
    def of(cls, district: District, p: Values, reindeer_ha: float) -> "Utility":
        """The utility that `p` asks for, in a district that has `reindeer_ha` today.

        Its scale is the revenue of the optimum with no limits and the lowest usual floor. So plans
        under different limits have the same objective, and can be compared.
        """
        if not p["plan.steady_income"]:
            return cls()
        optimum = unlimited_optimum(district, p | {"lichen.floor_kg_ha": _LOWEST_USUAL_FLOOR_KG_HA})
        usual_eur_ha = optimum.net_revenue_eur / district.lichen_pasture_ha
        scale_eur_ha = max(usual_eur_ha, LEAST_REVENUE_SCALE_EUR * reindeer_ha)
        return cls(p["plan.swing_aversion"] / scale_eur_ha, usual_eur_ha)

    def slope(self, revenue: Quantity, exp: Callable[[Quantity], Quantity] = np.exp) -> Quantity:
        """What a further euro is worth in a year with this revenue."""
        return exp(-self.aversion * (revenue - self.usual_eur_ha))

    def __call__(self, revenue: Quantity, exp: Callable[[Quantity], Quantity] = np.exp) -> Quantity:
        if not self.aversion:
            return revenue
        return self.usual_eur_ha + (1 - self.slope(revenue, exp)) / self.aversion

    def revenue_of(self, utility: float) -> float:
        """The revenue that has this `utility`."""
        if not self.aversion:
            return utility
        slope = 1 - self.aversion * (utility - self.usual_eur_ha)
        return self.usual_eur_ha - math.log(slope) / self.aversion
