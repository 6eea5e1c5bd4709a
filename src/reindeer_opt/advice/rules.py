"""Rules that say how much to feed and which animals to slaughter, and the tuning of one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..inputs.records import District
from ..model.algebra import ARRAYS, TINY, Algebra, Quantity
from ..model.herd import CLASSES, Herd
from ..model.simulation import Rule, discount_factors, run_district
from ..model.values import Values
from ..model.weather import Factors, lognormal, random_weather
from ..model.year import State

_CALVES = [position for position, (_, age) in enumerate(CLASSES) if age == 0]
_TUNING_YEARS = 100
_CANDIDATES_A_SETTING, _GENERATIONS = 8, 12
_ROOM_UNDER_THE_START = 0.5
"""Lichen that starts near the floor may fall to this share while the herd is being cut."""
_PENALTY_EUR_HA = 1e4
"""For a shortfall of lichen as large as the floor. It is far above any pasture's present value."""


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


class Reaction(NamedTuple):
    """The reactive rule's settings: numbers, or columns of candidates."""

    herd_factor: Quantity
    """The herd aimed at over the optimal herd, when the survey finds the optimal lichen."""
    lichen_exponent: Quantity
    """The aim moves with the survey over the optimal lichen, to this power."""
    feed_on_bare_pasture_kg: Quantity
    no_feed_from_kg_ha: Quantity
    """Feed falls in a straight line, to none at this survey."""


_RANGES = Reaction((0.5, 1.5), (0, 3), (0, 350), (50, 1000))


@dataclass(frozen=True)
class Reactive:
    """The rule that sets the herd and the feed by the last lichen survey.

    Its fields are what it knows beforehand: the start, and the optimal steady state.
    """

    district: District
    p: Values
    start: State
    reindeer_ha: float
    lichen_kg_ha: float
    shares: Sequence[float]
    least_intake: float | None

    def rule(self, reaction: Reaction, years: int, runs: int, seed: int) -> Rule:
        """The rule for one pass through `years`, with survey errors drawn from `seed`."""
        p = self.p
        seen: dict[str, Quantity] = {}
        noise = np.random.default_rng((seed, 2)).standard_normal((runs, years)).T
        errors = lognormal(noise, p["rule.survey_error"])

        def observe(year: int, state: State) -> None:
            seen["herd"] = sum(state.herd)
            if year % p["rule.survey_interval"] == 0:
                seen["lichen"] = state.lichen_kg_ha * (errors[year] if year else 1)

        def feed_kg(year: int) -> Quantity:
            if p["limits.fixed_feed_kg"] is not None:
                return p["limits.fixed_feed_kg"]
            shortage = np.maximum(1 - seen["lichen"] / reaction.no_feed_from_kg_ha, 0)
            return reaction.feed_on_bare_pasture_kg * shortage

        def size_ha(year: int) -> Quantity:
            plenty = (seen["lichen"] / self.lichen_kg_ha) ** reaction.lichen_exponent
            aim = reaction.herd_factor * self.reindeer_ha * plenty
            change = p["rule.max_herd_change"]
            return np.clip(aim, (1 - change) * seen["herd"], (1 + change) * seen["herd"])

        return Rule(feed_kg, to_size(size_ha, 0, self.shares).slaughter, self.least_intake, observe)

    def tuned(self) -> Reaction:
        """The settings of highest mean present value on the winters of `rule.tuning_seed`."""
        from scipy.optimize import differential_evolution

        found = differential_evolution(
            self._losses,
            _RANGES,
            x0=Reaction(1, 1, 150, max(0.6 * min(self.lichen_kg_ha, 1000), 100)),
            popsize=_CANDIDATES_A_SETTING,
            maxiter=_GENERATIONS,
            tol=0,
            seed=self.p["rule.tuning_seed"],
            polish=False,
            vectorized=True,
            updating="deferred",
        )
        return Reaction(*found.x.tolist())

    def _losses(self, candidates: Factors) -> Quantity:
        """Minus each candidate's mean present value, with a penalty for using up the lichen."""
        p = self.p
        draws = _TUNING_YEARS, p["rule.tuning_runs"], p["rule.tuning_seed"]
        winters, calf_factors = random_weather(*draws, p)
        rule = self.rule(Reaction(*candidates[:, :, None]), *draws)
        path = run_district(self.start, rule, winters, self.district, p, ARRAYS, calf_factors)
        discounts, value_eur = discount_factors(_TUNING_YEARS, p["economy.interest"]), 0
        # As in a plan, the lichen may not be used up, even where that would pay.
        floor_kg_ha, shortfall = p["lichen.floor_kg_ha"], 0.0
        least_kg_ha = min(floor_kg_ha, _ROOM_UNDER_THE_START * self.start.lichen_kg_ha)
        for discount, year in zip(discounts, path, strict=True):
            value_eur += discount * year.accounts.net_revenue_eur
            lichen_kg_ha = np.mean(year.following.lichen_kg_ha, axis=-1)
            shortfall = np.maximum(shortfall, (least_kg_ha - lichen_kg_ha) / floor_kg_ha)
        shortfall = np.maximum(shortfall, 1 - lichen_kg_ha / floor_kg_ha)
        return _PENALTY_EUR_HA * shortfall - np.mean(value_eur, axis=-1)
