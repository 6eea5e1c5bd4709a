"""Name the sheets and headings that are not read, and what they may have meant."""

from collections.abc import Iterator

from ..columns import COUNTS, NAME, STRUCTURE, TABLES, YEAR, Column, Table
from ..parsing.cells import is_blank, is_number_like, is_text, quoted
from ..parsing.header_rows import header_rows
from ..parsing.headers import find_header, find_years_across
from ..parsing.headings import (
    column_headed,
    nearest_columns,
    simplified,
    words_in,
    year_headed,
)
from ..parsing.parsed_table import ParsedTable
from ..parsing.sheets import Sheet
from ..words import CLASS_WORDS, REMARKS, UNIT_WORDS
from .candidates import Candidate, header_for

_TWO_ROWS = " The header has two rows, such as names and their units, which are read as one."


def unread_columns(tables: list[ParsedTable]) -> Iterator[str]:
    """A warning for each sheet that has columns which no table takes, other than remarks."""
    for place in dict.fromkeys(each.sheet.place for each in tables):
        alike = [each for each in tables if each.sheet.place == place]
        if spare := [each for each in _spare_headings(alike) if simplified(each) not in REMARKS]:
            first = alike[0]
            hints = _hints(spare, first.table, first.header.names)
            row = first.place(first.header.number)
            yield f"{row}: these columns are not read: {listed(spare)}.{hints}"


def missing_column(parsed: ParsedTable, column: Column) -> str:
    """The fault of a header that lacks `column`."""
    header, spare = parsed.header, list(_spare_headings([parsed]))
    absent = [each.name for each in STRUCTURE if each.name not in header.names]
    nearest = [each for each in spare if column.name in nearest_columns(parsed.table, each)]
    advice = f" These headings are not known: {listed(spare)}." if spare else ""
    if column is COUNTS.main and len(absent) < len(STRUCTURE):
        both = " (of both sexes)" * ("calves" in absent[-1])
        advice = f" The three classes would do, but it lacks {' and '.join(absent)}{both}.{advice}"
    elif len(nearest) == len(header.rows) == 1 and not words_in(nearest[0]) & CLASS_WORDS:
        advice = f" Is it {quoted(nearest[0])}? Its unit must be {column.unit}."
    else:
        advice += _hints(spare, parsed.table, header.names)
    return f"the column is missing.{_TWO_ROWS * (len(header.rows) > 1)}{advice}"


def looks_like_counts(candidate: Candidate, has_counts: bool) -> bool:
    """Whether a sheet that is not read seems to have herds by year.

    Where other counts are read, only its name is enough to say so.
    """
    sheet = candidate.open()
    cells = [cell for row in sheet.top for cell in row]
    if sheet.is_hidden or not any(map(is_number_like, cells)) or header_for(sheet, COUNTS):
        return False
    measure = column_headed(COUNTS, candidate.name.strip("0123456789_-– "))
    if candidate.is_called(COUNTS) or measure is COUNTS.main:
        return True
    words = [words_in(cell) for cell in cells if is_text(cell)]
    animals = CLASS_WORDS | {"reindeer"}
    has_animals = any(each & animals and not each & (UNIT_WORDS | {"price"}) for each in words)
    is_dated = any("year" in each for each in words) or find_years_across(sheet, COUNTS)
    return not has_counts and has_animals and bool(is_dated or year_headed(candidate.name))


def why_unread(candidate: Candidate, is_fault: bool) -> str:
    """Why no table takes a sheet. It is a fault if the sheet looks like counts."""
    sheet = candidate.open()
    header = next(filter(None, (header_for(sheet, each) for each in TABLES)), None)
    undated = find_header(sheet, COUNTS)
    if sheet.is_hidden:
        why = "it is hidden."
    elif header and header.table.core[1] is not YEAR and NAME.name not in header.names:
        why = "it has no district column."
    elif header:
        why = "some of its columns are already taken from another sheet or file."
    elif undated and undated.value_names and YEAR.name not in undated.names:
        why = "it has no year column."
    elif find_years_across(sheet, COUNTS):
        why = (
            "it has years across, but does not say what its numbers are. Name it after their "
            "column, such as reindeer_after_slaughter (eloporot) or lichen_kg_ha."
        )
    else:
        why = (
            f"it has no header of a known table.{top_in_words(sheet, COUNTS if is_fault else None)}"
        )
    if is_fault:
        return (
            f"{sheet.place} looks like herd counts, but is not read: {why} Counts need a year and "
            f"{COUNTS.main.name}. If these are no counts, hide the sheet or move the file."
        )
    return f"{sheet.place} is not read: {why}"


def top_in_words(sheet: Sheet, table: Table | None) -> str:
    """Quote the likeliest header of a sheet in which none was found, and the nearest names."""
    texts, is_two_rows = max(
        (
            ([str(cell) for cell in cells if not is_blank(cell)], len(rows) > 1)
            for _, cells, rows in header_rows(sheet.top[:6])
        ),
        key=lambda each: sum(map(is_text, each[0])),
        default=([], False),
    )
    unknown = [each for each in texts if table and not column_headed(table, each)]
    hints = _hints(unknown, table, set()) if table else ""
    return f"{_TWO_ROWS * is_two_rows} Its top has {listed(texts)}.{hints}" if texts else ""


def listed(texts: list[str]) -> str:
    """The first of `texts`, quoted."""
    return ", ".join(map(quoted, texts[:15])) + (", …" if texts[15:] else "")


def _spare_headings(tables: list[ParsedTable]) -> Iterator[str]:
    """Those that none of the tables in one sheet uses."""
    headers = [each.header for each in tables]
    used = {at for each in headers for at in (*each.columns, *each.measured, *each.labels_at)}
    for position, cell in enumerate(headers[0].cells):
        if position not in used and isinstance(cell, str | int | float) and not is_blank(cell):
            yield str(cell)


def _hints(headings: list[str], table: Table, given: set[str]) -> str:
    homes, near = "", []
    for heading in headings[:10]:
        others = [t for t in TABLES if (column := column_headed(t, heading)) and not column.is_key]
        if others and table not in others:
            homes += f" {quoted(heading)} belongs in {others[0].name}."
        elif names := [name for name in nearest_columns(table, heading) if name not in given]:
            near.append(f"{' or '.join(names[:2])} for {quoted(heading)}")
    return homes + f" The nearest known headings are {'; '.join(near)}." * bool(near)
