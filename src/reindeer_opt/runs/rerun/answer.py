"""`rerun`: compute a saved run again from its record alone."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Annotated

from ... import __version__
from ...errors import InputError, unknown_name
from ...inputs.parameters.scenario import PathArgument
from ...notes import Kind, Note
from .. import JOBS
from ..catalog import OWN_MODELS, names
from ..given_wastage import ON_ESTIMATE
from ..options import Option
from ..result import Result
from ..storage.migration import chosen_values, is_earlier, todays_arguments
from ..storage.record import recorded_dataset, recorded_parameters
from ..storage.saving import read_run

_WRITE_FILES = ("brief", "report", "template")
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

    The data, the biology, the seed and the values that you set come from the record, so the
    original files are not needed. The model and every default are today's.
    """
    saved = run if isinstance(run, Result) else read_run(run)
    record, command = saved.run, saved.run["command"]
    if record.get("processes"):
        raise InputError(
            f"This run replaced {', '.join(record['processes'])} with Python functions, which a "
            "record cannot run. Call the same function again in Python, with the same processes."
        )
    function = _function(command)
    signature = inspect.signature(function)
    accepted = signature.parameters.keys()
    arguments, notes = todays_arguments(record, accepted)
    if foreign := [name for name in arguments if name not in accepted - _NOT_FROM_A_RECORD]:
        raise InputError(
            f"The record gives {command} arguments that a rerun cannot pass: {', '.join(foreign)}."
        )
    values, warnings = chosen_values(record)
    # The record has an estimate's values, but not what was amiss with them.
    warnings += [note for note in saved.notes if note.subject == ON_ESTIMATE]
    from_record = {
        "data": recorded_dataset(record),
        "parameters": values if command in _RELATED else recorded_parameters(record),
        "seed": record["seed"],
        "jobs": jobs,
        "progress": progress,
    }
    for name, value in from_record.items():
        if name in accepted and value is not None:
            arguments[name] = value
    try:
        signature.bind(**arguments)
    except TypeError as error:
        raise InputError(f"The record is damaged: {error}.") from error
    result = function(**arguments)
    saved_by = record["versions"].get("reindeer_opt")
    if is_earlier(record) or saved_by != __version__:
        text = (
            f"The run was saved by release {saved_by}. It is computed again with the model and "
            f"the defaults of release {__version__}, so its figures may differ."
        )
        if biology := result.run.get("biology"):
            text += f" The biology is {biology}."
        warnings.append(Note(Kind.WARNING, "release", text))
    return replace(result, notes=tuple(dict.fromkeys([*result.notes, *warnings, *notes])))


def _function(command: str) -> Callable[..., Result]:
    if command in OWN_MODELS:
        raise InputError("This run solved a model changed in Python, which no record can hold.")
    if command in _WRITE_FILES:
        raise InputError(f"A rerun writes no page or other file. Run {command} itself again.")
    known = [*(name for name in names() if name != "rerun"), *_RELATED]
    if command not in known:
        raise InputError(
            f"This run cannot be computed again. {unknown_name('command', command, known)}"
        )
    module, _, name = f"reindeer_opt.{command}".rpartition(".")
    function: Callable[..., Result] = getattr(import_module(module), name)
    return function
