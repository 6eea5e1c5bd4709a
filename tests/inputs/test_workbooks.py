"""Workbooks as spreadsheets and other programs write them."""

import re
import shutil
import zipfile
from pathlib import Path

import pytest
import xlsxwriter

from reindeer_opt import read_districts

SAVED = Path(__file__).parents[1] / "fixtures" / "libreoffice"
SUFFIXES = ["xlsx", "ods", "xls"]
DISTRICTS = [["district", "lichen_pasture_ha", "infrastructure_pct"], ["A", 30000, "=7+5"]]


def by_xlsxwriter(path, sheets):
    with xlsxwriter.Workbook(path) as workbook:
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


def rewritten(path, pattern, replacement):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, re.sub(pattern, replacement, part))
    return path


@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [(b"^$", b""), (b"<calcPr[^>]*>", b""), (b"><f>7.5</f><v>0</v>", b' t="str"><f>7+5</f>')],
    ids=["as written", "nothing on calculation", "as text with no value"],
)
def test_a_formula_that_a_program_wrote_has_no_value(tmp_path, faults_of, pattern, replacement):
    path = by_xlsxwriter(tmp_path / "a.xlsx", {"districts": DISTRICTS})
    [fault] = faults_of(rewritten(path, pattern, replacement))
    assert "column infrastructure_pct: holds the formula =7+5" in fault


def test_a_programs_zero_is_refused_even_beside_a_formula_with_a_value(tmp_path, faults_of):
    sheets = {"districts": [DISTRICTS[0], ["A", "=300*100", "=7+5"]]}
    path = rewritten(by_xlsxwriter(tmp_path / "a.xlsx", sheets), b"100</f><v>0", b"100</f><v>30000")
    [fault] = faults_of(path)
    assert "column infrastructure_pct: holds the formula" in fault


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_zeros_that_libreoffice_saved_again_are_refused(faults_of, suffix):
    area, infrastructure = faults_of(SAVED / f"zeros.{suffix}")
    assert "column arboreal_pasture_ha" in area and "Ctrl+Shift+F9" in area
    assert "column infrastructure_pct" in infrastructure


@pytest.mark.parametrize("position", range(4))
def test_a_formula_among_the_settings_has_no_value_either(tmp_path, faults_of, position):
    row = ["Meat price", 11, "€/kg", 2030]
    row[position] = "=F9"
    settings = [["setting", "value", "unit", "from_year"], row]
    sheets = {"districts": [row[:2] for row in DISTRICTS], "settings": settings}
    [fault] = faults_of(by_xlsxwriter(tmp_path / "a.xlsx", sheets))
    assert f"cell {'ABCD'[position]}2 holds the formula =F9" in fault


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_each_cell_is_read_as_it_is_shown(suffix):
    dataset = read_districts(SAVED / f"book.{suffix}")
    assert [
        (
            *(each.name, each.pasture_rotation, each.lichen_pasture_ha, each.infrastructure_pct),
            *(each.heavy_metal_growth_loss_pct, each.meat_price_eur_kg, each.relative_growth),
            [(count.year, count.traffic_predator_mortality_pct) for count in each.counts],
        )
        for each in dataset.districts
    ] == [
        ("7", False, 52_000, 0.5, 20, None, 0.6, [(2020, 3), (2021, 2)]),
        ("Näkkälä", True, 30_000, 3.5, 0, 10.2, 0.8, [(2020, 3), (2021, 2)]),
    ]
    assert dataset.settings == (
        {"economy.interest": 0.03},
        {"from_year": 2030, "economy.meat_price": 9, "economy.feed_price": 0.6},
    )
    sheet, column, row = dataset.warnings
    assert "sheet old" in sheet and "relative_growth" in column and "row 7" in row
    assert all("hidden" in warning for warning in dataset.warnings)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_errors_and_dates_are_refused_by_their_place(faults_of, suffix):
    value, year, _, setting, name = faults_of(SAVED / f"errors.{suffix}")
    assert "row 3, column infrastructure_pct" in value and "#DIV/0!" in value
    assert "row 6, column year: holds a date" in year
    assert "settings, row 2" in setting and "#DIV/0!" in setting
    assert "settings, row 3" in name and "#REF!" in name


def test_the_reader_of_xlsb_refuses_what_may_be_a_percentage(tmp_path, faults_of):
    # LibreOffice writes no xlsb, but the library that reads it goes by the content.
    faults = faults_of(shutil.copy(SAVED / "book.xls", tmp_path / "book.xlsb"))
    assert [re.search(r"may be (.*?),", fault)[1] for fault in faults] == [
        "0.035% or 3.5%",
        "0.5% or 50%",
        "0.03% or 3%",
        "0.03% or 3%",
    ]
    errors = faults_of(shutil.copy(SAVED / "errors.xls", tmp_path / "errors.xlsb"))
    assert any("settings, row 2" in fault and "#DIV/0!" in fault for fault in errors)
