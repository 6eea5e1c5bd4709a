"""Dated changes and a workbook's settings, as people give them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import reindeer_opt as ro
from reindeer_opt import related
from reindeer_opt.calibration.biologies import GRAZING, GROWTH
from reindeer_opt.model.algebra import FLOATS
from reindeer_opt.model.hindcast import hindcast_path
from reindeer_opt.runs.arguments import build_study

AREA = "district_scale.lichen_pasture_ha"


def stages(changes, **options):
    study = build_study(changes=changes, over_years=True, **options)
    return [(each.from_year, each.p[AREA]) for each in study.values(study.one(18)).stages]


@pytest.mark.parametrize("year", [2012, "2012", "2012/13", "2012–2013", np.int64(2012), 5])
def test_a_year_may_be_written_as_in_the_tables(year):
    assert stages([{"from_year": year, AREA: 0.9}]) == [(5, 0.9)]


@pytest.mark.parametrize("year", [20120, -1, 2012.5, True, None, "soon"])
def test_an_absurd_year_is_refused(year):
    with pytest.raises(ro.InputError, match="from_year must be a year up to 3000"):
        stages([{"from_year": year, AREA: 0.9}])


@pytest.mark.parametrize("same_year", [2012, "2012/13", 5])
def test_a_change_given_twice_is_refused(same_year):
    with pytest.raises(ro.InputError, match=f"{AREA} is given twice .* 0.7 and as 0.9"):
        stages([{"from_year": 2012, AREA: 0.7}, {"from_year": same_year, AREA: 0.9}])


def test_a_related_model_refuses_it_too():
    changes = [{"from_year": 1960, "rates.fertility": each} for each in (0.5, 0.6)]
    with pytest.raises(ro.InputError, match="given twice"):
        related.run("seals", changes=changes)


def test_a_saved_run_with_a_change_given_twice_still_reruns():
    run = ro.capacity(18, biology="paper", changes=[{"from_year": 2012, AREA: 0.9}])
    twice = [{"from_year": 2012, AREA: 0.7}, {"from_year": 2012, AREA: 0.9}]
    old = replace(run, run={**run.run, "arguments": run.run["arguments"] | {"changes": twice}})
    assert ro.rerun(old).rows["holding_herd_counted"][0] == pytest.approx(8557, abs=1)


def test_too_many_changes_are_refused(tmp_path):
    with pytest.raises(ro.InputError, match="200,000 dated changes, and the limit is 5,000"):
        stages([{"from_year": 1, AREA: 0.9}] * 200_000)
    (file := tmp_path / "many.toml").write_text(f"[[change]]\nfrom_year=1\n{AREA}=1\n" * 200_000)
    with pytest.raises(ro.InputError, match="limit of 1 MB"):
        stages([], scenario=file)


def test_a_scenario_name_that_no_file_can_have_is_refused():
    with pytest.raises(ro.InputError, match="too long"):
        ro.check(scenario="x" * 300)


@pytest.fixture
def with_settings():
    settings = {"economy.meat_price": 12, "economy.subsidy": 20}, {"from_year": 2012, AREA: 0.7}
    return replace(ro.read_districts(), settings=settings)


def test_the_datas_settings_apply_beneath_the_users_and_each_loss_is_told(with_settings):
    checked = ro.check(with_settings, parameters={"economy.subsidy": 25})
    p = checked.run["parameters"]
    assert (p["economy.meat_price"], p["economy.subsidy"]) == (12, 25)
    assert "You also set economy.subsidy elsewhere" in repr(checked)
    assert "used only by plan" in repr(ro.optimize(18, data=with_settings))
    assert stages([], data=with_settings) == [(5, 0.7)]
    later = [{"from_year": 2012, AREA: 0.9}]
    assert stages(later, data=with_settings) == [(5, 0.9)]
    assert "is 0.9, which replaces 0.7" in repr(ro.capacity(18, data=with_settings, changes=later))


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    (tmp_path / "mine.toml").write_text("economy.meat_price = 12")
    assert ro.save(ro.check(scenario="~/mine.toml"), "~/first") == tmp_path / "first"
    assert ro.load("~/first").run["parameters"]["economy.meat_price"] == 12


ROTATION, PRICE = "district.pasture_rotation", "economy.meat_price"
(ELEVEN,) = ro.read_districts().select(11)


def only(district, *settings):
    return ro.Dataset((district,), settings=settings)


def first(result, column):
    return result.rows[column][0]


@pytest.mark.parametrize(
    ("column", "value"), [("pasture_rotation", True), ("lichen_pasture_ha", 60_000)]
)
def test_a_change_before_all_records_is_the_same_as_another_table(column, value):
    dated = only(ELEVEN, {"from_year": 1990, f"district.{column}": value})
    edited = only(replace(ELEVEN, **{column: value}))
    for question, result_column, options in (
        (ro.capacity, "holding_herd_low", {}),
        (ro.capacity, "holding_herd_high", {"biology": "paper"}),
        (ro.optimize, "net_revenue_eur", {"biology": "fed"}),
    ):
        ours, theirs = (first(question(data=d, **options), result_column) for d in (dated, edited))
        assert ours == pytest.approx(theirs)


def test_surveys_made_under_a_past_change_need_no_factor_to_explain_them():
    def hindcast(district, *surveys):
        district = replace(district, surveys=tuple(ro.LichenSurvey(*s) for s in surveys))
        history = build_study(data=only(district)).history(district)
        return hindcast_path(history.intervals[0], history.p, FLOATS)[-1]

    after = replace(ELEVEN, pasture_rotation=True, lichen_pasture_ha=70_000)
    last_kg_ha = hindcast(after, (2001, hindcast(ELEVEN, (1995, 409), (2001, 1))), (2008, 1))
    district = replace(ELEVEN, surveys=(ELEVEN.surveys[0], ro.LichenSurvey(2008, last_kg_ha)))
    change = {"from_year": 2001, ROTATION: True, "district.lichen_pasture_ha": 70_000}
    fit = build_study(data=only(district, change), biology="fed").fit(district)
    assert [fit.fitted[name] for name in (GRAZING, GROWTH)] == pytest.approx([1, 1], abs=1e-6)
    assert fit.lichen_kg_ha == pytest.approx(last_kg_ha)
    assert fit.district == fit.recorded.district == replace(after, surveys=district.surveys)


def test_an_estimate_uses_a_past_change_and_reruns_with_it():
    shipped = ro.read_districts()
    change = {"district": "11", "from_year": 1995, ROTATION: True}
    edited = [replace(d, pasture_rotation=True) if d == ELEVEN else d for d in shipped.districts]
    dated = ro.estimate(data=replace(shipped, settings=(change,)), wastage="constant")
    by_table = ro.estimate(data=ro.Dataset(tuple(edited)), wastage="constant")
    for result in (dated, ro.rerun(dated)):
        assert result.summary["summer_at_0"] == pytest.approx(by_table.summary["summer_at_0"])


@pytest.mark.parametrize(("year", "price"), [(2001, 12), (2007, 12), (2008, 10)])
def test_a_steady_state_takes_the_value_now_in_force(year, price):
    result = ro.optimize(data=only(ELEVEN, {"from_year": year, PRICE: 12}))
    expected = first(ro.optimize(11, parameters={PRICE: price}), "net_revenue_eur")
    for found in (result, ro.rerun(result)):
        assert first(found, "net_revenue_eur") == pytest.approx(expected)


def test_a_what_if_goes_on_top_of_the_past():
    past = {"from_year": 2001, ROTATION: True, AREA: 0.8, PRICE: 12}
    what_if = {ROTATION: False, AREA: 0.5, PRICE: 7}
    study = build_study(data=only(ELEVEN, past), parameters=what_if, biology="fed")
    fit = study.fit(ELEVEN)
    assert (fit.district.pasture_rotation, fit.p[PRICE]) == (False, 7)
    assert fit.district.lichen_pasture_ha == pytest.approx(0.4 * ELEVEN.lichen_pasture_ha)
    assert f"You also set {PRICE} elsewhere" in " ".join(study.dataset.warnings)
    recorded = study.as_recorded(ELEVEN).fit(ELEVEN)
    assert recorded.district == fit.recorded.district and recorded.district.pasture_rotation
    assert recorded.learned is fit.learned


def test_a_past_change_replaces_a_value_that_stood_in_for_a_missing_column():
    district = replace(ELEVEN, defaulted=("pasture_rotation",))
    study = build_study(data=only(district, {ROTATION: False}, {"from_year": 2001, ROTATION: True}))
    years = study.intervals([district])[0][0].years
    assert [year.district.pasture_rotation for year in years] == [False] * 6 + [True] * 7
    assert study.one(None).pasture_rotation


def test_a_setting_that_names_its_district_holds_there_alone():
    settings = {PRICE: 9}, {"district": "11", PRICE: 12}
    settings += {"from_year": 2012, AREA: 0.7}, {"district": "18", "from_year": 2012, AREA: 0.9}
    data = replace(ro.read_districts(), settings=settings)
    study = build_study(data=data, over_years=True)

    def values(study):
        fits = map(study.fit, study.select([11, 18]))
        return [(fit.p[PRICE], fit.p.stages[0].p[AREA]) for fit in fits]

    assert values(study) == [(12, 0.7), (9, 0.9)]
    later = study.with_values({PRICE: 5}).with_changes([{"from_year": 2012, AREA: 0.5}])
    assert values(later) == [(5, 0.5), (5, 0.5)]
    result = ro.capacity(18, data=data)
    assert first(ro.rerun(result), "holding_herd") == first(result, "holding_herd")
    with pytest.raises(ro.InputError, match="Unknown district '99'"):
        ro.capacity(changes=[{"district": 99, PRICE: 5}])


@pytest.mark.parametrize(
    "setting",
    [
        {"from_year": 2001, "district_scale.infrastructure_pct": 900},
        {"from_year": 2012, "district_scale.infrastructure_pct": 900},
        {"from_year": 2001, "economy.interest": 0.03},
        {"district": "11", AREA: 0},
        {"plan.lichen_target_kg_ha": 300},
    ],
)
def test_check_refuses_what_plan_refuses(setting):
    with pytest.raises(ro.InputError) as refused:
        ro.plan(data=only(ELEVEN, setting))
    with pytest.raises(ro.InputError) as checked:
        ro.check(only(ELEVEN, setting))
    assert checked.value.faults == refused.value.faults


def test_a_past_change_that_could_surprise_is_told():
    counts = tuple(replace(count, feeding_kg_per_reindeer=20) for count in ELEVEN.counts)
    past = {"from_year": 2001, AREA: 0.8, "district.feeding_kg_per_reindeer": 50}
    data = only(replace(ELEVEN, counts=counts), past, {"from_year": 2012, AREA: 0.7})
    notes = " ".join(ro.capacity(data=data).notes)
    assert "from 2001 has already happened" in notes
    assert "applies only to the other winters" in notes and "multiplies today's value" in notes


def test_a_series_is_a_mapping_and_a_list_of_pairs_is_refused():
    change = pd.Series({"from_year": 2012, AREA: 0.9})
    assert stages([change], parameters=pd.Series({PRICE: 12})) == [(5, 0.9)]
    assert build_study(parameters=pd.Series({PRICE: 12})).parameters[PRICE] == 12
    with pytest.raises(ro.InputError, match="parameters must be a dictionary"):
        ro.optimize(11, parameters=[(PRICE, 12)])
    with pytest.raises(ro.InputError, match="given twice"):
        ro.optimize(11, parameters=pd.Series([1, 2], [PRICE, PRICE]))
