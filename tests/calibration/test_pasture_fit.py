import runpy
from dataclasses import replace

import numpy as np
import pytest

import reindeer_opt
from reindeer_opt import Dataset, LichenSurvey
from reindeer_opt.calibration.biologies import GRAZING, GROWTH, START_LICHEN
from reindeer_opt.calibration.pasture import (
    fit_pasture,
    forecast_surveys,
    least_squares,
    standard_normals,
)
from reindeer_opt.model.algebra import ARRAYS, FLOATS
from reindeer_opt.model.hindcast import hindcast_path
from reindeer_opt.runs.arguments import build_study
from reindeer_opt.runs.input_notes import input_notes
from reindeer_opt.shipped import shipped_path

SHIPPED = {each.name: each for each in reindeer_opt.read_districts().districts}
ELEVEN = SHIPPED["11"]
UNEXPLAINED = "no likely grazing or growth explains the surveys"


def surveyed(*surveys, **columns):
    return replace(ELEVEN, surveys=tuple(LichenSurvey(*each) for each in surveys), **columns)


def study_of(district, biology="fed", **options):
    return build_study(data=Dataset((district,)), biology=biology, **options)


def pasture(district, **options):
    study = study_of(district, **options)
    return study.fit(study.one(None)).pasture


def notes(district, **options):
    return " ".join(input_notes(study_of(district, **options), [district]))


def width(district, **options):
    herd = pasture(district, **options).holding_herd()
    return np.log(herd.high / herd.low)


def true_path(opening_kg_ha, grazing, growth, ops=FLOATS):
    history = study_of(ELEVEN).history(ELEVEN)
    interval = replace(history.intervals[0], opening=LichenSurvey(1995, opening_kg_ha))
    return hindcast_path(interval, history.p | {GRAZING: grazing, GROWTH: growth}, ops)


def test_the_sampler_gives_the_exact_posterior_of_a_linear_model():
    slopes, seen = np.array([[30.0, -20, 0], [1, 2, 3]]), np.array([150.0, -4])
    normals = standard_normals(5)
    linear = lambda x, rows: (x @ slopes.T - seen, np.tile(slopes, (len(x), 1, 1)))  # noqa: E731
    draws = least_squares(linear, np.zeros(3), normals[:, :3], normals[:, 3:])
    covariance = np.linalg.inv(slopes.T @ slopes + np.eye(3))
    assert draws[0] == pytest.approx(covariance @ slopes.T @ seen, abs=1e-5)
    assert np.cov(draws.T) == pytest.approx(covariance, abs=1e-5)


def test_a_search_that_cannot_converge_gives_no_draws():
    normals = standard_normals(2)
    no_slopes = lambda x, rows: (x, np.full((len(x), 1, 1), np.nan))  # noqa: E731
    with np.errstate(invalid="ignore"):
        assert least_squares(no_slopes, np.zeros(1), normals[:, :1], normals[:, 1:]) is None


def test_the_draws_agree_with_weighting_a_large_sample_by_the_survey():
    random = np.random.default_rng(1)
    opening, grazing, growth = random.lognormal(0, [[0.2], [0.2], [0.3]], (3, 100_000))
    lichen = true_path(409 * opening, grazing, growth, ARRAYS)[-1]
    kept = random.random(len(lichen)) < np.exp(-((np.log(lichen / 128) / 0.2) ** 2) / 2)
    fit, levels = pasture(ELEVEN).fit, [0.05, 0.5, 0.95]
    for ours, theirs in ((fit.grazing, grazing), (fit.growth, growth), (fit.lichen_kg_ha, lichen)):
        assert np.quantile(ours, levels) == pytest.approx(
            np.quantile(theirs[kept], levels), rel=0.05
        )


def test_many_precise_surveys_far_from_the_hindcast_keep_all_draws_apart():
    path = true_path(1500, 1.6, 0.7)
    district = surveyed(*((1995 + year, x, 0.002 * x) for year, x in enumerate(path)))
    fit = pasture(district, parameters={"fit.least_survey_error": 0.001}).fit
    assert (fit.grazing[0], fit.growth[0]) == pytest.approx((1.6, 0.7), rel=0.02)
    assert np.log(fit.lichen_kg_ha / path[-1]) == pytest.approx(0, abs=0.006)
    assert len(set(fit.grazing)) == len(fit.grazing)


