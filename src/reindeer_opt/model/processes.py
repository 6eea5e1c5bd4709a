"""The processes that a user may replace with a function of their own."""

from .algebra import Algebra, Quantity
from .values import Values

INPUTS = {
    "lichen_growth": ("lichen_kg_ha", "relative_growth"),
    "wastage": ("lichen_kg_ha", "season"),
    "winter_intake": ("lichen_kg_ha", "easy_food_share", "winter_factor"),
    "calving": ("weight_loss", "reindeer_ha"),
    "calf_weight": ("weight_loss", "reindeer_ha"),
    "meat_price": ("meat_kg_ha",),
}
"""What each function may ask for by the names of its arguments, besides `COMMON_INPUTS`."""
COMMON_INPUTS = ("usual", "exp", "log")


def process(name: str, usual: Quantity, p: Values, ops: Algebra, *inputs: Quantity) -> Quantity:
    """The `usual` value of a process, or what a user's function gives at these `INPUTS`."""
    if (own := p.processes.get(name)) is None:
        return usual
    offered = dict(
        zip((*INPUTS[name], *COMMON_INPUTS), (*inputs, usual, ops.exp, ops.log), strict=True)
    )
    return own.function(
        **{each: offered[each] for each in own.inputs},
        **{argument: p[parameter] for argument, parameter in own.parameters.items()},
    )
