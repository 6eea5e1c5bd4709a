from dataclasses import replace
from math import ceil, log

import numpy as np
import pytest

import reindeer_opt
from reindeer_opt import Dataset, InputError, Result, capacity
from reindeer_opt.advice.outlook import PastureOutlook
from reindeer_opt.advice.projection import project
from reindeer_opt.runs.arguments import build_study

DISTRICTS = {each.name: each for each in reindeer_opt.read_districts().districts}
HOLDING = ["holding_herd", "holding_herd_low", "holding_herd_high"]


def row(*districts, **options):
    return capacity(*districts, **options).rows.iloc[0]


def calibrated(name, **options):
    return build_study(over_years=True, **options).one(name)


def subjects(result):
    return {note.subject for note in result.notes if note.kind == "warning"}


@pytest.fixture(scope="module")
def shipped():
    return capacity()


def test_without_the_fit_it_agrees_with_a_separate_program():
    rows = capacity(biology="paper", years=1).rows.set_index("district")
    expected = [1126, 8225, 10532]
    assert list(rows.loc[["5", "11", "18"], "holding_herd"]) == pytest.approx(expected, rel=0.001)
    assert list(rows.index[rows["observed_reindeer"] < rows["holding_herd"]]) == ["18"]
    assert rows.at["11", "holding_herd_counted"] == pytest.approx(0.9 * 8225, rel=0.001)
    found = row("11", lichen_target=300, years=20, biology="paper")
    assert found["target_herd"] == pytest.approx(4920, rel=0.001)
    eleven = calibrated("11", biology="paper")
    path = PastureOutlook(eleven).best.path(eleven.reindeer, 10)
    assert path[-1] == pytest.approx(95.5, rel=0.001)


def test_the_lichen_is_said_to_fall_only_where_the_surveys_fell(shipped):
    rows = shipped.rows
    falling = rows["district"][rows["lichen_outlook"].str.endswith("falls")]
    assert len(falling) > 10
    for name in falling:
        first, last = DISTRICTS[name].surveys
        assert last.lichen_kg_ha < first.lichen_kg_ha


def test_the_verdict_the_interval_and_the_path_agree(shipped):
    rows = shipped.rows
    above = rows["observed_reindeer"] > rows["holding_herd"]
    assert above.equals(rows["final_lichen_kg_ha"] < rows["start_lichen_kg_ha"])
    surely = rows["observed_reindeer"] > rows["holding_herd_high"]
    assert list(surely) == list(rows["lichen_outlook"] == "surely falls")


@pytest.mark.parametrize("biology", ["foraging", "fed"])
@pytest.mark.parametrize("what_if", [{}, {"predators.calf_mortality": 0.1}])
@pytest.mark.parametrize("name", ["4", "11", "15"])
def test_the_whole_model_holds_the_lichen_at_the_holding_herd(name, what_if, biology):
    # The holding herd takes the usual feed, which a herd of another size would adjust a little.
    options = {"biology": biology, "parameters": what_if | {"practice.feed_replaces_lichen": False}}
    herd = PastureOutlook(calibrated(name, **options)).best.holding_herd()[0]
    options["parameters"] |= {"start.reindeer": herd}
    lichen = project(calibrated(name, **options)).table([herd] * 11)["lichen_kg_ha"]
    assert lichen == pytest.approx(lichen[0], rel=0.005)


def test_the_target_herd_arrives():
    result = capacity("7", lichen_target=450, years=15)
    assert result.tables["paths"]["lichen_at_target_herd_kg_ha"].iloc[-1] == pytest.approx(
        450, 1e-4
    )
    herd = result.rows["target_herd"][0]
    kept = row("7", years=15, parameters={"start.reindeer": herd})
    assert kept["final_lichen_kg_ha"] == pytest.approx(450, rel=0.02)


