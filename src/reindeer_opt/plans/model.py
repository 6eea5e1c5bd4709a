"""The Pyomo model of a plan over a finite horizon, and the numbers in its objective."""

from collections.abc import Sequence
from itertools import pairwise
from operator import add

import numpy as np
import pyomo.core as pyo

from ..model.algebra import Quantity, weighted_sum
from ..model.herd import CLASSES
from ..model.simulation import Year, discount_factors
from ..model.stages import conditions_in
from ..solver.program import Model
from ..steady import year_block
from ..steady.state import SteadyState
from ..steady.user_edits import Original
from .path import diminishing, state_value_eur_ha
from .problem import LEAST_REVENUE_SCALE_EUR, PlanProblem

_SMOOTHING = (
    "step_weight",
    "bend_weight",
    "steady_revenue",
    "has_past",
    "past_revenue",
    "past_herd",
)
_LEAD_YEARS, _LEAD_SHARE = 10, 0.23
"""The penalty on a swing begins this long before the guess arrives, or this share of the way."""
_SETTLING_YEARS = 15
"""It then grows for this long."""
_UNITS = {
    **dict.fromkeys(("reindeer", "animals", "slaughtered"), "animal"),
    **dict.fromkeys(("net_revenue_eur", "present_value_eur"), "€"),
    "meat_kg": "kg of meat",
    "lichen_kg_ha": "kg/ha",
    "feed_kg_per_reindeer": "kg of feed an animal",
}


def build_plan_model(problem: PlanProblem, years: range, named: bool = False) -> Model:
    """Maximize the present value of `years`, plus the value of the state that they leave.

    The start and the limits are bounds, which come at the solve. A `named` model also has
    expressions in everyday units, by year, for users' own constraints.
    """
    district, p, model = problem.district, problem.p, pyo.ConcreteModel("plan")
    model.year = pyo.Block(range(len(years) + 1))
    *blocks, last = model.year.values()
    for block in model.year.values():
        year_block.add_state(block)
    for number, (block, after) in zip(years, pairwise(model.year.values()), strict=True):
        _link(block, after, year_block.add_year(block, *conditions_in(number, district, p)))
    final_state = year_block.state_variables(last)
    model.final_price = pyo.Param(range(len(final_state)), mutable=True, initialize=0.0)
    model.final_offset = pyo.Param(mutable=True, initialize=0.0)
    model.final_lichen = pyo.Param(mutable=True, initialize=1.0)
    final_state[len(CLASSES)] = diminishing(last.lichen, model.final_lichen)
    final_value = weighted_sum(model.final_price.values(), final_state)
    discounts = discount_factors(len(years), p["economy.interest"]).tolist()
    revenues, rewards = [block.revenue for block in blocks], list(map(year_block.reward, blocks))
    if named:
        area_ha = district.lichen_pasture_ha
        _add_names(model, blocks, area_ha)
        revenues = [revenue / area_ha for revenue in model.net_revenue_eur.values()]
        rewards = [
            reward - block.revenue + revenue
            for reward, block, revenue in zip(rewards, blocks, revenues, strict=True)
        ]
        left = discounts[-1] * (final_value + model.final_offset)
        model.present_value_eur = pyo.Expression(
            expr=area_ha * (weighted_sum(discounts, revenues) + left)
        )
    value = weighted_sum(discounts, rewards) + discounts[-1] * final_value
    if p["plan.steady_income"]:
        value -= weighted_sum(discounts, _unevenness(model, blocks, revenues))
    model.objective = pyo.Objective(expr=value, sense=pyo.maximize)
    _scale(model, discounts)
    if named:
        model._original = Original(model, _UNITS, editable=["net_revenue_eur"])
    return model


def set_objective(
    model: Model, problem: PlanProblem, target: SteadyState, before: Sequence[Year] = ()
) -> None:
    """Price the last state as `target` does, and weigh the penalties of a steady income.

    `before` are the years that precede the model's, to which its first year must join smoothly.
    """
    p, area_ha = problem.p, problem.district.lichen_pasture_ha
    prices, offset = state_value_eur_ha(target, area_ha, p["economy.interest"])
    model.final_price.store_values(dict(enumerate(prices.tolist())))
    model.final_offset = offset
    model.final_lichen = target.lichen_kg_ha / year_block.LICHEN_KG_HA
    if not p["plan.steady_income"]:
        if hasattr(model, "smoothing"):
            model.smoothing.store_values(0.0)
            model.swing_weight.store_values(0.0)
        return
    # The penalties are on shares of the steady state's herd and revenue, unless those are tiny.
    herd_ha = max(target.reindeer / area_ha, 0.2 * sum(problem.start.herd))
    revenue_eur = max(target.net_revenue_eur / area_ha, LEAST_REVENUE_SCALE_EUR * herd_ha)
    arrival, unit = problem.arrival_year(target), year_block.unit_of("reindeer_ha")
    begins = arrival - max(_LEAD_YEARS, _LEAD_SHARE * arrival)
    since = len(before) + np.arange(len(model.swing_weight)) - begins
    weights = p["plan.settling"] / revenue_eur * np.clip(since / _SETTLING_YEARS, 0, 1) ** 2
    model.swing_weight.store_values(dict(enumerate(weights.tolist())))
    model.smoothing.store_values(
        {
            "steady_revenue": target.net_revenue_eur / area_ha,
            "step_weight": p["plan.revenue_smoothing"] / revenue_eur,
            "bend_weight": p["plan.herd_smoothing"] * revenue_eur * (unit / herd_ha) ** 2,
            "has_past": float(bool(before)),
            "past_revenue": before[-1].accounts.net_revenue_eur if before else 0,
            "past_herd": sum(before[-1].state.herd) / unit if before else 0,
        }
    )


