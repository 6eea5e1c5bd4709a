"""Decide which files or sheets are read for each table."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError
from ..columns import COUNTS, DISTRICTS, NAME, STRUCTURE, TABLES, YEAR, Column, Table
from ..parsing.cells import is_blank
from ..parsing.headers import Header, find_header
from ..parsing.headings import (
    YEARS,
    column_headed,
    is_other_name,
    is_own_name,
    simplified,
    year_headed,
)
from ..parsing.parsed_table import ParsedTable
from ..parsing.sheets import Sheet, cell_at
from ..settings import SETTINGS_TABLE, why_not_settings
from .candidates import Candidate, header_for, tables_in
from .unread import looks_like_counts, missing_column, top_in_words, unread_columns, why_unread

MOST_SHEETS = 500


@dataclass
class SheetInventory:
    """The sheets to read, in the tables' order, and each table's main sheet first."""

    tables: list[ParsedTable] = field(default_factory=list)
    settings: list[Sheet] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class _Rank(NamedTuple):
    """Of two sheets with the same columns, the one that ranks higher is read."""

    has_main: bool
    is_visible: bool
    is_plain: bool
    """It has a column under a whole name, and a district column or the table's name."""
    is_english: bool
    is_named: bool


@dataclass
class _Offer:
    """What one sheet gives of one table."""

    candidate: Candidate
    header: Header
    by_english_name: bool = False

    @cached_property
    def rank(self) -> _Rank:
        header, table = self.header, self.header.table
        is_named = self.by_english_name or is_other_name(self.candidate.name, table.name)
        values = [(header.cells[at], c) for at, c in header.columns.items() if not c.is_key]
        return _Rank(
            table.main.name in header.names,
            not self.candidate.open().is_hidden,
            bool(header.value_names - header.by_words) and (is_named or NAME.name in header.names),
            any(is_own_name(*each) for each in values),
            is_named,
        )

    @cached_property
    def years(self) -> set[int]:
        written = self.header.years.values() or self._cells(YEAR)
        return set(filter(None, map(year_headed, written)))

    @cached_property
    def districts(self) -> set[str]:
        return {simplified(str(cell)) for cell in self._cells(NAME) if not is_blank(cell)}

    def is_of_a_series_with(self, other: "_Offer") -> bool:
        """Whether the two names differ only in a year, as counts_2021 and counts_2022 do."""
        one, another = (simplified(YEARS.sub("", each.candidate.name)) for each in (self, other))
        return one == another

    def continues(self, other: "_Offer") -> bool:
        """Whether it has the other's columns for other years, or for other districts."""
        if self.header.table is DISTRICTS or self.rank.is_visible < other.rank.is_visible:
            return False
        if self.is_of_a_series_with(other) and self.years.isdisjoint(other.years):
            return True
        is_equal = self.rank == other.rank and not other.by_english_name
        return is_equal and bool(self.districts) and self.districts.isdisjoint(other.districts)

    def rivals(self, other: "_Offer") -> bool:
        """Whether it may as well be the sheet that the user means, so that neither is chosen."""
        if other.by_english_name or self.rank != other.rank:
            return False
        is_copy = self.rank.has_main and (self.rank.is_english or self.header.table is DISTRICTS)
        is_newer = max(self.years, default=0) > max(other.years, default=0)
        return is_copy or is_newer or self.is_of_a_series_with(other)

    def _cells(self, key: Column) -> Iterable[object]:
        positions = [at for at, column in self.header.columns.items() if column is key]
        rows = islice(self.candidate.open().rows(), self.header.number, None)
        return {cell_at(row, at) for row in rows for at in positions}


def assign(path: Path, candidates: list[Candidate], wanted: str) -> SheetInventory:
    """Take a sheet for a table by its name, or else by columns that no other sheet gives."""
    found = SheetInventory()
    named = {table: [each for each in candidates if each.is_named(table.name)] for table in TABLES}
    others = [each for each in candidates if not any(each in some for some in named.values())]
    others = [each for each in others if _may_contain_a_table(each, found)]
    for table in TABLES:
        _take(path, table, named[table], others, found, in_english=bool(named[DISTRICTS]))
        _require_columns(table, found, is_named=bool(named[table]))
    read = {parsed.sheet.place for parsed in found.tables}
    has_counts = bool(named[COUNTS]) or any(each.table is COUNTS for each in found.tables)
    has_districts = bool(named[DISTRICTS]) or any(each.table is DISTRICTS for each in found.tables)
    if not has_districts:
        found.faults.append(f"{path}: the districts table is missing. Add {wanted}.")
    for each in others:
        if each.open().place not in read:
            # Beside a table with the English name, any other sheet may be its raw source.
            is_lost = not named[COUNTS] and looks_like_counts(each, has_counts)
            messages = found.faults if is_lost or not has_districts else found.warnings
            messages.append(why_unread(each, is_lost))
    found.warnings += unread_columns(found.tables)
    return found


