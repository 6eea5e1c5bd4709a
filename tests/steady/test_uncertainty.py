import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import optimize as scipy_optimize
from scipy import stats
from typer.testing import CliRunner

from reindeer_opt import Dataset, InputError, Result, estimate, optimize, rerun, uncertainty
from reindeer_opt.cli.app import app
from reindeer_opt.inputs.parameters.reindeer import WASTAGE_LINES, default_parameters
from reindeer_opt.model.intervals import intervals_of
from reindeer_opt.model.values import Values
from reindeer_opt.wastage import bootstrap, confidence, fitting
from reindeer_opt.wastage.compiled_hindcast import CompiledHindcast
from reindeer_opt.wastage.forms import form_of
from reindeer_opt.wastage.optimal_herds import HerdTask, optimal_herds
from reindeer_opt.wastage.point_estimate import point_estimate

ENDS, HERD_ENDS = ("low", "high"), ["reindeer_low", "reindeer_high"]
OPTIONS = {"districts": [5, 18, "reference"], "draws": 7, "seed": 3, "wastage": "constant"}


def constant_hindcast(districts):
    values = default_parameters()
    return CompiledHindcast(intervals_of(districts)[0], form_of("constant", values), Values(values))


@pytest.fixture(scope="module")
def result():
    return uncertainty(**OPTIONS)


def test_the_shares_and_the_efficiencys_interval_follow_from_the_draws(result):
    assert list(result.rows["overstocked_share"]) == pytest.approx([1, 0, np.nan], nan_ok=True)
    ends = np.percentile(result.tables["draws"]["modeling_efficiency"], [2.5, 97.5])
    assert [result.summary[f"modeling_efficiency_{end}"] for end in ENDS] == pytest.approx(ends)
    assert result.ok and set(Result.plot(result)) == {"herd_intervals", "draws", "profiles"}


def test_few_draws_shorten_only_the_efficiencys_interval_and_say_so(result):
    fewer = uncertainty(**OPTIONS | {"districts": 5, "draws": 2, "seed": 9})
    assert list(fewer.rows.loc[0, HERD_ENDS]) == list(result.rows.loc[0, HERD_ENDS])
    assert fewer.tables["intervals"][:2].equals(result.tables["intervals"][:2])
    assert "efficiency's interval is likely to be too short" in repr(fewer)


def test_the_intervals_are_the_wider_of_the_jackknife_and_the_classical_one(
    result, districts, hindcast_by_hand
):
    """All worked out from `estimate`, `optimize` and the hindcast written by hand."""

    def log_herd(winter, summer):
        lines = dict(zip(WASTAGE_LINES, (winter, winter, summer, summer), strict=True))
        return np.log(optimize(5, parameters=lines).rows["reindeer"][0])

    def predicted(winter, summer):
        lines, years = [winter, winter, summer, summer], range(1995, 2008)
        return np.array(
            [hindcast_by_hand(d, d.surveys[0].lichen_kg_ha, years, lines) for d in districts]
        )

    def slopes(function, at):
        steps = 0.02 * np.diag(at)
        return np.array([(function(*at + s) - function(*at - s)) / (2 * s.sum()) for s in steps])

    folds = estimate(wastage="constant").tables["folds"][["winter_at_0", "summer_at_0"]].to_numpy()
    centre, student = folds.mean(axis=0), stats.t.ppf(0.975, 18)
    jacobian, gradient = slopes(predicted, centre).T, slopes(log_herd, centre)
    misses = predicted(*centre) - [d.observed_lichen_kg_ha for d in districts]
    classical = gradient @ np.linalg.inv(jacobian.T @ jacobian) @ gradient * (misses @ misses) / 18
    jackknife = 19 * np.var([log_herd(*fold) for fold in folds])
    low, high = result.rows.loc[0, HERD_ENDS]
    margin = student * np.sqrt(max(classical, jackknife))
    assert np.log(high / low) / 2 == pytest.approx(margin, rel=0.05)
    assert np.sqrt(low * high) == pytest.approx(np.exp(log_herd(*centre)), rel=1e-5)

    summer = result.tables["intervals"].iloc[1]
    margin = student * np.sqrt(19 * np.var(folds[:, 1]))
    assert summer["low"] == pytest.approx(min(centre[1] - margin, summer["profile_low"]))
    assert summer["high"] == pytest.approx(max(centre[1] + margin, summer["profile_high"]))


