"""`template`: the tables to fill in."""

from os import PathLike
from pathlib import Path

import pandas as pd

from ...errors import InputError
from ...reading.checking.plausibility import records_of
from ...reading.columns import NAME, TABLES, Table
from ...reading.example import example_dataset
from ...reading.settings import SETTINGS_TABLE
from ...storage.atomic import explaining_failure, write_file, write_folder
from ...storage.spreadsheet import to_xlsx
from ...text_files import expanded
from . import LANGUAGE
from .guide import Guide

_NOT_FOLDERS = (".csv", ".tsv", ".txt", ".xls", ".xlsm", ".ods")


def template(path: str | PathLike[str], *, force: bool = False, language: str = LANGUAGE) -> Path:
    """Write the tables, with units and a made-up example, a table of settings and a guide.

    Returns the path that was written.

    Arguments:
        path: A folder for CSV files, or a name that ends in `.xlsx` for one workbook.
        force: Whether to replace files of the same names.
        language: The language of the headings and the guide, `en` or `fi`.
    """
    target, guide = expanded(path), Guide(language)
    tables = {guide.name(table.name): _example(table, guide) for table in TABLES}
    tables[guide.name(SETTINGS_TABLE)] = guide.settings()
    if target.suffix.lower() == ".xlsx":
        sheets = [*tables.items(), (guide.name("guide"), guide.sheet())]
        return write_file(target, to_xlsx(sheets), force=force)
    if target.suffix.lower() in _NOT_FOLDERS:
        raise InputError(f"{target}: give the name of a folder, or a name that ends in .xlsx.")
    texts = {f"{name}.csv": _csv(table, guide) for name, table in tables.items()}
    texts[f"{guide.name('guide')}.txt"] = guide.text()
    with explaining_failure(target):
        if target.is_file():
            raise InputError(f"{target} exists and is a file. Give the name of a folder.")
        existing = [name for name in texts if (target / name).is_file()]
    if existing and not force:
        raise InputError(
            f"{target} already has {', '.join(existing)}. "
            "Choose another folder, or give --force to replace them."
        )

    def fill(folder: Path) -> None:
        for name, text in texts.items():
            (folder / name).write_text(text, encoding=guide.words["encoding"])

    write_folder(target, fill, existing)
    return target


def _example(table: Table, guide: Guide) -> pd.DataFrame:
    rows = [
        {guide.heading(NAME): district.name}
        | {
            guide.heading(each): guide.cell(getattr(record, each.name))
            for each in table.columns[1:]
        }
        for district in example_dataset().districts
        for record in records_of(district, table)
    ]
    return pd.DataFrame(rows, dtype=object)


def _csv(table: pd.DataFrame, guide: Guide) -> str:
    """As a spreadsheet in the guide's language expects it."""
    mark = guide.words["decimal_mark"]
    cells = table.map(lambda cell: "" if cell is None else str(cell).replace(".", mark))
    return str(cells.to_csv(index=False, sep=guide.words["separator"], lineterminator="\n"))
