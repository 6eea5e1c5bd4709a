import runpy
from dataclasses import replace

import numpy as np
import pytest

import reindeer_opt
from reindeer_opt import Dataset, LichenSurvey
from reindeer_opt.advice.outlook import CANNOT_TELL, PastureOutlook
from reindeer_opt.calibration.biologies import GRAZING, GROWTH, START_LICHEN
from reindeer_opt.calibration.pasture import (
    DRAWS,
    fit_pastures,
    forecast_surveys,
    heavy_tailed,
    least_squares,
    standard_normals,
)
from reindeer_opt.model.algebra import ARRAYS, FLOATS
from reindeer_opt.model.hindcast import hindcast_path
from reindeer_opt.runs.arguments import build_study
from reindeer_opt.shipped import shipped_path

SHIPPED = {each.name: each for each in reindeer_opt.read_districts().districts}
ELEVEN = SHIPPED["11"]


def surveyed(*surveys, **columns):
    return replace(ELEVEN, surveys=tuple(LichenSurvey(*each) for each in surveys), **columns)


def calibrated(district, **options):
    return build_study(data=Dataset((district,)), over_years=True, **options).one(None)


def outlook(district, **options):
    return PastureOutlook(calibrated(district, **options))


def width(district, **options):
    herd = outlook(district, **options).holding_herd()
    return np.log(herd.high / herd.low)


def true_path(opening_kg_ha, grazing, growth, ops=FLOATS, biology="foraging"):
    history = calibrated(ELEVEN, biology=biology).history
    interval = replace(history.intervals[0], opening=LichenSurvey(1995, opening_kg_ha))
    return hindcast_path(interval, history.p | {GRAZING: grazing, GROWTH: growth}, ops)


def test_the_sampler_gives_the_exact_posterior_of_a_linear_model():
    slopes, seen = np.array([[30.0, -20, 0], [1, 2, 3]]), np.array([150.0, -4])

    def misses(scores, cases):
        return np.tensordot(slopes, scores, 1) - seen[:, None, None]

    draws, converged = least_squares(misses, np.zeros((3, DRAWS)), standard_normals(5))
    assert converged.all()
    covariance = np.linalg.inv(slopes.T @ slopes + np.eye(3))
    assert draws[:, 0] == pytest.approx(covariance @ slopes.T @ seen, abs=1e-3)
    assert np.cov(draws) == pytest.approx(covariance, abs=1e-3)


def test_a_search_that_cannot_converge_says_so():
    def misses(scores, cases):
        return scores * np.nan

    assert not least_squares(misses, np.zeros((1, 3)), np.ones((2, 3)))[1].any()


def test_the_tails_are_those_of_students_t_with_three_degrees_of_freedom():
    # The tables' quantiles at 75%, 95%, 97.5% and 99.5%.
    normal, student = [0.674, 1.645, 1.960, 2.576], [0.765, 2.353, 3.182, 5.841]
    assert heavy_tailed(np.array(normal)) == pytest.approx(student, rel=0.07)


def test_the_draws_agree_with_weighting_a_large_sample_by_the_surveys():
    random = np.random.default_rng(1)
    opening = random.lognormal(np.log(400), 1, 100_000)
    grazing, growth = np.exp([[0.25], [0.3]] * random.standard_t(3, (2, len(opening))).clip(-9, 9))
    lichen = true_path(opening, grazing, growth, ARRAYS)[-1] + 1e-9
    squares = (np.log(opening / 409) ** 2 + np.log(lichen / 128) ** 2) / 0.2**2
    kept = random.random(len(lichen)) < np.exp(-squares / 2)
    plain = {"fit.grazing_change": 0, "fit.curve_spread": 0, "fit.most_growth": 10}
    draws, levels = calibrated(ELEVEN, parameters=plain).pasture_draws, [0.1, 0.5, 0.9]
    pairs = (draws.grazing, grazing), (draws.growth, growth), (draws.lichen_kg_ha[2008], lichen)
    for ours, theirs in pairs:
        expected = np.quantile(theirs[kept], levels)
        assert np.quantile(ours, levels) == pytest.approx(expected, rel=0.12)


