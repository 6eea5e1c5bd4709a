"""Read district data from a folder, a workbook or one file, listing all faults together."""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from ..districts.columns import COUNTS, DISTRICTS, SURVEYS, TABLES
from ..districts.records import Dataset
from ..errors import InputError
from ..notes import Kind, Note
from ..shipped import shipped_path
from ..text_files import expanded, unreadable
from .cells import quoted
from .checks import checked_dataset, warnings_about
from .choosing import Choice, tables_in
from .headings import Match, simplified, table_match
from .parsed_table import ParsedTable
from .settings import find_settings, read_settings
from .sheets import (
    TEXT_SUFFIXES,
    WORKBOOK_SUFFIXES,
    Sheet,
    TextSheet,
    ValuesOnlySheet,
    workbook_sheets,
)
from .words import SETTINGS_NAMES


@dataclass
class _Opened:
    """The sheets at a path."""

    sheets: list[Sheet]
    wanted: str
    """What to add if the districts table is missing."""
    faults: list[str] = field(default_factory=list)
    warnings: list[Note] = field(default_factory=list)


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
    with ExitStack() as open_files:
        return _read(path, _opened(path, open_files))


def _read(path: Path, opened: _Opened) -> Dataset:
    settings_sheets, not_settings = find_settings(opened.sheets)
    choice = Choice(path, [sheet for sheet in opened.sheets if sheet not in settings_sheets])
    for table in TABLES:
        choice.choose(table)
    joined = choice.joined
    joined.settle()
    settings = read_settings(settings_sheets, list(joined.names.values()))
    faults = [*opened.faults, *choice.faults, *joined.faults(), *settings.faults]
    unread = list(choice.warnings(not_settings))
    if choice.lacks_districts and not opened.faults:
        faults += [f"{path}: the districts table is missing. Add {opened.wanted}.", *unread]
    if faults:
        raise InputError(*faults)
    districts = joined.districts()
    guesses = [*choice.guesses, *settings.guesses]
    guesses += [guess for parsed in joined.tables for guess in _guessed_columns(parsed)]
    in_use = [note for parsed in joined.tables for note in _optional_columns(parsed)]
    warnings = (
        *_line_of_guesses(list(dict.fromkeys(guesses))),
        *opened.warnings,
        *unread,
        *(warning for parsed in joined.tables for warning in parsed.warnings()),
        *settings.warnings,
        *joined.absences(districts),
        *warnings_about(districts, joined.origin),
        *(note for note in in_use if note.kind is not Kind.BACKGROUND),
    )
    notes = tuple(note for note in in_use if note.kind is Kind.BACKGROUND)
    return Dataset(districts, warnings, settings.as_mappings(), notes)


def _opened(path: Path, open_files: ExitStack) -> _Opened:
    try:
        files = sorted(path.iterdir()) if path.is_dir() else None
        path.stat()
    except OSError as error:
        raise unreadable(path, error) from error
    if files is not None:
        return _in_folder([file for file in files if not file.name.startswith((".", "~$"))])
    if path.suffix.lower() not in WORKBOOK_SUFFIXES:
        return _in_one_file(path)
    opened = _Opened(open_files.enter_context(workbook_sheets(path)), "a sheet named districts")
    if any(isinstance(sheet, ValuesOnlySheet) for sheet in opened.sheets):
        text = (
            f"In {path.name} only the saved values can be seen. Hidden rows are read, a cell shown "
            "as 3% is 0.03, an error is an empty cell, and a formula that was never calculated may "
            f"be 0{', and a merged cell stands only in its first row' * (path.suffix == '.ods')}. "
            "To have these checked, save it as an ordinary xlsx workbook."
        )
        opened.warnings.append(Note(Kind.REMARK, "workbook format", text))
    return opened


def _in_folder(files: list[Path]) -> _Opened:
    opened = _Opened([], "a file named districts.csv")
    for file in files:
        if file.suffix.lower() in WORKBOOK_SUFFIXES:
            opened.wanted = f"a file named districts.csv, or give the workbook itself, {file}"
            text = f"{file.name} is not read: in a folder, only CSV and TSV files are."
            opened.warnings.append(Note(Kind.REMARK, "unread sheet", text))
        elif file.suffix.lower() in TEXT_SUFFIXES:
            try:
                opened.sheets.append(TextSheet(file))
            except InputError as error:
                if any(table_match(table, file.stem) is Match.ENGLISH_NAME for table in TABLES):
                    opened.faults.extend(error.faults)
                else:
                    opened.warnings.append(Note(Kind.INPUT, "unread sheet", f"Left out {error}"))
    return opened


def _in_one_file(path: Path) -> _Opened:
    sheet = TextSheet(path)
    tables = tables_in(sheet)
    if tables and DISTRICTS not in tables:
        raise InputError(
            f"{path}: holds the {tables[0].name} table, but a single file must hold the districts "
            "table. Give the folder that has them all."
        )
    sheet.name = DISTRICTS.name
    opened = _Opened([sheet], "")
    for file in sorted(path.parent.glob(f"*{path.suffix}")):
        is_table = any(table_match(table, file.stem) >= Match.NAME for table in (COUNTS, SURVEYS))
        if is_table or simplified(file.stem) in SETTINGS_NAMES:
            text = f"{file} is not read, since only {path.name} was given. Give the folder instead."
            opened.warnings.append(Note(Kind.INPUT, "unread sheet", text))
    return opened


def _guessed_columns(parsed: ParsedTable) -> Iterator[str]:
    header = parsed.header
    for (text, label), heading in header.pieced.items():
        written = heading.text if heading.text in (text, label) else f"{text} {label}".strip()
        if not written:
            yield f"the numbers under the years as {heading.name}"
        elif heading.is_guess or heading.text != written:
            yield f"{quoted(written)} as {heading.name}"
    for heading in header.columns.values():
        if heading.is_guess:
            yield f"{quoted(heading.text)} as {heading.name}"


def _line_of_guesses(guesses: list[str]) -> Iterator[Note]:
    if guesses:
        yield Note(Kind.INPUT, "guesses", f"Read by a guess: {'; '.join(guesses)}.")


def _optional_columns(parsed: ParsedTable) -> Iterator[Note]:
    """On the columns that a user may not expect to be read."""
    table, rows = parsed.table, parsed.rows
    optional = [table[name] for name in parsed.header.values if not table[name].is_core]
    used = [column for column in optional if any(column.name in row.values for row in rows)]
    # A table with every core value is whole without them, so they may be there only for the record.
    core = {column.name for column in table.core}
    is_whole = bool(used) and all(core <= row.values.keys() for row in rows)
    overriding = [column.name for column in used if column.overrides and is_whole]
    others = [column.name for column in used if column.name not in overriding]
    label, subject = parsed.sheet.label, "optional columns"
    if overriding:
        text = f"{label}: results use {', '.join(overriding)} in place of the usual values."
        yield Note(Kind.REMARK, subject, text)
    if others:
        text = f"{label}: these optional columns are used: {', '.join(others)}."
        yield Note(Kind.BACKGROUND, subject, text)
