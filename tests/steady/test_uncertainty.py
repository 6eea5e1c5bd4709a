import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import optimize as scipy_optimize
from scipy import stats

from reindeer_opt import (
    Dataset,
    InputError,
    Result,
    estimate,
    optimize,
    rerun,
    sweep,
    uncertainty,
)
from reindeer_opt.inputs.parameters.reindeer import WASTAGE_LINES

ENDS = ["reindeer_low", "reindeer_high"]
PAPER = {"wastage": "constant", "biology": "paper"}


def subjects(result):
    return {note.subject for note in result.notes}


def top_over_bottom(result):
    return result.rows["reindeer_high"][0] / result.rows["reindeer_low"][0]


@pytest.fixture(scope="module")
def result():
    return uncertainty([5, 18, "reference"], draws=2000, seed=3, **PAPER)


@pytest.fixture(scope="module")
def folds():
    return estimate(wastage="constant").tables["folds"][["winter_at_0", "summer_at_0"]].to_numpy()


@pytest.fixture(scope="module")
def misses(districts, hindcast_by_hand):
    def under(winter, summer):
        lines, years = [winter, winter, summer, summer], range(1995, 2008)
        ends = [hindcast_by_hand(d, d.surveys[0].lichen_kg_ha, years, lines) for d in districts]
        return np.subtract(ends, [d.observed_lichen_kg_ha for d in districts])

    return under


def slopes(function, at):
    steps = 0.02 * np.diag(at)
    return np.array([(function(*at + s) - function(*at - s)) / (2 * s.sum()) for s in steps])


def classical_covariance(misses, at):
    jacobian = slopes(misses, at).T
    return np.linalg.inv(jacobian.T @ jacobian) * np.sum(misses(*at) ** 2) / 18


def test_a_herds_interval_is_the_wider_of_the_jackknife_and_the_classical(result, folds, misses):
    def log_herd(winter, summer):
        lines = dict(zip(WASTAGE_LINES, (winter, winter, summer, summer), strict=True))
        return np.log(optimize(5, biology="paper", parameters=lines).rows["reindeer"][0])

    centre = folds.mean(axis=0)
    gradient = slopes(log_herd, centre)
    classical = gradient @ classical_covariance(misses, centre) @ gradient
    jackknife = 19 * np.var([log_herd(*fold) for fold in folds])
    margin = stats.t.ppf(0.975, 18) * np.sqrt(max(classical, jackknife))
    low, high = result.rows.loc[0, ENDS]
    assert np.log(high / low) / 2 == pytest.approx(margin, rel=0.05)
    assert np.sqrt(low * high) == pytest.approx(np.exp(log_herd(*centre)), rel=0.02)
    assert result.ok and set(Result.plot(result)) == {"herd_intervals"}


def test_a_wastages_interval_is_the_wider_of_the_jackknife_and_an_f_test(result, folds, misses):
    def squared_error(winter, summer):
        return np.sum(misses(winter, summer) ** 2)

    least = scipy_optimize.minimize(lambda x: squared_error(*x), [0.5, 8], method="Nelder-Mead").fun

    def rejection(summer):
        held = scipy_optimize.minimize_scalar(squared_error, bounds=(0, 3), args=(summer,)).fun
        return 18 * (held / least - 1) - stats.f.ppf(0.95, 1, 18)

    centre, margin = folds[:, 1].mean(), stats.t.ppf(0.975, 18) * np.sqrt(19 * folds[:, 1].var())
    low, high = (scipy_optimize.brentq(rejection, centre, far, xtol=1e-3) for far in (1, 20))
    expected = [centre, min(low, centre - margin), max(high, centre + margin)]
    assert list(result.tables["intervals"].iloc[1, 1:]) == pytest.approx(expected, rel=1e-3)


def test_the_draws_spread_as_the_wider_of_the_two_errors(result, folds, misses):
    draws, centre = result.tables["draws"], folds.mean(axis=0)
    assert list(draws) == list(WASTAGE_LINES) and (draws >= 0).all(axis=None)
    variances = classical_covariance(misses, centre)[1, 1], 19 * folds[:, 1].var()
    low, middle, high = draws["wastage.summer_at_0"].quantile([0.025, 0.5, 0.975])
    assert middle == pytest.approx(centre[1], rel=0.02)
    margin = stats.t.ppf(0.975, 18) * np.sqrt(max(variances))
    assert (high - low) / 2 == pytest.approx(margin, rel=0.15)


def test_the_draws_go_through_sweep_to_much_the_same_interval(result):
    herds = sweep(5, points=result.tables["draws"][:60], biology="paper").rows["reindeer"]
    assert herds.between(*result.rows.loc[0, ENDS]).mean() > 0.8
    assert herds.max() / herds.min() > np.sqrt(top_over_bottom(result))


def test_no_interval_depends_on_the_draws_or_the_other_districts(result):
    fewer = uncertainty(5, draws=2, seed=9, **PAPER)
    assert list(fewer.rows.loc[0, ENDS]) == list(result.rows.loc[0, ENDS])
    assert fewer.tables["intervals"].equals(result.tables["intervals"])
    assert not fewer.tables["draws"].equals(result.tables["draws"][:2])


