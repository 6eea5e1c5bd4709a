"""Solve a horizon of years under a plan's limits, and replay the answer in the simulator."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import SolveFailure
from ..model.algebra import FLOATS
from ..model.herd import Classes, classes_of
from ..model.lichen import wastage_limit_kg_ha
from ..model.simulation import Year, by_shares, run_district, slaughter_shares
from ..model.site import conditions_in, stage_in
from ..model.year import State
from ..solver.derivatives import Indices, Vector
from ..solver.ipopt import solve
from ..solver.program import Instance, Model, Point, Program
from ..steady import year_block
from ..steady.limits import feed_range_kg
from ..steady.state import SteadyState, state_gap
from .model import aim_at
from .path import LICHEN
from .problem import PlanProblem

Mask = NDArray[np.bool_]

_NONE = 1e-6
"""An interior-point method leaves up to this much, in scaled units, of what should be zero."""
_LEAST_FEED_KG = 1e-3
"""The same for feed, which in a late year costs too little to be driven further down."""
_NEGLIGIBLE_GAIN = 1e-4
"""Of keeping older animals, as a share of the discounted value of all slaughter."""
_GREATEST_REPLAY_GAP = 1e-4
_IPOPT_OPTIONS: dict[str, str | float] = {
    # These two make an iteration about a seventh cheaper.
    "mumps_pivot_order": 2,
    "fast_step_computation": "yes",
    # The start is moved off its bounds beforehand, by as much as suits its barrier.
    "bound_push": 1e-8,
}


class Barrier(NamedTuple):
    """How Ipopt's barrier method sets out."""

    options: Mapping[str, str | float]
    push: float = 0.03
    """How far the start is moved off its bounds, in scaled units."""


_USUAL = Barrier({})
_WEAK = Barrier({"mu_init": 1e-6, "bound_mult_init_method": "mu-based"}, push=1e-4)
"""It stays near an optimum of which only a few capped shares are to be mended."""


