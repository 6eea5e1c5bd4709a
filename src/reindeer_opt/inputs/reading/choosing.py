"""Decide which files or sheets are read for each table, and say what is not read and why."""

from collections.abc import Iterator
from typing import NamedTuple

from ...errors import InputError
from ...notes import Kind, Note
from ..columns import COUNTS, DISTRICTS, NAME, STRUCTURE, TABLES, YEAR, Table
from ..years import is_future
from .cells import UnsavedFormula, is_blank, is_number_like, is_text, listed, quoted
from .headers import Header, find_header, gives_main
from .headings import YEARS, Match, nearest_columns, simplified, table_match, value_heading
from .joining import JoinedTables
from .parsed_table import ParsedTable
from .report import Report
from .sheets import Sheet
from .words import GUIDE_NAMES

MOST_SHEETS = 500
_Reason = tuple[Kind, str]


class _Rank(NamedTuple):
    """Of two sheets for one table, the one that is higher in the first of these is read first."""

    has_english_name: bool
    gives_main: bool
    has_english_headings: bool
    has_other_name: bool
    is_visible: bool
    has_named_column: bool
    is_suggested_by_name: bool


def choose(table: Table, sheets: list[Sheet], joined: JoinedTables, report: Report) -> None:
    """Join the sheets of `table`. The districts come first, since the others need their names."""
    headers = dict(_headers(table, sheets, joined, report))
    if len(headers) > MOST_SHEETS:
        raise InputError(f"Over the limit of {MOST_SHEETS} sheets or files for one table.")
    ranks = {sheet: _rank(sheet, header) for sheet, header in headers.items()}
    parts = {name for header in headers.values() if not header.gives_main for name in header.values}
    is_whole = any(header.has_core for header in headers.values())
    taken: list[ParsedTable] = []
    for sheet in sorted(headers, key=ranks.__getitem__, reverse=True):
        rank, header = ranks[sheet], headers[sheet]
        parsed = ParsedTable(sheet, header, _is_guess(sheet, header, rank, joined, is_whole))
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
            report.warn(Kind.WARNING, "hidden", f"{sheet.label} is hidden, but is read.")
    given = {name for parsed in taken for name in parsed.header.headings}
    if taken and not gives_main(table, given):
        _require(taken[0], table.main.name)