def test_many_precise_surveys_far_from_the_hindcast_keep_all_draws_apart():
    path = true_path(1500, 1.6, 0.7)
    district = surveyed(*((1995 + year, x, 0.02 * x) for year, x in enumerate(path)))
    exact = {"fit.least_survey_error": 0.02, "fit.grazing_change": 0, "fit.curve_spread": 0}
    draws = calibrated(district, parameters=exact).pasture_draws
    assert np.quantile(draws.grazing, 0.025) < 1.6 < np.quantile(draws.grazing, 0.975)
    assert np.log(draws.lichen_kg_ha[2008] / path[-1]) == pytest.approx(0, abs=0.06)
    assert len(set(draws.growth.round(6))) > 0.95 * DRAWS


def test_a_district_gets_the_same_fit_whatever_else_is_in_the_batch():
    rotation = [{"from_year": 2001, "district.pasture_rotation": True, "wastage.winter_at_0": 1}]
    broken = ELEVEN.counts[:3] + ELEVEN.counts[7:]
    histories = [
        calibrated(ELEVEN).history,
        calibrated(ELEVEN, changes=rotation).history,
        calibrated(SHIPPED["4"], parameters={"wastage.summer_at_0": 9}).history,
        calibrated(surveyed((2003, 300))).history,
        calibrated(surveyed((1995, 409), (2003, 250), (2008, 128), counts=broken)).history,
        calibrated(surveyed()).history,
    ]
    together = fit_pastures(histories)
    assert len({round(best.grazing, 3) for best in together}) == len(histories)
    for history, best in zip(histories, together, strict=True):
        (alone,) = fit_pastures([history])
        assert (best.grazing, best.growth) == pytest.approx((alone.grazing, alone.growth), rel=1e-6)
        assert best.lichen_kg_ha == pytest.approx(alone.lichen_kg_ha, rel=1e-6)


@pytest.mark.parametrize("biology", ["foraging", "paper"])
def test_the_first_draw_is_the_best_fit(biology):
    found = calibrated(surveyed((1995, 409), (2002, 200)), biology=biology)
    best, draws = found.pasture, found.pasture_draws
    assert (draws.grazing[0], draws.growth[0]) == pytest.approx((best.grazing, best.growth))
    firsts = {year: kg_ha[0] for year, kg_ha in draws.lichen_kg_ha.items()}
    assert firsts == pytest.approx(best.lichen_kg_ha)


def test_a_long_record_follows_the_grazing_of_its_last_years():
    counts = [replace(c, year=c.year + shift) for shift in (0, 13, 26) for c in ELEVEN.counts]
    levels = [900]
    for grazing in (0.8, 0.9, 1.0):
        levels.append(true_path(levels[-1], grazing, 1)[-1])
    surveys = [(1995 + 13 * number, x, 0.05 * x) for number, x in enumerate(levels)]
    district, known_growth = surveyed(*surveys, counts=tuple(counts)), {"fit.growth_spread": 0}
    drifting, constant = (
        calibrated(district, parameters=known_growth | {"fit.grazing_change": change}).pasture
        for change in (0.08, 0)
    )
    assert constant.grazing < drifting.grazing < 1
    assert drifting.lichen_kg_ha[2034] == pytest.approx(levels[-1], rel=0.03)


def test_a_surveys_own_error_sets_its_weight():
    precise, vague = (calibrated(surveyed((1995, 409), (2008, 128, x))) for x in (7, 200))
    assert precise.lichen_kg_ha == pytest.approx(128, rel=0.01)
    assert vague.lichen_kg_ha > 180


@pytest.mark.parametrize("biology", ["foraging", "paper"])
def test_an_old_survey_is_brought_forward_with_the_counted_herds(biology):
    old = calibrated(surveyed((1995, 400)), biology=biology)
    assert (old.year, old.pasture.fitted) == (2007, ())
    assert old.lichen_kg_ha == pytest.approx(true_path(400, 1, 1, biology=biology)[-2])


def test_a_survey_after_the_last_count_is_todays_lichen():
    unused, filled = (surveyed((1995, 409), (2015, 100), fill_gaps=x) for x in (False, True))
    assert calibrated(unused).lichen_kg_ha == pytest.approx(100, rel=0.06)
    assert [outlook(each).shows_direction for each in (unused, filled)] == [False, True]
    assert calibrated(filled).year == max(calibrated(filled).pasture.lichen_kg_ha) == 2015
    assert width(filled) < width(unused)


