"""The best path from a present state, under limits that a herder can set.

One program covers the transition. Where that is not over by its end, further programs follow, each
from where the last left off. Once the plan has settled, a short program closes it: with a cycle
that ends where it began and is repeated, or, for a steady income, with the steady state itself.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, cycle, islice
from typing import NamedTuple

from ...model.algebra import FLOATS
from ...model.herd import CLASSES
from ...simulation.rules import by_shares
from ...simulation.years import Year, discount_factors, run_district
from ...solver.ipopt import SolveFailure
from ..limits import describe_limit
from ..start import optimal_shares
from ..steady.slaughter_regimes import CALVES
from ..steady.state import SteadyState
from .guess import arrival_year, guessed_years
from .model import build_plan_model
from .path import Plan, steady_state_on
from .problem import KEEP_TO_PERMITTED, PlanProblem
from .program import DOUBTFUL, NEARBY, QUICK, USUAL, WARM, Approach, PlanProgram

HIDDEN_YEARS = 20
"""Solved past the last year kept, to keep the end of the horizon out of sight."""
_USUAL_STRETCH = 60
_YEARS_TO_SETTLE = 20
_SHORT_STRETCH = 24
"""The years of a closing, and the least of a screening. Cycles of 2 to 4, 6, 8 or 12 years fit."""
_CLOSING_ITERATIONS = 150
"""A closing usually takes under 50. If it fails, an ordinary stretch takes its place."""
_SCREENED_WITHIN = 0.04
"""A short horizon and another slaughter change a plan's value by less than this share."""
_LONGEST_STRETCH = 250
_SMALLEST_DISCOUNT = 3e-3
"""A year that weighs less than this is lost in the solver's tolerance, so a new stretch begins."""
_CLEAR_GAIN = 5e-4
_RIVALS_WITHIN = 0.01
"""The cycles of the late years add less than this share, so a poorer transition cannot catch up."""


def longest_stretch(interest: float) -> int:
    """The most years that one program can cover."""
    decay = math.log1p(interest) / -math.log(_SMALLEST_DISCOUNT)
    return int(1 / max(decay, 1 / _LONGEST_STRETCH))


def transition_stretch(problem: PlanProblem, end: SteadyState) -> int:
    """The years of the first program, which must see the district settle at `end`."""
    years = arrival_year(problem, end) + _YEARS_TO_SETTLE + HIDDEN_YEARS
    return _rounded_stretch(problem, max(years, _USUAL_STRETCH))


def _rounded_stretch(problem: PlanProblem, years: int) -> int:
    """Whole decades, so that similar problems can share a program."""
    return min(10 * round(years / 10), longest_stretch(problem.p["economy.interest"]))


class Rival(NamedTuple):
    """A transition, and the steady state at which it was aimed."""

    plan: Plan
    end: SteadyState

    @property
    def heading(self) -> SteadyState:
        """Where it is best continued to. The late years of an unfinished transition cannot tell."""
        ends = [self.plan.nearest_end, *([] if self.plan.reaches_end else [self.end])]
        return max(ends, key=self.plan.value_towards)

    @property
    def value_eur(self) -> float:
        """Its present value, if it goes on there."""
        return self.plan.value_towards(self.heading)


