"""Bad data get every fault with its place, and doubtful data a warning."""

import datetime
import zipfile
from dataclasses import replace

import pytest

from reindeer_opt import Dataset, read_districts


@pytest.mark.parametrize(
    ("table", "column", "cell", "cause"),
    [
        ("districts", "lichen_pasture_ha", "0", "must be above 0"),
        ("districts", "lichen_pasture_ha", "−5", "not -5"),
        ("districts", "arboreal_pasture_ha", "-1", "must be from 0"),
        ("districts", "lichen_pasture_ha", "12 %", "is a percentage"),
        ("districts", "infrastructure_pct", "101", "from 0 to 100"),
        ("districts", "relative_growth", "inf", "must be a number, not 'inf'"),
        ("districts", "relative_growth", "1e999", "not inf"),
        ("districts", "lichen_pasture_ha", "", "is empty"),
        ("districts", "lichen_pasture_ha", "..", "must be a number"),
        ("districts", "pasture_rotation", "maybe", "must be yes or no"),
        ("herd_counts", "uncounted_pct", "100", "below 100"),
        ("herd_counts", "reindeer_after_slaughter", "about 5500", "must be a number"),
        ("herd_counts", "traffic_predator_mortality_pct", "3.huhti", "holds a date"),
        ("herd_counts", "year", "1.1.1996", "holds a date"),
        ("herd_counts", "year", "1996-01-01 00:00:00", "holds a date"),
        ("herd_counts", "year", "35065", "Excel's number for a date"),
        ("herd_counts", "year", "1996.5", "whole year"),
        ("herd_counts", "year", "1996/98", "Write one year"),
    ],
)
def test_a_bad_cell_gives_one_fault_with_its_place(
    tables, as_folder, faults_of, table, column, cell, cause
):
    tables[table][2][tables[table][0].index(column)] = cell
    [fault] = faults_of(as_folder(tables))
    assert fault.startswith(f"{table}.csv, row 3, column {column}: ")
    assert cause in fault


def test_all_faults_of_all_tables_come_together(tables, as_folder, faults_of):
    tables["districts"][0][3] = "lichen_pasture_ac"
    tables["districts"].append(tables["districts"][2])
    tables["herd_counts"].append(tables["herd_counts"][1])
    tables["lichen_surveys"][-1][2] = "thin"
    assert faults_of(as_folder(tables)) == [
        "districts.csv, row 1, column lichen_pasture_ha: the column is missing. "
        "Is it 'lichen_pasture_ac'? Its unit must be ha.",
        "districts.csv, row 22, column district: district '2' is repeated from row 3.",
        "herd_counts.csv, row 262, column year: year 1995 of district '1' is repeated from row 2.",
        "lichen_surveys.csv, row 41, column lichen_kg_ha: must be a number, not 'thin'.",
    ]


@pytest.mark.parametrize(("separator", "cell"), [(",", "1,836"), (";", "1,836"), (";", "1.836")])
def test_a_number_with_two_readings_is_never_guessed(tables, as_folder, faults_of, separator, cell):
    rows = [tables["districts"][0], ["1", "no", "12", "78780", cell, "6", "1", "20", "3"]]
    [fault] = faults_of(as_folder({"districts": rows}, delimiter=separator))
    assert f"row 2, column arboreal_pasture_ha: '{cell}' is ambiguous" in fault


def test_decimal_commas_settle_only_a_plausible_number(tables, as_folder, faults_of):
    rows = [tables["districts"][0], ["1", "no", "12,125", "78780", "1836", "6", "0,49", "20", "3"]]
    [district] = read_districts(as_folder({"districts": rows}, delimiter=";")).districts
    assert district.feeding_kg_per_reindeer == 12.125
    rows[1][4] = "1,836"
    assert "ambiguous" in faults_of(as_folder({"districts": rows}, delimiter=";"))[0]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("4,1995,1606", "4,1995,1,606", "row 8: has 4 cells, but the header has 3"),
        ("4,1995,1606", '4,1995,"1606', "row 8: a cell never ends"),
        ("4,1995,1606", "4,,1606", "row 8, column year: is empty"),
        ("lichen_kg_ha", "lichen_kg_ha,Year", "row 1, column year: the column is repeated"),
        ("district,year,lichen_kg_ha", "", "found no header row"),
        ("1606", "16\x0006", "is not text"),
    ],
)
def test_broken_text_is_not_misread(tables, as_folder, faults_of, old, new, cause):
    file = as_folder(tables) / "lichen_surveys.csv"
    file.write_text(file.read_text().replace(old, new))
    [fault] = faults_of(file.parent)
    assert cause in fault


