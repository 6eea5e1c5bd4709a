"""Further numeric columns of the districts table, which a user's own processes may ask for."""

from dataclasses import replace

import pytest

import reindeer_opt
from reindeer_opt import Dataset, read_districts

HEADER = "district;lichen_pasture_ha"


def others(dataset):
    return [dict(district.other_columns) for district in dataset.districts]


@pytest.mark.parametrize(
    ("heading", "cells", "name", "values"),
    [
        ("snow_depth_cm", ("45", "62,5"), "snow_depth_cm", (45, 62.5)),
        (" Snow depth (cm)", ("1 045", "0"), "snow_depth_cm", (1045, 0)),
        ("Lämpötila, °C", ("−12,5", "-3"), "lämpötila_c", (-12.5, -3)),
        ("Fell (%)", ("30 %", "12"), "fell_pct", (30, 12)),
        ("Fell share", ("30 %", "0,125"), "fell_share", (0.3, 0.125)),
        ("Wolves", ("1,250", "0,5"), "wolves", (1.25, 0.5)),
    ],
)
def test_a_column_is_kept_under_its_python_name(as_texts, heading, cells, name, values):
    text = f"{HEADER};{heading}\nA;30000;{cells[0]}\nB;40000;{cells[1]}\nC;50000;NA"
    assert others(read_districts(as_texts(districts=text))) == [
        {name: values[0]},
        {name: values[1]},
        {},
    ]


@pytest.mark.parametrize(
    "header",
    [f"{HEADER};snow_cm\n;ha;cm", f"{HEADER};Snow\n;ha;cm", f";Pasture;\n{HEADER};snow_cm"],
)
def test_a_header_of_two_rows_gives_the_same_name(as_texts, header):
    assert others(read_districts(as_texts(districts=f"{header}\nA;30000;45"))) == [{"snow_cm": 45}]


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("snow", "deep"),
        ("snow", "1,250"),
        ("2030", "5"),
        ("class", "5"),
        ("snow;Snow", "5;6"),
        ("lichen_kg_ha", "400"),
    ],
)
def test_any_other_column_is_named_as_not_read(as_texts, headings, cells):
    dataset = read_districts(as_texts(districts=f"{HEADER};{headings}\nA;30000;{cells}"))
    [warning] = dataset.warnings
    assert others(dataset) == [{}] and warning.subject == "unread column"


def test_only_the_columns_that_no_process_asks_for_get_a_warning(as_texts):
    data = as_texts(districts=f"{HEADER};Snow depth (cm);rel_growth\nA;30000;45;0,6")

    def unused(**arguments):
        notes = reindeer_opt.check(data, **arguments).notes
        [warning] = [note for note in notes if note.subject == "other columns"]
        return warning

    assert "snow_depth_cm" in unused()
    asking = unused(processes={"mortality": lambda snow_depth_cm: snow_depth_cm / 1000})
    assert "snow_depth_cm" not in asking and "relative_growth for 'rel_growth'" in asking


def test_the_columns_survive_in_a_saved_run(as_texts, tmp_path):
    result = reindeer_opt.check(as_texts(districts=f"{HEADER};snow\nA;30000;45"))
    reindeer_opt.save(result, tmp_path / "run")
    stored = Dataset.from_records(reindeer_opt.load(tmp_path / "run").run["inputs"])
    assert others(stored) == [{"snow": 45}]


@pytest.mark.parametrize("value", ["deep", float("nan")])
def test_a_column_built_in_python_must_be_a_number(clean, faults_of, value):
    district = replace(clean.districts[0], other_columns={"snow": value})
    assert "snow" in faults_of(Dataset((district,)))[0]
