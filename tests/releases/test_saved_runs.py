"""What the first release saved or read still loads, and gives the same numbers."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import reindeer_opt

FIXTURES = Path(__file__).parents[1] / "fixtures" / "format-1"
RUNS = sorted(path.parent.name for path in FIXTURES.glob("*/run.json"))
# Wording, and how a solver got to its answer, may change from one version to the next.
SOLVER_TRACES = "iterations|rounds|residual|violation|evaluations|message|drift|meaning"


def without_the_corrected_optimum(new, old):
    """With heavy female calves, the first release missed a slaughter that earns 332 € more."""
    corrected = "parameter == 'herd.female_calf_weight_ratio'"
    if "net_revenue_eur" in old:
        gains = new.query(corrected)["net_revenue_eur"] - old.query(corrected)["net_revenue_eur"]
        assert list(gains) == pytest.approx([0, 332], abs=1)
    return (each.query(f"not {corrected}").reset_index(drop=True) for each in (new, old))


@pytest.mark.parametrize("name", RUNS)
def test_a_run_loads_whole(name):
    written = json.loads((FIXTURES / name / "run.json").read_text())
    assert json.loads(reindeer_opt.load(FIXTURES / name).to_json()) == written


@pytest.mark.parametrize("name", RUNS)
def test_a_run_gives_the_same_fields_and_numbers_again(name):
    saved = reindeer_opt.load(FIXTURES / name)
    again = reindeer_opt.rerun(FIXTURES / name)
    assert again.ok
    assert again.summary.keys() >= saved.summary.keys()
    assert again.run.keys() >= saved.run.keys()
    new_tables = {"rows": again.rows, **again.tables}
    for table, old in {"rows": saved.rows, **saved.tables}.items():
        kept = old.columns[~old.columns.str.contains(SOLVER_TRACES)]
        new = new_tables[table]
        if saved.run["command"].endswith("parameter_table"):
            new = old[["name"]].merge(new, how="left")
        if name == "sensitivity" and "parameter" in old:
            new, old = without_the_corrected_optimum(new, old)
        pd.testing.assert_frame_equal(new[kept], old[kept], check_dtype=False, rtol=1e-4, atol=1e-3)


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
