"""The cells of a CSV or TSV file or of a workbook's sheets, row by row."""

import csv
import html
import io
import re
import warnings
import zipfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import chain, islice
from pathlib import Path
from typing import Any, BinaryIO

from ...errors import InputError
from ..text_files import read_text, require_small, unreadable
from .cells import Cells, Percentage, UnsavedFormula, is_blank
from .headings import any_heading, has_known_words, split_year

_HEADER_CHARACTERS = 65_536
_HEADER_ROWS = 100
_MOST_MERGED_ROWS = 10_000
_END = "\x1e"
_LITERAL_IN_FORMAT = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*\]')
_HIDDEN_TAG = re.compile(r"""<(?:\w+:)?(?:row|col) [^<>]*hidden=["'](?:1|true)[^<>]*>""")
_POSITION = re.compile(r"""\s(r|min|max)=["'](\d{1,7})["']""")
_MERGED_TAG = re.compile(r"""<(?:\w+:)?mergeCell ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_FORMULA_CELL = re.compile(
    r"""<(?:\w+:)?c (?P<attributes>[^<>]*?\br=["'](?P<cell>\w+)[^<>]*)>\s*"""
    r"""<(?:\w+:)?f\b[^<>]*?(?:/>|>(?P<formula>[^<]*)</(?:\w+:)?f>)\s*"""
    r"""(?P<saved><(?:\w+:)?v\b[^<>]*>(?P<value>[^<\s]*)|<(?:\w+:)?is>)?"""
)


class Sheet:
    """A grid of cells that may hold a table. Rows are numbered from 1, and positions from 0."""

    separator: str | None = None
    """None in a workbook."""

    def __init__(self, path: Path, name: str, is_hidden: bool = False) -> None:
        self.path, self.name, self.is_hidden = path, name, is_hidden
        self.label = f"sheet {name}"
        self.place = f"{path}, {self.label}"

    def rows(self) -> Iterator[Cells]:
        """Every row from the first, however empty."""
        raise NotImplementedError

    def hidden_cells(self) -> tuple[set[int], set[int]]:
        """The hidden rows, and the hidden positions."""
        return set(), set()

    def merged_cells(self) -> list[tuple[int, range]]:
        """The position and the rows of each cell that is merged."""
        return []

    @cached_property
    def top(self) -> list[Cells]:
        """The rows among which a header is looked for."""
        return list(islice(self.rows(), _HEADER_ROWS))

    def rows_below(self, header: int, shared: Collection[int]) -> Iterator[tuple[int, Cells]]:
        """Each with its number. At the `shared` positions, a merged cell stands in all its rows."""
        first_rows = {
            (number, position): numbers[0]
            for position, numbers in self.merged_cells()
            if position in shared and numbers[0] > header
            for number in numbers[:_MOST_MERGED_ROWS]
        }
        written: dict[tuple[int, int], object] = {}
        for number, cells in islice(enumerate(self.rows(), start=1), header, None):
            if first_rows and not all(map(is_blank, cells)):
                cells = [*cells, *[None] * (max(shared) + 1 - len(cells))]
                for at in (at for at in shared if (number, at) in first_rows):
                    cells[at] = written.setdefault((first_rows[number, at], at), cells[at])
            yield number, cells


class TextSheet(Sheet):
    """A text file, split at whichever separator brings out the most headings."""

    def __init__(self, path: Path) -> None:
        # Windows hides suffixes, so that districts.csv.csv is a common name.
        super().__init__(path, path.name.partition(".csv")[0].removesuffix(path.suffix))
        self.label, self.place = path.name, str(path)
        self._text = read_text(path)
        self._lines = self._text[:_HEADER_CHARACTERS].split("\n")[:200]
        # R's write.table parts its quoted headings by spaces, unless it is told otherwise.
        is_spaced = re.fullmatch(r'"[^"]+"( "[^"]+")+', self._lines[0])
        self.separator = " " if is_spaced else max(",;\t|", key=self._headings_found)
        if self._has_row_names():
            self._text = f'""{self.separator}{self._text}'

    def _headings_found(self, separator: str) -> tuple[int, ...]:
        lines = [line.replace('"', "") for line in self._lines if separator in line]
        rows = [line.split(separator) for line in lines] or [[]]
        names = max(sum(bool(any_heading(cell)) for cell in row) for row in rows)
        years = max(sum(bool(split_year(cell)) for cell in row) for row in rows[:10])
        return names, years, max(sum(map(has_known_words, row)) for row in rows[:10])

    def _has_row_names(self) -> bool:
        """Whether each row begins with its number in quotes, which has no heading, as in R."""
        header, *lines = [line for line in self._lines[:20] if line] or [""]
        if not (header[:1] == '"' and lines and all(re.match(r'"\d+"', line) for line in lines)):
            return False
        headings, *rows = islice(self.rows(), len(lines) + 1)
        is_longer = all(len(row) == len(headings) + 1 for row in rows)
        return is_longer and any(row[-1] for row in rows)

    def rows(self) -> Iterator[Cells]:
        # A quotation mark that is never closed swallows the rest of the file, this last line too.
        lines = chain(io.StringIO(self._text), [_END])
        row = 0
        try:
            for cells in csv.reader(lines, delimiter=str(self.separator), skipinitialspace=True):
                if cells == [_END]:
                    return
                if cells and cells[-1].endswith(_END):
                    break
                row += 1
                yield cells
        except csv.Error:
            pass
        raise InputError(f'{self.path}, row {row + 1}: a cell never ends. Is a closing " missing?')


class _ExcelSheet(Sheet):
    """A sheet as openpyxl streams it. What it leaves out then is taken from the sheet's XML."""

    def __init__(self, path: Path, reader: Any, part: str, sheet: Any, is_calculated: bool) -> None:
        super().__init__(path, sheet.title, sheet.sheet_state != "visible")
        self._archive, self._part = reader.archive, part
        self._sheet, self._is_calculated = sheet, is_calculated

    @cached_property
    def _xml(self) -> str:
        with _refusing_damage(self.path):
            return str(self._archive.read(self._part).decode(errors="replace"))

    @cached_property
    def _unsaved(self) -> dict[str, UnsavedFormula]:
        def is_unsaved(cell: re.Match[str]) -> bool:
            is_empty_text = cell["saved"] and '"str"' in cell["attributes"]
            if not cell["value"]:
                return not is_empty_text and "is>" not in (cell["saved"] or "")
            return cell["value"] == "0" and not self._is_calculated

        return {
            cell["cell"]: UnsavedFormula(cell["cell"], html.unescape(cell["formula"] or "…"))
            for cell in filter(is_unsaved, _FORMULA_CELL.finditer(self._xml))
        }

    def rows(self) -> Iterator[Cells]:
        self._sheet.reset_dimensions()  # Some programs state a sheet's size wrongly.
        with _refusing_damage(self.path):
            for cells in self._sheet.iter_rows():
                yield [self._value(cell) for cell in cells]

    def _value(self, cell: Any) -> object:
        value = cell.value
        if self._unsaved and getattr(cell, "coordinate", None) in self._unsaved:
            return self._unsaved[cell.coordinate]
        if isinstance(value, str):
            return value.replace("_x000D_", "\r")
        is_percent = type(value) in (int, float) and "%" in cell.number_format
        if is_percent and "%" in _LITERAL_IN_FORMAT.sub("", cell.number_format):
            return Percentage(value)
        return value

    def hidden_cells(self) -> tuple[set[int], set[int]]:
        rows, positions = set[int](), set[int]()
        for tag in _HIDDEN_TAG.findall(self._xml):
            numbers = {name: int(value) for name, value in _POSITION.findall(tag)}
            rows.add(numbers.get("r", 0))
            positions.update(range(numbers.get("min", 1) - 1, numbers.get("max", 0)))
        return rows, positions

    def merged_cells(self) -> list[tuple[int, range]]:
        from openpyxl.utils import range_boundaries

        with _refusing_damage(self.path):
            corners = map(range_boundaries, _MERGED_TAG.findall(self._xml))
            return [(left - 1, range(top, end + 1)) for left, top, _, end in corners if top < end]


class ValuesOnlySheet(Sheet):
    """A sheet as python-calamine reads it: its saved values, without formats or formulas."""

    LIMITS = (
        "In {} only the saved values can be seen. Hidden rows are read, a cell shown as 3% is "
        "0.03, an error is an empty cell, an uncalculated formula may be 0, and in .ods a merged "
        "cell stands only in its first row. To have these checked, save it as ordinary xlsx."
    )

    def __init__(self, path: Path, workbook: Any, name: str, is_hidden: bool) -> None:
        super().__init__(path, name, is_hidden)
        self._workbook = workbook
        self._has_merges = path.suffix.lower() != ".ods"  # The library cannot see those of .ods.

    @cached_property
    def _sheet(self) -> Any:
        with _refusing_damage(self.path):
            return self._workbook.get_sheet_by_name(self.name, load_merged_cells=self._has_merges)

    def rows(self) -> Iterator[Cells]:
        for cells in self._sheet.to_python(skip_empty_area=False):
            yield [int(cell) if type(cell) is float and cell % 1 == 0 else cell for cell in cells]

    def merged_cells(self) -> list[tuple[int, range]]:
        corners = self._sheet.merged_cell_ranges if self._has_merges else ()
        return [(left, range(top + 1, end + 2)) for (top, left), (end, _) in corners if top < end]


@contextmanager
def workbook_sheets(path: Path) -> Iterator[list[Sheet]]:
    """The sheets of a workbook, which can be read until the block ends."""
    if path.suffix.lower() == ".numbers":
        raise InputError(f"{path}: a file of Apple's Numbers cannot be read. Save it as xlsx.")
    with _refusing_damage(path):
        require_small(str(path), path.stat().st_size)
        file = path.open("rb")
    with file, warnings.catch_warnings():
        # openpyxl warns of each style and extension that it does not keep.
        warnings.filterwarnings("ignore", module="openpyxl")
        with _refusing_damage(path):
            if zipfile.is_zipfile(file):
                parts = zipfile.ZipFile(file).infolist()
                require_small(f"{path}, unpacked", sum(part.file_size for part in parts))
            sheets = _excel_sheets(path, file) or _values_only_sheets(path, file)
        yield sheets


def _excel_sheets(path: Path, file: BinaryIO) -> list[Sheet]:
    """None of them for another format, for Strict Open XML, or if the styles are odd."""
    from openpyxl.reader.excel import ExcelReader

    try:
        reader = ExcelReader(file, read_only=True, data_only=True, keep_links=False)
        reader.read()
    except Exception:  # Whatever it is, the other library gets its turn and reports it.
        return []
    parts = {sheet.name: link.target for sheet, link in reader.parser.find_sheets()}
    # A program that writes formulas gives each the value 0. It then asks the spreadsheet to
    # calculate when it opens the workbook, or says nothing of calculation, as no spreadsheet does.
    settings = re.search(rb"calcPr [^>]*", reader.archive.read(reader.parser.workbook_part_name))
    is_calculated = bool(settings and not re.search(rb"fullCalcOnLoad=.(1|true)", settings[0]))
    return [
        _ExcelSheet(path, reader, parts[sheet.title], sheet, is_calculated)
        for sheet in reader.wb.worksheets
    ]


def _values_only_sheets(path: Path, file: BinaryIO) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    file.seek(0)
    workbook = CalamineWorkbook.from_filelike(file)
    return [
        ValuesOnlySheet(path, workbook, sheet.name, sheet.visible != SheetVisibleEnum.Visible)
        for sheet in workbook.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]


@contextmanager
def _refusing_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:  # A damaged file can raise anything, even a panic in Rust.
        if isinstance(error, OSError) and error.strerror:
            raise unreadable(path, error) from error
        raise InputError(
            f"{path}: cannot be read as an {path.suffix[1:]} workbook. It may be damaged, "
            "protected by a password or of another format. Save it as xlsx from a spreadsheet."
        ) from error
