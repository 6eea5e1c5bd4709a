"""The range within which a steady state is sought."""

import math
from collections.abc import Iterator
from itertools import accumulate
from operator import mul
from typing import NamedTuple

from ..inputs.records import District
from ..model.algebra import FLOATS
from ..model.energy import daily_need_mj
from ..model.herd import classes_of
from ..model.lichen import carrying_capacity_kg_ha, growth_kg_ha, wastage_limit_kg_ha
from ..model.site import Site, site_of
from ..model.values import Values
from ..model.year import Autumn, State, until_slaughter

LIMITS = ("limits.min_herd", "limits.max_herd", "limits.fixed_lichen_kg_ha", "limits.fixed_feed_kg")

_SMALLEST_HERD = 0.005
"""The share of the lichen's growth that the smallest herd would need if it ate nothing else."""


class Range(NamedTuple):
    """The least and the most allowed."""

    low: float
    high: float

    def clip(self, value: float) -> float:
        """The allowed value nearest to `value`."""
        return min(max(value, self.low), self.high)


def lichen_ceiling_kg_ha(p: Values) -> float:
    """The most lichen for which the program's equations hold."""
    return min(carrying_capacity_kg_ha(p), wastage_limit_kg_ha(p))


def lichen_range_kg_ha(p: Values) -> Range:
    """From the floor to the ceiling, or the level that the user has fixed."""
    fixed = p["limits.fixed_lichen_kg_ha"]
    free = Range(p["lichen.floor_kg_ha"], lichen_ceiling_kg_ha(p))
    return free if fixed is None else Range(fixed, fixed)


def feed_range_kg(p: Values) -> Range:
    """Any amount, or the one that the user has fixed."""
    fixed = p["limits.fixed_feed_kg"]
    return Range(0.0, math.inf) if fixed is None else Range(fixed, fixed)


def herd_range_ha(district: District, p: Values) -> Range:
    """The user's limits on the herd, as densities.

    The equations are not smooth at zero animals, so the least is never zero. A herd that would
    be smaller than that least counts as none, and a herd that is asked for has a whole animal.
    """
    area_ha = district.lichen_pasture_ha
    lichen_kg_ha = min(p["lichen.intake_scale_kg_ha"], carrying_capacity_kg_ha(p) / 2)
    grown_mj_ha = p["energy.lichen_mj_kg"] * growth_kg_ha(lichen_kg_ha, site_of(district, p), p)
    smallest = _SMALLEST_HERD * max(grown_mj_ha, 0) / (365 * _female_need_mj(p))
    most = math.inf if p["limits.max_herd"] is None else p["limits.max_herd"] / area_ha
    if p["limits.min_herd"]:
        return Range(max(p["limits.min_herd"], 1) / area_ha, most)
    return Range(min(smallest, most / 2), most)


def _female_need_mj(p: Values) -> float:
    return float(daily_need_mj(max(p["herd.female_weight_kg"]), p))


def full_feed_kg(p: Values) -> float:
    """The feed that meets a grown female's whole need in winter."""
    return float(p["season.winter_days"] * _female_need_mj(p) / p["energy.feed_mj_kg"])


def can_breed(lichen_kg_ha: float, site: Site, p: Values) -> bool:
    """Whether a lone female, always mated and fed all that is allowed, leaves a daughter."""
    lone_ha, classes = 1e-6, classes_of(p)

    def autumn_of(females: list[float]) -> Autumn:
        herd = [lone_ha * share for share in females] + [0.0] * (len(classes) - len(females))
        feed_kg = min(feed_range_kg(p).high, 10 * full_feed_kg(p))
        return until_slaughter(State(herd, lichen_kg_ha, 1.0), feed_kg, site, p, FLOATS)

    surviving = autumn_of([1.0]).survival[: classes.female_ages - 1]
    daughters_ha = autumn_of(list(accumulate(surviving, mul, initial=1.0))).herd[0]
    return bool(daughters_ha > lone_ha)


def describe_limit(name: str, p: Values) -> str:
    """A limit with its value, as the user would set it."""
    return f"{name} = {p[name]:,.10g}"


def contradictions(p: Values) -> Iterator[str]:
    """Why the limits cannot be met, as far as that shows without a solve."""
    least, most = p["limits.min_herd"], p["limits.max_herd"]
    if least is not None and most is not None and least > most:
        yield " is above ".join(describe_limit(f"limits.{end}_herd", p) for end in ("min", "max"))
    fixed, ceiling = p["limits.fixed_lichen_kg_ha"], lichen_ceiling_kg_ha(p)
    if fixed is not None and fixed < p["lichen.floor_kg_ha"]:
        floor = describe_limit("lichen.floor_kg_ha", p)
        yield f"{describe_limit('limits.fixed_lichen_kg_ha', p)} is below {floor}"
    if lichen_range_kg_ha(p).low > ceiling:
        name = "lichen.floor_kg_ha" if fixed is None else "limits.fixed_lichen_kg_ha"
        what = (
            "the carrying capacity"
            if ceiling < wastage_limit_kg_ha(p)
            else "where wastage falls to zero"
        )
        yield f"{describe_limit(name, p)} is above {what}, {ceiling:,.0f} kg/ha"