def _headers(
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
                keys = [NAME] if table is DISTRICTS else [NAME, YEAR]
                needed = [*keys, table.main.name]
                raise InputError(
                    f"{sheet.place}: found no header row. The {table.name} table needs: "
                    f"{', '.join(needed)}.{_advice(header)}"
                )
            if sheet in english or header.may_hold_table:
                yield sheet, header
        except InputError as error:
            report.passed_over[sheet] = _failure(sheet, error, sheet not in english, report)


def _rank(sheet: Sheet, header: Header) -> _Rank:
    match, values = table_match(header.table, sheet.name), header.values
    main = [values[name] for name in (header.table.main.name, *STRUCTURE) if name in values]
    surest = max((heading.match for heading in main or values.values()), default=Match.NONE)
    return _Rank(
        match is Match.ENGLISH_NAME,
        header.gives_main,
        surest is Match.ENGLISH_NAME,
        match is Match.NAME,
        not sheet.is_hidden,
        surest >= Match.NAME and (NAME in header.headings or match >= Match.NAME),
        match is Match.WORDS,
    )


def _is_guess(
    sheet: Sheet, header: Header, rank: _Rank, joined: JoinedTables, is_whole: bool
) -> bool:
    """Whether the sheet may be something else. `is_whole` says that one has every core column."""
    is_first = all(parsed.table is not header.table for parsed in joined.tables)
    is_table = header.table is DISTRICTS or (rank.has_other_name and rank.gives_main)
    if rank.has_english_name or (is_first and is_table):
        return False
    lacks_names = NAME not in header.headings and len(joined.names) > 1
    if lacks_names or any(parsed.sheet is sheet for parsed in joined.tables):
        return True
    if not rank.gives_main:
        return is_whole or not (rank.has_english_headings and header.is_understood)
    is_likely = rank.has_named_column or rank.is_suggested_by_name
    return not (rank.has_english_headings or (is_likely and header.is_understood))


def _read(parsed: ParsedTable, rank: _Rank, joined: JoinedTables) -> None:
    _require(parsed, NAME if parsed.table is DISTRICTS else YEAR)
    parsed.read(joined.names)
    if not (rank.has_english_name or rank.has_other_name):
        # What lies ahead is a target or a forecast, unless the sheet's name insists.
        ahead = set(filter(is_future, parsed.keys(YEAR)))
        parsed.rows = [row for row in parsed.rows if row.values.get(YEAR) not in ahead]
        for year in sorted(ahead):
            message = f"{year} is in the future, so it is not read."
            parsed.warn(Kind.WARNING, "future", parsed.header.number, message)


def _unfit(
    parsed: ParsedTable, rank: _Rank, joined: JoinedTables, has_main: bool
) -> _Reason | None:
    """Why a sheet is no part of the table. What one with the table's name lacks is a fault."""
    header, table, values = parsed.header, parsed.table, parsed.header.values.values()
    has_like_name = rank.has_other_name or (table is DISTRICTS and rank.is_suggested_by_name)
    if rank.has_english_name or (has_like_name and not parsed.is_guess):
        return None
    if table is DISTRICTS and NAME not in header.headings:
        return Kind.WARNING, "it has no district column."
    is_vouched_for = rank.has_other_name or rank.is_suggested_by_name or header.is_understood
    if all(heading.is_vague for heading in values) and not is_vouched_for:
        return Kind.WARNING, f"too few of its headings are known.{_advice(header)}"
    if not (rank.gives_main or has_main):
        return Kind.WARNING, f"it has no {table.main.name}.{_advice(header)}"
    if any(note.subject == "future" for note in parsed.warnings) and not parsed.rows:
        return Kind.WARNING, "all its years are in the future."
    if joined.names and NAME in header.headings and not any(map(joined.alike, parsed.keys(NAME))):
        return Kind.WARNING, "none of its rows is about a district of the districts table."
    return None


def _clash(
    parsed: ParsedTable, taken: list[ParsedTable], ranks: dict[Sheet, _Rank], report: Report
) -> _Reason | None:
    """Why a sheet that has columns of an earlier one is not read."""
    rank, table = ranks[parsed.sheet], parsed.table
    for other in taken:
        shared = parsed.header.values.keys() & other.header.values.keys()
        if parsed.is_guess and rank.gives_main and other.header.gives_main:
            shared |= set() if rank.has_named_column else {table.main.name}
        is_equal = rank == ranks[other.sheet]
        if not shared or _continues(parsed, other, is_equal and not rank.has_english_name):
            continue
        may_yield = rank.has_named_column and not any(map(other.is_needed, shared))
        if may_yield and all(other.header.values[name].is_guess for name in shared):
            other.drop(shared)
            continue
        is_sure = rank.has_named_column and (rank.has_english_headings or table is DISTRICTS)
        if rank.has_english_name or (is_equal and rank.gives_main and is_sure):
            report.faults.append(
                f"{other.sheet.place} and {parsed.sheet.label} each hold the {table.name} table. "
                "Keep only one, or join them."
            )
        reason = f"some of its columns are already taken from {other.sheet.label}."
        if max(parsed.keys(YEAR), default=0) > max(other.keys(YEAR), default=0):
            return Kind.WARNING, f"{reason} It has later years. To read it, name it {table.name}."
        return Kind.WARNING, reason
    return None


def _continues(parsed: ParsedTable, other: ParsedTable, is_equal: bool) -> bool:
    """Whether a sheet has the other's columns for other years, or for other districts."""
    if parsed.table is DISTRICTS or parsed.sheet.is_hidden > other.sheet.is_hidden:
        return False
    one, another = (simplified(YEARS.sub("", table.sheet.name)) for table in (parsed, other))
    if one == another and parsed.keys(YEAR).isdisjoint(other.keys(YEAR)):
        return True
    ours, theirs = ({name.casefold() for name in table.keys(NAME)} for table in (parsed, other))
    return is_equal and bool(ours) and ours.isdisjoint(theirs)


def _failure(sheet: Sheet, error: InputError, is_guess: bool, report: Report) -> _Reason:
    if not is_guess:
        report.faults.extend(error.faults)
    return Kind.WARNING, f"see {error.faults[0].removeprefix(sheet.place).lstrip(',: ')}"


def _require(parsed: ParsedTable, name: str) -> None:
    header = parsed.header
    if name in header.headings or (name == YEAR and header.years):
        return
    advice, column = _advice(header), parsed.table[name]
    absent = [part for part in STRUCTURE if part not in header.headings]
    near = [
        text for text in header.unread.values() if nearest_columns(parsed.table, text) == [column]
    ]
    if name == COUNTS.main.name and len(absent) < len(STRUCTURE):
        both = " (of both sexes)" if "calves" in absent[-1] else ""
        advice = f" The three classes would do, but it lacks {' and '.join(absent)}{both}.{advice}"
    elif len(near) == len(header.rows) == 1:
        advice = f" Is it {quoted(near[0])}? Its unit must be {column.unit}."
    parsed.add_fault(header.number, f"the column is missing.{advice}", name)


def unread(sheets: list[Sheet], joined: JoinedTables, report: Report) -> Iterator[Note]:
    """A warning for every sheet that is not read, and for the unread columns of the others."""
    for sheet in sheets:
        headers = [parsed.header for parsed in joined.tables if parsed.sheet is sheet]
        if headers:
            first = headers[0]
            texts = [
                text for at, text in first.unread.items() if all(at in h.unread for h in headers)
            ]
            where, hints = f"{sheet.label}, row {first.number}", _headings_to_use(texts, first)
            if texts:
                text = f"{where}: these columns are not read: {listed(texts)}.{hints}"
                yield Note(Kind.WARNING, "unread column", text)
        elif sheet in report.passed_over or _may_matter(sheet):
            kind, reason = report.passed_over.get(sheet) or _lack(sheet)
            reason = "it is hidden." if sheet.is_hidden else reason
            yield Note(kind, "unread sheet", f"{sheet.label} is not read: {reason}")


def _may_matter(sheet: Sheet) -> bool:
    """An empty sheet, the template's guide and a text file of prose need no warning."""
    cells = [cell for row in sheet.top for cell in row if not is_blank(cell)]
    has_numbers = any(is_number_like(cell) and not is_text(cell) for cell in cells)
    is_prose = sheet.label.lower().endswith(".txt") and not has_numbers
    return bool(cells) and not is_prose and simplified(sheet.name) not in GUIDE_NAMES


def _lack(sheet: Sheet) -> _Reason:
    """What a sheet lacks to be a table."""
    table = max(COUNTS, *TABLES, key=lambda table: table_match(table, sheet.name))
    header = find_header(sheet, table)
    kind = Kind.WARNING if table_match(table, sheet.name) is Match.NAME else Kind.WARNING
    if header.may_hold_table:
        return kind, f"its numbers do not suit {' or '.join(header.values)}."
    if header.values and not header.is_dated:
        return kind, "it has no year column."
    if sum(bool(YEARS.search(text)) for text in header.unread.values()) > 1:
        return kind, (
            "it has years across, but does not say what its numbers are. To have it read, name it "
            "after their column, such as reindeer_after_slaughter or lichen_kg_ha."
        )
    return kind, f"it has no header of a known table.{_advice(header)}"


def _advice(header: Header) -> str:
    """On a header that lacks something."""
    texts = list(header.unread.values())
    formulas = [cell for cell in header.cells if isinstance(cell, UnsavedFormula)]
    advice = f" The heading in {formulas[0].located}" if formulas else ""
    if len(header.rows) > 1:
        advice += " The header has two rows, such as names and their units, which are read as one."
    if texts:
        advice += f" These headings are not known: {listed(texts)}."
    return advice + _headings_to_use(texts, header)


def _headings_to_use(texts: list[str], header: Header) -> str:
    """For some headings that are not read: the table where each belongs, or what to write."""
    homes, near, given = "", [], set(header.headings)
    if header.is_dated:
        given.add(YEAR)
    for text in texts[:10]:
        tables = [table for table in TABLES if value_heading(table, YEARS.sub("", text))]
        columns = [c for c in nearest_columns(header.table, text) if c.name not in given]
        if tables and header.table not in tables:
            homes += f" {quoted(text)} belongs in {tables[0].name}."
        elif columns:
            names = " or ".join(column.name for column in columns[:2])
            near.append(f"{names} for {quoted(text)}, if its unit is {columns[0].full_unit}")
    return homes + (f" To have one read, write {'; '.join(near)}." if near else "")
