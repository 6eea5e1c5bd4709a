"""Years that follow one another under given decisions, and their figures in everyday units."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..inputs.records import District
from .algebra import ARRAYS, TINY, Algebra, Quantity, weighted_sum
from .economy import Accounts
from .energy import easy_food, intake_over_need
from .herd import Herd, classes_of
from .site import Site, conditions_in
from .values import Values
from .year import Autumn, State, after_slaughter, needs_mj, until_slaughter

_FEEDING_ITERATIONS = 8


class Year(NamedTuple):
    """One simulated year, from its opening state to the next."""

    state: State
    autumn: Autumn
    slaughter: Herd
    accounts: Accounts
    following: State


class Decisions(NamedTuple):
    """Each year's feed per animal, and its slaughter from the herd that there is."""

    feed_kg: Callable[[int], Quantity]
    slaughter: Callable[[int, Herd, Values, Algebra], Herd]


def by_shares(feed_kg: Sequence[Quantity], shares: Sequence[Quantity]) -> Decisions:
    """Slaughter given shares of each class. Both lists are by year, and their last year repeats."""

    def slaughter(year: int, herd: Herd, p: Values, ops: Algebra) -> Herd:
        this_year = shares[min(year, len(shares) - 1)]
        return [share * animals for share, animals in zip(this_year, herd, strict=True)]

    return Decisions(lambda year: feed_kg[min(year, len(feed_kg) - 1)], slaughter)


def to_size(
    reindeer_ha: Callable[[int], Quantity], feed_kg: float, shares: Sequence[float]
) -> Decisions:
    """Slaughter by `shares`, then thin every class or spare more calves to leave the given herd."""

    def slaughter(year: int, herd: Herd, p: Values, ops: Algebra) -> Herd:
        kept = [(1 - share) * animals for share, animals in zip(shares, herd, strict=True)]
        wanted, total, calves = reindeer_ha(year), sum(kept), classes_of(p).calves
        # More calves of each sex in the same ratio, as far as there are any.
        more = ops.at_least_zero(wanted - total) / (sum(kept[calves]) + TINY)
        for place in range(len(herd))[calves]:
            kept[place] = kept[place] * (1 + more)
            kept[place] = kept[place] - ops.at_least_zero(kept[place] - herd[place])
        thinning: Quantity = ops.at_most_one("thinning", wanted / (total + TINY))
        return [animals - thinning * keep for animals, keep in zip(herd, kept, strict=True)]

    return Decisions(lambda year: feed_kg, slaughter)


def slaughter_shares(before_slaughter: Herd, slaughter: Herd) -> list[float]:
    """The share taken from each class; all of a class that has no animals."""
    return [
        min(max(taken / animals, 0.0), 1.0) if animals > TINY else 1.0
        for animals, taken in zip(before_slaughter, slaughter, strict=True)
    ]


def run_district(
    state: State,
    decisions: Decisions,
    winters: Iterable[Quantity],
    district: District,
    p: Values,
    ops: Algebra,
    first_year: int = 0,
) -> Iterator[Year]:
    """A year for each of `winters`, which scale the cratered energy. `state` opens `first_year`."""
    for number, winter in enumerate(winters):
        site, values = conditions_in(first_year + number, district, p)
        autumn = until_slaughter(state, decisions.feed_kg(number), site, values, ops, winter)
        slaughter = decisions.slaughter(number, autumn.herd, values, ops)
        following, accounts = after_slaughter(autumn, slaughter, values)
        yield Year(state, autumn, slaughter, accounts, following)
        state = following


def year_figures(year: Year, area_ha: float, p: Values) -> dict[str, Quantity]:
    """A year for the whole district, in everyday units. Every table of years is made of these."""
    money, groups = year.accounts, classes_of(p).groups
    per_ha = {
        "reindeer": sum(year.state.herd),
        "calves_counted": year.autumn.calves_ha,
        "females_counted": sum(year.autumn.herd[groups["females"]]),
        "slaughtered": sum(year.slaughter),
        **{f"{group}_slaughtered": sum(year.slaughter[among]) for group, among in groups.items()},
        "meat_kg": money.meat_kg,
        "meat_eur": money.meat_revenue_eur,
        "subsidy_eur": money.subsidy_eur,
        "compensation_eur": money.compensation_eur,
        "feed_cost_eur": money.feed_cost_eur,
        "pasture_cost_eur": money.pasture_cost_eur,
        "other_costs_eur": money.slaughter_cost_eur + money.herding_cost_eur,
        "net_revenue_eur": money.net_revenue_eur,
    }
    return {name: area_ha * amount for name, amount in per_ha.items()} | {
        "lichen_kg_ha": year.state.lichen_kg_ha,
        "feed_kg_per_reindeer": year.autumn.feed_kg,
        "weight_loss_pct": 100 * year.autumn.weight_loss,
        "mated_share": year.state.mated_share,
    }


def discount_factors(years: int, interest: float) -> NDArray[np.float64]:
    """Today's worth of a euro earned in each year. Revenue comes at the year's end."""
    return (1.0 + interest) ** -np.arange(1.0, years + 1)


class Wintering:
    """A herd as a winter opens, for asking what an amount of feed would do."""

    def __init__(self, state: State, site: Site, p: Values, winter_factor: Quantity = 1) -> None:
        self._lichen_kg_ha, self._reindeer_ha = state.lichen_kg_ha, sum(state.herd)
        self._need_mj_ha = weighted_sum(needs_mj(p), state.herd)
        self._site, self._p, self._winter_factor = site, p, winter_factor

    def intake(self, feed_kg: Quantity) -> Quantity:
        """The intake over need, with this feed for each animal."""
        p, lichen_kg_ha, feed_kg_ha = self._p, self._lichen_kg_ha, feed_kg * self._reindeer_ha
        arboreal_kg_ha = self._site.arboreal_kg_ha
        food = easy_food(feed_kg_ha, arboreal_kg_ha, self._need_mj_ha, lichen_kg_ha, p, ARRAYS)
        return intake_over_need(food, lichen_kg_ha, self._winter_factor, p, ARRAYS)

    def feed_for_kg(self, intake: Quantity, from_kg: Quantity, least_kg: Quantity) -> Quantity:
        """The feed for each animal that gives this `intake`, sought `from_kg`."""
        winter_mj_ha = self._p["season.winter_days"] * self._need_mj_ha
        whole_need_kg = winter_mj_ha / (self._p["energy.feed_mj_kg"] * self._reindeer_ha + TINY)
        # Fed animals dig less, so a part of each top-up has to be made up again.
        feed_kg, most_kg = from_kg, np.maximum(whole_need_kg, from_kg)
        for _ in range(_FEEDING_ITERATIONS):
            feed_kg = feed_kg + (intake - self.intake(feed_kg)) * whole_need_kg
            feed_kg = np.minimum(np.maximum(feed_kg, least_kg), most_kg)
        return feed_kg
