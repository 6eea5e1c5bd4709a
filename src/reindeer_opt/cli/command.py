"""Turn a function of a command's own options into the whole command."""

import inspect
from collections.abc import Callable
from enum import StrEnum
from functools import wraps
from pathlib import Path
from typing import Any

from ..errors import MOST_JOBS
from .options import OUTPUT, Flags, assignments, flag
from .output import deliver, refusing_bad_input

_MOST_DEFAULT_JOBS = 8
# For a long job. Workers do not change results.
ALL_CORES = flag(
    "--jobs",
    int | None,
    f"Processes to use, up to {MOST_JOBS:,}. Default: one a core, up to {_MOST_DEFAULT_JOBS}.",
    "Workers",
)


class Group(StrEnum):
    """What a user wants to do. `--help` lists the commands under these, in this order."""

    PREPARE = "Prepare your records"
    ADVISE = "Advise a district"
    EXPLORE = "Explore the long run"
    TEST = "Test the model"
    LOOK_UP = "Look up and repeat"


def command(
    group: Group, flags: Flags, once_saved: Callable[[Path], None] | None = None
) -> Callable[[Callable[..., Any]], Any]:
    """Add `flags` to a function's options, and hand it their values as `**shared` arguments.

    With `--format` among the flags, the result that it returns is printed and saved.
    """

    def decorate(function: Callable[..., Any]) -> Any:
        *own, _ = inspect.signature(function).parameters.values()
        own_names = {each.name for each in own}

        @wraps(function)
        def run(**given: Any) -> None:
            with refusing_bad_input():
                if "format" not in flags:
                    function(**_arguments(given, flags))
                    return
                output = {name: given[name] for name in OUTPUT if name in given}
                rest = {name: given[name] for name in given.keys() - (output.keys() - own_names)}
                deliver(lambda: function(**_arguments(rest, flags)), once_saved, **output)

        shared = [
            inspect.Parameter(
                name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=kind
            )
            for name, (kind, default, _) in flags.items()
            if name not in own_names
        ]
        signature = inspect.Signature([*own, *shared])
        run.__annotations__ = {name: each.annotation for name, each in signature.parameters.items()}
        run.__dict__ |= {"__signature__": signature, "group": group}
        return run

    return decorate


def _arguments(given: dict[str, Any], flags: Flags) -> dict[str, Any]:
    """The options as the public function takes them."""
    if "set" in given:
        short = [
            (each.parameter, given.pop(name)) for name, each in flags.items() if each.parameter
        ]
        texts = [f"{parameter}={value}" for parameter, value in short if value is not None]
        given["parameters"] = assignments([*(given.pop("set") or ()), *texts])
    if "jobs" in given:
        given["progress"] = True
        if given["jobs"] is None:
            from joblib import cpu_count

            given["jobs"] = min(cpu_count(), _MOST_DEFAULT_JOBS)
    # Some versions of Typer give an empty list for a repeatable option that was left out.
    return {name: None if value == [] else value for name, value in given.items()}
