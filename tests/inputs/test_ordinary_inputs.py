"""Small made-up files, each with one trait of real records."""

from datetime import date
from pathlib import Path

import pytest

import reindeer_opt
from reindeer_opt.inputs import years

INPUTS = Path(__file__).parents[1] / "fixtures" / "inputs"
# The counted herds, the last surveys, and a part of each warning and note.
BOTH = (5600, 6300), (620, 400)
WHOLE, COUNTS_ONLY = ((5200, 6900), (350, 520)), ((5200, 6900), (None, None))
NO_RECORDS = (None, None), (None, None)
CASES = {
    "dash-for-zero": (
        *BOTH,
        ["row 2, column heavy_metal_growth_loss_pct: '-' is read as 0", "'–'"],
    ),
    "district-without-survey": ((5600, 6300), (620, None), ["District South: there are no rows"]),
    "footnotes-csv": (*BOTH, ["'1) Areas", "row 9: 'Source", "row 10: 'Updated 3 March'"]),
    "footnotes-xlsx": (*BOTH, ["row 9: 'Source:'", "row 10", "row 11"]),
    "gap-in-counts": ((5600, 6300), (None, None), []),
    "herding-year": (*BOTH, []),
    "km2-large-district": ((None,), (None,), ["lichen_pasture_ha = 1200 is small"]),
    "latest-year-incomplete": ((5400, 6100), (620, 400), []),
    "lichen-in-g-m2": ((5600, 6300), (62, 40), ["1 g/m² is 10 kg/ha"]),
    "nordic-headers": (*BOTH, []),
    "total-row-refused": (*BOTH, ["row 4: 'Yhteensä' is taken for a row of totals"]),
    "winter-herd-only": ((5600, 6300), (None, None), []),
    "zero-herd-for-missing": ((0, 6100), (620, 400), ["= 0 may stand for a missing value"] * 3),
    "zero-lichen-for-missing": ((5600, 6300), (620, 0), ["lichen_surveys.csv, row 5"]),
    "euro-sign-in-price": ((None,), (None,), []),
    "extra-column-read-before": ((None,), (None,), ["permitted_herd: must be a number"]),
    "finnish-headers-as-typed": ((7300,), (395,), ["'Eloporot, vasat' as calves_after_slaughter"]),
    "hidden-sheet": (
        (5300,),
        (None,),
        ["Laskennat as herd_counts", "Vanha is not read: it is hidden"],
    ),
    "measure-and-year-in-heading": ((5200,), (None,), []),
    "measure-in-a-column": ((5300,), (None,), []),
    "old-classes-over-new": ((5300,), (450,), []),
    "one-file-per-year": (
        (4700,),
        (None,),
        ["eloporot_2021.csv as herd_counts; eloporot_2022.csv as"],
    ),
    "slaughter-file-one-district": ((5300,), (None,), ["slaughter.csv as herd_counts"]),
    "spring-herd-calendar-year": ((5200,), (None,), ["such as 2022/23"]),
    "swedish-register-words": ((5300,), (None,), ["'Vajor' as females_after_slaughter"]),
    "two-row-header": ((5300,), (None,), ["'Eloporot Vasat' as calves_after_slaughter"]),
    "unit-row-km2": ((None,), (None,), []),
    "unrecognised-sheet-ignored": ((5550, 6250), (620, 400), ["the numbers under the years as"]),
    "animals-by-year": (*NO_RECORDS, ["traffic_deaths.csv is not read"]),
    "budget-sheet": (*NO_RECORDS, ["budget.csv is not read"]),
    "counts-near-2000": ((1980,), (None,), []),
    "districts-like-headings": ((6900, 5200), (None, None), ["eloporot.csv as herd_counts"]),
    "escaped-line-break": (*NO_RECORDS, []),
    "exported-settings-name": (*WHOLE, []),
    "finnish-side-sheet": (*COUNTS_ONLY, ["sheet Porot is not read"]),
    "forecast-named-by-year": ((5200,), (350,), ["herd_counts_2030.csv is not read"]),
    "formula-in-heading": (*NO_RECORDS, ['C1 holds the formula ="arboreal']),
    "group-heading-spills": ((None,), (None,), []),
    "hidden-counts-visible-forecast": (
        (5200,),
        (None,),
        ["hidden, but is read", "Forecast is not"],
    ),
    "later-count-sheet": (*COUNTS_ONLY, ["counts.csv as herd_counts", "forecast.csv is not read"]),
    "missing-code-999": ((5979,), (None,), ["= 999 may stand for a missing value"]),
    "plot-sheet": (*COUNTS_ONLY, ["lichen_plots.csv is not read"]),
    "r-row-names": (*WHOLE, []),
    "remark-beside-years-across": (*COUNTS_ONLY, ["the numbers under the years as"]),
    "slaughter-value-column": ((5200,), (350,), ["not read: 'Slaughter value'", "is not used"]),
    "target-columns-in-districts": ((None,), (None,), ["not used: 'jäkälä_2030'"]),
    "text-column-of-classes": ((5200,), (None,), ["not read: 'Weighed'"]),
    "total-subsidy-column": (
        (None,),
        (None,),
        ["subsidy_eur_per_reindeer for 'total_subsidy_eur'"],
    ),
}
# More of what the first district must have.
VALUES = {
    "euro-sign-in-price": {"meat_price_eur_kg": 10.2},
    "extra-column-read-before": {"permitted_herd": None, "lichen_pasture_ha": 40_000},
    "finnish-headers-as-typed": {
        "structure": (2024, 5657, 402, 1241),
        "slaughter": (2024, 488, 188, 2569),
    },
    "hidden-sheet": {"start_year": 2023},
    "measure-and-year-in-heading": {"start_year": 2023},
    "measure-in-a-column": {"start_year": 2022, "calf_pct": 58},
    "old-classes-over-new": {"structure": (2023, 4200, 300, 800)},
    "one-file-per-year": {"start_year": 2022},
    "slaughter-file-one-district": {"slaughter": (2022, 450, 200, 1500)},
    "spring-herd-calendar-year": {"start_year": 2022},
    "swedish-register-words": {"structure": (2022, 4100, 360, 840)},
    "two-row-header": {"structure": (2022, 4100, 360, 840)},
    "escaped-line-break": {"arboreal_pasture_ha": 9000},
    "group-heading-spills": {"arboreal_pasture_ha": 9000, "arboreal_lichen_kg_ha": 6},
    "slaughter-value-column": {"slaughter": None},
    "total-subsidy-column": {"subsidy_eur_per_reindeer": None},
    "unit-row-km2": {"lichen_pasture_ha": 40_000},
}
REFUSED = {
    "empty-fill-style": "styles that break the standard",
    "mac-csv": "Mac Roman",
    "strict-xlsx": "Strict Open XML",
    "calves-by-sex": "it lacks calves_after_slaughter (of both sexes)",
    "stacked-blocks-other-years": "row 4: is a second header, with other years",
    "formula-in-year-headings": "row 1: the heading in cell C1 holds the formula",
    "formula-placeholder-zero": "row 2, column arboreal_pasture_ha: holds the formula",
}


