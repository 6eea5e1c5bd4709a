"""The planner, which takes the steps that this package's `__init__` describes."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import chain, cycle, islice
from typing import NamedTuple

from ..errors import SolveFailure
from ..model.algebra import FLOATS
from ..model.simulation import Year, by_shares, run_district
from ..steady.state import SteadyState
from .feasibility import require_feasible
from .model import build_plan_model
from .path import LATE_YEARS, Plan, steady_state_on
from .problem import PlanProblem
from .program import PlanProgram
from .start import optimal_shares

DISCARDED_YEARS = 20
"""The last years of a horizon, whose pulses of slaughter the terminal value distorts."""
_LEAST_KEPT_YEARS = 40
_LONGEST_HORIZON = 250
_SMALLEST_DISCOUNT = 3e-3
"""A year that weighs less than this is lost in the solver's tolerance, so a horizon ends there."""
_CYCLE_YEARS = 24
"""Cycles of 2, 3, 4, 6, 8 or 12 years all fit in this."""

Programs = Callable[[int, int], PlanProgram]
"""Gives a problem's program from a first year, for a number of years."""


def longest_horizon(interest: float) -> int:
    """The most years that one program can cover."""
    decay = math.log1p(interest) / -math.log(_SMALLEST_DISCOUNT)
    return int(1 / max(decay, 1 / _LONGEST_HORIZON))


def transition_horizon(problem: PlanProblem, target: SteadyState) -> int:
    """The years of the first program, which must keep enough to show it settled at `target`."""
    settling = LATE_YEARS if target.reindeer else LATE_YEARS // 2
    kept = max(problem.arrival_year(target) + settling, _LEAST_KEPT_YEARS)
    # Whole decades, so that the transitions towards several steady states can share a program.
    years = 10 * round((kept + DISCARDED_YEARS) / 10)
    return min(years, longest_horizon(problem.p["economy.interest"]))


def require_feasible_limits(problem: PlanProblem) -> None:
    """Raise `SolveFailure` if the limits clearly cannot be met, before any time goes on a plan."""
    # The early floors are set so that a limit on the yearly change alone can be met.
    if problem.limits.keys() - {"plan.max_herd_change"}:
        years = max(_LEAST_KEPT_YEARS, problem.last_event_year)
        require_feasible(problem, min(years, _LONGEST_HORIZON))


def best_plan(problem: PlanProblem) -> Plan:
    """The best plan. Raises `SolveFailure`, which names the limits in the way if any are."""
    pastures = problem.pastures
    require_feasible_limits(problem)
    try:
        return _best_towards(pastures, problem)
    except SolveFailure as failure:
        if problem.limits:
            # The limits may be missed narrowly, or only in later years.
            years = min(problem.years_valued + DISCARDED_YEARS, _LONGEST_HORIZON)
            require_feasible(problem, years, tolerated=0)
        # Ipopt's own word that it found no feasible point is about one start only.
        raise SolveFailure(str(failure)) from failure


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
        return max(nearest, self.target, key=self.plan.utility_towards)


def _best_towards(pastures: Sequence[SteadyState], problem: PlanProblem) -> Plan:
    """The best transition towards any of the `pastures`, with its later years."""
    programs = _programs_of(problem)
    candidates: list[_Candidate] = []
    failures: list[tuple[SteadyState, str]] = []
    for target in pastures:
        years = transition_horizon(problem, target)
        try:
            path, _ = programs(0, years).solve(problem, target, problem.guess(target, years))
            candidates.append(_Candidate(Plan(problem, path[:-DISCARDED_YEARS]), target))
        except SolveFailure as failure:
            failures.append((target, str(failure)))
    for candidate in _ranked(candidates):
        try:
            return replace(_continued(candidate, programs), failed_candidates=tuple(failures))
        except SolveFailure as failure:
            failures.append((candidate.target, str(failure)))
    raise SolveFailure(failures[0][1])


