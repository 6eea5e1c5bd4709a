"""The planner, which takes the steps that this package's `__init__` describes."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, cycle, islice
from typing import NamedTuple

from ..advice.rules import by_shares
from ..model.algebra import FLOATS
from ..model.simulation import Year, discount_factors, run_district
from ..model.site import KEEP_TO_PERMITTED
from ..solver.ipopt import SolveFailure
from ..steady.state import SteadyState
from .feasibility import Violation, require_feasible, violation_of_limits
from .model import build_plan_model
from .path import LATE_YEARS, Plan, steady_state_on
from .problem import PlanProblem
from .program import ADAPTIVE, MONOTONE, PlanProgram
from .start import optimal_shares

DISCARDED_YEARS = 20
"""The last years of a horizon, whose pulses of slaughter the terminal value distorts."""
_LEAST_KEPT_YEARS = 40
_LONGEST_HORIZON = 250
_SMALLEST_DISCOUNT = 3e-3
"""A year that weighs less than this is lost in the solver's tolerance, so a horizon ends there."""
_CYCLE_YEARS = 24
"""Cycles of 2, 3, 4, 6, 8 or 12 years all fit in this."""
_SCREENED_WITHIN = 0.04
"""A rough solve over a short horizon misjudges a plan's value by less than this share."""
_PRICED_WITHIN = 2e-4
"""A freer plan's solve stops within this share of the main plan's value from its optimum."""


def longest_horizon(interest: float) -> int:
    """The most years that one program can cover."""
    decay = math.log1p(interest) / -math.log(_SMALLEST_DISCOUNT)
    return int(1 / max(decay, 1 / _LONGEST_HORIZON))


def transition_horizon(problem: PlanProblem, target: SteadyState) -> int:
    """The years of the first program, which must keep enough to show it settled at `target`.

    A steady income needs fewer, since its tail finishes the transition.
    """
    settling = LATE_YEARS // 2 if problem.p["plan.steady_income"] else LATE_YEARS
    kept = max(problem.arrival_year(target) + settling, _LEAST_KEPT_YEARS)
    return _rounded_horizon(problem, kept + DISCARDED_YEARS)


def _rounded_horizon(problem: PlanProblem, years: int) -> int:
    """Whole decades, so that similar problems can share a program."""
    return min(10 * round(years / 10), longest_horizon(problem.p["economy.interest"]))


def with_floors(problem: PlanProblem) -> PlanProblem:
    """`problem` with the time that it needs to reach the lichen floor, or to return to it.

    The deadline for the floor holds only if some plan can meet it, and only if the user has not
    asked for a gentle path by a steady income or by coming down to the permitted herd.
    """
    if not (problem.p["plan.steady_income"] or problem.p[KEEP_TO_PERMITTED]):
        strict = problem.with_deadline_for_the_floor()
        if strict.surely_keeps_its_floors():
            return strict
        # Limits that no steady state meets are reported later, under the easier floors.
        with suppress(SolveFailure):
            if violation_of_limits(strict, _LEAST_KEPT_YEARS) == Violation(0.0):
                return strict
    return problem.with_time_for_the_floor()


def require_feasible_limits(problem: PlanProblem) -> None:
    """Raise `SolveFailure` if the limits clearly cannot be met, before any time goes on a plan."""
    # The early floors are set so that a limit on the yearly change alone can be met.
    if problem.limits.keys() - {"plan.max_herd_change"}:
        years = max(_LEAST_KEPT_YEARS, problem.last_event_year)
        require_feasible(problem, min(years, _LONGEST_HORIZON))


class _Candidate(NamedTuple):
    """A transition, and the steady state at which it was aimed."""

    plan: Plan
    target: SteadyState

    @property
    def destination(self) -> SteadyState:
        """The steady state that it has reached, or else the one that it does best to go on to.

        The solver may have left the target for another. And a transition that is not over may be
        passing close to a steady state at which it would not pay to stay.
        """
        nearest = self.plan.nearest_steady_state
        if self.plan.reaches_steady_state:
            return nearest
        return max(nearest, self.target, key=self.plan.value_towards)

    @property
    def value_eur(self) -> float:
        """The present value if the plan goes on to its destination."""
        return self.plan.value_towards(self.destination)


class _Form(NamedTuple):
    """What decides whether two problems of one district can share a translated program."""

    first_year: int
    years: int
    has_penalties: bool


