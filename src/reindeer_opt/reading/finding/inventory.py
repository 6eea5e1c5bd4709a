"""Decide which file or sheet holds which table, and say what is left unread."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError
from ..columns import COUNTS, DISTRICTS, NAME, STRUCTURE, TABLES, YEAR, Table
from ..parsing.cells import is_blank, quoted
from ..parsing.headers import Header, find_header, find_years_across
from ..parsing.headings import column_headed, is_other_name, is_own_name, simplified
from ..parsing.parsed_table import ParsedTable
from ..parsing.sheets import Cells, Sheet
from .unread import listed, spare_headings, top_in_words, unread_columns


class Candidate(NamedTuple):
    """A file or a sheet."""

    label: str
    name: str
    open: Callable[[], Sheet]

    def is_named(self, name: str) -> bool:
        """Whether it has that English name."""
        return simplified(self.name) == simplified(name)


class _Rank(NamedTuple):
    """Of two sheets with the same columns, the one that ranks higher is read."""

    has_main: bool
    is_english: bool
    is_named: bool


@dataclass
class SheetInventory:
    """The sheets to read, in the tables' order, and each table's main sheet first."""

    readings: list[ParsedTable] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def assign(path: Path, candidates: list[Candidate], wanted: str) -> SheetInventory:
    """Take a sheet for a table by its name, or else by columns that no other sheet gives."""
    found = SheetInventory()
    named = {table: [each for each in candidates if each.is_named(table.name)] for table in TABLES}
    others = [each for each in candidates if not any(each in some for some in named.values())]
    others = [each for each in others if _holds_something(each, found)]
    for table in TABLES:
        if named[table][1:]:
            found.faults.append(_held_twice(path, table, named[table]))
        elif named[table]:
            try:
                found.readings.append(_by_name(named[table][0], table))
            except InputError as error:
                found.faults.extend(error.faults)
        _take_by_columns(path, table, others, found, in_english=bool(named[DISTRICTS]))
        _require_columns(table, found, is_named=bool(named[table]))
    read = {reading.sheet.place for reading in found.readings}
    unread = [_why_unread(each) for each in others if each.open().place not in read]
    if not named[DISTRICTS] and not any(each.table is DISTRICTS for each in found.readings):
        found.faults += [f"{path}: the districts table is missing. Add {wanted}.", *unread]
    found.warnings += [*unread, *unread_columns(found.readings)]
    return found


def tables_in(sheet: Sheet) -> list[Table]:
    """The tables of which the sheet has a column other than the district and the year."""
    return [table for table in TABLES if _by_columns(sheet, table)]


def _holds_something(candidate: Candidate, found: SheetInventory) -> bool:
    try:
        sheet = candidate.open()
        if candidate.is_named("guide") or is_other_name(candidate.name, "guide"):
            return bool(tables_in(sheet))
        if candidate.label.lower().endswith(".txt") and not any(map(_has_numbers, sheet.top)):
            return bool(tables_in(sheet))
        return not all(is_blank(cell) for row in sheet.top for cell in row)
    except InputError as error:
        found.warnings.append(f"Left out {error}")
        return False


def _has_numbers(row: Cells) -> bool:
    return any(re.fullmatch(r"[\d\s.,]+", cell) for cell in row)


def _by_name(candidate: Candidate, table: Table) -> ParsedTable:
    sheet = candidate.open()
    header = find_header(sheet, table) or _across(candidate, table, is_named=True)
    if header is None:
        needed = [NAME, table.main] if table is DISTRICTS else [NAME, YEAR, table.main]
        raise InputError(
            f"{sheet.place}: found no header row. The {table.name} table needs: "
            f"{', '.join(column.name for column in needed)}.{top_in_words(sheet)}"
        )
    return ParsedTable(table, sheet, header)


def _by_columns(sheet: Sheet, table: Table) -> Header | None:
    header = find_header(sheet, table)
    if header is None or not header.value_names:
        return None
    has_area = any(map(_is_area, header.cells))
    has_years = any(column_headed(COUNTS, cell) is YEAR for cell in header.cells)
    if table is DISTRICTS:
        return header if has_area or not has_years else None
    # The feed is a column of two tables.
    is_district_row = has_area and table.main.name not in header.names
    return header if has_years and not is_district_row else None


def _is_area(heading: object) -> bool:
    column = column_headed(DISTRICTS, heading)
    return column is not None and column.name == DISTRICTS.main.name


def _across(candidate: Candidate, table: Table, is_named: bool) -> Header | None:
    header = find_years_across(candidate.open(), table, candidate.name)
    if header and not header.measures:
        return replace(header, measures=(table.main,)) if is_named else None
    return header


def _take_by_columns(
    path: Path, table: Table, others: list[Candidate], found: SheetInventory, in_english: bool
) -> None:
    offers = []
    for each in others:
        is_named = is_other_name(each.name, table.name)
        # Beside tables with English names, a sheet of another name may be their raw source.
        header = _by_columns(each.open(), table) or _across(
            each, table, is_named and not in_english
        )
        if header and (is_named or NAME.name in header.names):
            is_english = any(
                is_own_name(header.cells[at], column) and column.name in header.value_names
                for at, column in header.columns.items()
            )
            rank = _Rank(table.main.name in header.names, is_english, is_named)
            offers.append((rank, each, header))
    offers.sort(key=lambda offer: offer[0], reverse=True)
    taken: dict[_Rank, Candidate] = {}
    for rank, each, header in offers:
        given = [one.header.value_names for one in found.readings if one.table is table]
        if not header.value_names & set().union(*given):
            taken.setdefault(rank, each)
            found.readings.append(ParsedTable(table, each.open(), header))
            if not rank.is_named:
                found.warnings.append(
                    f"Took {each.label} for the {table.name} table, by its columns."
                )
        elif rank in taken and rank.has_main and (rank.is_english or table is DISTRICTS):
            found.faults.append(_held_twice(path, table, [taken[rank], each]))


def _held_twice(path: Path, table: Table, holders: list[Candidate]) -> str:
    labels = " and ".join(each.label for each in holders)
    return f"{path}: {labels} each hold the {table.name} table. Keep only one."


def _require_columns(table: Table, found: SheetInventory, is_named: bool) -> None:
    readings = [each for each in found.readings if each.table is table]
    given = set().union(*(each.header.names for each in readings))
    if {column.name for column in STRUCTURE} <= given or not (is_named or table is DISTRICTS):
        given.add(table.main.name)
    for reading in readings:
        header = reading.header
        key = NAME if table is DISTRICTS else YEAR
        lacking = [] if header.years or key.name in header.names else [key]
        if reading is readings[0] and table.main.name not in given:
            lacking.append(table.main)
        for column in lacking:
            spare = list(spare_headings([reading]))
            nearest = get_close_matches(column.name, spare, n=1, cutoff=0.7)
            advice = f" These headings are not known: {listed(spare)}." if spare else ""
            if nearest:
                advice = f" Is it {quoted(nearest[0])}? Its unit must be {column.unit}."
            reading.add_fault(header.number, column, f"the column is missing.{advice}")
        if header.years and header.measure_at is None:
            [measure] = header.measures
            reading.warn(header.number, f"the numbers under the years are read as {measure.name}.")


def _why_unread(candidate: Candidate) -> str:
    sheet = candidate.open()
    headers = [_by_columns(sheet, each) or _across(candidate, each, False) for each in TABLES]
    if header := next(filter(None, headers), None):
        why = "some of its columns are already taken from another sheet or file."
        if NAME.name not in header.names:
            why = "it has no district column."
    elif find_years_across(sheet, COUNTS, ""):
        why = (
            "it has years across, but does not say what its numbers are. Name it after their "
            "column, such as reindeer_after_slaughter (eloporot) or lichen_kg_ha."
        )
    else:
        why = f"it has no header of a known table.{top_in_words(sheet)}"
    return f"{sheet.place} is not read: {why}"
