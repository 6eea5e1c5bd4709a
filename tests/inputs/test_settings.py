"""The table of settings."""

import pytest
from openpyxl import load_workbook

import reindeer_opt
from reindeer_opt import read_districts

HEADER = "setting;value;unit;from_year"
AREA = "Lichen pasture left, as a share of the recorded area"


@pytest.mark.parametrize(("language", "sheet"), [("en", "settings"), ("fi", "asetukset")])
def test_every_row_of_the_template_can_be_filled_in(tmp_path, language, sheet):
    path = reindeer_opt.template(tmp_path / "t.xlsx", language=language)
    assert read_districts(path).settings == ()
    workbook = load_workbook(path)
    values = [21, 36, 45, 11, 0.6, 28.5, 15, 40, 1.2, 3, 6000, "kyllä", 70]
    for row, value in zip(workbook[sheet].iter_rows(min_row=2), values, strict=True):
        row[1].value = value
    row[3].value = "2030/31"
    workbook.save(path)
    start, change = read_districts(path).settings
    assert list(start.values()) == [*values[:9], 0.03, 6000, True]
    assert change == {"from_year": 2030, "district_scale.lichen_pasture_ha": 0.7}
    result = reindeer_opt.check(path)
    assert len(result.tables["settings"]) == len(values)
    assert "practice.calf_carcass_kg" in repr(result)


@pytest.mark.parametrize(
    ("row", "name", "value"),
    [
        ("economy.interest;0,03", "economy.interest", 0.03),
        ("economy.interest;3 %", "economy.interest", 0.03),
        ("economy.interest;3;%", "economy.interest", 0.03),
        ("KORKO ;0,5 %", "economy.interest", 0.005),
        ("Interest rate;1", "economy.interest", 0.01),
        ("Interest rate;0", "economy.interest", 0),
        ("Meat price;10,20 €;€/kg", "economy.meat_price", 10.2),
        ("Permitted winter herd;6 000", "district.permitted_herd", 6000),
        ("start.state;observed", "start.state", "observed"),
    ],
)
def test_values_as_people_type_them(as_texts, row, name, value):
    assert read_districts(as_texts(settings=f"{HEADER}\n{row}")).settings == ({name: value},)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("Meat price;9\neconomy.meat_price;11", "row 3: economy.meat_price is given twice"),
        ("Meat price;9;;2030\nLihan hinta;8;;2030/31", "twice from 2030: here and in row 2"),
        ("Meat prize;9", "row 2: Unknown setting 'Meat prize'. Did you mean 'Meat price'?"),
        ("Meat price;-9", "must be from 0 to 1,000"),
        ("Meat price;95;SEK/kg", "must be in €/kg"),
        ("Meat price;10;5", "must be in €/kg"),
        ("Feed price;50;€/tonne", "must be in €/kg"),
        ("Meat price;;;2030", "is empty"),
        ("Meat price;9;;soon", "the year must be a number"),
        ("Interest rate;3;;2030", "Leave its year empty"),
        ("Interest rate;0,03", "Write 3 % or 0.03 %"),
        (f"{AREA};0,7;%;2030", "Write 70 % or 0.7 %"),
        (";9", "name is empty"),
        ("Meat price;9;;;5", "more cells than the header"),
        ("\n".join(f"Meat price;9;;{year}" for year in range(1001)), "limit of 1,000"),
    ],
    ids=lambda text: text[:30],
)
def test_a_fault_names_its_row(as_texts, faults_of, rows, cause):
    [fault] = faults_of(as_texts(settings=f"{HEADER}\n{rows}"))
    assert fault.startswith("settings.csv") and cause in fault


@pytest.mark.parametrize(
    "text", ["colour,blue\nfont,large", "Setting,Value\nAuthor,us\nInterest rate,high"]
)
def test_an_unrelated_table_of_that_name_is_left_alone(as_texts, text):
    dataset = read_districts(as_texts(settings=text))
    assert dataset.settings == () and "settings.csv is not read" in dataset.warnings[0]


def test_a_setting_gives_the_result_of_its_parameter(as_texts):
    data = as_texts()
    given = reindeer_opt.optimize(data=data, parameters={"economy.meat_price": 14}).rows
    assert reindeer_opt.optimize(
        data=as_texts(settings="setting,value\nMeat price,14")
    ).rows.equals(given)


def test_a_row_may_name_its_district(as_texts, faults_of):
    districts = "district,lichen_pasture_ha\nAlder,30000\nBirch,52000"
    rows = "setting,value,from_year,district\nMeat price,9,,\nMeat price,11,,birch\n"
    data = as_texts(districts=districts, settings=rows + "Pasture rotation,yes,2015,Alder")
    assert read_districts(data).settings == (
        {"economy.meat_price": 9},
        {"district": "Birch", "economy.meat_price": 11},
        {"from_year": 2015, "district": "Alder", "district.pasture_rotation": True},
    )
    [fault] = faults_of(as_texts(districts=districts, settings=rows + "Meat price,8,,Aldar"))
    assert "row 4: Unknown district 'Aldar'. Did you mean 'Alder'?" in fault


def test_a_setting_of_an_earlier_release_is_left_out_with_a_warning(as_texts):
    result = reindeer_opt.check(as_texts(settings="setting,value\nplan.settling,2\nMeat price,9"))
    assert "plan.settling" in [note.subject for note in result.notes]
    assert "economy.meat_price" in list(result.tables["settings"]["name"])
