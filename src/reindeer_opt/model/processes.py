"""The processes that a user may replace with a function of their own."""

from math import inf
from typing import NamedTuple

from .algebra import Algebra, Quantity
from .values import Values


class Replaceable(NamedTuple):
    """What a user's function for one process is given, and what it may return."""

    inputs: tuple[str, ...]
    """What it may ask for by the names of its arguments, besides `COMMON_INPUTS`."""
    parameters: tuple[str, ...]
    """How the names begin of the parameters that only the built-in equation reads."""
    least: float = 0
    most: float = inf


_FOOD = ("easy_food_share", "feed_share", "arboreal_share")

PROCESSES = {
    "lichen_growth": Replaceable(
        ("lichen_kg_ha", "relative_growth"),
        ("lichen.growth_scale_kg_ha", "lichen.growth_exponent", "lichen.growth_offset"),
        least=-inf,
    ),
    "wastage": Replaceable(
        ("lichen_kg_ha", "season", "reindeer_ha"), ("wastage.winter_at_", "wastage.summer_at_")
    ),
    "lichen_in_diet": Replaceable(
        ("lichen_kg_ha", "season"),
        (
            "lichen.intake_scale_kg_ha",
            *(f"lichen.{season}_diet_share" for season in ("winter", "spring", "summer", "autumn")),
        ),
        most=1,
    ),
    "digging_effort": Replaceable((*_FOOD, "lichen_kg_ha"), ("energy.digging_decline",)),
    "winter_intake": Replaceable(
        (*_FOOD, "lichen_kg_ha", "winter_factor"),
        ("energy.bare_pasture_intake", "energy.cratering_scale_kg_ha"),
    ),
    "weight_loss": Replaceable(
        ("intake_over_need",), ("condition.max_weight_loss", "condition.weight_loss_"), most=1
    ),
    "starvation": Replaceable(("weight_loss",), ("condition.starvation_",), most=1),
    "mating": Replaceable(("females_ha", "served_females_ha"), ()),
    "calving": Replaceable(
        ("weight_loss", "reindeer_ha"), ("condition.calving_", "crowding.calving_")
    ),
    "calf_weight": Replaceable(
        ("weight_loss", "reindeer_ha"), ("condition.calf_weight_", "crowding.calf_weight_")
    ),
    "meat_price": Replaceable(("meat_kg_ha",), ("economy.meat_price",)),
}
LICHEN_PROCESSES = ("lichen_growth", "wastage", "lichen_in_diet", "digging_effort")
"""Those that act on the lichen under a given herd, and so on a fit of the wastage."""
COMMON_INPUTS = ("usual", "exp", "log")


def process(name: str, usual: Quantity, p: Values, ops: Algebra, *inputs: Quantity) -> Quantity:
    """The `usual` value of a process, or what a user's function gives for these `inputs`."""
    own = p.processes.get(name)
    if own is None:
        return usual
    available = dict(zip(PROCESSES[name].inputs, inputs, strict=True))
    available |= {"usual": usual, "exp": ops.exp, "log": ops.log}
    return own.function(
        **{argument: available[argument] for argument in own.inputs},
        **{argument: p[parameter] for argument, parameter in own.parameters.items()},
    )


def asks_for(name: str, argument: str, p: Values) -> bool:
    """Whether the process `name` is replaced by a function that takes this input."""
    return name in p.processes and argument in p.processes[name].inputs
