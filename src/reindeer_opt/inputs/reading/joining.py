"""Join the rows of all sheets into districts, noting what is repeated or left out."""

import re
from collections.abc import Iterator
from dataclasses import replace
from difflib import get_close_matches
from statistics import fmean
from typing import Any

from ...errors import InputError
from ...notes import Kind, Note, about
from .. import columns as declared
from ..columns import COUNTS, DISTRICTS, NAME, STRUCTURE, SURVEYS, TABLES, YEAR, Table
from ..names import name_key
from ..records import District, HerdCount, LichenSurvey
from .cells import quoted, without_flag
from .checks import Origin, impossible_slaughter
from .parsed_table import ParsedTable, Row

_Sources = list[tuple[ParsedTable, Row]]
"""The rows that speak of one district in one year."""
_NO_COUNT: dict[str, Any] = dict.fromkeys(column.name for column in COUNTS.core[1:])


class JoinedTables:
    """The rows of each table, by district and year. The first table added lists the districts."""

    def __init__(self) -> None:
        self.tables: list[ParsedTable] = []
        self.names: dict[str, str] = {}
        """Each district's name, under its lower case."""
        self._by_loose_name: dict[object, list[str]] = {}
        self._rows: dict[Table, dict[str, dict[int | None, _Sources]]] = {t: {} for t in TABLES}

    def add(self, parsed: ParsedTable) -> None:
        """Join a sheet's rows. A guess with a fault raises `InputError`, and joins nothing."""
        if parsed.table is DISTRICTS and not self.tables:
            self._list_districts(parsed)
        if parsed.is_guess:
            parsed.decide_numbers(self._decimal_marks(parsed))
        placed = self._placed(parsed) if self.names else {}
        if parsed.is_guess and parsed.faults:
            raise InputError(*parsed.messages())
        self.tables.append(parsed)
        for (name, year), sources in placed.items():
            self._rows[parsed.table].setdefault(name, {})[year] = sources

    def settle(self) -> None:
        """Decide what takes all the tables: numbers like `1,836`, and whether guesses can hold."""
        for parsed in self.tables:
            parsed.decide_numbers(self._decimal_marks(parsed))
        given = {name for parsed in self.tables for name in parsed.header.values}
        has_slaughter = given & {*declared.SLAUGHTER, declared.SLAUGHTERED}
        for years in self._rows[COUNTS].values() if has_slaughter else ():
            counts = {year: _merged(COUNTS, sources) for year, sources in years.items() if year}
            for year, name, why in impossible_slaughter(counts):
                parsed, row = _source_of(years[year], name)
                del row.values[name]
                parsed.refuse(row.number, name, declared.ImpossibleValueError(why))
        for parsed in self.tables:
            parsed.drop_wrong_guesses()
            parsed.drop_relative_errors()
        self.tables = [table for table in self.tables if table.header.values or not table.is_guess]
        for parsed in self.tables:
            if parsed.table is DISTRICTS:
                parsed.read_other_columns(self._decimal_marks(parsed))

    def alike(self, written: str) -> list[str]:
        """The districts that a name may mean."""
        exact = self.names.get(written.casefold())
        return [exact] if exact else self._by_loose_name.get(_loose(written), [])

    def districts(self) -> tuple[District, ...]:
        """In order of name. Call it only if there are no faults."""
        return tuple(sorted(map(self._district, self.names.values()), key=_natural_order))

    def origin(self, table: Table, district: str, year: int | None, name: str) -> Origin:
        """Where a value was read."""
        parsed, row = _source_of(self._rows[table][district][year], name)
        heading = parsed.header.headings.get(name)
        states_unit = heading is not None and heading.states_unit
        return Origin(f"{parsed.sheet.label}, row {row.number}", states_unit)

    def absences(self, districts: tuple[District, ...]) -> Iterator[Note]:
        """A warning for each table that is there, but has nothing on some districts."""
        for table, field in ((COUNTS, "counts"), (SURVEYS, "surveys")):
            if any(parsed.table is table for parsed in self.tables):
                absent = [district.name for district in districts if not getattr(district, field)]
                finding = f"there are no rows in {table.name}"
                yield from about(absent, Kind.WARNING, table.name, finding)

    def _decimal_marks(self, parsed: ParsedTable) -> set[str]:
        # Files with another separator come from another program, which proves nothing here.
        alike = [other for other in self.tables if other.sheet.separator == parsed.sheet.separator]
        return {mark for other in alike for mark in other.decimal_marks}

    def _list_districts(self, parsed: ParsedTable) -> None:
        if not parsed.rows and not parsed.faults:
            parsed.add_fault(parsed.header.number, "there are no districts below the header.")
        for name in filter(None, (row.values.get(NAME) for row in parsed.rows)):
            self.names.setdefault(name.casefold(), name)
        for name in self.names.values():
            self._by_loose_name.setdefault(_loose(name), []).append(name)

    def _placed(self, parsed: ParsedTable) -> dict[tuple[str, int | None], _Sources]:
        """The sources of each district and year of which the sheet speaks, its own rows last."""
        listed: dict[str | None, str | None] = {None: None}  # Each district, by its written name.
        if NAME not in parsed.header.headings:
            if len(self.names) > 1:
                parsed.add_fault(parsed.header.number, "the column is missing.", NAME)
                return {}
            [listed[None]] = self.names.values()
        placed: dict[tuple[str, int | None], _Sources] = {}
        for row in parsed.rows:
            written, year = row.values.get(NAME), row.values.get(YEAR)
            if written not in listed:
                listed[written] = self._listed_name(parsed, row)
            name = listed[written]
            if name is not None and (year is not None or parsed.table is DISTRICTS):
                earlier = self._rows[parsed.table].get(name, {}).get(year, [])
                _add_source(placed.setdefault((name, year), [*earlier]), parsed, row, name)
        return placed

    def _listed_name(self, parsed: ParsedTable, row: Row) -> str | None:
        written = row.values[NAME]
        alike = self.alike(written)
        if len(alike) != 1:
            text = f"district {quoted(written)} is not in the districts table, so it is left out."
            # Near names are slow to find, and only the first few warnings are shown.
            if len(parsed.notes) < 100:
                near = get_close_matches(written, self.names.values(), n=1, cutoff=0.75)
                text += f" Is it {quoted(near[0])}?" if near else ""
            parsed.warn("unlisted district", row.number, text, NAME)
            return None
        if written.casefold() not in self.names:
            text = f"{quoted(written)} is taken for district {quoted(alike[0])}."
            parsed.warn("other spelling", row.number, text, NAME, Kind.NOTE)
        return alike[0]

    def _district(self, name: str) -> District:
        [given] = self._records(DISTRICTS, name)
        counts = tuple(HerdCount(**_NO_COUNT | values) for values in self._records(COUNTS, name))
        surveys = tuple(LichenSurvey(**values) for values in self._records(SURVEYS, name))
        feeds = [kg for count in counts if (kg := count.feeding_kg_per_reindeer) is not None]
        if feeds:
            given.setdefault("feeding_kg_per_reindeer", fmean(feeds))
        defaulted = tuple(column for column in declared.DEFAULTS if column not in given)
        values: dict[str, Any] = declared.DEFAULTS | given
        values["other_columns"] = {
            column: by_row[row.number]
            for parsed, row in reversed(self._rows[DISTRICTS][name][None])  # The surest sheet last.
            for column, by_row in parsed.other_columns.values()
            if row.number in by_row
        }
        district = District(name, **values, counts=counts, surveys=surveys, defaulted=defaulted)
        return replace(district, fill_gaps=True) if _lacks_counts(district) else district

    def _records(self, table: Table, name: str) -> Iterator[dict[str, Any]]:
        for year, sources in sorted(self._rows[table].get(name, {}).items()):
            values = _merged(table, sources)
            parsed, row = sources[0]
            if table.main.name in values:
                yield values
            # An empty cell under a year across, or in a guessed sheet, is no row of the user's.
            elif values.keys() != {YEAR} or not (parsed.header.spread or parsed.is_guess):
                message = f"{year} of district {quoted(name)} is left out: it has no "
                parsed.warn("gap", row.number, f"{message}{table.main.name}.")


