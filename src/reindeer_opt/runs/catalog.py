"""Find a question by the name that a saved run gives it."""

from dataclasses import replace
from importlib import import_module
from os import PathLike
from typing import TYPE_CHECKING

from .storage.migration import is_earlier
from .view import View

if TYPE_CHECKING:
    from .result import Result

_BY_SUBJECT = {
    "inputs": ("template", "check", "parameter_table"),
    "advice": ("brief", "capacity", "compare", "simulate"),
    "steady": ("optimize", "sweep", "sensitivity", "uncertainty"),
    "plans": ("plan",),
    "wastage": ("estimate",),
    "evidence": ("validate", "reproduce"),
    "runs": ("report", "rerun"),
}
FOLDERS = {
    name: f"reindeer_opt.{subject}.{name}"
    for subject, commands in _BY_SUBJECT.items()
    for name in commands
}
"""Where each command is declared. Its function is in `answer.py` there."""
OWN_MODELS = {"solve_steady_state": "optimize", "solve_plan": "plan"}
"""The functions that solve a user's own Pyomo model, and the question that each is shown as."""


def names() -> list[str]:
    """Every public function that is also a command."""
    return sorted(FOLDERS)


def view_of(command: str) -> View:
    """How the results of `command` are shown."""
    if command == "related.run":
        from ..related.running import VIEW

        return VIEW
    # A record may come from anyone, so its command is looked up and never imported as it stands.
    if (name := OWN_MODELS.get(command, command)) not in names():
        return View()
    return getattr(import_module(FOLDERS[name]), "VIEW", View())


def question_of(command: str) -> str:
    """The question that `command` answers, with which its declaration opens, if it has one."""
    folder = FOLDERS.get(OWN_MODELS.get(command, command))
    docstring = import_module(folder).__doc__ if folder else None
    return (docstring or "").partition("\n")[0]


def load(path: str | PathLike[str]) -> "Result":
    """Load a saved run from its folder, its `run.json`, or what `--format json` printed.

    Arguments:
        path: The folder or the file. Runs of every earlier release load too.
    """
    from .storage.saving import read_run

    result = read_run(path)
    if is_earlier(result.run):
        return result  # A view knows only today's tables, so these print plainly.
    return replace(result, view=view_of(result.run["command"]))
