"""Winter weight loss, and what it does to survival, calving and the calves' weight."""

from .algebra import Algebra, Quantity
from .crowding import Density, calf_weight_effect, calving_effect
from .processes import process
from .values import Values


def weight_loss(intake_over_need: Quantity, p: Values, ops: Algebra) -> Quantity:
    """The share of autumn weight lost over winter."""
    surplus = intake_over_need - p["condition.weight_loss_midpoint"]
    share_of_most = ops.exp(-ops.exp(surplus / p["condition.weight_loss_width"]))
    usual = p["condition.max_weight_loss"] * share_of_most
    return process("weight_loss", usual, p, ops, intake_over_need)


def starvation(loss: Quantity, p: Values, ops: Algebra) -> Quantity:
    """The share of animals that starve at a weight loss of `loss`."""
    margin = (p["condition.starvation_midpoint"] - loss) / p["condition.starvation_width"]
    usual = (1 + ops.exp(margin)) ** -p["condition.starvation_exponent"]
    return process("starvation", usual, p, ops, loss)


def calving_factor(loss: Quantity, density: Density, p: Values, ops: Algebra) -> Quantity:
    """Calves born, relative to a winter with no weight loss."""
    margin = (p["condition.calving_midpoint"] - loss) / p["condition.calving_width"]
    failing = (1 + ops.exp(margin)) ** -p["condition.calving_exponent"]
    usual = p["condition.calving_scale"] * (1 - failing) * calving_effect(density, p, ops)
    return process("calving", usual, p, ops, loss, density.reindeer_ha)


def calf_weight_factor(loss: Quantity, density: Density, p: Values, ops: Algebra) -> Quantity:
    """A calf's autumn weight, relative to a winter with no weight loss."""
    excess = (loss - p["condition.calf_weight_midpoint"]) / p["condition.calf_weight_width"]
    usual = p["condition.calf_weight_scale"] / (1 + ops.exp(excess))
    usual = usual * calf_weight_effect(density, p)
    return process("calf_weight", usual, p, ops, loss, density.reindeer_ha)
