"""The former kinds of note, until every question uses `notes.py`."""

from collections.abc import Sequence

from .notes import Kind, Note
from .notes import listed as listed


class InputWarning(Note):
    def __new__(cls, text: str) -> "InputWarning":
        return super().__new__(
            cls, getattr(text, "kind", Kind.INPUT), getattr(text, "subject", ""), text
        )  # type: ignore[return-value]


class Caution(Note):
    def __new__(cls, text: str) -> "Caution":
        return super().__new__(cls, Kind.CAUTION, "", text)  # type: ignore[return-value]


def about(names: Sequence[str], remark: str, kind: type[str] = str) -> list[str]:
    return [kind(f"District{'s' * (len(names) > 1)} {listed(names)}: {remark}.")] if names else []
