"""Decide which files or sheets are read for each table.

Each sheet that may hold some of the table is a candidate, and the surest is tried first. One is
passed over if it seems to be about something else, or if a surer one already gave its columns.
"""

from collections.abc import Iterator
from typing import NamedTuple

from ...errors import InputError
from ..columns import COUNTS, DISTRICTS, NAME, STRUCTURE, TABLES, YEAR, Table
from ..years import is_future
from .cells import quoted
from .headers import Header, find_header, gives_main
from .headings import YEARS, Match, nearest_columns, simplified, table_match
from .joining import JoinedTables
from .parsed_table import ParsedTable
from .report import Report
from .sheets import Sheet
from .unread import advice_on
from .words import LOOSE_WORDS_FOR_A_HERD

MOST_SHEETS = 500


class _Rank(NamedTuple):
    """Of two sheets for one table, the one that is higher in the first of these is read first."""

    has_english_name: bool
    gives_main: bool
    has_english_headings: bool
    has_other_name: bool
    """Whether the sheet has the table's name in another language."""
    is_visible: bool
    has_named_column: bool
    """Whether a heading is a column's whole name, in a sheet that surely is about districts."""
    is_suggested_by_name: bool
    """As the counts are by `Counts 2021`."""


def choose(table: Table, sheets: list[Sheet], joined: JoinedTables, report: Report) -> None:
    """Join the sheets of `table`. The districts come first, since the others need their names."""
    headers = dict(_candidates(table, sheets, joined, report))
    if len(headers) > MOST_SHEETS:
        raise InputError(f"Over the limit of {MOST_SHEETS} sheets or files for one table.")
    ranks = {sheet: _rank(sheet, header) for sheet, header in headers.items()}
    # The winter herd may come in parts, with one sheet each for its females, males and calves.
    parts = {name for header in headers.values() if not header.gives_main for name in header.values}
    one_is_complete = any(header.has_core for header in headers.values())
    taken: list[ParsedTable] = []
    for sheet in sorted(headers, key=ranks.__getitem__, reverse=True):
        rank, header = ranks[sheet], headers[sheet]
        parsed = ParsedTable(sheet, header, _is_guess(sheet, header, rank, joined, one_is_complete))
        has_main = gives_main(table, parts) or any(other.header.gives_main for other in taken)
        try:
            _read(parsed, rank, joined)
            reason = _unfit(parsed, rank, joined, has_main) or _clash(parsed, taken, ranks, report)
            if not reason:
                joined.add(parsed)
        except InputError as error:
            reason = _failure(sheet, error, parsed.is_guess, report)
        if reason:
            report.passed_over.setdefault(sheet, reason)
            continue
        taken.append(parsed)
        if sheet.is_hidden:
            report.warn("hidden", f"{sheet.label} is hidden, but is read.")
    given = {name for parsed in taken for name in parsed.header.headings}
    if taken and not gives_main(table, given):
        _require(taken[0], table.main.name)


def _candidates(
    table: Table, sheets: list[Sheet], joined: JoinedTables, report: Report
) -> Iterator[tuple[Sheet, Header]]:
    """The sheets that may hold some of `table`. One with an English name holds only its own."""
    english = {s: t for s in sheets for t in TABLES if table_match(t, s.name) is Match.ENGLISH_NAME}
    for sheet in (sheet for sheet in sheets if english.get(sheet, table) is table):
        match = table_match(table, sheet.name)
        # Among tables with English names, the bare numbers in `Porot` may be anything.
        trusts_sheet_name = sheet in english or bool(match and not english)
        try:
            header = find_header(sheet, table, trusts_sheet_name, joined.names)
            if match is Match.NAME and not header.values:
                with_name = find_header(sheet, table, True, joined.names)
                header = with_name if with_name.years else header
            if sheet in english and len(header.headings) < 2 and not header.values:
                keys = NAME if table is DISTRICTS else f"{NAME}, {YEAR}"
                raise InputError(
                    f"{sheet.place}: found no header row. The {table.name} table needs: "
                    f"{keys}, {table.main.name}.{advice_on(header)}"
                )
            if sheet in english or header.may_hold_table:
                yield sheet, header
        except InputError as error:
            report.passed_over[sheet] = _failure(sheet, error, sheet not in english, report)


def _rank(sheet: Sheet, header: Header) -> _Rank:
    name_match, values = table_match(header.table, sheet.name), header.values
    main = [values[name] for name in (header.table.main.name, *STRUCTURE) if name in values]
    surest = max((heading.match for heading in main or values.values()), default=Match.NONE)
    is_about_districts = NAME in header.headings or name_match >= Match.NAME
    return _Rank(
        has_english_name=name_match is Match.ENGLISH_NAME,
        gives_main=header.gives_main,
        has_english_headings=surest is Match.ENGLISH_NAME,
        has_other_name=name_match is Match.NAME,
        is_visible=not sheet.is_hidden,
        has_named_column=surest >= Match.NAME and is_about_districts,
        is_suggested_by_name=name_match is Match.WORDS,
    )


def _is_guess(
    sheet: Sheet, header: Header, rank: _Rank, joined: JoinedTables, one_is_complete: bool
) -> bool:
    """Whether the sheet may be something else, so that a fault in it only leaves it out."""
    is_first = all(parsed.table is not header.table for parsed in joined.tables)
    is_the_table = header.table is DISTRICTS or (rank.has_other_name and rank.gives_main)
    if rank.has_english_name or (is_first and is_the_table):
        return False
    lacks_names = NAME not in header.headings and len(joined.names) > 1
    holds_another_table = any(parsed.sheet is sheet for parsed in joined.tables)
    if lacks_names or holds_another_table:
        return True
    if not rank.gives_main:
        # It only adds columns, which a table that has all its core ones can do without.
        return one_is_complete or not (rank.has_english_headings and header.is_understood)
    is_likely = rank.has_named_column or rank.is_suggested_by_name
    return not (rank.has_english_headings or (is_likely and header.is_understood))


