"""What one sheet gave: its rows, its faults and its warnings."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...errors import InputError
from ..columns import SLAUGHTERED, STRUCTURE, Column, Table
from .headers import Header
from .sheets import Sheet

MOST_FAULTS = 1000
MOST_OF_A_KIND = 5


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
    is_optional: bool = False
    """Whether the data are whole without it, so that a fault in it only leaves it out."""
    rows: list[Row] = field(default_factory=list)
    faults: list[tuple[int, str]] = field(default_factory=list)
    """Each with its row's number."""
    doubts: dict[str, list[str]] = field(default_factory=dict)
    """The warnings, by their kind."""
    decimal_marks: set[str] = field(default_factory=set)
    undecided: list[tuple[Row, Column]] = field(default_factory=list)

    @property
    def table(self) -> Table:
        """The table of which it is a part."""
        return self.header.table

    def place(self, row: int, column: Column | None = None) -> str:
        """The file, the sheet, the row and the column, for a message."""
        return f"{self.sheet.place}, row {row}" + (f", column {column.name}" if column else "")

    def add_fault(self, row: int, column: Column | None, message: str) -> None:
        """Note a fault with its file, row and column."""
        self.faults.append((row, f"{self.place(row, column)}: {message}"))
        if len(self.faults) >= MOST_FAULTS:
            last = f"{self.sheet.place}: stopped at {MOST_FAULTS:,} faults. Mend these first."
            raise LimitError(*self.messages(), last)

    def refuse_value(self, row: int, column: Column, message: str) -> None:
        """Note a fault, or only a warning if the user may never have meant the column to be read.

        That is a column known only by its words, or an extra one beside all the core columns.
        """
        header = self.header
        is_needed = column.is_key or column.name == self.table.main.name
        stands_in = column in STRUCTURE and self.table.main.name not in header.names
        is_extra = column.name in (each.name for each in self.table.extras)
        is_spare = (is_extra and header.has_core) or column is SLAUGHTERED
        if not (is_needed or stands_in) and (
            is_spare or self.is_optional or column.name in header.by_words
        ):
            self.warn(row, f"{message} The value is not read.", column, kind=column.name)
        else:
            self.add_fault(row, column, message)

    def warn(self, row: int, message: str, column: Column | None = None, kind: str = "") -> None:
        """Note a warning. Those that end in the same words are of one kind."""
        alike = self.doubts.setdefault(kind or message[-20:], [])
        alike.append(f"{self.place(row, column)}: {message}")

    def messages(self) -> list[str]:
        """The faults in order of row."""
        return list(dict.fromkeys(text for _, text in sorted(self.faults, key=lambda f: f[0])))

    def warnings(self) -> list[str]:
        """The warnings, with long runs of one kind cut short."""
        return [text for alike in self.doubts.values() for text in first_few(alike)]


def first_few(warnings: Iterable[str], most: int = MOST_OF_A_KIND) -> list[str]:
    """The first of some like warnings, of which the last says how many more there are."""
    every = list(dict.fromkeys(warnings))
    few = every[:most]
    if len(every) > most:
        few[-1] += f" There are {len(every) - most:,} more like this."
    return few
