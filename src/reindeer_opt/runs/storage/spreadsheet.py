"""Tables in forms that a spreadsheet opens safely."""

import io
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import pandas as pd

from ...errors import InputError
from ..result import plain

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
# Where the list separator is a semicolon, Excel starts a new cell at one, even within quotes.
_FORMULA_AFTER_SEPARATOR = re.compile(r"(?<=[;\t\r\n])(?=[=+\-@])")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SHEET_ROWS = 1_048_575
_SHEET_NAME_LENGTH = 31


def to_csv(table: pd.DataFrame) -> str:
    """Unrounded CSV, in which text that looks like a formula gets a leading apostrophe."""
    guarded = table.rename(columns=_as_text)
    for name in guarded:
        if not pd.api.types.is_numeric_dtype(guarded[name]):
            cells = [_as_text(cell) for cell in guarded[name]]
            guarded[name] = pd.Series(cells, index=guarded.index, dtype=object)
    return str(guarded.to_csv(index=False, lineterminator="\n"))


def to_xlsx(tables: Iterable[tuple[str, pd.DataFrame]]) -> bytes:
    """A workbook with a sheet for each named table, or more if one cannot hold all its rows."""
    try:
        return _workbook(tables)
    except OSError as error:
        # openpyxl puts each sheet in a temporary file first, which may be on another disk.
        raise InputError(
            f"The workbook cannot be written: {error.strerror or error}. It is put together in the "
            "folder for temporary files, which the variable TMPDIR can change."
        ) from error


def _workbook(tables: Iterable[tuple[str, pd.DataFrame]]) -> bytes:
    from openpyxl import Workbook

    workbook = Workbook(write_only=True)
    taken: set[str] = set()
    for name, table in tables:
        for start in range(0, max(len(table), 1), _SHEET_ROWS):
            sheet = workbook.create_sheet(safe_name(name, taken, _SHEET_NAME_LENGTH))
            try:
                _fill(sheet, table.iloc[start : start + _SHEET_ROWS])
                sheet.close()
            except BaseException:
                # Left open on a full disk or at Ctrl-C, a sheet prints a traceback at exit.
                with suppress(Exception):
                    sheet.close()
                raise
    content = io.BytesIO()
    workbook.save(content)
    return content.getvalue()


def safe_name(name: str, taken: set[str], most_letters: int = 100) -> str:
    """A name for a file or a sheet, made from `name`, that is not yet `taken` and then is."""
    stem = re.sub(r"[^A-Za-z0-9_-]+", "_", name) or "table"
    safe, number = stem[:most_letters], 1
    while safe.lower() in taken:
        number += 1
        safe = f"{stem[: most_letters - len(str(number)) - 1]}_{number}"
    taken.add(safe.lower())
    return safe


def _as_text(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    guarded = _FORMULA_AFTER_SEPARATOR.sub("'", cell)
    return f"'{guarded}" if _FORMULA.match(cell) else guarded


def _fill(sheet: Any, table: pd.DataFrame) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def cell_of(value: object) -> object:
        value = plain(value)
        if not isinstance(value, str | list | Mapping):
            return value
        cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub("\ufffd", str(value)))
        cell.data_type = "s"
        if _FORMULA.match(cell.value):
            # It then stays text even when someone edits the cell.
            cell.quotePrefix = True
        return cell

    sheet.freeze_panes = "A2"
    for number, name in enumerate(table, start=1):
        texts = [cell for cell in (name, *table[name].head(200)) if isinstance(cell, str)]
        width = min(max([10, *map(len, texts)]) + 3, 80)
        sheet.column_dimensions[get_column_letter(number)].width = width
    headings: list[Any] = [cell_of(str(name)) for name in table]
    for heading in headings:
        heading.font = Font(name="Calibri", size=11, bold=True)
    sheet.append(headings)
    for row in table.itertuples(index=False, name=None):
        sheet.append([cell_of(value) for value in row])
