"""A solved plan: what it is worth, and where it leads."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..model.algebra import Quantity
from ..model.herd import CLASSES
from ..model.simulation import Year, discount_factors
from ..model.year import State
from ..solver.derivatives import Vector
from ..steady import year_block
from ..steady.state import SteadyState
from .problem import PlanProblem

STEADY_WITHIN = 0.05
"""A summary calls the lichen or the revenue steady once it stays within this share of a level."""
_LEAST_STEADY_YEARS = 5
LATE_YEARS = 20
"""The last years of a plan, whose mean says where it has led, whatever its cycles."""
_REPEATED_YEARS = 12
"""The usual cycles of 2, 3, 4 and 6 years all fit in this."""
_REACHED_WITHIN = 0.15
"""Late years with a herd and lichen this near to a steady state's have reached it."""
_SETTLED_WITHIN = 0.03
"""A cycle is repeated for ever only if its lichen is this near to the steady state's."""


def first_for_good(is_true: NDArray[np.bool_]) -> int | None:
    """The year from which something `is_true` to the end; None if it fails in the last."""
    year = int(np.flatnonzero(~is_true).max(initial=-1)) + 1
    return year if year < len(is_true) else None


def diminishing(lichen: Quantity, steady_lichen: Quantity) -> Quantity:
    """The lichen that counts at a steady state's shadow price: near it, all; far above it, little.

    That price is high at the floor. If all lichen counted, a plan would hoard it for the horizon.
    At the steady level the curve equals the lichen and has a slope of 1. It never triples.
    """
    return steady_lichen * (3 - 4 * steady_lichen / (lichen + steady_lichen))


def steady_state_on(target: SteadyState, area_ha: float) -> State:
    """The state of `target`, with its animals per hectare of `area_ha`."""
    return target.state._replace(herd=[target.area_ha / area_ha * n for n in target.state.herd])


def state_value_eur_ha(
    target: SteadyState, area_ha: float, interest: float
) -> tuple[Vector, float]:
    """The slopes and the constant of a scaled state's value near a steady state.

    Densities are per hectare of `area_ha`, which a later change of the pasture leaves as it was.
    At no interest, the value is what the state is worth beyond the steady state.
    """
    share = target.area_ha / area_ha
    animals = target.animal_prices_eur or (0.0,) * len(target.state.herd)
    prices = [*animals, share * target.lichen_price_eur_kg, share * target.mated_share_price_eur_ha]
    slopes = np.multiply(prices, year_block.STATE_UNITS)
    perpetuity = target.net_revenue_eur / area_ha / interest if interest else 0.0
    return slopes, float(perpetuity - slopes @ year_block.flat(steady_state_on(target, area_ha)))


