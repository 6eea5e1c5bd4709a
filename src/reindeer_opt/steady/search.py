"""The steady states of a district, alone or in a series, or the reason why it has none."""

import threading
from collections.abc import Hashable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace

from ..errors import SolveFailure
from ..inputs.parameters.reindeer import default_parameters
from ..inputs.records import District
from ..model.herd import classes_of
from ..model.lichen import carrying_capacity_kg_ha, wastage_limit_kg_ha
from ..model.possible import with_cause
from ..model.site import site_of
from ..model.structure import constants, structure
from ..model.values import Values
from .lichen_search import LichenSearch
from .limits import LIMITS, can_breed, contradictions, describe_limit, lichen_range_kg_ha
from .model import Goal, ReusableModel
from .problem import SteadyProblem, SteadyProgram
from .slaughter_search import SlaughterSearch, Starts
from .state import AT_LIMIT, SteadyState, without_herd

_MIN_HERD, _MAX_HERD, _FIXED_LICHEN, _FIXED_FEED = LIMITS
_INTEREST = "economy.interest"
_PROGRAMS_KEPT = 4
_programs: dict[Hashable, tuple[ReusableModel, SteadyProgram]] = {}
"""The translated models by their structure, the one last used at the end."""
# Their buffers are shared, and a Dask worker may run several threads.
_one_at_a_time = threading.RLock()


@dataclass(frozen=True)
class SearchResult:
    """What a search of one district gave."""

    states: tuple[SteadyState, ...] = ()
    """Each distinct steady state, highest revenue first."""
    failed_starts: tuple[tuple[float, str], ...] = ()
    """The lichen levels from which a solve failed, and why. A regime there may be missing."""
    failure: str | None = None
    infeasible: bool = False
    starts: Starts = field(default_factory=dict, repr=False)
    """The solutions by slaughter pattern and lichen level, to start a nearby search from."""
    structure: Hashable = None

    def starts_for(self, p: Values) -> Starts:
        """The `starts`, unless they belong to a program with other variables than that of `p`."""
        return self.starts if self.structure == structure(p) else {}

    @property
    def regimes(self) -> tuple[SteadyState, ...]:
        """The `states`, less any that differs from a better one only in its slaughter."""
        return tuple(
            state
            for rank, state in enumerate(self.states)
            if not any(map(state.is_variant_of, self.states[:rank]))
        )

    @property
    def status(self) -> str:
        """`optimal`, `infeasible` or `failed`."""
        if self.states:
            return "optimal"
        return "infeasible" if self.infeasible else "failed"


def find_steady_states(
    district: District, p: Values, nearby: SearchResult | None = None
) -> SearchResult:
    """Search the whole range of lichen.

    Given the answer to a `nearby` problem, the same search runs faster.
    """
    if reasons := list(contradictions(p)):
        return SearchResult(failure="; ".join(reasons), infeasible=True)
    found = _search(district, p, nearby)
    if found.failure is None:
        return found
    failure = found.failure
    if found.infeasible and (names := _blocking_limits(district, p)):
        limits = " together with ".join(describe_limit(name, p) for name in names)
        failure = f"no steady state was found that meets {limits}: {failure}"
    return replace(found, failure=with_cause(failure, p))


def find_best(district: District, p: Values, nearby: SearchResult) -> SearchResult:
    """As `find_steady_states`, but several times faster, since only the first state is sought.

    It follows the steady states of a `nearby` problem, and searches in full if that could miss the
    best. The state may lack its shadow prices.
    """
    # Where a wastage line reaches zero there may be a regime that `nearby` does not have.
    is_plain = wastage_limit_kg_ha(p) > carrying_capacity_kg_ha(p)
    is_plain &= p[_FIXED_LICHEN] is None and not _needs_thorough_search(p)
    if is_plain and not any(contradictions(p)):
        with _one_at_a_time:
            states = SlaughterSearch(_problem(district, p), nearby.starts_for(p)).leading_states()
        if states:
            return SearchResult(_distinct(states)[:1])
    return find_steady_states(district, p, nearby)


