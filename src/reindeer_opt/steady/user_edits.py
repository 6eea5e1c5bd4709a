"""What a user has done to a Pyomo model that the package built: each edit is obeyed or refused."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pyomo.core as pyo
from numpy.typing import ArrayLike
from pyomo.core.expr import numeric_expr as nodes

from ..errors import InputError
from ..solver.derivatives import Expressions, Indices, Vector
from ..solver.multipliers import ON_BOUND, marginal_gains
from ..solver.program import Model, Part, Point, Program
from ..solver.translation import Recorder

_KINDS = pyo.Constraint, pyo.Expression, pyo.Var
_NO_GAIN = 1e-7
"""A smaller gain, in the program's scaled units, is what Ipopt leaves of none."""


class Original:
    """A model's parts as the package built them. Keep it on the model, so that `clone` copies it.

    `units` gives, by local name, the unit of each expression that users write constraints in.
    Those named in `editable` feed the objective, and may be changed. `tie_break` is the tiny part
    of the objective that decides between equal gains. A user's own objective gets it too.
    """

    def __init__(
        self,
        model: Model,
        units: Mapping[str, str],
        editable: Collection[str] = (),
        tie_break: Part = 0,
    ) -> None:
        self.units, self.editable, self.tie_break = units, editable, tie_break
        named = [(component.name, component) for component in model.component_objects(_KINDS)]
        self.parts = [
            (name, part, _content(part)) for name, component in named for part in component.values()
        ]
        (self.objective,) = model.component_data_objects(pyo.Objective)
        self.goal = self.objective.expr, self.objective.sense


class Edits:
    """The edits to `model`, with its `program`. Raises `InputError` for any that cannot be obeyed.

    `euros` is the expression, in euros, that the original objective stands for.
    """

    def __init__(self, model: Model, original: Original, euros: Part) -> None:
        _require_alone(model)
        self._units = original.units
        present = {id(part) for part in model.component_data_objects(_KINDS, active=True)}
        self.changed: list[Part] = []
        """The editable expressions that were changed."""
        refused: list[str] = []
        for name, part, content in original.parts:
            is_present = id(part) in present
            if is_present and _content(part) is content:
                continue
            if is_present and part.parent_component().local_name in original.editable:
                self.changed.append(part)
            elif name not in refused:
                refused.append(name)
        if refused:
            more = f" and {len(refused) - 5} more" if len(refused) > 5 else ""
            raise InputError(
                f"{', '.join(refused[:5])}{more} cannot be changed, removed or deactivated, "
                "because every answer is checked against the package's own equations. Add "
                f"constraints, replace the objective, or change {' or '.join(original.editable)}."
            )
        own = {id(part) for _, part, _ in original.parts}
        constraints = model.component_data_objects(pyo.Constraint, active=True)
        self.rows = [row for row in constraints if id(row) not in own]
        """The user's active constraints."""
        sizes = _sizes([row.body for row in self.rows])
        factors = [(row, 1 / size) for row, size in zip(self.rows, sizes, strict=True)]

        objectives = list(model.component_data_objects(pyo.Objective, active=True))
        if len(objectives) != 1:
            raise InputError(f"The model needs one active objective, not {len(objectives)}.")
        (self.objective,) = objectives
        expression, sense = original.goal
        self.has_own_objective = not (
            self.objective.expr is expression and self.objective.sense == sense
        )
        usual, gain, money = _gradients(
            [expression, -int(self.objective.sense) * self.objective.expr, euros]
        )
        factor = _size(usual) / _size(gain)
        # The tolerance leaves room for the terms that break ties.
        self.in_euros = np.allclose(gain / _size(gain), money / _size(money), rtol=0, atol=1e-5)
        """Whether the objective is `euros`, but for a factor and a constant."""
        self.gain_per_unit = _size(money if self.in_euros else gain) / _size(usual)
        """What a unit of the program's objective is: in euros, or else in the user's objective."""
        written = self.objective.expr
        if self.has_own_objective:
            self.objective.expr = written - int(self.objective.sense) * original.tie_break / factor
        try:
            self.program = Program(model, [*factors, (self.objective, factor)])
        finally:
            self.objective.expr = written
        self._places = self.program.index(self.rows)

    @property
    def is_edited(self) -> bool:
        """Whether the user has added a constraint, or changed the revenue or the objective."""
        return bool(self.rows or self.changed or self.has_own_objective)

    def broken(self, x: Vector) -> list[str]:
        """The names of the user's constraints that `x` does not meet."""
        _, below, above = self._excess(x)
        is_met = np.maximum(below, above) <= ON_BOUND
        return [row.name for row, met in zip(self.rows, is_met, strict=True) if not met]

    def margins(self) -> list[tuple[str, Part]]:
        """For each bound of the user's constraints, its name and by what share it is met."""
        margins = []
        for row, factor in zip(self.rows, self.program.row_factors[self._places], strict=True):
            for sign, bound in (1, row.lb), (-1, row.ub):
                if bound is not None:
                    size = max(1 / float(factor), abs(bound))
                    margins.append((row.parent_component().name, sign * (row.body - bound) / size))
        return margins

    def prices(self, x: Vector, point: Point | None, per: str = "") -> list[dict[str, Any]]:
        """A row of the table `constraints` for each one. Without a `point` it has no price.

        A price is the gain from loosening the constraint by one unit, or from raising the
        right-hand side of an equality. `per` follows the unit of that gain, as in " a year".
        """
        factors = self.program.row_factors[self._places]
        values, below, above = self._excess(x)
        binds = np.maximum(below, above) > -ON_BOUND
        gains = np.where(binds, np.nan, 0.0)
        if point and binds.any():
            # To raise an upper bound is to take from the row.
            signs = np.where(above > -ON_BOUND, -1, 1)
            instance = point.instance or self.program.instance()
            gains = marginal_gains(self.program, instance, point, self._places, signs)
            gains[np.abs(gains) < _NO_GAIN] = 0
        gain_unit = "€" if self.in_euros else f"units of {self.objective.name}"
        return [
            {
                "constraint": row.name,
                "value": values[place] / factors[place],
                "lower": row.lb,
                "upper": row.ub,
                "binds": binds[place],
                "shadow_price": gains[place] * factors[place] * self.gain_per_unit,
                "unit": f"{gain_unit}{per} per {self._unit(row.body) or 'unit of the constraint'}",
            }
            for place, row in enumerate(self.rows)
            # Constraint.Feasible asks for nothing.
            if not pyo.is_constant(row.body)
        ]

    def _excess(self, x: Vector) -> tuple[Vector, Vector, Vector]:
        """The user's rows as scaled, and how far each lies below and above its bounds."""
        instance, places = self.program.instance(), self._places
        values = self.program.rows.values(x, instance.parameters)[places]
        return values, instance.row_lower[places] - values, values - instance.row_upper[places]

    def _unit(self, expression: Part) -> str | None:
        """A sum has the unit of any term with no coefficient, since a coefficient may have one."""
        terms = [expression]
        while terms:
            term = terms.pop()
            if isinstance(term, nodes.SumExpression | nodes.NegationExpression):
                terms += reversed(term.args)
            elif hasattr(term, "parent_component"):
                name = term.parent_component().local_name
                if name in self._units:
                    return self._units[name]
        return None


