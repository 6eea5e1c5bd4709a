"""Whether a plan's limits can be met at all, and which of them are in conflict if not.

Given an impossible problem, Ipopt may wander for hundreds of iterations, and then says only that it
failed. So the question is put as a problem of its own that always has a solution, which is known as
phase 1: every limit may give way by the same share of its size, and that share is minimized. If the
least share is above zero, the limits cannot be met, and those with a multiplier are the cause.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import pyomo.core as pyo

from ..errors import SolveFailure
from ..model.algebra import Quantity
from ..solver.program import Model, Part, Program
from ..steady import year_block
from ..steady.limits import describe_limit
from ..steady.user_edits import Edits
from .income import LEAST_REVENUE_SCALE_EUR
from .model import aim_at, build_plan_model
from .problem import PlanProblem
from .program import PlanProgram

_CLEAR_VIOLATION = 0.005
"""Local optima differ by about this share, so a smaller violation proves nothing."""
_WEIGHT = 1000.0
"""Of the violation. It makes that objective about as large as a usual plan's, in € per hectare."""
_TRACE = 1e-4
"""A violation that is smaller than this is none."""
_FLOOR, _MOST = "lichen.floor_kg_ha", "limits.max_herd"

Margin = tuple[str, Quantity]
"""A limit's name, and by what share of its size it is met in one year. A miss is negative."""


class Violation(NamedTuple):
    """How near a plan can come to its limits."""

    share: float
    """The least share of its size by which each limit must give way, which is 0 if none must."""
    limits: tuple[str, ...] = ()
    """The names of the limits in conflict."""


def require_feasible(problem: PlanProblem, years: int, tolerated: float = _CLEAR_VIOLATION) -> None:
    """Raise `SolveFailure` if in `years` the limits must give way by over a `tolerated` share."""
    violation = violation_of_limits(problem, years)
    if violation and violation.share > tolerated:
        raise SolveFailure(_conflict(violation, problem, years), infeasible=True)


def require_feasible_edits(model: Model, edits: Edits, problem: PlanProblem) -> None:
    """The same for the constraints that a user has added to the `model` of `problem`."""
    with _relaxed(model, edits.margins(), replaced=edits.rows) as phase_one:
        violation = _least_violation(model, phase_one, problem, strict=problem)
    if violation and violation.share > _CLEAR_VIOLATION:
        names = " together with ".join(violation.limits)
        raise SolveFailure(f"no plan was found that meets {names}", infeasible=True)


def violation_of_limits(problem: PlanProblem, years: int) -> Violation | None:
    """How near the first `years` of any plan can come to the limits and the lichen floor."""
    lifted = {**dict.fromkeys(problem.limits), _FLOOR: 0.0}
    free = replace(problem.varied(lifted), early_floors_kg_ha=())
    model = build_plan_model(free, range(years))
    with _relaxed(model, _margins(model, problem)) as phase_one:
        return _least_violation(model, phase_one, problem, strict=free)


@contextmanager
def _relaxed(
    model: Model, margins: Iterable[Margin], replaced: Sequence[Part] = ()
) -> Iterator[Model]:
    """For a time, turn `model` into its phase 1 problem, and give the block that is added for it.

    The `margins` may be missed. They stand in for the constraints that are `replaced`.
    """
    switched_off = [*replaced, *model.component_data_objects(pyo.Objective, active=True)]
    model._phase_one = block = pyo.Block()
    try:
        for part in switched_off:
            part.deactivate()
        block.violation = pyo.Var(bounds=(0, None), initialize=1.0)
        block.rows = pyo.Constraint(pyo.Any)
        for number, (name, margin) in enumerate(margins):
            block.rows[name, number] = (0, margin + block.violation, None)
        # A trace of the revenue gives every variable a best value, or feed could grow for ever.
        rewards = sum(map(year_block.reward, list(model.year.values())[:-1]))
        block.objective = pyo.Objective(expr=_WEIGHT * block.violation - _TRACE * rewards)
        yield block
    finally:
        model.del_component(block)
        for part in switched_off:
            part.activate()


