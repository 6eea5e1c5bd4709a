import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import reindeer_opt as ro
from reindeer_opt.advice.compare.scenarios import named_scenarios
from reindeer_opt.inputs.parameters.scenario import shipped_scenarios

WINDRIDGE = Path(__file__).parents[1] / "fixtures" / "brief" / "windridge.xlsx"
AREA = "district_scale.lichen_pasture_ha"
WIND_FARM = [{"from_year": 2029, AREA: 0.88}]
LEVEL = dict.fromkeys(range(2011, 2025), ([4000, 300, 700], [300, 100, 2000]))
"""A herd of 5,000 that loses 6% and slaughters 2,400 every year."""
WORSE = {
    "a little land": {AREA: 0.995},
    "more land": {AREA: 0.9},
    "arboreal": {"district_scale.arboreal_pasture_ha": 0.5},
    "disturbance": {"district.infrastructure_pct": 20},
    "all three": {
        AREA: 0.9,
        "district_scale.arboreal_pasture_ha": 0.5,
        "district.infrastructure_pct": 20,
    },
    "predators": {"predators.calf_mortality": 0.02},
    "meat": {"economy.meat_price": 9.9},
}
DISTRICTS = {
    "falling": ({"lichen": (500, 380)}, {}),
    "rising": ({"lichen": (400, 650)}, {}),
    "too close to tell": ({"lichen": (400, 430)}, {}),
    "one survey": ({"lichen": (400,)}, {}),
    "nearly gone": ({"lichen": (55, 42), "feed_kg": 30}, {}),
    "above its permit": ({"lichen": (500, 380), "permitted_herd": 3000}, {}),
    "every animal loses money": ({"lichen": (500, 380)}, {"economy.animal_cost": 250}),
}


def by_scenario(result, column="income_change_eur"):
    return result.rows.set_index("scenario")[column]


@pytest.fixture(scope="module")
def wind_farm():
    return ro.compare({"_base": {}, "farm": {"change": WIND_FARM}}, data=WINDRIDGE)


def test_the_cost_is_what_the_two_briefs_differ_by(wind_farm, tmp_path):
    without, with_farm = (
        ro.brief(data=WINDRIDGE, changes=changes, out=tmp_path, force=True).rows.iloc[10]
        for changes in ([], WIND_FARM)
    )
    herds = [without["winter_herd"], with_farm["winter_herd"]]
    assert list(wind_farm.rows["adjusted_herd_counted"]) == pytest.approx(herds, abs=1)
    farm = wind_farm.rows.iloc[1]
    expected_eur = with_farm["net_revenue_eur"] - without["net_revenue_eur"]
    assert farm["income_change_eur"] == pytest.approx(expected_eur, rel=0.03)
    assert farm["income_change_eur"] == pytest.approx(
        np.diff(wind_farm.rows["income_eur"])[0], abs=1
    )
    assert farm["income_change_low_eur"] < farm["income_change_eur"]
    assert farm["income_change_eur"] < farm["income_change_high_eur"] < 0


def test_the_present_value_is_about_that_of_the_yearly_cost_from_its_start(wind_farm):
    farm = wind_farm.rows.iloc[1]
    annuity = sum(1.02**-year for year in range(4, 31))
    assert farm["present_value_change_eur"] == pytest.approx(
        annuity * farm["income_change_eur"], rel=0.05
    )
    # The animals sold in the cut do not turn the first years into a gain.
    short = ro.compare({"farm": {"change": WIND_FARM}}, data=WINDRIDGE, years=4).rows.iloc[1]
    assert short["present_value_change_eur"] < 0
    assert short["income_change_eur"] == pytest.approx(farm["income_change_eur"])


def test_what_is_printed_names_the_figure_and_the_change(wind_farm):
    text = " ".join(repr(wind_farm).split())
    cost_eur = -round(wind_farm.rows["income_change_eur"][1], -2)
    for words in (f"by {cost_eur:,.0f} € a year", "30 years at 2%", "2029", "12% less"):
        assert words in text


def test_it_has_one_figure_and_can_be_run_again(wind_farm, tmp_path):
    (figure,) = wind_farm.plot().values()
    (legend,) = filter(None, (axes.get_legend() for axes in figure.axes))
    assert [text.get_text() for text in legend.get_texts()] == ["_base", "farm"]
    assert repr(pickle.loads(pickle.dumps(wind_farm))) == repr(wind_farm)
    again = ro.rerun(ro.save(wind_farm, tmp_path / "run"))
    assert list(by_scenario(again)) == pytest.approx(list(by_scenario(wind_farm)))


@pytest.mark.parametrize(("records", "prices"), DISTRICTS.values(), ids=DISTRICTS)
def test_whatever_is_worse_costs_and_a_small_loss_costs_in_proportion(made_up, records, prices):
    data = ro.Dataset((made_up.district(LEVEL, **records),))
    result = ro.compare({"today": {}, **WORSE}, data=data, parameters=prices)
    changes = by_scenario(result).drop("today")
    assert (changes < -1).all()
    assert (by_scenario(result, "present_value_change_eur").drop("today") < 0).all()
    assert 12 < changes["more land"] / changes["a little land"] < 33
    assert changes["all three"] < changes[["more land", "arboreal", "disturbance"]].min()


