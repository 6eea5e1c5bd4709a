"""The notes that a result carries, and which of them are printed without being asked for."""

from collections.abc import Iterable, Sequence
from enum import StrEnum

_MOST_NAMED = 25


class Kind(StrEnum):
    """Whether a note is printed without being asked for."""

    WARNING = "warning"
    """Without it the answer could mislead, or an input would go unused in silence."""
    NOTE = "note"
    """A fact about this run, which is printed on request."""


class Note(str):
    """A sentence or two for people, which is also a string.

    Code tells notes apart by their `kind` and `subject`, and never by their words. The subject is
    a short fixed name for what the note is about, such as a parameter's or "lichen floor".
    """

    kind: Kind
    subject: str

    def __new__(cls, kind: Kind, subject: str, text: str) -> "Note":
        note = super().__new__(cls, text)
        note.kind, note.subject = kind, subject
        return note

    def __reduce__(self) -> tuple[type["Note"], tuple[Kind, str, str]]:
        return Note, (self.kind, self.subject, self.text)

    @property
    def text(self) -> str:
        """The note as a plain string."""
        return str(self)


def listed(names: Sequence[str]) -> str:
    """Some names in a sentence, cut short if they are many."""
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more


def about(districts: Sequence[str], kind: Kind, subject: str, finding: str) -> list[Note]:
    """The note "Districts 1, 2: `finding`.", or no note if there are no such districts."""
    if not districts:
        return []
    word = "Districts" if len(districts) > 1 else "District"
    return [Note(kind, subject, f"{word} {listed(districts)}: {finding}.")]


def gathered_warnings(findings: Iterable[tuple[str, str, str]]) -> list[Note]:
    """From each district, subject and finding: a warning for each finding, with its districts."""
    districts: dict[tuple[str, str], list[str]] = {}
    for district, subject, finding in findings:
        districts.setdefault((subject, finding), []).append(district)
    return [note for key, names in districts.items() for note in about(names, Kind.WARNING, *key)]


def warnings_among(notes: Iterable[Note]) -> list[Note]:
    """The notes that are printed without being asked for, each once."""
    return [note for note in dict.fromkeys(notes) if note.kind is Kind.WARNING]


def message_lines(notes: Sequence[Note], *, all_notes: bool, how_to_see_all: str) -> list[str]:
    """A line for each warning, and then the other notes or their number."""
    shown = warnings_among(notes)
    lines = [f"Warning: {note}" for note in shown]
    rest = [note for note in dict.fromkeys(notes) if note.kind is Kind.NOTE]
    if all_notes:
        lines += [f"Note: {note}" for note in rest]
    elif rest:
        plural = "s" if len(rest) > 1 else ""
        lines.append(f"{how_to_see_all} shows {len(rest)} note{plural}.")
    return lines
