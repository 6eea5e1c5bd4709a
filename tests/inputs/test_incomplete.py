"""Records with gaps, and the optional columns."""

import json
from dataclasses import replace

import numpy as np
import pytest

from reindeer_opt import Dataset, District, HerdCount, LichenSurvey, check, read_districts
from reindeer_opt.inputs.reading.missing import notes_on
from reindeer_opt.model.intervals import intervals_of
from reindeer_opt.notes import Kind

PARAMETERS = {"herd.default_mortality": 0.02, "herd.least_uncounted_share": 0.1}
HERD = "district,year,reindeer_after_slaughter"
SURVEYS = "district,year,lichen_kg_ha\nA,2010,500\nA,2016,400"
CLASSES = (
    "district,year,females_after_slaughter,males_after_slaughter,calves_after_slaughter\n"
    "A,2020,4000,400,800\nA,2021,4100,500,900"
)
SLAUGHTER = (
    "district,year,females_slaughtered,males_slaughtered,calves_slaughtered\nA,2021,400,100,1800"
)


def only(folder):
    [district] = read_districts(folder).districts
    return district


def test_a_name_and_an_area_are_enough_and_the_defaults_in_use_are_named(as_texts):
    district = only(as_texts())
    assert replace(district, defaulted=()) == District("A", False, 12, 30000, 0, 9, 0.75, 0, 5)
    defaults, mortality = notes_on([district], PARAMETERS)
    assert defaults.kind is Kind.WARNING and "relative_growth = 0.75" in defaults
    assert "arboreal_lichen_kg_ha" not in defaults and "2% a year" in mortality
    set_by_user = replace(district, relative_growth=0.6)
    assert "relative_growth" not in notes_on([set_by_user], PARAMETERS)[0]


@pytest.mark.parametrize("mark", ["", "..", "…", ".", ":", "NA", "#N/A", "-"])
def test_a_missing_count_is_a_gap_and_never_a_zero(as_texts, mark):
    dataset = read_districts(
        as_texts(herd_counts=f"{HERD}\nA,2019,5000\nA,2020,{mark}\nA,2021,5200")
    )
    assert dataset.districts[0].years_not_counted == [2020]
    assert "row 3: 2020 of district 'A' is left out" in dataset.warnings[-1]
    assert any("lack 2020" in note for note in notes_on(dataset.districts, PARAMETERS))


@pytest.mark.parametrize(
    "row", ["2021*,5200", "2021,5 200*", "2021,5200 (p)", "2021,5200 1)", "2021,5200¹"]
)
def test_a_provisional_value_is_used_with_a_note(as_texts, row):
    dataset = read_districts(as_texts(herd_counts=f"{HERD}\nA,{row}"))
    [count] = dataset.districts[0].counts
    assert (count.year, count.reindeer_after_slaughter) == (2021, 5200)
    assert dataset.notes[0].subject == "provisional"


def test_mortality_is_the_mean_of_the_years_that_give_it(as_texts):
    rows = f"{HERD},traffic_predator_mortality_pct\nA,2018,5000,6\nA,2019,5000,..\nA,2020,5000,-"
    assert only(as_texts(herd_counts=rows)).mortality(0.5) == pytest.approx(0.03)


@pytest.mark.parametrize(
    ("cells", "herd", "said"),
    [
        ("0,", 6556, "at least 10%"),
        ("0,yes", 5900, None),
        ("5,yes", 6211, "missed 5%"),
        ("20,no", 7375, "missed 20%"),
    ],
)
def test_the_counted_herd_is_shown_beside_the_corrected(as_texts, cells, herd, said):
    result = check(
        as_texts(herd_counts=f"{HERD},uncounted_pct,count_is_complete\nA,2021,5900,{cells}")
    )
    row = result.rows.iloc[0]
    assert (row["counted_reindeer"], round(row["observed_reindeer"])) == (5900, herd)
    note = notes_on(Dataset.from_records(result.run["inputs"]).districts, PARAMETERS)[-1]
    assert (said in note and f"{herd:,}" in note) if said else "corrected" not in note


def test_further_sheets_add_their_columns_and_survive_the_record(as_texts):
    dataset = read_districts(
        as_texts(
            herd_counts=CLASSES,
            slaughter=SLAUGHTER,
            feed="district,year,feeding_kg_per_reindeer\nA,2020,20\nA,2021,60",
            prices="district,permitted_herd,meat_price_eur_kg\nA,6000,11.5",
        )
    )
    [district] = dataset.districts
    assert (district.counted_reindeer, district.structure) == (5500, (2021, 4100, 500, 900))
    assert district.counts[-1].slaughter == (2021, 400, 100, 1800)
    assert (district.permitted_herd, district.meat_price_eur_kg) == (6000, 11.5)
    assert (district.feeding_kg_per_reindeer, district.feeding_today_kg) == (40, 60)
    [full] = district.full_counts
    assert (full.adults_before_next_slaughter, full.calves_before_next_slaughter) == (5100, 2700)
    assert (full.year, full.feeding_kg_per_reindeer) == (2020, 20)
    assert Dataset.from_records(json.loads(json.dumps(dataset.to_records()))) == dataset


