"""Read the cells of a table's rows, noting every fault."""

from collections.abc import Collection
from decimal import Decimal
from typing import Any

from ...districts.names import tidy
from ...districts.records import year_spans
from ...errors import InputError
from ..columns import (
    DISTRICTS,
    MOST_DISTRICTS,
    MOST_YEARS,
    NAME,
    STRUCTURE,
    WINTER_HERD,
    YEAR,
    Column,
)
from .cells import Undecided, UnsavedFormula, parse_cell, quoted
from .headers import is_calendar_year
from .headings import words_in
from .marks import MISSING, NIL, without_flag
from .parsed_table import LimitError, ParsedTable, Row
from .rows import data_rows


def read_rows(parsed: ParsedTable, districts: Collection[str]) -> None:
    """Read every row below the header. `districts` are the names known so far, in lower case."""
    _drop_repeated_columns(parsed)
    counts_in_spring = _counts_in_spring(parsed)
    # Most cells repeat an earlier one of their column, and are then not parsed again.
    known: dict[tuple[Column, str], Any] = {}
    names: set[str | None] = {None}
    years: set[int | None] = {None}
    for number, columns, cells in data_rows(parsed, districts):
        row = Row(number, {})
        parsed.rows.append(row)
        for column, cell in zip(columns, cells, strict=True):
            value = known.get((column, cell)) if type(cell) is str else None
            if value is None:
                value, is_plain = _value(parsed, row, column, cell)
                if value is None:
                    continue
                if is_plain:
                    known[column, cell] = value
            if type(value) is Undecided:
                parsed.undecided.append((row, column))
            row.values[column.name] = value
        if counts_in_spring and is_calendar_year(cells[columns.index(YEAR)]):
            _date_spring_herd(parsed, row)
        names.add(row.values.get(NAME.name))
        years.add(row.values.get(YEAR.name))
        if len(names) - 1 > MOST_DISTRICTS:
            raise LimitError(
                f"{parsed.place(number)}: over the limit of {MOST_DISTRICTS:,} districts."
            )
        if len(years) - 1 > MOST_YEARS:
            raise LimitError(f"{parsed.place(number)}: over the limit of {MOST_YEARS} years.")
    _warn_of_hidden_cells(parsed)


def _drop_repeated_columns(parsed: ParsedTable) -> None:
    columns = parsed.header.columns
    for name in parsed.header.headings:
        first, *more = [at for at, column in columns.items() if column.name == name] or [0]
        if more:
            column = columns[first]
            parsed.refuse_value(parsed.header.number, column, "the column is repeated. Keep one.")
            for at in more if column.is_key else (first, *more):
                del columns[at]


def _counts_in_spring(parsed: ParsedTable) -> bool:
    """Whether the sheet has a spring herd, and years that it does not call herding years."""
    header = parsed.header
    words = {name: words_in(text) for name, text in header.headings.items()}
    is_dated = bool(header.years) or "herding" not in words.get(YEAR.name, {"herding"})
    return is_dated and any("spring" in each for each in words.values())


def _date_spring_herd(parsed: ParsedTable, row: Row) -> None:
    """The herd of spring 2023 is the one left in the autumn of 2022."""
    if not isinstance(year := row.values.get(YEAR.name), int):
        return
    example = f"Write the herding year, such as {year - 1}/{year % 100:02} for the spring of {year}"
    if parsed.header.value_names <= {each.name for each in (WINTER_HERD, *STRUCTURE)}:
        row.values[YEAR.name] = year - 1
        if "spring" not in parsed.doubts:
            message = f"a spring herd is read as the herd left in the autumn before. {example}."
            parsed.warn(row.number, message, kind="spring")
    elif not parsed.faults:
        message = "a spring herd under a calendar year leaves the other columns' autumn unclear."
        parsed.add_fault(row.number, YEAR, f"{message} {example}.")


def _warn_of_hidden_cells(parsed: ParsedTable) -> None:
    header, (rows, columns) = parsed.header, parsed.sheet.hidden_cells()
    advice = "Delete what should not count."
    if hidden := sorted(rows.intersection(row.number for row in parsed.rows)):
        which = f"rows {year_spans(hidden[:100])} are" if hidden[1:] else "this row is"
        parsed.warn(hidden[0], f"{which} hidden, but read. {advice}", kind="hidden")
    for at in (*header.columns, *header.measured):
        if at + 1 in columns:
            message = f"the column {quoted(header.cells[at])} is hidden, but read. {advice}"
            parsed.warn(header.number, message, kind="hidden")


def decide_numbers(parsed: ParsedTable, marks_elsewhere: set[str]) -> None:
    """Settle each number like `1,836` by this sheet's decimal mark, or else by the others'."""
    marks = parsed.decimal_marks or marks_elsewhere
    point_is_usual = parsed.sheet.separator != ";"
    for row, column in parsed.undecided:
        if isinstance(undecided := row.values.get(column.name), Undecided):
            try:
                number = undecided.decide(column, marks, point_is_usual)
                row.values[column.name] = _converted(number, column)
            except InputError as error:
                del row.values[column.name]
                parsed.refuse_value(row.number, column, str(error))


def _value(parsed: ParsedTable, row: Row, column: Column, cell: Any) -> tuple[Any, bool]:
    """A cell's value, None if it is missing or faulty, and whether it bore no mark."""
    text = tidy(cell) if isinstance(cell, str) else "" if cell is None else None
    year = row.values.get(YEAR.name) if parsed.header.years else None
    under = f"under {year}, " if year else ""
    is_required = column.is_key or column.name == DISTRICTS.main.name
    try:
        if isinstance(cell, UnsavedFormula):
            raise InputError(f"holds a formula. {cell.ADVICE}")
        if text is None or column is NAME:
            return _converted(parse_cell(cell, column, parsed.decimal_marks), column), True
        if text.casefold() in MISSING and not is_required:
            return None, False
        if text in NIL and not is_required:
            is_zero = column.may_be_nil and column.range is not None
            meaning = "0. If the value is not known, leave it empty." if is_zero else "not known."
            parsed.warn(row.number, f"{under}{quoted(text)} is read as {meaning}", column)
            return (0.0 if is_zero else None), False
        bare = text if text.isdecimal() else without_flag(text)
        value = _converted(parse_cell(bare, column, parsed.decimal_marks), column)
        if bare != text:
            message = f"{under}{quoted(text)} is marked as provisional or footnoted. It is used."
            is_heading = column is YEAR and parsed.header.years
            parsed.warn(parsed.header.number if is_heading else row.number, message, column)
        return value, bare == text
    except InputError as error:
        parsed.refuse_value(row.number, column, f"{under}{error}")
        return None, False


def _converted(value: Any, column: Column) -> Any:
    if column.factor == 1 or isinstance(value, Undecided):
        return value
    # In binary, 787.8 * 100 is not 78780.
    return float(Decimal(repr(value)) * column.factor)
