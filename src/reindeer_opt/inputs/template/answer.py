"""`template`: the tables to fill in."""

from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Annotated

import pandas as pd

from ...errors import InputError
from ...runs.options import Option
from ...runs.storage.atomic import explaining_failure, write_file, write_folder
from ...runs.storage.spreadsheet import to_xlsx
from ..columns import TABLES, Table
from ..reading.checks import records_of
from ..reading.dataset import TEXT_SUFFIXES
from ..reading.workbooks import SUFFIXES
from ..records import Dataset, District, HerdCount, LichenSurvey
from ..text_files import expanded
from .guide import Guide

_FIRST_YEAR = 2014
_SURVEY_YEARS = (2014, 2019, 2024)
# A herd's size in each year, in percent of its usual size.
_SWINGS = (100, 104, 107, 103, 98, 94, 97, 101, 99, 96)

# Six made-up districts, on which every command runs: the row, its usual herd and its surveys.
_EXAMPLES = (
    (District("Example A", True, 15, 30_000, 20_000, 6, 0.75, 0, 3.5), 5500, (700, 590, 520)),
    (District("Example B", False, 10, 80_000, 15_000, 6, 0.6, 0, 4.5), 6000, (450, 370, 310)),
    (District("Example C", True, 80, 20_000, 25_000, 9, 0.8, 20, 8), 4500, (1200, 850, 640)),
    (District("Example D", False, 60, 60_000, 40_000, 12, 0.8, 0, 12.5), 5000, (300, 290, 300)),
    (District("Example E", True, 40, 50_000, 45_000, 9, 0.7, 0, 2), 6500, (550, 610, 640)),
    (District("Example F", False, 150, 40_000, 30_000, 12, 0.75, 10, 10), 4000, (900, 640, 480)),
)


def template(
    path: Annotated[
        str | PathLike[str],
        Option("A folder for CSV files, or a name that ends in .xlsx.", positional=True, kind=Path),
    ],
    *,
    force: Annotated[bool, Option("Replace files of the same names.")] = False,
    language: Annotated[
        str, Option("The language of the headings and the guide: en or fi.")
    ] = "en",
) -> Path:
    """Write the tables, with units and a made-up example, a table of settings and a guide.

    Returns the path that was written.
    """
    target, guide = expanded(path), Guide(language)
    tables = {guide.name(table): _example(table, guide) for table in TABLES}
    tables[guide.words["settings_name"]] = guide.settings()
    if target.suffix.lower() == ".xlsx":
        sheets = [*tables.items(), (guide.words["guide_name"], guide.sheet())]
        with explaining_failure(target):  # The sheets pass through temporary files.
            return write_file(target, to_xlsx(sheets), force=force)
    if target.suffix.lower() in (*TEXT_SUFFIXES, *SUFFIXES):
        raise InputError(f"{target}: give the name of a folder, or a name that ends in .xlsx.")
    texts = {f"{name}.csv": _csv(table, guide) for name, table in tables.items()}
    texts[f"{guide.words['guide_name']}.txt"] = guide.text()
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


def example_dataset() -> Dataset:
    """The districts of the template. None of their figures is an observation."""
    return Dataset(
        tuple(
            replace(
                district,
                counts=_counts(herd, offset),
                surveys=tuple(map(LichenSurvey, _SURVEY_YEARS, lichen_kg_ha)),
            )
            for offset, (district, herd, lichen_kg_ha) in enumerate(_EXAMPLES)
        )
    )


def _counts(usual_herd: int, offset: int) -> tuple[HerdCount, ...]:
    counts = []
    for index in range(len(_SWINGS)):
        herd = usual_herd * _SWINGS[(index + offset) % len(_SWINGS)] // 100
        mortality_pct = 2 + (index + offset) % 3
        adults = herd * (100 - mortality_pct) // 100
        counts.append(HerdCount(_FIRST_YEAR + index, herd, adults, herd // 2, mortality_pct, 0))
    return tuple(counts)


def _example(table: Table, guide: Guide) -> pd.DataFrame:
    name, *columns = table.columns
    rows = [
        {guide.heading(name): district.name}
        | {guide.heading(column): guide.cell(getattr(record, column.name)) for column in columns}
        for district in example_dataset().districts
        for record in records_of(district, table)
    ]
    return pd.DataFrame(rows, dtype=object)


def _csv(table: pd.DataFrame, guide: Guide) -> str:
    """As a spreadsheet in the guide's language expects it."""
    mark = guide.words["decimal_mark"]
    cells = table.map(lambda cell: "" if cell is None else str(cell).replace(".", mark))
    return str(cells.to_csv(index=False, sep=guide.words["separator"], lineterminator="\n"))
