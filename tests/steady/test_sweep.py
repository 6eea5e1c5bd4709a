import itertools
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from reindeer_opt import (
    Dataset,
    InputError,
    estimate,
    optimize,
    read_districts,
    rerun,
    sensitivity,
    sweep,
)

MAIN = ["reindeer", "lichen_kg_ha", "net_revenue_eur"]
MEAT, FEED, NEED = "economy.meat_price", "economy.feed_price", "energy.need_mj"


def assert_rows_are_those_of_optimize(result, **options):
    for row in result.rows.to_dict("records"):
        values = {name: row[name] for name in result.summary["varied"]}
        alone = optimize(row["district"], parameters=values, **options).rows.iloc[0]
        columns = [*MAIN, "observed_lichen_kg_ha"]
        assert [row[name] for name in columns] == pytest.approx(list(alone[columns]), rel=1e-5)


@pytest.mark.parametrize(
    ("biology", "vary"),
    [
        ("fed", {NEED: [0.7, 1]}),
        ("foraging", {NEED: [0.7, 1], "herd.calf_summer_mortality": [0.3]}),
        ("foraging", {"district_scale.lichen_pasture_ha": [0.8], "herd.male_weight_kg[6]": [130]}),
        # These two change the form of the program from one point to the next.
        ("foraging", {"predators.mortality": [0, 0.05]}),
        ("foraging", {"economy.subsidy": [0, 30], "district.permitted_herd": [4000]}),
    ],
)
def test_each_point_is_what_optimize_gives(biology, vary):
    assert_rows_are_those_of_optimize(sweep(11, vary=vary, biology=biology), biology=biology)


def test_each_point_has_the_regimes_of_its_own_optimization():
    prices = np.linspace(0.26, 0.38, 5)
    swept = sweep(3, vary={FEED: prices}, biology="paper").tables["regimes"]
    alone = pd.concat(
        optimize(3, parameters={FEED: price}, biology="paper").tables["regimes"] for price in prices
    )
    assert set(swept["steady_states"]) == {1, 2}
    assert swept[MAIN].to_numpy() == pytest.approx(alone[MAIN].to_numpy(), rel=1e-6)


def test_a_grid_comes_in_the_order_given(cli):
    done = cli(
        f"sweep --district 2 --district 11 --format json --vary {MEAT}=12:8:3"
        " --vary economy.interest=0:0.02:2"
    )
    rows = json.loads(done.stdout)["rows"]
    keys = [(row["district"], row[MEAT], row["economy.interest"]) for row in rows]
    assert keys == list(itertools.product(("2", "11"), (12, 10, 8), (0, 0.02)))


def test_a_table_of_points_is_solved_row_by_row_and_saved_and_rerun(tmp_path):
    table = pd.DataFrame({"wastage.summer_at_0": [7, 5, 7], MEAT: [9.5, 11, 9.5]})
    result = sweep(4, points=table, vary={"economy.interest": [0, 0.03]})
    assert result.rows[list(table)].to_numpy().tolist() == table.to_numpy().repeat(2, 0).tolist()
    assert_rows_are_those_of_optimize(result)
    (tmp_path / "run.json").write_text(result.to_json(), encoding="utf-8")
    assert rerun(tmp_path / "run.json").rows.equals(result.rows)
    assert list(result.plot()) == ["points"]


