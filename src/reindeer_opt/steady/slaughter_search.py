"""Search each slaughter pattern, and keep what is still optimal when all slaughter is allowed.

The optima within a pattern are candidates. One that its pattern holds back is solved again without
the restriction, and from the best the adjacent active sets are tried. As in branch and bound, a
candidate is dropped when it is further behind than such a step could make up. But the bounds on
those gains are empirical, so a thorough search, under limits or a user's edits, uses none of them.
"""

from collections.abc import Iterable, Mapping
from itertools import chain
from typing import NamedTuple, TypeVar

from ..errors import SolveFailure
from ..solver.program import Point
from .lichen_search import LichenSearch
from .problem import SCREENING, SteadyProblem
from .slaughter import ANY, CALVES, NO_CALVES, SlaughterPattern
from .state import INTENSIVE_FEEDING, LIKE_PASTURE, SteadyState

# The most that each step is taken to gain, as a share of the income from meat.
_RELAXATION_GAIN = 0.025
"""From lifting a pattern's restriction."""
_NEIGHBOUR_GAIN = 0.006
"""From moving one age of slaughter."""
_FLOOR_GAIN = 0.05
"""At the lichen floor, from a little more lichen too."""
_OTHER_PATTERN_GAIN = 0.15
"""At the lichen floor, from the other pattern."""

Solved = TypeVar("Solved")


class PatternSolutions(NamedTuple):
    """What the search of one pattern found, to start that of a like problem from."""

    by_lichen: Mapping[float, Point] = {}
    states: tuple[SteadyState, ...] = ()


Starts = Mapping[SlaughterPattern, PatternSolutions]


class _Candidate(NamedTuple):
    state: SteadyState
    pattern: SlaughterPattern


class _Lost(Exception):
    """The states of a like problem cannot be followed, so it takes a full search."""


def _found(solved: Solved | None) -> Solved:
    if solved is None:
        raise _Lost
    return solved


