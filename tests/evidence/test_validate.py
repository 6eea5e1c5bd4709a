from dataclasses import replace

import numpy as np
import pytest

from reindeer_opt import Dataset, LichenSurvey, estimate, read_districts, rerun, validate
from reindeer_opt.evidence.forecasts import LAST_EARLY, MEAN, MODEL, WEIGHTED_MEAN, YEAR_AHEAD

DISTRICTS = read_districts().districts
THIN = DISTRICTS[10]


@pytest.fixture(scope="module")
def paper():
    return validate(biology="paper")


def alone(district, **options):
    return validate(data=Dataset((district,)), **options)


def years_of(district, **options):
    return alone(district, **options).tables["years"].set_index("year").drop(columns="district")


def with_half_the_calves(district, winters):
    counts = [
        replace(count, calves_before_next_slaughter=count.calves_before_next_slaughter / 2)
        if count.year in winters
        else count
        for count in district.counts
    ]
    return replace(district, counts=tuple(counts))


def test_the_uncalibrated_model_fails_on_thin_lichen(paper):
    assert paper.summary["calf_efficiency"] < -2
    assert "fails on thin lichen" in paper.view.conclusion(paper)
    predicted = paper.rows.set_index("district")["predicted_lichen_kg_ha"]
    assert list(predicted[["4", "8", "17"]]) == pytest.approx([430.8, 537.0, 111.0], abs=0.1)


def test_the_default_calibration_mends_that():
    result = validate([1, 2, 11, 12])
    errors = result.tables["scores"].set_index("predictor")["rmse"]
    assert result.summary["biology"] == "foraging"
    assert errors[MODEL] < 1.25 * errors[WEIGHTED_MEAN]
    assert "fails" not in result.view.conclusion(result)
    assert list(result.plot()) == ["districts"]


def test_the_baselines_are_the_plain_ones(paper):
    calves = paper.tables["years"]["observed_calves_per_adult"].dropna().to_numpy().reshape(20, 13)
    early, late = calves[:, :8], calves[:, 8:]
    scores = paper.tables["scores"].set_index("predictor")
    for name, forecast in {
        MEAN: early.mean(axis=1, keepdims=True),
        LAST_EARLY: early[:, 5:].mean(axis=1, keepdims=True),
        YEAR_AHEAD: sum(calves[:, 5 + k : 10 + k] for k in range(3)) / 3,
        WEIGHTED_MEAN: np.average(early, axis=1, weights=2 ** (np.arange(8) / 3), keepdims=True),
    }.items():
        efficiency = 1 - ((late - forecast) ** 2).mean() / late.var()
        assert scores.at[name, "late_efficiency"] == pytest.approx(efficiency)
    others = (calves.sum(axis=1, keepdims=True) - calves) / 12
    assert scores.at[MEAN, "rmse"] == pytest.approx(np.sqrt(((calves - others) ** 2).mean()))


def test_a_districts_influence_is_the_score_of_the_others(paper):
    others = validate(data=Dataset(DISTRICTS[1:]), biology="paper")
    assert paper.rows["efficiency_without"][0] == pytest.approx(others.summary["calf_efficiency"])


@pytest.mark.parametrize("biology", ["foraging", "fed"])
def test_no_record_reaches_its_own_prediction(biology):
    before = years_of(THIN, biology=biology)

    one = years_of(with_half_the_calves(THIN, {2000}), biology=biology)
    change = (one - before).abs()["predicted_calves_per_adult"]
    assert change[2001] < 1e-9 and change[2005] > 0.001

    late = years_of(with_half_the_calves(THIN, range(2003, 2008)), biology=biology)
    assert (late - before).loc[2004:, "forecast_calves_per_adult"].abs().max() < 1e-9
    assert (late - before).loc[2004:, "observed_calves_per_adult"].max() < -0.1

    richer = replace(THIN, surveys=(THIN.surveys[0], LichenSurvey(2008, 900)))
    change = (years_of(richer, biology=biology) - before).loc[2008]
    assert abs(change["predicted_lichen_kg_ha"]) < 1e-3 < 100 < change["fitted_lichen_kg_ha"]


@pytest.mark.parametrize("biology", ["paper", "foraging", "fed"])
@pytest.mark.parametrize(
    ("kept", "has_forecasts"),
    [
        ({"counts": ()}, [False, False]),
        ({"surveys": ()}, [False, False]),
        ({"surveys": THIN.surveys[1:]}, [True, False]),
        ({"counts": THIN.counts[-1:]}, [False, False]),
        ({"counts": THIN.counts[-2:]}, [False, False]),
    ],
)
def test_thin_records_say_what_cannot_be_tested(biology, kept, has_forecasts):
    result = alone(replace(THIN, **kept), biology=biology)
    forecasts = result.rows.loc[0, ["forecast_calves_per_adult", "predicted_lichen_kg_ha"]]
    assert list(forecasts.notna()) == has_forecasts
    assert [note.subject for note in result.notes].count("untested") == has_forecasts.count(False)
    assert result.view.conclusion(result)


def test_a_filled_gap_is_never_scored():
    gapped = replace(THIN, counts=THIN.counts[:4] + THIN.counts[6:], fill_gaps=True)
    result = alone(gapped)
    assert result.summary["district_years"] == 11
    assert len(result.plot()["district_1"].axes) == 2


def test_a_long_record_by_sex_and_age_is_scored_in_every_year(records):
    result = validate(data=records(3, years=32))
    assert result.tables["years"]["predicted_calves_per_adult"].count() == 31
    # The made-up calves vary by 8% either way around a constant rate.
    assert result.rows["forecast_calf_rmse"][0] < 0.06


def test_an_estimated_wastage_is_tested_with_the_fold_that_left_the_district_out():
    # Fitted to so few districts, the wastage nearly meets their surveys by construction.
    fit = estimate([1, 4, 8, 14, 18], wastage="constant")
    result = validate([14, 1, 7], wastage=fit, biology="paper")
    held_out = fit.rows.set_index("district")["predicted_lichen_kg_ha"]
    unseen = validate(7, parameters=fit.summary["estimated_parameters"], biology="paper").rows
    assert list(result.rows["predicted_lichen_kg_ha"]) == pytest.approx(
        [held_out["14"], held_out["1"], unseen["predicted_lichen_kg_ha"][0]]
    )
    assert rerun(result).rows.equals(result.rows)
