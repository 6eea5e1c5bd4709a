"""Tables as offices and advisers lay them out."""

import pytest

from reindeer_opt import read_districts
from reindeer_opt.reading.columns import TABLES
from reindeer_opt.reading.parsing.headings import column_headed
from reindeer_opt.reading.words import OTHER_NAMES

HERD = "district,year,reindeer_after_slaughter"
TWO = "district,lichen_pasture_ha\nA,30000\nB,50000"


def herds(dataset):
    return [{c.year: c.reindeer_after_slaughter for c in each.counts} for each in dataset.districts]


@pytest.mark.parametrize("year", ["1999/00", "1999/2000", "1999–00", "1999 - 2000", "1999/’00"])
def test_a_herding_year_is_its_autumn(as_texts, year):
    assert herds(read_districts(as_texts(herd_counts=f"{HERD}\nA,{year},5000"))) == [{1999: 5000}]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "herd_counts",
            "district,2019,2020\nA,5000,5100\nB,..,6100\nTotal,5000,11200\n\nSource: us",
        ),
        ("herd_counts", ";2019/20;2020/21*\nA;5 000;5 100\nB;;6 100"),
        ("eloporot", "Paliskunta,2020,2019,Keskiarvo\nA,5100,5000,5050\nB,6100,,6100"),
        ("herd_counts", "2020,2019,district\n5100,5000,A\n6100,,B"),
        ("table 3", "Winter herd\n\nDistrict,2019,2020\nA,5000,5100\nB,-,6100"),
        (
            "x",
            "Sameby,,2019,2020\nA,Vinterhjord,5000,5100\n,Kalvprocent,50,60\nB,Vinterhjord,,6100",
        ),
        ("herd_counts", f"{HERD}\nA,,\n,2019,5000\n,2020,5100\n,Mean,5050\nB,,\n,2020,6100"),
        ("herd_counts", f"{HERD}\nA,2019,5000\n#A,2018\nA,2020,5100\nB,2020,6100\nSum,,16200"),
        ("tall", "Distrikt;År;Reintall\nA;2019;5000\nA;2020;5100\nB*;2020;6100\nC;2020;70"),
    ],
)
def test_layouts_of_the_same_counts(as_texts, as_workbook, name, text):
    rows = {"districts": TWO, name: text}
    separator = ";" if ";" in text else ","
    sheets = {
        each: [line.split("," if each == "districts" else separator) for line in lines.split("\n")]
        for each, lines in rows.items()
    }
    for data in (as_texts(**rows), as_workbook(sheets)):
        assert herds(read_districts(data)) == [{2019: 5000, 2020: 5100}, {2020: 6100}]


def test_the_shipped_counts_with_years_across(tables, as_folder, clean):
    header, *rows = tables["herd_counts"]
    tables["herd_counts"] = [["district", "what", *range(1995, 2008)]] + [
        [rows[first][0], name, *(row[at] for row in rows[first : first + 13])]
        for first in range(0, len(rows), 13)
        for at, name in list(enumerate(header))[2:]
    ]
    dataset = read_districts(as_folder(tables))
    assert (dataset, dataset.warnings) == (clean, ())


def test_a_fault_under_years_across_names_its_year(as_texts, faults_of):
    [fault] = faults_of(as_texts(herd_counts="district,2019,2020\nA,5000,many"))
    assert "row 2, column reindeer_after_slaughter: under 2020, must be a number" in fault


def test_one_district_needs_no_name_on_its_counts(as_texts, faults_of):
    counts = "year,reindeer_after_slaughter\n2020,5000"
    assert herds(read_districts(as_texts(herd_counts=counts))) == [{2020: 5000}]
    assert "district: the column is missing" in faults_of(as_texts(districts=TWO))[0]


def test_every_other_name_means_its_own_column():
    for table in TABLES:
        for column in table.columns:
            assert {column_headed(table, name) for name in OTHER_NAMES[column.name]} == {column}


def test_an_english_heading_goes_before_any_other(as_texts):
    text = "Paliskunta,district,lichen_pasture_km2,lichen_pasture_ha\nNorth,7,1,30000"
    dataset = read_districts(as_texts(districts=text))
    assert (dataset.districts[0].name, dataset.districts[0].lichen_pasture_ha) == ("7", 30000)
    assert "not read: 'Paliskunta', 'lichen_pasture_km2'" in dataset.warnings[0]


def test_stated_units_are_converted(as_texts):
    dataset = read_districts(
        as_texts(
            districts="district;Lichen pasture (km²);Luppolaidun km2\nA;787,8;18,125",
            lichen_surveys="district,year,Lichen (g/m²)\nA,2020,33.1",
        )
    )
    [district] = dataset.districts
    assert (district.lichen_pasture_ha, district.arboreal_pasture_ha) == (78780, 1812.5)
    assert (district.observed_lichen_kg_ha, dataset.warnings) == (331, ())


@pytest.mark.parametrize("form", ["{}.0", "{:0>3}", "{},0"])
def test_numbered_districts_written_otherwise_in_one_table(tables, as_folder, clean, form):
    for row in tables["herd_counts"][1:]:
        row[0] = form.format(row[0])
    assert read_districts(as_folder(tables)) == clean


def test_numbers_that_the_district_table_tells_apart_stay_apart(as_texts):
    districts = "district,lichen_pasture_ha\n01,30000\n1,40000"
    dataset = read_districts(
        as_texts(districts=districts, herd_counts=f"{HERD}\n1,2020,50\n1.0,2021,60")
    )
    assert herds(dataset) == [{}, {2020: 50}]
    assert "'1.0' is not in the districts table" in dataset.warnings[0]


def test_a_district_without_its_area_is_no_footnote(as_texts, faults_of):
    [fault] = faults_of(as_texts(districts=f"{TWO}\nC,"))
    assert fault == "districts.csv, row 4, column lichen_pasture_ha: is empty."
