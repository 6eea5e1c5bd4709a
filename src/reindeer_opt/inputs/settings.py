"""A user's settings, gathered from their sources in one order of precedence.

A source gives plain values and changes. A change is a mapping of parameter values with a
`from_year`. It may also name a `district`, and then it needs no year.

A later source wins. Its plain value holds today in every district, so it replaces whatever earlier
sources set for today or for the past. Their changes that are still to come do happen.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..errors import InputError
from ..notes import Kind, Note
from .parameters.scenario import (
    Overrides,
    flat_changes,
    later_wins,
    new_values,
    require_once_a_year,
)
from .parameters.table import Parameters, dotted
from .records import Dataset, District
from .years import autumn_year

COLUMN_PREFIXES = ("district.", "district_scale.")
"""The parameters that change a column of the districts table."""
MOST_YEARS_AHEAD = 999
"""So a larger `from_year` is a calendar year."""
_LAST_CALENDAR_YEAR = 3000


@dataclass(frozen=True)
class Settings:
    """All that has been set so far, for the districts of one dataset."""

    parameters: Parameters
    """Those for all districts, before any change."""
    changes: tuple[Overrides, ...] = ()
    warnings: tuple[Note, ...] = ()
    """On each value that a later source has replaced."""
    sources: Mapping[str, str] = field(default_factory=dict)
    """Where each plain value came from."""

    def then(self, source: str, values: Overrides, changes: Any, dataset: Dataset) -> "Settings":
        """These settings with a later `source`, which is named as a sentence would name it."""
        parameters = self.parameters.with_values(values)
        given = dotted(values)
        whole = {name: parameters.entry_of(name).name for name in given}  # `x` for `x[3]`.
        replaced = [
            f"{name} from {self.sources[name]}"
            for name in given
            if name in self.sources and parameters[name] != self.parameters[name]
        ]
        kept = [dict(change) for change in self.changes]
        for change in kept:
            for name in new_values(change):
                entry = parameters.entry_of(name).name
                if entry not in whole.values() or not _yields(change, name, dataset):
                    continue
                if name in given or entry in given:
                    replaced.append(f"{name} {_place_of(change)}")
                    del change[name]
                else:
                    # Only some elements of a list are given, and the change keeps the others.
                    elements = {each: given[each] for each in given if whole[each] == entry}
                    replaced += [f"{e} {_place_of(change)}" for e in elements if name == entry]
                    change |= elements
        all_changes = [*kept, *checked_changes(changes, parameters, dataset)]
        replaced += _replaced_in_the_same_year(all_changes)
        warnings = (
            Note(Kind.WARNING, "replaced setting", f"The value of {what} is replaced by {source}.")
            for what in replaced
        )
        return Settings(
            parameters,
            later_wins(all_changes),
            (*self.warnings, *warnings),
            {**self.sources, **dict.fromkeys(whole.values(), source)},
        )


def _yields(change: Overrides, name: str, dataset: Dataset) -> bool:
    """Whether a later plain value of `name` takes the place of that in `change`.

    A column's past stays, since a plain `district.…` value is a what-if about the future.
    """
    districts = [district for district in dataset.districts if applies_to(change, district)]
    if change["from_year"] in (None, 0):
        return True
    if name.startswith(COLUMN_PREFIXES) and any(is_past(change, d) for d in districts):
        return False
    return any(has_begun(change, district) for district in districts)


def _place_of(change: Overrides) -> str:
    year, district = change["from_year"], change.get("district")
    where = [] if district is None else [f"in district {district}"]
    when = [] if year is None else [f"from year {year}"]
    return " ".join([*where, *when])


def _replaced_in_the_same_year(changes: Sequence[Overrides]) -> Iterator[str]:
    """Each value of `changes` for which a later one gives another in the same year."""
    later: dict[tuple[object, object, str], Any] = {}
    for change in reversed(changes):
        year, district = change["from_year"], change.get("district")
        for name, value in new_values(change).items():
            used = later.get((year, None, name), later.get((year, district, name), value))
            later[year, district, name] = used
            if repr(used) != repr(value):
                yield f"{name} {_place_of(change)}"


def checked_changes(changes: Any, start: Parameters, dataset: Dataset) -> list[dict[str, Any]]:
    """One source's `changes` by dotted name. Those that name a district come last, and so win."""
    checked = []
    for change in flat_changes(changes):
        name, year = change.pop("district", None), change.get("from_year")
        if name is not None:
            change["district"] = dataset.select(str(name))[0].name
        change["from_year"] = None if name is not None and year is None else _year(year)
        if not new_values(change):
            raise InputError(f"The change with from_year = {year} gives no new value.")
        start.with_values(new_values(change))
        checked.append(change)
    require_once_a_year(checked)
    dated = [change for change in checked if change["from_year"] is not None]
    entries = [start.entry_of(name) for change in dated for name in new_values(change)]
    if fixed := sorted({entry.name for entry in entries if entry.whole_run}):
        text = f"{', '.join(fixed)} is set for the whole run, and cannot change from a given year."
        if any(name.startswith("winter.") for name in fixed):
            text += " For harder winters, change energy.average_winter."
        raise InputError(text)
    return sorted(checked, key=lambda change: "district" in change)


def _year(written: object) -> int:
    year = autumn_year(written)
    if year is None or not 0 <= year <= _LAST_CALENDAR_YEAR:
        raise InputError(
            f"A change's from_year must be a year up to {_LAST_CALENDAR_YEAR}, such as 2030 or "
            f'"2030/31", or 0 to {MOST_YEARS_AHEAD} years from the start, not {written!r}.'
        )
    return year


def applies_to(change: Overrides, district: District) -> bool:
    """Whether `change` is for all districts, or names this one."""
    return bool(change.get("district", district.name) == district.name)


def is_past(change: Overrides, district: District) -> bool:
    """Whether `change` came in a calendar year before today, and so is part of the records."""
    year, today = change["from_year"], district.start_year
    return year is not None and today is not None and MOST_YEARS_AHEAD < year < today


def has_begun(change: Overrides, district: District) -> bool:
    """Whether `change` holds today in `district`."""
    is_now = change["from_year"] in (None, 0, district.start_year)
    return applies_to(change, district) and (is_now or is_past(change, district))
