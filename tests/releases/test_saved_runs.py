"""What each release saved or read still loads, and gives the same fields and numbers."""

import json
import pickle
import runpy
import shutil
import tomllib
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import reindeer_opt
from reindeer_opt.runs.result import plain

TESTS = Path(__file__).parents[1]
FIXTURES = TESTS / "fixtures" / "format-1"
NEWER = TESTS / "fixtures" / "format-1-release-0.2.0"
FORMAT_2 = TESTS / "fixtures" / "format-2"
RUNS = sorted(path.parent for path in TESTS.glob("fixtures/format-*/*/run.json"))
EXEMPT = tomllib.loads(Path(__file__).with_name("exempt.toml").read_text(encoding="utf-8"))
unexplained = runpy.run_path(str(TESTS / "project" / "reference_pages.py"))["unexplained"]


def name_of(run):
    return f"{run.parent.name}/{run.name}"


def exempt(kind, run):
    """The fields of a run that `exempt.toml` lists under `kind`."""
    groups = [group for group in EXEMPT[kind] if name_of(run) in group["runs"]]
    tables = [table for group in groups for table in group["fields"].items()]
    return {f"{table}.{field}" for table, fields in tables for field in fields.split()}


def is_same(new, old):
    """Whether a value is as it was. A dictionary may have gained keys."""
    if isinstance(old, dict):
        return isinstance(new, dict) and all(k in new and is_same(new[k], old[k]) for k in old)
    if isinstance(old, list):
        return isinstance(new, list) and len(new) == len(old) and all(map(is_same, new, old))
    if isinstance(old, float):
        return new == pytest.approx(old, rel=1e-4, abs=1e-3)
    return new == old


def fields(result, like):
    """Each column and summary field as JSON has it, with the rows that the result `like` has."""
    found = {f"summary.{name}": value for name, value in result.summary.items()}
    old_tables = {"rows": like.rows, **like.tables}
    for name, table in {"rows": result.rows, **result.tables}.items():
        # Tables of parameters and of predictors may gain rows, or rank them anew.
        for key in {"name", "predictor", "parameter"} & set(old_tables.get(name, ())):
            if old_tables[name][key].is_unique and table[key].is_unique:
                table = old_tables[name][[key]].merge(table, how="left")
        found |= {f"{name}.{column}": plain(table[column].tolist()) for column in table}
    return found


def changed_fields(new, old):
    """The fields of `old` that have another value in `new`, which must have them all."""
    now, then = fields(new, old), fields(old, old)
    assert then.keys() - now.keys() == set()
    changed = {name for name in then if not is_same(now[name], then[name])}
    return {name for name in changed if name.partition(".")[2] not in EXEMPT["no_results"]}


def computed_again(run, folder):
    if run.name == "brief":
        return reindeer_opt.brief(data=run.parent / "northfell.xlsx", out=folder)
    return reindeer_opt.rerun(run)


@pytest.mark.parametrize("run", RUNS, ids=name_of)
def test_a_run_loads_whole_and_can_be_shown(run):
    loaded = reindeer_opt.load(run)
    assert json.loads(loaded.to_json()) == json.loads((run / "run.json").read_text())
    assert repr(loaded).startswith(f"Result of {loaded.run['command']}")
    assert all(figure.axes for figure in loaded.plot().values())


@pytest.mark.parametrize("run", RUNS, ids=name_of)
def test_a_run_gives_the_same_fields_and_numbers_again(run, tmp_path):
    saved, again = reindeer_opt.load(run), computed_again(run, tmp_path)
    assert again.ok
    assert again.run.keys() >= saved.run.keys()
    if not saved.run["command"].startswith("related"):
        assert unexplained(again) == []
    # Equality, so that an exemption which is not needed fails too.
    assert changed_fields(again, saved) - exempt("as_good", run) == exempt("corrected", run)
    if exempt("as_good", run):
        old, new = ({**each.rows, **each.summary}["present_value_eur"] for each in (saved, again))
        assert pd.Series(new / old).between(0.995, 1.01).all()
    assert repr(pickle.loads(pickle.dumps(again))) == repr(again)


