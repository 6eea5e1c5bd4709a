"""The hindcast: the lichen from one survey to the next, under the herds that were counted."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import groupby
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from ..inputs.parameters.reindeer import default_parameters
from ..inputs.records import District, FullCount
from .algebra import ARRAYS, FLOATS, Algebra, Quantity
from .energy import daily_need_mj, digging_effort, easy_food
from .intervals import Interval
from .lichen import Grazers, lichen_year
from .site import Site, site_of
from .values import Values

HERD_FIELDS = 4
"""The length of a `counted_herd`."""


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
    lichen_kg_ha: Quantity, herd: Sequence[Quantity], site: Site, p: Values, ops: Algebra
) -> Quantity:
    """The lichen after one year under a `counted_herd`."""
    grazers = counted_grazers(herd, site, p, ops, lichen_kg_ha)
    return lichen_year(lichen_kg_ha, grazers, site, p, ops).lichen_kg_ha


def hindcast_path(interval: Interval, p: Values, ops: Algebra) -> list[Quantity]:
    """The lichen in every year of `interval`."""
    path = [interval.opening.lichen_kg_ha]
    for herd, site, in_force in counted_years(interval, p):
        path.append(hindcast_year(path[-1], herd, site, in_force, ops))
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


def year_table(interval: Interval, p: Values, names: Sequence[str]) -> NDArray[np.float64]:
    """A row for each year: its `counted_herd`, its site, and the values of `names` in force."""
    rows = [
        (*herd, *site, *(in_force[name] for name in names))
        for herd, site, in_force in counted_years(interval, p)
    ]
    return np.array(rows, dtype=float)


def year_from_row(
    lichen_kg_ha: Quantity, row: Sequence[Quantity], names: Sequence[str], p: Values, ops: Algebra
) -> Quantity:
    """`hindcast_year` of one row of a `year_table`."""
    site_end = HERD_FIELDS + len(Site._fields)
    herd, site, values = row[:HERD_FIELDS], Site(*row[HERD_FIELDS:site_end]), row[site_end:]
    return hindcast_year(lichen_kg_ha, herd, site, p | dict(zip(names, values, strict=True)), ops)


def changing_names(intervals: Sequence[Interval]) -> list[str]:
    """The numbers that differ between years or districts: dated changes, and columns."""
    changes = (year.changes for interval in intervals for year in interval.years)
    names = {name: value for change in changes for name, value in change.items()}
    return [name for name, value in names.items() if isinstance(value, float | int)]


def hindcast_ends(intervals: Sequence[Interval], p: Values) -> NDArray[np.float64]:
    """The lichen at the end of each interval. They run side by side, as the elements of arrays."""
    names = changing_names(intervals)
    years = np.concatenate([year_table(interval, p, names) for interval in intervals])
    lengths = np.array([len(interval.years) for interval in intervals])
    firsts = np.cumsum(lengths) - lengths
    lichen_kg_ha = np.array([interval.opening.lichen_kg_ha for interval in intervals], dtype=float)
    for year in range(lengths.max()):
        running = lengths > year
        fields = list(years[firsts[running] + year].T)
        lichen_kg_ha[running] = year_from_row(lichen_kg_ha[running], fields, names, p, ARRAYS)
    return lichen_kg_ha


@cache
def hindcast_parameters() -> frozenset[str]:
    """The shipped parameters that a hindcast depends on, found by watching what it reads."""
    read = {"herd.least_uncounted_share", "herd.unrecorded_feed_kg"}  # By `counted_herd`.

    class Watched(Values):
        def __getitem__(self, name: str) -> Quantity:
            read.add(name)
            return super().__getitem__(name)

    hindcast_year(
        1.0, [1.0] * HERD_FIELDS, Site(0, 1, 1, 0, 0), Watched(default_parameters()), FLOATS
    )
    return frozenset(read)
