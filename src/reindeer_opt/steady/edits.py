"""Search a steady-state model that a user has edited, and check each answer against the edits.

The search is the usual one, made thorough. A user's constraint can defeat it in ways that the
package's own limits cannot, so if it finds nothing these are tried in turn:

1. A smaller least herd, for a constraint that allows only a few animals.
2. A lower interest, for a floor on revenue that the discounted optimum would break.
3. No herd at all.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import nan
from typing import Any

import numpy as np
import pyomo.core as pyo
from scipy.optimize import Bounds, LinearConstraint, milp

from ..errors import InputError, SolveFailure
from ..inputs.records import District
from ..model.algebra import TINY
from ..model.possible import with_cause
from ..model.values import Values
from ..notes import Kind, Note
from ..solver.derivatives import Vector
from ..solver.ipopt import solve
from ..solver.multipliers import ON_BOUND, marginal_gains
from ..solver.program import Instance, Model, Point
from . import year_block as year
from .limits import Range, herd_range_ha, lichen_ceiling_kg_ha
from .problem import SteadyProblem, SteadyProgram
from .search import SearchResult, search_problem
from .state import AT_LIMIT, SteadyState, without_herd
from .user_edits import Edits

_SMALLER = 1e-3
"""A factor on the smallest herd, for edits that need a smaller herd than that, but not none."""
_BISECTIONS = 20
"""They find an interest to a millionth of itself."""
_FAR, _VERY_FAR = (3,), (30, 300)
"""Multiples of a usual herd's figures. A fed herd may meet a far limit, so it is searched for
first. A very far one is tested first, since Ipopt would stall on it at every level of lichen."""
_INFEASIBLE = 2
"""The status with which `milp` says so."""
_OUT_OF_REACH = SearchResult(
    failure="Ipopt found no feasible point, even with looser limits", infeasible=True
)


class EditedSearch:
    """The search of a `district_model`, whose variables get the best steady state, if any."""

    def __init__(self, model: Model, district: District, p: Values) -> None:
        self._model, self._district, self._p = model, district, p
        self._edits = Edits(model, model._original, model.net_revenue_eur)
        if model.interest.value != p["economy.interest"] or any(model.anchor[:].value):
            raise InputError(
                "interest and anchor are set by the solver. Give the interest to "
                "steady_state_model instead."
            )
        self._program = SteadyProgram(model, self._edits.program)
        self._instance = self._edits.program.instance()
        self._unmet: list[str] = []
        self._interest = p["economy.interest"]
        found = self._search(1.0) or self._second_search() or self._without_herd() or self._failed()
        states = tuple(map(self._reported, found.states))
        failure = found.failure and with_cause(found.failure, p)
        self.found = replace(found, states=states, failure=failure)
        self.constraints: list[dict[str, Any]] = []
        """The user's constraints in the best steady state, with their shadow prices."""
        if found.states:
            best = found.states[0]
            x = self._values(best)
            self.constraints = self._edits.prices(x, self._priced_point(best), " a year")
        self._edits.program.load(x if found.states else None)

    @property
    def _has_own_interest(self) -> bool:
        return bool(self._interest == self._p["economy.interest"])

    def warnings(self) -> Iterator[Note]:
        """What the edits do to the meaning of the result."""
        edits, warning = self._edits, partial(Note, Kind.WARNING)
        if edits.changed:
            yield warning(
                "net_revenue_eur",
                "The net revenue is your changed net_revenue_eur, so it is not the sum of the "
                "columns of income and cost.",
            )
        if not edits.in_euros:
            yield warning(
                "objective",
                f"The steady states are optimal for your {edits.objective.name}, and ranked by it. "
                "It is not the net revenue, so the shadow prices in euros are left empty.",
            )
        if self.found.states and not self._has_own_interest:
            yield warning(
                "interest",
                f"At {self._p['economy.interest']:.2%} interest the best path runs the district "
                "down until your constraints stop it. It stops at this state, which is the optimum "
                f"at {self._interest:.2%} and has no finite shadow prices.",
            )
        for suffix in self._model.component_objects(pyo.Suffix, active=True):
            if suffix.import_enabled():
                text = f"The suffix {suffix.name} is not filled. See the table `constraints`."
                yield warning("suffix", text)

    def _prepare(self, interest: float, smaller: float) -> None:
        """Set the problem to this interest, and multiply the herd that counts as none."""
        program, p = self._program, self._p | {"economy.interest": interest}
        parameters, lower = self._instance.parameters.copy(), self._instance.lower.copy()
        parameters[program.interest] = self._interest = interest
        instance = replace(self._instance, parameters=parameters, lower=lower)
        self._problem = problem = SteadyProblem.of(program, self._district, p, instance)
        # Any other bound on the herd is the user's own.
        if lower[program.reindeer] == problem.empty_below:
            lower[program.reindeer] *= smaller
            self._problem = replace(problem, empty_below=lower[program.reindeer])

    def _search(self, smaller: float, interest: float | None = None) -> SearchResult | None:
        """What is found, unless nothing is or the best state breaks an edit."""
        self._prepare(self._p["economy.interest"] if interest is None else interest, smaller)
        self._last = found = _search_unless_out_of_reach(self._problem)
        broken = [self._broken(state) for state in found.states]
        if not found.states or broken[0]:
            self._unmet = broken[0] if broken else self._unmet
            return None
        kept = tuple(state for state, names in zip(found.states, broken, strict=True) if not names)
        return replace(found, states=kept)

    def _second_search(self) -> SearchResult | None:
        """Search with a smaller herd allowed, and with less interest if that is not enough."""
        if self._last.states or not self._p["economy.interest"]:
            return self._search(_SMALLER)
        without_interest = self._search(_SMALLER, interest=0.0) if self._last.infeasible else None
        if without_interest is None:
            return None
        best = without_interest.states[0]
        is_small = best.reindeer < best.area_ha * herd_range_ha(self._district, self._p).low
        return self._search(_SMALLER) if is_small else self._stopped_by_edits(best)

    def _stopped_by_edits(self, state: SteadyState) -> SearchResult:
        """Follow `state` from no interest to the highest at which it meets the edits.

        A floor on revenue forbids the lower revenue that impatience leads to. Its multiplier then
        grows for ever, which acts on the steady state as a lower interest.
        """
        low, high = 0.0, self._p["economy.interest"]
        for _ in range(_BISECTIONS):
            self._prepare((low + high) / 2, 1.0)
            moved = self._problem.follow(state.point)
            if moved and not self._broken(moved):
                low, state = self._interest, moved
            else:
                high = self._interest
        self._prepare(low, 1.0)
        return SearchResult((state,))

    def _without_herd(self) -> SearchResult | None:
        """The empty district, where the edits allow nothing else."""
        self._prepare(self._p["economy.interest"], 1.0)
        with suppress(SolveFailure):
            empty = without_herd(self._district, self._p)
            if self._last.infeasible and not (self._p["limits.min_herd"] or self._broken(empty)):
                return SearchResult((empty,))
        return None

    def _failed(self) -> SearchResult:
        if self._last.states:
            return SearchResult(
                failure=f"the best steady state found breaks {', '.join(self._unmet)}"
            )
        names = dict.fromkeys(row.parent_component().name for row in self._edits.rows)
        if not (self._last.infeasible and names):
            return self._last
        floor = f"the lichen floor of {self._p['lichen.floor_kg_ha']:,.0f} kg/ha"
        reason = f"no steady state was found that meets {' together with '.join([*names, floor])}"
        return replace(self._last, failure=f"{reason}: {self._last.failure}")

    def _broken(self, state: SteadyState) -> list[str]:
        """The user's constraints, and the variables whose bounds, `state` does not meet."""
        x, instance = self._values(state), self._problem.instance
        outside = (x < instance.lower - ON_BOUND) | (x > instance.upper + ON_BOUND)
        if not state.reindeer:
            # The package's own least herd and most lichen are there only for a herd's equations.
            problem, reindeer, lichen = self._problem, self._program.reindeer, self._program.lichen
            outside[reindeer] &= instance.lower[reindeer] > problem.empty_below
            most_kg_ha = problem.lichen_range_kg_ha.high
            outside[lichen] &= most_kg_ha <= AT_LIMIT * lichen_ceiling_kg_ha(self._p)
        names = [self._edits.program.variable(int(at)).name for at in np.flatnonzero(outside)]
        return [*self._edits.broken(x), *(f"the bounds of {name}" for name in names)]

    def _values(self, state: SteadyState) -> Vector:
        """The program's variables. With no herd, the user's own are solved for afresh."""
        program, instance = self._edits.program, self._problem.instance
        x = self._problem.values(state)
        built = {id(part) for _, part, _ in self._model._original.parts}
        is_own = np.array([id(program.variable(i)) not in built for i in range(program.size)])
        if state.reindeer or not is_own.any():
            return x
        applies = np.isin(np.arange(program.rows.size), program.index(self._edits.rows))
        rest = replace(
            instance,
            lower=np.where(is_own, instance.lower, x),
            upper=np.where(is_own, instance.upper, x),
            row_lower=np.where(applies, instance.row_lower, -np.inf),
            row_upper=np.where(applies, instance.row_upper, np.inf),
        )
        with suppress(SolveFailure):
            return solve(program, rest, x, year.solver_settings(self._p)).x
        return x

    def _reported(self, state: SteadyState) -> SteadyState:
        """`state` with the user's net revenue, and with prices in euros or none."""
        self._edits.program.load(self._values(state))
        if self._edits.changed:
            other_eur = pyo.value(self._model.net_revenue_eur) - state.net_revenue_eur
            state = replace(state, other_income_eur=other_eur)
        point = self._priced_point(state) if self._edits.in_euros else None
        if point is None:
            # Lichen that no herd eats is worth nothing, unless the user's edits put a value on it.
            is_worthless = not (state.reindeer or self._edits.is_edited)
            lichen_eur_kg = 0.0 if is_worthless else nan
            return replace(state, animal_prices_eur=None, lichen_price_eur_kg=lichen_eur_kg)
        program, balance = self._edits.program, self._program.balance
        gains = marginal_gains(program, self._problem.instance, point, balance, 1)
        return state.with_prices(gains * self._edits.gain_per_unit / state.area_ha)

    def _priced_point(self, state: SteadyState) -> Point | None:
        """The solution, if its multipliers are prices. Those of an empty district are not."""
        if not (state.point and state.reindeer and self._has_own_interest):
            return None
        return replace(state.point, instance=self._problem.instance)