class Planner:
    """Solves variants of one district's problem, which share their translated programs."""

    def __init__(self) -> None:
        self._programs: dict[_Form, PlanProgram] = {}

    def __reduce__(self) -> tuple[type["Planner"], tuple[()]]:
        """A worker translates its own programs, which cannot be sent."""
        return Planner, ()

    def best(self, problem: PlanProblem) -> Plan:
        """The best plan. Raises `SolveFailure`, which names the limits in the way if any are."""
        pastures = problem.pastures
        require_feasible_limits(problem)
        try:
            return self._best(problem, pastures, None)
        except SolveFailure as failure:
            if problem.limits:
                # The limits may be missed narrowly, or only in later years.
                years = min(problem.years_valued + DISCARDED_YEARS, _LONGEST_HORIZON)
                require_feasible(problem, years, tolerated=0)
            # Ipopt's own word that it found no feasible point is about one start only.
            raise SolveFailure(str(failure)) from failure

    def freer_value_eur(self, problem: PlanProblem, main: Plan) -> float:
        """The best present value of a `problem` that has fewer demands than that of `main`."""
        pastures = problem.pastures
        if problem.limits == main.problem.limits:
            # Only the steady income is lifted, which costs too little to change the screening.
            pastures = [
                state for state in pastures if not any(map(state.resembles, main.screened_out))
            ]
        return self._best(problem, pastures, main).value_eur

    def _best(self, problem: PlanProblem, pastures: list[SteadyState], main: Plan | None) -> Plan:
        """The best transition towards any of the `pastures`, with its later years."""

        def guessed_value_eur(target: SteadyState) -> float:
            return Plan(
                problem, problem.guess(target, _LEAST_KEPT_YEARS + LATE_YEARS)
            ).value_towards(target)

        if len(pastures) > 1:
            pastures = sorted(pastures, key=guessed_value_eur, reverse=True)
        candidates: list[_Candidate] = []
        failures: list[tuple[SteadyState, str]] = []
        screened_out = []
        for target in pastures:
            if candidates and self._is_far_behind(problem, target, candidates):
                screened_out.append(target)
                continue
            try:
                candidates.append(_Candidate(self._transition(problem, target, main), target))
            except SolveFailure as failure:
                failures.append((target, str(failure)))
        for candidate in _ranked(candidates):
            if main and _needs_no_later_years(candidate.plan):
                return candidate.plan
            try:
                plan = self._continued(candidate)
            except SolveFailure as failure:
                failures.append((candidate.target, str(failure)))
            else:
                return replace(
                    plan, failed_candidates=tuple(failures), screened_out=tuple(screened_out)
                )
        raise SolveFailure(failures[0][1])

    def _is_far_behind(
        self, problem: PlanProblem, target: SteadyState, candidates: Sequence[_Candidate]
    ) -> bool:
        """Whether a rough solve shows that a plan towards `target` cannot beat the `candidates`."""
        arrival = _rounded_horizon(problem, problem.arrival_year(target))
        years = max(arrival, problem.last_event_year + _CYCLE_YEARS)
        if years >= transition_horizon(problem, target):
            return False
        best = max(candidates, key=lambda candidate: candidate.value_eur)
        margin_eur = _SCREENED_WITHIN * max(abs(best.value_eur), _turnover_eur(best.plan))
        try:
            rough = self._program(problem, 0, years).solve_roughly(problem, target, margin_eur / 4)
        except SolveFailure:
            return False
        return Plan(problem, rough).value_towards(target) < best.value_eur - margin_eur

    def _transition(self, problem: PlanProblem, target: SteadyState, main: Plan | None) -> Plan:
        """The first years of the best plan towards `target`."""
        if main and main.nearest_steady_state.shares_pasture_with(target):
            path = self._from_the_main_plan(problem, target, main)
        else:
            years = transition_horizon(problem, target)
            # The penalties of a steady income remove the poorer local optima, which are pulses.
            barrier = ADAPTIVE if problem.p["plan.steady_income"] else MONOTONE
            program = self._program(problem, 0, years)
            path, _ = program.solve(problem, target, problem.guess(target, years), barrier)
        # The distortion reaches further back in the rows than in the value, which is all that a
        # freer plan is solved for.
        discarded = DISCARDED_YEARS // 2 if main else DISCARDED_YEARS
        return Plan(problem, path[:-discarded])

    def _from_the_main_plan(
        self, problem: PlanProblem, target: SteadyState, main: Plan
    ) -> list[Year]:
        """The first horizon of a freer `problem`, solved roughly from the path of `main`.

        Only its value is wanted, and a full solve would go on to shape pulses that add little.
        """
        # Where only the steady income is lifted, the main plan's program serves again.
        alike = main.problem if problem.limits == main.problem.limits else problem
        years = transition_horizon(alike, target)
        program = self._program(problem, 0, years)
        barrier = program.rough_barrier(_PRICED_WITHIN * _turnover_eur(main) / main.area_ha)
        guess = main.years[:years]
        guess += problem.guess(target, years - len(guess), guess)
        return program.solve(problem, target, guess, barrier)[0]

    def _continued(self, candidate: _Candidate) -> Plan:
        """A transition with its later years: further horizons until it settles, and the tail."""
        plan, problem = candidate.plan, candidate.plan.problem
        horizon = transition_horizon(problem, candidate.target)
        while len(plan.years) < problem.years_valued:
            missing = problem.years_valued - len(plan.years)
            target = candidate._replace(plan=plan).destination
            if problem.p["plan.steady_income"]:
                # This tail ends in the steady state, and has a whole horizon to get there evenly.
                is_ready, tail_years = len(plan.years) >= problem.arrival_year(target), horizon
            else:
                # A cycle stays where it starts, so it must start at the right lichen.
                is_ready, tail_years = plan.has_settled, _CYCLE_YEARS
            if is_ready and _can_repeat(plan, target):
                # Where no tail is found, another horizon takes its place.
                with suppress(SolveFailure):
                    tail = self._tail(plan, target, tail_years)
                    return replace(plan, years=[*plan.years, *islice(tail, missing)])
            years = _rounded_horizon(problem, min(horizon, missing + DISCARDED_YEARS + 5))
            guess = problem.guess(target, years, plan.years)
            barrier = ADAPTIVE if plan.reaches_steady_state else MONOTONE
            program = self._program(problem, len(plan.years), years)
            path, _ = program.solve(problem, target, guess, barrier, before=plan.years)
            plan = replace(plan, years=plan.years + path[:-DISCARDED_YEARS])
        return plan

    def _tail(self, plan: Plan, target: SteadyState, years: int) -> Iterator[Year]:
        """The endless years that follow `plan`, of which the first so many `years` are solved."""
        problem, year = plan.problem, len(plan.years)
        district, p = problem.district, problem.p
        is_steady = p["plan.steady_income"]
        final = steady_state_on(target, plan.area_ha) if is_steady else plan.years[-1].following
        guess = problem.guess(target, years, plan.years)
        program = self._program(problem, year, years)
        path, _ = program.solve(problem, target, guess, ADAPTIVE, before=plan.years, final=final)
        if not is_steady:
            return cycle(path)
        rule = by_shares([target.feed_kg], [optimal_shares(target)])
        steady_year = run_district(final, rule, [1.0], district, p, FLOATS, first_year=year)
        return chain(path, cycle(steady_year))

    def _program(self, problem: PlanProblem, first_year: int, years: int) -> PlanProgram:
        """The program for `years` from `first_year`, which is translated when first asked for."""
        # After the last change all years have the same equations.
        first = min(first_year, problem.last_stage.from_year)
        # A program with the penalties of a steady income serves any plan, with their weights at 0.
        form = _Form(first, years, has_penalties=True)
        if form not in self._programs and not problem.p["plan.steady_income"]:
            form = form._replace(has_penalties=False)
        if form not in self._programs:
            # With a change in every year a program takes over 2 MB a year, so the oldest must go.
            while years + sum(kept.years for kept in self._programs) > _LONGEST_HORIZON:
                del self._programs[next(iter(self._programs))]
            model = build_plan_model(problem, range(first, first + years))
            self._programs[form] = PlanProgram(model)
        return self._programs[form]


