from dataclasses import replace

import numpy as np
import pytest

import reindeer_opt
from reindeer_opt import Dataset, InputError, LichenSurvey, Result, capacity

DISTRICTS = {each.name: each for each in reindeer_opt.read_districts().districts}
HOLDING = ["holding_herd", "holding_herd_low", "holding_herd_high"]


def row(*districts, **options):
    return capacity(*districts, **options).rows.iloc[0]


@pytest.fixture(scope="module")
def shipped():
    return capacity()


@pytest.fixture(scope="module")
def paper():
    return capacity(biology="paper")


def test_without_the_fit_it_agrees_with_a_separate_program(paper):
    rows = paper.rows.set_index("district")
    assert list(rows.loc[["5", "11", "18"], "holding_herd"]) == pytest.approx(
        [1126, 8225, 10532], rel=0.001
    )
    assert list(rows.index[~rows["above_holding_herd"]]) == ["18"]
    assert rows.at["11", "final_lichen_kg_ha"] == pytest.approx(95.5, rel=0.001)
    found = row("11", lichen_target=300, years=20, biology="paper")
    assert found["target_herd"] == pytest.approx(4920, rel=0.001)
    assert rows.at["11", "holding_herd_counted"] == pytest.approx(0.9 * 8225, rel=0.001)


def test_the_fit_agrees_with_a_separate_program():
    # That program weighted random draws by the last survey, and gave two digits.
    rows = capacity(["2", "5", "11", "20"], parameters={"fit.growth_spread": 0.25}).rows
    expected = [(6400, 4700, 8700), (1100, 720, 1600), (5400, 3900, 7300), (5400, 4200, 7000)]
    assert rows[HOLDING].to_numpy() == pytest.approx(np.array(expected), rel=0.05)


def test_a_herd_under_which_the_lichen_rose_is_not_called_too_large(shipped):
    rose = [
        name
        for name, d in DISTRICTS.items()
        if d.surveys[1].lichen_kg_ha > d.surveys[0].lichen_kg_ha
    ]
    rows = shipped.rows
    assert list(rows["district"][~rows["above_holding_herd"]]) == rose == ["2", "18", "20"]


@pytest.mark.parametrize("result", ["shipped", "paper"])
def test_the_verdict_the_interval_and_the_path_agree(result, request):
    rows = request.getfixturevalue(result).rows
    above = rows["above_holding_herd"].astype(bool)
    assert above.equals(rows["chance_lichen_holds"] < 0.5)
    assert above.equals(rows["final_lichen_kg_ha"] < rows["start_lichen_kg_ha"])
    surely = rows["observed_reindeer"] > rows["holding_herd_high"]
    assert list(surely) == list(rows["lichen_outlook"] == "surely falls")


@pytest.mark.parametrize("biology", ["paper", "fed"])
def test_the_holding_herd_holds_and_the_target_herd_arrives(biology):
    found = row("7", lichen_target=450, years=15, biology=biology)
    level = row("7", herd=found["holding_herd"], biology=biology)
    assert level["final_lichen_kg_ha"] == pytest.approx(found["start_lichen_kg_ha"], rel=1e-5)
    assert level["path_chance_lichen_holds"] == pytest.approx(0.5, abs=0.03)
    arrived = row("7", herd=found["target_herd"], years=15, biology=biology)
    assert arrived["final_lichen_kg_ha"] == pytest.approx(450, rel=1e-5)


def test_the_paper_intervals_cover_held_out_districts(paper):
    rows = paper.rows
    assert (paper.summary["coverage"], paper.summary["coverage_districts"]) == (0.95, 20)
    assert (rows["holding_herd_high"] / rows["holding_herd"]).between(1.8, 2.2).all()


def test_districts_that_the_paper_predicts_exactly_give_narrow_intervals():
    predicted = reindeer_opt.validate().rows.set_index("district")["predicted_lichen_kg_ha"]
    exact = [
        replace(each, surveys=(each.surveys[0], LichenSurvey(2008, predicted[name])))
        for name, each in DISTRICTS.items()
    ]
    found = row("4", data=Dataset(tuple(exact)), biology="paper")
    assert found["holding_herd_high"] == pytest.approx(found["holding_herd_low"], rel=0.01)


