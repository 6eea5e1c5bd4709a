"""Changes of parameters from a given year on."""

from collections.abc import Iterator, Sequence
from typing import Any

from ..districts.records import District
from ..districts.years import autumn_year
from ..errors import InputError
from ..parameters.scenario import Overrides, build_schedule, flat_changes, require_once_a_year
from ..parameters.table import Parameters

_MOST_YEARS_AHEAD = 999
"""So a larger `from_year` is a calendar year."""
_LAST_CALENDAR_YEAR = 3000


def checked_changes(changes: Any, start: Parameters) -> tuple[dict[str, Any], ...]:
    """`changes` by dotted name, each with its `from_year`."""
    flat = [each | {"from_year": _year(each.get("from_year"))} for each in flat_changes(changes)]
    require_once_a_year(flat)
    if empty := [str(each["from_year"]) for each in flat if len(each) == 1]:
        raise InputError(f"The change with from_year = {empty[0]} gives no new value.")
    build_schedule(start, flat)
    whole_run = tuple(name for name, entry in start.entries.items() if entry.whole_run)
    if fixed := sorted({name for each in flat for name in each if name.startswith(whole_run)}):
        raise InputError(
            f"{', '.join(fixed)} is set for the whole run, and cannot change from a given year. "
            + "For harder winters, change energy.average_winter." * ("winter." in str(fixed))
        )
    return tuple(flat)


def replaced_changes(changes: Sequence[Overrides]) -> Iterator[str]:
    """A warning on each value of `changes` that a later one replaces in the same year."""
    last = {(each["from_year"], name): value for each in changes for name, value in each.items()}
    for each in changes:
        for name, value in each.items():
            if repr(used := last[each["from_year"], name]) != repr(value):
                yield f"{name} from year {each['from_year']} is {used}, which replaces {value}."


def dated_parameters(
    changes: Sequence[Overrides], start: Parameters, district: District
) -> tuple[tuple[int, Parameters], ...]:
    """Each year from the start in which something changes, with all parameters from then on."""
    counted = [{**each, "from_year": _from_start(each["from_year"], district)} for each in changes]
    # A calendar year and a number of years from the start may turn out to be the same year.
    pairs = zip(changes, counted, strict=True)
    named = {new["from_year"]: old["from_year"] for old, new in pairs}
    require_once_a_year([each | {"from_year": named[each["from_year"]]} for each in counted])
    return build_schedule(start, counted).stages


def _year(written: object) -> int:
    year = autumn_year(written)
    if year is None or not 0 <= year <= _LAST_CALENDAR_YEAR:
        raise InputError(
            f"A change's from_year must be a year up to {_LAST_CALENDAR_YEAR}, such as 2030 or "
            f'"2030/31", or 0 to {_MOST_YEARS_AHEAD} years from the start, not {written!r}.'
        )
    return year


def _from_start(year: int, district: District) -> int:
    if year <= _MOST_YEARS_AHEAD:
        return year
    if (first := district.start_year) is None or year < first:
        why = "has no dated records" if first is None else f"starts later, in {first}"
        raise InputError(
            f"A change from {year} cannot be placed, since district {district.name} {why}. "
            "Give a later year, or the number of years from the start."
        )
    return year - first
