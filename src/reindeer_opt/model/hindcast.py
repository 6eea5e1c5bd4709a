"""The hindcast: the lichen from one survey to the next, under the herds that were counted."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import attrgetter

from ..inputs.records import District, FullCount
from .algebra import Algebra, Quantity
from .energy import daily_need_mj, digging_effort, easy_food, lichen_reached
from .intervals import Interval
from .lichen import Grazers, lichen_year
from .site import Site, site_of
from .values import Values


def counted_herd(district: District, count: FullCount, p: Values) -> tuple[float, ...]:
    """A year's winter herd, adults and calves per hectare, corrected, and its feed per animal."""
    per_ha = count.correction(p["herd.least_uncounted_share"]) / district.lichen_pasture_ha
    return (
        per_ha * count.reindeer_after_slaughter,
        per_ha * count.adults_before_next_slaughter,
        per_ha * count.calves_before_next_slaughter,
        count.feeding_kg_per_reindeer + p["herd.unrecorded_feed_kg"],
    )


def counted_grazers(
    herd: Sequence[Quantity], site: Site, p: Values, ops: Algebra, lichen_kg_ha: Quantity
) -> Grazers:
    """The demand of a `counted_herd`, whose ages and sexes are unknown."""
    winter_ha, adults_ha, calves_ha, feed_kg = herd
    need_mj = daily_need_mj(p["herd.standard_weight_kg"], p)
    need_mj_ha = need_mj * winter_ha
    food = easy_food(feed_kg * winter_ha, site.arboreal_kg_ha, need_mj_ha, lichen_kg_ha, p, ops)
    effort = digging_effort(food, lichen_kg_ha, p, ops)
    return Grazers(effort * need_mj_ha, need_mj * adults_ha, calves_ha, winter_ha, food)


def hindcast_year(
    lichen_kg_ha: Quantity,
    herd: Sequence[Quantity],
    site: Site,
    p: Values,
    ops: Algebra,
    winter_factor: Quantity | None = None,
) -> Quantity:
    """The lichen after one year under a `counted_herd`. Only a future year has a winter factor."""
    grazers = counted_grazers(herd, site, p, ops, lichen_kg_ha)
    if winter_factor is not None:
        cratering_mj_ha = grazers.cratering_mj_ha * lichen_reached(winter_factor, p)
        grazers = grazers._replace(cratering_mj_ha=cratering_mj_ha)
    return lichen_year(lichen_kg_ha, grazers, site, p, ops).lichen_kg_ha


def hindcast_path(
    interval: Interval, p: Values, ops: Algebra, grazing: Quantity = 1
) -> list[Quantity]:
    """The lichen in every year of `interval`, with the counted herds times `grazing`."""
    path = [interval.opening.lichen_kg_ha]
    for herd, site, in_force in counted_years(interval, p):
        *animals_ha, feed_kg = herd
        grazers = [*(grazing * animals for animals in animals_ha), feed_kg]
        path.append(hindcast_year(path[-1], grazers, site, in_force, ops))
    return path


def counted_years(
    interval: Interval, p: Values
) -> Iterator[tuple[tuple[float, ...], Site, Values]]:
    """The `counted_herd`, the site and the values of each year, after any dated changes."""
    for (district, changes), years in groupby(interval.years, attrgetter("district", "changes")):
        in_force = p | changes if changes else p
        site = site_of(district, in_force)
        for year in years:
            yield counted_herd(district, year.count, in_force), site, in_force
