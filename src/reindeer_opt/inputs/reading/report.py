"""What reading has to tell the user: the faults, the warnings and the guesses."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice

from ...notes import Kind, Note
from .sheets import Sheet

MOST_FAULTS = 1000
_MOST_OF_A_SUBJECT = 5


@dataclass(eq=False)
class SheetReport:
    """The faults and warnings in the rows of one sheet."""

    sheet: Sheet
    faults: list[tuple[int, str]] = field(default_factory=list, init=False)
    """Each after its row's number."""
    warnings: list[Note] = field(default_factory=list, init=False)

    def add_fault(self, row: int, message: str, column: str = "") -> None:
        """Note a fault in a row, or in one of its cells."""
        self.faults.append((row, f"{self.sheet.place}, {_cell(row, column)}: {message}"))

    def warn(self, kind: Kind, subject: str, row: int, message: str, column: str = "") -> None:
        """Note a warning about a row, or about one of its cells."""
        text = f"{self.sheet.label}, {_cell(row, column)}: {message}"
        self.warnings.append(Note(kind, subject, text))

    def brief_warnings(self) -> Iterator[Note]:
        """The warnings, with long runs on one subject cut short."""
        for subject in dict.fromkeys(note.subject for note in self.warnings):
            alike = dict.fromkeys(note for note in self.warnings if note.subject == subject)
            yield from first_few(alike, len(alike), _MOST_OF_A_SUBJECT)

    def messages(self) -> list[str]:
        """The faults in order of row."""
        ordered = list(dict.fromkeys(text for _, text in sorted(self.faults, key=lambda f: f[0])))
        last = f"{self.sheet.place}: stopped at {MOST_FAULTS:,} faults. Mend these first."
        return [*ordered[:MOST_FAULTS], last] if len(self.faults) >= MOST_FAULTS else ordered


@dataclass
class Report:
    """What concerns whole files and sheets."""

    faults: list[str] = field(default_factory=list)
    warnings: list[Note] = field(default_factory=list)
    guesses: list[str] = field(default_factory=list)
    """Such as "sheet Taul2 as herd_counts"."""
    passed_over: dict[Sheet, tuple[Kind, str]] = field(default_factory=dict)
    """Why a sheet was not read, and how much that may matter. Another table may still take it."""

    def warn(self, kind: Kind, subject: str, text: str) -> None:
        """Note a warning."""
        self.warnings.append(Note(kind, subject, text))


def first_few(notes: Iterable[Note], number: int, most: int) -> list[Note]:
    """The first of a `number` of like notes, of which the last says how many more there are."""
    *first, last = islice(notes, most)
    more = f" There are {number - most:,} more like this." if number > most else ""
    return [*first, Note(last.kind, last.subject, last + more)]


def _cell(row: int, column: str) -> str:
    return f"row {row}, column {column}" if column else f"row {row}"