def test_the_comparison_notices_one_changed_cell_or_summary_value():
    saved = reindeer_opt.load(FORMAT_2 / "optimize")
    classes = saved.tables["classes"].copy()
    classes.loc[3, "reindeer"] *= 1.001
    summary, tables = saved.summary | {"solved": 0}, saved.tables | {"classes": classes}
    changed = changed_fields(replace(saved, summary=summary, tables=tables), saved)
    assert changed == {"summary.solved", "classes.reindeer"}


def test_every_exemption_is_for_a_pinned_run():
    named = {run for kind in ("as_good", "corrected") for g in EXEMPT[kind] for run in g["runs"]}
    assert named <= set(map(name_of, RUNS))


def test_only_one_optimum_of_the_first_sensitivity_study_was_corrected():
    """With heavy female calves, the first release missed a slaughter that earns 332 € more."""
    saved, again = (
        get(FIXTURES / "sensitivity") for get in (reindeer_opt.load, reindeer_opt.rerun)
    )
    old, new = saved.tables["effects"], again.tables["effects"]
    gains = old.merge(new, on=["parameter", "end"]).eval("net_revenue_eur_y - net_revenue_eur_x")
    assert len(gains) == len(old)
    assert list(gains[gains.abs() > 1]) == pytest.approx([332], abs=1)


def test_a_report_shows_the_runs_of_every_release(tmp_path):
    runs = [FIXTURES / name for name in ("plan", "simulate", "sweep", "sensitivity", "estimate")]
    runs += [NEWER / name for name in ("capacity", "capacity-fed", "validate-fed", "plan-steady")]
    runs += [FORMAT_2 / name for name in ("simulate", "validate-foraging")]
    assert len(reindeer_opt.report(runs, out=tmp_path).summary["runs"]) == len(runs)


@pytest.mark.parametrize(
    ("workbook", "run"),
    [
        (NEWER / "northfell.xlsx", NEWER / "check"),
        (FORMAT_2 / "northfell.xlsx", FORMAT_2 / "check"),
        (FORMAT_2 / "districts.xlsx", FORMAT_2 / "check-template"),
        (FORMAT_2 / "alueet.xlsx", FORMAT_2 / "check-template"),
    ],
)
def test_a_released_workbook_still_means_what_was_recorded(workbook, run):
    recorded = reindeer_opt.load(run).run["inputs"]
    assert is_same(plain(reindeer_opt.read_districts(workbook).to_records()), recorded)


@pytest.mark.parametrize("data", ["districts", "districts.xlsx"])
def test_the_district_and_scenario_files_still_mean_what_was_recorded(data):
    read = reindeer_opt.check(FIXTURES / data, scenario=FIXTURES / "scenario.toml").run
    inputs = reindeer_opt.load(FIXTURES / "estimate").run["inputs"]
    assert reindeer_opt.Dataset.from_records(read["inputs"]) == reindeer_opt.Dataset.from_records(
        inputs
    )
    parameters = read["parameters"]
    assert (parameters["economy.interest"], parameters["economy.meat_price"]) == (0.03, 11.5)
    assert parameters["herd.female_weight_kg"][0] == 43


def test_force_knows_the_folder_for_a_saved_run(tmp_path):
    def names(folder):
        return {path.relative_to(folder) for path in folder.rglob("*")}

    result = reindeer_opt.check()
    folder = shutil.copytree(FIXTURES / "optimize", tmp_path / "run")
    reindeer_opt.save(result, folder, force=True)
    assert names(folder) == names(reindeer_opt.save(result, tmp_path / "new"))


def test_a_new_run_has_a_format_that_the_earlier_releases_know_to_refuse():
    assert reindeer_opt.rerun(FIXTURES / "check").run["format_version"] == 2
