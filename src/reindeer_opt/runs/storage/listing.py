"""A parameter table as a result. `--help` imports its view, so the slow imports wait."""

from collections import Counter
from collections.abc import Mapping
from typing import TYPE_CHECKING

from ...inputs.parameters.table import Parameters
from ..view import Column, Table, View

if TYPE_CHECKING:
    from ..result import Result

_ROWS = Table(
    "One for each parameter.",
    {
        "name": Column("The dotted name, as `parameters` and `--set` take it.", dtype=str),
        "value": Column("The value in force.", dtype=object),
        "unit": Column("Its unit.", dtype=str),
        "range": Column("The values that are allowed.", dtype=str),
        "status": Column(
            "`published`, `calibrated`, `assumed`, or `user` if you set it.", dtype=str
        ),
        "meaning": Column("What the parameter stands for.", dtype=str),
    },
)


def list_parameters(command: str, arguments: Mapping[str, str], parameters: Parameters) -> "Result":
    """One row for each parameter, and how many have each status."""
    from ..result import Result, plain
    from .record import run_record

    entries = parameters.entries.values()
    rows = _ROWS.frame(
        {
            "name": entry.name,
            "value": plain(entry.value),
            "unit": entry.unit,
            "range": entry.allowed,
            "status": entry.status,
            "meaning": entry.meaning,
        }
        for entry in entries
    )
    statuses = Counter(entry.status for entry in entries)
    return Result(rows, statuses, run_record(command, arguments, parameters), view=PARAMETER_VIEW)


def _conclusion(result: "Result") -> str:
    counts = (
        f"{count} {status.replace('user', 'yours')}" for status, count in result.summary.items()
    )
    return f"There are {len(result.rows)} parameters: {', '.join(counts)}."


PARAMETER_VIEW = View(
    rows=_ROWS,
    summary={
        status: f"The number of parameters with the status `{status}`."
        for status in ("published", "calibrated", "assumed", "user")
    },
    conclusion=_conclusion,
)