def _link(block: Model, after: Model, following: Sequence[Quantity]) -> None:
    """Tie the state `after` a year to the year, and add the row that limits the herd's change."""
    block.transition = pyo.Constraint(pyo.Any)
    for i, variable in enumerate(year_block.state_variables(after)):
        block.transition[i] = (0, following[i] - variable, 0)
    now = block.quantity["reindeer_ha"]
    then = sum(after.herd.values()) * (year_block.ANIMALS_HA / year_block.unit_of("reindeer_ha"))
    block.herd_change = pyo.Constraint(expr=then / now >= 0)


def _unevenness(model: Model, blocks: Sequence[Model], revenues: list[Quantity]) -> list[Quantity]:
    """Each year's penalty on a step in revenue, a bend in the herd's path, and a late swing.

    A bend is a second difference, so a herd may rise or fall evenly for nothing. A swing is the
    revenue's gap to the steady state's, and has a weight for each year.
    """
    model.smoothing = given = pyo.Param(_SMOOTHING, mutable=True, initialize=1.0)
    herds = [block.quantity["reindeer_ha"] for block in blocks]
    steps = [now - before for before, now in pairwise([given["past_revenue"], *revenues])]
    moves = [now - before for before, now in pairwise([given["past_herd"], *herds])]
    bends = [*(now - before for before, now in pairwise(moves)), 0]
    first, *later = (
        given["step_weight"] * step**2 + given["bend_weight"] * bend**2
        for step, bend in zip(steps, bends, strict=True)
    )
    model.swing_weight = pyo.Param(range(len(blocks)), mutable=True, initialize=0.0)
    swings = (
        weight * (revenue - given["steady_revenue"]) ** 2
        for weight, revenue in zip(model.swing_weight.values(), revenues, strict=True)
    )
    return list(map(add, [given["has_past"] * first, *later], swings))


def _add_names(model: Model, blocks: Sequence[Model], area_ha: float) -> None:
    """Add the expressions in everyday units that users write their constraints in."""
    model.years = years = pyo.RangeSet(0, len(blocks) - 1)
    animals = year_block.ANIMALS_HA * area_ha
    model.animals = pyo.Expression(
        years, CLASSES, rule=lambda _, t, *key: animals * blocks[t].herd[key]
    )
    model.slaughtered = pyo.Expression(
        years, CLASSES, rule=lambda _, t, *key: animals * blocks[t].slaughter[key]
    )
    herd_unit = year_block.unit_of("reindeer_ha") * area_ha
    model.reindeer = pyo.Expression(
        years, rule=lambda _, t: herd_unit * blocks[t].quantity["reindeer_ha"]
    )
    model.lichen_kg_ha = pyo.Expression(
        years, rule=lambda _, t: year_block.LICHEN_KG_HA * blocks[t].lichen
    )
    model.feed_kg_per_reindeer = pyo.Expression(
        years, rule=lambda _, t: year_block.FEED_KG * blocks[t].feed
    )
    model.meat_kg = pyo.Expression(years, rule=lambda _, t: area_ha * blocks[t].meat_kg_ha)
    model.net_revenue_eur = pyo.Expression(years, rule=lambda _, t: area_ha * blocks[t].revenue)


def _scale(model: Model, discounts: list[float]) -> None:
    """Where the problem curves the wrong way, Ipopt damps all scaled variables alike.

    These factors aim that damping at the herd, whose pulses are the cause, and spare the late
    years, which would otherwise settle only after the early ones.
    That helps most where a solve starts from an even path, or where its objective is nearly level.
    """
    model.scaling_factor = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    for block, discount in zip(model.year.values(), [1.0, *discounts], strict=True):
        for variable in block.component_data_objects(pyo.Var):
            is_herd = variable.parent_component() is block.herd
            model.scaling_factor[variable] = discount**0.75 * (1 if is_herd else 0.1)
