"""The lichen floor of a plan's first years, for a district that cannot keep the usual one at once.

A district may start under its floor, or on it with a herd that is too large. Only a brutal cut or
heavy feeding could then keep the floor. So a herd is followed that comes down by a tenth a year
until its lichen recovers, and the plan's lichen may dip as far and as long as that herd's.

The dip does not depend on the plan's limits, or else a tighter limit would buy more lichen to
graze. The one exception is a herd that is not allowed to come down that fast.
"""

from collections.abc import Iterator

from ..inputs.records import District
from ..model.algebra import FLOATS
from ..model.site import conditions_in, last_change_year
from ..model.values import Values
from ..model.year import State, until_slaughter
from ..steady.limits import full_feed_kg

USUAL_CUT = 0.1
_SHARE_OF_GROWTH_GRAZED = 2 / 3
"""The herd is cut until it takes no more than this, which leaves the rest to rebuild the lichen."""
_MARGIN = 0.02
"""The plan's herd has other ages than the one that is followed, and may graze a little more."""
_MOST_YEARS = 250


def ample_feed_kg(p: Values) -> float:
    """Enough for an animal to do well with hardly any lichen."""
    return full_feed_kg(p) / 2


def early_floors_kg_ha(district: District, p: Values, start: State) -> tuple[float, ...]:
    """The floors from year 1 on, for as long as any is under `lichen.floor_kg_ha`."""
    floor, path = p["lichen.floor_kg_ha"], list(_lichen_while_cutting(district, p, start))
    if min(path, default=floor) >= floor:
        return ()
    floors = [min(floor, (1 - _MARGIN) * lichen_kg_ha) for lichen_kg_ha in path]
    while floors[-1] == floor:
        floors.pop()
    return tuple(floors)


def _lichen_while_cutting(district: District, p: Values, state: State) -> Iterator[float]:
    """The lichen at each year's end, until it is rising above the floor for good."""
    most = p["plan.max_herd_change"]
    cut = USUAL_CUT if most is None else min(most, USUAL_CUT)
    last_change = last_change_year(p)
    for year in range(_MOST_YEARS):
        site, values = conditions_in(year, district, p)
        # Feed spares lichen in winter, but saves calves that graze in summer. The worst counts.
        lichen = min(
            until_slaughter(state, feed_kg, site, values, FLOATS).lichen
            for feed_kg in (0.0, ample_feed_kg(p) / 2, ample_feed_kg(p))
        )
        is_recovering = lichen.removed_kg_ha <= _SHARE_OF_GROWTH_GRAZED * lichen.growth_kg_ha
        is_above_floor = (1 - _MARGIN) * lichen.lichen_kg_ha >= p["lichen.floor_kg_ha"]
        if is_recovering and is_above_floor and year >= last_change:
            return
        yield lichen.lichen_kg_ha
        kept = 1 if is_recovering else 1 - cut
        herd = [kept * animals for animals in state.herd]
        state = state._replace(herd=herd, lichen_kg_ha=lichen.lichen_kg_ha)
