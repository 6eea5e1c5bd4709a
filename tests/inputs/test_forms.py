"""However a spreadsheet saves the tables, they read as the clean files do."""

import csv
import random
import re
import subprocess
import sys
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reindeer_opt import District, HerdCount, InputError, LichenSurvey, read_districts
from reindeer_opt.inputs.columns import DISTRICTS
from reindeer_opt.inputs.reading.cells import Undecided, parse_cell

AREA = DISTRICTS["arboreal_pasture_ha"]


def with_cells(tables, change):
    return {
        name: [header, *([change(*pair) for pair in zip(header, row, strict=True)] for row in rows)]
        for name, (header, *rows) in tables.items()
    }


def grouped(gap, mark):
    def change(column, cell):
        if column in ("district", "year", "pasture_rotation"):
            return cell
        return f"{float(cell):,g}".translate({ord(","): gap, ord("."): mark})

    return change


def test_the_shipped_data_are_the_published_figures(clean):
    first = clean.districts[0]
    assert [district.name for district in clean.districts] == [str(n) for n in range(1, 21)]
    assert first == District(
        "1", False, 12, 78780, 1836, 6, 0.49, 20, 3.4, first.counts, first.surveys
    )
    assert first.counts[1] == HerdCount(1996, 7577, 7722, 3932, 5, 7)
    assert first.surveys == (LichenSurvey(1995, 331), LichenSurvey(2008, 29))
    assert clean.warnings == ()


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("utf-8", "Čohkkiras Ŋuorggán đŧž"),
        ("utf-8-sig", "Näätämö"),
        ("utf-16", "Gárasavvon ČŊ"),
        ("utf-8", "€10"),
        ("utf-32", "Näkkälä"),
        ("cp1252", "Kyrö"),
        ("cp1252", "Åarjel Näätämö Šuoššjávri"),
    ],
)
def test_encodings_keep_the_letters_of_a_name(tables, as_folder, clean, encoding, name):
    renamed = with_cells(tables, lambda *cell: name if cell == ("district", "20") else cell[1])
    dataset = read_districts(as_folder(renamed, encoding))
    assert dataset.districts[:19] == clean.districts[:19]
    assert (dataset.districts[19].name, dataset.warnings) == (name, ())


@pytest.mark.parametrize(
    ("encoding", "name", "cause"),
    [
        *(
            ("mac_roman", name, "Mac Roman")
            for name in ("Näkkälä", "Kyrö", "Sør", "Östra", "Skåre")
        ),
        ("mac_roman", "Åarjel", "is not text in"),
        ("utf-16-le", "Näkkälä", "byte-order mark"),
    ],
)
@pytest.mark.parametrize("table", ["districts", "poroluvut", "settings"])
def test_another_encoding_is_refused_by_name(as_texts, faults_of, encoding, name, cause, table):
    folder = as_texts()
    (folder / f"{table}.csv").write_text(f"district,year\n{name},2020\n", encoding=encoding)
    [fault] = faults_of(folder)
    assert fault.startswith(f"{table}.csv") and cause in fault


@pytest.mark.parametrize(
    ("separator", "gap", "mark"),
    [
        (";", "", ","),
        (";", " ", ","),
        (";", "\xa0", ","),
        (";", ".", ","),
        (";", ",", "."),
        (",", ",", "."),
        (",", "\u202f", ","),
        ("\t", "", ","),
        ("\t", ",", "."),
    ],
)
def test_separators_and_number_forms(tables, as_folder, clean, separator, gap, mark):
    suffix = ".tsv" if separator == "\t" else ".csv"
    folder = as_folder(with_cells(tables, grouped(gap, mark)), suffix=suffix, delimiter=separator)
    assert read_districts(folder) == clean


@pytest.mark.parametrize(
    ("yes", "no"),
    [
        ("Kyllä", "Ei"),
        ("ja", "nej"),
        ("JA", "nei"),
        ("TRUE", "FALSE"),
        ("1", "0"),
        ("TOSI", "EPÄTOSI"),
    ],
)
def test_yes_and_no(tables, as_folder, clean, yes, no):
    changed = with_cells(tables, lambda _, cell: {"yes": yes, "no": no}.get(cell, cell))
    assert read_districts(as_folder(changed, "cp1252")) == clean


def merged(header, rows):
    names_above = [None, *(row[0] for row in rows)]
    pairs = zip(rows, names_above, strict=False)
    return [header, *(["" if row[0] == above else row[0], *row[1:]] for row, above in pairs)]


