"""A Pyomo model translated once, to be solved with many sets of numbers.

A `Program` is: minimize cost(x, parameters), within bounds on x and on rows(x, parameters). Pyomo's
variables, mutable parameters and constraints become positions in those three vectors.
"""

import math
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import casadi
import numpy as np
from numpy.typing import NDArray
from pyomo.core import Constraint, Objective, Var, value

from ..errors import InputError
from .derivatives import Expressions, Indices, Vector
from .translation import Recorder, Tape

Model = Any
"""A Pyomo model or block. Its parts are added as attributes, which no type can describe."""
Part = Any
"""One variable, parameter, constraint or expression of such a model."""

_UNDERSTOOD = {"Var", "Param", "Expression", "Constraint", "Objective", "Block", "Suffix"}
_INERT = {"Set", "SetOf", "RangeSet", "BooleanVar", "BuildAction", "BuildCheck", "ExternalFunction"}
"""These act only through other components."""
_MOST_FAULTS = 5


@dataclass(frozen=True)
class Instance:
    """The numbers of one solve: parameter values, and bounds on variables and on rows."""

    parameters: Vector
    lower: Vector
    upper: Vector
    row_lower: Vector
    row_upper: Vector

    def all_bounds(self) -> tuple[Vector, Vector]:
        """The lower and the upper bounds, of the variables and then of the rows."""
        return (
            np.concatenate([self.lower, self.row_lower]),
            np.concatenate([self.upper, self.row_upper]),
        )


@dataclass(frozen=True)
class Point:
    """Values of the variables, and of the rows' multipliers.

    A multiplier is the gain, in the objective's own sense, from a unit added to the row's body.
    """

    x: Vector
    multipliers: Vector
    free: NDArray[np.bool_] | None = None
    """Which variables, and then which rows, are at no bound, where that is known exactly."""
    rows: Vector | None = None
    """The rows' values, where `free` is known."""
    instance: Instance | None = None
    """The numbers that it was solved with, where Ipopt solved it."""


class _Register:
    """Numbers Pyomo components in the order in which they are first met."""

    def __init__(self) -> None:
        self.components: list[Part] = []
        self.positions: dict[int, int] = {}

    def add(self, components: Iterable[Part]) -> list[int]:
        found = []
        for component in components:
            position = self.positions.setdefault(id(component), len(self.components))
            if position == len(self.components):
                self.components.append(component)
            found.append(position)
        return found