def test_a_tenth_less_of_all_pasture_costs_a_tenth_of_what_the_animals_earn(made_up):
    less = {AREA: 0.9, "district_scale.arboreal_pasture_ha": 0.9}
    districts = made_up.district(LEVEL), replace(made_up.district(LEVEL, lichen=()), name="Unseen")
    rows = ro.compare({"less": less}, data=ro.Dataset(districts)).rows
    for _, (today, later) in rows.groupby("district")["income_eur"]:
        assert later - today == pytest.approx(-0.1 * (today + 1.14 * 60_000), rel=0.05)
    assert list(rows["income_change_low_eur"].isna()) == [False, False, True, True]


def test_a_subsidy_is_worth_its_rate_times_the_adjusted_herd_and_ends_when_it_does():
    ending = {"economy.subsidy": 20, "change": [{"from_year": 5, "economy.subsidy": 0}]}
    scenarios = {"today": {}, "lasting": {"economy.subsidy": 20}, "ending": ending}
    result = ro.compare(scenarios, districts=4, interest=0)
    _, lasting, ending = result.rows.to_dict("records")
    herds = result.tables["adjusted"].query("scenario == 'today'")["winter_herd"]
    herds = herds.reindex(range(30)).ffill()
    assert lasting["income_change_eur"] == pytest.approx(
        20 * lasting["adjusted_herd_counted"], abs=1
    )
    assert lasting["present_value_change_eur"] == pytest.approx(20 * herds.sum(), abs=15)
    assert ending["income_change_eur"] == pytest.approx(0, abs=1)
    assert ending["present_value_change_eur"] == pytest.approx(20 * herds[:5].sum(), abs=15)


def test_a_raised_permit_is_used_and_spare_pasture_is_named(made_up):
    data = ro.Dataset((made_up.district(LEVEL, lichen=(400, 750), permitted_herd=5000),))
    scenarios = {"today": {}, "raised": {"district.permitted_herd": 5500}, "less": {AREA: 0.99}}
    result = ro.compare(scenarios, data=data)
    today, raised, less = result.rows.to_dict("records")
    assert raised["adjusted_herd_counted"] == pytest.approx(5500)
    earned_eur = today["income_eur"] + 1.14 * 60_000
    assert raised["income_change_eur"] == pytest.approx(0.1 * earned_eur, rel=0.1)
    assert less["adjusted_herd_counted"] == pytest.approx(5000)
    assert "pasture to spare" in [note.subject for note in result.notes]


def test_no_income_is_counted_after_the_lichen_has_run_out():
    result = ro.compare("finland", districts=1, parameters={"advice.greatest_cut": 0.1})
    row = result.rows.iloc[1]
    incomes = result.tables["adjusted"].query("scenario == 'finland'")["income_eur"]
    assert row["period_years"] == incomes.notna().sum() < 15
    assert row["income_eur"] == incomes.dropna().iloc[-1]
    assert "lichen runs out" in [note.subject for note in result.notes]


def test_a_scenario_cannot_change_the_pace_that_the_method_states():
    result = ro.compare({"fast": {"advice.max_herd_change": 0.5}}, districts=7)
    assert by_scenario(result, "present_value_change_eur")["fast"] == 0
    assert "fast" in [note.subject for note in result.notes]


def test_every_shipped_scenario_acts_as_it_says():
    result = ro.compare(["today", *shipped_scenarios()], districts=7)
    herds, changes = by_scenario(result, "carry_on_counted_reindeer"), by_scenario(result)
    assert herds["permitted-herd-cut"] == pytest.approx(0.93 * herds["today"])
    assert 0 < changes["better-lichen-range"] < changes["summer-rotation"]
    assert changes["finland"] > 28.5 * by_scenario(result, "adjusted_herd_counted")["finland"]


def test_one_file_stands_beside_today_and_its_own_value_wins(cli, tmp_path):
    (tmp_path / "dear.toml").write_text("economy.meat_price = 12\n")
    done = cli("compare --district 18 --set economy.meat_price=9", tmp_path / "dear.toml")
    assert done.exit_code == 0
    assert "Against today, dear raises" in done.stdout
    assert "economy.meat_price" in done.stderr


def test_a_district_with_no_count_has_no_income():
    result = ro.compare(districts="reference")
    assert result.rows["income_change_eur"].isna().all()
    assert "no herd" in [note.subject for note in result.notes]
    assert result.plot() == {}


@pytest.mark.parametrize(
    ("scenarios", "message"),
    [
        (["today", "finlnd"], "Did you mean 'finland'"),
        (["finland", "finland"], "given twice"),
        ({"odd": {"economy.meat": 1}}, "Scenario odd: Unknown parameter"),
        (["today", 7], "not 7"),
        ({"odd": "finland"}, "must be a dictionary"),
        ("today", "Name a scenario"),
        ({str(number): {} for number in range(5000)}, "at most 50 scenarios"),
        (["today", "x" * 300], "at most 100 characters"),
        (["today", "x/" * 3000 + "a.toml"], "is no file"),
    ],
)
def test_a_bad_scenario_is_named(scenarios, message):
    with pytest.raises(ro.InputError, match=message):
        ro.compare(scenarios)


def test_a_file_named_today_stands_beside_today_even_in_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / "today.toml").write_text("economy.meat_price = 12\n")
    assert named_scenarios("~/today.toml") == {
        "today": {},
        "~/today.toml": {"economy.meat_price": 12},
    }


@pytest.mark.parametrize(
    "scenarios",
    [
        pd.Series(["today", "finland"]),
        pd.Series(["finland"], index=["any"]),
        pd.Series({"today": {}, "finland": pd.Series({"economy.subsidy": 28.5})}),
    ],
)
def test_the_scenarios_may_be_a_series(scenarios):
    named = named_scenarios(scenarios)
    assert list(named) == ["today", "finland"]
    assert named["finland"]["economy.subsidy"] == 28.5
