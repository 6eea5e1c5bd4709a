"""The processes that a user may replace with a function of their own."""

from math import inf
from typing import NamedTuple

import numpy as np

from .algebra import Algebra, Quantity
from .values import Values


class Replaceable(NamedTuple):
    """What a user's function for one process is given, and what it may return."""

    inputs: tuple[str, ...]
    """What it may ask for by the names of its arguments, besides `COMMON_INPUTS` and columns."""
    least: float = 0
    most: float = inf


_FOOD = ("easy_food_share", "feed_share", "arboreal_share", "lichen_kg_ha")
_CONDITION = ("weight_loss", "reindeer_ha")

PROCESSES = {
    "lichen_growth": Replaceable(("lichen_kg_ha", "relative_growth"), least=-inf),
    "wastage": Replaceable(("lichen_kg_ha", "season", "reindeer_ha")),
    "lichen_in_diet": Replaceable((*_FOOD, "season"), most=1),
    "arboreal_eaten": Replaceable(("lichen_kg_ha", "feed_share"), most=1),
    "digging_effort": Replaceable(_FOOD),
    "winter_intake": Replaceable((*_FOOD, "winter_factor")),
    "weight_loss": Replaceable(("intake_over_need",), most=1),
    "starvation": Replaceable(("weight_loss", "sex", "age"), most=1),
    "mortality": Replaceable((*_CONDITION, "sex", "age"), most=1),
    "mating": Replaceable(("females_ha", "served_females_ha")),
    "calving": Replaceable((*_CONDITION, "age")),
    "calf_survival": Replaceable((*_CONDITION, "sex", "age"), most=1),
    "calf_weight": Replaceable((*_CONDITION, "sex")),
    "adult_weight": Replaceable((*_CONDITION, "sex", "age")),
    "meat_price": Replaceable(("meat_kg_ha",)),
}
LICHEN_PROCESSES = (
    "lichen_growth",
    "wastage",
    "lichen_in_diet",
    "arboreal_eaten",
    "digging_effort",
)
"""Those that act on the lichen under a given herd, and so on a fit of the wastage."""
COMMON_INPUTS = ("usual", "exp", "log")


def process(name: str, usual: Quantity, p: Values, ops: Algebra, **inputs: Quantity) -> Quantity:
    """The `usual` value of a process, or what a user's function gives for these `inputs`."""
    own = p.processes.get(name)
    if own is None:
        return usual
    available = {**inputs, "usual": usual, "exp": ops.exp, "log": ops.log}
    arguments = {argument: available[argument] for argument in own.inputs}
    arguments |= {argument: p[parameter] for argument, parameter in own.parameters.items()}
    arguments |= {column: p[f"column.{column}"] for column in own.columns}
    return own.function(**{argument: _own_copy(value) for argument, value in arguments.items()})


def _own_copy(value: Quantity) -> Quantity:
    """A function that changes an array in place would otherwise change the model's state."""
    return value.copy() if isinstance(value, np.ndarray) else value


def asks_for(name: str, argument: str, p: Values) -> bool:
    """Whether the process `name` is replaced by a function that takes this input."""
    return name in p.processes and argument in p.processes[name].inputs
