import json
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.optimize import minimize
from typer.testing import CliRunner

from reindeer_opt import Dataset, InputError, LichenSurvey, Result, estimate, optimize, rerun
from reindeer_opt.cli.app import app
from reindeer_opt.inputs.parameters.reindeer import default_parameters
from reindeer_opt.model.intervals import intervals_of
from reindeer_opt.model.values import Values
from reindeer_opt.runs.storage.saving import write_figures
from reindeer_opt.wastage.forms import form_of
from reindeer_opt.wastage.point_estimate import point_estimate
from reindeer_opt.wastage.refit import WastageRefit

LINES = ["winter_at_0", "winter_at_1000", "summer_at_0", "summer_at_1000"]
SCALE = "lichen.intake_scale_kg_ha"


def lines(result):
    return [result.summary[name] for name in LINES]


def notes(result):
    return " ".join(result.notes)


def subjects(result):
    return {note.subject for note in result.notes}


def with_errors(districts, share):
    """The shipped districts, whose surveys have standard errors of `share` of their size."""

    def measured(survey):
        return replace(survey, standard_error_kg_ha=share * survey.lichen_kg_ha)

    return tuple(replace(each, surveys=tuple(map(measured, each.surveys))) for each in districts)


def test_linear_cross_validation_matches_the_reference_figures(linear):
    assert lines(linear) == pytest.approx([0, 0.688, 6.14, 8.73], rel=2e-3)
    assert linear.summary["modeling_efficiency"] == pytest.approx(0.759, abs=1e-3)
    assert linear.ok and linear.summary["complete"] and linear.summary["undetermined"] == []


def test_constant_cross_validation_matches_the_reference_figures():
    result = estimate(wastage="constant")
    assert lines(result) == pytest.approx([0.465, 0.465, 8.35, 8.35], rel=2e-3)
    assert result.summary["modeling_efficiency"] == pytest.approx(0.530, abs=1e-3)


def test_proportional_form_scores_higher_with_parameters_that_can_be_told():
    result = estimate(wastage="proportional")
    assert result.summary["modeling_efficiency"] >= 0.85
    assert result.summary["undetermined"] == []
    assert "falls to zero at 1,403 kg/ha" in notes(result)


def test_scores_and_means_follow_from_the_tables(linear):
    opening, observed, predicted = (
        linear.rows[f"{kind}_lichen_kg_ha"] for kind in ("opening", "observed", "predicted")
    )
    line = [np.polyfit(opening.drop(i), observed.drop(i), 1) for i in range(20)]
    regression = [np.polyval(line[i], opening[i]) for i in range(20)]
    expected = {
        "modeling_efficiency": 1 - np.mean((observed - predicted) ** 2) / np.var(observed),
        "pearson_r": stats.pearsonr(observed, predicted)[0],
        "pearson_r_change": stats.pearsonr(observed - opening, predicted - opening)[0],
        **linear.tables["folds"][LINES].mean(),
    }
    assert {name: linear.summary[name] for name in expected} == pytest.approx(expected)
    of_line = linear.tables["scores"].set_index("predictor").at["straight line", "efficiency"]
    assert of_line == pytest.approx(1 - np.mean((observed - regression) ** 2) / np.var(observed))
    assert linear.summary["in_sample_efficiency"] > linear.summary["modeling_efficiency"]


def test_the_baselines_match_a_separate_program(linear):
    scores = linear.tables["scores"].set_index("predictor")
    assert list(scores.loc["log regression"])[:2] == pytest.approx([0.50, 0.36], abs=0.006)
    assert list(scores.loc["model"])[:3] == pytest.approx([0.76, 0.30, 0.57], abs=0.006)
    assert linear.summary["most_influential_district"] == "18"
    assert "in kg/ha, but not in logarithms" in " ".join(repr(linear).split())
    assert list(linear.tables["wastage"]["published"]) == [0, 0.7, 5.7, 9.6]


def test_each_districts_influence_is_the_score_of_the_others(linear):
    for number, without in enumerate(linear.tables["folds"]["efficiency_without"]):
        others = linear.rows.drop(number)
        observed, predicted = others["observed_lichen_kg_ha"], others["predicted_lichen_kg_ha"]
        assert without == pytest.approx(1 - np.mean((observed - predicted) ** 2) / np.var(observed))


@pytest.mark.parametrize("count", [2, 3, 5, 8])
def test_few_districts_get_the_baselines_that_they_can_support(districts, count):
    bare = replace(districts[0], surveys=(districts[0].surveys[0], LichenSurvey(2008, 0)))
    result = estimate(wastage="constant", data=Dataset((bare, *districts[1:count])))
    scores = result.tables["scores"].set_index("predictor")["log_efficiency"]
    assert list(scores.notna()) == [True, count >= 8, count >= 3, True]
    assert ("too few" in repr(result)) == (count < 8)


