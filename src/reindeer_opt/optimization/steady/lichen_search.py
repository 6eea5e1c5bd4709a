"""Search the whole range of lichen for the optimal steady states of one regime of slaughter.

The herd is optimized with the lichen held at each of a ladder of levels, and each solution says
whether more lichen or less would pay. An optimal steady state lies wherever "more" turns into
"less", or at an end.
"""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from ...solver.ipopt import SolveFailure
from ...solver.program import Point
from ..limits import Range
from .program import SteadyProgram
from .slaughter_regimes import Slaughter
from .state import SteadyState

_LEVELS_KG_HA = (1000, 700, 500, 370, 260, 150)
_ONWARD_FACTOR = 1.5
_FLAT = 0.1
"""Under this share of the strongest pull, revenue is level and may rise again with more lichen."""
_START_FEED_KG = 200.0
_START_FED_BELOW_KG_HA = 300
_HALVINGS = 6
_ZOOMS = 7


class Starts(NamedTuple):
    """A ladder's solutions, to start that of a like problem from."""

    rungs: Mapping[float, Point] = {}
    states: tuple[SteadyState, ...] = ()


class Rung(NamedTuple):
    """The best herd at one lichen level."""

    lichen_kg_ha: float
    point: Point | None
    lichen_gradient: float
    """What more lichen would gain, after interest. It is 0 if the solve failed."""


