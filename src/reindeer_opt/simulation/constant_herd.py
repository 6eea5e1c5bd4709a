"""A winter herd that is held constant through average winters, with the feed that it needs."""

from collections.abc import Callable, Sequence

import numpy as np

from ..districts.records import District
from ..model.algebra import ARRAYS, FLOATS, Quantity
from ..model.site import feed_today_kg
from ..model.stages import stage_in
from ..model.values import Values
from ..model.year import State
from .rules import Rule, to_size
from .years import Year, discount_factors, run_district

_INTAKES = np.array([0, *np.arange(0.7, 1.001, 0.02)])
_TRIAL_YEARS = 30


def todays_feed(district: District, p: Values) -> Callable[[int], float]:
    """A rule's feed that is today's, but for a change of it from a given year."""
    return lambda year: feed_today_kg(*stage_in(year, district, p)[1:])


def constant_herds(
    start: State,
    sizes_ha: Sequence[float],
    shares: Sequence[float],
    district: District,
    p: Values,
    years: int,
) -> list[list[Year]]:
    """The years of each herd size, reached at the first slaughter or as fast as calves allow.

    A herd gets today's feed, and more in any winter in which its intake would be under some level.
    Of the levels that hold the herd, it is the one that earns most in the first 30 years, so that
    a herd is not made to look poor by being badly fed.
    """

    def rule(size_ha: Quantity, intake: Quantity) -> Rule:
        return Rule(
            todays_feed(district, p), to_size(lambda year: size_ha, 0, shares).slaughter, intake
        )

    sizes = np.array(sizes_ha, dtype=float)[:, None]
    winters = [np.ones((sizes.size, _INTAKES.size))] * _TRIAL_YEARS
    trial = list(run_district(start, rule(sizes, _INTAKES), winters, district, p, ARRAYS))
    revenues = np.stack([year.accounts.net_revenue_eur for year in trial], axis=-1)
    values = revenues @ discount_factors(_TRIAL_YEARS, p["economy.interest"])
    held = np.sum([sum(year.following.herd) for year in trial], axis=0)
    values[held < 0.99 * held.max(axis=1, keepdims=True)] = -np.inf
    return [
        list(run_district(start, rule(size, intake), [1.0] * years, district, p, FLOATS))
        for size, intake in zip(sizes_ha, _INTAKES[values.argmax(axis=1)].tolist(), strict=True)
    ]
