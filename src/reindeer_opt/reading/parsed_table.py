"""The values that one sheet gives of a table, with its faults and its warnings."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from ..districts.columns import (
    COUNTS,
    DISTRICTS,
    MOST_DISTRICTS,
    MOST_YEARS,
    NAME,
    STRUCTURE,
    YEAR,
    Column,
    ImpossibleValueError,
)
from ..districts.names import tidy
from ..districts.records import year_spans
from ..districts.years import is_future
from ..errors import InputError
from ..notes import Kind, Note
from .cells import MISSING, NIL, Undecided, UnsavedFormula, parse_cell, quoted, without_flag
from .headers import Header
from .headings import is_calendar_year, words_in
from .rows import Finding, data_rows
from .sheets import Cells, Sheet

MOST_FAULTS = 1000
_MOST_OF_A_SUBJECT = 5


class LimitError(InputError):
    """Input past a limit, at which reading stops."""


class Row(NamedTuple):
    """A row's number in its sheet, and its values by column, without the missing and faulty."""

    number: int
    values: dict[str, Any]


@dataclass(eq=False)
class ParsedTable:
    """Some columns of a table, or all, as one sheet holds them."""

    sheet: Sheet
    header: Header
    is_guess: bool = False
    """Whether the sheet may be something else, so that a fault in it only leaves it out."""
    rows: list[Row] = field(default_factory=list)
    faults: list[tuple[int, str]] = field(default_factory=list)
    """Each as its row's number, and a message that starts with the row."""
    decimal_marks: set[str] = field(default_factory=set)
    _warnings: dict[str, list[Note]] = field(default_factory=dict)
    """By subject."""
    _undecided: list[tuple[Row, Column]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.table = self.header.table

    def add_fault(self, row: int, name: str | None, message: str) -> None:
        """Note a fault in a row, and in the column of that name."""
        self.faults.append((row, f"{_cell(row, name)}: {message}"))
        if len(self.faults) >= MOST_FAULTS:
            last = f"{self.sheet.place}: stopped at {MOST_FAULTS:,} faults. Mend these first."
            raise LimitError(*self.messages(), last)

    def warn(self, kind: Kind, subject: str, row: int, name: str | None, message: str) -> None:
        """Note a warning about a row, and about the column of that name."""
        text = f"{self.sheet.label}, {_cell(row, name)}: {message}"
        self._warnings.setdefault(subject, []).append(Note(kind, subject, text))

    def messages(self) -> list[str]:
        """The faults in order of row."""
        ordered = sorted(self.faults, key=lambda fault: fault[0])
        return list(dict.fromkeys(f"{self.sheet.place}, {text}" for _, text in ordered))

    def warnings(self) -> Iterator[Note]:
        """The warnings, with long runs on one subject cut short."""
        for alike in self._warnings.values():
            yield from first_few(list(dict.fromkeys(alike)), _MOST_OF_A_SUBJECT)

    def is_needed(self, name: str) -> bool:
        """Whether the rows would say nothing without this column."""
        main = self.table.main.name
        stands_in = name in STRUCTURE and main not in self.header.headings
        return name in (NAME, YEAR, main) or (stands_in and self.header.gives_main)

    def refuse(self, row: int, name: str, error: InputError) -> None:
        """Note a fault, or only a warning if the user may never have meant the column to be read.

        That is a guess, or an optional column beside all the core ones.
        """
        heading = self.header.headings[name]
        is_optional = not heading.column.is_core and self.header.has_core
        is_spare = self.is_guess or heading.is_guess or is_optional or heading.column.is_lenient
        is_meant = heading.text == name and isinstance(error, ImpossibleValueError)
        if is_spare and not is_meant and not self.is_needed(name):
            self.warn(Kind.INPUT, name, row, name, f"{error} The value is not read.")
        else:
            self.add_fault(row, name, str(error))

    def drop(self, names: Collection[str]) -> None:
        """Leave these columns unread after all."""
        self.header = self.header.without(names)
        for name in names:
            self._warnings.pop(name, None)
            for row in self.rows:
                row.values.pop(name, None)

    def drop_wrong_guesses(self) -> None:
        """Leave a guessed column of no stated unit unread if most of its values do not suit it."""
        for name, heading in self.header.values.items():
            is_guess = self.is_guess or heading.is_guess
            if not is_guess or heading.states_unit or self.is_needed(name):
                continue
            column = self.table[name]
            read = [row.values[name] for row in self.rows if name in row.values]
            suited = sum(map(column.is_plausible, read))
            if 2 * suited < len(read) + len(self._warnings.get(name, ())):
                self.drop([name])

    def read(self, districts: Collection[str]) -> None:
        """Read every row below the header. `districts` are the names known, in lower case."""
        self._refuse_repeated_columns()
        self._name_unsaved_headings()
        is_spring = self._is_of_spring_herds()
        # Most cells repeat an earlier one of their column, and are then not parsed again.
        known: dict[tuple[Column, str], Any] = {}
        names: set[str | None] = {None}
        years: set[int | None] = {None}
        for found in data_rows(self.sheet, self.header, districts):
            if isinstance(found, Finding):
                self._note(found)
                continue
            number, columns, cells = found
            row = self._parsed_row(number, columns, cells, known)
            if is_spring and is_calendar_year(cells[[c.name for c in columns].index(YEAR)]):
                self._date_spring_herd(row)
            year = row.values.get(YEAR)
            if self.is_guess and isinstance(year, int) and is_future(year):
                message = f"{year} is in the future, and is not read."
                self.warn(Kind.REMARK, "future", number, None, message)
                continue
            self.rows.append(row)
            names.add(row.values.get(NAME))
            years.add(year)
            if len(names) - 1 > MOST_DISTRICTS or len(years) - 1 > MOST_YEARS:
                is_years = len(years) - 1 > MOST_YEARS
                limit = f"{MOST_YEARS} years" if is_years else f"{MOST_DISTRICTS:,} districts"
                raise LimitError(f"{self.sheet.place}, row {number}: over the limit of {limit}.")
        self._warn_of_hidden_cells()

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

    def _note(self, finding: Finding) -> None:
        if finding.kind is None:
            self.add_fault(finding.row, None, finding.text)
        else:
            self.warn(finding.kind, finding.subject, finding.row, None, finding.text)

    def _parsed_row(
        self, number: int, columns: list[Column], cells: Cells, known: dict[tuple[Column, str], Any]
    ) -> Row:
        row = Row(number, {})
        for column, cell in zip(columns, cells, strict=True):
            value = known.get((column, cell)) if type(cell) is str else None
            if value is None:
                value, is_plain = self._value(row, column, cell)
                if value is None:
                    continue
                if is_plain:
                    known[column, cell] = value
            if type(value) is Undecided:
                self._undecided.append((row, column))
            row.values[column.name] = value
        return row

    def _value(self, row: Row, column: Column, cell: Any) -> tuple[Any, bool]:
        """A cell's value, None if it is missing or faulty, and whether it bore no mark."""
        name = column.name
        text = tidy(cell) if isinstance(cell, str) else "" if cell is None else None
        year = row.values.get(YEAR) if self.header.years else None
        under = f"under {year}, " if year else ""
        is_required = column.is_key or name == DISTRICTS.main.name
        try:
            if text is None or name == NAME:
                return _converted(parse_cell(cell, column, self.decimal_marks), column), True
            if text.casefold() in MISSING and not is_required:
                return None, False
            if text in NIL and not is_required:
                is_zero = column.may_be_nil and column.range is not None
                meaning = "0. If it is not known, leave it empty" if is_zero else "not known"
                message = f"{under}{quoted(text)} is read as {meaning}."
                self.warn(Kind.REMARK, "dash", row.number, name, message)
                return (0.0 if is_zero else None), False
            bare = text if text.isdecimal() else without_flag(text)
            value = _converted(parse_cell(bare, column, self.decimal_marks), column)
            if bare != text:
                message = (
                    f"{under}{quoted(text)} is marked as provisional or footnoted. It is used."
                )
                number = self.header.number if name == YEAR and self.header.years else row.number
                self.warn(Kind.REMARK, "provisional", number, name, message)
            return value, bare == text
        except InputError as error:
            self.refuse(row.number, name, type(error)(f"{under}{error}"))
            return None, False

    def _refuse_repeated_columns(self) -> None:
        columns = self.header.columns
        for name, heading in self.header.headings.items():
            positions = [at for at, other in columns.items() if other.name == name]
            if len(positions) > 1:
                # Two guesses at the district, such as its name and its number, tell the same rows.
                if not (heading.column.is_key and heading.is_guess):
                    error = InputError("the column is repeated. Keep one.")
                    self.refuse(self.header.number, name, error)
                for at in positions[1:] if heading.column.is_key else positions:
                    del columns[at]

    def _name_unsaved_headings(self) -> None:
        """Such a heading loses its column, or among years across, a part of the table."""
        for cell in (cell for row in self.header.rows for cell in row):
            if isinstance(cell, UnsavedFormula) and self.header.years:
                self.add_fault(self.header.number, None, f"the heading in {cell.located}")
            elif isinstance(cell, UnsavedFormula):
                message = f"a column is not read, since its heading in {cell.located}"
                self.warn(Kind.INPUT, "formula", self.header.number, None, message)

    def _is_of_spring_herds(self) -> bool:
        """Whether the sheet has a spring herd, and years that it does not call herding years."""
        words = {name: words_in(found.text) for name, found in self.header.headings.items()}
        is_dated = bool(self.header.years) or "herding" not in words.get(YEAR, {"herding"})
        return is_dated and any("spring" in of_heading for of_heading in words.values())

    def _date_spring_herd(self, row: Row) -> None:
        """The herd of spring 2023 is the one left in the autumn of 2022."""
        year = row.values.get(YEAR)
        if not isinstance(year, int):
            return
        advice = f"Write the herding year, such as {year - 1}/{year % 100:02} for spring {year}."
        for name in row.values.keys() - {NAME, YEAR, COUNTS.main.name, *STRUCTURE}:
            del row.values[name]
            if not self.faults:
                unclear = "beside a spring herd, a calendar year leaves its autumn unclear."
                self.refuse(row.number, name, InputError(f"{unclear} {advice}"))
        row.values[YEAR] = year - 1
        if "spring" not in self._warnings:
            message = f"a spring herd is read as the herd left in the autumn before. {advice}"
            self.warn(Kind.INPUT, "spring", row.number, None, message)

    def _warn_of_hidden_cells(self) -> None:
        header, (rows, positions) = self.header, self.sheet.hidden_cells()
        advice = "hidden, but read. Delete what should not count."
        hidden = sorted(rows.intersection(row.number for row in self.rows))
        if hidden:
            which = f"rows {year_spans(hidden[:100])} are" if hidden[1:] else "this row is"
            self.warn(Kind.INPUT, "hidden", hidden[0], None, f"{which} {advice}")
        for at in sorted(positions & {*header.columns, *header.spread}):
            message = f"the column {quoted(header.cells[at])} is {advice}"
            self.warn(Kind.INPUT, "hidden", header.number, None, message)


def first_few(notes: list[Note], most: int) -> list[Note]:
    """The first of some like warnings, of which the last says how many more there are."""
    if len(notes) <= most:
        return notes
    last = notes[most - 1]
    text = f"{last} There are {len(notes) - most:,} more like this."
    return [*notes[: most - 1], Note(last.kind, last.subject, text)]


def _cell(row: int, name: str | None) -> str:
    return f"row {row}, column {name}" if name else f"row {row}"


def _converted(value: Any, column: Column) -> Any:
    if column.factor == 1 or isinstance(value, Undecided):
        return value
    # In binary, 787.8 * 100 is not 78780.
    return float(Decimal(repr(value)) * column.factor)