@pytest.mark.parametrize(
    "text",
    [
        f"{MEAT},economy.interest\n9.5,0.03\n11,0\n",
        f"\ufeff{MEAT};economy.interest;\r\n9,5;3 %;\r\n11;0;\r\n;;\r\n",
        f'"","{MEAT}","economy.interest"\n"1",9.5,0.03\n"2",11,0\n',
    ],
)
def test_points_are_read_as_programs_save_them(cli, tmp_path, text):
    (tmp_path / "points.csv").write_text(text, encoding="utf-8", newline="")
    done = cli("sweep --district 4 --format json --points", tmp_path / "points.csv")
    rows = json.loads(done.stdout)["rows"]
    assert [(row[MEAT], row["economy.interest"]) for row in rows] == [(9.5, 0.03), (11, 0)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{MEAT},{FEED}\n9,5,0,4\n", "4 cells"),
        (f"{MEAT},{FEED}\n9,\n", f"{FEED} must be a number"),
        (f"{MEAT},{MEAT}\n9,10\n", "twice"),
        (f"draw,{MEAT}\n1,10\n", "Unknown parameter 'draw'"),
        (f"{MEAT}\n", "a line for each point"),
    ],
)
def test_bad_files_of_points_are_refused(cli, tmp_path, text, message):
    (tmp_path / "points.csv").write_text(text)
    done = cli("sweep --points", tmp_path / "points.csv")
    assert done.exit_code == 2 and message in done.stderr


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({}, "Name a parameter"),
        ({"vary": [(MEAT, [9, 11])]}, "must be a dictionary"),
        ({"vary": {MEAT: itertools.count()}}, "at most 125,000"),
        ({"vary": {MEAT: [9]}, "points": {MEAT: [10]}}, "both"),
        ({"points": {MEAT: [9], FEED: [0.4, 0.5]}}, "every row"),
        ({"points": pd.DataFrame({MEAT: [9, None]})}, "outside its range"),
    ],
)
def test_bad_points_are_refused(given, message):
    with pytest.raises(InputError, match=message):
        sweep(11, **given)


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        (f"{FEED}=1:2", "NAME=FROM:TO:COUNT"),
        (f"{FEED}=1:2:0", "COUNT"),
        (f"{FEED}=1:2:1", "reaches both"),
        (f"{FEED}=nan:2:3", "finite"),
        ("economy.interest=0:5:3", "Did you mean 2.5%"),
        ("economy.fed_price=1:2:3", f"Did you mean '{FEED}'"),
        (f"{FEED}=0:1:1000000000", "at most"),
        (f"{FEED}=0:1:200 --vary {MEAT}=1:9:100", "at most"),
    ],
)
def test_bad_grids_are_refused(cli, vary, message):
    done = cli(f"sweep --vary {vary}")
    assert done.exit_code == 2 and message in done.stderr


def test_a_failed_point_is_recorded_and_the_rest_go_on():
    result = sweep("reference", vary={"limits.fixed_lichen_kg_ha": [500, 9000, 800]})
    assert list(result.rows["status"]) == ["optimal", "infeasible", "optimal"]
    assert list(result.rows["reindeer"].isna()) == [False, True, False]
    assert "9000" in result.failures[0]


def test_close_values_are_printed_apart_under_a_conclusion(cli):
    printed = cli(f"sweep --district 11 --vary {MEAT}=10.001:10.002:2").stdout
    assert all(words in printed for words in ("10.001", "10.002", "2 of 2 points"))


def test_a_sweep_warns_of_the_floor_a_replaced_value_and_an_idle_axis():
    vary = {
        FEED: [0.1, 0.15, 0.9],
        "economy.slaughter_cost": [9],
        "crowding.reference_herd": [9, 99],
    }
    result = sweep(3, vary=vary, biology="paper", parameters={FEED: 0.1})
    notes = {note.subject: note for note in result.notes}
    assert "4 of 6 points" in notes["lichen.floor_kg_ha"]
    assert FEED in notes["replaced setting"]
    assert notes.keys() & vary.keys() == {"crowding.reference_herd"}


GRID = {MEAT: [8, 9, 10, 11, 12, 13], FEED: [0.3, 0.4, 0.5, 0.6, 0.7]}


@pytest.fixture(scope="module")
def interrupted(tmp_path_factory):
    """A whole sweep, and its checkpoint as it was while the second batch was being written."""
    journal = tmp_path_factory.mktemp("sweep") / "journal"
    whole = sweep([3, 11], vary=GRID, checkpoint=journal)
    return whole, journal.read_bytes()[:-100]