def test_a_long_record_follows_the_grazing_of_its_last_decade():
    counts = [replace(c, year=c.year + shift) for shift in (0, 13, 26) for c in ELEVEN.counts]
    levels = [900]
    for grazing in (0.8, 0.9, 1.0):
        levels.append(true_path(levels[-1], grazing, 1)[-1])
    surveys = [(1995 + 13 * number, x, 1) for number, x in enumerate(levels)]
    district = surveyed(*surveys, counts=tuple(counts))
    drifting, constant = (
        pasture(district, parameters={GROWTH: 1, "fit.grazing_change": change}).fit.grazing[0]
        for change in (0.08, 0)
    )
    assert drifting == pytest.approx(1, abs=0.04)
    assert constant < 0.93


def test_a_surveys_own_error_sets_its_weight():
    precise, vague = (pasture(surveyed((1995, 409), (2008, 128, x))) for x in (7, 500))
    assert precise.lichen_today().value == pytest.approx(128, rel=0.01)
    assert vague.lichen_today().value > 190


def test_an_old_survey_is_brought_forward_with_the_counted_herds():
    old = pasture(surveyed((1995, 409)))
    assert (old.fit.year, old.lichen_today().value) == (
        2007,
        pytest.approx(true_path(409, 1, 1)[-2]),
    )
    assert list(old.fit.estimates()) == [START_LICHEN]


def test_a_survey_after_the_last_count_is_todays_lichen():
    unused, filled = (surveyed((1995, 409), (2015, 100), fill_gaps=x) for x in (False, True))
    assert pasture(unused).lichen_today().value == 100
    assert "left out from 1995 to 2015" in notes(unused)
    assert pasture(filled).fit.year == 2015
    assert width(filled) < 0.6 * width(unused)


def test_a_gap_in_the_counts_hardly_moves_the_answer():
    gapped = replace(ELEVEN, counts=ELEVEN.counts[:3] + ELEVEN.counts[7:], fill_gaps=True)
    assert pasture(gapped).holding_herd()[:3] == pytest.approx(
        pasture(ELEVEN).holding_herd()[:3], rel=0.05
    )


@pytest.mark.parametrize("levels", [(409, 0), (0, 128), (0, 0)])
def test_a_survey_of_no_lichen_is_read_as_a_trace(levels):
    district = surveyed(*zip((1995, 2008), levels, strict=True))
    found = pasture(district)
    assert found.lichen_today().value == pytest.approx(max(levels[1], 5), rel=0.25)
    assert 0 < found.holding_herd().low < found.holding_herd().high < np.inf
    assert "is read as 5 kg/ha" in notes(district)


@pytest.mark.parametrize(
    "district",
    [
        surveyed((1995, 100), (2008, 3000)),
        surveyed((1995, 400, 5), (2000, 900, 5), (2004, 200, 5), (2008, 700, 5)),
        replace(ELEVEN, lichen_pasture_ha=823),
        replace(ELEVEN, lichen_pasture_ha=8e7),
    ],
)
def test_surveys_that_the_model_cannot_explain_are_named(district):
    assert UNEXPLAINED in notes(district)


def test_the_shipped_surveys_are_explained_and_the_paper_names_its_worst_miss():
    study = build_study(biology="fed")
    assert UNEXPLAINED not in " ".join(input_notes(study, study.select(["1", "2", "11"])))
    assert "probably too large" in notes(SHIPPED["1"], biology="paper")
    assert "probably too" not in notes(SHIPPED["15"], biology="paper")


def test_less_knowledge_gives_a_wider_interval():
    one, defaults = surveyed((2008, 128)), {"defaulted": ("pasture_rotation", "relative_growth")}
    assert width(ELEVEN) < width(replace(ELEVEN, **defaults)) < width(one)
    assert width(replace(one, **defaults)) > 1.5 * width(one)
    given = {"district.pasture_rotation": False, "district.relative_growth": 0.62}
    assert width(replace(one, **defaults), parameters=given) == width(one)
    # With no survey the holding herd is nearly growth over grazing, whose spreads are known.
    assert width(surveyed(), parameters={START_LICHEN: 128}) == pytest.approx(
        2 * 1.96 * np.linalg.norm([0.2, 0.3, 0.08]), rel=0.08
    )


def test_a_forecast_has_not_seen_its_survey():
    first, second = (
        forecast_surveys(study_of(each).history(each))
        for each in (
            surveyed((1995, 409), (2001, x), (2008, y)) for x, y in ((200, 128), (380, 30))
        )
    )
    assert first[0].kg_ha == second[0].kg_ha == pytest.approx(true_path(409, 1, 1)[6])
    assert first[1].kg_ha < second[1].kg_ha
    assert [first[1].is_covered, second[1].is_covered] == [True, False]


