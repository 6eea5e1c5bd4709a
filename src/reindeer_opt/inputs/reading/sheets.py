"""A sheet of cells, and the reading of a CSV or TSV file as one."""

import csv
import io
import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice
from pathlib import Path

from ...errors import InputError
from ..text_files import read_text
from .cells import Cells, is_blank
from .headings import any_heading, has_known_words, split_year

_HEADER_CHARACTERS = 65_536
_HEADER_ROWS = 100
_END = "\x1e"


@dataclass(eq=False)
class Sheet:
    """A grid of cells that may hold a table. Rows are numbered from 1, and positions from 0."""

    path: Path
    name: str
    rows: Iterable[Cells]
    """Every row from the first, however empty. They can be gone through more than once."""
    is_hidden: bool = False
    hidden_rows: Collection[int] = ()
    hidden_positions: Collection[int] = ()
    merged: list[tuple[int, range]] = field(default_factory=list)
    """The position and the rows of each merged cell."""
    separator: str | None = None
    """None in a workbook."""

    @property
    def label(self) -> str:
        """Its name in a warning."""
        return self.path.name if self.separator else f"sheet {self.name}"

    @property
    def place(self) -> str:
        """Its name in a fault, with the whole path."""
        return str(self.path) if self.separator else f"{self.path}, {self.label}"

    @cached_property
    def top(self) -> list[Cells]:
        """The rows among which a header is looked for."""
        return list(islice(self.rows, _HEADER_ROWS))

    def rows_below(self, header: int, shared: Collection[int]) -> Iterator[tuple[int, Cells]]:
        """Each with its number. At the `shared` positions, a merged cell stands in all its rows."""
        starts = {
            (at, rows[0]): rows for at, rows in self.merged if at in shared and rows[0] > header
        }
        latest: dict[int, tuple[range, object]] = {}  # The last merged cell at each position.
        for number, cells in islice(enumerate(self.rows, start=1), header, None):
            if starts and not all(map(is_blank, cells)):
                cells = [*cells, *[None] * (max(shared) + 1 - len(cells))]
                for at in shared:
                    if (at, number) in starts:
                        latest[at] = starts[at, number], cells[at]
                    elif at in latest and number in latest[at][0]:
                        cells[at] = latest[at][1]
            yield number, cells


@dataclass
class _TextRows:
    """The rows of a text file. They are split on demand, as most of an unrelated file never is."""

    path: Path
    text: str
    separator: str

    def __iter__(self) -> Iterator[Cells]:
        # A quotation mark that is never closed swallows the rest of the file, this last line too.
        lines = chain(io.StringIO(self.text), [_END])
        row = 0
        try:
            for cells in csv.reader(lines, delimiter=self.separator, skipinitialspace=True):
                if cells == [_END]:
                    return
                if cells and cells[-1].endswith(_END):
                    break
                row += 1
                yield cells
        except csv.Error:
            pass
        raise InputError(f'{self.path}, row {row + 1}: a cell never ends. Is a closing " missing?')


def text_sheet(path: Path) -> Sheet:
    """A text file, split at whichever separator brings out the most headings."""
    text = read_text(path)
    lines = text[:_HEADER_CHARACTERS].split("\n")[:200]
    separator = max(",;\t|", key=lambda mark: _headings_found(lines, mark))
    # R's write.table parts its quoted headings by spaces, unless it is told otherwise.
    if re.fullmatch(r'"[^"]+"( "[^"]+")+', lines[0]):
        separator = " "
    rows = _TextRows(path, text, separator)
    if _has_row_numbers(lines, rows):
        rows.text = f'""{separator}{text}'
    # Windows hides suffixes, so that districts.csv.csv is a common name.
    name = path.name.partition(".csv")[0].removesuffix(path.suffix)
    return Sheet(path, name, rows, separator=separator)


def _headings_found(lines: list[str], separator: str) -> tuple[int, int, int]:
    """The most columns' names, years and other known words that any one line splits into."""
    rows = [line.replace('"', "").split(separator) for line in lines if separator in line] or [[]]
    names = max(sum(bool(any_heading(cell)) for cell in row) for row in rows)
    years = max(sum(bool(split_year(cell)) for cell in row) for row in rows[:10])
    words = max(sum(map(has_known_words, row)) for row in rows[:10])
    return names, years, words


def _has_row_numbers(lines: list[str], rows: _TextRows) -> bool:
    """Whether each row begins with its number in quotes, which has no heading, as R writes it."""
    header, *data = [line for line in lines[:20] if line] or [""]
    if not (header.startswith('"') and data and all(re.match(r'"\d+"', line) for line in data)):
        return False
    headings, *below = islice(rows, len(data) + 1)
    is_longer = all(len(row) == len(headings) + 1 for row in below)
    return is_longer and any(row[-1] for row in below)
