"""Dated changes and a workbook's settings, as people give them."""

from dataclasses import replace
from itertools import combinations, product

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


def subjects(result):
    return [note.subject for note in result.notes]


def stages(changes, **options):
    study = build_study(changes=changes, over_years=True, **options)
    return [(each.from_year, each.p[AREA]) for each in study.one(18).p.stages]


@pytest.mark.parametrize("year", [2012, "2012", "2012/13", "2012–2013", np.int64(2012), 4])
def test_a_year_may_be_written_as_in_the_tables(year):
    assert stages([{"from_year": year, AREA: 0.9}]) == [(4, 0.9)]


@pytest.mark.parametrize("year", [20120, -1, 2012.5, True, None, "soon"])
def test_an_absurd_year_is_refused(year):
    with pytest.raises(ro.InputError, match="from_year must be a year up to 3000"):
        stages([{"from_year": year, AREA: 0.9}])


@pytest.mark.parametrize("same_year", [2012, "2012/13", 4])
def test_a_change_given_twice_is_refused(same_year):
    with pytest.raises(ro.InputError, match=f"{AREA} is given twice .* 0.7 and as 0.9"):
        stages([{"from_year": 2012, AREA: 0.7}, {"from_year": same_year, AREA: 0.9}])


def test_a_related_model_refuses_it_too():
    changes = [{"from_year": 1960, "rates.fertility": each} for each in (0.5, 0.6)]
    with pytest.raises(ro.InputError, match="given twice"):
        related.run("seals", changes=changes)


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
    assert "replaced setting" in subjects(checked)
    assert "future changes" in subjects(ro.optimize(18, data=with_settings))
    assert stages([], data=with_settings) == [(4, 0.7)]
    later = [{"from_year": 2012, AREA: 0.9}]
    assert stages(later, data=with_settings) == [(4, 0.9)]
    assert "replaced setting" in subjects(ro.capacity(18, data=with_settings, changes=later))


@pytest.mark.parametrize(
    ("dated", "plain", "expected"),
    [
        ({"[1]": 51, "[2]": 52}, {"[1]": 61}, (61, 52)),
        ({".1": 51, ".2": 52}, {"[1]": 61}, (61, 52)),
        ({"": [50] * 17}, {"[1]": 61}, (61, 50)),
        ({"[1]": 51, "[2]": 52}, {"": [60] * 17}, (60, 60)),
    ],
)
def test_a_later_plain_value_wins_element_by_element(dated, plain, expected):
    name = "herd.female_weight_kg"
    dated, plain = ({name + end: value for end, value in each.items()} for each in (dated, plain))
    study = build_study(data=only(ELEVEN, {"from_year": 0, **dated}), parameters=plain)
    assert study.timeline(ELEVEN).today.p[name][1:3] == expected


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
        history = build_study(data=only(district), biology="paper").one(None).history
        return hindcast_path(history.intervals[0], history.p, FLOATS)[-1]

    after = replace(ELEVEN, pasture_rotation=True, lichen_pasture_ha=70_000)
    last_kg_ha = hindcast(after, (2001, hindcast(ELEVEN, (1995, 409), (2001, 1))), (2008, 1))
    district = replace(ELEVEN, surveys=(ELEVEN.surveys[0], ro.LichenSurvey(2008, last_kg_ha)))
    change = {"from_year": 2001, ROTATION: True, "district.lichen_pasture_ha": 70_000}
    with_change, without = (build_study(data=only(district, *c)).one(None) for c in ([change], []))
    assert [with_change.p[name] for name in (GRAZING, GROWTH)] == pytest.approx([1, 1], abs=0.05)
    assert without.p[GRAZING] < 0.93 < 1.07 < without.p[GROWTH]
    assert with_change.lichen_kg_ha == pytest.approx(last_kg_ha, rel=0.02)
    assert with_change.district == replace(after, surveys=district.surveys)


def test_an_estimate_uses_a_past_change_and_reruns_with_it():
    shipped = ro.read_districts()
    change = {"district": "11", "from_year": 1995, ROTATION: True}
    edited = [replace(d, pasture_rotation=True) if d == ELEVEN else d for d in shipped.districts]
    dated = ro.estimate(data=replace(shipped, settings=(change,)), wastage="constant")
    by_table = ro.estimate(data=ro.Dataset(tuple(edited)), wastage="constant")
    for result in (dated, ro.rerun(dated)):
        assert result.summary["summer_at_0"] == pytest.approx(by_table.summary["summer_at_0"])


@pytest.mark.parametrize(("year", "price"), [(2001, 12), (2008, 12), (0, 12), (2009, 10)])
def test_a_steady_state_takes_the_value_now_in_force(year, price):
    result = ro.optimize(data=only(ELEVEN, {"from_year": year, PRICE: 12}))
    expected = first(ro.optimize(11, parameters={PRICE: price}), "net_revenue_eur")
    for found in (result, ro.rerun(result)):
        assert first(found, "net_revenue_eur") == pytest.approx(expected)


