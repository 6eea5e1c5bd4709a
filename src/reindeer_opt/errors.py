"""The errors of bad input and of a failed solve, and the checks that many commands share."""

from collections.abc import Iterable
from difflib import get_close_matches
from numbers import Integral

MOST_JOBS = 1024


class InputError(ValueError):
    """Input that cannot be used. `faults` holds every cause found, one message each."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(self.faults)


class SolveFailure(Exception):
    """A solve gave no optimum; the message says why."""

    def __init__(self, reason: str, *, infeasible: bool = False) -> None:
        super().__init__(reason)
        self.infeasible = infeasible


def unknown_name(kind: str, name: str, known: Iterable[str]) -> str:
    """Say that `name` is not a known `kind`, and offer the nearest name or else the first few."""
    names = list(known)
    same_ending = [dotted for dotted in names if dotted.endswith(f".{name}")]
    nearest = same_ending or get_close_matches(name, names, n=1, cutoff=0.6)
    if nearest:
        return f"Unknown {kind} {name!r}. Did you mean {nearest[0]!r}?"
    more = ", …" if len(names) > 25 else ""
    return f"Unknown {kind} {name!r}. Choose from: {', '.join(names[:25])}{more}."


def require_whole(name: str, value: object, least: int, most: int | None = None) -> int:
    """Return `value` as an int, or refuse it unless it is a whole number within the limits."""
    if isinstance(value, Integral) and not isinstance(value, bool):
        number = int(value)
        if number >= least and (most is None or number <= most):
            return number
    allowed = f"of at least {least:,}" if most is None else f"from {least:,} to {most:,}"
    raise InputError(f"{name} must be a whole number {allowed}, not {value!r}.")
