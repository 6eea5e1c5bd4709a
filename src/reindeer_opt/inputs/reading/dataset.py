"""Read district data from a folder, a workbook or one file, listing all faults together."""

from collections.abc import Iterator
from contextlib import ExitStack
from os import PathLike
from pathlib import Path

from ...errors import InputError
from ...notes import Kind, Note
from ...shipped import shipped_path
from ..columns import COUNTS, DISTRICTS, SURVEYS, TABLES
from ..records import Dataset
from ..text_files import expanded, unreadable
from .checks import checked_dataset, warnings_about
from .choosing import choose, unread
from .headers import find_header
from .headings import Match, simplified, table_match
from .joining import JoinedTables
from .parsed_table import ParsedTable
from .report import Report
from .settings import find_settings, read_settings
from .sheets import Sheet, TextSheet, ValuesOnlySheet, workbook_sheets
from .words import SETTINGS_NAMES

_TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods", ".numbers")


def read_districts(data: str | PathLike[str] | Dataset | None = None) -> Dataset:
    """Read and check district data. The `InputError` lists every fault with its row and column.

    Whatever is guessed, suspect or not read is in the dataset's `warnings`, and background is in
    its `notes`.

    Arguments:
        data: A folder of CSV or TSV files, a workbook, or one file with the districts table. None
            gives the 20 Finnish districts, and a `Dataset` is only checked.
    """
    if isinstance(data, Dataset):
        return checked_dataset(data)
    if not isinstance(data, str | PathLike | None):
        raise InputError(f"data must be a path or a Dataset, not a {type(data).__name__}.")
    path = shipped_path("data/herding_districts") if data is None else expanded(data)
    report, joined = Report(), JoinedTables()
    with ExitStack() as open_files:
        sheets = _sheets_at(path, open_files, report)
        settings_sheets = find_settings(sheets, report)
        sheets = [sheet for sheet in sheets if sheet not in settings_sheets]
        for table in TABLES:
            choose(table, sheets, joined, report)
        joined.settle()
        report.faults += [fault for parsed in joined.tables for fault in parsed.messages()]
        report.warnings += unread(sheets, joined, report)
        if not joined.names and not report.faults:
            wanted = "a file named districts.csv" if path.is_dir() else "a sheet named districts"
            missing = f"{path}: the districts table is missing. Add {wanted}."
            report.faults += [missing, *report.warnings]
        settings = read_settings(settings_sheets, joined, report)
    if report.faults:
        raise InputError(*report.faults)
    districts = joined.districts()
    for parsed in joined.tables:
        if table_match(parsed.table, parsed.sheet.name) < Match.NAME:
            report.guesses.append(f"{parsed.sheet.label} as {parsed.table.name}")
        report.guesses += parsed.header.guesses()
        report.warnings += parsed.brief_warnings()
    if report.guesses:
        text = f"Read by a guess: {'; '.join(dict.fromkeys(report.guesses))}."
        report.warnings.insert(0, Note(Kind.WARNING, "guesses", text))
    notes = [*report.warnings, *joined.absences(districts)]
    notes += warnings_about(districts, joined.origin)
    notes += [note for parsed in joined.tables for note in _optional_columns(parsed)]
    warnings = tuple(note for note in notes if note.kind is not Kind.NOTE)
    background = tuple(note for note in notes if note.kind is Kind.NOTE)
    return Dataset(districts, warnings, settings, background)


def _sheets_at(path: Path, open_files: ExitStack, report: Report) -> list[Sheet]:
    try:
        files = sorted(path.iterdir()) if path.is_dir() else None
        path.stat()
    except OSError as error:
        raise unreadable(path, error) from error
    if files is not None:
        return list(_in_folder([f for f in files if not f.name.startswith((".", "~$"))], report))
    if path.suffix.lower() not in _WORKBOOK_SUFFIXES:
        return [_in_one_file(path, report)]
    sheets = open_files.enter_context(workbook_sheets(path))
    if any(isinstance(sheet, ValuesOnlySheet) for sheet in sheets):
        report.warn(Kind.WARNING, "workbook format", ValuesOnlySheet.LIMITS.format(path.name))
    return sheets


def _in_folder(files: list[Path], report: Report) -> Iterator[Sheet]:
    for file in files:
        if file.suffix.lower() in _WORKBOOK_SUFFIXES:
            text = f"{file} is not read: give a workbook by itself, and not its folder."
            report.warn(Kind.WARNING, "unread sheet", text)
        elif file.suffix.lower() in _TEXT_SUFFIXES:
            try:
                yield TextSheet(file)
            except InputError as error:
                if any(table_match(table, file.stem) is Match.ENGLISH_NAME for table in TABLES):
                    report.faults += error.faults
                report.warn(Kind.WARNING, "unread sheet", f"Left out {error}")


def _in_one_file(path: Path, report: Report) -> Sheet:
    sheet = TextSheet(path)
    tables = [table for table in TABLES if find_header(sheet, table).may_hold_table]
    if tables and DISTRICTS not in tables:
        raise InputError(
            f"{path}: holds the {tables[0].name} table, but a single file must hold the districts "
            "table. Give the folder that has them all."
        )
    for file in sorted(path.parent.glob(f"*{path.suffix}")):
        is_table = any(table_match(table, file.stem) >= Match.NAME for table in (COUNTS, SURVEYS))
        if is_table or simplified(file.stem) in SETTINGS_NAMES:
            text = f"{file} is not read, since only {path.name} was given. Give the folder instead."
            report.warn(Kind.WARNING, "unread sheet", text)
    sheet.name = DISTRICTS.name
    return sheet


def _optional_columns(parsed: ParsedTable) -> Iterator[Note]:
    """On the columns that a user may not expect to be read."""
    table, rows, label = parsed.table, parsed.rows, parsed.sheet.label
    optional = [table[name] for name in parsed.header.values if not table[name].is_core]
    used = [column for column in optional if any(column.name in row.values for row in rows)]
    # A table with every core value is whole without them, so they may be there only for the record.
    is_whole = used and all(column.name in row.values for row in rows for column in table.core)
    overriding = [column.name for column in used if column.overrides and is_whole]
    others = [column.name for column in used if column.name not in overriding]
    if overriding:
        text = f"{label}: results use {', '.join(overriding)} in place of the usual values."
        yield Note(Kind.WARNING, "optional columns", text)
    if others:
        text = f"{label}: these optional columns are used: {', '.join(others)}."
        yield Note(Kind.NOTE, "optional columns", text)