class PlanProgram:
    """A model from `build_plan_model`, translated once for any start, steady state and limits."""

    def __init__(self, model: Model, program: Program | None = None) -> None:
        self._model, self._program = model, program or Program(model)
        *self._blocks, _ = model.year.values()
        blocks, index = self._blocks, self._program.index
        self.years = len(blocks)
        self._shares = year_block.CappedShares(self._program, blocks)
        # The positions of the variables and rows, by year.
        self._states = np.array([index(year_block.state_variables(b)) for b in model.year.values()])
        self._slaughter = np.array([index(block.slaughter.values()) for block in blocks])
        self._feed = index(block.feed for block in blocks)
        self._herd = index(block.quantity["reindeer_ha"] for block in blocks)
        self._revenue = index(block.revenue for block in blocks)
        self._herd_change = index(block.herd_change for block in blocks)
        transitions = np.array([index(block.transition.values()) for block in blocks])
        self._classes = _AgeClasses(
            self._program,
            np.array([age for _, age in blocks[0].herd]),
            self._states[:, :LICHEN],
            self._slaughter,
            transitions[:, :LICHEN],
        )

    def solve(
        self,
        problem: PlanProblem,
        target: SteadyState,
        guess: Sequence[Year],
        *,
        first_year: int = 0,
        final: State | None = None,
        all_classes: bool = False,
    ) -> tuple[list[Year], Point]:
        """The best years from `first_year` on, as simulated. `target` prices the last state.

        They start where `guess` does, and end in the `final` state if one is given. The oldest
        classes are left out until they prove to matter, unless `all_classes` is set.
        """
        aim_at(self._model, problem, target)
        years = range(first_year, first_year + self.years)
        start = self._start(problem, years, guess)
        limited = self._limited(problem, years, start)
        if final:
            scaled = np.array(year_block.flat(final))
            scaled[scaled < _NONE] = 0
            limited.lower[self._states[-1]] = limited.upper[self._states[-1]] = scaled

        def among(classes: Mask) -> Point:
            def from_point(instance: Instance, x: Vector) -> Point:
                return self._optimum(problem, instance, x, _USUAL if x is start else _WEAK)

            instance = self._classes.restricted(limited, classes)
            return self._shares.solve_tight(instance, start, from_point)[1]

        likely, point = _likely_classes(problem.steady.states, classes_of(problem.p)), None
        if not all_classes:
            try:
                point = among(likely)
            except SolveFailure:
                # The older classes may be the cure. A tail is not worth it.
                if final:
                    raise
        if point is None or self._classes.older_would_pay(limited, likely, point):
            point = among(np.ones_like(likely))
        path = self._replayed(problem, years, guess[0].state, point)
        for number, year, scaled in zip(years, path, point.x[self._states[1:]], strict=True):
            gap = state_gap(year_block.unflat(scaled.tolist()), year.following)
            if not gap <= _GREATEST_REPLAY_GAP:
                raise SolveFailure(
                    f"the simulated plan is {gap:.1e} off the solver's in year {number + 1}"
                )
        return path, point

    def solve_roughly(self, problem: PlanProblem, guess: Sequence[Year], gap: float) -> Point:
        """A point within `gap` of the best objective. It may waste matings and food.

        A barrier solution falls short of the optimum by at most the barrier parameter for each
        bound. Stopping at a large one saves the many iterations that only shape the cycles.
        """
        options = {"constr_viol_tol": _GREATEST_REPLAY_GAP}
        options |= dict.fromkeys(("mu_target", "tol", "compl_inf_tol"), gap / self._program.size)
        years, every_class = range(self.years), np.ones(len(problem.start.herd), dtype=bool)
        start = self._start(problem, years, guess)
        instance = self._classes.restricted(self._limited(problem, years, start), every_class)
        return self._optimum(problem, instance, start, Barrier(options))

    def _optimum(
        self, problem: PlanProblem, instance: Instance, start: Vector, barrier: Barrier
    ) -> Point:
        push = np.minimum(barrier.push, (instance.upper - instance.lower) / 100)
        inside = np.clip(start, instance.lower + push, instance.upper - push)
        settings = year_block.solver_settings(problem.p, **(_IPOPT_OPTIONS | dict(barrier.options)))
        return solve(self._program, instance, inside, settings)

    def _start(self, problem: PlanProblem, years: range, guess: Sequence[Year]) -> Vector:
        """The value of every variable in the years of `guess`."""
        values: list[tuple[Any, float]] = []
        for number, block, year in zip(years, self._blocks, guess, strict=True):
            site, p = conditions_in(number, problem.district, problem.p)
            feed_kg = year.autumn.feed_kg
            values += year_block.year_values(block, year.state, feed_kg, year.slaughter, site, p)
        x = self._program.start(values)
        x[self._states[-1]] = year_block.flat(guess[-1].following)
        return x

    def _limited(self, problem: PlanProblem, years: range, start: Vector) -> Instance:
        """The program's numbers, with the first state and the limits as bounds."""
        free, district, p = self._program.instance(), problem.district, problem.p
        lower, upper = free.lower.copy(), free.upper.copy()

        def narrow(places: Indices, least: ArrayLike, most: ArrayLike, unit: float = 1) -> None:
            lower[places] = np.maximum(lower[places], np.divide(least, unit))
            upper[places] = np.minimum(upper[places], np.divide(most, unit))

        reached = [number + 1 for number in years]
        floors = [max(problem.floor_kg_ha(n), problem.target_kg_ha(n)) for n in reached]
        ceilings = [wastage_limit_kg_ha(stage_in(n, district, p).p) for n in reached]
        narrow(self._states[1:, LICHEN], floors, ceilings, year_block.LICHEN_KG_HA)
        narrow(self._feed, *feed_range_kg(p), year_block.FEED_KG)
        least_ha, most_ha = zip(*map(problem.herd_range_ha, years[1:]), strict=True)
        narrow(self._herd[1:], least_ha, most_ha, year_block.unit_of("reindeer_ha"))
        if p["plan.min_revenue_eur"] is not None:
            narrow(self._revenue, p["plan.min_revenue_eur"], np.inf, district.lichen_pasture_ha)
        # A replayed state may lie a rounding error under zero.
        first = np.maximum(start[self._states[0]], 0)
        narrow(self._states[0], first, first)

        row_lower, row_upper = free.row_lower.copy(), free.row_upper.copy()
        change = np.inf if p["plan.max_herd_change"] is None else p["plan.max_herd_change"]
        row_lower[self._herd_change], row_upper[self._herd_change] = 1 - change, 1 + change
        return replace(free, lower=lower, upper=upper, row_lower=row_lower, row_upper=row_upper)

    def _replayed(
        self, problem: PlanProblem, years: range, first: State, point: Point
    ) -> list[Year]:
        """The years that the simulator makes of the solver's decisions."""
        states = [year_block.unflat(values) for values in point.x[self._states[1:]].tolist()]
        taken = year_block.ANIMALS_HA * point.x[self._slaughter]
        shares = [
            slaughter_shares((slaughter + after.herd).tolist(), slaughter.tolist())
            for slaughter, after in zip(taken, states, strict=True)
        ]
        feed_kg = year_block.FEED_KG * point.x[self._feed]
        rule = by_shares(np.where(feed_kg < _LEAST_FEED_KG, 0, feed_kg).tolist(), shares)
        winters, district, p = [1.0] * self.years, problem.district, problem.p
        return list(run_district(first, rule, winters, district, p, FLOATS, first_year=years[0]))


