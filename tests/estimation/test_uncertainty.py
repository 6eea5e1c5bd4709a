import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import optimize as scipy_optimize
from scipy import stats
from typer.testing import CliRunner

from reindeer_opt import Dataset, InputError, Result, optimize, rerun, uncertainty
from reindeer_opt.cli.app import app
from reindeer_opt.estimation.intervals import intervals_of
from reindeer_opt.estimation.wastage import bootstrap, fitting
from reindeer_opt.estimation.wastage.compiled_hindcast import CompiledHindcast
from reindeer_opt.estimation.wastage.forms import form_of
from reindeer_opt.estimation.wastage.optimal_herds import HerdTask, optimal_herds
from reindeer_opt.model.values import Values
from reindeer_opt.parameters.reindeer import default_parameters

OPTIONS = {"districts": [5, 18, "reference"], "draws": 7, "seed": 3, "wastage": "constant"}


def constant_hindcast(districts):
    values = default_parameters()
    return CompiledHindcast(intervals_of(districts)[0], form_of("constant", values), Values(values))


@pytest.fixture(scope="module")
def result():
    return uncertainty(**OPTIONS)


def test_intervals_and_shares_follow_from_the_draws(result):
    rows = result.rows.set_index("district")
    herds = result.tables["herd_draws"].query("district == '5'")["reindeer"]
    ends = rows.loc["5", ["reindeer_low", "reindeer_high"]]
    assert list(ends) == pytest.approx(np.percentile(herds, [2.5, 97.5]))
    assert list(rows["overstocked_share"]) == pytest.approx([1, 0, np.nan], nan_ok=True)
    summer = np.percentile(result.tables["draws"]["summer"], 97.5)
    assert result.summary["summer_at_1000_high"] == pytest.approx(summer)
    assert result.ok and set(Result.plot(result)) == {"herd_intervals", "draws", "profiles"}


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
    one, other = (bootstrap.batches(constant_hindcast(districts), 3, seed)[0] for seed in (1, 2))
    assert one.samples != other.samples
    assert [sum(sample.values()) for sample in one.samples] == [20, 20, 20]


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
    draw = bootstrap.fit_sample(constant_hindcast(districts), sample)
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
    assert result.rows["reindeer_low"].notna().all()
    assert f"in {failed} of 8 draws" in result.failures[0]


def test_one_draw_gives_no_interval(districts):
    result = uncertainty(draws=2, seed=0, wastage="constant", data=Dataset(districts[3:9:4]))
    assert result.summary["failed_draws"] == 1
    assert result.rows[["reindeer_low", "reindeer_high"]].isna().all(axis=None)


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