def _turnover_eur(plan: Plan) -> float:
    """The present value with losses counted as gains. It is a scale in which they do not cancel."""
    return float(discount_factors(len(plan.years), plan.interest) @ abs(plan.revenues_eur))


def _ranked(candidates: Sequence[_Candidate]) -> list[_Candidate]:
    """The candidates, the most valuable first.

    One that has left its target for another's comes last. It is that other's plan, but for last
    years that were distorted by the wrong prices.
    """

    def rank(candidate: _Candidate) -> tuple[bool, float]:
        others = [other.target for other in candidates if other is not candidate]
        return any(map(candidate.destination.shares_pasture_with, others)), -candidate.value_eur

    return sorted(candidates, key=rank)


def _needs_no_later_years(plan: Plan) -> bool:
    """Whether the terminal value gives the present value of a transition well enough.

    It leaves out what the later cycles gain, which is little unless they may be of any size.
    """
    p = plan.problem.p
    has_small_cycles = p["plan.steady_income"] or p["plan.max_herd_change"] is not None
    return (
        has_small_cycles
        and plan.reaches_steady_state
        and _can_repeat(plan, plan.nearest_steady_state)
    )


def _can_repeat(plan: Plan, target: SteadyState) -> bool:
    """Whether a tail at `target` may follow `plan`: nothing changes, and there is a herd."""
    p = plan.problem.p
    least_eur = p["plan.min_revenue_eur"]
    if p["plan.steady_income"] and least_eur is not None and target.net_revenue_eur < least_eur:
        return False
    return bool(target.reindeer) and plan.problem.is_constant_from(len(plan.years))
