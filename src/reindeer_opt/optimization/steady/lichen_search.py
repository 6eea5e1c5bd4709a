"""Search the whole range of lichen for the optimal steady states of one regime of slaughter.

The herd is optimized with the lichen fixed at each level of a grid, and each solution gives the
gradient of the objective in lichen. An optimal steady state lies wherever that gradient turns from
positive to negative, or at an end of the range.
"""

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from ...solver.ipopt import SolveFailure
from ...solver.program import Point
from ..limits import Range
from .program import SteadyProgram
from .slaughter_regimes import Slaughter
from .state import SteadyState

_GRID_KG_HA = (1000, 700, 500, 370, 260, 150)
"""Close enough for Newton's method to get from each level to the next."""
_UPWARD_FACTOR = 1.5
"""The spacing of further levels above those."""
_FLAT = 0.1
"""Under this share of the steepest gradient, revenue is level and may rise again further up."""
_DIP = 2
"""A gradient this many times nearer to zero than its neighbour's may cross zero unseen."""
_REFINEMENTS = 7
"""Each halves the grid around such a dip, so the narrowest basin found is a few kg/ha wide."""
_BISECTIONS = 6
"""If Newton's method fails even in a bracket halved so often, Ipopt takes over."""
_BRACKET_MARGIN = 0.02
"""The gradients are rough, so an optimum may lie this share outside the levels that bracket it."""
_START_FEED_KG, _START_FED_BELOW_KG_HA = 200.0, 300
"""On less lichen an unfed herd starves, which is a poor start for Ipopt."""


class Starts(NamedTuple):
    """The solutions of one search, to start that of a like problem from."""

    by_lichen: Mapping[float, Point] = {}
    states: tuple[SteadyState, ...] = ()


class GridPoint(NamedTuple):
    """The best herd at one lichen level."""

    lichen_kg_ha: float
    point: Point | None = None
    lichen_gradient: float = 0.0
    """What more lichen would gain, after interest. It is 0 if the solve failed."""


