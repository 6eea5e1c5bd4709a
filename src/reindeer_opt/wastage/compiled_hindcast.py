"""The year of `model/hindcast.py`, compiled for speed and for exact derivatives.

There are no equations here. A fit runs the hindcast hundreds of times, and needs its slopes.
"""

from collections.abc import Iterable, Sequence
from copy import copy

import casadi
import numpy as np

from ..errors import InputError
from ..model.algebra import Algebra
from ..model.hindcast import HERD_FIELDS, changing_names, year_from_row, year_table
from ..model.intervals import Interval
from ..model.site import Site
from ..model.values import ParameterValues, Values
from .forms import Form
from .scores import Array

# Unlike fmax, this floor keeps the whole slope at 0, where a fitted wastage often rests.
_SYMBOLS = Algebra(
    casadi.exp,
    lambda _, value: casadi.fmin(value, 1),
    lambda value: value * (value >= 0),
    log=casadi.log,
)


class CompiledHindcast:
    """The lichen at each interval's closing survey, as a function of a form's unknowns.

    The intervals' years are laid end to end and run in one compiled loop, which starts afresh
    from the survey at each interval's first year. Parameters are compiled in as numbers, except
    those that are `varied` or that differ between years: each year is given its own value of those.
    """

    def __init__(
        self, intervals: Sequence[Interval], form: Form, values: Values, varied: Iterable[str] = ()
    ) -> None:
        self.intervals, self.form, self.values = tuple(intervals), form, values
        self.opening = np.array([span.opening.lichen_kg_ha for span in intervals], dtype=float)
        self.observed = np.array([span.closing.lichen_kg_ha for span in intervals], dtype=float)
        self.district_names = np.array([span.district.name for span in intervals], dtype=object)
        self._by_year = list(dict.fromkeys([*varied, *changing_names(intervals)]))
        self._step = _year_step(form, values, self._by_year)
        self._run = self._all_years()

    def with_values(self, changes: ParameterValues) -> "CompiledHindcast":
        """The hindcast with other values of the `varied` parameters."""
        changed = copy(self)
        changed.values = self.values | changes
        changed._run = changed._all_years()
        return changed

    def predict(self, estimates: Array) -> tuple[Array, Array]:
        """The predictions, and the slope of each (row) by each unknown (column)."""
        closing = np.empty((len(self.intervals), 1 + len(estimates)))
        # A buffer works on NumPy's arrays in place, which a plain call would copy slowly.
        unknowns = np.array(estimates, dtype=float)
        buffer, run = self._run.buffer()
        buffer.set_arg(0, unknowns.data)
        buffer.set_res(0, closing.data)
        run()
        return closing[:, 0], closing[:, 1:]

    def _all_years(self) -> casadi.Function:
        """From the unknowns to the lichen and its slopes in the last year of each interval."""
        rows = np.concatenate([self._rows(interval) for interval in self.intervals])
        last_years = np.cumsum([len(interval.years) for interval in self.intervals]) - 1
        estimates = casadi.MX.sym("estimates", len(self.form.unknowns))
        states = self._step.mapaccum(len(rows))(0, rows.T, estimates)
        return casadi.Function("hindcast", [estimates], [states[:, last_years.tolist()]])

    def _rows(self, interval: Interval) -> Array:
        """What `_year_step` takes in each year of `interval`."""
        is_first = np.arange(len(interval.years)) == 0
        survey = is_first * interval.opening.lichen_kg_ha
        is_dated = [[name in year.changes for name in self._by_year] for year in interval.years]
        table = year_table(interval, self.values, self._by_year)
        return np.column_stack([is_first, survey, is_dated, table])


def _year_step(form: Form, values: Values, by_year: Sequence[str]) -> casadi.Function:
    """Next year's lichen and its slopes, from this year's, a year's row and the unknowns."""
    count, symbols = len(form.unknowns), casadi.SX.sym
    estimates, lichen = symbols("estimates", count), symbols("lichen")
    is_first, survey = symbols("is_first"), symbols("survey")
    herd_and_site = symbols("herd_and_site", HERD_FIELDS + len(Site._fields))
    given, is_dated = symbols("given", len(by_year)), symbols("is_dated", len(by_year))

    fitted = form.parameters(estimates.elements())
    # A fitted value is the one before any dated change of it.
    in_force = [
        casadi.if_else(dated, value, fitted.get(name, value))
        for name, value, dated in zip(by_year, given.elements(), is_dated.elements(), strict=True)
    ]
    year = [*herd_and_site.elements(), *in_force]
    after = year_from_row(lichen, year, by_year, values | fitted, _SYMBOLS)
    if faults := [
        f"{unknown.name} cannot be fitted, because it is not in the equations of grazing and "
        "lichen growth."
        for unknown, symbol in zip(form.unknowns, estimates.elements(), strict=True)
        if not casadi.depends_on(after, symbol)
    ]:
        raise InputError(*faults)

    # By the chain rule, an unknown acts through the year's opening lichen and on the year itself.
    gradient = casadi.gradient(after, casadi.vertcat(lichen, estimates))
    state = symbols("lichen_and_slopes", 1 + count)
    opening = casadi.if_else(is_first, casadi.vertcat(survey, casadi.SX.zeros(count)), state)
    closing = casadi.vertcat(after, gradient[0] * opening[1:] + gradient[1:])
    row = casadi.vertcat(is_first, survey, is_dated, herd_and_site, given)
    return casadi.Function(
        "hindcast_year",
        [state, row, estimates],
        [casadi.densify(casadi.cse(casadi.substitute(closing, lichen, opening[0])))],
    )
