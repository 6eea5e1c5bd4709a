"""Search each regime of slaughter, and keep what is still optimal when all slaughter is allowed."""

from collections.abc import Iterable, Mapping

from ...solver.ipopt import SolveFailure
from ...solver.program import Point
from .lichen_search import Ladder, Starts
from .program import SteadyProgram
from .slaughter_regimes import ANY, CALVES, NO_CALVES, Slaughter
from .state import SteadyState

# Gaps in revenue, as shares of the income from meat.
_CLOSE = 0.025
"""What a small change of the slaughter might add."""
_FLOOR_CLOSE = 0.05
"""Within this of the best, the floor or a level above it might lead."""
_FLOOR_FAR = 0.15
"""Beyond this, no regime of slaughter brings the floor close."""

Candidate = tuple[SteadyState, Slaughter]
Nearby = Mapping[Slaughter, Starts]


class RegimeSearch:
    """One search of a prepared program. `nearby` has the `starts` of a like problem's search."""

    def __init__(self, program: SteadyProgram, nearby: Nearby) -> None:
        self._program, self._nearby = program, nearby
        self._first: Ladder | None = None
        self.starts: dict[Slaughter, Starts] = {}
        self.failures: list[tuple[float, SolveFailure]] = []

    def states(self, thorough: bool) -> list[SteadyState]:
        """Every steady state found, some perhaps more than once.

        A user's edits may fit no regime, so a `thorough` search also forbids no slaughter at all.
        """
        regimes = (ANY, CALVES, NO_CALVES) if thorough else (CALVES, NO_CALVES)
        candidates = [(state, regime) for regime in regimes for state in self._climb(regime)]
        states = self._lifted(candidates) or self._lifted(self._without_ladders())
        return self._with_neighbours(states)

    def leading_states(self) -> list[SteadyState] | None:
        """The best steady state and its near rivals, followed from `nearby` with no ladders.

        None unless each regime's states off the floor can be followed, and the floor is far behind.
        """
        program, followed = self._program, list[tuple[Point, Slaughter]]()
        for regime in CALVES, NO_CALVES:
            points = [
                program.approach(program.within(regime), state.point) if state.reindeer else None
                for state in self._nearby.get(regime, Starts()).states
                if state.point and not state.at_floor
            ]
            if not (points and all(points)):
                return None
            followed += [(point, regime) for point in points if point]
        candidates: list[Candidate] = []
        for point, regime in sorted(followed, key=lambda each: -program.objective(each[0])):
            if regime is CALVES or not candidates or self._is_close(point, candidates[0][0]):
                if not (state := program.follow(program.within(regime), point)) or state.at_floor:
                    return None
                candidates.append((state, regime))
        if self._may_floor_lead(candidates[0][0]):
            return None
        return self._with_neighbours(self._lifted(candidates))

    def _may_floor_lead(self, best: SteadyState) -> bool:
        program = self._program
        for regime in CALVES, NO_CALVES:
            rungs, floor = self._nearby[regime].rungs, program.lichen_range_kg_ha.low
            held = program.hold_from(program.within(regime), floor, [rungs[min(rungs)]])
            if not held or self._is_close(held[0], best, _FLOOR_CLOSE):
                return True
            if not self._is_close(held[0], best, _FLOOR_FAR):
                break
        return False

    def _is_close(self, point: Point, best: SteadyState, share: float = _CLOSE) -> bool:
        reach = self._program.objective(point) + share * best.accounts.meat_revenue_eur
        return bool(reach > best.objective)

    def _climb(self, regime: Slaughter) -> list[SteadyState]:
        ladder = Ladder(self._program, regime, self._nearby.get(regime, Starts()), self._first)
        states = ladder.climb()
        self._first = self._first or ladder
        self.starts[regime] = Starts(ladder.points, tuple(states))
        self.failures += ladder.failures
        return states

    def _without_ladders(self) -> list[Candidate]:
        """For limits that no level of a ladder meets."""
        program, ladder = self._program, Ladder(self._program, ANY, Starts(), None)
        found = [(state, ANY) for state in ladder.from_cold()]
        self.failures += ladder.failures
        for point in filter(None, [state.point for state, _ in found]):
            for regime in CALVES, NO_CALVES:
                if state := program.follow(program.within(regime), program.reshaped(point, regime)):
                    found.append((state, regime))
        return found

    def _lifted(self, candidates: list[Candidate]) -> list[SteadyState]:
        """Where each moves once all slaughter is allowed, unless a better one is there already."""
        states: list[SteadyState] = []
        for state, regime in sorted(candidates, key=lambda each: -each[0].objective):
            # A herd that takes only female calves may do better with the old mothers of CALVES.
            rivals = [s for s in states if regime is not CALVES or s.calves_taken != ("female",)]
            if state.point is None or not self._program.is_held_back(state.point, regime):
                states.append(state)
            elif not _is_outdone(state, rivals) and (state.reindeer or not states):
                try:
                    states.append(self._released(state.point, state.lichen_kg_ha))
                except SolveFailure as failure:
                    self.failures.append((state.lichen_kg_ha, failure))
                states += self._retried(state.point) if regime is CALVES else []
        return states

    def _retried(self, point: Point) -> list[SteadyState]:
        """A herd at the edge of `CALVES` may have passed an optimum at the usual age."""
        program = self._program
        if not program.takes_youngest_allowed(point, CALVES):
            return []
        near = program.approach(program.within(CALVES), program.reshaped(point, CALVES))
        if not near or program.takes_youngest_allowed(near, CALVES):
            return []
        return list(filter(None, [program.follow(program.instance, near)]))

    def _released(self, point: Point, lichen_kg_ha: float) -> SteadyState:
        """Free the slaughter first and then the lichen, since both at once can lose Newton."""
        program, instance = self._program, self._program.instance
        held = program.hold_from(instance, lichen_kg_ha, [point])
        near = held and program.approach(instance, held[0])
        state = near and program.follow(instance, near)
        return state or program.solve(instance, lichen_kg_ha, point, 0.0)

    def _with_neighbours(self, states: list[SteadyState]) -> list[SteadyState]:
        """Add the optima a step away, such as one that slaughters a year later, and theirs."""
        waiting = sorted(states, key=lambda state: state.objective)
        seen: list[SteadyState] = []
        while waiting:
            state = waiting.pop()
            if not (any(map(state.is_same_optimum, seen)) or _is_outdone(state, states)):
                seen.append(state)
                neighbours = list(self._program.neighbours(state, states))
                states, waiting = states + neighbours, waiting + neighbours
        return states


def _is_outdone(state: SteadyState, rivals: Iterable[SteadyState]) -> bool:
    reach = state.objective + _CLOSE * state.accounts.meat_revenue_eur
    return any(rival.objective >= reach and rival.shares_pasture_with(state) for rival in rivals)