@pytest.mark.parametrize("herd", [None, 6000])
def test_its_lichen_is_that_of_a_simulation_in_average_years(herd):
    steady = {"winter.variation": 0, "winter.calf_variation": 0}
    simulated = reindeer_opt.simulate("11", herd=herd, years=11, runs=1, parameters=steady)
    path = capacity("11", herd=herd).tables["paths"]["lichen_kg_ha"]
    assert list(path) == pytest.approx(list(simulated.rows["lichen_kg_ha"]), rel=1e-6)


def test_the_proposed_herd_holds_the_lichen_with_the_chance_asked_for():
    eleven = calibrated("11")
    for chance in (0.5, 0.75, 0.95):
        proposed = row("11", chance=chance, years=1)["proposed_herd_counted"] / 0.9
        held = PastureOutlook(eleven).chance_lichen_holds(0.9999 * proposed)
        assert held == pytest.approx(chance, abs=0.005)


def test_the_proposal_comes_with_its_years_and_its_income(shipped):
    for found in shipped.rows.to_dict("records"):
        ratio = found["proposed_herd_counted"] / found["counted_reindeer"]
        assert found["years_to_proposed_herd"] == ceil(log(ratio, 0.95 if ratio < 1 else 1.05))
    found = shipped.rows.iloc[10]
    incomes = [
        project(calibrated("11", parameters={"start.reindeer": herd})).table([herd])[
            "net_revenue_eur"
        ][0]
        for herd in (found["proposed_herd_counted"] / 0.9, found["observed_reindeer"])
    ]
    assert found["income_change_eur"] == pytest.approx(incomes[0] - incomes[1])
    faster = row("11", parameters={"advice.max_herd_change": 0.5, "district.permitted_herd": 9500})
    assert (faster["years_to_proposed_herd"], faster["permitted_herd"]) == (2, 9500)


def test_with_one_survey_it_cannot_tell_and_asks_for_another():
    one = replace(DISTRICTS["18"], surveys=DISTRICTS["18"].surveys[1:])
    result = capacity(data=Dataset((one,)), chance=0.1)
    found = result.rows.iloc[0]
    assert found["lichen_outlook"] == "cannot tell"
    assert found["proposed_herd_counted"] == pytest.approx(found["counted_reindeer"])
    printed = " ".join(repr(result).split())
    assert "records cannot tell" in printed
    assert "again in 2018" in printed
    assert f" {found['final_lichen_kg_ha']:,.0f} " not in printed


def test_a_district_gets_the_same_answer_alone(shipped):
    alone = row(data=Dataset((replace(DISTRICTS["11"], name="Own"),)))
    assert list(alone[HOLDING]) == pytest.approx(list(shipped.rows.iloc[10][HOLDING]))


def test_an_unreachable_target_says_what_is_reachable():
    result = capacity("2", lichen_target=300, years=5)
    found = result.rows.iloc[0]
    ungrazed = PastureOutlook(calibrated("2")).best.path(0, 20)
    assert np.isnan(found["target_herd"])
    assert found["reachable_lichen_kg_ha"] == ungrazed[5]
    assert found["least_years_to_target"] == (ungrazed < 300).sum()
    assert {"lichen target", "recovery"} <= subjects(result)
    assert set(Result.plot(result)) == {"holding_herds", "paths"}


def test_a_later_change_binds_the_holding_herd_and_bends_the_path(shipped):
    halved = {"district_scale.lichen_pasture_ha": 0.5}
    later = capacity("11", changes=[{"from_year": 4, **halved}])
    now = row("11", parameters=halved)
    assert later.rows["holding_herd"][0] == pytest.approx(now["holding_herd"], rel=1e-4)
    usual = shipped.tables["paths"].query("district == '11'")["lichen_kg_ha"].to_numpy()
    bent = later.tables["paths"]["lichen_kg_ha"].to_numpy()
    assert bent[:5] == pytest.approx(usual[:5])
    assert (bent[5:] < usual[5:]).all()
    assert reindeer_opt.rerun(later).rows.equals(later.rows)
    stages = later.tables["stages"]
    assert list(stages["calendar_year"]) == [2008, 2012]
    before = shipped.rows["holding_herd"][10]
    assert list(stages["holding_herd"]) == pytest.approx([before, now["holding_herd"]], rel=1e-4)