class SlaughterSearch:
    """One search of a problem.

    Arguments:
        nearby: The `starts` of a like problem's search, if there is one.
        thorough: Whether to take no shortcut, and to search with no pattern too.
        largest: Under a least herd, the finished search for the largest herd.
    """

    def __init__(
        self,
        problem: SteadyProblem,
        nearby: Starts,
        thorough: bool = False,
        largest: LichenSearch | None = None,
    ) -> None:
        self._problem, self._nearby = problem, nearby
        self._thorough, self._largest = thorough, largest
        self.starts: dict[SlaughterPattern, PatternSolutions] = {}
        self.failures: list[tuple[float, SolveFailure]] = []

    def states(self) -> list[SteadyState]:
        """Every steady state found, some perhaps more than once."""
        first, candidates = None, []
        for pattern in (ANY, CALVES, NO_CALVES) if self._thorough else (CALVES, NO_CALVES):
            nearby = self._nearby.get(pattern, PatternSolutions()).by_lichen
            problem = self._problem.within(pattern)
            search = LichenSearch(problem, nearby, first, self._largest_within(pattern))
            found = search.states(self._thorough)
            first = first or search
            self.starts[pattern] = PatternSolutions(search.solutions, tuple(found))
            self.failures += search.failures
            candidates += [_Candidate(state, pattern) for state in found]
        states = self._relaxed(candidates)
        low, high = self._problem.lichen_range_kg_ha
        # At fixed lichen a thorough search has already done all that there is without a grid.
        if not states and not (self._thorough and low >= high):
            states = self._without_grid()
        return self._with_neighbours(states)

    def leading_states(self) -> list[SteadyState] | None:
        """The best steady state and those close behind it, followed from `nearby` with no grid.

        None if a state cannot be followed, or if the best might lie where `nearby` had none.
        """
        known = [self._nearby.get(each, PatternSolutions()).states for each in (CALVES, NO_CALVES)]
        if not all(known) or not all(state.point and state.reindeer for state in chain(*known)):
            return None
        candidates: list[_Candidate] = []
        try:
            for pattern in CALVES, NO_CALVES:
                self._follow_inner_states(pattern, candidates)
            self._follow_floor(candidates)
        except _Lost:
            return None
        # A herd that is fed at the floor may have a rival on natural pasture, which `nearby` lacks.
        if all(state.at_floor for state, _ in candidates) and any(
            state.regime == INTENSIVE_FEEDING for state, _ in candidates
        ):
            return None
        return self._with_neighbours(self._relaxed(candidates))

    def _follow_inner_states(self, pattern: SlaughterPattern, candidates: list[_Candidate]) -> None:
        """Add the states to which those of `nearby` above the floor have moved."""
        problem = self._problem.within(pattern)
        for state in self._nearby[pattern].states:
            if state.at_floor:
                continue
            point = _found(state.point)
            if pattern is not CALVES:
                # The slaughter of calves nearly always leads, so the other pattern is screened.
                point = _found(problem.around(point).approximate(point, SCREENING))
                if not self._may_lead(point, candidates, _RELAXATION_GAIN):
                    continue
            candidates.append(_Candidate(_found(problem.follow_from_afar(point)), pattern))

    def _follow_floor(self, candidates: list[_Candidate]) -> None:
        """Add each pattern's steady state at the floor or just above it, if it might lead."""
        floor_kg_ha = self._problem.lichen_range_kg_ha.low
        for pattern in CALVES, NO_CALVES:
            own = [state.lichen_kg_ha for state, its in candidates if its is pattern]
            if own and min(own) < LIKE_PASTURE * floor_kg_ha:
                continue
            problem, solutions = self._problem.within(pattern), self._nearby[pattern].by_lichen
            point = _found(problem.at_lichen(floor_kg_ha, [solutions[min(solutions)]], SCREENING))
            if not self._may_lead(point, candidates, _OTHER_PATTERN_GAIN):
                return
            would_rise = problem.lichen_derivative(point) > 0
            if self._may_lead(point, candidates, _FLOOR_GAIN if would_rise else _RELAXATION_GAIN):
                candidates.append(_Candidate(_found(problem.follow_from_afar(point)), pattern))

    def _may_lead(self, point: Point, candidates: list[_Candidate], gain: float) -> bool:
        if not candidates:
            return True
        best = max((state for state, _ in candidates), key=lambda state: state.objective)
        most = self._problem.objective(point) + gain * best.accounts.meat_revenue_eur
        return bool(most > best.objective)

    def _largest_within(self, pattern: SlaughterPattern) -> LichenSearch | None:
        if self._largest is None or pattern is ANY:
            return self._largest
        return LichenSearch(self._largest.problem.within(pattern), other=self._largest)

    def _without_grid(self) -> list[SteadyState]:
        """For a user's constraints that no level of the grid meets, such as an equality."""
        search = LichenSearch(self._problem)
        candidates = [_Candidate(state, ANY) for state in search.without_grid()]
        self.failures += search.failures
        for point in filter(None, [state.point for state, _ in candidates]):
            for pattern in CALVES, NO_CALVES:
                problem = self._problem.within(pattern)
                if state := problem.follow(problem.with_typical_herd(point)):
                    candidates.append(_Candidate(state, pattern))
        return self._relaxed(candidates)

    def _relaxed(self, candidates: list[_Candidate]) -> list[SteadyState]:
        """The optimum to which each candidate moves once all slaughter is allowed."""
        states: list[SteadyState] = []
        for state, pattern in sorted(candidates, key=lambda candidate: -candidate.state.objective):
            if state.point is None or not self._problem.is_held_back_by(pattern, state.point):
                states.append(state)
                continue
            # A herd that takes only female calves may do better with the old mothers of CALVES.
            ahead = [s for s in states if pattern is not CALVES or s.calves_taken != ("female",)]
            if self._is_far_behind(state, ahead, _RELAXATION_GAIN):
                continue
            # An empty district has no slaughter to relax, and its solves fail slowly.
            if state.reindeer or not states:
                try:
                    states.append(self._with_all_slaughter(state.point, state.lichen_kg_ha))
                except SolveFailure as failure:
                    self.failures.append((state.lichen_kg_ha, failure))
                if pattern is CALVES and (older := self._with_older_mothers(state.point)):
                    states.append(older)
        return states

    def _with_older_mothers(self, point: Point) -> SteadyState | None:
        """A herd that takes the youngest females that `CALVES` allows may have passed an optimum.

        So it is solved again from a herd that slaughters them at the usual age.
        """
        calves = self._problem.within(CALVES)
        if not calves.takes_youngest_allowed(point):
            return None
        restarted = calves.around(point).approximate(calves.with_typical_herd(point))
        if restarted is None or calves.takes_youngest_allowed(restarted):
            return None
        return self._problem.follow(restarted)

    def _with_all_slaughter(self, start: Point, lichen_kg_ha: float) -> SteadyState:
        """Free the slaughter first and then the lichen, as Newton can diverge on both at once."""
        problem = self._problem
        return problem.follow(problem.at_lichen(lichen_kg_ha, [start])) or problem.solve_near(start)

    def _with_neighbours(self, states: list[SteadyState]) -> list[SteadyState]:
        """Add the optima a step away, such as one that slaughters a year later, and theirs."""
        problem = self._problem
        known = {problem.signature(state.point) for state in states if state.point}
        waiting = sorted(states, key=lambda state: state.objective)
        visited: list[SteadyState] = []
        while waiting:
            state = waiting.pop()
            if not (state.point and state.reindeer) or any(map(state.is_same_optimum, visited)):
                continue
            if not self._is_far_behind(state, states, _NEIGHBOUR_GAIN):
                visited.append(state)
                neighbours = list(problem.neighbours(state.point, known))
                states, waiting = states + neighbours, waiting + neighbours
        return states

    def _is_far_behind(
        self, state: SteadyState, others: Iterable[SteadyState], gain: float
    ) -> bool:
        """Whether another state on a like pasture is ahead by more than `gain`."""
        most = state.objective + gain * state.accounts.meat_revenue_eur
        return not self._thorough and any(
            other.objective >= most and other.shares_pasture_with(state) for other in others
        )
