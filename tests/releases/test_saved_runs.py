"""What each release saved or read still loads, and gives the same fields and numbers."""

import json
import re
import runpy
import shutil
from pathlib import Path

import pandas as pd
import pytest

import reindeer_opt

TESTS = Path(__file__).parents[1]
FIXTURES = TESTS / "fixtures" / "format-1"
NEWER = TESTS / "fixtures" / "format-1-release-0.2.0"
RUNS = sorted(path.parent for path in TESTS.glob("fixtures/format-*/*/run.json"))
# Wording, and how a solver got to its answer, may change from one version to the next.
SOLVER_TRACES = "iterations|rounds|residual|violation|evaluations|message|drift|meaning"
EVERYTHING = "."
# The tables and columns whose numbers may differ, as docs/upgrading.md explains. They must exist.
CHANGED = {
    # A plan is held to its present value, and not to its rows.
    **dict.fromkeys(("plan", "plan-steady"), EVERYTHING),
    "compare": "^years|^differences|ten_year|present_value",
    # Carrying on is the district's practice.
    **dict.fromkeys(("simulate", "brief"), EVERYTHING),
    # The fitted biologies learn the pasture from the surveys.
    **dict.fromkeys(("capacity-fed", "optimize-fed", "validate-fed"), EVERYTHING),
    "capacity": "^biologies|holding_herd_fitted",
}
unexplained = runpy.run_path(str(TESTS / "project" / "reference_pages.py"))["unexplained"]


def name_of(run):
    return f"{run.parent.name}/{run.name}"


def without_the_corrected_optimum(new, old):
    """With heavy female calves, the first release missed a slaughter that earns 332 € more."""
    corrected = "parameter == 'herd.female_calf_weight_ratio'"
    if "net_revenue_eur" in old:
        gains = new.query(corrected)["net_revenue_eur"] - old.query(corrected)["net_revenue_eur"]
        assert list(gains) == pytest.approx([0, 332], abs=1)
    return (each.query(f"not {corrected}").reset_index(drop=True) for each in (new, old))


@pytest.mark.parametrize("run", RUNS, ids=name_of)
def test_a_run_loads_whole_and_can_be_shown(run):
    loaded = reindeer_opt.load(run)
    assert json.loads(loaded.to_json()) == json.loads((run / "run.json").read_text())
    assert repr(loaded).startswith(f"Result of {loaded.run['command']}")
    assert all(figure.axes for figure in loaded.plot().values())


@pytest.mark.parametrize("run", RUNS, ids=name_of)
def test_a_run_gives_the_same_fields_and_numbers_again(run, tmp_path):
    saved = reindeer_opt.load(run)
    if run.name == "brief":
        again = reindeer_opt.brief(data=NEWER / "northfell.xlsx", out=tmp_path)
    else:
        again = reindeer_opt.rerun(run)
        assert again.run.get("biology", "paper") == saved.run.get("biology", "paper")
    assert again.ok
    assert again.summary.keys() >= saved.summary.keys()
    assert again.run.keys() >= saved.run.keys()
    if not saved.run["command"].startswith("related"):
        assert unexplained(again) == []
    if run.name in ("plan", "plan-steady", "compare"):
        old, new = ({**each.rows, **each.summary}["present_value_eur"] for each in (saved, again))
        assert pd.Series(new / old).between(0.995, 1.01).all()
    new_tables = {"rows": again.rows, **again.tables}
    for table, old in {"rows": saved.rows, **saved.tables}.items():
        new = new_tables[table]
        assert set(new.columns) >= set(old.columns)
        skipped = "|".join([SOLVER_TRACES, CHANGED.get(run.name, SOLVER_TRACES)])
        if not (kept := [name for name in old if not re.search(skipped, f"{table} {name}")]):
            continue
        # These tables may gain rows.
        for key in {"name", "predictor"} & set(kept):
            new = old[[key]].merge(new, how="left")
        if run.name == "sensitivity" and "parameter" in old:
            new, old = without_the_corrected_optimum(new, old)
        pd.testing.assert_frame_equal(new[kept], old[kept], check_dtype=False, rtol=1e-4, atol=1e-3)


def test_a_report_shows_the_runs_of_both_releases(tmp_path):
    runs = [FIXTURES / name for name in ("plan", "simulate", "sweep", "sensitivity", "estimate")]
    runs += [NEWER / name for name in ("capacity", "capacity-fed", "validate-fed", "plan-steady")]
    assert len(reindeer_opt.report(runs, out=tmp_path).summary["runs"]) == len(runs)


def test_the_workbook_of_the_second_release_still_means_what_was_recorded():
    inputs = reindeer_opt.load(NEWER / "check").run["inputs"]
    assert reindeer_opt.read_districts(NEWER / "northfell.xlsx").to_records() == [
        {**each, **{key: tuple(each[key]) for key in ("counts", "surveys", "defaulted")}}
        for each in inputs
    ]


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
