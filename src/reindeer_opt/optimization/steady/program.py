"""Single solves of the steady-state model, and the reading of their answers."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...districts.records import District
from ...model.algebra import FLOATS, TINY
from ...model.herd import CLASSES, Herd
from ...model.site import site_of
from ...model.values import Values
from ...model.year import State, until_slaughter
from ...solver.conditions import Conditions
from ...solver.derivatives import Vector
from ...solver.edges import far_ends
from ...solver.fixed_point import solve_fixed_point
from ...solver.ipopt import SolveFailure, solve
from ...solver.newton import Accuracy, approximate, refine
from ...solver.program import Instance, Point, Program
from .. import year_block as year
from ..capped_shares import CappedShares
from ..limits import Range, can_breed, herd_range_ha, lichen_ceiling_kg_ha
from .slaughter_regimes import Slaughter, typical_herd
from .state import AT_LIMIT, SteadyState, checked_steady_state, without_herd

# All but the factors are in the program's scaled units.
_NO_PRICE = 1e-6
"""Ipopt leaves about this much in the multiplier of lichen that the herd does not need."""
_SMALL_PRICE = 1.0
"""Under this price of lichen the herd barely pays, and a rough solve cannot see the gains."""
_FINE = Accuracy(1e-8)
"""The error within which the signs of such gains can still be trusted."""
_ROUGH = Accuracy(1e-2)
"""The error within which the active bounds and the sign of the gradient in lichen are right."""
_SCREENING = Accuracy(0.3, least_gain=0.05)
"""Enough to show whether a rival is far behind. Small gains in its slaughter would cost steps."""
_REACH = 1.5
"""The factor by which one solve may move the lichen, so that Newton does not pass an optimum."""
_NO_INCOME = 1e-5
"""In € per hectare. The terms that break ties in the objective hide a smaller difference."""
_NO_GAIN = 1e-8
"""A forbidden slaughter that would gain less than this only shows rounding."""
_OFF_BOUND = 1e-7
"""A smaller slaughter is what Ipopt leaves of none."""
_EMPTY_CLASS = 1e-9
"""A smaller class is rounding. Real ones are larger even in the smallest herd allowed."""
_AT_BOUND = 1e-3
"""A herd within this share of the smallest allowed is on that bound, as far as Ipopt can tell."""
# Every class has a few animals, so that no start lies on a bound.
_START_SHARES = np.array(
    [0.1 * 0.98**age for age in range(9)] + [1e-3] * 8 + [0.013] * 6 + [5e-4] * 7
)


class SteadyProgram:
    """A translated steady-state model. Call `prepare` whenever its numbers have changed."""

    def __init__(self, model: Any, program: Program) -> None:
        self.model, self.program = model, program
        index = self.program.index
        self._state = index(year.state_variables(model))
        self._herd = self._state[: len(CLASSES)]
        self._balance = index(model.balance.values())
        self._slaughter = index(model.slaughter.values())
        self._feed, self._reindeer, self._lichen = index(
            [model.feed, model.quantity["reindeer_ha"], model.lichen]
        )
        self._watched = np.append(self._slaughter, self._lichen)
        self._lichen_balance = self._balance[len(CLASSES)]
        self._shares = CappedShares(self.program, [model])
        anchors = index(model.anchor.values())
        self._conditions = Conditions(self.program, anchors, self._state, self._balance)

    def prepare(self, district: District, p: Values, instance: Instance) -> None:
        """Take in `instance`, which holds the numbers of `district` and `p`."""
        self.district, self.p, self._site = district, p, site_of(district, p)
        self.instance, self._conditions.slope[:] = instance, p["economy.interest"]
        least = herd_range_ha(district, p).low / year.unit_of("reindeer_ha")
        self._smallest = -np.inf if p["limits.min_herd"] else least

    def shrink_smallest_herd(self, factor: float) -> None:
        """Lower the bound below which a herd counts as none, unless a user has set another."""
        lower = self.instance.lower.copy()
        if lower[self._reindeer] == self._smallest:
            lower[self._reindeer] = self._smallest = factor * self._smallest
            self.instance = replace(self.instance, lower=lower)

    def bounds_only_a_herd(self) -> NDArray[np.bool_]:
        """The variables whose bounds are there for the equations of a herd, and not for none."""
        marks = np.zeros(self.program.size, bool)
        marks[self._reindeer] = self.instance.lower[self._reindeer] <= self._smallest
        marks[self._lichen] = self.lichen_range_kg_ha.high > AT_LIMIT * lichen_ceiling_kg_ha(self.p)
        return marks

    @property
    def lichen_range_kg_ha(self) -> Range:
        """The lichen that the program's bounds allow."""
        return self._range(self._lichen, year.LICHEN_KG_HA)

    def within(self, regime: Slaughter) -> Instance:
        """The program's numbers, with the least slaughter of the classes that `regime` spares."""
        spared, upper = self._slaughter[regime.spared], self.instance.upper.copy()
        upper[spared] = self.instance.lower[spared].clip(0)
        return replace(self.instance, upper=upper)

    def at_lichen(
        self, instance: Instance, lichen_kg_ha: float, starts: Iterable[Point], screen: bool = False
    ) -> Point | None:
        """Roughly the optimum at one lichen level, by Newton's method from the first good start.

        A start that uses all the lichen's growth is first made to go on using it. A herd that does
        not pay would otherwise shrink to nothing, which a negative price of lichen shows sooner.
        """
        fixed = self._with_lichen(instance, Range(lichen_kg_ha, lichen_kg_ha))
        accuracy = _SCREENING if screen else _ROUGH
        for start in starts:
            forms = [fixed, self._with_unused_lichen(fixed)]
            was_used = abs(start.multipliers[self._lichen_balance]) > _NO_PRICE
            for form in forms if was_used else reversed(forms):
                if point := self._approximate(form, start, accuracy):
                    return point
        return None

    def at_lichen_by_ipopt(self, instance: Instance, lichen_kg_ha: float, feed_kg: float) -> Point:
        """The same with no start but a usual herd that is fed `feed_kg`."""
        if not can_breed(lichen_kg_ha, self._site, self.p):
            raise SolveFailure("no herd can breed on so little lichen", infeasible=True)
        fixed = self._with_lichen(instance, Range(lichen_kg_ha, lichen_kg_ha))
        start = self._start_values(lichen_kg_ha, feed_kg)
        # Once lichen goes unused the gradient's sign is known, even if the herd's size is not.
        return self._fixed_point(self._with_unused_lichen(fixed), start, self._leaves_lichen)

    def approach(
        self, instance: Instance, near: Point, kg_ha: Range | None = None, screen: bool = False
    ) -> Point | None:
        """Roughly the optimum within a range of lichen, by default around that of `near`.

        To `screen` is to ask only for its revenue, within about a percent.
        """
        accuracy = _SCREENING if screen else _ROUGH
        return self._approximate(self._around(instance, near, kg_ha), near, accuracy)

    def _around(self, instance: Instance, near: Point, kg_ha: Range | None = None) -> Instance:
        level = self.lichen_kg_ha(near)
        return self._with_lichen(instance, kg_ha or Range(level / _REACH, level * _REACH))

    def _approximate(
        self,
        instance: Instance,
        near: Point,
        accuracy: Accuracy,
        give_up: Callable[[Vector], bool] | None = None,
    ) -> Point | None:
        point = approximate(self._conditions, instance, near, accuracy, give_up)
        if point and abs(point.multipliers[self._lichen_balance]) < _SMALL_PRICE:
            return approximate(self._conditions, instance, point, _FINE)
        return point

    def is_out_of_reach(self, factors: Iterable[float]) -> bool:
        """Whether the bounds cannot be met even when moved nearer to a usual herd.

        Ipopt tends to stall on a bound that is far out of reach, and to prove a nearer one so.
        A bound is moved to within each of `factors` times the size of what it bounds.
        """
        x = self._start_values(self.lichen_range_kg_ha.clip(1000), 0.0, Range(TINY, np.inf))
        instance = self._conditions.anchored_at(self.instance, x)
        y = np.concatenate([x, self.program.rows.values(x, instance.parameters)])
        lower, upper = instance.all_bounds()
        for factor in factors:
            reach = factor * (np.abs(y) + 1)
            least, most = np.minimum(lower, y + reach), np.maximum(upper, y - reach)
            if np.array_equal(least, lower) and np.array_equal(most, upper):
                break
            size = x.size
            relaxed = Instance(
                instance.parameters, least[:size], most[:size], least[size:], most[size:]
            )
            try:
                solve(self.program, relaxed, x, year.solver_settings(self.p))
            except SolveFailure as failure:
                if failure.infeasible:
                    return True
        return False

    def solve(
        self, instance: Instance, lichen_kg_ha: float, near: Point | None, feed_kg: float
    ) -> SteadyState:
        """The optimum that Ipopt reaches from `near`, or else from a herd fed `feed_kg`."""
        x = near.x if near else self._start_values(lichen_kg_ha, feed_kg)
        try:
            return self._read(self._shares.solve_tight(instance, x, self._fixed_point)[1])
        except SolveFailure as failure:
            if near and not failure.infeasible and (empty := self._tie_with_no_herd(near)):
                return empty
            raise

    def follow(self, instance: Instance, near: Point) -> SteadyState | None:
        """The optimum that Newton's method reaches from `near`, if it passes every check."""
        point = refine(self._conditions, instance, near)
        try:
            return None if point is None else self._read(point)
        except SolveFailure:
            return None

    def _tie_with_no_herd(self, point: Point) -> SteadyState | None:
        """The empty district, if it is allowed and the herd at `point` earns only its interest.

        Every size of such a herd meets the first-order conditions, so no solve can settle on one.
        """
        capital = point.multipliers[self._balance[: len(CLASSES)]] @ point.x[self._herd]
        with suppress(SolveFailure):
            empty = without_herd(self.district, self.p)
            objective = self.objective(replace(point, x=self.values(empty)))
            earned = self.objective(point) - objective
            profit = earned - self.p["economy.interest"] * capital
            if self._smallest > 0 and abs(profit) < _NO_INCOME:
                # Like any other empty district, it is ranked as the smallest herd allowed.
                share = self._smallest / point.x[self._reindeer]
                return replace(empty, objective=objective + share * earned)
        return None

    def neighbours(
        self, steady: SteadyState, known: Iterable[SteadyState]
    ) -> Iterator[SteadyState]:
        """The optima one step of slaughter away from `steady`, unless they are `known`."""
        if not (steady.point and steady.reindeer):
            return
        classes = np.append(self._herd, self._slaughter)
        kinds = {self._kind(each.point.x) for each in known if each.point}
        for end in far_ends(self._conditions, self.instance, steady.point, classes):
            near = self._approximate(
                self._around(self.instance, end), end, _ROUGH, lambda x: self._kind(x) in kinds
            )
            if near and self._kind(near.x) not in kinds:
                kinds.add(self._kind(near.x))
                yield from filter(None, [self.follow(self.instance, near)])

    def reshaped(self, point: Point, regime: Slaughter) -> Point:
        """`point` with a herd that is typical of `regime`, as a start for Newton's method."""
        if point.free is None:
            return point
        x, free, herd = point.x.copy(), point.free.copy(), self._herd
        x[herd], x[self._slaughter], free[self._slaughter] = typical_herd(
            regime, x[herd], x[self._slaughter], self.p
        )
        free[herd] = x[herd] > 0
        return replace(point, x=x, free=free)

    def is_restricted(self, point: Point, regime: Slaughter) -> bool:
        """Whether a slaughter that `regime` forbids would pay."""
        spared = self._slaughter[regime.spared]
        slopes = self._conditions.slopes_at(self.instance, point)[spared]
        return bool(np.any((slopes < -_NO_GAIN) & (point.x[spared] < self.instance.upper[spared])))

    def takes_youngest_allowed(self, point: Point, regime: Slaughter) -> bool:
        """Whether females are slaughtered at the first age after those that `regime` spares."""
        return bool(point.x[self._slaughter[regime.spared_females.stop]] > _OFF_BOUND)

    def does_not_pay(self, point: Point) -> bool:
        """Whether a herd on fixed lichen is none, or would gain from being smaller."""
        return bool(point.multipliers[self._lichen_balance] < -_NO_PRICE) or self._is_empty(point)

    def lichen_gradient(self, point: Point) -> float:
        """What a higher level of fixed lichen would gain, after interest."""
        gradient = -float(self._conditions.slopes_at(self.instance, point)[self._lichen])
        # Lichen that the herd does not want is a sure sign of a gain from more of it.
        return max(gradient, 0) + 1 if self._leaves_lichen(point) else gradient

    def _leaves_lichen(self, point: Point) -> bool:
        return bool(point.multipliers[self._lichen_balance] < _NO_PRICE)

    def lichen_kg_ha(self, point: Point) -> float:
        """The lichen at `point`."""
        return year.LICHEN_KG_HA * float(point.x[self._lichen])

    def objective(self, point: Point) -> float:
        """What the program maximizes."""
        return -float(self.program.cost.values(point.x, self.instance.parameters)[0])

    def _is_empty(self, point: Point) -> bool:
        """Whether the herd would be smaller still, if the equations allowed it."""
        return bool(point.x[self._reindeer] <= self._smallest * (1 + _AT_BOUND))

    def values(self, steady: SteadyState) -> Vector:
        """The program's variables in a steady state."""
        if steady.point and steady.reindeer:
            return steady.point.x
        return self._values_of(steady.state, 0.0, steady.slaughter)

    def priced(self, steady: SteadyState) -> SteadyState:
        """A steady state of this program, with its shadow prices."""
        if not (steady.point and steady.reindeer):
            return steady
        *animals, lichen, mated = (
            self._least_multipliers(steady.point) / year.STATE_UNITS
        ).tolist()
        return replace(
            steady,
            animal_prices_eur=tuple(animals),
            lichen_price_eur_kg=lichen,
            mated_share_price_eur_ha=mated,
        )

    def _kind(self, x: Vector) -> bytes:
        """Which classes are slaughtered, and whether the lichen is at its floor."""
        return (x[self._watched] > self.instance.lower[self._watched] + _OFF_BOUND).tobytes()

    def _with_lichen(self, instance: Instance, kg_ha: Range) -> Instance:
        lower, upper = instance.lower.copy(), instance.upper.copy()
        lower[self._lichen] = max(kg_ha.low / year.LICHEN_KG_HA, lower[self._lichen])
        upper[self._lichen] = min(kg_ha.high / year.LICHEN_KG_HA, upper[self._lichen])
        return Instance(instance.parameters, lower, upper, instance.row_lower, instance.row_upper)

    def _with_unused_lichen(self, instance: Instance) -> Instance:
        row_upper = instance.row_upper.copy()
        row_upper[self._lichen_balance] = np.inf
        return replace(instance, row_upper=row_upper)

    def _range(self, position: int, unit: float) -> Range:
        return Range(
            *(unit * float(end[position]) for end in (self.instance.lower, self.instance.upper))
        )

    def _fixed_point(
        self, instance: Instance, x: Vector, will_do: Callable[[Point], bool] | None = None
    ) -> Point:
        settings, rounds = year.solver_settings(self.p), self.p["solver.max_rounds"]
        x = x.clip(instance.lower, instance.upper)
        point = solve_fixed_point(self._conditions, instance, x, settings, rounds, will_do)
        if point.free is None:
            return point
        # An empty class with both its variables on their bounds would block every edge into it.
        free = point.free.copy()
        free[self._slaughter] |= ~free[self._herd]
        return refine(self._conditions, instance, replace(point, free=free)) or point

    def _start_values(
        self, lichen_kg_ha: float, feed_kg: float, herd_ha: Range | None = None
    ) -> Vector:
        """A herd of a usual shape, of about the size that the lichen's growth can carry."""
        feed_kg = self._range(self._feed, year.FEED_KG).clip(feed_kg)
        herd_ha = herd_ha or self._range(self._reindeer, year.unit_of("reindeer_ha"))
        reindeer_ha = 0.1
        for _ in range(3):
            state = State(
                (reindeer_ha * _START_SHARES / _START_SHARES.sum()).tolist(), lichen_kg_ha, 1.0
            )
            autumn = until_slaughter(state, feed_kg, self._site, self.p, FLOATS)
            carried_ha = (
                reindeer_ha * autumn.lichen.growth_kg_ha / (autumn.lichen.removed_kg_ha + TINY)
            )
            reindeer_ha = herd_ha.clip(carried_ha)
        slaughter = np.maximum(np.subtract(autumn.herd, state.herd), 0).tolist()
        return self._values_of(state, feed_kg, slaughter)

    def _values_of(self, state: State, feed_kg: float, slaughter: Herd) -> Vector:
        return self.program.start(
            year.year_values(self.model, state, feed_kg, slaughter, self._site, self.p)
        )

    def _read(self, point: Point) -> SteadyState:
        x, objective = point.x, self.objective(point)
        if self._is_empty(point):
            return replace(without_herd(self.district, self.p), point=point, objective=objective)
        steady = checked_steady_state(
            self.district,
            self.p,
            year.unflat(x[self._state].tolist()),
            float(year.FEED_KG * x[self._feed]),
            (year.ANIMALS_HA * x[self._slaughter]).tolist(),
        )
        return replace(steady, point=point, objective=objective)

    def _least_multipliers(self, point: Point) -> Vector:
        """The state's multipliers, with the right ones for the classes that no animal reaches.

        Any high enough price satisfies the first-order conditions of such a class. What one more
        animal is worth is the least of them: the better of slaughtering it and keeping it.
        """
        instance, multipliers = self.instance, point.multipliers.copy()
        slopes = self._conditions.slopes_at(instance, point)[: self.program.size].copy()
        jacobian = self.program.dense_jacobian(point.x, instance.parameters)
        for position in reversed(range(len(CLASSES))):
            row, uses = self._balance[position], [self._state[position], self._slaughter[position]]
            uses = [use for use in uses if instance.lower[use] < instance.upper[use]]
            if (
                uses
                and CLASSES[position][1] > 0
                and all(point.x[use] < _EMPTY_CLASS for use in uses)
            ):
                excess = max(min(slopes[use] / -jacobian[row, use] for use in uses), 0)
                multipliers[row] -= excess
                slopes += excess * jacobian[row]
        return multipliers[self._balance]
