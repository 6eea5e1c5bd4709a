"""A plan's problem: its limits year by year, the steady states that they allow, and a guess."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, islice

from ..errors import SolveFailure
from ..inputs.records import District
from ..model.algebra import FLOATS
from ..model.simulation import Year, by_shares, run_district, to_size
from ..model.site import KEEP_TO_PERMITTED, stage_in
from ..model.values import ParameterValues, Stage, Values
from ..model.year import State
from ..steady.limits import Range, describe_limit, feed_range_kg, herd_range_ha
from ..steady.search import SearchResult, find_steady_states, require_states
from ..steady.state import SteadyState
from .floors import ample_feed_kg, early_floors_kg_ha
from .income import Utility
from .start import optimal_shares

PLAN_LIMITS = (
    "plan.max_herd_change",
    "plan.min_revenue_eur",
    "plan.lichen_target_kg_ha",
    "limits.min_herd",
    "limits.max_herd",
    "limits.fixed_feed_kg",
)
LEAST_YEARS_VALUED = 80
_LONGEST_TRANSITION = 100
"""The years for which a simple rule is followed, to see where it leads."""
_AS_GOOD_AS_NONE = 1.5
"""A herd within this factor of the least that a program can hold counts as none."""
_SHARE_OF_THE_FASTEST_CUT = 0.98
"""A cut at exactly the greatest rate would leave an interior-point method no interior."""


@dataclass(frozen=True)
class PlanProblem:
    """One district's start and limits. Densities are per hectare of the starting pasture."""

    district: District
    p: Values
    start: State
    years_shown: int
    early_floors_kg_ha: tuple[float, ...]
    """What stands in for the lichen floor from year 1 on, for a district that needs time."""
    utility: Utility

    @classmethod
    def of(cls, district: District, p: Values, start: State, years_shown: int) -> "PlanProblem":
        """The problem that `p` describes. Raises `SolveFailure` if a utility has no scale."""
        floors = early_floors_kg_ha(district, p, start)
        utility = Utility.of(district, p, sum(start.herd))
        return cls(district, p, start, years_shown, floors, utility)

    @property
    def limits(self) -> dict[str, float]:
        """The limits in force, by name. A dated permit may bring `limits.max_herd` only later."""
        latest_first = [stage.p for stage in reversed(self.p.stages)] + [self.p]
        return {name: p[name] for name in PLAN_LIMITS for p in latest_first if p[name] is not None}

    @property
    def start_reindeer(self) -> float:
        """The animals of the first winter."""
        return float(sum(self.start.herd) * self.district.lichen_pasture_ha)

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
        return max(self.years_shown, self.last_event_year, LEAST_YEARS_VALUED)

    def varied(self, changes: ParameterValues) -> "PlanProblem":
        """The problem with other limits. It keeps the early floors, so that only these differ."""
        stages = tuple(stage._replace(p=stage.p | changes) for stage in self.p.stages)
        return replace(self, p=(self.p | changes).with_stages(stages))

    def with_max_herd_change(self, change: float) -> "PlanProblem":
        """The problem with another such limit, and with the early floors that go with it."""
        varied = self.varied({"plan.max_herd_change": change})
        floors = early_floors_kg_ha(self.district, varied.p, self.start)
        return replace(varied, early_floors_kg_ha=floors)

    def floor_kg_ha(self, year: int) -> float:
        """The lichen floor as `year` opens, from year 1 on."""
        early = self.early_floors_kg_ha
        return float(early[year - 1] if year <= len(early) else self.p["lichen.floor_kg_ha"])

    def target_kg_ha(self, year: int) -> float:
        """The lichen target as `year` opens, or 0 where none applies."""
        target = self.p["plan.lichen_target_kg_ha"]
        return float(target) if target and year >= self.p["plan.lichen_target_year"] else 0.0

    def herd_range_ha(self, year: int) -> Range:
        """The limits on the herd. A herd above the permitted one gets time to come down to it."""
        allowed = herd_range_ha(self.district, stage_in(year, self.district, self.p).p)
        change = self.p["plan.max_herd_change"]
        if not self.p[KEEP_TO_PERMITTED] or change is None:
            return allowed
        falling_ha = sum(self.start.herd) * (1 - _SHARE_OF_THE_FASTEST_CUT * change) ** year
        return Range(allowed.low, max(allowed.high, falling_ha))

    def has_no_herd_left(self, state: State, year: int) -> bool:
        """Whether the herd of `state` has dwindled as far as it can in `year`."""
        return bool(sum(state.herd) <= _AS_GOOD_AS_NONE * self.herd_range_ha(year).low)

    def is_constant_from(self, year: int) -> bool:
        """Whether the equations and the limits stay as they are from `year` on."""
        settled = max(self.last_event_year, len(self.early_floors_kg_ha) + 1)
        later = year + self.years_valued
        return year >= settled and self.herd_range_ha(year) == self.herd_range_ha(later)

    @cached_property
    def steady(self) -> SearchResult:
        """The steady states that meet the limits, with a herd that the yearly change can reach.

        Raises `SolveFailure` if there are none, or if the limits plainly cannot be met.
        """
        if reasons := list(self._contradictions()):
            raise SolveFailure("; ".join(reasons), infeasible=True)
        district, lasting = self.last_stage.district, self._lasting_values()
        found = find_steady_states(district, lasting)
        herds = [state.reindeer for state in require_states(found)]
        change, start = self.p["plan.max_herd_change"], self.start_reindeer
        if change is None:
            return found
        years = max(self.years_valued, _LONGEST_TRANSITION)
        least, most = start * (1 - change) ** years, start * (1 + change) ** years
        # A herd that can fall to a hundredth is as good as able to reach none.
        if all(least <= max(herd, start / 100) and herd <= most for herd in herds):
            return found
        lasting["limits.min_herd"] = max(least, lasting["limits.min_herd"] or 0)
        lasting["limits.max_herd"] = min(most, lasting["limits.max_herd"] or most)
        found = find_steady_states(district, lasting)
        if found.infeasible:
            reason = f"no herd within reach of {start:,.0f} animals can last"
            raise SolveFailure(reason, infeasible=True)
        require_states(found)
        return found

    @property
    def pastures(self) -> list[SteadyState]:
        """The best steady state at each level of lichen, such as natural pasture or the floor."""
        best: list[SteadyState] = []
        for state in self.steady.states:
            if not any(map(state.shares_pasture_with, best)):
                best.append(state)
        return best

    def _lasting_values(self) -> Values:
        """The values of the long run, in which a lichen target is the floor."""
        p = self.last_stage.p
        floor = max(p["lichen.floor_kg_ha"], p["plan.lichen_target_kg_ha"] or 0)
        return p | {"lichen.floor_kg_ha": floor}

    def _contradictions(self) -> Iterator[str]:
        """Why the limits cannot be met, as far as that shows without solving a plan."""
        p, start_ha, allowed = self.p, sum(self.start.herd), self.herd_range_ha(1)
        change, target = p["plan.max_herd_change"], p["plan.lichen_target_kg_ha"]
        limit = "limits.max_herd" if start_ha > allowed.high else "limits.min_herd"
        needed_change = abs(allowed.clip(start_ha) / start_ha - 1)
        # A limit copied from a solved plan may miss the yearly change by the solver's tolerance.
        if None not in (change, p[limit]) and needed_change > change + 1e-7:
            yield (
                f"{describe_limit(limit, p)} cannot be met in year 1 from "
                f"{self.start_reindeer:,.0f} animals "
                f"with {describe_limit('plan.max_herd_change', p)}"
            )
        if target is not None:
            nothing, years = [0.0] * len(self.start.herd), p["plan.lichen_target_year"]
            empty, rule = self.start._replace(herd=nothing), by_shares([0.0], [nothing])
            *_, last = run_district(empty, rule, [1.0] * years, self.district, p, FLOATS)
            ungrazed = last.following.lichen_kg_ha
            if ungrazed < target:
                yield (
                    f"{describe_limit('plan.lichen_target_kg_ha', p)} cannot be met by year "
                    f"{years}: even ungrazed, it grows only to {ungrazed:,.0f} kg/ha"
                )
        if p["plan.min_revenue_eur"] is not None:
            # With no interest, the optimal steady state is the one of highest revenue.
            undiscounted = self._lasting_values() | {"economy.interest": 0.0}
            states = find_steady_states(self.last_stage.district, undiscounted).states
            if states and states[0].net_revenue_eur < p["plan.min_revenue_eur"]:
                where = f" with {describe_limit('plan.lichen_target_kg_ha', p)}" if target else ""
                yield (
                    f"{describe_limit('plan.min_revenue_eur', p)} cannot be kept up{where}: the "
                    f"highest lasting net revenue is {states[0].net_revenue_eur:,.0f} € a year"
                )

    def guess(self, target: SteadyState, years: int, before: Sequence[Year] = ()) -> list[Year]:
        """Rough years that lead to `target` after those `before`, for the solver to start from."""
        return list(islice(self._guessed_years(target, before), years))

    def arrival_year(self, target: SteadyState) -> int:
        """When a guess first comes near the pasture of `target`, under any regime of slaughter."""
        alike = [state for state in self.steady.states if state.shares_pasture_with(target)]
        return min(map(self._first_year_near, alike))

    def _first_year_near(self, target: SteadyState) -> int:
        first, last = self.last_event_year, max(self.last_event_year, _LONGEST_TRANSITION)
        for number, year in islice(enumerate(self._guessed_years(target)), first, last):
            if not target.reindeer and self.has_no_herd_left(year.state, number):
                return number
            lichen_gap = abs(year.state.lichen_kg_ha / target.lichen_kg_ha - 1)
            herd_gap = abs(self.district.lichen_pasture_ha * sum(year.state.herd) - target.reindeer)
            if lichen_gap < 0.1 and herd_gap < 0.2 * target.reindeer:
                return number
        return last

    def _guessed_years(self, target: SteadyState, before: Sequence[Year] = ()) -> Iterator[Year]:
        """A feedback rule: fewer animals than `target`, and more feed, while lichen is short."""
        district, p, shares = self.district, self.p, optimal_shares(target, self.p)
        change = 0.5 if p["plan.max_herd_change"] is None else p["plan.max_herd_change"]
        target_ha = target.reindeer / district.lichen_pasture_ha

        def guess(state: State, number: int) -> Year:
            herd_ha, plenty = sum(state.herd), state.lichen_kg_ha / target.lichen_kg_ha
            wanted_ha = target_ha * Range(0.3, 1.5).clip(plenty**2)
            allowed_ha = self.herd_range_ha(number + 1).clip(wanted_ha)
            next_ha = Range((1 - change) * herd_ha, (1 + change) * herd_ha).clip(allowed_ha)
            feed_kg = feed_range_kg(p).clip(max(target.feed_kg, ample_feed_kg(p) * (1 - plenty)))
            rule = to_size(lambda year: next_ha, feed_kg, shares)
            return next(run_district(state, rule, [1.0], district, p, FLOATS, first_year=number))

        state = before[-1].following if before else self.start
        for number in count(len(before)):
            year = guess(state, number)
            yield year
            state = year.following
