"""The rules of management that `simulate` knows, and the check of a user's own.

Each is a plain function that asks by name for what it sees as a year opens.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, wraps
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..model.algebra import Quantity
from ..model.herd import Herd
from ..model.simulation import discount_factors
from ..model.weather import lognormal
from .projection import Array, Decision, Projection, Rule

if TYPE_CHECKING:
    from ..steady.state import SteadyState

_TUNING_YEARS = 100
_CANDIDATES_A_SETTING, _GENERATIONS = 8, 12
_ROOM_UNDER_THE_START = 0.5
"""Lichen that starts near the floor may fall to this share while the herd is being cut."""
_PENALTY_EUR_HA = 1e4
"""For a shortfall of lichen as large as the floor. It is far above any pasture's present value."""


def like_the_optimum(optimum: "SteadyState") -> Rule:
    """Keep the optimal herd, with its classes and its feed."""
    return lambda: Decision(optimum.reindeer, optimum.feed_kg, kept_shares=_classes_of(optimum))


def _classes_of(optimum: "SteadyState") -> Herd | None:
    herd = optimum.state.herd
    return [animals / sum(herd) for animals in herd] if optimum.reindeer else None


def following(feed_kg: Sequence[float], shares: Sequence[Sequence[float]]) -> Rule:
    """Slaughter given shares of each class. Both lists are by year, and their last year repeats."""

    def rule(year: int) -> Decision:
        year = min(year, len(shares) - 1)
        return Decision(feed_kg=feed_kg[year], slaughter_shares=shares[year])

    return rule


def checked(own: Rule, runs: int) -> Rule:
    """A user's rule, which gets arrays of its own and must give a possible herd and feed."""

    @wraps(own)
    def rule(**seen: Quantity) -> Decision:
        arrays = {
            name: value if name == "year" else np.array(np.broadcast_to(value, runs), dtype=float)
            for name, value in seen.items()
        }
        try:
            answer = own(**arrays)
        except ValueError as error:
            if "truth value of an array" not in str(error):
                raise
            text = "The rule gets an array of runs, so write numpy.where in place of if."
            raise InputError(text) from error
        parts = answer if isinstance(answer, tuple) else (answer,)
        if len(parts) not in (1, 2):
            raise InputError("A rule returns the winter herd to keep, or that and the feed.")
        herd = _amounts("herd", parts[0], runs)
        return Decision(herd, _amounts("feed", parts[1], runs) if len(parts) == 2 else None)

    return rule


def _amounts(name: str, given: Any, runs: int) -> Array:
    try:
        amounts = np.broadcast_to(np.asarray(given, dtype=float), runs)
    except (TypeError, ValueError):
        raise InputError(f"The rule must give one {name}, or one for each run.") from None
    if (impossible := ~np.isfinite(amounts) | (amounts < 0)).any():
        raise InputError(f"The rule gives a {name} of {amounts[impossible][0]:g}.")
    return amounts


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
    """The rule that sets the herd and the feed by the last lichen survey."""

    projection: Projection
    optimum: "SteadyState"

    def rule(self, reaction: Reaction, years: int, runs: int, seed: int | None) -> Rule:
        """The rule, with the surveys' errors drawn from `seed`. With none, they have no error."""
        p, optimum, last = self.projection.p, self.optimum, dict[str, Quantity]()
        errors = np.ones(years)
        if seed is not None:
            noise = np.random.default_rng((seed, 2)).standard_normal((runs, years)).T
            errors = lognormal(noise, p["rule.survey_error"])
        change, kept_shares = p["rule.max_herd_change"], _classes_of(optimum)

        def rule(year: int, reindeer: Quantity, lichen_kg_ha: Quantity) -> Decision:
            if year % p["rule.survey_interval"] == 0:
                last["survey"] = lichen_kg_ha * (errors[year] if year else 1)
            plenty = (last["survey"] / optimum.lichen_kg_ha) ** reaction.lichen_exponent
            aim = reaction.herd_factor * optimum.reindeer * plenty
            herd = np.clip(aim, (1 - change) * reindeer, (1 + change) * reindeer)
            feed_kg = p["limits.fixed_feed_kg"]
            if feed_kg is None:
                shortage = np.maximum(1 - last["survey"] / reaction.no_feed_from_kg_ha, 0)
                feed_kg = reaction.feed_on_bare_pasture_kg * shortage
            return Decision(herd, feed_kg, kept_shares)

        return rule

    @cached_property
    def tuned(self) -> Reaction:
        """The settings of highest mean present value in the years of `rule.tuning_seed`."""
        from scipy.optimize import differential_evolution

        found = differential_evolution(
            self._losses,
            _RANGES,
            x0=Reaction(1, 1, 100, max(0.6 * min(self.optimum.lichen_kg_ha, 1000), 100)),
            popsize=_CANDIDATES_A_SETTING,
            maxiter=_GENERATIONS,
            tol=0,
            seed=self.projection.p["rule.tuning_seed"],
            polish=False,
            vectorized=True,
            updating="deferred",
        )
        return Reaction(*found.x.tolist())

    def _losses(self, candidates: Array) -> Quantity:
        """Minus each candidate's mean present value, with a penalty for using up the lichen."""
        p, start_kg_ha = self.projection.p, self.projection.start.lichen_kg_ha
        draws = _TUNING_YEARS, p["rule.tuning_runs"], p["rule.tuning_seed"]
        rule = self.rule(Reaction(*candidates[:, :, None]), *draws)
        discounts, value_eur = discount_factors(_TUNING_YEARS, p["economy.interest"]), 0
        # As in a plan, the lichen may not be used up, even where that would pay.
        floor_kg_ha, shortfall = p["lichen.floor_kg_ha"], 0.0
        least_kg_ha = min(floor_kg_ha, _ROOM_UNDER_THE_START * start_kg_ha)
        for discount, year in zip(
            discounts, self.projection.in_random_years(rule, *draws), strict=True
        ):
            value_eur = value_eur + discount * year.accounts.net_revenue_eur
            lichen_kg_ha = np.mean(year.following.lichen_kg_ha, axis=-1)
            shortfall = np.maximum(shortfall, (least_kg_ha - lichen_kg_ha) / floor_kg_ha)
        shortfall = np.maximum(shortfall, 1 - lichen_kg_ha / floor_kg_ha)
        return _PENALTY_EUR_HA * shortfall - np.mean(value_eur, axis=-1)

    def described(self) -> str:
        """The tuned rule, in words that a herder could follow."""
        p, reaction = self.projection.p, self.tuned
        text = (
            f"The reactive rule surveys the lichen every {p['rule.survey_interval']} years. It "
            f"aims at {reaction.herd_factor * self.optimum.reindeer:,.0f} animals times (survey / "
            f"{self.optimum.lichen_kg_ha:,.0f} kg/ha) to the power {reaction.lichen_exponent:.2f}, "
            f"and moves the herd by at most {p['rule.max_herd_change']:.0%} a year."
        )
        if p["limits.fixed_feed_kg"] is not None:
            return text
        return (
            f"{text} It feeds {reaction.feed_on_bare_pasture_kg:,.0f} kg an animal on bare "
            f"pasture, falling evenly to none at {reaction.no_feed_from_kg_ha:,.0f} kg/ha."
        )
