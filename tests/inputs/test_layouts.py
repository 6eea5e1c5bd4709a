"""Tables as offices and advisers lay them out."""

import pytest

from reindeer_opt import HerdCount, read_districts
from reindeer_opt.inputs.columns import COUNTS, TABLES
from reindeer_opt.inputs.reading.headings import heading_in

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
            assert {heading_in(table, name).column for name in column.names} == {column}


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


CLASSES = "A;2022;4100;360;840"
KEPT, TAKEN = (2022, 4100, 360, 840), (2022, 400, 100, 1500)


@pytest.mark.parametrize(
    ("heading", "name"),
    [
        ("Eloporojen lukumäärä", "reindeer_after_slaughter"),
        ("Number of reindeer after slaughter", "reindeer_after_slaughter"),
        ("Vaatimet teurastuksen jälkeen", "females_after_slaughter"),
        ("Slaughtered calves", "calves_slaughtered"),
        ("Antal slaktade tjurar", "males_slaughtered"),
        ("CalfHarvestTotal", "calves_slaughtered"),
        ("Calves per 100 females", "calf_pct"),
        ("Rehua (kg/poro)", "feeding_kg_per_reindeer"),
        ("Vaatimet ennen teurastusta", None),
        ("Luetut porot", None),
        ("Vasojen teuraspaino", None),
        ("Slaughter (kg)", None),
        ("Calves in spring", None),
        ("Traffic and predator losses", None),
        ("Slaughter value", None),
        ("Calves % of herd", None),
        ("Total feed (kg)", None),
        ("Winter herd per km²", None),
        ("Slaughter/herd", None),
        ("Total feed (kg/animal)", "feeding_kg_per_reindeer"),
        ("Total slaughter", "reindeer_slaughtered"),
        ("Vuosi / Year", "year"),
        ("Traffic/predator mortality (% of herd)", "traffic_predator_mortality_pct"),
        ("Predator compensation (€)", "compensation_eur"),
        ("Petokorvaukset (€)", "compensation_eur"),
        ("Ersättning (EUR)", "compensation_eur"),
        ("Erstatning totalt (€)", "compensation_eur"),
        ("Erstatning (kr)", None),
        ("Compensation per reindeer (€)", None),
        ("Winter", None),
        ("Females", None),
    ],
)
def test_a_heading_is_known_by_its_words_only_if_they_leave_no_doubt(heading, name):
    assert getattr(heading_in(COUNTS, heading), "name", None) == name


@pytest.mark.parametrize(
    "texts",
    [
        {
            "herd_counts": ";;Eloporot;;;Teurasporot;;\n"
            f"Paliskunta;Vuosi;Vaatimet;Hirvaat;Vasat;Vaatimet;Hirvaat;Vasat\n{CLASSES};400;100;1500"
        },
        {
            "Eloporot": f"Paliskunta;Vuosi;Vaatimet;Hirvaat;Vasat\n{CLASSES}",
            "Teurastus": "Vuosi;Vaatimet;Vasat;Yhteensä\n2022;400;1500;2000",
        },
        {
            "herd_counts": "year,class,Winter herd\n"
            "2022,Females,4100\n2022,Calves,840\n2022,Total,5300",
            "x": "Slaughter\n,2022,,\ndistrict,males,females,calves\nA,100,400,1500",
        },
    ],
)
def test_classes_belong_to_their_group_title_or_total(as_texts, texts):
    [district] = read_districts(as_texts(**texts)).districts
    assert (district.structure, district.counts[-1].slaughter) == (KEPT, TAKEN)


def test_classes_that_do_not_add_up_to_the_herd_are_not_taken_for_it(as_texts):
    text = "Vuosi;Vaatimet;Hirvaat;Vasat;Eloporot\n2022;4500;460;2340;5300"
    dataset = read_districts(as_texts(herd_counts=text))
    assert dataset.districts[0].structure is None and "not read: 'Vaatimet'" in dataset.warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        "district,2019,2020,2019-2020\nA,2000,2001,4001",
        "district,2019,2020,2011–2020,Mean 2019–20\nA,2000,2001,1900,2000",
        "district,Eloporot 2019,Eloporot 2020,Muutos 2020\nA,2000,2001,1",
        ",Winter herd,,Slaughter,\ndistrict,2019,2020,2019,2020\nA,2000,2001,900,950",
        "district,Reintall per 31. mars 2020,Reintall per 31. mars 2021\nA,2000,2001",
        "Distrikt;År;Vårflokk\nA;2019/20;2000\nA;2020/21;2001",
        "Distrikt;Driftsår;Vårflokk\nA;2019;2000\nA;2020;2001",
        "Paliskunta,Vuosi,Eloporot\nDistrict,Year,Winter herd\nA,2019,2000\nA,2020,2001",
        f"{HERD}\nIts name,Year of the count,Left alive in the autumn\nA,2019,2000\nA,2020,2001",
        f"{HERD}\nA,2019,2000\nNew fence\nA,2020,2001\n\nEloporot,winter herd,all animals",
        "Vuosi,2019,2020\nEloporot,2000,2001\nVasaprosentti,60,55",
        "district,2019,2020,Total 2020,Calf %\nA,2000,2001,9000,60",
        ",,Euro,,\nPaliskunta,Vuosi,Palkat,Aidat,Eloporot\nA,2019,1,2,2000\nA,2020,1,2,2001",
        "Vuosi,Eloporot\n,ei tarkistettu\n2019,2000\n2020,2001",
        ",,Values\nPaliskunta,Vuosi,Eloporot\nA,2019,2000\nA,2020,2001",
        "Vuosi;Eloporot\n2.019;2000\n2020;2001",
        "Säsong,Mått,Värde\n2019/20,Vinterhjord,2000\n2019/20,Vikt,21\n2020/21,Vinterhjord,2001",
    ],
)
def test_headers_of_statistics_offices(as_texts, text):
    assert herds(read_districts(as_texts(herd_counts=text))) == [{2019: 2000, 2020: 2001}]