def test_a_gap_in_the_counts_hardly_moves_the_answer():
    gapped = replace(ELEVEN, counts=ELEVEN.counts[:3] + ELEVEN.counts[7:], fill_gaps=True)
    expected = outlook(ELEVEN).holding_herd()[:3]
    assert outlook(gapped).holding_herd()[:3] == pytest.approx(expected, rel=0.08)


@pytest.mark.parametrize("levels", [(409, 0), (0, 128), (0, 0)])
def test_a_survey_of_no_lichen_is_read_as_a_trace(levels):
    found = outlook(surveyed(*zip((1995, 2008), levels, strict=True)))
    assert found.lichen_today().value == pytest.approx(max(levels[1], 5), rel=0.25)
    assert 0 < found.holding_herd().low < found.holding_herd().high < np.inf


@pytest.mark.parametrize(
    "district",
    [
        surveyed((1995, 100), (2008, 3000)),
        surveyed((1995, 400, 20), (2000, 900, 45), (2004, 200, 10), (2008, 700, 35)),
        replace(ELEVEN, lichen_pasture_ha=823),
        replace(ELEVEN, lichen_pasture_ha=8e7),
    ],
)
def test_surveys_that_the_model_cannot_explain_are_flagged(district):
    assert not calibrated(district).pasture.explains_surveys


def test_the_shipped_surveys_are_explained():
    assert all(each.pasture.explains_surveys for each in build_study().calibrated(None))


def test_growth_is_never_fitted_far_above_that_of_old_pine_forest():
    rising = calibrated(surveyed((1995, 100), (2008, 3000)))
    assert 1.2 < ELEVEN.relative_growth * rising.pasture_draws.growth.max() <= 1.3


def level_herd(reindeer, feed_kg):
    sizes = {
        "reindeer_after_slaughter": reindeer,
        "adults_before_next_slaughter": 0.97 * reindeer,
        "calves_before_next_slaughter": 0.5 * reindeer,
        "feeding_kg_per_reindeer": feed_kg,
    }
    return tuple(replace(ELEVEN.counts[0], year=year, **sizes) for year in range(2005, 2027))


def test_the_lichen_that_a_pen_fed_herd_spares_is_less_grazing():
    # The hindcast would graze this pasture bare in a few years.
    surveys = (2007, 70), (2016, 61), (2024, 49)
    best = calibrated(surveyed(*surveys, counts=level_herd(40_000, 300))).pasture
    assert best.explains_surveys
    assert best.grazing < 0.3
    assert best.growth < 1.2


def test_one_survey_after_a_level_herd_tells_that_the_herd_is_not_far_too_large():
    district = surveyed((2024, 49), counts=level_herd(40_000, 300))
    found, today = outlook(district), calibrated(district).reindeer
    assert outlook(district, biology="paper").holding_herd().value < 0.3 * today
    assert 0.6 * today < found.holding_herd().value < today < found.holding_herd().high
    assert found.lichen_today().value == pytest.approx(49, rel=0.2)


def test_one_survey_shows_no_direction_and_is_no_ground_for_growth():
    one = outlook(surveyed((2024, 900), counts=level_herd(2000, 12)))
    today = one.calibrated.reindeer
    assert np.quantile(one.holding_herds, 0.25) > today == one.herd_with_chance(0.75)
    assert one.verdict(today) == CANNOT_TELL
    assert one.next_survey().year == 2034


def test_less_knowledge_gives_a_wider_interval():
    one, defaults = surveyed((2008, 128)), {"defaulted": ("pasture_rotation", "relative_growth")}
    assert width(ELEVEN) < width(one) < width(replace(one, **defaults))
    given = {"district.pasture_rotation": False, "district.relative_growth": 0.62}
    assert width(replace(one, **defaults), parameters=given) == pytest.approx(width(one))
    assert width(surveyed(), parameters={START_LICHEN: 128}) > width(one)


