"""Changes of parameters from a given year on, and settings for one district alone.

A change is a mapping of parameter values with a `from_year`. It may also name a `district`, and
then it needs no year. A change in a calendar year before a district's last count is part of that
district's past. Any other is part of its future.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..errors import InputError
from ..model.intervals import Era
from .district_values import adjusted
from .parameters.scenario import (
    Overrides,
    build_schedule,
    flat_changes,
    new_values,
    require_once_a_year,
)
from .parameters.table import Parameters
from .records import Dataset, District
from .years import autumn_year

COLUMN_PREFIXES = ("district.", "district_scale.")
"""The parameters that change a column of the districts table."""
_MOST_YEARS_AHEAD = 999
"""So a larger `from_year` is a calendar year."""
_LAST_CALENDAR_YEAR = 3000

Stages = tuple[tuple[int, Parameters], ...]


def checked_changes(
    changes: Any, start: Parameters, dataset: Dataset | None = None
) -> tuple[dict[str, Any], ...]:
    """`changes` by dotted name. Those that name a district come last, and so win."""
    checked = []
    for change in flat_changes(changes):
        name, year = change.pop("district", None), change.get("from_year")
        if name is not None:
            change["district"] = dataset.select(str(name))[0].name if dataset else str(name)
        change["from_year"] = None if name is not None and year is None else _year(year)
        if not new_values(change):
            raise InputError(f"The change with from_year = {year} gives no new value.")
        start.with_values(new_values(change))
        checked.append(change)
    require_once_a_year(checked)
    whole_run = tuple(name for name, entry in start.entries.items() if entry.whole_run)
    dated = {name for change in checked if change["from_year"] is not None for name in change}
    if fixed := sorted(name for name in dated if name.startswith(whole_run)):
        text = f"{', '.join(fixed)} is set for the whole run, and cannot change from a given year."
        if any(name.startswith("winter.") for name in fixed):
            text += " For harder winters, change energy.average_winter."
        raise InputError(text)
    return tuple(sorted(checked, key=lambda change: "district" in change))


def _year(written: object) -> int:
    year = autumn_year(written)
    if year is None or not 0 <= year <= _LAST_CALENDAR_YEAR:
        raise InputError(
            f"A change's from_year must be a year up to {_LAST_CALENDAR_YEAR}, such as 2030 or "
            f'"2030/31", or 0 to {_MOST_YEARS_AHEAD} years from the start, not {written!r}.'
        )
    return year


def replaced_changes(changes: Sequence[Overrides]) -> Iterator[str]:
    """A warning on each value of `changes` that a later one replaces in the same year."""
    later: dict[tuple[object, object, str], Any] = {}
    for change in reversed(changes):
        year, district = change["from_year"], change.get("district")
        for name, value in new_values(change).items():
            used = later.get((year, None, name), later.get((year, district, name), value))
            later[year, district, name] = used
            if repr(used) != repr(value):
                when = f"in district {district}" if year is None else f"from year {year}"
                yield f"{name} {when} is {used}, which replaces {value}."


def applies_to(change: Overrides, district: District) -> bool:
    """Whether `change` is for all districts, or names this one."""
    return bool(change.get("district", district.name) == district.name)


def has_begun(change: Overrides, district: District, *, or_now: bool = True) -> bool:
    """Whether `change` holds in `district` before its last count, `or_now` from that autumn on."""
    year, start = change["from_year"], district.start_year
    if not applies_to(change, district):
        return False
    return year is None or (start is not None and _MOST_YEARS_AHEAD < year < start + or_now)


def yielding_to(
    given: Sequence[str], changes: Sequence[Overrides], dataset: Dataset
) -> tuple[tuple[Overrides, ...], list[str]]:
    """`changes` without the past and undated values that the `given` parameters replace.

    The names of those are returned too. A column's past stays, since a `district.…` value without
    a year is about the future alone.
    """
    kept, replaced = [], []
    for change in changes:
        clashes = [
            name
            for name in new_values(change)
            if name in given
            and (change["from_year"] is None or not name.startswith(COLUMN_PREFIXES))
        ]
        if clashes and any(has_begun(change, d, or_now=False) for d in dataset.districts):
            replaced += clashes
            change = {name: value for name, value in change.items() if name not in clashes}
        if new_values(change):
            kept.append(change)
    return tuple(kept), replaced


@dataclass(frozen=True)
class Timeline:
    """One district's settings in its past, today and in its future."""

    undated: Parameters
    """The study's parameters, with any that were set for this district alone."""
    past: tuple[Overrides, ...]
    """The changes that had begun before today, in order of year."""
    eras: tuple[Era, ...]
    """The conditions after each change within the records."""
    district: District
    """Its columns after the past changes, and before any what-if."""
    today: Parameters
    """Those in force today. Their `district.…` values are the what-ifs."""
    future: Stages
    """Each year from the start in which something changes, with all parameters from then on."""