def _read(parsed: ParsedTable, rank: _Rank, joined: JoinedTables) -> None:
    _require(parsed, NAME if parsed.table is DISTRICTS else YEAR)
    parsed.read(joined.names)
    if not (rank.has_english_name or rank.has_other_name):
        # What lies ahead is a target or a forecast, unless the sheet's name insists.
        ahead = set(filter(is_future, parsed.values_of(YEAR)))
        parsed.rows = [row for row in parsed.rows if row.values.get(YEAR) not in ahead]
        for year in sorted(ahead):
            message = f"{year} is in the future, so it is not read."
            parsed.warn("future", parsed.header.number, message)


def _unfit(parsed: ParsedTable, rank: _Rank, joined: JoinedTables, has_main: bool) -> str | None:
    """Why a sheet is no part of the table. What one with the table's name lacks is a fault."""
    header, table = parsed.header, parsed.table
    has_like_name = rank.has_other_name or (table is DISTRICTS and rank.is_suggested_by_name)
    if rank.has_english_name or (has_like_name and not parsed.is_guess):
        return None
    if table is DISTRICTS and NAME not in header.headings:
        return "it has no district column."
    if not (rank.has_other_name or rank.is_suggested_by_name):
        # Its name says nothing, so its headings must leave no doubt.
        if all(heading.is_vague for heading in header.values.values()) and not header.is_understood:
            return f"too few of its headings are known.{advice_on(header)}"
        herd = header.values.get(COUNTS.main.name)
        if herd and herd.is_guess and LOOSE_WORDS_FOR_A_HERD.search(herd.text):
            return (
                f"{quoted(herd.text)} may be other animals than the winter herd. If it is that "
                f"herd, write {herd.name}."
            )
    if not (rank.gives_main or has_main):
        return f"it has no {table.main.name}.{advice_on(header)}"
    if any(note.subject == "future" for note in parsed.notes) and not parsed.rows:
        return "all its years are in the future."
    names_a_district = any(map(joined.alike, parsed.values_of(NAME)))
    if joined.names and NAME in header.headings and not names_a_district:
        return "none of its rows is about a district of the districts table."
    return None


def _clash(
    parsed: ParsedTable, taken: list[ParsedTable], ranks: dict[Sheet, _Rank], report: Report
) -> str | None:
    """Why a sheet that has columns of an earlier one is not read."""
    rank, table = ranks[parsed.sheet], parsed.table
    for other in taken:
        shared = parsed.header.values.keys() & other.header.values.keys()
        # A guess may not add a herd by class to a herd in total, or the other way round.
        both_give_main = rank.gives_main and other.header.gives_main
        if both_give_main and parsed.is_guess and not rank.has_named_column:
            shared.add(table.main.name)
        is_equal = rank == ranks[other.sheet]
        if not shared or _continues(parsed, other, is_equal and not rank.has_english_name):
            continue
        # A column that is named here replaces one that the earlier sheet only seemed to have.
        can_spare = not any(map(other.is_needed, shared))
        if rank.has_named_column and can_spare and shared <= other.header.guessed:
            other.drop(shared)
            continue
        is_sure = rank.has_named_column and (rank.has_english_headings or table is DISTRICTS)
        if rank.has_english_name or (is_equal and rank.gives_main and is_sure):
            report.faults.append(
                f"{other.sheet.place} and {parsed.sheet.label} each hold the {table.name} table. "
                "Keep only one, or join them."
            )
        reason = f"some of its columns are already taken from {other.sheet.label}."
        if max(parsed.values_of(YEAR), default=0) > max(other.values_of(YEAR), default=0):
            reason += f" It has later years. To read it, name it {table.name}."
        return reason
    return None


def _continues(parsed: ParsedTable, other: ParsedTable, is_equal: bool) -> bool:
    """Whether a sheet has the other's columns for other years, or for other districts."""
    if parsed.table is DISTRICTS or (parsed.sheet.is_hidden and not other.sheet.is_hidden):
        return False
    one, another = (simplified(YEARS.sub("", table.sheet.name)) for table in (parsed, other))
    if one == another and parsed.values_of(YEAR).isdisjoint(other.values_of(YEAR)):
        return True
    ours, theirs = ({name.casefold() for name in each.values_of(NAME)} for each in (parsed, other))
    return is_equal and bool(ours) and ours.isdisjoint(theirs)


def _failure(sheet: Sheet, error: InputError, is_guess: bool, report: Report) -> str:
    if not is_guess:
        report.faults.extend(error.faults)
    return f"see {error.faults[0].removeprefix(sheet.place).lstrip(',: ')}"


def _require(parsed: ParsedTable, name: str) -> None:
    """Record a fault if the sheet lacks this column."""
    header = parsed.header
    if name in header.headings or (name == YEAR and header.years):
        return
    advice, column = advice_on(header), parsed.table[name]
    absent = [part for part in STRUCTURE if part not in header.headings]
    near = [
        text for text in header.unread.values() if nearest_columns(parsed.table, text) == [column]
    ]
    if name == COUNTS.main.name and len(absent) < len(STRUCTURE):
        both = " (of both sexes)" if "calves" in absent[-1] else ""
        advice = f" The three classes would do, but it lacks {' and '.join(absent)}{both}.{advice}"
    elif len(near) == 1 and len(header.rows) == 1:
        advice = f" Is it {quoted(near[0])}? Its unit must be {column.unit}."
    parsed.add_fault(header.number, f"the column is missing.{advice}", name)