@pytest.mark.parametrize(
    ("biology", "options"),
    [
        ("paper", {"wastage": "proportional"}),
        ("fed", {"loss": "log"}),
        ("foraging", {}),
        ("foraging", {"wastage": "constant", "fit": "lichen.growth_factor"}),
    ],
)
def test_the_herd_is_the_one_that_optimize_gives_with_the_estimate(biology, options):
    found = uncertainty(14, draws=2, biology=biology, **options)
    best = optimize(14, wastage=estimate(**options), biology=biology)
    assert found.rows["reindeer"][0] == pytest.approx(best.rows["reindeer"][0], rel=1e-6)
    assert found.run["fitted"].get("14") == pytest.approx(best.run["fitted"].get("14"))
    pd.testing.assert_frame_equal(rerun(found).rows, found.rows)


def test_the_calibrations_error_is_added_and_better_surveys_shrink_it(districts):
    def ratio(error):
        return top_over_bottom(uncertainty(5, draws=1, parameters={"fit.survey_error": error}))

    assert top_over_bottom(uncertainty(5, draws=1, biology="paper")) < ratio(0.05) < ratio(0.3)


def test_a_districts_own_fit_makes_up_for_the_wastages_error():
    # With exact surveys and only the grazing hidden, the wastage alone can hardly move the herd.
    exact = {"fit.survey_error": 0.02, "fit.grazing_change": 0, "fit.growth_spread": 0}
    exact |= {"fit.curve_spread": 0}
    calibrated = uncertainty(11, draws=1, wastage="constant", parameters=exact)
    assert top_over_bottom(calibrated) < np.sqrt(top_over_bottom(uncertainty(11, **PAPER)))


def test_an_interval_keeps_within_a_limit_on_the_herd(result):
    most = 1.05 * result.rows["reindeer"][0]
    limited = uncertainty(5, draws=1, parameters={"limits.max_herd": most}, **PAPER)
    low, high = limited.rows.loc[0, ENDS]
    assert low < 0.9 * most and high == pytest.approx(most)


def test_one_unknown_can_be_fitted_alone():
    alone = uncertainty(5, draws=2, fix={"winter": 0.5}, **PAPER)
    ((name, _, low, high),) = alone.tables["intervals"].to_numpy()
    assert name == "summer" and low < 8.35 < high
    assert set(alone.tables["draws"]["wastage.winter_at_0"]) == {0.5}
    assert rerun(alone).tables["draws"].equals(alone.tables["draws"])


def test_exact_data_leave_no_uncertainty(planted):
    found = uncertainty(11, draws=3, data=planted({2008: [0.6, 0.6, 7, 7]}), **PAPER)
    assert list(found.tables["intervals"].iloc[1, 1:]) == pytest.approx([7] * 3, rel=1e-3)
    assert top_over_bottom(found) == pytest.approx(1, abs=1e-3)


def test_two_districts_give_herds_but_no_interval(districts):
    found = uncertainty(data=Dataset(districts[3:9:4]), **PAPER)
    assert found.rows["reindeer"].notna().all() and found.rows[ENDS].isna().all(axis=None)
    assert found.tables["intervals"][["low", "high"]].isna().all(axis=None)
    assert "no intervals" in subjects(found) and found.tables["draws"].empty


def test_a_district_with_one_survey_has_a_wider_interval(districts):
    once = replace(districts[4], name="once", surveys=districts[4].surveys[1:])
    rows = uncertainty([5, "once"], draws=1, data=Dataset((*districts, once))).rows
    twice_surveyed, once_surveyed = rows["reindeer_high"] / rows["reindeer_low"]
    assert once_surveyed > twice_surveyed


def test_failed_solves_give_no_interval():
    found = uncertainty(1, parameters={"limits.min_herd": 10, "limits.max_herd": 5}, **PAPER)
    assert not found.ok and found.rows[["reindeer", *ENDS]].isna().all(axis=None)
    assert Result.plot(found) == {}


def test_command_line_reports_fits_that_all_fail(cli):
    run = cli("uncertainty --set solver.max_iter=1 --format json")
    assert run.exit_code == 1 and json.loads(run.stdout)["rows"] == []


@pytest.mark.parametrize(
    "options",
    [{"draws": 0}, {"draws": 10**6}, {"seed": -1}, {"interest": 2}, {"wastage": "x"}, {"loss": 1}],
)
def test_bad_input_is_refused(options):
    with pytest.raises(InputError, match=next(iter(options))):
        uncertainty(**options)


def test_a_price_that_the_fit_does_not_use_is_not_called_idle():
    found = uncertainty(11, draws=1, parameters={"economy.meat_price": 9}, **PAPER)
    assert "no effect" not in subjects(found)


def test_an_unknown_that_every_fold_leaves_on_its_limit_still_has_an_interval():
    found = uncertainty(5, draws=50, fix={"summer": 60}, **PAPER)
    ((_, estimated, low, high),) = found.tables["intervals"].to_numpy()
    assert estimated == low == 0 < high and top_over_bottom(found) > 1.2


def test_a_herd_that_is_set_is_todays_herd_as_in_optimize():
    given = {"start.reindeer": 5000}
    row = uncertainty(11, parameters=given).rows.iloc[0]
    same = optimize(11, parameters=given, wastage=estimate()).rows.iloc[0]
    assert row["observed_reindeer"] == same["observed_reindeer"] == 5000
    assert row["reindeer"] == pytest.approx(same["reindeer"])