def test_a_passing_loss_of_pasture_may_use_up_lichen_gained_before_it():
    area = "district_scale.lichen_pasture_ha"
    changes = [{"from_year": 4, area: 0.5}, {"from_year": 6, area: 1}]
    outlook = PastureOutlook(calibrated("11", changes=changes))
    usual, halved, _ = (herd.value for herd in outlook.holding_herds_by_stage().values())
    herd = outlook.holding_herd().value
    assert 1.2 * halved < herd < usual
    lichen = outlook.best.path(herd, 10)
    assert lichen[1:].min() == lichen[6] == pytest.approx(lichen[0], rel=1e-4)


def test_a_change_that_does_not_reach_the_lichen_leaves_the_interval(shipped):
    changed = capacity("11", changes=[{"from_year": 5, "economy.meat_price": 12}])
    assert list(changed.rows.iloc[0][HOLDING]) == pytest.approx(
        list(shipped.rows.iloc[10][HOLDING])
    )
    assert "stages" not in changed.tables


def test_a_replaced_process_is_obeyed():
    replaced = row("11", processes={"lichen_growth": lambda usual: 0.8 * usual})
    slower = replace(DISTRICTS["11"], relative_growth=0.8 * DISTRICTS["11"].relative_growth)
    scaled = row(data=Dataset((slower,)))
    assert replaced["holding_herd"] == pytest.approx(scaled["holding_herd"])


def test_the_past_has_the_surveys_and_ends_where_the_path_begins(shipped):
    past, path = (shipped.tables[name].query("district == '11'") for name in ("past", "paths"))
    surveys = past.dropna().set_index("year")
    assert surveys["survey_kg_ha"].to_dict() == {1995: 409, 2008: 128}
    assert surveys.at[2008, "survey_kg_ha_high"] == pytest.approx(128 * np.exp(1.96 * 0.2))
    band = ["lichen_kg_ha", "lichen_kg_ha_low", "lichen_kg_ha_high"]
    assert list(past[band].iloc[-1]) == list(path[band].iloc[0])


def test_the_terminal_concludes_and_takes_a_target_year_and_a_chance(cli):
    def printed(options):
        return " ".join(cli(f"capacity --district 11 {options}").stdout.split())

    with_target = printed("--lichen-target 300 --target-year 20")
    assert all(words in with_target for words in ("in 20", "surely falls", "target allows"))
    assert all(words in printed("--chance 90%") for words in ("chance of 90%", "survey in 2018"))


def test_missing_records_are_named():
    no_survey = replace(DISTRICTS["11"], name="A", surveys=())
    no_count = replace(DISTRICTS["11"], name="B", counts=())
    stale = replace(DISTRICTS["11"], name="C", surveys=DISTRICTS["11"].surveys[:1])
    result = capacity(data=Dataset((no_survey, no_count, stale)), lichen_target=200)
    assert list(result.rows["holding_herd"].notna()) == [False, True, True]
    named = {note.subject: note.split(":")[0][-1] for note in result.notes}
    assert [named["no survey"], named["no count"], named["old survey"]] == ["A", "B", "C"]
    assert "paths" in Result.plot(result)
    assert row(data=Dataset((no_count,)), herd=1000)["final_lichen_kg_ha"] > 128


@pytest.mark.parametrize(
    "options",
    [
        {"years": 0},
        {"years": 201},
        {"herd": -1},
        {"lichen_target": 0},
        {"lichen_target": "lots"},
        {"chance": 1},
        {"chance": 75},
    ],
)
def test_bad_input_is_refused_by_name(options):
    with pytest.raises(InputError, match=next(iter(options))):
        capacity("11", **options)


def test_with_no_survey_at_all_it_names_what_it_needs(cli):
    done = cli("capacity --district reference")
    assert done.exit_code == 2
    assert "start.lichen_kg_ha" in done.stderr
    assert cli("capacity --district reference --set start.lichen_kg_ha=300").exit_code == 0
