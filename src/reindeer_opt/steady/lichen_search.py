"""Find the optimal steady states of one slaughter pattern, over the whole range of lichen.

This is a search in one dimension by continuation. The herd is optimized with the lichen fixed at
each level of a grid, and each solution starts the next. The lichen's reduced cost there is the
derivative of the objective in lichen. An optimum lies wherever that derivative turns from positive
to negative, or points at an end of the feasible range. Between two such levels the lichen is freed,
and Newton's method finds the optimum.

The grid adapts in three ways. It grows upward while the objective may still rise. It is refined
where the derivative dips towards zero, since it may cross zero twice between two levels. And it is
refined towards a level that is infeasible, since a limit may leave only a narrow range of lichen.
"""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from ..errors import SolveFailure
from ..model.site import site_of
from ..solver.program import Point
from .limits import can_breed
from .problem import SteadyProblem
from .slaughter import ANY
from .state import SteadyState

_GRID_KG_HA = (1000, 700, 500, 370, 260, 150)
"""Close enough for Newton's method to get from each level to the next."""
_UPWARD_FACTOR = 1.5
"""The spacing of further levels above those."""
_FLAT = 0.1
"""Under this share of the steepest derivative, revenue is level and may rise again further up."""
_DIP = 2
"""A derivative dips if it is smaller than on both sides, and on one side by this factor."""
_REFINEMENTS = 3
"""How often the grid is halved around a dip, or towards an infeasible level."""
_BISECTIONS = 5
_LEEWAY = 1.05
"""A rough derivative near zero may have the wrong sign, so an optimum may lie this far outside."""
_START_FEEDS = (0.0, 0.5)
"""Ipopt starts from an unfed herd, or from one whose feed meets this share of its need."""


class Level(NamedTuple):
    """The best herd at one level of lichen. If the solve failed, it has no point."""

    kg_ha: float
    point: Point | None = None
    derivative: float = 0.0
    """What more lichen would gain, after interest."""


