from dataclasses import replace

import pytest

import reindeer_opt
from reindeer_opt import Dataset, InputError, LichenSurvey, Result, capacity

DISTRICTS = {each.name: each for each in reindeer_opt.read_districts().districts}


def row(*districts, **options):
    return capacity(*districts, **options).rows.iloc[0]


@pytest.fixture(scope="module")
def shipped():
    return capacity()


def test_it_agrees_with_a_separate_program(shipped):
    rows = shipped.rows.set_index("district")
    assert list(rows.loc[["5", "11", "18"], "holding_herd"]) == pytest.approx(
        [1126, 8225, 10532], rel=0.001
    )
    assert list(rows.index[~rows["above_holding_herd"]]) == ["18"]
    assert rows.at["11", "final_lichen_kg_ha"] == pytest.approx(95.5, rel=0.001)
    assert row("11", lichen_target=300, years=20)["target_herd"] == pytest.approx(4920, rel=0.001)
    assert rows.at["11", "holding_herd_counted"] == pytest.approx(0.9 * 8225, rel=0.001)


def test_the_holding_herd_holds_and_the_target_herd_arrives():
    found = row("7", lichen_target=450, years=15)
    assert row("7", herd=found["holding_herd"])["final_lichen_kg_ha"] == pytest.approx(
        313, rel=1e-5
    )
    arrived = row("7", herd=found["target_herd"], years=15)
    assert arrived["final_lichen_kg_ha"] == pytest.approx(450, rel=1e-5)


def test_intervals_cover_held_out_districts(shipped):
    rows = shipped.rows
    assert (shipped.summary["coverage"], shipped.summary["coverage_districts"]) == (0.95, 20)
    assert (rows["holding_herd_high"] / rows["holding_herd"]).between(1.8, 2.2).all()
    assert (
        rows["holding_herd_fitted"]
        .between(rows["holding_herd_low"], rows["holding_herd_high"])
        .all()
    )


def test_districts_that_the_model_predicts_exactly_give_narrow_intervals():
    predicted = reindeer_opt.validate().rows.set_index("district")["predicted_lichen_kg_ha"]
    exact = [
        replace(each, surveys=(each.surveys[0], LichenSurvey(2008, predicted[name])))
        for name, each in DISTRICTS.items()
    ]
    found = row("4", data=Dataset(tuple(exact)))
    assert found["holding_herd_high"] == pytest.approx(found["holding_herd_low"], rel=0.01)


def test_one_district_of_a_users_borrows_the_shipped_errors(shipped):
    result = capacity(data=Dataset((replace(DISTRICTS["11"], name="Own"),)))
    assert result.rows["holding_herd_low"][0] == pytest.approx(shipped.rows["holding_herd_low"][10])
    assert "the 20 shipped districts" in result.notes[-1]


def test_an_unreachable_target_says_what_is_reachable():
    result = capacity("2", lichen_target=300, years=5)
    found = result.rows.iloc[0]
    ungrazed = capacity("2", herd=0, years=20).tables["paths"]["lichen_kg_ha"]
    assert found[["target_herd", "target_herd_high"]].isna().all()
    assert found["reachable_lichen_kg_ha"] == ungrazed[5]
    assert found["least_years_to_target"] == (ungrazed < 300).sum()
    assert f"{ungrazed[5]:.0f} kg/ha is reachable" in " ".join(result.notes)
    assert "probably too short" in " ".join(result.notes)
    assert set(Result.plot(result)) == {"holding_herds", "paths"}


def test_a_later_change_binds_the_holding_herd_and_bends_the_path(shipped):
    halved = {"district_scale.lichen_pasture_ha": 0.5}
    later = capacity("11", changes=[{"from_year": 4, **halved}])
    now = row("11", parameters=halved)
    assert later.rows["holding_herd"][0] == pytest.approx(now["holding_herd"], rel=1e-5)
    usual = shipped.tables["paths"].query("district == '11'")["lichen_kg_ha"].to_numpy()
    bent = later.tables["paths"]["lichen_kg_ha"].to_numpy()
    assert list(bent[:5]) == list(usual[:5])
    assert (bent[5:] < usual[5:]).all()
    assert reindeer_opt.rerun(later).rows.equals(later.rows)


def test_a_change_that_does_not_reach_the_lichen_leaves_the_interval():
    ends = ["holding_herd", "holding_herd_low", "holding_herd_high"]
    changed = row("11", changes=[{"from_year": 5, "economy.meat_price": 12}])
    assert list(changed[ends]) == pytest.approx(list(row("11")[ends]), rel=1e-3)
    with pytest.raises(InputError, match="from_year = 5 gives no new value"):
        capacity("11", changes=[{"from_year": 5}])


def test_a_replaced_process_is_obeyed():
    replaced = row("11", processes={"lichen_growth": lambda usual: 0.8 * usual})
    scaled = row("11", parameters={"district_scale.relative_growth": 0.8})
    assert replaced["holding_herd"] == pytest.approx(scaled["holding_herd"])


def test_a_fitted_biology_changes_only_a_growth_that_the_surveys_contradict(shipped):
    fitted = capacity(biology="foraging")
    assert list(fitted.rows["holding_herd"]) == pytest.approx(
        list(shipped.rows["holding_herd_fitted"])
    )
    moved = fitted.rows["holding_herd"] != shipped.rows["holding_herd"]
    assert list(fitted.rows["district"][moved]) == list(fitted.tables["fitted"]["district"])


def test_missing_records_are_named():
    no_survey = replace(DISTRICTS["11"], name="A", surveys=())
    no_count = replace(DISTRICTS["11"], name="B", counts=())
    result = capacity(data=Dataset((no_survey, no_count)), lichen_target=200)
    assert list(result.rows["holding_herd"].notna()) == [False, True]
    notes = " ".join(result.notes)
    assert "District A: there is no lichen survey" in notes
    assert "District B: there is no herd count" in notes
    assert "paths" in Result.plot(result)


@pytest.mark.parametrize(
    "options", [{"years": 0}, {"herd": -1}, {"lichen_target": 0}, {"lichen_target": "lots"}]
)
def test_bad_input_is_refused_by_name(options):
    with pytest.raises(InputError, match=next(iter(options))):
        capacity("11", **options)


def test_with_no_survey_at_all_it_names_what_it_needs(cli):
    done = cli("capacity --district reference")
    assert done.exit_code == 2
    assert "start.lichen_kg_ha" in done.stderr
    assert cli("capacity --district reference --set start.lichen_kg_ha=300").exit_code == 0
