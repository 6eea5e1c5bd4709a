"""Find every regime's optimal steady state, and name any limit in the way."""

import threading
from collections.abc import Hashable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace

from ...districts.records import District
from ...model.lichen import carrying_capacity_kg_ha, wastage_limit_kg_ha
from ...model.site import site_of
from ...model.structure import structure
from ...model.values import Values
from ...solver.ipopt import SolveFailure
from ..limits import LIMITS, can_breed, contradictions, describe_limit, lichen_ceiling_kg_ha
from .model import ReusableModel
from .program import SteadyProgram
from .regime_search import Nearby, RegimeSearch
from .state import SteadyState, without_herd

_FAR, _VERY_FAR = (3,), (30, 300)
"""Multiples of a usual herd's figures. A fed herd may meet a far limit, so it is searched for
first. A very far one is tested first, since Ipopt would stall on it at every level of lichen."""
_PROGRAMS_KEPT = 4
_shared: dict[Hashable, tuple[ReusableModel, SteadyProgram]] = {}
"""The translated models by their structure, the one last used at the end."""
# They are shared, and a Dask worker may run several threads.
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
    starts: Nearby = field(default_factory=dict, repr=False)
    """The solutions by regime of slaughter and lichen level, to start a nearby search from."""

    @property
    def regimes(self) -> tuple[SteadyState, ...]:
        """The `states`, less any that is a better one with another slaughter."""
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


_OUT_OF_REACH = SearchResult(
    failure="Ipopt found no feasible point, even with looser limits", infeasible=True
)


def find_steady_states(
    district: District, p: Values, nearby: SearchResult | None = None
) -> SearchResult:
    """Search the whole range of lichen.

    Given the answer to a `nearby` problem, the same search runs several times faster.
    """
    if reasons := list(contradictions(p)):
        return SearchResult(failure="; ".join(reasons), infeasible=True)
    if _has_no_room(district, p):
        return _empty(district, p)
    with _one_at_a_time:
        found = search_program(_prepared(district, p), nearby)
    return _with_limits_named(found, district, p)


def best_steady_state(district: District, p: Values) -> SteadyState:
    """The steady state of highest revenue, or a `SolveFailure`."""
    return require_states(find_steady_states(district, p))[0]


def require_states(found: SearchResult) -> tuple[SteadyState, ...]:
    """The steady states found, or a `SolveFailure` that says why there are none."""
    if found.failure:
        raise SolveFailure(found.failure, infeasible=found.infeasible)
    return found.states


def find_best(district: District, p: Values, nearby: SearchResult) -> SearchResult:
    """As `find_steady_states`, but several times faster, since only the first state is sought.

    It follows the steady states of a `nearby` problem, and searches in full when in doubt. The
    state may lack its shadow prices.
    """
    # Where a wastage line reaches zero there may be a regime that `nearby` does not have.
    is_plain = wastage_limit_kg_ha(p) > carrying_capacity_kg_ha(p)
    if is_plain and all(p[name] is None for name in LIMITS) and not any(contradictions(p)):
        with _one_at_a_time:
            program = _prepared(district, p)
            if states := RegimeSearch(program, nearby.starts).leading_states():
                return SearchResult(_distinct(states)[:1], starts=nearby.starts)
    return find_steady_states(district, p, nearby)


def search_program(
    program: SteadyProgram, nearby: SearchResult | None = None, *, thorough: bool = False
) -> SearchResult:
    """Search a prepared program."""
    if nearby is None and program.is_out_of_reach(_VERY_FAR):
        return _OUT_OF_REACH
    search = RegimeSearch(program, nearby.starts if nearby else {})
    states = tuple(map(program.priced, _distinct(search.states(thorough))))
    if not states:
        # The last solves were of the whole problem, so theirs is the reason that counts.
        last = [failure for _, failure in search.failures[-2:]]
        reasons = "; ".join(dict.fromkeys(map(str, last)))
        if any(failure.infeasible for failure in last):
            return SearchResult(failure=reasons, infeasible=True)
        return (
            _OUT_OF_REACH
            if program.is_out_of_reach(_FAR + _VERY_FAR)
            else SearchResult(failure=reasons)
        )
    unsearched = [(level, str(why)) for level, why in search.failures if not why.infeasible]
    return SearchResult(states, tuple(unsearched), starts=search.starts)


def _prepared(district: District, p: Values) -> SteadyProgram:
    form = structure(p)
    if (shared := _shared.pop(form, None)) is None:
        reusable = ReusableModel(p)
        shared = reusable, SteadyProgram(reusable.model, reusable.program)
    _shared[form] = reusable, program = shared
    if len(_shared) > _PROGRAMS_KEPT:
        del _shared[next(iter(_shared))]
    program.prepare(district, p, reusable.instance(district, p))
    return program


def _distinct(states: Iterable[SteadyState]) -> tuple[SteadyState, ...]:
    kept: list[SteadyState] = []
    for state in sorted(states, key=lambda state: -state.objective):
        if not any(state.resembles(other) for other in kept):
            kept.append(state)
    return tuple(kept)


def _has_no_room(district: District, p: Values) -> bool:
    """Whether no herd is allowed, no lichen grows, or no herd could breed even at its best."""
    site = site_of(district, p)
    if p["limits.max_herd"] == 0 or site.growth == 0:
        return True
    return not can_breed(lichen_ceiling_kg_ha(p), site, p)


def _empty(district: District, p: Values) -> SearchResult:
    """The district with no herd, unless a limit needs one."""
    limit = "limits.min_herd" if p["limits.min_herd"] else "limits.fixed_lichen_kg_ha"
    if not p["limits.min_herd"]:
        with suppress(SolveFailure):
            return SearchResult((without_herd(district, p),))
    reason = f"{describe_limit(limit, p)} needs a herd, and none is allowed or can breed here"
    return SearchResult(failure=reason, infeasible=True)


def _with_limits_named(found: SearchResult, district: District, p: Values) -> SearchResult:
    """Say which of the user's limits stands in the way, by lifting them one at a time."""
    in_force = [name for name in LIMITS if p[name] is not None]
    if not (found.infeasible and in_force):
        return found
    blocking = [name for name in in_force if _is_solvable(district, p | {name: None})] or in_force
    limits = " together with ".join(describe_limit(name, p) for name in blocking)
    return replace(found, failure=f"no steady state was found that meets {limits}: {found.failure}")


def _is_solvable(district: District, p: Values) -> bool:
    with _one_at_a_time:
        return bool(search_program(_prepared(district, p)).states)
