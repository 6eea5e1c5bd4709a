"""`rerun`: compute a saved run again from its record alone."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Annotated

from ... import __version__
from ...calibration.biologies import PAPER
from ...errors import InputError, unknown_name
from ...inputs.parameters.scenario import PathArgument, flat_changes, later_wins
from .. import JOBS
from ..catalog import OWN_MODELS, names
from ..options import Option
from ..result import Result
from ..storage.record import recorded_dataset, recorded_parameters
from ..storage.saving import read_run

_NOT_RERUN = ("brief", "report", "rerun", "template")
_RELATED = ("related.parameter_table", "related.run", "related.seals.fit")
# A record may come from anyone, so it never chooses a file to write or a computer to call.
_NOT_FROM_A_RECORD = {"checkpoint", "data", "force", "jobs", "out", "scenario", "scheduler"}


def rerun(
    run: Annotated[
        PathArgument | Result,
        Option(
            "The folder of a saved run, or its JSON record.",
            "Also a result.",
            positional=True,
            kind=Path,
        ),
    ],
    *,
    jobs: int = JOBS,
    progress: bool = False,
) -> Result:
    """Compute a saved run again from its record alone.

    The data, parameters and seed come from the record, so the original files are not needed. The
    result is that of the recorded command, under the biology that the record names.
    """
    record = (run if isinstance(run, Result) else read_run(run)).run
    command, arguments = record["command"], record["arguments"]
    if record.get("processes"):
        raise InputError(
            f"This run replaced {', '.join(record['processes'])} with Python functions, which a "
            "record cannot run. Call the same function again in Python, with the same processes."
        )
    function = _function(command)
    signature = inspect.signature(function)
    allowed = signature.parameters.keys() - _NOT_FROM_A_RECORD
    foreign = [name for name in arguments if name not in allowed]
    if foreign:
        raise InputError(
            f"The record gives {command} arguments that a rerun cannot pass: {', '.join(foreign)}."
        )
    from_record = {
        "data": recorded_dataset(record),
        "parameters": record["parameters"] if "." in command else recorded_parameters(record),
        "seed": record["seed"],
        "jobs": jobs,
        "progress": progress,
    }
    arguments = {**arguments} | {
        name: value
        for name, value in from_record.items()
        if name in signature.parameters and value is not None
    }
    if changes := arguments.get("changes"):
        # Earlier releases took a change that was given twice, and used the later value.
        arguments["changes"] = later_wins(flat_changes(changes))
    if "biology" in signature.parameters:
        arguments.setdefault("biology", record.get("biology", PAPER))
    if command == "simulate" and arguments["biology"] is None:
        # Earlier releases chose the reconstruction where a fitted biology is now the default.
        arguments["biology"] = record["biology"]
    try:
        signature.bind(**arguments)
    except TypeError as error:
        raise InputError(f"The record is damaged: {error}.") from error
    result = function(**arguments)
    saved_by = record["versions"].get("reindeer_opt")
    if saved_by == __version__:
        return result
    note = f"The run was saved by release {saved_by} and computed again by {__version__}."
    return replace(result, notes=(*result.notes, note))


def _function(command: str) -> Callable[..., Result]:
    if command in OWN_MODELS:
        raise InputError("This run solved a model changed in Python, which no record can hold.")
    known = [*(name for name in names() if name not in _NOT_RERUN), *_RELATED]
    if command not in known:
        raise InputError(
            f"This run cannot be computed again. {unknown_name('command', command, known)}"
        )
    module, _, name = f"reindeer_opt.{command}".rpartition(".")
    function: Callable[..., Result] = getattr(import_module(module), name)
    return function
