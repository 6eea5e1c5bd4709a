"""What the equations take: numbers by name, a user's functions, and changes in later years."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ..inputs.records import District
from .algebra import Quantity

ParameterValues = Mapping[str, Quantity]
"""The parameters alone, by dotted name."""


@dataclass(frozen=True)
class Process:
    """A user's function. Its copies on workers compare equal, so each translates it only once."""

    token: str
    function: Callable[..., Quantity] = field(compare=False)
    inputs: tuple[str, ...] = field(compare=False)
    parameters: dict[str, str] = field(compare=False)
    """Each further argument, and its dotted name in the parameter table."""
    columns: tuple[str, ...] = field(default=(), compare=False)
    """The district's columns that it asks for. Each is the value `column.NAME`."""


class Stage(NamedTuple):
    """The district and the values from one dated change to the next."""

    from_year: int
    """Counted from the start, which is year 0."""
    district: District
    p: "Values"


class Values(dict[str, Quantity]):
    """Parameter values by dotted name. `p | changes` is a copy with other values."""

    def __init__(
        self,
        values: ParameterValues,
        processes: Mapping[str, Process] | None = None,
        stages: tuple[Stage, ...] = (),
    ) -> None:
        super().__init__(values)
        self.processes = processes or {}
        """The functions that replace processes, by the name of the process."""
        self.stages = stages
        """The dated changes, in order of year."""

    def __or__(self, changes: ParameterValues) -> "Values":  # type: ignore[override]
        changed = Values(self, self.processes, self.stages)
        changed.update(changes)
        return changed

    # `p |= changes` must not alter the values that others share.
    __ior__ = __or__  # type: ignore[assignment]

    def with_stages(self, stages: tuple[Stage, ...]) -> "Values":
        """A copy with other dated changes."""
        return Values(self, self.processes, stages)
