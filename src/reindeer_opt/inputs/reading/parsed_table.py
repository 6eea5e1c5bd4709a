"""The values that one sheet gives of a table."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from ...errors import InputError
from ...notes import Kind
from .. import columns as declared
from ..columns import COUNTS, DISTRICTS, NAME, STANDARD_ERROR, STRUCTURE, SURVEYS, YEAR, Column
from ..names import tidy
from ..records import year_spans
from .cells import (
    MISSING,
    NIL,
    Undecided,
    UnsavedFormula,
    cell_at,
    is_blank,
    parse_cell,
    quoted,
    without_flag,
)
from .headers import Header
from .headings import any_heading, is_calendar_year, words_in
from .report import MOST_FAULTS, SheetReport
from .rows import data_rows

# Surveys of lichen have standard errors of a tenth of the mean, and never of a hundredth.
_LEAST_RELATIVE_ERROR = 0.01


class Row(NamedTuple):
    """A row's number in its sheet, and its values by column, without the missing and faulty."""

    number: int
    values: dict[str, Any]


@dataclass(eq=False)
class ParsedTable(SheetReport):
    """Some columns of a table, or all, as one sheet holds them."""

    header: Header
    is_guess: bool
    """Whether the sheet may be something else, so that a fault in it only leaves it out."""
    rows: list[Row] = field(default_factory=list)
    decimal_marks: set[str] = field(default_factory=set)
    other_columns: dict[int, tuple[str, dict[int, float]]] = field(default_factory=dict)
    """By position, each numeric column that we do not know: its name, and its values by row."""
    _undecided: list[tuple[Row, Column]] = field(default_factory=list)
    _parsed: dict[tuple[Column, str], Any] = field(default_factory=dict)
    """Most cells repeat an earlier one of their column, and are then not parsed again."""

    def __post_init__(self) -> None:
        self.table = self.header.table

    def values_of(self, name: str) -> set[Any]:
        """The different values in one column, such as the years of which the sheet speaks."""
        return {row.values[name] for row in self.rows if name in row.values}

    def reads(self, position: int) -> bool:
        """Whether anything is taken from the sheet's column at this position."""
        return position not in self.header.unread or position in self.other_columns

    def is_needed(self, name: str) -> bool:
        """Whether the rows would say nothing without this column."""
        main = self.table.main.name
        stands_in = name in STRUCTURE and main not in self.header.headings
        return name in (NAME, YEAR, main) or (stands_in and self.header.gives_main)

    def refuse(self, row: int, name: str, error: InputError) -> None:
        """Record a fault, or only a warning if the user may never have meant the column for us.

        That is a guess, or an optional column beside all the core ones.
        """
        heading = self.header.headings[name]
        is_optional = not heading.column.is_core and self.header.has_core
        is_spare = self.is_guess or heading.is_guess or is_optional or heading.column.is_lenient
        # A number under our own name for the column was meant for us, however wrong it is.
        is_meant = heading.text == name and isinstance(error, declared.ImpossibleValueError)
        if is_spare and not is_meant and not self.is_needed(name):
            self.warn(name, row, f"{error} The value is not read.", name)
        else:
            self.add_fault(row, str(error), name)

    def drop(self, names: Collection[str]) -> None:
        """Leave these columns unread after all."""
        self.header = self.header.without(names)
        self.notes = [note for note in self.notes if note.subject not in names]
        for row in self.rows:
            for name in names:
                row.values.pop(name, None)

    def drop_wrong_guesses(self) -> None:
        """Leave a guessed column of no stated unit unread if most of its values do not suit it."""
        for name, heading in self.header.values.items():
            is_guess = self.is_guess or heading.is_guess
            if is_guess and not heading.states_unit and not self.is_needed(name):
                read = [row.values[name] for row in self.rows if name in row.values]
                refused = sum(note.subject == name for note in self.notes)
                if 2 * sum(map(self.table[name].is_plausible, read)) < len(read) + refused:
                    self.drop([name])

    def drop_relative_errors(self) -> None:
        """Leave out standard errors too small to be in kg/ha. They would make any trend sure."""
        dropped = {}
        for row in self.rows:
            least = max(1, _LEAST_RELATIVE_ERROR * row.values.get(SURVEYS.main.name, 0))
            if row.values.get(STANDARD_ERROR, least) < least:
                dropped[row.number] = row.values.pop(STANDARD_ERROR)
        if dropped:
            first = min(dropped)
            message = (
                f"{dropped[first]:g} kg/ha is too small for a survey. If it is a fraction, such as "
                "a coefficient of variation, multiply it by the lichen. Such errors are not read "
                f"({len(dropped)} in all)."
            )
            self.warn(STANDARD_ERROR, first, message, STANDARD_ERROR)

    def read_other_columns(self, marks_elsewhere: set[str]) -> None:
        """Keep the unknown columns that hold only numbers, for a user's own processes."""
        unknown = [at for at, text in self.header.unread.items() if not any_heading(text)]
        names = {at: self.header.python_name(at) for at in unknown}
        lines = dict(enumerate(self.sheet.rows, start=1)) if names else {}
        for at, name in names.items():
            if not name or list(names.values()).count(name) > 1:
                continue
            cells = {row.number: cell_at(lines[row.number], at) for row in self.rows}
            with suppress(InputError):  # It is then named among the columns that are not read.
                if numbers := self._as_numbers(name, cells, marks_elsewhere):
                    self.other_columns[at] = name, numbers

    def _as_numbers(
        self, name: str, cells: dict[int, Any], marks_elsewhere: set[str]
    ) -> dict[int, float]:
        column, marks = declared.other_column(name), set(self.decimal_marks)
        values = {
            number: parse_cell(cell, column, marks)
            for number, cell in cells.items()
            if not is_blank(cell) and tidy(str(cell)).casefold() not in MISSING | NIL
        }
        for number, value in values.items():
            if isinstance(value, Undecided):
                marks = marks or marks_elsewhere
                values[number] = value.decide(column, marks, self.sheet.separator != ";")
        return values

    def read(self, districts: Collection[str]) -> None:
        """Read every row below the header. `districts` are the names known, in lower case."""
        self._check_header()
        is_spring = self._is_of_spring_herds()
        limits = {NAME: declared.MOST_DISTRICTS, YEAR: declared.MOST_YEARS}
        seen: dict[str, set[object]] = {NAME: {None}, YEAR: {None}}
        for number, columns, cells in data_rows(self, self.header, districts):
            row = Row(number, {})
            for column, cell in zip(columns, cells, strict=True):
                self._read_cell(row, column, cell)
            if is_spring and is_calendar_year(cells[[c.name for c in columns].index(YEAR)]):
                self._date_spring_herd(row)
            self.rows.append(row)
            for key, most in limits.items():
                seen[key].add(row.values.get(key))
                if len(seen[key]) - 1 > most:
                    return self.add_fault(number, f"over the limit of {most:,} {key}s.")
            if len(self.faults) >= MOST_FAULTS:
                break
        return self._warn_of_hidden_cells()

    def decide_numbers(self, marks_elsewhere: set[str]) -> None:
        """Settle each number like `1,836` by this sheet's decimal mark, or else by the others'."""
        marks = self.decimal_marks or marks_elsewhere
        for row, column in self._undecided:
            undecided = row.values.get(column.name)
            if isinstance(undecided, Undecided):
                try:
                    number = undecided.decide(column, marks, self.sheet.separator != ";")
                    row.values[column.name] = _converted(number, column)
                except InputError as error:
                    del row.values[column.name]
                    self.refuse(row.number, column.name, error)

    def _read_cell(self, row: Row, column: Column, cell: Any) -> None:
        value = self._parsed.get((column, cell)) if type(cell) is str else None
        try:
            value = self._value(row.number, column, cell) if value is None else value
        except InputError as error:
            year = row.values.get(YEAR) if self.header.years else None
            under = f"under {year}, " if year else ""
            self.refuse(row.number, column.name, type(error)(f"{under}{error}"))
        if value is not None:
            row.values[column.name] = value
        if type(value) is Undecided:
            self._undecided.append((row, column))

    def _value(self, number: int, column: Column, cell: Any) -> Any:
        """None for one that is missing."""
        name = column.name
        if not isinstance(cell, str | None):
            return _converted(parse_cell(cell, column, self.decimal_marks), column)
        text, is_required = tidy(cell or ""), name in (NAME, YEAR, DISTRICTS.main.name)
        if text.casefold() in MISSING and not is_required:
            return None
        if text in NIL and not is_required:
            is_zero = column.may_be_nil and column.range is not None
            meaning = "0. If it is not known, leave it empty" if is_zero else "not known"
            self.warn("dash", number, f"{quoted(text)} is read as {meaning}.", name)
            return 0.0 if is_zero else None
        bare = text if name == NAME or text.isdecimal() else without_flag(text)
        value = _converted(parse_cell(bare, column, self.decimal_marks), column)
        if bare == text:
            self._parsed[column, text] = value
        else:
            number = self.header.number if name == YEAR and self.header.years else number
            message = f"{quoted(text)} is marked as provisional or footnoted. It is used."
            self.warn("provisional", number, message, name, Kind.NOTE)
        return value

    def _check_header(self) -> None:
        header, number = self.header, self.header.number
        for name, heading in header.headings.items():
            positions = [at for at, other in header.columns.items() if other.name == name]
            if len(positions) > 1:
                # Two guesses at the district, such as its name and its number, do no harm.
                if not (heading.column.is_key and heading.is_guess):
                    self.refuse(number, name, InputError("the column is repeated. Keep one."))
                for at in positions[1:]:
                    del header.columns[at]
                if not self.is_needed(name):
                    del header.columns[positions[0]]
        # A lost heading may be the main column's. Among years, it takes a part of every column.
        for cell in (cell for row in header.rows for cell in row):
            if isinstance(cell, UnsavedFormula) and (header.years or not header.gives_main):
                self.add_fault(number, f"the heading in {cell.located}")
            elif isinstance(cell, UnsavedFormula):
                message = f"a column is not read, since its heading in {cell.located}"
                self.warn("formula", number, message)

    def _is_of_spring_herds(self) -> bool:
        """Whether the sheet has a spring herd, and years that it does not call herding years."""
        words = {name: words_in(found.text) for name, found in self.header.headings.items()}
        has_years = bool(self.header.years) or YEAR in words
        is_spring = any("spring" in of_heading for of_heading in words.values())
        return is_spring and has_years and "herding" not in words.get(YEAR, ())

    def _date_spring_herd(self, row: Row) -> None:
        """The herd of spring 2023 is the one left in the autumn of 2022."""
        year = row.values.get(YEAR)
        if year is None:
            return
        advice = f"Write the herding year, such as {year - 1}/{year % 100:02} for spring {year}."
        for name in sorted(row.values.keys() - {NAME, YEAR, COUNTS.main.name, *STRUCTURE}):
            del row.values[name]
            if not self.faults:
                unclear = "beside a spring herd, a calendar year leaves its autumn unclear."
                self.refuse(row.number, name, InputError(f"{unclear} {advice}"))
        row.values[YEAR] = year - 1
        if not self.rows:
            message = f"a spring herd is read as the herd left in the autumn before. {advice}"
            self.warn("spring", row.number, message)

    def _warn_of_hidden_cells(self) -> None:
        header, advice = self.header, "hidden, but read. Delete what should not count."
        hidden = sorted({row.number for row in self.rows if row.number in self.sheet.hidden_rows})
        if hidden:
            which = f"rows {year_spans(hidden[:100])} are" if hidden[1:] else "this row is"
            self.warn("hidden", hidden[0], f"{which} {advice}")
        read = {*header.columns, *header.spread}
        for at in sorted(read.intersection(self.sheet.hidden_positions)):
            message = f"the column {quoted(header.cells[at])} is {advice}"
            self.warn("hidden", header.number, message)


def _converted(value: Any, column: Column) -> Any:
    if column.factor == 1 or isinstance(value, Undecided):
        return value
    # In binary, 787.8 * 100 is not 78780.
    return float(Decimal(repr(value)) * column.factor)