def test_a_prediction_uses_its_own_fold(linear, districts, hindcast_by_hand):
    wastage = linear.tables["folds"].set_index("district").loc["6", LINES]
    expected = hindcast_by_hand(districts[5], 1877, range(1995, 2008), wastage)
    assert linear.rows["predicted_lichen_kg_ha"][5] == pytest.approx(expected)


@pytest.mark.parametrize("options", [{}, {"wastage": "constant", "fit": SCALE}])
def test_a_districts_last_survey_cannot_reach_its_own_fold(districts, options):
    altered = list(districts)
    altered[7] = replace(altered[7], surveys=(altered[7].surveys[0], LichenSurvey(2008, 1500)))
    before, after = (
        estimate(data=Dataset(tuple(each)), **options) for each in (districts, altered)
    )
    same = (before.tables["folds"] == after.tables["folds"])[LINES].all(axis=1)
    assert list(same[same].index) == [7]
    for kind in ("predicted", "log_regression"):
        assert before.rows[f"{kind}_lichen_kg_ha"][7] == after.rows[f"{kind}_lichen_kg_ha"][7]


@pytest.mark.parametrize(
    ("form", "wastage"),
    [
        ("constant", [0.9, 0.9, 4, 4]),
        ("linear", [0.4, 1.1, 3, 7]),
        ("proportional", [0.6, 1.5, 11, 7]),
    ],
)
def test_planted_wastage_is_recovered(planted, form, wastage):
    data = planted({2008: wastage}, proportional=form == "proportional")
    result = estimate(wastage=form, data=data)
    assert lines(result) == pytest.approx(wastage, rel=1e-5)
    assert result.summary["modeling_efficiency"] == pytest.approx(1)


@pytest.mark.parametrize("loss", ["kg_ha", "log", "standard_errors"])
def test_a_fold_minimizes_its_loss_as_written_by_hand(districts, hindcast_by_hand, loss):
    districts = with_errors(districts[3:12], 0.3)
    observed = np.array([each.surveys[1].lichen_kg_ha for each in districts[1:]])

    def squared_error(levels):
        wastage, years = np.repeat(levels, 2), range(1995, 2008)
        predicted = np.array(
            [hindcast_by_hand(d, d.surveys[0].lichen_kg_ha, years, wastage) for d in districts[1:]]
        )
        misses = {
            "kg_ha": predicted - observed,
            "log": np.log(predicted / observed),
            "standard_errors": (predicted - observed) / (0.3 * observed),
        }
        return np.sum(misses[loss] ** 2)

    best = minimize(squared_error, [1, 5], method="Nelder-Mead", bounds=[(0, 20)] * 2).x
    result = estimate(wastage="constant", loss=loss, data=Dataset(districts))
    fold = result.tables["folds"].loc[0, ["winter_at_0", "summer_at_0"]]
    assert list(fold) == pytest.approx(best, rel=2e-3, abs=1e-3)
    assert ("standard_error_kg_ha" in subjects(result)) == (loss != "standard_errors")
    assert rerun(result).summary == result.summary


def test_the_loss_by_standard_errors_names_the_surveys_that_lack_one(districts, linear):
    data = Dataset((*districts[:2], *with_errors(districts[2:], 0.2)))
    with pytest.raises(InputError, match="district 1 in 2008, district 2 in 2008"):
        estimate(loss="standard_errors", data=data)
    assert "standard_error_kg_ha" not in subjects(linear)


def test_a_planted_further_parameter_is_recovered(planted):
    data = planted({2008: [0.5, 0.5, 6, 6]}, intake_scale=500)
    found = estimate(wastage="constant", fit=[SCALE], data=data).summary["estimated_parameters"]
    assert found[SCALE] == pytest.approx(500, rel=1e-5)


def test_one_wastage_is_held_while_the_others_are_fitted(planted):
    data = planted({2008: [0.4, 1.1, 3, 7]})
    right = estimate(data=data, fix=pd.Series({"wastage.winter_at_1000": 1.1}))
    assert lines(right) == pytest.approx([0.4, 1.1, 3, 7], rel=1e-5)
    wrong = estimate(data=data, fix={"winter_at_1000": 0.5})
    assert set(wrong.tables["folds"]["winter_at_1000"]) == {0.5}
    assert wrong.summary["in_sample_efficiency"] < 0.999
    assert wrong.summary["estimated_parameters"]["wastage.winter_at_1000"] == 0.5
    pd.testing.assert_frame_equal(rerun(wrong).rows, wrong.rows)


