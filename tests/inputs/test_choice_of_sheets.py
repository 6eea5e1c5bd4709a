"""Which of several sheets is read, and what is said of hidden and extra data."""

import pytest

from reindeer_opt import read_districts, template
from reindeer_opt.notes import Kind

HERD = "Paliskunta,Vuosi,Eloporot"
TWO = "district,lichen_pasture_ha\nA,30000\nB,50000"


def years(dataset):
    return [[count.year for count in each.counts] for each in dataset.districts]


def test_a_series_of_files_is_joined_and_a_copy_is_not(as_texts):
    dataset = read_districts(
        as_texts(
            herd_counts=f"{HERD}\nA,2021,5000",
            herd_counts_2021=f"{HERD}\nA,2021,4000",
            herd_counts_2022=f"{HERD}\nA,2022,5100",
            forecast=f"{HERD}\nA,2030,9000",
        )
    )
    assert [each.reindeer_after_slaughter for each in dataset.districts[0].counts] == [5000, 5100]
    assert [note.subject for note in dataset.warnings] == ["guesses", *["unread sheet"] * 2]


def test_one_file_for_each_district(as_texts):
    data = as_texts(districts=TWO, a=f"{HERD}\nA,2021,5000", b=f"{HERD}\nB,2021,4000")
    assert years(read_districts(data)) == [[2021], [2021]]


def test_of_two_equal_sheets_the_first_is_read_and_later_years_are_pointed_out(as_texts):
    old, new = f"{HERD}\nA,2015,5000", f"{HERD}\nA,2022,4000"
    dataset = read_districts(as_texts(a=old, b=new))
    assert years(dataset) == [[2015]] and dataset.warnings[1].kind is Kind.WARNING
    assert "b.csv is not read" in dataset.warnings[1] and "later years" in dataset.warnings[1]
    assert years(read_districts(as_texts(a=new, b=old))) == [[2022]]


def test_a_hidden_sheet_with_the_tables_name_is_read(tables, as_workbook, clean):
    def hide(workbook):
        workbook["herd_counts"].sheet_state = "hidden"

    alone = read_districts(as_workbook(tables, hide))
    assert alone == clean and "herd_counts is hidden, but is read" in alone.warnings[0]
    tables["new"] = [HERD.split(","), ["1", "2022", "5000"]]
    both = read_districts(as_workbook(tables, hide))
    assert both == clean and "sheet new is not read" in both.warnings[1]


def test_hidden_rows_and_columns_are_read_and_named(tables, as_workbook, clean):
    def hide(workbook):
        workbook["herd_counts"].row_dimensions.group(3, 5, hidden=True)
        workbook["districts"].column_dimensions["C"].hidden = True

    dataset = read_districts(as_workbook(tables, hide))
    column, rows = dataset.warnings
    assert dataset == clean
    assert "'feeding_kg_per_reindeer' is hidden" in column and "rows 3–5 are hidden" in rows


@pytest.mark.parametrize("cell", ["good", "2500", "1.1.2020", "=1/2"])
def test_no_extra_column_or_sheet_stops_whole_tables(tables, as_workbook, clean, cell):
    tables["herd_counts"][0].append("Calf %")
    tables["herd_counts"][1].append(cell)
    tables["prices"] = [["district", "meat_price_eur_kg"], ["1", "10"], ["1", "11"]]
    dataset = read_districts(as_workbook(tables))
    sheet, value = dataset.warnings
    assert dataset == clean and "prices is not read" in sheet and "row 3" in sheet
    assert "column calf_pct" in value and value.endswith("The value is not read.")


@pytest.mark.parametrize(
    "text",
    [
        "Year,Live animals,Meat kg\n2022,120,44000\n2023,140,45000",
        "District,Year,Live animals\nA,2022,120",
        "År,Livdjur,Slakt\n2022,120,900",
        "Item,2022,2023\nLive animals,120,140\nMeat kg,44000,45000",
    ],
)
def test_a_list_of_animals_sold_is_not_the_winter_herd(as_texts, text):
    dataset = read_districts(as_texts(sales=text))
    [warning] = dataset.warnings
    assert years(dataset) == [[]] and "sales.csv is not read" in warning


def test_the_same_heading_is_the_herd_in_a_sheet_of_counts(as_texts):
    assert years(read_districts(as_texts(counts="Year,Live animals\n2022,5000"))) == [[2022]]


@pytest.mark.parametrize("prefix", ["book-", "my-book 2024-", "Pasture - "])
@pytest.mark.parametrize(("language", "name"), [("en", "settings"), ("fi", "asetukset")])
def test_the_exported_sheets_of_a_workbook_read_as_its_own(tmp_path, prefix, language, name):
    folder = template(tmp_path / "data", language=language)
    (folder / f"{name}.csv").write_text("setting,value\nMeat price,9\n")
    whole = read_districts(folder)
    for file in list(folder.iterdir()):
        file.rename(folder / f"{prefix}{file.stem}.csv")
    exported = read_districts(folder)
    assert (exported, exported.warnings) == (whole, ())
    assert exported.settings == ({"economy.meat_price": 9},)


def test_settings_under_a_prefix_of_their_own_are_only_a_what_if(as_texts):
    dataset = read_districts(as_texts(**{"draft-settings": "setting,value\nMeat price,9"}))
    assert dataset.settings == () and "name it settings.csv" in dataset.warnings[0]


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    assert template("~/districts") == tmp_path / "districts"
    assert len(read_districts("~/districts").districts) == 6


def test_the_limit_of_files(as_texts, faults_of):
    files = {f"eloporot_{year}": f"{HERD}\nA,{year},5000" for year in range(1500, 2001)}
    assert "limit of 500 sheets or files" in faults_of(as_texts(**files))[0]
