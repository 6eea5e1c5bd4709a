import json
import subprocess
import sys

import pytest
from openpyxl import load_workbook
from typer.testing import CliRunner

import reindeer_opt
from reindeer_opt.cli.app import app
from reindeer_opt.inputs.template.answer import example_dataset


def run(*arguments):
    return CliRunner().invoke(app, [str(each) for each in arguments])


def test_check_shows_what_was_read():
    first = json.loads(run("check", "--format", "json").stdout)["rows"][0]
    assert (first["district"], first["last_count_year"], first["observed_lichen_kg_ha"]) == (
        "1",
        2007,
        29,
    )


def test_check_lists_the_faults_of_data_and_parameters_together(tables, as_folder):
    tables["districts"][1][3] = "0"
    tables["herd_counts"][5][2] = "many"
    answer = run("check", "--data", as_folder(tables), "--set", "economy.interest=2")
    assert (answer.exit_code, answer.stdout) == (2, "")
    area, count, interest = answer.stderr.splitlines()
    assert "districts.csv, row 2, column lichen_pasture_ha" in area
    assert "herd_counts.csv, row 6, column reindeer_after_slaughter" in count
    assert "economy.interest" in interest


@pytest.mark.parametrize(
    "limits",
    [
        {"limits.min_herd": 9, "limits.max_herd": 8},
        {"limits.fixed_lichen_kg_ha": 100, "lichen.floor_kg_ha": 200},
        {"limits.fixed_lichen_kg_ha": 9000},
    ],
)
def test_check_refuses_the_limits_that_optimize_cannot_meet_for_the_same_reason(limits):
    with pytest.raises(reindeer_opt.InputError) as caught:
        reindeer_opt.check(parameters=limits)
    [fault] = caught.value.faults
    assert fault.rstrip(".") in reindeer_opt.optimize(1, parameters=limits).to_json()


def test_check_passes_with_warnings_and_states_the_default_mortality(tables, as_folder):
    tables["districts"][1][3] = "787.8"
    answer = run("check", as_folder({"districts": tables["districts"]}), "--notes")
    assert answer.exit_code == 0
    assert "km²" in answer.stderr and "2% a year" in answer.stderr


@pytest.mark.parametrize("language", ["en", "fi"])
@pytest.mark.parametrize("name", ["new/folder", "book.xlsx"])
def test_the_template_reads_back_without_a_warning(tmp_path, name, language):
    assert run("template", tmp_path / name, "--language", language).exit_code == 0
    dataset = reindeer_opt.read_districts(tmp_path / name)
    assert (dataset, dataset.warnings) == (example_dataset(), ())


def test_the_finnish_guide_explains_every_column(tmp_path):
    rows = load_workbook(reindeer_opt.template(tmp_path / "t.xlsx", language="fi"))["ohje"].values
    entries = {row[1]: row for row in rows if row[1]}
    assert (
        entries["suhteellinen kasvu"][3] == "0,75" and "männik" in entries["suhteellinen kasvu"][4]
    )
    assert all(row[4] for row in entries.values())
    assert "Choose from: en, fi" in run("template", tmp_path / "u", "--language", "de").stderr


def test_the_template_states_units_and_that_its_example_is_made_up(tmp_path):
    text = (reindeer_opt.template(tmp_path / "t") / "guide.txt").read_text()
    sheet = load_workbook(reindeer_opt.template(tmp_path / "t.xlsx"))["guide"]
    for guide in (text, str(list(sheet.values))):
        assert "made up" in guide and "kg/ha" in guide


@pytest.mark.parametrize(("target", "own"), [(".", "districts.csv"), ("a.xlsx", "a.xlsx")])
def test_the_template_replaces_only_its_own_files_and_only_with_force(tmp_path, target, own):
    for name in (own, "notes.txt"):
        (tmp_path / name).write_bytes(b"mine")
    refusal = run("template", tmp_path / target)
    assert refusal.exit_code == 2 and "--force" in refusal.stderr
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"mine", b"mine"]
    assert run("template", tmp_path / target, "--force").exit_code == 0
    assert reindeer_opt.read_districts(tmp_path / target) == example_dataset()
    assert (tmp_path / "notes.txt").read_bytes() == b"mine"


def test_the_guesses_are_printed_in_one_line(as_texts):
    data = as_texts(Taul2="Vuosi,Eloporot yhteensä,Sudet\n2020,5000,3")
    [line] = [line for line in run("check", data).stderr.splitlines() if "guess" in line]
    assert "Taul2.csv as herd_counts; 'Eloporot yhteensä' as reindeer_after_slaughter" in line


@pytest.mark.parametrize("row", ["Meat price,9,2030", "limits.keep_to_permitted_herd,yes,"])
def test_check_refuses_what_another_command_would(as_texts, row):
    data = as_texts(settings=f"setting,value,from_year\n{row}")
    checked, simulated = run("check", data), run("simulate", "--data", data)
    assert (checked.exit_code, checked.stderr) == (2, simulated.stderr)


def test_check_fits_nothing(monkeypatch):
    monkeypatch.setattr("reindeer_opt.runs.study.calibrate", lambda *_: pytest.fail("It fitted."))
    assert len(reindeer_opt.check().rows) == 20


@pytest.mark.skipif(sys.platform != "linux", reason="It needs a limit on the size of files.")
@pytest.mark.parametrize("name", ["folder", "book.xlsx"])
def test_a_full_disk_is_named_and_nothing_is_left(tmp_path, name):
    script = (
        "import resource, runpy; resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500));"
        "runpy.run_module('reindeer_opt', run_name='__main__')"
    )
    command = [sys.executable, "-B", "-c", script, "template", str(tmp_path / name)]
    answer = subprocess.run(command, capture_output=True, text=True, check=False)
    [line] = answer.stderr.splitlines()
    assert answer.returncode == 2 and "cannot be written" in line
    assert list(tmp_path.iterdir()) == []