def _may_contain_a_table(candidate: Candidate, found: SheetInventory) -> bool:
    """Set aside the guide, prose, empty sheets and the settings."""
    try:
        sheet = candidate.open()
        if candidate.is_named("guide") or is_other_name(candidate.name, "guide"):
            return bool(tables_in(sheet))
        if all(is_blank(cell) for row in sheet.top for cell in row):
            return False
        if candidate.is_named(SETTINGS_TABLE) or is_other_name(candidate.name, SETTINGS_TABLE):
            if not (why := why_not_settings(sheet)):
                found.settings.append(sheet)
            elif not tables_in(sheet):
                found.warnings.append(f"{sheet.place} is not read: {why}")
            return bool(why and tables_in(sheet))
        has_numbers = any(re.fullmatch(r"[\d\s.,]+", str(c)) for row in sheet.top for c in row)
        is_prose = candidate.label.lower().endswith(".txt") and not has_numbers
        return not is_prose or bool(tables_in(sheet))
    except InputError as error:
        found.warnings.append(f"Left out {error}")
        return False


def _take(
    path: Path,
    table: Table,
    named: list[Candidate],
    others: list[Candidate],
    found: SheetInventory,
    in_english: bool,
) -> None:
    offers = []
    for each in others:
        is_named = each.is_called(table) and not in_english
        header = header_for(each.open(), table, is_named)
        if header and (
            table is not DISTRICTS or each.is_called(table) or NAME.name in header.names
        ):
            offers.append(_Offer(each, header))
    if len(offers) > MOST_SHEETS:
        raise InputError(f"{path}: over the limit of {MOST_SHEETS} sheets or files for one table.")
    offers.sort(key=lambda offer: offer.rank, reverse=True)
    if named[1:]:
        found.faults.append(_given_twice(path, table, named))
    elif named:
        try:
            offers.insert(0, _Offer(named[0], _header_by_name(named[0].open(), table), True))
        except InputError as error:
            found.faults.extend(error.faults)
    if any(each.rank.is_visible and each.header.gives_main for each in offers):
        hidden = [each for each in offers if each.header.gives_main and not each.rank.is_visible]
        others += [each.candidate for each in hidden if each.by_english_name]
        offers = [each for each in offers if each not in hidden]
    taken: list[_Offer] = []
    for offer in offers:
        alike = [each for each in taken if each.header.value_names & offer.header.value_names]
        if clashing := [each for each in alike if not offer.continues(each)]:
            if rival := next((each for each in clashing if offer.rivals(each)), None):
                found.faults.append(_given_twice(path, table, [rival.candidate, offer.candidate]))
            continue
        is_optional = bool(taken) and not alike and not offer.header.gives_main
        is_optional &= bool(taken) and (taken[0].header.has_core or not offer.rank.is_plain)
        found.tables.append(ParsedTable(offer.candidate.open(), offer.header, is_optional))
        taken.append(offer)
        if not offer.rank.is_visible:
            found.warnings.append(
                f"{offer.candidate.open().place} is hidden, but is read for the {table.name} table."
            )
        elif not (offer.by_english_name or offer.candidate.is_called(table) or alike):
            found.warnings.append(
                f"Took {offer.candidate.label} for the {table.name} table, by its columns."
            )


def _header_by_name(sheet: Sheet, table: Table) -> Header:
    header = find_header(sheet, table, is_named=True) or header_for(sheet, table, is_named=True)
    if header is None:
        needed = [NAME, table.main] if table is DISTRICTS else [NAME, YEAR, table.main]
        raise InputError(
            f"{sheet.place}: found no header row. The {table.name} table needs: "
            f"{', '.join(column.name for column in needed)}.{top_in_words(sheet, table)}"
        )
    return header


def _given_twice(path: Path, table: Table, candidates: list[Candidate]) -> str:
    labels = " and ".join(each.label for each in candidates)
    return f"{path}: {labels} each hold the {table.name} table. Keep only one, or join them."


def _require_columns(table: Table, found: SheetInventory, is_named: bool) -> None:
    tables = [each for each in found.tables if each.table is table]
    given = set().union(*(each.header.names for each in tables))
    has_animals = any(each.unit == "animals" and each.name in given for each in COUNTS.columns)
    needs_main = is_named or table is DISTRICTS or has_animals
    has_main = table.main.name in given or {column.name for column in STRUCTURE} <= given
    for parsed in tables:
        header = parsed.header
        key = NAME if table is DISTRICTS else YEAR
        lacking = [] if header.years or key.name in header.names else [key]
        if parsed is tables[0] and needs_main and not has_main:
            lacking.append(table.main)
        for column in lacking:
            parsed.add_fault(header.number, column, missing_column(parsed, column))
        is_stated = all(column_headed(table, text) for text in header.measured.values())
        if header.years and not header.labels_at and not is_stated:
            read_as = " and ".join(sorted(header.value_names))
            parsed.warn(header.number, f"the numbers under the years are read as {read_as}.")
