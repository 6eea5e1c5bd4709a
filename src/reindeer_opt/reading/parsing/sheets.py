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
from .headings import any_column_headed, has_known_words, split_year

_SEPARATORS = ",;\t|"
_HEADER_CHARACTERS = 65_536
_HEADER_ROWS = 100
_END = "\x1e"
_LITERAL_IN_FORMAT = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*\]')
_HIDDEN_TAG = re.compile(rb"""<(?:\w+:)?(?:row|col) [^<>]*hidden=["'](?:1|true)[^<>]*>""")
_POSITION = re.compile(rb"""\s(r|min|max)=["'](\d{1,7})["']""")

Cells = Sequence[Any]


@dataclass(frozen=True)
class Sheet:
    """A grid of cells that may hold a table."""

    place: str
    """The file, and in a workbook the sheet, for messages."""
    name: str
    """The sheet's, or the file's without its suffix."""
    rows: Callable[[], Iterator[Cells]]
    separator: str | None = None
    """None in a workbook."""
    is_hidden: bool = False
    hidden_cells: Callable[[], tuple[set[int], set[int]]] = lambda: (set(), set())
    """Gives the numbers of the hidden rows and those of the hidden columns, each from 1."""

    @cached_property
    def top(self) -> list[Cells]:
        """The rows among which a header is looked for."""
        return list(islice(self.rows(), _HEADER_ROWS))


def cell_at(cells: Cells, position: int) -> Any:
    """None beyond the end of a short row."""
    return cells[position] if position < len(cells) else None


def file_name(path: Path) -> str:
    """Without its suffix. Windows hides suffixes, so that districts.csv.csv is a common name."""
    return path.name.partition(".csv")[0].removesuffix(path.suffix)


def text_sheet(path: Path) -> Sheet:
    """A text file, split at whichever separator brings out the most column names."""
    text = read_text(path)
    lines = text[:_HEADER_CHARACTERS].split("\n")[:200]
    separator = max(_SEPARATORS, key=partial(_most_headings, lines))
    return Sheet(str(path), file_name(path), partial(_text_rows, text, separator, path), separator)


def _most_headings(lines: list[str], separator: str) -> tuple[int, ...]:
    rows = [line.replace('"', "").split(separator) for line in lines if separator in line] or [[]]
    names = max(sum(bool(any_column_headed(cell)) for cell in row) for row in rows)
    years = max(sum(bool(split_year(cell)) for cell in row) for row in rows[:10])
    return names, years, max(sum(map(has_known_words, row)) for row in rows[:10])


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
        from openpyxl.reader.excel import ExcelReader

        def load(data_only: bool) -> Any:
            reader = ExcelReader(file, read_only=True, data_only=data_only, keep_links=False)
            reader.read()
            return reader

        with _refusing_damage(path):
            reader = load(data_only=True)
            parts = {sheet.name: link.target for sheet, link in reader.parser.find_sheets()}

        def hidden_cells(title: str) -> tuple[set[int], set[int]]:
            with _refusing_damage(path):
                return _hidden_in(reader.archive.read(parts[title]))

        @cache
        def formulas(title: str) -> set[str]:
            # openpyxl gives either values or formulas, so this takes a second reading.
            sheet = load(data_only=False).wb[title]
            sheet.reset_dimensions()
            return {c.coordinate for row in sheet.iter_rows() for c in row if c.data_type == "f"}

        yield {
            each.title: Sheet(
                f"{path}, sheet {each.title}",
                each.title,
                partial(_sheet_rows, each, path, formulas),
                is_hidden=each.sheet_state != "visible",
                hidden_cells=partial(hidden_cells, each.title),
            )
            for each in reader.wb.worksheets
        }


def _hidden_in(xml: bytes) -> tuple[set[int], set[int]]:
    """openpyxl does not say which rows and columns are hidden when it reads row by row."""
    rows, columns = set[int](), set[int]()
    for tag in _HIDDEN_TAG.findall(xml):
        numbers = {name: int(value) for name, value in _POSITION.findall(tag)}
        rows.add(numbers.get(b"r", 0))
        columns.update(range(numbers.get(b"min", 1), numbers.get(b"max", 0) + 1))
    return rows, columns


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
