"""A parameter table as a result."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..parameters.table import Parameters
from ..results.result import Result, plain
from ..results.view import View
from .record import run_record


def list_parameters(command: str, arguments: Mapping[str, Any], parameters: Parameters) -> Result:
    """One row for each parameter, and how many have each status."""
    entries = parameters.entries.values()
    rows = pd.DataFrame(
        {
            "name": [entry.name for entry in entries],
            "value": pd.Series([plain(entry.value) for entry in entries], dtype=object),
            "unit": [entry.unit for entry in entries],
            "range": [entry.allowed for entry in entries],
            "status": [entry.status for entry in entries],
            "meaning": [entry.meaning for entry in entries],
        }
    )
    statuses = Counter(entry.status for entry in entries)
    return Result(rows, statuses, run_record(command, arguments, parameters), view=_VIEW)


def _conclusion(result: Result) -> str:
    counts = (
        f"{count} {status.replace('user', 'yours')}" for status, count in result.summary.items()
    )
    return f"There are {len(result.rows)} parameters: {', '.join(counts)}."


_VIEW = View(conclusion=_conclusion)
