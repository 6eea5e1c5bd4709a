"""Find a question by the name that a saved run gives it."""

from dataclasses import replace
from importlib import import_module
from os import PathLike
from pathlib import Path

from ..results.result import Result
from ..results.view import View
from ..storage.saving import read_run

OWN_MODELS = {"solve_steady_state": "optimize", "solve_plan": "plan"}
"""The functions that solve a user's own Pyomo model, and the question that each is shown as."""


def names() -> list[str]:
    """Every question."""
    return sorted(path.parent.name for path in Path(__file__).parent.glob("*/answer.py"))


def view_of(command: str) -> View:
    """How the results of `command` are shown."""
    if command == "related.run":
        from ..related.running import VIEW

        return VIEW
    # A record may come from anyone, so its command is looked up and never imported as it stands.
    if (name := OWN_MODELS.get(command, command)) not in names():
        return View()
    return getattr(import_module(f".{name}", __package__), "VIEW", View())


def load(path: str | PathLike[str]) -> Result:
    """Load a saved run from its folder, its `run.json`, or what `--format json` printed.

    Arguments:
        path: The folder or the file. Runs of every earlier release load too.
    """
    result = read_run(path)
    return replace(result, view=view_of(result.run["command"]))
