"""The Pyomo model of a plan over a finite horizon, and the numbers in its objective."""

from collections.abc import Sequence
from itertools import pairwise

import pyomo.core as pyo

from ..model.algebra import Quantity, weighted_sum
from ..model.herd import Classes, classes_of
from ..model.simulation import discount_factors
from ..model.site import conditions_in
from ..solver.program import Model
from ..steady import year_block
from ..steady.state import SteadyState
from ..steady.user_edits import Original
from .path import LICHEN, diminishing, state_prices_eur_ha, steady_state_on
from .problem import PlanProblem

_UNITS = {
    **dict.fromkeys(("reindeer", "animals", "slaughtered"), "animal"),
    **dict.fromkeys(("net_revenue_eur", "present_value_eur"), "€"),
    "meat_kg": "kg of meat",
    "lichen_kg_ha": "kg/ha",
    "feed_kg_per_reindeer": "kg of feed an animal",
}


def build_plan_model(problem: PlanProblem, years: range, named: bool = False) -> Model:
    """Maximize the discounted utility of `years`, plus the value of the state that they leave.

    The start and the limits are bounds, which come at the solve. A `named` model also has
    expressions in everyday units, by year, for users' own constraints.
    """
    district, p, model = problem.district, problem.p, pyo.ConcreteModel("plan")
    model.year = pyo.Block(range(len(years) + 1))
    *blocks, last = model.year.values()
    for block in model.year.values():
        year_block.add_state(block, classes_of(p))
    for number, (block, after) in zip(years, pairwise(model.year.values()), strict=True):
        _link(block, after, year_block.add_year(block, *conditions_in(number, district, p)))
    discounts = discount_factors(len(years), p["economy.interest"]).tolist()
    revenues, above_steady = [block.revenue for block in blocks], _final_value(model, last)
    if named:
        area_ha = district.lichen_pasture_ha
        _add_names(model, blocks, area_ha, classes_of(p))
        revenues = [revenue / area_ha for revenue in model.net_revenue_eur.values()]
        left = discounts[-1] * (model.final_perpetuity + above_steady)
        model.present_value_eur = pyo.Expression(
            expr=area_ha * (weighted_sum(discounts, revenues) + left)
        )
    utilities = [problem.utility(revenue, pyo.exp) for revenue in revenues]
    later = model.final_utility + model.final_slope * above_steady
    utility = weighted_sum(discounts, utilities) + discounts[-1] * later
    tie_break = weighted_sum(discounts, map(year_block.tie_break, blocks))
    model.objective = pyo.Objective(expr=utility + tie_break, sense=pyo.maximize)
    if named:
        model.utility_eur = pyo.Expression(expr=area_ha * utility)
        model._original = Original(model, _UNITS, ["net_revenue_eur"], tie_break)
    return model


def aim_at(model: Model, problem: PlanProblem, target: SteadyState) -> None:
    """Value the model's last state as if the plan went on from there to `target`."""
    area_ha, interest = problem.district.lichen_pasture_ha, problem.p["economy.interest"]
    revenue_eur_ha = target.net_revenue_eur / area_ha
    model.final_price.store_values(dict(enumerate(state_prices_eur_ha(target, area_ha).tolist())))
    steady = year_block.flat(steady_state_on(target, area_ha))
    model.final_steady.store_values(dict(enumerate(steady)))
    years = 1 / interest if interest else 0.0
    model.final_perpetuity = years * revenue_eur_ha
    model.final_utility = years * float(problem.utility(revenue_eur_ha))
    model.final_slope = float(problem.utility.slope(revenue_eur_ha))


def _final_value(model: Model, last: Model) -> Quantity:
    """What the `last` state is worth beyond a steady state, whose numbers `aim_at` fills in."""
    state = year_block.state_variables(last)
    model.final_price = pyo.Param(range(len(state)), mutable=True, initialize=0.0)
    model.final_steady = pyo.Param(range(len(state)), mutable=True, initialize=1.0)
    model.final_perpetuity = pyo.Param(mutable=True, initialize=0.0)
    model.final_utility = pyo.Param(mutable=True, initialize=0.0)
    model.final_slope = pyo.Param(mutable=True, initialize=1.0)
    steady = list(model.final_steady.values())
    state[LICHEN] = diminishing(state[LICHEN], steady[LICHEN])
    gaps = [left - level for left, level in zip(state, steady, strict=True)]
    return weighted_sum(model.final_price.values(), gaps)


def _link(block: Model, after: Model, following: Sequence[Quantity]) -> None:
    """Tie the state `after` a year to the year, and add the row that limits the herd's change."""
    block.transition = pyo.Constraint(pyo.Any)
    for i, variable in enumerate(year_block.state_variables(after)):
        block.transition[i] = (0, following[i] - variable, 0)
    now = block.quantity["reindeer_ha"]
    then = sum(after.herd.values()) * (year_block.ANIMALS_HA / year_block.unit_of("reindeer_ha"))
    block.herd_change = pyo.Constraint(expr=then / now >= 0)


def _add_names(model: Model, blocks: Sequence[Model], area_ha: float, classes: Classes) -> None:
    """Add the expressions in everyday units that users write their constraints in."""
    model.years = years = pyo.RangeSet(0, len(blocks) - 1)
    animals = year_block.ANIMALS_HA * area_ha
    model.animals = pyo.Expression(
        years, classes.names, rule=lambda _, t, *key: animals * blocks[t].herd[key]
    )
    model.slaughtered = pyo.Expression(
        years, classes.names, rule=lambda _, t, *key: animals * blocks[t].slaughter[key]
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
