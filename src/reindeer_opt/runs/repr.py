"""A result as people first see it, in a terminal or a notebook."""

import io
from html import escape
from typing import TYPE_CHECKING

import pandas as pd

from ..notes import message_lines
from .terminal import Shown, print_tables, summary_lines

if TYPE_CHECKING:
    from .result import Result

_MOST_ROWS = 60


def short_tables(result: "Result") -> list[Shown]:
    """The main columns of the rows, and the further tables that a reader should not miss."""
    view = result.view
    rows = view.shown_rows(result) if view.shown_rows else result.rows
    further = [
        Shown(result.tables[name], table.headings(result), table.title_for(result), table.formats)
        for name, table in view.tables.items()
        if table.title and len(result.tables.get(name, ()))
    ]
    return [Shown(rows, view.rows.headings(result), formats=view.rows.formats), *further]


def conclusion(result: "Result", *, with_summary: bool = False) -> list[str]:
    """The lines under the tables: what they say, and on request the summary's fields."""
    text = result.view.conclusion(result) if result.view.conclusion else ""
    fields = summary_lines(result.summary) if with_summary or not result.view.conclusion else []
    return [text, *fields] if text else fields


def messages(result: "Result", *, all_notes: bool, how_to_see_all: str) -> list[str]:
    """The warnings, the other notes or their number, and the failures."""
    lines = message_lines(result.notes, all_notes=all_notes, how_to_see_all=how_to_see_all)
    return [*lines, *(f"Failed: {failure}" for failure in result.failures)]


def as_text(result: "Result") -> str:
    """What the command line prints, with long tables cut short."""
    tables, contents, remarks = _preview(result)
    text = io.StringIO()
    print_tables(tables, conclusion(result), text)
    return "\n".join([contents, text.getvalue(), *remarks]).rstrip()


def as_html(result: "Result") -> str:
    """The same for a notebook."""
    tables, contents, remarks = _preview(result)
    parts = [f"<p>{escape(contents)}</p>"]
    for shown in tables:
        cells = {heading.replace("\n", " "): cells for heading, _, cells in shown.columns()}
        html = pd.DataFrame(cells).replace("\n", " ", regex=True).to_html(index=False, border=0)
        if shown.title:
            parts.append(f"<p><b>{escape(shown.title)}</b></p>")
        parts.append(html)
    return "".join([*parts, *(f"<p>{escape(line)}</p>" for line in conclusion(result) + remarks)])


def _preview(result: "Result") -> tuple[list[Shown], str, list[str]]:
    tables = [table._replace(frame=table.frame.head(_MOST_ROWS)) for table in short_tables(result)]
    shown, total = len(tables[0].frame), len(result.rows)
    part = f", {shown:,} of {total:,} rows shown" if shown < total else ""
    further = ", ".join(result.tables) or "none"
    contents = f"Result of {result.run['command']}{part} (further tables: {further})"
    return tables, contents, messages(result, all_notes=False, how_to_see_all="`.notes`")
