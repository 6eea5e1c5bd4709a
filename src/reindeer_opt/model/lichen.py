"""A year of ground lichen: four seasons of grazing and wastage, and one of growth."""

from collections.abc import Callable
from itertools import pairwise
from math import inf
from typing import NamedTuple

from .algebra import FLOATS, TINY, Algebra, Quantity
from .crowding import density_of
from .energy import EasyFood, daily_need_mj, lichen_in_diet
from .processes import process
from .site import Site
from .values import Values

MOST_LICHEN_KG_HA = 20_000.0
_SPARSE_AND_DENSE_HA = (0.01, 1.0)


class Grazers(NamedTuple):
    """The herd as the lichen meets it."""

    cratering_mj_ha: Quantity
    """Daily winter need times the digging effort."""
    adults_mj_ha: Quantity
    """Daily need of the animals that survived the winter."""
    calves_ha: Quantity
    winter_ha: Quantity
    """The winter herd, which only a user's wastage reads."""
    winter_food: EasyFood


class LichenYear(NamedTuple):
    """The lichen at the year's end, and the flows that led there."""

    lichen_kg_ha: Quantity
    growth_kg_ha: Quantity
    removed_kg_ha: Quantity


def wastage(
    season: str, lichen_kg_ha: Quantity, p: Values, ops: Algebra, reindeer_ha: Quantity = TINY
) -> Quantity:
    """Lichen wasted per unit eaten, in `winter` or `summer`."""
    at_0, at_1000 = p[f"wastage.{season}_at_0"], p[f"wastage.{season}_at_1000"]
    line = at_0 + (at_1000 - at_0) * lichen_kg_ha / 1000
    inputs = {"lichen_kg_ha": lichen_kg_ha, "season": season, "reindeer_ha": reindeer_ha}
    return ops.at_least_zero(process("wastage", line, p, ops, **inputs))


def wastage_limit_kg_ha(p: Values) -> float:
    """The biomass at which a falling wastage line reaches zero; infinite if neither falls."""
    if "wastage" in p.processes:
        # If it depends on the herd, only a biomass that no herd can have is ruled out.
        return _first_zero(
            lambda z: min(
                max(wastage(season, z, p, FLOATS, herd) for herd in _SPARSE_AND_DENSE_HA)
                for season in ("winter", "summer")
            )
        )
    lines = [
        (p[f"wastage.{season}_at_0"], p[f"wastage.{season}_at_1000"])
        for season in ("winter", "summer")
    ]
    zeros = [1000 * at_0 / (at_0 - at_1000) for at_0, at_1000 in lines if at_1000 < at_0]
    return float(min(zeros, default=inf))


def growth_kg_ha(lichen_kg_ha: Quantity, site: Site, p: Values, ops: Algebra = FLOATS) -> Quantity:
    """A summer's growth."""
    crowding = (1 + lichen_kg_ha / p["lichen.growth_scale_kg_ha"]) ** -p["lichen.growth_exponent"]
    usual = site.growth * lichen_kg_ha * (crowding - p["lichen.growth_offset"])
    grown = process(
        "lichen_growth", usual, p, ops, lichen_kg_ha=lichen_kg_ha, relative_growth=site.growth
    )
    return p["lichen.growth_factor"] * grown


def carrying_capacity_kg_ha(p: Values) -> float:
    """The biomass at which growth stops."""
    if "lichen_growth" in p.processes:
        return _first_zero(lambda z: growth_kg_ha(z, Site(0, 0, 1, 0, 0), p))
    crowded = p["lichen.growth_offset"] ** (-1 / p["lichen.growth_exponent"])
    return float(p["lichen.growth_scale_kg_ha"] * (crowded - 1))


def _first_zero(function: Callable[[float], float]) -> float:
    """The lowest biomass at which a user's function falls from above zero to zero, if any."""
    from scipy.optimize import bisect

    def sign(lichen_kg_ha: float) -> int:
        return 1 if function(lichen_kg_ha) > 0 else -1

    levels = [MOST_LICHEN_KG_HA * 0.8**step for step in range(40, -1, -1)]
    falls = ((low, high) for low, high in pairwise(levels) if sign(low) > sign(high))
    return next((float(bisect(sign, *ends)) for ends in falls), inf)


def lichen_year(
    lichen_kg_ha: Quantity, grazers: Grazers, site: Site, p: Values, ops: Algebra
) -> LichenYear:
    """Take the lichen from one autumn to the next."""
    infrastructure = site.infrastructure_pct / p["wastage.infrastructure_scale_pct"]
    proportional = p["wastage.proportional_share"]

    def grazed(
        season: str, opening_kg_ha: Quantity, demand_mj_ha: Quantity, wasted: Quantity
    ) -> Quantity:
        food = grazers.winter_food if season == "winter" else EasyFood()
        eaten = lichen_in_diet(season, opening_kg_ha, food, p, ops)
        by_intake = eaten * (1 + wasted + infrastructure)
        # In the proportional form the wastage line stands for all removal, eaten or not.
        by_standing_lichen = p[f"lichen.{season}_diet_share"] / 1000 * wasted * opening_kg_ha
        per_demand = (1 - proportional) * by_intake + proportional * by_standing_lichen
        demand_kg_ha = demand_mj_ha / p["energy.lichen_mj_kg"] / site.pasture_share
        removal_kg_ha = p["lichen.grazing_factor"] * per_demand * demand_kg_ha
        return opening_kg_ha * ops.exp(-removal_kg_ha / (opening_kg_ha + TINY))

    def snow_free_demand_mj_ha(days: Quantity, calf_share: Quantity) -> Quantity:
        calf_mj = calf_share * daily_need_mj(p["herd.standard_weight_kg"], p)
        return days * (grazers.adults_mj_ha + calf_mj * grazers.calves_ha)

    free_range = 1 - site.rotation
    spring_days = (
        free_range * p["season.spring_days"] + site.rotation * p["season.rotation_spring_days"]
    )
    winter = p["season.winter_days"] * grazers.cratering_mj_ha
    spring = snow_free_demand_mj_ha(spring_days, 0)
    summer = snow_free_demand_mj_ha(
        free_range * p["season.summer_days"], p["lichen.summer_calf_demand"]
    )
    autumn = snow_free_demand_mj_ha(
        free_range * p["season.autumn_days"], p["lichen.autumn_calf_demand"]
    )
    reindeer_ha = density_of(grazers.winter_ha, site).reindeer_ha
    winter_wastage = wastage("winter", lichen_kg_ha, p, ops, reindeer_ha)
    summer_wastage = wastage("summer", lichen_kg_ha, p, ops, reindeer_ha)
    shoulder_wastage = p["wastage.spring_autumn_ratio"] * summer_wastage

    after_winter = grazed("winter", lichen_kg_ha, winter, winter_wastage)
    after_spring = grazed("spring", after_winter, spring, shoulder_wastage)
    after_summer = grazed("summer", after_spring, summer, summer_wastage)
    growth = growth_kg_ha(after_spring, site, p, ops)
    # Growth is negative above the carrying capacity, and cannot take more than is left.
    regrown = ops.at_least_zero(after_summer + growth)
    after_autumn = grazed("autumn", regrown, autumn, shoulder_wastage)
    removed = (lichen_kg_ha - after_summer) + (regrown - after_autumn)
    return LichenYear(after_autumn, regrown - after_summer, removed)