def test_gaps_between_surveys_are_filled_in_and_named(as_texts):
    rows = f"{HERD},adults_before_next_slaughter,calves_before_next_slaughter\n"
    rows += "A,2012,5000,4500,3000\nA,2014,6000,,\nA,2015,6000,5400,3600"
    dataset = read_districts(as_texts(herd_counts=rows, lichen_surveys=SURVEYS))
    [interval], [note] = intervals_of(Dataset.from_records(dataset.to_records()).districts)
    herds = [5000, 5000, 5000, 5500, 6000, 6000]
    assert [each.reindeer_after_slaughter for each in interval.counts] == herds
    assert [each.calves_before_next_slaughter / 0.6 for each in interval.counts] == pytest.approx(
        herds
    )
    assert "herd of 2010–2011, 2013 is taken" in note and "after 2010–2011, 2013–2014" in note


def test_too_few_counts_are_not_filled_in(as_texts):
    district = only(as_texts(herd_counts=f"{HERD}\nA,2015,5000", lichen_surveys=SURVEYS))
    intervals, [note] = intervals_of([district])
    assert not intervals and "no herd count for 2010 and 4 more years" in note


def test_gaps_in_a_district_built_in_python_are_filled_only_on_request(clean):
    gapped = replace(clean.districts[0], counts=clean.districts[0].counts[1:])
    assert intervals_of([gapped])[0] == []
    assert len(intervals_of([replace(gapped, fill_gaps=True)])[0]) == 1


def test_optional_values_built_in_python_are_checked(clean, faults_of):
    count = HerdCount(2020, None, None, None, None, None, males_slaughtered=-1)
    bad = replace(clean.districts[0], counts=(count,), permitted_herd="many")
    columns = [fault.split(", ")[1].split(":")[0] for fault in faults_of(Dataset((bad,)))]
    assert columns == ["permitted_herd", "reindeer_after_slaughter", "males_slaughtered"]


@pytest.mark.parametrize(("permitted", "is_over"), [(5800, True), (6000, False)])
def test_the_permitted_herd_is_in_counted_animals(as_texts, permitted, is_over):
    district = replace(only(as_texts(herd_counts=f"{HERD}\nA,2021,5900")), permitted_herd=permitted)
    assert any("permitted herd" in note for note in notes_on([district], PARAMETERS)) == is_over


def test_a_numpy_value_built_in_python_gets_its_warning(clean):
    odd = replace(clean.districts[0], surveys=(LichenSurvey(2008, np.float64(9000)),))
    assert "unusually large" in read_districts(Dataset((odd,))).warnings[0]


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("lichen_kg_ha,standard_error_kg_ha", "450,30"),
        ("Lichen (g/m²),SE", "45,3"),
        ("Jäkälä (t/ha),Keskivirhe (kg/ha)", "0.45,30"),
    ],
)
def test_a_standard_error_is_in_its_own_unit_or_else_the_lichens(as_texts, headings, cells):
    district = only(as_texts(lichen_surveys=f"district,year,{headings}\nA,2020,{cells}"))
    assert district.surveys == (LichenSurvey(2020, 450, 30),)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [("lichen_kg_ha", "520,0.25"), ("lichen_kg_ha", "30,0.4"), ("Lichen (g/m²)", "52,0.25")],
)
def test_a_coefficient_of_variation_is_not_taken_for_a_standard_error(as_texts, heading, cells):
    dataset = read_districts(as_texts(lichen_surveys=f"year,{heading},SE\n2020,{cells}"))
    assert dataset.districts[0].surveys[0].standard_error_kg_ha is None
    assert any("coefficient of variation" in warning for warning in dataset.warnings)


@pytest.mark.parametrize(("error", "is_doubted"), [(25, True), (175, False)])
def test_an_error_that_may_be_in_percent_is_read_with_a_warning(as_texts, error, is_doubted):
    text = f"year,lichen_kg_ha,standard_error_kg_ha\n2020,700,{error}"
    dataset = read_districts(as_texts(lichen_surveys=text))
    assert dataset.districts[0].surveys == (LichenSurvey(2020, 700, error),)
    assert ["percent" in warning for warning in dataset.warnings] == [True] * is_doubted


def test_the_ranges_admit_other_ungulates(as_texts):
    """Moose at 0.4 a km² and fed silage, and roe deer at 40 a km², with twins, heavily hunted."""
    moose, roe_deer = read_districts(
        as_texts(
            districts="district,lichen_pasture_ha,feeding_kg_per_reindeer,relative_growth\n"
            "Moose,3000,4000,8\nRoe deer,150,60,8",
            herd_counts=f"{HERD},calf_pct,reindeer_slaughtered\n"
            "Moose,2020,12,130,5\nRoe deer,2019,60,210,50\nRoe deer,2020,10,220,130",
        )
    ).districts
    assert (moose.feeding_kg_per_reindeer, moose.counted_reindeer) == (4000, 12)
    assert [(c.calf_pct, c.reindeer_slaughtered) for c in roe_deer.counts] == [
        (210, 50),
        (220, 130),
    ]
