import math
from dataclasses import replace

import numpy as np
import pytest

import reindeer_opt
from reindeer_opt import Dataset, District, HerdCount, LichenSurvey
from reindeer_opt.calibration.biologies import CALF_LOSS, FOOD
from reindeer_opt.calibration.calves import CalfFit
from reindeer_opt.model.algebra import ARRAYS
from reindeer_opt.model.site import site_of
from reindeer_opt.model.weather import random_weather
from reindeer_opt.model.year import until_slaughter
from reindeer_opt.runs.arguments import build_study
from reindeer_opt.runs.input_notes import input_notes

FITTED = pytest.mark.parametrize("biology", ["fed", "foraging"])
SHIPPED = {each.name: each for each in reindeer_opt.read_districts().districts}


def feed_today_kg(district, p):
    return district.feeding_today_kg + p["herd.unrecorded_feed_kg"]


def calves_by_hand(lichen, feed_kg, bare_intake, calf_loss):
    """Calves per adult of 80% females aged 1 to 8, 10% males and 10% calves, with no mortality."""
    females = [0.1 * 8 / 9] + [0.1] * 8
    males = [0.1 / 9] + [0.02] * 5
    weights = [42, 55, 64, 70, 73, 75, 76, 76, 76, 45, 61, 76, 90, 101, 109]
    need = 0.84 * np.dot(females + males, np.power(weights, 0.75))
    easy = min(10 * feed_kg / (181 * need), 1)
    cratered = 1 - (1 - bare_intake) * math.exp(-((lichen / 545) ** 2))
    loss = 0.5 * math.exp(-math.exp((easy + math.exp(-0.25 * easy) * cratered - 0.72) / 0.22))
    calving = 1.2272 * (1 - (1 + math.exp((0.2715 - loss) / 0.0239)) ** -0.1488)
    born = np.dot(females, [0, 0.45, 0.8, 0.9, 0.93, 0.95, 0.95, 0.95, 0.93])
    return (1 - calf_loss) * calving * born


def planted(feed_kg, bare_intake, calf_loss, lichen=(1200, 60), noise=0.0, seed=0):
    luck = np.exp(noise * np.random.default_rng(seed).standard_normal(20))
    counts = [
        HerdCount(
            2000 + year,
            1000,
            1000,
            1000 * luck[year] * calves_by_hand(level, feed_kg, bare_intake, calf_loss),
            0,
            0,
            females_after_slaughter=800,
            males_after_slaughter=100,
            calves_after_slaughter=100,
        )
        for year, level in enumerate(np.geomspace(*lichen, 20))
    ]
    surveys = (LichenSurvey(2000, lichen[0]), LichenSurvey(2019, lichen[1]))
    return District("made up", True, 0, 5000, 0, 0, 0.7, 0, 0, tuple(counts), surveys)


def fit(district, biology, **options):
    return (
        build_study(data=Dataset((district,)), biology=biology, **options).fit(district).estimates
    )


@pytest.mark.parametrize(
    ("biology", "truth", "food"), [("fed", (90, 0.5, 0.3), 90), ("foraging", (0, 0.75, 0.3), 0.75)]
)
def test_planted_values_are_recovered(biology, truth, food):
    found = fit(planted(*truth), biology)
    assert found[FOOD[biology]].value == pytest.approx(food, rel=0.025)
    assert found[CALF_LOSS].value == pytest.approx(0.3, abs=0.005)


def test_intervals_cover_planted_values_in_noisy_counts():
    fits = [fit(planted(70, 0.5, 0.25, noise=0.15, seed=seed), "fed") for seed in range(40)]
    for name, truth in ((FOOD["fed"], 70), (CALF_LOSS, 0.25)):
        assert np.mean([each[name].low <= truth <= each[name].high for each in fits]) >= 0.85
        assert np.median([each[name].value for each in fits]) == pytest.approx(truth, rel=0.15)


def test_rich_lichen_cannot_tell_the_food_and_the_interval_says_so():
    found = fit(planted(0, 0.9, 0.2, lichen=(2500, 2000), noise=0.1), "foraging")
    assert found[FOOD["foraging"]][1:3] == (0.5, 1)
    assert found[CALF_LOSS].value == pytest.approx(0.2, abs=0.05)