def test_the_least_telling_folds_need_no_optimum_of_their_own(result, monkeypatch):
    monkeypatch.setattr(confidence, "_MOST_TELLING_FOLDS", 8)
    fewer = uncertainty(**OPTIONS | {"districts": 5, "draws": 2}).rows.loc[0, HERD_ENDS]
    assert list(fewer) == pytest.approx(list(result.rows.loc[0, HERD_ENDS]), rel=0.005)


def test_an_interval_keeps_within_a_limit_on_the_herd(result):
    most = 1.01 * result.rows["reindeer"][0]
    options = OPTIONS | {"districts": 5, "draws": 2, "parameters": {"limits.max_herd": most}}
    low, high = uncertainty(**options).rows.loc[0, HERD_ENDS]
    assert low < 0.97 * most and high == pytest.approx(most)


def test_the_manual_gives_the_intervals_that_a_run_does():
    manual = (Path(__file__).parents[2] / "docs" / "estimation.md").read_text("utf-8")
    for row in uncertainty(11, draws=2).tables["intervals"][:4].itertuples():
        digits = 2 if row.quantity.startswith("winter") else 1
        assert f"| {round(row.low, digits):g} to {round(row.high, digits):g} |" in manual


def test_one_unknown_can_be_fitted_alone():
    alone = uncertainty(5, draws=2, wastage="constant", fix={"winter": 0.5})
    assert alone.ok and alone.summary["winter_at_0_high"] == 0.5
    assert alone.summary["summer_at_0_low"] < 8.35 < alone.summary["summer_at_0_high"]
    assert rerun(alone).summary == alone.summary


def test_draws_that_would_not_fit_in_memory_are_refused_with_their_need():
    with pytest.raises(InputError, match=r"100,000 draws of 20 .* about \d\.\d GB"):
        uncertainty(draws=100_000)


def test_each_draws_herd_is_what_a_fresh_search_finds(result):
    herds = result.tables["herd_draws"].query("district == '5'")["reindeer"]
    for draw, herd in zip(result.tables["draws"].to_dict("records"), herds, strict=True):
        wastage = {f"wastage.{s}_at_{z}": draw[s] for s in ("winter", "summer") for z in (0, 1000)}
        assert optimize(5, parameters=wastage).rows["reindeer"][0] == pytest.approx(herd, rel=1e-5)


def test_a_rerun_on_two_workers_changes_nothing(result):
    again = rerun(result, jobs=2)
    pd.testing.assert_frame_equal(again.rows, result.rows, check_exact=True)
    pd.testing.assert_frame_equal(again.tables["draws"], result.tables["draws"], check_exact=True)


def test_samples_depend_on_the_seed_and_keep_their_size(districts):
    p = default_parameters()
    point = point_estimate(intervals_of(districts), form_of("constant", p), Values(p))
    one, other = (bootstrap.batches(point, 3, seed)[0].samples for seed in (1, 2))
    assert (one != other).any() and list(one.sum(axis=1)) == [20, 20, 20]


def test_no_copy_of_a_district_trains_its_own_fold(districts):
    sample = {"4": 3, "8": 2, "11": 1, "18": 2, "19": 1}
    copies = [
        (name, replace(districts[int(name) - 1], name=f"{name}-{copy}"))
        for name, count in sample.items()
        for copy in range(count)
    ]
    estimates, errors = [], []
    for name, district in copies:
        others = constant_hindcast([copy for origin, copy in copies if origin != name])
        estimates.append(fitting.fit(others, np.ones(len(others.intervals))).estimates)
        own = constant_hindcast([district])
        errors.append(own.predict(estimates[-1])[0] - own.observed[0])
    spread = np.var([district.observed_lichen_kg_ha for _, district in copies])
    drawn = constant_hindcast(districts).part([int(name) - 1 for name in sample])
    draw = bootstrap.fit_sample(drawn, np.array([*sample.values()]), np.array([0.5, 8.0]))
    assert draw.estimates == pytest.approx(np.mean(estimates, axis=0), rel=1e-4)
    assert draw.efficiency == pytest.approx(1 - np.mean(np.square(errors)) / spread, rel=1e-3)


