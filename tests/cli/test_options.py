import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import reindeer_opt
from reindeer_opt.cli.app import COMMANDS, whole_command


@pytest.mark.parametrize("typed", ["0,03", "3%", "3 %", "3,0%", "0,030"])
def test_numbers_may_be_typed_as_people_write_them(cli, typed):
    done = cli("optimize --district 11 --format json --interest", typed, "--max-herd", "4000,5")
    parameters = json.loads(done.stdout)["run"]["parameters"]
    assert (parameters["economy.interest"], parameters["limits.max_herd"]) == (0.03, 4000.5)


@pytest.mark.parametrize("words", ["--max-herd 4,000", "--max-herd 40%", "--interest 3"])
def test_a_number_that_could_mean_two_things_is_refused(cli, words):
    assert cli(f"optimize {words}").exit_code == 2


def test_a_sweep_takes_the_same_spellings(cli):
    done = cli("sweep --district 11 --format json --vary economy.interest=1%:0,03:2")
    assert [row["economy.interest"] for row in json.loads(done.stdout)["rows"]] == [0.01, 0.03]


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_shows_no_python_types(cli, command):
    text = cli(command, "--help").stdout
    assert "Usage" in text
    assert [kind for kind in ("<bool>", "list[") if kind in text] == []


@pytest.mark.parametrize("words", ["simulate --help", "parameters --set x=€"])
def test_a_console_without_the_euro_sign_is_no_obstacle(words):
    line = [sys.executable, "-m", "reindeer_opt", *words.split()]
    done = subprocess.run(
        line, capture_output=True, env={**os.environ, "PYTHONIOENCODING": "cp437"}
    )
    assert done.returncode == (2 if "--set" in words else 0)
    assert b"Traceback" not in done.stderr


def test_the_command_line_runs_the_same_solver_as_the_library():
    line = [sys.executable, "-m", "reindeer_opt", "optimize", "--district", "1", "--format", "json"]
    printed = json.loads(subprocess.run(line, capture_output=True, check=True).stdout)
    assert printed["run"]["solver"] == reindeer_opt.optimize(1).run["solver"]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="It needs a device that is always full.")
@pytest.mark.parametrize("words", ["--version", "parameters --format json --out run"])
def test_a_full_disk_on_standard_output_is_named_and_the_run_is_still_saved(words, tmp_path):
    with Path("/dev/full").open("w") as full:
        line = [sys.executable, "-m", "reindeer_opt", *words.split()]
        done = subprocess.run(line, stdout=full, stderr=subprocess.PIPE, text=True, cwd=tmp_path)
    assert done.returncode == 2
    assert done.stderr.endswith("Error: The output cannot be written: No space left on device.\n")
    assert "Traceback" not in done.stderr
    assert (tmp_path / "run" / "run.json").exists() == ("--out" in words)


@pytest.mark.parametrize("command", COMMANDS)
def test_every_single_option_is_refused_when_repeated(cli, command):
    options = [each for each in whole_command(command).params if each.opts[0].startswith("--")]
    single = [option for option in options if not option.multiple]
    words = [option.opts[0] + ("" if option.is_flag else "=1") for option in single]
    done = cli(command, *words, *words)
    assert done.exit_code == 2
    assert [line.split()[1] for line in done.stderr.splitlines()] == [o.opts[0] for o in single]


def test_a_number_that_sets_no_parameter_takes_the_same_spellings(cli):
    line = "simulate --district 11 --biology paper --years 2 --runs 2 --format json --herd"
    assert json.loads(cli(line, "5000,5").stdout)["run"]["arguments"]["herd"] == 5000.5
    for refused in ("4,000", "40%", "nan"):
        done = cli(line, refused)
        assert (done.exit_code, "--herd" in done.stderr) == (2, True)


def test_scenarios_apply_in_order(cli, tmp_path):
    (tmp_path / "meat.toml").write_text("[economy]\nmeat_price = 14\nfeed_price = 0.6")
    (tmp_path / "feed.toml").write_text("[economy]\nfeed_price = 0.7")
    scenarios = [f"--scenario={tmp_path / name}" for name in ("meat.toml", "feed.toml")]
    used = json.loads(cli("optimize --district 11 --format json", *scenarios).stdout)["run"]
    assert [used["parameters"][f"economy.{name}_price"] for name in ("meat", "feed")] == [14, 0.7]
