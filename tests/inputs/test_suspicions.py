"""Nothing suspect passes in silence, and sound data raise no alarm."""

from dataclasses import replace

import pytest
from openpyxl.styles import Font

from reindeer_opt import Dataset, read_districts

HERD = "district,year,reindeer_after_slaughter"


def test_no_shipped_district_raises_an_alarm_even_alone(clean):
    assert [w for each in clean.districts for w in read_districts(Dataset((each,))).warnings] == []


@pytest.mark.parametrize(
    ("table", "row", "column", "cell", "doubt"),
    [
        ("herd_counts", 1, 2, "77400", "in 1995: reindeer_after_slaughter = 77400 is far from"),
        ("herd_counts", 5, 3, "655", "in 1999: adults_before_next_slaughter = 655 is far from"),
        ("herd_counts", 13, 4, "476", "in 2007: calves_before_next_slaughter = 476 is far from"),
        ("lichen_surveys", 4, 2, "7600", "in 2008: lichen_kg_ha = 7600 is far from the 65 of 1995"),
        ("districts", 2, 6, "0", "relative_growth = 0 may stand for a missing value"),
    ],
)
def test_a_slip_is_blamed_once_on_its_own_cell(tables, as_folder, table, row, column, cell, doubt):
    tables[table][row][column] = cell
    [warning] = [w for w in read_districts(as_folder(tables)).warnings if "swapped" not in w]
    assert doubt in warning and warning.endswith(f"{table}.csv, row {row + 1}.")


@pytest.mark.parametrize(
    ("table", "one", "other"), [("herd_counts", 3, 4), ("herd_counts", 2, 4), ("districts", 3, 4)]
)
def test_swapped_columns(tables, as_folder, table, one, other):
    header = tables[table][0]
    header[one], header[other] = header[other], header[one]
    assert any("swapped" in warning for warning in read_districts(as_folder(tables)).warnings)


@pytest.mark.parametrize(("name", "area"), [("Total", "50000"), ("Lapland", "137452")])
def test_a_whole_row_that_looks_like_totals_stays_with_a_warning(tables, as_folder, name, area):
    rows = [*tables["districts"][:3], [name, "no", "12", area, "3666", "6", "0.5", "20", "4"]]
    dataset = read_districts(as_folder({"districts": rows}))
    assert dataset.districts[-1].name == name and "row of totals" in dataset.warnings[0]


@pytest.mark.parametrize(
    ("texts", "doubt"),
    [
        ({"losses": "where,when\nA,2020"}, "losses.csv is not read: it has no header"),
        ({"eloporot_2021": "Paliskunta;Eloporot\nA;5000"}, "it has no year column"),
        ({"x": "district,year,eloporot\nNeighbour,2020,900"}, "none of its rows is about"),
        ({"x": "setting,value\nMeat price,9"}, "name it settings.csv"),
        ({"Poroluvut": "Vuosi;Vaatimet;Hirvaat\n2020;900;90"}, "or males_slaughtered for"),
        ({"Poroluvut": "Vuosi;Omistaja;Poroja\n2020;M;90"}, "Poroluvut.csv is not read"),
        ({"herd_counts": f"{HERD}\nA,2020,900", "x": "År,Utfodring\n2020,42000"}, "do not suit"),
        ({"copy": "district,lichen_pasture_ha\nA,1"}, "copy.csv is not read: some of its columns"),
        ({"districts": "district,lichen_pasture_ha,rel_growth\nA,9000,1"}, "relative_growth for"),
        ({"districts": "district,lichen_pasture_ha,lichen_kg_ha\nA,9000,1"}, "in lichen_surveys"),
        ({"districts": "district,lichen_pasture_ha,relative_growth\nA,9000"}, "has 2 cells"),
        ({"herd_counts": "district,year,eloporot,teurasvasat\nA,2020,900,90"}, "not used without"),
        (
            {
                "herd_counts": "district,year,eloporot,elovaatimet,elourokset,elovasat\n"
                "A,2020,900,500,50,90"
            },
            "is not the sum of its females, males and calves, 640",
        ),
    ],
)
def test_what_is_not_used_is_named(as_texts, texts, doubt):
    [warning] = read_districts(as_texts(**texts)).warnings
    assert doubt in warning


def test_files_beside_those_read_are_named_unless_they_are_prose(as_texts):
    folder = as_texts(herd_counts="district,year,reindeer_after_slaughter\nA,2020,5000")
    (folder / "notes.txt").write_text("Counted in 2020, by us.")
    (folder / "surveys.xlsx").write_bytes(b"")
    [workbook] = read_districts(folder).warnings
    [counts] = read_districts(folder / "districts.csv").warnings
    assert "surveys.xlsx is not read" in workbook and "herd_counts.csv is not read" in counts


