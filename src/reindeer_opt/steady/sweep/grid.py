"""The points of a sweep: read from the user, checked, and cut into lines of neighbours."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence, Sized
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product
from typing import Any

from ...errors import InputError, require_whole
from ...inputs.parameters.reindeer import default_parameters
from ...inputs.parameters.table import Parameters
from ...runs.memory import BYTES_PER_CELL, most_that_fit, require_memory
from ...runs.options import assignments
from ...runs.result import plain
from ..varying import values_by_name

Coordinates = tuple[float, ...]
"""The value of each varied parameter, in the order of `Grid.names`."""
_ROWS_PER_POINT = 3
"""One in the result's rows, and one in `regimes` for each of the two usual steady states."""
_CELLS_PER_ROW = 32
"""The columns of a steady state and of a refitted wastage. The varied ones come on top."""


@dataclass(frozen=True)
class Grid:
    """Every combination of some parameters' values.

    Only `in_given_order` depends on how the user ordered the parameters and their values, so the
    same grid is always solved in the same way.
    """

    axes: dict[str, list[float]]
    """The values of each parameter, as they were given."""
    parameters: Parameters

    @cached_property
    def names(self) -> list[str]:
        """The varied parameters in alphabetical order."""
        return sorted(self.axes)

    def in_given_order(self) -> Iterator[Coordinates]:
        """Every point, as the result lists them."""
        return self._combinations(self.axes)

    def lines(self, most_points: int) -> Iterator[list[Coordinates]]:
        """Every point, in runs along the finest axis, where a search can start from the last."""
        coarsest_first = sorted(self.names, key=lambda name: len(self.axes[name]))
        points = self._combinations({name: sorted(self.axes[name]) for name in coarsest_first})
        length = len(self.axes[coarsest_first[-1]])
        while line := list(islice(points, length)):
            for first in range(0, length, most_points):
                yield line[first : first + most_points]

    def changes(self, point: Coordinates) -> dict[str, Any]:
        """The parameters at `point`. Where one element of a list varies, it is the whole list."""
        changed = self.parameters.with_values(dict(zip(self.names, point, strict=True)))
        return {name: changed[name] for name in self.whole_names}

    @cached_property
    def whole_names(self) -> list[str]:
        """The varied parameters, with `herd.male_weight_kg` for `herd.male_weight_kg[6]`."""
        return list(dict.fromkeys(re.sub(r"\[\d+\]$|\.\d+$", "", name) for name in self.axes))

    def _combinations(self, axes: dict[str, list[float]]) -> Iterator[Coordinates]:
        places = [list(axes).index(name) for name in self.names]
        for values in product(*axes.values()):
            yield tuple(values[place] for place in places)


def checked_grid(vary: object, p: Parameters, districts: int) -> Grid:
    """The grid of `vary`, unless a value is not allowed or the result would not fit in memory."""
    given = values_by_name(vary)
    if not given:
        raise InputError("Name at least one parameter to vary.")
    axes = {name: _checked_values(name, values, p) for name, values in given.items()}
    _require_room(districts * math.prod(map(len, axes.values())), len(axes))
    for end in (min, max):
        p.with_values({name: end(values) for name, values in axes.items()})
    for name in axes.keys() & p.keys():
        if p.entries[name].whole:
            axes[name] = [p.entries[name].parse(value) for value in axes[name]]
    return Grid(axes, p)


def _checked_values(name: str, values: object, p: Parameters) -> list[float]:
    listed = []
    if isinstance(values, Iterable) and not isinstance(values, str):
        if isinstance(values, Sized):
            _require_room(len(values), 1)
        # A generator may never end.
        listed = plain(list(islice(values, most_that_fit(_point_bytes(1)) + 1)))
        _require_room(len(listed), 1)
    if not listed:
        raise InputError(f"{name} needs a list of one or more values, not {values!r}.")
    if not all(isinstance(value, int | float) for value in listed):
        raise InputError(f"The values of {name} must be finite numbers.")
    if name in p and p.entries[name].range is None:
        raise InputError(f"{name} is not a number, so it cannot be varied. Use compare.")
    return list(dict.fromkeys(listed))


def _point_bytes(varied: int) -> int:
    return _ROWS_PER_POINT * (_CELLS_PER_ROW + varied) * BYTES_PER_CELL


def _require_room(points: int, varied: int) -> None:
    require_memory(
        points * _point_bytes(varied),
        f"A sweep of {points:,} points",
        f"Ask for at most {most_that_fit(_point_bytes(varied)):,} in all districts together, or "
        "split the grid into several sweeps.",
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
    _require_room(require_whole(f"The COUNT of {name}", count, 1), 1)
    # Rounding keeps 0.30000000000000004 out of the tables, and the last value within its range.
    return [float(f"{first + (last - first) * i / max(count - 1, 1):.14g}") for i in range(count)]