def test_a_sweep_resumes_in_another_order(interrupted, tmp_path):
    whole, stored = interrupted
    (tmp_path / "journal").write_bytes(stored)
    backwards = {name: values[::-1] for name, values in reversed(GRID.items())}
    resumed = sweep([11, 3], vary=backwards, checkpoint=tmp_path / "journal")
    assert any(note.subject == "checkpoint" and "50" in note for note in resumed.notes)
    expected = resumed.rows[["district", *backwards]].merge(whole.rows)
    assert resumed.rows[MAIN].to_numpy() == pytest.approx(expected[MAIN].to_numpy(), rel=1e-9)


def test_the_command_line_takes_up_its_stored_points_and_then_removes_them(
    cli, interrupted, tmp_path
):
    journal = tmp_path / "run.partial.jsonl"
    # A point that is solved again would get its true regime back.
    journal.write_bytes(interrupted[1].replace(b"natural pasture", b"as stored"))
    line = f"sweep --district 3 --district 11 --vary {MEAT}=8:13:6 --vary {FEED}=0.3:0.7:5"
    other = cli(line, "--interest", 0, "--out", tmp_path / "run")
    assert other.exit_code == 2 and "other inputs" in other.stderr
    assert cli(line, "--out", tmp_path / "run").stdout.count("as stored") == 50
    assert not journal.exists()


def test_a_checkpoint_is_refused_under_other_inputs(tmp_path):
    def with_share(share, **others):
        given = {"vary": {MEAT: [10]}, "checkpoint": tmp_path / "journal", "biology": "paper"}
        return sweep(11, processes={"calving": lambda usual: share * usual}, **given | others)

    assert with_share(0.9).rows.equals(with_share(0.9).rows)
    for others in ({"biology": "fed"}, {"wastage": "constant"}, {"vary": {FEED: [10]}}):
        with pytest.raises(InputError, match="other inputs"):
            with_share(0.9, **others)
    with pytest.raises(InputError, match="gave other herds"):
        with_share(0.8)


def test_workers_do_not_change_the_result(interrupted):
    assert sweep([3, 11], vary=GRID, jobs=2).rows.equals(interrupted[0].rows)


def test_a_refitted_sweep_gives_the_optimum_under_an_estimate_at_each_point():
    result = sweep(11, vary={NEED: [0.71]}, refit_wastage=True)
    fitted = estimate(parameters={NEED: 0.71})
    alone = optimize(11, wastage=fitted, parameters={NEED: 0.71}).rows
    (row,) = result.rows.to_dict("records")
    assert row["reindeer"] == pytest.approx(alone["reindeer"][0], rel=2e-3)
    assert row["wastage.summer_at_0"] == pytest.approx(fitted.summary["summer_at_0"], rel=0.02)
    assert rerun(result).rows.equals(result.rows)


def test_a_refit_is_not_said_to_be_at_odds_with_the_varied_values():
    result = sweep(11, vary={NEED: [0.71]}, wastage=estimate(), refit_wastage=True)
    subjects = {note.subject: note.text for note in result.notes}
    assert "wastage fitted under other values" not in subjects
    assert "wastage." not in subjects["absorbed by the fit"]


def test_a_refit_that_cannot_be_made_says_why():
    with pytest.raises(InputError, match=r"the fit decides wastage\.summer_at_0"):
        sweep(11, vary={"wastage.summer_at_0": [5]}, refit_wastage=True)
    with pytest.raises(InputError, match="cannot be fitted to these data"):
        sensitivity(data=Dataset(read_districts().select(11)), refit_wastage=True)
    stunted = {"refit_wastage": True, "parameters": {"solver.max_iter": 1}}
    result = sweep(11, vary={NEED: [0.8]}, **stunted)
    assert not result.ok and result.rows["reindeer"].isna().all()
    assert "the wastage could not be fitted" in result.rows["message"][0]


def effects_pct(result):
    return result.tables["ranking"].set_index("parameter")["effect_pct"]


