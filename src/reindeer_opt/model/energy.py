"""Winter energy: what the herd needs, and what it gets with and without digging."""

from typing import NamedTuple

from .algebra import TINY, Algebra, Quantity
from .processes import process
from .values import Values


class EasyFood(NamedTuple):
    """The share of the winter's need that is met without digging, and its two parts."""

    share: Quantity
    feed_share: Quantity
    arboreal_share: Quantity


def daily_need_mj(weight_kg: Quantity, p: Values) -> Quantity:
    """What one animal needs in a day."""
    return p["energy.need_mj"] * weight_kg ** p["energy.weight_exponent"]


def easy_food(
    feed_kg_ha: Quantity, arboreal_kg_ha: Quantity, need_mj_ha: Quantity, p: Values, ops: Algebra
) -> EasyFood:
    """The feed and arboreal lichen, which are eaten first. A surplus is left of both alike."""
    feed_mj_ha = p["energy.feed_mj_kg"] * feed_kg_ha
    supply_mj_ha = feed_mj_ha + p["energy.lichen_mj_kg"] * arboreal_kg_ha
    winter_mj_ha = p["season.winter_days"] * need_mj_ha + TINY
    supply = supply_mj_ha / winter_mj_ha
    share = ops.at_most_one("easy_food_share", supply)
    # The divisor is max(supply, 1), in a form that a solver can take.
    feed_share = feed_mj_ha / winter_mj_ha / (1 + (supply - share))
    return EasyFood(share, feed_share, share - feed_share)


def digging_effort(food: EasyFood, lichen_kg_ha: Quantity, p: Values, ops: Algebra) -> Quantity:
    """Cratering, relative to that of a herd with no other food."""
    usual = ops.exp(-p["energy.digging_decline"] * food.share)
    return process("digging_effort", usual, p, ops, *food, lichen_kg_ha)


def lichen_reached(winter_factor: Quantity, p: Values) -> Quantity:
    """The winter's lichen grazing, relative to a usual winter. Ice and deep snow spare lichen."""
    return 1 + p["lichen.winter_response"] * (winter_factor * p["energy.average_winter"] - 1)


def intake_over_need(
    food: EasyFood, lichen_kg_ha: Quantity, winter_factor: Quantity, p: Values, ops: Algebra
) -> Quantity:
    """Winter energy intake over need. `winter_factor` scales the energy from cratering."""
    scarcity = ops.exp(-((lichen_kg_ha / p["energy.cratering_scale_kg_ha"]) ** 2))
    cratered = 1 - (1 - p["energy.bare_pasture_intake"]) * scarcity
    winter_factor = winter_factor * p["energy.average_winter"]
    usual = food.share + winter_factor * digging_effort(food, lichen_kg_ha, p, ops) * cratered
    return process("winter_intake", usual, p, ops, *food, lichen_kg_ha, winter_factor)