def test_each_forecast_is_what_a_fit_to_the_earlier_surveys_alone_predicts():
    # Over 39 years, so that the fits have different numbers of decades.
    counts = tuple(replace(ELEVEN.counts[year % 13], year=1969 + year) for year in range(39))
    seen = [(1969, 900), (1975, 700), (1986, 420), (1998, 300), (2007, 150)]
    district = surveyed(*seen, counts=counts)
    forecasts = forecast_surveys(study_of(district).history(district))
    for known, forecast in enumerate(forecasts, 1):
        until = tuple(count for count in counts if count.year <= seen[known][0])
        drawn = pasture(surveyed(*seen[:known], counts=until)).lichen_kg_ha
        assert forecast.kg_ha == pytest.approx(drawn[0], rel=1e-3)
        assert forecast.spread == pytest.approx(np.hypot(np.log(drawn).std(), 0.2), rel=0.06)


def test_one_hard_last_winter_does_not_raise_the_holding_herd():
    def holding_herd(*feeds_kg):
        feeds_kg = [30] * (13 - len(feeds_kg)) + list(feeds_kg)
        counts = tuple(
            replace(count, feeding_kg_per_reindeer=feed_kg)
            for count, feed_kg in zip(ELEVEN.counts, feeds_kg, strict=True)
        )
        district = surveyed((2007, 300), counts=counts)
        return pasture(district).holding_herd().value

    assert holding_herd(250) == holding_herd() < 0.97 * holding_herd(250, 250, 250)


def test_the_chance_under_a_constant_herd_is_the_share_of_holding_herds_above_it():
    outlook = pasture(ELEVEN)
    for herd in (4000, 5300, 7000):
        share = np.mean(outlook.holding_herds >= herd)
        assert outlook.chance_lichen_holds(herd) == outlook.chance_lichen_holds([herd], 10) == share
    # A cut that comes a year late lets the lichen dip, and it has recovered by year 10.
    assert outlook.chance_lichen_holds([10_000, 2000]) < 0.01
    assert outlook.chance_lichen_holds([10_000, 2000], from_year=10) > 0.99


def test_one_more_survey_narrows_the_interval_as_promised():
    before = surveyed((1995, 409))
    year, narrowing = pasture(before).next_survey()
    after = surveyed((1995, 409), (year, pasture(before).lichen_today().value))
    assert year == 2007
    assert 1 - width(after) / width(before) == pytest.approx(narrowing, abs=0.1)


def test_the_fit_follows_the_wastage_and_a_users_factor_but_not_a_what_if():
    usual = pasture(ELEVEN).fit
    assert pasture(ELEVEN, parameters={"wastage.summer_at_0": 9}).fit.grazing[0] < usual.grazing[0]
    what_if = pasture(ELEVEN, parameters={"district_scale.relative_growth": 0.5}).fit
    assert list(what_if.growth) == list(usual.growth)
    fixed = pasture(ELEVEN, parameters={GRAZING: 1}).fit
    assert set(fixed.grazing) == {1}
    assert fixed.growth[0] < usual.growth[0]
    best = fit_pasture(study_of(ELEVEN).history(ELEVEN), best_only=True)
    assert list(best.grazing) == pytest.approx([usual.grazing[0]])


def test_other_commands_start_from_the_fitted_lichen():
    simulated = reindeer_opt.simulate("11", biology="fed", years=2, runs=1, other_biology=False)
    assert simulated.run["fitted"]["11"][START_LICHEN] == pasture(ELEVEN).lichen_today().value
    assert simulated.rows["lichen_kg_ha"][0] == pytest.approx(141, abs=1)
    at_optimum = study_of(ELEVEN, parameters={"start.state": "optimum"})
    assert at_optimum.values(ELEVEN)[START_LICHEN] is None


@pytest.fixture(scope="module")
def known_truth():
    return runpy.run_path(str(shipped_path("studies/further") / "known_truth.py"))


@pytest.mark.parametrize("past_change", [None, "pasture_rotation", "lichen_pasture_ha"])
def test_it_finds_a_known_truth(known_truth, past_change):
    found = known_truth["trial"](known_truth["Truth"](past_change=past_change), 40, seed=3)
    assert found["rmse"] < 0.19 < 0.25 < found["rmse_without_fit"]
    assert found["coverage"] >= 0.9
    assert found["median_width"] < 1.45


def test_the_spreads_of_default_columns_are_those_of_the_shipped_districts(known_truth):
    measured = dict(known_truth["default_spreads"]().to_numpy())
    p = build_study().parameters
    assert {name: p[f"default_spread.{name}"] for name in measured} == pytest.approx(
        measured, abs=0.005
    )
