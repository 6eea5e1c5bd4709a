"""A solved plan: what it is worth, and where it leads."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..model.algebra import Quantity
from ..model.simulation import Year, discount_factors
from ..model.year import State
from ..solver.derivatives import Vector
from ..steady import year_block
from ..steady.state import SteadyState
from .income import Utility
from .problem import PlanProblem

LICHEN = -2
"""Where the lichen stands in a flat state."""
LATE_YEARS = 20
"""The last years of a plan, whose mean says where it has led, whatever its cycles."""
_REPEATED_YEARS = 12
"""The usual cycles of 2, 3, 4 and 6 years all fit in this."""
_REACHED_WITHIN = 0.15
"""Late years with a herd and lichen this near to a steady state's have reached it."""
_SETTLED_WITHIN = 0.03
"""Lichen that has not yet crossed the steady state's has settled once it is this near."""


def diminishing(lichen: Quantity, steady_lichen: Quantity) -> Quantity:
    """The lichen that counts at a steady state's shadow price: near it, all; far above it, little.

    That price is high at the floor. If all lichen counted, a plan would hoard it for the horizon.
    At the steady level the curve equals the lichen and has a slope of 1. It never triples.
    """
    return steady_lichen * (3 - 4 * steady_lichen / (lichen + steady_lichen))


def steady_state_on(target: SteadyState, area_ha: float) -> State:
    """The state of `target`, with its animals per hectare of `area_ha`."""
    return target.state._replace(herd=[target.area_ha / area_ha * n for n in target.state.herd])


def state_prices_eur_ha(target: SteadyState, area_ha: float) -> Vector:
    """The shadow prices of a steady state, for each part of a flat state.

    Densities are per hectare of `area_ha`, which a later change of the pasture leaves as it was.
    """
    share = target.area_ha / area_ha
    animals = target.animal_prices_eur or (0.0,) * len(target.state.herd)
    prices = [*animals, share * target.lichen_price_eur_kg, share * target.mated_share_price_eur_ha]
    return np.multiply(prices, year_block.state_units(len(animals)))


@dataclass(frozen=True)
class Plan:
    """The years of a solved problem, as the simulator replays them."""

    problem: PlanProblem
    years: list[Year]
    failed_candidates: tuple[tuple[SteadyState, str], ...] = ()
    """The steady states towards which no plan could be solved for comparison, and why."""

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
        target = self.nearest_steady_state
        gaps = self.lichen_kg_ha[-LATE_YEARS:] / target.lichen_kg_ha - 1
        # Wide cycles need not be centred on the steady level, and at the floor all lie above it.
        cycles_about_it = target.at_floor or gaps.min() < 0 < gaps.max()
        within = _REACHED_WITHIN if cycles_about_it else _SETTLED_WITHIN
        return self.reaches_steady_state and abs(gaps[LATE_YEARS // 2 :].mean()) < within

    def _distance(self, target: SteadyState) -> float:
        """The late years' gap to `target` in lichen or in herd, as a share of its own."""
        reindeer = self.reindeer[-LATE_YEARS:].mean()
        if not target.reindeer:
            # With no herd to graze it, the lichen has no value, and may take its time to grow.
            return float(reindeer / self.reindeer.max())
        lichen_kg_ha = self.lichen_kg_ha[-LATE_YEARS:].mean()
        gaps = lichen_kg_ha / target.lichen_kg_ha - 1, reindeer / target.reindeer - 1
        return float(np.abs(gaps).max())

    @property
    def value_eur(self) -> float:
        """The present value of the whole future, or at no interest that of the years shown."""
        return self._worth_eur(Utility())

    @property
    def objective_eur(self) -> float:
        """The present value of the even revenue that has the same utility as the plan."""
        return self._worth_eur(self.problem.utility)

    def _worth_eur(self, utility: Utility) -> float:
        years = 1 / self.interest if self.interest else self.problem.years_shown
        return float(years * self.area_ha * self.even_revenue_eur_ha(utility))

    def even_revenue_eur_ha(self, utility: Utility) -> float:
        """The revenue that, if it came every year, would have the plan's `utility`."""
        if self.interest:
            mean = self.interest * self.utility_towards(self.nearest_steady_state, utility)
        else:
            mean = utility(self.revenues_eur[: self.problem.years_shown] / self.area_ha).mean()
        return float(utility.revenue_of(mean))

    @property
    def repeated_value_eur(self) -> float:
        """The present value, at some interest, if what the last years add is added for ever.

        This needs no steady state that is right for those years, so it suits an edited model.
        """
        count, target = min(_REPEATED_YEARS, len(self.years) // 2), self.nearest_steady_state
        whole, earlier = (
            self.area_ha * plan.utility_towards(target, Utility())
            for plan in (self, replace(self, years=self.years[:-count]))
        )
        return whole + (whole - earlier) / (math.pow(1 + self.interest, count) - 1)

    def utility_towards(self, target: SteadyState, utility: Utility | None = None) -> float:
        """The discounted utility per hectare, if the plan goes on to `target` after its years.

        The shadow prices of `target` value the state that those years leave.
        """
        utility = self.problem.utility if utility is None else utility
        years, left = len(self.years), self.years[-1].following
        if self._distance(target) >= _REACHED_WITHIN:
            left = left._replace(lichen_kg_ha=diminishing(left.lichen_kg_ha, target.lichen_kg_ha))
        steady = steady_state_on(target, self.area_ha)
        gaps = np.subtract(year_block.flat(left), year_block.flat(steady))
        above_steady = state_prices_eur_ha(target, self.area_ha) @ gaps
        # With no interest, plans of any length are valued over the same years.
        years_left = 1 / self.interest if self.interest else self.problem.years_valued - years
        revenue = target.net_revenue_eur / self.area_ha
        later = years_left * utility(revenue) + utility.slope(revenue) * above_steady
        discounts = discount_factors(years, self.interest)
        return float(discounts @ utility(self.revenues_eur / self.area_ha) + discounts[-1] * later)
