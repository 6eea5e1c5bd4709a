"""The calibration gives ordinary parameter values, and finds planted ones."""

import math
from dataclasses import replace

import numpy as np
import pytest

import reindeer_opt as ro
from reindeer_opt.advice.projection import keeping, project
from reindeer_opt.calibration.biologies import CALF_LOSS, FERTILITY, FOOD, GRAZING
from reindeer_opt.calibration.district import FLOOR, calibrate, estimated_by
from reindeer_opt.calibration.herd import fit_food, winters_of
from reindeer_opt.runs.arguments import build_study
from reindeer_opt.runs.input_notes import input_notes

FITTED = pytest.mark.parametrize("biology", ["fed", "foraging"])


def calves_by_hand(lichen, feed_kg, other_plants, calf_loss):
    """Calves per adult of 80% females aged 1 to 8, 10% males and 10% calves, with no mortality."""
    females = [0.1 * 8 / 9] + [0.1] * 8
    males = [0.1 / 9] + [0.02] * 5
    weights = [42, 55, 64, 70, 73, 75, 76, 76, 76, 45, 61, 76, 90, 101, 109]
    need = 0.84 * np.dot(females + males, np.power(weights, 0.75))
    easy = min(10 * feed_kg / (181 * need), 1)
    cratered = 1 - math.exp(-lichen / 800) + other_plants
    loss = 0.5 * math.exp(-math.exp((easy + math.exp(-0.25 * easy) * cratered - 0.72) / 0.22))
    calving = 1.2272 * (1 - (1 + math.exp((0.2715 - loss) / 0.0239)) ** -0.1488)
    born = np.dot(females, [0, 0.45, 0.8, 0.9, 0.93, 0.95, 0.95, 0.95, 0.93])
    return (1 - calf_loss) * calving * born


def fitted_food(biology, truth, lichen=(1200, 60), noise=0.0, seed=0, as_percentage=False):
    """The food fitted to 20 years of calves that were made by hand, on known lichen."""
    levels = dict(enumerate(np.geomspace(*lichen, 20), 2000))
    luck = np.exp(noise * np.random.default_rng(seed).standard_normal(20))
    calves = {y: x * calves_by_hand(levels[y], *truth) for y, x in zip(levels, luck, strict=True)}
    counts = [
        ro.HerdCount(year, 1000, 1000, 1000 * calves[year], 0, 0, True, 800, 100, 100)
        for year in levels
    ]
    if as_percentage:
        counts = [
            ro.HerdCount(year + 1, 1000, None, None, 0, 0, True, 800, 100, 100, calf_pct=pct)
            for year, pct in ((year, 100 * calves[year] * 9 / 8) for year in levels)
        ]
    district = ro.District("made up", True, 0, 5000, 0, 0, 0.7, 0, 0, tuple(counts))
    fit = build_study(data=ro.Dataset((district,)), biology=biology).one(None).fit
    return fit_food(fit.counts, winters_of(fit.counts, fit.practice, levels), biology)


@pytest.mark.parametrize("as_percentage", [False, True])
@pytest.mark.parametrize(
    ("biology", "truth", "food"), [("fed", (90, 0.342, 0.3), 90), ("foraging", (0, 0.7, 0.3), 0.7)]
)
def test_planted_food_is_recovered(biology, truth, food, as_percentage):
    found = fitted_food(biology, truth, as_percentage=as_percentage)
    assert found == pytest.approx(food, rel=0.03)


def test_noisy_counts_give_the_planted_food_on_average():
    found = [fitted_food("fed", (70, 0.342, 0.25), noise=0.15, seed=seed) for seed in range(20)]
    assert np.median(found) == pytest.approx(70, rel=0.15)


@pytest.fixture(scope="module")
def shipped():
    return build_study().calibrated(None)


def test_no_herd_is_a_starving_one_with_its_calves_multiplied_up(shipped):
    for each in shipped:
        (year,) = project(each).average_years([each.reindeer])
        assert year.autumn.intake_over_need > 0.7
        assert each.p[FERTILITY] < 1.15