def _add_source(sources: _Sources, parsed: ParsedTable, row: Row, name: str) -> None:
    """Add a row to those on its district and year, or record that it repeats one of them."""
    year = row.values.get(YEAR)
    for other, first in sources:
        shared = (first.values.keys() & row.values.keys()) - {NAME, YEAR}
        # Only a sheet whose columns are spread gives one district and year in several parts.
        if shared or (other is parsed and not parsed.header.spread):
            what = f"district {quoted(row.values.get(NAME, name))}"
            what = what if year is None else f"year {year} of {what}"
            where = "" if other is parsed else f"{other.sheet.label}, "
            message = f"{what} is repeated from {where}row {first.number}."
            parsed.add_fault(row.number, message, NAME if year is None else YEAR)
            return
    sources.append((parsed, row))


def _merged(table: Table, sources: _Sources) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for _, row in sources:
        values |= row.values
    values.pop(NAME, None)
    if table.main.name not in values and all(name in values for name in STRUCTURE):
        values[table.main.name] = sum(values[name] for name in STRUCTURE)
    return values


def _source_of(sources: _Sources, name: str) -> tuple[ParsedTable, Row]:
    return next(((parsed, row) for parsed, row in sources if name in row.values), sources[0])


def _lacks_counts(district: District) -> bool:
    """Whether a year between the first survey and the last has no count, or only part of one."""
    whole = {
        count.year
        for count in district.counts
        if None not in (count.adults_before_next_slaughter, count.calves_before_next_slaughter)
    }
    years = range(district.surveys[0].year, district.surveys[-1].year) if district.surveys else ()
    return bool(district.counts) and not whole.issuperset(years)


def _loose(name: str) -> object:
    """The same for 7, 07, 7.0 and 7*, as other programs and offices write a district's name."""
    return name_key(without_flag(name))


def _natural_order(district: District) -> tuple[str, str]:
    """Sorts district 2 before district 10."""
    padded = re.sub(r"[0-9]+", lambda digits: digits[0].zfill(30), district.name.casefold())
    return padded, district.name
