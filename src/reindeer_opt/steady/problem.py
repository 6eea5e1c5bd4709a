"""One steady-state problem, and the local solves of which a search is made."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ..errors import SolveFailure
from ..inputs.records import District
from ..model.algebra import FLOATS, TINY
from ..model.herd import Herd, classes_of
from ..model.site import site_of
from ..model.values import Values
from ..model.year import State, until_slaughter
from ..solver import newton
from ..solver.conditions import Anchors, Conditions
from ..solver.derivatives import Indices, Vector
from ..solver.program import Instance, Model, Point, Program
from . import year_block as year
from .limits import Range, full_feed_kg, herd_range_ha
from .slaughter import ANY, SlaughterPattern, spared_classes, typical_herd, usual_shares
from .state import AT_LIMIT, SteadyState, checked_steady_state, without_herd

# All of these are in the program's scaled units.
_ROUGH = newton.Accuracy(1e-2)
"""Enough for the active set, and for the sign of the derivative in lichen."""
SCREENING = newton.Accuracy(0.3, least_gain=0.05)
"""Enough for the revenue within about a percent, which shows whether a state is far behind."""
_FINE, _SMALL_PRICE = newton.Accuracy(1e-8), 1.0
"""Where lichen is worth less than this the herd barely pays, and only a fine solve sees gains."""
_TRUST_FACTOR = 1.5
"""How far a rough solve may move the lichen, so that it does not leap past an optimum."""
_NO_PRICE = 1e-6
"""A smaller multiplier or reduced cost is what Ipopt leaves of zero."""
_NO_ANIMALS = 1e-9
"""A smaller class or slaughter is rounding. Real ones are larger even in the smallest herd."""
_NO_INCOME = 1e-5
"""In € per hectare. The terms that break ties in the objective hide a smaller difference."""


class SteadyProgram:
    """A translated steady-state model, and the positions of its variables and rows."""

    def __init__(self, model: Model, translated: Program) -> None:
        self.model, self.translated, index = model, translated, translated.index
        self.state = index(year.state_variables(model))
        self.herd = index(model.herd.values())
        self.slaughter = index(model.slaughter.values())
        self.feed, self.reindeer, self.lichen, self.interest = index(
            [model.feed, model.quantity["reindeer_ha"], model.lichen, model.interest]
        )
        self.balance = index(model.balance.values())
        self.lichen_balance = self.balance[self.herd.size]
        self.shares = year.CappedShares(translated, [model])
        anchors = Anchors(
            index(model.anchor.values()), self.state, self.balance, self.interest, self.lichen
        )
        self.conditions = Conditions(translated, anchors)


@dataclass(frozen=True)
class SteadyProblem:
    """A program with the numbers of one district, which are in `instance`."""

    program: SteadyProgram
    district: District
    p: Values
    instance: Instance
    empty_below: float
    """A herd on this bound, in scaled units, would be smaller if it could, and counts as none."""
    pattern: SlaughterPattern = ANY

    @classmethod
    def of(
        cls, program: SteadyProgram, district: District, p: Values, instance: Instance
    ) -> "SteadyProblem":
        """The problem with all slaughter allowed."""
        least = herd_range_ha(district, p).low / year.unit_of("reindeer_ha")
        return cls(program, district, p, instance, -np.inf if p["limits.min_herd"] else least)

    # Narrower problems

    def within(self, pattern: SlaughterPattern) -> "SteadyProblem":
        """The problem with the least possible slaughter of the classes that `pattern` spares."""
        spared, upper = self._spared(pattern), self.instance.upper.copy()
        upper[spared] = np.maximum(self.instance.lower[spared], 0)
        return self._bounded(self.instance.lower, upper, pattern)

    def _spared(self, pattern: SlaughterPattern) -> Indices:
        return self.program.slaughter[spared_classes(pattern, classes_of(self.p))]

    def between(self, low_kg_ha: float, high_kg_ha: float) -> "SteadyProblem":
        """The problem with the lichen kept within this range too."""
        lower, upper = self.instance.lower.copy(), self.instance.upper.copy()
        lichen = self.program.lichen
        lower[lichen] = max(low_kg_ha / year.LICHEN_KG_HA, lower[lichen])
        upper[lichen] = min(high_kg_ha / year.LICHEN_KG_HA, upper[lichen])
        return self._bounded(lower, upper, self.pattern)

    def around(self, point: Point) -> "SteadyProblem":
        """The problem with the lichen kept near that of `point`: a trust region for long steps."""
        kg_ha = year.LICHEN_KG_HA * float(point.x[self.program.lichen])
        return self.between(kg_ha / _TRUST_FACTOR, kg_ha * _TRUST_FACTOR)

    def _bounded(self, lower: Vector, upper: Vector, pattern: SlaughterPattern) -> "SteadyProblem":
        # A series does this so often that `replace` would take a twentieth of its time.
        old = self.instance
        new = Instance(old.parameters, lower, upper, old.row_lower, old.row_upper)
        return SteadyProblem(self.program, self.district, self.p, new, self.empty_below, pattern)

    def _with_unused_lichen(self) -> "SteadyProblem":
        """The relaxation in which the herd need not eat all that the lichen grows."""
        row_upper = self.instance.row_upper.copy()
        row_upper[self.program.lichen_balance] = np.inf
        return replace(self, instance=replace(self.instance, row_upper=row_upper))

    # Solves by Newton's method, which give None if they fail

    def approximate(self, start: Point, accuracy: newton.Accuracy = _ROUGH) -> Point | None:
        """Roughly the optimum near `start`."""
        conditions = self.program.conditions
        point = newton.approximate(conditions, self.instance, start, accuracy)
        if point and abs(self._lichen_price(point)) < _SMALL_PRICE:
            return newton.approximate(conditions, self.instance, point, _FINE)
        return point

    def at_lichen(
        self, kg_ha: float, starts: Iterable[Point], accuracy: newton.Accuracy = _ROUGH
    ) -> Point | None:
        """Roughly the optimum with the lichen fixed, from the first of `starts` that leads to one.

        A start that eats all the lichen's growth is first made to go on eating it. A herd that does
        not pay would otherwise shrink to nothing, which a negative price of lichen shows sooner.
        """
        fixed = self.between(kg_ha, kg_ha)
        for start in starts:
            if abs(self._lichen_price(start)) > _NO_PRICE:
                point = fixed.approximate(start, accuracy)
                point = point or fixed._with_unused_lichen().approximate(start, accuracy)
            else:
                point = fixed._with_unused_lichen().approximate(start, accuracy)
                point = point or fixed.approximate(start, accuracy)
            if point:
                return point
        return None

    def follow(self, start: Point | None) -> SteadyState | None:
        """The exact optimum near `start`, if there is one and it passes every check."""
        point = newton.refine(self.program.conditions, self.instance, start) if start else None
        try:
            return self._steady_state(point) if point else None
        except SolveFailure:
            return None

    def follow_from_afar(self, start: Point) -> SteadyState | None:
        """As `follow`, for a start from another problem, which may be far from this optimum."""
        state = self.around(start).follow(start)
        if state and state.point and state.point.free is not None:
            # Lichen on a bound may have been stopped only by the trust region.
            is_settled = state.at_floor or state.point.free[self.program.lichen]
            return state if is_settled else self.follow(state.point)
        return None

    def neighbours(self, optimum: Point, known: set[bytes]) -> Iterator[SteadyState]:
        """The optima reached from the active sets next to that of `optimum`.

        One whose `signature` is `known` is left out, and the others are added to that set.
        """
        program = self.program
        classes = np.append(program.herd, program.slaughter)
        for start in newton.adjacent_points(program.conditions, self.instance, optimum, classes):
            if self.signature(start) in known:
                continue
            point = self.around(start).approximate(start)
            if point and self.signature(point) not in known:
                known.add(self.signature(point))
                if state := self.follow(point):
                    yield state

    # Solves by Ipopt, which need no good start and raise `SolveFailure`

    def solve_at_lichen(self, kg_ha: float, start: Vector) -> Point:
        """The optimum with the lichen fixed, some of whose growth may go unused."""
        relaxed = self.between(kg_ha, kg_ha)._with_unused_lichen()
        # Once lichen goes unused the derivative's sign is known, even if the herd's size is not.
        return self._fixed_point(relaxed.instance, start, self._leaves_lichen)

    def solve(self, start: Vector) -> SteadyState:
        """The optimum that Ipopt reaches from these values of the variables."""
        _, point = self.program.shares.solve_tight(self.instance, start, self._fixed_point)
        return self._steady_state(point)

    def solve_near(self, start: Point) -> SteadyState:
        """As `solve`, from a rough solution, which may turn out to be as good as no herd."""
        try:
            return self.solve(start.x)
        except SolveFailure as failure:
            if not failure.infeasible and (empty := self._tie_with_no_herd(start)):
                return empty
            raise

    def _fixed_point(
        self, instance: Instance, start: Vector, stop: Callable[[Point], bool] | None = None
    ) -> Point:
        settings, rounds = year.solver_settings(self.p), self.p["solver.max_rounds"]
        program, x = self.program, start.clip(instance.lower, instance.upper)
        point = newton.solve_fixed_point(program.conditions, instance, x, settings, rounds, stop)
        if point.free is None:
            return point
        # An empty class with both its variables on their bounds is a degenerate vertex, from which
        # every later solve would first have to pivot.
        free = point.free.copy()
        free[program.slaughter] |= ~free[program.herd]
        return newton.refine(program.conditions, instance, replace(point, free=free)) or point

    def _tie_with_no_herd(self, point: Point) -> SteadyState | None:
        """The empty district, if it is allowed and the herd at `point` earns only its interest.

        Every size of such a herd meets the first-order conditions, so no solve can settle on one.
        """
        program = self.program
        capital = point.multipliers[program.balance[: program.herd.size]] @ point.x[program.herd]
        with suppress(SolveFailure):
            empty = without_herd(self.district, self.p)
            objective = self.objective(replace(point, x=self.values(empty)))
            earned = self.objective(point) - objective
            profit = earned - self.p["economy.interest"] * capital
            if self.empty_below > 0 and abs(profit) < _NO_INCOME:
                # Like any other empty district, it is ranked as the smallest herd allowed.
                share = self.empty_below / point.x[program.reindeer]
                return replace(empty, objective=objective + share * earned)
        return None

    # Starts

    def usual_start(
        self, lichen_kg_ha: float, fed_share: float, herd_ha: Range | None = None
    ) -> Vector:
        """A herd of a usual shape, of about the size that the lichen's growth can carry."""
        program, site = self.program, site_of(self.district, self.p)
        feed_kg = self._range(program.feed, year.FEED_KG).clip(fed_share * full_feed_kg(self.p))
        herd_ha = herd_ha or self._range(program.reindeer, year.unit_of("reindeer_ha"))
        reindeer_ha = 0.1
        for _ in range(3):
            herd = (reindeer_ha * usual_shares(classes_of(self.p))).tolist()
            state = State(herd, lichen_kg_ha, 1.0)
            autumn = until_slaughter(state, feed_kg, site, self.p, FLOATS)
            growth_over_removal = autumn.lichen.growth_kg_ha / (autumn.lichen.removed_kg_ha + TINY)
            reindeer_ha = herd_ha.clip(reindeer_ha * growth_over_removal)
        slaughter = np.maximum(np.subtract(autumn.herd, state.herd), 0).tolist()
        return self._values_of(state, feed_kg, slaughter)

    def with_typical_herd(self, point: Point) -> Point:
        """`point` with a herd that is typical of this problem's slaughter pattern."""
        if point.free is None:
            return point
        x, free = point.x.copy(), point.free.copy()
        herd, slaughter = self.program.herd, self.program.slaughter
        x[herd], x[slaughter], free[slaughter] = typical_herd(
            self.pattern, x[herd], x[slaughter], self.p
        )
        free[herd] = x[herd] > 0
        return replace(point, x=x, free=free)

    def values(self, steady: SteadyState) -> Vector:
        """The program's variables in a steady state."""
        if steady.point and steady.reindeer:
            return steady.point.x
        return self._values_of(steady.state, 0.0, steady.slaughter)

    def _values_of(self, state: State, feed_kg: float, slaughter: Herd) -> Vector:
        model, site = self.program.model, site_of(self.district, self.p)
        values = year.year_values(model, state, feed_kg, slaughter, site, self.p)
        return self.program.translated.start(values)

    # What a solution says

    @property
    def lichen_range_kg_ha(self) -> Range:
        """The lichen that the bounds allow."""
        return self._range(self.program.lichen, year.LICHEN_KG_HA)

    def _range(self, position: int, unit: float) -> Range:
        low, high = self.instance.lower[position], self.instance.upper[position]
        return Range(unit * float(low), unit * float(high))

    def objective(self, point: Point) -> float:
        """What the program maximizes."""
        return -float(self.program.translated.cost.values(point.x, self.instance.parameters)[0])

    def lichen_derivative(self, point: Point) -> float:
        """What a higher level of fixed lichen would gain, after interest."""
        costs = self.program.conditions.reduced_costs_at(self.instance, point)
        derivative = -float(costs[self.program.lichen])
        # Lichen that the herd does not want would grow, whatever the objective says.
        return max(derivative, 0) + 1 if self._leaves_lichen(point) else derivative

    def does_not_pay(self, point: Point) -> bool:
        """Whether a herd on fixed lichen is none, or would gain from being smaller."""
        return self._lichen_price(point) < -_NO_PRICE or self._is_empty(point)

    def meets_least_herd(self, point: Point) -> bool:
        """Whether the herd at `point` is as large as this problem asks, to a solver's accuracy."""
        reindeer = self.program.reindeer
        return bool(point.x[reindeer] >= AT_LIMIT * self.instance.lower[reindeer])

    def is_held_back_by(self, pattern: SlaughterPattern, point: Point) -> bool:
        """Whether a slaughter that `pattern` forbids would pay."""
        spared = self._spared(pattern)
        costs = self.program.conditions.reduced_costs_at(self.instance, point)[spared]
        return bool(np.any((costs < -_NO_PRICE) & (point.x[spared] < self.instance.upper[spared])))

    def takes_youngest_allowed(self, point: Point) -> bool:
        """Whether females are slaughtered at the first age after those that the pattern spares."""
        age = self.pattern.spared_ages("female", classes_of(self.p)).stop
        return bool(point.x[self.program.slaughter[age]] > _NO_ANIMALS)

    def signature(self, point: Point) -> bytes:
        """Which classes are slaughtered, and whether the lichen is at its floor."""
        watched = np.append(self.program.slaughter, self.program.lichen)
        return (point.x[watched] > self.instance.lower[watched] + _NO_ANIMALS).tobytes()

    def _lichen_price(self, point: Point) -> float:
        return float(point.multipliers[self.program.lichen_balance])

    def _leaves_lichen(self, point: Point) -> bool:
        return self._lichen_price(point) < _NO_PRICE

    def _is_empty(self, point: Point) -> bool:
        return bool(AT_LIMIT * point.x[self.program.reindeer] <= self.empty_below)

    def _steady_state(self, point: Point) -> SteadyState:
        program, x, objective = self.program, point.x, self.objective(point)
        if self._is_empty(point):
            return replace(without_herd(self.district, self.p), point=point, objective=objective)
        steady = checked_steady_state(
            self.district,
            self.p,
            year.unflat(x[program.state].tolist()),
            float(year.FEED_KG * x[program.feed]),
            (year.ANIMALS_HA * x[program.slaughter]).tolist(),
        )
        return replace(steady, point=point, objective=objective)

    def priced(self, steady: SteadyState) -> SteadyState:
        """A steady state of this program, with its shadow prices."""
        if not (steady.point and steady.reindeer):
            return steady
        return steady.with_prices(self._least_multipliers(steady.point))

    def _least_multipliers(self, point: Point) -> Vector:
        """The state's multipliers, with the right ones for the classes that no animal reaches.

        Any high enough price satisfies the first-order conditions of such a class. What one more
        animal is worth is the least of them: the better of slaughtering it and keeping it.
        """
        program, instance, multipliers = self.program, self.instance, point.multipliers.copy()
        costs = program.conditions.reduced_costs_at(instance, point)[: point.x.size].copy()
        jacobian = program.translated.dense_jacobian(point.x, instance.parameters)
        is_movable = instance.lower < instance.upper
        for position, (_, age) in reversed(list(enumerate(classes_of(self.p).names))):
            row, uses = program.balance[position], (program.herd, program.slaughter)
            movable = [at[position] for at in uses if is_movable[at[position]]]
            if age > 0 and movable and all(point.x[use] < _NO_ANIMALS for use in movable):
                excess = max(min(costs[use] / -jacobian[row, use] for use in movable), 0)
                multipliers[row] -= excess
                costs += excess * jacobian[row]
        return multipliers[program.balance]
