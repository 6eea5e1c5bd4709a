"""The notes that a result carries, and which of them are printed without being asked for."""

from collections.abc import Iterable, Sequence
from enum import StrEnum

_MOST_NAMED = 25
_MOST_CAUTIONS = 3
_MOST_CAUTION_WORDS = 80


class Kind(StrEnum):
    """What a note means for its reader. Notes are printed in this order."""

    UNRELIABLE = "unreliable"
    """The answer cannot be relied on. It is always printed."""
    INPUT = "input warning"
    """Something in the user's data or settings may have changed the answer. Always printed."""
    NO_EFFECT = "no effect"
    """A setting or a function of the user's changed nothing. It is always printed."""
    REMARK = "remark"
    """A small matter in the input, such as an unread column. All of these share one line."""
    CAUTION = "caution"
    """The answer holds, but could mislead without this. The first few are printed."""
    BACKGROUND = "background"
    """It is printed only on request."""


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


def as_note(text: str, kind: Kind = Kind.BACKGROUND, subject: str = "") -> Note:
    """A note as it is, or a plain string as a note of this kind."""
    return text if isinstance(text, Note) else Note(kind, subject, text)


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


def warnings_among(notes: Iterable[str]) -> list[Note]:
    """The notes that are printed without being asked for, the gravest first."""
    by_kind: dict[Kind, list[Note]] = {kind: [] for kind in Kind}
    for note in dict.fromkeys(map(as_note, notes)):
        by_kind[note.kind].append(note)
    by_kind[Kind.BACKGROUND] = []
    cautions = by_kind[Kind.CAUTION][:_MOST_CAUTIONS]
    while len(cautions) > 1 and len(" ".join(cautions).split()) > _MOST_CAUTION_WORDS:
        cautions.pop()
    by_kind[Kind.CAUTION] = cautions
    return [note for of_one_kind in by_kind.values() for note in of_one_kind]


def message_lines(notes: Sequence[str], *, all_notes: bool, how_to_see_all: str) -> list[str]:
    """A line for each warning, one for all the remarks, and the other notes or their number."""
    shown = warnings_among(notes)
    remarks = [note for note in shown if note.kind is Kind.REMARK]
    lines = []
    for note in shown:
        if note.kind is not Kind.REMARK:
            lines.append(f"Warning: {note}")
        elif note is remarks[0]:
            lines.append(f"Warning: {' '.join(remarks)}")
    rest = [note for note in dict.fromkeys(notes) if note not in shown]
    if all_notes:
        lines += [f"Note: {note}" for note in rest]
    elif rest:
        more, plural = " more" if shown else "", "s" if len(rest) > 1 else ""
        lines.append(f"{how_to_see_all} shows {len(rest)}{more} note{plural}.")
    return lines