LAYOUTS = {
    "title": lambda header, rows: [["Lichen, by district; 2008"], [], header, *rows],
    "separator line": lambda header, rows: [["sep=;"], header, *rows],
    "empty rows": lambda header, rows: [header, [], *rows[:5], [" ", ""], *rows[5:], [], [""] * 9],
    "comment": lambda header, rows: [header, *rows[:5], ["# checked in May"], *rows[5:]],
    "header again": lambda header, rows: [header, *rows[:5], header, *rows[5:]],
    "extra columns": lambda header, rows: [
        ["", "note", *header],
        *(["", "a\nb", *r] for r in rows),
    ],
    "shuffled rows": lambda header, rows: [header, *random.Random(0).sample(rows, len(rows))],
    "reversed columns": lambda header, rows: [row[::-1] for row in (header, *rows)],
    "loose headers": lambda header, rows: [
        [f" {name.replace('_pct', ' (%)').replace('_', '  ').upper()}\xa0" for name in header],
        *rows,
    ],
    "padded cells": lambda header, rows: [header, *([f" {cell} " for cell in r] for r in rows)],
    "percent signs": lambda header, rows: [
        header,
        *(
            [cell + " %" * name.endswith("_pct") for name, cell in zip(header, row, strict=True)]
            for row in rows
        ),
    ],
    "merged names": merged,
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(tables, as_folder, as_workbook, clean, layout):
    changed = {name: LAYOUTS[layout](header, rows) for name, (header, *rows) in tables.items()}
    assert read_districts(as_folder(changed, delimiter=";")) == clean
    assert read_districts(as_workbook(changed)) == clean


@pytest.mark.parametrize("ending", ["\n", "\r", "\r\r\n"])
def test_line_endings_and_quotes(tables, as_folder, clean, ending):
    assert read_districts(as_folder(tables, lineterminator=ending, quoting=csv.QUOTE_ALL)) == clean


def test_a_workbook_with_percent_formats_merged_cells_and_booleans(tables, as_workbook, clean):
    def edit(workbook):
        for row in workbook["districts"].iter_rows(min_row=2):
            row[1].value = row[1].value == "yes"
            row[6].number_format = "0%"
            row[7].number_format = '0" %"'
            row[8].value, row[8].number_format = row[8].value / 100, "0.0\\ %"
        for first in range(2, 262, 13):
            workbook["herd_counts"].merge_cells(f"A{first}:A{first + 12}")

    assert read_districts(as_workbook(tables, edit)) == clean


def test_a_name_matches_across_tables_in_any_case_and_composition(tables, as_folder):
    spellings = ("Näkkälä", unicodedata.normalize("NFD", "Näkkälä"), "NÄKKÄLÄ ")
    for rows, spelling in zip(tables.values(), spellings, strict=True):
        for row in rows:
            row[0] = spelling if row[0] == "1" else row[0]
    last = read_districts(as_folder(tables)).districts[-1]
    assert (last.name, len(last.counts), len(last.surveys)) == ("Näkkälä", 13, 2)


def test_tables_under_other_names_are_known_by_their_columns(tables, as_folder, as_workbook, clean):
    renamed = {f"Taul{number}": rows for number, rows in enumerate(tables.values(), start=1)}
    for dataset in (read_districts(as_folder(renamed)), read_districts(as_workbook(renamed))):
        assert dataset == clean
        [guesses] = dataset.warnings
        assert re.search(r"Taul2(.csv)? as herd_counts", guesses)


def test_the_district_table_is_enough(tables, as_folder):
    folder = as_folder({"districts": tables["districts"]})
    dataset = read_districts(folder)
    assert dataset == read_districts(folder / "districts.csv")
    first = dataset.districts[0]
    assert (first.counts, first.observed_lichen_kg_ha, first.mortality(0.02)) == ((), None, 0.02)


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("5.500E+03", 5500),
        ("1,2E+03", 1200),
        ("1'836", 1836),
        ("1,836.5", 1836.5),
        ("1.836,5", 1836.5),
        ("0,125", 0.125),
        (",5", 0.5),
        ("+7", 7),
        ("1,234,567", 1234567),
        ("1836,125", 1836.125),
    ],
)
def test_numbers_with_one_reading(text, number):
    assert parse_cell(text, AREA, set()) == number


@pytest.mark.parametrize(
    "text", ["1 83", "1,83,6", "1.2.3,4", "1_836", "1,836,5", ".", "e5", "0x10"]
)
def test_what_is_no_number_is_refused(text):
    with pytest.raises(InputError):
        parse_cell(text, AREA, set())


@settings(derandomize=True, deadline=None, max_examples=200)
@given(
    st.integers(0, 10**9),
    st.integers(0, 4),
    st.sampled_from([("", "."), ("", ","), (" ", ","), (",", "."), (".", ",")]),
)
def test_a_written_number_is_read_back_or_left_undecided(digits, decimals, marks):
    number = digits / 10**decimals
    text = f"{number:,.{decimals}f}".translate({ord(","): marks[0], ord("."): marks[1]})
    value = parse_cell(text, AREA, set())
    assert isinstance(value, Undecided) or value == number


def test_reading_csv_loads_no_heavy_library_and_check_no_solver():
    script = (
        "import sys, reindeer_opt; reindeer_opt.read_districts();"
        "assert not {'numpy', 'pandas', 'openpyxl'} & set(sys.modules); reindeer_opt.check();"
        "assert not {'pyomo', 'casadi', 'cyipopt', 'scipy', 'matplotlib'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