def best_steady_state(district: District, p: Values) -> SteadyState:
    """The steady state of highest revenue, or a `SolveFailure`."""
    return require_states(find_steady_states(district, p))[0]


def require_states(found: SearchResult) -> tuple[SteadyState, ...]:
    """The steady states found, or a `SolveFailure` that says why there are none."""
    if found.failure:
        raise SolveFailure(found.failure, infeasible=found.infeasible)
    return found.states


def continuation(problems: Iterable[tuple[District, Values]]) -> list[SearchResult]:
    """The search of each of some like problems, started from the last that had a solution."""
    results, nearby = [], None
    for district, p in problems:
        found = find_steady_states(district, p, nearby)
        nearby = found if found.starts else nearby
        # The starts would take far more memory than the states.
        results.append(replace(found, starts={}))
    return results


def perturbations(
    centre: tuple[District, Values], problems: Iterable[tuple[District, Values]]
) -> list[SearchResult]:
    """The best steady state of each of some problems, all started from the `centre`'s."""
    centres, results = {structure(centre[1]): find_steady_states(*centre)}, []
    for district, p in problems:
        if structure(p) not in centres:
            centres[structure(p)] = find_steady_states(centre[0], centre[1] | constants(p))
        results.append(replace(find_best(district, p, centres[structure(p)]), starts={}))
    return results


def largest_herd(district: District, p: Values) -> float | None:
    """The largest herd that can last at any cost, within the limits on lichen and feed.

    It is None if the solves fail.
    """
    if _has_no_room(district, p):
        return 0.0
    with _one_at_a_time:
        _, largest = _extreme_herd(district, p, Goal.LARGEST_HERD)
    return largest.reindeer if largest else None


def search_problem(
    problem: SteadyProblem, nearby: Starts, thorough: bool, largest: LichenSearch | None = None
) -> SearchResult:
    """Search a problem, with the arguments of `SlaughterSearch`."""
    search = SlaughterSearch(problem, nearby, thorough, largest)
    states = tuple(map(problem.priced, _distinct(search.states())))
    if not states:
        # The last two solves were of the whole problem, so theirs is the reason that counts.
        last = [failure for _, failure in search.failures[-2:]]
        reasons = "; ".join(dict.fromkeys(map(str, last)))
        return SearchResult(failure=reasons, infeasible=any(why.infeasible for why in last))
    unsearched = [(level, str(why)) for level, why in search.failures if not why.infeasible]
    return SearchResult(
        states, tuple(unsearched), starts=search.starts, structure=structure(problem.p)
    )


def _search(district: District, p: Values, nearby: SearchResult | None) -> SearchResult:
    """Decide whether the limits on the herd can be met, and if so search for the optima."""
    if _has_no_room(district, p):
        return _empty(district, p)
    least, most, feasibility, largest = p[_MIN_HERD], p[_MAX_HERD], None, None
    with _one_at_a_time:
        if least:
            feasibility, largest = _extreme_herd(district, p, Goal.LARGEST_HERD)
            if largest and largest.reindeer < AT_LIMIT * least:
                reason = f"the largest herd that can last is {largest.reindeer:,.0f}"
                return SearchResult(failure=reason, infeasible=True)
        if most is not None and p[_FIXED_LICHEN] is not None:
            _, smallest = _extreme_herd(district, p, Goal.SMALLEST_HERD)
            if smallest and AT_LIMIT * smallest.reindeer > most:
                reason = f"it takes a herd of {smallest.reindeer:,.0f} to keep the lichen so low"
                return SearchResult(failure=reason, infeasible=True)
        thorough = _needs_thorough_search(p)
        starts = nearby.starts_for(p) if nearby else {}
        found = search_problem(_problem(district, p), starts, thorough, feasibility)
    if found.states or largest is None:
        return found
    if p[_INTEREST] and _search(district, p | {_INTEREST: 0.0}, None).states:
        # The optimum is at the edge of the feasible lichen, where no multipliers exist.
        return SearchResult(
            failure=f"{describe_limit(_MIN_HERD, p)} can be met, but at {p[_INTEREST]:.2%} "
            "interest it pays to run the lichen down until it can only just carry that herd, at "
            "any cost in feed. Raise lichen.floor_kg_ha, or lower the interest"
        )
    # The largest herd meets the least, so only a greatest herd can make the problem infeasible.
    return replace(found, infeasible=found.infeasible and most is not None)


