"""A program written against a release keeps working: names, arguments, flags and parameters."""

import json
import runpy
from pathlib import Path

import pytest

HERE = Path(__file__).parent
today = runpy.run_path(str(HERE / "surface.py"))
# With no biology named, these take the holding herd from the district's own surveys.
BIOLOGY_WAS_PAPER = {
    (f"reindeer_opt.{function}", "biology") for function in ("capacity", "compare", "report")
}
# The default number of workers has changed in these, and it changes no result.
OTHER_JOBS = {
    "0.1.0": {"report", "reproduce", "sensitivity", "sweep", "uncertainty"},
    "0.2.0": {"brief"},
}


@pytest.fixture(params=sorted(HERE.glob("*.json")), ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text(encoding="utf-8")) | {"release": request.param.stem}


def lost(old, new):
    """What a release had under each name that is now missing or different."""
    return [
        (owner, name, value)
        for owner, members in old.items()
        for name, value in {None: None, **members}.items()
        if owner not in new or (name is not None and new[owner].get(name, "missing") != value)
    ]


def test_public_names_keep_their_arguments_and_defaults(released):
    now = today["python_names"]()
    corrected = BIOLOGY_WAS_PAPER if released["release"] == "0.2.0" else set()
    lost_arguments = lost(released["python"], now)
    assert {(function, name) for function, name, _ in lost_arguments} == corrected
    for function, name, old in lost_arguments:
        assert now[function][name] == {"position": old["position"], "default": "None"}
    newly_required = [
        (function, name)
        for function, old in released["python"].items()
        for name, argument in now[function].items()
        if name not in old and argument["default"] is None
    ]
    assert newly_required == []


def test_commands_keep_their_flags_and_defaults(released):
    now = today["flags"]()
    changed = {(command, flag) for command, flag, _ in lost(released["flags"], now)}
    assert changed == {(command, "--jobs") for command in OTHER_JOBS.get(released["release"], ())}
    assert all(flag in now[command] for command, flag in changed)


def test_parameters_keep_their_names_and_values(released):
    assert lost(released["parameters"], today["parameters"]()) == []
