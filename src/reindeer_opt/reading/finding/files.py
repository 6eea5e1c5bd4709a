"""Open the files or sheets that may hold tables."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path

from ...errors import InputError
from ...text_files import unreadable
from ..columns import COUNTS, DISTRICTS, SURVEYS
from ..parsing.headings import is_other_name, simplified
from ..parsing.sheets import file_name, text_sheet, workbook_sheets
from ..settings import SETTINGS_TABLE
from .candidates import Candidate, tables_in
from .inventory import SheetInventory, assign

_TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
_OTHER_WORKBOOK_SUFFIXES = (".xls", ".xlsb", ".ods", ".numbers")


@contextmanager
def find_tables(path: Path) -> Iterator[SheetInventory]:
    """Look in a folder, in a workbook, or in one text file, which is then the district table."""
    try:
        files = sorted(path.iterdir()) if path.is_dir() else None
        path.stat()
    except OSError as error:
        raise unreadable(path, error) from error
    if files is not None:
        yield _in_folder(path, files)
    elif path.suffix.lower() in _WORKBOOK_SUFFIXES:
        with workbook_sheets(path) as sheets:
            candidates = [
                Candidate(f"sheet {name}", name, partial(sheets.__getitem__, name))
                for name in sheets
            ]
            yield assign(path, candidates, "a sheet named districts")
    elif path.suffix.lower() in _OTHER_WORKBOOK_SUFFIXES:
        raise InputError(f"{path}: {path.suffix} workbooks cannot be read. Save it as xlsx.")
    else:
        yield _in_one_file(path)


def _in_one_file(path: Path) -> SheetInventory:
    sheet = text_sheet(path)
    if (tables := tables_in(sheet)) and DISTRICTS not in tables:
        raise InputError(
            f"{path}: holds the {tables[0].name} table, but a single file must hold the districts "
            "table. Give the folder that has them all."
        )
    found = assign(path, [Candidate(path.name, DISTRICTS.name, lambda: sheet)], "")
    found.warnings += [
        f"{file} is not read, because only {path.name} was given. Give the folder to read both."
        for file in sorted(path.parent.glob(f"*{path.suffix}"))
        for name in (COUNTS.name, SURVEYS.name, SETTINGS_TABLE)
        if simplified(file.stem) == simplified(name) or is_other_name(file.stem, name)
    ]
    return found


def _in_folder(folder: Path, files: list[Path]) -> SheetInventory:
    visible = [file for file in files if not file.name.startswith((".", "~$"))]
    candidates = [
        Candidate(file.name, file_name(file), cache(partial(text_sheet, file)))
        for file in visible
        if file.suffix.lower() in _TEXT_SUFFIXES
    ]
    suffixes = _WORKBOOK_SUFFIXES + _OTHER_WORKBOOK_SUFFIXES
    workbooks = [file for file in visible if file.suffix.lower() in suffixes]
    wanted = "a file named districts.csv"
    if workbooks:
        wanted += f", or give the workbook itself, {workbooks[0]}"
    found = assign(folder, candidates, wanted)
    found.warnings += [
        f"{file} is not read: in a folder, only CSV and TSV files are." for file in workbooks
    ]
    return found