def test_a_what_if_goes_on_top_of_the_past():
    past = {"from_year": 2001, ROTATION: True, AREA: 0.8, PRICE: 12}
    what_if = {ROTATION: False, AREA: 0.5, PRICE: 7}
    study = build_study(data=only(ELEVEN, past), parameters=what_if, biology="fed")
    fit = study.one(None)
    assert (fit.district.pasture_rotation, fit.p[PRICE]) == (False, 7)
    assert fit.district.lichen_pasture_ha == pytest.approx(0.4 * ELEVEN.lichen_pasture_ha)
    recorded = fit.as_recorded().district
    assert (recorded.pasture_rotation, recorded.lichen_pasture_ha) == (
        True,
        0.8 * ELEVEN.lichen_pasture_ha,
    )


def test_a_past_change_replaces_a_value_that_stood_in_for_a_missing_column():
    district = replace(ELEVEN, defaulted=("pasture_rotation",))
    study = build_study(data=only(district, {ROTATION: False}, {"from_year": 2001, ROTATION: True}))
    years = study.intervals([district])[0][0].years
    assert [year.district.pasture_rotation for year in years] == [False] * 6 + [True] * 7
    assert study.one(None).district.pasture_rotation


def test_a_setting_that_names_its_district_holds_there_alone():
    settings = {PRICE: 9}, {"district": "11", PRICE: 12}
    settings += {"from_year": 2012, AREA: 0.7}, {"district": "18", "from_year": 2012, AREA: 0.9}
    data = replace(ro.read_districts(), settings=settings)
    study = build_study(data=data, over_years=True)

    def values(study):
        fits = study.calibrated([11, 18])
        return [(fit.p[PRICE], fit.p.stages[0].p[AREA]) for fit in fits]

    assert values(study) == [(12, 0.7), (9, 0.9)]
    later = study.with_values({PRICE: 5}).with_values({}, [{"from_year": 2012, AREA: 0.5}])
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
    assert "own feed" in notes and "multiplies today's value" in notes


def test_a_series_is_a_mapping_and_a_list_of_pairs_is_refused():
    change = pd.Series({"from_year": 2012, AREA: 0.9})
    assert stages([change], parameters=pd.Series({PRICE: 12})) == [(4, 0.9)]
    assert build_study(parameters=pd.Series({PRICE: 12})).parameters[PRICE] == 12
    with pytest.raises(ro.InputError, match="parameters must be a dictionary"):
        ro.optimize(11, parameters=[(PRICE, 12)])
    with pytest.raises(ro.InputError, match="given twice"):
        ro.optimize(11, parameters=pd.Series([1, 2], [PRICE, PRICE]))


SOURCES = ("data", "first scenario", "second scenario", "parameters")
PLACES = {
    "plain": {},
    "this district": {"district": "11"},
    "past": {"from_year": 2003},
    "today": {"from_year": 0},
}


@pytest.mark.parametrize(("earlier", "later"), list(combinations(SOURCES, 2)))
def test_a_later_source_wins_wherever_an_earlier_one_put_its_value(earlier, later, tmp_path):
    for place, later_place in (*product(PLACES, ["plain"]), *zip(PLACES, PLACES, strict=True)):
        given = {earlier: PLACES[place] | {PRICE: 11}, later: PLACES[later_place] | {PRICE: 14}}
        options = {"data": only(ELEVEN, *filter(None, [given.get("data")])), "scenario": []}
        for source in filter(given.get, SOURCES[1:3]):
            lines = [f'"{name}" = {value!r}' for name, value in given[source].items()]
            (file := tmp_path / source).write_text(
                "\n".join(["[[change]]"] * (len(lines) > 1) + lines)
            )
            options["scenario"].append(file)
        if own := given.get("parameters"):
            options |= {"parameters": own} if len(own) == 1 else {"changes": [own]}
        study = build_study(**options, biology="paper")
        assert study.one(None).p[PRICE] == 14, (place, later_place)
        assert [note.subject for note in study.settings.warnings] == ["replaced setting"]


def test_an_option_of_its_own_wins_and_an_earlier_sources_future_still_happens():
    study = build_study(parameters={"economy.interest": 0.05}, interest=0.01)
    assert study.parameters["economy.interest"] == 0.01
    data = only(ELEVEN, {"from_year": 2012, PRICE: 11})
    p = build_study(data=data, parameters={PRICE: 14}, over_years=True).one(None).p
    assert (p[PRICE], p.stages[0].p[PRICE]) == (14, 11)


@pytest.mark.parametrize("biology", ["foraging", "paper"])
def test_today_is_the_year_of_the_last_record_and_an_old_survey_is_brought_forward(biology):
    def today(**columns):
        each = build_study(data=only(replace(ELEVEN, **columns)), biology=biology).one(None)
        return each.year, each.lichen_kg_ha

    assert today(counts=ELEVEN.counts[:8]) == (2008, pytest.approx(128, rel=0.1))
    year, lichen_kg_ha = today(surveys=ELEVEN.surveys[:1])
    assert year == 2007 and lichen_kg_ha != pytest.approx(ELEVEN.surveys[0].lichen_kg_ha, rel=0.01)
