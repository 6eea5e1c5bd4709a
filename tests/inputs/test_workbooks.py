"""Workbooks as other programs write them."""

import re
import zipfile

import pytest
import xlsxwriter

from reindeer_opt import read_districts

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
    assert "column infrastructure_pct: holds a formula with no saved value, =7+5" in fault


def test_a_zero_that_a_spreadsheet_calculated_is_read(tmp_path):
    path = by_xlsxwriter(tmp_path / "a.xlsx", {"districts": DISTRICTS})
    [district] = read_districts(rewritten(path, b' fullCalcOnLoad="1"', b"")).districts
    assert district.infrastructure_pct == 0 and "infrastructure_pct" not in district.defaulted


@pytest.mark.parametrize("position", range(4))
def test_a_formula_among_the_settings_has_no_value_either(tmp_path, faults_of, position):
    row = ["Meat price", 11, "€/kg", 2030]
    row[position] = "=F9"
    settings = [["setting", "value", "unit", "from_year"], row]
    sheets = {"districts": [row[:2] for row in DISTRICTS], "settings": settings}
    [fault] = faults_of(by_xlsxwriter(tmp_path / "a.xlsx", sheets))
    assert f"cell {'ABCD'[position]}2 holds a formula with no saved value, =F9" in fault


def test_a_year_merged_over_two_districts_dates_both(as_workbook):
    tables = {
        "districts": [["district", "lichen_pasture_ha"], ["A", "30000"], ["B", "50000"]],
        "herd_counts": [["year", "district", "eloporot"], ["2020", "A", "900"], ["", "B", "800"]],
    }
    path = as_workbook(tables, lambda workbook: workbook["herd_counts"].merge_cells("A2:A3"))
    assert [district.start_year for district in read_districts(path).districts] == [2020, 2020]


def test_an_ods_file_is_read_and_its_limits_are_named(tmp_path, tables, clean):
    def cell(text):
        if re.fullmatch(r"[\d.]+", text):
            return f'<table:table-cell office:value-type="float" office:value="{text}"/>'
        words = f"<text:p>{text}</text:p>"
        return f'<table:table-cell office:value-type="string">{words}</table:table-cell>'

    sheets = "".join(
        f'<table:table table:name="{name}">'
        + "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
        + "</table:table>"
        for name, rows in tables.items()
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    body = f"<office:body><office:spreadsheet>{sheets}</office:spreadsheet></office:body>"
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml", f"<office:document-content {spaces}>{body}</office:document-content>"
        )
    dataset = read_districts(tmp_path / "a.ods")
    [warning] = dataset.warnings
    assert dataset == clean and "Hidden rows are read" in warning
