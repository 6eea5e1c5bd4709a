"""Unrelated columns, sheets, files and remarks change nothing that is read, and cause no fault."""

import csv
import random
import re
import tempfile
import tomllib
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from reindeer_opt import read_districts
from reindeer_opt.inputs.reading.headings import python_name

LISTS = tomllib.loads(Path(__file__).with_name("unrelated.toml").read_text(encoding="utf-8"))
SIZES = {
    "euros": (20_000, 900_000),
    "kilograms": (20_000, 300_000),
    "animals": (20, 2500),
    "small_numbers": (1, 70),
    "years": (1950, 2035),
}
SLAUGHTER = ("Slaughter", "Teurastus", "Slakt")
AREAS = "Alder;30000\nBirch;52000"
HERDS = "Alder;2021;5000\nAlder;2022;5100\nAlder;2023;5200\nBirch;2022;1980\nBirch;2023;2010"
LICHEN = "Alder;2008;400\nAlder;2018;350\nBirch;2008;600\nBirch;2018;520"
ENGLISH = {
    "districts": f"district;lichen_pasture_ha\n{AREAS}",
    "herd_counts": f"district;year;reindeer_after_slaughter\n{HERDS}",
    "lichen_surveys": f"district;year;lichen_kg_ha\n{LICHEN}",
}
RECORDS = {
    "English": ENGLISH,
    "no surveys": {name: ENGLISH[name] for name in ("districts", "herd_counts")},
    "one district and nothing else": {"districts": "district;lichen_pasture_ha\nAlder;30000"},
    "Finnish names": {
        "paliskunnat": f"Paliskunta;Jäkälälaidun\n{AREAS}",
        "poroluvut": f"Paliskunta;Vuosi;Eloporot\n{HERDS}",
        "inventoinnit": f"Paliskunta;Vuosi;Jäkälä\n{LICHEN}",
    },
    "Finnish as typed": {
        "Paliskunta": "Paliskunta;Jäkälälaidun (km²);Laidunkierto\nAlder;300;ei",
        "Poroluvut": "Poronhoitovuosi;Eloporot, vaatimet;Eloporot, hirvaat;Eloporot, vasat\n"
        "2021/22;4000;200;800\n2022/23;4050;210;840\n2023/24;4100;220;880",
        "Laiduninventoinnit": "Vuosi;Jäkälän biomassa (kg/ha)\n2008;400\n2018;350",
    },
    "Swedish in unnamed sheets": {
        "Blad1": f"Sameby;Lavbete\n{AREAS}",
        "Blad3": f"Sameby;År;Vinterhjord\n{HERDS}",
        "Blad4": f"Sameby;År;Lavbiomassa\n{LICHEN}",
    },
    "Norwegian with years across": {
        "distrikter": f"Distrikt;Lavbeite\n{AREAS}",
        "reintall": "Distrikt;2021;2022;2023\nAlder;5000;5100;5200\nBirch;1950;2010;1980",
    },
    "labelled rows": {
        "districts": ENGLISH["districts"],
        "herd_counts": "district;year;measure;value\nAlder;2022;Winter herd;5100\n"
        "Alder;2022;Calf percentage;60\nBirch;2022;Winter herd;7100",
    },
}


def entries(text):
    return [entry.strip() for entry in re.split("[;\n]", text) if entry.strip()]


HEADINGS = [(text, kind) for kind, texts in LISTS["headings"].items() for text in entries(texts)]
SHEETS, REMARKS = entries(LISTS["others"]["sheets"]), entries(LISTS["others"]["remarks"])


def grid(text):
    return [[int(c) if c.isdigit() else c for c in line.split(";")] for line in text.split("\n")]


def cell(draw, kind):
    if draw.random() < 0.1:
        return None
    return draw.choice(REMARKS) if kind == "words" else draw.randint(*SIZES[kind])


def with_columns(draw, rows, headings):
    for heading, kind in draw.sample(headings, draw.randint(0, 4)):
        if heading.lower() in rows[0]:
            continue  # Of two columns headed "value", nobody can tell which is the table's.
        at = draw.choice([len(rows[0]), draw.randint(0, len(rows[0]))])
        for row in rows:
            row.insert(at, heading if row is rows[0] else cell(draw, kind))