@pytest.mark.parametrize(("result", "biology"), [("shipped", None), ("paper", "paper")])
def test_a_district_gets_the_same_answer_alone(result, biology, request):
    alone = row(data=Dataset((replace(DISTRICTS["11"], name="Own"),)), biology=biology)
    among_all = request.getfixturevalue(result).rows.iloc[10]
    assert list(alone[HOLDING]) == pytest.approx(list(among_all[HOLDING]))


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
    stages = later.tables["stages"]
    assert list(stages["calendar_year"]) == [2007, 2011]
    before = shipped.rows["holding_herd"][10]
    assert list(stages["holding_herd"]) == pytest.approx([before, now["holding_herd"]], rel=1e-5)


def test_a_passing_loss_of_pasture_may_use_up_lichen_gained_before_it():
    area = "district_scale.lichen_pasture_ha"
    changes = [{"from_year": 4, area: 0.5}, {"from_year": 6, area: 1}]
    result = capacity("11", changes=changes)
    herd, (usual, halved, _) = (
        result.rows["holding_herd"][0],
        result.tables["stages"]["holding_herd"],
    )
    assert 1.2 * halved < herd < usual
    lichen = capacity("11", changes=changes, herd=herd).tables["paths"]["lichen_kg_ha"]
    assert lichen[1:].min() == lichen[6] == pytest.approx(lichen[0], rel=1e-4)


def test_a_change_that_does_not_reach_the_lichen_leaves_the_interval():
    changed = row("11", changes=[{"from_year": 5, "economy.meat_price": 12}])
    assert list(changed[HOLDING]) == pytest.approx(list(row("11")[HOLDING]), rel=1e-3)
    with pytest.raises(InputError, match="from_year = 5 gives no new value"):
        capacity("11", changes=[{"from_year": 5}])


def test_a_replaced_process_is_obeyed():
    replaced = row("11", processes={"lichen_growth": lambda usual: 0.8 * usual})
    slower = replace(DISTRICTS["11"], relative_growth=0.8 * DISTRICTS["11"].relative_growth)
    scaled = row(data=Dataset((slower,)))
    assert replaced["holding_herd"] == pytest.approx(scaled["holding_herd"])


def test_both_fitted_biologies_give_the_default_answer(shipped, paper):
    assert row("11", biology="foraging").equals(shipped.rows.iloc[10])
    for result, column in ((shipped, "holding_herd_fitted"), (paper, "holding_herd_paper")):
        for rows in (shipped.rows, paper.rows):
            assert list(rows[column]) == pytest.approx(list(result.rows["holding_herd"]))


def test_the_past_has_the_surveys_and_ends_where_the_path_begins(shipped):
    past, path = (shipped.tables[name].query("district == '11'") for name in ("past", "paths"))
    surveys = past.dropna().set_index("year")
    assert surveys["survey_kg_ha"].to_dict() == {1995: 409, 2008: 128}
    assert surveys.at[2008, "survey_kg_ha_high"] == pytest.approx(128 * np.exp(1.96 * 0.2))
    band = ["lichen_kg_ha", "lichen_kg_ha_low", "lichen_kg_ha_high"]
    assert list(past[band].iloc[-1]) == list(path[band].iloc[0])


def test_the_terminal_concludes_and_takes_a_target_year(cli):
    printed = " ".join(
        cli("capacity --district 11 --lichen-target 300 --target-year 20").stdout.split()
    )
    assert "in 20" in printed
    assert "Under today's 9,179 the lichen surely falls. The target allows about 2,700" in printed
    assert "A survey in 2018 would narrow" in " ".join(cli("capacity --district 11").stdout.split())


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
    "options",
    [{"years": 0}, {"years": 201}, {"herd": -1}, {"lichen_target": 0}, {"lichen_target": "lots"}],
)
def test_bad_input_is_refused_by_name(options):
    with pytest.raises(InputError, match=next(iter(options))):
        capacity("11", **options)


def test_with_no_survey_at_all_it_names_what_it_needs(cli):
    done = cli("capacity --district reference")
    assert done.exit_code == 2
    assert "start.lichen_kg_ha" in done.stderr
    assert cli("capacity --district reference --set start.lichen_kg_ha=300").exit_code == 0