def test_dated_changes_within_the_records_are_part_of_the_hindcast(districts, hindcast_by_hand):
    """Rotation begins in 1999, the diet changes in 2002, and the wastage is known from 2005."""
    made = []
    for district in districts:
        rotating, first = replace(district, pasture_rotation=True), district.surveys[0]
        lichen = hindcast_by_hand(district, first.lichen_kg_ha, range(1995, 1999), [0.6, 0.6, 7, 7])
        lichen = hindcast_by_hand(rotating, lichen, range(1999, 2002), [0.6, 0.6, 7, 7])
        for years, winter in (range(2002, 2005), 0.6), (range(2005, 2008), 2):
            wastage = [winter, winter, 7, 7]
            lichen = hindcast_by_hand(rotating, lichen, years, wastage, intake_scale=500)
        made.append(replace(district, surveys=(first, LichenSurvey(2008, lichen))))
    changes = [
        {"from_year": 1999, "district.pasture_rotation": True},
        {"from_year": 2002, SCALE: 500},
        {"from_year": 2005, "wastage.winter_at_0": 2, "wastage.winter_at_1000": 2},
    ]
    result = estimate(wastage="constant", data=Dataset(tuple(made)), changes=changes)
    assert lines(result) == pytest.approx([0.6, 0.6, 7, 7], rel=1e-5)


@pytest.mark.parametrize(
    "changes",
    [{"energy.need_mj": 0.71}, {"herd.least_uncounted_share": 0.2, "lichen.growth_offset": 0.69}],
)
def test_a_quick_refit_is_near_a_whole_estimate(districts, changes):
    p = default_parameters()
    point = point_estimate(intervals_of(districts), form_of("linear", p), Values(p))
    quick = pickle.loads(pickle.dumps(WastageRefit(point, changes))).at(changes)
    whole = estimate(parameters=changes).summary["estimated_parameters"]
    assert quick == pytest.approx(whole, rel=0.01, abs=0.01)
    assert quick != pytest.approx(point.parameters, rel=0.05)


def test_fitting_one_period_and_scoring_another(planted, hindcast_by_hand):
    early, late = [0.3, 0.3, 5, 5], [1.0, 1.0, 9, 9]
    data = planted({1999: early, 2002: early, 2008: late})
    result = estimate(
        wastage="constant", data=data, fit_years=(1995, 2002), score_years=(2002, 2020)
    )
    expected = [
        hindcast_by_hand(each, each.surveys[2].lichen_kg_ha, range(2002, 2008), early)
        for each in data.districts
    ]
    assert lines(result) == pytest.approx(early, rel=1e-5)
    assert list(result.rows["predicted_lichen_kg_ha"]) == pytest.approx(expected, rel=1e-5)
    assert result.summary["in_sample_efficiency"] == pytest.approx(1)
    assert result.summary["full_fit_efficiency"] < 0.9
    pd.testing.assert_frame_equal(rerun(result).rows, result.rows)


def test_a_fold_holds_out_every_interval_of_its_district(planted, hindcast_by_hand):
    data = planted({2001: [1, 1, 5, 5], 2008: [0, 0, 7, 7]})
    result = estimate(wastage="constant", data=data)
    assert len(result.rows) == 40
    others = estimate(range(2, 21), wastage="constant", data=data, score_years=(1995, 2001))
    fold = result.tables["folds"].loc[0, LINES]
    by_hand = hindcast_by_hand(data.districts[1], 65, range(1995, 2001), fold)
    assert others.rows["full_fit_lichen_kg_ha"][0] == pytest.approx(by_hand)


def test_unusable_districts_are_named_and_left_out(districts):
    one_survey = replace(districts[0], surveys=districts[0].surveys[:1])
    gap = replace(districts[1], counts=districts[1].counts[:3] + districts[1].counts[4:])
    result = estimate(wastage="constant", data=Dataset((one_survey, gap, *districts[2:])))
    assert len(result.tables["folds"]) == 18
    assert "District 1 is left out: it has fewer than two surveys" in notes(result)
    assert "no herd count for 1998" in notes(result)


