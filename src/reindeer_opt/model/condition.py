"""Winter weight loss, and what it does to survival, calving and weights."""

from typing import NamedTuple

from .algebra import Algebra, Quantity
from .crowding import Density, calf_weight_effect, calving_effect
from .processes import process
from .values import Values


class Condition(NamedTuple):
    """How a herd comes out of the winter."""

    weight_loss: Quantity
    """The share of her autumn weight that a female has lost."""
    density: Density

    def of_sex(self, sex: str, p: Values) -> "Condition":
        """Males lose more, having spent their fat in the rut."""
        if sex == "female":
            return self
        return self._replace(weight_loss=p["condition.male_loss_ratio"] * self.weight_loss)

    @property
    def inputs(self) -> dict[str, Quantity]:
        """What a user's process may ask of it."""
        return {"weight_loss": self.weight_loss, "reindeer_ha": self.density.reindeer_ha}


def weight_loss(intake_over_need: Quantity, p: Values, ops: Algebra) -> Quantity:
    """The share of autumn weight lost over winter."""
    surplus = intake_over_need - p["condition.weight_loss_midpoint"]
    share_of_most = ops.exp(-ops.exp(surplus / p["condition.weight_loss_width"]))
    usual = p["condition.max_weight_loss"] * share_of_most
    return process("weight_loss", usual, p, ops, intake_over_need=intake_over_need)


def survival(
    condition: Condition, mortality: Quantity, sex: str, age: int, p: Values, ops: Algebra
) -> Quantity:
    """The share of a class that escapes starvation, and the `mortality` of other causes."""
    own = condition.of_sex(sex, p)
    shortfall = p["condition.starvation_midpoint"] - own.weight_loss
    margin = shortfall / p["condition.starvation_width"]
    usual = (1 + ops.exp(margin)) ** -p["condition.starvation_exponent"]
    starving = process("starvation", usual, p, ops, sex=sex, age=age, **own.inputs)
    dying = process("mortality", mortality, p, ops, sex=sex, age=age, **own.inputs)
    return (1 - starving) * (1 - dying)


def calving_factor(condition: Condition, age: int, p: Values, ops: Algebra) -> Quantity:
    """Calves born to mothers of this `age`, relative to the table."""
    shortfall = p["condition.calving_midpoint"] - condition.weight_loss
    margin = shortfall / p["condition.calving_width"]
    failing = (1 + ops.exp(margin)) ** -p["condition.calving_exponent"]
    usual = p["condition.calving_scale"] * (1 - failing) * calving_effect(condition.density, p, ops)
    return process("calving", usual, p, ops, age=age, **condition.inputs)


def calf_survival(condition: Condition, sex: str, age: int, p: Values, ops: Algebra) -> Quantity:
    """The share that live to autumn, of the calves of this `sex` born to mothers of this `age`."""
    usual = 1 - p["herd.calf_summer_mortality"]
    return process("calf_survival", usual, p, ops, sex=sex, age=age, **condition.inputs)


def calf_weight_factor(condition: Condition, sex: str, p: Values, ops: Algebra) -> Quantity:
    """A calf's autumn weight, relative to a winter with no weight loss."""
    excess = condition.weight_loss - p["condition.calf_weight_midpoint"]
    usual = p["condition.calf_weight_scale"] / (
        1 + ops.exp(excess / p["condition.calf_weight_width"])
    )
    usual = usual * calf_weight_effect(condition.density, p)
    return process("calf_weight", usual, p, ops, sex=sex, **condition.inputs)


def adult_weight_factor(
    condition: Condition, sex: str, age: int, p: Values, ops: Algebra
) -> Quantity:
    """An adult's weight at slaughter, relative to the table. The summer makes up for any winter."""
    return process("adult_weight", 1, p, ops, sex=sex, age=age, **condition.of_sex(sex, p).inputs)