def _programs_of(problem: PlanProblem) -> Programs:
    # With a change in every year a program takes over 2 MB a year, so few are kept.
    @lru_cache(maxsize=2)
    def translated(first: int, years: int) -> PlanProgram:
        return PlanProgram(build_plan_model(problem, range(first, first + years)))

    # After the last change all years have the same equations.
    return lambda first, years: translated(min(first, problem.last_stage.from_year), years)


def _ranked(candidates: Sequence[_Candidate]) -> list[_Candidate]:
    """The candidates, the most valuable first.

    One that has left its target for another's comes last. It is that other's plan, but for last
    years that were distorted by the wrong prices.
    """

    def rank(candidate: _Candidate) -> tuple[bool, float]:
        destination = candidate.destination
        others = [other.target for other in candidates if other is not candidate]
        has_strayed = any(map(destination.shares_pasture_with, others))
        return has_strayed, -candidate.plan.utility_towards(destination)

    return sorted(candidates, key=rank)


def _continued(candidate: _Candidate, programs: Programs) -> Plan:
    """A transition with its later years: further horizons until it settles, and then the tail."""
    plan, problem = candidate.plan, candidate.plan.problem
    horizon = transition_horizon(problem, candidate.target)
    while True:
        year, target = len(plan.years), candidate._replace(plan=plan).destination
        if not target.reindeer and (wound_up := _wound_up(plan)):
            return wound_up
        if (missing := problem.years_valued - year) <= 0:
            return plan
        if plan.has_settled and _can_repeat(problem, target, year):
            # Where no tail is found, another horizon takes its place.
            with suppress(SolveFailure):
                tail = _tail(plan, target, programs(year, _CYCLE_YEARS))
                return replace(plan, years=[*plan.years, *islice(tail, missing)])
        guess = problem.guess(target, horizon, plan.years)
        path, _ = programs(year, horizon).solve(problem, target, guess, first_year=year)
        plan = replace(plan, years=plan.years + path[:-DISCARDED_YEARS])


def _wound_up(plan: Plan) -> Plan | None:
    """`plan` with its last few animals slaughtered, if its herd has dwindled for good."""
    problem, year = plan.problem, len(plan.years)
    while year > 1 and problem.has_no_herd_left(plan.years[year - 1].state, year - 1):
        year -= 1
    year = max(year, problem.last_event_year)
    if year >= len(plan.years):
        return None
    last = plan.years[year]
    rule = by_shares([last.autumn.feed_kg, 0.0], [[1.0] * len(last.slaughter)])
    winters, district = [1.0] * max(problem.years_valued - year, 1), problem.district
    empty = run_district(last.state, rule, winters, district, problem.p, FLOATS, first_year=year)
    return replace(plan, years=[*plan.years[:year], *empty])


def _can_repeat(problem: PlanProblem, target: SteadyState, year: int) -> bool:
    """Whether a tail at `target` may start in `year`: nothing changes, and there is a herd."""
    least_eur = problem.p["plan.min_revenue_eur"]
    if problem.utility.aversion and least_eur is not None and target.net_revenue_eur < least_eur:
        return False
    return bool(target.reindeer) and problem.is_constant_from(year)


def _tail(plan: Plan, target: SteadyState, program: PlanProgram) -> Iterator[Year]:
    """The endless years after `plan`: a cycle, or with a steady income the steady state."""
    problem, year = plan.problem, len(plan.years)
    district, p, is_steady = problem.district, problem.p, bool(problem.utility.aversion)
    final = steady_state_on(target, plan.area_ha) if is_steady else plan.years[-1].following
    guess = problem.guess(target, program.years, plan.years)
    path, _ = program.solve(problem, target, guess, first_year=year, final=final)
    if not is_steady:
        return cycle(path)
    rule = by_shares([target.feed_kg], [optimal_shares(target, p)])
    steady_year = run_district(final, rule, [1.0], district, p, FLOATS, first_year=year)
    return chain(path, cycle(steady_year))