def _require_alone(model: Model) -> None:
    """Refuse models that are blocks of each other. One would be ignored, or solved unchecked."""
    inner = [block for block in model.block_data_objects() if hasattr(block, "_original")]
    if model.parent_block() is not None or len(inner) > 1:
        raise InputError(
            f"{inner[-1].name} is a block of another model. Each district's model is solved by "
            "itself; to share a limit among districts, search for a common price."
        )


def _content(part: Part) -> Part:
    """What an edit would replace. Bounds and values of variables are the user's to set."""
    return None if part.ctype is pyo.Var else part.expr


def _derivatives(expressions: Sequence[Part]) -> tuple[Indices, Indices, Vector]:
    """The rows, columns and entries of the gradients at two points, which stand side by side.

    At both points the scaled variables have their usual size.
    """
    recorder = Recorder(expressions)
    # A parameter with no value is refused when the program is made.
    parameters = np.array([pyo.value(part, exception=False) for part in recorder.parameters], float)
    size = len(recorder.variables)
    translated = Expressions([(recorder.tape, [*range(size)], [*range(parameters.size)])])
    rows, columns = translated.jacobian_places
    points = np.linspace([0.6, 1.4], [0.9, 1.1], size).T
    entries = np.concatenate([translated.jacobian(x, parameters) for x in points])
    return np.tile(rows, 2), np.concatenate([columns, size + columns]), entries


def _gradients(expressions: Sequence[Part]) -> Vector:
    """Those gradients as the rows of a full matrix, for a few expressions."""
    rows, columns, entries = _derivatives(expressions)
    gradients = np.zeros((len(expressions), columns.max(initial=0) + 1))
    gradients[rows, columns] = entries
    return gradients


def _sizes(expressions: Sequence[Part]) -> list[float]:
    """The size of each one's gradient. A full matrix of thousands would take gigabytes."""
    largest = np.zeros(len(expressions))
    if expressions:
        rows, _, entries = _derivatives(expressions)
        np.fmax.at(largest, rows, np.abs(entries))
    return list(map(_size, largest))


def _size(slopes: ArrayLike) -> float:
    """The largest slope, or 1 where that gives no scale."""
    largest = float(np.abs(slopes).max(initial=0))
    return largest if 0 < largest < np.inf else 1.0