def test_a_forecast_has_not_seen_its_survey():
    first, second = (
        forecast_surveys(calibrated(surveyed((1995, 400), (2001, x), (2008, y))).history)
        for x, y in ((200, 128), (380, 30))
    )
    assert first[0].kg_ha == second[0].kg_ha == pytest.approx(true_path(400, 1, 1)[6])
    assert first[1].kg_ha < second[1].kg_ha
    assert [first[1].is_covered, second[1].is_covered] == [True, False]


def test_one_hard_last_winter_does_not_raise_the_holding_herd():
    def holding_herd(*feeds_kg):
        feeds_kg = [30] * (13 - len(feeds_kg)) + list(feeds_kg)
        counts = tuple(
            replace(count, feeding_kg_per_reindeer=feed_kg)
            for count, feed_kg in zip(ELEVEN.counts, feeds_kg, strict=True)
        )
        return outlook(surveyed((2007, 300), counts=counts), biology="paper").holding_herd().value

    assert holding_herd(250) == holding_herd() < 0.97 * holding_herd(250, 250, 250)


def test_the_chance_under_a_constant_herd_is_the_share_of_holding_herds_above_it():
    found = outlook(ELEVEN)
    for herd in (4000, 5300, 7000):
        share = np.mean(found.holding_herds >= herd)
        assert found.chance_lichen_holds(herd) == found.chance_lichen_holds([herd], 10) == share
    # A cut that comes a year late lets the lichen dip, and it has recovered by year 10.
    assert found.chance_lichen_holds([12_000, 1000]) < 0.01
    assert found.chance_lichen_holds([12_000, 1000], from_year=10) > 0.97


def test_one_more_survey_narrows_the_interval_as_promised():
    before = surveyed((1995, 409))
    year, narrowing = outlook(before).next_survey()
    findings = np.quantile(outlook(before).lichen_kg_ha, [0.1, 0.3, 0.5, 0.7, 0.9])
    after = np.mean([width(surveyed((1995, 409), (year, kg_ha))) for kg_ha in findings])
    assert year == 2007
    assert 1 - after / width(before) == pytest.approx(narrowing, abs=0.1)


def test_no_survey_is_offered_where_it_would_settle_nothing():
    path = true_path(300, 0.75, 1)
    district = surveyed(*((1995 + year, x, 0.05 * x) for year, x in enumerate(path)))
    assert outlook(district).next_survey() is None


def test_the_fit_follows_the_wastage_but_neither_a_what_if_nor_a_users_factor():
    usual = calibrated(ELEVEN).pasture
    assert calibrated(ELEVEN, parameters={"wastage.summer_at_0": 9}).pasture.grazing < usual.grazing
    for values in ({"district_scale.relative_growth": 0.5}, {GRAZING: 1}):
        assert calibrated(ELEVEN, parameters=values).pasture == usual
    assert outlook(ELEVEN, parameters={GRAZING: 1}).drawn_values()[GRAZING][0] == 1


@pytest.fixture(scope="module")
def known_truth():
    return runpy.run_path(str(shipped_path("studies/further") / "known_truth.py"))


@pytest.mark.parametrize(
    ("truth", "most_error"),
    [
        ("Logistic, two surveys", 0.4),
        ("Two ranges, three surveys", 0.2),
        ("The model, rotation began", 0.2),
    ],
)
def test_it_finds_a_known_truth(known_truth, truth, most_error):
    found = known_truth["trial"](known_truth["TRUTHS"][truth], 30, seed=3)
    assert found["rmse"] < min(most_error, found["rmse_of_todays_herd"])
    assert found["coverage"] >= 0.85
    assert found["median_width"] < 1.8


def test_the_spreads_of_default_columns_are_those_of_the_shipped_districts(known_truth):
    measured = dict(known_truth["default_spreads"]().to_numpy())
    p = build_study().parameters
    stated = {name: p[f"default_spread.{name}"] for name in measured}
    assert stated == pytest.approx(measured, abs=0.005)


def test_a_diet_that_can_eat_the_last_lichen_is_still_fitted_to_the_surveys():
    processes = {"lichen_in_diet": lambda season: 0.5 if season == "winter" else 0.15}
    for each in build_study(processes=processes).calibrated([1, 3, 14, 17]):
        assert each.pasture.explains_surveys
        assert each.lichen_kg_ha == pytest.approx(each.district.surveys[-1].lichen_kg_ha, rel=0.05)
