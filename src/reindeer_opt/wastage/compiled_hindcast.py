"""The yearly step of `estimation/hindcast.py`, compiled for speed and for exact derivatives.

There are no equations here. A fit runs the hindcast thousands of times, and needs its slopes.
"""

from collections.abc import Iterable, Sequence
from copy import copy

import casadi
import numpy as np

from ..errors import InputError
from ..model.algebra import Algebra
from ..model.hindcast import counted_years, hindcast_year
from ..model.intervals import Interval
from ..model.site import Site
from ..model.values import ParameterValues, Values
from .forms import Form, grazing_parameters
from .scores import Array

# Unlike fmax, this floor keeps the whole slope at 0, where a fitted wastage often rests.
_SYMBOLS = Algebra(
    casadi.exp,
    lambda _, value: casadi.fmin(value, 1),
    lambda value: value * (value >= 0),
    log=casadi.log,
)
_RUNS_KEPT = 16
"""More than most fits take, so that the start of one fold is still there for the next."""
_HERD_FIELDS = 4
"""The length of a `counted_herd`."""


class CompiledHindcast:
    """The lichen through every interval, as a function of a form's unknowns.

    The intervals' years are laid end to end and run in one compiled loop, which starts afresh
    from the survey at each interval's first year. Parameters are compiled in as numbers, except
    those that are `varied` or that have a dated change: each year is given its own value of those.
    It has state, so give each thread its own.
    """

    def __init__(
        self, intervals: Sequence[Interval], form: Form, values: Values, varied: Iterable[str] = ()
    ) -> None:
        self.form, self.values = form, values
        dated = (name for span in intervals for year in span.years for name in year.changes)
        self._by_year = grazing_parameters(dict.fromkeys([*varied, *dated]))
        self._step = _year_step(form, values, self._by_year)
        self._load(intervals, [self._rows(interval) for interval in intervals])

    def __reduce__(self) -> tuple[type["CompiledHindcast"], tuple[object, ...]]:
        """A worker compiles its own."""
        return CompiledHindcast, (self.intervals, self.form, self.values, self._by_year)

    def __copy__(self) -> "CompiledHindcast":
        other = object.__new__(CompiledHindcast)
        vars(other).update(vars(self))
        return other

    def part(self, positions: Sequence[int]) -> "CompiledHindcast":
        """The hindcast of some of the intervals, which runs faster than that of all."""
        part = copy(self)
        part._load([self.intervals[i] for i in positions], [self._years[i] for i in positions])
        return part

    def with_values(self, changes: ParameterValues) -> "CompiledHindcast":
        """The hindcast with other values of the `varied` parameters."""
        assert changes.keys() <= set(self._by_year)
        changed = copy(self)
        changed.values = self.values | changes
        changed._load(self.intervals, [changed._rows(interval) for interval in self.intervals])
        return changed

    def predict(self, estimates: Array) -> Array:
        """The lichen at each interval's closing survey."""
        return np.asarray(self._states_at(estimates)[self._last_years, 0])

    def jacobian(self, estimates: Array) -> Array:
        """The slope of each prediction (row) by each unknown (column)."""
        return self._states_at(estimates)[self._last_years, 1:]

    def path(self, estimates: Array, position: int) -> Array:
        """The lichen in every year of one interval, from its opening survey on."""
        end = self._last_years[position] + 1
        yearly = self._states_at(estimates)[end - len(self._years[position]) : end, 0]
        return np.concatenate([[self.opening[position]], yearly])

    def _rows(self, interval: Interval) -> Array:
        """What `_year_step` takes in each year of `interval`."""
        rows: list[tuple[float, ...]] = []
        conditions = counted_years(interval, self.values)
        for year, (herd, site, p) in zip(interval.years, conditions, strict=True):
            given = [p[name] for name in self._by_year]
            is_dated = [name in year.changes for name in self._by_year]
            rows.append((not rows, interval.opening.lichen_kg_ha, *herd, *site, *given, *is_dated))
        return np.array(rows, dtype=float)

    def _load(self, intervals: Sequence[Interval], years: Sequence[Array]) -> None:
        self.intervals, self._years = tuple(intervals), years
        self.opening = np.array([span.opening.lichen_kg_ha for span in intervals], dtype=float)
        self.observed = np.array([span.closing.lichen_kg_ha for span in intervals], dtype=float)
        self.district_names = np.array([span.district.name for span in intervals], dtype=object)
        self._last_years = np.cumsum([len(rows) for rows in years]) - 1

        rows, unknowns = np.concatenate(years), len(self.form.unknowns)
        self._estimates = np.zeros((len(rows), unknowns))
        self._states = np.zeros((len(rows), 1 + unknowns))
        # CasADi reads and writes these arrays in place, so they must live as long as the buffer.
        self._arguments = np.zeros(1 + unknowns), rows, self._estimates
        self._buffer, self._run = self._step.mapaccum(len(rows)).buffer()
        for position, argument in enumerate(self._arguments):
            self._buffer.set_arg(position, argument.data)
        self._buffer.set_res(0, self._states.data)
        self._runs: dict[bytes, Array] = {}
        """By the estimates, the one last used at the end."""

    def _states_at(self, estimates: Array) -> Array:
        """A row for each year: the lichen at its end, and the slope of that by each unknown."""
        key = estimates.tobytes()
        states = self._runs.pop(key, None)
        if states is None:
            self._estimates[:] = estimates
            self._run()
            states = self._states.copy()
        self._runs[key] = states
        if len(self._runs) > _RUNS_KEPT:
            del self._runs[next(iter(self._runs))]
        return states


def _year_step(form: Form, values: Values, by_year: Sequence[str]) -> casadi.Function:
    """Next year's lichen and its slopes, from this year's, a year's row and the unknowns."""
    count, symbols = len(form.unknowns), casadi.SX.sym
    estimates, state, lichen = (
        symbols("estimates", count),
        symbols("state", 1 + count),
        symbols("z"),
    )
    is_first, survey = symbols("is_first"), symbols("survey")
    herd, site = symbols("herd", _HERD_FIELDS), symbols("site", len(Site._fields))
    given, is_dated = symbols("given", len(by_year)), symbols("is_dated", len(by_year))

    fitted = form.parameters(estimates.elements())
    p = values | fitted
    for position, name in enumerate(by_year):
        # A fitted value is the one before any dated change of it.
        undated = fitted.get(name, given[position])
        p[name] = casadi.if_else(is_dated[position], given[position], undated)
    after = hindcast_year(lichen, herd.elements(), Site(*site.elements()), p, _SYMBOLS)
    if faults := [
        f"{unknown.name} cannot be fitted, because the lichen does not depend on it. Only "
        "parameters of grazing and lichen growth can be fitted."
        for unknown, symbol in zip(form.unknowns, estimates.elements(), strict=True)
        if not casadi.depends_on(after, symbol)
    ]:
        raise InputError(*faults)

    # By the chain rule, an unknown acts through the year's opening lichen and on the year itself.
    gradient = casadi.gradient(after, casadi.vertcat(lichen, estimates))
    opening = casadi.if_else(is_first, casadi.vertcat(survey, casadi.SX.zeros(count)), state)
    closing = casadi.vertcat(after, gradient[0] * opening[1:] + gradient[1:])
    row = casadi.vertcat(is_first, survey, herd, site, given, is_dated)
    return casadi.Function(
        "hindcast_year",
        [state, row, estimates],
        [casadi.cse(casadi.substitute(closing, lichen, opening[0]))],
    )