def test_a_decimal_comma_cannot_shift_values_into_empty_columns(as_texts, faults_of):
    text = (
        "district,lichen_pasture_ha,relative_growth,permitted_herd,meat_price_eur_kg\nA,9000,0,75,,"
    )
    assert "has 6 cells, but the header has 5" in faults_of(as_texts(districts=text))[0]


def test_only_formulas_get_advice_about_formulas(tables, as_workbook, faults_of):
    def edit(workbook):
        workbook["districts"]["D2"].font = Font(bold=True)

    tables["districts"][1][3] = None
    tables["districts"][2][6] = "=1/2"
    tables["herd_counts"].append(["=A2"] * 7)
    empty, optional, row = faults_of(as_workbook(tables, edit))
    assert empty.endswith("row 2, column lichen_pasture_ha: is empty.")
    assert "row 3, column relative_growth: holds the formula" in optional
    assert "sheet herd_counts, row 262: cell A262 holds the formula" in row


def test_of_two_unnamed_copies_neither_is_chosen(as_texts, faults_of):
    counts = "district,year,reindeer_after_slaughter\nA,2020,5000"
    assert "a.csv and b.csv each hold" in faults_of(as_texts(a=counts, b=counts))[0]


@pytest.mark.parametrize(
    ("headings", "cells", "cause"),
    [
        ("reindeer_slaughtered", "16000", "a slaughter of 16,000 is more than a herd of 5,200"),
        ("teurasvaatimet,teurasurokset,teurasvasat", "6000,4000,6001", "a slaughter of 16,001"),
        ("feeding_kg_per_reindeer", "20000", "must be from 0 to 10,000 (kg for one animal)"),
        ("Lisäruokinta (kg/poro)", "260000", "must be from 0 to 10,000"),
    ],
)
def test_an_impossible_number_is_refused(as_texts, faults_of, headings, cells, cause):
    blank = "," * cells.count(",")
    rows = f"{HERD},{headings}\nA,2020,5000,{blank}\nA,2021,5200,{cells}"
    [fault] = faults_of(as_texts(herd_counts=rows))
    assert "row 3" in fault and cause in fault


def test_a_herd_may_be_slaughtered_nearly_whole(as_texts):
    rows = f"{HERD},reindeer_slaughtered\nA,2020,5000,2000\nA,2021,500,7500"
    [district] = read_districts(as_texts(herd_counts=rows)).districts
    assert district.counts[-1].reindeer_slaughtered == 7500


def test_an_impossible_slaughter_built_in_python_is_refused(clean, faults_of):
    first = clean.districts[0]
    counts = (replace(first.counts[0], calves_slaughtered=420_000),)
    [fault] = faults_of(Dataset((replace(first, counts=counts),)))
    assert "in 1995, calves_slaughtered: a slaughter of 420,000" in fault


@pytest.mark.parametrize(
    ("cells", "read"), [(("1800", "1900"), [1800, 1900]), (("420000", "430000"), [None, None])]
)
def test_a_guess_stands_only_if_its_numbers_can_be_true(as_texts, cells, read):
    rows = f"{HERD},Slaughter\nA,2020,5000,{cells[0]}\nA,2021,5200,{cells[1]}"
    dataset = read_districts(as_texts(herd_counts=rows))
    assert [count.reindeer_slaughtered for count in dataset.districts[0].counts] == read
    [warning] = dataset.warnings
    assert "'Slaughter'" in warning and warning.subject == (
        "guesses" if read[0] else "unread column"
    )


def test_a_count_in_the_future_gets_a_warning(as_texts):
    [warning] = read_districts(as_texts(herd_counts=f"{HERD}\nA,2099,5000")).warnings
    assert "2099 is in the future" in warning


@pytest.mark.parametrize(("before", "is_lone"), [(600, True), (950, False)])
def test_only_a_lone_999_may_be_a_code(as_texts, before, is_lone):
    dataset = read_districts(as_texts(herd_counts=f"{HERD}\nA,2020,{before}\nA,2021,999"))
    assert bool(dataset.warnings) == is_lone


@pytest.mark.parametrize(
    ("area", "lichen", "is_asked"),
    [("Lavbete", "Lav", True), ("Lavbete (ha)", "Lav (kg/ha)", False)],
)
def test_a_heading_that_states_its_unit_gets_no_question_about_it(as_texts, area, lichen, is_asked):
    data = as_texts(districts=f"Sameby,{area}\nA,800", lichen_surveys=f"År,{lichen}\n2020,70")
    said = " ".join(read_districts(read_districts(data)).warnings)
    assert "800 is unusually small" in said
    assert ("km²" in said, "g/m²" in said) == (is_asked, is_asked)
