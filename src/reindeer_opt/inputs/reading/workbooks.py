"""The sheets of a workbook, with one library for each suffix.

A cell's value alone would mislead: 3% is stored as 0.03, and a formula that nobody calculated as 0.
So each reader also asks its library for the formats, the errors and the formulas.
"""

import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from io import BytesIO, StringIO
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import InputError
from ..text_files import MOST_BYTES, read_bytes
from .cells import MaybePercentage, Percentage, UnsavedFormula
from .sheets import Sheet

# In a number format, text in quotes, after a backslash or in brackets is only shown.
_SHOWN_TEXT = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*\]')
# LibreOffice saves a typed TRUE or FALSE as a formula, which is no sign of a calculation.
_TYPED_BOOLEANS = ("=TRUE()", "=FALSE()")


class _Formula(NamedTuple):
    """A formula, and the place of its saved value among the cells of its row."""

    row: list[Any]
    position: int
    if_unsaved: UnsavedFormula


def workbook_sheets(path: Path) -> list[Sheet]:
    """The sheets of a file that has one of the `SUFFIXES`."""
    suffix, content = path.suffix.lower(), read_bytes(path)
    if suffix not in _READERS:
        raise InputError(f"{path}: a file of Apple's Numbers cannot be read. Save it as xlsx.")
    try:
        if zipfile.is_zipfile(BytesIO(content)):
            parts = zipfile.ZipFile(BytesIO(content)).infolist()
            if sum(part.file_size for part in parts) > MOST_BYTES:
                raise InputError(f"{path}: unpacked, is over the limit of {MOST_BYTES / 1e6:g} MB.")
        # The libraries warn of each style and extension that they do not keep.
        with warnings.catch_warnings(action="ignore"):
            sheets = list(_READERS[suffix](path, content))
    except (InputError, ImportError):
        raise
    except Exception as error:  # A damaged file can raise anything.
        raise _unreadable(path) from error
    if not sheets:
        raise _unreadable(path)
    return sheets


def _unreadable(path: Path) -> InputError:
    return InputError(
        f"{path}: cannot be read as an {path.suffix[1:]} workbook. It may be damaged, protected by "
        "a password, in Strict Open XML or another format, or have styles that break the standard. "
        "Open it in a spreadsheet, and save it as an ordinary xlsx workbook."
    )


def _mark_unsaved(formulas: list[_Formula], is_from_a_program: bool) -> None:
    """Put an `UnsavedFormula` in the place of each value that no spreadsheet calculated.

    A program that writes a formula saves no value, or 0. LibreOffice keeps those zeros when it
    saves the workbook again, and all that then betrays them is that no formula has another number.
    """
    if not is_from_a_program:
        formulas = [each for each in formulas if each.if_unsaved.formula not in _TYPED_BOOLEANS]
    values = [formula.row[formula.position] for formula in formulas]
    zero = (0, Percentage(0))
    numbers = [value for value in values if type(value) in (int, float, Percentage)]
    placeholders: tuple[object, ...] = (None,)
    if is_from_a_program:
        placeholders = (None, "", *zero)
    elif all(number in zero for number in numbers):
        placeholders = (None, *zero)
    for formula, value in zip(formulas, values, strict=True):
        if value in placeholders and value is not False:  # To Python, False equals 0.
            formula.row[formula.position] = formula.if_unsaved


def _number(value: float, number_format: str = "") -> object:
    if "%" in number_format and "%" in _SHOWN_TEXT.sub("", number_format):
        return Percentage(float(value))
    return int(value) if value % 1 == 0 else float(value)


def _xlsx_sheets(path: Path, content: bytes) -> Iterator[Sheet]:
    from defusedxml.ElementTree import fromstring
    from openpyxl import load_workbook
    from openpyxl.cell.read_only import EMPTY_CELL

    # openpyxl gives either the saved values, or the formulas.
    saved = load_workbook(BytesIO(content), read_only=True, data_only=True, keep_links=False)
    formulas = []
    for written in load_workbook(BytesIO(content), keep_links=False).worksheets:
        saved[written.title].reset_dimensions()  # Some programs state a sheet's size wrongly.
        rows = []
        for cells in saved[written.title].iter_rows():
            rows.append(list(map(_xlsx_value, cells)))
            for cell in (written.cell(c.row, c.column) for c in cells if c is not EMPTY_CELL):
                if cell.data_type == "f":
                    text = getattr(cell.value, "text", cell.value)  # An array formula is an object.
                    unsaved = UnsavedFormula(cell.coordinate, text)
                    formulas.append(_Formula(rows[-1], cell.column - 1, unsaved))
        hidden = [columns for columns in written.column_dimensions.values() if columns.hidden]
        yield Sheet(
            path,
            written.title,
            rows,
            is_hidden=written.sheet_state != "visible",
            hidden_rows={number for number, row in written.row_dimensions.items() if row.hidden},
            hidden_positions={at for each in hidden for at in range(each.min - 1, each.max)},
            merged=[(m.min_col - 1, range(m.min_row, m.max_row + 1)) for m in written.merged_cells],
        )
    if formulas:
        # A program asks for a calculation on opening, or says nothing of calculation. openpyxl
        # cannot tell us, as it fills in that very request.
        workbook = fromstring(zipfile.ZipFile(BytesIO(content)).read("xl/workbook.xml"))
        settings = workbook.find("{*}calcPr")
        _mark_unsaved(formulas, settings is None or settings.get("fullCalcOnLoad") in ("1", "true"))