def test_a_workbook_names_the_sheet_of_a_date_and_of_an_unsaved_formula(
    tables, as_workbook, faults_of
):
    tables["districts"][1][3] = "=2*3"
    tables["herd_counts"][2][1] = datetime.date(1996, 1, 1)
    formula, date = faults_of(as_workbook(tables))
    assert "sheet districts, row 2, column lichen_pasture_ha" in formula and "formula" in formula
    assert date.startswith("data.xlsx, sheet herd_counts, row 3, column year: holds a date")


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.xlsx", b"district,year", "cannot be read as an xlsx workbook"),
        ("a.xls", b"\xd0\xcf\x11\xe0", "cannot be read as an xls workbook"),
        ("a.csv", b"PK\x03\x04\x14\x00\x08", "may be a workbook"),
        ("a.csv", b"", "found no header row"),
        ("a.csv", b"district,year,lichen_kg_ha\n", "a single file must hold the districts table"),
    ],
)
def test_the_wrong_kind_of_file(tmp_path, faults_of, name, content, cause):
    (tmp_path / name).write_bytes(content)
    assert cause in faults_of(tmp_path / name)[0]


def test_missing_and_doubled_files(tmp_path, tables, as_folder, faults_of):
    assert faults_of(tmp_path / "nowhere")[0].startswith("nowhere: cannot be read")
    assert "the districts table is missing" in faults_of(tmp_path)[0]
    as_folder(tables)
    folder = as_folder({"districts": tables["districts"]}, suffix=".tsv", delimiter="\t")
    assert "districts.csv and districts.tsv each hold" in faults_of(folder)[0]


def test_the_limit_of_districts(tables, as_folder, faults_of):
    header, first = tables["districts"][:2]
    rows = [header, *([name, *first[1:]] for name in range(10_001))]
    assert len(read_districts(as_folder({"districts": rows[:-1]})).districts) == 10_000
    assert faults_of(as_folder({"districts": rows})) == [
        "districts.csv, row 10002: over the limit of 10,000 districts."
    ]


def test_the_limit_of_years(tables, as_folder, faults_of):
    header, first = tables["herd_counts"][:2]
    rows = [header, *(["1", year, *first[2:]] for year in range(1500, 2001))]
    one = {"districts": tables["districts"][:2]}
    assert (
        len(read_districts(as_folder(one | {"herd_counts": rows[:-1]})).districts[0].counts) == 500
    )
    assert "limit of 500 years" in faults_of(as_folder(one | {"herd_counts": rows}))[0]


def test_the_limit_of_size_holds_for_text_and_for_an_unpacked_workbook(tmp_path, faults_of):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(50_000_001)
    with zipfile.ZipFile(
        tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as archive:
        archive.write(tmp_path / "big.csv", "xl/worksheets/sheet1.xml")
    for name in ("big.csv", "big.xlsx"):
        [fault] = faults_of(tmp_path / name)
        assert fault.startswith(name) and "limit of 50 MB" in fault


def test_a_flood_of_faults_is_cut_short(tables, as_folder, faults_of):
    header, first = tables["districts"][:2]
    rows = [header, *([name, "?", *first[2:]] for name in range(3000))]
    faults = faults_of(as_folder({"districts": rows}))
    assert len(faults) == 1001 and "stopped at 1,000 faults" in faults[-1]


@pytest.mark.parametrize(
    ("table", "row", "column", "cell", "doubt"),
    [
        ("districts", 1, 3, "787.8", "lichen_pasture_ha = 787.8 is unusually small. Is it in km²?"),
        ("districts", 19, 3, "1310.49", "Is lichen_pasture_ha in km²?"),
        ("districts", 1, 3, "787800000", "Is it in m²?"),
        ("lichen_surveys", 1, 2, "0.33", "District '1' in 1995: lichen_kg_ha = 0.33"),
    ],
)
def test_an_implausible_value_gets_a_warning(tables, as_folder, table, row, column, cell, doubt):
    tables[table][row][column] = cell
    assert any(doubt in warning for warning in read_districts(as_folder(tables)).warnings)


def test_fractions_in_a_percent_column_get_a_warning(tables, as_folder):
    for row in tables["districts"][1:]:
        row[8] = str(float(row[8]) / 100)
    [fractions] = read_districts(as_folder(tables)).warnings
    assert "Every infrastructure_pct in districts is below 1" in fractions


def test_a_name_in_another_code_page_gets_a_warning(tables, as_folder):
    tables["districts"][1][0] = "Näkkälä"
    [warning] = read_districts(as_folder({"districts": tables["districts"]}, "cp850")).warnings
    assert "garbled" in warning


def test_districts_built_in_python_get_the_same_checks(clean, faults_of):
    first, second = clean.districts[:2]
    assert read_districts(clean) is clean
    assert read_districts(Dataset((replace(first, counts=first.counts[::-1]),))).districts == (
        first,
    )
    assert "km²" in read_districts(Dataset((replace(first, lichen_pasture_ha=788),))).warnings[0]
    bad = replace(
        first, lichen_pasture_ha=0, relative_growth=float("nan"), surveys=first.surveys[:1] * 2
    )
    assert faults_of(Dataset((bad, second, second))) == [
        "District '1', lichen_pasture_ha: must be above 0 and at most 1,000,000,000 (ha), not 0.",
        "District '1', relative_growth: must be from 0 to 100 (ratio), not nan.",
        "District '1': year 1995 is repeated in lichen_surveys.",
        "District '2' is repeated.",
    ]
