"""What a plan's limits mean year by year, for its steady states, and for whether it can exist."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from ...districts.records import District
from ...model.algebra import FLOATS
from ...model.herd import CLASSES
from ...model.stages import stage_in
from ...model.values import ParameterValues, Stage, Values
from ...model.year import State
from ...simulation.rules import Rule, by_shares, to_size
from ...simulation.years import run_district
from ...solver.ipopt import SolveFailure
from ..limits import Range, describe_limit, herd_range_ha
from ..start import AMPLE_FEED_KG, USUAL_SLAUGHTER
from ..steady.search import SearchResult, find_steady_states, require_states

PLAN_LIMITS = (
    "plan.max_herd_change",
    "plan.min_revenue_eur",
    "plan.lichen_target_kg_ha",
    "limits.min_herd",
    "limits.max_herd",
    "limits.fixed_feed_kg",
)
KEEP_TO_PERMITTED = "limits.keep_to_permitted_herd"
_LEAST_YEARS_VALUED = 80
_YEARS_TO_REACH_AN_END = 20
"""Past the last year valued."""
_YEARS_TO_REACH_THE_FLOOR = 30
_MOST_YEARS_UNDER_THE_FLOOR = 100
_USUAL_FALL = 0.15
_ENOUGH_INTAKE = 0.75
_ROOM_UNDER_THE_PATH = 0.9
_ROOM_IN_THE_CUT = 0.98
"""A cut at exactly the greatest rate would leave an interior-point method no interior."""


@dataclass(frozen=True)
class PlanProblem:
    """One district's start and limits. Densities are per hectare of the starting pasture."""

    district: District
    p: Values
    start: State
    years_shown: int
    early_floors_kg_ha: tuple[float, ...] = ()
    """What stands in for the lichen floor from year 1 on, for a district that needs time."""

    @property
    def limits(self) -> tuple[str, ...]:
        """The names of the limits in force."""
        return tuple(name for name in PLAN_LIMITS if self.p[name] is not None)

    @property
    def last_stage(self) -> Stage:
        """The district and the values once every change has come."""
        return (Stage(0, self.district, self.p), *self.p.stages)[-1]

    @property
    def last_event_year(self) -> int:
        """The year of the last change, or that of the lichen target if it is later."""
        return int(max(self.last_stage.from_year, self.p["plan.lichen_target_year"] or 0))

    @property
    def years_valued(self) -> int:
        """The years that are solved for at least."""
        return max(self.years_shown, self.last_event_year, _LEAST_YEARS_VALUED)

    def varied(self, changes: ParameterValues) -> "PlanProblem":
        """The problem with other limits, to be solved for its value and not for its rows.

        It keeps the floors, so that a cost is the limits' alone.
        """
        stages = tuple(each._replace(p=each.p | changes) for each in self.p.stages)
        return replace(self, p=(self.p | changes).with_stages(stages))

    def least_lichen_kg_ha(self, year: int) -> float:
        """The floor as `year` opens, raised to the lichen target from its year on."""
        early, target = self.early_floors_kg_ha, self.p["plan.lichen_target_kg_ha"]
        floor = early[year - 1] if year <= len(early) else self.p["lichen.floor_kg_ha"]
        has_target = target is not None and year >= self.p["plan.lichen_target_year"]
        return float(max(floor, target) if has_target else floor)

    def herd_range_ha(self, year: int) -> Range:
        """The limits on the herd. A herd above the permitted one gets time to come down to it."""
        allowed = herd_range_ha(self.district, stage_in(year, self.district, self.p).p)
        if not self.p[KEEP_TO_PERMITTED] or (change := self.p["plan.max_herd_change"]) is None:
            return allowed
        falling_ha = sum(self.start.herd) * (1 - _ROOM_IN_THE_CUT * change) ** year
        return Range(allowed.low, max(allowed.high, falling_ha))

    def is_constant_from(self, year: int) -> bool:
        """Whether the equations and the limits stay as they are from `year` on."""
        floor = self.p["lichen.floor_kg_ha"]
        return (
            year >= self.last_event_year
            and all(early >= floor for early in self.early_floors_kg_ha[year - 1 :])
            and self.herd_range_ha(year) == self.herd_range_ha(year + self.years_valued)
        )

    def with_30_years_for_the_floor(self) -> "PlanProblem":
        """A start under the floor need only keep up with a cut herd that is amply fed."""
        if self.start.lichen_kg_ha >= self.p["lichen.floor_kg_ha"]:
            return self
        rule = self._cutting(self.p["plan.max_herd_change"] or _USUAL_FALL, AMPLE_FEED_KG)
        return self._under(self._lichen_kg_ha(rule, _YEARS_TO_REACH_THE_FLOOR))

    def with_time_for_the_floor(self) -> "PlanProblem":
        """The lichen may be under the floor for as long as a cut herd would take it there.

        That herd gets only the feed that it needs, so no plan buys feed just to keep to the floor.
        """
        fixed_kg = self.p["limits.fixed_feed_kg"]
        rule = self._cutting(self.p["plan.max_herd_change"], fixed_kg or 0)
        rule = rule._replace(least_intake=_ENOUGH_INTAKE if fixed_kg is None else None)
        path = self._lichen_kg_ha(rule, _MOST_YEARS_UNDER_THE_FLOOR)
        floor = self.p["lichen.floor_kg_ha"]
        return self._under(path if min(path) < floor else [])

    def surely_keeps_its_floors(self) -> bool:
        """Whether a cut herd that is amply fed keeps them."""
        fixed_kg = self.p["limits.fixed_feed_kg"]
        feed_kg = AMPLE_FEED_KG if fixed_kg is None else fixed_kg
        path = self._lichen_kg_ha(self._cutting(self.p["plan.max_herd_change"], feed_kg), 40)
        floors = (*self.early_floors_kg_ha, *[self.p["lichen.floor_kg_ha"]] * len(path))
        return all(lichen >= floor for lichen, floor in zip(path, floors, strict=False))

    def _cutting(self, change: float | None, feed_kg: float) -> Rule:
        kept = 1 - (_USUAL_FALL if change is None else min(change, _USUAL_FALL))
        now = sum(self.start.herd)
        return to_size(lambda year: now * kept ** (year + 1), feed_kg, USUAL_SLAUGHTER)

    def _lichen_kg_ha(self, rule: Rule, years: int, start: State | None = None) -> list[float]:
        path = run_district(start or self.start, rule, [1.0] * years, self.district, self.p, FLOATS)
        return [year.following.lichen_kg_ha for year in path]

    def _under(self, path_kg_ha: list[float]) -> "PlanProblem":
        floor = self.p["lichen.floor_kg_ha"]
        floors = tuple(min(floor, _ROOM_UNDER_THE_PATH * each) for each in path_kg_ha)
        return replace(self, early_floors_kg_ha=floors)

    @cached_property
    def ends(self) -> SearchResult:
        """The steady states that meet the limits, with a herd that the yearly change can reach.

        Raises `SolveFailure` if there are none, or if the limits plainly cannot be met.
        """
        if reasons := list(self._contradictions()):
            raise SolveFailure("; ".join(reasons), infeasible=True)
        _, district, p = self.last_stage
        floor = max(p["lichen.floor_kg_ha"], p["plan.lichen_target_kg_ha"] or 0)
        lasting = p | {"lichen.floor_kg_ha": floor}
        ends = require_states(found := find_steady_states(district, lasting))
        if (change := p["plan.max_herd_change"]) is None:
            return found
        now = sum(self.start.herd) * self.district.lichen_pasture_ha
        years = self.years_valued + _YEARS_TO_REACH_AN_END
        least, most = (now * factor**years for factor in (1 - change, 1 + change))
        if all(least <= max(end.reindeer, 0.01 * now) and end.reindeer <= most for end in ends):
            return found
        lasting["limits.min_herd"] = max(least, p["limits.min_herd"] or 0)
        lasting["limits.max_herd"] = min(most, p["limits.max_herd"] or most)
        found = find_steady_states(district, lasting)
        if found.infeasible:
            reason = f"no herd within reach of {now:,.0f} animals can last"
            raise SolveFailure(reason, infeasible=True)
        require_states(found)
        return found

    def _contradictions(self) -> Iterator[str]:
        p, now, allowed = self.p, sum(self.start.herd), self.herd_range_ha(1)
        change = p["plan.max_herd_change"]
        limit = "limits.max_herd" if now > allowed.high else "limits.min_herd"
        if None not in (change, p[limit]) and abs(allowed.clip(now) / now - 1) > change + 1e-9:
            yield (
                f"{describe_limit(limit, p)} cannot be met in year 1 from "
                f"{now * self.district.lichen_pasture_ha:,.0f} animals "
                f"with {describe_limit('plan.max_herd_change', p)}"
            )
        if (target := p["plan.lichen_target_kg_ha"]) is not None:
            nothing, years = [0.0] * len(CLASSES), p["plan.lichen_target_year"]
            empty = self.start._replace(herd=nothing)
            *_, ungrazed = self._lichen_kg_ha(by_shares([0.0], [nothing]), years, empty)
            if ungrazed < target:
                yield (
                    f"{describe_limit('plan.lichen_target_kg_ha', p)} cannot be met by year "
                    f"{years}: even ungrazed, it grows only to {ungrazed:,.0f} kg/ha"
                )
        if (least_eur := p["plan.min_revenue_eur"]) is not None:
            _, district, lasting = self.last_stage
            highest = find_steady_states(district, lasting | {"economy.interest": 0.0}).states
            if highest and highest[0].net_revenue_eur < least_eur:
                yield (
                    f"{describe_limit('plan.min_revenue_eur', p)} cannot be kept up: the highest "
                    f"lasting net revenue is {highest[0].net_revenue_eur:,.0f} € a year"
                )