def _xlsx_value(cell: Any) -> object:
    if type(cell.value) in (int, float):
        return _number(cell.value, cell.number_format)
    if isinstance(cell.value, str):
        return cell.value.replace("_x000D_", "\r")
    is_empty_text = cell.data_type == "str"  # As from the formula ="".
    return "" if is_empty_text else cell.value


def _ods_sheets(path: Path, content: bytes) -> Iterator[Sheet]:
    from odfdo import Document
    from openpyxl.utils import get_column_letter

    def is_hidden(row_or_column: Any) -> bool:
        return row_or_column.get_attribute("table:visibility") in ("collapse", "filter")

    document, formulas = Document(BytesIO(content)), []
    for table in document.body.tables:
        table.rstrip(aggressive=True)  # A million empty rows may follow the table.
        rows, merged = [], []
        for number, row in enumerate(table.rows, start=1):
            cells = row.cells
            rows.append(list(map(_ods_value, cells)))
            for at, cell in enumerate(cells):
                if cell.formula:
                    name = f"{get_column_letter(at + 1)}{number}"
                    unsaved = UnsavedFormula(name, cell.formula.removeprefix("of:"))
                    formulas.append(_Formula(rows[-1], at, unsaved))
                if height := cell.span_area()[1]:
                    merged.append((at, range(number, number + height)))
        yield Sheet(
            path,
            str(table.name),
            rows,
            is_hidden=not document.get_table_displayed(table),
            hidden_rows={number for number, row in enumerate(table.rows, 1) if is_hidden(row)},
            hidden_positions={at for at, column in enumerate(table.columns) if is_hidden(column)},
            merged=merged,
        )
    _mark_unsaved(formulas, is_from_a_program=False)


def _ods_value(cell: Any) -> object:
    if cell.get_attribute("calcext:value-type") == "error":
        return cell.text_content
    if cell.type in ("float", "currency", "percentage"):
        return _number(cell.value, "%" if cell.type == "percentage" else "")
    # A formula whose result is empty text has no type, but has a paragraph.
    return "" if cell.value is None and cell.children else cell.value


def _xls_sheets(path: Path, content: bytes) -> Iterator[Sheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=StringIO())

    def value_of(cell: Any) -> object:
        match cell.ctype:
            case xlrd.XL_CELL_NUMBER:
                number_format = book.format_map[book.xf_list[cell.xf_index].format_key]
                return _number(cell.value, number_format.format_str or "")
            case xlrd.XL_CELL_DATE:
                return xlrd.xldate_as_datetime(cell.value, book.datemode)
            case xlrd.XL_CELL_BOOLEAN:
                return bool(cell.value)
            case xlrd.XL_CELL_ERROR:
                return xlrd.error_text_from_code[cell.value]
        return cell.value

    for sheet in book.sheets():
        yield Sheet(
            path,
            sheet.name,
            [list(map(value_of, cells)) for cells in sheet.get_rows()],
            is_hidden=sheet.visibility != 0,
            hidden_rows={index + 1 for index, row in sheet.rowinfo_map.items() if row.hidden},
            hidden_positions={at for at, column in sheet.colinfo_map.items() if column.hidden},
            merged=[(left, range(top + 1, end + 1)) for top, end, left, _ in sheet.merged_cells],
        )


def _xlsb_sheets(path: Path, content: bytes) -> Iterator[Sheet]:
    """Only Excel writes these, so their formulas are calculated. Their formats cannot be seen."""
    from python_calamine import CalamineWorkbook, CellError, SheetTypeEnum, SheetVisibleEnum

    def value_of(cell: Any) -> object:
        if type(cell) in (int, float):
            return MaybePercentage(cell) if 0 < cell <= 1 else _number(cell)
        return cell.value if isinstance(cell, CellError) else cell

    book = CalamineWorkbook.from_filelike(BytesIO(content))
    for about in (each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet):
        sheet = book.get_sheet_by_name(about.name, load_merged_cells=True)
        rows = sheet.to_python(skip_empty_area=False, preserve_errors=True)
        corners = sheet.merged_cell_ranges
        yield Sheet(
            path,
            about.name,
            [list(map(value_of, cells)) for cells in rows],
            is_hidden=about.visible != SheetVisibleEnum.Visible,
            merged=[(left, range(top + 1, bottom + 2)) for (top, left), (bottom, _) in corners],
        )


_READERS: dict[str, Callable[[Path, bytes], Iterator[Sheet]]] = {
    ".xlsx": _xlsx_sheets,
    ".xlsm": _xlsx_sheets,
    ".ods": _ods_sheets,
    ".xls": _xls_sheets,
    ".xlsb": _xlsb_sheets,
}
SUFFIXES = (*_READERS, ".numbers")
