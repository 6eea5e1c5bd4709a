"""Search each regime of slaughter, and keep what is still optimal when all slaughter is allowed."""

from collections.abc import Iterable, Mapping

from ...solver.ipopt import SolveFailure
from ...solver.program import Point
from .lichen_search import LichenSearch, Starts
from .program import SteadyProgram
from .slaughter_regimes import ANY, CALVES, NO_CALVES, Slaughter
from .state import SteadyState

# Gaps in revenue, as shares of the income from meat. A state further behind is not pursued.
_CLOSE = 0.025
"""What lifting a regime's restriction on the slaughter might add."""
_VERY_CLOSE = 0.006
"""What moving one age of slaughter might add."""
_FLOOR_CLOSE = 0.05
"""What the floor might gain from another slaughter, or a level just above it from more lichen."""
_FLOOR_FAR = 0.15
"""What the floor might gain from the other regime of slaughter."""

Candidate = tuple[SteadyState, Slaughter]
Nearby = Mapping[Slaughter, Starts]


class RegimeSearch:
    """One search of a prepared program. `nearby` has the `starts` of a like problem's search."""

    def __init__(self, program: SteadyProgram, nearby: Nearby) -> None:
        self._program, self._nearby = program, nearby
        self._first: LichenSearch | None = None
        self.starts: dict[Slaughter, Starts] = {}
        self.failures: list[tuple[float, SolveFailure]] = []

    def states(self, thorough: bool) -> list[SteadyState]:
        """Every steady state found, some perhaps more than once.

        A user's edits may fit no regime, so a `thorough` search also forbids no slaughter at all.
        """
        regimes = (ANY, CALVES, NO_CALVES) if thorough else (CALVES, NO_CALVES)
        candidates = [
            (state, regime) for regime in regimes for state in self._search_lichen(regime)
        ]
        states = self._unrestricted(candidates) or self._unrestricted(self._without_grid())
        return self._with_neighbours(states, _CLOSE)

    def leading_states(self) -> list[SteadyState] | None:
        """The best steady state and its near rivals, followed from `nearby` with no grid.

        None unless the states of each regime can be followed.
        """
        program, followed = self._program, list[tuple[Point, Slaughter]]()
        for regime in CALVES, NO_CALVES:
            points = [
                program.approach(program.within(regime), state.point, screen=regime is NO_CALVES)
                if state.reindeer
                else None
                for state in self._nearby.get(regime, Starts()).states
                if state.point and not state.at_floor
            ]
            if not (points and all(points)):
                return None
            followed += [(point, regime) for point in points if point]
        candidates: list[Candidate] = []
        for point, regime in sorted(followed, key=lambda each: -program.objective(each[0])):
            if regime is CALVES or not candidates or self._is_close(point, candidates[0][0]):
                if not (state := program.follow(program.within(regime), point)):
                    return None
                candidates.append((state, regime))
        if (from_floor := self._from_the_floor(candidates[0][0])) is None:
            return None
        return self._with_neighbours(self._unrestricted(candidates + from_floor), _VERY_CLOSE)

    def _from_the_floor(self, best: SteadyState) -> list[Candidate] | None:
        """Each regime's steady state on the least lichen, if it might lead; None if in doubt."""
        program, found = self._program, []
        floor = program.lichen_range_kg_ha.low
        for regime in CALVES, NO_CALVES:
            instance, by_lichen = program.within(regime), self._nearby[regime].by_lichen
            point = program.at_lichen(instance, floor, [by_lichen[min(by_lichen)]], screen=True)
            if not point:
                return None
            if not self._is_close(point, best, _FLOOR_FAR):
                break
            if self._is_close(point, best, _FLOOR_CLOSE):
                point = program.at_lichen(instance, floor, [point])
                if not point or program.lichen_gradient(point) > 0:
                    return None
                if not (state := program.follow(instance, point)):
                    return None
                found.append((state, regime))
        return found

    def _is_close(self, point: Point, best: SteadyState, share: float = _CLOSE) -> bool:
        reach = self._program.objective(point) + share * best.accounts.meat_revenue_eur
        return bool(reach > best.objective)

    def _search_lichen(self, regime: Slaughter) -> list[SteadyState]:
        nearby = self._nearby.get(regime, Starts())
        search = LichenSearch(self._program, regime, nearby, self._first)
        states = search.states()
        self._first = self._first or search
        self.starts[regime] = Starts(search.by_lichen, tuple(states))
        self.failures += search.failures
        return states

    def _without_grid(self) -> list[Candidate]:
        """For limits that no level of the grid meets."""
        program, search = self._program, LichenSearch(self._program, ANY, Starts(), None)
        found = [(state, ANY) for state in search.without_grid()]
        self.failures += search.failures
        for point in filter(None, [state.point for state, _ in found]):
            for regime in CALVES, NO_CALVES:
                if state := program.follow(program.within(regime), program.reshaped(point, regime)):
                    found.append((state, regime))
        return found

    def _unrestricted(self, candidates: list[Candidate]) -> list[SteadyState]:
        """Where each moves once all slaughter is allowed, unless a better one is there already."""
        states: list[SteadyState] = []
        for state, regime in sorted(candidates, key=lambda each: -each[0].objective):
            # A herd that takes only female calves may do better with the old mothers of CALVES.
            rivals = [s for s in states if regime is not CALVES or s.calves_taken != ("female",)]
            if state.point is None or not self._program.is_restricted(state.point, regime):
                states.append(state)
            elif not _is_outdone(state, rivals) and (state.reindeer or not states):
                try:
                    states.append(self._with_all_slaughter(state.point, state.lichen_kg_ha))
                except SolveFailure as failure:
                    self.failures.append((state.lichen_kg_ha, failure))
                states += self._at_the_usual_age(state.point) if regime is CALVES else []
        return states

    def _at_the_usual_age(self, point: Point) -> list[SteadyState]:
        """A herd at the edge of `CALVES` may have passed an optimum at the usual age."""
        program = self._program
        if not program.takes_youngest_allowed(point, CALVES):
            return []
        near = program.approach(program.within(CALVES), program.reshaped(point, CALVES))
        if not near or program.takes_youngest_allowed(near, CALVES):
            return []
        return list(filter(None, [program.follow(program.instance, near)]))

    def _with_all_slaughter(self, point: Point, lichen_kg_ha: float) -> SteadyState:
        """Free the slaughter first and then the lichen, as Newton can diverge on both at once."""
        program, instance = self._program, self._program.instance
        fixed = program.at_lichen(instance, lichen_kg_ha, [point])
        near = fixed and program.approach(instance, fixed)
        state = near and program.follow(instance, near)
        return state or program.solve(instance, lichen_kg_ha, point, 0.0)

    def _with_neighbours(self, states: list[SteadyState], share: float) -> list[SteadyState]:
        """Add the optima a step away, such as one that slaughters a year later, and theirs."""
        waiting = sorted(states, key=lambda state: state.objective)
        seen: list[SteadyState] = []
        while waiting:
            state = waiting.pop()
            if not (any(map(state.is_same_optimum, seen)) or _is_outdone(state, states, share)):
                seen.append(state)
                neighbours = list(self._program.neighbours(state, states))
                states, waiting = states + neighbours, waiting + neighbours
        return states


def _is_outdone(state: SteadyState, rivals: Iterable[SteadyState], share: float = _CLOSE) -> bool:
    reach = state.objective + share * state.accounts.meat_revenue_eur
    return any(rival.objective >= reach and rival.shares_pasture_with(state) for rival in rivals)
