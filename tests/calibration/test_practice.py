"""The average year of the records, against plain bookkeeping."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reindeer_opt as ro
from reindeer_opt.inputs.parameters.reindeer import default_parameters
from reindeer_opt.model.herd import aged, classes_of
from reindeer_opt.model.practice import slaughter_to, winter_shares
from reindeer_opt.model.values import Values
from reindeer_opt.runs.arguments import build_study

P = Values(default_parameters())
CLASSES = classes_of(P)
SURVEYS = (ro.LichenSurvey(2010, 600), ro.LichenSurvey(2022, 500))


def level_counts():
    """5,000 animals are counted each winter, and 2,500 slaughtered each autumn."""
    return [ro.HerdCount(year, 5000, 4900, 2600, 2, 0) for year in range(2010, 2024)]


def data_of(counts):
    return ro.Dataset(
        (ro.District("A", True, 15, 30_000, 0, 0, 0.75, 0, 3, tuple(counts), SURVEYS),)
    )


def first_year(counts, **options):
    result = ro.simulate(data=data_of(counts), years=1, runs=1, **options)
    return result.rows.iloc[0], [note.subject for note in result.notes]


@pytest.mark.parametrize("uncounted", [0, 0.1, 0.3])
def test_the_slaughter_is_real_however_many_animals_a_count_misses(uncounted):
    year, _ = first_year(level_counts(), parameters={"herd.least_uncounted_share": uncounted})
    assert year["slaughtered"] == pytest.approx(2500)
    assert year["counted_reindeer"] == pytest.approx(5000)
    assert year["reindeer"] == pytest.approx(5000 / (1 - uncounted))


@pytest.mark.parametrize("poor", [13, 9])
def test_a_count_that_declares_its_miss_changes_nothing(poor):
    counts, found = level_counts(), 0.7 / 0.9
    counts[poor - 1] = ro.HerdCount(2009 + poor, 5000, 4900 * found, 2600 * found, 2, 0)
    counts[poor] = replace(counts[poor], reindeer_after_slaughter=5000 * found, uncounted_pct=30)
    if poor == 13:
        counts[poor] = ro.HerdCount(2023, 5000 * found, None, None, None, 30)
    shown = ["counted_reindeer", "slaughtered", "lichen_kg_ha", "net_revenue_eur"]
    ours, usual = (first_year(each)[0][shown].tolist() for each in (counts, level_counts()))
    assert ours == pytest.approx(usual, rel=1e-3)


def test_the_year_of_a_merger_is_left_out_with_a_warning():
    counts = level_counts()
    counts[:9] = [ro.HerdCount(count.year, 3000, 2940, 1560, 2, 0) for count in counts[:9]]
    counts[9] = replace(counts[9], reindeer_after_slaughter=3000)
    year, subjects = first_year(counts)
    assert year["slaughtered"] == pytest.approx(2500, rel=1e-3)
    assert "impossible year" in subjects
    assert "impossible year" not in first_year(level_counts())[1]


def test_no_shipped_district_has_an_impossible_year():
    assert [each.name for each in build_study().calibrated(None) if each.fit.left_out] == []


@pytest.mark.parametrize("seed", range(6))
def test_the_first_year_slaughters_each_group_as_the_records_do(records, seed):
    data = records(seed)
    model = ro.dynamics(data=data)
    _, figures = model.step(model.state, model.slaughter_shares, model.feed_kg)
    recorded = np.mean([count.slaughter[1:] for count in data.districts[0].counts], axis=0)
    ours = [figures[f"{group}_slaughtered"] for group in ("females", "males", "calves")]
    assert ours == pytest.approx(recorded, abs=0.03 * recorded.sum())


def test_a_herd_whose_calves_cannot_replace_its_females_is_warned_of():
    def subjects(ages):
        tables = {"herd.female_weight_kg": [70] * ages, "herd.calves_per_mated_female": [1] * ages}
        result = ro.optimize(data=data_of(level_counts()), parameters=tables)
        return {note.subject for note in result.notes}

    # A quarter of the herd is born female each year, and with three ages nearly half must be.
    assert "too few calves" in subjects(3) - subjects(8)


def test_the_losses_are_those_of_the_counts_and_at_least_the_recorded_ones():
    def losses(mortality_pct):
        counts = [
            ro.HerdCount(year, 1000, 940, 500, mortality_pct, 0, True) for year in range(2010, 2024)
        ]
        return 1 - build_study(data=data_of(counts)).one(None).practice.survival

    assert [losses(None), losses(3), losses(8)] == pytest.approx([0.06, 0.06, 0.08])


@given(st.floats(0.8, 1), st.floats(0.06, 0.25), st.floats(0.02, 0.1), st.floats(0.03, 0.2))
def test_the_suited_herd_comes_back_every_year(survival, females, males, male_share):
    shares = winter_shares(survival, females, males, male_share, CLASSES)
    autumn = aged(survival * np.array(shares), 0.9, 0.5, CLASSES)
    slaughter = slaughter_to(1, shares, autumn, P)
    assert np.subtract(autumn, slaughter) == pytest.approx(shares, abs=1e-9)
    taken = [sum(slaughter[CLASSES.groups[name]]) for name in ("females", "males")]
    assert taken == pytest.approx([females, males], abs=0.015)


@given(st.lists(st.floats(0, 0.02), min_size=30, max_size=30), st.floats(0, 0.5))
def test_any_herd_is_cut_to_size_without_negative_numbers(herd, size):
    slaughter = slaughter_to(size, winter_shares(0.95, 0.08, 0.03, 0.08, CLASSES), herd, P)
    assert all(0 <= taken <= there for taken, there in zip(slaughter, herd, strict=True))
    can_stay = sum(herd) - herd[16] - herd[29]
    assert sum(herd) - sum(slaughter) == pytest.approx(min(size, can_stay), abs=1e-9)
