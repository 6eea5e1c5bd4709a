"""A district's practice as a herd and a rule: the same classes kept and slaughtered every year."""

from collections.abc import Callable
from statistics import median
from typing import NamedTuple

import numpy as np

from ..districts.records import District
from ..model.algebra import ARRAYS, FLOATS, TINY, Algebra, Quantity
from ..model.herd import (
    ADULT_FEMALES,
    FEMALE_AGES,
    LAST_FEMALE_AGE,
    LAST_MALE_AGE,
    MALE_AGES,
    Herd,
    aged,
    mated_share,
)
from ..model.predators import RATES
from ..model.site import site_of
from ..model.stages import stage_in
from ..model.values import Values
from ..model.year import Autumn, State, until_slaughter
from .rules import Rule

_ADULT_MALES = slice(FEMALE_AGES + 1, None)
GROUPS = {"calves": slice(0, None, FEMALE_AGES), "females": ADULT_FEMALES, "males": _ADULT_MALES}
"""Where the calves, the adult females and the adult males stand in a herd."""
_LEAST_REPLACEMENT = 0.07
"""A sex with fewer calves kept for each adult would need animals older than the model has."""
_SHARE_OF_MOST_CALVES = 0.9
"""The last calves that a biology can give would take far more feed than they are worth."""
_FEED_WINTERS = 5
_TRIAL_FEED_KG = np.linspace(0, 400, 81)


class Practice(NamedTuple):
    """What a district does in an average year. The slaughter is for each winter animal."""

    survival: float
    """Next autumn's adults over the winter herd. It is over 1 where missed animals turn up."""
    calves_per_adult: float
    """In autumn, before the slaughter."""
    females_slaughtered: float
    males_slaughtered: float
    male_share_of_adults: float
    """In the winter herd."""
    assumed: tuple[str, ...] = ()
    """The parameters that stand in for what the records lack."""

    @property
    def slaughtered(self) -> float:
        """The whole slaughter that keeps the herd level, for each winter animal."""
        return self.survival * (1 + self.calves_per_adult) - 1

    def winter_shares(self, survival: float) -> list[float]:
        """The classes of a herd that this slaughter keeps unchanged, at a given `survival`."""
        adults = max(survival - self.females_slaughtered - self.males_slaughtered, 0.3)
        males = self.male_share_of_adults * adults
        herd = [
            *_ages(
                adults - males, self.females_slaughtered, survival, LAST_FEMALE_AGE, FEMALE_AGES
            ),
            *_ages(males, self.males_slaughtered, survival, LAST_MALE_AGE, MALE_AGES),
        ]
        return [animals / sum(herd) for animals in herd]


def _ages(
    adults: float, slaughtered: float, survival: float, last_age: int, ages: int
) -> list[float]:
    """One sex by age. Its calves replace the adults that are lost and slaughtered.

    The adults stay to `last_age`, or longer if the calves are too few for that. If the calves are
    more than enough, the rest are slaughtered as yearlings.
    """
    calves = max((adults + slaughtered) / survival - adults, _LEAST_REPLACEMENT * adults)
    cohort = min(survival * calves, adults / sum(survival**age for age in range(last_age)))
    reached = np.minimum(np.cumsum(cohort * survival ** np.arange(ages - 2)), adults)
    # The oldest class would die without revenue, so none of it is kept.
    return [calves, *np.diff(reached, prepend=0).tolist(), 0.0]


def usual_feed_kg(district: District, p: Values) -> float:
    """The recorded feed for one animal: the median of the last five winters, unless it is set.

    The last winter alone may have been a hard one. `district` has had any scaling of its feed.
    """
    if p["district.feeding_kg_per_reindeer"] is not None:
        return district.feeding_today_kg
    scale = p["district_scale.feeding_kg_per_reindeer"]
    earlier = [each.feeding_kg_per_reindeer for each in district.counts[-_FEED_WINTERS:-1]]
    return float(
        median([district.feeding_today_kg, *(scale * x for x in earlier if x is not None)])
    )


def suited_state(shares: Herd, reindeer_ha: float, lichen_kg_ha: float, p: Values) -> State:
    """A herd with these `winter_shares`, after a rut that came before the slaughter."""
    mated = mated_share(aged(shares, 1, 1, 0, p), p, FLOATS)
    return State([reindeer_ha * share for share in shares], lichen_kg_ha, mated)


def practice_rule(
    shares: Herd, reindeer_ha: Callable[[int], Quantity], district: District, p: Values
) -> Rule:
    """Give the usual feed, and slaughter so as to leave `reindeer_ha` with these `winter_shares`.

    Other adults of the same sex make up for an age that is short, and calves for too few adults.
    If the calves are too few as well, more adults are spared.
    """
    places = range(len(shares))
    females, males = places[ADULT_FEMALES][:-1], places[_ADULT_MALES][:-1]
    calves = places[GROUPS["calves"]]

    def slaughter(year: int, herd: Herd, ops: Algebra) -> Herd:
        size_ha = reindeer_ha(year)
        left = [
            ops.at_least_zero(animals - size_ha * share)
            for animals, share in zip(herd, shares, strict=True)
        ]

        def spare(among: range, to_fill: range) -> None:
            short = sum(size_ha * shares[each] - herd[each] + left[each] for each in to_fill)
            spared = ops.at_least_zero(short) / (sum(left[each] for each in among) + TINY)
            taken = ops.at_least_zero(1 - spared)
            for each in among:
                left[each] = taken * left[each]

        spare(females, females)
        spare(males, males)
        for among in (calves[:1], females, calves[1:], males):
            spare(among, places)
        return left

    def feed_kg(year: int) -> float:
        stage = stage_in(year, district, p)
        return usual_feed_kg(stage.district, stage.p) + float(stage.p["herd.unrecorded_feed_kg"])

    return Rule(feed_kg, slaughter)


def carrying_on_rule(
    practice: Practice, survival: float, start: State, district: District, p: Values
) -> tuple[State, Rule]:
    """The start and the rule that keep the herd at its size, if a share `survival` survives.

    The start has the size and the lichen of `start`, and ages that suit the practice unless the
    user has given the ages.
    """
    shares, size_ha = practice.winter_shares(survival), float(sum(start.herd))
    if not any((*p["start.females"], *p["start.males"])):
        start = suited_state(shares, size_ha, start.lichen_kg_ha, p)
    return start, practice_rule(shares, lambda year: size_ha, district, p)


def scaling_factors(practice: Practice, autumn: Autumn) -> tuple[float, float]:
    """The factors on survival and on calves that make the model's `autumn` the recorded one."""
    adults_ha = practice.survival * autumn.winter_reindeer_ha
    survival_factor = adults_ha / (sum(autumn.herd) - autumn.calves_ha + TINY)
    calves_ha = practice.calves_per_adult * adults_ha
    return survival_factor, calves_ha / (survival_factor * autumn.calves_ha + TINY)


def intake_for_slaughter(practice: Practice, district: District, p: Values) -> float:
    """The least winter intake over need at which the model gives the recorded slaughter."""
    p, site = p | dict.fromkeys(RATES, 0), site_of(district, p)._replace(arboreal_kg_ha=0)
    state = suited_state(practice.winter_shares(practice.survival), 1, 0, p)
    autumn = until_slaughter(state, _TRIAL_FEED_KG, site, p, ARRAYS, winter_factor=0)
    gained, intakes = np.broadcast_arrays(sum(autumn.herd) - 1, autumn.intake_over_need)
    wanted = min(practice.slaughtered, _SHARE_OF_MOST_CALVES * gained.max())
    return float(np.interp(wanted, np.maximum.accumulate(gained), intakes))