def test_a_failed_fold_loses_no_other(linear):
    # The least limit on steps at which some fold converges.
    for steps in range(4, 20):
        result = estimate(parameters={"solver.max_iter": steps})
        if result.summary["estimated_parameters"]:
            break
    folds, failed = result.tables["folds"], result.rows["status"] != "converged"
    assert failed.any() and not result.ok and not result.summary["complete"]
    assert "folds" in subjects(result)
    assert result.rows.loc[failed, "predicted_lichen_kg_ha"].isna().all()
    assert folds.loc[failed, LINES].isna().all(axis=None)
    assert folds.loc[~failed, LINES].equals(linear.tables["folds"].loc[~failed, LINES])


def test_nothing_is_estimated_when_every_fold_fails():
    result = estimate(parameters={"solver.max_iter": 1})
    assert result.summary["modeling_efficiency"] is None and Result.plot(result) == {}
    with pytest.raises(InputError, match="every fold failed"):
        optimize("reference", wastage=result)


def test_summer_cannot_be_told_when_every_district_rotates(districts):
    result = estimate(
        [each.name for each in districts if each.pasture_rotation], wastage="constant"
    )
    assert "summer" in result.summary["undetermined"]
    assert "every district rotates" in notes(result)


def test_too_few_districts_cannot_tell_anything():
    result = estimate([1, 4, 8, 18])
    assert result.summary["undetermined"] == LINES
    assert "no more survey intervals to fit than unknowns" in notes(result)


def test_the_intake_scale_cannot_be_told_from_the_wastage():
    result = estimate(fit=SCALE)
    assert SCALE in result.summary["undetermined"]
    assert result.tables["folds"][SCALE].nunique() == 20


def test_a_setting_that_the_fit_replaces_is_noted():
    result = estimate(wastage="constant", parameters={"wastage.winter_at_0": 3})
    assert "The fit decides wastage.winter_at_0" in notes(result)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"districts": 3}, "Too few districts"),
        ({"wastage": "linaer"}, "Did you mean 'linear'"),
        ({"loss": "logs"}, "Did you mean 'log'"),
        ({"loss": "standard_errors"}, "needs a standard_error_kg_ha"),
        ({"fit": "intake_scale_kg_ha"}, f"Did you mean '{SCALE}'"),
        ({"fit": "economy.meat_price"}, "cannot be fitted"),
        ({"fit": "herd.female_weight_kg"}, "cannot be fitted"),
        ({"fit": "wastage.winter_at_0"}, "already part"),
        ({"fix": {"winter": 0}}, "not among the wastages of this fit: winter_at_0"),
        ({"fix": {"winter_at_0": -1}}, "outside its range"),
        ({"fix": dict.fromkeys(LINES, 1)}, "every wastage is fixed"),
        ({"fit_years": (1995, 2000)}, "within 1995–2000"),
        ({"score_years": (2008, 2020)}, "Nothing to score"),
        ({"fit_years": (2008, 1995)}, "must end after"),
        ({"fit_years": 1995}, "a first and a last year"),
    ],
)
def test_bad_input_names_its_cause(options, message):
    with pytest.raises(InputError, match=message):
        estimate(**options)


@pytest.mark.parametrize("form", ["linear", "proportional"])
def test_a_saved_estimate_feeds_optimize(form, tmp_path):
    result = estimate(wastage=form)
    (tmp_path / "fit.json").write_text(result.to_json(), encoding="utf-8")
    values = {f"wastage.{name}": result.summary[name] for name in LINES}
    values["wastage.proportional_share"] = float(form == "proportional")
    saved, set_by_hand, published = (
        optimize(11, biology="paper", **options).rows["reindeer"][0]
        for options in ({"wastage": tmp_path / "fit.json"}, {"parameters": values}, {})
    )
    assert saved == pytest.approx(set_by_hand)
    assert saved != pytest.approx(published, rel=0.01)


@pytest.mark.parametrize(
    ("arguments", "exit_code"),
    [
        ("--fit-years 1995:2008 --fix winter_at_0=0", 0),
        ("--set solver.max_iter=1", 1),
        ("--fit-years 1995", 2),
    ],
)
def test_command_line(arguments, exit_code):
    run = CliRunner().invoke(app, f"estimate --format json {arguments}")
    assert run.exit_code == exit_code
    assert exit_code == 2 or len(json.loads(run.stdout)["rows"]) == 20


def test_district_names_are_neither_file_names_nor_mathtext(districts, tmp_path):
    names = ["$\\nonsense{$", "../up", "Näkkälä"]
    renamed = tuple(replace(each, name=n) for each, n in zip(districts[5:], names, strict=False))
    write_figures(estimate(wastage="constant", data=Dataset(renamed)), tmp_path / "figures")
    assert {path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*.*")} == {
        f"figures/{name}.{kind}" for name in ("wastage", "validation") for kind in ("png", "svg")
    }
