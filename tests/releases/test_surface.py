"""A program written against a release keeps working: names, arguments, flags and parameters."""

import json
import runpy
from pathlib import Path

import pytest

HERE = Path(__file__).parent
today = runpy.run_path(str(HERE / "surface.py"))


@pytest.fixture(params=sorted(HERE.glob("*.json")), ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text(encoding="utf-8"))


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
    # With no biology named, these now take the holding herd from the district's own surveys.
    for function in ("capacity", "compare", "report"):
        if biology := released["python"].get(f"reindeer_opt.{function}", {}).get("biology"):
            biology["default"] = "None"
    assert lost(released["python"], now) == []
    newly_required = [
        (function, name)
        for function, old in released["python"].items()
        for name, argument in now[function].items()
        if name not in old and argument["default"] is None
    ]
    assert newly_required == []


def test_commands_keep_their_flags_and_defaults(released):
    now = today["flags"]()
    for command, flags in released["flags"].items():
        # The number of workers changes no result, so only the flag itself must stay.
        if "--jobs" in flags:
            flags["--jobs"] = now[command]["--jobs"]
    assert lost(released["flags"], now) == []


def test_parameters_keep_their_names_and_values(released):
    assert lost(released["parameters"], today["parameters"]()) == []
