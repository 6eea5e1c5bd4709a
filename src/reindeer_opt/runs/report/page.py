"""Lay some runs out as one page. Every run is shown by the same rule."""

import re
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from matplotlib.figure import Figure

from ... import __version__
from ...notes import Kind, Note, warnings_among
from ..catalog import question_of
from ..display.page import environment, figure_address
from ..input_notes import unused_by
from ..repr import conclusion, short_tables
from ..result import Result
from ..storage.migration import is_earlier
from ..terminal import Shown
from .assumptions import assumptions_of

Part = TypeVar("Part", bound=Hashable)

_TEMPLATES = Path(__file__).with_name("templates")
_MOST_ROWS = 200
_LETTERS_ACROSS_A4 = 118
_LETTERS_BETWEEN_COLUMNS = 2
_WRAPPED_TEXT_LETTERS = 24
_NUMBER = re.compile(r"([-+−–\d,.:% ]*|yes|no)\*?")


class Column(NamedTuple):
    """One column of a table, as text."""

    heading: str
    is_numeric: bool
    cells: tuple[str, ...]

    @property
    def letters(self) -> int:
        """The width that it needs in print, where lines break only between words."""
        longest_word = max(map(len, " ".join([self.heading, *self.cells]).split()), default=0)
        longest_line = max(map(len, "\n".join(self.cells).split("\n")))
        needed = max(longest_word, min(longest_line, _WRAPPED_TEXT_LETTERS))
        return needed + _LETTERS_BETWEEN_COLUMNS


class Table(NamedTuple):
    """A table in parts that each fit a sheet of paper, and each begin with what names its rows."""

    title: str
    parts: tuple[tuple[Column, ...], ...]


def render(
    runs: Mapping[str, Result], only: Collection[str] | None, left_out: Sequence[Note]
) -> str:
    """The HTML page about `runs`, whose tables keep `only` these districts, or all."""
    sections = [_section(name, result, only) for name, result in runs.items()]
    unused = set.intersection(*(_unused_by(result.run) for result in runs.values()))
    assumed = {name: assumptions_of(result.run, only, unused) for name, result in runs.items()}

    def each_once(parts_of: Callable[[str], Iterable[Part]]) -> dict[Part, list[str]]:
        """The runs' parts, each with the names of the runs that it holds for unless that is all."""
        names: dict[Part, list[str]] = {}
        for name in runs:
            for part in dict.fromkeys(parts_of(name)):
                names.setdefault(part, []).append(name)
        return {part: some if len(some) < len(runs) else [] for part, some in names.items()}

    template = environment(_TEMPLATES).get_template("report.html")
    return template.render(
        version=__version__,
        today=date.today(),
        districts=list(
            dict.fromkeys(row["name"] for run in runs.values() for row in run.run["inputs"] or ())
        ),
        only=only,
        left_out=left_out,
        sections=sections,
        sentences=each_once(lambda name: assumed[name].sentences),
        tables=each_once(lambda name: _tables(assumed[name].tables, None)),
        notes=each_once(lambda name: (n for n in runs[name].notes if n.kind is Kind.NOTE)),
        statuses=each_once(lambda name: assumed[name].values_by_status),
    )


def _unused_by(record: Mapping[str, Any]) -> set[str]:
    """The parameters that had no part in a run. Of an earlier release that is not known."""
    if is_earlier(record):
        return set()
    unused = set(unused_by(record["command"], record.get("biology")))
    own, borrowed = paces = "advice.max_herd_change", "plan.max_herd_change"
    if own not in unused:
        # The advice keeps to one of the two.
        is_borrowed = set(paces) & set(record["parameters_given"]) == {borrowed}
        unused.add(own if is_borrowed else borrowed)
    return unused


def _section(name: str, result: Result, only: Collection[str] | None) -> dict[str, Any]:
    return {
        "name": name,
        "record": result.run,
        "question": question_of(result.run["command"]),
        "conclusion": conclusion(result),
        "failures": result.failures,
        "warnings": warnings_among(result.notes),
        "tables": _tables(short_tables(result), only),
        "figures": [(figure_address(each), _described(each)) for each in result.plot().values()],
    }


def _tables(tables: Iterable[Shown], only: Collection[str] | None) -> list[Table]:
    laid_out = []
    for shown in tables:
        frame, title = shown.frame, shown.title
        if only is not None and "district" in frame:
            frame = frame[frame["district"].isin(only)]
        if len(frame) > _MOST_ROWS:
            title += f" (the first {_MOST_ROWS} of {len(frame):,} rows)"
        if not frame.empty:
            columns = [
                Column(heading, is_numeric or all(map(_NUMBER.fullmatch, cells)), tuple(cells))
                for heading, is_numeric, cells in shown._replace(frame=frame[:_MOST_ROWS]).columns()
            ]
            laid_out.append(Table(title, _in_parts(columns)))
    return laid_out


def _in_parts(columns: Sequence[Column]) -> tuple[tuple[Column, ...], ...]:
    # A district may have several rows, and then the second column tells them apart.
    is_key = len(set(columns[0].cells)) == len(columns[0].cells)
    keys = list(columns[: 1 if is_key else 2])
    parts = [[*keys]]
    for column in columns[len(keys) :]:
        if sum(each.letters for each in (*parts[-1], column)) > _LETTERS_ACROSS_A4:
            parts.append([*keys])
        parts[-1].append(column)
    return tuple(map(tuple, parts))


def _described(figure: Figure) -> str:
    """A figure's own titles, for a reader who cannot see it."""
    titles = [axes.get_title("left") or axes.get_ylabel() for axes in figure.axes]
    return "; ".join(filter(None, [figure.get_suptitle(), *dict.fromkeys(titles)])) or "A figure"
