"""One year of the model as a Pyomo block, of which a steady state has one and a plan many.

The block is built by running the model's own equations on Pyomo's variables. Three things make the
result a good nonlinear program:

- Variables are scaled to be of order one.
- A sum or rate that many terms share is a variable of its own, which keeps the derivatives sparse.
- A share `min(1, value)`, which has a kink, is a variable that is at most 1 and at most `value`.
  That is the same as long as more is better. `CappedShares` sees to the cases where it is not.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import pyomo.core as pyo

from ..errors import SolveFailure
from ..model.algebra import FLOATS, Algebra, Quantity
from ..model.economy import SUBSIDY_CAP
from ..model.herd import Classes, Herd, classes_of
from ..model.site import Site
from ..model.values import ParameterValues, Values
from ..model.year import State, after_slaughter, until_slaughter
from ..solver.derivatives import Vector
from ..solver.ipopt import Settings
from ..solver.program import Instance, Model, Part, Point, Program

ANIMALS_HA = 0.01
LICHEN_KG_HA = 1000.0
FEED_KG = 100.0
"""What one unit of a scaled variable stands for. Revenue is in € per hectare."""

# The model's named quantities, each of which becomes a variable.
_UNITS_AND_LOWER_BOUNDS: dict[str, tuple[float, float | None]] = {
    "reindeer_ha": (10 * ANIMALS_HA, 0),
    "female_need_mj_ha": (1.0, 0),
    "male_need_mj_ha": (1.0, None),
    "easy_food_share": (1.0, -0.1),
    "weight_loss": (0.1, -0.1),
    "female_survival": (1.0, None),
    "male_survival": (1.0, None),
    "potential_calves_ha": (10 * ANIMALS_HA, 0),
    "mothers_kg_ha": (10.0, None),
    "calves_ha": (10 * ANIMALS_HA, None),
    "calf_basis_kg": (100.0, None),
    "rut_females_ha": (10 * ANIMALS_HA, 0),
    "served_females_ha": (10 * ANIMALS_HA, 0),
    "next_mated_share": (1.0, 0),
    "permitted_share": (1.0, None),
}
CAPPED_SHARES = ("easy_food_share", "next_mated_share")

_TIE_BREAK_EUR_HA = 1e-6
"""The weight in the objective of what must only decide between equal revenues."""
_SHORTFALL = 1e-6
"""A capped share that is this far under both of its bounds meets neither."""
_MOST_SOLVES = 8


def solver_settings(p: ParameterValues, **options: str | float) -> Settings:
    """The `solver` parameters, with further Ipopt `options`."""
    return Settings(p["solver.max_iter"], p["solver.tolerance"], p["solver.backend"], options)


def add_state(block: Model, classes: Classes) -> None:
    """Give `block` the variables of a state."""
    block.herd = pyo.Var(classes.names, bounds=(0, None))
    block.lichen = pyo.Var(bounds=(0, None))
    block.mated_share = pyo.Var()


def state_variables(block: Model) -> list[Part]:
    """The state's variables, in the order of `flat`."""
    return [*block.herd.values(), block.lichen, block.mated_share]


def state_units(class_count: int) -> tuple[float, ...]:
    """What one unit of each of the state's variables stands for."""
    return *(ANIMALS_HA,) * class_count, LICHEN_KG_HA, 1.0


def flat(state: State) -> list[Quantity]:
    """A state as one list in scaled units."""
    natural = (*state.herd, state.lichen_kg_ha, state.mated_share)
    units = state_units(len(state.herd))
    return [quantity / unit for quantity, unit in zip(natural, units, strict=True)]


def unflat(scaled: list[Quantity]) -> State:
    """The inverse of `flat`."""
    *herd, lichen, mated = scaled
    return State([ANIMALS_HA * animals for animals in herd], LICHEN_KG_HA * lichen, mated)


