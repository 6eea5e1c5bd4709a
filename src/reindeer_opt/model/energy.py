"""Winter energy: what the herd needs, what it eats, and how well that feeds it."""

from typing import NamedTuple

from .algebra import TINY, Algebra, Quantity
from .processes import process
from .values import Values


class EasyFood(NamedTuple):
    """The share of the need that is met without digging, and its two parts."""

    easy_food_share: Quantity = 0.0
    feed_share: Quantity = 0.0
    arboreal_share: Quantity = 0.0


def daily_need_mj(weight_kg: Quantity, p: Values) -> Quantity:
    """What one animal needs in a day."""
    return p["energy.need_mj"] * weight_kg ** p["energy.weight_exponent"]


def winter_need_mj(weight_kg: Quantity, p: Values) -> Quantity:
    """What one animal needs in a winter."""
    return p["season.winter_days"] * daily_need_mj(weight_kg, p)


def easy_food(
    feed_kg_ha: Quantity,
    arboreal_kg_ha: Quantity,
    need_mj_ha: Quantity,
    lichen_kg_ha: Quantity,
    p: Values,
    ops: Algebra,
) -> EasyFood:
    """The feed and arboreal lichen, which are eaten first. A surplus is left of both alike."""
    winter_mj_ha = p["season.winter_days"] * need_mj_ha + TINY
    feed = p["energy.feed_mj_kg"] * feed_kg_ha / winter_mj_ha
    eaten = process("arboreal_eaten", 1.0, p, ops, lichen_kg_ha=lichen_kg_ha, feed_share=feed)
    supply = feed + p["energy.lichen_mj_kg"] * eaten * arboreal_kg_ha / winter_mj_ha
    share = ops.at_most_one("easy_food_share", supply)
    # The divisor is max(supply, 1), in a form that a solver can take.
    feed_share = feed / (1 + (supply - share))
    return EasyFood(share, feed_share, share - feed_share)


def digging_effort(food: EasyFood, lichen_kg_ha: Quantity, p: Values, ops: Algebra) -> Quantity:
    """Cratering, relative to that of a herd with no other food."""
    usual = ops.exp(-p["energy.digging_decline"] * food.easy_food_share)
    return process("digging_effort", usual, p, ops, lichen_kg_ha=lichen_kg_ha, **food._asdict())


def lichen_in_diet(
    season: str, lichen_kg_ha: Quantity, food: EasyFood, p: Values, ops: Algebra
) -> Quantity:
    """The share of a season's demand that ground lichen meets. The pasture loses what it gives."""
    availability = 1 - ops.exp(-lichen_kg_ha / p["lichen.intake_scale_kg_ha"])
    usual = p[f"lichen.{season}_diet_share"] * availability
    return process(
        "lichen_in_diet", usual, p, ops, season=season, lichen_kg_ha=lichen_kg_ha, **food._asdict()
    )


def lichen_reached(winter_factor: Quantity, p: Values) -> Quantity:
    """The winter's lichen grazing, relative to a usual winter. Ice and deep snow spare lichen."""
    return 1 + p["lichen.winter_response"] * (winter_factor * p["energy.average_winter"] - 1)


def intake_over_need(
    food: EasyFood, lichen_kg_ha: Quantity, winter_factor: Quantity, p: Values, ops: Algebra
) -> Quantity:
    """Winter energy intake over need. `winter_factor` scales the energy from cratering."""
    lichen = lichen_in_diet("winter", lichen_kg_ha, food, p, ops)
    cratered = digging_effort(food, lichen_kg_ha, p, ops) * (
        lichen + p["energy.bare_pasture_intake"]
    )
    winter_factor = winter_factor * p["energy.average_winter"]
    return process(
        "winter_intake",
        food.easy_food_share + winter_factor * cratered,
        p,
        ops,
        lichen_kg_ha=lichen_kg_ha,
        winter_factor=winter_factor,
        **food._asdict(),
    )