def read(case):
    return reindeer_opt.read_districts(next((INPUTS / case).glob("*.xlsx"), INPUTS / case))


@pytest.fixture(autouse=True)
def in_2026(monkeypatch):
    """Some of the files have a forecast for 2030."""
    monkeypatch.setattr(years, "today", lambda: date(2026, 1, 1))


@pytest.mark.parametrize("case", CASES)
def test_what_is_read_and_what_is_warned_of(case):
    dataset, (herds, lichen, warnings) = read(case), CASES[case]
    assert tuple(each.counted_reindeer for each in dataset.districts) == herds
    assert tuple(each.observed_lichen_kg_ha for each in dataset.districts) == lichen
    said = dataset.warnings + dataset.notes
    assert all(part in text for part, text in zip(warnings, said, strict=True))
    assert reindeer_opt.read_districts(dataset).warnings == dataset.warnings
    first = dataset.districts[0]
    for name, value in VALUES.get(case, {}).items():
        assert getattr(first if hasattr(first, name) else first.counts[-1], name) == value


@pytest.mark.parametrize("case", REFUSED)
def test_a_rare_layout_gets_a_fault_that_names_its_cause(case):
    with pytest.raises(reindeer_opt.InputError) as caught:
        read(case)
    assert REFUSED[case] in caught.value.faults[0]


def test_a_year_merged_over_two_settings_dates_both():
    assert read("merged-year-in-settings").settings == (
        {"from_year": 2030, "economy.feed_price": 0.9, "district_scale.lichen_pasture_ha": 0.7},
    )


@pytest.mark.parametrize("case", ["dash-for-zero", "herding-year", "footnotes-xlsx"])
def test_the_form_changes_nothing(case):
    assert read(case) == read("nordic-headers")
    assert [count.year for count in read(case).districts[0].counts] == [2019, 2020, 2021]


def test_the_papers_optimum_needs_only_the_last_count_and_the_mortality():
    cases = ("gap-in-counts", "winter-herd-only", "latest-year-incomplete")
    rows = [
        reindeer_opt.optimize("North", data=read(c), biology="paper").rows.iloc[0] for c in cases
    ]
    assert [row["observed_reindeer"] * 0.9 for row in rows] == pytest.approx([5600, 5600, 5400])
    assert [row["reindeer"] for row in rows] == pytest.approx([rows[0]["reindeer"]] * 3)