class Program:
    """The active objective and constraints of a Pyomo model, with exact derivatives.

    `factors` pairs some constraints, or the objective, with a positive number to multiply them by.
    """

    def __init__(self, model: Model, factors: Iterable[tuple[Part, float]] = ()) -> None:
        if faults := list(_untranslatable(model)):
            raise InputError(*faults)
        factor_of = {id(component): factor for component, factor in factors}

        def scaled(component: Part, expression: Part) -> Part:
            return factor_of.get(id(component), 1) * expression

        objectives = list(model.component_data_objects(Objective, active=True))
        if len(objectives) != 1:
            raise InputError(f"The model needs one active objective, not {len(objectives)}.")
        self._variables, self._parameters, self._rows = _Register(), _Register(), _Register()
        blocks = []
        for block in model.block_data_objects(active=True):
            own = list(block.component_data_objects(Constraint, active=True, descend_into=False))
            if own:
                self._rows.add(own)
                blocks.append(self._record(scaled(row, row.body) for row in own))
        self.rows = Expressions(blocks)
        self.row_factors = np.array([factor_of.get(id(row), 1.0) for row in self._rows.components])
        (objective,) = objectives
        cost = scaled(objective, int(objective.sense) * objective.expr)
        self.cost = Expressions([self._record([cost])])
        """The objective, with its sign turned if it is to be maximized."""
        self.hessian_places = np.hstack([self.cost.hessian_places, self.rows.hessian_places])
        self.size = len(self._variables.components)
        self.casadi_solvers: dict[Hashable, casadi.Function] = {}
        """Those built for this program so far, by their options."""
        self.parameter_count = len(self._parameters.components)
        if faults := list(dict.fromkeys(self._unusable_parts(model))):
            raise InputError(*faults[:_MOST_FAULTS])

    def _unusable_parts(self, model: Model) -> Iterator[str]:
        """Whatever would otherwise be solved as if it were free, or had no bound."""
        for parameter in self._parameters.components:
            if not _is_finite(parameter):
                yield f"{parameter.name} has no finite value."
        own = set(map(id, model.model().component_data_objects(Var)))
        for variable in self._variables.components:
            if id(variable) not in own:
                # A variable whose model no longer exists has no name.
                name = variable.name.partition("[")[0] or "One"
                yield (
                    f"{name} is not a variable of this model, so it would move without its own "
                    "equations. Put a number in its place."
                )
            elif not _has_usable_bounds(variable):
                yield f"A bound of {variable.name} is not a number."
            elif not variable.fixed:
                if not variable.is_continuous():
                    yield f"{variable.name} is not continuous, which Ipopt requires."
            elif not _is_finite(variable):
                yield f"{variable.name} is fixed, but has no finite value."
            elif not _is_within_bounds(variable):
                yield f"{variable.name} is fixed at {variable.value:g}, outside its bounds."
        for row in self._rows.components:
            if not _has_usable_bounds(row):
                yield f"A bound of {row.name} is not a number."

    def _record(self, expressions: Iterable[Part]) -> tuple[Tape, list[int], list[int]]:
        recorder = Recorder(expressions)
        variables = self._variables.add(recorder.variables)
        return recorder.tape, variables, self._parameters.add(recorder.parameters)

    def __contains__(self, component: Part) -> bool:
        registers = (self._variables, self._parameters, self._rows)
        return any(id(component) in register.positions for register in registers)

    def index(self, components: Iterable[Part]) -> Indices:
        """The positions of some variables, mutable parameters or constraints."""
        found = []
        for component in components:
            registers = (self._variables, self._parameters, self._rows)
            found.append(
                next(r.positions[id(component)] for r in registers if id(component) in r.positions)
            )
        return np.array(found, dtype=np.intp)

    def instance(self) -> Instance:
        """The parameter values and bounds that the Pyomo model has now."""
        lower, upper = _bounds(
            (variable.value,) * 2 if variable.fixed else variable.bounds
            for variable in self._variables.components
        )
        row_lower, row_upper = _bounds((row.lb, row.ub) for row in self._rows.components)
        parameters = np.array([value(part) for part in self._parameters.components], dtype=float)
        factors = self.row_factors
        return Instance(parameters, lower, upper, factors * row_lower, factors * row_upper)

    def variable(self, position: int) -> Part:
        """The Pyomo variable at a position."""
        return self._variables.components[position]

    def start(self, given: Iterable[tuple[Part, float]] = ()) -> Vector:
        """The `given` values of some variables, and of the others their Pyomo value or 0."""
        x = np.array([variable.value or 0.0 for variable in self._variables.components], float)
        for variable, number in given:
            x[self._variables.positions[id(variable)]] = number
        return x

    def load(self, x: Vector | None) -> None:
        """Put `x` into the Pyomo model's free variables, or with None clear them."""
        for position, variable in enumerate(self._variables.components):
            if not variable.fixed:
                variable.set_value(None if x is None else float(x[position]), skip_validation=True)

    def gradient(self, x: Vector, parameters: Vector) -> Vector:
        """The gradient of the cost."""
        gradient = np.zeros(self.size)
        gradient[self.cost.jacobian_places[1]] = self.cost.jacobian(x, parameters)
        return gradient

    def reduced_costs(self, x: Vector, parameters: Vector, multipliers: Vector) -> Vector:
        """The gradient of cost − `multipliers`·rows. It is negative where a rise would pay."""
        rows, columns = self.rows.jacobian_places
        terms = multipliers[rows] * self.rows.jacobian(x, parameters)
        return self.gradient(x, parameters) - np.bincount(columns, terms, self.size)

    def dense_jacobian(self, x: Vector, parameters: Vector) -> Vector:
        """The rows' Jacobian as a full matrix, for small programs."""
        jacobian = np.zeros((self.rows.size, self.size))
        jacobian[*self.rows.jacobian_places] = self.rows.jacobian(x, parameters)
        return jacobian

    def hessian(self, x: Vector, parameters: Vector, multipliers: Vector, weight: float) -> Vector:
        """The entries, at `hessian_places`, for `weight`·cost − `multipliers`·rows."""
        of_rows = self.rows.hessian(x, parameters, -multipliers)
        if not self.cost.hessian_places.size:
            return of_rows
        return np.concatenate([self.cost.hessian(x, parameters, np.array([weight])), of_rows])


def _untranslatable(model: Model) -> Iterator[str]:
    for component in model.component_objects(active=True):
        kind = component.ctype.__name__
        if kind not in _UNDERSTOOD | _INERT:
            yield (
                f"{component.name} is a {kind}, which Ipopt cannot obey. Write it as smooth "
                "constraints, or solve each of its cases in turn."
            )


def _is_finite(part: Part) -> bool:
    number = value(part, exception=False)
    return number is not None and math.isfinite(number)


def _has_usable_bounds(part: Part) -> bool:
    try:
        return not any(math.isnan(bound or 0) for bound in (part.lb, part.ub))
    except ValueError:
        return False


def _is_within_bounds(variable: Part) -> bool:
    lower, upper = _bounds([variable.bounds])
    return bool(np.isclose(variable.value, np.clip(variable.value, lower, upper), atol=1e-6))


def _bounds(pairs: Iterable[tuple[float | None, float | None]]) -> tuple[Vector, Vector]:
    lower, upper = np.array(list(pairs), dtype=float).reshape(-1, 2).T
    return np.where(np.isnan(lower), -np.inf, lower), np.where(np.isnan(upper), np.inf, upper)
