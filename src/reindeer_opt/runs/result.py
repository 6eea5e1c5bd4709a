"""What every command returns, and its JSON form."""

import io
import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..notes import Kind, Note
from .repr import as_html, as_text
from .view import View

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class Result:
    """The answer of one command, with all that is needed to compute it again.

    Fields:
        rows: The main table, as a pandas `DataFrame`.
        summary: Single values, by name.
        run: The format version, command, arguments, inputs, parameters, seed and versions.
        tables: Further tables, by name.
        notes: Every warning and note, as strings that also have a `kind` and a `subject`. The
            warnings come first, and only they are printed.
        failures: Each solve or fold that failed, and why.
        view: How it is printed and drawn. The function that made the result sets this.
    """

    rows: pd.DataFrame
    summary: Mapping[str, Any]
    run: Mapping[str, Any]
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    notes: tuple[Note, ...] = ()
    failures: tuple[str, ...] = ()
    view: View = field(default_factory=View)

    def __post_init__(self) -> None:
        # A fresh result and a loaded one then hold the very same values.
        object.__setattr__(self, "summary", plain(self.summary))
        object.__setattr__(self, "run", plain(self.run))
        notes = sorted(self.notes, key=lambda note: note.kind is Kind.NOTE)
        object.__setattr__(self, "notes", tuple(notes))

    def __repr__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        return as_html(self)

    def plot(self) -> "dict[str, Figure]":
        """The Matplotlib figures that a saved run would hold, by name."""
        if not self.view.figures:
            return {}
        from .display.style import styled

        with styled():
            return dict(import_module(self.view.figures).figures(self))

    @property
    def ok(self) -> bool:
        """Whether every solve and fold succeeded."""
        return not self.failures

    def to_json(self) -> str:
        """The whole result as `{"summary", "rows", "run"}`, unrounded."""
        frames = {"rows": self.rows, **self.tables}
        records = {name: plain(frame.to_dict("records")) for name, frame in frames.items()}
        rows = records.pop("rows")
        columns = {
            name: {column: _kind(frame[column]) for column in frame}
            for name, frame in frames.items()
        }
        extras = {
            "notes": self.notes,
            "note_kinds": [note.kind for note in self.notes],
            "note_subjects": [note.subject for note in self.notes],
            "failures": self.failures,
            "tables": records,
        }
        document = {
            "summary": {**self.summary, **extras},
            "rows": rows,
            "run": {**self.run, "columns": columns},
        }
        # `dumps` would first gather every piece of the text in a list, at twice the memory.
        text = io.StringIO()
        json.dump(document, text, allow_nan=False, indent=1)
        return text.getvalue()


def result_from_document(document: Mapping[str, Any]) -> Result:
    """The inverse of `Result.to_json`, from the parsed JSON."""
    summary, run = dict(document["summary"]), dict(document["run"])
    records = {"rows": document["rows"], **summary.pop("tables")}
    frames = {
        name: pd.DataFrame(
            {
                column: pd.Series([row[column] for row in records[name]], dtype=_DTYPES.get(kind))
                for column, kind in columns.items()
            }
        )
        for name, columns in run.pop("columns").items()
    }
    texts, failures = summary.pop("notes"), tuple(summary.pop("failures"))
    kinds, subjects = map(Kind, summary.pop("note_kinds")), summary.pop("note_subjects")
    notes = tuple(Note(*fields) for fields in zip(kinds, subjects, texts, strict=True))
    return Result(frames.pop("rows"), summary, run, frames, notes, failures)


def plain(value: Any) -> Any:
    """`value` in JSON's own types, with None for a missing or infinite number."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    return None if value is pd.NA else value


_DTYPES = {
    "number": "float64",
    "integer": "int64",
    "integer or null": "Int64",
    "boolean": "bool",
    "boolean or null": "boolean",
    "mixed": "object",
}


def _kind(column: pd.Series) -> str:
    if pd.api.types.is_float_dtype(column):
        return "number"
    if pd.api.types.is_string_dtype(column):
        return "text"
    for kind, dtype in _DTYPES.items():
        if str(column.dtype) == dtype:
            return kind
    return "integer" if pd.api.types.is_integer_dtype(column) else "mixed"
