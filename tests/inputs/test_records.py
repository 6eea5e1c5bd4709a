"""What the records imply, and how names and years may be written."""

import unicodedata
from dataclasses import replace

import numpy as np
import pytest

from reindeer_opt import Dataset, HerdCount, InputError
from reindeer_opt.inputs.records import REFERENCE
from reindeer_opt.inputs.years import autumn_year

COUNT = HerdCount(
    *(2023, 5300, None, None, None, None),
    females_after_slaughter=4200,
    males_after_slaughter=300,
    calves_after_slaughter=800,
    females_slaughtered=400,
    males_slaughtered=100,
    calves_slaughtered=1500,
    reindeer_slaughtered=2000,
)


def named(*names):
    return Dataset(tuple(replace(REFERENCE, name=name) for name in names))


@pytest.mark.parametrize("absent", ["females", "males", "calves"])
def test_a_total_and_two_classes_imply_the_third(absent):
    count = replace(COUNT, **{f"{absent}_after_slaughter": None, f"{absent}_slaughtered": None})
    assert (count.structure, count.slaughter) == ((2023, 4200, 300, 800), (2023, 400, 100, 1500))


def test_no_class_is_implied_by_too_little_or_below_zero():
    two = replace(COUNT, males_after_slaughter=None)
    assert replace(two, calves_after_slaughter=None).structure is None
    assert replace(two, reindeer_after_slaughter=4900).structure is None
    assert replace(COUNT, males_slaughtered=None, reindeer_slaughtered=None).slaughter is None


@pytest.mark.parametrize(
    ("written", "name"),
    [
        (" NÄKKÄLÄ ", "Näkkälä"),
        (unicodedata.normalize("NFD", "Näkkälä"), "Näkkälä"),
        (np.int64(7), "7"),
        (np.array([7, 7]), "7"),
        (["07", 7.0], "7"),
        ("Reference", "reference"),
    ],
)
def test_a_district_is_selected_however_it_is_written(written, name):
    assert [each.name for each in named("7", "Näkkälä").select(written)] == [name]


def test_an_exact_name_wins_and_an_ambiguous_one_is_refused():
    dataset = named("01", "1")
    assert dataset.select(1)[0].name == "1"
    with pytest.raises(InputError, match="may be '01' or '1'"):
        dataset.select("001")


@pytest.mark.parametrize("year", [2012, 2012.0, np.int32(2012), " 2012", "2012/13", "2012–2013"])
def test_a_year_as_people_write_it(year):
    assert autumn_year(year) == 2012 and type(autumn_year(year)) is int


@pytest.mark.parametrize("year", [True, None, 2012.5, float("nan"), float("inf"), "2012/14", ""])
def test_what_is_no_year(year):
    assert autumn_year(year) is None
