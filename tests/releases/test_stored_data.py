"""What users stored with each release opens whole. No result is held to an earlier one's digits."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import reindeer_opt
from reindeer_opt import InputError, load, related, rerun
from reindeer_opt.inputs.parameters.reindeer import default_parameters
from reindeer_opt.notes import Kind
from reindeer_opt.runs.storage.migration import REMOVED_PARAMETERS

FIXTURES = Path(__file__).parents[1] / "fixtures"
V1, V2 = FIXTURES / "format-1", FIXTURES / "format-1-release-0.2.0"
V3, V4 = FIXTURES / "format-2", FIXTURES / "format-2-release-0.4.0"
RUNS = sorted(path.parent for path in FIXTURES.glob("format-*/*/run.json"))
BARE, SCALE = "energy.bare_pasture_intake", "energy.cratering_scale_kg_ha"
TODAY = default_parameters()


def name_of(path):
    return f"{path.parent.name}/{path.name}"


def stored(run):
    return json.loads((run / "run.json").read_text(encoding="utf-8"))


def warned_of(result):
    return {note.subject for note in result.notes if note.kind is Kind.WARNING}


def cells(table):
    return [
        {name: None if cell is pd.NA or cell != cell else cell for name, cell in row.items()}
        for row in table.to_dict("records")
    ]


def test_every_release_is_pinned():
    releases = {stored(run)["run"]["versions"]["reindeer_opt"] for run in RUNS}
    assert releases >= {"0.1.0", "0.2.0", "0.3.0", "0.4.0"}


@pytest.mark.parametrize("run", RUNS, ids=name_of)
def test_every_stored_cell_note_and_value_loads(run):
    document, loaded = stored(run), load(run)
    summary, record = document["summary"], document["run"]
    tables = {"rows": loaded.rows, **loaded.tables}
    assert {name: cells(table) for name, table in tables.items()} == {
        "rows": document["rows"],
        **summary.pop("tables"),
    }
    assert {name: list(table) for name, table in tables.items()} == {
        name: list(columns) for name, columns in record.pop("columns").items()
    }
    texts = summary.pop("notes")
    kinds = summary.pop("note_kinds", [None] * len(texts))
    subjects = summary.pop("note_subjects", [""] * len(texts))
    notes = [(note.text, note.kind is Kind.WARNING, note.subject) for note in loaded.notes]
    assert sorted(notes) == sorted(zip(texts, map(bool, kinds), subjects, strict=True))
    assert list(loaded.failures) == summary.pop("failures")
    assert loaded.summary == summary
    assert loaded.run["migrated_from"] == record.pop("format_version")
    assert {name: loaded.run[name] for name in record} == record


@pytest.mark.parametrize("run", [V1 / "plan", V3 / "sweep", V4 / "optimize"], ids=name_of)
def test_an_earlier_run_prints_plainly_even_when_saved_again(run, tmp_path):
    again = load(reindeer_opt.save(load(run), tmp_path))
    assert repr(again) == repr(load(run))
    assert set(again.rows) <= set(repr(again).split())
    assert again.plot() == {}


def test_no_parameter_of_any_release_has_gone_without_a_word():
    records = [stored(run)["run"] for run in RUNS]
    names = {name for r in records if "." not in r["command"] for name in r["parameters"]}
    assert names - set(TODAY) == set(REMOVED_PARAMETERS)


@pytest.mark.parametrize(
    ("run", "biology"),
    [
        (V1 / "optimize", "paper"),
        (V1 / "simulate-plan", "paper"),
        (V2 / "capacity", "paper"),
        (V3 / "optimize-fed", "fed"),
        (V3 / "compare", "foraging"),
        (V4 / "sweep", "paper"),
        (V4 / "simulate", "foraging"),
    ],
)
def test_a_rerun_keeps_the_data_the_biology_and_the_users_values(run, biology):
    then, again = stored(run)["run"], rerun(run)
    now = again.run
    assert again.ok and not again.rows.empty
    assert (now["command"], now["biology"], now["seed"]) == (then["command"], biology, then["seed"])
    assert [row["name"] for row in now["inputs"]] == [row["name"] for row in then["inputs"]]
    for name, status in then["parameter_status"].items():
        if status == "user":
            assert now["parameters"][name] == then["parameters"][name]
    assert now["parameters"][BARE] == TODAY[BARE] != then["parameters"][BARE]
    assert "release" in warned_of(again) and not warned_of(again) & {BARE, SCALE}
    assert "migrated_from" not in now


def test_a_rerun_is_the_same_call_under_todays_model():
    data = V4 / "northfell.xlsx"
    today = reindeer_opt.optimize(data=data, biology="foraging", wastage="constant")
    pd.testing.assert_frame_equal(rerun(V4 / "optimize-foraging").rows, today.rows)


def test_a_rerun_warns_of_a_removed_parameter_and_keeps_the_users_intake():
    again = rerun(V4 / "optimize-intake")
    assert again.run["parameters"][BARE] == 0.45
    (warning,) = (note for note in again.notes if note.subject == SCALE)
    assert warning.kind is Kind.WARNING and "winter_intake" in warning


def test_an_old_default_is_not_passed_on_even_if_it_was_typed(tmp_path):
    document = stored(V4 / "parameters")
    document["run"]["parameters_given"].append(BARE)
    (tmp_path / "run.json").write_text(json.dumps(document))
    again = rerun(tmp_path)
    assert again.run["parameters"][BARE] == TODAY[BARE] and BARE in warned_of(again)


def test_a_rerun_drops_what_is_gone_and_keeps_the_rest_of_a_dated_change():
    again = rerun(V4 / "plan-removed")
    assert again.ok and warned_of(again) >= {SCALE, "plan.settling", "fit.lichen_error_kg_ha"}
    assert "other_biology" in {note.subject for note in again.notes}
    assert again.run["arguments"]["changes"] == [{"from_year": 2, "economy.feed_price": 0.6}]


def test_a_sweep_of_nothing_but_a_removed_parameter_says_what_to_do():
    with pytest.raises(InputError, match="winter_intake"):
        rerun(V4 / "sweep-removed")


def test_a_rerun_keeps_what_an_estimate_brought():
    then, now = stored(V4 / "optimize-estimate")["run"], rerun(V4 / "optimize-estimate").run
    for name in ("lichen.summer_diet_share", "wastage.summer_at_0"):
        assert now["parameters"][name] == then["parameters"][name] != TODAY[name]
        assert now["parameter_status"][name] == "calibrated"


@pytest.mark.parametrize("estimate", [V1 / "estimate", V3 / "estimate", V4 / "estimate"])
def test_an_earlier_estimate_serves_as_the_wastage(estimate):
    used = reindeer_opt.parameter_table(wastage=estimate).run["parameters"]
    assert stored(estimate)["summary"]["estimated_parameters"].items() <= used.items()
    assert used[BARE] == TODAY[BARE]


@pytest.mark.parametrize("plan", [V1 / "plan", V4 / "plan-removed"], ids=name_of)
def test_an_earlier_plan_can_be_simulated(plan):
    simulated = reindeer_opt.simulate(plan=plan, runs=2)
    assert simulated.ok
    assert simulated.rows["reindeer"][0] == pytest.approx(stored(plan)["rows"][0]["reindeer"])


@pytest.mark.parametrize("run", [V1 / "seals", V3 / "roe-deer", V4 / "seals"], ids=name_of)
def test_an_earlier_run_of_a_related_model_goes_on(run):
    continued = related.run(stored(run)["run"]["arguments"]["name"], years=1, start=run)
    assert continued.rows["year"].min() == stored(run)["rows"][-1]["year"] + 1


@pytest.mark.parametrize(
    ("data", "run"),
    [
        (V1 / "districts", V1 / "estimate"),
        (V1 / "districts.xlsx", V1 / "estimate"),
        (V2 / "northfell.xlsx", V2 / "check"),
        (V3 / "districts.xlsx", V3 / "check-template"),
        (V3 / "alueet.xlsx", V3 / "check-template"),
        (V4 / "northfell.xlsx", V4 / "check"),
        (V4 / "with-settings.xlsx", V4 / "check-settings"),
    ],
    ids=name_of,
)
def test_district_files_still_mean_what_was_recorded(data, run):
    read = json.loads(json.dumps(reindeer_opt.read_districts(data).to_records()))
    recorded = stored(run)["run"]["inputs"]
    kept = [{name: new[name] for name in old} for new, old in zip(read, recorded, strict=True)]
    assert kept == recorded


@pytest.mark.parametrize(
    "run", [V1 / "optimize", V2 / "capacity", V3 / "capacity", V4 / "capacity"], ids=name_of
)
def test_scenarios_still_mean_what_was_recorded(run):
    then, scenario = stored(run)["run"], run.parent / "scenario.toml"
    now = reindeer_opt.capacity(data=V4 / "northfell.xlsx", biology="paper", scenario=scenario).run
    users = [name for name, status in then["parameter_status"].items() if status == "user"]
    assert users and all(now["parameters"][name] == then["parameters"][name] for name in users)
    assert now["arguments"].get("changes") == then["arguments"].get("changes")


def test_a_scenario_with_removed_parameters_opens_and_is_told_of_each():
    result = reindeer_opt.capacity(data=V4 / "northfell.xlsx", scenario=V4 / "removed.toml")
    in_file = {SCALE, "fit.lichen_error_kg_ha", "plan.revenue_smoothing", "plan.settling"}
    assert warned_of(result) >= in_file
    assert result.run["parameters"][BARE] == 0.45


def test_a_workbook_with_a_removed_parameter_opens_and_is_told_of_it():
    result = reindeer_opt.check(V4 / "with-settings.xlsx")
    assert SCALE in warned_of(result)
    assert result.run["parameters"]["economy.feed_price"] == 0.45


def test_force_knows_the_folder_of_an_earlier_run(result, tmp_path):
    def names(folder):
        return {path.relative_to(folder) for path in folder.rglob("*")}

    folder = shutil.copytree(V1 / "optimize", tmp_path / "run")
    reindeer_opt.save(result, folder, force=True)
    assert names(folder) == names(reindeer_opt.save(result, tmp_path / "new"))
