"""Changes from a given year: the district and the values that hold in each year of a run."""

from collections.abc import Callable

from ..inputs.records import District
from .site import Site, site_of
from .values import ParameterValues, Stage, Values


def stage_in(year: int, district: District, p: Values) -> Stage:
    """The stage in force in `year`, for a run that starts with `district` and `p`."""
    begun = [stage for stage in p.stages if stage.from_year <= year]
    return begun[-1] if begun else Stage(0, district, p)


def conditions_in(year: int, district: District, p: Values) -> tuple[Site, Values]:
    """What the equations take in `year`. Densities stay per hectare of the pasture at the start."""
    stage = stage_in(year, district, p)
    return site_of(stage.district, stage.p, district.lichen_pasture_ha), stage.p


def in_every_stage(p: Values, changes: Callable[[Values], ParameterValues]) -> Values:
    """`p` with some `changes`, which are made again after each dated change."""
    stages = tuple(stage._replace(p=stage.p | changes(stage.p)) for stage in p.stages)
    return (p | changes(p)).with_stages(stages)