class Planner:
    """Solves variants of one district's problem, which share their translated programs."""

    def __init__(self) -> None:
        self._programs: dict[tuple[int, int, bool], PlanProgram] = {}

    def __reduce__(self) -> tuple[type["Planner"], tuple[()]]:
        """A worker translates its own programs, which cannot be sent."""
        return Planner, ()

    def with_floors(self, problem: PlanProblem) -> PlanProblem:
        """`problem` with the time that it needs to reach the lichen floor, or to return to it."""
        if problem.p["plan.steady_income"] or problem.p[KEEP_TO_PERMITTED]:
            return problem.with_time_for_the_floor()
        strict = problem.with_30_years_for_the_floor()
        if not strict.surely_keeps_its_floors():
            try:
                self._stretch(strict, [], 2 * HIDDEN_YEARS, strict.ends.states[0])
            except SolveFailure:
                return problem.with_time_for_the_floor()
        return strict

    def best(self, problem: PlanProblem, near: Plan | None = None) -> Plan:
        """The best of a plan towards each steady state. `near` is that of a similar problem."""
        if set(problem.limits) - {"plan.max_herd_change"}:
            self._try_first_years(problem)
        rivals: list[Rival] = []
        failures = []
        for solve, ends in (
            (partial(self._towards_pasture, near=near), _pastures(problem)),
            (self._in_regime, _slaughter_regimes(problem)),
        ):
            for end in ends:
                try:
                    if plan := solve(problem, end, rivals):
                        rivals.append(Rival(plan, end))
                except SolveFailure as failure:
                    failures.append((end, failure))
        plans: list[Plan] = []
        for rival in sorted(rivals, key=lambda rival: -rival.value_eur):
            if not any(_outdoes(other, rival) for other in plans):
                try:
                    plans.append(self._continued(problem, rival))
                except SolveFailure as failure:
                    failures.append((rival.end, failure))
        if not plans:
            raise failures[0][1]
        doubts = tuple(
            f"No plan towards {end.regime} with {end.reindeer:,.0f} animals could be compared: "
            f"{why}."
            for end, why in failures
        )
        return replace(max(plans, key=lambda plan: plan.value_eur), doubts=doubts)

    def best_or_explain(self, problem: PlanProblem) -> Plan:
        """The best plan, or a failure that names the limits in the way."""
        try:
            return self.best(problem)
        except SolveFailure as failure:
            names = problem.limits
            if any(name in str(failure) for name in names) or not (failure.infeasible and names):
                raise
            blocking = [n for n in names if len(names) == 1 or self._works_without(problem, n)]
            limits = " together with ".join(describe_limit(n, problem.p) for n in blocking or names)
            reason = f"no plan was found that keeps the lichen floor and meets {limits}: {failure}"
            raise SolveFailure(reason, infeasible=True) from failure

    def _towards_pasture(
        self, problem: PlanProblem, end: SteadyState, rivals: list[Rival], near: Plan | None
    ) -> Plan | None:
        """A plan towards `end`, unless a short program shows it to be far behind the `rivals`."""
        years = transition_stretch(problem, end)
        arrival = _rounded_stretch(problem, arrival_year(problem, end))
        if rivals and (few := max(arrival, problem.last_event_year + _SHORT_STRETCH)) < years:
            # If the trial fails, the full program decides.
            with suppress(SolveFailure):
                trial = planned(problem, self._stretch(problem, [], few, end, QUICK))
                if _is_far_behind(trial.value_towards(end), rivals):
                    return None
        if near and near.nearest_end.shares_pasture_with(end) and len(near.years) >= years:
            program = self._program(problem, 0, years)
            with suppress(SolveFailure):
                path, _ = program.solve(problem, [], near.years[:years], end, WARM)
                return planned(problem, path[:-HIDDEN_YEARS])
        return planned(problem, self._stretch(problem, [], years, end)[:-HIDDEN_YEARS])

    def _in_regime(
        self, problem: PlanProblem, end: SteadyState, rivals: list[Rival]
    ) -> Plan | None:
        """A plan that slaughters as `end` does, if it clearly beats those on the same pasture.

        A solver does not find its way from one regime of slaughter to another. So the regime is
        first forced on the years after the transition, and then left free.
        """
        alike = [rival for rival in rivals if rival.end.shares_pasture_with(end)]
        best = max(alike, key=lambda rival: rival.value_eur, default=None)
        if not best or best.plan.calves_taken == end.calves_taken:
            return None
        if _is_far_behind(best.value_eur, rivals):
            return None
        years = transition_stretch(problem, end)
        kept = [
            CLASSES.index((sex, 0)) for sex in ("female", "male") if sex not in end.calves_taken
        ]
        forced = Approach(spared=kept or CALVES.spared, spared_from=arrival_year(problem, end))
        try:
            path = self._stretch(problem, [], years, end, forced)
        except SolveFailure as failure:
            if failure.infeasible:
                return None
            raise
        gain_eur = Rival(planned(problem, path[:-HIDDEN_YEARS]), end).value_eur - best.value_eur
        if gain_eur <= _CLEAR_GAIN * abs(best.value_eur):
            return None
        path, _ = self._program(problem, 0, years).solve(problem, [], path, end, NEARBY)
        return planned(problem, path[:-HIDDEN_YEARS])

    def _works_without(self, problem: PlanProblem, limit: str) -> bool:
        try:
            self.best(problem.varied({limit: None}))
        except SolveFailure:
            return False
        return True

    def _try_first_years(self, problem: PlanProblem) -> None:
        """Limits mostly fail in the first years, and a short program shows that far sooner."""
        years = max(HIDDEN_YEARS, problem.p["plan.lichen_target_year"] or 0)
        if 2 * years <= _USUAL_STRETCH:
            try:
                self._stretch(problem, [], years, problem.ends.states[0], DOUBTFUL)
            except SolveFailure as failure:
                if failure.infeasible:
                    raise

    def _continued(self, problem: PlanProblem, rival: Rival) -> Plan:
        """A transition with its later years."""
        plan, first = rival.plan, len(rival.plan.years) + HIDDEN_YEARS
        while (missing := problem.years_valued - len(plan.years)) > 0:
            if plan.has_settled and (later := self._closing(problem, plan)):
                return replace(plan, years=[*plan.years, *islice(later, missing)])
            years = min(first, _rounded_stretch(problem, missing + HIDDEN_YEARS + 5))
            stretch = problem, plan.years, years, Rival(plan, rival.end).heading
            path = None
            if plan.reaches_end:
                with suppress(SolveFailure):
                    path = self._stretch(*stretch, QUICK)
            plan = replace(
                plan, years=plan.years + (path or self._stretch(*stretch))[:-HIDDEN_YEARS]
            )
        return plan

    def _closing(self, problem: PlanProblem, plan: Plan) -> Iterator[Year] | None:
        """All the years that follow a settled plan, if they can be made to repeat."""
        p, end, year = problem.p, plan.nearest_end, len(plan.years)
        is_steady, least_eur = p["plan.steady_income"], p["plan.min_revenue_eur"]
        if not (end.reindeer and problem.is_constant_from(year)):
            return None
        if is_steady and least_eur is not None and end.net_revenue_eur < least_eur:
            return None
        final = steady_state_on(end, plan.area_ha) if is_steady else plan.years[-1].following
        options = {**QUICK.options, "max_iter": min(p["solver.max_iter"], _CLOSING_ITERATIONS)}
        try:
            path = self._stretch(
                problem, plan.years, _SHORT_STRETCH, end, Approach(options, final=final)
            )
        except SolveFailure:
            return None
        if not is_steady:
            return cycle(path)
        rule = by_shares([end.feed_kg], [optimal_shares(end)])
        steady = run_district(final, rule, [1.0], problem.district, p, FLOATS, first_year=year)
        return chain(path, cycle(steady))

    def _stretch(
        self,
        problem: PlanProblem,
        before: list[Year],
        years: int,
        end: SteadyState,
        approach: Approach = USUAL,
    ) -> list[Year]:
        """The best `years` to follow those `before`."""
        guess = list(islice(guessed_years(problem, end, before), years))
        program = self._program(problem, len(before), years)
        return program.solve(problem, before, guess, end, approach)[0]

    def _program(self, problem: PlanProblem, first_year: int, years: int) -> PlanProgram:
        # After the last change all years have the same equations.
        first = min(first_year, problem.last_stage.from_year)
        # A program for a steady income serves any plan, with its penalties set to zero.
        key = (
            first,
            years,
            problem.p["plan.steady_income"] or (first, years, True) in self._programs,
        )
        if key not in self._programs:
            self._programs[key] = PlanProgram(
                build_plan_model(problem, range(first, first + years))
            )
        return self._programs[key]