class LichenSearch:
    """One search of a problem.

    Arguments:
        nearby: The `solutions` of a like problem in the same pattern, which are the best starts.
        other: A finished search of this problem in another pattern, which also gives starts.
        largest: Under a least herd, a search that maximizes the herd in the same pattern. It shows
            which levels are infeasible, which Ipopt would take far longer to find.
    """

    def __init__(
        self,
        problem: SteadyProblem,
        nearby: Mapping[float, Point] | None = None,
        other: "LichenSearch | None" = None,
        largest: "LichenSearch | None" = None,
    ) -> None:
        self.problem, self._nearby = problem, nearby or {}
        self._other, self._largest = other, largest
        self._range = problem.lichen_range_kg_ha
        self._levels: dict[float, Level] = {}
        self.solutions: dict[float, Point] = {}
        """The rough solution at each level of lichen that has one."""
        self.failures: list[tuple[float, SolveFailure]] = []

    def states(self, thorough: bool) -> list[SteadyState]:
        """Every steady state found, some perhaps more than once.

        Without limits, a herd that does not pay on some lichen does not pay on less, so the search
        goes no lower. A `thorough` search does.
        """
        low, high = self._range
        if low >= high:
            return self._at_fixed_lichen()
        for kg_ha in (*(kg_ha for kg_ha in _GRID_KG_HA if low < kg_ha < high), low):
            point = self.level(kg_ha).point
            if point and not thorough and self.problem.does_not_pay(point):
                break
        self._extend_upward()
        if not self.solutions and self._largest and self._largest.solutions:
            # Only the lichen around that of the largest herd may be able to carry the least herd.
            herds, problem = self._largest.solutions, self._largest.problem
            self.level(max(herds, key=lambda kg_ha: problem.objective(herds[kg_ha])))
        for _ in range(_REFINEMENTS):
            for kg_ha in list(self._midpoints(thorough)):
                self.level(kg_ha)
        # An end of the range has a derivative of 0, like a level that failed, and so closes a
        # bracket with any neighbour that points towards it.
        found = [
            self._optimum_between(below, above)
            for below, above in pairwise([Level(low), *self._grid, Level(high)])
            if below.derivative >= 0 >= above.derivative and (below.point or above.point)
        ]
        return [state for state in found if state]

    def without_grid(self) -> list[SteadyState]:
        """What Ipopt finds alone, from a herd that is not fed and from one that is."""
        kg_ha, found = self._range.clip(_GRID_KG_HA[0]), []
        for fed_share in _START_FEEDS:
            try:
                found.append(self.problem.solve(self.problem.usual_start(kg_ha, fed_share)))
            except SolveFailure as failure:
                self.failures.append((kg_ha, failure))
        return found

    def level(self, kg_ha: float) -> Level:
        """The best herd at this lichen, which is solved for once."""
        if kg_ha not in self._levels:
            try:
                self.solutions[kg_ha] = point = self._solve_level(kg_ha)
                self._levels[kg_ha] = Level(kg_ha, point, self.problem.lichen_derivative(point))
            except SolveFailure as failure:
                self.failures.append((kg_ha, failure))
                self._levels[kg_ha] = Level(kg_ha)
        return self._levels[kg_ha]

    @property
    def _grid(self) -> list[Level]:
        return [self._levels[kg_ha] for kg_ha in sorted(self._levels)]

    def _solve_level(self, kg_ha: float) -> Point:
        problem = self.problem
        if failure := self._known_failure(kg_ha):
            raise failure
        largest = self._largest.level(kg_ha).point if self._largest else None
        if largest and not problem.meets_least_herd(largest):
            raise SolveFailure("this lichen cannot carry the least herd", infeasible=True)
        if point := problem.at_lichen(kg_ha, self._starts_at(kg_ha)):
            return point
        if largest:
            return problem.solve_at_lichen(kg_ha, largest.x)
        if not can_breed(kg_ha, site_of(problem.district, problem.p), problem.p):
            raise SolveFailure("no herd can breed on so little lichen", infeasible=True)
        unfed, fed = (problem.usual_start(kg_ha, share) for share in _START_FEEDS)
        try:
            return problem.solve_at_lichen(kg_ha, unfed)
        except SolveFailure as failure:
            if failure.infeasible:
                raise
            return problem.solve_at_lichen(kg_ha, fed)

    def _known_failure(self, kg_ha: float) -> SolveFailure | None:
        """Why this level failed with all slaughter allowed. Here it would fail too, and slowly."""
        other = self._other
        if other and other.problem.pattern is ANY and kg_ha not in other.solutions:
            return dict(other.failures).get(kg_ha)
        return None

    def _starts_at(self, kg_ha: float) -> Iterator[Point]:
        """Starts for Newton's method, the most promising first."""
        if kg_ha in self._nearby:
            yield self._nearby[kg_ha]
        if self.solutions:
            yield self.solutions[min(self.solutions, key=lambda solved: abs(solved - kg_ha))]
        if self._other and kg_ha in self._other.solutions:
            yield self.problem.with_typical_herd(self._other.solutions[kg_ha])

    def _at_fixed_lichen(self) -> list[SteadyState]:
        kg_ha = self._range.low
        if self._known_failure(kg_ha):
            return []
        starts = (*self._nearby.values(), *self._starts_at(kg_ha))
        followed = next(filter(None, map(self.problem.follow, starts)), None)
        states = [followed] if followed else self.without_grid()
        best = max(states, key=lambda state: state.objective, default=None)
        if best and best.point:
            self.solutions[kg_ha] = best.point
        return states

    def _extend_upward(self) -> None:
        flat = _FLAT * max(abs(level.derivative) for level in self._grid)
        top = self._grid[-1]
        while _UPWARD_FACTOR * top.kg_ha < self._range.high:
            if top.point:
                # Next to a level that cannot carry the least herd, a steep fall says little.
                may_rise = top.derivative > -flat or self._largest is not None
            else:
                may_rise = not self.solutions
            if not may_rise:
                return
            top = self.level(_UPWARD_FACTOR * top.kg_ha)

    def _midpoints(self, thorough: bool) -> Iterator[float]:
        """The levels to add on both sides of each dip, and next to each infeasible level.

        A limit that starts to bind puts a kink in the objective, and an optimum there can be
        narrow. So a `thorough` search also leaves no two levels a factor of 2 apart.
        """
        grid = self._grid
        for below, middle, above in zip(grid, grid[1:], grid[2:], strict=False):
            if middle.derivative:
                ratios = below.derivative / middle.derivative, above.derivative / middle.derivative
                if min(ratios) > 1 and max(ratios) > _DIP:
                    yield (below.kg_ha + middle.kg_ha) / 2
                    yield (middle.kg_ha + above.kg_ha) / 2
        for below, above in pairwise(grid):
            is_wide = thorough and below.point and above.kg_ha > 2 * below.kg_ha
            if is_wide or (below.point is None) != (above.point is None):
                yield (below.kg_ha + above.kg_ha) / 2

    def _optimum_between(self, below: Level, above: Level) -> SteadyState | None:
        """The steady state between two levels whose derivatives point towards each other.

        Newton's method may head for a tipping point just outside them. They are then bisected.
        """
        for _ in range(_BISECTIONS):
            solved = [level for level in (below, above) if level.point]
            nearest = min(solved, key=lambda level: abs(level.derivative))
            assert nearest.point is not None
            start = nearest.point
            bracketed = self.problem.between(below.kg_ha, above.kg_ha).approximate(start)
            state = self.problem.follow(bracketed)
            if state and below.kg_ha / _LEEWAY < state.lichen_kg_ha < _LEEWAY * above.kg_ha:
                return state
            if len(solved) < 2 or not (middle := self.level((below.kg_ha + above.kg_ha) / 2)).point:
                break
            below, above = (middle, above) if middle.derivative > 0 else (below, middle)
        try:
            return state or self.problem.solve_near(start)
        except SolveFailure as failure:
            self.failures.append((nearest.kg_ha, failure))
            return None
