"""Refuse a job that would not fit in memory, before any of it is computed."""

import math

from ..errors import InputError

LIMIT_BYTES = 3_000_000_000
"""The same on every computer, so that a job that runs on one is not refused on another."""
BYTES_PER_CELL = 200
"""What one cell of a result's tables takes at the worst moment, which is as its JSON is written."""
_PROGRAM_BYTES = 500_000_000
"""Set aside for Python, the libraries and the solver, whatever the size of the job."""


def require_memory(need_bytes: float, job: str, advice: str) -> None:
    """Raise an `InputError` if the data of a job would take the process beyond the limit.

    `need_bytes` is their measured peak, with the saving and printing of the result. `job` names
    the size, as in "A sweep of 900,000 points", and `advice` is a sentence on what to ask for.
    """
    total_bytes = _PROGRAM_BYTES + need_bytes
    if total_bytes > LIMIT_BYTES:
        total_gb = math.ceil(total_bytes / 1e8) / 10
        raise InputError(
            f"{job} would need about {total_gb:,.1f} GB of memory, and the limit is "
            f"{LIMIT_BYTES / 1e9:g} GB. {advice}"
        )


def most_that_fit(bytes_each: float) -> int:
    """The largest number of things of this size that `require_memory` accepts."""
    return int((LIMIT_BYTES - _PROGRAM_BYTES) // bytes_each)
