"""The discounted steady state as a Pyomo model: one year, which must return to its own start."""

from collections.abc import Iterator
from enum import IntEnum

import pyomo.core as pyo

from ..inputs.records import District
from ..model.herd import classes_of
from ..model.site import Site, site_of
from ..model.structure import constants
from ..model.values import Values
from ..solver.program import Instance, Model, Part, Program
from . import year_block as year
from .limits import feed_range_kg, herd_range_ha, lichen_range_kg_ha
from .user_edits import Original

_UNITS = {
    **dict.fromkeys(("animals", "slaughtered", "reindeer"), "animal"),
    "lichen_kg_ha": "kg/ha",
    "feed_kg_per_reindeer": "kg of feed per animal",
    "meat_kg": "kg of meat",
    "net_revenue_eur": "€",
}
_HERD_WEIGHT = 5.0
"""Makes a scaled herd about as large as a revenue, for which the solver's tolerances are set."""


class Goal(IntEnum):
    """What a `ReusableModel` optimizes. The herd's extremes tell whether its limits can be met."""

    REVENUE = 0
    LARGEST_HERD = 1
    SMALLEST_HERD = -1


def _build(model: Model, site: Site, p: Values) -> None:
    """Fill `model`, but for limits. `site` and `p` hold numbers, or its mutable parameters."""
    model.interest = pyo.Param(mutable=True, initialize=0.0, within=pyo.Any)
    year.add_state(model, classes_of(p))
    following, state = year.add_year(model, site, p), year.state_variables(model)
    model.anchor = pyo.Param(range(len(state)), mutable=True, initialize=0.0, within=pyo.Any)
    model.balance = pyo.Constraint(pyo.Any)
    for i, (then, now) in enumerate(zip(following, state, strict=True)):
        model.balance[i] = (0, then - now - model.interest * (now - model.anchor[i]), 0)
    model.objective = pyo.Objective(expr=year.reward(model), sense=pyo.maximize)


def _limited_variables(model: Model) -> list[Part]:
    return [model.lichen, model.feed, model.quantity["reindeer_ha"]]


def _limits(district: District, p: Values) -> Iterator[tuple[float, float]]:
    """The bounds of the lichen, the feed and the herd, in scaled units."""
    for allowed, unit in (
        (lichen_range_kg_ha(p), year.LICHEN_KG_HA),
        (feed_range_kg(p), year.FEED_KG),
        (herd_range_ha(district, p), year.unit_of("reindeer_ha")),
    ):
        yield allowed.low / unit, allowed.high / unit


def district_model(district: District, p: Values) -> Model:
    """One district's model, with expressions in everyday units for users' own constraints."""
    model, area_ha = pyo.ConcreteModel("steady state"), district.lichen_pasture_ha
    _build(model, site_of(district, p), p)
    model.interest.set_value(p["economy.interest"])
    for variable, bounds in zip(_limited_variables(model), _limits(district, p), strict=True):
        variable.bounds = bounds
    animals, classes = year.ANIMALS_HA * area_ha, classes_of(p).names
    model.animals = pyo.Expression(classes, rule=lambda m, *key: animals * m.herd[key])
    model.slaughtered = pyo.Expression(classes, rule=lambda m, *key: animals * m.slaughter[key])
    model.reindeer = pyo.Expression(expr=sum(model.animals.values()))
    model.lichen_kg_ha = pyo.Expression(expr=year.LICHEN_KG_HA * model.lichen)
    model.feed_kg_per_reindeer = pyo.Expression(expr=year.FEED_KG * model.feed)
    model.meat_kg = pyo.Expression(expr=area_ha * model.meat_kg_ha)
    model.net_revenue_eur = pyo.Expression(expr=area_ha * model.revenue)
    model.objective.expr += model.net_revenue_eur / area_ha - model.revenue
    model._original = Original(model, _UNITS, ["net_revenue_eur"], year.tie_break(model))
    return model


class ReusableModel:
    """A model in which every number is a symbol, so that one translation serves many solves.

    It serves any district, and any values that have the same `structure` as `p`.
    """

    def __init__(self, p: Values) -> None:
        self.model = pyo.ConcreteModel("steady state")
        self.model.number = pyo.Param(pyo.Any, mutable=True, within=pyo.Any)
        symbols = {
            name: tuple(self._add(name, i) for i in range(len(value)))
            if isinstance(value, tuple)
            else self._add(name, None)
            for name, value in {**p, **dict.fromkeys(Site._fields)}.items()
        }
        _build(self.model, Site(*map(symbols.get, Site._fields)), p | symbols | constants(p))
        self._add_herd_objective()
        self.program = Program(self.model)
        self._blank = self.program.instance()
        used = {key: symbol for key, symbol in self.model.number.items() if symbol in self.program}
        self._keys, self._places = list(used), self.program.index(used.values())
        self._limited = self.program.index(_limited_variables(self.model))
        self._interest_and_goal = self.program.index([self.model.interest, self.model.goal])

    def _add(self, name: str, position: int | None) -> Part:
        self.model.number[name, position] = 0.0
        return self.model.number[name, position]

    def _add_herd_objective(self) -> None:
        """Let a `Goal` of ±1 put the herd in the revenue's place."""
        model = self.model
        model.goal = pyo.Param(mutable=True, initialize=0.0, within=pyo.Any)
        herd = _HERD_WEIGHT * model.quantity["reindeer_ha"]
        model.objective.expr += model.goal * herd - model.goal**2 * model.revenue

    def instance(self, district: District, p: Values, goal: Goal) -> Instance:
        """The numbers and limits of one solve. Going through Pyomo would take longer than it."""
        numbers = {**p, **site_of(district, p)._asdict()}
        blank = self._blank
        parameters, lower, upper = blank.parameters.copy(), blank.lower.copy(), blank.upper.copy()
        parameters[self._interest_and_goal] = p["economy.interest"], goal
        parameters[self._places] = [
            numbers[name] if position is None else numbers[name][position]
            for name, position in self._keys
        ]
        lower[self._limited], upper[self._limited] = zip(*_limits(district, p), strict=True)
        return Instance(parameters, lower, upper, blank.row_lower, blank.row_upper)
