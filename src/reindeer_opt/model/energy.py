"""Winter energy: what the herd needs, and what it gets with and without digging."""

from .algebra import TINY, Algebra, Quantity
from .processes import process
from .values import Values


def daily_need_mj(weight_kg: Quantity, p: Values) -> Quantity:
    """What one animal needs in a day."""
    return p["energy.need_mj"] * weight_kg ** p["energy.weight_exponent"]


def easy_food_share(
    feed_kg_ha: Quantity, arboreal_kg_ha: Quantity, need_mj_ha: Quantity, p: Values, ops: Algebra
) -> Quantity:
    """The share of the winter's need met by feed and arboreal lichen, which are eaten first."""
    supply_mj_ha = p["energy.feed_mj_kg"] * feed_kg_ha + p["energy.lichen_mj_kg"] * arboreal_kg_ha
    return ops.at_most_one(
        "easy_food_share", supply_mj_ha / (p["season.winter_days"] * need_mj_ha + TINY)
    )


def digging_effort(easy_share: Quantity, p: Values, ops: Algebra) -> Quantity:
    """Cratering, relative to that of a herd with no other food."""
    return ops.exp(-p["energy.digging_decline"] * easy_share)


def lichen_reached(winter_factor: Quantity, p: Values) -> Quantity:
    """The winter's lichen grazing, relative to a usual winter. Ice and deep snow spare lichen."""
    return 1 + p["lichen.winter_response"] * (winter_factor * p["energy.average_winter"] - 1)


def intake_over_need(
    easy_share: Quantity, lichen_kg_ha: Quantity, winter_factor: Quantity, p: Values, ops: Algebra
) -> Quantity:
    """Winter energy intake over need. `winter_factor` scales the energy from cratering."""
    scarcity = ops.exp(-((lichen_kg_ha / p["energy.cratering_scale_kg_ha"]) ** 2))
    cratered = 1 - (1 - p["energy.bare_pasture_intake"]) * scarcity
    winter_factor = winter_factor * p["energy.average_winter"]
    usual = easy_share + winter_factor * digging_effort(easy_share, p, ops) * cratered
    return process("winter_intake", usual, p, ops, lichen_kg_ha, easy_share, winter_factor)
