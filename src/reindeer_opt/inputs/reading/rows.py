"""Tell the rows of data from comments, units, footnotes, totals and further headers."""

import re
from collections.abc import Collection, Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from ...notes import Kind
from ..columns import DISTRICTS, NAME, YEAR, Column
from ..names import tidy
from .cells import (
    Cells,
    UnsavedFormula,
    cell_at,
    is_blank,
    is_number_like,
    is_text,
    quoted,
    without_flag,
)
from .headers import Header, is_remark, years_in
from .headings import any_heading, column_name, has_known_words, is_unit, year_headed
from .report import SheetReport
from .words import OTHER_UNITS

# It begins with a footnote's mark, has a colon or is as long as a sentence.
_NOTE = re.compile(r"\(?\w\)|[*¹²³⁴-⁹]|\.\.|[–-] |.*[:=]|(\S+ ){5}")
_TOTAL = re.compile(
    r"(.* )?(total|totalt|yhteensä|yht|summa|sammanlagt|i alt|til sammen)( .*)?"
    r"|totals|sum|all|all districts|kaikki|koko poronhoitoalue|hela landet|hele landet"
    r"|mean|average|keskiarvo|keskimäärin|medel|medelvärde|genomsnitt|gjennomsnitt"
)
_MOST_WORDS_OF_A_HEADING = 3

DataRow = tuple[int, list[Column], Cells]
"""A row's number, its columns and their cells."""


class _Line(NamedTuple):
    """A row as written, and the cells of it that are read."""

    number: int
    cells: Cells
    keys: list[object]
    """The district and the year, as far as they have columns."""
    values: list[object]

    @property
    def picked(self) -> list[object]:
        return self.keys + self.values


def data_rows(said: SheetReport, header: Header, districts: Collection[str]) -> Iterator[DataRow]:
    """The rows of data. Years across the header give one row for each year.

    `districts` are the names known, in lower case. A row with one of them is always data.
    """
    columns = [heading.column for heading in header.columns.values()]
    usual_length = 0
    for line in _lines_of_data(said, header, districts):
        if said.sheet.separator:
            usual_length = usual_length or _usual_length(line.cells, header)
            _check_length(said, line, header, usual_length)
        elif all(isinstance(cell, UnsavedFormula) or is_blank(cell) for cell in line.picked):
            formula = next(cell for cell in line.picked if isinstance(cell, UnsavedFormula))
            said.add_fault(line.number, formula.located)
            continue
        if not header.spread:
            yield line.number, columns, line.picked
            continue
        label = header.label(line.cells)
        found = {at: header.pieced.get((text, label)) for at, text in header.spread.items()}
        if not any(found.values()):
            message = f"{quoted(label)} is no column of {header.table.name}, so it is not read."
            said.warn("unread row", line.number, message)
        for at, heading in found.items():
            cells = dict(zip(columns, line.keys, strict=True))
            if header.years:
                cells[header.table[YEAR]] = header.years[at]
            if heading:
                cells[heading.column] = cell_at(line.cells, at)
                yield line.number, list(cells), list(cells.values())


def _lines_of_data(
    said: SheetReport, header: Header, districts: Collection[str]
) -> Iterator[_Line]:
    """The rows that are no comment, note or total. Data below a second header end them in a fault.

    A second header is a fault only then, since with nothing below it it may be a footnote.
    """
    keys_at = [at for at, heading in header.columns.items() if heading.column.is_key]
    values_at = [at for at in (*header.columns, *header.spread) if at not in keys_at]
    repeats_names = NAME in header.headings and header.table is not DISTRICTS
    name_above, is_set_apart, second_header = None, False, None
    for number, cells in said.sheet.rows_below(header.number, {*keys_at, *header.labels_at}):
        keys = [cell_at(cells, at) for at in keys_at]
        line = _Line(number, cells, keys, [cell_at(cells, at) for at in values_at])
        has_numbers = any(map(is_number_like, line.values))
        if (
            cells in header.rows
            or _is_comment(line, header)
            or (not has_numbers and _is_decoration(line, header))
        ):
            is_set_apart = True
            continue
        note = None if has_numbers else _lone_text(line, header, is_set_apart)
        is_listed = bool(keys) and tidy(str(keys[0])).casefold() in districts
        if (header.years or not has_numbers) and not is_listed:
            fault = _as_second_header(line, header, is_skipped=note is not None)
            if fault:
                second_header = second_header or (number, fault)
                continue
        # A name that is set over its years stands only once.
        if repeats_names:
            keys[0] = name_above = name_above if is_blank(keys[0]) else keys[0]
        is_set_apart = note is not None
        total = next(filter(is_total, keys), None)
        if note is not None:
            if note.casefold() not in districts:
                message = f"{quoted(note)} has no numbers, and is skipped as a note."
                # In the districts table, a bare name may be a district that lacks its area.
                may_be_data = header.table is DISTRICTS and not _NOTE.match(note)
                said.warn("note", number, message, kind=Kind.WARNING if may_be_data else Kind.NOTE)
        elif total and not _is_a_district(tidy(str(total)), line, header, districts):
            message = f"{quoted(total)} is taken for a row of totals and skipped."
            said.warn("totals", number, message, kind=Kind.NOTE)
        elif second_header:
            said.add_fault(*second_header)
            return
        else:
            yield line
    if second_header:
        message = "looks like a header with no data below it, and is skipped."
        said.warn("note", second_header[0], message)


@lru_cache(maxsize=4096)
def is_total(label: object) -> bool:
    """Whether a name or a year is a word for a total or a mean."""
    if not isinstance(label, str):
        return False
    return bool(_TOTAL.fullmatch(without_flag(tidy(label)).casefold().rstrip(".:")))


