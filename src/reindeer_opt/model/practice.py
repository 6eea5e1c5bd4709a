"""A district's practice as a herd and a rule: the same classes kept and slaughtered every year."""

from statistics import median
from typing import NamedTuple

from ..inputs.records import District
from .algebra import FLOATS, TINY, Algebra, Quantity
from .herd import Classes, Herd, aged, classes_of, mated_share, one_sex_by_age
from .simulation import GROUPS, Rule
from .stages import stage_in
from .values import Values
from .year import State

_LEAST_REPLACEMENT = 0.07
"""A sex with fewer calves kept for each adult would need animals older than the model has."""
_LEAST_ADULT_SHARE = 0.3
_FEED_WINTERS = 5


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
        adults = survival - self.females_slaughtered - self.males_slaughtered
        adults = max(adults, _LEAST_ADULT_SHARE)
        males = self.male_share_of_adults * adults
        herd = []
        for sex, kept, slaughtered in (
            ("female", adults - males, self.females_slaughtered),
            ("male", males, self.males_slaughtered),
        ):
            # The calves that are kept replace the adults that are lost and slaughtered.
            calves = max((kept + slaughtered) / survival - kept, _LEAST_REPLACEMENT * kept)
            herd += one_sex_by_age(
                calves, kept, survival, sex, Classes(17, 13), yearlings=survival * calves
            )
        return [animals / sum(herd) for animals in herd]


def usual_feed_kg(district: District, p: Values) -> float:
    """The recorded feed for one animal: the median of the last five winters, unless it is set.

    The last winter alone may have been a hard one. `district` has had any scaling of its feed.
    """
    if p["district.feeding_kg_per_reindeer"] is not None:
        return district.feeding_today_kg
    scale = p["district_scale.feeding_kg_per_reindeer"]
    earlier = [count.feeding_kg_per_reindeer for count in district.counts[-_FEED_WINTERS:-1]]
    scaled = [scale * feed_kg for feed_kg in earlier if feed_kg is not None]
    return float(median([district.feeding_today_kg, *scaled]))


def given_feed_kg(district: District, p: Values) -> float:
    """The usual feed, with any that the biology takes to be given but not recorded."""
    return usual_feed_kg(district, p) + float(p["herd.unrecorded_feed_kg"])


def suited_state(shares: Herd, reindeer_ha: float, lichen_kg_ha: float, p: Values) -> State:
    """A herd with these `winter_shares`, after a rut that came before the slaughter."""
    mated = mated_share(aged(shares, 0, 0, classes_of(p)), p, FLOATS)
    return State([reindeer_ha * share for share in shares], lichen_kg_ha, mated)


def suited_start(start: State, shares: Herd, p: Values) -> State:
    """The size and the lichen of `start` with these `winter_shares`, unless the user set ages."""
    if any((*p["start.females"], *p["start.males"])):
        return start
    return suited_state(shares, float(sum(start.herd)), start.lichen_kg_ha, p)


def slaughter_to(reindeer_ha: Quantity, shares: Herd, herd: Herd, ops: Algebra) -> Herd:
    """The slaughter from an autumn's `herd` that leaves `reindeer_ha` with these `winter_shares`.

    Other adults of the same sex make up for an age that is short, and calves for too few adults.
    If the calves are too few as well, more adults are spared.
    """
    classes = range(len(shares))
    # The oldest class cannot be kept, so it is never spared.
    females, males = classes[GROUPS["females"]][:-1], classes[GROUPS["males"]][:-1]
    calves = classes[GROUPS["calves"]]
    surplus = [animals - reindeer_ha * share for animals, share in zip(herd, shares, strict=True)]
    taken = [ops.at_least_zero(animals) for animals in surplus]

    def spare(among: range, to_fill: range) -> None:
        """Slaughter fewer of the classes `among`, until those `to_fill` have their number."""
        short = sum(taken[place] - surplus[place] for place in to_fill)
        spared_share = ops.at_least_zero(short) / (sum(taken[place] for place in among) + TINY)
        taken_share = ops.at_least_zero(1 - spared_share)
        for place in among:
            taken[place] = taken_share * taken[place]

    spare(females, females)
    spare(males, males)
    for among in (calves[:1], females, calves[1:], males):
        spare(among, classes)
    return taken


def practice_rule(shares: Herd, reindeer_ha: float, district: District, p: Values) -> Rule:
    """Give the usual feed, and keep `reindeer_ha` with these `winter_shares`.

    Unlike the projection, this leaves the losses, the calves and the lichen to the model.
    """

    def feed_kg(year: int) -> float:
        stage = stage_in(year, district, p)
        return given_feed_kg(stage.district, stage.p)

    return Rule(feed_kg, lambda year, herd, ops: slaughter_to(reindeer_ha, shares, herd, ops))
