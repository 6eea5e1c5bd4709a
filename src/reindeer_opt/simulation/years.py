"""Run a rule year after year. With arrays of winters, all runs advance together."""

from collections.abc import Iterable, Iterator
from itertools import repeat
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..districts.records import District
from ..model.algebra import TINY, Algebra, Quantity
from ..model.economy import Accounts
from ..model.energy import easy_food_share, intake_over_need
from ..model.herd import Herd
from ..model.site import Site
from ..model.stages import conditions_in
from ..model.values import Values
from ..model.year import Autumn, State, after_slaughter, herd_need_mj_ha, until_slaughter
from .rules import Rule

_FEEDING_ITERATIONS = 12


class Year(NamedTuple):
    """One simulated year, from its opening state to the next."""

    state: State
    autumn: Autumn
    slaughter: Herd
    accounts: Accounts
    following: State


def run_years(
    state: State, rule: Rule, winters: Iterable[Quantity], site: Site, p: Values, ops: Algebra
) -> Iterator[Year]:
    """A year at one unchanging site for each of `winters`, which scale the cratered energy."""
    for number, winter in enumerate(winters):
        yield (year := one_year(number, state, rule, winter, 1, site, p, ops))
        state = year.following


def run_district(
    state: State,
    rule: Rule,
    winters: Iterable[Quantity],
    district: District,
    p: Values,
    ops: Algebra,
    calf_factors: Iterable[Quantity] | None = None,
    first_year: int = 0,
) -> Iterator[Year]:
    """The same for a district, with any changes from a given year. `state` opens `first_year`."""
    weather = zip(winters, repeat(1) if calf_factors is None else calf_factors, strict=False)
    for number, (winter, calf_factor) in enumerate(weather):
        site, values = conditions_in(first_year + number, district, p)
        yield (year := one_year(number, state, rule, winter, calf_factor, site, values, ops))
        state = year.following


def one_year(
    number: int,
    state: State,
    rule: Rule,
    winter: Quantity,
    calf_factor: Quantity,
    site: Site,
    p: Values,
    ops: Algebra,
) -> Year:
    """The year of this `number` under `rule`, with its factors on cratering and on the calves."""
    rule.observe(number, state)
    feed_kg = rule.feed_kg(number)
    for intake, foreseen in ((rule.planned_intake, 1), (rule.least_intake, winter)):
        if intake is not None:
            feed_kg = feed_kg + _further_feed_kg(state, feed_kg, intake, foreseen, site, p, ops)
    if rule.survival_factor != 1:
        site = site._replace(mortality=1 - rule.survival_factor * (1 - site.mortality))
    autumn = until_slaughter(state, feed_kg, site, p, ops, winter, rule.calf_factor * calf_factor)
    slaughter = rule.slaughter(number, autumn.herd, ops)
    following, accounts = after_slaughter(autumn, slaughter, p)
    return Year(state, autumn, slaughter, accounts, following)


def discount_factors(years: int, interest: float) -> NDArray[np.float64]:
    """Today's worth of a euro earned in each year. Revenue comes at the year's end."""
    return (1.0 + interest) ** -np.arange(1.0, years + 1)


def _further_feed_kg(
    state: State,
    feed_kg: Quantity,
    least_intake: Quantity,
    winter: Quantity,
    site: Site,
    p: Values,
    ops: Algebra,
) -> Quantity:
    """The further feed per animal that lifts the intake to `least_intake`."""
    reindeer_ha, need = sum(state.herd), sum(herd_need_mj_ha(state.herd, p))
    given = easy_food_share(feed_kg * reindeer_ha, site.arboreal_kg_ha, need, p, ops)
    # Fed animals dig less, so a part of each top-up has to be made up again.
    further = 0.0
    for _ in range(_FEEDING_ITERATIONS):
        intake = intake_over_need(given + further, state.lichen_kg_ha, winter, p, ops)
        further = ops.at_least_zero(further + least_intake - intake)
    share_per_kg = easy_food_share(reindeer_ha, 0, need, p, ops)
    return (reindeer_ha > 0) * further / (share_per_kg + TINY)
