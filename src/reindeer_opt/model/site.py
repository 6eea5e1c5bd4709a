"""What the equations need to know of a district, today and after each dated change."""

from collections.abc import Callable
from typing import NamedTuple

from ..inputs.records import District
from .algebra import Quantity
from .values import ParameterValues, Stage, Values

CROWDING = "crowding.enabled"
KEEP_TO_PERMITTED = "limits.keep_to_permitted_herd"


class Site(NamedTuple):
    """A district's pasture and mortality, per hectare of lichen pasture."""

    rotation: Quantity
    """1 with pasture rotation and 0 without."""
    arboreal_kg_ha: Quantity
    growth: Quantity
    """Lichen growth relative to old pine forest, after the loss to heavy metals."""
    infrastructure_pct: Quantity
    mortality: Quantity
    pasture_share: Quantity = 1.0
    """The lichen pasture over the area that densities refer to, which is that before any change."""
    permitted_ha: Quantity = 0.0
    """The permitted herd, corrected for uncounted animals."""
    reference_ha: Quantity = 1.0
    """The winter herd at which crowding changes nothing."""
    costed_share: Quantity = 1.0
    """Like `pasture_share`, but fences and cabins cost no less when some pasture is lost."""


def reference_reindeer(district: District, p: ParameterValues) -> float | None:
    """The herd at which crowding changes nothing: the one that was set, or else today's."""
    today = district.observed_reindeer(p["herd.least_uncounted_share"])
    return p["crowding.reference_herd"] or today or None


def permitted_reindeer(district: District, p: ParameterValues) -> float | None:
    """The permitted herd in true numbers. Where the data give none, the last count stands in."""
    uncounted = p["herd.least_uncounted_share"]
    if district.permitted_herd is None:
        return district.observed_reindeer(uncounted)
    return district.permitted_herd * district.count_correction(uncounted)


def site_of(district: District, p: Values, area_ha: float | None = None) -> Site:
    """The site of `district`, per hectare of its own lichen pasture or of `area_ha`."""
    area_ha = area_ha or district.lichen_pasture_ha
    capped = p["economy.subsidy_stops_at_permitted_herd"]
    arboreal_kg = district.arboreal_pasture_ha * district.arboreal_lichen_kg_ha
    return Site(
        rotation=float(district.pasture_rotation),
        arboreal_kg_ha=arboreal_kg / area_ha,
        growth=district.relative_growth * (1 - district.heavy_metal_growth_loss_pct / 100),
        infrastructure_pct=district.infrastructure_pct,
        mortality=district.mortality(p["herd.default_mortality"]) + p["herd.unrecorded_mortality"],
        pasture_share=district.lichen_pasture_ha / area_ha,
        permitted_ha=((capped and permitted_reindeer(district, p)) or 0.0) / area_ha,
        reference_ha=((p[CROWDING] and reference_reindeer(district, p)) or area_ha) / area_ha,
        costed_share=max(district.lichen_pasture_ha, p["economy.costed_pasture_ha"] or 0) / area_ha,
    )


def stage_in(year: int, district: District, p: Values) -> Stage:
    """The stage in force in `year`, for a run that starts with `district` and `p`."""
    begun = [stage for stage in p.stages if stage.from_year <= year]
    return begun[-1] if begun else Stage(0, district, p)


def last_change_year(p: Values) -> int:
    """The year from today of the last dated change, or 0."""
    return max((stage.from_year for stage in p.stages), default=0)


def conditions_in(year: int, district: District, p: Values) -> tuple[Site, Values]:
    """What the equations take in `year`. Densities stay per hectare of the pasture at the start."""
    stage = stage_in(year, district, p)
    return site_of(stage.district, stage.p, district.lichen_pasture_ha), stage.p


def in_every_stage(p: Values, changes: Callable[[Values], ParameterValues]) -> Values:
    """`p` with some `changes`, which are made again after each dated change."""
    stages = tuple(stage._replace(p=stage.p | changes(stage.p)) for stage in p.stages)
    return (p | changes(p)).with_stages(stages)