def add_year(block: Model, site: Site, p: Values) -> list[Quantity]:
    """Add the decisions and equations of a year to a block with a state; give the next state."""
    block.slaughter = pyo.Var(classes_of(p).names, bounds=(0, None))
    block.feed = pyo.Var(bounds=(0, None))
    block.revenue = pyo.Var()
    used = [name for name in _UNITS_AND_LOWER_BOUNDS if name != "permitted_share" or p[SUBSIDY_CAP]]
    block.quantity = pyo.Var(used)
    block.definition = pyo.Constraint(pyo.Any)

    def named(name: str, expression: Quantity, capped: bool = False) -> Quantity:
        (unit, lower), variable = _UNITS_AND_LOWER_BOUNDS[name], block.quantity[name]
        variable.bounds = lower, 1 if capped else None
        block.definition[name] = (None if capped else 0, variable - expression / unit, 0)
        return unit * variable

    algebra = Algebra(
        exp=pyo.exp,
        at_most_one=lambda name, expression: named(name, expression, capped=True),
        # The bounds on lichen keep these from going negative.
        at_least_zero=lambda expression: expression,
        named=named,
        log=pyo.log,
    )
    autumn = until_slaughter(unflat(state_variables(block)), FEED_KG * block.feed, site, p, algebra)
    slaughter = [ANIMALS_HA * variable for variable in block.slaughter.values()]
    following, accounts = after_slaughter(autumn, slaughter, p, algebra)
    block.meat_kg_ha = pyo.Expression(expr=accounts.meat_kg)
    block.definition["revenue"] = (0, block.revenue - accounts.net_revenue_eur, 0)
    return flat(following)


def reward(block: Model) -> Quantity:
    """The year's net revenue, with ties broken."""
    return block.revenue + tie_break(block)


def tie_break(block: Model) -> Quantity:
    """A tiny gain from not wasting feed, food and matings."""
    shares = sum(block.quantity[name] for name in CAPPED_SHARES)
    return _TIE_BREAK_EUR_HA * (shares - block.feed)


def unit_of(name: str) -> float:
    """What one unit of `block.quantity[name]` stands for."""
    return _UNITS_AND_LOWER_BOUNDS[name][0]


def year_values(
    block: Model, state: State, feed_kg: float, slaughter: Herd, site: Site, p: Values
) -> Iterator[tuple[Part, float]]:
    """Each variable of `block`, with the value that it has in a simulated year."""
    seen: dict[str, float] = {}
    recording = replace(
        FLOATS,
        named=seen.setdefault,
        at_most_one=lambda name, value: seen.setdefault(name, FLOATS.at_most_one(name, value)),
    )
    _, accounts = after_slaughter(until_slaughter(state, feed_kg, site, p, recording), slaughter, p)
    yield from zip(state_variables(block), flat(state), strict=True)
    for variable, animals_ha in zip(block.slaughter.values(), slaughter, strict=True):
        yield variable, animals_ha / ANIMALS_HA
    yield block.feed, feed_kg / FEED_KG
    yield block.revenue, accounts.net_revenue_eur
    yield from ((block.quantity[name], value / unit_of(name)) for name, value in seen.items())


class CappedShares:
    """Makes sure that each capped share of some year blocks meets one of its two upper bounds.

    Under some limits it would pay to waste a mating or a meal, which no herder can bring about.
    """

    def __init__(self, program: Program, blocks: Sequence[Model]) -> None:
        self._program = program
        self._shares = program.index(b.quantity[name] for b in blocks for name in CAPPED_SHARES)
        self._rows = program.index(b.definition[name] for b in blocks for name in CAPPED_SHARES)

    def solve_tight(
        self, instance: Instance, start: Vector, solve: Callable[[Instance, Vector], Point]
    ) -> tuple[Instance, Point]:
        """Solve, and solve again with any share that fell short tied to the lower of its bounds."""
        for _ in range(_MOST_SOLVES):
            point = solve(instance, start)
            shares = point.x[self._shares]
            uncapped = shares - self._program.rows.values(point.x, instance.parameters)[self._rows]
            short = shares < np.minimum(uncapped, 1) - _SHORTFALL
            if not short.any():
                return instance, point
            lower, row_lower = instance.lower.copy(), instance.row_lower.copy()
            lower[self._shares[short & (uncapped >= 1)]] = 1
            row_lower[self._rows[short & (uncapped < 1)]] = 0
            instance, start = replace(instance, lower=lower, row_lower=row_lower), point.x
        raise SolveFailure("the solver's answer wastes matings or food, which a herd cannot do")
