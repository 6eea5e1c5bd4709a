"""Tables as CSV and as a workbook, in which no text can be taken for a formula."""

import io
import re
from collections.abc import Iterable
from typing import Any

import pandas as pd

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
# Where the list separator is a semicolon, Excel starts a new cell at one, even within quotes.
_FORMULA_AFTER_SEPARATOR = re.compile(r"(?<=[;\t\r\n])(?=[=+\-@])")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SHEET_NAME_LENGTH = 31


def to_csv(table: pd.DataFrame) -> str:
    """Unrounded CSV, in which text that looks like a formula gets a leading apostrophe."""
    guarded = table.rename(columns=_guarded)
    for name in guarded.select_dtypes(exclude=["number", "bool"]):
        cells = list(map(_guarded, guarded[name]))
        guarded[name] = pd.Series(cells, index=guarded.index, dtype=object)
    return str(guarded.to_csv(index=False, lineterminator="\n"))


def to_xlsx(tables: Iterable[tuple[str, pd.DataFrame]]) -> bytes:
    """A workbook with a sheet for each named table."""
    content, taken = io.BytesIO(), set[str]()
    writer = pd.ExcelWriter(content, engine="openpyxl")
    for name, table in tables:
        sheet_name = safe_name(name, taken, _SHEET_NAME_LENGTH)
        printable = table.replace(_NOT_IN_XML, "\ufffd", regex=True)
        printable.to_excel(writer, sheet_name=sheet_name, index=False, freeze_panes=(1, 0))
        _format(writer.sheets[sheet_name])
    try:
        writer.close()
    except Exception as error:
        # The sheets pass through temporary files, and lxml has its own error for a full disk.
        raise OSError(f"the folder for temporary files failed with {error}") from error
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


def _guarded(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    guarded = _FORMULA_AFTER_SEPARATOR.sub("'", cell)
    return f"'{guarded}" if _FORMULA.match(cell) else guarded


def _format(sheet: Any) -> None:
    """Keep text as text, and make each column wide enough for it."""
    from openpyxl.styles import Font

    for column in sheet.iter_cols():
        texts = [cell for cell in column if isinstance(cell.value, str)]
        for cell in texts:
            cell.data_type = "s"
            if _FORMULA.match(cell.value):
                cell.quotePrefix = True  # It then stays text even when someone edits the cell.
        heading = column[0]
        heading.font = Font(name="Calibri", size=11, bold=True)
        letters = max([10, *(len(cell.value) for cell in texts)])
        sheet.column_dimensions[heading.column_letter].width = min(letters + 3, 80)
