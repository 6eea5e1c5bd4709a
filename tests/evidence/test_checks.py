"""Each check of `validate` must fail on some plausible records, and pass on others."""

from dataclasses import replace

import numpy as np
import pytest

from reindeer_opt import Dataset, LichenSurvey, estimate, rerun, validate

BIOLOGIES = ["paper", "fed", "foraging"]


def row(district, biology, **options):
    return validate(data=Dataset((district,)), biology=biology, **options).rows.iloc[0]


def calf_rates(district):
    return [
        c.calves_before_next_slaughter / c.adults_before_next_slaughter for c in district.counts
    ]


def with_calves(district, rates):
    counts = [
        replace(count, calves_before_next_slaughter=rate * count.adults_before_next_slaughter)
        for count, rate in zip(district.counts, rates, strict=True)
    ]
    return replace(district, counts=tuple(counts))


@pytest.fixture(scope="module")
def sound(districts):
    return districts[6]


@pytest.mark.parametrize("biology", BIOLOGIES)
def test_a_district_that_the_model_describes_passes(sound, biology):
    assert row(sound, biology)["verdict"] == "fits"


@pytest.mark.parametrize("biology", BIOLOGIES)
def test_calves_that_are_noise_fail(districts, biology):
    noise = np.random.default_rng(0).uniform(0.1, 0.9, (20, 13))
    data = Dataset(tuple(map(with_calves, districts, noise)))
    # Five random years come near enough by chance about one time in eight.
    assert validate(data=data, biology=biology).rows["calves_fit"].sum() <= 5


@pytest.mark.parametrize("biology", BIOLOGIES)
def test_another_districts_calves_fail_in_the_tested_years(districts, sound, biology):
    own = 0 if biology == "paper" else 8
    mixed = with_calves(sound, calf_rates(sound)[:own] + calf_rates(districts[0])[own:])
    found = row(mixed, biology)
    assert not found["calves_fit"] and "calves" in found["verdict"]


def test_districts_with_each_others_counts_mostly_fail(districts):
    swapped = [replace(each, counts=districts[n - 1].counts) for n, each in enumerate(districts)]
    rows = validate(data=Dataset(tuple(swapped)), biology="fed").rows
    assert rows["fits"].sum() <= 5 and not rows["calves_fit"].all()


@pytest.mark.parametrize("biology", ["fed", "foraging"])
def test_the_tested_records_cannot_reach_their_own_prediction(sound, biology):
    before = row(sound, biology)
    calves = row(with_calves(sound, calf_rates(sound)[:8] + [0.1] * 5), biology)
    assert calves["forecast_calves_per_adult"] == before["forecast_calves_per_adult"]
    assert (calves["tested_years"], calves["tested_calves_per_adult"]) == (5, pytest.approx(0.1))
    lichen = row(replace(sound, surveys=(sound.surveys[0], LichenSurvey(2008, 900))), biology)
    assert lichen["predicted_lichen_kg_ha"] == pytest.approx(before["predicted_lichen_kg_ha"])
    assert lichen["fitted_lichen_kg_ha"] > before["fitted_lichen_kg_ha"]
    assert not lichen["lichen_fits"]


@pytest.mark.parametrize("biology", BIOLOGIES)
def test_adults_that_vanish_fail_on_survival(sound, biology):
    counts = [
        replace(each, adults_before_next_slaughter=0.8 * each.reindeer_after_slaughter)
        for each in sound.counts
    ]
    assert not row(replace(sound, counts=tuple(counts)), biology)["survival_fits"]


@pytest.mark.parametrize("biology", ["fed", "foraging"])
def test_a_herd_that_its_calves_cannot_keep_up_fails_on_size(sound, biology):
    found = row(with_calves(sound, [0.1] * 13), biology)
    assert found["calves_fit"] and not found["herd_held"]


@pytest.mark.parametrize("biology", BIOLOGIES)
def test_a_hindcast_of_18_fails_against_a_survey_of_59(districts, biology):
    thin = replace(districts[1], surveys=(LichenSurvey(1995, 30), LichenSurvey(2008, 59)))
    found = row(thin, biology)
    assert found["predicted_lichen_kg_ha"] == pytest.approx(18, abs=3)
    assert not found["lichen_fits"]


@pytest.mark.parametrize(("ratio", "fits"), [(0.6, False), (0.7, True), (1.4, True), (1.6, False)])
def test_lichen_is_judged_by_ratio(sound, hindcast_by_hand, ratio, fits):
    hindcast = hindcast_by_hand(sound, 470, range(1995, 2008), [0, 0.7, 5.7, 9.6])
    surveyed = replace(sound, surveys=(sound.surveys[0], LichenSurvey(2008, ratio * hindcast)))
    assert row(surveyed, "paper")["lichen_fits"] == fits


def test_a_few_counts_are_called_fitted_and_not_passed(sound):
    found = row(replace(sound, counts=sound.counts[-4:], surveys=sound.surveys[1:]), "fed")
    assert found[["fits", "calves_fit", "survival_fits", "herd_held"]].isna().all()
    assert "fitted" in found["verdict"]


def test_an_estimated_wastage_is_tested_with_the_fold_that_left_the_district_out(districts):
    # Fitted to so few districts, the wastage nearly meets their surveys by construction.
    fit = estimate([1, 4, 8, 14, 18], wastage="constant")
    result = validate([14, 1, 7], wastage=fit)
    held_out = fit.rows.set_index("district")["predicted_lichen_kg_ha"]
    unseen = validate(7, parameters=fit.summary["estimated_parameters"]).rows
    assert list(result.rows["predicted_lichen_kg_ha"]) == pytest.approx(
        [held_out["14"], held_out["1"], unseen["predicted_lichen_kg_ha"][0]]
    )
    assert rerun(result).rows.equals(result.rows)
