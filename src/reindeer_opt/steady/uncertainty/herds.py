"""The interval of one district's optimal herd, from a few solves at well-chosen points.

Each independent error is taken to both ends of its own 95% interval, and the herd is optimized
there. The losses then add by their squares, and so do the gains.

- **The wastage** has one such error for each free unknown of its fit. The district is calibrated
  again at every end. Its fitted grazing factor then makes up for another wastage as far as its own
  surveys can tell, so that only the rest of that error is counted.
- **The calibrated pasture** has one. The herd that a pasture carries is nearly in proportion to its
  growth over its grazing, so its draws are ranked by that ratio.
"""

from collections.abc import Sequence
from math import exp, isclose, nan
from typing import NamedTuple

import numpy as np

from ...calibration.biologies import GRAZING, GROWTH, PAPER
from ...calibration.district import FLOOR, CalibratedDistrict
from ...model.lichen import wastage_limit_kg_ha
from ...wastage.confidence import LEVEL
from ..search import find_best, find_steady_states

_NEIGHBOURS = 3
"""The draws on each side that are averaged with the one at an end, to smooth out its chance."""


class Cases(NamedTuple):
    """A district calibrated under the estimated wastage, and under each end of its errors."""

    at_estimate: CalibratedDistrict
    at_wastage_ends: Sequence[CalibratedDistrict]


class Herds(NamedTuple):
    """A district's optimal herds. From a failed solve on, they are missing."""

    at_estimate: float = nan
    at_ends: Sequence[float] = ()
    """A pair for each error, one pair after another."""
    at_wastage_limit: bool = False
    failure: str | None = None


def optimal_herds(cases: Cases) -> Herds:
    """Search in full under the estimate, and start every other search from that one."""
    district, p = cases.at_estimate.district, cases.at_estimate.p
    centre = find_steady_states(district, p)
    if not centre.states:
        return Herds(failure=centre.failure)
    best = centre.states[0]
    at_limit = isclose(best.lichen_kg_ha, wastage_limit_kg_ha(p), rel_tol=1e-5)
    ends = [calibrated.p for calibrated in cases.at_wastage_ends]
    ends += [p | end for end in _pasture_ends(cases.at_estimate)]
    herds = []
    for values in ends:
        found = find_best(district, values, centre)
        if not found.states:
            failure = f"it has no interval, because within it {found.failure}"
            return Herds(best.reindeer, at_wastage_limit=at_limit, failure=failure)
        herds.append(found.states[0].reindeer)
    return Herds(best.reindeer, herds, at_limit)


def _pasture_ends(calibrated: CalibratedDistrict) -> list[dict[str, float]]:
    """The values of a poor pasture and of a rich one. Those that the user has set stand."""
    if calibrated.biology == PAPER:
        return []
    draws = calibrated.pasture_draws
    factors = {GRAZING: draws.grazing, GROWTH: draws.growth}
    drawn = {name: factors[name] for name in factors if not calibrated.parameters.is_users(name)}
    if not drawn:
        return []
    ranked = np.argsort(drawn.get(GROWTH, 1) / drawn.get(GRAZING, 1))
    today_kg_ha = draws.lichen_kg_ha.get(calibrated.year or 0)
    if today_kg_ha is not None and calibrated.estimates.get(FLOOR) == calibrated.fit.lichen_kg_ha:
        drawn[FLOOR] = today_kg_ha
    end = round(len(ranked) * (1 - LEVEL) / 2)
    near_end = slice(end - _NEIGHBOURS, end + _NEIGHBOURS + 1)
    return [
        {name: exp(np.log(values[order[near_end]]).mean()) for name, values in drawn.items()}
        for order in (ranked, ranked[::-1])
    ]


def herd_interval(herds: Herds) -> tuple[float, float]:
    """The 95% interval around the herd at the estimate."""
    all_herds = np.array([herds.at_estimate, *herds.at_ends])
    # Errors are reckoned by ratio, unless some optimum keeps no herd and so has no logarithm.
    by_ratio = all_herds.min() >= 1
    centre, *at_ends = np.log(all_herds) if by_ratio else all_herds
    changes = np.reshape(at_ends, (-1, 2)) - centre
    low = centre - np.linalg.norm(changes.min(axis=1, initial=0))
    high = centre + np.linalg.norm(changes.max(axis=1, initial=0))
    return (np.exp(low), np.exp(high)) if by_ratio else (max(low, 0), high)
