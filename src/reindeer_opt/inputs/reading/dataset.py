"""Read district data from a folder, a workbook or one file, listing all faults together."""

from collections.abc import Iterator
from os import PathLike
from pathlib import Path

from ...errors import InputError
from ...notes import Kind, Note
from ...shipped import shipped_path
from ..columns import COUNTS, DISTRICTS, SURVEYS, TABLES, Table
from ..records import Dataset
from ..text_files import expanded, unreadable
from .checks import checked_dataset, warnings_about
from .choosing import choose
from .headers import find_header
from .headings import Match, simplified, table_match
from .joining import JoinedTables
from .missing import unused_columns
from .report import Report
from .settings import find_settings, read_settings
from .sheets import Sheet, text_sheet
from .unread import warn_of_unread
from .words import SETTINGS_NAMES
from .workbooks import SUFFIXES, workbook_sheets

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")


def read_districts(data: str | PathLike[str] | Dataset | None = None) -> Dataset:
    """Read and check district data. The `InputError` lists every fault with its row and column.

    Whatever is guessed, suspect or not read is in the dataset's `warnings`, and lesser facts are in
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
    sheets = _sheets_at(path, report)
    settings_sheets = find_settings(sheets, report)
    sheets = [sheet for sheet in sheets if sheet not in settings_sheets]
    for table in TABLES:
        choose(table, sheets, joined, report)
    joined.settle()
    report.faults += [fault for parsed in joined.tables for fault in parsed.messages()]
    warn_of_unread(sheets, joined.tables, report)
    if not joined.names and not report.faults:
        wanted = "a file named districts.csv" if path.is_dir() else "a sheet named districts"
        report.faults += [f"{path}: the districts table is missing. Add {wanted}.", *report.notes]
    settings = read_settings(settings_sheets, joined, report)
    if report.faults:
        raise InputError(*report.faults)
    districts = joined.districts()
    notes = [
        *_notes_on_reading(joined, report),
        *unused_columns(districts),
        *joined.absences(districts),
        *warnings_about(districts, joined.origin),
    ]
    return Dataset(
        districts,
        warnings=tuple(note for note in notes if note.kind is Kind.WARNING),
        settings=settings,
        notes=tuple(note for note in notes if note.kind is Kind.NOTE),
    )


def _notes_on_reading(joined: JoinedTables, report: Report) -> Iterator[Note]:
    """One warning with all the guesses, and then what was said of the sheets and their rows."""
    guesses = list(report.guesses)
    for parsed in joined.tables:
        if table_match(parsed.table, parsed.sheet.name) < Match.NAME:
            guesses.append(f"{parsed.sheet.label} as {parsed.table.name}")
        guesses += parsed.header.guesses()
    if guesses:
        text = f"Read by a guess: {'; '.join(dict.fromkeys(guesses))}."
        yield Note(Kind.WARNING, "guesses", text)
    yield from report.notes
    for parsed in joined.tables:
        yield from parsed.brief_notes()


def _sheets_at(path: Path, report: Report) -> list[Sheet]:
    try:
        files = sorted(path.iterdir()) if path.is_dir() else None
    except OSError as error:
        raise unreadable(path, error) from error
    if files is not None:
        return _in_folder([f for f in files if not f.name.startswith((".", "~$"))], report)
    if path.suffix.lower() in SUFFIXES:
        return workbook_sheets(path)
    return [_in_one_file(path, report)]


def _in_folder(files: list[Path], report: Report) -> list[Sheet]:
    sheets, prefix = [], _workbook_prefix(files)
    for file in files:
        if file.suffix.lower() in SUFFIXES:
            text = f"{file} is not read: give a workbook by itself, and not its folder."
            report.warn("unread sheet", text)
        elif file.suffix.lower() in TEXT_SUFFIXES:
            try:
                sheet = text_sheet(file)
            except InputError as error:
                if _has_known_name(file.stem.removeprefix(prefix), *TABLES):
                    report.faults += error.faults
                report.warn("unread sheet", f"Left out {error}")
                continue
            sheet.name = sheet.name.removeprefix(prefix)
            sheets.append(sheet)
    return sheets


def _workbook_prefix(files: list[Path]) -> str:
    """The `book-` of `book-districts.csv`, if the files are the exported sheets of one workbook."""
    names = [file.stem for file in files if file.suffix.lower() in TEXT_SUFFIXES]
    if any(_has_known_name(name, *TABLES) for name in names):
        return ""
    endings = {name: name.rpartition("-")[2].lstrip() for name in names}
    prefixes = {
        name.removesuffix(ending)
        for name, ending in endings.items()
        if table_match(DISTRICTS, ending) >= Match.NAME
    }
    return prefixes.pop() if len(prefixes) == 1 else ""


def _has_known_name(name: str, *tables: Table) -> bool:
    """Whether a file is named after the settings or one of `tables`."""
    is_table = any(table_match(table, name) >= Match.NAME for table in tables)
    return is_table or simplified(name) in SETTINGS_NAMES


def _in_one_file(path: Path, report: Report) -> Sheet:
    sheet = text_sheet(path)
    tables = [table for table in TABLES if find_header(sheet, table).may_hold_table]
    if tables and DISTRICTS not in tables:
        raise InputError(
            f"{path}: holds the {tables[0].name} table, but a single file must hold the districts "
            "table. Give the folder that has them all."
        )
    prefix = _workbook_prefix([path])
    for file in sorted(path.parent.glob(f"*{path.suffix}")):
        if _has_known_name(file.stem.removeprefix(prefix), COUNTS, SURVEYS):
            text = f"{file} is not read, since only {path.name} was given. Give the folder instead."
            report.warn("unread sheet", text)
    sheet.name = DISTRICTS.name
    return sheet