def test_profile_ends_are_where_an_f_test_starts_to_reject(result, districts, hindcast_by_hand):
    def squared_error(winter, summer):
        wastage, years = [winter, winter, summer, summer], range(1995, 2008)
        return sum(
            (
                hindcast_by_hand(d, d.surveys[0].lichen_kg_ha, years, wastage)
                - d.observed_lichen_kg_ha
            )
            ** 2
            for d in districts
        )

    least = scipy_optimize.minimize(lambda x: squared_error(*x), [0.5, 8], method="Nelder-Mead").fun
    ends = result.tables["intervals"].set_index("quantity").loc["summer"]
    for summer in ends[["profile_low", "profile_high"]]:
        held = scipy_optimize.minimize_scalar(squared_error, bounds=(0, 3), args=(summer,)).fun
        assert 18 * (held / least - 1) == pytest.approx(stats.f.ppf(0.95, 1, 18), rel=1e-3)
    assert ends["profile_low"] < ends["estimate"] < ends["profile_high"]


def test_exact_data_leave_no_uncertainty(planted):
    data = planted({2008: [0.6, 0.6, 7, 7]})
    intervals = uncertainty(11, draws=3, wastage="constant", data=data).tables["intervals"]
    assert list(intervals.iloc[1, 1:]) == pytest.approx([7] * 5, rel=1e-3)


def test_failed_draws_are_counted_and_left_out(districts):
    # Half of all samples of two districts hold only one, which leaves its fold nothing to fit.
    result = uncertainty(draws=8, wastage="constant", data=Dataset(districts[3:9:4]))
    failed = result.summary["failed_draws"]
    assert 0 < failed < 8 and list(result.rows["failed_draws"]) == [failed, failed]
    assert f"in {failed} of 8 draws" in result.failures[0]


def test_two_districts_and_one_draw_give_no_interval(districts):
    result = uncertainty(draws=2, seed=0, wastage="constant", data=Dataset(districts[3:9:4]))
    assert result.summary["failed_draws"] == 1
    assert result.rows[HERD_ENDS].isna().all(axis=None)
    assert result.tables["intervals"][["low", "high"]].isna().all(axis=None)
    assert "have no intervals" in repr(result)


def test_failed_solves_give_no_interval():
    impossible = {"limits.min_herd": 10, "limits.max_herd": 5}
    result = uncertainty(1, draws=2, wastage="constant", parameters=impossible)
    assert not result.ok and result.rows["failed_draws"][0] == 2
    assert result.rows[["reindeer", "reindeer_low", "overstocked_share"]].isna().all(axis=None)
    assert "herd_intervals" not in Result.plot(result)


def test_command_line_reports_fits_that_all_fail():
    run = CliRunner().invoke(app, "uncertainty --draws 2 --set solver.max_iter=1 --format json")
    assert run.exit_code == 1
    assert json.loads(run.stdout)["summary"]["failed_draws"] == 2


@pytest.mark.parametrize("options", [{"draws": 1}, {"seed": -1}, {"interest": 2}, {"wastage": "x"}])
def test_bad_input_is_refused(options):
    with pytest.raises(InputError, match=next(iter(options))):
        uncertainty(**options)


def test_a_regime_that_only_some_draws_have_is_not_missed(districts):
    # With a steep enough summer line, district 7 does best where that line reaches zero.
    estimates = np.array([[0.28, 2.1, 16, 4.6], [0.3, 2.1, 16.3, 4.2], [0.5, 1.8, 17, 2.5]])
    values = default_parameters()
    form = form_of("proportional", values)
    usual, _, steep = optimal_herds(HerdTask(districts[6], form, Values(values), estimates))
    assert usual.lichen_kg_ha < 600 and not usual.at_wastage_limit
    assert steep.lichen_kg_ha == pytest.approx(1000 * 17 / 14.5) and steep.at_wastage_limit


def test_a_price_that_the_fit_does_not_use_is_not_called_idle():
    result = uncertainty(11, draws=2, parameters={"economy.meat_price": 9})
    assert not any("has no effect" in note for note in result.notes)
