"""The points of a sweep: read from the user, checked, and put in an order of neighbours."""

import csv
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product
from pathlib import Path
from typing import Any

from ...errors import InputError, require_whole
from ...inputs.parameters.reindeer import default_parameters
from ...inputs.parameters.table import Parameters
from ...inputs.text_files import read_text
from ...runs.options import assignments
from ..varying import values_by_name

MOST_POINTS = 125_000
"""In all districts together. The result of so many takes about 3 GB to save."""

Coordinates = tuple[float, ...]
"""The value of each varied parameter, in the alphabetical order of their names."""


@dataclass(frozen=True)
class Points:
    """Each row of a `table`, at every combination of the values on some `axes`.

    Only `in_given_order` depends on how the user ordered the parameters and their values, so the
    same points are always solved in the same way.
    """

    table: dict[str, list[float]]
    axes: dict[str, list[float]]

    @cached_property
    def columns(self) -> dict[str, list[float]]:
        """The values of every varied parameter, as they were given."""
        return self.table | self.axes

    @cached_property
    def in_given_order(self) -> list[Coordinates]:
        """Every point, as the result lists them."""
        rows = zip(*self.table.values(), strict=True) if self.table else [()]
        places = [list(self.columns).index(name) for name in sorted(self.columns)]
        given = ((*row, *others) for row, *others in product(rows, *self.axes.values()))
        return [tuple(values[place] for place in places) for values in given]

    @cached_property
    def in_solving_order(self) -> list[Coordinates]:
        """Each distinct point, along the finest axis, where a search can start from the last."""
        counts = [len(set(self.columns[name])) for name in sorted(self.columns)]
        coarsest_first = sorted(range(len(counts)), key=counts.__getitem__)
        return sorted(set(self.in_given_order), key=lambda at: [at[i] for i in coarsest_first])

    def values(self, point: Coordinates) -> dict[str, float]:
        """The parameters at `point`."""
        return dict(zip(sorted(self.columns), point, strict=True))


def checked_points(points: object, vary: object, p: Parameters, districts: int) -> Points:
    """The `points` and the grid of `vary`, unless a value is not allowed or they are too many."""
    table, axes = (
        {name: _checked_values(name, values, p) for name, values in given.items()}
        for given in (values_by_name("points", points), values_by_name("vary", vary))
    )
    axes = {name: list(dict.fromkeys(values)) for name, values in axes.items()}
    if not (table or axes):
        raise InputError("Name a parameter to vary, or give a table of points.")
    if both := table.keys() & axes.keys():
        raise InputError(f"{min(both)} is both varied and a column of the points.")
    lengths = {len(column) for column in table.values()} or {1}
    if len(lengths) > 1:
        raise InputError("Every column of the points must have a value in every row.")
    _require_few(districts * max(lengths) * math.prod(map(len, axes.values())))
    return Points(table, axes)


def _checked_values(name: str, values: object, p: Parameters) -> list[float]:
    listed: list[Any] = []
    if isinstance(values, Iterable) and not isinstance(values, str):
        # A generator may never end.
        listed = list(islice(values, MOST_POINTS + 1))
        _require_few(len(listed))
    if not listed:
        raise InputError(f"{name} needs a list of one or more values, not {values!r}.")
    entry = p.row_of(name)
    if entry.range is None:
        raise InputError(f"{name} is not a number, so it cannot be varied. Sweep each setting.")
    return [entry.parse_number(value) for value in listed]


def _require_few(points: int) -> None:
    if points > MOST_POINTS:
        raise InputError(
            f"A sweep can have at most {MOST_POINTS:,} points in all districts together. Split "
            "it into several."
        )


def typed_axes(texts: Sequence[str]) -> dict[str, list[float]]:
    """The values that each `--vary NAME=FROM:TO:COUNT` stands for."""
    return {name: _spaced(name, text) for name, text in assignments(texts, "--vary").items()}


def _spaced(name: str, text: str) -> list[float]:
    entries = default_parameters().entries
    # An unknown name is left for the sweep itself to refuse.
    entry = entries.get(name, entries["economy.interest"])
    try:
        start, stop, number = text.split(":")
        first, last, count = entry.typed_number(start), entry.typed_number(stop), int(number)
    except ValueError:
        raise InputError(f"--vary takes NAME=FROM:TO:COUNT, not {name}={text}.") from None
    _require_few(require_whole(f"The COUNT of {name}", count, 1))
    if not math.isfinite(last - first) or (count == 1 and first != last):
        raise InputError(f"{name}={text} needs finite ends, and a COUNT that reaches both.")
    # Rounding keeps 0.30000000000000004 out of the tables, and the last value within its range.
    return [float(f"{first + (last - first) * i / max(count - 1, 1):.14g}") for i in range(count)]


def read_points(path: Path) -> dict[str, list[str]]:
    """The columns of a CSV file whose first line names the parameters."""
    lines = [line for line in read_text(path).splitlines() if line.strip(" \t,;")]
    if len(lines) < 2:
        raise InputError(f"{path} needs a line of parameters' names, and a line for each point.")
    # No name has a separator in it, though a number may have a decimal comma.
    separator = max(";\t,", key=lines[0].count)
    names, *rows = (
        [cell.strip() for cell in row] for row in csv.reader(lines, delimiter=separator)
    )
    for number, row in enumerate(rows, start=1):
        if len(row) != len(names):
            raise InputError(f"{path}: point {number} has {len(row)} cells, not {len(names)}.")
    columns: dict[str, list[str]] = {}
    for place, (name, *cells) in enumerate(zip(names, *rows, strict=True)):
        # pandas and R write the rows' numbers first, under no name.
        is_row_numbers = place == 0 and all(cell.isdigit() for cell in cells)
        if name in columns:
            raise InputError(f"{path} has the column {name} twice.")
        if name or (any(cells) and not is_row_numbers):
            columns[name] = cells
    return columns