def timeline_of(
    district: District, parameters: Parameters, changes: Sequence[Overrides], over_years: bool
) -> Timeline:
    """Place the `changes` in the time of `district`, which is as the data give it.

    A question that does not run `over_years` has no future, and takes a change that begins with
    the last count as in force.
    """
    own = [change for change in changes if applies_to(change, district)]
    for change in own:
        if change["from_year"] is None:
            parameters = parameters.with_values(new_values(change))
    dated = [change for change in own if change["from_year"] is not None]
    later = [change for change in dated if not has_begun(change, district, or_now=False)]
    dated.sort(key=lambda change: int(change["from_year"]))
    past = [change for change in dated if has_begun(change, district, or_now=not over_years)]
    eras = _eras(district, parameters, dated)
    today, now = parameters, district
    if past:
        _, now, moved = [era for era in eras if era.from_year <= past[-1]["from_year"]][-1]
        # A value that only stood in for a column which the data lack was the value before.
        outdated = {f"district.{c}": None for c in district.defaulted if c not in now.defaulted}
        today = parameters.with_values({**moved, **outdated})
    future = _future(later, today, district) if over_years else ()
    return Timeline(parameters, tuple(past), eras, now, today, future)


def _eras(district: District, start: Parameters, dated: Sequence[Overrides]) -> tuple[Era, ...]:
    """The conditions from each calendar year, up to the last record, in which something changed."""
    last_year = max([district.start_year or 0, *(survey.year for survey in district.surveys)])
    changes = [c for c in dated if _MOST_YEARS_AHEAD < c["from_year"] <= last_year]
    if not changes:
        return ()
    parameters, eras = without_what_ifs(start, district), {}
    named: set[str] = set()
    for change in changes:
        year, values = change["from_year"], new_values(change)
        parameters = parameters.with_values(values)
        named |= {name for name in parameters if name in values or parameters[name] != start[name]}
        moved = {n: parameters[n] for n in sorted(named) if not n.startswith(COLUMN_PREFIXES)}
        # A winter whose own feed was recorded keeps it.
        changed = replace(adjusted(district, parameters), counts=district.counts)
        still_missing = [c for c in district.defaulted if f"district.{c}" not in named]
        eras[year] = Era(year, replace(changed, defaulted=tuple(still_missing)), moved)
    return tuple(eras.values())


def without_what_ifs(parameters: Parameters, district: District) -> Parameters:
    """`parameters` with no change to a column, except a value for one that the data lack."""
    facts = {f"district.{column}" for column in district.defaulted}
    return parameters.with_values(
        {
            name: None if name.startswith("district.") else 1
            for name in parameters
            if name.startswith(COLUMN_PREFIXES) and name not in facts
        },
        status="assumed",
    )


def _future(changes: Sequence[Overrides], start: Parameters, district: District) -> Stages:
    """Each year from the start in which future `changes` come, with all parameters from then on."""
    # A calendar year and a number of years from the start may turn out to be the same year.
    written = {_from_start(c["from_year"], district): c["from_year"] for c in changes}
    counted = [{**c, "from_year": _from_start(c["from_year"], district)} for c in changes]
    require_once_a_year([c | {"from_year": written[c["from_year"]]} for c in counted])
    schedule = [{"from_year": change["from_year"], **new_values(change)} for change in counted]
    return build_schedule(start, schedule).stages


def _from_start(year: int, district: District) -> int:
    if year <= _MOST_YEARS_AHEAD:
        return year
    if district.start_year is None:
        raise InputError(
            f"A change from {year} cannot be placed, since district {district.name} has no dated "
            "records. Give the number of years from the start."
        )
    return year - district.start_year