def _search_unless_out_of_reach(problem: SteadyProblem) -> SearchResult:
    if _linear_rows_conflict(problem):
        return SearchResult(failure="the linear constraints contradict each other", infeasible=True)
    if _is_out_of_reach(problem, _VERY_FAR):
        return _OUT_OF_REACH
    found = search_problem(problem, {}, thorough=True)
    if found.status == "failed" and _is_out_of_reach(problem, _FAR):
        return _OUT_OF_REACH
    return found


def _linear_rows_conflict(problem: SteadyProblem) -> bool:
    """Whether the linear rows and the bounds alone cannot be met, as under a ban on the herd.

    Ipopt stalls where they miss each other narrowly, and a linear program decides it at once.
    """
    program, instance = problem.program.translated, problem.instance
    rows = problem.program.model.component_data_objects(pyo.Constraint, active=True)
    linear = program.index(row for row in rows if row.body.polynomial_degree() == 1)
    # The balances depend on the anchors, which are not known yet.
    linear = np.setdiff1d(linear, problem.program.balance)
    # A row may be linear only at the values of the fixed variables, so `x` has those.
    x = np.ones(program.size).clip(instance.lower, instance.upper)
    movable = instance.lower < instance.upper
    slopes = program.dense_jacobian(x, instance.parameters)[linear][:, movable]
    values = program.rows.values(x, instance.parameters)[linear]
    if not np.isfinite(values).all():
        return False
    moves = Bounds((instance.lower - x)[movable], (instance.upper - x)[movable])
    room = instance.row_lower[linear] - values, instance.row_upper[linear] - values
    found = milp(np.zeros(movable.sum()), bounds=moves, constraints=LinearConstraint(slopes, *room))
    return bool(found.status == _INFEASIBLE)


def _is_out_of_reach(problem: SteadyProblem, factors: tuple[int, ...]) -> bool:
    """Whether even a relaxation is infeasible, in which the bounds are nearer to a usual herd.

    Ipopt tends to stall on a bound that is far out of reach, but soon shows a nearer one to be so.
    A bound is moved to within each of `factors` times the size of what it bounds.
    """
    program = problem.program.translated
    x = problem.usual_start(problem.lichen_range_kg_ha.clip(1000), 0.0, Range(TINY, np.inf))
    instance = problem.program.conditions.anchored_at(problem.instance, x)
    y = np.concatenate([x, program.rows.values(x, instance.parameters)])
    lower, upper = instance.all_bounds()
    for factor in factors:
        reach = factor * (np.abs(y) + 1)
        least, most = np.minimum(lower, y + reach), np.maximum(upper, y - reach)
        if np.array_equal(least, lower) and np.array_equal(most, upper):
            break
        size = x.size
        relaxed = Instance(
            instance.parameters, least[:size], most[:size], least[size:], most[size:]
        )
        try:
            solve(program, relaxed, x, year.solver_settings(problem.p))
        except SolveFailure as failure:
            if failure.infeasible:
                return True
    return False
