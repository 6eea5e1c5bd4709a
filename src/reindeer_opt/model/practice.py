"""A district's practice as a herd: the same classes kept and slaughtered every year."""

from statistics import median
from typing import NamedTuple

from ..inputs.records import District
from .algebra import ARRAYS, FLOATS, TINY, Quantity
from .herd import Classes, Herd, aged, classes_of, mated_share, one_sex_by_age
from .values import Values
from .year import State

_OLD_AGE_MARGIN = 1.1
_LEAST_ADULT_SHARE = 0.3
_FEED_WINTERS = 5


class Practice(NamedTuple):
    """What a district does in an average year."""

    survival: float
    """Next autumn's adults over the winter herd."""
    calves_per_adult: float
    """In autumn, before the slaughter."""
    male_share_of_adults: float
    """In the winter herd."""
    shares: Herd
    """Each class's share of the winter herd."""
    assumed: tuple[str, ...] = ()
    """The parameters that stand in for what the records lack."""

    @property
    def slaughtered(self) -> float:
        """The whole slaughter that keeps the herd level, for each winter animal."""
        return self.survival * (1 + self.calves_per_adult) - 1


def winter_shares(
    survival: float,
    females_slaughtered: float,
    males_slaughtered: float,
    male_share_of_adults: float,
    classes: Classes,
) -> Herd:
    """The classes of a herd that this slaughter of adults, for each animal, keeps unchanged."""
    adults = max(survival - females_slaughtered - males_slaughtered, _LEAST_ADULT_SHARE)
    males = male_share_of_adults * adults
    herd = []
    for sex, kept, slaughtered in (
        ("female", adults - males, females_slaughtered),
        ("male", males, males_slaughtered),
    ):
        # The calves that are kept replace the adults that are lost and slaughtered. With too few,
        # the adults would have to stay beyond the oldest age.
        least_calves = _OLD_AGE_MARGIN * kept / (len(classes.ages(sex)) - 2)
        calves = max((kept + slaughtered) / survival - kept, least_calves)
        herd += one_sex_by_age(calves, kept, survival, sex, classes, survival * calves)
    total = sum(herd)
    return tuple(float(animals / total) for animals in herd)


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


def given_feed_kg(district: District, p: Values) -> Quantity:
    """The usual feed, with any that the biology takes to be given but not recorded."""
    return usual_feed_kg(district, p) + p["herd.unrecorded_feed_kg"]


def suited_state(shares: Herd, reindeer_ha: float, lichen_kg_ha: float, p: Values) -> State:
    """A herd with these `winter_shares`, after a rut that came before the slaughter."""
    mated = mated_share(aged(shares, 0, 0, classes_of(p)), p, FLOATS)
    return State([reindeer_ha * share for share in shares], lichen_kg_ha, mated)


def slaughter_to(reindeer_ha: Quantity, shares: Herd, herd: Herd, p: Values) -> Herd:
    """The slaughter from an autumn's `herd` that leaves `reindeer_ha` with these `winter_shares`.

    Other adults of the same sex make up for an age that is short, and calves for too few adults.
    If the calves are too few as well, more adults are spared.
    """
    classes, groups = range(len(shares)), classes_of(p).groups
    # The oldest class cannot be kept, so it is never spared.
    females, males = classes[groups["females"]][:-1], classes[groups["males"]][:-1]
    calves = classes[groups["calves"]]
    surplus = [animals - reindeer_ha * share for animals, share in zip(herd, shares, strict=True)]
    taken = [ARRAYS.at_least_zero(animals) for animals in surplus]

    def spare(among: range, to_fill: range) -> None:
        """Slaughter fewer of the classes `among`, until those `to_fill` have their number."""
        short = sum(taken[place] - surplus[place] for place in to_fill)
        spared_share = ARRAYS.at_least_zero(short) / (sum(taken[place] for place in among) + TINY)
        taken_share = ARRAYS.at_least_zero(1 - spared_share)
        for place in among:
            taken[place] = taken_share * taken[place]

    spare(females, females)
    spare(males, males)
    for among in (calves[:1], females, calves[1:], males):
        spare(among, classes)
    return taken