def _needs_thorough_search(p: Values) -> bool:
    """The search's shortcuts were measured on reindeer, with no limit on the herd or the feed."""
    is_limited = any(p[name] is not None for name in (_MIN_HERD, _MAX_HERD, _FIXED_FEED))
    return is_limited or classes_of(p) != classes_of(default_parameters())


def _extreme_herd(
    district: District, p: Values, goal: Goal
) -> tuple[LichenSearch, SteadyState | None]:
    """The search for the largest or the smallest herd that can last, and its best state."""
    # Interest decides which steady state is best, but not which ones there are.
    unlimited = p | {_MIN_HERD: None, _MAX_HERD: None, _INTEREST: 0.0}
    search = LichenSearch(_problem(district, unlimited, goal))
    states = search.states(thorough=True)
    best = max(states, key=lambda state: state.objective, default=None)
    if best and best.point:
        search.solutions[best.lichen_kg_ha] = best.point
    return search, best


def _problem(district: District, p: Values, goal: Goal = Goal.REVENUE) -> SteadyProblem:
    form = structure(p)
    if form in _programs:
        reusable, program = _programs.pop(form)
    else:
        reusable = ReusableModel(p)
        program = SteadyProgram(reusable.model, reusable.program)
    _programs[form] = reusable, program
    if len(_programs) > _PROGRAMS_KEPT:
        del _programs[next(iter(_programs))]
    return SteadyProblem.of(program, district, p, reusable.instance(district, p, goal))


def _distinct(states: Iterable[SteadyState]) -> tuple[SteadyState, ...]:
    kept: list[SteadyState] = []
    for state in sorted(states, key=lambda state: -state.objective):
        if not any(state.resembles(other) for other in kept):
            kept.append(state)
    return tuple(kept)


def _has_no_room(district: District, p: Values) -> bool:
    """Whether not one animal is allowed, no lichen grows, or no herd could ever breed."""
    site, most = site_of(district, p), p[_MAX_HERD]
    if (most is not None and most < 1) or site.growth == 0:
        return True
    return not can_breed(lichen_range_kg_ha(p).high, site, p)


def _empty(district: District, p: Values) -> SearchResult:
    """The district with no herd, unless a limit needs one."""
    if not p[_MIN_HERD]:
        with suppress(SolveFailure):
            return SearchResult((without_herd(district, p),))
    limit = describe_limit(_MIN_HERD if p[_MIN_HERD] else _FIXED_LICHEN, p)
    reason = f"{limit} needs a herd, and none is allowed or can breed here"
    return SearchResult(failure=reason, infeasible=True)


def _blocking_limits(district: District, p: Values) -> list[str]:
    """Those of the user's limits whose lifting alone gives a steady state, or else all of them."""
    in_force = [name for name in LIMITS if p[name] is not None]
    if len(in_force) < 2:
        return in_force
    blocking = [name for name in in_force if _is_feasible(district, p | {name: None})]
    return blocking or in_force


def _is_feasible(district: District, p: Values) -> bool:
    """Whether the limits can be met. A least herd alone takes only the search for the largest."""
    if p[_MAX_HERD] is not None:
        return bool(_search(district, p, None).states)
    if not p[_MIN_HERD] and p[_FIXED_LICHEN] is None:
        return True
    return (largest_herd(district, p) or 0) > (p[_MIN_HERD] or 0)