def _columns_read(header: Header) -> list[Column]:
    """Those of a line's keys and values."""
    own = [heading.column for heading in header.columns.values()]
    return own + [header.table.main] * len(header.spread)


def _is_comment(line: _Line, header: Header) -> bool:
    """Whether a row begins with `#` and stops short of the table's last columns."""
    if not str(cell_at(line.cells, 0)).startswith("#"):
        return False
    pairs = zip(line.picked, _columns_read(header), strict=True)
    core = [cell for cell, column in pairs if column.is_core and column.name != NAME]
    return all(map(is_blank, core[-2:] or line.picked[1:]))


def _is_decoration(line: _Line, header: Header) -> bool:
    """Whether a row is empty, the header again or a row of the columns' own units."""

    def repeats(cell: object, column: Column) -> bool:
        heading = any_heading(cell)
        if heading and (heading.name, heading.column.unit) == (column.name, column.unit):
            return True
        return str(cell).strip("()[]-–=` ") in (column.unit, "", *OTHER_UNITS.get(column.unit, ()))

    pairs = zip(line.picked, _columns_read(header), strict=True)
    return all(is_blank(cell) or repeats(cell, column) for cell, column in pairs)


def _lone_text(line: _Line, header: Header, is_set_apart: bool) -> str | None:
    """The text of a row with no numbers, unless the row seems meant to have some."""
    if any(isinstance(cell, UnsavedFormula) for cell in line.picked):
        return None
    text = next(tidy(str(cell)) for cell in line.picked if not is_blank(cell))
    if header.table is DISTRICTS:
        is_lone = is_set_apart  # Right below the others, it is a district that lacks its area.
    elif header.years:
        is_lone = all(map(is_blank, line.values))
    else:
        is_lone = not any(map(is_number_like, line.keys[-1:]))  # It has no year.
    return text if is_lone or _NOTE.match(text) else None


def _as_second_header(line: _Line, header: Header, is_skipped: bool) -> str | None:
    """The fault of a row that changes the meaning of the rows below it."""
    advice = "Put all rows under one header, or give each block a sheet or file of its own."
    if header.years and _is_header_of_years(line, header):
        is_same = all(str(cell_at(line.cells, at)) == str(header.cells[at]) for at in header.years)
        return f"is a second header, with other {'headings' if is_same else 'years'}. {advice}"
    after_first_key = line.picked[1:] if line.keys else line.values  # A name may be a number.
    if any(map(is_number_like, after_first_key)):
        return None
    texts = list(filter(is_text, line.values))
    if texts and all(map(is_unit, texts)):
        return "holds units, which belong in the header, as in 'Lichen pasture (km²)'."
    if _says_something_new(line, header, is_skipped):
        return f"looks like a second header, which differs from row {header.number}. {advice}"
    return None


def _is_header_of_years(line: _Line, header: Header) -> bool:
    """Whether a row has years in place of values. A herd of 1,980 under its label is no year."""
    label = header.label(line.cells)
    if label and any(label == known for _, known in header.pieced):
        return False
    dated = years_in(line.cells)
    years = [year_headed(year) or 0 for year, _ in dated.values()]
    steps = {after - before for before, after in pairwise(years)}
    is_headed = any(is_blank(key) or any_heading(key) for key in line.keys)
    return bool(dated) and (is_headed or steps in ({1}, {-1}))


def _says_something_new(line: _Line, header: Header, is_skipped: bool) -> bool:
    """Whether a row without numbers is more than a remark."""
    texts = [tidy(str(cell)) for cell in line.picked if is_text(cell)]
    if not texts or is_remark(texts[0]):
        return False
    if any(has_known_words(cell) for cell in line.values if is_text(cell)):
        return True
    if len(texts) == 1:
        # A title matters only where the header leaves it to a title to say what the numbers are.
        name = column_name(texts[0])
        needs_title = bool(header.title) or "" in header.spread.values()
        return needs_title and name not in (None, NAME, YEAR, *header.headings)
    # Otherwise it takes short texts, with a key's heading among them or in every column.
    has_a_key = any(column_name(key) in (NAME, YEAR) for key in line.keys)
    return (
        (has_a_key or (is_skipped and len(texts) == len(line.picked)))
        and any(map(is_text, line.values))
        and all(len(text.split()) <= _MOST_WORDS_OF_A_HEADING for text in texts)
        and not _NOTE.match(texts[0])
    )


def _is_a_district(name: str, line: _Line, header: Header, districts: Collection[str]) -> bool:
    """A row that gives every core column of a district is one, whatever its name."""
    if header.table is not DISTRICTS:
        return name.casefold() in districts
    rotation, *numbers = line.values[: len(DISTRICTS.core) - 1]
    return header.has_core and not is_blank(rotation) and all(map(is_number_like, numbers))


def _usual_length(first: Cells, header: Header) -> int:
    """How many cells a row may have, going by the `first` one.

    Some programs end each row with a separator. But if the last value is empty too, a decimal comma
    may instead have pushed the cells along.
    """
    last = len(header.cells) - 1
    ends_empty = last in (*header.columns, *header.spread) and is_blank(cell_at(first, last))
    return last + 1 if ends_empty else max(len(first), last + 1)


def _check_length(said: SheetReport, line: _Line, header: Header, usual: int) -> None:
    length, width = len(line.cells), len(header.cells)
    if length == width:
        return
    differs = f"has {length} cells, but the header has {width}."
    if length > usual or not all(map(is_blank, line.cells[width:])):
        quotes = f"A name or a number that holds {said.sheet.separator!r} must be in double quotes."
        said.add_fault(line.number, f"{differs} Does the first column have no heading? {quotes}")
    elif length <= max(*header.spread, *header.columns, 0):
        message = f"{differs} The last ones are taken to be missing. Is each in its own column?"
        said.warn("short row", line.number, message)