class Ladder:
    """One search of a prepared program, within one regime of slaughter.

    A rung starts from `nearby`, which is this regime in a like problem; failing that from the rung
    before; then from `beside`, which is another regime in this problem; and at last from Ipopt.
    """

    def __init__(
        self, program: SteadyProgram, regime: Slaughter, nearby: Starts, beside: "Ladder | None"
    ) -> None:
        self._regime, self._nearby, self._beside = regime, nearby, beside
        self._program, self._instance = program, program.within(regime)
        self._range = program.lichen_range_kg_ha
        self._rungs: list[Rung] = []
        self.points: dict[float, Point] = {}
        self.failures: list[tuple[float, SolveFailure]] = []

    def climb(self) -> list[SteadyState]:
        """Every steady state found, some perhaps more than once."""
        low, high = self._range
        if low >= high:
            return self._at_fixed_lichen()
        near = None
        for level in (*(level for level in _LEVELS_KG_HA if low < level < high), low):
            near = self._hold(level, near).point
            # Where the herd does not pay, it does not on less lichen.
            if near and self._program.does_not_pay(near):
                break
        if self._beside and self._beside._pays_at_first and not self._pays_at_first:
            return []
        self._extend_upward()
        for _ in range(_ZOOMS):
            self._zoom_on_near_misses()
        return [state for state in self._settle_turns() if state]

    def from_cold(self) -> list[SteadyState]:
        """What Ipopt finds with no ladder, from a herd that is not fed and from one that is."""
        level = self._range.clip(_LEVELS_KG_HA[0])
        cold = [self._release(level, None, feed_kg) for feed_kg in (0.0, _START_FEED_KG)]
        return [state for state in cold if state]

    @property
    def _pays_at_first(self) -> bool:
        first = next(iter(self.points.values()), None)
        return not (first and self._program.does_not_pay(first))

    def _at_fixed_lichen(self) -> list[SteadyState]:
        if self._beside and not self._beside.points:
            return []
        starts = self._starts_at(self._range.low, next(iter(self._nearby.rungs.values()), None))
        followed = (self._program.follow(self._instance, start) for start in starts)
        states = [state] if (state := next(filter(None, followed), None)) else self.from_cold()
        best = max(states, key=lambda state: state.objective, default=None)
        if best and best.point:
            self.points[self._range.low] = best.point
        return states

    def _starts_at(self, lichen_kg_ha: float, near: Point | None) -> Iterator[Point]:
        yield from filter(None, [self._nearby.rungs.get(lichen_kg_ha), near])
        if self._beside and (other := self._beside.points.get(lichen_kg_ha)):
            yield self._program.reshaped(other, self._regime)

    def _hold(self, lichen_kg_ha: float, near: Point | None) -> Rung:
        starts = self._starts_at(lichen_kg_ha, near)
        try:
            held = self._program.hold_from(self._instance, lichen_kg_ha, starts)
            rung = Rung(lichen_kg_ha, *(held or self._hold_cold(lichen_kg_ha)))
        except SolveFailure as failure:
            self.failures.append((lichen_kg_ha, failure))
            rung = Rung(lichen_kg_ha, None, 0.0)
        if rung.point:
            self.points[lichen_kg_ha] = rung.point
        self._rungs.append(rung)
        self._rungs.sort(key=lambda rung: rung.lichen_kg_ha)
        return rung

    def _hold_cold(self, lichen_kg_ha: float) -> tuple[Point, float]:
        # Ipopt takes long to give up, and what failed beside this regime would fail in it.
        for level, failure in self._beside.failures if self._beside else ():
            if level == lichen_kg_ha:
                raise failure
        feed_kg = _START_FEED_KG if lichen_kg_ha < _START_FED_BELOW_KG_HA else 0.0
        return self._program.hold_cold(self._instance, lichen_kg_ha, feed_kg)

    def _extend_upward(self) -> None:
        flat = _FLAT * max(abs(rung.lichen_gradient) for rung in self._rungs)
        while (top := self._rungs[-1]).lichen_gradient > (
            -flat if top.point else 0
        ) or not self.points:
            level = _ONWARD_FACTOR * top.lichen_kg_ha
            if level >= self._range.high:
                return
            self._hold(level, top.point)

    def _zoom_on_near_misses(self) -> None:
        """Add rungs where the pull dips towards zero, since it may cross between two of them."""
        levels: dict[float, Rung] = {}
        for below, rung, above in zip(self._rungs, self._rungs[1:], self._rungs[2:], strict=False):
            if rung.lichen_gradient:
                ratios = (
                    below.lichen_gradient / rung.lichen_gradient,
                    above.lichen_gradient / rung.lichen_gradient,
                )
                if min(ratios) > 1 and max(ratios) > 2:
                    levels |= {
                        (rung.lichen_kg_ha + z.lichen_kg_ha) / 2: rung for z in (below, above)
                    }
        for level, rung in levels.items():
            self._hold(level, rung.point)

    def _settle_turns(self) -> Iterator[SteadyState | None]:
        bottom, top = Rung(self._range.low, None, 0.0), Rung(self._range.high, None, 0.0)
        for below, above in pairwise([bottom, *self._rungs, top]):
            if below.lichen_gradient >= 0 >= above.lichen_gradient and (below.point or above.point):
                yield self._settle(below, above)

    def _settle(self, below: Rung, above: Rung) -> SteadyState | None:
        """The steady state between two rungs that pull towards each other."""
        for _ in range(_HALVINGS):
            nearest = min(
                (r for r in (below, above) if r.point), key=lambda rung: abs(rung.lichen_gradient)
            )
            assert nearest.point is not None
            between = Range(below.lichen_kg_ha, above.lichen_kg_ha)
            near = self._program.approach(self._instance, nearest.point, between)
            state = near and self._program.follow(self._instance, near)
            if state and between.low * 0.98 <= state.lichen_kg_ha <= between.high * 1.02:
                return state
            if between.low == between.high:
                break
            middle = self._hold((between.low + between.high) / 2, nearest.point)
            if middle.point is None and below.point and above.point:
                break
            is_below = middle.lichen_gradient > 0 if middle.point else below.point is None
            below, above = (middle, above) if is_below else (below, middle)
        return self._release(nearest.lichen_kg_ha, nearest.point, 0.0)

    def _release(
        self, lichen_kg_ha: float, near: Point | None, feed_kg: float
    ) -> SteadyState | None:
        try:
            return self._program.solve(self._instance, lichen_kg_ha, near, feed_kg)
        except SolveFailure as failure:
            self.failures.append((lichen_kg_ha, failure))
            return None
