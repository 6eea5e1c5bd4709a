import pickle
from pathlib import Path

import pandas as pd
import pytest

import reindeer_opt as ro
from reindeer_opt.advice.compare.scenarios import named_scenarios
from reindeer_opt.inputs.parameters.scenario import shipped_scenarios

MAIN = ["reindeer", "lichen_kg_ha", "net_revenue_eur"]


@pytest.fixture(scope="module")
def compared():
    less = {f"district_scale.{kind}_pasture_ha": 0.9 for kind in ("lichen", "arboreal")}
    return ro.compare({"_base": {}, "mine": {"change": [{"from_year": 3, **less}]}}, districts=18)


def test_a_tenth_less_land_keeps_a_tenth_fewer_in_the_long_run(compared):
    today, mine = compared.rows.to_dict("records")
    assert [today[name] for name in MAIN] == pytest.approx([11_458, 586, 873_151], rel=1e-3)
    assert today["holding_herd"] == pytest.approx(ro.capacity(18).rows["holding_herd"][0])
    assert mine["reindeer"] == pytest.approx(0.9 * today["reindeer"], rel=1e-5)
    (difference,) = compared.tables["differences"].to_dict("records")
    assert difference["reindeer"] == pytest.approx(-0.1 * today["reindeer"], abs=0.1)
    assert difference["present_value_eur"] < 0
    assert difference["carry_on_lichen_kg_ha"] < 0
    assert difference["carry_on_net_revenue_eur"] < 0
    assert not any("differ" in note for note in compared.notes)


def test_it_has_one_figure_and_can_be_run_again(compared, tmp_path):
    (figure,) = compared.plot().values()
    (legend,) = filter(None, (axes.get_legend() for axes in figure.axes))
    assert [text.get_text() for text in legend.get_texts()] == ["_base", "mine"]
    assert repr(pickle.loads(pickle.dumps(compared))) == repr(compared)
    again = ro.rerun(ro.save(compared, tmp_path / "run"))
    assert again.rows["ten_year_revenue_eur"].tolist() == pytest.approx(
        compared.rows["ten_year_revenue_eur"].tolist()
    )


def test_every_shipped_scenario_acts_as_it_says():
    def best(scenario):
        return ro.optimize(18, scenario=scenario).rows.iloc[0]

    rows, today = {name: best(name) for name in shipped_scenarios()}, best(None)
    assert rows["finland"]["subsidy_eur"] == pytest.approx(28.5 * today["observed_reindeer"])
    assert rows["permitted-herd-cut"]["reindeer"] == pytest.approx(
        0.93 * today["observed_reindeer"]
    )
    assert rows["better-lichen-range"]["reindeer"] > today["reindeer"]
    rotated = ro.optimize(11, scenario="summer-rotation").rows["reindeer"][0]
    assert rotated > ro.optimize(11).rows["reindeer"][0]


def test_one_file_stands_beside_today_and_missing_records_are_named(cli, tmp_path):
    (tmp_path / "dear.toml").write_text("economy.meat_price = 12\n")
    done = cli("compare --district reference --set economy.meat_price=9", tmp_path / "dear.toml")
    assert done.exit_code == 0
    assert [line.split()[0] for line in done.stdout.splitlines() if "reference" in line] == [
        "today",
        "dear",
        "dear",
        "today",
        "dear",
    ]
    assert "the income needs a herd count" in done.stderr
    assert "dear sets economy.meat_price too" in done.stderr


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
    rows = ro.compare("~/today.toml", districts="reference").rows
    assert list(rows["scenario"]) == ["today", "~/today.toml"]
    assert rows["net_revenue_eur"][1] > rows["net_revenue_eur"][0]


def test_every_scenario_keeps_to_a_permitted_herd_that_the_data_give():
    fell = Path(__file__).parents[1] / "fixtures" / "brief" / "fell-district.xlsx"
    result = ro.compare("permitted-herd-cut", data=fell)
    later = result.tables["years"].query("year > 0").groupby("scenario")["counted_reindeer"].max()
    assert later["today"] <= 7500.5
    assert later["permitted-herd-cut"] <= 0.93 * 7500 + 0.5
    assert list(result.rows["reindeer"]) == pytest.approx([7500 / 0.9, 0.93 * 7500 / 0.9])
    assert any("kept to the permitted one" in note for note in result.notes)


def test_the_default_scenarios_need_no_counts():
    result = ro.compare(districts="reference")
    assert result.rows["subsidy_eur"][1] == pytest.approx(28.5 * result.rows["reindeer"][1])
    assert any("no subsidy is capped" in note for note in result.notes)


def test_a_cut_of_the_permit_cuts_the_districts_own_herd_even_where_the_optimum_is_far_smaller():
    today, cut = ro.compare("permitted-herd-cut", districts=7).rows.to_dict("records")
    assert cut["reindeer"] == pytest.approx(today["reindeer"])
    assert today["carry_on_counted_reindeer"] == pytest.approx(today["counted_reindeer"])
    assert cut["carry_on_counted_reindeer"] == pytest.approx(0.93 * today["counted_reindeer"])
    assert cut["carry_on_lichen_kg_ha"] > today["carry_on_lichen_kg_ha"]
    assert cut["chance_lichen_holds"] > today["chance_lichen_holds"]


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