def _least_violation(
    model: Model, phase_one: Model, problem: PlanProblem, strict: PlanProblem
) -> Violation | None:
    """Solve a `_relaxed` model of `problem`, in which the limits of `strict` may not give way.

    It is not convex, so it is started towards each pasture. None means that a solve failed, which
    proves nothing: the plan's own solve may yet succeed.
    """
    program = Program(model)
    plans, found = PlanProgram(model, program), []
    for target in problem.pastures:
        aim_at(model, strict, target)
        try:
            point = plans.solve_roughly(
                strict, problem.guess(target, plans.years), _WEIGHT * _TRACE
            )
        except SolveFailure:
            return None
        share = point.x[program.index([phase_one.violation])].item()
        if share < _TRACE:
            return Violation(0.0)
        # The multipliers say how much each limit adds to the violation.
        parts: defaultdict[str, float] = defaultdict(float)
        multipliers = point.multipliers[program.index(phase_one.rows.values())]
        for (name, _), multiplier in zip(phase_one.rows, multipliers, strict=True):
            parts[name] += abs(multiplier)
        least = _CLEAR_VIOLATION * max(parts.values())
        found.append(Violation(share, tuple(name for name in parts if parts[name] > least)))
    return min(found)


def _conflict(violation: Violation, problem: PlanProblem, years: int) -> str:
    """The limits in conflict, and how far at least one of them must give way."""
    p, sizes = problem.p | problem.limits, _sizes(problem)
    first, *others = (describe_limit(name, p) for name in violation.limits)
    eased = []
    for name in violation.limits:
        step = violation.share * sizes[name]
        if name == "limits.fixed_feed_kg":
            eased.append(f"the feed by {math.ceil(step):,} kg")
        elif name == "plan.max_herd_change":
            eased.append(f"{name} to {p[name] + step:.3g}")
        else:
            # Rounded outwards, so that a narrow miss never asks for the value that was given.
            nearest = math.ceil(p[name] + step) if name == _MOST else math.floor(p[name] - step)
            eased.append(f"{name} to {nearest:,}")
    limits = f"{first} together with {' and '.join(others)}" if others else first
    return (
        f"no plan was found that meets {limits}. For the first {years} years alone, you would "
        f"have to change at least {', or '.join(eased)}"
    )


def _sizes(problem: PlanProblem) -> dict[str, float]:
    """What a violation of each limit is a share of. A limit of about zero gets a usual size."""
    least = {
        "plan.min_revenue_eur": LEAST_REVENUE_SCALE_EUR * problem.start_reindeer,
        "plan.max_herd_change": 0.01,
        "limits.fixed_feed_kg": year_block.FEED_KG,
    }
    limits = problem.limits | {_FLOOR: problem.p[_FLOOR]}
    return {name: max(abs(value), least.get(name, 1.0)) for name, value in limits.items()}


def _margins(model: Model, problem: PlanProblem) -> Iterator[Margin]:
    """Each limit in each year of `model`."""
    p, area_ha, sizes = problem.p, problem.district.lichen_pasture_ha, _sizes(problem)
    for number, (block, after) in enumerate(pairwise(model.year.values())):
        allowed_ha = problem.herd_range_ha(number + 1)
        herd_ha = year_block.ANIMALS_HA * sum(after.herd.values())
        lichen_kg_ha = year_block.LICHEN_KG_HA * after.lichen
        # The lichen floor may be lower at first, and so is measured against itself.
        floor_kg_ha = problem.floor_kg_ha(number + 1)
        yield _FLOOR, (lichen_kg_ha - floor_kg_ha) / max(floor_kg_ha, 1)
        room: list[Margin] = []
        if problem.target_kg_ha(number + 1):
            room.append(("plan.lichen_target_kg_ha", lichen_kg_ha - p["plan.lichen_target_kg_ha"]))
        if p["plan.min_revenue_eur"] is not None:
            room.append(
                ("plan.min_revenue_eur", area_ha * block.revenue - p["plan.min_revenue_eur"])
            )
        if p["limits.min_herd"]:
            room.append(("limits.min_herd", area_ha * (herd_ha - allowed_ha.low)))
        if allowed_ha.high < math.inf:
            room.append((_MOST, area_ha * (allowed_ha.high - herd_ha)))
        for sign in 1, -1:
            if p["plan.max_herd_change"] is not None:
                change = sign * (block.herd_change.body - 1)
                room.append(("plan.max_herd_change", p["plan.max_herd_change"] - change))
            if p["limits.fixed_feed_kg"] is not None:
                gap_kg = year_block.FEED_KG * block.feed - p["limits.fixed_feed_kg"]
                room.append(("limits.fixed_feed_kg", sign * gap_kg))
        yield from ((name, amount / sizes[name]) for name, amount in room)
