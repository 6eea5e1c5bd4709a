import json
import subprocess
import sys

import pandas as pd
import pytest
from typer.testing import CliRunner

from reindeer_opt import InputError, related, rerun
from reindeer_opt.cli.app import app
from reindeer_opt.related import running
from reindeer_opt.related.contract import Outcome, RelatedModel
from reindeer_opt.related.seals import MODEL as SEALS

SCENARIO = """
rates.fertility = 0.7

[[change]]
from_year = 1956
rates.fertility = 0.5

[[change]]
from_year = 1953
rates.fertility = 0.6
"""


@pytest.fixture
def scenario(tmp_path):
    path = tmp_path / "scenario.toml"
    path.write_text(SCENARIO)
    return path


@pytest.fixture
def dice(monkeypatch):
    """Put a model that only draws random numbers in the seals' place."""

    def simulate(schedule, years, generator, state):
        first = 1 if state is None else state["year"]
        rows = pd.DataFrame(
            {"year": range(first, first + years), "population": generator.random(years)}
        )
        return Outcome(rows, {"year": first + years}, {"last": rows["population"].iloc[-1]})

    model = RelatedModel(SEALS.parameters, 6, simulate, state_key="year")
    monkeypatch.setattr(running, "_model", lambda name: model)


def joined(*results):
    return pd.concat([result.rows for result in results], ignore_index=True)


def invoke(*arguments):
    return CliRunner().invoke(app, ["related", *map(str, arguments)])


def test_changes_begin_in_their_year_in_any_order(scenario):
    rows = related.run("seals", years=7, scenario=scenario).rows
    assert list(rows["fertility"][1:]) == [0.7, 0.7, 0.6, 0.6, 0.6, 0.5, 0.5]


def test_several_scenarios_apply_in_order(scenario, tmp_path):
    later = tmp_path / "later.toml"
    later.write_text("rates.fertility = 0.4\n[[change]]\nfrom_year = 1956\nrates.fertility = 0.3")
    done = invoke(
        "seals", "--years=7", "--format=json", "--scenario", scenario, "--scenario", later
    )
    fertility = [row["fertility"] for row in json.loads(done.stdout)["rows"][1:]]
    assert fertility == [0.4, 0.4, 0.6, 0.6, 0.6, 0.3, 0.3]


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("seals", {"from_year": 1955, "rates.influx": 80}),
        ("roe-deer", {"from_year": 4, "food.supply_kj[5]": 5e5}),
    ],
)
def test_a_saved_run_goes_on_as_if_unbroken(name, change, tmp_path):
    whole = related.run(name, years=6, changes=[change])
    first = related.run(name, years=2, changes=[change])
    saved = tmp_path / "run.json"
    saved.write_text(first.to_json())
    second = related.run(name, years=3, start=saved)
    third = related.run(name, years=1, start=second)
    pd.testing.assert_frame_equal(joined(first, second, third), whole.rows, check_exact=True)
    assert third.summary["final_states"] == whole.summary["final_states"]
    assert not whole.rows.equals(related.run(name, years=6).rows)


@pytest.mark.parametrize("years_before", [2, 4, 8])
def test_the_same_scenario_again_alters_nothing(scenario, years_before):
    first = related.run("seals", years=years_before, scenario=scenario)
    second = related.run("seals", years=10 - years_before, scenario=scenario, start=first)
    assert joined(first, second).equals(related.run("seals", years=10, scenario=scenario).rows)


@pytest.mark.parametrize("way", ["parameters", "scenario", "overdue change", "with the scenario"])
@pytest.mark.parametrize("value", [0.2, 0.7])
def test_a_new_value_wins_over_an_earlier_change(way, value, scenario, tmp_path):
    (tmp_path / "new.toml").write_text(f"rates.fertility = {value}")
    options = {
        "parameters": {"parameters": {"rates": {"fertility": value}}},
        "scenario": {"scenario": tmp_path / "new.toml"},
        "overdue change": {"changes": [{"from_year": 1951, "rates.fertility": value}]},
        "with the scenario": {"parameters": {"rates.fertility": value}, "scenario": scenario},
    }[way]
    first = related.run("seals", years=8, scenario=scenario)
    second = related.run("seals", years=2, start=first, **options)
    third = related.run("seals", years=1, start=second)
    assert list(joined(second, third)["fertility"]) == [value] * 3
    assert rerun(second).to_json() == second.to_json()


