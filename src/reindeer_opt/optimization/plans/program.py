"""Solve a stretch of years under a plan's limits, and replay the answer in the simulator."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...model.algebra import FLOATS
from ...model.herd import CLASSES
from ...model.lichen import wastage_limit_kg_ha
from ...model.stages import conditions_in, stage_in
from ...model.year import State
from ...simulation.rules import by_shares, slaughter_shares
from ...simulation.years import Year, run_district
from ...solver.derivatives import Vector
from ...solver.ipopt import SolveFailure, solve
from ...solver.program import Instance, Point, Program
from .. import year_block as year
from ..capped_shares import CappedShares
from ..limits import feed_range_kg
from ..steady.state import SteadyState, state_gap
from .age_classes import ALL_CLASSES, AgeClasses, Mask, likely_classes
from .guess import arrival_year
from .path import state_value_eur_ha
from .problem import PlanProblem

_GREATEST_REPLAY_GAP = 1e-4
_IPOPT_OPTIONS = {
    "mumps_pivot_order": 2,
    "fast_step_computation": "yes",
    # Ipopt's own push off the bounds is in scaled units, and would wreck the start of late years.
    "bound_push": 1e-8,
}
_LEAD_YEARS, _LEAD_SHARE = 10, 0.23
"""The penalty on a swing begins this long before the guess arrives, or this share of the way."""
_SETTLING_YEARS = 15
"""It then grows for this long."""
_LEAST_FINAL = 1e-6
"""A class of a required final state that is smaller than this, in scaled units, is empty."""
_LEAST_FEED_KG = 1e-3
"""Less than this is what an interior-point method leaves of none."""
_LEAST_REVENUE_SCALE_EUR = 20
"""For each animal. It keeps the smoothing finite where the steady state earns next to nothing."""


class Approach(NamedTuple):
    """How a solve sets out, which decides its speed and the local optimum that it finds."""

    options: Mapping[str, Any] = {}
    push: float = 0.03
    """How far the start is moved off its bounds."""
    spared: Sequence[int] = ()
    """The classes that may not be slaughtered, from the year `spared_from` on."""
    spared_from: int = 0
    final: State | None = None
    """The state in which the last year must end, if any."""
    all_classes: bool = False
    """Whether to solve with the oldest classes at once, and not only if they prove to matter."""


USUAL = Approach()
QUICK = Approach({"mu_strategy": "adaptive"})
"""It saves a quarter of the iterations, but in a transition it finds poorer local optima."""
DOUBTFUL = Approach(all_classes=True)
"""For constraints that may be impossible, so that a failure takes one solve and not two."""
WARM = Approach(QUICK.options, push=1e-2)
"""For a guess that is the optimum under other limits, and so has made the transition well."""
NEARBY = Approach({"mu_init": 1e-6, "bound_mult_init_method": "mu-based"}, push=1e-4)
"""It stays with the regime of a guess that is already an optimum under further bounds."""


def _inside(x: Vector, instance: Instance, most: float) -> Vector:
    push = np.minimum(most, (instance.upper - instance.lower) / 100)
    return np.clip(x, instance.lower + push, instance.upper - push)


class PlanProgram:
    """A model from `build_plan_model`, translated once for any start, end and limits."""

    def __init__(self, model: Any, program: Program | None = None) -> None:
        self._model, self._program = model, program or Program(model)
        *self._blocks, _ = model.year.values()
        self.years, blocks, index = len(self._blocks), self._blocks, self._program.index
        self._shares = CappedShares(self._program, blocks)
        self._states = np.array([index(year.state_variables(b)) for b in model.year.values()])
        self._slaughter = np.array([index(b.slaughter.values()) for b in blocks])
        self._feed = index(b.feed for b in blocks)
        self._herd = index(b.quantity["reindeer_ha"] for b in blocks)
        self._revenue = index(b.revenue for b in blocks)
        transitions, herds = np.array([index(b.transition.values()) for b in blocks]), len(CLASSES)
        self._classes = AgeClasses(
            self._program, self._states[:, :herds], self._slaughter, transitions[:, :herds]
        )
        self._herd_change = index(b.herd_change for b in blocks)

    def solve(
        self,
        problem: PlanProblem,
        before: Sequence[Year],
        guess: Sequence[Year],
        end: SteadyState,
        approach: Approach = USUAL,
    ) -> tuple[list[Year], Point]:
        """The best years to follow those `before`, as simulated. `end` prices the last state."""
        self.aim(problem, before, end)
        years = range(len(before), len(before) + self.years)
        start = self._start(problem, years, guess)
        limited = self._limited(problem, years, start)
        limited.upper[self._slaughter[approach.spared_from :, list(approach.spared)]] = 0
        if approach.final:
            final = np.array(year.flat(approach.final))
            final[final < _LEAST_FINAL] = 0
            limited.lower[self._states[-1]] = limited.upper[self._states[-1]] = final

        def from_inside(instance: Instance, x: Vector) -> Point:
            # Any later solve only mends a few shares of the first one's answer.
            options, push, *_ = approach if x is start else NEARBY
            settings = year.solver_settings(problem.p, **{**_IPOPT_OPTIONS, **options})
            return solve(self._program, instance, _inside(x, instance, push), settings)

        def among(classes: Mask) -> Point:
            instance = self._classes.restricted(limited, classes)
            return self._shares.solve_tight(instance, start, from_inside)[1]

        likely, point = likely_classes(problem.ends.states), None
        # A failure is reported for the whole problem, since the older classes may be its cure.
        with suppress(SolveFailure):
            point = None if approach.all_classes else among(likely)
        if point is None or self._classes.older_would_pay(limited, likely, point):
            point = among(ALL_CLASSES)
        return self._replayed(problem, years, guess[0], point), point

    def aim(self, problem: PlanProblem, before: Sequence[Year], end: SteadyState) -> None:
        """Set the value of the last state, and the penalties of a steady income."""
        model, p, area_ha = self._model, problem.p, problem.district.lichen_pasture_ha
        prices, offset = state_value_eur_ha(end, area_ha, p["economy.interest"])
        model.final_price.store_values(dict(enumerate(prices.tolist())))
        model.final_offset = offset
        model.final_lichen = end.lichen_kg_ha / year.LICHEN_KG_HA
        if not p["plan.steady_income"] and hasattr(model, "smoothing"):
            model.smoothing.store_values(0.0)
            model.swing_weight.store_values(0.0)
        if p["plan.steady_income"]:
            unit = year.unit_of("reindeer_ha")
            herd_ha = max(end.reindeer / area_ha, 0.2 * sum(problem.start.herd))
            revenue_eur = max(end.net_revenue_eur / area_ha, _LEAST_REVENUE_SCALE_EUR * herd_ha)
            arrival = arrival_year(problem, end)
            begins = arrival - max(_LEAD_YEARS, _LEAD_SHARE * arrival)
            since = len(before) + np.arange(self.years) - begins
            weights = p["plan.settling"] / revenue_eur * np.clip(since / _SETTLING_YEARS, 0, 1) ** 2
            model.swing_weight.store_values(dict(enumerate(weights.tolist())))
            model.smoothing.store_values(
                {
                    "steady_revenue": end.net_revenue_eur / area_ha,
                    "step_weight": p["plan.revenue_smoothing"] / revenue_eur,
                    "bend_weight": p["plan.herd_smoothing"] * revenue_eur * (unit / herd_ha) ** 2,
                    "has_past": float(bool(before)),
                    "past_revenue": before[-1].accounts.net_revenue_eur if before else 0,
                    "past_herd": sum(before[-1].state.herd) / unit if before else 0,
                }
            )

    def _start(self, problem: PlanProblem, years: range, guess: Sequence[Year]) -> Vector:
        x = self._program.start(
            pair
            for number, block, each in zip(years, self._blocks, guess, strict=True)
            for pair in year.year_values(
                block,
                each.state,
                each.autumn.feed_kg,
                each.slaughter,
                *conditions_in(number, problem.district, problem.p),
            )
        )
        x[self._states[-1]] = year.flat(guess[-1].following)
        return x

    def _limited(self, problem: PlanProblem, years: range, start: Vector) -> Instance:
        free, district, p = self._program.instance(), problem.district, problem.p
        lower, upper = free.lower.copy(), free.upper.copy()

        def narrow(places: Any, least: Any, most: Any, unit: float = 1) -> None:
            lower[places] = np.maximum(lower[places], np.divide(least, unit))
            upper[places] = np.minimum(upper[places], np.divide(most, unit))

        reached = [number + 1 for number in years]
        floors = [problem.least_lichen_kg_ha(number) for number in reached]
        ceilings = [wastage_limit_kg_ha(stage_in(number, district, p).p) for number in reached]
        narrow(self._states[1:, len(CLASSES)], floors, ceilings, year.LICHEN_KG_HA)
        narrow(self._feed, *feed_range_kg(p), year.FEED_KG)
        least_ha, most_ha = zip(*map(problem.herd_range_ha, years[1:]), strict=True)
        narrow(self._herd[1:], least_ha, most_ha, year.unit_of("reindeer_ha"))
        if (least_eur := p["plan.min_revenue_eur"]) is not None:
            narrow(self._revenue, least_eur, np.inf, district.lichen_pasture_ha)
        # A replayed state may lie a rounding error under zero.
        first = np.maximum(start[self._states[0]], 0)
        narrow(self._states[0], first, first)

        row_lower, row_upper = free.row_lower.copy(), free.row_upper.copy()
        change = p["plan.max_herd_change"]
        row_lower[self._herd_change], row_upper[self._herd_change] = (
            (-np.inf, np.inf) if change is None else (1 - change, 1 + change)
        )
        return replace(free, lower=lower, upper=upper, row_lower=row_lower, row_upper=row_upper)

    def _replayed(
        self, problem: PlanProblem, years: range, first: Year, point: Point
    ) -> list[Year]:
        """Run the solver's decisions through the simulator, which must give the solver's path."""
        states = [year.unflat(values) for values in point.x[self._states[1:]].tolist()]
        taken = year.ANIMALS_HA * point.x[self._slaughter]
        shares = [
            slaughter_shares((slaughter + after.herd).tolist(), slaughter.tolist())
            for slaughter, after in zip(taken, states, strict=True)
        ]
        feed_kg = year.FEED_KG * point.x[self._feed]
        rule = by_shares(np.where(feed_kg < _LEAST_FEED_KG, 0, feed_kg).tolist(), shares)
        winters, district, p = [1.0] * self.years, problem.district, problem.p
        path = list(run_district(first.state, rule, winters, district, p, FLOATS, None, years[0]))
        for number, each, expected in zip(years, path, states, strict=True):
            if not (gap := state_gap(expected, each.following)) <= _GREATEST_REPLAY_GAP:
                raise SolveFailure(
                    f"the simulated plan is {gap:.1e} off the solver's in year {number + 1}"
                )
        return path
