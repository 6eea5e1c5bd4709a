"""Rules that say how much to feed and which animals to slaughter."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..model.algebra import TINY, Algebra, Quantity
from ..model.herd import CLASSES, Herd
from ..model.year import State

_CALVES = [position for position, (_, age) in enumerate(CLASSES) if age == 0]


class Rule(NamedTuple):
    """A year's feed per animal, and its slaughter given the herd that there is to take it from."""

    feed_kg: Callable[[int], Quantity]
    slaughter: Callable[[int, Herd, Algebra], Herd]
    least_intake: Quantity | None = None
    """If given, further feed lifts each winter's intake over need to this."""
    observe: Callable[[int, State], None] = lambda year, state: None
    """Gets each year's opening state, before the feed and the slaughter are decided."""


def by_shares(feed_kg: Sequence[float], shares: Sequence[Sequence[float]]) -> Rule:
    """Slaughter given shares of each class. Both lists are by year, and their last year repeats."""

    def slaughter(year: int, herd: Herd, ops: Algebra) -> Herd:
        this_year = shares[min(year, len(shares) - 1)]
        return [share * animals for share, animals in zip(this_year, herd, strict=True)]

    return Rule(lambda year: feed_kg[min(year, len(feed_kg) - 1)], slaughter)


def to_size(
    reindeer_ha: Callable[[int], Quantity], feed_kg: float, shares: Sequence[float]
) -> Rule:
    """Slaughter by `shares`, then thin every class or spare more calves to leave the given herd."""

    def slaughter(year: int, herd: Herd, ops: Algebra) -> Herd:
        kept = [(1 - share) * animals for share, animals in zip(shares, herd, strict=True)]
        wanted, total = reindeer_ha(year), sum(kept)
        # More calves of each sex in the same ratio, as far as there are any.
        more = ops.at_least_zero(wanted - total) / (sum(kept[place] for place in _CALVES) + TINY)
        for place in _CALVES:
            kept[place] = kept[place] * (1 + more)
            kept[place] = kept[place] - ops.at_least_zero(kept[place] - herd[place])
        thinning: Quantity = ops.at_most_one("thinning", wanted / (total + TINY))
        return [animals - thinning * keep for animals, keep in zip(herd, kept, strict=True)]

    return Rule(lambda year: feed_kg, slaughter)


def slaughter_shares(before_slaughter: Herd, slaughter: Herd) -> list[float]:
    """The share taken from each class; all of a class that has no animals."""
    return [
        min(max(taken / animals, 0.0), 1.0) if animals > TINY else 1.0
        for animals, taken in zip(before_slaughter, slaughter, strict=True)
    ]
