"""Read the cells of a table's rows, noting every fault."""

from collections.abc import Collection
from decimal import Decimal
from itertools import pairwise
from typing import Any

from ...districts.names import tidy
from ...errors import InputError
from ..columns import DISTRICTS, MOST_DISTRICTS, MOST_YEARS, NAME, YEAR, Column
from .cells import Undecided, UnsavedFormula, parse_cell, quoted
from .marks import MISSING, NIL, without_flag
from .parsed_table import LimitError, ParsedTable, Row
from .rows import data_rows


def read_rows(reading: ParsedTable, districts: Collection[str]) -> None:
    """Read every row below the header. `districts` are the names known so far, in lower case."""
    _drop_repeated_columns(reading)
    # Most cells repeat an earlier one of their column, and are then not parsed again.
    known: dict[tuple[Column, str], Any] = {}
    names: set[str | None] = {None}
    years: set[int | None] = {None}
    for number, columns, cells in data_rows(reading, districts):
        row = Row(number, {})
        reading.rows.append(row)
        for column, cell in zip(columns, cells, strict=True):
            value = known.get((column, cell)) if type(cell) is str else None
            if value is None:
                value, is_plain = _value(reading, row, column, cell)
                if value is None:
                    continue
                if is_plain:
                    known[column, cell] = value
            if type(value) is Undecided:
                reading.undecided.append((row, column))
            row.values[column.name] = value
        names.add(row.values.get(NAME.name))
        years.add(row.values.get(YEAR.name))
        if len(names) - 1 > MOST_DISTRICTS:
            raise LimitError(
                f"{reading.place(number)}: over the limit of {MOST_DISTRICTS:,} districts."
            )
        if len(years) - 1 > MOST_YEARS:
            raise LimitError(f"{reading.place(number)}: over the limit of {MOST_YEARS} years.")


def _drop_repeated_columns(reading: ParsedTable) -> None:
    columns = reading.header.columns
    for (_, before), (position, column) in pairwise(list(columns.items())):
        if column.name == before.name:
            reading.add_fault(reading.header.number, column, "the column is repeated. Keep one.")
            del columns[position]


def decide_numbers(reading: ParsedTable, marks_elsewhere: set[str]) -> None:
    """Settle each number like `1,836` by this sheet's decimal mark, or else by the others'."""
    marks = reading.decimal_marks or marks_elsewhere
    point_is_usual = reading.sheet.separator != ";"
    for row, column in reading.undecided:
        if isinstance(undecided := row.values.get(column.name), Undecided):
            try:
                number = undecided.decide(column, marks, point_is_usual)
                row.values[column.name] = _converted(number, column)
            except InputError as error:
                del row.values[column.name]
                reading.add_fault(row.number, column, str(error))


def _value(reading: ParsedTable, row: Row, column: Column, cell: Any) -> tuple[Any, bool]:
    """A cell's value, None if it is missing or faulty, and whether it bore no mark."""
    text = tidy(cell) if isinstance(cell, str) else "" if cell is None else None
    year = row.values.get(YEAR.name) if reading.header.years else None
    under = f"under {year}, " if year else ""
    is_required = column in (NAME, YEAR) or column.name == DISTRICTS.main.name
    try:
        if isinstance(cell, UnsavedFormula):
            raise InputError(f"holds a formula. {cell.ADVICE}")
        if text is None or column is NAME:
            return _converted(parse_cell(cell, column, reading.decimal_marks), column), True
        if text.casefold() in MISSING and not is_required:
            return None, False
        if text in NIL and not is_required:
            is_zero = column.may_be_nil and column.range is not None
            meaning = "0. If the value is not known, leave it empty." if is_zero else "not known."
            reading.warn(row.number, f"{under}{quoted(text)} is read as {meaning}", column)
            return (0.0 if is_zero else None), False
        bare = text if text.isdecimal() else without_flag(text)
        value = _converted(parse_cell(bare, column, reading.decimal_marks), column)
        if bare != text:
            message = f"{under}{quoted(text)} is marked as provisional or footnoted. It is used."
            is_heading = column is YEAR and reading.header.years
            reading.warn(reading.header.number if is_heading else row.number, message, column)
        return value, bare == text
    except InputError as error:
        reading.add_fault(row.number, column, f"{under}{error}")
        return None, False


def _converted(value: Any, column: Column) -> Any:
    if column.factor == 1 or isinstance(value, Undecided):
        return value
    # In binary, 787.8 * 100 is not 78780.
    return float(Decimal(repr(value)) * column.factor)