def test_the_floor_is_todays_lichen_within_its_limits(shipped):
    floors = [each.p[FLOOR] for each in shipped]
    assert floors == pytest.approx(np.clip([each.lichen_kg_ha for each in shipped], 50, 300))
    assert build_study(parameters={FLOOR: 60}).one(8).p[FLOOR] == 60
    assert ro.optimize(8, parameters={"limits.fixed_lichen_kg_ha": 100}).ok


def test_a_district_is_fitted_alike_alone_and_with_others(shipped):
    assert build_study().one(11).estimates == pytest.approx(shipped[10].estimates)


@FITTED
def test_the_calibrated_values_are_ordinary_parameters(biology):
    fitted = ro.optimize(11, biology=biology)
    by_hand = ro.optimize(11, biology="paper", parameters=fitted.run["fitted"]["11"])
    for column in ("reindeer", "lichen_kg_ha", "net_revenue_eur"):
        assert by_hand.rows[column][0] == pytest.approx(fitted.rows[column][0])


@FITTED
def test_setting_an_estimated_value_moves_nothing_else(biology):
    usual = build_study(biology=biology).one(11)
    assert set(usual.estimates) - {"herd.standard_weight_kg"} <= set(estimated_by(biology))
    for name in estimated_by(biology):
        value = 0.9 * usual.p[name] + 0.01
        study = build_study(biology=biology, parameters={name: value})
        assert study.one(11).p == usual.p | {name: value}


def test_any_other_undated_value_is_seen_by_the_fit_unless_it_holds_from_today():
    usual, more = build_study().one(11), {"energy.need_mj": 1}
    assert build_study(parameters=more).one(11).p[GRAZING] < 0.95 * usual.p[GRAZING]
    assert build_study(changes=[{"from_year": 0, **more}]).one(11).p == usual.p | more


def test_a_past_change_of_an_estimated_value_replaces_it_today():
    change = {"from_year": 2000, FOOD["foraging"]: 0.5}
    study = build_study(changes=[change])
    assert study.one(11).p == build_study().one(11).p | {FOOD["foraging"]: 0.5}
    assert "replaces the fit" in [n.subject for n in input_notes(study, "plan", [study.one(11)])]


def test_prices_and_what_ifs_share_one_fit_which_later_stages_keep():
    changes = [{"from_year": 2, "economy.meat_price": 5}, {"from_year": 4, CALF_LOSS: 0.6}]
    study = build_study(changes=changes, over_years=True)
    (district,) = study.select(11)
    what_if = {"district_scale.lichen_pasture_ha": 0.5, "predators.calf_mortality": 0.3}
    points = [{}, what_if, {"economy.feed_price": 1, "limits.max_herd": 10}]
    usual, *others = calibrate([study.timeline(district, point) for point in points], "foraging")
    assert all(other.fit is usual.fit for other in others)
    assert [stage.p[CALF_LOSS] for stage in usual.p.stages] == [usual.p[CALF_LOSS], 0.6]


@FITTED
def test_a_district_without_records_is_uncalibrated_and_is_told_so(biology):
    study = build_study(biology=biology)
    reference = study.one("reference")
    assert reference.p == build_study(biology="paper").one("reference").p
    assert "uncalibrated" in [note.subject for note in input_notes(study, "plan", [reference])]


def test_assumed_weather_has_the_spread_of_the_counted_calves(shipped):
    for each in shipped[::4]:
        projection = replace(
            project(each), emergency_feeding=True, p=each.p | {"winter.emergency_intake": 0}
        )
        (year,) = projection.in_random_years(keeping([each.reindeer]), 1, 2000, 0)
        calves = year.autumn.calves_ha / (sum(year.autumn.herd) - year.autumn.calves_ha)
        counted = np.log(each.fit.winters.calves_per_adult).std(ddof=1)
        assert np.log(calves).std() == pytest.approx(counted, rel=0.25)


def test_the_calibrated_spread_of_calves_is_that_of_the_shipped_districts(shipped):
    logs = np.log([each.fit.winters.calves_per_adult for each in shipped])
    spread = np.sqrt(logs.var(axis=1, ddof=1).mean())
    assert shipped[0].p["fit.calf_spread"] == pytest.approx(spread, abs=0.015)
