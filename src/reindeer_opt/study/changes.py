"""Changes of parameters from a given year on."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..districts.records import District
from ..errors import InputError
from ..parameters.scenario import Overrides, build_schedule
from ..parameters.table import Parameters, dotted

_FIRST_CALENDAR_YEAR = 1000


def checked_changes(changes: Any, start: Parameters) -> tuple[dict[str, Any], ...]:
    """`changes` by dotted name, each with its `from_year`."""
    if not isinstance(changes, Sequence) or not all(isinstance(c, Mapping) for c in changes):
        raise InputError("changes is a list of dictionaries, each with a from_year and new values.")
    flat = tuple(dotted(change) for change in changes)
    build_schedule(start, flat)
    if empty := [str(each["from_year"]) for each in flat if len(each) == 1]:
        raise InputError(f"The change with from_year = {empty[0]} gives no new value.")
    whole_run = tuple(name for name, entry in start.entries.items() if entry.whole_run)
    if fixed := [name for each in flat for name in each if name.startswith(whole_run)]:
        raise InputError(
            f"{', '.join(fixed)} is set for the whole run, and cannot change from a given year. "
            + "For harder winters, change energy.average_winter." * ("winter." in str(fixed))
        )
    return flat


def dated_parameters(
    changes: Sequence[Overrides], start: Parameters, district: District
) -> tuple[tuple[int, Parameters], ...]:
    """Each year from the start in which something changes, with all parameters from then on."""
    counted = [{**each, "from_year": _from_start(each["from_year"], district)} for each in changes]
    return build_schedule(start, counted).stages


def _from_start(year: int, district: District) -> int:
    if year < _FIRST_CALENDAR_YEAR:
        return year
    if (first := district.start_year) is None or year < first:
        why = "has no dated records" if first is None else f"starts later, in {first}"
        raise InputError(
            f"A change from {year} cannot be placed, since district {district.name} {why}. "
            "Give a later year, or the number of years from the start."
        )
    return year - first