def planned(problem: PlanProblem, years: list[Year]) -> Plan:
    """The plan that solved `years` make."""
    area_ha, interest = problem.district.lichen_pasture_ha, problem.p["economy.interest"]
    return Plan(years, problem.ends, area_ha, interest, problem.years_valued)


def _pastures(problem: PlanProblem) -> list[SteadyState]:
    """The best steady state of each level of lichen, the most promising first."""
    ends: list[SteadyState] = []
    for end in problem.ends.states:
        if not any(map(end.shares_pasture_with, ends)):
            ends.append(end)

    def guessed_eur(end: SteadyState) -> float:
        years = list(islice(guessed_years(problem, end), _USUAL_STRETCH))
        return planned(problem, years).value_towards(end)

    return sorted(ends, key=guessed_eur, reverse=True)


def _slaughter_regimes(problem: PlanProblem) -> Iterator[SteadyState]:
    """The best steady state of each regime of slaughter, on the pastures that have several."""
    states = problem.ends.states
    for end in states:
        alike = [other for other in states if other.shares_pasture_with(end)]
        if alike[1:] and end is next(
            each for each in alike if each.calves_taken == end.calves_taken
        ):
            yield end


def _is_far_behind(value_eur: float, rivals: list[Rival]) -> bool:
    plan = (best := max(rivals, key=lambda rival: rival.value_eur)).plan
    # Gains and losses may cancel in a present value, which would then be no measure of a gap.
    turnover_eur = float(discount_factors(len(plan.years), plan.interest) @ abs(plan.revenues_eur))
    return best.value_eur - value_eur > _SCREENED_WITHIN * max(abs(best.value_eur), turnover_eur)


def _outdoes(finished: Plan, transition: Rival) -> bool:
    """Whether `transition` is not worth continuing, being poorer or on the same way."""
    gap = finished.value_eur - transition.value_eur
    is_far_ahead = gap > _RIVALS_WITHIN * abs(finished.value_eur)
    return is_far_ahead or finished.nearest_end is transition.heading