@pytest.mark.parametrize(
    "text",
    [
        "district,year,Jäkälä\n,,g/m²\nA,2010,50\nA,2020,45",
        "district,year,Lichen,unit\nA,2010,500,kg/ha\nA,2020,45,g/m2",
        "district,2010,2020\n,t/ha,g/m²\nA,0.5,45",
    ],
)
def test_a_unit_in_a_row_or_a_column_is_converted(as_texts, text):
    [district] = read_districts(as_texts(lichen_surveys=text)).districts
    assert [each.lichen_kg_ha for each in district.surveys] == [500, 450]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("herd_counts", f"Paliskunta;Vuosi;Eloporot;;\n;;Emät;Pojat;Pienet\n{CLASSES}", "two rows"),
        (
            "herd_counts",
            "Vuosi;Eloporot;\n;yli 1-v emät;alle 1-v pienet\n2022;4100;800",
            "two rows",
        ),
        ("herd_counts", "Vuosi;Eloporot\n;yli 1-v naaraat\n2022;4100", "two rows"),
        ("herd_counts", "Paliskunta;Vuosi;Eloporot\n;;1000 kpl\nA;2022;5,3", "their units"),
        ("herd_counts", f"{HERD}\nA,2019,5000\n,,Vaatimet\nA,2020,4000", "second header"),
        ("herd_counts", f"{HERD}\nA,2019,5000\nOmråde,Tid,Luetut\nA,2020,7000", "second header"),
        (
            "herd_counts",
            f"{HERD}\nA,2019,2000\ndistrict,eloporot,year\nA,1990,2020",
            "second header",
        ),
        ("herd_counts", "district,2019,2020\nA,5000,5100\nSlaughter\nB,900,950", "second header"),
        ("herd_counts", "district,2019,2020\nA,5000,5100\n,2021,2022\nB,900,950", "other years"),
        ("herd_counts", "Distrikt;År;Vårflokk;Slaktede kalver\nA;2023;5200;900", "2022/23"),
        ("herd_counts", "year,what,Value,value\n2020,Winter herd,90000,5000", "'Value', 'value'"),
        ("lichen_surveys", "district,year,lav\nA,2010,450\n,,g/m²\nA,2020,45", "holds units"),
        ("districts", "Sameby;Lavbete;Köttpris\nA;30000;85 kr", "must be in euros"),
        ("districts", "Sameby;Lavbete;Foderpris\nA;30000;50 €/t", "must be a number"),
    ],
)
def test_what_cannot_be_read_surely_gets_one_fault(as_texts, faults_of, name, text, cause):
    [fault] = faults_of(as_texts(**{name: text}))
    assert cause in fault


@pytest.mark.parametrize(
    "texts",
    [
        {"herd_counts": "Year,Winter herd,Slaughter\n,,mean carcass weight\n2020,5000,22"},
        {"herd_counts": ",Herd,Carcass weight\nYear,Winter herd,Slaughter\n2020,5000,22"},
        {"Slaughter": "Weights (kg)\nYear,Females,Males,Calves\n2020,35,45,22"},
    ],
)
def test_a_guess_must_account_for_the_rest_of_its_header(as_texts, texts):
    [district] = read_districts(
        as_texts(**{"herd_counts": f"{HERD}\nA,2020,5000"} | texts)
    ).districts
    assert district.counts == (HerdCount(2020, 5000, None, None, None, None),)


@pytest.mark.parametrize("price", ["10,20 €", "€10.20", "10,2 EUR", "10,2 €/kg", "10,20 e"])
def test_a_number_may_carry_its_own_unit(as_texts, price):
    text = f"District name;Area of lichen pasture;Price of meat\nA;30 000 ha;{price}"
    [district] = read_districts(as_texts(districts=text)).districts
    assert (district.lichen_pasture_ha, district.meat_price_eur_kg) == (30_000, 10.2)
