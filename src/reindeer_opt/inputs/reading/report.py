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
    """The faults, warnings and notes in the rows of one sheet."""

    sheet: Sheet
    faults: list[tuple[int, str]] = field(default_factory=list, init=False)
    """Each after its row's number."""
    notes: list[Note] = field(default_factory=list, init=False)

    def add_fault(self, row: int, message: str, column: str = "") -> None:
        """Record a fault in a row, or in one of its cells."""
        self.faults.append((row, f"{self.sheet.place}, {_cell(row, column)}: {message}"))

    def warn(
        self, subject: str, row: int, message: str, column: str = "", kind: Kind = Kind.WARNING
    ) -> None:
        """Record a warning, or a mere note, about a row or one of its cells."""
        text = f"{self.sheet.label}, {_cell(row, column)}: {message}"
        self.notes.append(Note(kind, subject, text))

    def brief_notes(self) -> Iterator[Note]:
        """The warnings and notes, with long runs on one subject cut short."""
        for subject in dict.fromkeys(note.subject for note in self.notes):
            alike = dict.fromkeys(note for note in self.notes if note.subject == subject)
            yield from first_few(alike, len(alike))

    def messages(self) -> list[str]:
        """The faults in order of row."""
        ordered = list(dict.fromkeys(text for _, text in sorted(self.faults, key=lambda f: f[0])))
        last = f"{self.sheet.place}: stopped at {MOST_FAULTS:,} faults. Mend these first."
        return [*ordered[:MOST_FAULTS], last] if len(self.faults) >= MOST_FAULTS else ordered


@dataclass
class Report:
    """What concerns whole files and sheets."""

    faults: list[str] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    guesses: list[str] = field(default_factory=list)
    """Such as "sheet Taul2 as herd_counts"."""
    passed_over: dict[Sheet, str] = field(default_factory=dict)
    """Why a sheet was not read. Another table may still take it."""

    def warn(self, subject: str, text: str) -> None:
        """Record a warning."""
        self.notes.append(Note(Kind.WARNING, subject, text))


def first_few(notes: Iterable[Note], number: int) -> list[Note]:
    """The first of a `number` of like notes, of which the last says how many more there are."""
    *first, last = islice(notes, _MOST_OF_A_SUBJECT)
    left_out = number - _MOST_OF_A_SUBJECT
    more = f" There are {left_out:,} more like this." if left_out > 0 else ""
    return [*first, Note(last.kind, last.subject, last + more)]


def _cell(row: int, column: str) -> str:
    return f"row {row}, column {column}" if column else f"row {row}"