class LichenSearch:
    """One search of a prepared program, within one regime of slaughter.

    A level starts from `nearby`, which is this regime in a like problem; failing that from the
    level before; then from `other`, which is another regime in this problem; and at last Ipopt
    solves it.
    """

    def __init__(
        self,
        program: SteadyProgram,
        regime: Slaughter,
        nearby: Starts,
        other: "LichenSearch | None",
    ) -> None:
        self._regime, self._nearby, self._other = regime, nearby, other
        self._program, self._instance = program, program.within(regime)
        self._range = program.lichen_range_kg_ha
        self._grid: list[GridPoint] = []
        self.by_lichen: dict[float, Point] = {}
        self.failures: list[tuple[float, SolveFailure]] = []

    def states(self) -> list[SteadyState]:
        """Every steady state found, some perhaps more than once."""
        low, high = self._range
        if low >= high:
            return self._at_fixed_lichen()
        near = None
        for level in (*(level for level in _GRID_KG_HA if low < level < high), low):
            near = self._add_level(level, near).point
            # Where the herd does not pay, it does not on less lichen.
            if near and self._program.does_not_pay(near):
                break
        if self._other and self._other._pays_at_first and not self._pays_at_first:
            return []
        self._extend_upward()
        for _ in range(_REFINEMENTS):
            self._refine_around_dips()
        ends = [GridPoint(low), *self._grid, GridPoint(high)]
        found = [
            self._optimum_between(below, above)
            for below, above in pairwise(ends)
            if below.lichen_gradient >= 0 >= above.lichen_gradient and (below.point or above.point)
        ]
        return [state for state in found if state]

    def without_grid(self) -> list[SteadyState]:
        """What Ipopt finds alone, from a herd that is not fed and from one that is."""
        level = self._range.clip(_GRID_KG_HA[0])
        found = [self._by_ipopt(level, None, feed_kg) for feed_kg in (0.0, _START_FEED_KG)]
        return [state for state in found if state]

    @property
    def _pays_at_first(self) -> bool:
        first = next(iter(self.by_lichen.values()), None)
        return not (first and self._program.does_not_pay(first))

    def _at_fixed_lichen(self) -> list[SteadyState]:
        if self._other and not self._other.by_lichen:
            return []
        starts = self._starts_at(self._range.low, next(iter(self._nearby.by_lichen.values()), None))
        followed = (self._program.follow(self._instance, start) for start in starts)
        states = [state] if (state := next(filter(None, followed), None)) else self.without_grid()
        best = max(states, key=lambda state: state.objective, default=None)
        if best and best.point:
            self.by_lichen[self._range.low] = best.point
        return states

    def _starts_at(self, lichen_kg_ha: float, near: Point | None) -> Iterator[Point]:
        yield from filter(None, [self._nearby.by_lichen.get(lichen_kg_ha), near])
        if self._other and (point := self._other.by_lichen.get(lichen_kg_ha)):
            yield self._program.reshaped(point, self._regime)

    def _add_level(self, lichen_kg_ha: float, near: Point | None) -> GridPoint:
        program, starts = self._program, self._starts_at(lichen_kg_ha, near)
        try:
            point = program.at_lichen(self._instance, lichen_kg_ha, starts)
            self.by_lichen[lichen_kg_ha] = point = point or self._level_by_ipopt(lichen_kg_ha)
            added = GridPoint(lichen_kg_ha, point, program.lichen_gradient(point))
        except SolveFailure as failure:
            self.failures.append((lichen_kg_ha, failure))
            added = GridPoint(lichen_kg_ha)
        self._grid.append(added)
        self._grid.sort(key=lambda each: each.lichen_kg_ha)
        return added

    def _level_by_ipopt(self, lichen_kg_ha: float) -> Point:
        # Ipopt takes long to give up, and what failed in the other regime would fail in this one.
        for level, failure in self._other.failures if self._other else ():
            if level == lichen_kg_ha:
                raise failure
        feed_kg = _START_FEED_KG if lichen_kg_ha < _START_FED_BELOW_KG_HA else 0.0
        solve = partial(self._program.at_lichen_by_ipopt, self._instance, lichen_kg_ha)
        try:
            return solve(feed_kg)
        except SolveFailure as failure:
            if failure.infeasible:
                raise
            return solve(_START_FEED_KG - feed_kg)

    def _extend_upward(self) -> None:
        flat = _FLAT * max(abs(each.lichen_gradient) for each in self._grid)
        while True:
            top = self._grid[-1]
            may_rise = top.lichen_gradient > (-flat if top.point else 0) or not self.by_lichen
            if not may_rise or (level := _UPWARD_FACTOR * top.lichen_kg_ha) >= self._range.high:
                return
            self._add_level(level, top.point)

    def _refine_around_dips(self) -> None:
        """Add levels where the gradient dips towards zero, since it may cross between two."""
        starts: dict[float, Point | None] = {}
        for below, middle, above in zip(self._grid, self._grid[1:], self._grid[2:], strict=False):
            if gradient := middle.lichen_gradient:
                ratios = [each.lichen_gradient / gradient for each in (below, above)]
                if min(ratios) > 1 and max(ratios) > _DIP:
                    for each in below, above:
                        starts[(middle.lichen_kg_ha + each.lichen_kg_ha) / 2] = middle.point
        for level, start in starts.items():
            self._add_level(level, start)

    def _optimum_between(self, below: GridPoint, above: GridPoint) -> SteadyState | None:
        """The steady state between two levels whose gradients point towards each other."""
        for _ in range(_BISECTIONS):
            solved = (each for each in (below, above) if each.point)
            nearest = min(solved, key=lambda each: abs(each.lichen_gradient))
            assert nearest.point is not None
            low, high = bracket = Range(below.lichen_kg_ha, above.lichen_kg_ha)
            near = self._program.approach(self._instance, nearest.point, bracket)
            state = near and self._program.follow(self._instance, near)
            least, most = low * (1 - _BRACKET_MARGIN), high * (1 + _BRACKET_MARGIN)
            if state and least <= state.lichen_kg_ha <= most:
                return state
            if low == high:
                break
            middle = self._add_level((low + high) / 2, nearest.point)
            if middle.point is None and below.point and above.point:
                break
            is_below = middle.lichen_gradient > 0 if middle.point else below.point is None
            below, above = (middle, above) if is_below else (below, middle)
        return self._by_ipopt(nearest.lichen_kg_ha, nearest.point, 0.0)

    def _by_ipopt(
        self, lichen_kg_ha: float, near: Point | None, feed_kg: float
    ) -> SteadyState | None:
        try:
            return self._program.solve(self._instance, lichen_kg_ha, near, feed_kg)
        except SolveFailure as failure:
            self.failures.append((lichen_kg_ha, failure))
            return None