def test_a_calf_percentage_serves_where_no_autumn_was_counted():
    full = planted(90, 0.5, 0.3)
    unknown = {"adults_before_next_slaughter": None, "calves_before_next_slaughter": None}
    # Nine in ten winter calves are female too, so 8 of 9 autumn adults are.
    counts = [
        replace(count, calf_pct=before.calves_before_next_slaughter / 10 * 9 / 8, **unknown)
        for before, count in zip(full.counts, full.counts[1:], strict=False)
    ]
    found = fit(replace(full, counts=tuple(counts)), "fed")
    assert found[FOOD["fed"]].value == pytest.approx(90, abs=2)
    assert found[CALF_LOSS].value == pytest.approx(0.3, abs=0.005)


def test_a_year_held_out_cannot_reach_its_own_prediction():
    district = SHIPPED["2"]
    counts = list(district.counts)
    counts[4] = replace(counts[4], calves_before_next_slaughter=0)
    fits = [
        CalfFit(build_study(data=Dataset((each,))).history(each), "fed")
        for each in (district, replace(district, counts=tuple(counts)))
    ]
    without, within = np.arange(13) != 4, np.arange(13) >= 0
    assert fits[0].predictions(without)[4] == fits[1].predictions(without)[4]
    assert fits[0].predictions(within)[4] > fits[1].predictions(within)[4] + 0.05


def test_what_ifs_leave_the_fit_alone_and_later_stages_keep_it():
    district = SHIPPED["11"]
    what_if = {"district_scale.lichen_pasture_ha": 0.5, "predators.calf_mortality": 0.3}
    changes = [{"from_year": 2, "economy.meat_price": 5}, {"from_year": 4, CALF_LOSS: 0.6}]
    study = build_study(biology="fed", parameters=what_if, changes=changes, over_years=True)
    plain = fit(district, "fed")
    assert study.fit(district).estimates[FOOD["fed"]] == plain[FOOD["fed"]]
    values = study.values(study.one("11"))
    losses = [each[CALF_LOSS] for each in (values, *(stage.p for stage in values.stages))]
    assert losses == [plain[CALF_LOSS].value, plain[CALF_LOSS].value, 0.6]
    assert feed_today_kg(district, values) == 12 + plain[FOOD["fed"]].value


def test_a_users_value_wins_and_the_rest_is_fitted_around_it():
    district = planted(90, 0.5, 0.1, lichen=(100, 100))
    study = build_study(data=Dataset((district,)), biology="fed", parameters={CALF_LOSS: 0.1})
    assert study.values(district)[CALF_LOSS] == 0.1
    assert study.values(district)[FOOD["fed"]] == pytest.approx(90, abs=2)
    assert f"You set {CALF_LOSS}" in " ".join(input_notes(study, [district]))


@FITTED
def test_a_district_without_records_falls_back_and_says_so(biology):
    study = build_study(biology=biology)
    reference = study.one("reference")
    assert study.values(reference) == study.under("paper").values(reference)
    assert "falls back to the reconstruction" in " ".join(input_notes(study, [reference]))


@FITTED
def test_random_years_have_the_spread_of_the_counts(biology):
    study = build_study(biology=biology)
    for district in study.select(None):
        history, p = study.history(district), study.values(district)
        (winters,), (calf_factors,) = random_weather(1, 2000, 0, p)
        state, feed_kg = history.state(history.winters.of(-1)), feed_today_kg(district, p)
        autumn = until_slaughter(
            state, feed_kg, site_of(district, p), p, ARRAYS, winters, calf_factors
        )
        simulated = np.log(autumn.calves_ha / (sum(autumn.herd) - autumn.calves_ha)).std()
        counted = [
            c.calves_before_next_slaughter / c.adults_before_next_slaughter for c in district.counts
        ]
        assert simulated == pytest.approx(np.log(counted).std(ddof=1), rel=0.25), district.name
        lichen = autumn.lichen.lichen_kg_ha
        assert lichen[winters.argmin()] > lichen[winters.argmax()]


def test_no_winter_variation_turns_off_all_weather():
    study = build_study(biology="fed", parameters={"winter.variation": 0})
    winters, calf_factors = random_weather(3, 2, 0, study.values(study.one("2")))
    assert (winters == 1).all()
    assert calf_factors is None


def test_the_calibrated_spread_of_calves_is_that_of_the_shipped_districts():
    p = build_study().parameters
    logs = np.log(
        [build_study().history(each).winters.calves_per_adult for each in SHIPPED.values()]
    )
    assert p["fit.calf_spread"] == pytest.approx(np.sqrt(logs.var(axis=1, ddof=1).mean()), abs=0.01)