@dataclass(frozen=True)
class Plan:
    """The years of a solved problem, as the simulator replays them."""

    problem: PlanProblem
    years: list[Year]
    failed_candidates: tuple[tuple[SteadyState, str], ...] = ()
    """The steady states towards which no plan could be solved for comparison, and why."""
    screened_out: tuple[SteadyState, ...] = ()
    """Those towards which a rough solve was far behind this plan."""

    @property
    def area_ha(self) -> float:
        """The lichen pasture at the start, to which all densities refer."""
        return self.problem.district.lichen_pasture_ha

    @property
    def interest(self) -> float:
        """The yearly interest, as a fraction."""
        return float(self.problem.p["economy.interest"])

    @property
    def reindeer(self) -> Vector:
        """The winter herd of each year."""
        return np.array([self.area_ha * sum(year.state.herd) for year in self.years])

    @property
    def lichen_kg_ha(self) -> Vector:
        """The lichen as each year opens."""
        return np.array([year.state.lichen_kg_ha for year in self.years])

    @property
    def revenues_eur(self) -> Vector:
        """The net revenue of each year."""
        return np.array([self.area_ha * year.accounts.net_revenue_eur for year in self.years])

    @property
    def nearest_steady_state(self) -> SteadyState:
        """The steady state that the late years are nearest to."""
        return min(self.problem.steady.states, key=self._distance)

    @property
    def reaches_steady_state(self) -> bool:
        """Whether the late years are, on average, at that steady state."""
        return self._distance(self.nearest_steady_state) < _REACHED_WITHIN

    @property
    def has_settled(self) -> bool:
        """Whether the transition is over, so that only cycles about the steady state remain."""
        target, lichen_kg_ha = (
            self.nearest_steady_state,
            self.lichen_kg_ha[-LATE_YEARS // 2 :].mean(),
        )
        # At the floor the cycles all lie above the steady level, and so does their mean.
        within = _REACHED_WITHIN if target.at_floor else _SETTLED_WITHIN
        return self.reaches_steady_state and abs(lichen_kg_ha / target.lichen_kg_ha - 1) < within

    @property
    def recovered_year(self) -> int | None:
        """The year from which the lichen stays near the steady state's, if there is one."""
        gaps = np.abs(self.lichen_kg_ha / self.nearest_steady_state.lichen_kg_ha - 1)
        return first_for_good(gaps <= STEADY_WITHIN)

    @property
    def steady_revenue_year(self) -> int | None:
        """The year from which revenue stays near its mean from then on, if any before the last."""
        revenues = self.revenues_eur
        for year in range(len(revenues) - _LEAST_STEADY_YEARS):
            mean = revenues[year:].mean()
            if np.abs(revenues[year:] - mean).max() <= STEADY_WITHIN * abs(mean):
                return year
        return None

    @property
    def calves_taken(self) -> tuple[str, ...]:
        """The sexes of which the late years slaughter more than a few calves."""
        late = self.years[-LATE_YEARS:]
        taken = np.sum([year.slaughter for year in late], axis=0)
        few = 0.05 * sum(year.autumn.calves_ha for year in late)
        return tuple(
            sex for (sex, age), n in zip(CLASSES, taken, strict=True) if not age and n > few
        )

    @property
    def late_revenue_range_eur(self) -> tuple[float, float]:
        """The least and the greatest net revenue of the late years."""
        late = self.revenues_eur[-LATE_YEARS:]
        return float(late.min()), float(late.max())

    def _distance(self, target: SteadyState) -> float:
        """The late years' gap to `target` in lichen or in herd, as a share of its own."""
        lichen_kg_ha = self.lichen_kg_ha[-LATE_YEARS:].mean()
        herd_gap = (
            abs(self.reindeer[-LATE_YEARS:].mean() / target.reindeer - 1) if target.reindeer else 0
        )
        return float(max(abs(lichen_kg_ha / target.lichen_kg_ha - 1), herd_gap))

    def earned_eur(self, years: int) -> float:
        """The present value of the first `years`."""
        return float(discount_factors(years, self.interest) @ self.revenues_eur[:years])

    @property
    def value_eur(self) -> float:
        """The present value of all these years, and of the state that they leave."""
        return self.value_towards(self.nearest_steady_state)

    @property
    def repeated_value_eur(self) -> float:
        """The present value, at some interest, if what the last years add is added for ever.

        This needs no steady state that is right for those years, so it suits an edited model.
        """
        count, target = min(_REPEATED_YEARS, len(self.years) // 2), self.nearest_steady_state
        earlier = replace(self, years=self.years[:-count])
        added_eur = self.value_towards(target) - earlier.value_towards(target)
        return self.value_towards(target) + added_eur / (math.pow(1 + self.interest, count) - 1)

    def value_towards(self, target: SteadyState) -> float:
        """The present value if the plan goes on to `target`, whose prices value its last state."""
        years = len(self.years)
        slopes, offset = state_value_eur_ha(target, self.area_ha, self.interest)
        left = self.years[-1].following
        if self._distance(target) >= _REACHED_WITHIN:
            left = left._replace(lichen_kg_ha=diminishing(left.lichen_kg_ha, target.lichen_kg_ha))
        left_eur = self.area_ha * float(offset + slopes @ year_block.flat(left))
        if self.interest == 0:
            # With no interest, plans of any length are valued over the same years.
            left_eur += target.net_revenue_eur * (self.problem.years_valued - years)
        return self.earned_eur(years) + left_eur * math.pow(1 + self.interest, -years)
