"""The best path from a present state, under limits that a herder can set.

One program covers the transition, and short ones follow it, each from where the last left off.
A long program takes more iterations as well as dearer ones, so this is quicker than one for all.
"""

import math
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from ...model.herd import CLASSES
from ...simulation.years import Year
from ...solver.ipopt import SolveFailure
from ..limits import describe_limit
from ..steady.slaughter_regimes import CALVES
from ..steady.state import SteadyState
from .guess import arrival_year, guessed_years
from .model import build_plan_model
from .path import Plan
from .problem import KEEP_TO_PERMITTED, PlanProblem
from .program import NEARBY, QUICK, USUAL, Approach, PlanProgram

HIDDEN_YEARS = 20
"""Solved past the last year kept, to keep the end of the horizon out of sight."""
_USUAL_STRETCH = 70
_YEARS_TO_SETTLE = 20
_LONGEST_STRETCH = 250
_SMALLEST_DISCOUNT = 3e-3
"""A year that weighs less than this is lost in the solver's tolerance, so a new stretch begins."""
_CLEAR_GAIN = 5e-4
_RIVALS_WITHIN = 0.01
"""The cycles of the late years add less than this share, so a poorer transition cannot catch up."""


def longest_stretch(interest: float) -> int:
    """The most years that one program can hold."""
    decay = math.log1p(interest) / -math.log(_SMALLEST_DISCOUNT)
    return int(1 / max(decay, 1 / _LONGEST_STRETCH))


def transition_stretch(problem: PlanProblem) -> int:
    """The years of the first program, which must see the district settle at any steady state."""
    longest = longest_stretch(problem.p["economy.interest"])
    arrival = max(arrival_year(problem, end) for end in problem.ends.states)
    return min(max(arrival + _YEARS_TO_SETTLE + HIDDEN_YEARS, _USUAL_STRETCH), longest)


class Planner:
    """Solves variants of one district's problem, which share their translated programs."""

    def __init__(self) -> None:
        self._programs: dict[tuple[int, int, bool], PlanProgram] = {}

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

    def best(self, problem: PlanProblem) -> Plan:
        """The best of a plan towards each steady state."""
        ends, years = problem.ends, transition_stretch(problem)
        if set(problem.limits) - {"plan.max_herd_change"}:
            self._try_first_years(problem)
        rivals: list[tuple[Plan, SteadyState]] = []
        failures = []
        for end in ends.states:
            try:
                alike = [plan for plan, other in rivals if other.shares_pasture_with(end)]
                if not alike:
                    path = self._stretch(problem, [], years, end)
                    rivals.append((planned(problem, path[:-HIDDEN_YEARS]), end))
                    alike = [rivals[-1][0]]
                if better := self._in_regime(problem, years, end, alike):
                    rivals.append((better, end))
            except SolveFailure as failure:
                failures.append((end, failure))
        plans: list[Plan] = []
        for plan, end in sorted(rivals, key=lambda rival: -rival[0].value_eur):
            if not any(_outdoes(other, plan) for other in plans):
                try:
                    plans.append(self._continued(problem, plan, years, end))
                except SolveFailure as failure:
                    failures.append((end, failure))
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

    def _in_regime(
        self, problem: PlanProblem, years: int, end: SteadyState, alike: list[Plan]
    ) -> Plan | None:
        """A plan that slaughters as `end` does, if it clearly beats those on the same pasture.

        A solver does not find its way from one regime of slaughter to another. So the regime is
        first forced on the years after the transition, and then left free.
        """
        best = max(alike, key=lambda plan: plan.value_eur)
        has_variants = sum(map(end.shares_pasture_with, problem.ends.states)) > 1
        if not has_variants or best.calves_taken == end.calves_taken:
            return None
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
        gain_eur = planned(problem, path[:-HIDDEN_YEARS]).value_eur - best.value_eur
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
        if 2 * years < _USUAL_STRETCH:
            try:
                self._stretch(problem, [], years, problem.ends.states[0])
            except SolveFailure as failure:
                if failure.infeasible:
                    raise

    def _continued(self, problem: PlanProblem, plan: Plan, first: int, end: SteadyState) -> Plan:
        """`plan` with its later years, after a `first` stretch of this length towards `end`."""
        needed = problem.years_valued
        if problem.p["plan.steady_income"] and plan.reaches_end:
            # There are no late cycles, whose value only a solve could tell.
            needed = max(problem.years_shown, problem.last_event_year)
        while (missing := needed - len(plan.years)) > 0:
            longest = min(_USUAL_STRETCH, first) if plan.reaches_end else first
            stretch = problem, plan.years, min(missing + HIDDEN_YEARS, longest), plan.nearest_end
            path = None
            if plan.reaches_end:
                with suppress(SolveFailure):
                    path = self._stretch(*stretch, QUICK)
            plan = replace(
                plan, years=plan.years + (path or self._stretch(*stretch))[:-HIDDEN_YEARS]
            )
        return plan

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
        key = first, years, problem.p["plan.steady_income"]
        if key not in self._programs:
            self._programs[key] = PlanProgram(
                build_plan_model(problem, range(first, first + years))
            )
        return self._programs[key]


def planned(problem: PlanProblem, years: list[Year]) -> Plan:
    """The plan that solved `years` make."""
    area_ha, interest = problem.district.lichen_pasture_ha, problem.p["economy.interest"]
    return Plan(years, problem.ends, area_ha, interest, problem.years_valued)


def _outdoes(finished: Plan, transition: Plan) -> bool:
    """Whether `transition` is not worth continuing, being poorer or on the same way."""
    gap = finished.value_eur - transition.value_eur
    is_far_ahead = gap > _RIVALS_WITHIN * abs(finished.value_eur)
    return is_far_ahead or finished.nearest_end is transition.nearest_end
