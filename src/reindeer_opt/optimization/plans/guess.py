"""A rough plan from a simple rule: the solver's start, and a measure of the transition's length."""

from collections.abc import Iterator, Sequence
from itertools import count, islice

from ...model.algebra import FLOATS
from ...model.year import State
from ...simulation.rules import to_size
from ...simulation.years import Year, run_district
from ..limits import Range, feed_range_kg
from ..start import AMPLE_FEED_KG, optimal_shares
from ..steady.state import SteadyState
from .problem import PlanProblem

_LONGEST_TRANSITION = 100


def guessed_years(
    problem: PlanProblem, end: SteadyState, before: Sequence[Year] = ()
) -> Iterator[Year]:
    """Years with fewer animals than the steady state, and more feed, while lichen is short."""
    district, p, shares = problem.district, problem.p, optimal_shares(end)
    change = 0.5 if p["plan.max_herd_change"] is None else p["plan.max_herd_change"]

    def guess(state: State, number: int) -> Year:
        now, plenty = sum(state.herd), state.lichen_kg_ha / end.lichen_kg_ha
        wanted = end.reindeer / district.lichen_pasture_ha * Range(0.3, 1.5).clip(plenty**2)
        wanted = problem.herd_range_ha(number + 1).clip(wanted)
        size = Range((1 - change) * now, (1 + change) * now).clip(wanted)
        feed_kg = feed_range_kg(p).clip(max(end.feed_kg, AMPLE_FEED_KG * (1 - plenty)))
        rule = to_size(lambda year: size, feed_kg, shares)
        return next(run_district(state, rule, [1.0], district, p, FLOATS, first_year=number))

    state = before[-1].following if before else problem.start
    for number in count(len(before)):
        yield (year := guess(state, number))
        state = year.following


def arrival_year(problem: PlanProblem, end: SteadyState) -> int:
    """When a guess first comes near the pasture of `end`, under any regime of slaughter."""
    alike = [each for each in problem.ends.states if each.shares_pasture_with(end)]
    return min(_first_year_near(problem, each) for each in alike)


def _first_year_near(problem: PlanProblem, end: SteadyState) -> int:
    event, area_ha = problem.last_event_year, problem.district.lichen_pasture_ha
    last = max(event, _LONGEST_TRANSITION)
    for number, year in islice(enumerate(guessed_years(problem, end)), event, last):
        lichen_gap = abs(year.state.lichen_kg_ha / end.lichen_kg_ha - 1)
        herd_gap = abs(area_ha * sum(year.state.herd) - end.reindeer)
        if lichen_gap < 0.1 and herd_gap < 0.2 * end.reindeer:
            return number
    return last
