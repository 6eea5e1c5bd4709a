import csv

import pytest
from openpyxl import Workbook

from reindeer_opt import InputError, read_districts
from reindeer_opt.shipped import shipped_path


@pytest.fixture(scope="session")
def clean():
    return read_districts()


@pytest.fixture
def tables():
    """The shipped tables as rows of text, to be changed and written again."""
    return {
        path.stem: list(csv.reader(path.read_text().splitlines()))
        for path in sorted(shipped_path("data/herding_districts").glob("*.csv"))
    }


@pytest.fixture
def as_folder(tmp_path):
    def write(tables, encoding="utf-8", suffix=".csv", **dialect):
        folder = tmp_path / "data"
        folder.mkdir(exist_ok=True)
        for name, rows in tables.items():
            with (folder / f"{name}{suffix}").open("w", encoding=encoding, newline="") as file:
                csv.writer(file, **dialect).writerows(rows)
        return folder

    return write


@pytest.fixture
def as_texts(tmp_path):
    """A folder of CSV files from their texts, with one district unless they list their own."""

    def write(**texts):
        (tmp_path / "data").mkdir(exist_ok=True)
        for name, text in ({"districts": "district,lichen_pasture_ha\nA,30000"} | texts).items():
            (tmp_path / "data" / f"{name}.csv").write_text(text + "\n", encoding="utf-8")
        return tmp_path / "data"

    return write


@pytest.fixture
def as_workbook(tmp_path):
    def typed(cell):
        is_number = isinstance(cell, str) and cell.replace(".", "", 1).isdigit()
        return float(cell) if is_number else cell

    def write(tables, edit=None):
        workbook = Workbook()
        for name, rows in tables.items():
            sheet = workbook.create_sheet(name)
            for row in rows:
                sheet.append([typed(cell) for cell in row])
        if edit:
            edit(workbook)
        workbook.save(tmp_path / "data.xlsx")
        return tmp_path / "data.xlsx"

    return write


@pytest.fixture
def faults_of(tmp_path):
    """The faults that reading gives, without the temporary folder's name."""

    def faults(data):
        with pytest.raises(InputError) as caught:
            read_districts(data)
        prefixes = (str(tmp_path / "data" / "_")[:-1], str(tmp_path / "_")[:-1])
        return [
            each.replace(prefixes[0], "").replace(prefixes[1], "") for each in caught.value.faults
        ]

    return faults
