"""The cells of a CSV or TSV file or of a workbook's sheets, row by row."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, cached_property, partial
from itertools import chain, islice
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...text_files import read_text, require_small, unreadable
from .cells import Percentage, UnsavedFormula
from .headings import is_heading, year_headed

_SEPARATORS = ",;\t|"
_HEADER_CHARACTERS = 65_536
_HEADER_ROWS = 100
_END = "\x1e"
_LITERAL_IN_FORMAT = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*\]')

Cells = Sequence[Any]


@dataclass(frozen=True)
class Sheet:
    """A grid of cells that may hold a table."""

    place: str
    """The file, and in a workbook the sheet, for messages."""
    rows: Callable[[], Iterator[Cells]]
    separator: str | None = None
    """None in a workbook."""

    @cached_property
    def top(self) -> list[Cells]:
        """The rows among which a header is looked for."""
        return list(islice(self.rows(), _HEADER_ROWS))


def text_sheet(path: Path) -> Sheet:
    """A text file, split at whichever separator brings out the most column names."""
    text = read_text(path)
    lines = text[:_HEADER_CHARACTERS].split("\n")[:200]
    separator = max(_SEPARATORS, key=partial(_most_headings, lines))
    return Sheet(str(path), partial(_text_rows, text, separator, path), separator)


def _most_headings(lines: list[str], separator: str) -> tuple[int, int]:
    rows = [line.replace('"', "").split(separator) for line in lines if separator in line] or [[]]
    names = max(sum(map(is_heading, row)) for row in rows)
    return names, max(sum(year_headed(cell) is not None for cell in row) for row in rows[:10])


def _text_rows(text: str, separator: str, path: Path) -> Iterator[Cells]:
    # A quotation mark that is never closed swallows the rest of the file, this last line too.
    lines = chain(io.StringIO(text), [_END])
    row = 0
    try:
        for cells in csv.reader(lines, delimiter=separator, skipinitialspace=True):
            if cells == [_END]:
                return
            if cells and cells[-1].endswith(_END):
                break
            row += 1
            yield cells
    except csv.Error:
        pass
    raise InputError(f'{path}, row {row + 1}: a cell never ends. Is a closing " missing?')


@contextmanager
def workbook_sheets(path: Path) -> Iterator[dict[str, Sheet]]:
    """The sheets of an xlsx workbook by name, which can be read until the block ends."""
    with _refusing_damage(path):
        require_small(str(path), path.stat().st_size)
        file = path.open("rb")
    with file, warnings.catch_warnings():
        # openpyxl warns of each style and extension that it does not keep.
        warnings.filterwarnings("ignore", module="openpyxl")
        with _refusing_damage(path), zipfile.ZipFile(file) as archive:
            require_small(f"{path}, unpacked", sum(part.file_size for part in archive.infolist()))
        from openpyxl import load_workbook

        load = partial(load_workbook, file, read_only=True, keep_links=False)
        with _refusing_damage(path):
            workbook = load(data_only=True)

        @cache
        def formulas(title: str) -> set[str]:
            # openpyxl gives either values or formulas, so this takes a second reading.
            sheet = load(data_only=False)[title]
            sheet.reset_dimensions()
            return {c.coordinate for row in sheet.iter_rows() for c in row if c.data_type == "f"}

        yield {
            each.title: Sheet(
                f"{path}, sheet {each.title}", partial(_sheet_rows, each, path, formulas)
            )
            for each in workbook.worksheets
        }


def _sheet_rows(sheet: Any, path: Path, formulas: Callable[[str], set[str]]) -> Iterator[Cells]:
    def is_unsaved(cell: Any) -> bool:
        # A formula that gave empty text is saved with the type "str".
        is_bare = cell.value is None and cell.data_type != "str" and hasattr(cell, "coordinate")
        return is_bare and cell.coordinate in formulas(sheet.title)

    # Some programs state a sheet's size wrongly.
    sheet.reset_dimensions()
    with _refusing_damage(path):
        for cells in sheet.iter_rows():
            yield [UnsavedFormula() if is_unsaved(cell) else _value(cell) for cell in cells]


def _value(cell: Any) -> Any:
    value = cell.value
    is_number = type(value) in (int, float)
    if (
        is_number
        and "%" in (shown := cell.number_format)
        and "%" in _LITERAL_IN_FORMAT.sub("", shown)
    ):
        return Percentage(value)
    return value


@contextmanager
def _refusing_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # A damaged archive or its XML can raise nearly anything.
        if isinstance(error, OSError) and error.strerror:
            raise unreadable(path, error) from error
        raise InputError(
            f"{path}: cannot be read as an xlsx workbook. It may be damaged, protected by a "
            "password or of another format. Open it and save it again as xlsx."
        ) from error
