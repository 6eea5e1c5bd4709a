"""Join the rows of all sheets into districts, noting what is repeated or left out."""

import re
from collections.abc import Iterator
from dataclasses import replace
from difflib import get_close_matches
from statistics import fmean
from typing import Any

from ...districts.names import name_key
from ...districts.records import District, HerdCount, LichenSurvey
from ..columns import COUNTS, DISTRICTS, FEEDING, NAME, STRUCTURE, SURVEYS, TABLES, YEAR, Table
from ..missing import DEFAULTS, some_districts
from .cells import quoted
from .marks import without_flag
from .parsed_table import ParsedTable, Row

_Sources = list[tuple[ParsedTable, Row]]
_NO_COUNT: dict[str, Any] = dict.fromkeys(column.name for column in COUNTS.core[1:])


class JoinedTables:
    """The rows of each table, by district and year. The first table lists the districts."""

    def __init__(self, tables: list[ParsedTable]) -> None:
        self._tables = tables
        self._rows: dict[Table, dict[str, dict[int | None, _Sources]]] = {t: {} for t in TABLES}
        self._names: dict[str, str] = {}
        if not tables or tables[0].table is not DISTRICTS:
            return
        if not tables[0].rows and not tables[0].faults:
            number = tables[0].header.number
            tables[0].add_fault(number, None, "there are no districts below the header.")
        for row in tables[0].rows:
            if name := row.values.get(NAME.name):
                self._names.setdefault(name.casefold(), name)
        self._by_loose_name: dict[object, list[str]] = {}
        for name in self._names.values():
            self._by_loose_name.setdefault(_loose(name), []).append(name)
        for parsed in tables if self._names else ():
            self._add(parsed)

    def districts(self) -> tuple[District, ...]:
        """In order of name. Call it only if no table has a fault."""
        return tuple(sorted(map(self._district, self._names.values()), key=_natural_order))

    def cell(self, table: Table, name: str, year: int | None, column: str) -> str:
        """Where a value was read."""
        sources = self._rows[table][name][year]
        parsed, row = next((each for each in sources if column in each[1].values), sources[0])
        return parsed.place(row.number)

    def _add(self, parsed: ParsedTable) -> None:
        if NAME.name not in parsed.header.names and len(self._names) > 1:
            parsed.add_fault(parsed.header.number, NAME, "the column is missing.")
            return
        listed: dict[str | None, str | None] = {None: None}
        if NAME.name not in parsed.header.names:
            [listed[None]] = self._names.values()
        for row in parsed.rows:
            written, year = row.values.get(NAME.name), row.values.get(YEAR.name)
            if written not in listed:
                listed[written] = self._listed_name(parsed, row)
            if (name := listed[written]) is None or (year is None) != (parsed.table is DISTRICTS):
                continue
            sources = self._rows[parsed.table].setdefault(name, {}).setdefault(year, [])
            for other, first in sources:
                shared = (first.values.keys() & row.values.keys()) - {NAME.name, YEAR.name}
                if shared or (other is parsed and not parsed.header.measured):
                    what = f"district {quoted(written or name)}"
                    what = what if year is None else f"year {year} of {what}"
                    where = f"row {first.number}" if other is parsed else other.place(first.number)
                    column = NAME if year is None else YEAR
                    parsed.add_fault(row.number, column, f"{what} is repeated from {where}.")
                    break
            else:
                sources.append((parsed, row))

    def _listed_name(self, parsed: ParsedTable, row: Row) -> str | None:
        written = row.values[NAME.name]
        if name := self._names.get(written.casefold()):
            return name
        if len(alike := self._by_loose_name.get(_loose(written), [])) == 1:
            message = f"{quoted(written)} is taken for district {quoted(alike[0])}."
            parsed.warn(row.number, message, NAME, kind="other spelling")
            return alike[0]
        is_early = len(parsed.doubts.get("unlisted", ())) < 5  # Near names are slow to find.
        nearest = get_close_matches(written, self._names.values(), 1, 0.75) if is_early else []
        parsed.warn(
            row.number,
            f"district {quoted(written)} is not in the districts table, so its rows are left out."
            + (f" Is it {quoted(nearest[0])}?" if nearest else ""),
            NAME,
            kind="unlisted",
        )
        return None

    def _district(self, name: str) -> District:
        [given] = self._records(DISTRICTS, name)
        counts = tuple(HerdCount(**_NO_COUNT | each) for each in self._records(COUNTS, name))
        surveys = tuple(LichenSurvey(**each) for each in self._records(SURVEYS, name))
        if feeds := [kg for each in counts if (kg := each.feeding_kg_per_reindeer) is not None]:
            given.setdefault(FEEDING.name, fmean(feeds))
        defaults = {column: each.value for column, each in DEFAULTS.items() if column not in given}
        district = District(
            name, **given, **defaults, counts=counts, surveys=surveys, defaulted=tuple(defaults)
        )
        return replace(district, fill_gaps=True) if _lacks_counts(district) else district

    def _records(self, table: Table, name: str) -> Iterator[dict[str, Any]]:
        for year, sources in sorted(self._rows[table].get(name, {}).items()):
            values: dict[str, Any] = {}
            for _, row in sources:
                values |= row.values
            values.pop(NAME.name, None)
            if table.main.name not in values and all(each.name in values for each in STRUCTURE):
                values[table.main.name] = sum(values[each.name] for each in STRUCTURE)
            if table.main.name in values:
                yield values
            elif len(values) > 1 or not sources[0][0].header.measured:
                parsed, row = sources[0]
                message = f"{year} of district {quoted(name)} is left out: it has no "
                parsed.warn(row.number, f"{message}{table.main.name}.", kind="no main value")

    def absences(self, districts: tuple[District, ...]) -> Iterator[str]:
        """A warning for each table that is there, but has nothing on some districts."""
        for table, field in ((COUNTS, "counts"), (SURVEYS, "surveys")):
            tables = [each for each in self._tables if each.table is table]
            absent = [each for each in districts if not getattr(each, field)]
            if tables and not any(each.rows for each in tables):
                yield f"The {table.name} table has no rows."
            elif tables and absent:
                yield f"The {table.name} table has nothing on {some_districts(absent)}."


def _lacks_counts(district: District) -> bool:
    """Whether a year between the first survey and the last has no count, or only part of one."""
    whole = {
        each.year
        for each in district.counts
        if None not in (each.adults_before_next_slaughter, each.calves_before_next_slaughter)
    }
    years = range(district.surveys[0].year, district.surveys[-1].year) if district.surveys else ()
    return bool(district.counts) and not whole.issuperset(years)


def _loose(name: str) -> object:
    """The same for 7, 07, 7.0 and 7*, as other programs and offices write a district's name."""
    return name_key(without_flag(name))


def _natural_order(district: District) -> tuple[list[tuple[int, str]], str]:
    """Sorts district 2 before district 10."""
    parts = re.split(r"([0-9]+)", district.name.casefold())
    return [
        (len(part.lstrip("0")), part.lstrip("0")) if index % 2 else (0, part)
        for index, part in enumerate(parts)
    ], district.name
