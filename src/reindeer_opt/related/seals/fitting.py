"""Fit one parameter to counts by least squares."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Real

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import InputError, require_whole, unknown_name
from ...inputs.parameters.scenario import Overrides, Scenarios
from ...inputs.parameters.table import Parameter
from ...notes import Kind, Note
from ...runs.result import Result
from ...runs.storage.record import run_record
from ..contract import schedule_of
from .model import MODEL, summers

_GRID_POINTS = 41
_RESOLUTION = 1e-4
_MOST_YEARS = 1000


def fit(
    name: str,
    counts: Mapping[int, float] | Iterable[tuple[int, float]],
    *,
    from_year: int | None = None,
    parameters: Overrides | None = None,
    scenario: Scenarios | None = None,
    changes: Sequence[Overrides] = (),
) -> Result:
    """Find the value of one parameter that brings the seal population closest to some counts.

    Arguments:
        name: A period's parameter, such as `hunting.pup_mortality`, or any other number.
        counts: The seals that were counted, by year.
        from_year: The year from which the value applies, which makes a period of your own.

    Rows:
        year: The year of a count.
        population, count: The seals in the fitted model, and as counted.

    Summary:
        parameter, value: The parameter's name, and its fitted value.
        root_mean_square_error: The typical gap between the model and the counts, in seals.
    """
    given = schedule_of(MODEL.parameters, scenario, parameters, changes)
    entry, first_year = _fittable(name), given.start["start.year"]
    observed = _checked_counts(counts, first_year)

    def modelled(value: float) -> list[float]:
        if from_year is None:
            schedule = schedule_of(given.start, None, {name: value}, earlier=given.changes)
        else:
            change = {"from_year": from_year, name: value}
            schedule = schedule_of(given.start, None, None, [change], earlier=given.changes)
        course = summers(schedule, max(observed) - first_year)
        return [summer.seals.population for summer in course if summer.year in observed]

    def error(value: float) -> float:
        return math.dist(modelled(value), observed.values()) / math.sqrt(len(observed))

    value = _least(error, entry)
    arguments = {
        "name": name,
        "counts": list(observed.items()),
        "from_year": from_year,
        "changes": given.changes,
    }
    at_limit = (
        f"{name} lies at an end of its range, {entry.allowed}, so it may not explain the counts."
    )
    return Result(
        rows=pd.DataFrame(
            {"year": list(observed), "population": modelled(value), "count": observed.values()}
        ),
        summary={"parameter": name, "value": value, "root_mean_square_error": error(value)},
        run=run_record("related.seals.fit", arguments, given.start),
        notes=(Note(Kind.WARNING, name, at_limit),) if value in (entry.range or ()) else (),
    )


def _fittable(name: str) -> Parameter:
    entries = MODEL.parameters.entries
    if name not in entries:
        raise InputError(unknown_name("parameter", name, entries))
    if entries[name].unit in ("switch", "year"):
        raise InputError(f"{name} cannot be fitted: choose a rate or a number of seals.")
    return entries[name]


def _checked_counts(
    counts: Mapping[int, float] | Iterable[tuple[int, float]], first_year: int
) -> dict[int, float]:
    try:
        given = dict(counts)
    except (TypeError, ValueError):
        given = {}
    if not given:
        raise InputError("Give at least one count, by year, as in {1960: 1000}.")
    checked: dict[int, float] = {}
    for year, count in given.items():
        if not (isinstance(count, Real) and 0 <= float(count) < math.inf):
            raise InputError(f"The count of {year} must be a number of 0 or more, not {count!r}.")
        label = "The year of a count"
        checked[require_whole(label, year, first_year, first_year + _MOST_YEARS)] = float(count)
    return dict(sorted(checked.items()))


def _least(error: Callable[[float], float], entry: Parameter) -> float:
    """Search ever finer grids, because whole animals make the error a staircase with no slope."""
    assert entry.range is not None
    low, high = entry.range
    grid = np.arange(low, high + 1) if entry.whole else np.linspace(low, high, _GRID_POINTS)
    errors = _errors(error, grid)
    if errors.min() == errors.max():
        raise InputError(
            f"The population in the counted years does not depend on {entry.name}. "
            "Give counts from its period or later, and let nothing else take its place."
        )
    while True:
        best = np.flatnonzero(errors == errors.min())
        middle = best[len(best) // 2]
        if entry.whole or grid[1] - grid[0] <= _RESOLUTION:
            # A tie that reaches a limit of the range is reported as that limit.
            limits = [point for point in grid[best] if point in entry.range]
            return entry.parse_number(limits[0] if limits else grid[middle])
        step = grid[1] - grid[0]
        left, right = max(grid[middle] - step, low), min(grid[middle] + step, high)
        grid = np.linspace(left, right, _GRID_POINTS)
        errors = _errors(error, grid)


def _errors(error: Callable[[float], float], grid: Iterable[float]) -> NDArray[np.float64]:
    """The error at each point: infinite where the model refuses it, unless it refuses them all."""
    errors, refusals = [], []
    for value in grid:
        try:
            errors.append(error(value))
        except InputError as refusal:
            errors.append(math.inf)
            refusals.append(refusal)
    if len(refusals) == len(errors):
        raise refusals[0]
    return np.array(errors)