def test_sensitivity_ranks_the_parameters_and_tests_the_verdict():
    result = sensitivity([5, 18], samples=8, biology="paper")
    ranking = result.tables["ranking"].set_index("parameter")
    assert result.ok and effects_pct(result).is_monotonic_decreasing
    # Neither district feeds, so more energy in a kg of lichen carries that much more herd.
    assert ranking.loc["energy.lichen_mj_kg", "herd_change_at_high_pct"] == pytest.approx(
        100 * (11.9 / 10.8 - 1), rel=1e-3
    )
    assert effects_pct(result)["economy.pasture_cost"] == pytest.approx(0, abs=1e-6)
    assert list(result.rows["overstocked_survives"]) == [True, False]
    # Each eighth of a range is drawn once.
    assert sorted((2 * (result.tables["sample_values"][MEAT] - 8)).astype(int)) == list(range(8))

    refitted = sensitivity(18, samples=2, biology="paper", refit_wastage=True)
    assert effects_pct(refitted)[NEED] < 5 < 15 < effects_pct(result)[NEED]


def test_each_sample_is_calibrated_as_optimize_would():
    (district,) = read_districts().select(11)
    data = Dataset((replace(district, meat_price_eur_kg=14.0),))
    result = sensitivity(data=data, samples=3, vary={"lichen.growth_factor": [0.8, 1]})
    ranking = result.tables["ranking"].set_index("parameter")
    assert list(ranking.loc[MEAT, ["low", "high"]]) == [12, 16]
    assert "lichen.winter_diet_share" in ranking.index
    assert {"lichen.floor_kg_ha", "free food"} <= {note.subject for note in result.notes}
    assert set(result.tables["fitted"]["parameter"]) & set(ranking.index) == {
        "lichen.growth_factor"
    }

    for drawn in result.tables["sample_values"].to_dict("records"):
        optimum = result.tables["samples"].set_index("sample").loc[drawn.pop("sample")]
        defaults = result.run["parameters"]
        values = {
            name: amount * np.array(defaults[name]) if np.ndim(defaults[name]) else amount
            for name, amount in drawn.items()
        }
        alone = optimize(data=data, parameters=values).rows.iloc[0]
        assert list(optimum[MAIN]) == pytest.approx(list(alone[MAIN]), rel=1e-5)


def test_no_sample_undoes_a_dated_change():
    what_if = {"changes": [{"from_year": 0, "energy.lichen_mj_kg": 6}]}
    result = sensitivity(11, samples=8, **what_if)
    (row,) = result.rows.to_dict("records")
    assert row["reindeer"] == pytest.approx(optimize(11, **what_if).rows["reindeer"][0])
    assert row["reindeer_low"] < row["reindeer"] < row["reindeer_high"]
    assert "energy.lichen_mj_kg" not in effects_pct(result)
    assert "not varied" in {note.subject for note in result.notes}


def test_a_range_may_be_for_one_element_and_is_said_to_replace_a_setting():
    name = "herd.female_weight_kg[4]"
    result = sensitivity(11, samples=2, vary={name: [60, 90]}, changes=[{"district": 11, name: 70}])
    effects = result.tables["effects"].set_index(["parameter", "end"])
    alone = optimize(11, parameters={name: 60}).rows
    assert effects.loc[(name, "low"), "reindeer"] == pytest.approx(alone["reindeer"][0], rel=1e-5)
    assert "replaced setting" in {note.subject for note in result.notes}


def test_too_many_samples_are_refused():
    with pytest.raises(InputError, match="at most 200,000"):
        sensitivity(samples=np.int64(10_001))


@pytest.mark.parametrize(("loss", "warned"), [("kg_ha", False), ("log", True)])
def test_a_refit_says_when_it_replaces_the_given_estimate(loss, warned):
    swept = sweep(11, vary={NEED: [0.7]}, wastage=estimate(loss=loss), refit_wastage=True)
    assert any("given estimate are not used" in note for note in swept.notes) == warned