@pytest.mark.parametrize("year", [0, 1950])
def test_a_later_plain_value_wins_over_a_change_at_the_start(year, tmp_path):
    dated, plain = tmp_path / "dated.toml", tmp_path / "plain.toml"
    dated.write_text(f"[[change]]\nfrom_year = {year}\nrates.fertility = 0.6\nrates.influx = 7")
    plain.write_text("rates.fertility = 0.2")
    for later in (
        related.run("seals", years=2, scenario=dated, parameters={"rates.fertility": 0.2}),
        related.run("seals", years=2, scenario=[dated, plain]),
    ):
        assert list(later.rows.iloc[-1][["fertility", "influx"]]) == [0.2, 7]
        assert rerun(later).rows.equals(later.rows)
    assert related.run("seals", years=2, scenario=[plain, dated]).rows["fertility"][2] == 0.6


def test_a_change_still_to_come_keeps_its_year(scenario):
    first = related.run("seals", years=2, scenario=scenario)
    second = related.run("seals", years=4, start=first, parameters={"rates.fertility": 0.2})
    assert list(second.rows["fertility"]) == [0.2, 0.2, 0.2, 0.5]


def test_replicates_differ_and_depend_only_on_the_seed(dice):
    three = related.run("seals", runs=3, seed=4)
    draws = three.rows.pivot(index="year", columns="run", values="population")
    assert three.rows["population"].is_unique
    assert list(draws[1]) == list(related.run("seals", seed=4).rows["population"])
    assert list(draws[1]) != list(related.run("seals").rows["population"])
    assert three.summary["last"] == pytest.approx(draws.loc[6].mean())


def test_saved_replicates_keep_their_random_numbers(dice, tmp_path):
    first = related.run("seals", years=2, runs=2, seed=4)
    (tmp_path / "run.json").write_text(first.to_json())
    second = related.run("seals", years=4, start=tmp_path / "run.json")
    rows = joined(first, second).sort_values(["run", "year"], ignore_index=True)
    assert rows.equals(related.run("seals", runs=2, seed=4).rows)


@pytest.mark.parametrize(
    ("year", "note"),
    [(10, "holds from the start"), (2000, "no effect yet"), (1950, "rates.influx is not used")],
)
def test_a_change_at_an_unlikely_year_is_pointed_out(year, note):
    change = {"from_year": year, "rates.influx": 5}
    result = related.run("seals", parameters={"rates.influx": 9}, changes=[change])
    assert note in " ".join(result.notes)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"name": "seal"}, "Did you mean 'seals'"),
        ({"years": 0}, "years must be"),
        ({"runs": 0}, "runs must be"),
        ({"seed": -1}, "seed must be"),
        ({"changes": {"from_year": 1960}}, "list of dictionaries"),
        ({"changes": [{"rates.influx": 1}]}, "from_year"),
        ({"changes": [{"from_year": 1960, "start.population": 9}]}, "describes the start"),
        ({"changes": [{"from_year": 1960, "district": 1, "rates.influx": 1}]}, "no districts"),
        ({"start": [{"model": {}}]}, "start must be"),
    ],
)
def test_bad_runs_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        related.run(**{"name": "seals", **options})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"name": "roe-deer"}, "another run of roe-deer"),
        ({"runs": 2}, "runs cannot be 2"),
        ({"seed": 5}, "seed cannot be 5"),
        ({"parameters": {"start.population": 9}}, "a continued run cannot set it"),
    ],
)
def test_bad_continuations_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        related.run(**{"name": "seals", "start": related.run("seals", years=1), **options})


@pytest.mark.parametrize("name", ["konik", "roe-deer", "deer-aspen"])
def test_the_states_of_another_model_are_refused(name):
    with pytest.raises(InputError, match="another model"):
        related.run(name, start=related.run("seals", years=1).summary["final_states"])


def test_the_command_runs_saves_and_goes_on(tmp_path):
    assert invoke("seals", "--years", 10, "--seed", 3, "--out", tmp_path / "hunt").exit_code == 0
    answer = invoke("seals", "--years", 5, "--continue-from", tmp_path / "hunt", "--format", "json")
    last = json.loads(answer.stdout)["rows"][-1]
    assert (last["year"], last["population"]) == (1965, 1288)


def test_the_command_lists_parameters_and_refuses_bad_input():
    listed = invoke("roe-deer", "--parameters", "--set", "start.does=3", "--format", "csv")
    assert "start.does,3.0,deer" in listed.stdout
    assert invoke("seals", "--set", "rates.fertility=2").exit_code == 2
    assert invoke("seals", "--parameters", "--continue-from", "hunt").exit_code == 2


def test_the_reindeer_commands_import_no_related_model():
    code = (
        "import sys, reindeer_opt.cli.app, reindeer_opt.model.year, reindeer_opt.runs.study;"
        "sys.exit('reindeer_opt.related' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
