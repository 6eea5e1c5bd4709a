"""The yearly step of `estimation/hindcast.py`, compiled for speed and for exact derivatives.

There are no equations here. A fit runs the hindcast thousands of times, and needs its slopes.
"""

from collections.abc import Sequence

import casadi
import numpy as np

from ...errors import InputError
from ...model.algebra import Algebra
from ...model.site import Site, site_of
from ...model.values import Values
from ..hindcast import counted_herd, hindcast_year
from ..intervals import Interval
from ..scores import Array
from .forms import Form

# Unlike fmax, this floor keeps the whole slope at 0, where a fitted wastage often rests.
_SYMBOLS = Algebra(
    casadi.exp,
    lambda _, value: casadi.fmin(value, 1),
    lambda value: value * (value >= 0),
    log=casadi.log,
)


class CompiledHindcast:
    """The lichen through every interval, as a function of a form's unknowns.

    The intervals' years are laid end to end and run in one compiled loop, which starts afresh
    from the survey at each interval's first year. It has state: give each thread its own.
    """

    def __init__(self, intervals: Sequence[Interval], form: Form, values: Values) -> None:
        self.intervals, self.form, self.values = tuple(intervals), form, values
        self.observed = np.array([each.closing.lichen_kg_ha for each in intervals], dtype=float)
        self.opening = np.array([each.opening.lichen_kg_ha for each in intervals], dtype=float)
        self.district_names = np.array([each.district.name for each in intervals], dtype=object)
        self._last_years = np.cumsum([len(each.counts) for each in intervals]) - 1

        years = np.array([row for each in intervals for row in _year_rows(each, self.values)])
        width = 1 + len(form.unknowns)
        self._estimates = np.zeros((len(years), len(form.unknowns)))
        self._states = np.zeros((len(years), width))
        # CasADi reads and writes these arrays in place, so they must live as long as the buffer.
        self._arguments = np.zeros(width), years, self._estimates
        self._buffer, self._run = _year_step(form, self.values).mapaccum(len(years)).buffer()
        for position, argument in enumerate(self._arguments):
            self._buffer.set_arg(position, argument.data)
        self._buffer.set_res(0, self._states.data)
        self._runs: dict[bytes, Array] = {}
        """The first run, where every fold starts, and the latest."""

    def __reduce__(self) -> tuple[type["CompiledHindcast"], tuple[object, ...]]:
        """A worker compiles its own."""
        return CompiledHindcast, (self.intervals, self.form, self.values)

    def predict(self, estimates: Array) -> Array:
        """The lichen at each interval's closing survey."""
        return np.asarray(self._states_at(estimates)[self._last_years, 0])

    def jacobian(self, estimates: Array) -> Array:
        """The slope of each prediction (row) by each unknown (column)."""
        return self._states_at(estimates)[self._last_years, 1:]

    def path(self, estimates: Array, position: int) -> Array:
        """The lichen in every year of one interval, from its opening survey on."""
        end = self._last_years[position] + 1
        yearly = self._states_at(estimates)[end - len(self.intervals[position].counts) : end, 0]
        return np.concatenate([[self.opening[position]], yearly])

    def _states_at(self, estimates: Array) -> Array:
        if (key := estimates.tobytes()) not in self._runs:
            if len(self._runs) > 1:
                self._runs.popitem()
            self._estimates[:] = estimates
            self._run()
            self._runs[key] = self._states.copy()
        return self._runs[key]


def _year_rows(interval: Interval, p: Values) -> list[tuple[float, ...]]:
    district, opening, _, counts = interval
    site = site_of(district, p)
    return [
        (count.year == opening.year, opening.lichen_kg_ha, *counted_herd(district, count, p), *site)
        for count in counts
    ]


def _year_step(form: Form, values: Values) -> casadi.Function:
    """One year, from the lichen and its slopes, a row of `_year_rows` and the unknowns."""
    count = len(form.unknowns)
    estimates, state = casadi.SX.sym("estimates", count), casadi.SX.sym("state", 1 + count)
    lichen, row = casadi.SX.sym("lichen"), casadi.SX.sym("row", 6 + len(Site._fields))
    is_first, survey, *herd = row.elements()[:6]
    site = Site(*row.elements()[6:])
    p = values | form.parameters(estimates.elements())
    after = hindcast_year(lichen, herd, site, p, _SYMBOLS)
    if faults := [
        f"{unknown.name} cannot be fitted: only parameters of grazing and lichen growth can."
        for unknown, symbol in zip(form.unknowns, estimates.elements(), strict=True)
        if not casadi.depends_on(after, symbol)
    ]:
        raise InputError(*faults)
    gradient = casadi.gradient(after, casadi.vertcat(lichen, estimates))
    opening = casadi.if_else(is_first, casadi.vertcat(survey, casadi.SX.zeros(count)), state)
    closing = casadi.vertcat(after, gradient[0] * opening[1:] + gradient[1:])
    return casadi.Function(
        "hindcast_year",
        [state, row, estimates],
        [casadi.cse(casadi.substitute(closing, lichen, opening[0]))],
    )