def _likely_classes(states: Sequence[SteadyState], classes: Classes) -> Mask:
    """The classes up to a year older than any that these steady states, or a usual herd, keep."""
    oldest = {sex: classes.usual_last_age(sex) for sex, _ in classes.names}
    for steady in states:
        for (sex, age), animals_ha in zip(classes.names, steady.state.herd, strict=True):
            if animals_ha > 1e-9:
                oldest[sex] = max(oldest[sex], age)
    return np.array([age <= oldest[sex] + 1 for sex, age in classes.names])


class _AgeClasses:
    """Leaves classes out of a program, and prices them afterwards, as in column generation.

    It takes the positions of the herds, the slaughters and their balances, by year and class.
    """

    def __init__(
        self, program: Program, ages: Indices, herds: Indices, slaughter: Indices, balances: Indices
    ) -> None:
        self._program, self._ages, self._herds = program, ages, herds
        self._slaughter, self._balances = slaughter, balances

    def restricted(self, instance: Instance, allowed: Mask) -> Instance:
        """`instance` with no animals in classes that are not `allowed`, or that none can reach.

        Animals that are older at the start may be kept to any age.
        """
        in_autumn, in_winter = self._occupied(instance, allowed)
        upper, row_lower, row_upper = map(
            np.copy, (instance.upper, instance.row_lower, instance.row_upper)
        )
        upper[self._herds[1:][~in_winter]] = upper[self._slaughter[~in_autumn]] = 0
        # These rows would read 0 = 0.
        idle = self._balances[~in_autumn]
        row_lower[idle], row_upper[idle] = -np.inf, np.inf
        return replace(instance, upper=upper, row_lower=row_lower, row_upper=row_upper)

    def older_would_pay(self, instance: Instance, allowed: Mask, point: Point) -> bool:
        """Whether the reduced costs at `point` favour keeping a class that was left out."""
        in_autumn, in_winter = self._occupied(instance, allowed)
        multipliers = point.multipliers.copy()
        # An animal of a class that was left out is worth what its slaughter would bring.
        slopes = self._program.reduced_costs(point.x, instance.parameters, multipliers)
        multipliers[self._balances[~in_autumn]] = -slopes[self._slaughter[~in_autumn]]
        slopes = self._program.reduced_costs(point.x, instance.parameters, multipliers)
        culled = (in_autumn & ~in_winter)[:-1]
        gains = -slopes[self._herds[1:-1][culled]] * point.x[self._slaughter[:-1][culled]]
        turnover = np.abs(multipliers[self._balances]) * point.x[self._slaughter]
        return bool(gains.clip(0).sum() > _NEGLIGIBLE_GAIN * turnover.sum())

    def _occupied(self, instance: Instance, allowed: Mask) -> tuple[Mask, Mask]:
        """Which classes can have animals before each year's slaughter, and which after it."""
        winter = instance.upper[self._herds[0]] > _NONE
        old_from_the_start = winter & ~allowed
        before, after = [], []
        for _ in self._slaughter:
            old_from_the_start = np.roll(old_from_the_start, 1) & (self._ages > 0)
            autumn = np.roll(winter, 1) | (self._ages == 0)
            winter = autumn & (allowed | old_from_the_start)
            before.append(autumn)
            after.append(winter)
        return np.array(before), np.array(after)
