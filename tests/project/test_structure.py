import subprocess
import sys

import pytest

import reindeer_opt
from reindeer_opt.runs import catalog


@pytest.mark.parametrize(
    ("command", "loads"), [("--help", False), ("check", False), ("optimize --district 1", True)]
)
def test_only_solving_loads_a_solver(command, loads):
    line = [sys.executable, "-X", "importtime", "-m", "reindeer_opt", *command.split()]
    imported = subprocess.run(line, capture_output=True, check=True).stderr.decode()
    assert any(f" {name}" in imported for name in ("pyomo", "casadi", "cyipopt")) == loads
    assert "reindeer_opt.related" not in imported


def test_every_public_name_is_there_and_documented():
    assert all(getattr(reindeer_opt, name).__doc__ for name in reindeer_opt.__all__)


@pytest.mark.parametrize("name", catalog.names())
def test_each_question_is_public_and_has_a_command(name, cli):
    assert name in reindeer_opt.__all__
    assert cli(name.replace("parameter_table", "parameters"), "--help").exit_code == 0


def test_a_keyword_that_a_question_does_not_take_is_refused():
    with pytest.raises(TypeError, match="'scheduler'"):
        reindeer_opt.optimize(scheduler="somewhere")
