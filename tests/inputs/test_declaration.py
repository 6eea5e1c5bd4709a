"""The records' fields and the manual's tables agree with the one declaration of the columns."""

import re
from dataclasses import fields
from pathlib import Path

import pytest

from reindeer_opt import District, HerdCount, LichenSurvey
from reindeer_opt.inputs.columns import COUNTS, DISTRICTS, SURVEYS, TABLES

MANUAL = (Path(__file__).parents[2] / "docs" / "data.md").read_text(encoding="utf-8")
NO_COLUMNS = {"name", "counts", "surveys", "defaulted", "fill_gaps", "other_columns"}


@pytest.mark.parametrize(
    ("table", "record"), [(DISTRICTS, District), (COUNTS, HerdCount), (SURVEYS, LichenSurvey)]
)
def test_each_column_is_a_field_and_is_explained_there(table, record):
    names = {column.name for column in table.columns[1:]}
    assert {field.name for field in fields(record)} - NO_COLUMNS == names
    assert names <= set(re.findall(r"\w+", record.__doc__))


@pytest.mark.parametrize("table", TABLES, ids=lambda table: table.name)
def test_the_manual_has_each_column_as_it_is_declared(table):
    section = MANUAL.split(f"### {table.name}\n")[1].split("\n#")[0]
    rows = [line for line in section.splitlines() if line.startswith("| `")]
    declared = []
    for column in (column for column in table.columns if not column.is_key):
        cells = [f"`{column.name}`", column.meaning, column.unit]
        if table is DISTRICTS and column.default is None:
            cells += [""]
        elif table is DISTRICTS:
            cells += ["no" if column.default is False else f"{column.default:g}"]
        declared.append(f"| {' | '.join(cells)} |".replace("  ", " "))
    assert rows == declared