def with_remarks(draw, rows):
    """A title, a line between the rows and a footnote, each at times."""

    def remark():
        return [f"{draw.choice(['Note', 'Huom', 'Källa', 'NB'])}: {draw.choice(REMARKS)}"]

    if draw.random() < 0.3:
        rows.insert(draw.randint(1, len(rows)), remark())
    if draw.random() < 0.3:
        rows += [[], draw.choice([remark(), [draw.choice(REMARKS)]])]
    if draw.random() < 0.3:
        rows[:0] = [remark(), []]


def unrelated_sheet(draw, headings, districts):
    """A list by year, by district, by both or by neither, or a budget with its years across."""
    chosen, years = draw.sample(headings, draw.randint(1, 5)), range(2021, 2024)
    if draw.random() < 0.25:
        rows = [[heading, *(cell(draw, kind) for _ in years)] for heading, kind in chosen]
        return [[draw.choice(["Item", "Erä", None]), *years], *rows]
    district, year = draw.choice([("District", "Year"), ("Paliskunta", "Vuosi"), ("Sameby", "År")])
    keys = draw.choice(
        [
            [[year], *([y] for y in years)],
            [[district], *([name] for name in districts)],
            [[district, year], *([name, y] for name in districts for y in years)],
            [[], [], []],
        ]
    )
    rows = [[*key, *(cell(draw, kind) for _, kind in chosen)] for key in keys[1:]]
    return [[*keys[0], *(heading for heading, _ in chosen)], *rows]


def cluttered(draw, records, headings=HEADINGS):
    sheets = {name: grid(text) for name, text in records.items()}
    districts = [row[0] for row in next(iter(sheets.values()))[1:]]
    for rows in sheets.values():
        with_columns(draw, rows, headings)
        with_remarks(draw, rows)
    for name in draw.sample(SHEETS, draw.randint(0, 3)):
        # In a sheet named Slaughter, a column of calves is not unrelated.
        apart = [
            entry for entry in headings if entry[0] not in ("Females", "Calves", "Vasat", "Kalvar")
        ]
        sheets[name] = unrelated_sheet(draw, apart if name in SLAUGHTER else headings, districts)
    return dict(draw.sample(list(sheets.items()), len(sheets)))


def written(sheets, folder, as_workbook=False):
    if as_workbook:
        workbook = Workbook(write_only=True)
        for name, rows in sheets.items():
            sheet = workbook.create_sheet(name)
            for row in rows:
                sheet.append(row)
        workbook.save(folder / "data.xlsx")
        return folder / "data.xlsx"
    for name, rows in sheets.items():
        width = max(map(len, rows))
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([*row, *[None] * (width - len(row))] for row in rows)
    return folder


def read(sheets, as_workbook=False):
    with tempfile.TemporaryDirectory() as folder:
        dataset = read_districts(written(sheets, Path(folder), as_workbook))
    known = tuple(replace(district, other_columns={}) for district in dataset.districts)
    return replace(dataset, districts=known)


@cache
def uncluttered(layout):
    dataset = read({name: grid(text) for name, text in RECORDS[layout].items()})
    assert dataset.districts[0].lichen_pasture_ha == 30_000
    assert len(RECORDS[layout]) == 1 or dataset.districts[0].counted_reindeer in (5100, 5200)
    return dataset


@pytest.mark.parametrize("layout", RECORDS)
@settings(derandomize=True, deadline=None, max_examples=40, database=None)
@given(seed=st.integers(0, 10**9))
def test_what_the_reader_does_not_know_changes_nothing(layout, seed):
    sheets = cluttered(random.Random(seed), RECORDS[layout])
    assert read(sheets, as_workbook=seed % 8 == 0) == uncluttered(layout)


@pytest.mark.parametrize("table", ENGLISH)
def test_each_unrelated_column_is_named_and_not_read(table):
    draw, sheets = random.Random(0), {name: grid(text) for name, text in ENGLISH.items()}
    header, *rows = sheets[table]
    for first in range(0, len(HEADINGS), 10):
        batch = dict(HEADINGS[first : first + 10])
        longer = [[*row, *(cell(draw, kind) or 30_000 for kind in batch.values())] for row in rows]
        dataset = read(sheets | {table: [[*header, *batch], *longer]})
        said = " ".join(dataset.warnings)
        assert dataset == uncluttered("English")
        for text in (text for text, kind in batch.items() if kind != "words"):
            assert repr(text) in said or repr(python_name(text)) in said
